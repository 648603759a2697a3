package route

import (
	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
)

type kind uint8

const (
	wireItem  kind = iota // a horizontal or vertical wire
	viaItem               // a via that is no terminal
	patchItem             // any other wiring
	pinItem               // a shape of a pin or of a terminal
	endItem               // no metal: where wiring ends on nothing that we know of
)

// An item is one part of a net. Two items are joined where their spines meet
// on a layer. That keeps joints at full width, and makes stubs easy to trim.
type item struct {
	spine     geom.Rect  // a centre line, a via's origin, or the core of other metal
	shape     geom.Shape // its metal; of a via, the bounding box
	low, high int        // the layers that it joins
	layer     int        // that of its shape

	via      *design.Via
	rule     *design.Rule
	past     int64 // how far the metal of a wire will reach past a new end
	terminal int   // the one that it moves with, or scene.None

	entry   *def.Net // that it comes from; nil for what the router made
	element def.ElementID

	orient  geom.Orient
	kind    kind
	locked  bool // never changed; it has to stay connected
	firm    bool // not ripped up to make room for wires
	slanted bool
	grazing bool // joined to other such items wherever their metal touches
	loose   bool // may be a stub
	fresh   bool // made by the present plan
	marked  bool // on the board
	gone    bool
}

// axis returns the axis along which a wire runs.
func (it *item) axis() int {
	if it.spine.Dy() == 0 {
		return 0
	}
	return 1
}

// filler reports whether the item only adds area or fills a notch.
func (it *item) filler() bool { return it.kind == patchItem && !it.locked && !it.grazing }

func (it *item) wiring() bool { return it.kind <= patchItem }

func (it *item) on(layer int) bool { return it.low <= layer && layer <= it.high }

func (it *item) appendShapes(list []design.Shape) []design.Shape {
	switch it.kind {
	case endItem:
		return list
	case viaItem:
		for i := range it.via.Shapes {
			s := &it.via.Shapes[i]
			list = append(list, design.Shape{Shape: s.Place(it.orient, it.spine.Min), Layer: s.Layer})
		}
		return list
	}
	return append(list, design.Shape{Shape: it.shape, Layer: it.layer})
}

// touches reports whether the item's metal on a layer shares a point with s.
func (it *item) touches(layer int, s geom.Shape) bool {
	if !it.on(layer) || !it.shape.Box.Touches(s.Box) {
		return false
	}
	if it.kind != viaItem {
		return planar.Touches(it.shape, s)
	}
	for i := range it.via.Shapes {
		if own := &it.via.Shapes[i]; own.Layer == layer && planar.Touches(own.Place(it.orient, it.spine.Min), s) {
			return true
		}
	}
	return false
}

// has reports whether one of the item's shapes has exactly the given box.
func (it *item) has(layer int, box geom.Rect) bool {
	if it.kind != viaItem {
		return it.shape.Box == box && it.layer == layer
	}
	if !covers(it.shape.Box, box) {
		return false
	}
	for i := range it.via.Shapes {
		if own := &it.via.Shapes[i]; own.Layer == layer && own.Place(it.orient, it.spine.Min).Box == box {
			return true
		}
	}
	return false
}

// meets reports whether the spines of two items meet.
func (it *item) meets(other *item) bool {
	return it.spine.Touches(other.spine) && it.low <= other.high && other.low <= it.high && !it.filler() && !other.filler()
}

// grazes reports whether the metal of two items touches.
func (it *item) grazes(other *item) bool {
	if it.low > other.high || other.low > it.high || !it.shape.Box.Touches(other.shape.Box) {
		return false
	}
	if other.kind != viaItem {
		return it.touches(other.low, other.shape) || it.touches(other.high, other.shape)
	}
	for i := range other.via.Shapes {
		if s := &other.via.Shapes[i]; it.touches(s.Layer, s.Place(other.orient, other.spine.Min)) {
			return true
		}
	}
	return false
}

// joins reports whether two items count as connected.
func (it *item) joins(other *item) bool {
	return it.meets(other) || (it.grazing && other.grazing || it.kind == pinItem && other.kind == pinItem) && it.grazes(other)
}

// part returns a stretch of a wire. An end that stays keeps its extension.
func (it *item) part(from, to int64) item {
	axis, part := it.axis(), *it
	oldFrom, oldTo := span(it.spine, axis)
	lo, hi := span(it.shape.Box, axis)
	if from-it.past >= lo && from > oldFrom {
		lo = from - it.past
	} else {
		from = oldFrom
	}
	if to+it.past <= hi && to < oldTo {
		hi = to + it.past
	} else {
		to = oldTo
	}
	part.spine, part.shape.Box, part.marked = withSpan(it.spine, axis, from, to), withSpan(it.shape.Box, axis, lo, hi), false
	return part
}
