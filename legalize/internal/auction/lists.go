package auction

import (
	"context"
	"math"

	"github.com/padsnap/padsnap/internal/sys/parallel"
)

const (
	listSize = 12
	// keptSize places after the first are for sites that only a search would find again.
	keptSize = 3
)

// A list has the sites that a point bids for. The first is the site that the
// point had when the phase began, so the lists always hold a whole assignment.
type list struct {
	costs [listSize]float64 // infinite where there is no site
	sites [listSize]int32

	cost     float64 // of the point's own site
	least    float64 // of all sites
	rest     float64 // no site outside the list has a lower value, but for this phase's falls
	ceiling  float64 // the value beyond which the point searches again before it bids
	more     int32   // the first of its further arcs, or none
	restless bool    // the point has no site, or would save more than eps on another of the list
	signed   bool    // the point may take a site with a wire price, whose price may be negative
	lasting  bool    // rest holds at any prices
}

// An arc adds a site to a full list.
type arc struct {
	suitor
	site, next int32 // next has the same point
	rival      int32 // the next with the same site
}

// restOf returns a lower bound on the values of the sites outside l.
func (a *auction) restOf(l *list) float64 {
	if l.lasting {
		return l.rest
	}
	if rest := l.rest - a.falls[0]; rest > l.least || l.signed {
		return rest
	}
	return l.least
}

// ordered returns an integer that sorts as x does. Integers are compared without
// branches, which in a bid could not be predicted.
func ordered(x float64) int64 {
	bits := int64(math.Float64bits(x))
	return bits ^ int64(uint64(bits>>63)>>1)
}

