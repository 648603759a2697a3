package console

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
)

const (
	barDelay   = 1500 * time.Millisecond // a shorter run shows no bar
	barRefresh = 200 * time.Millisecond
	barSteps   = 1000
)

// A Bar shows how far a long run has come. Its methods do nothing on a nil Bar.
type Bar struct {
	console *Console
	stage   atomic.Pointer[string]
	steps   atomic.Int32
	drawn   *progressbar.ProgressBar
	close   func()
}

// Progress starts a bar at its first stage. The bar appears only on a
// terminal, and only if it is still open after a second or two.
func (c *Console) Progress(stage string) *Bar {
	if c.quiet || !c.err.terminal {
		return nil
	}
	b := &Bar{console: c}
	b.Stage(stage)
	stop, stopped := make(chan struct{}), make(chan struct{})
	b.close = sync.OnceFunc(func() {
		close(stop)
		<-stopped
	})
	go func() {
		defer close(stopped)
		for wait := barDelay; ; wait = barRefresh {
			select {
			case <-time.After(wait):
				b.draw()
			case <-stop:
				b.erase()
				return
			}
		}
	}()
	return b
}

// Stage names the work in hand, and starts again from nothing done.
func (b *Bar) Stage(name string) {
	if b != nil {
		b.stage.Store(&name)
		b.steps.Store(0)
	}
}

// Set records the share of the stage that is done, from 0 to 1.
func (b *Bar) Set(done float64) {
	if b != nil {
		// A full bar would count as finished, and never be drawn again.
		b.steps.Store(int32(min(max(done*barSteps, 0), barSteps-1)))
	}
}

// Close takes the bar off the screen. It may be called more than once.
func (b *Bar) Close() {
	if b != nil {
		b.close()
	}
}

func (b *Bar) draw() {
	c := b.console
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar == nil {
		c.bar = b
		b.drawn = progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(c.err), progressbar.OptionSetWidth(30),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(true))
	}
	if c.bar == b {
		_ = b.drawn.Set(int(b.steps.Load()))
		b.drawn.Describe(*b.stage.Load())
	}
}

func (b *Bar) erase() {
	c := b.console
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar == b {
		_ = b.drawn.Clear()
		c.bar = nil
	}
}
