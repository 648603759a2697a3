// Package flow reads flow files, which are YAML with defaults, jobs and sweeps,
// and runs their jobs: several at once, and each to its own end whatever happens
// to the others. Values stay text until an option takes them, so no length becomes a float.
package flow

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/samber/lo"
	"gopkg.in/yaml.v3"

	"github.com/padsnap/padsnap/internal/app/option"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// The limits on a flow, far above real use.
const (
	maxFileSize = 4 << 20
	maxJobs     = 10_000
	maxItems    = 5_000     // in one list
	maxText     = 4096      // bytes in one value, once its variables are expanded
	maxDepth    = 32        // of lists and merges within each other, aliases included
	maxExpanded = 256 << 20 // bytes, once aliases, variables and sweeps are expanded
	maxFaults   = 20        // reported at once
)

// commands are those whose options are keys. A job can also be inspect, which takes some of them.
const commands = option.Legalize | option.Check | option.DRC | option.Split

var commandNames = []string{option.Legalize.String(), option.Check.String(), option.DRC.String(), option.Inspect.String(), option.Split.String()}

// A Task is one job of a flow.
type Task struct {
	Name     string            // unique in the flow
	Sweep    map[string]string // its value of each swept key
	Settings *option.Settings

	line  int
	files []file

	stem        string // its name without the swept values
	afterKey    *value // nil if it has none
	after       []int  // the tasks that it waits for
	readsOutput bool   // of one of those
}

// Read returns the tasks of a flow file, in its order. It looks at no input
// of theirs: a missing one fails only its own job. None of them may use the
// files that the caller writes itself.
func Read(path string, callerWrites ...string) ([]Task, error) {
	source, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	return newReader(path).read(source.Text, callerWrites)
}

// A reader gathers faults as it goes, so that one run reports them all.
type reader struct {
	path    string
	folder  string                     // that paths are relative to
	options map[string][]option.Option // by name; one may differ between commands

	budget int                 // what is left of maxExpanded
	faults []error             // in the order they were found
	halted bool                // by a limit: nothing more is worth reading
	used   map[*yaml.Node]bool // by key: whether a swept variable changes any job
}

func newReader(path string) *reader {
	r := &reader{path: path, folder: ".", options: options(), budget: maxExpanded, used: map[*yaml.Node]bool{}}
	// Links are followed so that ".." means what it does in a shell. A pipe has no folder.
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		folder, _ := filepath.Split(path)
		if resolved, err := filepath.EvalSymlinks(folder + "."); err == nil {
			r.folder = resolved
		}
	}
	return r
}

func options() map[string][]option.Option {
	return lo.GroupBy(option.For(commands), func(o option.Option) string { return o.Name })
}

func (r *reader) read(text []byte, callerWrites []string) ([]Task, error) {
	root, err := r.parse(text)
	if err != nil {
		return nil, err
	}
	plans := r.plans(root)
	var tasks []Task
	for _, p := range plans {
		for choice := range p.combinations() {
			if r.halted {
				break
			}
			tasks = append(tasks, r.task(p, choice))
		}
	}
	// Each check trusts the steps before it, and would only repeat their faults.
	for _, check := range []func(){
		func() { r.checkVariables(plans) },
		func() { r.checkJobs(tasks) },
		func() { r.checkOrder(tasks) },
		func() { r.checkFiles(tasks, callerWrites) },
	} {
		if r.faults == nil {
			check()
		}
	}
	if r.faults != nil {
		return nil, errors.Join(r.faults...)
	}
	return tasks, nil
}

// failf records a fault, once: one in the defaults is met by every job.
func (r *reader) failf(line int, format string, args ...any) {
	fault := fmt.Errorf("%s:%d: %s", r.path, line, fmt.Sprintf(format, args...))
	if r.halted || slices.ContainsFunc(r.faults, func(e error) bool { return e.Error() == fault.Error() }) {
		return
	}
	r.faults = append(r.faults, fault)
	r.halted = len(r.faults) == maxFaults
}

func (r *reader) haltf(line int, format string, args ...any) {
	r.failf(line, format, args...)
	r.halted = true
}

// spend counts a value towards maxExpanded, and reports whether to go on.
func (r *reader) spend(line int, text string) bool {
	const overhead = 64
	if r.budget -= overhead + len(text); r.budget < 0 {
		r.haltf(line, "aliases, variables and sweeps expand the flow past the limit of %d MiB", maxExpanded>>20)
	}
	return !r.halted
}
