package stack

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/legalize"
)

// A task is a goal, with what it needs to know of each face of one interface.
type task struct {
	*Interface
	options legalize.Options
	faces   []faceTask
}

// A dieTask is in the units of the stack. Its lists are by movable terminal.
type faceTask struct {
	legal   *bond.Legal
	problem legalize.Problem // of all movable terminals, were there no other die
	faced   []geom.Rect      // the sites that the other die's fixed terminals face
}

// newTask restates a goal for an interface.
func (in *Interface) newTask(ctx context.Context, goal Goal) (*task, error) {
	t := &task{Interface: in, options: goal.Options, faces: make([]faceTask, len(in.Faces))}
	for side, f := range in.Faces {
		legal, err := f.Legal(ctx)
		if err != nil {
			return nil, err
		}
		own := &t.faces[side]
		own.faced = in.facedBy(f.Other)
		own.problem.Weights = movableOf(f, goal.Weights)
		own.problem.Limits = movableOf(f, goal.Limits)
		t.setLegal(side, legal)
	}
	if goal.KeepLegal {
		t.keepLegal()
	}
	return t, nil
}

// legalize gives the movable terminals of an interface their sites.
func (in *Interface) legalize(ctx context.Context, goal Goal) (*Assignment, error) {
	t, err := in.newTask(ctx, goal)
	if err != nil {
		return nil, err
	}
	netBoxes := make([][]bond.NetBox, len(in.Faces))
	for side, f := range in.Faces {
		if netBoxes[side], err = f.NetBoxes(ctx, f.Other == nil); err != nil {
			return nil, err
		}
	}
	var plan *Assignment
	if goal.Options.Objective == legalize.WireLength {
		plan, err = t.shortest(ctx, t.spans(netBoxes, goal.Pulls))
	} else {
		plan, err = t.keepApart(ctx)
	}
	if err != nil {
		return nil, err
	}
	plan.netBoxes = netBoxes
	// The other face would have to follow a swap, and under other costs equal totals are too rare to look for.
	plan.swappable = in.second() == nil && plan.Result.Real == nil && goal.Options.Objective != legalize.WireLength && !in.first().Tight()
	return plan, nil
}

// facedBy returns the sites that lie opposite the fixed terminals and ignored bonds of a face, which may be nil.
func (in *Interface) facedBy(f *Face) (sites []geom.Rect) {
	if f == nil {
		return nil
	}
	for _, p := range slices.Concat(bond.Places(f.Fixed()), bond.Places(f.Ignored())) {
		sites = in.facing.appendFaced(sites, f.ToStack(p))
	}
	return sites
}

// keepApart deals with listed sites on which only some terminals fit side by side. The solver
// cannot let one choice rule out another. So it first ignores that, which gives the lower
// bound, and then does without each site that put a terminal too close to its neighbour.
func (t *task) keepApart(ctx context.Context) (*Assignment, error) {
	loose, err := t.choosePairs(ctx)
	if err != nil {
		return nil, err
	}
	plan := loose
	for t.relieve(plan) {
		if plan, err = t.choosePairs(ctx); errors.Is(err, legalize.ErrInfeasible) {
			return nil, diag.New("listed-sites-crowd", diag.Fields{"cause": err})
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
func (t *task) relieve(plan *Assignment) (changed bool) {
	for side := range t.faces {
		if legal := t.faces[side].legal.Relieved(plan.sites[side]); legal != nil {
			t.setLegal(side, legal)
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
		return fmt.Errorf("%w: the total on all dies, times the weights, is past the limit of 2^63", legalize.ErrRange)
	}
	return nil
}
