package planar

import (
	"cmp"
	"math"
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// Parts cuts a polygon into maximal rectangles, and triangles or trapezoids along its slanted edges. Their union is
// the polygon, except that it may reach one unit further out where an edge at an odd angle had to be cut.
func Parts(polygon geom.Shape) (parts []geom.Shape) {
	var cores []geom.Rect
	var merger Merger
	if Rectilinear(polygon) {
		cores = merger.AppendSlices(nil, polygon)
	} else {
		eachTrapezoid(polygon, func(t trapezoid) { cores, parts = t.split(cores, parts) })
	}
	rects, _ := merger.AppendMaximal(nil, cores)
	for _, r := range rects {
		parts = append(parts, geom.Shape{Box: r})
	}
	return parts
}

// A trapezoid lies between two levels. Its sides have their x at the bottom, and at the top.
type trapezoid struct {
	bottom, top int64
	left, right [2]int64
}

// eachTrapezoid sweeps upwards through the slabs between the corners of a polygon.
func eachTrapezoid(polygon geom.Shape, visit func(trapezoid)) {
	var waiting, active []edge // each runs upwards
	var levels []int64
	for e := range edges(polygon) {
		if levels = append(levels, e.from.Y); e.from.Y < e.to.Y {
			waiting = append(waiting, e)
		} else if e.from.Y > e.to.Y {
			waiting = append(waiting, edge{e.to, e.from})
		}
	}
	slices.Sort(levels)
	levels = slices.Compact(levels)
	slices.SortFunc(waiting, func(a, b edge) int { return cmp.Compare(a.from.Y, b.from.Y) })
	for i := 1; i < len(levels); i++ {
		bottom, top := levels[i-1], levels[i]
		active = slices.DeleteFunc(active, func(e edge) bool { return e.to.Y <= bottom })
		for ; len(waiting) > 0 && waiting[0].from.Y == bottom; waiting = waiting[1:] {
			active = append(active, waiting[0])
		}
		slices.SortFunc(active, func(a, b edge) int { return cmp.Compare(a.xAt(bottom)+a.xAt(top), b.xAt(bottom)+b.xAt(top)) })
		for k := 1; k < len(active); k += 2 {
			left, right := active[k-1], active[k]
			visit(trapezoid{
				bottom, top,
				[2]int64{int64(math.Floor(left.xAt(bottom))), int64(math.Floor(left.xAt(top)))},
				[2]int64{int64(math.Ceil(right.xAt(bottom))), int64(math.Ceil(right.xAt(top)))},
			})
		}
	}
}

// xAt returns where an edge that is not level crosses y. It is exact at the ends, and at 45 degrees.
func (e edge) xAt(y int64) float64 {
	if y == e.to.Y {
		return float64(e.to.X)
	}
	slope := float64(e.to.X-e.from.X) / float64(e.to.Y-e.from.Y)
	return float64(e.from.X) + float64(slope*float64(y-e.from.Y)) // the conversion keeps the product from being fused
}

// split appends the rectangle in the middle of t and a triangle for each slanted side, or t whole if it has no such middle.
func (t trapezoid) split(cores []geom.Rect, slanted []geom.Shape) ([]geom.Rect, []geom.Shape) {
	left, right := max(t.left[0], t.left[1]), min(t.right[0], t.right[1])
	add := func(bottomLeft, bottomRight, topRight, topLeft int64) {
		corners := slices.Compact([]geom.Point{{X: bottomLeft, Y: t.bottom}, {X: bottomRight, Y: t.bottom}, {X: topRight, Y: t.top}, {X: topLeft, Y: t.top}})
		if len(corners) > 2 {
			slanted = append(slanted, geom.Polygon(corners))
		}
	}
	if left >= right {
		add(t.left[0], t.right[0], t.right[1], t.left[1])
		return cores, slanted
	}
	add(t.left[0], left, left, t.left[1])
	add(right, t.right[0], t.right[1], right)
	return append(cores, geom.R(left, t.bottom, right, t.top)), slanted
}
