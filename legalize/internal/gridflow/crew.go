package gridflow

import (
	"context"
	"sync/atomic"

	"github.com/padsnap/padsnap/internal/sys/parallel"
)

// A crew is what the steps of one solve share.
type crew struct {
	ctx       context.Context //nolint:containedctx // lives for one call
	cancelled atomic.Bool     // follows ctx, and is cheap enough for inner loops
	threads   int
	progress  func(done float64)
	done      float64
	skipPlain bool // lets tests take the path for wide crowding on small instances
}

func (c *crew) interrupted() bool { return c.cancelled.Load() }

// advance reports progress, which never goes back.
func (c *crew) advance(done float64) {
	if c.progress != nil && done > c.done {
		c.done = done
		c.progress(done)
	}
}

// inParallel calls work for each k below count, with the number of a worker that is below threads.
func (c *crew) inParallel(count int, work func(k, worker int)) {
	parallel.Each(c.threads, count, work)
}

// inParts shares out the numbers below count in at most threads parts.
func (c *crew) inParts(count int, work func(part, from, to int)) {
	parts := min(c.threads, 1+count/bandNodes)
	c.inParallel(parts, func(k, _ int) { work(k, k*count/parts, (k+1)*count/parts) })
}
