package stack

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/legalize"
)

// A Goal says which assignment is wanted.
type Goal struct {
	Options legalize.Options // MaxMove is in the stack's units
	Weights []int64          // for the movable terminals of one die after the other, or nil; a pair has the larger
}

// A Plan gives every movable terminal a site.
type Plan struct {
	Sites [][]geom.Point // for each die, in its own coordinates
	// Result counts the moves on all dies, in the stack's units. It has no Sites.
	Result legalize.Result
	// Problem is what the solver was given, if there is one die.
	Problem legalize.Problem
	// SwapClasses has a number for each movable terminal of the first die. Those with the same one weigh
	// the same and have the same legal sites. It is nil if no two terminals may swap their sites.
	SwapClasses []int
	// Unpaired has for each die the names of the terminals without a partner.
	Unpaired [][]string

	// Settle fills in the rest.
	ViolationsBefore, ViolationsAfter int
	HalfPerimeter                     struct{ Before, After int64 } // of the terminals' nets, in the stack's units
	Warnings                          []string

	pairing pairing
	proof   *legalize.Result // of Problem
	sides   [][]bond.NetBox  // for each die
}

// A task is a goal, with what it needs to know of each die.
type task struct {
	*Stack
	options legalize.Options
	dies    []dieTask
}

// A dieTask is in the units of the stack. Its lists are by movable terminal.
type dieTask struct {
	legal   *bond.Legal
	problem legalize.Problem // of all movable terminals, were there no other die
	faced   []geom.Rect      // the sites that the other die's fixed terminals face
}

// Legalize gives every movable terminal a legal site, and each pair the same one, at the least total cost.
func (s *Stack) Legalize(ctx context.Context, goal Goal) (*Plan, error) {
	t := &task{Stack: s, options: goal.Options}
	var sides [][]bond.NetBox
	for die, d := range s.Dies {
		legal, err := d.Legal(ctx)
		if err != nil {
			return nil, s.blame(die, err)
		}
		own, err := d.NetBoxes(ctx, len(s.Dies) == 1)
		if err != nil {
			return nil, err
		}
		sides, t.dies = append(sides, own), append(t.dies, dieTask{faced: s.facedBy(d.other)})
		t.setLegal(die, legal)
		if goal.Weights != nil {
			t.dies[die].problem.Weights, goal.Weights = goal.Weights[:len(d.Movable())], goal.Weights[len(d.Movable()):]
		}
		if goal.Options.Objective == legalize.WireLength {
			t.dies[die].problem.Boxes = d.boxes(own)
		}
	}
	plan, err := t.keepApart(ctx)
	if err != nil {
		return nil, err
	}
	plan.sides = sides
	plan.Unpaired = lo.Map(s.Dies, func(d *Die, die int) []string { return d.unpairedUnder(plan.pairing[die]) })
	// The other die would have to follow a swap, and under other costs equal totals are too rare to look for.
	if len(s.Dies) == 1 && plan.Result.Real == nil && goal.Options.Objective != legalize.WireLength && !s.Dies[0].Tight() {
		plan.SwapClasses = swapClasses(plan.Problem)
	}
	return plan, nil
}

// CheckRoom is the error of Legalize if a die has fewer legal sites than movable terminals. It solves nothing.
func (s *Stack) CheckRoom(ctx context.Context) error {
	for die, d := range s.Dies {
		legal, err := d.Legal(ctx)
		if err != nil {
			return s.blame(die, err)
		}
		p := legal.Problem()
		sites, err := p.CountSites()
		// A class may have sites beyond those that are counted, where its own net bars all others.
		freed := lo.SumBy(p.Classes, func(c legalize.Class) int { return len(c.Allowed) })
		if err == nil && sites < int64(len(p.Points)-freed) {
			return s.blame(die, fmt.Errorf("%w: there are %s and %s\n%s", legalize.ErrInfeasible,
				counted(len(p.Points), "terminal"), counted(int(sites)+freed, "legal site"), legal.Census(0)))
		}
	}
	return nil
}

