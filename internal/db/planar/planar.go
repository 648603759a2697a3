// Package planar answers exact questions about rectangles and simple polygons
// with edges at any angle, and finds the boxes near a place.
// Coordinates may be as large as ±2^60.
package planar

import (
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// Contains reports whether p is inside s or on its border.
func Contains(s geom.Shape, p geom.Point) bool {
	return s.Box.Contains(p) && (s.Poly == nil || holdsMidpoint(s, p, p))
}

// Overlaps reports whether r and s share more than a border.
func Overlaps(r geom.Rect, s geom.Shape) bool {
	return r.Overlaps(s.Box) && (s.Poly == nil || borderEnters(s, r) || holdsMidpoint(s, r.Min, r.Max))
}

// Inside reports whether all of r, which has an area, lies in s.
func Inside(r geom.Rect, s geom.Shape) bool {
	if !s.Box.Contains(r.Min) || !s.Box.Contains(r.Max) {
		return false
	}
	return s.Poly == nil || !borderEnters(s, r) && holdsMidpoint(s, r.Min, r.Max)
}

// Touches reports whether a and b share a point.
func Touches(a, b geom.Shape) bool {
	return a.Box.Touches(b.Box) && (a.Poly == nil && b.Poly == nil || polygonsTouch(a, b))
}

// Closer reports whether a and b touch, or the Euclidean distance between
// them is less than d.
func Closer(a, b geom.Shape, d int64) bool {
	if d <= 0 {
		return Touches(a, b)
	}
	dx, dy := Gaps(a.Box, b.Box)
	if !Shorter(geom.Point{X: max(dx, 0), Y: max(dy, 0)}, d) {
		return false
	}
	return a.Poly == nil && b.Poly == nil || polygonsTouch(a, b) || bordersCloser(a, b, d)
}

// CloserXY is Closer for the distance that is the larger of the gaps in x and in y.
func CloserXY(a, b geom.Shape, d int64) bool {
	if dx, dy := Gaps(a.Box, b.Box); max(dx, dy) >= max(d, 1) {
		return false
	}
	return a.Poly == nil && b.Poly == nil || polygonsTouch(a, b) || d > 0 && (cornerSquareOverlaps(a, b, d) || cornerSquareOverlaps(b, a, d))
}

func cornerSquareOverlaps(a, b geom.Shape, d int64) bool {
	for e := range edges(a) {
		if Overlaps(geom.Rect{Min: e.from, Max: e.from}.Grow(d), b) {
			return true
		}
	}
	return false
}

// Width returns the least distance between two parallel lines that hold s between
// them, one of which runs along an edge or an axis. It is rounded to the nearest.
// Of a shape with edges in very many directions only some are tried, so its width may come out greater.
func Width(s geom.Shape) int64 {
	width := min(s.Box.Dx(), s.Box.Dy())
	if s.Poly == nil {
		return width
	}
	var buffer [16]geom.Point
	tried := buffer[:0]
	for e := range edges(s) {
		along := e.to.Sub(e.from)
		isParallel := func(other geom.Point) bool { return dotSign(normal(along), other) == 0 }
		if along.X == 0 || along.Y == 0 || len(tried) == len(buffer) || slices.ContainsFunc(tried, isParallel) {
			continue
		}
		tried = append(tried, along)
		var low, high float64
		for _, p := range s.Poly {
			// The conversions keep the products from being fused, which would differ between machines.
			across := float64(float64(p.Y-e.from.Y)*float64(along.X)) - float64(float64(p.X-e.from.X)*float64(along.Y))
			low, high = min(low, across), max(high, across)
		}
		width = min(width, int64(math.Round((high-low)/math.Hypot(float64(along.X), float64(along.Y)))))
	}
	return width
}

// Rectilinear reports whether every edge of s runs along an axis.
func Rectilinear(s geom.Shape) bool {
	for e := range edges(s) {
		if e.from.X != e.to.X && e.from.Y != e.to.Y {
			return false
		}
	}
	return true
}

// Covered reports whether the boxes together hold all of r, which has an area.
func Covered(r geom.Rect, boxes []geom.Rect) bool {
	for i, box := range boxes {
		if !box.Overlaps(r) {
			continue
		}
		in := r.Intersect(box)
		for _, rest := range [4]geom.Rect{
			{Min: r.Min, Max: geom.Point{X: r.Max.X, Y: in.Min.Y}},
			{Min: geom.Point{X: r.Min.X, Y: in.Max.Y}, Max: r.Max},
			{Min: geom.Point{X: r.Min.X, Y: in.Min.Y}, Max: geom.Point{X: in.Min.X, Y: in.Max.Y}},
			{Min: geom.Point{X: in.Max.X, Y: in.Min.Y}, Max: geom.Point{X: r.Max.X, Y: in.Max.Y}},
		} {
			if rest.Dx() > 0 && rest.Dy() > 0 && !Covered(rest, boxes[i+1:]) {
				return false
			}
		}
		return true
	}
	return false
}

// Area returns the area of r, or MaxArea if that is less.
func Area(r geom.Rect) int64 {
	if high, low := bits.Mul64(uint64(r.Dx()), uint64(r.Dy())); high == 0 && low < MaxArea {
		return int64(low)
	}
	return MaxArea
}

// MaxArea bounds areas, so that two may be added.
const MaxArea = 1 << 61

// Gaps returns the distances between a and b along each axis. A negative one
// is the length over which they run side by side.
func Gaps(a, b geom.Rect) (dx, dy int64) {
	return max(a.Min.X, b.Min.X) - min(a.Max.X, b.Max.X), max(a.Min.Y, b.Min.Y) - min(a.Max.Y, b.Max.Y)
}

func polygonsTouch(a, b geom.Shape) bool {
	for e := range edges(a) {
		if !e.box().Touches(b.Box) {
			continue
		}
		for f := range edges(b) {
			if e.meets(f) {
				return true
			}
		}
	}
	// Their borders do not meet, so one lies in the other or they are apart.
	return Contains(b, firstCorner(a)) || Contains(a, firstCorner(b))
}

func firstCorner(s geom.Shape) geom.Point {
	if s.Poly == nil {
		return s.Box.Min
	}
	return s.Poly[0]
}

// SignedArea returns the area of s, which is negative if its corners run clockwise. It is exact up to 2^52.
func SignedArea(s geom.Shape) float64 {
	twice := 0.0
	for e := range edges(s) {
		from, to := e.from.Sub(s.Box.Min), e.to.Sub(s.Box.Min)
		twice += float64(float64(from.X)*float64(to.Y)) - float64(float64(to.X)*float64(from.Y))
	}
	return twice / 2
}

// bordersCloser reports whether a corner of one shape is closer than d to an edge of the other.
func bordersCloser(a, b geom.Shape, d int64) bool {
	if len(a.Poly) < len(b.Poly) {
		a, b = b, a
	}
	near := b.Box.Grow(d)
	for e := range edges(a) {
		if !e.box().Touches(near) {
			continue
		}
		for f := range edges(b) {
			if f.closer(e.from, d) || e.closer(f.from, d) {
				return true
			}
		}
	}
	return false
}

// borderEnters reports whether an edge of s passes through the interior of r.
func borderEnters(s geom.Shape, r geom.Rect) bool {
	for e := range edges(s) {
		if !e.box().Overlaps(r) {
			continue
		}
		var left, right bool
		for _, corner := range corners(r) {
			side := e.side(corner)
			left, right = left || side > 0, right || side < 0
		}
		if left && right {
			return true
		}
	}
	return false
}

// holdsMidpoint reports whether the point halfway from p to q is in the
// polygon s or on its border. Doubling all coordinates keeps that point whole.
func holdsMidpoint(s geom.Shape, p, q geom.Point) bool {
	mid, winding := p.Add(q), 0
	for e := range edges(s) {
		e = edge{e.from.Add(e.from), e.to.Add(e.to)}
		if max(e.from.Y, e.to.Y) < mid.Y || min(e.from.Y, e.to.Y) > mid.Y {
			continue
		}
		side := e.side(mid)
		switch {
		case side == 0 && e.box().Contains(mid):
			return true
		case side > 0 && e.from.Y <= mid.Y && mid.Y < e.to.Y:
			winding++
		case side < 0 && e.to.Y <= mid.Y && mid.Y < e.from.Y:
			winding--
		}
	}
	return winding != 0
}

func corners(r geom.Rect) [4]geom.Point {
	return [4]geom.Point{r.Min, {X: r.Max.X, Y: r.Min.Y}, r.Max, {X: r.Min.X, Y: r.Max.Y}}
}

func edges(s geom.Shape) iter.Seq[edge] {
	return func(yield func(edge) bool) {
		points, box := s.Poly, corners(s.Box)
		if points == nil {
			points = box[:]
		}
		from := points[len(points)-1]
		for _, to := range points {
			if !yield(edge{from, to}) {
				return
			}
			from = to
		}
	}
}
