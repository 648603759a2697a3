// Package geom holds exact integer geometry: points, rectangles, shapes and
// the eight orientations of LEF and DEF. Nothing here checks for overflow;
// the readers and the solver bound their inputs instead.
package geom

// A Point is a place, or the offset between two places.
type Point struct{ X, Y int64 }

// Add returns p moved by q.
func (p Point) Add(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Sub returns the offset from q to p.
func (p Point) Sub(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Dist returns the ℓ1 distance between p and q.
func (p Point) Dist(q Point) int64 {
	return max(p.X-q.X, q.X-p.X) + max(p.Y-q.Y, q.Y-p.Y)
}

// A Rect is a closed rectangle: it holds both Min and Max.
type Rect struct{ Min, Max Point }

// R returns the rectangle with two opposite corners, given in any order.
func R(x0, y0, x1, y1 int64) Rect {
	return Rect{Point{min(x0, x1), min(y0, y1)}, Point{max(x0, x1), max(y0, y1)}}
}

// Bounds returns the bounding box of at least one point.
func Bounds(points []Point) Rect {
	box := Rect{points[0], points[0]}
	for _, p := range points[1:] {
		box = box.Union(Rect{p, p})
	}
	return box
}

// Dx returns the width of r.
func (r Rect) Dx() int64 { return r.Max.X - r.Min.X }

// Dy returns the height of r.
func (r Rect) Dy() int64 { return r.Max.Y - r.Min.Y }

// Empty reports whether r holds no point.
func (r Rect) Empty() bool { return r.Min.X > r.Max.X || r.Min.Y > r.Max.Y }

// Center returns the middle of r, rounded down.
func (r Rect) Center() Point { return Point{r.Min.X + r.Dx()>>1, r.Min.Y + r.Dy()>>1} }

// Add returns r moved by p.
func (r Rect) Add(p Point) Rect { return Rect{r.Min.Add(p), r.Max.Add(p)} }

// Grow returns r with each side moved outwards by d.
func (r Rect) Grow(d int64) Rect { return Rect{r.Min.Sub(Point{d, d}), r.Max.Add(Point{d, d})} }

// Union returns the bounding box of r and s, neither of them empty.
func (r Rect) Union(s Rect) Rect {
	return Rect{
		Point{min(r.Min.X, s.Min.X), min(r.Min.Y, s.Min.Y)},
		Point{max(r.Max.X, s.Max.X), max(r.Max.Y, s.Max.Y)},
	}
}

// Intersect returns what r and s share, which may be empty.
func (r Rect) Intersect(s Rect) Rect {
	return Rect{
		Point{max(r.Min.X, s.Min.X), max(r.Min.Y, s.Min.Y)},
		Point{min(r.Max.X, s.Max.X), min(r.Max.Y, s.Max.Y)},
	}
}

// Contains reports whether p is inside r or on its border.
func (r Rect) Contains(p Point) bool {
	return r.Min.X <= p.X && p.X <= r.Max.X && r.Min.Y <= p.Y && p.Y <= r.Max.Y
}

// Touches reports whether r and s share a point.
func (r Rect) Touches(s Rect) bool {
	return r.Min.X <= s.Max.X && s.Min.X <= r.Max.X && r.Min.Y <= s.Max.Y && s.Min.Y <= r.Max.Y
}

// Overlaps reports whether r and s share more than a border.
func (r Rect) Overlaps(s Rect) bool {
	return r.Min.X < s.Max.X && s.Min.X < r.Max.X && r.Min.Y < s.Max.Y && s.Min.Y < r.Max.Y
}

// Clamp returns the point of r that is nearest to p.
func (r Rect) Clamp(p Point) Point {
	return Point{min(max(p.X, r.Min.X), r.Max.X), min(max(p.Y, r.Min.Y), r.Max.Y)}
}

// Dist returns the ℓ1 distance from r to p, which is zero if r contains p.
func (r Rect) Dist(p Point) int64 {
	return max(r.Min.X-p.X, p.X-r.Max.X, 0) + max(r.Min.Y-p.Y, p.Y-r.Max.Y, 0)
}

// FloorDiv returns n divided by a positive d, rounded down.
func FloorDiv(n, d int64) int64 {
	if n%d < 0 {
		return n/d - 1
	}
	return n / d
}

// CeilDiv returns n divided by a positive d, rounded up.
func CeilDiv(n, d int64) int64 {
	if n%d > 0 {
		return n/d + 1
	}
	return n / d
}
