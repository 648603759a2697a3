package auction

import (
	"context"
	"math"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// isCrowded reports whether many points' first choices lie where there are far
// too few sites, so that prices will be many steps high.
func (m *market) isCrowded() bool {
	demand := make([]float64, len(m.tree.Leaves))
	for i := range m.lists {
		demand[m.lists[i].sites[1]/sites.LeafSize]++
	}
	var count func(v int32) (points, room, crowded float64)
	count = func(v int32) (points, room, crowded float64) {
		switch n := &m.tree.Nodes[v]; {
		case n.Closed():
			return 0, infinity, 0
		case n.Halves == 0:
			points, room = demand[n.Leaf], float64(m.tree.Leaves[n.Leaf].Count)
		default:
			points, room, crowded = count(n.Halves)
			morePoints, moreRoom, moreCrowded := count(n.Halves + 1)
			points, room, crowded = points+morePoints, room+moreRoom, crowded+moreCrowded
		}
		if points-room > crowdedSteps*math.Sqrt(room) {
			crowded = points
		}
		return points, room, crowded
	}
	points, _, crowded := count(0)
	return crowded > crowdedShare*points
}

// startFromCoarse takes prices and sites from a quarter of the points on a quarter
// of the sites. Each point's cost stays as it is, so the prices come out about the
// same. They need not be right: they only save the phases with a large eps.
func (a *auction) startFromCoarse(ctx context.Context) error {
	m := a.market
	level := a.in.Coarsen(m.movers)
	if level == nil {
		return nil
	}
	coarse, err := newAuction(level.Instance)
	if err != nil {
		return err
	}
	if err := coarse.estimatePrices(ctx); err != nil {
		return err
	}
	for j := range int32(len(coarse.market.movers)) {
		index := coarse.market.movers[j].Index
		a.inheritPrices(coarse.market, j, level.Chosen[index])
		a.inheritSite(coarse.market, j, level.Members[index])
	}
	m.eps = inheritedEps * m.typicalStep()
	return nil
}

// estimatePrices runs the phases of a coarse level.
func (a *auction) estimatePrices(ctx context.Context) error {
	m := a.market
	err := a.start(ctx)
	for last := coarseEps * m.typicalStep(); err == nil && m.eps > leastShrink*last; {
		err = a.nextPhase(ctx, m.eps/last)
	}
	return err
}

// inheritPrices raises the sites around that of coarse point j, which is point i
// here, to the prices at which it would just take them.
func (a *auction) inheritPrices(coarse *market, j, i int32) {
	if coarse.price(coarse.siteOf[j]) <= 0 {
		return
	}
	m, f, value := a.market, a.lister.alone.finder, coarse.value(j)
	f.Aim(i)
	m.tree.EachSite(model.Around(coarse.placeOf(j), inheritReach*coarse.spacing), m.open, func(site int32, at geom.Point) {
		price := value - f.Cost(at)
		if price <= m.price(site) {
			return
		}
		if m.price(site) == 0 {
			a.bidder.vacated = append(a.bidder.vacated, site)
		}
		m.surface.Set(site, price)
	})
}

// inheritSite puts the points that coarse point j stands for on the sites that its site stands for.
func (a *auction) inheritSite(coarse *market, j int32, members []int32) {
	if coarse.price(coarse.siteOf[j]) <= 0 {
		return
	}
	m, f := a.market, a.lister.alone.finder
	m.tree.EachSite(model.Around(coarse.placeOf(j), coarse.spacing/2), m.open, func(site int32, at geom.Point) {
		if len(members) == 0 || m.owners[site] != none {
			return
		}
		f.Aim(members[0])
		if f.MayTake(site, at) {
			m.seat(members[0], site, f.Cost(at))
		}
		members = members[1:]
	})
}
