// Package job runs one legalization or check from start to end: read, extract,
// solve, mend, write, report. A job is one plain struct, which flags, flow files
// and Tcl all fill in through one table of options.
package job

import (
	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/wire"
	"github.com/padsnap/padsnap/legalize"
)

// A Command is a use of options, or a set of such uses.
type Command int

// Run does Legalize and Check. Solve shares the solver's options with them.
const (
	Legalize Command = 1 << iota
	Check
	Solve
)

// A Job says what to do. Lengths are in microns, and zero values stand for
// the defaults. The options of the same names describe the fields.
type Job struct {
	Command Command

	LEF []string
	DEF string

	Selector
	Fixed []string

	Pitch   []decimal.Number // x and y
	Origin  []decimal.Number // x and y
	Stagger bool
	Keepout *decimal.Number
	Region  []decimal.Number // two corners
	Sites   string

	Wires  wire.Mode
	Strict bool

	Output string
	Report string
	Moves  string
	Bmap   string
	Plot   string

	Mate   Mate
	Solver Solver
}

// A Selector says which objects of a die are its terminals.
type Selector struct {
	ViaLayer string
	Via      []string
	Master   []string
	PinLayer string
}

// kinds counts the kinds of terminal that are asked for.
func (s *Selector) kinds() int {
	return lo.Count([]bool{s.ViaLayer != "" || s.Via != nil, s.Master != nil, s.PinLayer != ""}, true)
}

// Solver holds the options that legalize and solve share.
type Solver struct {
	legalize.Options                 // all but MaxMove, which needs the input's units
	MaxMove          *decimal.Number // hides Options.MaxMove
	Weights          string
	DIMACS           string
}

// Outputs returns the paths that the job writes.
func (j *Job) Outputs() []string { return j.paths(Output) }

// Inputs returns the paths that the job reads.
func (j *Job) Inputs() []string { return j.paths(Input) }

func (j *Job) paths(kind Kind) []string {
	var paths []string
	for _, o := range Options(j.Command) {
		if o.Kind == kind {
			paths = append(paths, o.texts(j)...)
		}
	}
	return paths
}
