package job

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/padsnap/padsnap/internal/app/option"
	"github.com/padsnap/padsnap/internal/text/safefile"
)

// handoffLine returns the stages before write of split, or of a job with --stack.
func (j *job) handoffLine() func(context.Context) (product, error) {
	return map[option.Command]func(context.Context) (product, error){
		option.Split: j.split, option.Check: j.checkAssembly, option.Legalize: j.legalizeAssembly,
	}[j.Command]
}

// tryHandoff is that line as far as the inputs can be wrong.
func (j *job) tryHandoff(ctx context.Context) error {
	if j.Command == option.Split {
		_, _, err := j.planSplit(ctx)
		return err
	}
	a, err := j.readAssembly(ctx)
	if err != nil || j.Command == option.Check {
		return err
	}
	return namesOf(a.stack).blame(a.stack.CheckRoom(ctx))
}

// folders are those that a job has made, from the outermost.
type folders []string

func (f *folders) make(path string) error {
	if path == "" {
		return nil
	}
	path = filepath.Clean(path)
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir():
		return nil
	case err == nil:
		return fmt.Errorf("cannot write into %s: it is not a folder", path)
	case errors.Is(err, fs.ErrNotExist) && filepath.Dir(path) != path:
		if err := f.make(filepath.Dir(path)); err != nil {
			return err
		}
	}
	if err := os.Mkdir(path, 0o777); err != nil && !errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("cannot make the folder %s: %w", path, errors.Unwrap(err))
	}
	*f = append(*f, path)
	return nil
}

// makeFor makes the folders of the files that go into a job's own folder.
func (f *folders) makeFor(files []safefile.File, s *option.Settings) error {
	named := s.OutputFiles()
	for _, file := range files {
		if file.Path == "" || slices.Contains(named, file.Path) {
			continue
		}
		if err := f.make(filepath.Dir(file.Path)); err != nil {
			return err
		}
	}
	return nil
}

// removeEmpty leaves nothing behind of a job that failed.
func (f *folders) removeEmpty() {
	for _, path := range slices.Backward(*f) {
		_ = os.Remove(path) // which fails if it holds a file
	}
}
