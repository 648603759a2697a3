package route

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// A depth says how much prune takes away.
type depth uint8

const (
	beforeRouting depth = iota // vias, and all that the window has added: the input's wires may be of use
	upToPins                   // all that leads nowhere but the ways into pins
	afterRouting               // all that leads nowhere
)

// prune removes the stubs that changes have left in a tree. It never parts what is connected.
func (w *window) prune(t *tree, d depth) {
	suspects := w.suspects[:0]
	for _, id := range t.items {
		if w.items[id].movable() && w.isAtChange(t, id) {
			suspects = append(suspects, id)
		}
	}
	var around []int32
	for len(suspects) > 0 {
		id := suspects[len(suspects)-1]
		if suspects = suspects[:len(suspects)-1]; !w.items[id].movable() {
			continue
		}
		if around = w.neighbours(around[:0], id, false); w.pruneItem(t, id, d) {
			suspects = append(suspects, slices.DeleteFunc(around, func(n int32) bool { return w.items[n].tree != t.id })...)
		}
	}
	w.suspects = suspects
}

func (w *window) isAtChange(t *tree, id int32) bool {
	shapes := w.shapesOf(id)
	for i := range shapes {
		if t.isDirty(shapes[i].Layer, shapes[i].Box) {
			return true
		}
	}
	return false
}

// pruneItem reports whether it removed or shortened an item.
func (w *window) pruneItem(t *tree, id int32, d depth) bool {
	it := &w.items[id]
	if it.kind == patchItem { // those that are still needed are made anew
		if !w.isRedundant(id, false) {
			return false
		}
		w.remove(t, id)
		return true
	}
	w.adjacent = slices.DeleteFunc(w.neighbours(w.adjacent[:0], id, false), func(n int32) bool { return w.items[n].kind == patchItem })
	if d != afterRouting && !it.fresh && slices.ContainsFunc(w.adjacent, w.isFixedPin) {
		return false // the way into a pin is hard to find again
	}
	if it.kind == wireItem {
		return w.pruneWire(t, id, d, w.adjacent)
	}
	if w.usesBothSides(id, w.adjacent) || !w.hangTogether(w.adjacent) {
		return false
	}
	w.remove(t, id)
	return true
}

func (w *window) isFixedPin(id int32) bool {
	return w.items[id].kind == pinItem && w.items[id].terminal == scene.None
}

func (w *window) pruneWire(t *tree, id int32, d depth, around []int32) bool {
	it := w.items[id]
	if d == beforeRouting && !it.fresh && it.length() > 0 {
		return false
	}
	used := w.contacts(id, around)
	if used.length() <= 0 {
		if !w.hangTogether(around) {
			return false
		}
		w.remove(t, id)
		return true
	}
	kept := span{0, it.length()}
	isStub := func(end geom.Point, length, past int64) bool {
		return length+past > half(it.width) && t.isDirty(int(it.layer), dot(end).Grow(max(past, 1)))
	}
	if isStub(it.from, used.lo, it.past[0]) {
		kept.lo = used.lo
	}
	if isStub(it.to, it.length()-used.hi, it.past[1]) {
		kept.hi = used.hi
	}
	if kept.length() == it.length() || !w.stillReaches(it.part(kept), around) {
		return false
	}
	if kept.hi < it.length() {
		id = w.cutOut(t, id, span{kept.hi, it.length()})[0]
	}
	if kept.lo > 0 {
		w.cutOut(t, id, span{0, kept.lo})
	}
	return true
}

// stillReaches reports whether a shortened wire touches all of some items.
func (w *window) stillReaches(wire item, items []int32) bool {
	if w.drawn = w.draw(w.drawn[:0], &wire); len(w.drawn) == 0 {
		return false
	}
	var metal shape
	metal.Shape.Shape = w.drawn[0]
	for _, id := range items {
		if !slices.ContainsFunc(w.shapesOf(id), func(s shape) bool { return s.Layer == metal.Layer && joins(&s, &metal) }) {
			return false
		}
	}
	return true
}

// contacts returns the stretch of a wire that its neighbours need.
func (w *window) contacts(id int32, around []int32) span {
	wire, used := &w.items[id], span{far, -far}
	for _, n := range around {
		if w.items[n].kind != patchItem {
			t := w.contact(wire, n)
			if t < wire.length() {
				t = snapDown(t, w.Grid)
			}
			used = used.union(span{t, t})
		}
	}
	if used.lo > used.hi {
		return span{wire.length(), 0}
	}
	return used
}

// contact returns where along a wire another item meets it.
func (w *window) contact(wire *item, id int32) int64 {
	switch other := &w.items[id]; {
	case other.kind == viaItem:
		return wire.project(other.from)
	case other.kind == wireItem && other.length() > 0:
		return wire.meeting(other)
	}
	best, nearest := int64(0), int64(far)
	for _, s := range w.shapesOf(id) {
		if s.Layer != int(wire.layer) {
			continue
		}
		t := wire.project(s.Box.Center())
		if holdsFrom, holdsTo := planar.Contains(s.Shape.Shape.Shape, wire.from), planar.Contains(s.Shape.Shape.Shape, wire.to); holdsFrom && !holdsTo {
			t = 0
		} else if holdsTo && !holdsFrom {
			t = wire.length()
		}
		if d := gap(dot(wire.pointAt(t)), s.Box); d < nearest {
			best, nearest = t, d
		}
	}
	return best
}

// meeting returns where along a wire the centre line of another comes nearest.
func (it *item) meeting(other *item) int64 {
	u, v, offset := heading(it.from, it.to), heading(other.from, other.to), other.from.Sub(it.from)
	if cross := u.X*v.Y - u.Y*v.X; cross != 0 {
		t := min(max((offset.X*v.Y-offset.Y*v.X)/cross, 0), it.length())
		return it.project(other.pointAt(other.project(it.pointAt(t))))
	}
	// Of two wires in line, each needs the other from where it ends itself.
	a, b := it.project(other.from), it.project(other.to)
	if min(a, b) == 0 {
		return max(a, b)
	}
	return min(a, b)
}

// usesBothSides reports whether some of the given items are on each of a via's metals.
func (w *window) usesBothSides(id int32, around []int32) bool {
	uses := func(layer int) bool {
		return slices.ContainsFunc(around, func(n int32) bool {
			_, found := w.boxOn(n, layer)
			return found
		})
	}
	via := w.items[id].via
	return uses(via.Bottom) && uses(via.Top)
}

// isRedundant reports whether the neighbours of an item touch each other without it.
func (w *window) isRedundant(id int32, ghosts bool) bool {
	w.adjacent = w.neighbours(w.adjacent[:0], id, ghosts)
	return w.hangTogether(w.adjacent)
}

// hangTogether reports whether some items are connected among themselves. It reorders them.
func (w *window) hangTogether(items []int32) bool {
	reached := min(len(items), 1)
	for i := 0; i < reached; i++ {
		for k := reached; k < len(items); k++ {
			if w.touch(items[i], items[k]) {
				items[k], items[reached] = items[reached], items[k]
				reached++
			}
		}
	}
	return reached == len(items)
}
