package job

import (
	"cmp"
	"context"
	"path/filepath"
	"sync"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/app/option"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/lef"
)

// inputs are what the files of a design job hold.
type inputs struct {
	designs []*design.Design // in the order of designsOf
	weights *table.Weights   // nil without --weights
	limits  *table.Limits    // nil without --limits
	pairs   []table.Pair     // of --mate-map
	slacks  []table.Slack    // of --slack
	layers  []*[2]int        // by die: see repairLayers; may be nil
}

// read takes the small files first, so that a slip in one shows at once.
func (j *job) read(ctx context.Context) (inputs, error) {
	j.log.begin("read", "reading")
	in, err := j.readTables()
	if err == nil {
		in.designs, err = j.readDesigns(ctx)
	}
	return in, err
}

func (j *job) readTables() (in inputs, err error) {
	if path := j.Stacking.Map; path != "" {
		var warnings []string
		if in.pairs, warnings, err = table.ReadPairs(path); err != nil {
			return in, err
		}
		j.log.warn(warnings...)
	}
	if j.Solver.Limits != "" {
		if in.limits, err = table.ReadLimits(j.Solver.Limits); err != nil {
			return in, err
		}
	}
	if in.slacks, err = j.readSlacks(); err != nil {
		return in, err
	}
	in.weights, err = j.readWeights()
	return in, err
}

// designsOf returns the files of each die, and then those of --since.
func designsOf(s *option.Settings) []option.Die {
	if s.Since != "" {
		return append(s.Dies(), option.Die{LEF: s.First.LEF, DEF: s.Since})
	}
	return s.Dies()
}

func (j *job) readDesigns(ctx context.Context) (designs []*design.Design, err error) {
	for _, die := range designsOf(j.Settings) {
		if note := safefile.Incomplete(die.DEF); note != "" {
			j.log.warn(die.DEF + " may not match the other die's DEF, since the run that wrote them was stopped between the two; see " + note)
		}
		d, err := j.readDesign(ctx, die.LEF, die.DEF)
		if err != nil {
			return nil, err
		}
		j.log.warn(d.Warnings...)
		designs = append(designs, d)
	}
	return designs, nil
}

func (j *job) readWeights() (*table.Weights, error) {
	if j.Solver.Weights == "" {
		return nil, nil
	}
	return table.ReadWeights(j.Solver.Weights)
}

func (j *job) readDesign(ctx context.Context, lefPaths []string, defPath string) (*design.Design, error) {
	return untilDone(ctx, func() (*design.Design, error) {
		libraries, err := j.readLibraries(ctx, lefPaths)
		if err != nil {
			return nil, err
		}
		file, err := def.ReadFileOn(defPath, j.threads)
		if err != nil {
			return nil, err
		}
		return j.link(file, libraries...)
	})
}

// readLibraries returns the error of the first file that has one, so that a job always fails in the same way.
func (j *job) readLibraries(ctx context.Context, paths []string) ([]*lef.Library, error) {
	libraries := make([]*lef.Library, len(paths))
	return libraries, parallel.Try(ctx, j.threads, len(paths), func(i, _ int) (err error) {
		libraries[i], err = j.runner.library(paths[i])
		return err
	})
}

func (r *Runner) library(path string) (*lef.Library, error) {
	read, _ := r.libraries.LoadOrStore(filepath.Clean(path), sync.OnceValues(func() (*lef.Library, error) {
		return lef.ReadFile(path)
	}))
	return read.(func() (*lef.Library, error))()
}

// untilDone gives up on work that writes no file once ctx is done, since it may be waiting on a pipe, or be deep in one long step.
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
