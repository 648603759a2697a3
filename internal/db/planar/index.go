package planar

import (
	"iter"
	"slices"

	"github.com/padsnap/padsnap/geom"
)

const (
	fewBoxes      = 32   // so many are scanned faster than they are put in bins
	entriesPerBox = 6    // bins grow until a box is listed in this many on average
	crowdedBin    = 128  // a bin with more boxes gets finer bins of its own
	piledBin      = 1024 // one with more, which finer bins cannot tell apart, holds a pile
)

// An Index finds the boxes that touch a rectangle. Coordinates lie within ±2^61. A search changes nothing,
// so any number of goroutines may search it. The zero value is empty.
type Index struct {
	boxes          []geom.Rect
	binned         bool
	all            []int32 // the boxes that are not empty; kept for the next Reset
	bounds         geom.Rect
	shiftX, shiftY uint // a bin is 2^shiftX by 2^shiftY
	columns        int
	starts         []int   // bin b lists ids[starts[b]:starts[b+1]]
	ids            []int32 // positions in boxes
	finer          map[int]*Index
	piled          bool
}

// NewIndex indexes boxes, which it keeps. Empty ones are never found.
func NewIndex(boxes []geom.Rect) *Index {
	x := new(Index)
	x.Reset(boxes)
	x.all = nil
	return x
}

// Reset indexes other boxes in the memory that x has. No search may be under way.
func (x *Index) Reset(boxes []geom.Rect) {
	x.boxes, x.binned, x.piled = boxes, len(boxes) > fewBoxes, false
	if !x.binned {
		return
	}
	x.all = slices.Grow(x.all[:0], len(boxes))
	for id, box := range boxes {
		if !box.Empty() {
			x.all = append(x.all, int32(id))
		}
	}
	const far = 1 << 61
	clear(x.finer)
	x.layOut(x.all, geom.R(-far, -far, far, far))
	x.fill(x.all)
}

// Touching yields the position of each box that shares a point with r, once,
// in an order that depends only on the boxes and r.
func (x *Index) Touching(r geom.Rect) iter.Seq[int] {
	return func(yield func(int) bool) { x.visit(r, r.Min, yield) }
}

// HasPile reports whether a great many boxes lie on one spot, where a search is no faster than a scan.
func (x *Index) HasPile() bool { return x.piled }

// Any reports whether some box shares a point with r.
func (x *Index) Any(r geom.Rect) bool {
	return !x.visit(r, r.Min, func(int) bool { return false })
}

// visit searches the part r of a query whose lower left corner is corner. A box
// is reported by the bin that holds the lower left corner of what they share.
func (x *Index) visit(r geom.Rect, corner geom.Point, yield func(int) bool) bool {
	if !x.binned {
		return x.scan(r, yield)
	}
	if r = r.Intersect(x.bounds); r.Empty() {
		return true
	}
	x0, y0, x1, y1 := x.span(r)
	for row := y0; row <= y1; row++ {
		for column := x0; column <= x1; column++ {
			bin := row*x.columns + column
			ids := x.ids[x.starts[bin]:x.starts[bin+1]]
			if len(ids) == 0 {
				continue
			}
			part := r.Intersect(x.binBox(column, row))
			if len(ids) > crowdedBin && x.finer[bin] != nil {
				if !x.finer[bin].visit(part, corner, yield) {
					return false
				}
				continue
			}
			for _, id := range ids {
				box := &x.boxes[id]
				if touches(box, &part) && (max(box.Min.X, corner.X)-part.Min.X)|(max(box.Min.Y, corner.Y)-part.Min.Y) >= 0 && !yield(int(id)) {
					return false
				}
			}
		}
	}
	return true
}

func (x *Index) scan(r geom.Rect, yield func(int) bool) bool {
	if r.Empty() {
		return true
	}
	for id := range x.boxes {
		if box := &x.boxes[id]; touches(box, &r) && !box.Empty() && !yield(id) {
			return false
		}
	}
	return true
}

// touches is geom.Rect.Touches with one branch, which no predictor could guess, for four.
func touches(a, b *geom.Rect) bool {
	return (b.Max.X-a.Min.X)|(a.Max.X-b.Min.X)|(b.Max.Y-a.Min.Y)|(a.Max.Y-b.Min.Y) >= 0
}

