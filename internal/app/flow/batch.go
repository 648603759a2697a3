package flow

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"

	"github.com/samber/lo"
	"golang.org/x/sync/errgroup"

	"github.com/padsnap/padsnap/internal/app/job"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/console"
)

// A Report is the outcome of a flow, or of one shard of it.
type Report struct {
	report.Head
	Flow   string   `json:"flow"`
	Shard  string   `json:"shard"`
	Failed int      `json:"failed"`
	Jobs   []Result `json:"jobs"`
}

// A Result is the outcome of one job.
type Result struct {
	Name       string            `json:"name"`
	Sweep      map[string]string `json:"sweep"`
	Status     string            `json:"status"`      // ok or failed
	ExitStatus int               `json:"exit_status"` // that the command would have had
	Error      string            `json:"error,omitempty"`
	Files      []string          `json:"files"`            // that were written
	Report     report.Outcome    `json:"report,omitempty"` // if the job ran to its end
}

// A Shard is the Kth of N parts of a flow, counting from 1.
type Shard struct{ K, N int }

// ParseShard reads "K/N".
func ParseShard(text string) (Shard, error) {
	left, right, _ := strings.Cut(text, "/")
	k, errK := strconv.Atoi(left)
	n, errN := strconv.Atoi(right)
	if errK != nil || errN != nil || k < 1 || k > n {
		return Shard{}, fmt.Errorf("%q is not K/N with K from 1 to N, such as 1/4", text)
	}
	return Shard{k, n}, nil
}

// A Batch says which jobs of a flow to run, and how.
type Batch struct {
	Flow     string
	Tasks    []Task
	Shard    Shard
	Parallel int // at least 1
}

// Demand returns the most that the jobs take at once.
func (b Batch) Demand(runner *job.Runner) job.Demand {
	tasks, most := b.share(), job.Demand{Threads: 1}
	for _, index := range tasks {
		demand := runner.Demand(b.Tasks[index].Settings)
		most = job.Demand{Threads: max(most.Threads, demand.Threads), Memory: max(most.Memory, demand.Memory)}
	}
	together := max(1, min(b.Parallel, len(tasks)))
	return job.Demand{Threads: most.Threads * together, Memory: most.Memory * int64(together)}
}

// Run does the jobs, and prints their warnings and errors as they come.
// It fails only when ctx is done.
func (b Batch) Run(ctx context.Context, runner *job.Runner, out *console.Console) (*Report, error) {
	tasks := b.share()
	all := &Report{
		Head: report.Head{Format: report.Format, Command: "run", Version: runner.Version},
		Flow: b.Flow, Shard: fmt.Sprintf("%d/%d", b.Shard.K, b.Shard.N), Jobs: make([]Result, len(tasks)),
	}
	bar := out.Progress("jobs")
	defer bar.Close()

	var (
		group errgroup.Group
		mu    sync.Mutex
		ended int
	)
	group.SetLimit(b.Parallel)
	// Jobs start in their order, so those that one waits for are running or done.
	runs := make([]run, len(b.Tasks))
	for i, index := range tasks {
		task := b.Tasks[index]
		runs[index] = run{make(chan struct{}), &all.Jobs[i]}
		group.Go(func() error {
			defer close(runs[index].ended)
			result := runTask(ctx, runner, task, waitFor(runs, task.after), job.Observer{
				Warn: func(warning string) { out.Warnf("%s: %s", task.Name, warning) },
				Bar:  lo.Ternary(len(tasks) == 1, bar, nil),
			})
			if ctx.Err() != nil {
				return ctx.Err()
			}
			mu.Lock()
			defer mu.Unlock()
			if all.Jobs[i] = result; result.ExitStatus != 0 {
				all.Failed++
				out.Error(fmt.Errorf("%s: %s", task.Name, result.Error))
			}
			ended++
			bar.Set(float64(ended) / float64(len(tasks)))
			return nil
		})
	}
	return all, group.Wait()
}

// A run is a job that has been started.
type run struct {
	ended  chan struct{}
	result *Result // once it has ended
}

// waitFor returns when some jobs have ended, with an error if one of them failed.
func waitFor(runs []run, some []int) error {
	for _, i := range some {
		if <-runs[i].ended; runs[i].result.ExitStatus != 0 {
			return fmt.Errorf("not run, since job %q failed", runs[i].result.Name)
		}
	}
	return nil
}

// runTask runs a job, unless it is given the error of those before it.
func runTask(ctx context.Context, runner *job.Runner, task Task, earlier error, observer job.Observer) Result {
	result := Result{Name: task.Name, Sweep: task.Sweep, Status: "failed", Files: []string{}}
	var done job.Result
	err := cmp.Or(ctx.Err(), earlier)
	if err == nil {
		err = MakeFolders(task.Settings.Outputs()...)
	}
	if err == nil {
		done, err = runner.Run(ctx, task.Settings, observer)
	}
	if err != nil {
		result.ExitStatus, result.Error = job.ExitStatus(err), err.Error()
		return result
	}
	result.Report, result.Files = done.Report, append(result.Files, task.Settings.Outputs()...)
	if result.Error = done.Failure; done.Failure != "" {
		result.ExitStatus = job.ExitFailed
	} else {
		result.Status = "ok"
	}
	return result
}

// MakeFolders creates the folders that the files are to be in.
func MakeFolders(paths ...string) error {
	for _, path := range paths {
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return fmt.Errorf("cannot write %s: %w", path, err)
		}
	}
	return nil
}
