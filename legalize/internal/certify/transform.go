package certify

import (
	"math"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
	"github.com/padsnap/padsnap/legalize/internal/cost"
)

// transformRegrets is the quick way, for plain ℓ1 on a lattice that is not much
// larger than the points: a distance transform gives the least distance plus
// price from every site. It returns nil if the problem is not of that kind.
func transformRegrets(p *Problem, c *cost.Assignment) (regret, error) {
	if !p.IsPlain() || p.Listed != nil || p.ClassOf != nil {
		return nil, nil
	}
	// No point gains from a site outside its reach: its own distance plus price.
	var area geom.Rect
	var most int64
	for i, site := range c.Sites {
		if c.Prices[i] < 0 || !p.Window.Contains(site) {
			return nil, nil
		}
		from := p.Window.Clamp(p.Points[i])
		reach := plus(from.Dist(site), c.Prices[i])
		limit, _ := p.limits(i)
		if reach > 1<<60 || reach+from.Dist(p.Points[i]) > limit {
			return nil, nil
		}
		square := geom.Rect{Min: from, Max: from}.Grow(reach)
		if i == 0 {
			area = square
		}
		area, most = area.Union(square), max(most, reach)
	}
	lattices := p.lattices(area)
	for _, l := range lattices {
		if !p.isSmall(l) {
			return nil, nil
		}
	}
	if most+2*max(p.Pitch.X, p.Pitch.Y) < math.MaxInt32 {
		return transform(p, c, lattices, int32(most)+1)
	}
	return transform(p, c, lattices, most+1)
}

// isSmall reports whether a lattice has few enough sites to hold a value for each.
func (p *Problem) isSmall(l lattice) bool { return size(l.all()) <= 48*float64(len(p.Points)) }

type number interface{ int32 | int64 | float64 }

// A field has a value for each site of a lattice, row by row.
type field[T number] struct {
	lattice
	values []T
	taken  []uint64 // a bit for each site
}

func (f *field[T]) offset(index geom.Point) int64 { return index.Y*(f.last.X+1) + index.X }

// newFields gives forbidden sites a price that no point would pay.
func newFields[T number](p *Problem, lattices []lattice, prohibitive T) []field[T] {
	fields := make([]field[T], len(lattices))
	for k, l := range lattices {
		count := int(size(l.all()))
		fields[k] = field[T]{l, memory.Make[T](count), make([]uint64, count/64+1)}
		fields[k].forbid(l.closed(p.Forbidden), prohibitive)
	}
	return fields
}

func transform[T int32 | int64](p *Problem, c *cost.Assignment, lattices []lattice, prohibitive T) (regret, error) {
	fields := newFields(p, lattices, prohibitive)
	for i := range c.Sites {
		if _, _, why := take(fields, c.Sites[i], T(c.Prices[i])); why != "" {
			return nil, illegal(i, c, why)
		}
	}
	for k := range fields {
		fields[k].spread()
	}
	return func(i int) (primary, move float64) {
		from := p.Points[i]
		own := from.Dist(c.Sites[i]) + c.Prices[i]
		best := own
		for k := range fields {
			best = min(best, fields[k].cheapest(from))
		}
		return 0, float64(own - best)
	}, nil
}

// forbid marks corners and sums them up, so that overlaps cost nothing.
func (f *field[T]) forbid(closed []geom.Rect, price T) {
	if len(closed) == 0 {
		return
	}
	mark := func(x, y int64, step T) {
		if x <= f.last.X && y <= f.last.Y {
			f.values[f.offset(geom.Point{X: x, Y: y})] += step
		}
	}
	for _, r := range closed {
		mark(r.Min.X, r.Min.Y, 1)
		mark(r.Max.X+1, r.Min.Y, -1)
		mark(r.Min.X, r.Max.Y+1, -1)
		mark(r.Max.X+1, r.Max.Y+1, 1)
	}
	covers := make([]T, f.last.X+1)
	for rest := f.values; len(rest) > 0; rest = rest[len(covers):] {
		var run T
		for x := range covers {
			run += rest[x]
			covers[x] += run
			rest[x] = min(covers[x], 1) * price
		}
	}
}

// take sets the price of a site and returns its field and offset, or says why it cannot be taken.
func take[T number](fields []field[T], site geom.Point, price T) (k int, at int64, why string) {
	for k := range fields {
		f := &fields[k]
		index := f.cell(site)
		if f.at(index) != site {
			continue
		}
		at := f.offset(index)
		if f.taken[at>>6]>>(at&63)&1 != 0 {
			return k, at, takenTwice
		}
		if f.values[at] != 0 {
			return k, at, isForbidden
		}
		f.taken[at>>6] |= 1 << (at & 63)
		f.values[at] = price
		return k, at, ""
	}
	return 0, 0, noSite
}

// spread lowers each value to the least of any value plus the way there. One
// pass in each direction is enough, as a way may take its steps in any order.
func (f *field[T]) spread() {
	width, dx, dy := int(f.last.X+1), T(f.pitch.X), T(f.pitch.Y)
	for start := 0; start < len(f.values); start += width {
		row, before := f.values[start:][:width], f.values[max(start-width, 0):][:width]
		beside := row[0]
		for x, value := range row {
			if value != 0 {
				value = min(value, beside+dx, before[x]+dy)
				row[x] = value
			}
			beside = value
		}
	}
	for start := len(f.values) - width; start >= 0; start -= width {
		row, before := f.values[start:][:width], f.values[min(start+width, len(f.values)-width):][:width]
		beside := row[width-1]
		for x := width - 1; x >= 0; x-- {
			value := row[x]
			if value != 0 {
				value = min(value, beside+dx, before[x]+dy)
				row[x] = value
			}
			beside = value
		}
	}
}

// cheapest returns the least distance plus price from a point. A shortest way
// to any site passes a corner of the point's cell.
func (f *field[T]) cheapest(from geom.Point) int64 {
	low := f.cell(from)
	high := geom.Point{X: min(low.X+1, f.last.X), Y: min(low.Y+1, f.last.Y)}
	via := func(x, y int64) int64 {
		corner := geom.Point{X: x, Y: y}
		return from.Dist(f.at(corner)) + int64(f.values[f.offset(corner)])
	}
	return min(via(low.X, low.Y), via(high.X, low.Y), via(low.X, high.Y), via(high.X, high.Y))
}
