package auction

import (
	"math"

	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/search"
)

// A scout searches for one point at a time, and changes only that point's list.
// If the search is blocked, it leaves no false bound there.
type scout struct {
	market *market
	lister *lister
	finder *search.Finder
	sample sample
}

// makeList gives point i its cheapest sites.
func (s *scout) makeList(i int32) {
	m, f := s.market, s.finder
	l, o, own := &m.lists[i], &m.outlooks[i], m.siteOf[i]
	f.Aim(i)
	*o = outlook{more: none, paysPrimary: o.paysPrimary, lasting: !o.paysPrimary}
	q := search.Query{Want: firstCount, Skip: own, Limit: f.Cost(f.Centre()) + float64(firstReach*m.step(i))}
	near := int32(none)
	if own != none {
		m.costs[i] = f.Cost(m.placeOf(i))
	}
	if o.paysPrimary { // many of these have few sites, and with all of them listed never search again
		f.NoteTies()
		q.Want, q.Limit, near = listSize-1, infinity, own
	}
	o.rest = f.Run(q, near)
	if len(f.Found) < 2 && q.Limit < infinity {
		q.Limit = infinity
		o.rest = f.Run(q, near)
	}
	l.costs[0], l.sites[0] = m.costs[i], own
	if own == none {
		l.costs[0], l.sites[0] = infinity, f.Best.Site
	}
	o.least = min(f.Best.Rank, o.rest, l.costs[0])
	l.fill(f.Found)
}

// review prepares the list of point i for a phase.
func (s *scout) review(i int32, priceError float64, thorough bool) {
	m := s.market
	o, own := &m.outlooks[i], m.siteOf[i]
	if own == none {
		s.reviewUnseated(i, priceError)
		return
	}
	m.lead(i)
	value := m.value(i)
	switch rest := m.restOf(o); {
	case value <= rest+m.eps:
		o.rest = rest
		o.ceiling = o.rest + s.slack(i, value)
	case s.confirm(i, value):
		o.ceiling = o.rest + s.slack(i, value)
	default:
		s.renew(i, own, value, priceError, thorough)
	}
	o.unhappy = value > m.bestValue(i)+m.eps
}

func (s *scout) reviewUnseated(i int32, priceError float64) {
	m := s.market
	l, o := &m.lists[i], &m.outlooks[i]
	o.rest, o.unhappy = m.restOf(o), true
	o.ceiling = o.rest + float64(nearSlack*m.eps)
	if best, value, _ := l.best(m.surface.Prices); value > o.ceiling {
		s.renew(i, l.sites[best], value, priceError, true)
	}
}

// slack returns by how much a list may fall behind before it is renewed.
func (s *scout) slack(i int32, value float64) float64 {
	if s.market.isFar(i, value) {
		return float64(farSlack * s.market.eps)
	}
	return float64(nearSlack * s.market.eps)
}

// confirm reports whether the bound on the sites outside the list of point i
// still holds, to within eps. Only sites whose prices have fallen can break it.
func (s *scout) confirm(i int32, value float64) bool {
	m, f := s.market, s.finder
	o, tolerance := &m.outlooks[i], m.eps
	if m.metric.Exact() {
		tolerance = max(tolerance, search.Tie)
	}
	if value > o.rest+tolerance || m.isFar(i, value) && o.rest < infinity {
		return false
	}
	f.Aim(i)
	rest := f.Run(search.Query{Want: 1, Limit: min(value, o.rest), Tolerance: tolerance, Skip: none, Checked: true, Known: o.rest}, m.siteOf[i])
	if f.Blocked {
		return true // for now
	}
	o.rest = rest
	return value <= rest+tolerance
}

