package sites

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// An Index is a tree of bounding boxes over rectangles. It is safe for concurrent use.
type Index struct {
	hull   geom.Rect
	rects  []geom.Rect // of a leaf
	halves *[2]Index
}

// NewIndex indexes the rectangles that are not empty.
func NewIndex(rects []geom.Rect) *Index {
	x := new(Index)
	x.build(slices.DeleteFunc(slices.Clone(rects), geom.Rect.Empty))
	return x
}

func (x *Index) build(rects []geom.Rect) {
	const leafSize, samples = 8, 9
	if len(rects) > 0 {
		x.hull = Hull(rects)
	}
	if len(rects) <= leafSize {
		x.rects = rects
		return
	}
	sample := make([]geom.Point, samples)
	for k := range sample {
		sample[k] = rects[k*len(rects)/samples].Center()
	}
	spread := geom.Bounds(sample)
	order := func(a, b geom.Point) int {
		if spread.Dx() >= spread.Dy() {
			return cmp.Compare(a.X, b.X)
		}
		return cmp.Compare(a.Y, b.Y)
	}
	slices.SortFunc(sample, order)
	half := Partition(rects, func(r *geom.Rect) bool { return order(r.Center(), sample[samples/2]) < 0 })
	if min(half, len(rects)-half) <= len(rects)/16 {
		half = len(rects) / 2
	}
	x.halves = new([2]Index)
	x.halves[0].build(rects[:half])
	x.halves[1].build(rects[half:])
}

// Any reports whether some rectangle shares a point with r.
func (x *Index) Any(r geom.Rect) bool {
	if x.halves != nil {
		return x.hull.Touches(r) && (x.halves[0].Any(r) || x.halves[1].Any(r))
	}
	return slices.ContainsFunc(x.rects, r.Touches)
}

// Covers reports whether one rectangle holds all of r.
func (x *Index) Covers(r geom.Rect) bool {
	around := func(s geom.Rect) bool { return s.Contains(r.Min) && s.Contains(r.Max) }
	if x.halves != nil {
		return around(x.hull) && (x.halves[0].Covers(r) || x.halves[1].Covers(r))
	}
	return slices.ContainsFunc(x.rects, around)
}

// Partition moves the elements that are low to the front, and counts them.
func Partition[T any](list []T, low func(*T) bool) (count int) {
	for k := range list {
		if low(&list[k]) {
			list[k], list[count] = list[count], list[k]
			count++
		}
	}
	return count
}
