package job

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/padsnap/padsnap/internal/app/option"
	"github.com/padsnap/padsnap/internal/app/wording"
	"github.com/padsnap/padsnap/internal/db/design"
)

// A Rehearsal takes jobs as far as their options can be wrong, one at a time,
// and writes nothing. Jobs in a row that share their designs read them once.
type Rehearsal struct {
	Runner *Runner

	paths   []string // of the designs
	designs []*design.Design
}

// Try reads the inputs of a job, and compares its options with them.
func (r *Rehearsal) Try(ctx context.Context, s *option.Settings, observer Observer) error {
	return wording.Error(r.try(ctx, s, observer))
}

func (r *Rehearsal) try(ctx context.Context, s *option.Settings, observer Observer) error {
	j := r.Runner.newJob(s, observer)
	pipes, err := checkInputs(s)
	if err != nil {
		return err
	}
	if pipes || !r.Runner.holds(r.Runner.Demand(s).Memory) {
		j.log.warn("its inputs exist, but are too large for this machine or can be read only once, so its options are not compared with them")
		return nil // the job may be meant for a larger machine
	}
	if s.IsHandoff() {
		return j.tryHandoff(ctx)
	}
	if s.Command == option.Inspect {
		_, _, err := j.summarize(ctx)
		return err
	}
	in, err := j.readTables()
	if err != nil {
		return err
	}
	if paths := designPaths(s); !slices.Equal(paths, r.paths) {
		r.paths, r.designs = nil, nil
		if r.designs, err = j.readDesigns(ctx); err != nil {
			return err
		}
		r.paths = paths
	}
	in.designs = r.designs
	if s.Command == option.DRC {
		return nil
	}
	st, hints, err := j.extract(ctx, in)
	if err != nil {
		return err
	}
	if _, err = j.goal(st, in); err == nil && s.Command == option.Legalize {
		err = j.adviseOnRoom(ctx, st, namesOf(st).blame(st.CheckRoom(ctx)))
	}
	if err != nil {
		return hints.explain(err)
	}
	j.log.warn(hints.warnings()...)
	_, err = j.repairLayers(in.designs)
	return err
}

func designPaths(s *option.Settings) (paths []string) {
	for _, die := range designsOf(s) {
		paths = slices.Concat(paths, die.LEF, []string{die.DEF, ""})
	}
	return paths
}

// checkInputs names every input that cannot be read, and reports whether any is a pipe or a device.
func checkInputs(s *option.Settings) (pipes bool, err error) {
	for _, f := range s.Files() {
		if f.Written {
			continue
		}
		info, fault := os.Stat(f.Path)
		if cause, ok := errors.AsType[*fs.PathError](fault); ok {
			err = errors.Join(err, fmt.Errorf("%s: %w", f.Path, cause.Err))
		} else {
			pipes = pipes || !info.Mode().IsRegular() && !info.IsDir()
		}
	}
	return pipes, err
}
