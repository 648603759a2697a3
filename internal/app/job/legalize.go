package job

import (
	"context"
	"io"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/plot"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/legalize"
)

// legalize is the whole line.
func (j *job) legalize(ctx context.Context) (product, error) {
	in, err := j.read(ctx)
	if err != nil {
		return product{}, err
	}
	if in.layers, err = j.repairLayers(in.designs); err != nil {
		return product{}, err
	}
	st, hints, err := j.extract(ctx, in)
	if err != nil {
		return product{}, err
	}
	done, err := j.change(ctx, st, in, hints)
	if err != nil {
		return product{}, err
	}
	r := j.legalizationReport(st, done.plan, done.dies, j.terms(decimal.Scale(int64(st.Scale)/in.designs[0].DBU), in.weights))
	j.reportEffects(r, st, done.effects)
	files := append(j.dieFiles(st, done.dies), j.netsFile(st, done.effects.nets),
		output(j.Solver.DIMACS, func(w io.Writer) error {
			return legalize.WriteDIMACS(ctx, w, done.plan.Assignments[0].Problem, done.goal.Options)
		}),
		j.plotFile(func() (*plot.Scene, error) { return j.plotOfChanges(ctx, st, done, r) }))
	return product{Result{r, j.failure(r.Faults())}, files}, nil
}

// changes are what the stages between extract and write make of a stack.
type changes struct {
	goal    stack.Goal
	plan    *stack.Plan // of the sites that are written
	dies    []mended
	effects effects
}

// change is the middle of the line, for any stack: assign, mend, verify, prove and fill.
func (j *job) change(ctx context.Context, st *stack.Stack, in inputs, hints hints) (*changes, error) {
	goal, err := j.goal(st, in)
	if err != nil {
		return nil, hints.explain(err)
	}
	budgets, err := j.budgets(st, in.slacks)
	if err != nil {
		return nil, err
	}
	j.steer(&goal, st, budgets)
	plan, err := j.assign(ctx, st, goal)
	if err != nil {
		return nil, hints.explain(err)
	}
	j.log.warn(hints.warnings()...)
	drafts, err := j.mend(ctx, st, plan, in, budgets)
	if err != nil {
		return nil, err
	}
	dies, err := j.verify(ctx, st, drafts)
	if err != nil {
		return nil, err
	}
	effects, err := j.assess(ctx, st, dies, budgets)
	if err != nil {
		return nil, err
	}
	plan, err = j.prove(ctx, st, plan, dies)
	if err != nil {
		return nil, err
	}
	if err := j.fill(ctx, st, dies); err != nil {
		return nil, err
	}
	return &changes{goal, plan, dies, effects}, nil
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

// assign gives each terminal a site.
func (j *job) assign(ctx context.Context, st *stack.Stack, goal stack.Goal) (*stack.Plan, error) {
	j.log.begin("solve", "solving")
	plan, err := st.Legalize(ctx, goal)
	return plan, j.adviseOnRoom(ctx, st, namesOf(st).blame(err))
}

// prove checks and proves the sites that are written, which the router's swaps may have changed.
func (j *job) prove(ctx context.Context, st *stack.Stack, plan *stack.Plan, dies []mended) (*stack.Plan, error) {
	j.log.begin("check", "checking")
	final, err := st.Settle(ctx, plan, lo.Map(dies, func(d mended, _ int) []geom.Point { return d.Sites }))
	if err == nil {
		j.log.warn(namesOf(st).warnings(final.Warnings)...)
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
	violations := st.CheckInput()
	j.log.warn(namesOf(st).warnings(st.Misplaced(st.Places()))...)
	r := j.checkReport(st, violations)
	made := product{Result: Result{Report: r}}
	if !r.Legal {
		made.Failure = "check finds " + report.Count(len(violations), "violation")
	}
	made.files = append(made.files, j.plotFile(func() (*plot.Scene, error) { return j.plotOfCheck(ctx, st, violations, r) }))
	return made, ctx.Err()
}
