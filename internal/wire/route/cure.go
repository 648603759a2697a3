package route

import (
	"context"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/edit"
	"github.com/padsnap/padsnap/internal/wire/route/negotiate"
	"github.com/padsnap/padsnap/internal/wire/route/tree"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// faultUnits is how far from the place of a pad a marker of the input counts as one at the bond.
const faultUnits = 2

var curing = negotiate.Limits{Turns: 8, Effort: trialEffort}

// faultsAround returns the markers that the input has between wires around the terminals that leave
// their places. Those at the pads themselves go with the pads.
func (w *worker) faultsAround(o *order) (faults []drc.Marker) {
	levels, table := w.win.Stack.Levels, o.pads
	low, high := levels[max(table.Scale.Low-1, o.extent.Low)].Layer, levels[min(table.Scale.High+1, o.extent.High)].Layer
	var boxes []geom.Rect
	for _, t := range o.taken {
		for _, m := range t.moves {
			if !m.Final {
				boxes = append(boxes, table.Box(m.Terminal, m.At).Grow(faultUnits*table.Scale.Unit))
			}
		}
	}
	for _, box := range unitePiles(boxes, table.Scale.PadSide+table.Scale.Unit) {
		faults = w.checker.AppendInputFaults(faults, box, low, high)
	}
	return faults
}

// unitePiles unites the boxes whose centres share a cell, so that a pile is checked once and not for each of its pads.
func unitePiles(boxes []geom.Rect, cell int64) []geom.Rect {
	piles := lo.PartitionBy(boxes, func(b geom.Rect) geom.Point {
		return geom.Point{X: geom.FloorDiv(b.Center().X, cell), Y: geom.FloorDiv(b.Center().Y, cell)}
	})
	return lo.Map(piles, func(pile []geom.Rect, _ int) geom.Rect {
		return lo.Reduce(pile, func(all, b geom.Rect, _ int) geom.Rect { return all.Union(b) }, pile[0])
	})
}

// cureFaults tries to reroute the wiring at each of those markers that is still there.
func (r *router) cureFaults(ctx context.Context) error {
	faults := lo.Uniq(r.inputFaults)
	areas := lo.Map(faults, func(m drc.Marker, _ int) geom.Rect { return m.Box.Grow(settlingPass.halo * r.pads.Scale.Unit) })
	return r.rework(ctx, areas, func(w *worker, i, _ int) edit.Changes { return w.cure(ctx, faults[i]) })
}

func (w *worker) cure(ctx context.Context, fault drc.Marker) edit.Changes {
	at := window.Spot{Layer: fault.Layer, Box: fault.Box}
	w.checker.Demand(&at)
	defer w.checker.Demand(nil)
	for _, k := range w.win.Near(nil, at.Layer, at.Box) {
		s := w.win.Shapes[k]
		if !s.Alive || !s.Metal.Box.Touches(at.Box) || !w.win.GivesWay(&w.win.Items[s.Item]) {
			continue
		}
		var before tree.Checkpoint
		t := w.forest.Of(s.Item)
		w.forest.Begin(&before)
		t.Mark(at)
		if len(w.checker.Check(t)) > 0 {
			w.forest.Enqueue(t)
			if w.rejoin(ctx, &curing) {
				break
			}
		}
		w.forest.Undo(&before)
	}
	return w.forest.Changes()
}
