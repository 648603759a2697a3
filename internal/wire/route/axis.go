package route

import "github.com/padsnap/padsnap/geom"

// An axis is x or y, so that horizontal and vertical layers share their code.
type axis uint8

const (
	xAxis axis = iota
	yAxis
)

func (a axis) other() axis { return 1 - a }

func (a axis) of(p geom.Point) int64 {
	if a == xAxis {
		return p.X
	}
	return p.Y
}

func (a axis) span(r geom.Rect) span { return span{a.of(r.Min), a.of(r.Max)} }

func (a axis) point(along, across int64) geom.Point {
	if a == xAxis {
		return geom.Point{X: along, Y: across}
	}
	return geom.Point{X: across, Y: along}
}

func (a axis) rect(along, across span) geom.Rect {
	return geom.Rect{Min: a.point(along.lo, across.lo), Max: a.point(along.hi, across.hi)}
}

// A span is a closed interval.
type span struct{ lo, hi int64 }

func (s span) length() int64         { return s.hi - s.lo }
func (s span) holds(v int64) bool    { return s.lo <= v && v <= s.hi }
func (s span) touches(t span) bool   { return s.lo <= t.hi && t.lo <= s.hi }
func (s span) union(t span) span     { return span{min(s.lo, t.lo), max(s.hi, t.hi)} }
func (s span) intersect(t span) span { return span{max(s.lo, t.lo), min(s.hi, t.hi)} }
func (s span) grow(by int64) span    { return span{s.lo - by, s.hi + by} }
func (s span) add(by int64) span     { return span{s.lo + by, s.hi + by} }
func (s span) mirror() span          { return span{-s.hi, -s.lo} }

// far is beyond every coordinate, and leaves room for sums.
const far = 1 << 60

func dot(p geom.Point) geom.Rect { return geom.Rect{Min: p, Max: p} }

func between(p, q geom.Point) geom.Rect { return geom.R(p.X, p.Y, q.X, q.Y) }

func covers(outer, inner geom.Rect) bool {
	return outer.Contains(inner.Min) && outer.Contains(inner.Max)
}

// gap returns the ℓ1 distance between two rectangles.
func gap(a, b geom.Rect) int64 {
	return max(a.Min.X-b.Max.X, b.Min.X-a.Max.X, 0) + max(a.Min.Y-b.Max.Y, b.Min.Y-a.Max.Y, 0)
}

func narrowSide(r geom.Rect) int64 { return min(r.Dx(), r.Dy()) }

func abs(v int64) int64 { return max(v, -v) }

func sign(v int64) int64 { return min(max(v, -1), 1) }

// heading returns the unit step from one point towards another.
func heading(from, to geom.Point) geom.Point {
	return geom.Point{X: sign(to.X - from.X), Y: sign(to.Y - from.Y)}
}

// steps returns how many unit steps, straight or at 45 degrees, lead from p to q.
func steps(p, q geom.Point) int64 { return max(abs(p.X-q.X), abs(p.Y-q.Y)) }

func advance(p, step geom.Point, by int64) geom.Point {
	return geom.Point{X: p.X + by*step.X, Y: p.Y + by*step.Y}
}

func isSlanted(p, q geom.Point) bool { return p.X != q.X && p.Y != q.Y }

func isOctilinear(p, q geom.Point) bool { return !isSlanted(p, q) || abs(p.X-q.X) == abs(p.Y-q.Y) }

func snapDown(v, grid int64) int64 { return v - ((v%grid)+grid)%grid }

func snapUp(v, grid int64) int64 { return -snapDown(-v, grid) }
