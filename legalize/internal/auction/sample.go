package auction

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/search"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A sample keeps good sites, but not just the best, which all points would agree
// on. Each site competes for the one slot that it hashes to, by its value plus
// some noise. That needs no sorting, and lists no site twice.
type sample struct {
	slots  [listSize - 1]search.Offer
	market *market
	noise  float64
	salt   uint32
	seed   uint32
	skip   int32
	least  float64 // of all values
}

// begin starts from the sites of a list.
func (s *sample) begin(m *market, l *list, noise float64, seed uint32) {
	s.market, s.noise, s.salt, s.seed, s.skip, s.least = m, noise/(1<<32), seed, seed, none, infinity
	if l.costs[0] < infinity {
		s.skip = l.sites[0]
	}
	for k := range s.slots {
		s.slots[k] = search.Offer{Rank: infinity, Cost: infinity, Site: l.sites[0]}
	}
	for k := 1; k < listSize; k++ {
		s.add(l.sites[k], l.costs[k])
	}
}

func (s *sample) add(site int32, cost float64) {
	h, value := model.Mix(s.salt, site), cost+s.market.price(site)
	rank := value + float64(s.noise*float64(h))
	if slot := &s.slots[h&0xffff*uint32(len(s.slots))>>16]; rank < slot.Rank && site != s.skip {
		*slot = search.Offer{Rank: rank, Cost: cost, Site: site}
		if value < s.least {
			s.least = value
		}
	}
}

func (s *sample) offers() []search.Offer { return s.slots[:] }

// random is a linear congruential generator.
func (s *sample) random() uint32 {
	s.seed = s.seed*1664525 + 1013904223
	return s.seed >> 12
}

// curves has a second order of the points, as neighbours that one Z-order curve
// parts are mostly close on another.
type curves struct {
	second, places []int32 // the order, and each point's place in it
}

func (c *curves) note(m *market) {
	if c.second != nil {
		return
	}
	points := make([]geom.Point, len(m.movers))
	for i := range points {
		points[i] = m.movers[i].At
	}
	c.second, c.places = model.ZOrder(points, 1), make([]int32, len(points))
	for k, i := range c.second {
		c.places[i] = int32(k)
	}
}

// lookAround samples without a search. Sites that suit a point are next to a good
// one, or belong to the points next to it.
func (s *scout) lookAround(i, near int32) {
	m, c := s.market, &s.lister.curves
	leaf, k := &m.tree.Leaves[near/sites.LeafSize], near%sites.LeafSize
	width := int32(len(leaf.Xs))
	for _, other := range [...]int32{k - 1, k + 1, k - width, k + width, k - width - 1, k - width + 1, k + width - 1, k + width + 1} {
		if 0 <= other && other < leaf.Count {
			s.look(near - k + other)
		}
	}
	// Along both curves: the next point, one nearby, and one up to two thousand away.
	n, place, random := int32(len(m.movers)), c.places[i], s.sample.random
	for _, offset := range [...]int32{1, 2 + int32(random()%3), 5 + int32(random()%(16<<(random()%8)))} {
		for _, d := range [...]int32{offset, -offset} {
			if j := i + d; 0 <= j && j < n {
				s.look(m.siteOf[j])
			}
			if j := place + d; 0 <= j && j < n {
				s.look(m.siteOf[c.second[j]])
			}
		}
	}
}

// look adds a site to the sample, if the point may take it.
func (s *scout) look(site int32) {
	if site == none {
		return
	}
	if at := s.market.tree.Place(site); s.finder.MayTake(site, at) {
		s.sample.add(site, s.finder.Cost(at))
	}
}
