package stack

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/legalize"
)

// An Objective is what Legalize minimizes. Empty stands for Displacement.
type Objective string

// The objectives, as --objective names them.
const (
	Displacement Objective = "displacement"
	WireLength   Objective = "wirelength"
)

// A Goal says which assignment is wanted.
type Goal struct {
	Options   legalize.Options // MaxMove is in the stack's units
	Objective Objective
	Weights   []int64 // for the movable terminals of one die after the other, or nil; a pair has the larger
}

// A Plan gives every movable terminal a site.
type Plan struct {
	Sites [][]geom.Point // for each die, in its own coordinates
	// Result counts the moves on all dies, in the stack's units. It has no Sites.
	Result legalize.Result
	// Problem is what the solver was given, if one run of it placed every terminal.
	Problem legalize.Problem
	// MaySwap reports whether two terminals of the first die can swap their
	// present sites at no cost. It is nil if no two can.
	MaySwap func(a, b int, siteA, siteB geom.Point) bool

	// Settle fills in the rest.
	ViolationsBefore, ViolationsAfter int
	HalfPerimeter                     struct{ Before, After int64 } // of the terminals' nets, in the stack's units
	Warnings                          []string

	goal Goal
}

type planner struct {
	*Stack
	Plan
	options legalize.Options
	weights [][]int64   // for each die
	taken   []geom.Rect // the surroundings of the sites so far
	wrapped bool        // a sum has overflowed
}

// Legalize gives the pairs the sites with the least sum of both moves. A terminal
// whose partner is fixed goes to meet it. Unpaired terminals come last, since
// they need be legal only on their own die, and take sites that face nothing.
func (s *Stack) Legalize(ctx context.Context, goal Goal) (*Plan, error) {
	p := &planner{Stack: s, options: goal.Options, Plan: Plan{Result: legalize.Result{Optimal: true}, goal: goal}}
	var legal []legalize.Problem
	for _, d := range s.Dies {
		legal, p.Sites = append(legal, s.legalSites(d)), append(p.Sites, make([]geom.Point, len(d.Movable())))
		if p.weights = append(p.weights, goal.Weights); goal.Weights != nil {
			goal.Weights = goal.Weights[len(d.Movable()):]
		}
		if loners := append(d.movable(unpaired), d.movable(toFixed)...); p.options.LeastMaxMove && d.other != nil && len(loners) > 0 {
			return nil, fmt.Errorf("--max-move min needs every movable terminal to have a movable partner, which %s of %s lacks; give a length, or use --fixed",
				design.Some("terminal", d.names(loners)), d.Path())
		}
	}
	if len(s.Dies) > 1 {
		if err := p.placePairs(ctx, common(legal[0], legal[1])); err != nil {
			return nil, err
		}
	}
	for side := range s.Dies {
		if err := p.meetFixed(ctx, side); err != nil {
			return nil, err
		}
		if err := p.placeUnpaired(ctx, side, legal[side]); err != nil {
			return nil, err
		}
	}
	if p.wrapped {
		return nil, fmt.Errorf("%w: the total movement on both dies, times the weights, is past the limit of 2^63", legalize.ErrRange)
	}
	// The other die would have to follow a swap, and in other norms equal costs are too rare to look for.
	if len(s.Dies) == 1 && p.Result.Real == nil {
		p.MaySwap = p.maySwap
	}
	return &p.Plan, nil
}

// A role is what a movable terminal's partner is.
type role int

const (
	unpaired role = iota
	toFixed
	toMovable
)

func (d *Die) movable(wanted role) []int {
	return lo.Filter(lo.Range(len(d.Movable())), func(i, _ int) bool {
		if d.Partners[i] == Unpaired {
			return wanted == unpaired
		}
		return wanted == lo.Ternary(d.other.isFixed(d.Partners[i]), toFixed, toMovable)
	})
}

// withPoints returns the problem of putting some terminals of a die on the given sites.
func (p *planner) withPoints(sites legalize.Problem, side int, terminals []int) legalize.Problem {
	sites.Points = lo.Map(terminals, func(t, _ int) geom.Point { return p.Dies[side].at(t) })
	if p.weights[side] != nil {
		sites.Weights = lo.Map(terminals, func(t, _ int) int64 { return p.weights[side][t] })
	}
	return sites
}

func (p *planner) placePairs(ctx context.Context, sites legalize.Problem) error {
	first, second := p.Dies[0], p.Dies[1]
	terminals := first.movable(toMovable)
	partners := lo.Map(terminals, func(t, _ int) int { return first.Partners[t] })
	pairs := p.withPoints(sites, 0, terminals)
	facing := p.withPoints(sites, 1, partners)
	pairs.Mates = facing.Points
	for i, weight := range facing.Weights {
		pairs.Weights[i] = max(pairs.Weights[i], weight)
	}
	result, err := p.assign(ctx, pairs, 0, terminals)
	if few, ok := errors.AsType[*legalize.TooFewSitesError](err); ok {
		return fmt.Errorf("%w: there are %s, and %s legal on both dies\n%s: %s\n%s: %s", legalize.ErrInfeasible,
			counted(len(terminals), "pair"), counted(int(few.Legal), "site"), first.Path(), first.Sites.Census(), second.Path(), second.Sites.Census())
	} else if err != nil {
		return err
	}
	for i, site := range result.Sites {
		p.Sites[1][partners[i]], _ = second.fromStack(site)
	}
	p.count(result, result)
	return nil
}

