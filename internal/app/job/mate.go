package job

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/mate"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/plot"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/internal/text/textfile"
	"github.com/padsnap/padsnap/legalize"
)

// stacked is what a run with --mate holds besides. The stages in this file
// stand in for those of one die.
type stacked struct {
	dies   [2]*die
	rows   []table.Pair // of --mate-map
	stack  *mate.Stack
	plan   *mate.Plan
	faults []mate.Violation // of a check
}

// eachDie does a step for both dies, and says which one its warnings and its error are about.
func (r *run) eachDie(step func(side int, d *die) error) error {
	for side, d := range r.dies {
		known := len(r.report.Warnings)
		err := step(side, d)
		for i, warning := range r.report.Warnings[known:] {
			if !strings.HasPrefix(warning, d.input) {
				r.report.Warnings[known+i] = textfile.UTF8(d.input) + ": " + warning
			}
		}
		if err != nil && !strings.Contains(err.Error(), d.input) {
			return fmt.Errorf("%s: %w", d.input, err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (r *run) readBoth(ctx context.Context) (err error) {
	m := &r.Mate
	if m.Map != "" {
		var warnings []string
		if r.rows, warnings, err = table.ReadPairs(m.Map); err != nil {
			return err
		}
		r.warn(warnings...)
	}
	if err := r.read(ctx); err != nil {
		return err
	}
	second := &die{input: m.DEF, output: m.Output}
	second.design, err = r.readDesign(ctx, lo.CoalesceSliceOrEmpty(m.LEF, r.LEF), m.DEF)
	r.dies, r.report.Warnings = [2]*die{r.die, second}, lo.Uniq(r.report.Warnings) // the dies may share LEFs
	return err
}

func (r *run) extractBoth(ctx context.Context) error {
	rules, err := r.rules(decimal.Scale(r.die.design.DBU))
	if err != nil {
		return err
	}
	selectors := [2]Selector{r.Selector, lo.Ternary(r.Mate.kinds() > 0, r.Mate.Selector, r.Selector)}
	var sets [2]*bond.Set
	if err := r.eachDie(func(side int, d *die) (err error) {
		sets[side], err = r.findTerminals(ctx, d, selectors[side])
		return err
	}); err != nil {
		if sets[0] != nil && r.Mate.kinds() == 0 {
			err = fmt.Errorf("%w\nto select other terminals on the mate, write --mate-master for --master, and so on", err)
		}
		return err
	}
	if r.stack, err = mate.New(sets[0], sets[1], r.Mate.Options); err != nil {
		return err
	}
	if err := r.stack.FindSites(ctx, rules); err != nil {
		return err
	}
	r.report.Mate = &report.Mate{Mirror: string(r.stack.Mirror)}
	_ = r.eachDie(func(side int, d *die) error {
		d.Sites = r.stack.Dies[side].Sites
		r.warn(lo.Reject(d.Warnings, func(warning string, _ int) bool { // a pattern need match on only one die
			return strings.HasPrefix(warning, "--fixed ") && !slices.Contains(sets[1-side].Warnings, warning)
		})...)
		*[2]*report.Die{&r.report.Die, &r.report.Mate.Die}[side] = r.describe(d)
		return nil
	})
	for i := range r.report.Mate.FixedOffLattice {
		r.report.Mate.FixedOffLattice[i].OnMate = true
	}
	err = r.stack.Pair(r.Mate.Map, r.rows)
	if r.warn(r.stack.Warnings...); err != nil {
		return err
	}
	m := r.report.Mate
	m.Pairs, m.UnpairedFirst, m.Unpaired = r.stack.Pairs(), inUTF8(r.stack.Dies[0].Unpaired()), inUTF8(r.stack.Dies[1].Unpaired())
	return nil
}

// places returns where the movable terminals of both dies are in the input.
func (r *run) places() [2][]geom.Point {
	return [2][]geom.Point{bond.Places(r.dies[0].Movable()), bond.Places(r.dies[1].Movable())}
}

func (r *run) checkBoth(context.Context) error {
	r.faults = r.stack.Check(r.places())
	r.report.Findings = &report.Findings{Legal: len(r.faults) == 0, Violations: lo.Map(r.faults, func(v mate.Violation, _ int) report.Violation {
		found := violation(&r.dies[v.Side].Terminals[v.Terminal], v.Fault, v.Detail)
		found.OnMate = v.Side == 1
		return found
	})}
	return nil
}

func (r *run) solveBoth(ctx context.Context) (err error) {
	if err := r.setOptions(r.stack.Scale); err != nil {
		return err
	}
	first := r.dies[0].Movable()
	var weights [2][]int64
	if r.problem.Weights = r.weigh(slices.Concat(first, r.dies[1].Movable())); r.problem.Weights != nil {
		weights = [2][]int64{r.problem.Weights[:len(first)], r.problem.Weights[len(first):]}
	}
	r.plan, err = r.stack.Solve(ctx, r.options, weights)
	return err
}

// mendBoth allows no trade of sites, which the other die would have to follow.
func (r *run) mendBoth(ctx context.Context) error {
	var wiring [2]report.Wiring
	err := r.eachDie(func(side int, d *die) (err error) {
		wiring[side], err = r.mendDie(ctx, d, r.plan.Sites[side], nil)
		return err
	})
	places, figures := r.places(), r.plan.Figures
	solution := func(side int) report.Solution {
		figures.Sites = r.plan.Sites[side]
		problem := legalize.Problem{Points: places[side], Weights: r.problem.Weights}
		return report.NewSolution(problem, r.options.Norm, &figures, r.weightScale(), decimal.Scale(r.stack.Dies[0].Factor))
	}
	r.report.Legalization = &report.Legalization{Solution: solution(0), Wires: string(r.wires()), Wiring: wiring[0]}
	r.report.Mate.MateMoves = &report.MateMoves{Moved: solution(1).Moved, Wiring: wiring[1]}
	return err
}

func (r *run) verifyBoth(context.Context) error {
	const mostWarnings = 10
	after := r.stack.Check(r.plan.Sites)
	for i, v := range after {
		d := r.dies[v.Side]
		fault := fmt.Sprintf("%s of %s %s", d.Terminals[v.Terminal].Name, d.input, v.Detail)
		if !v.Fixed {
			return fmt.Errorf("internal error: at its new site, %s; nothing was written", fault)
		}
		if i < mostWarnings {
			r.warn(fault + "; both are fixed" + lo.Ternary(i+1 == mostWarnings, ", and check lists any others", ""))
		}
	}
	r.report.ViolationsBefore, r.report.ViolationsAfter = len(r.stack.Check(r.places())), len(after)
	return nil
}

// drawMate adds the second die to a picture of the first, as it lies on that.
func (r *run) drawMate(ctx context.Context, scene *plot.Scene) error {
	second, first := r.dies[1], len(scene.From)
	project := func(p geom.Point, _ int) geom.Point { return r.stack.Project(p) }
	obstacles, err := second.Obstacles(ctx)
	for _, s := range obstacles {
		s.Box = geom.Bounds(lo.Map([]geom.Point{s.Box.Min, s.Box.Max}, project))
		if s.Poly != nil {
			s.Poly = lo.Map(s.Poly, project)
		}
		scene.Obstacles = append(scene.Obstacles, s)
	}
	scene.Title += " and " + cmp.Or(r.report.Mate.Design, "its mate")
	scene.To = append(slices.Clip(scene.To), lo.Map(second.final, project)...)
	for i, t := range second.Terminals {
		scene.From, scene.Fixed = append(scene.From, project(t.At, i)), append(scene.Fixed, i >= len(second.Movable()))
		scene.Names, scene.Nets = append(scene.Names, textfile.UTF8(t.Name)+" (mate)"), append(scene.Nets, textfile.UTF8(t.Net))
	}
	for _, v := range r.faults {
		scene.Violations = append(scene.Violations, mark(v.Terminal+v.Side*first, v.Fault, textfile.UTF8(v.Detail)))
	}
	return err
}
