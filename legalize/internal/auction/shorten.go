package auction

import (
	"context"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/search"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A shortener swaps the sites of a settled market.
type shortener struct {
	market *market
	finder *search.Finder
}

// shorten picks among equal assignments. Points swap sites where that costs
// nothing and evens out their moves. Then each point that lies on a site goes
// back there, if that costs nothing and lengthens no move beyond the longest.
// Prices stay with the sites, and so stay valid.
func shorten(ctx context.Context, m *market) error {
	s := shortener{m, m.newFinder()}
	if m.metric.Exact() {
		if err := s.evenOut(ctx); err != nil {
			return err
		}
	}
	s.sendHome()
	return nil
}

// evenOut takes the long moves first, as a large crowd uses its budget up.
func (s *shortener) evenOut(ctx context.Context) error {
	m := s.market
	const narrowing = 0.85                                 // of the moves that count as long, from pass to pass
	budget := min(32*len(m.lists), 1<<11+len(m.lists)/128) // searches for a swap
	squares, long := make([]float64, len(m.lists)), 0.0
	for i := range squares {
		squares[i] = s.square(int32(i), m.placeOf(int32(i)))
		long = max(long, squares[i])
	}
	for idle := false; budget > 0 && ctx.Err() == nil && (long > 0 || !idle); {
		long *= narrowing * narrowing
		if idle {
			long = float64(int64(long / 4))
		}
		idle = true
		for i := range int32(len(squares)) {
			if squares[i] <= long || budget == 0 {
				continue
			}
			budget--
			if site := s.bestSwap(i); site == none {
				squares[i] = 0 // until another point swaps with it
			} else if owner := s.swap(i, site); owner != none {
				squares[i], squares[owner], idle = s.square(i, m.placeOf(i)), s.square(owner, m.placeOf(owner)), false
			} else {
				idle = false
			}
		}
	}
	return ctx.Err()
}

// bestSwap returns the site along the move of point i that most lowers the sum of
// squared moves at no cost, or none.
func (s *shortener) bestSwap(i int32) int32 {
	m := s.market
	from, to := m.movers[i].Middle(), m.placeOf(i)
	d := to.Sub(from)
	best, bestGain, last := int32(none), 0.0, int32(none)
	for quarter := range int64(5) {
		v := m.leafNear(from.Add(geom.Point{X: d.X / 4 * quarter, Y: d.Y / 4 * quarter}))
		if v == last {
			continue
		}
		last = v
		first := m.tree.Nodes[v].Leaf * sites.LeafSize
		for site := first; site < first+m.tree.Leaves[first/sites.LeafSize].Count; site++ {
			if !s.maySwap(i, site) {
				continue
			}
			there, owner := m.tree.Place(site), m.owners[site]
			if gain := s.square(i, to) - s.square(i, there) + s.square(owner, there) - s.square(owner, to); gain > bestGain {
				best, bestGain = site, gain
			}
		}
	}
	return best
}

func (s *shortener) square(i int32, site geom.Point) float64 {
	m := s.market
	if i == none {
		return 0
	}
	first, second := m.metric.Moves(&m.movers[i], site)
	x, y := m.metric.Length(first), m.metric.Length(second)
	return model.Dot(x, y, x, y)
}

func (s *shortener) moveCost(i, site int32) float64 {
	m := s.market
	first, second := m.metric.Moves(&m.movers[i], m.tree.Place(site))
	return m.metric.Cost(&m.movers[i], first, second)
}

// mayTake reports whether point i is allowed on a site, at no primary cost.
func (s *shortener) mayTake(i, site int32) bool {
	m := s.market
	s.finder.Aim(i)
	return s.finder.MayTake(site, m.tree.Place(site))
}

// maySwap reports whether the total would not rise if point i took a site, and
// that site's owner took the point's.
func (s *shortener) maySwap(i, site int32) bool {
	m := s.market
	own, owner, cost := m.siteOf[i], m.owners[site], s.moveCost(i, site)
	if m.metric.Exact() && cost+m.price(site) != m.value(i) || !s.mayTake(i, site) {
		return false
	}
	if owner == none {
		return cost <= m.costs[i] && !m.needsTaker(own)
	}
	before := m.costs[i] + m.costs[owner]
	if !m.metric.Exact() {
		before += before / search.Precision
	}
	return cost+s.moveCost(owner, own) <= before && s.mayTake(owner, own)
}

// swap moves point i to a site, and returns the owner, which takes the point's.
func (s *shortener) swap(i, site int32) (owner int32) {
	m := s.market
	left, owner := m.siteOf[i], m.owners[site]
	s.seat(owner, left)
	s.seat(i, site)
	return owner
}

// seat gives a site to point i, or to none.
func (s *shortener) seat(i, site int32) {
	m := s.market
	m.owners[site] = i
	if i != none {
		m.siteOf[i], m.costs[i] = site, s.moveCost(i, site)
	}
}

func (s *shortener) sendHome() {
	m := s.market
	type stray struct{ point, home int32 }
	var strays []stray
	longest := int64(0)
	for i := range int32(len(m.lists)) {
		p := &m.movers[i]
		longest = max(longest, m.metric.Longer(p, m.placeOf(i)))
		if m.costs[i] > 0 && p.At == p.Mate && m.outlooks[i].least <= 0 {
			if home := m.tree.Find(p.At); home != none {
				strays = append(strays, stray{i, home})
			}
		}
	}
	for again := true; again; {
		again = false
		for _, stray := range strays {
			if m.costs[stray.point] == 0 || !s.maySwap(stray.point, stray.home) {
				continue
			}
			owner := m.owners[stray.home]
			if owner == none || m.costs[owner] > 0 && m.metric.Longer(&m.movers[owner], m.placeOf(stray.point)) <= longest {
				s.swap(stray.point, stray.home)
				again = true
			}
		}
	}
}
