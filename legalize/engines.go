package legalize

import (
	"context"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
	"github.com/padsnap/padsnap/legalize/internal/auction"
	"github.com/padsnap/padsnap/legalize/internal/certify"
	"github.com/padsnap/padsnap/legalize/internal/gridflow"
	"github.com/padsnap/padsnap/legalize/internal/network"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// assign gives each group to the fastest engine that can take it.
func (p *plan) assign(ctx context.Context, limit int64, epsilon float64) (*certify.Claim, error) {
	if p.RangeTree {
		return p.solveByRangeTree(ctx)
	}
	a := &answer{plan: p}
	plain, general := lo.FilterReject(p.groups, func(g group, _ int) bool { return p.suitsFlow(g) })
	if len(plain) > 0 {
		// One call for all, so that ties are broken with an eye on the longest move of all.
		all := p.merge(plain)
		progress := a.tracker(all)
		if limit != auction.NoLimit {
			progress = nil // the general engine may have to do it all again
		}
		if err := a.solveByFlow(ctx, all, progress); err != nil {
			return nil, err
		}
	}
	if limit != auction.NoLimit {
		tooFar := lo.Filter(plain, func(g group, _ int) bool { return a.longest(g) > limit })
		general = append(general, tooFar...)
	}
	err := p.inParallel(ctx, len(general), func(ctx context.Context, k int) error {
		in := p.instance(general[k], limit)
		in.Epsilon, in.Progress = epsilon, a.tracker(general[k])
		solution, err := auction.Solve(ctx, in)
		if err == nil {
			in.Progress(1)
			a.record(general[k], certify.Claim(solution))
		}
		return err
	})
	return &a.Claim, err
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
func (p *plan) instance(g group, limit int64) *auction.Instance {
	in := &auction.Instance{
		Points: pick(p.Points, g.members), Mates: pick(p.Mates, g.members), Weights: pick(p.Weights, g.members),
		Norm: int(p.Norm), MaxMove: limit, Threads: p.Threads,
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
	if slices.ContainsFunc(pick(p.Weights, g.members), func(w int64) bool { return w != 1 }) {
		return false
	}
	n := int64(p.size(g))
	most := min(256*n+1024, max(64*n, 1<<23))
	if p.Candidates != Auto {
		most = max(most, min(16*most, 1<<26))
	}
	extent := p.set.Extent(sites.Hull(g.nodes))
	inRange := extent.Dx()+extent.Dy() < 1<<55 && max(p.set.Pitch.X, p.set.Pitch.Y) < 1<<47 &&
		geom.Rect{}.Grow(1<<61-1<<56).Contains(extent.Center().Sub(p.set.Origin))
	return inRange && sites.Sum(g.nodes, sites.Area) <= most
}

func (a *answer) solveByFlow(ctx context.Context, g group, progress func(float64)) error {
	grid, points := a.set.Grid, pick(a.Points, g.members)
	if grid.Origin != (geom.Point{}) {
		moved := memory.Make[geom.Point](len(points))
		for i, p := range points {
			moved[i] = p.Sub(grid.Origin)
		}
		points = moved
	}
	solution, err := gridflow.Solve(ctx, gridflow.Instance{
		Points: points, Pitch: grid.Pitch, Stagger: grid.Checkered, Nodes: g.nodes, Forbidden: a.set.Closed(g.nodes),
		Threads: a.Threads, Progress: progress,
	})
	if err != nil {
		return err
	}
	for i, node := range solution.Sites {
		solution.Sites[i] = grid.At(node)
	}
	a.record(g, certify.Claim{Sites: solution.Sites, Prices: solution.Prices})
	return nil
}

func (p *plan) solveByRangeTree(ctx context.Context) (*certify.Claim, error) {
	net, err := network.RangeTree(ctx, p.Points, p.listed)
	if err != nil {
		return nil, err
	}
	numbers, prices, err := net.Solve(ctx, p.Progress)
	return &certify.Claim{Sites: pick(p.listed, numbers), Prices: prices}, err
}
