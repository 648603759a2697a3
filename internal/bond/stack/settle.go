package stack

import (
	"context"
	"fmt"
	"strconv"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize"
)

// Settle returns the plan for the sites that are written, which swaps may have
// changed. It checks them with the code of Check, which shares nothing with the solver.
func (s *Stack) Settle(ctx context.Context, plan *Plan, sites [][]geom.Point) (*Plan, error) {
	const mostWarnings = 10
	final := *plan
	final.Sites = lo.Map(s.Dies, func(d *Die, die int) []geom.Point { return sites[die][:len(d.Movable())] })
	after := s.Check(final.Sites)
	for i, v := range after {
		d := s.Dies[v.Die]
		fault := fmt.Sprintf("%s%s %s", d.Terminals[v.Terminal].Name, s.of(d), v.Detail)
		if !v.Fixed {
			return nil, fmt.Errorf("internal error: at its new site, %s; nothing was written", fault)
		}
		if i < mostWarnings {
			final.Warnings = append(final.Warnings, fault+"; both are fixed"+lo.Ternary(i+1 == mostWarnings, ", and check lists any others", ""))
		}
	}
	final.ViolationsBefore, final.ViolationsAfter = s.count(s.Places()), len(after)
	if plan.MaySwap != nil {
		final.Result.Longest = 0
		for i, site := range final.Sites[0] {
			final.Result.Longest = max(final.Result.Longest, plan.move(i, site))
		}
	}
	return &final, ctx.Err()
}

// move returns how far a terminal is from a site, in the norm 1 or inf.
func (p *Plan) move(terminal int, site geom.Point) int64 {
	from := p.Problem.Points[terminal]
	if p.goal.Options.Norm == legalize.NormInf {
		return max(site.X-from.X, from.X-site.X, site.Y-from.Y, from.Y-site.Y)
	}
	return from.Dist(site)
}

// maySwap allows no change to the totals, and no move longer than the longest.
func (p *Plan) maySwap(a, b int, siteA, siteB geom.Point) bool {
	if max(a, b) >= len(p.Problem.Points) {
		return false // fixed
	}
	newA, newB := p.move(a, siteB), p.move(b, siteA)
	gainA, gainB := p.move(a, siteA)-newA, p.move(b, siteB)-newB
	sameWeight := p.Problem.Weights == nil || p.Problem.Weights[a] == p.Problem.Weights[b]
	return gainA+gainB == 0 && (sameWeight || gainA == 0) && max(newA, newB) <= p.Result.Longest
}

// of returns what tells a die's terminal from the other die's, in a message.
func (s *Stack) of(d *Die) string { return lo.Ternary(len(s.Dies) > 1, " of "+d.Path(), "") }

// counted returns a number and its noun, as in "2 legal sites".
func counted(n int, noun string) string {
	return strconv.Itoa(n) + " " + noun + lo.Ternary(n == 1, "", "s")
}
