package stack

import (
	"context"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/mate"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/legalize"
)

const (
	// mostCosts bounds the table of what each site costs each terminal, to 128 MB.
	mostCosts = 1 << 24
	// searchWork lets the exact search run for a few seconds.
	searchWork = 1 << 29
	// mostTotal keeps the sums of the search from overflow.
	mostTotal = 1 << 60
)

// A costTable writes a task out for the exact search, with every cost of every site.
type costTable struct {
	task  *task
	sites []geom.Point
	faced []*planar.Index // by die
	// lengthFactor is more than any total movement, so that wire length counts first.
	lengthFactor int64
}

// search looks for pairs that beat the best plan, which may be nil. It also returns a
// lower bound on all plans, as the result of an easier problem. Either may be nil.
func (t *task) search(ctx context.Context, best *Assignment, open []*group) (pairing, *legalize.Result) {
	table := t.newCostTable()
	if table == nil {
		return nil, nil
	}
	pairs := t.inputPairing().clone()
	var groups []mate.Group
	var members [][2][]int
	free := [2]map[int]bool{{}, {}}
	for _, g := range open {
		m := t.freeMembers(g)
		for side := range m {
			for _, i := range m[side] {
				free[side][i], pairs[side][i] = true, Unpaired
			}
		}
		members, groups = append(members, m), append(groups, table.group(m))
	}
	// The table is in ℓ1 and has no longest move, so for other goals it only proposes pairs.
	sameGoal := t.options.Norm >= 0 && t.options.Norm <= 1 && !t.options.LeastMaxMove
	known := int64(mate.Barred)
	if best != nil && sameGoal {
		known = best.Result.Movement + best.Result.WireLength*table.lengthFactor
	}
	outcome := mate.Search(ctx, append(groups, table.rest(free)), len(table.sites), known, searchWork)
	for g := 0; g < len(members) && outcome.Partners != nil; g++ {
		for i, k := range outcome.Partners[g] {
			if i < len(members[g][firstFace]) && k < len(members[g][secondFace]) {
				pairs.join(members[g][firstFace][i], members[g][secondFace][k])
			}
		}
	}
	return lo.Ternary(outcome.Partners == nil, nil, pairs), lo.Ternary(sameGoal, table.result(outcome.LowerBound), nil)
}

// freeMembers returns the members of a group that the search may pair anew: the movable
// ones, and the fixed ones that a movable one could meet.
func (t *task) freeMembers(g *group) (members [2][]int) {
	for side, f := range t.Faces {
		members[side] = lo.Filter(g.members[side], func(i, _ int) bool {
			partner := f.Partners[i]
			if !f.isFixed(i) {
				return partner == Unpaired || !f.Other.isFixed(partner) || f.Other.IsSite(f.Other.Terminals[partner].At)
			}
			return f.IsSite(f.Terminals[i].At) && (partner == Unpaired || !f.Other.isFixed(partner))
		})
	}
	return members
}

// newCostTable returns nil if the table or its sums would be too large.
func (t *task) newCostTable() *costTable {
	c := &costTable{task: t, sites: t.facing.listed}
	most := mostCosts / (2 * (len(t.first().Terminals) + len(t.second().Terminals)))
	if t.first().Listed == nil {
		t.Lattice.Sites(t.faces[firstFace].problem.Window.Union(*t.faces[secondFace].problem.Window), func(site geom.Point) bool {
			c.sites = append(c.sites, site)
			return len(c.sites) <= most
		})
	}
	if len(c.sites) == 0 || len(c.sites) > most {
		return nil
	}
	extent, weights, boxes := geom.Bounds(c.sites), 0.0, 0
	for _, side := range t.faces {
		c.faced = append(c.faced, planar.NewIndex(side.faced))
		for i, p := range side.problem.Points {
			own := lo.NthOrEmpty(side.problem.Boxes, i)
			extent = lo.Reduce(own, func(all, box geom.Rect, _ int) geom.Rect { return all.Union(box) }, extent.Union(at(p)))
			weights, boxes = weights+2*float64(lo.NthOr(side.problem.Weights, i, 1)), max(boxes, len(own))
		}
	}
	movement := weights*float64(extent.Dx()+extent.Dy()) + 1
	if movement*(1+movement*float64(boxes)) > mostTotal {
		return nil
	}
	c.lengthFactor = int64(movement)
	return c
}

