package auction

import (
	"context"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// shorten picks among equal assignments. Points swap sites where that costs
// nothing and evens out their moves. Then each point that lies on a site goes
// back there, if that costs nothing and lengthens no move beyond the longest.
// Prices stay with the sites, and so stay valid.
func (a *auction) shorten(ctx context.Context) error {
	if a.Exact() {
		if err := a.evenOut(ctx); err != nil {
			return err
		}
	}
	a.sendHome()
	return nil
}

// evenOut takes the long moves first, as a large crowd uses its budget up.
func (a *auction) evenOut(ctx context.Context) error {
	const narrowing = 0.85                                 // of the moves that count as long, from pass to pass
	budget := min(32*len(a.lists), 1<<11+len(a.lists)/128) // searches for a swap
	squares, long := make([]float64, len(a.lists)), 0.0
	for i := range squares {
		squares[i] = a.square(int32(i), a.placeOf(int32(i)))
		long = max(long, squares[i])
	}
	for idle := false; budget > 0 && ctx.Err() == nil && (long > 0 || !idle); {
		if long *= narrowing * narrowing; idle {
			long = float64(int64(long / 4))
		}
		idle = true
		for i := range int32(len(squares)) {
			if squares[i] <= long || budget == 0 {
				continue
			}
			budget--
			if site := a.bestSwap(i); site == none {
				squares[i] = 0 // until another point swaps with it
			} else if owner := a.swap(i, site); owner != none {
				squares[i], squares[owner], idle = a.square(i, a.placeOf(i)), a.square(owner, a.placeOf(owner)), false
			} else {
				idle = false
			}
		}
	}
	return ctx.Err()
}

func (a *auction) placeOf(i int32) geom.Point { return a.tree.Place(a.siteOf[i]) }

// bestSwap returns the site along the move of point i that most lowers the sum of
// squared moves at no cost, or none.
func (a *auction) bestSwap(i int32) int32 {
	from, to := a.movers[i].Middle(), a.placeOf(i)
	d := to.Sub(from)
	best, bestGain, last := int32(none), 0.0, int32(none)
	for quarter := range int64(5) {
		v := a.leafNear(from.Add(geom.Point{X: d.X / 4 * quarter, Y: d.Y / 4 * quarter}))
		if v == last {
			continue
		}
		last = v
		first := a.tree.Nodes[v].Leaf * sites.LeafSize
		for site := first; site < first+a.tree.Leaves[first/sites.LeafSize].Count; site++ {
			if !a.maySwap(i, site) {
				continue
			}
			there, owner := a.tree.Place(site), a.owners[site]
			if gain := a.square(i, to) - a.square(i, there) + a.square(owner, there) - a.square(owner, to); gain > bestGain {
				best, bestGain = site, gain
			}
		}
	}
	return best
}

func (a *auction) square(i int32, site geom.Point) float64 {
	if i == none {
		return 0
	}
	first, second := a.Moves(&a.movers[i], site)
	x, y := a.Length(first), a.Length(second)
	return model.Dot(x, y, x, y)
}

func (a *auction) moveCost(i, site int32) float64 {
	first, second := a.Moves(&a.movers[i], a.tree.Place(site))
	return a.Cost(&a.movers[i], first, second)
}

// mayTake reports whether point i is allowed on a site, at no cost in wire length.
func (a *auction) mayTake(i, site int32) bool {
	p, at := &a.movers[i], a.tree.Place(site)
	if a.stage == tieStage {
		var wire boxCost
		if wire.setWire(a.wires, i, p.Weight); wire.at(at)+a.wirePrices.prices[site] != a.wireValues[i] {
			return false
		}
	}
	return a.Allows(p, at)
}

// maySwap reports whether the total would not rise if point i took a site, and
// that site's owner took the point's.
func (a *auction) maySwap(i, site int32) bool {
	own, owner, cost := a.siteOf[i], a.owners[site], a.moveCost(i, site)
	if a.Exact() && cost+a.prices[site] != a.value(i) || !a.mayTake(i, site) {
		return false
	}
	if owner == none {
		return cost <= a.lists[i].cost && !a.needsTaker(own)
	}
	before := a.lists[i].cost + a.lists[owner].cost
	if !a.Exact() {
		before += before / precision
	}
	return cost+a.moveCost(owner, own) <= before && a.mayTake(owner, own)
}

// swap moves point i to a site, and returns the owner, which takes the point's.
func (a *auction) swap(i, site int32) (owner int32) {
	left, owner := a.siteOf[i], a.owners[site]
	a.seat(owner, left)
	a.seat(i, site)
	return owner
}

// seat gives a site to point i, or to none.
func (a *auction) seat(i, site int32) {
	if a.owners[site] = i; i != none {
		a.siteOf[i], a.lists[i].cost = site, a.moveCost(i, site)
	}
}

func (a *auction) sendHome() {
	type stray struct{ point, home int32 }
	var strays []stray
	longest := int64(0)
	for i := range int32(len(a.lists)) {
		p := &a.movers[i]
		longest = max(longest, a.Longer(p, a.placeOf(i)))
		if a.lists[i].cost > 0 && p.At == p.Mate && a.lists[i].least <= 0 {
			if home := a.tree.Find(p.At); home != none {
				strays = append(strays, stray{i, home})
			}
		}
	}
	for again := true; again; {
		again = false
		for _, s := range strays {
			if a.lists[s.point].cost == 0 || !a.maySwap(s.point, s.home) {
				continue
			}
			owner := a.owners[s.home]
			if owner == none || a.lists[owner].cost > 0 && a.Longer(&a.movers[owner], a.placeOf(s.point)) <= longest {
				a.swap(s.point, s.home)
				again = true
			}
		}
	}
}
