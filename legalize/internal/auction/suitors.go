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

// suitors are the lists turned round, without their further arcs.
type suitors struct {
	first []int32 // by site, into all; empty if the lists have changed
	all   []suitor
}

func (s *suitors) of(site int32) []suitor { return s.all[s.first[site]:s.first[site+1]] }

func (s *suitors) forget() { s.first = s.first[:0] }

// update turns the lists round, unless that is done.
func (s *suitors) update(m *market) {
	if len(s.first) == len(m.owners)+1 {
		return
	}
	s.first = sites.Lengthen(s.first, len(m.owners)+1)
	first := s.first
	clear(first)
	for i := range m.lists {
		l := &m.lists[i]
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
	s.all = sites.Lengthen(s.all, listSize*len(m.lists))
	for i := range int32(len(m.lists)) {
		l := &m.lists[i]
		for k, site := range &l.sites {
			if l.costs[k] < infinity {
				first[site]--
				s.all[first[site]] = suitor{l.costs[k], i}
			}
		}
	}
}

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
