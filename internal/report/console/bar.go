package console

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
)

const (
	barDelay   = 1500 * time.Millisecond // a shorter run shows no bar
	barRefresh = 200 * time.Millisecond
	barSteps   = 1000

	// A log gets its first line soon enough to show life, and the others seldom enough to stay short.
	logDelay   = 5 * time.Second
	logRefresh = 15 * time.Second

	// Before a stage has come this far and taken this long, its pace says little.
	leastToEstimate = 0.02
	timeToEstimate  = time.Second
)

// A Bar shows how far a long run has come. Its methods do nothing on a nil Bar.
type Bar struct {
	console *Console
	drawn   *progressbar.ProgressBar
	close   func()

	mu    sync.Mutex
	stage stage
}

// A stage is the work in hand.
type stage struct {
	name    string
	started time.Time
	done    float64
}

// Progress starts a bar at its first stage. It appears only if it is still open
// after some seconds: on a terminal as a bar, and in a log as a plain line now and then.
func (c *Console) Progress(stage string) *Bar {
	if c.quiet || os.Getenv("PADSNAP_NO_PROGRESS") != "" {
		return nil
	}
	b := &Bar{console: c}
	b.Stage(stage)
	stop, stopped := make(chan struct{}), make(chan struct{})
	b.close = sync.OnceFunc(func() {
		close(stop)
		<-stopped
	})
	show, delay, refresh := b.log, logDelay, logRefresh
	if c.err.terminal {
		show, delay, refresh = b.draw, barDelay, barRefresh
	}
	go func() {
		defer close(stopped)
		for wait := delay; ; wait = refresh {
			select {
			case <-time.After(wait):
				show(b.current())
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
		b.mu.Lock()
		defer b.mu.Unlock()
		b.stage = stage{name: name, started: time.Now()}
	}
}

// Set records the share of the stage that is done, from 0 to 1.
func (b *Bar) Set(done float64) {
	if b != nil {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.stage.done = min(max(done, 0), 1)
	}
}

// Close takes the bar off the screen. It may be called more than once.
func (b *Bar) Close() {
	if b != nil {
		b.close()
	}
}

func (b *Bar) current() stage {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.stage
}

// timeLeft words what the stage's pace so far promises, if anything.
func (s stage) timeLeft() string {
	spent := time.Since(s.started)
	if s.done < leastToEstimate || spent < timeToEstimate {
		return ""
	}
	left := time.Duration(float64(spent) * (1 - s.done) / s.done)
	return fmt.Sprintf(", about %s left", max(left.Round(time.Second), time.Second))
}

func (b *Bar) log(s stage) {
	line := "progress: " + s.name
	if spent := time.Since(s.started).Round(time.Second); spent > 0 {
		line += " for " + spent.String()
	}
	if s.done > 0 {
		line += fmt.Sprintf(", %d%% done", int(100*s.done))
	}
	b.console.print(b.console.err, line+s.timeLeft()+"\n")
}

func (b *Bar) draw(s stage) {
	c := b.console
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar == nil {
		c.bar = b
		b.drawn = progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(c.err), progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(true))
	}
	if c.bar == b {
		// A full bar would count as finished, and never be drawn again.
		_ = b.drawn.Set(min(int(s.done*barSteps), barSteps-1))
		b.drawn.Describe(s.name + s.timeLeft())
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
