package auction

import (
	"container/heap"
	"context"
	"math/bits"

	"github.com/padsnap/padsnap/geom"
)

// far stands for a cost that is not allowed, or too large to add a price to.
const far = 1 << 62

// A hungarian solves ℓ1 and ℓ∞ by shortest augmenting paths, in integers. It is
// for costs too large for the auction's floats, as with a pitch of 10^16. Its
// time is quadratic in a crowd, but the total of a large crowd would overflow.
type hungarian struct {
	matcher
	prices map[int32]pair // by site
	queue  offers
	boxes  [][]geom.Rect
}

// An offer is a way to a site, whose last step is taken by point.
type offer struct {
	distance    pair
	point, site int32
	base        pair // distance less the value of the site to the point
}

func solveInIntegers(ctx context.Context, in *Instance) (Solution, error) {
	points, order := newPointTree(in)
	h := hungarian{prices: map[int32]pair{}}
	h.matcher = matcher{metric: in.metric(), points: points, sites: newSiteTree(in)}
	if in.Boxes != nil {
		for _, i := range order {
			h.boxes = append(h.boxes, in.Boxes[i])
		}
	}
	for i := range order {
		if err := h.augment(ctx, int32(i)); err != nil {
			return Solution{}, err
		}
	}
	solution := Solution{Sites: make([]geom.Point, len(order)), Prices: make([]int64, len(order))}
	wirePrices := make([]int64, len(order))
	if in.Boxes != nil {
		solution.WirePrices = wirePrices
	}
	for k, i := range order {
		id := points.items[k].partner
		solution.Sites[i], solution.Prices[i], wirePrices[i] = h.sites.places[id], h.prices[id].move, h.prices[id].wire
	}
	return solution, nil
}

func (h *hungarian) augment(ctx context.Context, root int32) error {
	reached := map[int32]offer{}
	h.queue = h.queue[:0]
	h.propose(root, pair{})
	for ctx.Err() == nil {
		if len(h.queue) == 0 {
			return ErrRange
		}
		o := heap.Pop(&h.queue).(offer)
		if _, done := reached[o.site]; !done {
			reached[o.site] = o
			h.mark(o.site)
			owner := h.sites.items[o.site].partner
			if owner == none {
				h.finish(o, reached)
				return nil
			}
			site := geom.Rect{Min: h.sites.places[o.site], Max: h.sites.places[o.site]}
			h.propose(owner, o.distance.minus(h.costIn(owner, &site)).minus(h.prices[o.site]))
		}
		h.propose(o.point, o.base)
	}
	return ctx.Err()
}

func (h *hungarian) finish(end offer, reached map[int32]offer) {
	for _, id := range h.marked {
		h.prices[id] = h.prices[id].plus(end.distance).minus(reached[id].distance)
	}
	h.unmark()
	for id := end.site; id != none; {
		i := reached[id].point
		h.sites.items[id].partner = i
		id, h.points.items[i].partner = h.points.items[i].partner, id
	}
}

// propose queues the best site of point i that has not been reached.
func (h *hungarian) propose(i int32, base pair) {
	best := offer{pair{far, 0}, i, none, base}
	if h.cheapest(0, &best); best.site != none {
		best.distance = best.distance.plus(base)
		heap.Push(&h.queue, best)
	}
}

// cheapest improves on best, whose distance is still a value, with a site below v.
func (h *hungarian) cheapest(v int32, best *offer) {
	t := h.sites
	if t.nodes[v].floor >= seen || !h.costIn(best.point, &t.nodes[v].box).less(best.distance) {
		return
	}
	if t.nodes[v].unborn() {
		t.open(v)
	}
	n := t.nodes[v]
	for id := n.first; id < n.first+n.count; id++ {
		site := geom.Rect{Min: t.places[id], Max: t.places[id]}
		if value := h.costIn(best.point, &site).plus(h.prices[id]); value.less(best.distance) && t.items[id].key < seen && h.classes.Allows(h.points.movers[best.point].class, site.Min) {
			best.distance, best.site = value, id
		}
	}
	if a, b := n.halves, n.halves+1; a != 0 {
		if h.costIn(best.point, &t.nodes[b].box).less(h.costIn(best.point, &t.nodes[a].box)) {
			a, b = b, a
		}
		h.cheapest(a, best)
		h.cheapest(b, best)
	}
}

// costIn returns a lower bound on the cost of point i in box, which is exact
// for one site.
func (h *hungarian) costIn(i int32, box *geom.Rect) pair {
	p := &h.points.movers[i]
	a, b := h.gaps(p, box)
	length := max(uint64(h.whole(a))+uint64(h.whole(b)), uint64(h.whole(p.mate.Sub(p.at))))
	if high, low := bits.Mul64(length, uint64(p.weight)); high == 0 && low < far && h.longer(a, b) <= h.maxMove {
		var wire uint64
		if h.boxes != nil {
			for _, b := range h.boxes[i] {
				wire = min(wire+uint64(max(b.Min.X-box.Max.X, box.Min.X-b.Max.X, 0)+max(b.Min.Y-box.Max.Y, box.Min.Y-b.Max.Y, 0)), far)
			}
		}
		if high, wire := bits.Mul64(wire, uint64(p.weight)); high == 0 && wire < far {
			return pair{int64(wire), int64(low)}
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

// A pair is a cost or a price, in which wire length comes before movement.
type pair struct{ wire, move int64 }

func (a pair) plus(b pair) pair  { return pair{a.wire + b.wire, a.move + b.move} }
func (a pair) minus(b pair) pair { return pair{a.wire - b.wire, a.move - b.move} }
func (a pair) less(b pair) bool  { return a.wire < b.wire || a.wire == b.wire && a.move < b.move }