// rank returns the place of the best site in l, its value, and the next value.
func (a *auction) rank(l *list) (best int, first, second float64) {
	j, k := l.twoBest(a.prices)
	return j, l.costs[j] + a.prices[l.sites[j]], l.costs[k] + a.prices[l.sites[k]]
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

// bestValue returns the least value in l and its further arcs.
func (a *auction) bestValue(l *list) float64 {
	_, best, _ := a.rank(l)
	for k := l.more; k != none; k = a.arcs[k].next {
		best = min(best, a.arcs[k].cost+a.prices[a.arcs[k].site])
	}
	return best
}

// value returns what point i pays.
func (a *auction) value(i int32) float64 { return a.lists[i].cost + a.prices[a.siteOf[i]] }

// chunkSize points are a piece of work for one thread.
const chunkSize = 512

// eachChunk calls work for runs of points, in parallel if no search can change the tree.
func (a *auction) eachChunk(ctx context.Context, work func(s *search, from, to int32)) error {
	n := len(a.movers)
	parallel.Each(len(a.searches), (n+chunkSize-1)/chunkSize, func(k, worker int) {
		if ctx.Err() == nil {
			work(a.searches[worker], int32(k*chunkSize), int32(min((k+1)*chunkSize, n)))
		}
	})
	return ctx.Err()
}

// makeLists gives each point its cheapest sites, while none has a price.
func (a *auction) makeLists(ctx context.Context) error {
	return a.eachChunk(ctx, func(s *search, from, to int32) {
		for i := from; i < to; i++ {
			s.makeList(i)
		}
	})
}

func (s *search) makeList(i int32) {
	l, own := &s.lists[i], s.siteOf[i]
	s.aim(i)
	*l = list{more: none, signed: l.signed, lasting: !l.signed}
	q, near := query{want: firstCount, skip: own, limit: s.costOf(s.centre) + firstReach*s.step()}, int32(none)
	if own != none {
		l.cost = s.costOf(s.tree.Place(own))
	}
	if l.signed { // most of these have few sites, and with all of them listed never search again
		q.want, q.limit, near = listSize-1, infinity, own
	}
	if l.rest = s.run(q, near); s.count < 2 && q.limit < infinity {
		q.limit = infinity
		l.rest = s.run(q, near)
	}
	if l.costs[0], l.sites[0] = l.cost, own; own == none {
		l.costs[0], l.sites[0] = infinity, s.best.site
	}
	l.least = min(s.best.rank, l.rest, l.costs[0])
	l.fill(1, s)
}

// step returns about what it costs the point to go one site further.
func (s *search) step() float64 { return float64(s.spacing * float64(s.from.Weight)) }

// fill takes over what a search has found, from a place on.
func (l *list) fill(from int, s *search) {
	for k := range listSize - from {
		at := listSize - 1 - k
		if l.costs[at], l.sites[at] = infinity, l.sites[0]; k < s.count {
			l.costs[at], l.sites[at] = s.found[k].cost, s.found[k].site
		}
	}
}

// isFar reports whether a point pays so much that it has more good sites than a list holds.
func (a *auction) isFar(i int32, value float64) bool {
	return a.lists[i].signed || value-a.lists[i].least > farSteps*a.spacing*float64(a.movers[i].Weight)
}

// renew brings the list of point i up to date, given a good site and its value.
// Values within blur count as equal. Unless full, a far point only takes a sample.
func (s *search) renew(i, near int32, value, blur float64, full bool) {
	l := &s.lists[i]
	s.aim(i)
	if l.lasting = false; s.isFar(i, value) {
		s.sample(l, near, blur)
		_, value, _ = s.rank(l)
		if l.rest = -infinity; full {
			l.rest = s.run(query{want: 1, limit: value, tolerance: blur, skip: none}, near)
			if s.count > 0 && s.best.rank < value-keptGain*blur {
				s.keep(l, s.best)
				value = s.best.rank
			}
			l.rest = min(l.rest, s.best.rank)
		}
		l.ceiling = value + farSlack*s.eps
		return
	}
	q := query{want: nearCount, tolerance: blur, noise: nearNoise * blur, skip: none}
	if l.costs[0] < infinity {
		q.skip = l.sites[0]
	}
	q.limit = value + nearReach*s.step() + q.noise + q.tolerance + math.Abs(value)/precision
	l.rest = s.run(q, near)
	l.fill(1, s)
	_, value, _ = s.rank(l)
	l.ceiling = max(l.rest, value) + nearSlack*s.eps
}

// confirm reports whether the bound on the sites outside the list of point i
// still holds, to within tolerance. Only sites whose prices have fallen can break it.
func (s *search) confirm(i int32, value, tolerance float64) bool {
	l := &s.lists[i]
	if value > l.rest+tolerance {
		return false
	}
	s.aim(i)
	l.rest = s.run(query{want: 1, limit: min(value, l.rest), tolerance: tolerance, skip: none, known: &l.rest}, s.siteOf[i])
	return value <= l.rest+tolerance
}

// keep puts a site in the place of the dearest of the kept ones.
func (a *auction) keep(l *list, o offer) {
	worst := 1
	for k := 2; k <= keptSize; k++ {
		if l.costs[k]+a.prices[l.sites[k]] > l.costs[worst]+a.prices[l.sites[worst]] {
			worst = k
		}
	}
	l.costs[worst], l.sites[worst] = o.cost, o.site
}

// lead puts the point's own site first in its list.
func (l *list) lead(own int32) {
	for k, site := range &l.sites {
		if site == own && l.costs[k] < infinity {
			l.costs[0], l.costs[k], l.sites[0], l.sites[k] = l.costs[k], l.costs[0], site, l.sites[0]
			return
		}
	}
	if l.costs[0] < infinity { // a site drops out
		l.rest, l.lasting = -infinity, false
	}
	l.costs[0], l.sites[0] = l.cost, own
}

// renewAll renews the lists that may lack a site which is better by more than
// eps. Prices are off by about blur. Unless all, some far points skip their search.
func (a *auction) renewAll(ctx context.Context, blur float64, all bool) error {
	a.fit()
	a.round++
	a.firstSuitor = a.firstSuitor[:0]
	tolerance := a.eps
	if a.Exact() {
		tolerance = max(tolerance, tie)
	}
	defer a.forgetFalls()
	return a.eachChunk(ctx, func(s *search, from, to int32) {
		for i := from; i < to; i++ {
			l, own := &a.lists[i], a.siteOf[i]
			if own == none {
				l.rest = a.restOf(l)
				l.ceiling, l.restless = l.rest+nearSlack*a.eps, true
				continue
			}
			l.lead(own)
			switch value := a.value(i); {
			case value <= a.restOf(l)+a.eps:
				l.rest = a.restOf(l)
				fallthrough
			case s.confirm(i, value, tolerance):
				if l.ceiling = l.rest + nearSlack*a.eps; a.isFar(i, value) {
					l.ceiling = l.rest + farSlack*a.eps
				}
			default:
				s.renew(i, own, value, blur, all || a.stage != moveStage || (uint32(i)+a.round)%searchEvery == 0)
			}
			l.restless = a.value(i) > a.bestValue(l)+a.eps
		}
	})
}
