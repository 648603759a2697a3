package auction

import (
	"math"

	"github.com/padsnap/padsnap/legalize/internal/search"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

const listSize = 16

// A list has the sites that a point bids for. The first is the site that the
// point had when the phase began, so the lists always hold a whole assignment.
type list struct {
	costs [listSize]float64 // infinite where there is no site
	sites [listSize]int32
}

// An outlook is what a point knows of the sites beyond its list. Most passes
// over the points need no more than this, so it is kept apart.
type outlook struct {
	least   float64 // of all sites
	rest    float64 // no site outside the list has a lower value, but for this phase's falls
	ceiling float64 // the value beyond which the point searches again before it bids
	more    int32   // the first of its further arcs, or none

	unhappy     bool // the point has no site, or would save more than eps on another of the list
	paysPrimary bool // the point may take a site with a primary price, whose price may be negative
	lasting     bool // rest holds at any prices

}

// touch loads from each cache line of l.
func (l *list) touch() float64 {
	return l.costs[0] + l.costs[listSize/2] + float64(l.sites[0])
}

// An arc adds a site to a full list.
type arc struct {
	suitor
	site, next int32 // next has the same point
	rival      int32 // the next with the same site
}

func (m *market) addArc(i int32, o search.Offer) {
	own, k := &m.outlooks[i], int32(len(m.arcs))
	m.growArcs()
	m.arcs = append(m.arcs, arc{suitor{o.Cost, i}, o.Site, own.more, m.lastArc[o.Site]})
	own.more, m.lastArc[o.Site] = k, k
}

func (m *market) growArcs() {
	known := len(m.lastArc)
	m.lastArc = sites.Lengthen(m.lastArc, len(m.owners))
	for site := known; site < len(m.lastArc); site++ {
		m.lastArc[site] = none
	}
}

func (m *market) dropArcs() {
	for _, more := range m.arcs {
		m.lastArc[more.site], m.outlooks[more.point].more = none, none
	}
	m.arcs = m.arcs[:0]
}

// restOf returns a lower bound on the values of the sites outside a list.
func (m *market) restOf(o *outlook) float64 {
	if o.lasting {
		return o.rest
	}
	rest := o.rest - m.surface.Fall()
	if rest > o.least || o.paysPrimary {
		return rest
	}
	return o.least
}

// ordered returns an integer that sorts as x does. Integers are compared without
// branches, which in a bid could not be predicted.
func ordered(x float64) int64 {
	bits := int64(math.Float64bits(x))
	return bits ^ int64(uint64(bits>>63)>>1)
}

// best returns the place of the best site in l, its value, and the next value.
func (l *list) best(prices []float64) (place int, first, second float64) {
	j, k := l.twoBest(prices)
	return j, l.costs[j] + prices[l.sites[j]], l.costs[k] + prices[l.sites[k]]
}

// twoBest lets the places ride in the last four bits of the values. The compiler
// would branch if it saw them used as indexes.
//
//go:noinline
func (l *list) twoBest(prices []float64) (best, next int) {
	const placeBits = 15
	first, second := int64(math.MaxInt64), int64(math.MaxInt64)
	for k, site := range &l.sites {
		key := ordered(l.costs[k]+prices[site])&^placeBits | int64(k)
		first, second = min(first, key), min(second, max(first, key))
	}
	return int(first & placeBits), int(second & placeBits)
}

// bestValue returns the least value in the list of point i and its further arcs.
func (m *market) bestValue(i int32) float64 {
	_, best, _ := m.lists[i].best(m.surface.Prices)
	for k := m.outlooks[i].more; k != none; k = m.arcs[k].next {
		best = min(best, m.arcs[k].cost+m.price(m.arcs[k].site))
	}
	return best
}

// fill puts offers in all places but the first.
func (l *list) fill(offers []search.Offer) {
	for k := 1; k < listSize; k++ {
		l.costs[k], l.sites[k] = infinity, l.sites[0]
	}
	for k, o := range offers {
		l.costs[k+1], l.sites[k+1] = o.Cost, o.Site
	}
}

// place returns that of a site in l, or none.
func (l *list) place(site int32) int {
	for k, listed := range &l.sites {
		if listed == site && l.costs[k] < infinity {
			return k
		}
	}
	return none
}

// keep puts a site in the place of the worst, unless it is listed already.
func (l *list) keep(o search.Offer, prices []float64) {
	if l.place(o.Site) != none {
		return
	}
	worst, most := 0, -infinity
	for k := 1; k < listSize; k++ {
		if value := l.costs[k] + prices[l.sites[k]]; value > most {
			worst, most = k, value
		}
	}
	l.costs[worst], l.sites[worst] = o.Cost, o.Site
}

// lead puts the site of point i first in its list.
func (m *market) lead(i int32) {
	l, own := &m.lists[i], m.siteOf[i]
	if k := l.place(own); k != none {
		l.costs[0], l.costs[k], l.sites[0], l.sites[k] = l.costs[k], l.costs[0], own, l.sites[0]
		return
	}
	if l.costs[0] < infinity { // a site drops out
		m.outlooks[i].rest, m.outlooks[i].lasting = -infinity, false
	}
	l.costs[0], l.sites[0] = m.costs[i], own
}

// isFar reports whether a point pays so much that it has more good sites than a list holds.
func (m *market) isFar(i int32, value float64) bool {
	return m.outlooks[i].paysPrimary || value-m.outlooks[i].least > farSteps*m.step(i)
}
