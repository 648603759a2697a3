package legalize

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/samber/lo"
)

// compare checks all that Solve returns against the dense reference.
func compare(t *testing.T, p Problem, o Options) error {
	result, err := Solve(t.Context(), p, o)
	if err := newReference(p, o).judge(t.Context(), result, err); err != nil {
		return fmt.Errorf("%w\n%+v\nwindow %v\n%+v", err, p, p.Window, o)
	}
	return nil
}

func (r *reference) judge(ctx context.Context, result *Result, err error) error {
	if len(r.sites) < len(r.Points) {
		if few, ok := errors.AsType[*TooFewSitesError](err); !ok || few.Legal != int64(len(r.sites)) {
			return fmt.Errorf("want %d legal sites, got %+v, error %w", len(r.sites), result, err)
		}
		return nil
	}
	limit := math.Inf(1)
	if e, ok := errors.AsType[*NoRoomError](err); ok {
		return r.judgeCrowd(e.Points, e.Sites, limit)
	}
	if e, ok := errors.AsType[*LimitError](err); ok {
		return r.judgeCrowd(e.Points, e.Sites, limit)
	}
	if r.MaxMove != nil {
		limit = float64(*r.MaxMove)
	}
	if e, ok := errors.AsType[*CrowdedError](err); ok {
		if !r.works(e.Least) || r.works(e.Least-1) || !e.Region.Contains(r.Points[e.Points[0]]) {
			return fmt.Errorf("wrong limit or region: %w", e)
		}
		return r.judgeCrowd(e.Points, e.Sites, limit)
	} else if err != nil {
		return err
	}
	if r.LeastMaxMove {
		if limit = min(limit, float64(result.Longest)); r.works(result.Longest - 1) {
			return fmt.Errorf("a limit below %d works", result.Longest)
		}
	}
	return errors.Join(r.judgeResult(limit, result), r.judgeSwap(ctx, limit, result))
}

func (r *reference) works(limit int64) bool { return !math.IsInf(r.optimum(float64(limit)), 1) }

func (r *reference) judgeResult(limit float64, got *Result) error {
	var total, movement, wires, longest float64
	for i, site := range got.Sites {
		if k := slices.Index(r.sites, site); k < 0 || !r.may(i, k, limit) || slices.Index(got.Sites, site) != i {
			return fmt.Errorf("site %v is illegal or taken twice", site)
		}
		cost, longer := move(r.Problem, r.Norm, i, site)
		total, movement, wires, longest = total+r.cost(i, site), movement+cost, wires+wire(r.Problem, i, site), max(longest, longer)
	}
	want := r.optimum(limit)
	good := len(got.Sites) == len(r.Points) && got.Longest == int64(math.Ceil(longest)) &&
		got.Candidates >= int64(len(r.Points)) && float64(got.WireLength) == wires
	if r.Norm <= 1 {
		good = good && total == want && float64(got.Movement) == movement && got.LowerBound == got.Total && got.Optimal &&
			got.Real == nil && got.Total == lo.Ternary(r.Objective == WireLength, got.WireLength, got.Movement)
	} else {
		epsilon, rounding := lo.CoalesceOrEmpty(r.Epsilon, 0.001), 1e-11*total
		good = good && math.Abs(got.Real.Total-total) <= rounding && got.Real.LowerBound <= want+rounding &&
			got.Real.Total <= (1+epsilon)*got.Real.LowerBound
	}
	if !good {
		return fmt.Errorf("optimum %v within %v, got total %v and longest %v in %+v %+v", want, limit, total, longest, got, got.Real)
	}
	return nil
}

// judgeSwap swaps the sites of the first and the last point.
func (r *reference) judgeSwap(ctx context.Context, limit float64, got *Result) error {
	i, j, sites := 0, len(got.Sites)-1, slices.Clone(got.Sites)
	a, b := sites[i], sites[j]
	sites[i], sites[j] = b, a
	legal := r.may(i, slices.Index(r.sites, b), limit) && r.may(j, slices.Index(r.sites, a), limit)
	rise := r.cost(i, b) + r.cost(j, a) - r.cost(i, a) - r.cost(j, b)
	free := legal && math.Abs(rise) < 1e-9
	if may := got.MaySwap(i, j, a, b); may && !free || !may && free && r.Norm <= 1 {
		return fmt.Errorf("MaySwap is %v for a swap that is legal: %v, and costs %v", may, legal, rise)
	}
	again, err := got.Recheck(ctx, sites, 1)
	switch {
	case !legal && errors.Is(err, ErrInvalid):
		return nil
	case !legal || err != nil:
		return fmt.Errorf("a swap that is legal: %v, gets the error %w", legal, err)
	case r.Norm <= 1 && (again.Optimal != free || again.LowerBound != got.LowerBound):
		return fmt.Errorf("a swap that costs %v gives %+v", rise, again)
	}
	return nil
}

func (r *reference) judgeCrowd(points []int, claimed int, limit float64) error {
	inReach := 0
	for k := range r.sites {
		if slices.ContainsFunc(points, func(i int) bool { return r.may(i, k, limit) }) {
			inReach++
		}
	}
	if inReach != claimed || inReach >= len(points) {
		return fmt.Errorf("%d sites are in reach of %v, not %d", inReach, points, claimed)
	}
	return nil
}
