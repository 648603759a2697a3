package legalize

import (
	"context"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/gridflow"
	"github.com/padsnap/padsnap/legalize/internal/prune"
	"github.com/padsnap/padsnap/legalize/internal/sites"
	"github.com/padsnap/padsnap/legalize/internal/sweep"
)

// A plan is a task cut into groups that can be solved on their own.
type plan struct {
	*task
	set    *sites.Set   // nil for listed sites that lie on no lattice
	listed []geom.Point // the legal ones, if sites are listed
	groups []group
	layers []int64 // the distinct weights, if they are few enough for the lattice solver

	classes *sites.Classes // nil if all points have the same legal sites
}

// A group is a set of points with the candidates that are safe for them.
type group struct {
	members    []int32     // nil for all points
	nodes      []geom.Rect // disjoint; the legal sites among them are the candidates
	candidates int64
}

// newPlan needs at least one point.
func newPlan(ctx context.Context, t *task) (*plan, error) {
	p, n := &plan{task: t, layers: gridflow.DistinctWeights(t.Weights)}, int64(len(t.Points))
	if t.ClassOf != nil || t.costs.Targets != nil {
		return p, p.takeWhole()
	}
	if t.Sites != nil {
		var forbidden int
		if p.listed, forbidden = t.listed(); int64(len(p.listed)) < n {
			return nil, &TooFewSitesError{n, int64(len(p.listed)), int64(forbidden)}
		}
		if p.set = sites.FromList(p.listed); p.set == nil || t.RangeTree {
			p.set, p.groups = nil, []group{{candidates: int64(len(p.listed))}}
			return p, nil
		}
	} else {
		p.set = t.lattice()
	}
	window, enough := p.set.Window, n
	small := t.Candidates == Auto && prune.Small(p.set, window, len(t.Points)) && p.bounded()
	if small {
		enough = sites.Many
	}
	switch legal := p.set.Total(window, enough); {
	case legal < n && p.bounded():
		return nil, &TooFewSitesError{n, legal, p.set.Count(window) - legal}
	case legal < n:
		return nil, errBeyondWindow
	case small:
		p.groups = []group{{nodes: []geom.Rect{window}, candidates: legal}}
		return p, nil
	}
	return p, p.prune(ctx)
}

var errBeyondWindow = outOfRange("the points might need sites beyond ±2·10^18; give a window")

func (t *task) bounded() bool { return t.Window != nil || t.Sites != nil }

func (p *plan) prune(ctx context.Context) error {
	rule := [...]prune.Rule{Auto: prune.Auto, Iterated: prune.Iterated, Warmup: prune.Warmup}[p.Candidates]
	boxes, err := rule(ctx, p.balls())
	if err != nil {
		return err
	}
	if hull := sites.Hull(boxes); !p.bounded() && hull.Intersect(p.set.Window.Grow(-1)) != hull {
		return errBeyondWindow
	}
	if len(boxes) == 1 {
		p.groups = []group{{nodes: boxes, candidates: p.set.Total(boxes[0], sites.Many)}}
		return nil
	}
	for _, members := range prune.Groups(p.set.Grid, boxes) {
		p.groups = append(p.groups, group{members: members})
	}
	return p.inParallel(ctx, len(p.groups), func(_ context.Context, k int) error {
		g := &p.groups[k]
		g.nodes = sweep.Union(cost.Pick(boxes, g.members))
		// The fast solver does best on one rectangle.
		if hull := sites.Hull(g.nodes); p.Candidates == Auto && sites.Area(hull)/3 < sites.Sum(g.nodes, sites.Area)/2 {
			g.nodes = []geom.Rect{hull}
		}
		g.candidates = sites.Sum(p.set.Legal(g.nodes), p.set.Count)
		return nil
	})
}

// balls projects the points onto the window. Under ℓ1 that takes the same
// length off every move of a point. Otherwise, and for a pair, which is pruned
// around its middle, the way to the centre widens the box.
func (p *plan) balls() prune.Input {
	in := prune.Input{Set: p.set, Centres: make([]geom.Point, len(p.Points))}
	if p.Norm != 1 || p.Mates != nil {
		in.Cores = make([]geom.Rect, len(p.Points))
	}
	window := p.set.Extent(p.set.Window)
	for i, a := range p.Points {
		b := a
		if p.Mates != nil {
			b = p.Mates[i]
		}
		middle := geom.Bounds([]geom.Point{a, b}).Center()
		centre := window.Clamp(middle)
		in.Centres[i] = centre
		if in.Cores != nil {
			rounding := min(a.Dist(b), 1)
			reach := max(a.Dist(centre), b.Dist(centre)) + rounding
			in.Cores[i] = geom.Rect{Min: middle, Max: middle}.Grow(reach).Intersect(window)
		}
	}
	return in
}

// inParallel runs do for the numbers below count, until it fails for one.
func (t *task) inParallel(ctx context.Context, count int, do func(ctx context.Context, k int) error) error {
	return parallel.Try(ctx, t.Threads, count, func(k, _ int) error { return do(ctx, k) })
}

func (p *plan) size(g group) int {
	if g.members == nil {
		return len(p.Points)
	}
	return len(g.members)
}

func (p *plan) candidates() (count int64) {
	for _, g := range p.groups {
		count = min(count+g.candidates, sites.Many)
	}
	return count
}
