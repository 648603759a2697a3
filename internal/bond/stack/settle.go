package stack

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize"
)

// Settle returns the plan for the sites that are written, which swaps may have changed. It
// checks them with the code of Check, which shares nothing with the solver, and proves them again.
func (s *Stack) Settle(ctx context.Context, plan *Plan, sites [][]geom.Point) (*Plan, error) {
	final, before := *plan, s.Places()
	final.Sites = lo.Map(s.Dies, func(d *Die, die int) []geom.Point { return sites[die][:len(d.Movable())] })
	after := s.Check(final.Sites)
	var err error
	if final.Warnings, err = s.warnOfUnmendable(after); err != nil {
		return nil, err
	}
	final.Warnings = append(final.Warnings, s.Misplaced(final.Sites)...)
	final.ViolationsBefore, final.ViolationsAfter = s.count(before), len(after)
	final.HalfPerimeter.Before, final.HalfPerimeter.After = s.halfPerimeter(plan, before), s.halfPerimeter(plan, final.Sites)
	if slices.EqualFunc(plan.Sites, final.Sites, slices.Equal) {
		return &final, ctx.Err()
	}
	if plan.SwapClasses == nil {
		return nil, fmt.Errorf("internal error: terminals have left their sites; nothing was written")
	}
	proof, err := plan.proof.Recheck(ctx, final.Sites[0], s.threads)
	if err != nil {
		return nil, fmt.Errorf("proving the sites after the swaps: %w", err)
	}
	final.Result = legalize.Result{Optimal: true}
	return &final, add(&final.Result, proof)
}

// warnOfUnmendable words the violations that no move can mend. Any other is a fault of padsnap's.
func (s *Stack) warnOfUnmendable(violations []Violation) (warnings []string, err error) {
	const mostWarnings = 10
	for i, v := range violations {
		d := s.Dies[v.Die]
		fault := fmt.Sprintf("%s%s %s", d.Terminals[v.Terminal].Name, s.of(d), v.Detail)
		if !v.Fixed {
			return nil, fmt.Errorf("internal error: at its new site, %s; nothing was written", fault)
		}
		if i < mostWarnings {
			warnings = append(warnings, fault+lo.Ternary(v.Fault == TwoOutputs, "", "; both are fixed")+lo.Ternary(i+1 == mostWarnings, ", and check lists any others", ""))
		}
	}
	return warnings, nil
}

// halfPerimeter sums that of each side of a net together with the net's movable terminals.
func (s *Stack) halfPerimeter(plan *Plan, movable [][]geom.Point) (sum int64) {
	for die, sides := range plan.sides {
		for _, side := range sides {
			box := side.Box
			for _, t := range side.Terminals {
				box = box.Union(at(movable[die][t]))
			}
			sum += (box.Dx() + box.Dy()) * s.Dies[die].Factor
		}
	}
	return sum
}

// of returns what tells a die's terminal from the other die's, in a message.
func (s *Stack) of(d *Die) string { return lo.Ternary(len(s.Dies) > 1, " of "+d.Path(), "") }

// counted returns a number and its noun, as in "2 legal sites".
func counted(n int, noun string) string {
	return strconv.Itoa(n) + " " + noun + lo.Ternary(n == 1, "", "s")
}
