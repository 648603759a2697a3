package route

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// nowhere is an empty rectangle that touches no other.
var nowhere = geom.Rect{Min: geom.Point{X: 1 << 60, Y: 1 << 60}, Max: geom.Point{X: -1 << 60, Y: -1 << 60}}

func dot(p geom.Point) geom.Rect { return geom.Rect{Min: p, Max: p} }

func covers(outer, inner geom.Rect) bool {
	return outer.Contains(inner.Min) && outer.Contains(inner.Max)
}

func stretch(r geom.Rect, dx, dy int64) geom.Rect {
	by := geom.Point{X: dx, Y: dy}
	return geom.Rect{Min: r.Min.Sub(by), Max: r.Max.Add(by)}
}

// coordinate returns the address of x for axis 0, and of y for axis 1.
func coordinate(p *geom.Point, axis int) *int64 {
	if axis == 0 {
		return &p.X
	}
	return &p.Y
}

// span returns the ends of r along an axis.
func span(r geom.Rect, axis int) (from, to int64) {
	return *coordinate(&r.Min, axis), *coordinate(&r.Max, axis)
}

// withSpan returns r with other ends along an axis.
func withSpan(r geom.Rect, axis int, from, to int64) geom.Rect {
	*coordinate(&r.Min, axis), *coordinate(&r.Max, axis) = from, to
	return r
}

// distance returns the ℓ1 distance between two rectangles.
func distance(a, b geom.Rect) int64 {
	dx, dy := planar.Gaps(a, b)
	return max(dx, 0) + max(dy, 0)
}

// nearest returns a point of a that is nearest to b.
func nearest(a, b geom.Rect) geom.Point { return a.Clamp(b.Clamp(a.Min)) }

// between returns what a and b share, or the gap that parts them.
func between(a, b geom.Rect) geom.Rect {
	r := a.Intersect(b)
	return geom.R(r.Min.X, r.Min.Y, r.Max.X, r.Max.Y)
}

func snapDown(x, grid int64) int64 { return x - (x%grid+grid)%grid }

func snapUp(x, grid int64) int64 { return -snapDown(-x, grid) }

// area returns the area that some rectangles cover. It reorders them.
func area(boxes []geom.Rect) (total int64) {
	var buffer [32]int64
	xs := buffer[:0]
	for _, box := range boxes {
		xs = append(xs, box.Min.X, box.Max.X)
	}
	slices.Sort(xs)
	slices.SortFunc(boxes, func(a, b geom.Rect) int { return cmp.Compare(a.Min.Y, b.Min.Y) })
	for i := 1; i < len(xs); i++ {
		top := nowhere.Max.Y
		for _, box := range boxes {
			if box.Min.X <= xs[i-1] && xs[i] <= box.Max.X && box.Max.Y > top {
				total += (xs[i] - xs[i-1]) * (box.Max.Y - max(top, box.Min.Y))
				top = box.Max.Y
			}
		}
	}
	return total
}

// core returns the part of a shape where a wire of half the given width can
// end and lie inside it. Of a narrower shape or a polygon it returns the middle.
func core(s geom.Shape, half, grid int64) geom.Rect {
	box := s.Box
	if s.Poly != nil {
		box = dot(innerRect(s, max(half, grid)).Center())
	}
	for axis := range 2 {
		from, to := span(box, axis)
		lo, hi := snapUp(from+half, grid), snapDown(to-half, grid)
		if lo > hi {
			lo = snapDown(from+(to-from)/2, grid)
			hi = lo
		}
		box = withSpan(box, axis, lo, hi)
	}
	return box
}

// innerRect returns a rectangle inside a polygon: about its middle if it can, or else at a corner.
func innerRect(s geom.Shape, half int64) geom.Rect {
	for eighths := int64(1); eighths < 4; eighths++ {
		if r := stretch(s.Box, -s.Box.Dx()*eighths/8, -s.Box.Dy()*eighths/8); planar.Inside(r, s) {
			return r
		}
	}
	for ; half > 0; half /= 2 {
		for _, p := range s.Poly {
			for o := range geom.FN {
				if r := dot(p.Add(o.Apply(geom.Point{X: half, Y: half}))).Grow(half); planar.Inside(r, s) {
					return r
				}
			}
		}
	}
	return dot(s.Poly[0])
}
