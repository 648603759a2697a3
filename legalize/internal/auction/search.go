package auction

import (
	"math"

	"github.com/padsnap/padsnap/geom"
)

// A choice is an item with its cost, or with its value: cost plus key.
type choice struct {
	amount float64
	item   int32
}

// A search finds the items of least value for one point, or for one site.
type search struct {
	*metric
	*tree
	from   mover
	mirror mover // scratch for seenFrom

	found     []choice // by value, up to its capacity
	limit     float64  // only lower values are of interest
	tolerance float64  // by how much less than limit an item may be missed
	missed    float64  // a lower bound on the values in the nodes that were skipped
}

// run returns a lower bound on the values of the items that were not found.
func (s *search) run() (rest float64) {
	s.found, s.missed = s.found[:0], infinity
	s.visit(0)
	return min(s.limit, s.missed)
}

func (s *search) visit(v int32) {
	if s.nodes[v].unborn() {
		if s.frozen {
			s.missed = min(s.missed, s.bound(v))
			return
		}
		s.open(v)
	}
	n := &s.nodes[v]
	if n.credit--; n.credit < 0 {
		s.tighten(v)
	}
	if n.halves == 0 {
		s.scan(v)
		return
	}
	a, b := n.halves, n.halves+1
	switch middle := s.from.middle(); {
	case s.nodes[b].box.Contains(middle):
		a, b = b, a
		fallthrough
	case s.nodes[a].box.Contains(middle):
		s.consider(a, s.nodes[a].floor)
		s.consider(b, s.bound(b))
	default:
		boundA, boundB := s.bound(a), s.bound(b)
		// Ties go to the nearer half, for short moves.
		if boundB < boundA || boundB == boundA && s.nodes[b].away(middle) < s.nodes[a].away(middle) {
			a, b, boundA, boundB = b, a, boundB, boundA
		}
		s.consider(a, boundA)
		s.consider(b, boundB)
	}
}

func (n *node) away(at geom.Point) int64 { return n.box.Clamp(at).Dist(at) }

// consider visits v unless its bound rules it out. Where no site has a price
// there is no tolerance, so that a point alone gets its very nearest site.
func (s *search) consider(v int32, bound float64) {
	if n := &s.nodes[v]; bound < s.limit-s.tolerance || bound < s.limit && n.floor == 0 && n.flat() && !s.mated {
		s.visit(v)
	} else if bound < s.missed {
		s.missed = bound
	}
}

func (n *node) flat() bool { return n.tiltX == 0 && n.tiltY == 0 }

// seenFrom returns a mover whose costs to the items below v are no more than the
// true ones, once slop is taken off its mate's move.
func (s *search) seenFrom(v int32) (from *mover, slop int64) {
	if s.movers != nil {
		spread := &s.spreads[v]
		s.mirror = mover{s.from.at, s.from.at.Sub(spread.shift), spread.weight, 0}
		return &s.mirror, spread.slop
	}
	return &s.from, 0
}

// bound returns a value that no item below v undercuts.
func (s *search) bound(v int32) float64 {
	n := &s.nodes[v]
	from, slop := s.seenFrom(v)
	a, b := s.gaps(from, &n.box)
	if rough := float64(float64(s.whole(a))*float64(from.weight)) + n.floor; rough >= s.limit {
		return rough
	}
	tilted := -infinity
	if !n.flat() || s.mated {
		// In a crowd the slopes of cost and key cancel, and a bound that sees only one is useless.
		height, gx, gy := s.tangentIn(n, from, slop)
		fall := n.fall(gx+n.tiltX, gy+n.tiltY)
		if tilted = height + n.height - fall - (math.Abs(n.height)+fall)/precision; tilted >= s.limit-s.tolerance {
			return tilted
		}
	}
	if slop > 0 {
		b = geom.Point{X: max(max(b.X, -b.X)-slop, 0), Y: max(max(b.Y, -b.Y)-slop, 0)}
	}
	cost := s.cost(a, b, from.weight)
	if s.mated { // no site is better than one between the two
		cost = max(cost, float64((s.length(from.mate.Sub(from.at))-float64(slop))*float64(from.weight)))
	}
	if tilted > cost+n.floor {
		return tilted
	}
	return cost + n.floor
}

