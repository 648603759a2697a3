package route

import (
	"context"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/internal/wire/route/edit"
	"github.com/padsnap/padsnap/internal/wire/route/grid"
	"github.com/padsnap/padsnap/internal/wire/route/maze"
	"github.com/padsnap/padsnap/internal/wire/route/negotiate"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// Once every net is whole, some can be made better. A trial cuts one wire and has the window join it again.
// Its changes are kept only if the window ends clean and the net is better, so a trial cannot cost a net its wiring.

// trialStates is the budget of one trial's searches.
const trialStates = 60_000

// trialEffort bounds each of those searches.
var trialEffort = maze.Effort{Margins: []int64{8, 24}, States: 20_000}

// improve cures what is left of the input's faults at the bond, shortens the late nets, and cures the antennas that repair has made.
func (r *router) improve(ctx context.Context) error {
	if err := r.cureFaults(ctx); err != nil {
		return err
	}
	if err := r.shorten(ctx); err != nil {
		return err
	}
	return r.cureAntennas(ctx)
}

// mayRework reports whether a net is a signal that repair has changed, and has not given up.
func (r *router) mayRework(net int32) bool {
	return r.log.IsEdited(net) && !r.isGivenUp(net) && !r.scene.Nets[net].Supply
}

// rework loads a window on each of some areas, and takes in the changes that work returns for it.
func (r *router) rework(ctx context.Context, areas []geom.Rect, work func(w *worker, area, thread int) edit.Changes) error {
	guarded := make([]geom.Rect, len(areas))
	for i, area := range areas {
		guarded[i] = area.Grow(r.scheduler.guard)
	}
	extent := window.Extent{Guard: r.scheduler.guard, Low: max(r.pads.Scale.Low-grid.MostLevels/2, 0)}
	extent.High = min(extent.Low+grid.MostLevels, len(r.stack.Levels)) - 1
	for _, round := range roundsApart(guarded) {
		r.log.Reindex()
		changes := make([]edit.Changes, len(round))
		err := parallel.Try(ctx, len(r.workers), len(round), func(k, thread int) error {
			w, own := r.workers[thread], extent
			own.Areas = []geom.Rect{areas[round[k]]}
			w.win.Reset(own, r.pads.Scale.PadSide)
			w.forest.Reset()
			w.loader.Load()
			changes[k] = work(w, round[k], thread)
			return nil
		})
		if err != nil {
			return err
		}
		for _, c := range changes {
			r.log.Merge(c)
		}
	}
	return ctx.Err()
}

// rejoin mends what a trial has cut, and reports whether the window is clean again.
func (w *worker) rejoin(ctx context.Context, limits *negotiate.Limits) bool {
	w.negotiator.Run(ctx, limits, trialStates)
	w.fights.Take() // a later trial must not depend on which thread made this one
	return w.forest.IsDone()
}
