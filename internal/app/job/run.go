// Package job runs one job from start to end, along one straight line:
//
//	read, extract, assign, mend, verify, prove, write, report
//
// Each stage takes values and returns values, and works on a stack of any number of dies.
// The other commands are the same line with stages left out: check and inspect
// stop after extract, drc only reads and verifies, and solve has no LEF or DEF.
package job

import (
	"context"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/samber/lo"
	"golang.org/x/sync/semaphore"

	"github.com/padsnap/padsnap/internal/app/option"
	"github.com/padsnap/padsnap/internal/app/wording"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/console"
	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/legalize"
)

// A Runner runs jobs, several at once if asked, and reads each LEF only once.
// The zero value runs them on one thread, with no limit on memory.
type Runner struct {
	Version string // for reports
	Cores   int    // the most threads that a job gets
	Memory  int64  // the bytes that there are, if that is known

	libraries sync.Map            // from a path to the function that returns what it holds
	room      *semaphore.Weighted // the Memory that no running job has
	makeRoom  sync.Once
}

// An Observer follows a job while it runs. Either field may be nil.
type Observer struct {
	Warn func(warning string)
	Bar  *console.Bar
}

// A Result is what a job came to.
type Result struct {
	Report report.Outcome
	// Failure, unless it is empty, says why the job calls for exit status 1.
	Failure string
}

// A product is what the stages before write return.
type product struct {
	Result
	files []safefile.File // all but the report
}

// Run does a job. It prints nothing, and after an error no file has changed.
func (r *Runner) Run(ctx context.Context, s *option.Settings, observer Observer) (Result, error) {
	if err := s.Validate(); err != nil {
		return Result{}, err
	}
	var created folders
	defer created.removeEmpty()
	if err := created.make(s.Folder()); err != nil {
		return Result{}, err
	}
	if err := safefile.Check(s.OutputFiles()...); err != nil {
		return Result{}, err
	}
	release, err := r.reserve(ctx, s)
	if err != nil {
		return Result{}, err
	}
	defer release()
	j := r.newJob(s, observer)
	line := map[option.Command]func(context.Context) (product, error){
		option.Legalize: j.legalize,
		option.Check:    j.check,
		option.DRC:      j.drc,
		option.Inspect:  j.inspect,
		option.Solve:    j.solve,
	}[s.Command]
	if s.IsHandoff() {
		line = j.handoffLine()
	}
	made, err := untilDone(ctx, func() (product, error) { return line(ctx) })
	if err == nil {
		err = created.makeFor(made.files, s)
	}
	if err == nil {
		err = j.write(ctx, made)
	}
	if err != nil {
		return Result{}, wording.Error(err)
	}
	return made.Result, nil
}

// A job is what all stages are given. None of them changes it.
type job struct {
	*option.Settings
	runner  *Runner
	threads int
	log     *log
}

func (r *Runner) newJob(s *option.Settings, observer Observer) *job {
	return &job{Settings: s, runner: r, threads: r.threads(s), log: newLog(observer)}
}

func (j *job) head() report.Head {
	return report.Head{Format: report.Format, Command: j.Command.String(), Version: j.runner.Version}
}

// write puts all the outputs in place, or none. Those of a design are on the disk before the first is renamed.
func (j *job) write(ctx context.Context, made product) error {
	j.log.begin("write", "writing")
	files := append(slices.Clip(made.files), output(j.Report, func(w io.Writer) error {
		j.log.clock() // the report comes last, to time the others
		return report.WriteJSON(w, made.Report)
	}))
	for i := range files {
		files[i].Sync = files[i].Sync || j.Command != option.Solve
	}
	defer j.log.clock()
	return safefile.Write(ctx, files...)
}

// The exit statuses of a job.
const (
	ExitFailed     = 1 // it ran to its end, with a Failure
	ExitBadInput   = 2
	ExitInfeasible = 3
)

// ExitStatus returns the status that an error of Run calls for.
func ExitStatus(err error) int {
	return lo.Ternary(errors.Is(err, legalize.ErrInfeasible), ExitInfeasible, ExitBadInput)
}