// result returns the figures that a total of the table stands for.
func (c *costTable) result(total int64) *legalize.Result {
	r := &legalize.Result{Movement: total % c.lengthFactor, WireLength: total / c.lengthFactor, Optimal: true}
	r.Total = lo.Ternary(c.task.options.Objective == legalize.WireLength, r.WireLength, r.Movement)
	r.LowerBound = r.Total
	return r
}

// costs returns what each site costs a terminal of some weight. Of the sites that
// the other die's fixed terminals face, it may take only those that it is to meet.
func (c *costTable) costs(side, terminal int, weight int64, meets []geom.Point) []int64 {
	f := c.task.Faces[side]
	from, boxes := f.at(terminal), lo.NthOrEmpty(c.task.faces[side].problem.Boxes, terminal)
	limit := c.limit(side, terminal)
	return lo.Map(c.sites, func(site geom.Point, _ int) int64 {
		move := from.Dist(site)
		switch {
		case f.isFixed(terminal):
			return lo.Ternary[int64](move == 0, 0, mate.Barred)
		case move > limit,
			!c.task.allows(side, terminal, site), c.faced[side].Any(at(site)) && !slices.Contains(meets, site):
			return mate.Barred
		}
		return weight * (move + c.lengthFactor*lo.SumBy(boxes, func(box geom.Rect) int64 { return box.Dist(site) }))
	})
}

// limit returns an ℓ1 distance beyond which a terminal may take no site.
func (c *costTable) limit(side, terminal int) int64 {
	limit := lo.FromPtrOr(c.task.options.MaxMove, math.MaxInt64/2)
	if own := c.task.limit(side, terminal); own != NoLimit {
		limit = min(limit, own)
	}
	if norm := c.task.options.Norm; norm < 0 || norm > 1 {
		return 2 * limit // in any norm a move is at least half as long
	}
	return limit
}

func (c *costTable) weight(side, terminal int) int64 {
	return lo.NthOr(c.task.faces[side].problem.Weights, terminal, 1)
}

// group pads the shorter side with terminals that cost nothing; their partners are left unpaired.
func (c *costTable) group(members [2][]int) mate.Group {
	var rows [2][][]int64
	nothing := make([]int64, len(c.sites))
	for side, f := range c.task.Faces {
		meets := lo.FilterMap(members[1-side], func(i, _ int) (geom.Point, bool) { return f.Other.at(i), f.Other.isFixed(i) })
		rows[side] = lo.Map(members[side], func(i, _ int) []int64 { return c.costs(side, i, c.weight(side, i), meets) })
		rows[side] = append(rows[side], slices.Repeat([][]int64{nothing}, max(len(members[1-side])-len(members[side]), 0))...)
	}
	return mate.Group{First: rows[firstFace], Second: rows[secondFace]}
}

// rest returns the movable terminals that have no choice of partner, with a pair as one.
func (c *costTable) rest(free [2]map[int]bool) (g mate.Group) {
	for side, f := range c.task.Faces {
		for i, partner := range f.Partners[:len(f.Movable())] {
			switch {
			case free[side][i]:
			case partner == Unpaired:
				g.First = append(g.First, c.costs(side, i, c.weight(side, i), nil))
			case f.Other.isFixed(partner):
				g.First = append(g.First, together(c.costs(side, i, c.weight(side, i), []geom.Point{f.Other.at(partner)}), c.costs(1-side, partner, 0, nil)))
			case side == firstFace:
				weight := max(c.weight(firstFace, i), c.weight(secondFace, partner))
				g.First = append(g.First, together(c.costs(firstFace, i, weight, nil), c.costs(secondFace, partner, weight, nil)))
			}
		}
	}
	return g
}

func together(a, b []int64) []int64 {
	return lo.Map(a, func(cost int64, site int) int64 {
		return lo.Ternary(max(cost, b[site]) == mate.Barred, mate.Barred, cost+b[site])
	})
}
