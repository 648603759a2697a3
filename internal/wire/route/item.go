package route

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

type itemKind uint8

const (
	wireItem  itemKind = iota
	viaItem            // one via
	patchItem          // a rectangle that only serves a rule
	pinItem            // any other metal of a net, and obstacles
	ghostItem          // where a terminal was, or where a net has to be joined; it has no metal
)

// An item is a piece of a net within a window, or an obstacle.
type item struct {
	from, to geom.Point // the centre line of a wire; the origin of a via; the corners of a patch
	width    int64      // of a wire, as its path states it
	past     [2]int64   // how far a wire reaches past from and to
	via      *design.Via
	source   element    // unless it is fresh
	start    geom.Point // of the wire that the source is

	net, terminal int32
	tree          int32 // zero until it has one
	shapes        idRange
	visit         uint32

	layer    int16 // of a wire or a patch
	kind     itemKind
	anchored bool // it stays as it is, and its tree has to reach it
	loose    bool // it is anchored only because it leads to nothing that can be seen
	fresh    bool // this window made it
	special  bool
	dead     bool
}

type idRange struct{ first, end int32 }

// A shape is a shape of an item, or a place that has had a marker.
type shape struct {
	item  int32 // noItem for history
	keep  int32 // see stack.keepOf
	alive bool  // it is metal now
	input bool  // the input has it
	ghost bool
	drc.Shape
}

const noItem = -1

func (it *item) movable() bool { return !it.anchored && !it.dead }

func (it *item) length() int64 { return steps(it.from, it.to) }

func (it *item) pointAt(t int64) geom.Point { return advance(it.from, heading(it.from, it.to), t) }

// project returns how far along a wire the point nearest to p lies.
func (it *item) project(p geom.Point) int64 {
	step, offset := heading(it.from, it.to), p.Sub(it.from)
	t := offset.X*step.X + offset.Y*step.Y
	if isSlanted(it.from, it.to) {
		t /= 2
	}
	return min(max(t, 0), it.length())
}

func (w *window) shapesOf(id int32) []shape {
	r := w.items[id].shapes
	return w.shapes[r.first:r.end]
}

// addItem adds an item without shapes; addShape gives it some.
func (w *window) addItem(it item) int32 {
	it.shapes = idRange{int32(len(w.shapes)), int32(len(w.shapes))}
	w.items = append(w.items, it)
	return int32(len(w.items) - 1)
}

// addShape adds a shape to the last item, or as history.
func (w *window) addShape(s shape) {
	if !w.filter.Layers[s.Layer] {
		return
	}
	keep := w.keepOf(&s.Shape)
	s.keep = int32(min(keep, 1<<30))
	// With its extra spacing in the index, a wide shape does not widen every query.
	w.indexes[s.Layer].add(s.Box.Grow(max(keep-w.usualKeep[s.Layer], 0)), int32(len(w.shapes)))
	if w.shapes = append(w.shapes, s); s.item != noItem {
		w.items[s.item].shapes.end = int32(len(w.shapes))
	}
}

// addWiring adds a wire, a via or a patch with its shapes, which take after model.
func (w *window) addWiring(it item, model shape) int32 {
	it.terminal, model.Net = scene.None, it.net
	model.item = w.addItem(it)
	w.drawn = w.draw(w.drawn[:0], &it)
	for _, model.Shape.Shape = range w.drawn {
		w.addShape(model)
	}
	return model.item
}

// draw appends the shapes of a wire, a patch, or a via that is not turned.
func (st *stack) draw(list []design.Shape, it *item) []design.Shape {
	switch it.kind {
	case viaItem:
		return it.via.Append(list, design.Transform{Offset: it.from}, design.Filter{})
	case patchItem:
		return append(list, design.Shape{Shape: geom.Shape{Box: geom.Rect{Min: it.from, Max: it.to}}, Layer: int(it.layer)})
	}
	piece := design.Piece{
		Element: &def.Element{Kind: def.WireElement, From: it.from, To: it.to},
		Layer:   int(it.layer), Width: it.width, PastFrom: it.past[0], PastTo: it.past[1],
	}
	if l := st.Layers[it.layer]; !it.special && (l.Horizontal && it.from.Y != it.to.Y || l.Vertical && it.from.X != it.to.X) {
		piece.Width = max(piece.Width, l.WrongWayWidth)
	}
	return piece.Append(list, design.Filter{})
}

// part returns the stretch of a wire between two distances from its start.
func (it *item) part(kept span) item {
	p := *it
	p.from, p.to = it.pointAt(kept.lo), it.pointAt(kept.hi)
	if kept.lo > 0 {
		p.past[0] = half(it.width)
	}
	if kept.hi < it.length() {
		p.past[1] = half(it.width)
	}
	return p
}

// near appends the shapes on a layer that touch a box, dead ones too, and some more around them.
func (w *window) near(found []int32, layer int, box geom.Rect) []int32 {
	return w.indexes[layer].query(found, box)
}

// joins reports whether two shapes conduct: they share more than a corner.
func joins(a, b *shape) bool {
	if a.Poly != nil || b.Poly != nil {
		return planar.Touches(a.Shape.Shape.Shape, b.Shape.Shape.Shape)
	}
	dx, dy := planar.Gaps(a.Box, b.Box)
	return max(dx, dy) <= 0 && min(dx, dy) < 0
}

// neighbours appends the items of its own net that an item touches, each once. Ghosts count if asked for.
func (w *window) neighbours(list []int32, id int32, ghosts bool) []int32 {
	start, own := len(list), w.shapesOf(id)
	for i := range own {
		s := &own[i]
		if w.sideOf[s.Layer] == noSide || w.items[id].kind == viaItem && !w.isLevel[s.Layer] {
			continue
		}
		w.touching = w.near(w.touching[:0], s.Layer, s.Box)
		for _, k := range w.touching {
			o := &w.shapes[k]
			if o.Net == s.Net && o.item != id && (o.alive || ghosts && o.ghost) && o.item != noItem && joins(s, o) && !slices.Contains(list[start:], o.item) {
				list = append(list, o.item)
			}
		}
	}
	return list
}

// touch reports whether two items conduct.
func (w *window) touch(a, b int32) bool {
	as, bs := w.shapesOf(a), w.shapesOf(b)
	for i := range as {
		for k := range bs {
			if as[i].Layer == bs[k].Layer && joins(&as[i], &bs[k]) {
				return true
			}
		}
	}
	return false
}

// boxOn returns the bounding box of an item's shapes on a layer.
func (w *window) boxOn(id int32, layer int) (box geom.Rect, found bool) {
	shapes := w.shapesOf(id)
	for i := range shapes {
		if s := &shapes[i]; s.Layer == layer && found {
			box = box.Union(s.Box)
		} else if s.Layer == layer {
			box, found = s.Box, true
		}
	}
	return box, found
}
