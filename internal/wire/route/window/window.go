// Package window holds the shapes of one part of the design while it is mended.
package window

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/edit"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// An Item is a piece of a net within a window, or an obstacle.
type Item struct {
	piece.Piece
	Source edit.Element // unless it is fresh
	Start  geom.Point   // of the wire that the source is

	Net, Terminal int32
	Tree          int32 // zero until it has one
	Shapes        Range

	Anchored bool // it stays as it is, and its tree has to reach it
	Loose    bool // it is anchored only because it leads to nothing that can be seen
	Fresh    bool // this window made it
	Dead     bool
}

// Movable reports whether the item is there, and may be taken away.
func (it *Item) Movable() bool { return !it.Anchored && !it.Dead }

// IsInput reports whether the input has the item, or a wire that it is part of.
func (it *Item) IsInput() bool { return !it.Fresh && !it.Source.Added() }

// GivesWay reports whether an item may be moved for the sake of another net.
func (w *Window) GivesWay(it *Item) bool {
	return it.Movable() && !w.Stack.Model.Protected(int(it.Net))
}

// A Range is some items, or some shapes, that follow each other.
type Range struct{ First, End int32 }

// A Shape is one of an item.
type Shape struct {
	Item    int32
	Keep    int32 // see tech.Stack.Keep
	Alive   bool  // it is metal now
	Input   bool  // the input has it
	Awaited bool  // it is a placeholder whose work has yet to begin
	Metal   drc.Shape
}

// Outline returns the rectangle or polygon.
func (s *Shape) Outline() geom.Shape { return geom.Shape{Box: s.Metal.Box, Poly: s.Metal.Poly} }

// A Spot is a place on a layer.
type Spot struct {
	Layer int
	Box   geom.Rect
}

// Spot returns where the shape is.
func (s *Shape) Spot() Spot { return Spot{s.Metal.Layer, s.Metal.Box} }

// An Extent says what a window holds.
type Extent struct {
	Areas     []geom.Rect // where it may change wiring: one box, or two that make a corridor
	Guard     int64       // how far beyond those it has the shapes
	Low, High int         // its levels
	// ThroughBonds makes one item of a bond's metal on both dies. A net then has to stay connected
	// as a whole, and not on each die, so that a gap on one may be closed on the other.
	ThroughBonds bool
}

// Bounds returns the bounding box of the areas.
func (e *Extent) Bounds() geom.Rect { return e.Areas[0].Union(e.Areas[len(e.Areas)-1]) }

// Covers reports whether a box lies within one of the areas.
func (e *Extent) Covers(box geom.Rect) bool {
	return axial.Covers(e.Areas[0], box) || axial.Covers(e.Areas[len(e.Areas)-1], box)
}

// A Window is a part of the design. Wiring that leaves it is anchored where it does so. Items and shapes are
// only ever added, and marked dead. Each thread has one window, whose memory serves place after place.
type Window struct {
	Stack    *tech.Stack
	Extent   Extent
	Drawable geom.Rect // the bounds of the areas, within the die
	Items    []Item
	Shapes   []Shape

	die     geom.Shape
	loaded  []bool       // by layer
	indexes []shapeIndex // by layer
	drawn   []design.Shape
}

// New returns an empty window on a design that has a die.
func New(st *tech.Stack) *Window {
	layers := len(st.Design.Layers)
	return &Window{Stack: st, die: *st.Design.DEF.Die, loaded: make([]bool, layers), indexes: make([]shapeIndex, layers)}
}

// Reset empties the window, and moves it. The largest pad sets the grain of its index.
func (w *Window) Reset(e Extent, padSide int64) {
	w.Extent, w.Drawable = e, e.Bounds().Intersect(w.die.Box)
	w.Items, w.Shapes = w.Items[:0], w.Shapes[:0]
	for layer := range w.loaded {
		w.loaded[layer] = w.Stack.Levels[e.Low].Layer <= layer && layer <= w.Stack.Levels[e.High].Layer
		if w.loaded[layer] {
			w.indexes[layer].reset(e.Bounds().Grow(e.Guard), max(w.Stack.Level(layer).Pitch, padSide/(2*binPitches)))
		} else {
			w.indexes[layer].bins = w.indexes[layer].bins[:0]
		}
	}
}

// Holds reports whether the window has the shapes of a layer.
func (w *Window) Holds(layer int) bool { return w.loaded[layer] }

// MayChange reports whether metal may be added to a layer, or taken from it.
func (w *Window) MayChange(layer int) bool {
	return w.loaded[layer] && w.Stack.IsLevel(layer) && w.Stack.Level(layer).Allowed
}

// MayDraw reports whether a box lies within the areas and the die.
func (w *Window) MayDraw(box geom.Rect) bool {
	return w.Extent.Covers(box) && (w.die.Poly == nil || planar.Inside(box, w.die))
}

// ShapesOf returns the shapes of an item. They last until a shape is added.
func (w *Window) ShapesOf(id int32) []Shape {
	r := w.Items[id].Shapes
	return w.Shapes[r.First:r.End]
}

// NextItem returns the number that the next item will get.
func (w *Window) NextItem() int32 { return int32(len(w.Items)) }

// AddItem adds an item with some shapes, which take after model. Those on layers that the window lacks are left out.
func (w *Window) AddItem(it Item, model Shape, shapes ...design.Shape) int32 {
	model.Item, it.Shapes.First = w.NextItem(), int32(len(w.Shapes))
	for i := range shapes {
		if w.loaded[shapes[i].Layer] {
			model.Metal.Shape = shapes[i]
			w.addShape(&model)
		}
	}
	it.Shapes.End = int32(len(w.Shapes))
	w.Items = append(w.Items, it)
	return model.Item
}

func (w *Window) addShape(s *Shape) {
	keep, layer := w.Stack.Keep(&s.Metal), s.Metal.Layer
	s.Keep = int32(min(keep, 1<<30))
	// With its extra spacing in the index, a wide shape does not widen every query.
	w.indexes[layer].add(s.Metal.Box.Grow(max(keep-w.Stack.UsualKeep(layer), 0)), int32(len(w.Shapes)))
	w.Shapes = append(w.Shapes, *s)
}

// AddWiring adds a wire, a via or a patch with its shapes, which take after model.
func (w *Window) AddWiring(it Item, model Shape) int32 {
	it.Terminal, model.Metal.Net = scene.None, it.Net
	w.drawn = it.Draw(w.drawn[:0], w.Stack.Design)
	return w.AddItem(it, model, w.drawn...)
}

// AddPlaceholder adds a spot at which a net has to be joined.
func (w *Window) AddPlaceholder(net int32, at Spot, awaited bool) int32 {
	it := Item{Piece: piece.Piece{Kind: piece.Placeholder}, Net: net, Terminal: scene.None, Anchored: true}
	model := Shape{Awaited: awaited, Metal: drc.Shape{Net: net}}
	return w.AddItem(it, model, design.Shape{Shape: geom.Shape{Box: at.Box}, Layer: at.Layer})
}

// Retire makes an item dead.
func (w *Window) Retire(id int32) {
	w.Items[id].Dead = true
	shapes := w.ShapesOf(id)
	for i := range shapes {
		shapes[i].Alive, shapes[i].Awaited = false, false
	}
}

// Near appends the shapes on a layer that touch a box, dead ones too, and some more around them.
func (w *Window) Near(found []int32, layer int, box geom.Rect) []int32 {
	return w.indexes[layer].query(found, box)
}

// Room is enough for most answers of Near or Neighbours, so that they can stay on the caller's stack.
type Room [32]int32
