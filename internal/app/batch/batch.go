// Package batch runs the jobs of a flow, several at once and each to its own
// end whatever happens to the others. It sums them up as a table for people
// and as a report for scripts.
package batch

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"

	"github.com/samber/lo"
	"golang.org/x/sync/errgroup"

	"github.com/padsnap/padsnap/internal/app/config"
	"github.com/padsnap/padsnap/internal/app/job"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/console"
)

// A Report is the outcome of a flow, or of one shard of it.
type Report struct {
	Format int      `json:"format"`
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
	ExitStatus int               `json:"exit_status"` // that legalize would have had
	Error      string            `json:"error,omitempty"`
	Files      []string          `json:"files"`            // that were written
	Report     *report.Report    `json:"report,omitempty"` // if the job ran to its end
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
	Tasks    []config.Task
	Shard    Shard
	Parallel int // at least 1
}

// share returns the tasks of the shard. Dealing them in turn spreads a sweep,
// whose jobs cost about the same, over all shards.
func (b Batch) share() []config.Task {
	return lo.Filter(b.Tasks, func(_ config.Task, i int) bool { return i%b.Shard.N == b.Shard.K-1 })
}

// Run does the jobs, and prints the warnings and the error of each as it ends.
// It fails only when ctx is done.
func (b Batch) Run(ctx context.Context, out *console.Console) (*Report, error) {
	tasks := b.share()
	all := &Report{Format: report.Format, Flow: b.Flow, Shard: fmt.Sprintf("%d/%d", b.Shard.K, b.Shard.N), Jobs: make([]Result, len(tasks))}
	bar := out.Progress("jobs")
	defer bar.Close()

	var (
		runner job.Runner
		group  errgroup.Group
		mu     sync.Mutex // keeps the lines of one job together
		ended  int
	)
	group.SetLimit(b.Parallel)
	for i, task := range tasks {
		group.Go(func() error {
			r, err := runTask(ctx, &runner, task.Job, lo.Ternary(len(tasks) == 1, bar, nil))
			if ctx.Err() != nil {
				return ctx.Err()
			}
			mu.Lock()
			defer mu.Unlock()
			all.Jobs[i] = newResult(task, r, err)
			for _, warning := range r.Warnings {
				out.Warnf("%s: %s", task.Name, warning)
			}
			if all.Jobs[i].ExitStatus != 0 {
				all.Failed++
				out.Error(fmt.Errorf("%s: %s", task.Name, all.Jobs[i].Error))
			}
			ended++
			bar.Set(float64(ended) / float64(len(tasks)))
			return nil
		})
	}
	return all, group.Wait()
}

func runTask(ctx context.Context, runner *job.Runner, j *job.Job, bar *console.Bar) (*report.Report, error) {
	err := ctx.Err()
	if err == nil {
		err = MakeFolders(j.Outputs()...)
	}
	if err != nil {
		return new(report.Report), err
	}
	return runner.Run(ctx, j, bar)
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

func newResult(task config.Task, r *report.Report, err error) Result {
	result := Result{Name: task.Name, Sweep: task.Sweep, Status: "failed", Files: []string{}}
	if err != nil {
		result.ExitStatus, result.Error = job.ExitStatus(err), err.Error()
		return result
	}
	result.Report, result.Files = r, task.Job.Outputs()
	if task.Job.Failed(r) {
		result.ExitStatus, result.Error = 1, fmt.Sprintf("the job is strict, and nets are left to reroute: %d", r.OpenNets())
		return result
	}
	result.Status = "ok"
	return result
}
