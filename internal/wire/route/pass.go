package route

import (
	"context"
	"sync"

	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/internal/wire/route/grid"
	"github.com/padsnap/padsnap/internal/wire/route/maze"
	"github.com/padsnap/padsnap/internal/wire/route/negotiate"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// A pass tries all open tasks once. Most tasks are easy, so the first is narrow and cheap.
type pass struct {
	halo     int64 // around the tasks of a window, in units
	levels   int   // below and above the landings
	budget   int   // states of all its searches, for each terminal that moves
	limits   negotiate.Limits
	swaps    bool // it begins with site swaps
	shortens bool // see Options.Shorten
}

var passes = []pass{
	{halo: 20, levels: 2, budget: 4000, limits: negotiate.Limits{Turns: 8, Effort: maze.Effort{Margins: []int64{6, 14}, States: 20_000}}},
	{halo: 48, levels: grid.MostLevels, budget: 2000, limits: negotiate.Limits{Turns: 16, Effort: maze.Effort{Margins: []int64{8, 20, 48}, States: 150_000, Narrowing: 1}}},
	{halo: 96, levels: grid.MostLevels, budget: 1000, swaps: true, limits: negotiate.Limits{Turns: 24, Effort: maze.Effort{Margins: []int64{8, 24, 96}, States: 400_000, Narrowing: 2}}},
	{halo: 192, levels: grid.MostLevels, budget: 1000, swaps: true, limits: negotiate.Limits{Turns: 24, Effort: maze.Effort{Margins: []int64{8, 24, 192}, States: 400_000, Narrowing: 4}}},
}

// Each net that is given up leaves room, which others may need no more than to find.
var settlingPass = pass{halo: 32, levels: grid.MostLevels, budget: 500, limits: negotiate.Limits{Turns: 4, Settles: true, Effort: maze.Effort{Margins: []int64{8, 24}, States: 10_000, Narrowing: 4}}}

// baseBudget is the states that a pass may spend besides, so that a small design is tried hard. It takes about a second.
const baseBudget = 2_000_000

// run does one pass.
func (r *router) run(ctx context.Context, p *pass, number int) error {
	rounds := r.scheduler.rounds(r.backlog.tasks, p, number)
	statesPerTask := (baseBudget + p.budget*r.moves) / max(len(r.backlog.tasks), 1)
	progress := r.progress(number, rounds)
	for _, windows := range rounds {
		r.backlog.reindex()
		r.log.Reindex()
		outcomes := make([]outcome, len(windows))
		parallel.Each(len(r.workers), len(windows), func(i, thread int) {
			if ctx.Err() == nil {
				outcomes[i] = r.workers[thread].work(ctx, r.orderFor(windows[i], p, statesPerTask))
				progress()
			}
		})
		if err := ctx.Err(); err != nil {
			return err
		}
		r.merge(outcomes)
	}
	return nil
}

// withLevels gives a window the levels of the pads, and so many more on each side.
func (r *router) withLevels(e window.Extent, more int) window.Extent {
	e.Low = max(r.pads.Scale.Low-more, 0)
	e.High = min(r.pads.Scale.High+more, len(r.stack.Levels)-1, e.Low+grid.MostLevels-1)
	return e
}

func (r *router) orderFor(e window.Extent, p *pass, statesPerTask int) *order {
	o := &order{pass: p, extent: r.withLevels(e, p.levels), padSide: r.pads.Scale.PadSide}
	for _, id := range r.backlog.touching(e.Bounds().Grow(e.Guard)) {
		if t := &r.backlog.tasks[id]; r.scheduler.holds(&e, t, p) {
			o.taken = append(o.taken, t)
		} else {
			o.waiting = append(o.waiting, t)
		}
	}
	o.budget = statesPerTask * len(o.taken)
	return o
}

// merge takes in the outcomes of a round, in order.
func (r *router) merge(outcomes []outcome) {
	var left []task
	for i, o := range outcomes {
		r.log.Merge(o.changes)
		r.spent += o.spent
		if len(o.left) > 0 { // where all went well, the fights are over
			r.fights.Merge(o.fights)
		}

		for _, t := range o.done {
			t.done = true
		}
		left, outcomes[i] = append(left, o.left...), outcome{}
	}
	r.backlog.dropDone()
	r.backlog.add(left...)
}

// progress returns what a worker calls after each window. The first pass counts for most.
func (r *router) progress(number int, rounds [][]window.Extent) func() {
	const firstShare = 0.8
	if r.options.Progress == nil || number >= len(passes) {
		return func() {}
	}
	from, share := 0.0, firstShare
	if number > 0 {
		share = (1 - firstShare) / float64(len(passes)-1)
		from = firstShare + share*float64(number-1)
	}
	var mutex sync.Mutex
	var done, all int
	for _, windows := range rounds {
		all += len(windows)
	}
	return func() {
		mutex.Lock()
		defer mutex.Unlock()
		done++
		r.options.Progress(from + share*float64(done)/float64(all))
	}
}
