package route

import (
	"cmp"
	"context"
	"slices"

	"github.com/padsnap/padsnap/internal/db/design"
)

// These bound the negotiation.
const (
	triesPerTree      = 24         // plans that rip others up, before a tree counts as stuck
	triesPerReprieve  = 8          // more, for a stuck tree once room has been made
	baseBudget        = 40_000_000 // cells
	budgetPerTerminal = 10_000
)

// A batch is planned in parallel. It is a small share of the queue, so that its plans seldom collide.
const (
	largestBatch = 512
	batchShare   = 16
)

// negotiate mends the queued trees, and those that they rip up in turn.
func (r *router) negotiate(ctx context.Context) error {
	for {
		var err error
		switch {
		case len(r.queue) > 0:
			err = r.runBatch(ctx)
		case len(r.waiting) > 0:
			err = r.load(ctx, r.missing)
			r.queue, r.waiting, r.missing = r.waiting, nil, nil
		case len(r.stuck) > 0:
			r.reprieve()
		default:
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// spread deals the queue out, so that the trees of one batch are far apart in it.
func (r *router) spread() {
	lanes := min(len(r.queue)/batchShare+1, largestBatch)
	length := (len(r.queue) + lanes - 1) / lanes
	dealt := make([]*tree, 0, len(r.queue))
	for start := range length {
		for i := start; i < len(r.queue); i += length {
			dealt = append(dealt, r.queue[i])
		}
	}
	r.queue = dealt
}

func (r *router) runBatch(ctx context.Context) error {
	batch := r.queue[:min(len(r.queue)/batchShare+1, largestBatch)]
	r.queue = r.queue[len(batch):]
	plans := make([]plan, len(batch))
	if err := r.each(ctx, len(batch), func(w *worker, i int) {
		if plans[i].tree = batch[i]; !batch[i].net.abandoned && r.budget > 0 {
			plans[i] = w.plan(batch[i])
		}
		for _, victim := range plans[i].victims {
			r.open(w, victim)
		}
	}); err != nil {
		return err
	}
	for i := range plans {
		r.settle(&plans[i])
	}
	if r.Progress != nil {
		r.Progress(float64(r.settled) / float64(r.settled+len(r.queue)+len(r.waiting)+1))
	}
	return nil
}

func (r *router) settle(p *plan) {
	t := p.tree
	switch r.budget -= p.effort; {
	case t.net.abandoned:
	case p.missing != nil:
		r.waiting, r.missing = append(r.waiting, t), append(r.missing, p.missing...)
	case p.version != t.version && p.effort > 0:
		r.queue = append(r.queue, t)
	case p.items == nil:
		if t.queued = false; r.budget <= 0 || !r.trade(t, p.trouble) {
			r.abandon(t.net)
		}
	case len(p.victims) > 0 && t.tries >= triesPerTree+len(t.items)/4:
		if t.queued = false; !r.trade(t, p.trouble) {
			t.queued, r.stuck = true, append(r.stuck, t)
		}
	case p.version != t.version || !r.carryOut(p):
		r.queue = append(r.queue, t)
	}
}

// A rip is a place where a plan is too close to the wiring of another tree.
type rip struct {
	victim int
	blocker
	scar place
}

// carryOut does what a plan says, unless an earlier plan of its batch has taken its room.
func (r *router) carryOut(p *plan) bool {
	t, w := p.tree, r.workers[0]
	var rips []rip
	w.net, w.original = t.net, t
	w.eachRip(p.items, func(victim int, b *blocker, m *mark) {
		rips = append(rips, rip{victim, *b, place{b.Layer, between(b.Box, m.box)}})
	})
	if slices.ContainsFunc(rips, func(rip rip) bool { return !slices.Contains(p.victims, rip.victim) }) {
		return false
	}
	t.items, t.removed, t.changes, t.queued = p.items, p.removed, nil, false
	t.tries++
	r.settled++
	r.publish(t)
	slices.SortStableFunc(rips, func(a, b rip) int { return cmp.Compare(a.victim, b.victim) })
	for i := range rips {
		if i == 0 || rips[i].victim != rips[i-1].victim {
			r.tolls[rips[i].victim]++
		}
		if i == 0 || rips[i].scar != rips[i-1].scar {
			r.scar(rips[i].scar)
		}
		r.evict(rips[i].victim, &rips[i].blocker, func(other *tree) bool { return other == t })
	}
	return true
}

// scar makes a place dearer for all, so that nets do not fight over it for ever.
func (r *router) scar(at place) {
	depth, old := int32(0), []mark(nil)
	r.workers[0].lens.clashes(at.layer, at.box, 1, func(m *mark) bool {
		if m.kind == scarMark {
			if depth = max(depth, m.net); covers(at.box.Grow(r.Layers[at.layer].Width/2), m.box) {
				old = append(old, *m)
			}
		}
		return true
	})
	for _, m := range old {
		r.board.erase(&design.Shape{Layer: at.layer}, m)
	}
	r.board.add(&design.Shape{Layer: at.layer}, mark{box: at.box, net: depth + 1, kind: scarMark})
}

// reprieve gives up the most contested of the stuck nets, and lets the others try for their room.
func (r *router) reprieve() {
	stuck := slices.DeleteFunc(r.stuck, func(t *tree) bool { return t.net.abandoned })
	slices.SortStableFunc(stuck, func(a, b *tree) int { return cmp.Compare(r.tolls[b.net.index], r.tolls[a.net.index]) })
	for i, t := range stuck {
		if i <= len(stuck)/8 {
			r.abandon(t.net)
		} else {
			t.tries -= triesPerReprieve
			r.queue = append(r.queue, t)
		}
	}
	r.stuck = nil
}
