package route

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// A tree is a part of a net that the input connects without a bond. Each tree
// is made whole again by itself, and keeps clear of all others, even those of
// its own net. A moved via thus finds the right piece on both its sides.
type tree struct {
	net     *net
	items   []item
	changes []place // where metal came or went since the tree was last whole
	removed []item  // still on the board

	version int // counts the changes by others, which make a plan stale
	tries   int
	queued  bool
}

// A place is a rectangle on a layer.
type place struct {
	layer int
	box   geom.Rect
}

// draft makes t a copy of another tree, to be changed at will.
func (t *tree) draft(of *tree) {
	t.net, t.version, t.tries = of.net, of.version, of.tries
	t.items, t.changes = append(t.items[:0], of.items...), append(t.changes[:0], of.changes...)
	t.removed = append(t.removed[:0], of.removed...)
}

func (t *tree) owns(layer int, box geom.Rect) bool {
	for i := range t.items {
		if t.items[i].has(layer, box) {
			return true
		}
	}
	return false
}

func (t *tree) hasPad(terminal int, s *design.Shape) bool {
	for i := range t.items {
		if it := &t.items[i]; it.terminal == terminal && it.has(s.Layer, s.Box) {
			return true
		}
	}
	return false
}

// sweep drops the items that are gone, which changes the indexes of the others.
func (t *tree) sweep() {
	kept := 0
	for i := range t.items {
		if !t.items[i].gone {
			if kept != i {
				t.items[kept] = t.items[i]
			}
			kept++
		}
	}
	t.items = t.items[:kept]
}

func (t *tree) retire(i int) {
	if t.items[i].gone = true; t.items[i].marked {
		t.removed = append(t.removed, t.items[i])
	}
}

func (t *tree) remove(i int) {
	t.retire(i)
	var buffer [4]design.Shape
	for _, s := range t.items[i].appendShapes(buffer[:0]) {
		t.vacate(s.Layer, s.Box)
	}
}

// vacate notes that metal went. What it touched may now be a stub, or a patch without a purpose.
func (t *tree) vacate(layer int, box geom.Rect) {
	t.changes = append(t.changes, place{layer, box})
	for i := range t.items {
		if it := &t.items[i]; it.shape.Box.Touches(box) && !it.gone && it.touches(layer, geom.Shape{Box: box}) {
			if it.loose = true; it.filler() {
				t.remove(i)
			}
		}
	}
}

// cutOut removes the stretch of a wire between two coordinates.
func (t *tree) cutOut(i int, from, to int64) {
	wire := t.items[i]
	axis := wire.axis()
	start, end := span(wire.spine, axis)
	lo, hi := span(wire.shape.Box, axis)
	t.retire(i)
	if from > start {
		t.items, lo = append(t.items, wire.part(start, min(from, end))), from
	}
	if to < end {
		t.items, hi = append(t.items, wire.part(max(to, start), end)), to
	}
	t.vacate(wire.layer, withSpan(wire.shape.Box, axis, lo, hi))
}

// A blocker is metal that wiring has to keep clear of.
type blocker struct {
	design.Shape
	keep int64
	rule *design.Rule
}

// clear removes the wiring that is too close to a blocker, and reports
// whether there was any, and whether some of it is locked and stays.
func (st *stack) clear(t *tree, b *blocker) (cut, stuck bool) {
	var buffer [4]design.Shape
	reach := b.Box.Grow(max(b.keep, st.reach[b.Layer]))
	for i := range t.items {
		it := &t.items[i]
		if !it.shape.Box.Touches(reach) || it.gone || !it.wiring() || !it.on(b.Layer) {
			continue
		}
		for _, s := range it.appendShapes(buffer[:0]) {
			keep := max(b.keep, st.keepOut(&s, it.rule))
			if s.Layer != b.Layer || !planar.Closer(s.Shape, b.Shape.Shape, keep) {
				continue
			}
			if it.locked {
				stuck = stuck || !st.Nets[t.net.index].Protects(it.entry) && st.TooClose(&s, &b.Shape, it.rule, b.rule)
			} else {
				st.giveWay(t, i, b.Box.Grow(keep))
				cut = true
			}
			break
		}
	}
	t.sweep()
	return cut, stuck
}

