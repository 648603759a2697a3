package stack

import (
	"context"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/legalize"
)

// A Goal says which assignment is wanted. Its lengths are in the stack's units and coordinates.
// Each list is nil, or has an entry for every die and each terminal of its model.
type Goal struct {
	Options   legalize.Options
	Weights   [][]int64 // a pair has the larger
	Pulls     [][]Pull  // under legalize.WireLength; nil draws every terminal to its nets alone
	Limits    [][]int64 // the furthest that each terminal may move, or NoLimit
	KeepLegal bool      // a terminal that is alone on a legal site stays there
}

// NoLimit is the limit of a terminal that may move any distance.
const NoLimit = -1

// A Plan gives every terminal a place.
type Plan struct {
	Sites [][]geom.Point // for each die and terminal of its model, in the die's own coordinates
	// Result counts the moves on all dies, in the stack's units. It has no Sites.
	Result legalize.Result
	// SwapClasses is like Sites. Terminals with the same positive number weigh the same and have the same legal sites.
	SwapClasses [][]int
	Assignments []*Assignment // by interface

	// Settle fills in the rest.
	ViolationsBefore, ViolationsAfter int
	HalfPerimeter                     struct{ Before, After int64 } // of the terminals' nets, in the stack's units
	Warnings                          []Warning
}

// An Assignment is the part of a plan for one interface.
type Assignment struct {
	Result   legalize.Result  // see Plan
	Problem  legalize.Problem // what the solver was given, if there is one face
	Partners pairing          // for each face, a list like Face.Partners

	sites     [][]geom.Point   // for each face and movable terminal
	proof     *legalize.Result // of Problem
	netBoxes  [][]bond.NetBox  // for each face
	swappable bool
}

// Legalize gives every movable terminal a legal site, and each pair the same one, at the least total cost.
func (s *Stack) Legalize(ctx context.Context, goal Goal) (*Plan, error) {
	plan := &Plan{Sites: s.Places(), Result: legalize.Result{Optimal: true}}
	plan.SwapClasses = lo.Map(plan.Sites, func(sites []geom.Point, _ int) []int { return make([]int, len(sites)) })
	for _, in := range s.Interfaces {
		a, err := in.legalize(ctx, goal)
		if err != nil {
			return nil, err
		}
		if err := add(&plan.Result, &a.Result); err != nil {
			return nil, err
		}
		for side, f := range in.Faces {
			copy(movableOf(f, plan.Sites), a.sites[side])
			if a.swappable {
				numberSwapClasses(movableOf(f, plan.SwapClasses), a.Problem, f.First)
			}
		}
		plan.Assignments = append(plan.Assignments, a)
	}
	return plan, nil
}

// numberSwapClasses gives the points of a problem numbers above base, and no more numbers than there are points.
func numberSwapClasses(classes []int, p legalize.Problem, base int) {
	numbers := map[[2]int64]int{}
	for i := range classes {
		if lo.NthOr(p.Limits, i, NoLimit) != NoLimit {
			continue // the other's site may be beyond it
		}
		likeness := [...]int64{lo.NthOr(p.Weights, i, 1), int64(lo.NthOr(p.ClassOf, i, 0))}
		if numbers[likeness] == 0 {
			numbers[likeness] = base + len(numbers) + 1
		}
		classes[i] = numbers[likeness]
	}
}
