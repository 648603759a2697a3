package legalize

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/gridflow"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// suitsFlow reports whether the lattice solver can take g, but for limits on
// moves. Its memory follows the nodes, forbidden ones too, so a point deep in a
// vast blockage is left to the general engine.
func (p *plan) suitsFlow(g group) bool {
	if p.set == nil || p.Norm != 1 || p.Mates != nil || p.classes != nil || p.costs.Targets != nil {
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
	return p.fitsFlow(g, heaviest) && !slices.ContainsFunc(cost.Pick(p.Points, g.members), tooFar)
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

// solveByFlow minimizes the ℓ1 movement of the points of m within nodes. Of the
// limits it keeps only those of 0, by forbidding the sites of those points.
func (p *plan) solveByFlow(ctx context.Context, m cost.Model, nodes []geom.Rect, progress func(float64)) (cost.Assignment, error) {
	mobile, held := p.holdStill(m)
	part, grid := m.Of(mobile), p.set.Grid
	points := part.Points
	if grid.Origin != (geom.Point{}) {
		points = memory.Make[geom.Point](len(points))
		for i, at := range part.Points {
			points[i] = at.Sub(grid.Origin)
		}
	}
	solution, err := gridflow.Solve(ctx, gridflow.Instance{
		Points: points, Weights: part.Weights, Pitch: grid.Pitch, Stagger: grid.Checkered,
		Nodes: nodes, Forbidden: append(held, p.set.Closed(nodes)...), Threads: p.Threads, Progress: progress,
	})
	if err != nil {
		return cost.Assignment{}, err
	}
	for i, node := range solution.Sites {
		solution.Sites[i] = grid.At(node)
	}
	if mobile == nil {
		return cost.Assignment{Sites: solution.Sites, Prices: solution.Prices}, nil
	}
	// No point wants a held site at a price that is all that any of them pays.
	var most int64
	for k, site := range solution.Sites {
		most = max(most, min(part.Weight(k)*site.Dist(part.Points[k])+solution.Prices[k], 1<<62))
	}
	all := cost.Assignment{Sites: slices.Clone(m.Points), Prices: slices.Repeat([]int64{most}, len(m.Points))}
	place(&all.Sites, len(m.Points), mobile, solution.Sites)
	place(&all.Prices, len(m.Points), mobile, solution.Prices)
	return all, nil
}

// holdStill returns the nodes of the points that may not move and have a legal
// site to stay on, and the other points. Both are nil without limits.
func (p *plan) holdStill(m cost.Model) (mobile []int32, held []geom.Rect) {
	if !slices.Contains(m.Limits, 0) {
		return nil, nil
	}
	mobile = []int32{}
	taken := map[geom.Point]bool{}
	for i, at := range m.Points {
		if m.Limits[i] != 0 || taken[at] || !p.isCommon(at) {
			mobile = append(mobile, int32(i))
			continue
		}
		taken[at] = true
		held = append(held, p.set.Around(at))
	}
	return mobile, held
}
