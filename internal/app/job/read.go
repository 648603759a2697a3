package job

import (
	"cmp"
	"context"
	"path/filepath"
	"sync"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/lef"
)

// inputs are what the files of a design job hold.
type inputs struct {
	designs []*design.Design // one for each die
	weights *table.Weights   // nil without --weights
	pairs   []table.Pair     // of --mate-map
}

// read takes the small files first, so that a slip in one shows at once.
func (j *job) read(ctx context.Context) (in inputs, err error) {
	j.log.begin("read", "reading")
	if path := j.Stacking.Map; path != "" {
		var warnings []string
		if in.pairs, warnings, err = table.ReadPairs(path); err != nil {
			return in, err
		}
		j.log.warn(warnings...)
	}
	if in.weights, err = j.readWeights(); err != nil {
		return in, err
	}
	for _, die := range j.Dies() {
		d, err := j.readDesign(ctx, die.LEF, die.DEF)
		if err != nil {
			return in, err
		}
		j.log.warn(d.Warnings...)
		in.designs = append(in.designs, d)
	}
	return in, nil
}

func (j *job) readWeights() (*table.Weights, error) {
	if j.Solver.Weights == "" {
		return nil, nil
	}
	return table.ReadWeights(j.Solver.Weights)
}

func (j *job) readDesign(ctx context.Context, lefPaths []string, defPath string) (*design.Design, error) {
	return untilDone(ctx, func() (*design.Design, error) {
		libraries, err := j.readLibraries(lefPaths)
		if err != nil {
			return nil, err
		}
		file, err := def.ReadFileOn(defPath, j.threads)
		if err != nil {
			return nil, err
		}
		return design.New(file, libraries...)
	})
}

// readLibraries returns the error of the first file that has one, so that a job always fails in the same way.
func (j *job) readLibraries(paths []string) ([]*lef.Library, error) {
	libraries, errs := make([]*lef.Library, len(paths)), make([]error, len(paths))
	parallel.Each(j.threads, len(paths), func(i, _ int) { libraries[i], errs[i] = j.runner.library(paths[i]) })
	return libraries, cmp.Or(errs...)
}

func (r *Runner) library(path string) (*lef.Library, error) {
	read, _ := r.libraries.LoadOrStore(filepath.Clean(path), sync.OnceValues(func() (*lef.Library, error) {
		return lef.ReadFile(path)
	}))
	return read.(func() (*lef.Library, error))()
}

// untilDone gives up on a reader once ctx is done, since it may be waiting on a pipe or a terminal.
func untilDone[T any](ctx context.Context, read func() (T, error)) (T, error) {
	var value, none T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return value, cmp.Or(err, ctx.Err())
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
