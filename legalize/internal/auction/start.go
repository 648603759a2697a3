package auction

import (
	"context"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
)

// start runs the first phase. Where crowding is local, that needs no prices to
// start from. Otherwise they come from the instance, or from a coarser level.
func (a *auction) start(ctx context.Context) error {
	m := a.market
	if err := a.lister.makeLists(ctx); err != nil {
		return err
	}
	m.eps = firstEps * m.typicalStep()
	switch {
	case m.ties != nil:
	case (a.in.Start != nil || a.in.Feasible != nil) && !a.isPrimary():
		a.adopt()
	case len(m.movers) >= fewestToCoarsen && m.isCrowded():
		if err := a.startFromCoarse(ctx); err != nil {
			return err
		}
		return a.firstPhase(ctx, warmBids, a.isPrimary())
	}
	return a.firstPhase(ctx, coldBids, true)
}

// adopt takes over the prices and the sites that the instance starts with, but for moves that are not allowed.
func (a *auction) adopt() {
	in, m := a.in, a.market
	places := in.Feasible
	if in.Start != nil {
		a.adoptPrices()
		if places == nil {
			places = in.Start.Sites
		}
	}
	f := a.lister.alone.finder
	var longest int64
	for i := range int32(len(places)) {
		p := &m.movers[i]
		at := places[p.Index]
		if site := m.siteAt(at, i); site != none && m.metric.Allows(p, at) {
			f.Aim(i)
			m.seat(i, site, f.Cost(at))
			longest = max(longest, m.metric.Longer(p, at))
		}
	}
	if in.MaxMove != cost.NoLimit && in.Feasible != nil && in.Start != nil && 4*differences(in.Feasible, in.Start.Sites) > len(m.movers) {
		m.eps = max(m.eps, limitShare*float64(longest)) // the limit binds widely, and prices will be far higher
	}
}

func (a *auction) adoptPrices() {
	m, start := a.market, a.in.Start
	for i := range int32(len(m.movers)) {
		index := m.movers[i].Index
		if start.Prices[index] <= 0 {
			continue
		}
		if site := m.siteAt(start.Sites[index], i); site != none {
			m.surface.Set(site, float64(start.Prices[index]))
			a.bidder.vacated = append(a.bidder.vacated, site)
		}
	}
}

func differences(a, b []geom.Point) (count int) {
	for k := range a {
		if a[k] != b[k] {
			count++
		}
	}
	return count
}

// siteAt returns the site at a place, which is likely to be the first choice of point i.
func (m *market) siteAt(at geom.Point, i int32) int32 {
	if guess := m.lists[i].sites[1]; m.tree.Place(guess) == at {
		return guess
	}
	m.leafNear(at)
	return m.tree.Find(at)
}
