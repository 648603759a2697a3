package job

import (
	"context"
	"errors"
	"time"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/console"
	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/internal/text/textfile"
	"github.com/padsnap/padsnap/legalize"
)

// A run is one job under way.
type run struct {
	*Job
	runner *Runner
	bar    *console.Bar
	report *report.Report

	die     *die
	weights *table.Weights // nil without --weights
	problem legalize.Problem
	options legalize.Options
	result  *legalize.Result

	violations []bond.Violation // of a check

	stacked

	started, stageStarted time.Time
}

// A stage is one step of a run.
type stage struct {
	key      string                            // in the report's seconds
	label    string                            // on the progress bar
	one, two func(*run, context.Context) error // for one die, and for two
}

func (j *Job) stages() []stage {
	read := stage{"read", "reading", (*run).read, (*run).readBoth}
	extract := stage{"extract", "finding terminals", (*run).extract, (*run).extractBoth}
	write := stage{"write", "writing", (*run).write, (*run).write}
	if j.Command == Check {
		return []stage{read, extract, {"check", "checking", (*run).check, (*run).checkBoth}, write}
	}
	return []stage{
		read, extract,
		{"solve", "solving", (*run).solve, (*run).solveBoth},
		{"wires", "mending wires", (*run).mend, (*run).mendBoth},
		{"check", "checking", (*run).verify, (*run).verifyBoth},
		write,
	}
}

// Run does a job, and shows its progress on bar, which may be nil. It prints
// nothing. After an error no file has changed, and the report holds only the
// warnings so far.
func (runner *Runner) Run(ctx context.Context, j *Job, bar *console.Bar) (*report.Report, error) {
	r := &run{Job: j, runner: runner, bar: bar, started: time.Now()}
	r.report = report.New(lo.Ternary(j.Command == Check, "check", "legalize"))
	if err := r.all(ctx); err != nil {
		failed := report.New(r.report.Command)
		failed.Warnings = r.report.Warnings
		return failed, err
	}
	return r.report, nil
}

func (r *run) all(ctx context.Context) error {
	if err := r.Validate(); err != nil {
		return err
	}
	if err := safefile.Check(r.Outputs()...); err != nil {
		return err
	}
	for _, s := range r.stages() {
		if err := ctx.Err(); err != nil {
			return err
		}
		r.bar.Stage(s.label)
		r.stageStarted = time.Now()
		if err := lo.Ternary(r.Mate.DEF == "", s.one, s.two)(r, ctx); err != nil {
			return err
		}
		r.clock(s.key)
	}
	return nil
}

// clock records the time of the stage in hand, and of the whole run, until now.
func (r *run) clock(key string) {
	delete(r.report.Seconds, key)
	delete(r.report.Seconds, "total")
	r.report.Seconds.Add(key, r.stageStarted)
	r.report.Seconds.Add("total", r.started)
}

func (r *run) warn(warnings ...string) {
	r.report.Warnings = append(r.report.Warnings, inUTF8(warnings)...)
}

// inUTF8 returns a list that is fit for JSON, and so never nil.
func inUTF8(texts []string) []string {
	return lo.Map(texts, func(text string, _ int) string { return textfile.UTF8(text) })
}

// Failed reports whether a job that ran to its end calls for exit status 1.
func (j *Job) Failed(r *report.Report) bool {
	if j.Command == Check {
		return !r.Legal
	}
	return j.Strict && r.OpenNets() > 0
}

// ExitStatus returns 3 for an error that says that no legal assignment exists,
// and 2 for any other.
func ExitStatus(err error) int { return lo.Ternary(errors.Is(err, legalize.ErrInfeasible), 3, 2) }
