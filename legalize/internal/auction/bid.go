package auction

import (
	"context"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/legalize/internal/search"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A bidder finds sites for the points that wait, and owners for the sites that need them.
type bidder struct {
	market *market
	lister *lister

	waiting []int32 // points without a site
	vacated []int32 // at least the free sites that need a taker
	fetched float64 // keeps the compiler from dropping the loads

	// While prices fall:
	suitors suitors
	values  []float64 // what each point pays, or would
	before  []float64 // each site's price
}

// release frees the points that would save more than eps on another site of their lists.
func (b *bidder) release() {
	b.waiting = b.waiting[:0]
	b.suitors.forget()
	for i := range int32(len(b.market.lists)) {
		if b.market.lists[i].unhappy {
			b.unseat(i)
		}
	}
}

// unseat makes point i wait for a site.
func (b *bidder) unseat(i int32) {
	m := b.market
	if own := m.siteOf[i]; own != none {
		m.owners[own], m.siteOf[i] = none, none
		b.vacated = append(b.vacated, own)
	}
	b.waiting = append(b.waiting, i)
}

// bidAll lets the waiting points bid, and then the sites that are left with a price and no owner.
func (b *bidder) bidAll(e *effort) {
	b.lister.alone.finder.Visits = 0
	e.drain(b.waiting, b.fetchLists, func(i int32) int32 {
		evicted := b.forward(i, e)
		e.note(i)
		return evicted
	})
	if !e.stopped && b.prepareReverse() {
		e.drain(b.vacated, b.fetchSuitors, func(site int32) int32 {
			left := b.reverse(site)
			if left != none {
				e.note(b.market.owners[site])
			}
			return left
		})
		b.market.surface.NoteFalls(b.before)
	}
	b.vacated = b.vacated[:0]
}

// alternate lets points and sites bid in turns, for as long as that pairs them up.
// One side alone would move all prices of a crowd until it is served at the rim,
// and the other would then move them back.
func (b *bidder) alternate(ctx context.Context) {
	m := b.market
	b.notePrices()
	b.suitors.update(m)
	var stalled []int32 // until the bounds are fit for a search again
	for round, before := 1, math.MaxInt; ctx.Err() == nil; round++ {
		b.waiting = turn(b.waiting, b.fetchLists, func(i int32) int32 {
			if m.siteOf[i] != none {
				return none
			}
			best, value, second := m.lists[i].best(m.surface.Prices)
			if value > m.lists[i].ceiling {
				stalled = append(stalled, i)
				return none
			}
			evicted := b.bid(i, best, value, second)
			b.values[i] = m.value(i)
			return evicted
		})
		if round > headStart {
			b.vacated = turn(b.vacated, b.fetchSuitors, b.reverse)
		}
		if left := len(b.waiting) + len(b.vacated); round%roundsPerLook == 0 {
			if left >= before-before/10 {
				break
			}
			before = left
		}
	}
	b.waiting = slices.DeleteFunc(lo.Union(b.waiting, stalled), func(i int32) bool { return m.siteOf[i] != none })
	b.vacated = lo.Uniq(b.vacated)
	m.surface.NoteFalls(b.before)
	m.fit()
}

// batch is how many turns have their data fetched together. A bid waits mostly
// for memory, and loads that do not depend on each other overlap.
const batch = 32

// turn gives each in a queue a turn, which may put another in its place.
func turn(queue []int32, fetch func([]int32), next func(int32) int32) []int32 {
	kept := queue[:0]
	for part := range slices.Chunk(queue, batch) {
		fetch(part)
		for _, k := range part {
			if k = next(k); k != none {
				kept = append(kept, k)
			}
		}
	}
	return kept
}

func (b *bidder) fetchLists(points []int32) {
	var sum float64
	for _, i := range points {
		sum += b.market.lists[i].touch()
	}
	b.fetched = sum
}

func (b *bidder) fetchSuitors(vacated []int32) {
	var sum float64
	for _, site := range vacated {
		if own := b.suitors.of(site); len(own) > 0 {
			sum += own[0].cost + own[len(own)/3].cost + own[2*len(own)/3].cost + own[len(own)-1].cost
		}
	}
	b.fetched = sum
}

// forward lets point i bid, after a search if its list has fallen behind.
func (b *bidder) forward(i int32, e *effort) (evicted int32) {
	m := b.market
	l := &m.lists[i]
	best, value, second := l.best(m.surface.Prices)
	if value > l.ceiling {
		s := b.lister.alone
		if s.finder.Visits > visitsPerFit*m.surface.Stale() {
			m.fit()
			s.finder.Visits = 0
		}
		b.lister.round++
		b.suitors.forget()
		s.renew(i, l.sites[best], value, biddingError*m.eps, true)
		best, value, second = l.best(m.surface.Prices)
		e.spent += bidsPerSearch
	}
	return b.bid(i, best, value, second)
}

// bid gives point i the best site of its list, and returns the point that loses
// it, if any. A free site keeps its price, so prices arise only where points compete.
func (b *bidder) bid(i int32, best int, value, second float64) (evicted int32) {
	m := b.market
	site, cost := m.lists[i].sites[best], m.lists[i].costs[best]
	evicted = m.owners[site]
	if evicted != none {
		// A bounded step keeps prices small where the second best is far away.
		lead := second - value
		if most := greatestLead * m.eps; lead > most {
			lead = most
		}
		m.surface.Set(site, m.price(site)+lead+m.epsAt(cost, value))
		m.siteOf[evicted] = none
	}
	m.seat(i, site, cost)
	return evicted
}

// epsAt returns eps, or more where that would be lost in rounding.
func (m *market) epsAt(cost, value float64) float64 {
	if least := (cost + math.Abs(value)) / search.Precision; least > m.eps {
		return least
	}
	return m.eps
}

// prepareReverse reports whether a vacated site still needs a taker, and if so prepares for its bids.
func (b *bidder) prepareReverse() bool {
	m := b.market
	b.vacated = slices.DeleteFunc(b.vacated, func(site int32) bool { return m.owners[site] != none || !m.needsTaker(site) })
	if len(b.vacated) == 0 {
		return false
	}
	b.notePrices()
	b.suitors.update(m)
	return true
}

// notePrices notes the values and the prices before prices fall.
func (b *bidder) notePrices() {
	m := b.market
	b.before = append(b.before[:0], m.surface.Prices...)
	b.values = sites.Lengthen(b.values, len(m.lists))
	for i, site := range m.siteOf {
		if site != none {
			b.values[i] = m.value(int32(i))
		} else {
			b.values[i] = m.bestValue(&m.lists[i])
		}
	}
}

// reverse lowers the price of a free site until a point comes, or to 0. It returns
// the site that the point leaves, if any.
func (b *bidder) reverse(site int32) (left int32) {
	m := b.market
	if m.owners[site] != none || !m.needsTaker(site) {
		return none
	}
	suitors := b.suitors.of(site)
	if len(suitors) == 0 { // no point could keep the site that it started with
		m.surface.Set(site, 0)
		return none
	}
	j, k := twoKeenest(suitors, b.values)
	best := suitors[j]
	first, second := b.values[best.point]-best.cost, -infinity // the prices at which points would come
	if k != none {
		second = b.values[suitors[k].point] - suitors[k].cost
	}
	if least := first - float64(greatestLead*m.eps); second < least {
		second = least
	}
	eps := m.epsAt(best.cost, b.values[best.point])
	price := second - eps
	if !m.required(site) {
		if first <= eps {
			m.surface.Set(site, 0)
			return none
		}
		price = max(price, 0)
	}
	if price < m.price(site) {
		m.surface.Set(site, price)
	}
	i := best.point
	left = m.siteOf[i]
	if left != none {
		m.owners[left] = none
	}
	m.seat(i, site, best.cost)
	b.values[i] = m.value(i)
	return left
}
