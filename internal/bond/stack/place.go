package stack

import (
	"context"
	"errors"
	"fmt"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/legalize"
)

// A placer makes the plan for one pairing.
type placer struct {
	*task
	plan  *Plan
	taken []geom.Rect // the sites that the terminals so far face
}

// plan gives the pairs the sites with the least sum of both moves. A terminal
// whose partner is fixed goes to meet it. Unpaired terminals come last, since
// they need be legal only on their own die, and take sites that face nothing.
func (t *task) plan(ctx context.Context, pairs pairing) (*Plan, error) {
	p := &placer{task: t, plan: &Plan{Result: legalize.Result{Optimal: true}, pairing: pairs}}
	for die, d := range t.Dies {
		p.plan.Sites = append(p.plan.Sites, make([]geom.Point, len(d.Movable())))
		if loners := append(p.movable(die, alone), p.movable(die, toFixed)...); t.options.LeastMaxMove && d.other != nil && len(loners) > 0 {
			return nil, fmt.Errorf("--max-move min needs every movable terminal to have a movable partner, which %s of %s lacks; give a length, or use --fixed",
				design.Some("terminal", d.names(loners)), d.Path())
		}
	}
	if err := p.placePairs(ctx); err != nil {
		return nil, err
	}
	for die := range t.Dies {
		if err := p.meetFixed(ctx, die); err != nil {
			return nil, err
		}
		if err := p.placeUnpaired(ctx, die); err != nil {
			return nil, err
		}
	}
	return p.plan, nil
}

// A role is what a movable terminal's partner is.
type role int

const (
	alone role = iota
	toFixed
	toMovable
)

func (p *placer) movable(die int, wanted role) []int {
	d, partners := p.Dies[die], p.plan.pairing[die]
	return lo.Filter(lo.Range(len(d.Movable())), func(i, _ int) bool {
		if partners[i] == unpaired {
			return wanted == alone
		}
		return wanted == lo.Ternary(d.other.isFixed(partners[i]), toFixed, toMovable)
	})
}

func (p *placer) placePairs(ctx context.Context) error {
	b := batch{terminals: p.movable(0, toMovable)}
	if b.partners = pick(p.plan.pairing[0], b.terminals); len(b.terminals) == 0 {
		return nil
	}
	result, err := p.assign(ctx, b, p.problem(b, nil), p.options)
	if err != nil {
		return err
	}
	return add(&p.plan.Result, result)
}

// meetFixed lets the solver measure the moves, though each terminal has one site to choose from.
func (p *placer) meetFixed(ctx context.Context, die int) error {
	d, b := p.Dies[die], batch{die: die, terminals: p.movable(die, toFixed)}
	if len(b.terminals) == 0 {
		return nil
	}
	all, options, met := p.problem(b, nil), p.options, map[geom.Point]bool{}
	problem := legalize.Problem{Points: all.Points, Weights: all.Weights, Boxes: all.Boxes, ClassOf: lo.Range(len(b.terminals))}
	for _, t := range b.terminals {
		partner := p.plan.pairing[die][t]
		site := d.other.at(partner)
		if !p.allows(die, t, site) || met[site] {
			return fmt.Errorf("%w: %s of %s must meet the fixed terminal %s, which faces no legal site of its own; move that, or fix both",
				legalize.ErrInfeasible, d.Terminals[t].Name, d.Path(), d.other.Terminals[partner].Name)
		}
		met[site], problem.Sites = true, append(problem.Sites, site)
		problem.Classes = append(problem.Classes, legalize.Class{Allowed: []geom.Point{site}, OnlyAllowed: true})
	}
	options.Candidates = legalize.Auto // the other rules are for lattices
	result, err := p.assign(ctx, b, problem, options)
	if err != nil {
		return err
	}
	return add(&p.plan.Result, result)
}

