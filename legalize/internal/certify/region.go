package certify

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/padsnap/padsnap/geom"
)

// A region holds the open sites, which are legal and have no price, of a
// rectangle of a lattice. The nil region has none.
type region struct {
	indexes geom.Rect
	// The open sites lie in box, and their (x+y, x−y) in turned.
	box, turned geom.Rect

	closed []geom.Rect // until it is divided
	once   sync.Once
	parts  []*region    // nil in a leaf
	open   []geom.Point // of a small leaf; nil if every site is open
}

// newRegion divides a crowded region at once, to learn where its open sites
// are. Others wait for a search to reach them, which most never do.
func newRegion(ctx context.Context, l lattice, indexes geom.Rect, closed []geom.Rect) *region {
	if size(indexes) <= 32 {
		return smallRegion(l, indexes, closed)
	}
	r := &region{indexes: indexes, closed: make([]geom.Rect, 0, len(closed)/2+1)}
	for _, c := range closed {
		if in := c.Intersect(indexes); in == indexes {
			return nil
		} else if !in.Empty() {
			r.closed = append(r.closed, in)
		}
	}
	r.box = geom.Rect{Min: l.at(indexes.Min), Max: l.at(indexes.Max)}
	r.turned = turn(r.box)
	if size(indexes) > 64*float64(len(r.closed)) || ctx.Err() != nil {
		return r
	}
	r.once.Do(func() { r.divide(ctx, l) })
	if len(r.parts) == 0 {
		return nil
	}
	if len(r.parts) == 1 {
		return r.parts[0]
	}
	r.box, r.turned = r.parts[0].box.Union(r.parts[1].box), r.parts[0].turned.Union(r.parts[1].turned)
	return r
}

// turn returns the range of (x+y, x−y) over r.
func turn(r geom.Rect) geom.Rect {
	return geom.R(r.Min.X+r.Min.Y, r.Min.X-r.Max.Y, r.Max.X+r.Max.Y, r.Max.X-r.Min.Y)
}

// smallRegion lists the open sites.
func smallRegion(l lattice, indexes geom.Rect, closed []geom.Rect) *region {
	var shut uint64 // a bit for each site
	width := indexes.Dx() + 1
	for _, c := range closed {
		in := c.Intersect(indexes).Add(geom.Point{}.Sub(indexes.Min))
		for y := in.Min.Y; y <= in.Max.Y && in.Dx() >= 0; y++ {
			shut |= (2<<in.Dx() - 1) << (y*width + in.Min.X)
		}
	}
	count := int64(size(indexes))
	r := &region{open: make([]geom.Point, 0, int(count)-bits.OnesCount64(shut))}
	for k := range count {
		if shut>>k&1 != 0 {
			continue
		}
		site := l.at(indexes.Min.Add(geom.Point{X: k % width, Y: k / width}))
		box := geom.Rect{Min: site, Max: site}
		if r.open = append(r.open, site); len(r.open) == 1 {
			r.box, r.turned = box, turn(box)
		}
		r.box, r.turned = r.box.Union(box), r.turned.Union(turn(box))
	}
	if len(r.open) == 0 {
		return nil
	}
	return r
}

// divide cuts r in two along a side of a closed rectangle near their median.
func (r *region) divide(ctx context.Context, l lattice) {
	if len(r.closed) == 0 {
		return
	}
	wide := r.box.Dx() >= r.box.Dy()
	sample := make([]geom.Rect, 0, 8)
	for k := 0; k < len(r.closed); k += len(r.closed)/8 + 1 {
		sample = append(sample, r.closed[k])
	}
	slices.SortFunc(sample, func(a, b geom.Rect) int {
		if wide {
			return cmp.Compare(a.Min.X, b.Min.X)
		}
		return cmp.Compare(a.Min.Y, b.Min.Y)
	})
	c, all := sample[len(sample)/2], r.indexes
	lower, upper := all, all
	switch crossesX, crossesY := c.Dx() == all.Dx(), c.Dy() == all.Dy(); {
	case crossesY || wide && !crossesX:
		upper.Min.X = side(c.Min.X, c.Max.X, all.Min.X)
		lower.Max.X = upper.Min.X - 1
	default:
		upper.Min.Y = side(c.Min.Y, c.Max.Y, all.Min.Y)
		lower.Max.Y = upper.Min.Y - 1
	}
	parts := []*region{newRegion(ctx, l, lower, r.closed), newRegion(ctx, l, upper, r.closed)}
	r.parts, r.closed = slices.DeleteFunc(parts, func(part *region) bool { return part == nil }), nil
}

