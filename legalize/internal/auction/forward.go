package auction

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/internal/sys/parallel"
)

// fewBidders are not worth a second market.
const fewBidders = 2048

// forward lets each waiting point bid, and then whoever loses a site to it. If
// impatient, it raises eps while the bidding drags on, to find the scale of the prices.
func (m *market) forward(ctx context.Context, waiting []int32, impatient bool) error {
	if len(waiting) > fewBidders {
		waiting = m.bidInHalves(ctx, waiting, impatient)
	}
	m.bidAmong(ctx, waiting, 0, int32(len(m.lists)), impatient)
	return ctx.Err()
}

// bidAmong lets only the points from first up to end bid. It returns those
// that would need sites which a frozen tree does not have yet.
func (m *market) bidAmong(ctx context.Context, waiting []int32, first, end int32, impatient bool) (stalled []int32) {
	const usual = 12 // bids for each point
	spare := 2 * int(end-first)
	bids, allowed, dearest := 0, spare, 0.0
	for _, i := range waiting {
		for allowed += usual; first <= i && i < end; {
			m.points.items[i].partner = none
			r := m.freshRank(i)
			if m.sites.frozen && r.first > r.rest+m.eps/2 {
				stalled = append(stalled, i)
				break
			}
			i = m.bid(i, &r)
			if bids++; bids%checkEvery == 0 && ctx.Err() != nil {
				return nil
			}
			// Under a tight limit on moves the bidding is long at any eps, which must not grow for ever.
			if dearest = max(dearest, r.best.amount); impatient && bids > allowed && m.eps < dearest {
				m.eps, allowed = shrink*m.eps, bids+spare+usual
			}
		}
	}
	return stalled
}

// bidInHalves lets two halves of the points bid at once, each in its own copy of
// the sites, and returns the points that are still waiting. Each site then takes
// the higher of its two prices, which gives the winners no new regret.
// The halves are the same for any number of threads.
func (m *market) bidInHalves(ctx context.Context, waiting []int32, impatient bool) []int32 {
	n, cut := int32(len(m.lists)), waiting[len(waiting)/2]
	for cut < n && m.lists[cut] == m.lists[cut-1] {
		cut++
	}
	count, _ := slices.BinarySearch(waiting, cut)
	lower, upper := *m.sites, *m.sites
	lower.frozen, upper.frozen = true, true
	upper.nodes, upper.items = slices.Clone(upper.nodes), slices.Clone(upper.items)
	halves := [2]market{*m, *m}
	halves[0].sites, halves[1].sites = &lower, &upper
	var stalled [2][]int32
	parallel.Each(m.threads, 2, func(k, _ int) {
		half := halves[k] // apart from the other in the cache
		stalled[k] = half.bidAmong(ctx, [...][]int32{waiting[:count], waiting[count:]}[k], [...]int32{0, cut}[k], [...]int32{cut, n}[k], impatient)
		halves[k].eps = half.eps
	})
	m.eps = max(halves[0].eps, halves[1].eps)
	return append(m.merge(&upper, cut), slices.Concat(stalled[:]...)...)
}

// merge takes in the copy of the sites in which the points from cut on have bid.
// It returns the points that have lost a site to the other half.
func (m *market) merge(upper *tree, cut int32) (losers []int32) {
	for id, theirs := range upper.items {
		ours := &m.sites.items[id]
		switch {
		case theirs.partner < cut:
		case ours.partner == none || ours.partner >= cut:
			*ours = theirs
		case theirs.key > ours.key:
			losers, *ours = append(losers, ours.partner), theirs
		default:
			losers = append(losers, theirs.partner)
		}
	}
	for v, theirs := range upper.nodes { // both bounds hold
		if ours := &m.sites.nodes[v]; theirs.floor+theirs.height > ours.floor+ours.height {
			*ours = theirs
		}
	}
	return losers
}
