// Package hungarian solves ℓ1 and ℓ∞ by shortest augmenting paths, in integers.
// It is for costs too large for the auction's floats, as with a pitch of 10^16.
// Its time is quadratic in a crowd, but the total of a large crowd would overflow.
package hungarian

import (
	"container/heap"
	"context"
	"errors"
	"math/bits"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// ErrRange says that the total cannot be held.
var ErrRange = errors.New("a move times its weight is 2^62 or more")

const (
	none = sites.None
	// far stands for a cost that is not allowed, or too large to add a price to.
	far = 1 << 62
)

type solver struct {
	model.Metric
	tree   *sites.Tree
	movers []model.Mover
	boxes  [][]geom.Rect

	siteOf  []int32
	owners  map[int32]int32 // by site
	prices  map[int32]pair
	reached map[int32]offer
	queue   offers
}

// An offer is a way to a site, whose last step is taken by point.
type offer struct {
	distance    pair
	point, site int32
	base        pair // distance less the value of the site to the point
}

// Solve returns an optimal assignment.
func Solve(ctx context.Context, in *model.Instance) (cost.Assignment, error) {
	n := len(in.Points)
	h := solver{
		Metric: in.Metric(), movers: in.Movers(), boxes: in.Targets,
		siteOf: make([]int32, n), owners: map[int32]int32{}, prices: map[int32]pair{},
	}
	h.tree = in.Tree()
	for i := range int32(n) {
		if err := h.augment(ctx, i); err != nil {
			return cost.Assignment{}, err
		}
	}
	solution, primaryPrices := cost.Assignment{Sites: make([]geom.Point, n), Prices: make([]int64, n)}, make([]int64, n)
	if in.Targets != nil {
		solution.PrimaryPrices = primaryPrices
	}
	for k, site := range h.siteOf {
		i := h.movers[k].Index
		solution.Sites[i], solution.Prices[i], primaryPrices[i] = h.tree.Place(site), h.prices[site].move, h.prices[site].primary
	}
	return solution, nil
}

func (h *solver) augment(ctx context.Context, root int32) error {
	h.reached, h.queue, h.siteOf[root] = map[int32]offer{}, h.queue[:0], none
	h.propose(root, pair{})
	for ctx.Err() == nil {
		if len(h.queue) == 0 {
			return ErrRange
		}
		o := heap.Pop(&h.queue).(offer)
		if _, done := h.reached[o.site]; !done {
			h.reached[o.site] = o
			owner, taken := h.owners[o.site]
			if !taken {
				h.finish(o)
				return nil
			}
			h.propose(owner, o.distance.minus(h.value(owner, o.site)))
		}
		h.propose(o.point, o.base)
	}
	return ctx.Err()
}

func (h *solver) finish(end offer) {
	for site, o := range h.reached {
		h.prices[site] = h.prices[site].plus(end.distance).minus(o.distance)
	}
	for site := end.site; site != none; {
		i := h.reached[site].point
		h.owners[site] = i
		site, h.siteOf[i] = h.siteOf[i], site
	}
}

// propose queues the best site of point i that has not been reached.
func (h *solver) propose(i int32, base pair) {
	best := offer{pair{far, 0}, i, none, base}
	if h.cheapest(0, &best); best.site != none {
		best.distance = best.distance.plus(base)
		heap.Push(&h.queue, best)
	}
}

// cheapest improves on best, whose distance is still a value, with a site below v.
func (h *solver) cheapest(v int32, best *offer) {
	t, i := h.tree, best.point
	if !h.costIn(i, &t.Nodes[v].Box).less(best.distance) {
		return
	}
	if t.Nodes[v].Closed() {
		t.Open(v)
	}
	if a, b := t.Nodes[v].Halves, t.Nodes[v].Halves+1; a != 0 {
		if h.costIn(i, &t.Nodes[b].Box).less(h.costIn(i, &t.Nodes[a].Box)) {
			a, b = b, a
		}
		h.cheapest(a, best)
		h.cheapest(b, best)
		return
	}
	leaf := t.Nodes[v].Leaf
	for k := range t.Leaves[leaf].Count {
		site := leaf*sites.LeafSize + k
		if _, done := h.reached[site]; done {
			continue
		}
		if value := h.value(i, site); value.less(best.distance) && h.Allows(&h.movers[i], t.Place(site)) {
			best.distance, best.site = value, site
		}
	}
}

// value returns the cost plus the price of a site for point i.
func (h *solver) value(i, site int32) pair {
	at := h.tree.Place(site)
	return h.costIn(i, &geom.Rect{Min: at, Max: at}).plus(h.prices[site])
}

// costIn returns a lower bound on the cost of point i in box, which is exact
// for one site.
func (h *solver) costIn(i int32, box *geom.Rect) pair {
	p := &h.movers[i]
	a, b := h.Gaps(p, box)
	length := max(uint64(h.Whole(a))+uint64(h.Whole(b)), uint64(h.Whole(p.Mate.Sub(p.At))))
	if high, low := bits.Mul64(length, uint64(p.Weight)); high == 0 && low < far && !h.Shuts(p, box) {
		var primary uint64
		if h.boxes != nil {
			for _, b := range h.boxes[p.Index] {
				primary = min(primary+uint64(max(b.Min.X-box.Max.X, box.Min.X-b.Max.X, 0)+max(b.Min.Y-box.Max.Y, box.Min.Y-b.Max.Y, 0)), far)
			}
		}
		if high, primary := bits.Mul64(primary, uint64(p.Weight)); high == 0 && primary < far {
			return pair{int64(primary), int64(low)}
		}
	}
	return pair{far + far/2, 0}
}

// offers is a heap, the nearest first.
type offers []offer

func (q offers) Len() int           { return len(q) }
func (q offers) Less(a, b int) bool { return q[a].distance.less(q[b].distance) }
func (q offers) Swap(a, b int)      { q[a], q[b] = q[b], q[a] }
func (q *offers) Push(o any)        { *q = append(*q, o.(offer)) }

func (q *offers) Pop() any {
	last := len(*q) - 1
	defer func() { *q = (*q)[:last] }()
	return (*q)[last]
}

// A pair is a cost or a price, in which the primary cost comes before movement.
type pair struct{ primary, move int64 }

func (a pair) plus(b pair) pair  { return pair{a.primary + b.primary, a.move + b.move} }
func (a pair) minus(b pair) pair { return pair{a.primary - b.primary, a.move - b.move} }
func (a pair) less(b pair) bool {
	return a.primary < b.primary || a.primary == b.primary && a.move < b.move
}