// side returns a cut before or after the range from low to high that leaves
// something from start on.
func side(low, high, start int64) int64 {
	if low > start {
		return low
	}
	return high + 1
}

func (r *region) search(ctx context.Context, l lattice, q *query) {
	if r == nil || r.hopeless(l, q) {
		return
	}
	r.once.Do(func() { r.divide(ctx, l) })
	if r.parts == nil && r.open == nil {
		searchOpen(l, r.indexes, q)
	}
	for _, site := range r.open {
		q.try(site, amount{})
	}
	for _, part := range r.parts {
		part.search(ctx, l, q)
	}
}

func (r *region) hopeless(l lattice, q *query) bool {
	if q.Targets != nil {
		return q.hopeless(r.box, amount{}) || !q.gainsAt(q.cheapestIn(l, r.box))
	}
	if q.Mates != nil {
		return q.hopeless(r.box, amount{})
	}
	if q.Norm == 1 { // ℓ1 is ℓ∞ in turned coordinates, which fit the edge of a pile
		from := turn(geom.Rect{Min: q.from, Max: q.from}).Min
		d := r.turned.Clamp(from).Sub(from)
		if float64(times(max(d.X, -d.X, d.Y, -d.Y), q.weight)-q.own.whole) >= q.best {
			return true
		}
	}
	return q.value(r.box, amount{}) >= q.best
}

// searchOpen searches a rectangle of open sites.
func searchOpen(l lattice, indexes geom.Rect, q *query) {
	if q.Mates == nil && q.Targets == nil && q.ClassOf == nil || indexes.Min == indexes.Max {
		// Every norm grows with each side, so the best site is a corner of the point's cell.
		cell := l.cell(q.from)
		for _, step := range [...]geom.Point{{}, {X: 1}, {Y: 1}, {X: 1, Y: 1}} {
			q.try(l.at(indexes.Clamp(cell.Add(step))), amount{})
		}
		return
	}
	box := geom.Rect{Min: l.at(indexes.Min), Max: l.at(indexes.Max)}
	if q.hopeless(box, amount{}) || q.rules.shuts(q.point, box) {
		return
	}
	if q.Norm == 1 {
		best := q.cheapestIn(l, box)
		if q.try(best, amount{}); !q.gainsAt(best) { // or else it is not allowed
			return
		}
	}
	lower, upper := halves(indexes)
	searchOpen(l, lower, q)
	searchOpen(l, upper, q)
}

// gainsAt reports whether a site without a price would improve on the best, were it allowed.
func (q *query) gainsAt(site geom.Point) bool {
	sum, _ := q.least(geom.Rect{Min: site, Max: site}, amount{})
	primary := float64(sum.primary - q.own.primary)
	return primary < q.bestPrimary || primary == q.bestPrimary && float64(sum.whole-q.own.whole) < q.best
}

// cheapestIn returns the site of least ℓ1 cost in a box whose corners are sites.
// The axes are independent, and on each the cost is straight between the edges of
// the boxes and the point, so the best line is next to one of those.
func (q *query) cheapestIn(l lattice, box geom.Rect) geom.Point {
	var boxes []geom.Rect
	if q.Targets != nil {
		boxes = q.Targets[q.point]
	}
	along := func(of func(geom.Point) int64) (best int64) {
		low, high, pitch := of(box.Min), of(box.Max), of(l.pitch)
		leastPrimary, leastMove := int64(math.MaxInt64), int64(math.MaxInt64)
		best = low
		tryAround := func(bend geom.Point) {
			before := low + (min(max(of(bend), low), high)-low)/pitch*pitch
			for _, x := range [...]int64{before, min(before+pitch, high)} {
				primary, move := int64(0), max(x-of(q.from), of(q.from)-x)
				if q.Mates != nil {
					move += max(x-of(q.mate), of(q.mate)-x)
				}
				for _, b := range boxes {
					primary = plus(primary, max(of(b.Min)-x, x-of(b.Max), 0))
				}
				if primary < leastPrimary || primary == leastPrimary && move < leastMove {
					best, leastPrimary, leastMove = x, primary, move
				}
			}
		}
		if tryAround(q.from); q.Mates != nil {
			tryAround(q.mate)
		}
		for _, b := range boxes {
			tryAround(b.Min)
			tryAround(b.Max)
		}
		return best
	}
	return geom.Point{X: along(func(p geom.Point) int64 { return p.X }), Y: along(func(p geom.Point) int64 { return p.Y })}
}
