package job

import (
	"cmp"
	"context"
	"path/filepath"
	"sync"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/lef"
)

// A Runner runs jobs, several at once if asked, and reads each LEF only once.
// The zero value is ready to use.
type Runner struct {
	libraries sync.Map // from a path to the function that returns what it holds
}

func (runner *Runner) library(path string) (*lef.Library, error) {
	read, _ := runner.libraries.LoadOrStore(filepath.Clean(path), sync.OnceValues(func() (*lef.Library, error) {
		return lef.ReadFile(path)
	}))
	return read.(func() (*lef.Library, error))()
}

func (r *run) read(ctx context.Context) (err error) {
	if r.Solver.Weights != "" {
		if r.weights, err = table.ReadWeights(r.Solver.Weights); err != nil {
			return err
		}
	}
	d, err := r.readDesign(ctx, r.LEF, r.DEF)
	r.die = &die{design: d, input: r.DEF, output: r.Output}
	return err
}

// readDesign reads all the files at once. Of several errors it returns that
// of the first file, so that a run always fails in the same way.
func (r *run) readDesign(ctx context.Context, lefPaths []string, defPath string) (*design.Design, error) {
	var file *def.File
	libraries, errs := make([]*lef.Library, len(lefPaths)), make([]error, len(lefPaths)+1)
	var readers sync.WaitGroup
	for i, path := range lefPaths {
		readers.Go(func() { libraries[i], errs[i] = r.runner.library(path) })
	}
	readers.Go(func() { file, errs[len(lefPaths)] = def.ReadFile(defPath) })

	done := make(chan struct{})
	go func() { readers.Wait(); close(done) }()
	select {
	case <-ctx.Done(): // a reader may be waiting on a pipe
		return nil, ctx.Err()
	case <-done:
	}
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	d, err := design.New(file, libraries...)
	if err == nil {
		r.warn(d.Warnings...)
	}
	return d, err
}
