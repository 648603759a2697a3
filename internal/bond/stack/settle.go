package stack

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/legalize"
)

// Settle returns the plan for the sites that are written, which swaps may have changed. It
// checks them with the code of Check, which shares nothing with the solver, and proves them again.
func (s *Stack) Settle(ctx context.Context, plan *Plan, sites [][]geom.Point) (*Plan, error) {
	before, after := s.Places(), s.Check(sites)
	warnings, err := s.warnOfUnmendable(after)
	if err != nil {
		return nil, err
	}
	final := &Plan{
		Sites: sites, Result: legalize.Result{Optimal: true}, SwapClasses: plan.SwapClasses,
		ViolationsBefore: s.count(before) + len(s.standIns()) + len(s.crowdedAcrossInterfaces()), ViolationsAfter: len(after), Warnings: append(warnings, s.Misplaced(sites)...),
	}
	for i, in := range s.Interfaces {
		a, err := in.settle(ctx, plan.Assignments[i], in.movablePlaces(sites))
		if err != nil {
			return nil, err
		}
		if err := add(&final.Result, &a.Result); err != nil {
			return nil, err
		}
		final.Assignments = append(final.Assignments, a)
		final.HalfPerimeter.Before += in.halfPerimeter(a, in.movablePlaces(before))
		final.HalfPerimeter.After += in.halfPerimeter(a, a.sites)
	}
	return final, ctx.Err()
}

func (in *Interface) settle(ctx context.Context, planned *Assignment, sites [][]geom.Point) (*Assignment, error) {
	if slices.EqualFunc(planned.sites, sites, slices.Equal) {
		return planned, nil
	}
	if !planned.swappable {
		return nil, errors.New("internal error: terminals have left their sites; nothing was written")
	}
	proof, err := planned.proof.Recheck(ctx, in.first().pointsToStack(sites[firstFace]), in.threads)
	if err != nil {
		return nil, fmt.Errorf("proving the sites after the swaps: %w", err)
	}
	final := *planned
	final.sites, final.Result = sites, legalize.Result{Optimal: true}
	return &final, add(&final.Result, proof)
}

// warnOfUnmendable reports the violations that no move can mend. Any other is a fault of padsnap's.
func (s *Stack) warnOfUnmendable(violations []Violation) (warnings []Warning, err error) {
	const mostWarnings = 10
	for _, v := range violations {
		d := s.Dies[v.Die]
		name := d.Model.AllTerminals[v.Terminal].Name
		if len(s.Dies) > 1 {
			name += " of " + d.Name
		}
		switch {
		case !v.Fixed:
			return nil, fmt.Errorf("internal error: at its new site, %s %s; nothing was written", name, v.Detail)
		case v.Fault == bond.OffLattice: // Extract has warned of it
		case len(warnings) > mostWarnings:
		case len(warnings) == mostWarnings:
			warnings = append(warnings, Warning{NoDie, diag.New("more-violations", nil)})
		case v.Fault == TwoOutputs:
			warnings = append(warnings, Warning{NoDie, diag.New("two-outputs", diag.Fields{"terminal": name, "detail": v.Detail})})
		default:
			warnings = append(warnings, Warning{NoDie, diag.New("both-fixed", diag.Fields{"terminal": name, "detail": v.Detail})})
		}
	}
	return warnings, nil
}

// halfPerimeter sums that of each box of a net together with the net's movable terminals.
func (in *Interface) halfPerimeter(a *Assignment, movable [][]geom.Point) (sum int64) {
	for side, nets := range a.netBoxes {
		for _, net := range nets {
			box := net.Box
			for _, t := range net.Terminals {
				box = box.Union(at(movable[side][t]))
			}
			sum += (box.Dx() + box.Dy()) * in.Faces[side].Factor
		}
	}
	return sum
}
