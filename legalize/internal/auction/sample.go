package auction

import (
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// sample renews a list without a search. Sites that suit a point are next to its
// own, or belong to the points next to it. Unlike the best sites, which all
// points would agree on, these leave no site without suitors.
func (s *search) sample(l *list, near int32, blur float64) {
	const pool = 1 + keptSize
	s.query, s.count, s.best = query{want: listSize - pool, limit: infinity, noise: farNoise * blur}, 0, offer{rank: infinity}
	s.seed, s.shown = uint32(s.point)*0x9e3779b1+s.round*0x7feb352d, [2]uint64{}
	for k, site := range &l.sites {
		if l.costs[k] < infinity && s.isNew(site) && k >= pool {
			s.rate(site, l.costs[k])
		}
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
	s.keepBest()
	l.fill(pool, s)
}

// random is a linear congruential generator.
func (s *search) random() uint32 {
	s.seed = s.seed*1664525 + 1013904223
	return s.seed >> 12
}

// isNew reports whether a site is surely met for the first time in this sample, by a Bloom filter.
func (s *search) isNew(site int32) bool {
	h := (uint32(site) + s.round*0x632be5ab) * 0x9e3779b1
	h = (h ^ h>>15) * 0x85ebca6b >> 25
	old := s.shown[h>>6]>>(h&63)&1 != 0
	s.shown[h>>6] |= 1 << (h & 63)
	return !old
}

// look rates a site, if the point may take it.
func (s *search) look(site int32) {
	if site == none || !s.isNew(site) {
		return
	}
	at := s.tree.Place(site)
	if s.stage == tieStage && s.wire.at(at)+s.wirePrices.prices[site] != s.wireValues[s.point] {
		return
	}
	if cost := s.costOf(at); cost+s.prices[site] < s.limit && (!s.restricted || s.Allows(s.from, at)) {
		s.rate(site, cost)
	}
}
