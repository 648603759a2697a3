package stack

import (
	"context"
	"errors"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/legalize"
)

// A placer makes the plan for one pairing.
type placer struct {
	task  *task
	plan  *Assignment
	taken []geom.Rect // the sites that the terminals so far face
}

// plan gives the pairs the sites with the least sum of both moves. A terminal
// whose partner is fixed goes to meet it. Unpaired terminals come last, since
// they need be legal only on their own die, and take sites that face nothing.
// If the pairs leave some of those no site within their limits, those come first.
func (t *task) plan(ctx context.Context, pairs pairing) (*Assignment, error) {
	for side, f := range t.Faces {
		loners := append(t.movable(pairs, side, alone), t.movable(pairs, side, toFixed)...)
		if t.options.LeastMaxMove && f.Other != nil && len(loners) > 0 {
			return nil, diag.New("least-limit-needs-pairs", diag.Fields{"terminals": f.some(loners), "die": f.Die.Name})
		}
	}
	plan, err := t.planInOrder(ctx, pairs, false)
	if errors.Is(err, legalize.ErrInfeasible) && t.second() != nil && t.hasLimits() {
		if other, otherErr := t.planInOrder(ctx, pairs, true); otherErr == nil {
			return other, nil
		}
	}
	return plan, err
}

func (t *task) planInOrder(ctx context.Context, pairs pairing, limitedFirst bool) (*Assignment, error) {
	p := &placer{task: t, plan: &Assignment{Result: legalize.Result{Optimal: true}, Partners: pairs}}
	last := make([][]int, len(t.Faces))
	for side, f := range t.Faces {
		p.plan.sites = append(p.plan.sites, make([]geom.Point, len(f.Movable())))
		var early []int
		early, last[side] = lo.FilterReject(t.movable(pairs, side, alone), func(i, _ int) bool { return limitedFirst && t.limit(side, i) != NoLimit })
		if len(early) == 0 {
			continue
		}
		if err := p.place(ctx, batch{side: side, terminals: early}); err != nil {
			return nil, err
		}
	}
	if paired := t.movable(pairs, firstFace, toMovable); len(paired) > 0 {
		if err := p.place(ctx, batch{terminals: paired, partners: pick(pairs[firstFace], paired)}); err != nil {
			return nil, err
		}
	}
	for side := range t.Faces {
		if err := p.meetFixed(ctx, side); err != nil {
			return nil, err
		}
		if len(last[side]) == 0 && t.second() != nil {
			continue
		}
		if err := p.place(ctx, batch{side: side, terminals: last[side]}); err != nil {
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

func (t *task) movable(pairs pairing, side int, wanted role) []int {
	f, partners := t.Faces[side], pairs[side]
	return lo.Filter(lo.Range(len(f.Movable())), func(i, _ int) bool {
		if partners[i] == Unpaired {
			return wanted == alone
		}
		return wanted == lo.Ternary(f.Other.isFixed(partners[i]), toFixed, toMovable)
	})
}

// meetFixed lets the solver measure the moves, though each terminal has one site to choose from.
func (p *placer) meetFixed(ctx context.Context, side int) error {
	f, b := p.task.Faces[side], batch{side: side, terminals: p.task.movable(p.plan.Partners, side, toFixed)}
	if len(b.terminals) == 0 {
		return nil
	}
	all, options, met := p.task.problem(b, nil), p.task.options, map[geom.Point]bool{}
	problem := legalize.Problem{Points: all.Points, Weights: all.Weights, Boxes: all.Boxes, Limits: all.Limits, ClassOf: lo.Range(len(b.terminals))}
	for _, t := range b.terminals {
		partner := p.plan.Partners[side][t]
		site := f.Other.at(partner)
		if !p.task.allows(side, t, site) || met[site] {
			return diag.New("fixed-partner-not-legal", diag.Fields{
				"cause": legalize.ErrInfeasible, "terminal": f.Terminals[t].Name, "die": f.Die.Name,
				"partner": f.Other.Terminals[partner].Name,
			})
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

// place solves a batch. It takes its lower bound from a run in which no site is taken
// yet, so that the bound holds however the other terminals are placed.
func (p *placer) place(ctx context.Context, b batch) error {
	problem, unhindered := p.task.problem(b, p.taken), len(p.taken) == 0
	result, err := p.assign(ctx, b, problem, p.task.options)
	if err != nil {
		return err
	}
	if len(p.task.Faces) == 1 {
		p.plan.Problem, p.plan.proof = problem, result
	} else if !unhindered {
		easier, err := legalize.Solve(ctx, p.task.problem(b, nil), p.task.options)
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
		return nil, p.task.explain(b, err)
	}
	f := p.task.Faces[b.side]
	for i, site := range result.Sites {
		p.plan.sites[b.side][b.terminals[i]], _ = f.FromStack(site)
		if b.partners != nil {
			p.plan.sites[1-b.side][b.partners[i]], _ = f.Other.FromStack(site)
		}
		if p.task.facing != nil {
			p.taken = p.task.facing.appendFaced(p.taken, site)
		}
	}
	return result, nil
}
