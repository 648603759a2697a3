package legalize

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/certify"
	"github.com/padsnap/padsnap/legalize/internal/cost"
)

// A proof is a problem and its answer, as the checker sees them.
type proof struct {
	problem *certify.Problem
	claim   *cost.Assignment
	boxes   [][]geom.Rect // for Result.WireLength

	once    sync.Once
	maySwap func(i, j int, a, b geom.Point) bool
}

// MaySwap reports whether point i, now on site a, and point j, now on site b,
// may take each other's sites without a change in Total or Movement. It is safe
// for concurrent use. Like Recheck, it needs the slices of the Problem and of
// the Result unchanged.
func (r *Result) MaySwap(i, j int, a, b geom.Point) bool {
	if r.proof == nil {
		return false
	}
	r.proof.once.Do(func() { r.proof.maySwap = certify.SwapTest(r.proof.problem) })
	return r.proof.maySwap(i, j, a, b)
}

// Recheck makes the proof again for other sites, one for each point, and returns
// their figures. Prices stay with the sites, so swaps at equal cost keep the
// proof whole. Sites that are not legal and distinct get ErrInvalid. For threads,
// zero stands for all cores.
func (r *Result) Recheck(ctx context.Context, sites []geom.Point, threads int) (*Result, error) {
	switch {
	case r.proof == nil:
		return nil, invalid("the result is not one of Solve")
	case len(sites) != len(r.proof.claim.Sites):
		return nil, invalid("%d sites for %d points", len(sites), len(r.proof.claim.Sites))
	case threads < 0:
		return nil, invalid("the number of threads %d is negative", threads)
	}
	if k := slices.IndexFunc(sites, func(site geom.Point) bool { return !widest.Contains(site) }); k >= 0 {
		return nil, outOfRange("the site of point %d is beyond ±2·10^18", k+1)
	}
	moved := &proof{problem: r.proof.problem, claim: movePrices(r.proof.claim, sites), boxes: r.proof.boxes}
	again, err := moved.check(ctx, orAllCores(threads))
	if errors.Is(err, certify.ErrIllegal) {
		return nil, fmt.Errorf("%w: %w", ErrInvalid, err)
	} else if err != nil {
		return nil, public(err)
	}
	again.Candidates = r.Candidates
	return again, nil
}

// movePrices returns a claim on sites, in which each has the price that it had before, or none.
func movePrices(before *cost.Assignment, sites []geom.Point) *cost.Assignment {
	left := map[geom.Point]int{}
	for i, site := range before.Sites {
		if site != sites[i] {
			left[site] = i
		}
	}
	source := func(i int) (int, bool) {
		if sites[i] == before.Sites[i] {
			return i, true
		}
		k, priced := left[sites[i]]
		return k, priced
	}
	return &cost.Assignment{
		Sites: slices.Clone(sites), Prices: gather(before.Prices, source),
		RealPrices: gather(before.RealPrices, source), PrimaryPrices: gather(before.PrimaryPrices, source),
	}
}

func gather[T any](list []T, source func(int) (int, bool)) []T {
	if list == nil {
		return nil
	}
	gathered := make([]T, len(list))
	for i := range list {
		if k, ok := source(i); ok {
			gathered[i] = list[k]
		}
	}
	return gathered
}

func (t *task) check(ctx context.Context, claim *cost.Assignment, limit int64) (*Result, error) {
	problem := &certify.Problem{
		Model:  t.costs,
		Origin: t.Lattice.Origin, Pitch: t.Lattice.Pitch, Stagger: t.Lattice.Stagger,
		Listed: t.Sites, Window: t.window(), Forbidden: t.Forbidden,
	}
	problem.MaxMove = limit
	if t.ClassOf != nil {
		problem.ClassOf, problem.Keepouts = t.ClassOf, t.keepouts
		for k, class := range t.Classes {
			problem.Classes = append(problem.Classes, certify.Class{Keepout: t.keepoutOf[k], Allowed: class.Allowed, OnlyAllowed: class.OnlyAllowed})
		}
	}
	return (&proof{problem: problem, claim: claim, boxes: t.Boxes}).check(ctx, t.Threads)
}

func (p *proof) check(ctx context.Context, threads int) (*Result, error) {
	verdict, err := certify.Check(ctx, p.problem, p.claim, threads)
	if err != nil {
		return nil, err
	}
	wireLength, err := certify.Distances(&p.problem.Model, p.boxes, p.claim.Sites)
	if err != nil {
		return nil, err
	}
	v, primary := verdict.Whole, verdict.Primary
	r := &Result{
		Sites: p.claim.Sites, Total: v.Total, Movement: v.Total, WireLength: wireLength, Unweighted: v.Unweighted,
		Longest: v.Longest, LowerBound: v.Total - v.Regret, Optimal: v.Regret == 0 && primary.Regret == 0, proof: p,
	}
	if p.problem.Targets != nil {
		r.Total, r.LowerBound = primary.Total, primary.Total-primary.Regret
	}
	if v := verdict.Real; p.problem.Norm > 1 {
		up := func(x float64) int64 { return int64(math.Ceil(x)) }
		r.Total, r.Movement, r.Unweighted, r.Longest = up(v.Total), up(v.Total), up(v.Unweighted), up(v.Longest)
		r.LowerBound, r.Optimal = int64(v.Total-v.Regret), v.Regret == 0
		r.Real = &Real{v.Total, v.Unweighted, v.Longest, v.Total - v.Regret}
	}
	return r, nil
}
