// Package piece has the geometry of one wire, via or patch.
package piece

import (
	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
)

// A Kind says what a piece is.
type Kind uint8

// The kinds. Only the first three are ever added to a design or taken from it.
const (
	Wire        Kind = iota
	Via              // one via
	Patch            // a rectangle that only serves a rule
	Pin              // any other metal of a net, and obstacles
	Placeholder      // where a terminal was, or where a net has to be joined; it has no metal
)

// A Piece is a part of a net's wiring.
type Piece struct {
	From, To geom.Point // the centre line of a wire; the origin of a via; the corners of a patch
	Width    int64      // of a wire, as its path states it
	Past     [2]int64   // how far a wire reaches past From and To
	Via      *design.Via
	Layer    int16 // of a wire or a patch
	Kind     Kind
	Special  bool
}

// NewWire returns a wire with the default extension at both ends.
func NewWire(layer int, from, to geom.Point, width int64) Piece {
	past := axial.Half(width)
	return Piece{Kind: Wire, Layer: int16(layer), From: from, To: to, Width: width, Past: [2]int64{past, past}}
}

// NewVia returns a via that is not turned.
func NewVia(via *design.Via, at geom.Point) Piece {
	return Piece{Kind: Via, Via: via, From: at, To: at}
}

// NewPatch returns a rectangle.
func NewPatch(layer int, box geom.Rect) Piece {
	return Piece{Kind: Patch, Layer: int16(layer), From: box.Min, To: box.Max}
}

// Spine returns the bounding box of From and To.
func (p *Piece) Spine() geom.Rect { return axial.Box(p.From, p.To) }

// Length returns the unit steps from one end to the other. Distances along a wire are in those.
func (p *Piece) Length() int64 { return axial.Steps(p.From, p.To) }

// Whole returns the span of all distances along a wire.
func (p *Piece) Whole() axial.Span { return axial.Between(0, p.Length()) }

// PointAt returns the point at a distance along a wire.
func (p *Piece) PointAt(distance int64) geom.Point {
	step := axial.Heading(p.From, p.To)
	return geom.Point{X: p.From.X + distance*step.X, Y: p.From.Y + distance*step.Y}
}

// Project returns how far along a wire its nearest point to another lies.
func (p *Piece) Project(to geom.Point) int64 {
	step, offset := axial.Heading(p.From, p.To), to.Sub(p.From)
	distance := offset.X*step.X + offset.Y*step.Y
	if axial.IsSlanted(p.From, p.To) {
		distance /= 2
	}
	return min(max(distance, 0), p.Length())
}

// Part returns a stretch of a wire.
func (p *Piece) Part(kept axial.Span) Piece {
	part := *p
	part.From, part.To = p.PointAt(kept.Lo), p.PointAt(kept.Hi)
	if kept.Lo > 0 {
		part.Past[0] = axial.Half(p.Width)
	}
	if kept.Hi < p.Length() {
		part.Past[1] = axial.Half(p.Width)
	}
	return part
}

// Within returns the distances along a wire, or its line, at which it is inside a box.
func (p *Piece) Within(box geom.Rect) axial.Span {
	inside, step := axial.Between(-axial.Far, axial.Far), axial.Heading(p.From, p.To)
	for _, a := range axial.Both {
		offsets := a.Span(box).Add(-a.Of(p.From))
		switch {
		case a.Of(step) > 0:
			inside = inside.Intersect(offsets)
		case a.Of(step) < 0:
			inside = inside.Intersect(offsets.Mirror())
		case !offsets.Holds(0):
			return axial.Between(axial.Far, -axial.Far)
		}
	}
	return inside
}

// Meeting returns where along a wire the centre line of another comes nearest.
func (p *Piece) Meeting(other *Piece) int64 {
	u, v, offset := axial.Heading(p.From, p.To), axial.Heading(other.From, other.To), other.From.Sub(p.From)
	if cross := u.X*v.Y - u.Y*v.X; cross != 0 {
		crossing := min(max((offset.X*v.Y-offset.Y*v.X)/cross, 0), p.Length())
		return p.Project(other.PointAt(other.Project(p.PointAt(crossing))))
	}
	// Of two wires in line, each needs the other from where it ends itself.
	a, b := p.Project(other.From), p.Project(other.To)
	if min(a, b) == 0 {
		return max(a, b)
	}
	return min(a, b)
}

// Draw appends the shapes of a wire, a via or a patch.
func (p *Piece) Draw(list []design.Shape, d *design.Design) []design.Shape {
	switch p.Kind {
	case Via:
		return p.Via.Append(list, design.Transform{Offset: p.From}, design.Filter{})
	case Patch:
		return append(list, design.Shape{Shape: geom.Shape{Box: p.Spine()}, Layer: int(p.Layer)})
	}
	wire := design.Piece{
		Element: &def.Element{Kind: def.WireElement, From: p.From, To: p.To},
		Layer:   int(p.Layer), Width: p.Width, PastFrom: p.Past[0], PastTo: p.Past[1],
	}
	layer := d.Layers[p.Layer]
	wrongWay := layer.Horizontal && p.From.Y != p.To.Y || layer.Vertical && p.From.X != p.To.X
	if wrongWay && !p.Special {
		wire.Width = layer.WrongWay(wire.Width)
	}
	return wire.Append(list, design.Filter{})
}
