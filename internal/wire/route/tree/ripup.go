package tree

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// RipUp removes an item, or of a wire just enough to keep a distance from a box, and queues its tree.
func (f *Forest) RipUp(id int32, box geom.Rect, keep int64) {
	t, st := f.Of(id), f.Window.Stack
	it := &f.Window.Items[id]
	if !it.Movable() {
		return
	}
	t.Broken = true
	f.Enqueue(t)
	if it.Kind != piece.Wire {
		f.Remove(t, id)
		return
	}
	margin := keep + axial.Half(st.Design.Layers[it.Layer].WrongWay(it.Width))
	gone := it.Within(box.Grow(margin)).Intersect(it.Whole())
	if gone.Length() <= 0 { // the trouble is an end that reaches further than usual, or a rule with a long arm
		gone = axial.At(it.Project(box.Center())).Grow(margin)
	}
	f.CutOut(t, id, axial.Between(axial.SnapDown(gone.Lo, st.Grid), axial.SnapUp(gone.Hi, st.Grid)))
}

// RipUpFor removes enough of one shape's item to keep the spacing from another shape.
func (f *Forest) RipUpFor(victim, winner int32) {
	v, w := f.Window.Shapes[victim], f.Window.Shapes[winner]
	if f.Window.Items[v.Item].Movable() {
		f.RipUp(v.Item, w.Metal.Box, int64(max(v.Keep, w.Keep)))
	}
}

// ClearSite rips up the wiring of other nets that is too close to a part of a terminal. Even loose ends give way.
func (f *Forest) ClearSite(id int32) {
	w := f.Window
	for _, c := range w.Conflicts(nil, id) {
		if other := w.Shapes[c.Other].Item; w.Items[other].Movable() {
			f.Of(other) // which finds its loose ends
		}
	}
	for _, c := range w.Conflicts(nil, id) {
		other := w.Shapes[c.Other].Item
		if it := &w.Items[other]; it.Loose && it.Kind == piece.Via {
			it.Anchored = false
		} else if it.Loose {
			w.Retire(other)
		}
	}
	for own := w.Items[id].Shapes.First; own < w.Items[id].Shapes.End; own++ {
		for _, c := range w.ShapeConflicts(nil, own) {
			f.RipUpFor(c.Other, own)
		}
		if w.IsWidePad(&w.Shapes[own]) {
			f.clearOwnWiring(own)
		}
	}
	for _, s := range slices.Clone(w.ShapesOf(id)) {
		if w.Items[id].Net == design.NoNet || !w.Stack.IsLevel(s.Metal.Layer) {
			f.recheckAround(&s)
		}
	}
}

// clearOwnWiring rips up what a wide pad's net has too near to it, and not within it.
func (f *Forest) clearOwnWiring(pad int32) {
	w, metal := f.Window, f.Window.Shapes[pad].Metal
	for _, k := range w.Near(nil, metal.Layer, metal.Box.Grow(int64(w.Shapes[pad].Keep))) {
		o := &w.Shapes[k]
		if o.Alive && o.Metal.Net == metal.Net && !axial.Covers(metal.Box, o.Metal.Box) && w.Stack.Rules.TooClose(&metal, &o.Metal) {
			f.RipUpFor(k, pad)
		}
	}
}

// recheckAround has the wiring checked that a shape bears on, where no tree of its own will see
// to that: around a pad without a net, and on the other cut layers that the rules of a cut look at.
func (f *Forest) recheckAround(s *window.Shape) {
	w, st := f.Window, f.Window.Stack
	for _, layer := range st.Needs(s.Metal.Layer) {
		if layer != s.Metal.Layer && st.IsLevel(layer) {
			continue
		}
		around := window.Spot{Layer: layer, Box: s.Metal.Box.Grow(max(st.Rules.Reach(layer), st.Rules.Reach(s.Metal.Layer), int64(s.Keep)))}
		for _, k := range w.Near(nil, layer, around.Box) {
			if o := &w.Shapes[k]; o.Alive && w.Items[o.Item].Movable() && o.Metal.Box.Touches(around.Box) {
				t := f.Of(o.Item)
				t.Mark(around)
				f.Enqueue(t)
			}
		}
	}
}
