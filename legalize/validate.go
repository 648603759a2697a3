package legalize

import (
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
)

// A task is a valid problem with its options, all defaults filled in.
type task struct {
	Problem
	Options
	costs cost.Model

	keepouts  [][]geom.Rect // the distinct Forbidden lists of the classes
	keepoutOf []int         // by class
}

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: "+format, append([]any{ErrInvalid}, args...)...)
}

func outOfRange(format string, args ...any) error {
	return fmt.Errorf("%w: "+format, append([]any{ErrRange}, args...)...)
}

func newTask(p Problem, o Options) (*task, error) {
	t := &task{Problem: p, Options: o}
	if t.Norm == 0 {
		t.Norm = 1
	}
	if t.Epsilon == 0 {
		t.Epsilon = 0.001
	}
	t.Threads = orAllCores(t.Threads)
	if t.Progress == nil {
		t.Progress = func(float64) {}
	}
	if t.Objective < 0 || int(t.Objective) >= len(objectives) {
		return nil, invalid("there is no objective %d", t.Objective)
	}
	t.costs = costModel(&t.Problem, &t.Options)
	for _, check := range []func() error{t.checkOptions, t.checkPoints, t.checkSites, t.checkBoxes, t.checkClasses} {
		if err := check(); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func orAllCores(threads int) int {
	if threads == 0 {
		return runtime.GOMAXPROCS(0)
	}
	return threads
}

func (t *task) checkOptions() error {
	switch {
	case t.Norm < NormInf:
		return invalid("the norm %d is neither positive nor infinite", t.Norm)
	case t.costs.Targets != nil && t.Norm != 1:
		return invalid("%s is rectilinear, and does not work with a norm other than 1", objectives[t.Objective].name)
	case !(t.Epsilon > 0) || math.IsInf(t.Epsilon, 1):
		return invalid("epsilon %v is not a positive number", t.Epsilon)
	case t.Epsilon < 1e-9:
		return outOfRange("epsilon %v is less than 1e-9", t.Epsilon)
	case t.MaxMove != nil && *t.MaxMove < 0:
		return invalid("the limit %d on moves is negative", *t.MaxMove)
	case t.Threads < 0:
		return invalid("the number of threads %d is negative", t.Threads)
	case t.Candidates < Auto || t.Candidates > Warmup:
		return invalid("there is no candidate rule %d", t.Candidates)
	case t.Sites != nil && t.Candidates != Auto:
		return invalid("the candidate rules iterated and warmup prune a lattice, and do not work with listed sites")
	case t.Sites != nil && t.Lattice.Stagger:
		return invalid("stagger shapes a lattice, and does not work with listed sites")
	case t.RangeTree && t.Sites == nil:
		return invalid("the range-tree network needs listed sites")
	case t.RangeTree && t.beyondPlain() != "":
		return invalid("the range-tree network does not work with %s", t.beyondPlain())
	}
	return nil
}

// beyondPlain names what keeps a move's cost from being its ℓ1 length, if anything does.
func (t *task) beyondPlain() string {
	switch {
	case t.Norm != 1:
		return "a norm other than 1"
	case t.Weights != nil:
		return "weights"
	case t.Mates != nil:
		return "mates"
	case t.limited():
		return "a limit on moves"
	case t.costs.Targets != nil:
		return objectives[t.Objective].name + " as the objective"
	case t.ClassOf != nil:
		return "sites that are legal for only some points"
	}
	return ""
}

func (t *task) checkPoints() error {
	n := len(t.Points)
	switch {
	case n > MaxPoints:
		return outOfRange("%d points are more than %d", n, MaxPoints)
	case t.Mates != nil && len(t.Mates) != n:
		return invalid("%d mates for %d points", len(t.Mates), n)
	case t.Weights != nil && len(t.Weights) != n:
		return invalid("%d weights for %d points", len(t.Weights), n)
	case t.Limits != nil && len(t.Limits) != n:
		return invalid("%d limits for %d points", len(t.Limits), n)
	case t.MateLimits != nil && len(t.MateLimits) != len(t.Mates):
		return invalid("%d limits for %d mates", len(t.MateLimits), len(t.Mates))
	}
	for i, w := range t.Weights {
		if w <= 0 {
			return invalid("the weight %d of point %d is not positive", w, i+1)
		}
		if w > MaxCoordinate {
			return outOfRange("the weight %d of point %d is more than 10^18", w, i+1)
		}
	}
	if err := checkRange("a point", t.Points...); err != nil {
		return err
	}
	return checkRange("a mate", t.Mates...)
}

func (p *Problem) checkSites() error {
	if p.Window != nil {
		if err := checkRange("a corner of the window", p.Window.Min, p.Window.Max); err != nil {
			return err
		}
	}
	if err := checkForbidden(p.Forbidden); err != nil {
		return err
	}
	switch l := p.Lattice; {
	case len(p.Sites) > MaxPoints:
		return outOfRange("%d listed sites are more than %d", len(p.Sites), MaxPoints)
	case p.Sites != nil:
		return checkRange("a listed site", p.Sites...)
	case l.Pitch.X <= 0 || l.Pitch.Y <= 0:
		return invalid("the pitch (%d,%d) is not positive", l.Pitch.X, l.Pitch.Y)
	case l.Stagger && l.Pitch.X%2 != 0:
		return invalid("a staggered lattice needs an even pitch in x, not %d", l.Pitch.X)
	default:
		return checkRange("the lattice's origin or pitch", l.Origin, l.Pitch)
	}
}

func (t *task) checkBoxes() error {
	if t.Boxes != nil && len(t.Boxes) != len(t.Points) {
		return invalid("%d lists of boxes for %d points", len(t.Boxes), len(t.Points))
	}
	for i, boxes := range t.Boxes {
		for _, box := range boxes {
			if box.Empty() {
				return invalid("a box of point %d has its corners in the wrong order", i+1)
			}
			if err := checkRange("a corner of a box", box.Min, box.Max); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *task) checkClasses() error {
	if t.ClassOf != nil && len(t.ClassOf) != len(t.Points) {
		return invalid("%d classes are given for %d points", len(t.ClassOf), len(t.Points))
	}
	if i := slices.IndexFunc(t.ClassOf, func(c int) bool { return c < 0 || c >= len(t.Classes) }); i >= 0 {
		return invalid("point %d has the class %d, but there are %d classes", i+1, t.ClassOf[i], len(t.Classes))
	}
	t.keepouts, t.keepoutOf = distinctKeepouts(t.Classes)
	for _, class := range t.Classes {
		if err := checkRange("an allowed site", class.Allowed...); err != nil {
			return err
		}
	}
	for _, rects := range t.keepouts {
		if err := checkForbidden(rects); err != nil {
			return err
		}
	}
	return nil
}

func checkForbidden(rects []geom.Rect) error {
	for _, r := range rects {
		if err := checkRange("a corner of a forbidden rectangle", r.Min, r.Max); err != nil {
			return err
		}
	}
	return nil
}

func checkRange(what string, points ...geom.Point) error {
	allowed := geom.Rect{}.Grow(MaxCoordinate)
	if k := slices.IndexFunc(points, func(p geom.Point) bool { return !allowed.Contains(p) }); k >= 0 {
		return outOfRange("%s, (%d,%d), is beyond ±10^18", what, points[k].X, points[k].Y)
	}
	return nil
}
