package stack

import (
	"context"
	"errors"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/mate"
	"github.com/padsnap/padsnap/legalize"
)

// mostRounds bounds the turns of pairing and placing. They gain little after the first few.
const mostRounds = 8

// choosePairs returns the best plan over all the ways in which the terminals of each net can pair.
// It starts from the pairs of the input, and stops as soon as a lower bound shows that none are better.
func (t *task) choosePairs(ctx context.Context) (*Assignment, error) {
	best, err := t.plan(ctx, t.inputPairing())
	open := lo.Filter(t.groups, func(g *group, _ int) bool { return t.hasChoice(g) })
	if len(open) == 0 || err != nil && !errors.Is(err, legalize.ErrInfeasible) {
		return best, err
	}
	apart, apartErr := t.solveApart(ctx)
	if apartErr != nil {
		return nil, lo.CoalesceOrEmpty(err, apartErr)
	}
	// The pairs that have the least total need not have the least longest move.
	apart.Optimal = apart.Optimal && (!t.options.LeastMaxMove || apart.Movement == 0)
	for round := 0; best != nil && round < mostRounds && cheaper(apart, &best.Result); round++ {
		next := t.better(ctx, best, t.pairBySites(ctx, best, open))
		if next == best {
			break
		}
		best = next
	}
	if best == nil || cheaper(apart, &best.Result) {
		pairs, bound := t.search(ctx, best, open)
		best = t.better(ctx, best, pairs)
		if bound != nil && cheaper(apart, bound) {
			apart = bound
		}
	}
	if best == nil || ctx.Err() != nil {
		return nil, lo.CoalesceOrEmpty(ctx.Err(), err)
	}
	if cheaper(apart, &best.Result) {
		if bound := t.solveMeeting(ctx, open); bound != nil && cheaper(apart, bound) {
			apart = bound
		}
	}
	boundBy(&best.Result, apart)
	return best, nil
}

func cheaper(a, b *legalize.Result) bool {
	return a.Total < b.Total || a.Total == b.Total && a.Movement < b.Movement
}

// better returns the plan for some pairs if it beats the given one. Either may be nil.
func (t *task) better(ctx context.Context, best *Assignment, pairs pairing) *Assignment {
	if pairs == nil {
		return best
	}
	plan, err := t.plan(ctx, pairs)
	switch {
	case err != nil:
		return best
	case best == nil:
		return plan
	case t.options.LeastMaxMove && plan.Result.Longest != best.Result.Longest:
		return lo.Ternary(plan.Result.Longest < best.Result.Longest, plan, best)
	}
	return lo.Ternary(cheaper(&plan.Result, &best.Result), plan, best)
}

// solveApart legalizes each die as if there were no other. No pairing costs less.
func (t *task) solveApart(ctx context.Context) (*legalize.Result, error) {
	sum, options := &legalize.Result{Optimal: true}, t.options
	options.LeastMaxMove = false
	for _, side := range t.faces {
		result, err := legalize.Solve(ctx, side.problem, options)
		if err == nil {
			err = add(sum, result)
		}
		if err != nil {
			return nil, err
		}
	}
	return sum, nil
}

// solveMeeting is a bound for dies whose terminals lie far from their partners, or nil. It places the
// pairs that have no choice, and lets the others of one net meet anywhere, on a site or not.
func (t *task) solveMeeting(ctx context.Context, open []*group) *legalize.Result {
	if t.options.Objective != legalize.Displacement {
		return nil
	}
	var settled batch
	var problems []legalize.Problem
	for _, g := range t.groups {
		a, b := g.members[firstFace], g.members[secondFace]
		if len(a) == 1 && len(b) == 1 && t.first().Partners[a[0]] == b[0] && t.allMovable(g) {
			settled.terminals, settled.partners = append(settled.terminals, a[0]), append(settled.partners, b[0])
		}
	}
	if settled.terminals != nil {
		problems = append(problems, t.problem(settled, nil))
	}
	for _, g := range lo.Filter(open, func(g *group, _ int) bool { return t.allMovable(g) }) {
		fewer := lo.Ternary(len(g.members[firstFace]) <= len(g.members[secondFace]), firstFace, secondFace)
		own, places := &t.faces[fewer].problem, pick(t.faces[1-fewer].problem.Points, g.members[1-fewer])
		if len(lo.Uniq(places)) == len(places) {
			problems = append(problems, legalize.Problem{Points: pick(own.Points, g.members[fewer]), Weights: pickAny(own.Weights, g.members[fewer]), Sites: places})
		}
	}
	sum := &legalize.Result{Optimal: !t.options.LeastMaxMove}
	for _, p := range problems {
		result, err := legalize.Solve(ctx, p, legalize.Options{Norm: t.options.Norm, Epsilon: t.options.Epsilon, Threads: t.options.Threads})
		if err != nil || add(sum, result) != nil {
			return nil
		}
	}
	return sum
}

func (t *task) allMovable(g *group) bool {
	return !lo.SomeBy(g.members[firstFace], t.first().isFixed) && !lo.SomeBy(g.members[secondFace], t.second().isFixed)
}

// pairBySites keeps the sites of each group's movable pairs, and lets each die send its nearest terminals to them.
func (t *task) pairBySites(ctx context.Context, plan *Assignment, open []*group) pairing {
	pairs := plan.Partners.clone()
	for _, g := range open {
		var members, takers [2][]int
		for side, f := range t.Faces {
			members[side] = lo.Filter(g.members[side], func(i, _ int) bool {
				return !f.isFixed(i) && (pairs[side][i] == Unpaired || !f.Other.isFixed(pairs[side][i]))
			})
		}
		sites := lo.FilterMap(members[firstFace], func(i, _ int) (geom.Point, bool) {
			return t.first().ToStack(plan.sites[firstFace][i]), pairs[firstFace][i] != Unpaired
		})
		for side := range members {
			nearest, err := mate.Nearest(ctx, sites, pick(t.faces[side].problem.Points, members[side]), t.threads)
			if err != nil {
				return nil
			}
			takers[side] = pick(members[side], nearest)
			for _, i := range members[side] {
				pairs[side][i] = Unpaired
			}
		}
		for i := range sites {
			pairs.join(takers[firstFace][i], takers[secondFace][i])
		}
	}
	return pairs
}
