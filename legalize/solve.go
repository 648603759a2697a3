package legalize

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/auction"
	"github.com/padsnap/padsnap/legalize/internal/certify"
	"github.com/padsnap/padsnap/legalize/internal/gridflow"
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
	for _, tooLarge := range []error{auction.ErrRange, certify.ErrOverflow, gridflow.ErrTooLarge, network.ErrTooLarge} {
		if errors.Is(err, tooLarge) {
			return fmt.Errorf("%w: %w", ErrRange, err)
		}
	}
	return err
}

func (t *task) solve(ctx context.Context) (*Result, error) {
	if len(t.Points) == 0 {
		return t.check(ctx, &certify.Claim{}, auction.NoLimit)
	}
	plan, err := newPlan(ctx, t)
	if err != nil {
		return nil, err
	}
	limit, err := plan.limit(ctx)
	if err != nil {
		return nil, err
	}
	// The checker sees pruned sites, which may widen an approximate answer's gap.
	for epsilon := t.Epsilon; ; epsilon /= 4 {
		claim, err := plan.assign(ctx, limit, epsilon)
		if err != nil {
			return nil, err
		}
		result, err := t.check(ctx, claim, limit)
		if err != nil {
			return nil, err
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

// limit returns the longest move that is allowed, having seen that it can be met.
func (p *plan) limit(ctx context.Context) (int64, error) {
	limit := int64(auction.NoLimit)
	if p.classes != nil {
		if _, crowded, err := p.leastMaxMove(ctx, limit-1); err != nil {
			return 0, err
		} else if crowded != nil {
			return 0, &NoRoomError{crowded.Points, crowded.Region, crowded.Sites}
		}
	}
	if p.MaxMove != nil {
		limit = *p.MaxMove
		if _, crowded, err := p.leastMaxMove(ctx, limit); err != nil {
			return 0, err
		} else if crowded != nil {
			return 0, crowded
		}
	}
	if p.LeastMaxMove {
		least, _, err := p.leastMaxMove(ctx, 0)
		return least, err
	}
	return limit, nil
}

// leastMaxMove returns the least limit that works, from the given one upwards.
// If that is more, crowded says why, for the group that needs the most.
func (p *plan) leastMaxMove(ctx context.Context, from int64) (least int64, crowded *CrowdedError, err error) {
	leasts, crowds := make([]int64, len(p.groups)), make([]auction.Crowd, len(p.groups))
	err = p.inParallel(ctx, len(p.groups), func(ctx context.Context, k int) (err error) {
		leasts[k], crowds[k], err = auction.LeastMaxMove(ctx, p.instance(p.groups[k], from))
		return err
	})
	if least = slices.Max(leasts); err != nil || least == from {
		return least, nil, err
	}
	worst := slices.Index(leasts, least)
	members := crowds[worst].Points
	if all := p.groups[worst].members; all != nil {
		members = pick(all, members)
	}
	slices.Sort(members)
	crowded = &CrowdedError{MaxMove: from, Least: least, Region: geom.Bounds(pick(p.Points, members)), Sites: crowds[worst].Sites}
	for _, i := range members {
		crowded.Points = append(crowded.Points, int(i))
	}
	return least, crowded, nil
}
