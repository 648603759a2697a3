package auction

import (
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// sampled places of a list are for samples.
const sampled = listSize - 1 - keptSize

// sample renews a list without a search. Sites that suit a point are next to its
// own, or belong to the points next to it. Unlike the best sites, which all
// points would agree on, these leave no site without suitors.
func (s *search) sample(l *list, near int32, blur float64) {
	s.noise, s.seed = farNoise*blur, uint32(s.point)*0x9e3779b1+s.round*0x7feb352d
	s.salt, s.skip = s.seed, l.sites[0]
	for k := range s.found[:sampled] {
		s.found[k] = offer{infinity, infinity, l.sites[0]}
	}
	for k := listSize - sampled; k < listSize; k++ {
		s.place(l.sites[k], l.costs[k])
	}
	leaf, k := &s.tree.Leaves[near/sites.LeafSize], near%sites.LeafSize
	width := int32(len(leaf.Xs))
	for _, other := range [...]int32{k - 1, k + 1, k - width, k + width, int32(s.random() % sites.LeafSize)} {
		if 0 <= other && other < leaf.Count {
			s.look(near - k + other)
		}
	}
	// Along both curves: the next point, one nearby, and one up to two thousand away.
	n, place := int32(len(s.movers)), s.places[s.point]
	for _, offset := range [...]int32{1, 2 + int32(s.random()%3), 5 + int32(s.random()%(16<<(s.random()%8)))} {
		for _, d := range [...]int32{offset, -offset} {
			if j := s.point + d; 0 <= j && j < n {
				s.look(s.siteOf[j])
			}
			if j := place + d; 0 <= j && j < n {
				s.look(s.siteOf[s.second[j]])
			}
		}
	}
	s.count = sampled
	l.fill(listSize-sampled, s)
}

// random is a linear congruential generator.
func (s *search) random() uint32 {
	s.seed = s.seed*1664525 + 1013904223
	return s.seed >> 12
}

// place lets a site compete for the one place that it hashes to. That needs no
// sorting, and lists no site twice.
func (s *search) place(site int32, cost float64) {
	h := mix(s.salt, site)
	rank := cost + s.prices[site] + float64(s.noise*float64(h))/(1<<32)
	if held := &s.found[h>>8%sampled]; rank < held.rank {
		*held = offer{rank, cost, site}
	}
}

// look rates a site, if the point may take it.
func (s *search) look(site int32) {
	if site == none || site == s.skip {
		return
	}
	at := s.tree.Place(site)
	if s.stage == tieStage && s.wire.at(at)+s.wirePrices.prices[site] != s.wireValues[s.point] {
		return
	}
	if cost := s.costOf(at); !s.restricted || s.Allows(s.from, at) {
		s.place(site, cost)
	}
}
