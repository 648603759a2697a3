package auction

import (
	"context"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/model"
)

// sampleSize points show the sum of all regrets to within a few percent.
const sampleSize = 2048

// leastShrink is the least fall of eps that is worth a phase.
const leastShrink = 1.5

// settle runs phases with a falling eps until the prices prove enough.
func (a *auction) settle(ctx context.Context, in *model.Instance, progress func(float64)) error {
	if err := a.makeLists(ctx); err != nil {
		return err
	}
	a.eps = a.firstEps()
	if a.stage == moveStage {
		a.adopt(in)
	}
	for phase, blur := 1.0, a.eps; ; phase++ {
		if err := a.renewAll(ctx, blur, phase == 1); err != nil {
			return err
		}
		a.release()
		if err := a.bidAll(ctx, phase == 1); err != nil {
			return err
		}
		way, finish, err := a.wayLeft(ctx, in.Epsilon)
		switch {
		case err != nil || way <= 1 && !finish:
			return err
		case way <= 1:
			return a.finish(ctx)
		}
		phases := math.Ceil(math.Log(way) / math.Log(shrink))
		progress(phase / (phase + phases + 1))
		blur, a.eps = a.eps, a.eps/max(math.Pow(way, 1/phases), leastShrink)
	}
}

// adopt takes over the prices and the sites that the instance starts with, but for moves that are not allowed.
func (a *auction) adopt(in *model.Instance) {
	places := in.Feasible
	if in.Start != nil {
		for i, p := range a.movers {
			if price := in.Start.Prices[p.Index]; price > 0 {
				if site := a.siteAt(in.Start.Sites[p.Index], &a.lists[i]); site != none {
					a.set(site, float64(price))
					a.vacated = append(a.vacated, site)
				}
			}
		}
		if places == nil {
			places = in.Start.Sites
		}
	}
	for i := range int32(len(places)) {
		p, s := &a.movers[i], a.searches[0]
		if at := places[p.Index]; a.Allows(p, at) {
			if site := a.siteAt(at, &a.lists[i]); site != none {
				s.aim(i)
				a.owners[site], a.siteOf[i], a.lists[i].cost = i, site, s.costOf(at)
			}
		}
	}
	a.vacated = slices.DeleteFunc(a.vacated, func(site int32) bool { return a.owners[site] != none })
	if in.MaxMove != cost.NoLimit && in.Feasible != nil && in.Start != nil && 4*differences(in.Feasible, in.Start.Sites) > len(a.movers) {
		a.eps = max(a.eps, limitShare*a.longest()) // the limit binds widely, and prices will be far higher
	}
}

// longest returns the longest move of the points that have a site.
func (a *auction) longest() float64 {
	var length int64
	for i, site := range a.siteOf {
		if site != none {
			length = max(length, a.Longer(&a.movers[i], a.tree.Place(site)))
		}
	}
	return float64(length)
}

func differences(a, b []geom.Point) (count int) {
	for k := range a {
		if a[k] != b[k] {
			count++
		}
	}
	return count
}

// siteAt returns the site at a place, which is likely to be the first choice of l.
func (a *auction) siteAt(at geom.Point, l *list) int32 {
	if guess := l.sites[listSize-1]; a.tree.Place(guess) == at {
		return guess
	}
	a.leafNear(at)
	return a.tree.Find(at)
}

// wayLeft returns the factor by which eps has still to fall, and whether
// shortest paths are to finish the work then.
func (a *auction) wayLeft(ctx context.Context, epsilon float64) (way float64, finish bool, err error) {
	var total, most float64
	far := 0
	for i := range int32(len(a.lists)) {
		cost, value := a.lists[i].cost, a.value(i)
		if total += cost; a.isFar(i, value) && a.lists[i].rest < infinity {
			far++
		}
		if size := cost + math.Abs(value); size > most {
			most = size
		}
	}
	if a.Exact() && most > precision {
		return 0, false, ErrPrecision
	}
	last := a.firstEps() * lo.Ternary(a.stage == tieStage, finalTieShare, finalShare) / max(float64(far)/wideCrowd, 1)
	if way = a.eps / last; way < leastShrink {
		way = 1
	}
	if float64(far) < localShare*float64(len(a.lists)) && a.eps <= a.firstEps() {
		way = 1
	}
	if a.Norm == 1 || a.Exact() && len(a.lists) <= sampleSize {
		return way, true, nil
	}
	allowed := total * epsilon / (1 + epsilon)
	if a.Exact() {
		if allowed -= float64(len(a.lists)); allowed <= 0 { // whole prices can add 1 to each regret
			return way, true, nil
		}
	}
	gap := a.estimateGap(ctx)
	if gap > allowed {
		return gapMargin * gap / allowed, false, ctx.Err() // the gap falls in step with eps
	}
	if a.Exact() {
		a.floorPrices(0)
	}
	return 1, false, ctx.Err()
}

// estimateGap returns about the sum of the regrets, and rather more than less.
func (a *auction) estimateGap(ctx context.Context) float64 {
	a.fit()
	s, stride := a.searches[0], 1+len(a.lists)/sampleSize
	var sum, squares, count float64
	for i := int32(0); int(i) < len(a.lists) && ctx.Err() == nil; i += int32(stride) {
		value, l := a.value(i), &a.lists[i]
		_, least, _ := a.rank(l)
		if least > a.restOf(l) {
			s.aim(i)
			least = s.run(query{want: 1, limit: least, skip: none}, a.siteOf[i])
		}
		sum, squares, count = sum+value-least, squares+float64((value-least)*(value-least)), count+1
	}
	if stride > 1 {
		sum += float64(3 * math.Sqrt(max(squares-sum*sum/count, 0))) // three standard errors
	}
	return 1.001 * sum * float64(len(a.lists)) / count
}

// firstEps is a share of the cost of a step to the next site, for a typical point.
func (a *auction) firstEps() float64 {
	const samples = 64
	var weights []int64
	for i := 0; i < len(a.movers); i += 1 + len(a.movers)/samples {
		weights = append(weights, a.movers[i].Weight)
	}
	slices.Sort(weights)
	return firstShare * a.spacing * float64(weights[len(weights)/2])
}