// layOut chooses the bins for what lies within limit of the given boxes.
func (x *Index) layOut(ids []int32, limit geom.Rect) {
	boxes := x.boxes
	x.bounds, x.shiftX, x.shiftY = geom.Rect{}, 0, 0
	if len(ids) > 0 {
		x.bounds = boxes[ids[0]]
	}
	for _, id := range ids {
		x.bounds = x.bounds.Union(boxes[id])
	}
	x.bounds = x.bounds.Intersect(limit)
	for float64(x.bounds.Dx()>>x.shiftX+1)*float64(x.bounds.Dy()>>x.shiftY+1) > float64(4*len(ids)+1) {
		x.shiftX++
		x.shiftY++
	}
	for x.coarsen(ids) {
	}
	x.columns = int(x.bounds.Dx()>>x.shiftX) + 1
}

// coarsen doubles the bins along the axis on which the boxes span most of
// them, unless the boxes are listed few enough times as it is.
func (x *Index) coarsen(ids []int32) bool {
	var entries, across, up int
	for _, id := range ids {
		x0, y0, x1, y1 := x.span(x.boxes[id].Intersect(x.bounds))
		entries += (x1 - x0 + 1) * (y1 - y0 + 1)
		across += x1 - x0
		up += y1 - y0
	}
	switch {
	case entries <= entriesPerBox*len(ids):
		return false
	case across > up:
		x.shiftX++
	default:
		x.shiftY++
	}
	return true
}

func (x *Index) fill(ids []int32) {
	bins := x.columns * (int(x.bounds.Dy()>>x.shiftY) + 1)
	x.starts = slices.Grow(x.starts[:0], bins+2)[:bins+2]
	clear(x.starts)
	x.eachEntry(ids, func(bin int, _ int32) { x.starts[bin+2]++ })
	for bin := range bins {
		x.starts[bin+2] += x.starts[bin+1]
	}
	x.ids = slices.Grow(x.ids[:0], x.starts[bins+1])[:x.starts[bins+1]]
	x.eachEntry(ids, func(bin int, id int32) {
		x.ids[x.starts[bin+1]] = id
		x.starts[bin+1]++
	})
	for bin := range bins {
		if crowd := x.ids[x.starts[bin]:x.starts[bin+1]]; len(crowd) > crowdedBin && len(crowd) < len(ids) {
			x.refine(bin, crowd)
		}
		if x.starts[bin+1]-x.starts[bin] > piledBin {
			x.piled = x.piled || x.finer[bin] == nil || x.finer[bin].piled
		}
	}
}

// refine gives a crowded bin its own index, if the boxes in it are small enough to be told apart.
func (x *Index) refine(bin int, crowd []int32) {
	sub := &Index{boxes: x.boxes, binned: true}
	sub.layOut(crowd, x.binBox(bin%x.columns, bin/x.columns))
	if sub.shiftX+sub.shiftY+6 > x.shiftX+x.shiftY {
		return
	}
	sub.fill(crowd)
	if x.finer == nil {
		x.finer = map[int]*Index{}
	}
	x.finer[bin] = sub
}

func (x *Index) eachEntry(ids []int32, do func(bin int, id int32)) {
	for _, id := range ids {
		x0, y0, x1, y1 := x.span(x.boxes[id].Intersect(x.bounds))
		for row := y0; row <= y1; row++ {
			for column := x0; column <= x1; column++ {
				do(row*x.columns+column, id)
			}
		}
	}
}

// span returns the first and last column and row of r, which lies within the bounds.
func (x *Index) span(r geom.Rect) (x0, y0, x1, y1 int) {
	lo, hi := r.Min.Sub(x.bounds.Min), r.Max.Sub(x.bounds.Min)
	return int(lo.X >> x.shiftX), int(lo.Y >> x.shiftY), int(hi.X >> x.shiftX), int(hi.Y >> x.shiftY)
}

func (x *Index) binBox(column, row int) geom.Rect {
	lo := x.bounds.Min.Add(geom.Point{X: int64(column) << x.shiftX, Y: int64(row) << x.shiftY})
	return geom.Rect{Min: lo, Max: lo.Add(geom.Point{X: 1<<x.shiftX - 1, Y: 1<<x.shiftY - 1})}
}
