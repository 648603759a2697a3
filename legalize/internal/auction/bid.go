package auction

import (
	"context"
	"math"
	"slices"

	"github.com/samber/lo"
)

// checkEvery is how many steps are taken between two looks at the context.
const checkEvery = 1024

// release frees the points that would save more than eps on another site of their lists.
func (a *auction) release() {
	a.waiting = a.waiting[:0]
	for i := range int32(len(a.lists)) {
		if a.lists[i].restless {
			a.unseat(i)
		}
	}
}

// unseat makes point i wait for a site.
func (a *auction) unseat(i int32) {
	if own := a.siteOf[i]; own != none {
		a.owners[own], a.siteOf[i], a.vacated = none, none, append(a.vacated, own)
	}
	a.waiting = append(a.waiting, i)
}

// bidAll lets the waiting points bid, and then the sites that are left with a
// price and no owner. If impatient, it raises eps while the bidding drags on, to
// find the scale of the prices.
func (a *auction) bidAll(ctx context.Context, impatient bool) error {
	p := patience{ctx: ctx, impatient: impatient, allowed: usualBids * len(a.movers), spare: spareBids*len(a.movers) + usualBids}
	a.searches[0].work = 0
	mingled := !impatient && a.stage == wireStage
	if mingled {
		a.mingle(ctx)
	}
	p.drain(a.waiting, func(i int32) int32 {
		evicted := a.forward(i, &p)
		p.note(a, i)
		return evicted
	})
	if p.cancelled || !a.turnRound() && !mingled {
		return ctx.Err()
	}
	p.drain(a.vacated, func(site int32) int32 {
		left := a.lure(site)
		if left != none {
			p.note(a, a.owners[site])
		}
		return left
	})
	a.noteFalls()
	return ctx.Err()
}

// mingle lets points and sites bid in turns, for as long as that pairs them up.
// One side alone would move all prices of a crowd until it is served at the rim,
// and the other would then move them back.
func (a *auction) mingle(ctx context.Context) {
	a.notePrices()
	a.listSuitors()
	var stalled []int32 // until the bounds are fit for a search again
	for round, before := 1, math.MaxInt; ctx.Err() == nil; round++ {
		a.waiting = turn(a.waiting, func(i int32) int32 {
			if a.siteOf[i] != none {
				return none
			}
			best, value, second := a.rank(&a.lists[i])
			if value > a.lists[i].ceiling {
				stalled = append(stalled, i)
				return none
			}
			evicted := a.bid(i, best, value, second)
			a.values[i] = a.value(i)
			return evicted
		})
		if round > headStart {
			a.vacated = turn(a.vacated, a.lure)
		}
		if left := len(a.waiting) + len(a.vacated); round%roundsPerLook == 0 {
			if left >= before-before/10 {
				break
			}
			before = left
		}
	}
	a.waiting = slices.DeleteFunc(lo.Union(a.waiting, stalled), func(i int32) bool { return a.siteOf[i] != none })
	a.vacated = lo.Uniq(a.vacated)
	a.fit()
}

// turn gives each in a queue a turn, which may put another in its place.
func turn(queue []int32, next func(int32) int32) []int32 {
	kept := queue[:0]
	for _, k := range queue {
		if k = next(k); k != none {
			kept = append(kept, k)
		}
	}
	return kept
}

// A patience counts the work of a phase.
type patience struct {
	ctx                          context.Context
	impatient, cancelled         bool
	steps, spent, allowed, spare int
	dearest                      float64
}

// drain takes turns until a queue is empty.
func (p *patience) drain(queue []int32, next func(int32) int32) {
	for len(queue) > 0 && !p.cancelled {
		if p.steps += len(queue); p.steps > checkEvery {
			p.steps, p.cancelled = 0, p.ctx.Err() != nil
		}
		queue = turn(queue, next)
	}
}