// giveWay takes an item out of a zone: of a wire only the stretch that is in it.
func (st *stack) giveWay(t *tree, i int, zone geom.Rect) {
	it := t.items[i]
	if it.kind == wireItem {
		from, to := span(zone.Grow(it.past), it.axis())
		t.cutOut(i, snapDown(from, st.Grid), snapUp(to, st.Grid))
	} else {
		t.remove(i)
	}
	for k := range t.items {
		if end := &t.items[k]; end.kind == endItem && t.net.pinsKnown && end.meets(&it) && zone.Grow(it.past).Touches(end.spine) {
			end.gone = true // it leads nowhere, and cannot be reached
		}
	}
}

// shift moves the shapes of a terminal, and reports whether that can break the tree.
func (t *tree) shift(terminal int, by geom.Point) bool {
	var moved, others bool
	for i := range t.items {
		if it := &t.items[i]; it.terminal != terminal {
			others = true
		} else {
			t.vacate(it.layer, it.shape.Box)
			it.shape, it.spine, it.grazing = it.shape.Place(geom.N, by), it.spine.Add(by), false
			it.loose, moved = true, true
			t.changes = append(t.changes, place{it.layer, it.shape.Box})
		}
	}
	t.sweep()
	return moved && others
}

// prune removes stubs, from the loose items inwards.
func (t *tree) prune() {
	for again := true; again; {
		again = false
		for i := range t.items {
			if it := &t.items[i]; it.loose {
				it.loose = false
				if !it.gone && !it.locked && !it.filler() && t.pruneItem(i) {
					again = true
				}
			}
		}
	}
	t.sweep()
}

// retract removes the stubs that the router has made itself. They would take room
// from others, and lead the next path along a detour that may no longer be needed.
func (t *tree) retract() {
	for again := true; again; {
		again = false
		for i := range t.items {
			if it := &t.items[i]; it.loose && it.entry == nil && it.kind <= viaItem && !it.gone && t.pruneItem(i) {
				again = true
			}
		}
	}
	t.sweep()
}

// pruneItem removes what an item does not need to hold its joints together,
// and reports whether there was any such metal.
func (t *tree) pruneItem(i int) bool {
	it := &t.items[i]
	axis := it.axis()
	from, to := nowhere.Min.X, nowhere.Max.X // the shortest stretch that reaches every joint
	low, high := it.low, it.high             // the layers that all joints share
	joints, grazed := 0, it.kind == patchItem
	for k := range t.items {
		other := &t.items[k]
		if !other.shape.Box.Touches(it.shape.Box) || k == i || other.gone || !it.joins(other) {
			continue
		}
		joint := it.spine.Intersect(other.spine)
		if joint.Empty() {
			joint, grazed = it.spine.Intersect(other.shape.Box.Grow(it.past)), true
		}
		first, last := span(joint, axis)
		if grazed {
			first, last = last, first // keep all of the overlap
		}
		from, to = min(from, last), max(to, first)
		low, high = max(low, other.low), min(high, other.high)
		joints++
	}
	if joints <= 1 || !grazed && from >= to && low <= high {
		t.remove(i)
		return true
	}
	return it.kind == wireItem && from < to && t.trim(i, from, to)
}

func (t *tree) trim(i int, from, to int64) bool {
	wire := t.items[i]
	part, axis := wire.part(from, to), wire.axis()
	if part.spine == wire.spine {
		return false
	}
	t.retire(i)
	t.items = append(t.items, part)
	lo, hi := span(wire.shape.Box, axis)
	if part.spine.Min != wire.spine.Min {
		t.vacate(wire.layer, withSpan(wire.shape.Box, axis, lo, from))
	}
	if part.spine.Max != wire.spine.Max {
		t.vacate(wire.layer, withSpan(wire.shape.Box, axis, to, hi))
	}
	return true
}

func (t *tree) slanted() bool {
	return slices.ContainsFunc(t.items, func(it item) bool { return it.slanted })
}
