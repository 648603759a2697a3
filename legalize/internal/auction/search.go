package auction

import (
	"math"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A search finds the sites of least value, which is cost plus price, for one
// point at a time. Each thread has its own.
type search struct {
	*auction
	point      int32
	from       *model.Mover
	centre     geom.Point // ties go to the sites near it
	cost, wire boxCost    // cost is set under ℓ1, and wire once it is settled

	query
	found  [listSize]offer // by rank
	count  int
	best   offer   // by value
	missed float64 // a lower bound on the values that were passed over

	spans            [4]span
	sieve, wireSieve sieve
	seed, salt       uint32 // of a sample
	work             int    // nodes visited
}

// A query says what a search looks for. Under ℓ1 thousands of sites can tie, and
// if all points listed the same few, the lists would be of no use. So sites are
// ranked by their value plus some noise, which differs from point to point.
type query struct {
	want      int     // sites
	limit     float64 // only lower ranks are of interest
	tolerance float64 // by how much less than limit a value may be missed
	noise     float64
	skip      int32    // a site that is known already
	known     *float64 // if not nil, no value was lower before the latest falls
}

type offer struct {
	rank, cost float64
	site       int32
}

// aim turns the search to point i.
func (s *search) aim(i int32) {
	s.point, s.from = i, &s.movers[i]
	s.centre = s.from.Middle()
	switch s.stage {
	case wireStage:
		s.cost.setWire(s.wires, i, s.from.Weight)
		s.centre = s.cost.nearest(s.centre)
	case tieStage:
		s.wire.setWire(s.wires, i, s.from.Weight)
		s.centre = s.wire.nearest(s.centre)
		fallthrough
	case moveStage:
		s.cost.setMove(s.from, s.Mated, &s.spans)
	}
}

// costOf returns the cost of a site, be it allowed or not.
func (s *search) costOf(at geom.Point) float64 {
	if s.Norm == 1 {
		return s.cost.at(at)
	}
	a, b := s.Moves(s.from, at)
	return s.Cost(s.from, a, b)
}

// run searches outwards from the leaf of a site, or if that is none, from the
// centre. It returns a lower bound on the values of the sites that it has not found.
func (s *search) run(q query, near int32) (rest float64) {
	s.query, s.count, s.missed, s.best = q, 0, infinity, offer{rank: infinity}
	var v int32
	if near != none {
		v = s.tree.Leaves[near/sites.LeafSize].Node
	} else {
		v = s.leafNear(s.centre)
	}
	if q.known == nil {
		s.visit(v)
	} else {
		s.consider(v, *q.known-s.falls[v])
	}
	for ; v != 0; v = s.tree.Nodes[v].Parent {
		other := (v - 1) ^ 1 + 1
		s.consider(other, s.bound(other))
	}
	s.keepBest()
	return min(s.missed, s.limit)
}

func (s *search) consider(v int32, bound float64) {
	if bound < s.limit-s.tolerance {
		s.visit(v)
	} else if bound < s.missed {
		s.missed = bound
	}
}

func (s *search) visit(v int32) {
	if s.tree.Nodes[v].Closed() {
		s.open(v)
	}
	s.work++
	nodes := s.tree.Nodes
	if nodes[v].Halves == 0 {
		s.scan(&nodes[v])
		return
	}
	a, b := nodes[v].Halves, nodes[v].Halves+1
	boundA, boundB := s.bound(a), s.bound(b)
	if boundB < boundA || boundB == boundA && nodes[b].Away(s.centre) < nodes[a].Away(s.centre) {
		a, b, boundA, boundB = b, a, boundB, boundA
	}
	s.consider(a, boundA)
	s.consider(b, boundB)
}

// bound returns a value that no site below v undercuts.
func (s *search) bound(v int32) (least float64) {
	if s.known != nil && *s.known-s.falls[v] >= s.limit-s.tolerance {
		return *s.known - s.falls[v]
	}
	box := &s.tree.Nodes[v].Box
	if s.stage == tieStage {
		if over := s.wireValues[s.point] + 0.5; s.wire.bound(box, &s.wirePrices.bounds[v], over) >= over {
			return infinity
		}
	}
	if s.Norm == 1 {
		least = s.cost.bound(box, &s.bounds[v], s.limit)
	} else {
		least = s.curvedBound(box, &s.bounds[v])
	}
	if s.restricted && least < s.limit && s.Shuts(s.from, box) {
		return infinity
	}
	return least
}

// curvedBound is for the norms other than 1.
func (s *search) curvedBound(box *geom.Rect, b *bound) float64 {
	first, second := s.Gaps(s.from, box)
	if rough := float64(float64(s.Whole(first))*float64(s.from.Weight)) + b.floor; rough >= s.limit {
		return rough
	}
	tilted := -infinity
	if !b.flat() || s.Mated {
		height, gx, gy := s.tangentIn(box)
		gx, gy = gx+b.tiltX, gy+b.tiltY
		tilted = height + b.height + model.Dot(gx-math.Abs(gx), gy-math.Abs(gy), float64(box.Dx()), float64(box.Dy()))/2
		if tilted >= s.limit-s.tolerance {
			return tilted
		}
	}
	cost := s.Cost(s.from, first, second)
	if s.Mated { // no site is better than one between the two
		cost = max(cost, s.Cost(s.from, s.from.Mate.Sub(s.from.At), geom.Point{}))
	}
	if tilted > cost+b.floor {
		return tilted
	}
	return cost + b.floor
}

// tangentIn returns a plane under the costs that touches them in the middle of
// box: its height at the lower left corner, and its slope.
func (s *search) tangentIn(box *geom.Rect) (height, gx, gy float64) {
	centre := box.Center()
	length, gx, gy := s.Tangent(centre.Sub(s.from.At))
	if s.Mated {
		second, hx, hy := s.Tangent(centre.Sub(s.from.Mate))
		length, gx, gy = length+second, gx+hx, gy+hy
	}
	half, weight := centre.Sub(box.Min), float64(s.from.Weight)
	length -= model.Dot(gx, gy, float64(half.X), float64(half.Y)) + (length+float64(half.X+half.Y))/precision
	return float64(weight * length), float64(weight * gx), float64(weight * gy)
}

// try ranks the k-th site of a leaf.
func (s *search) try(leaf *sites.Leaf, first int32, k int, cost float64) {
	site := first + int32(k)
	if site == s.skip || s.restricted && !s.Allows(s.from, leaf.At(k)) {
		return
	}
	s.rate(site, cost)
}

// rate puts a site among those found, if it ranks well enough.
func (s *search) rate(site int32, cost float64) {
	value := cost + s.prices[site]
	if value < s.best.rank {
		s.best = offer{value, cost, site}
	}
	rank := value + float64(s.noise*scatter(s.point+int32(s.round<<20), site))
	if rank >= s.limit {
		s.pass(value)
		return
	}
	s.freeLastPlace()
	at := s.count - 1
	for ; at > 0 && s.found[at-1].rank > rank; at-- {
		s.found[at] = s.found[at-1]
	}
	if s.found[at] = (offer{rank, cost, site}); s.count == s.want {
		s.limit = s.found[s.count-1].rank
	}
}

// freeLastPlace lengthens the list of those found, or else leaves out its worst.
func (s *search) freeLastPlace() {
	if s.count < s.want {
		s.count++
	} else {
		last := &s.found[s.count-1]
		s.pass(last.cost + s.prices[last.site])
	}
}

// pass notes the value of a site that is left out.
func (s *search) pass(value float64) {
	if value < s.missed {
		s.missed = value
	}
}

// keepBest puts the best site among those found, if the noise has kept it out.
func (s *search) keepBest() {
	for _, o := range s.found[:s.count] {
		if o.site == s.best.site {
			return
		}
	}
	if s.best.rank == infinity {
		return
	}
	s.freeLastPlace()
	s.found[s.count-1] = s.best
}

// mix returns bits that look random, by multiplicative hashing.
func mix(salt uint32, k int32) uint32 {
	h := (salt + uint32(k)) * 0x85ebca6b
	h = (h ^ h>>15) * 0xc2b2ae35
	return h ^ h>>16
}

// scatter returns a number from 0 to 1 that looks random.
func scatter(i, k int32) float64 { return float64(mix(uint32(i)*0x9e3779b1, k)) / (1 << 32) }
