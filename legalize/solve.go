package legalize

import (
	"context"
	"errors"
	"fmt"

	"github.com/padsnap/padsnap/legalize/internal/certify"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/gridflow"
	"github.com/padsnap/padsnap/legalize/internal/hungarian"
	"github.com/padsnap/padsnap/legalize/internal/network"
)

// Solve gives each point a legal site of its own, with the least total
// cost, and has the answer checked by code that is independent of the
// solvers. The result depends on nothing but p and o, which it leaves unchanged.
//
// Its errors match ErrInvalid, ErrRange, ErrInfeasible or that of the context.
func Solve(ctx context.Context, p Problem, o Options) (*Result, error) {
	t, err := newTask(p, o)
	if err != nil {
		return nil, err
	}
	result, err := t.solve(ctx)
	return result, public(err)
}

// public makes the engines' errors about size match ErrRange.
func public(err error) error {
	for _, tooLarge := range []error{hungarian.ErrRange, certify.ErrOverflow, gridflow.ErrTooLarge, network.ErrTooLarge} {
		if errors.Is(err, tooLarge) {
			return fmt.Errorf("%w: %w", ErrRange, err)
		}
	}
	return err
}

func (t *task) solve(ctx context.Context) (*Result, error) {
	if len(t.Points) == 0 {
		return t.check(ctx, &cost.Assignment{}, cost.NoLimit)
	}
	plan, err := newPlan(ctx, t)
	if err != nil {
		return nil, err
	}
	a, err := plan.solvePlain(ctx)
	if err != nil {
		return nil, err
	}
	limit, err := a.limit(ctx)
	if err != nil {
		return nil, err
	}
	// The auction judges its gap by a sample, and without the pruned sites. The checker sees all.
	for epsilon := t.Epsilon; ; epsilon /= 4 {
		if err := a.solveRest(ctx, limit, epsilon); err != nil {
			return nil, err
		}
		result, err := t.check(ctx, &a.Claim, limit)
		if err != nil {
			return nil, err
		}
		if a.huge.Load() && !result.Optimal { // the least primary cost needs such a move
			return nil, hungarian.ErrRange
		}
		if t.closeEnough(result, epsilon) {
			result.Candidates = plan.candidates()
			t.Progress(1)
			return result, nil
		}
	}
}

// closeEnough reports whether a result that was asked for within epsilon needs no second try.
func (t *task) closeEnough(r *Result, epsilon float64) bool {
	if r.Real != nil {
		return r.Real.Total <= (1+t.Epsilon)*r.Real.LowerBound
	}
	wasExact := t.Norm != NormInf || epsilon*float64(r.Total) < 1
	return wasExact || float64(r.Total-r.LowerBound) <= t.Epsilon*float64(r.LowerBound)
}
