package legalize

import (
	"context"
	"errors"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/auction"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/hungarian"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/network"
)

// solvePlain solves the groups that need no general engine, as if moves had no limit.
func (p *plan) solvePlain(ctx context.Context) (*answer, error) {
	a := &answer{plan: p}
	if p.RangeTree {
		return a, a.solveByRangeTree(ctx)
	}
	plain := lo.Filter(p.groups, func(g group, _ int) bool { return p.suitsFlow(g) })
	if len(plain) == 0 {
		return a, nil
	}
	// One call for all, so that ties are broken with an eye on the longest move of all.
	all := p.merge(plain)
	progress := a.tracker(all)
	if p.limited() {
		progress = nil // the general engine may have to do it all again
	}
	claim, err := p.solveByFlow(ctx, p.costs.Of(all.members), all.nodes, progress)
	if err == nil {
		a.record(all, claim)
	}
	return a, err
}

// solveRest gives the general engine the other groups, and those with a move beyond limit.
func (a *answer) solveRest(ctx context.Context, limit int64, epsilon float64) error {
	return a.inParallel(ctx, len(a.groups), func(ctx context.Context, k int) error {
		g := a.groups[k]
		if a.RangeTree || a.suitsFlow(g) && a.keepsLimits(g, limit) {
			return nil
		}
		in := a.instance(g, limit)
		if a.feasible != nil && (limit != cost.NoLimit || a.suitsFlow(g)) {
			in.Feasible = a.feasible[k]
		}
		in.Epsilon, in.Progress = epsilon, a.tracker(g)
		in.Start = a.start(ctx, g, limit)
		solution, err := auction.Solve(ctx, in)
		if errors.Is(err, auction.ErrPrecision) {
			a.huge.Store(true)
			solution, err = hungarian.Solve(ctx, in)
		}
		if err == nil {
			in.Progress(1)
			a.record(g, solution)
		}
		return err
	})
}

// start returns the ℓ1 optimum of g without a limit, from which the general
// engine soon finds its own, or nil if that is of no use or not quickly had.
func (a *answer) start(ctx context.Context, g group, limit int64) *cost.Assignment {
	if a.suitsFlow(g) {
		return new(a.Claim.Of(g.members))
	}
	if a.set == nil || limit == cost.NoLimit || a.classes != nil || a.costs.Targets != nil || !a.fitsFlow(g, 1) {
		return nil
	}
	plain := cost.Model{Points: a.Points, Limits: a.Limits, Norm: 1}
	claim, err := a.solveByFlow(ctx, plain.Of(g.members), g.nodes, nil)
	if err != nil {
		return nil
	}
	return &claim
}

// merge returns groups as one, with its points in their first order.
func (p *plan) merge(groups []group) (all group) {
	for _, g := range groups {
		all.nodes = append(all.nodes, g.nodes...)
		if len(groups) < len(p.groups) {
			all.members = append(all.members, g.members...)
		}
	}
	slices.Sort(all.members)
	return all
}

// instance returns g as the general engine takes it.
func (p *plan) instance(g group, limit int64) *model.Instance {
	in := &model.Instance{Model: p.costs.Of(g.members), Threads: p.Threads}
	in.MaxMove = limit
	if p.classes != nil {
		in.Classes, in.ClassOf = p.classes, p.ClassOf
	}
	if p.set != nil {
		in.Grid, in.Blocks = p.set.Grid, p.set.Legal(g.nodes)
		return in
	}
	in.Listed = true
	in.Grid.Pitch, in.Blocks = geom.Point{X: 1, Y: 1}, make([]geom.Rect, len(p.listed))
	for k, site := range p.listed {
		in.Blocks[k] = geom.Rect{Min: site, Max: site}
	}
	return in
}

func (a *answer) solveByRangeTree(ctx context.Context) error {
	net, err := network.RangeTree(ctx, a.Points, a.listed)
	if err != nil {
		return err
	}
	numbers, prices, err := net.Solve(ctx, a.Progress)
	a.Claim = cost.Assignment{Sites: cost.Pick(a.listed, numbers), Prices: prices}
	return err
}