// note follows a bid of point i, and raises eps if too much work has been
// spent. Under a tight limit on moves the bidding is long at any eps, so that
// takes more work once eps is near the costs, and stops beyond them all.
func (p *patience) note(a *auction, i int32) {
	cost := a.lists[i].cost
	if !p.impatient {
		return
	}
	if cost > p.dearest {
		p.dearest = cost
	}
	if p.spent++; p.spent <= p.allowed {
		return
	}
	if p.allowed += p.spare; a.eps > p.dearest*hesitantShare {
		p.allowed += 8 * p.spare
	}
	if all := a.tree.Nodes[0].Box; a.eps < float64(all.Dx()+all.Dy())*float64(a.movers[i].Weight) {
		a.eps *= 2
	}
}

// forward lets point i bid, after a search if its list has fallen behind.
func (a *auction) forward(i int32, p *patience) (evicted int32) {
	l := &a.lists[i]
	best, value, second := a.rank(l)
	if value > l.ceiling {
		s := a.searches[0]
		if s.work > visitsPerFit*a.staleNodes {
			a.fit()
			s.work = 0
		}
		a.round++
		s.renew(i, l.sites[best], value, biddingBlur*a.eps, true)
		best, value, second = a.rank(l)
		p.spent += bidsPerSearch
	}
	return a.bid(i, best, value, second)
}

// bid gives point i the best site of its list, and returns the point that loses
// it, if any. A free site keeps its price, so prices arise only where points compete.
func (a *auction) bid(i int32, best int, value, second float64) (evicted int32) {
	l := &a.lists[i]
	site := l.sites[best]
	if evicted = a.owners[site]; evicted != none {
		// A bounded step keeps prices small where the second best is far away.
		lead := second - value
		if most := greatestLead * a.eps; lead > most {
			lead = most
		}
		a.set(site, a.prices[site]+lead+a.epsAt(l.costs[best], value))
		a.siteOf[evicted] = none
	}
	a.owners[site], a.siteOf[i], l.cost = i, site, l.costs[best]
	return evicted
}

// epsAt returns eps, or more where that would be lost in rounding.
func (a *auction) epsAt(cost, value float64) float64 {
	if least := (cost + math.Abs(value)) / precision; least > a.eps {
		return least
	}
	return a.eps
}

// needsTaker reports whether a site may not stay free at its price. Prices bound
// the optimum only when no such site is free.
func (a *auction) needsTaker(site int32) bool { return a.prices[site] > 0 || a.required(site) }

// required reports whether leaving a site free would cost wire length.
func (a *auction) required(site int32) bool {
	return a.stage == tieStage && a.wirePrices.prices[site] > 0
}

// turnRound reports whether a vacated site still needs a taker, and if so prepares for its bids.
func (a *auction) turnRound() bool {
	a.vacated = slices.DeleteFunc(a.vacated, func(site int32) bool { return a.owners[site] != none || !a.needsTaker(site) })
	if len(a.vacated) == 0 {
		return false
	}
	if a.notePrices(); len(a.firstSuitor) != len(a.prices)+1 {
		a.listSuitors()
	}
	return true
}

// lure lowers the price of a free site until a point comes, or to 0. It returns
// the site that the point leaves, if any.
func (a *auction) lure(site int32) (left int32) {
	if a.owners[site] != none || !a.needsTaker(site) {
		return none
	}
	suitors := a.suitorsOf(site)
	if len(suitors) == 0 { // no point could keep the site that it started with
		a.set(site, 0)
		return none
	}
	j, k := twoKeenest(suitors, a.values)
	best := suitors[j]
	first, second := a.values[best.point]-best.cost, -infinity // the prices at which points would come
	if k != none {
		second = a.values[suitors[k].point] - suitors[k].cost
	}
	if least := first - greatestLead*a.eps; second < least {
		second = least
	}
	eps := a.epsAt(best.cost, a.values[best.point])
	price := second - eps
	if !a.required(site) {
		if first <= eps {
			a.set(site, 0)
			return none
		}
		price = max(price, 0)
	}
	if price < a.prices[site] {
		a.set(site, price)
	}
	i := best.point
	left, a.values[i] = a.siteOf[i], best.cost+a.prices[site]
	if a.owners[site], a.siteOf[i], a.lists[i].cost = i, site, best.cost; left != none {
		a.owners[left] = none
	}
	return left
}