// facedBy returns the sites that the fixed terminals of a die face. The die may be nil.
func (s *Stack) facedBy(d *Die) (sites []geom.Rect) {
	for i := 0; d != nil && i < len(d.Fixed()); i++ {
		sites = s.facing.appendFaced(sites, d.at(len(d.Movable())+i))
	}
	return sites
}

// boxes returns for each movable terminal the boxes of the sides of its nets, in the stack.
func (d *Die) boxes(sides []bond.NetBox) [][]geom.Rect {
	boxes := make([][]geom.Rect, len(d.Movable()))
	for _, side := range sides {
		for _, t := range side.Terminals {
			boxes[t] = append(boxes[t], d.rectToStack(side.Box))
		}
	}
	return boxes
}

func swapClasses(p legalize.Problem) []int {
	numbers := map[[2]int64]int{}
	return lo.Times(len(p.Points), func(i int) int {
		likeness := [...]int64{lo.NthOr(p.Weights, i, 1), int64(lo.NthOr(p.ClassOf, i, 0))}
		if numbers[likeness] == 0 {
			numbers[likeness] = len(numbers) + 1
		}
		return numbers[likeness]
	})
}

// keepApart deals with listed sites on which only some terminals fit side by side. The solver
// cannot let one choice rule out another. So it first ignores that, which gives the lower
// bound, and then does without each site that put a terminal too close to its neighbour.
func (t *task) keepApart(ctx context.Context) (*Plan, error) {
	loose, err := t.choosePairs(ctx)
	if err != nil {
		return nil, err
	}
	plan := loose
	for t.relieve(plan) {
		if plan, err = t.choosePairs(ctx); errors.Is(err, legalize.ErrInfeasible) {
			return nil, fmt.Errorf("some listed sites are too close for some of the terminals, and no way was found to keep those apart; remove such sites\n%w", err)
		} else if err != nil {
			return nil, err
		}
	}
	if plan != loose {
		plan.proof = nil
		boundBy(&plan.Result, &loose.Result)
	}
	return plan, nil
}

// relieve reports whether it had to take sites away.
func (t *task) relieve(plan *Plan) (changed bool) {
	for die := range t.dies {
		if legal := t.dies[die].legal.Relieved(plan.Sites[die]); legal != nil {
			t.setLegal(die, legal)
			changed = true
		}
	}
	return changed
}

// boundBy gives a result the lower bound of an easier problem.
func boundBy(r, easier *legalize.Result) {
	r.LowerBound = easier.LowerBound
	r.Optimal = easier.Optimal && r.Total == easier.Total && r.Movement == easier.Movement
	if r.Real != nil {
		r.Real = &legalize.Real{Total: r.Real.Total, Unweighted: r.Real.Unweighted, Longest: r.Real.Longest, LowerBound: lo.FromPtr(easier.Real).LowerBound}
		r.Optimal = r.Optimal && r.Real.Total <= r.Real.LowerBound
	}
}

// add counts the figures of one result into another.
func add(sum, r *legalize.Result) error {
	sum.Total, sum.Movement, sum.WireLength = sum.Total+r.Total, sum.Movement+r.Movement, sum.WireLength+r.WireLength
	sum.Unweighted, sum.Longest = sum.Unweighted+r.Unweighted, max(sum.Longest, r.Longest)
	sum.LowerBound, sum.Candidates, sum.Optimal = sum.LowerBound+r.LowerBound, sum.Candidates+r.Candidates, sum.Optimal && r.Optimal
	if r.Real != nil {
		f := lo.FromPtr(sum.Real)
		sum.Real = &legalize.Real{
			Total: f.Total + r.Real.Total, Unweighted: f.Unweighted + r.Real.Unweighted,
			Longest: max(f.Longest, r.Real.Longest), LowerBound: f.LowerBound + r.Real.LowerBound,
		}
	}
	if slices.Min([]int64{sum.Total, sum.Movement, sum.WireLength}) < 0 {
		return fmt.Errorf("%w: the total on both dies, times the weights, is past the limit of 2^63", legalize.ErrRange)
	}
	return nil
}
