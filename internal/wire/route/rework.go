package route

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/internal/wire/route/cleanup"
	"github.com/padsnap/padsnap/internal/wire/route/edit"
	"github.com/padsnap/padsnap/internal/wire/route/grid"
	"github.com/padsnap/padsnap/internal/wire/route/negotiate"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// Once every net is whole, some can be made better. A trial cuts one wire and has the window join it again.
// Its changes are taken in only if the window ends clean and the net is better, so a trial can do no harm.

// A trial is one try at improving a net.
type trial struct {
	net    int32
	cut    window.Spot // the centre line that is taken out of a wire
	prunes bool        // the wire's whole branch goes with it
	area   geom.Rect
	limits negotiate.Limits
}

// An improver thinks of the trials for one net, and judges them. One goroutine calls it at a time.
type improver interface {
	// next returns false when it has nothing more to try.
	next(v *netView) (trial, bool)
	// ripped is called once the wiring is cut, with the items that the window had before.
	ripped(w *window.Window, before []window.Item)
	// accepts is called if the window ends clean.
	accepts(v *netView, before []window.Item, w *window.Window, changes edit.Changes) bool
}

// trialStates is the budget of one trial's searches.
const trialStates = 60_000

// improve shortens the late nets, and then cures the antennas that repair has made.
func (r *router) improve(ctx context.Context) error {
	views := make([]*netView, len(r.workers))
	for i := range views {
		views[i] = r.newNetView()
	}
	if err := r.rework(ctx, views, r.shorteners()); err != nil {
		return err
	}
	return r.rework(ctx, views, r.jumpers())
}

// rework lets each improver make one trial at a time, until none is left.
func (r *router) rework(ctx context.Context, views []*netView, improvers []improver) error {
	for len(improvers) > 0 && ctx.Err() == nil {
		trials, goesOn := make([]trial, len(improvers)), make([]bool, len(improvers))
		parallel.Each(len(views), len(improvers), func(i, thread int) { trials[i], goesOn[i] = improvers[i].next(views[thread]) })
		live, boxes := 0, []geom.Rect(nil)
		for i := range improvers {
			if goesOn[i] {
				improvers[live], trials[live], boxes = improvers[i], trials[i], append(boxes, trials[i].area.Grow(r.scheduler.guard))
				live++
			}
		}
		improvers = improvers[:live]
		for _, round := range roundsApart(boxes) {
			r.log.Reindex()
			accepted := make([]edit.Changes, len(round))
			parallel.Each(len(views), len(round), func(k, thread int) {
				accepted[k] = r.try(ctx, r.workers[thread], views[thread], &trials[round[k]], improvers[round[k]])
			})
			for _, changes := range accepted {
				r.log.Merge(changes)
			}
		}
	}
	return ctx.Err()
}

// roundsApart deals some boxes into rounds, in none of which two of them touch.
func roundsApart(boxes []geom.Rect) (rounds [][]int) {
	index, roundOf := planar.NewIndex(boxes), make([]int, len(boxes))
	takenBy := make([]int, len(boxes)+1) // by round, one more than the last box that has a neighbour in it
	for i := range boxes {
		for other := range index.Touching(boxes[i]) {
			if other < i {
				takenBy[roundOf[other]] = i + 1
			}
		}
		for takenBy[roundOf[i]] == i+1 {
			roundOf[i]++
		}
		if roundOf[i] == len(rounds) {
			rounds = append(rounds, nil)
		}
		rounds[roundOf[i]] = append(rounds[roundOf[i]], i)
	}
	return rounds
}

// try makes a trial, and returns its changes if they are accepted.
func (r *router) try(ctx context.Context, w *worker, v *netView, t *trial, judge improver) (accepted edit.Changes) {
	w.win.Reset(r.extentOf(t), r.pads.Scale.PadSide)
	w.forest.Reset()
	w.loader.Load()
	before := slices.Clone(w.win.Items)
	id, found := wireAt(w.win, t.net, t.cut)
	if !found {
		return accepted
	}
	tree := w.forest.Of(id)
	if tree.Widths != nil || tree.Slanted { // redistribution wiring is a special router's work
		return accepted
	}
	w.forest.RipUp(id, t.cut.Box, 0)
	if t.prunes {
		cleanup.Prune(w.forest, tree, cleanup.UpToPins)
	}
	judge.ripped(w.win, before)
	w.negotiator.Run(ctx, &t.limits, trialStates)
	w.fights.Take() // a later trial must not depend on which thread made this one
	for _, each := range w.forest.Trees {
		if !each.IsDone() {
			return accepted
		}
	}
	if changes := w.forest.Changes(); judge.accepts(v, before, w.win, changes) {
		accepted = changes
	}
	return accepted
}

// extentOf gives a trial the levels of the die that its wire is on.
func (r *router) extentOf(t *trial) window.Extent {
	e, level := window.Extent{Areas: []geom.Rect{t.area}, Guard: r.scheduler.guard}, r.stack.LevelOf(t.cut.Layer)
	onSide := func(level int) bool {
		return level >= 0 && level < len(r.stack.Levels) && r.scene.SideOf(r.stack.Levels[level].Layer) == r.scene.SideOf(t.cut.Layer)
	}
	for e.Low = level; onSide(e.Low-1) && level-e.Low < grid.MostLevels/2-1; {
		e.Low--
	}
	for e.High = level; onSide(e.High+1) && e.High-level < grid.MostLevels/2-1; {
		e.High++
	}
	return e
}

// wireAt returns the movable wire of a net that runs through the middle of a spot.
func wireAt(w *window.Window, net int32, at window.Spot) (id int32, found bool) {
	middle := at.Box.Center()
	for _, k := range w.Near(nil, at.Layer, geom.Rect{Min: middle, Max: middle}) {
		id := w.Shapes[k].Item
		if it := &w.Items[id]; it.Net == net && it.Kind == piece.Wire && it.Movable() && it.Spine().Contains(middle) {
			return id, true
		}
	}
	return 0, false
}