// placeUnpaired takes its lower bound from a run in which no site is taken
// yet, so that the bound holds however the other terminals are placed.
func (p *placer) placeUnpaired(ctx context.Context, die int) error {
	b := batch{die: die, terminals: p.movable(die, alone)}
	if len(b.terminals) == 0 && len(p.Dies) > 1 {
		return nil
	}
	problem, unhindered := p.problem(b, p.taken), len(p.taken) == 0
	result, err := p.assign(ctx, b, problem, p.options)
	if err != nil {
		return err
	}
	if len(p.Dies) == 1 {
		p.plan.Problem, p.plan.proof = problem, result
	} else if !unhindered {
		easier, err := legalize.Solve(ctx, p.problem(b, nil), p.options)
		if err != nil {
			return err
		}
		boundBy(result, easier)
	}
	return add(&p.plan.Result, result)
}

// assign solves the problem of a batch, and notes the sites.
func (p *placer) assign(ctx context.Context, b batch, problem legalize.Problem, options legalize.Options) (*legalize.Result, error) {
	result, err := legalize.Solve(ctx, problem, options)
	if err != nil {
		return nil, p.explain(b, err)
	}
	for i, site := range result.Sites {
		if p.plan.Sites[b.die][b.terminals[i]], _ = p.Dies[b.die].fromStack(site); b.partners != nil {
			p.plan.Sites[1][b.partners[i]], _ = p.Dies[1].fromStack(site)
		}
		if p.facing != nil {
			p.taken = p.facing.appendFaced(p.taken, site)
		}
	}
	return result, nil
}

// explain puts the solver's refusals into the terms of the design.
func (t *task) explain(b batch, err error) error {
	if few, ok := errors.AsType[*legalize.TooFewSitesError](err); ok {
		return t.tooFewSites(b, lo.Range(len(b.terminals)), int(few.Legal))
	}
	if room, ok := errors.AsType[*legalize.NoRoomError](err); ok {
		return t.tooFewSites(b, room.Points, room.Sites)
	}
	crowd, ok := errors.AsType[*legalize.CrowdedError](err)
	if !ok {
		return err
	}
	d := t.Dies[b.die]
	names, sites, limit := design.Some("terminal", d.names(pick(b.terminals, crowd.Points))), counted(crowd.Sites, "legal site"), t.Scale.Format(crowd.MaxMove)
	if d.other != nil {
		return fmt.Errorf("%w: within --max-move %s, %s of %s can reach %s, in the region from %s to %s um\nthey need at least --max-move %s",
			legalize.ErrInfeasible, limit, names, d.Path(), sites, t.place(crowd.Region.Min), t.place(crowd.Region.Max), t.Scale.Format(crowd.Least))
	}
	where := "at " + d.Place(crowd.Region.Min)
	if crowd.Region.Min != crowd.Region.Max {
		where = fmt.Sprintf("in the region from %s to %s", d.Place(crowd.Region.Min), d.Place(crowd.Region.Max))
	}
	return fmt.Errorf("%w: %s %s can reach %s within --max-move %s (%s)\nthe least that works is --max-move %s",
		legalize.ErrInfeasible, counted(len(crowd.Points), "terminal"), where, sites, limit, names, t.Scale.Format(crowd.Least))
}

// tooFewSites words that some members of a batch have fewer sites than they number.
func (t *task) tooFewSites(b batch, members []int, sites int) error {
	d, census, which := t.Dies[b.die], t.dies[b.die].legal.Census(b.terminals[members[0]]), ""
	if len(members) < len(b.terminals) {
		which = " for them (" + design.Some("terminal", d.names(pick(b.terminals, members))) + ")"
	}
	switch {
	case b.partners != nil:
		return fmt.Errorf("%w: there are %s, and %s legal on both dies%s\n%s: %s\n%s: %s", legalize.ErrInfeasible, counted(len(members), "pair"),
			counted(sites, "site"), which, d.Path(), census, d.other.Path(), t.dies[1].legal.Census(b.partners[members[0]]))
	case d.other != nil:
		return fmt.Errorf("%w: %s has %s, and %s left%s\n%s", legalize.ErrInfeasible, d.Path(),
			counted(len(members), "unpaired terminal"), counted(sites, "legal site"), lo.CoalesceOrEmpty(which, " for them"), census)
	}
	return fmt.Errorf("%w: there are %s and %s%s\n%s", legalize.ErrInfeasible, counted(len(members), "terminal"), counted(sites, "legal site"), which, census)
}
