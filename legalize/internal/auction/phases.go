package auction

import (
	"context"
	"math"
	"slices"

	"github.com/padsnap/padsnap/legalize/internal/search"
)

// sampleSize points show the sum of all regrets to within a few percent.
const sampleSize = 2048

// leastShrink is the least fall of eps that is worth a phase.
const leastShrink = 1.5

// run lowers eps from phase to phase until the prices prove enough.
func (a *auction) run(ctx context.Context) error {
	if err := a.start(ctx); err != nil {
		return err
	}
	for phase := 1.0; ; phase++ {
		way, finish, err := a.wayLeft(ctx)
		switch {
		case err != nil || way <= 1 && !finish:
			return err
		case way <= 1:
			return a.finish(ctx, int(phase))
		}
		a.report(phase / (phase + phasesFor(way) + 1))
		if err := a.nextPhase(ctx, way); err != nil {
			return err
		}
	}
}

func phasesFor(way float64) float64 { return math.Ceil(math.Log(way) / math.Log(shrink)) }

// nextPhase goes a part of the way, which is the factor by which eps has still to fall.
func (a *auction) nextPhase(ctx context.Context, way float64) error {
	m := a.market
	priceError := m.eps
	m.eps /= max(math.Pow(way, 1/phasesFor(way)), leastShrink)
	if err := a.lister.renewAll(ctx, priceError, a.samplesMiss()); err != nil {
		return err
	}
	a.bidder.release()
	if a.in.Targets != nil {
		a.bidder.alternate(ctx)
	}
	eps := m.eps
	a.bidder.bidAll(&effort{ctx: ctx, market: m, allowed: warBids << a.wars * len(m.movers)})
	if m.eps > eps {
		a.wars++
	}
	return ctx.Err()
}

// samplesMiss reports whether every point needs a search to find its good sites.
func (a *auction) samplesMiss() bool {
	eps := a.market.eps / a.market.typicalStep()
	switch {
	case a.isPrimary():
		return eps < thinPrimaryEps
	case a.market.ties == nil && a.in.Weights != nil:
		return eps < thinWeightedEps
	}
	return eps < thinEps
}

// firstPhase gives every point a site. It raises eps if that takes more than so many bids for each.
func (a *auction) firstPhase(ctx context.Context, bids int, thorough bool) error {
	m := a.market
	if err := a.lister.renewAll(ctx, m.eps, thorough); err != nil {
		return err
	}
	a.bidder.release()
	a.bidder.bidAll(&effort{ctx: ctx, market: m, allowed: bids * len(m.movers)})
	return ctx.Err()
}

// wayLeft returns the factor by which eps has still to fall, and whether
// shortest paths are to finish the work then.
func (a *auction) wayLeft(ctx context.Context) (way float64, finish bool, err error) {
	m := a.market
	var total, most, far float64
	for i := range int32(len(m.lists)) {
		cost, value := m.costs[i], m.value(i)
		total += cost
		if m.isFar(i, value) && m.outlooks[i].rest < infinity {
			far++
		}
		if size := cost + math.Abs(value); size > most {
			most = size
		}
	}
	exact, n := m.metric.Exact(), float64(len(m.lists))
	if exact && most > search.Precision {
		return 0, false, ErrPrecision
	}
	way = a.wayToFinish(far)
	if m.metric.Norm == 1 || exact && n <= sampleSize {
		return way, true, nil
	}
	allowed := total * a.in.Epsilon / (1 + a.in.Epsilon)
	if exact {
		allowed -= n // whole prices can add 1 to each regret
		if allowed <= 0 {
			return way, true, nil
		}
	}
	gap := a.lister.estimateGap(ctx)
	if gap > allowed {
		return gapMargin * gap / allowed, false, ctx.Err() // the gap falls in step with eps
	}
	if exact {
		a.floorPrices(0)
	}
	return 1, false, ctx.Err()
}

// wayToFinish returns the factor by which eps has to fall before shortest paths
// are faster than further phases, for so many far points.
func (a *auction) wayToFinish(far float64) float64 {
	m := a.market
	step, last := m.typicalStep(), finalEps
	if m.ties != nil {
		last = finalTieEps
	}
	way := m.eps / (step * last) * max(far/wideCrowd, 1)
	if way < leastShrink || far < localShare*float64(len(m.lists)) && m.eps <= firstEps*step {
		return 1
	}
	return way
}

// typicalStep returns the cost of a step to the next site, for a point of middle weight.
func (m *market) typicalStep() float64 {
	const samples = 64
	var steps []float64
	for i := 0; i < len(m.movers); i += 1 + len(m.movers)/samples {
		steps = append(steps, m.step(int32(i)))
	}
	slices.Sort(steps)
	return steps[len(steps)/2]
}