// meetFixed lets the solver measure each move, though it has one site to choose from.
func (p *planner) meetFixed(ctx context.Context, side int) error {
	d := p.Dies[side]
	terminals := d.movable(toFixed)
	refuse := func(t int) error {
		return fmt.Errorf("%w: %s of %s must meet the fixed terminal %s, which faces no legal site of its own; move that, or fix both",
			legalize.ErrInfeasible, d.Terminals[t].Name, d.Path(), d.other.Terminals[d.Partners[t]].Name)
	}
	for _, t := range terminals {
		site := d.other.at(d.Partners[t])
		if _, exact := d.fromStack(site); !exact {
			return refuse(t)
		}
		result, err := p.assign(ctx, p.withPoints(legalize.Problem{Sites: []geom.Point{site}}, side, []int{t}), side, []int{t})
		if err != nil {
			return err
		}
		p.count(result, result)
	}
	if faults := d.Sites.Check(lo.Map(terminals, func(t, _ int) geom.Point { return p.Sites[side][t] })); len(faults) > 0 {
		return refuse(terminals[faults[0].Terminal])
	}
	return nil
}

// placeUnpaired takes its lower bound from a run in which no site is taken
// yet, so that the bound holds however the other terminals are placed.
func (p *planner) placeUnpaired(ctx context.Context, side int, sites legalize.Problem) error {
	d := p.Dies[side]
	terminals := d.movable(unpaired)
	if len(terminals) == 0 && d.other != nil {
		return nil
	}
	alone := p.withPoints(sites, side, terminals)
	last := alone
	last.Forbidden = append(slices.Clip(alone.Forbidden), p.taken...)
	first := len(p.taken) == 0
	result, err := p.assign(ctx, last, side, terminals)
	if few, ok := errors.AsType[*legalize.TooFewSitesError](err); ok && d.other == nil {
		return fmt.Errorf("%w: there are %s and %s\n%s", legalize.ErrInfeasible, counted(len(terminals), "terminal"), counted(int(few.Legal), "legal site"), d.Census())
	} else if ok {
		return fmt.Errorf("%w: %s has %s, and %s left for them\n%s", legalize.ErrInfeasible, d.Path(),
			counted(len(terminals), "unpaired terminal"), counted(int(few.Legal), "legal site"), d.Sites.Census())
	} else if err != nil {
		return err
	}
	if first {
		p.Problem = alone
		p.count(result, result)
		return nil
	}
	bound, err := legalize.Solve(ctx, alone, p.options)
	if err == nil {
		p.count(result, bound)
	}
	return err
}

// assign solves a problem whose points are some terminals of a die, and notes their sites.
func (p *planner) assign(ctx context.Context, problem legalize.Problem, side int, terminals []int) (*legalize.Result, error) {
	d := p.Dies[side]
	options := p.options
	if len(problem.Sites) == 1 && d.Listed == nil {
		options.Candidates = legalize.Auto // the other rules are for lattices
	}
	result, err := legalize.Solve(ctx, problem, options)
	if crowd, ok := errors.AsType[*legalize.CrowdedError](err); ok {
		names := d.names(lo.Map(crowd.Points, func(i, _ int) int { return terminals[i] }))
		if d.other == nil {
			where := "at " + d.Place(crowd.Region.Min)
			if crowd.Region.Min != crowd.Region.Max {
				where = fmt.Sprintf("in the region from %s to %s", d.Place(crowd.Region.Min), d.Place(crowd.Region.Max))
			}
			return nil, fmt.Errorf("%w: %s %s can reach %s within --max-move %s (%s)\nthe least that works is --max-move %s",
				legalize.ErrInfeasible, counted(len(names), "terminal"), where, counted(crowd.Sites, "legal site"),
				p.Scale.Format(crowd.MaxMove), design.Some("terminal", names), p.Scale.Format(crowd.Least))
		}
		return nil, fmt.Errorf("%w: within --max-move %s, %s of %s can reach %s, in the region from %s to %s um\nthey need at least --max-move %s",
			legalize.ErrInfeasible, p.Scale.Format(crowd.MaxMove), design.Some("terminal", names), d.Path(), counted(crowd.Sites, "legal site"),
			p.place(crowd.Region.Min), p.place(crowd.Region.Max), p.Scale.Format(crowd.Least))
	} else if err != nil {
		return nil, err
	}
	for i, site := range result.Sites {
		p.Sites[side][terminals[i]], _ = d.fromStack(site)
		if d.other != nil {
			p.taken = append(p.taken, p.near(site))
		}
	}
	return result, nil
}

// count adds the moves of one result, and the lower bound of another, to the figures.
func (p *planner) count(moves, bound *legalize.Result) {
	f := &p.Result
	f.Total, f.Unweighted, f.Longest = f.Total+moves.Total, f.Unweighted+moves.Unweighted, max(f.Longest, moves.Longest)
	f.LowerBound, f.Candidates = f.LowerBound+bound.LowerBound, f.Candidates+moves.Candidates
	p.wrapped = p.wrapped || f.Total < 0
	f.Optimal = f.Optimal && bound.Optimal && moves.Total == bound.Total
	if moves.Real != nil {
		sum := lo.FromPtr(f.Real)
		f.Real = &legalize.Real{
			Total: sum.Total + moves.Real.Total, Unweighted: sum.Unweighted + moves.Real.Unweighted,
			Longest: max(sum.Longest, moves.Real.Longest), LowerBound: sum.LowerBound + bound.Real.LowerBound,
		}
	}
}
