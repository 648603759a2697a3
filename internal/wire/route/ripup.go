package route

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// conflicts reports whether new metal a, which is drawn in steps along a heading, lacks spacing from b. Where it
// runs beside b it may yet go on for any length, and so needs the greater of their keeps; the rest is the rule engine's.
func (w *window) conflicts(a, b *shape, heading geom.Point) bool {
	dx, dy := planar.Gaps(a.Box, b.Box)
	if max(dx, dy) >= int64(max(a.keep, b.keep)) {
		return false
	}
	if min(dx, dy) < 0 && a.Poly == nil && b.Poly == nil && b.Role == 0 && w.isLevel[a.Layer] {
		if dx < 0 && heading.X != 0 || dy < 0 && heading.Y != 0 || max(dx, dy) < w.level(a.Layer).MinSpacing {
			return true
		}
	}
	return w.Rules.TooClose(&a.Shape, &b.Shape)
}

// eachInTheWay visits the items of other nets that are too close to a shape of an item, with both shapes.
func (w *window) eachInTheWay(id int32, visit func(own, other shape)) {
	for k := w.items[id].shapes.first; k < w.items[id].shapes.end; k++ {
		s := w.shapes[k]
		for _, other := range w.near(nil, s.Layer, s.Box.Grow(int64(s.keep))) {
			if o := &w.shapes[other]; o.alive && o.item != noItem && o.Net != s.Net && w.Rules.TooClose(&s.Shape, &o.Shape) {
				visit(s, *o)
			}
		}
	}
}

// makeRoom rips up the wiring of other nets that is too close to an item.
func (w *window) makeRoom(id int32) {
	w.eachInTheWay(id, func(own, other shape) {
		if !w.items[other.item].movable() {
			return
		}
		if w.items[other.item].fresh {
			w.addHistory(own.Layer, own.Box.Grow(int64(own.keep)).Intersect(other.Box))
		}
		w.ripUp(other.item, own.Box, int64(max(own.keep, other.keep)))
	})
}

// clearSite is makeRoom for a part of a terminal, to which even loose ends give way.
func (w *window) clearSite(id int32) {
	w.eachInTheWay(id, func(_, other shape) {
		if w.items[other.item].movable() {
			w.treeOf(other.item) // which finds its loose ends
		}
	})
	w.eachInTheWay(id, func(_, other shape) {
		if it := &w.items[other.item]; it.loose && it.kind == viaItem {
			it.anchored = false
		} else if it.loose {
			w.retire(other.item)
		}
	})
	w.makeRoom(id)
	if w.items[id].net == noNet {
		w.wakeNeighbours(id)
	}
}

// wakeNeighbours has the wiring around an item checked, since no tree of its own will see to that.
func (w *window) wakeNeighbours(id int32) {
	for k := w.items[id].shapes.first; k < w.items[id].shapes.end; k++ {
		around := spot{w.shapes[k].Layer, w.shapes[k].Box.Grow(max(w.Rules.Reach(w.shapes[k].Layer), int64(w.shapes[k].keep)))}
		for _, other := range w.near(nil, around.layer, around.box) {
			if o := &w.shapes[other]; o.alive && o.item != noItem && w.items[o.item].movable() && o.Box.Touches(around.box) {
				t := w.treeOf(o.item)
				t.mark(around)
				w.enqueue(t)
			}
		}
	}
}

// ripUp removes an item, or of a wire just enough to keep a distance from a box, and queues its tree.
func (w *window) ripUp(id int32, box geom.Rect, keep int64) {
	t := w.treeOf(id)
	it := &w.items[id]
	if !it.movable() {
		return
	}
	t.broken = true
	w.enqueue(t)
	if it.kind != wireItem {
		w.remove(t, id)
		return
	}
	margin := keep + half(max(it.width, w.Layers[it.layer].WrongWayWidth))
	gone := it.within(box.Grow(margin)).intersect(span{0, it.length()})
	if gone.length() <= 0 { // the trouble is an end that reaches further than usual, or a rule with a long arm
		nearest := it.project(box.Center())
		gone = span{nearest, nearest}.grow(margin)
	}
	w.cutOut(t, id, span{snapDown(gone.lo, w.Grid), snapUp(gone.hi, w.Grid)})
}