// precision is well below what sums in floating point achieve.
const precision = 1 << 40

// tangentIn returns a plane under the costs in n: its height at the centre, and its slope.
func (s *search) tangentIn(n *node, from *mover, slop int64) (height, gx, gy float64) {
	centre := n.box.Center()
	length, gx, gy := s.tangent(centre.Sub(from.at))
	if s.mated {
		second, hx, hy := s.tangent(centre.Sub(from.mate))
		length, gx, gy = length+second, gx+hx, gy+hy
	}
	length -= float64(slop) + (length+float64(n.box.Dx()+n.box.Dy()))/precision
	weight := float64(from.weight)
	return float64(weight * length), float64(weight * gx), float64(weight * gy)
}

// scan tries the items of a leaf that pass a quick test.
func (s *search) scan(v int32) {
	leaf := &s.nodes[v]
	from, slop := s.seenFrom(v)
	d := from.at.Sub(leaf.box.Center())
	next, test := nextL1, sieve{x: float64(d.X), y: float64(d.Y), weight: float64(from.weight)}
	switch {
	case s.mated:
		next = nextOverPlane
		test.height, test.x, test.y = s.tangentIn(leaf, from, slop)
	case s.norm == 2:
		next = nextL2
	case s.norm > 2:
		next, test.norm = nextLP, s.norm
	case s.norm != 1:
		next = nextLInf
	}
	items := s.itemsOf(leaf)
	for k := next(items, 0, test, s.limit); k < len(items); k = next(items, k+1, test, s.limit) {
		id := leaf.first + int32(k)
		p, site := &s.from, s.places[id]
		if s.movers != nil {
			p, site = &s.movers[id], s.from.at
		}
		if value := s.costTo(p, site) + items[k].key; value < s.limit {
			s.keep(choice{value, id})
		}
	}
}

func (s *search) keep(c choice) {
	if len(s.found) < cap(s.found) {
		s.found = s.found[:len(s.found)+1]
	}
	k := len(s.found) - 1
	for ; k > 0 && s.found[k-1].amount > c.amount; k-- {
		s.found[k] = s.found[k-1]
	}
	s.found[k] = c
	if len(s.found) == cap(s.found) {
		s.limit = s.found[len(s.found)-1].amount
	}
}

// A sieve is a place within a leaf with a weight, or a slope with a height. The
// loops below are where the time goes. Each returns the first item from k
// on whose value may be under limit.
type sieve struct {
	x, y, weight, height float64
	norm                 int
}

func nextL1(items []item, k int, s sieve, limit float64) int {
	for ; k < len(items); k++ {
		if it := &items[k]; (math.Abs(it.x-s.x)+math.Abs(it.y-s.y))*s.weight < limit-it.key {
			break
		}
	}
	return k
}

func nextL2(items []item, k int, s sieve, limit float64) int {
	for square := s.weight * s.weight; k < len(items); k++ {
		it := &items[k]
		x, y, room := it.x-s.x, it.y-s.y, limit-it.key
		if dot(x, y, x, y)*square < room*room && room > 0 {
			break
		}
	}
	return k
}

// nextLP takes no root, and tries ℓ∞ first, which is never more.
func nextLP(items []item, k int, s sieve, limit float64) int {
	for ; k < len(items); k++ {
		it := &items[k]
		x, y, room := math.Abs(it.x-s.x)*s.weight, math.Abs(it.y-s.y)*s.weight, limit-it.key
		if x >= room || y >= room {
			continue
		}
		if scale := 1 / room; x+y < room || powers(x*scale, y*scale, s.norm) < 1+float64(s.norm)/precision {
			break
		}
	}
	return k
}

func nextLInf(items []item, k int, s sieve, limit float64) int {
	for ; k < len(items); k++ {
		it := &items[k]
		if x, y := it.x-s.x, it.y-s.y; (math.Abs(x+y)+math.Abs(x-y))*s.weight < 2*(limit-it.key) {
			break
		}
	}
	return k
}

func nextOverPlane(items []item, k int, s sieve, limit float64) int {
	for room := limit - s.height; k < len(items); k++ {
		if it := &items[k]; dot(s.x, s.y, it.x, it.y)+it.key < room {
			break
		}
	}
	return k
}
