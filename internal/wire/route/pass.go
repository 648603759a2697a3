package route

import (
	"context"
	"math"
	"sync"

	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/internal/wire/route/grid"
	"github.com/padsnap/padsnap/internal/wire/route/maze"
	"github.com/padsnap/padsnap/internal/wire/route/negotiate"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// A pass tries all open tasks once.
type pass struct {
	halo         int64 // around the tasks of a window, in units
	levels       int   // below and above the landings
	budget       int   // states of all its searches, for each terminal that moves
	limits       negotiate.Limits
	shortens     bool // see Options.Shorten
	throughBonds bool // see window.Extent
}

var (
	// Most tasks are easy, so the first pass is narrow and cheap.
	firstPass = pass{halo: 20, levels: 2, budget: 4000, limits: negotiate.Limits{Turns: 6, Effort: maze.Effort{Margins: []int64{6, 14}, States: 20_000}}}
	// The crowdPass is repeated for as long as tasks are left.
	crowdPass = laterPass(48, 2000, 8, maze.Effort{Margins: []int64{8, 20, 48}, States: 30_000, Narrowing: 1})
	// The widerPasses look for long ways round, once only a few tasks are left.
	widerPasses = []pass{
		laterPass(96, 1000, 24, maze.Effort{Margins: []int64{8, 24, 96}, States: 400_000, Narrowing: 2}),
		laterPass(192, 1000, 24, maze.Effort{Margins: []int64{8, 24, 192}, States: 400_000, Narrowing: 4}),
	}
	// Each net that is given up leaves room, which others may need no more than to find.
	settlingPass = pass{halo: 32, levels: grid.MostLevels, budget: 500, throughBonds: true,
		limits: negotiate.Limits{Turns: 4, Settles: true, Effort: maze.Effort{Margins: []int64{8, 24}, States: 10_000, Narrowing: 4}}}
)

func laterPass(halo int64, budget, turns int, effort maze.Effort) pass {
	return pass{halo: halo, levels: grid.MostLevels, budget: budget, throughBonds: true, limits: negotiate.Limits{Turns: turns, Effort: effort}}
}

// passBudget is the states of searches that each pass has besides its own, so that a small design is tried hard.
// A million take about a second.
const passBudget = 2_000_000

// laterBudget returns the states of all passes but the first. A large design has fewer for each move.
func laterBudget(moves int) int { return 8_000_000 + min(32_000*moves, 32_000_000+8000*moves) }

const (
	fewTasks      = 32 // may be left by chance, and not for lack of room
	leastProgress = 30 // percent of the tasks; a pass that finishes fewer has stalled
	stalledShare  = 15 // percent of the nets with tasks, which are given up after such a pass
	spentShare    = 33 // the same, once the budget is spent
)

// runPasses repeats passes until no task is left. After one that has stalled it looks further afield
// if the tasks are few, and otherwise gives up the nets that are most in the way.
func (r *router) runPasses(ctx context.Context) error {
	first := firstPass
	if r.options.Shorten {
		first.shortens, first.levels = true, grid.MostLevels
	}
	if err := r.run(ctx, &first); err != nil {
		return err
	}
	budget, wider := r.spent+laterBudget(r.moves), widerPasses
	for stalled := false; len(r.backlog.tasks) > 0 && r.spent < budget; {
		p := &crowdPass
		if stalled && len(wider) > 0 && len(r.backlog.tasks) <= max(fewTasks, r.moves/100) {
			p, wider = &wider[0], wider[1:]
		} else if stalled {
			r.giveUpWorst(stalledShare)
		}
		if r.passes > 1 {
			r.swapper.swapSites()
		}
		r.fights.Fade()
		before := len(r.backlog.tasks)
		if err := r.run(ctx, p); err != nil {
			return err
		}
		stalled = 100*len(r.backlog.tasks) > (100-leastProgress)*before
	}
	for r.giveUpWorst(spentShare) {
		if err := r.run(ctx, &settlingPass); err != nil {
			return err
		}
	}
	return nil
}

// run does one pass.
func (r *router) run(ctx context.Context, p *pass) error {
	number := r.passes
	r.passes++
	rounds := r.scheduler.rounds(r.backlog.tasks, p, number)
	statesPerTask := (passBudget + p.budget*r.moves) / max(len(r.backlog.tasks), 1)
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
	e.ThroughBonds = p.throughBonds
	o := &order{pass: p, extent: r.withLevels(e, p.levels), pads: r.pads}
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
		r.spent, r.inputFaults = r.spent+o.spent, append(r.inputFaults, o.faults...)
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
	if r.options.Progress == nil {
		return func() {}
	}
	from, share := 0.0, firstShare
	if number > 0 { // each later one takes half of what is left
		share = (1 - firstShare) / math.Exp2(float64(number))
		from = 1 - 2*share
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
