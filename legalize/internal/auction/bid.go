package auction

import (
	"context"
	"math"

	"github.com/padsnap/padsnap/internal/sys/memory"
)

const listSize = 8

// A list has the sites that were best for a point when it last searched. It
// spares many bids a search. Equal points share one.
type list struct {
	choices []choice // with their costs
	rest    float64  // no other site had a lower value
	sag     float64  // the market's sag at that time; infinite if nothing had a price
}

// A market holds prices and a matching in which no point would save more than
// eps on another site.
type market struct {
	metric
	points, sites *tree
	lists         []*list   // by point
	costs         []float64 // of each point's own site
	eps           float64
	sag           float64 // the sum, over all phases, of the greatest fall in a price
	threads       int
}

// makeLists gives every point its nearest sites.
func (m *market) makeLists(ctx context.Context) error {
	movers := m.points.movers
	m.lists, m.costs = make([]*list, len(movers)), make([]float64, len(movers))
	lists, choices := make([]list, len(movers)), memory.Make[choice](listSize*len(movers))
	// Neighbours find their sites at much the same distance, which spares most of the sorting.
	reach := infinity
	for first, end := 0, 0; first < len(movers); first = end {
		for ; end < len(movers) && movers[end] == movers[first]; end++ {
			m.lists[end] = &lists[first]
		}
		l, weight := &lists[first], float64(movers[first].weight)
		l.choices = choices[listSize*first:][:0:int(listSize*math.Sqrt(float64(end-first)))]
		if m.refresh(int32(first), 1.15*reach*weight); len(l.choices) < 2 {
			m.refresh(int32(first), infinity)
		}
		l.sag, reach = infinity, l.rest/weight
		if first%checkEvery == 0 && ctx.Err() != nil {
			break
		}
	}
	return ctx.Err()
}

// checkEvery is how many steps are taken between two looks at the context.
const checkEvery = 256

// refresh searches for the best sites of point i, among those with values under limit.
func (m *market) refresh(i int32, limit float64) {
	l := m.lists[i]
	s := search{metric: &m.metric, tree: m.sites, from: m.points.movers[i], found: l.choices, limit: limit, tolerance: m.eps / 2}
	l.rest, l.sag = s.run(), m.sag
	l.choices = s.found
	for k, c := range s.found {
		l.choices[k].amount = m.costTo(&s.from, m.sites.places[c.item])
	}
}

// value returns what point i pays.
func (m *market) value(i int32) float64 {
	return m.costs[i] + m.sites.items[m.points.items[i].partner].key
}

// A ranking is what a list says at the current prices.
type ranking struct {
	best                choice
	first, second, last float64 // values in the list
	rest                float64 // a lower bound on the values of the sites outside it
}

func (m *market) rank(i int32) ranking {
	l := m.lists[i]
	r := ranking{first: infinity, second: infinity, rest: l.rest - max(m.sag-l.sag, 0)}
	for _, c := range l.choices {
		value := c.amount + m.sites.items[c.item].key
		if value < r.first {
			r.best, r.first, r.second = c, value, r.first
		} else if value < r.second {
			r.second = value
		}
		if value > r.last {
			r.last = value
		}
	}
	return r
}

// freshRank returns a ranking whose best site is within eps/2 of the true best.
func (m *market) freshRank(i int32) ranking {
	r := m.rank(i)
	if r.first <= r.rest+m.eps/2 {
		return r
	}
	m.refresh(i, r.last+m.eps+r.last/precision)
	return m.rank(i)
}

// bid gives point i its best site, and returns the point that has to be told that it lost it, if any.
// A free site keeps its price, so prices arise only where points compete.
func (m *market) bid(i int32, r *ranking) (evicted int32) {
	site := &m.sites.items[r.best.item]
	if evicted = site.partner; evicted != none {
		// A bounded step keeps prices small where the second best is far away.
		site.key += m.floorToEps(min(max(min(r.second, r.rest)-r.first, -m.eps/2), 16*m.eps)) + m.eps
	}
	site.partner, m.points.items[i].partner, m.costs[i] = i, r.best.item, r.best.amount
	return evicted
}

// floorToEps rounds down to a multiple of eps/4 or 1, whichever is less. With eps
// a power of two, that keeps prices, and sums with whole costs, exact.
func (m *market) floorToEps(x float64) float64 {
	step := min(m.eps/4, 1)
	return math.Floor(x/step) * step
}

// regret returns an upper bound on what point i would save on another site. It
// searches only if the list cannot show that this is at most enough.
func (m *market) regret(i int32, enough float64) float64 {
	r, value := m.rank(i), m.value(i)
	if value-r.rest > enough {
		r = m.freshRank(i)
	}
	return max(value-min(r.first, r.rest), 0)
}

// reverse lets the free sites that have a price bid for points, by lowering it,
// until none is left: only then do the prices bound the optimum.
func (m *market) reverse(ctx context.Context, vacated []int32) error {
	before := map[int32]float64{}
	bids, fall := 0, 0.0
	for _, id := range vacated {
		for ; id != none && m.sites.items[id].partner == none && m.sites.items[id].key > 0; bids++ {
			if bids%checkEvery == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			if bids == 0 {
				m.postValues()
			}
			price, known := before[id]
			if !known {
				price = m.sites.items[id].key
				before[id] = price
			}
			left := m.lure(id)
			fall, id = max(fall, price-m.sites.items[id].key), left
		}
	}
	m.sag += fall
	return nil
}

// postValues brings the keys of the points up to date.
func (m *market) postValues() {
	for i := range int32(len(m.lists)) {
		if key := -m.value(i); key < m.points.items[i].key {
			m.points.lower(i, key)
		} else {
			m.points.items[i].key = key
		}
	}
}

// lure lowers the price of a free site until a point comes, or to 0. It returns
// the site that is free then, if that may still have a price.
func (m *market) lure(id int32) (left int32) {
	site := &m.sites.items[id]
	var found [2]choice
	s := search{metric: &m.metric, tree: m.points, from: mover{at: m.sites.places[id], mate: m.sites.places[id]}, found: found[:0], tolerance: m.eps / 2}
	s.limit = min(8*m.eps-site.key, 0)
	// The value of a point here is the negative of the price at which it would come.
	price := min(max(-m.floorToEps(s.run())-m.eps, 0), site.key)
	m.sites.lower(id, price)
	if len(s.found) == 0 || -s.found[0].amount-price < m.eps/8 {
		return id
	}
	i := s.found[0].item
	left = m.points.items[i].partner
	m.sites.items[left].partner = none
	m.seat(i, id)
	m.points.items[i].key = -m.value(i)
	return left
}

// seat gives a site to point i, or to none.
func (m *market) seat(i, id int32) {
	m.sites.items[id].partner = i
	if i != none {
		m.points.items[i].partner, m.costs[i] = id, m.costTo(&m.points.movers[i], m.sites.places[id])
	}
}
