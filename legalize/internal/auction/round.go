package auction

import (
	"slices"

	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A proposal is the best choice of a point or of a site, before it bids.
type proposal struct {
	choice       int32   // the site, or the point
	behind       bool    // the point's list may lack a far better site
	cost         float64 // of the pair
	best, second float64 // a point's least values, or the highest prices that a site could ask
}

// A side is the points or the sites, as bidders. Neither function changes anything.
type side interface {
	// fetch loads what propose will need.
	fetch(bidders []int32) float64
	propose(bidder int32) proposal
	// holds reports whether a proposal is still the best, after bids of the same side.
	holds(p *proposal) bool
}

const (
	// A proposal waits mostly for memory, and the loads for a batch overlap.
	batch = 32
	// From fewestShared bidders on, all threads make proposals, for up to mostShared at a time.
	fewestShared, mostShared, sharedPart = 1024, 8192, 256
)

// A round gives each bidder of a queue one turn. Long queues make their proposals
// in parallel, but always bid in order, so the threads change nothing.
type round struct {
	threads   int
	proposals []proposal
	fetched   [mostShared / sharedPart]float64 // keeps the compiler from dropping the loads
}

// run returns the queue in which each bidder is replaced by the one that bid returns, if any.
func (r *round) run(queue []int32, s side, bid func(bidder int32, p *proposal) int32) []int32 {
	size := batch
	if len(queue) >= fewestShared {
		size = mostShared
	}
	kept := queue[:0]
	for part := range slices.Chunk(queue, size) {
		r.propose(part, s)
		for k, bidder := range part {
			p := &r.proposals[k]
			if !s.holds(p) {
				*p = s.propose(bidder)
			}
			if next := bid(bidder, p); next != none {
				kept = append(kept, next)
			}
		}
	}
	return kept
}

func (r *round) propose(bidders []int32, s side) {
	r.proposals = sites.Lengthen(r.proposals, len(bidders))
	if len(bidders) <= sharedPart {
		r.proposePart(bidders, 0, s)
		return
	}
	parallel.Each(r.threads, (len(bidders)+sharedPart-1)/sharedPart, func(part, _ int) { r.proposePart(bidders, part, s) })
}

func (r *round) proposePart(bidders []int32, part int, s side) {
	var fetched float64
	for k, end := part*sharedPart, min((part+1)*sharedPart, len(bidders)); k < end; k++ {
		if k%batch == 0 {
			fetched += s.fetch(bidders[k:min(k+batch, end)])
		}
		r.proposals[k] = s.propose(bidders[k])
	}
	r.fetched[part] = fetched
}

// pointSide bids prices up, so a choice holds while its own price has not changed.
type pointSide struct{ market *market }

func (s pointSide) fetch(points []int32) (sum float64) {
	for _, i := range points {
		sum += s.market.lists[i].touch() + s.market.outlooks[i].ceiling
	}
	return sum
}

func (s pointSide) propose(i int32) proposal {
	l := &s.market.lists[i]
	place, value, second := l.best(s.market.surface.Prices)
	return proposal{l.sites[place], value > s.market.outlooks[i].ceiling, l.costs[place], value, second}
}

func (s pointSide) holds(p *proposal) bool { return p.cost+s.market.price(p.choice) == p.best }

// siteSide bids values down, so a choice holds while its own value has not changed.
type siteSide struct{ bidder *bidder }

func (s siteSide) fetch(vacated []int32) (sum float64) {
	for _, site := range vacated {
		if own := s.bidder.suitors.of(site); len(own) > 0 {
			sum += own[0].cost + own[len(own)/3].cost + own[2*len(own)/3].cost + own[len(own)-1].cost
		}
	}
	return sum
}

// propose chooses none if the site has no suitors, or needs none.
func (s siteSide) propose(site int32) proposal {
	m, suitors, values := s.bidder.market, s.bidder.suitors.of(site), s.bidder.values
	if len(suitors) == 0 || m.owners[site] != none {
		return proposal{choice: none}
	}
	j, k := twoKeenest(suitors, values)
	keenest := suitors[j]
	p := proposal{choice: keenest.point, cost: keenest.cost, best: values[keenest.point] - keenest.cost, second: -infinity}
	if k != none {
		p.second = values[suitors[k].point] - suitors[k].cost
	}
	return p
}

func (s siteSide) holds(p *proposal) bool {
	return p.choice != none && s.bidder.values[p.choice]-p.cost == p.best
}