// renew brings the list of point i up to date, given a good site and its value.
// Values within priceError count as equal.
func (s *scout) renew(i, near int32, value, priceError float64, thorough bool) {
	o := &s.market.outlooks[i]
	s.finder.Aim(i)
	o.lasting = false
	if s.market.isFar(i, value) {
		s.renewFar(i, near, priceError, thorough)
	} else {
		s.renewNear(i, near, value, priceError)
	}
	if s.finder.Blocked {
		o.rest = -infinity
	}
}

// renewNear lists the best sites.
func (s *scout) renewNear(i, near int32, value, priceError float64) {
	m, f := s.market, s.finder
	l, o := &m.lists[i], &m.outlooks[i]
	q := search.Query{Want: nearCount, Tolerance: priceError, Noise: nearNoise * priceError, Seed: s.lister.round << 20, Skip: none}
	if l.costs[0] < infinity {
		q.Skip = l.sites[0]
	}
	q.Limit = value + float64(nearReach*m.step(i)) + q.Noise + q.Tolerance + math.Abs(value)/search.Precision
	o.rest = f.Run(q, near)
	if f.Blocked {
		return
	}
	l.fill(f.Found)
	_, value, _ = l.best(m.surface.Prices)
	o.ceiling = max(o.rest, value) + float64(nearSlack*m.eps)
}

// renewFar lists a sample of the good sites, and if thorough, the best one too.
func (s *scout) renewFar(i, near int32, priceError float64, thorough bool) {
	m, f := s.market, s.finder
	l, o := &m.lists[i], &m.outlooks[i]
	s.sample.begin(m, l, farNoise*priceError, model.Mix(s.lister.round*0x7feb352d, i))
	if m.ties != nil && m.ties.Known[i] != nil {
		thorough = true // which costs less than to look around
	} else {
		s.lookAround(i, near)
	}
	value := min(s.sample.least, l.costs[0]+m.price(l.sites[0]))
	o.rest = -infinity
	if thorough {
		o.rest = f.Run(search.Query{
			Want: 1, Limit: value, Tolerance: priceError, Seed: s.lister.round << 20, Skip: none,
			SpareLeaves: spareLeaves, Margin: spareMargin * priceError,
		}, near)
		for _, spare := range f.Spare {
			s.sample.add(spare.Site, spare.Cost)
		}
		o.rest = min(o.rest, f.Best.Rank)
	}
	l.fill(s.sample.offers())
	if thorough && len(f.Found) > 0 {
		l.keep(f.Best, m.surface.Prices)
	}
	_, value, _ = l.best(m.surface.Prices)
	o.ceiling = value + float64(farSlack*m.eps)
}

// better returns sites that point i prefers to its own. Prices and costs must be
// whole. Unless thorough, it looks only in the leaves of the listed sites.
func (s *scout) better(i int32, thorough bool) []search.Offer {
	m, f := s.market, s.finder
	l, o, value := &m.lists[i], &m.outlooks[i], m.value(i)
	if rest := m.restOf(o); value < rest+search.Tie {
		if thorough {
			o.rest = rest
		}
		return nil
	}
	f.Aim(i)
	if !thorough {
		f.RunNear(search.Query{Want: addedCount, Limit: value, Seed: s.lister.round << 20, Skip: none}, l.sites[:])
		return f.Found
	}
	rest := f.Run(search.Query{Want: addedCount, Limit: value, Tolerance: search.Tie, Skip: none, Checked: !o.lasting, Known: o.rest}, m.siteOf[i])
	if f.Blocked {
		return nil
	}
	o.rest, o.lasting = math.Ceil(rest-search.Tie/2), false
	return f.Found
}

// regret returns what point i would save on its best site.
func (s *scout) regret(i int32) float64 {
	m := s.market
	l, o := &m.lists[i], &m.outlooks[i]
	_, least, _ := l.best(m.surface.Prices)
	if least > m.restOf(o) {
		s.finder.Aim(i)
		least = s.finder.Run(search.Query{Want: 1, Limit: least, Skip: none}, m.siteOf[i])
	}
	return m.value(i) - least
}
