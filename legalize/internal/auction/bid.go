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
	round   round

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
		if b.market.outlooks[i].unhappy {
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
	b.drain(b.waiting, pointSide{b.market}, e, func(i int32, p *proposal) int32 {
		if p.behind {
			*p = b.searchAgain(i, p)
			e.spent += bidsPerSearch
		}
		evicted := b.forward(i, p)
		e.note(i)
		return evicted
	})
	if !e.stopped && b.prepareReverse() {
		b.drain(b.vacated, siteSide{b}, e, func(site int32, p *proposal) int32 {
			left := b.reverse(site, p)
			if left != none {
				e.note(b.market.owners[site])
			}
			return left
		})
		b.market.surface.NoteFalls(b.before)
	}
	b.vacated = b.vacated[:0]
}

// drain runs rounds until a queue is empty.
func (b *bidder) drain(queue []int32, s side, e *effort, bid func(int32, *proposal) int32) {
	for len(queue) > 0 && e.goesOn(len(queue)) {
		queue = b.round.run(queue, s, bid)
	}
}

// alternate lets points and sites bid in turns, for as long as that pairs them up.
// One side alone would move all prices of a crowd until it is served at the rim,
// and the other would then move them back.
func (b *bidder) alternate(ctx context.Context) {
	m := b.market
	b.notePrices()
	b.suitors.update(m)
	var stalled []int32 // until the bounds are fit for a search again
	forward := func(i int32, p *proposal) int32 {
		if m.siteOf[i] != none {
			return none
		}
		if p.behind {
			stalled = append(stalled, i)
			return none
		}
		evicted := b.forward(i, p)
		b.values[i] = m.value(i)
		return evicted
	}
	for round, before := 1, math.MaxInt; ctx.Err() == nil; round++ {
		b.waiting = b.round.run(b.waiting, pointSide{m}, forward)
		if round > headStart {
			b.vacated = b.round.run(b.vacated, siteSide{b}, b.reverse)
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

// searchAgain renews the list of point i, which has fallen behind, and returns its new proposal.
func (b *bidder) searchAgain(i int32, old *proposal) proposal {
	m, s := b.market, b.lister.alone
	if s.finder.Visits > visitsPerFit*m.surface.Stale() {
		m.fit()
		s.finder.Visits = 0
	}
	b.lister.round++
	b.suitors.forget()
	s.renew(i, old.choice, old.best, biddingError*m.eps, true)
	return pointSide{m}.propose(i)
}

// forward gives point i its choice, and returns the point that loses it, if any.
// A free site keeps its price, so prices arise only where points compete.
func (b *bidder) forward(i int32, p *proposal) (evicted int32) {
	m, site := b.market, p.choice
	evicted = m.owners[site]
	if evicted != none {
		// A bounded step keeps prices small where the second best is far away.
		lead := p.second - p.best
		if most := greatestLead * m.eps; lead > most {
			lead = most
		}
		m.surface.Set(site, m.price(site)+lead+m.epsAt(p.cost, p.best))
		m.siteOf[evicted] = none
	}
	m.seat(i, site, p.cost)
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
			b.values[i] = m.bestValue(int32(i))
		}
	}
}

// reverse lowers the price of a free site until a point comes, or to 0. It returns
// the site that the point leaves, if any.
func (b *bidder) reverse(site int32, p *proposal) (left int32) {
	m := b.market
	if m.owners[site] != none || !m.needsTaker(site) {
		return none
	}
	i, second := p.choice, p.second
	if i == none { // no point could keep the site that it started with
		m.surface.Set(site, 0)
		return none
	}
	if least := p.best - float64(greatestLead*m.eps); second < least {
		second = least
	}
	eps := m.epsAt(p.cost, b.values[i])
	price := second - eps
	if !m.required(site) {
		if p.best <= eps {
			m.surface.Set(site, 0)
			return none
		}
		price = max(price, 0)
	}
	if price < m.price(site) {
		m.surface.Set(site, price)
	}
	left = m.siteOf[i]
	if left != none {
		m.owners[left] = none
	}
	m.seat(i, site, p.cost)
	b.values[i] = m.value(i)
	return left
}
