package route

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/cleanup"
	"github.com/padsnap/padsnap/internal/wire/route/edit"
	"github.com/padsnap/padsnap/internal/wire/route/history"
	"github.com/padsnap/padsnap/internal/wire/route/negotiate"
	"github.com/padsnap/padsnap/internal/wire/route/pads"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/tree"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// A worker is one thread's window, and the parts that work on it.
type worker struct {
	win        *window.Window
	loader     *window.Loader
	forest     *tree.Forest
	fights     *history.View
	checker    *cleanup.Checker
	negotiator *negotiate.Negotiator
}

func (r *router) newWorker() *worker {
	w := &worker{win: window.New(r.stack), fights: history.NewView(r.stack, r.fights)}
	w.loader = window.NewLoader(w.win, r.scene, r.log, r.pads)
	w.forest = tree.NewForest(w.win, r.scene.Nets, r.log, w.loader.IsSlanted)
	w.checker = cleanup.NewChecker(w.win)
	w.negotiator = negotiate.New(w.forest, w.checker, w.fights, r.pads.Scale, r.options.Timing)
	return w
}

// An order is the work of one window.
type order struct {
	pass           *pass
	extent         window.Extent
	pads           *pads.Table
	taken, waiting []*task // those that it does, and those of other windows that lie in it
	budget         int     // of states
}

// An outcome is what one window did.
type outcome struct {
	changes edit.Changes
	fights  history.Counts
	faults  []drc.Marker // of the input
	spent   int          // states
	done    []*task
	left    []task
}

// work loads a window, does its tasks, and returns what that changes.
func (w *worker) work(ctx context.Context, o *order) outcome {
	if len(o.taken) == 0 {
		return outcome{}
	}
	w.win.Reset(o.extent, o.pads.Scale.PadSide)
	w.forest.Reset()
	placed := w.loader.Load()
	for _, t := range o.waiting {
		w.holdWiringAt(t)
	}
	faults := w.faultsAround(o)
	w.formTrees(o.taken, placed)
	for _, t := range w.forest.Trees {
		if o.pass.shortens && !t.IsRedistribution() {
			cleanup.Prune(w.forest, t, cleanup.UpToPins)
		}
		cleanup.Prune(w.forest, t, cleanup.BeforeRouting)
	}
	for _, t := range o.taken {
		for _, m := range t.moves {
			w.clearSite(placed[m.Terminal])
		}
	}
	spent := w.negotiator.Run(ctx, &o.pass.limits, o.budget)
	result := outcome{changes: w.forest.Changes(), fights: w.fights.Take(), faults: faults, spent: spent, done: o.taken}
	for _, t := range w.forest.Trees {
		if left, found := w.leftover(t); found {
			result.left = append(result.left, left)
		}
	}
	return result
}

// formTrees lays the placeholders of some tasks, and forms the trees that they join.
func (w *worker) formTrees(tasks []*task, placed map[int32]window.Range) {
	first := w.win.NextItem()
	dirty := map[int32][]window.Spot{}
	for _, t := range tasks {
		for _, m := range t.moves {
			w.linkBySide(w.loader.AddTerminal(m, window.Shape{Awaited: true}), placed[m.Terminal])
		}
		for _, o := range t.opens {
			head := w.win.AddPlaceholder(o.net, o.ends[0], true)
			for _, end := range o.ends[1:] {
				w.forest.Link(head, w.win.AddPlaceholder(o.net, end, true))
			}
			dirty[head] = o.dirty
		}
	}
	for id, end := first, w.win.NextItem(); id < end; id++ {
		if w.conducts(id) {
			t := w.forest.Of(id)
			t.Dirty = append(t.Dirty, dirty[id]...)
		}
	}
}

// linkBySide joins each part of a terminal to what it was before. They come in the same order, but for landings, which come last.
func (w *worker) linkBySide(old, laid window.Range) {
	for k := range min(old.End-old.First, laid.End-laid.First) {
		w.forest.Link(old.First+k, laid.First+k)
	}
}

func (w *worker) clearSite(pad window.Range) {
	for id := pad.First; id < pad.End; id++ {
		if w.conducts(id) {
			w.forest.MarkItem(w.forest.Of(id), id)
		}
		w.forest.ClearSite(id)
	}
}

// conducts reports whether an item is metal of a net, and not only the cut of a bond.
func (w *worker) conducts(id int32) bool {
	isMetal := func(s window.Shape) bool { return !w.win.Stack.Model.IsBondCut(s.Metal.Layer) }
	return w.win.Items[id].Net != design.NoNet && slices.ContainsFunc(w.win.ShapesOf(id), isMetal)
}

// holdWiringAt anchors the wiring that a task of another window will have to join.
func (w *worker) holdWiringAt(t *task) {
	first := w.win.NextItem()
	for _, m := range t.moves {
		w.loader.AddTerminal(m, window.Shape{})
	}
	for _, o := range t.opens {
		for _, end := range o.ends {
			w.win.AddPlaceholder(o.net, end, false)
		}
	}
	var room window.Room
	for id := first; id < w.win.NextItem(); id++ {
		for _, held := range w.win.Neighbours(room[:0], id) {
			w.win.Items[held].Anchored = true
		}
	}
}

// leftover returns the task that a tree leaves for a later window, if any.
func (w *worker) leftover(t *tree.Tree) (left task, found bool) {
	if t.IsDone() {
		return task{}, false
	}
	status := w.negotiator.Status(t)
	trouble := status.Trouble
	o := open{net: t.Net, dirty: slices.Clone(t.Dirty), stuck: status.Stuck, turns: status.Turns, rivals: w.negotiator.Rivals(t)}
	left = task{box: axial.Dot(trouble.At), trouble: trouble}
	for _, part := range w.forest.Parts(t) {
		o.ends = append(o.ends, w.spotOn(part, trouble.At))
	}
	for _, s := range slices.Concat(o.ends, o.dirty) {
		left.box = left.box.Union(s.Box)
	}
	left.opens = []open{o}
	return left, len(o.ends) > 0
}

// spotOn returns a small spot on the metal of some items, near a point.
func (w *worker) spotOn(part []int32, near geom.Point) (spot window.Spot) {
	best := int64(axial.Far)
	for _, id := range part {
		it := &w.win.Items[id]
		for _, s := range w.win.ShapesOf(id) {
			at := s.Metal.Box.Center()
			switch {
			case it.Kind == piece.Wire:
				at = it.PointAt(it.Project(near))
			case s.Metal.Poly != nil:
				at = s.Metal.Poly[0]
			}
			d := at.Dist(near)
			if !w.win.Stack.IsLevel(s.Metal.Layer) {
				d += axial.Far / 2 // a last resort
			}
			if d < best {
				best, spot = d, window.Spot{Layer: s.Metal.Layer, Box: axial.Dot(at).Grow(1)}
			}
		}
	}
	return spot
}
