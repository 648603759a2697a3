package auction

import "context"

// checkEvery is how many steps are taken between two looks at the context.
const checkEvery = 1024

// An effort counts the work of a phase. If that drags on, it
// raises eps, to find the scale of the prices.
type effort struct {
	ctx     context.Context //nolint:containedctx // lives for one phase
	market  *market
	allowed int // bids before eps is doubled
	stopped bool

	steps, spent int
	dearest      float64 // of the costs that were bid for
}

// goesOn counts the steps of a round, and reports whether the phase is still wanted.
func (e *effort) goesOn(steps int) bool {
	e.steps += steps
	if e.steps > checkEvery {
		e.steps, e.stopped = 0, e.ctx.Err() != nil
	}
	return !e.stopped
}

// note follows a bid for point i. Under a tight limit on moves the bidding is long
// at any eps, so eps grows slowly once it is near the costs, and stops beyond them all.
func (e *effort) note(i int32) {
	m := e.market
	if cost := m.costs[i]; cost > e.dearest {
		e.dearest = cost
	}
	e.spent++
	if e.spent <= e.allowed {
		return
	}
	spare := spareBids*len(m.movers) + 1
	e.allowed += spare
	if m.eps > e.dearest*hesitantShare {
		e.allowed += 8 * spare
	}
	if all := m.tree.Nodes[0].Box; m.eps < float64(all.Dx()+all.Dy())*float64(m.movers[i].Weight) {
		m.eps *= 2
	}
}
