package auction

import (
	"math"

	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A suitor is a point that lists a site.
type suitor struct {
	cost  float64
	point int32
}

func (a *auction) suitorsOf(site int32) []suitor {
	return a.suitors[a.firstSuitor[site]:a.firstSuitor[site+1]]
}

// notePrices notes the values before prices fall, and each site's highest price so far in this phase.
func (a *auction) notePrices() {
	known := len(a.before)
	a.before, a.values = sites.Lengthen(a.before, len(a.prices)), sites.Lengthen(a.values, len(a.lists))
	copy(a.before[known:], a.prices[known:])
	for site, price := range a.prices[:known] {
		if price > a.before[site] {
			a.before[site] = price
		}
	}
	for i, site := range a.siteOf {
		if site != none {
			a.values[i] = a.value(int32(i))
		} else {
			a.values[i] = a.bestValue(&a.lists[i])
		}
	}
}

// listSuitors turns the lists round, without their further arcs.
func (a *auction) listSuitors() {
	a.firstSuitor = sites.Lengthen(a.firstSuitor, len(a.prices)+1)
	first := a.firstSuitor
	clear(first)
	for i := range a.lists {
		l := &a.lists[i]
		for k, site := range &l.sites {
			if l.costs[k] < infinity {
				first[site]++
			}
		}
	}
	var count int32
	for site, own := range first {
		count += own
		first[site] = count
	}
	a.suitors = sites.Lengthen(a.suitors, listSize*len(a.lists))
	for i := range int32(len(a.lists)) {
		l := &a.lists[i]
		for k, site := range &l.sites {
			if l.costs[k] < infinity {
				first[site]--
				a.suitors[first[site]] = suitor{l.costs[k], i}
			}
		}
	}
}

// noteFalls records by how much prices have fallen below each node in this phase.
func (a *auction) noteFalls() {
	for leaf := range len(a.before) / sites.LeafSize {
		var fall float64
		for site := leaf * sites.LeafSize; site < (leaf+1)*sites.LeafSize; site++ {
			if d := a.before[site] - a.prices[site]; d > fall {
				fall = d
			}
		}
		for v := a.tree.Leaves[leaf].Node; v != none && a.falls[v] < fall; v = a.tree.Nodes[v].Parent {
			a.falls[v] = fall
		}
	}
	a.vacated, a.before = a.vacated[:0], a.before[:0]
}

// forgetFalls follows a pass in which every list has taken the falls into account.
func (a *auction) forgetFalls() { clear(a.falls) }

// twoKeenest returns the two suitors that would come at the highest prices, or
// none for the second. Like twoBest, it is written to need no branches.
//
//go:noinline
func twoKeenest(suitors []suitor, values []float64) (best, next int) {
	first, second := int64(math.MinInt64), int64(math.MinInt64)
	best, next = none, none
	for k, s := range suitors {
		key := ordered(values[s.point] - s.cost)
		if key > second {
			next = k
		}
		if key > first {
			next = best
		}
		if key > first {
			best = k
		}
		first, second = max(first, key), max(second, min(first, key))
	}
	return best, next
}
