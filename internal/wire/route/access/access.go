package access

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/grid"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// mostPinPoints bounds the ways into one shape; a larger one is entered on its middle lines.
const mostPinPoints = 64

// A Point lies on the metal of a tree, and has a node from which a straight wire leads there.
type Point struct {
	Node grid.Node
	At   geom.Point
}

// A Finder finds the access points on one grid.
type Finder struct {
	Window *window.Window
	Grid   *grid.Grid
	Box    geom.Rect // of the grid
	Pen    *tech.Pen
}

// Points appends the ways into a contact.
func (f Finder) Points(list []Point, c *Contact) []Point {
	it := &f.Window.Items[c.Item]
	switch {
	case it.Kind == piece.Wire && axial.IsOctilinear(it.From, it.To):
		return f.onWire(list, &it.Piece, c.Level)
	case c.Spine.Min == c.Spine.Max:
		return f.atPoint(list, c.Spine.Min, c.Level)
	}
	return f.inPin(list, c)
}

// onWire takes each point at which a line of the grid crosses a wire.
func (f Finder) onWire(list []Point, wire *piece.Piece, level int) []Point {
	step, within := axial.Heading(wire.From, wire.To), wire.Spine().Intersect(f.Box)
	if step == (geom.Point{}) {
		return f.atPoint(list, wire.From, level)
	}
	for _, a := range axial.Both {
		if a.Of(step) == 0 || within.Empty() {
			continue
		}
		first, _ := f.Grid.Find(a, a.Of(within.Min))
		for i := first; i < f.Grid.Lines(a) && f.Grid.At(a, i) <= a.Of(within.Max); i++ {
			if f.Grid.Serves(a, i, level) {
				list = f.onLine(list, a, i, wire.PointAt(axial.Abs(f.Grid.At(a, i)-a.Of(wire.From))), level)
			}
		}
	}
	return list
}

func (f Finder) atPoint(list []Point, p geom.Point, level int) []Point {
	for _, a := range axial.Both {
		i, found := f.Grid.Find(a, a.Of(p))
		if found && f.Grid.Serves(a, i, level) {
			return f.onLine(list, a, i, p, level)
		}
	}
	return list
}

// onLine takes the node at a point of a line, or else those on either side of it.
func (f Finder) onLine(list []Point, a axial.Axis, index int, p geom.Point, level int) []Point {
	cross := a.Other()
	k, found := f.Grid.Find(cross, cross.Of(p))
	n := grid.Node{Level: int32(level)}
	n.Index[a], n.Index[cross] = int32(index), int32(k)
	if found && f.Grid.Has(n) {
		return append(list, Point{n, p})
	}
	if l := &f.Window.Stack.Levels[level]; l.OneWay && l.Along != cross || !f.Box.Contains(p) {
		return list
	}
	if below, ok := f.Grid.Step(n, cross, -1); ok {
		list = append(list, Point{below, p})
	}
	n.Index[cross]--
	if above, ok := f.Grid.Step(n, cross, 1); ok {
		list = append(list, Point{above, p})
	}
	return list
}

// inPin takes the nodes at which the end of a wire lies inside a shape.
func (f Finder) inPin(list []Point, c *Contact) []Point {
	metal, centre := f.Window.Shapes[c.Shape].Outline(), c.Centre(f.Window, f.Box.Center())
	reach := axial.Half(f.Pen.Rules[c.Level].Width)
	var first, end [2]int
	for _, a := range axial.Both {
		inner := a.Span(metal.Box).Grow(-reach).Union(axial.At(a.Of(centre)))
		if f.Window.Stack.Levels[c.Level].Traits.RectOnly && a.Span(metal.Box).Length() < 4*reach {
			inner = axial.At(a.Of(centre)) // the landing of a via, which is made for its origin
		}
		first[a], _ = f.Grid.Find(a, inner.Lo)
		end[a], _ = f.Grid.Find(a, inner.Hi+1)
	}
	isMiddle := func(a axial.Axis, i int) bool { return i == (first[a]+end[a])/2 || f.Grid.At(a, i) == a.Of(centre) }
	start, few := len(list), (end[0]-first[0])*(end[1]-first[1]) <= mostPinPoints
	for i := first[axial.X]; i < end[axial.X]; i++ {
		for k := first[axial.Y]; k < end[axial.Y]; k++ {
			n := grid.Node{Index: [2]int32{int32(i), int32(k)}, Level: int32(c.Level)}
			if !f.Grid.Has(n) || !few && !isMiddle(axial.X, i) && !isMiddle(axial.Y, k) {
				continue
			}
			if p := f.Grid.Point(n); metal.Poly == nil || planar.Inside(axial.Dot(p).Grow(reach), metal) {
				list = append(list, Point{n, p})
			}
		}
	}
	if len(list) == start && planar.Contains(metal, centre) {
		return f.atPoint(list, centre, c.Level)
	}
	return list
}
