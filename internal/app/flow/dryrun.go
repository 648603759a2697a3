package flow

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/padsnap/padsnap/internal/app/job"
	"github.com/padsnap/padsnap/internal/report/console"
	"github.com/padsnap/padsnap/internal/text/safefile"
)

// DryRun lists the jobs that Run would do, with the files that each would write.
// It prints what would stop a job before its solver starts, and changes no file.
func (b Batch) DryRun(ctx context.Context, runner *job.Runner, out *console.Console) error {
	tasks, failed := b.share(), 0
	rehearsal := job.Rehearsal{Runner: runner}
	bar := out.Progress("checking jobs")
	defer bar.Close()
	for i, index := range tasks {
		task := b.Tasks[index]
		bar.Set(float64(i) / float64(len(tasks)))
		outputs := task.Settings.Outputs()
		out.Printf("%s: %s\n", cell(task.Name), cell(strings.Join(outputs, ", ")))
		observer := job.Observer{Warn: func(warning string) { out.Warnf("%s: %s", task.Name, warning) }}
		err := CheckOutputs(task.Settings.OutputFiles()...)
		if folder := task.Settings.Folder(); folder != "" {
			err = errors.Join(err, CheckOutputs(filepath.Join(folder, "stack.3dbx")))
		}
		if task.readsOutput {
			observer.Warn("it reads what an earlier job writes, so its inputs are not checked")
		} else {
			err = errors.Join(rehearsal.Try(ctx, task.Settings, observer), err)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			failed++
			out.Error(fmt.Errorf("%s: %w", task.Name, err))
		}
	}
	if failed > 0 {
		return fmt.Errorf("%s: %d of %d jobs would fail", b.Flow, failed, len(tasks))
	}
	return nil
}

// CheckOutputs reports a file that could not be written, even once MakeFolders has run.
func CheckOutputs(paths ...string) error {
	for _, path := range paths {
		for missing(filepath.Dir(path)) && filepath.Dir(path) != path {
			path = filepath.Dir(path) // the first folder to be made needs what a file there would
		}
		if err := safefile.Check(path); err != nil {
			return err
		}
	}
	return nil
}

func missing(path string) bool {
	_, err := os.Stat(path)
	return errors.Is(err, fs.ErrNotExist)
}
