package legalize

import (
	"context"
	"errors"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
	"github.com/padsnap/padsnap/legalize/internal/auction"
	"github.com/padsnap/padsnap/legalize/internal/certify"
	"github.com/padsnap/padsnap/legalize/internal/gridflow"
	"github.com/padsnap/padsnap/legalize/internal/hungarian"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/network"
	"github.com/padsnap/padsnap/legalize/internal/sites"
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
	claim, err := p.solveByFlow(ctx, all, p.Weights, progress)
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
		if a.feasible != nil {
			in.Feasible = a.feasible[k]
		}
		in.Epsilon, in.Progress = epsilon, a.tracker(g)
		in.Start = a.start(ctx, g)
		solution, err := auction.Solve(ctx, in)
		if errors.Is(err, auction.ErrPrecision) {
			a.huge.Store(true)
			solution, err = hungarian.Solve(ctx, in)
		}
		if err == nil {
			in.Progress(1)
			a.record(g, certify.Claim(solution))
		}
		return err
	})
}

// start returns the ℓ1 optimum of g without a limit, from which the general
// engine soon finds its own, or nil if that is of no use or not quickly had.
func (a *answer) start(ctx context.Context, g group) *model.Solution {
	if a.suitsFlow(g) {
		return &model.Solution{Sites: pick(a.Claim.Sites, g.members), Prices: pick(a.Claim.Prices, g.members)}
	}
	if a.set == nil || a.classes != nil || a.Objective == WireLength || !a.fitsFlow(g, 1) {
		return nil
	}
	claim, err := a.solveByFlow(ctx, g, nil, nil)
	if err != nil {
		return nil
	}
	return (*model.Solution)(&claim)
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
	in := &model.Instance{
		Points: pick(p.Points, g.members), Mates: pick(p.Mates, g.members), Weights: pick(p.Weights, g.members),
		Norm: int(p.Norm), MaxMove: limit, Limits: pick(p.Limits, g.members), Threads: p.Threads,
	}
	if p.Objective == WireLength {
		if in.Boxes = p.Boxes; in.Boxes == nil {
			in.Boxes = make([][]geom.Rect, len(p.Points))
		}
	}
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

// suitsFlow reports whether the lattice solver can take g, but for a limit on
// moves. Its memory follows the nodes, forbidden ones too, so a point deep in a
// vast blockage is left to the general engine.
func (p *plan) suitsFlow(g group) bool {
	if p.set == nil || p.Norm != 1 || p.Mates != nil || p.classes != nil || p.Objective == WireLength {
		return false
	}
	if p.Weights == nil {
		return p.fitsFlow(g, 1)
	}
	if p.layers == nil {
		return false
	}
	heaviest := slices.Max(p.layers)
	tooFar := func(at geom.Point) bool { return at.Dist(p.set.Origin) > (1<<60)/heaviest }
	return p.fitsFlow(g, heaviest) && !slices.ContainsFunc(pick(p.Points, g.members), tooFar)
}

// fitsFlow reports whether the nodes of g are few and close enough, for the greatest weight.
func (p *plan) fitsFlow(g group, weight int64) bool {
	n := int64(p.size(g))
	most := min(256*n+1024, max(64*n, 1<<23))
	if p.Candidates != Auto {
		most = max(most, min(16*most, 1<<26))
	}
	extent := p.set.Extent(sites.Hull(g.nodes))
	inRange := extent.Dx()+extent.Dy() < (1<<55)/weight && max(p.set.Pitch.X, p.set.Pitch.Y) < (1<<47)/weight &&
		geom.Rect{}.Grow((1<<61-1<<56)/weight).Contains(extent.Center().Sub(p.set.Origin))
	return inRange && sites.Sum(g.nodes, sites.Area) <= most
}

func (p *plan) solveByFlow(ctx context.Context, g group, weights []int64, progress func(float64)) (certify.Claim, error) {
	grid, points := p.set.Grid, pick(p.Points, g.members)
	if grid.Origin != (geom.Point{}) {
		moved := memory.Make[geom.Point](len(points))
		for i, at := range points {
			moved[i] = at.Sub(grid.Origin)
		}
		points = moved
	}
	solution, err := gridflow.Solve(ctx, gridflow.Instance{
		Points: points, Weights: pick(weights, g.members), Pitch: grid.Pitch, Stagger: grid.Checkered, Nodes: g.nodes, Forbidden: p.set.Closed(g.nodes),
		Threads: p.Threads, Progress: progress,
	})
	if err != nil {
		return certify.Claim{}, err
	}
	for i, node := range solution.Sites {
		solution.Sites[i] = grid.At(node)
	}
	return certify.Claim{Sites: solution.Sites, Prices: solution.Prices}, nil
}

func (a *answer) solveByRangeTree(ctx context.Context) error {
	net, err := network.RangeTree(ctx, a.Points, a.listed)
	if err != nil {
		return err
	}
	numbers, prices, err := net.Solve(ctx, a.Progress)
	a.Claim = certify.Claim{Sites: pick(a.listed, numbers), Prices: prices}
	return err
}
