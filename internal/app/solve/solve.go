// Package solve runs the bare matching problem from start to end: tables of
// exact decimals in, one site for each point out. It scales every length by one
// power of ten to make it whole, and hands the rest to package legalize.
package solve

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"time"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/app/job"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/console"
	"github.com/padsnap/padsnap/internal/report/plot"
	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/internal/text/textfile"
	"github.com/padsnap/padsnap/legalize"
)

// A Task says what to solve. Lengths are in the files' own units.
type Task struct {
	*job.Job // for the options that it shares with legalize; Region is the window

	Points, Forbid string
	Decimals       *int // if not nil, the files' numbers are rounded to so many places
	InMicrons      bool // an option names its unit, so the files may name no other
}

// A Report is the outcome of a task, with the fields that legalize reports.
type Report struct {
	Format       int    `json:"format"`
	Command      string `json:"command"`
	DBUPerMicron int    `json:"dbu_per_micron"` // always 1: lengths are the files' own
	Terminals    int    `json:"terminals"`
	report.Solution
	DIMACSScale   int64          `json:"dimacs_scale,omitempty"` // the network's costs are so many times ours
	NetsToReroute []string       `json:"nets_to_reroute"`        // always empty
	Warnings      []string       `json:"warnings"`
	Seconds       report.Seconds `json:"seconds"`
}

// Print prints the summary.
func (r *Report) Print(out *console.Console) {
	out.Printf("%s, %d moved: %s; %s\n", report.Count(r.Terminals, "point"), r.Moved,
		r.Movement(r.Terminals, 1, ""), lo.Ternary(r.Optimal, out.Good(r.Proof()), r.Proof()))
}

// Run does a task, and shows its progress on bar, which may be nil. After an
// error no file has changed, and the report holds only the warnings so far.
func Run(ctx context.Context, t *Task, bar *console.Bar) (*Report, error) {
	r := &Report{Format: report.Format, Command: "solve", DBUPerMicron: 1, NetsToReroute: []string{}, Warnings: []string{}, Seconds: report.Seconds{}}
	if err := t.validate(); err != nil {
		return r, err
	}
	start := time.Now()
	in, err := t.readOrStop(ctx)
	if in != nil {
		r.Warnings = append(r.Warnings, in.warnings...)
	}
	if err != nil {
		return r, err
	}
	r.Seconds.Add("read", start)

	start = time.Now()
	if bar != nil {
		bar.Stage("solving")
		in.options.Progress = bar.Set
	}
	result, err := legalize.Solve(ctx, in.problem, in.options)
	if err != nil {
		return r, in.explain(err)
	}
	r.Terminals, r.Solution = len(result.Sites), report.NewSolution(in.problem, in.options.Norm, result, in.weightScale, in.scale())
	r.Seconds.Add("solve", start)

	bar.Stage("writing")
	return r, t.write(ctx, in, result, r)
}

// Outputs returns the paths that the task may write; some are empty.
func (t *Task) Outputs() []string { return []string{t.Output, t.Solver.DIMACS, t.Plot, t.Report} }

func (t *Task) validate() error {
	inputs := []string{t.Points, t.Forbid, t.Sites, t.Solver.Weights}
	if lo.Count(inputs, "-") > 1 {
		return errors.New("only one file can come from standard input")
	}
	if err := t.CheckCombination(); err != nil {
		return err
	}
	for i, input := range inputs {
		for j, output := range t.Outputs() {
			// The output holds the points too, so it alone may take their place.
			if i+j > 0 && input != "-" && safefile.Same(input, output) {
				return fmt.Errorf("%s is an input, and would be overwritten", input)
			}
		}
	}
	return safefile.Check(t.Outputs()...)
}

// readOrStop does not wait for a terminal or a pipe once ctx is done.
func (t *Task) readOrStop(ctx context.Context) (*instance, error) {
	in, done := &instance{}, make(chan error, 1)
	go func() { done <- in.read(t) }()
	select {
	case err := <-done:
		return in, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (t *Task) write(ctx context.Context, in *instance, result *legalize.Result, r *Report) error {
	start := time.Now()
	if t.Solver.DIMACS != "" {
		r.DIMACSScale = int64(in.scale()) * int64(in.weightScale)
	}
	rows := func(w io.Writer) error { return table.WriteAssignment(w, in.points, result.Sites, in.options.Threads) }
	return safefile.Write(ctx,
		safefile.File{Path: t.Output, Sync: safefile.Same(t.Points, t.Output), Fill: func(w io.Writer) error {
			if textfile.HasGzipName(t.Output) {
				return textfile.Gzip(w, rows)
			}
			return rows(w)
		}},
		safefile.File{Path: t.Solver.DIMACS, Fill: func(w io.Writer) error {
			return legalize.WriteDIMACS(ctx, w, in.problem, in.options)
		}},
		safefile.File{Path: t.Plot, Fill: func(w io.Writer) error {
			return plot.Write(w, t.Plot, in.scene(filepath.Base(t.Points), result))
		}},
		safefile.File{Path: t.Report, Fill: func(w io.Writer) error {
			r.Seconds.Add("write", start)
			return report.WriteJSON(w, r)
		}},
	)
}

func (in *instance) scene(title string, result *legalize.Result) *plot.Scene {
	p := in.problem
	scene := &plot.Scene{
		Title: title, Scale: in.scale(), Lattice: p.Lattice, Sites: p.Sites,
		From: p.Points, To: append([]geom.Point{}, result.Sites...), Names: in.points.Names, Norm: in.options.Norm,
	}
	if p.Window != nil {
		scene.Die = &geom.Shape{Box: *p.Window}
	}
	for _, box := range p.Forbidden {
		scene.Obstacles = append(scene.Obstacles, geom.Shape{Box: box})
	}
	return scene
}
