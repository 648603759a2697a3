package legalize

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/bottleneck"
	"github.com/padsnap/padsnap/legalize/internal/cost"
)

// A need is the least limit on moves that will do for a group.
type need struct {
	least int64
	sites []geom.Point      // that keep within it
	crowd *bottleneck.Crowd // why the limit that was asked for will not do, if so
}

func (t *task) limited() bool { return t.MaxMove != nil || t.LeastMaxMove || t.costs.HasOwnLimits() }

// limit returns the longest move that is allowed, having seen that it can be met.
func (a *answer) limit(ctx context.Context) (int64, error) {
	if a.classes == nil && !a.limited() {
		return cost.NoLimit, nil
	}
	needs := make([]need, len(a.groups))
	a.feasible = make([][]geom.Point, len(a.groups))
	err := a.inParallel(ctx, len(a.groups), func(ctx context.Context, k int) (err error) {
		needs[k], err = a.needOf(ctx, a.groups[k])
		a.feasible[k] = needs[k].sites
		return err
	})
	if err != nil {
		return 0, err
	}
	worst := 0
	for k := range needs {
		if needs[k].least > needs[worst].least {
			worst = k
		}
	}
	switch need := needs[worst]; {
	case need.crowd != nil:
		points, region := a.describe(a.groups[worst], need.crowd)
		return 0, &CrowdedError{MaxMove: *a.MaxMove, Least: need.least, Points: points, Region: region, Sites: need.crowd.Sites}
	case a.LeastMaxMove:
		return need.least, nil
	}
	return a.costs.MaxMove, nil
}

// needOf leaves least at 0 if the limit that was asked for will do, and no less is sought.
func (a *answer) needOf(ctx context.Context, g group) (n need, err error) {
	var start []geom.Point
	if a.suitsFlow(g) {
		if !a.LeastMaxMove && a.keepsLimits(g, a.costs.MaxMove) {
			return n, nil
		}
		start = cost.Pick(a.Claim.Sites, g.members)
	}
	matcher := bottleneck.New(a.instance(g, cost.NoLimit), start)
	if a.classes != nil || a.costs.HasOwnLimits() {
		if err := a.checkRoom(ctx, g, matcher); err != nil {
			return n, err
		}
	}
	if a.MaxMove != nil {
		if n.crowd, err = matcher.Try(ctx, min(*a.MaxMove, cost.NoLimit-1)); err != nil {
			return n, err
		}
	}
	if n.crowd != nil {
		n.least, err = matcher.Least(ctx, *a.MaxMove)
	} else if a.LeastMaxMove {
		n.least, err = matcher.Least(ctx, -1)
	}
	if err == nil {
		n.sites = matcher.Sites()
	}
	return n, err
}

// checkRoom sees that the classes and the points' own limits leave each point a site.
func (p *plan) checkRoom(ctx context.Context, g group, matcher *bottleneck.Matcher) error {
	crowd, err := matcher.Try(ctx, cost.NoLimit-1)
	if crowd == nil || err != nil {
		return err
	}
	points, region := p.describe(g, crowd)
	hasLimit := func(i int) bool {
		point, mate := p.costs.OwnLimits(i)
		return min(point, mate) != cost.NoLimit
	}
	if slices.ContainsFunc(points, hasLimit) {
		return &LimitError{points, region, crowd.Sites}
	}
	return &NoRoomError{points, region, crowd.Sites}
}

// describe returns the points of a crowd within g, and where they lie.
func (p *plan) describe(g group, crowd *bottleneck.Crowd) (points []int, region geom.Rect) {
	members := crowd.Points
	if g.members != nil {
		members = cost.Pick(g.members, members)
	}
	slices.Sort(members)
	for _, i := range members {
		points = append(points, int(i))
	}
	return points, geom.Bounds(cost.Pick(p.Points, members))
}
