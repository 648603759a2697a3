package gridflow

import (
	"cmp"
	"slices"
	"sort"

	"github.com/padsnap/padsnap/geom"
)

// A domain numbers a set of lattice nodes row by row. Walls, which are not
// part of the set, pad the numbering, so that v-1, v+1, above(v) and below(v)
// are valid numbers for every node v.
type domain struct {
	box    geom.Rect
	runs   []run
	size   int32      // numbers in use, walls included
	stride int32      // of a rectangular domain, where links is nil
	links  [][2]int32 // the numbers above and below each node
}

// A run is a stretch of nodes in one row, from x0 to x1, numbered from start.
type run struct {
	y, x0, x1 int64
	start     int32
}

func (r run) end() int32 { return r.start + int32(r.x1-r.x0) + 1 }

// nowhere is the wall that stands for a missing node. So are its two neighbours.
const nowhere int32 = 1

// These keep node numbers and sums of flows within 32 bits.
const (
	maxNodes  = 1 << 30
	maxPoints = 1 << 28
)

// newDomain numbers the union of rects. It fails if that is over maxNodes.
func newDomain(rects []geom.Rect) (*domain, bool) {
	d := &domain{box: rects[0]}
	for _, r := range rects {
		d.box = d.box.Union(r)
	}
	if len(rects) == 1 {
		return d, d.numberRectangle()
	}
	if !d.numberUnion(rects) {
		return nil, false
	}
	d.link()
	return d, true
}

func (d *domain) numberRectangle() bool {
	stride, rows := d.box.Dx()+2, d.box.Dy()+1
	if stride > maxNodes || rows > maxNodes || stride*(rows+2) > maxNodes {
		return false
	}
	d.stride, d.size = int32(stride), int32(stride*(rows+2)+3)
	d.runs = make([]run, rows)
	for j := range d.runs {
		d.runs[j] = run{d.box.Min.Y + int64(j), d.box.Min.X, d.box.Max.X, int32(j+1)*d.stride + 1}
	}
	return true
}

// numberUnion sweeps the rows, keeping the rectangles that cross each in x order.
func (d *domain) numberUnion(rects []geom.Rect) bool {
	byX := func(a, b geom.Rect) int { return cmp.Compare(a.Min.X, b.Min.X) }
	waiting := slices.Clone(rects)
	slices.SortFunc(waiting, func(a, b geom.Rect) int { return cmp.Or(cmp.Compare(a.Min.Y, b.Min.Y), byX(a, b)) })
	var open, merged []geom.Rect
	next := int64(nowhere + 2)
	for y := d.box.Min.Y; len(waiting)+len(open) > 0; y++ {
		if len(open) == 0 {
			y = waiting[0].Min.Y
		}
		merged = merged[:0]
		rowStart := len(d.runs)
		for {
			source := &open
			if len(waiting) > 0 && waiting[0].Min.Y == y && (len(open) == 0 || byX(waiting[0], open[0]) < 0) {
				source = &waiting
			} else if len(open) == 0 {
				break
			}
			r := (*source)[0]
			*source = (*source)[1:]
			if r.Max.Y > y {
				merged = append(merged, r)
			}
			if last := len(d.runs) - 1; last >= rowStart && r.Min.X <= d.runs[last].x1+1 {
				d.runs[last].x1 = max(d.runs[last].x1, r.Max.X)
			} else {
				d.runs = append(d.runs, run{y: y, x0: r.Min.X, x1: r.Max.X})
			}
		}
		open = slices.Clone(merged)
		for k := rowStart; k < len(d.runs); k++ {
			d.runs[k].start = int32(next)
			if next += d.runs[k].x1 - d.runs[k].x0 + 2; next > maxNodes {
				return false
			}
		}
	}
	d.size = int32(next) + 1
	return true
}

func (d *domain) link() {
	d.links = make([][2]int32, d.size)
	for v := range d.links {
		d.links[v] = [2]int32{nowhere, nowhere}
	}
	upper := d.runs
	for _, low := range d.runs {
		for len(upper) > 0 && upper[0].before(low.x0, low.y+1) {
			upper = upper[1:]
		}
		for _, high := range upper {
			if high.y != low.y+1 || high.x0 > low.x1 {
				break
			}
			for x := max(low.x0, high.x0); x <= min(low.x1, high.x1); x++ {
				v, w := low.start+int32(x-low.x0), high.start+int32(x-high.x0)
				d.links[v][0], d.links[w][1] = w, v
			}
		}
	}
}

func (r run) before(x, y int64) bool { return r.y < y || r.y == y && r.x1 < x }

func (d *domain) above(v int32) int32 {
	if d.links == nil {
		return v + d.stride
	}
	return d.links[v][0]
}

func (d *domain) below(v int32) int32 {
	if d.links == nil {
		return v - d.stride
	}
	return d.links[v][1]
}

// runsFrom returns the runs that end at (x, y) or come after it.
func (d *domain) runsFrom(x, y int64) []run {
	return d.runs[sort.Search(len(d.runs), func(k int) bool { return !d.runs[k].before(x, y) }):]
}

// find returns the number of the node at (x, y), or nowhere.
func (d *domain) find(x, y int64) int32 {
	if !d.box.Contains(geom.Point{X: x, Y: y}) {
		return nowhere
	}
	if d.links == nil {
		return int32(y-d.box.Min.Y+1)*d.stride + int32(x-d.box.Min.X) + 1
	}
	if runs := d.runsFrom(x, y); len(runs) > 0 && runs[0].y == y && runs[0].x0 <= x {
		return runs[0].start + int32(x-runs[0].x0)
	}
	return nowhere
}

// indexOf is the inverse of find.
func (d *domain) indexOf(v int32) geom.Point {
	var r run
	if d.links == nil {
		r = d.runs[v/d.stride-1]
	} else {
		r = d.runs[sort.Search(len(d.runs), func(k int) bool { return d.runs[k].end() > v })]
	}
	return geom.Point{X: r.x0 + int64(v-r.start), Y: r.y}
}

// spans calls visit with each range [from, to) of the nodes inside r.
func (d *domain) spans(r geom.Rect, visit func(from, to int32)) {
	for runs := d.runsFrom(r.Min.X, r.Min.Y); len(runs) > 0 && runs[0].y <= r.Max.Y; {
		switch at := runs[0]; {
		case at.x1 < r.Min.X:
			runs = d.runsFrom(r.Min.X, at.y)
		case at.x0 > r.Max.X:
			runs = d.runsFrom(r.Min.X, at.y+1)
		default:
			visit(at.start+int32(max(r.Min.X, at.x0)-at.x0), at.start+int32(min(r.Max.X, at.x1)-at.x0)+1)
			runs = runs[1:]
		}
	}
}

// halved returns the domain of the 2×2 blocks that hold a node of d.
func (d *domain) halved() *domain {
	half := func(r geom.Rect) geom.Rect { return geom.R(r.Min.X>>1, r.Min.Y>>1, r.Max.X>>1, r.Max.Y>>1) }
	rects := []geom.Rect{half(d.box)}
	if d.links != nil {
		rects = make([]geom.Rect, len(d.runs))
		for k, r := range d.runs {
			rects[k] = half(geom.R(r.x0, r.y, r.x1, r.y))
		}
	}
	coarse, _ := newDomain(rects) // no larger than d
	return coarse
}
