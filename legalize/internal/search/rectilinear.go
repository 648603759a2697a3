package search

import (
	"math"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A rectilinear rates a weighted sum of ℓ1 distances to boxes. That is the
// primary cost, and with boxes of no size the ℓ1 move of a point or a pair.
type rectilinear struct {
	x, y            axis
	weight, inverse float64
	load            func(r *rectilinear, i int32)
}

// An axis is a sum of distances to intervals. The same sum is the distance to
// nested intervals plus a constant, and then the k-th adds the k-th unit of slope.
type axis struct {
	inner [3]span // the innermost two, which most points have no more than; then endless ones
	outer []span  // the others, from the inside
	base  int64
	floor int64 // the least value at a site
}

type span struct{ low, high int64 }

var endless = span{everywhere.Min.X, everywhere.Max.X}

// gap returns the distance from s to the interval between two places.
func (s span) gap(from, to int64) int64 { return max(s.low-to, from-s.high, 0) }

func (a *axis) set(spans []span, base, floor int64) {
	*a = axis{inner: [3]span{endless, endless, endless}, base: base, floor: floor}
	for k := range min(len(spans), 2) {
		a.inner[k] = spans[k]
	}
	if len(spans) > 2 {
		a.outer = spans[2:]
	}
}

// least returns the least value from one place to another.
func (a *axis) least(from, to int64) int64 {
	sum := a.base + a.inner[0].gap(from, to) + a.inner[1].gap(from, to)
	for _, s := range a.outer {
		sum += s.gap(from, to)
	}
	return sum
}

// lowest returns where value + tilt × x is least, from one place to another.
// Going downhill pays until the value's own slope is steeper.
func (a *axis) lowest(from, to int64, tilt float64) int64 {
	k := uint64(int64(math.Abs(tilt))) // vast if that overflows
	s := &a.inner[min(k, 2)]
	if k-2 < uint64(len(a.outer)) {
		s = &a.outer[k-2]
	}
	negative := int64(math.Float64bits(tilt)) >> 63 // a branch could not be predicted
	return min(max(s.low&^negative|s.high&negative, from), to)
}

func (r *rectilinear) setWeight(weight int64) {
	r.weight, r.inverse = float64(weight), 1/float64(weight)
}

func (r *rectilinear) aim(i int32) { r.load(r, i) }

func (r *rectilinear) at(site geom.Point) float64 {
	return float64(r.weight * float64(r.x.least(site.X, site.X)+r.y.least(site.Y, site.Y)))
}

// best returns the places of least cost.
func (r *rectilinear) best() geom.Rect {
	x, y := r.x.inner[0], r.y.inner[0]
	return geom.Rect{Min: geom.Point{X: x.low, Y: y.low}, Max: geom.Point{X: x.high, Y: y.high}}
}

func (r *rectilinear) cheapest(near geom.Point) geom.Point { return r.best().Clamp(near) }

// leastOn returns the least values on the lines of a grid. Without them a search
// would follow the best region to its end, when that is a strip between two lines.
func (r *rectilinear) leastOn(grid sites.Grid) geom.Point {
	cell := grid.Extent(grid.Around(r.cheapest(geom.Point{})))
	return geom.Point{
		X: min(r.x.least(cell.Min.X, cell.Min.X), r.x.least(cell.Max.X, cell.Max.X)),
		Y: min(r.y.least(cell.Min.Y, cell.Min.Y), r.y.least(cell.Max.Y, cell.Max.Y)),
	}
}

func (r *rectilinear) reach(limit float64) geom.Rect {
	return grow(r.best(), float64(limit*r.inverse*(1+1.0/Precision))-float64(r.x.base+r.y.base))
}

func (r *rectilinear) bound(box *geom.Rect, prices *bound, enough float64) float64 {
	tilted := -infinity
	if !prices.flat() {
		x := r.x.lowest(box.Min.X, box.Max.X, prices.tiltX*r.inverse)
		y := r.y.lowest(box.Min.Y, box.Max.Y, prices.tiltY*r.inverse)
		own := float64(r.weight * (1 - 1.0/Precision) * float64(r.x.least(x, x)+r.y.least(y, y)))
		tilted = own + prices.height + model.Dot(prices.tiltX, prices.tiltY, float64(x-box.Min.X), float64(y-box.Min.Y))
		if tilted >= enough {
			return tilted
		}
	}
	length := max(r.x.least(box.Min.X, box.Max.X), r.x.floor) + max(r.y.least(box.Min.Y, box.Max.Y), r.y.floor)
	if level := float64(r.weight*float64(length)) + prices.floor; level > tilted {
		return level
	}
	return tilted
}

func (r *rectilinear) fill(s *sieve, leaf *sites.Leaf, _ *geom.Rect) {
	s.kind = sums
	r.x.fill(&s.xs, leaf.Xs, r.weight)
	r.y.fill(&s.ys, leaf.Ys, r.weight)
}

// fill sets the weighted values at the given places.
func (a *axis) fill(values *lines, places []int64, weight float64) {
	if a.inner[1] == endless { // the usual move
		s, base := a.inner[0], a.base
		for k, x := range places {
			values[k&mask] = weight * float64(base+s.gap(x, x))
		}
		return
	}
	for k, x := range places {
		values[k&mask] = weight * float64(a.least(x, x))
	}
}
