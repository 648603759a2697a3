package job

import (
	"context"
	"io"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/plot"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/internal/text/textfile"
	"github.com/padsnap/padsnap/legalize"
)

// legalize is the whole line.
func (j *job) legalize(ctx context.Context) (product, error) {
	in, err := j.read(ctx)
	if err != nil {
		return product{}, err
	}
	layers, err := j.repairLayers(in.designs)
	if err != nil {
		return product{}, err
	}
	st, hints, err := j.extract(ctx, in)
	if err != nil {
		return product{}, err
	}
	goal, err := j.goal(st, in.weights)
	if err != nil {
		return product{}, hints.explain(err)
	}
	plan, err := j.assign(ctx, st, goal)
	if err != nil {
		return product{}, hints.explain(err)
	}
	j.log.warn(hints.warnings()...)
	dies, err := j.mend(ctx, st, plan, layers)
	if err != nil {
		return product{}, err
	}
	plan, err = j.verify(ctx, st, plan, dies)
	if err != nil {
		return product{}, err
	}
	r := j.legalizationReport(st, plan, dies, j.terms(decimal.Scale(st.Dies[0].Factor), in.weights))
	files := append(j.dieFiles(st, dies),
		output(j.Solver.DIMACS, func(w io.Writer) error { return legalize.WriteDIMACS(ctx, w, plan.Problem, goal.Options) }),
		j.plotFile(func() (*plot.Scene, error) { return j.legalizationScene(ctx, st, dies, r) }))
	return product{Result{r, j.failure(r.Faults())}, files}, nil
}

// failure says why --signoff or --strict fails a run, if it does.
func (j *job) failure(faults report.Faults) string {
	switch {
	case j.Signoff && !faults.Clean():
		return "signoff is asked for, and the run is " + faults.String()
	case j.Strict && faults.Found():
		return "the job is strict, and the run is " + faults.String()
	}
	return ""
}

// goal puts the solver's options into the units of the stack.
func (j *job) goal(st *stack.Stack, weights *table.Weights) (stack.Goal, error) {
	c := converter{scale: st.Scale}
	goal := stack.Goal{Options: j.solverOptions(c.length("--max-move", j.Solver.MaxMove))}
	movable := lo.Map(st.Dies, func(d *stack.Die, _ int) []bond.Terminal { return d.Movable() })
	if weights != nil {
		terminals := slices.Concat(movable...)
		goal.Weights = j.weigh(weights, len(terminals), func(i int) (name, net string) {
			return textfile.UTF8(terminals[i].Name), textfile.UTF8(terminals[i].Net)
		})
	}
	return goal, c.err
}

func (j *job) solverOptions(maxMove *int64) legalize.Options {
	s := &j.Solver
	return legalize.Options{
		Objective: lo.Ternary(s.WireLength, legalize.WireLength, legalize.Displacement),
		Norm:      s.Norm, Epsilon: s.Epsilon, MaxMove: maxMove, LeastMaxMove: s.LeastMaxMove,
		Candidates: s.Candidates, RangeTree: s.RangeTree, Threads: j.threads, Progress: j.log.progress(0, 1),
	}
}

func (j *job) weigh(weights *table.Weights, count int, terminal func(i int) (name, net string)) []int64 {
	factors, warnings := weights.For(count, terminal)
	j.log.warn(warnings...)
	return factors
}

// terms returns what the report needs to undo the solver's whole numbers.
func (j *job) terms(lengthScale decimal.Scale, weights *table.Weights) report.Terms {
	terms := report.Terms{Norm: j.Solver.Norm, WireLength: j.Solver.WireLength, LengthScale: lengthScale}
	if weights != nil {
		terms.WeightScale = weights.Scale
	}
	return terms
}

// assign gives each terminal a site.
func (j *job) assign(ctx context.Context, st *stack.Stack, goal stack.Goal) (*stack.Plan, error) {
	j.log.begin("solve", "solving")
	return st.Legalize(ctx, goal)
}

// verify checks and proves the sites that are written, which the router's swaps may have changed.
func (j *job) verify(ctx context.Context, st *stack.Stack, plan *stack.Plan, dies []mended) (*stack.Plan, error) {
	j.log.begin("check", "checking")
	final, err := st.Settle(ctx, plan, lo.Map(dies, func(d mended, _ int) []geom.Point { return d.Sites }))
	if err == nil {
		j.log.warn(final.Warnings...)
	}
	return final, err
}

// check is the line without the stages that change anything.
func (j *job) check(ctx context.Context) (product, error) {
	in, err := j.read(ctx)
	if err != nil {
		return product{}, err
	}
	st, hints, err := j.extract(ctx, in)
	if err != nil {
		return product{}, err
	}
	j.log.warn(hints.warnings()...)
	j.log.begin("check", "checking")
	violations := st.Check(st.Places())
	j.log.warn(st.Misplaced(st.Places())...)
	r := j.checkReport(st, violations)
	made := product{Result: Result{Report: r}}
	if !r.Legal {
		made.Failure = "check finds " + report.Count(len(violations), "violation")
	}
	made.files = append(made.files, j.plotFile(func() (*plot.Scene, error) { return j.checkScene(ctx, st, violations) }))
	return made, ctx.Err()
}
