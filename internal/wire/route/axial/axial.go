// Package axial has the geometry by which horizontal and vertical layers share their code.
package axial

import "github.com/padsnap/padsnap/geom"

// An Axis is x or y.
type Axis uint8

// The axes.
const (
	X Axis = iota
	Y
)

// Both lists the axes.
var Both = [...]Axis{X, Y}

// Other returns the axis across a.
func (a Axis) Other() Axis { return 1 - a }

// Of returns a point's coordinate.
func (a Axis) Of(p geom.Point) int64 {
	if a == X {
		return p.X
	}
	return p.Y
}

// Span returns what a rectangle covers of the axis.
func (a Axis) Span(r geom.Rect) Span { return Span{a.Of(r.Min), a.Of(r.Max)} }

// Point returns the point with the given coordinates along and across the axis.
func (a Axis) Point(along, across int64) geom.Point {
	if a == X {
		return geom.Point{X: along, Y: across}
	}
	return geom.Point{X: across, Y: along}
}

// Rect returns the rectangle with the given spans along and across the axis.
func (a Axis) Rect(along, across Span) geom.Rect {
	return geom.Rect{Min: a.Point(along.Lo, across.Lo), Max: a.Point(along.Hi, across.Hi)}
}

// Far is beyond every coordinate, and leaves room for sums.
const Far = 1 << 60

// A Span is a closed interval. It is empty if its length is negative.
type Span struct{ Lo, Hi int64 }

// Between returns the span from lo to hi.
func Between(lo, hi int64) Span { return Span{lo, hi} }

// At returns the span of one coordinate.
func At(v int64) Span { return Span{v, v} }

// Length returns Hi less Lo.
func (s Span) Length() int64 { return s.Hi - s.Lo }

// Holds reports whether v lies in s.
func (s Span) Holds(v int64) bool { return s.Lo <= v && v <= s.Hi }

// Touches reports whether two spans share a point.
func (s Span) Touches(t Span) bool { return s.Lo <= t.Hi && t.Lo <= s.Hi }

// Union returns the least span that holds both.
func (s Span) Union(t Span) Span { return Span{min(s.Lo, t.Lo), max(s.Hi, t.Hi)} }

// Intersect returns what two spans share.
func (s Span) Intersect(t Span) Span { return Span{max(s.Lo, t.Lo), min(s.Hi, t.Hi)} }

// Grow moves both ends outwards.
func (s Span) Grow(by int64) Span { return Span{s.Lo - by, s.Hi + by} }

// Add shifts the span.
func (s Span) Add(by int64) Span { return Span{s.Lo + by, s.Hi + by} }

// Mirror reflects the span about zero.
func (s Span) Mirror() Span { return Span{-s.Hi, -s.Lo} }

// Dot returns the rectangle of one point.
func Dot(p geom.Point) geom.Rect { return geom.Rect{Min: p, Max: p} }

// Box returns the rectangle with two opposite corners.
func Box(p, q geom.Point) geom.Rect { return geom.R(p.X, p.Y, q.X, q.Y) }

// Covers reports whether inner lies within outer.
func Covers(outer, inner geom.Rect) bool {
	return outer.Contains(inner.Min) && outer.Contains(inner.Max)
}

// Gap returns the ℓ1 distance between two rectangles.
func Gap(a, b geom.Rect) int64 {
	return max(a.Min.X-b.Max.X, b.Min.X-a.Max.X, 0) + max(a.Min.Y-b.Max.Y, b.Min.Y-a.Max.Y, 0)
}

// NarrowSide returns the shorter side of a rectangle.
func NarrowSide(r geom.Rect) int64 { return min(r.Dx(), r.Dy()) }

// Abs returns the absolute value.
func Abs(v int64) int64 { return max(v, -v) }

// Half returns half of a width, rounded up.
func Half(width int64) int64 { return (width + 1) / 2 }

// Heading returns the unit step from one point towards another.
func Heading(from, to geom.Point) geom.Point {
	sign := func(v int64) int64 { return min(max(v, -1), 1) }
	return geom.Point{X: sign(to.X - from.X), Y: sign(to.Y - from.Y)}
}

// Steps returns how many unit steps, straight or at 45 degrees, lead from p to q.
func Steps(p, q geom.Point) int64 { return max(Abs(p.X-q.X), Abs(p.Y-q.Y)) }

// IsSlanted reports whether the line from p to q is neither horizontal nor vertical.
func IsSlanted(p, q geom.Point) bool { return p.X != q.X && p.Y != q.Y }

// IsOctilinear reports whether the line from p to q is at a multiple of 45 degrees.
func IsOctilinear(p, q geom.Point) bool { return !IsSlanted(p, q) || Abs(p.X-q.X) == Abs(p.Y-q.Y) }

// SnapDown rounds down to a multiple of grid.
func SnapDown(v, grid int64) int64 { return geom.FloorDiv(v, grid) * grid }

// SnapUp rounds up to a multiple of grid.
func SnapUp(v, grid int64) int64 { return geom.CeilDiv(v, grid) * grid }
