// Package option is the one table of options. Flags, the keys of flow files,
// Tcl options, the help and the manual are all made from it, and each way in
// fills the same Settings.
package option

import (
	"cmp"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/legalize"
)

// A Command is a kind of job, or a set of kinds.
type Command int

// The commands that run a job.
const (
	Legalize Command = 1 << iota
	Check
	DRC
	Inspect
	Solve
	Split
)

// Commands lists them in the order of the help.
var Commands = []Command{Legalize, Check, DRC, Inspect, Solve, Split}

// String returns the word that names one command.
func (c Command) String() string {
	return map[Command]string{Legalize: "legalize", Check: "check", DRC: "drc", Inspect: "inspect", Solve: "solve", Split: "split"}[c]
}

// Settings say what one job is to do. Lengths are in microns, or for Solve in
// the files' own unit. Zero values stand for the defaults, and the options of
// the same names describe the fields.
type Settings struct {
	Command Command
	Threads int

	First, Mate Die // there is a mate if its DEF is set
	Stacking    Stacking
	Tables      Tables
	Since       string

	Fixed     []string
	Ignore    []string
	MovePower bool
	Sites     Sites
	Solver    Solver
	Timing    Timing

	Wires           string
	Protect         []string
	Strict, Signoff bool
	Verdict         Verdict

	Handoff Handoff

	Output string // the first die's DEF, or the rows of Solve
	Report string
	Plot   string
	JSON   bool
}

// A Die holds the options that each die has for itself.
type Die struct {
	DEF      string
	LEF      []string
	Selector Selector
	Layers   []string // the lowest and the highest for repair

	Output, Moves, Bmap, Markers string
}

// A Selector says which objects of a die are its terminals.
type Selector struct {
	ViaLayers []string
	Vias      []string
	Masters   []string
	PinLayer  string
	BondVia   string
}

func (s Selector) takesVias() bool { return s.ViaLayers != nil || s.Vias != nil }

// Kinds counts the kinds of terminal that are asked for.
func (s Selector) Kinds() int {
	return lo.Count([]bool{s.takesVias(), s.Masters != nil, s.PinLayer != ""}, true)
}

// Stacking says how the mate lies on the first die.
type Stacking struct {
	Mirror string
	Offset []decimal.Number // x and y
	Map    string
}

// Tables are the input of Solve.
type Tables struct {
	Points, Forbid, Boxes string
	Decimals              *int // if not nil, the files' numbers are rounded to so many places
	InMicrons             bool // an option names its unit, so the files may name no other
}

// Sites says where terminals may go.
type Sites struct {
	Pitch, Origin         []decimal.Number // x and y
	AutoPitch, AutoOrigin bool
	Stagger               bool
	AllOnLattice          bool
	Keepout               *decimal.Number
	Region                []decimal.Number // two corners

	List      string
	ListNets  bool
	BmapPoint string
}

// Solver holds the options that Legalize and Solve share.
type Solver struct {
	WireLength   bool
	Norm         legalize.Norm
	Epsilon      float64
	MaxMove      *decimal.Number
	LeastMaxMove bool
	Weights      string
	Limits       string
	KeepLegal    bool
	Candidates   legalize.Rule
	RangeTree    bool
	DIMACS       string
}

// Dies returns one die or two. What the mate leaves out, it takes from the first.
func (s *Settings) Dies() []Die {
	first, mate := s.First, s.Mate
	first.Output = s.Output
	if mate.DEF == "" {
		return []Die{first}
	}
	mate.LEF, mate.Layers = lo.CoalesceSliceOrEmpty(mate.LEF, first.LEF), lo.Ternary(mate.Layers == nil, first.Layers, mate.Layers)
	if mate.Selector.Kinds() == 0 {
		mate.Selector = first.Selector
	}
	mate.Selector.BondVia = cmp.Or(s.Mate.Selector.BondVia, first.Selector.BondVia)
	return []Die{first, mate}
}

// A File is a path that a job reads or writes, and the option that names it.
type File struct {
	Option  string
	Path    string
	Written bool
}

// Files returns all the files of the job, in the order of the table.
func (s *Settings) Files() []File {
	var files []File
	if s.Tables.Points != "" {
		files = append(files, File{Option: pointsArgument, Path: s.Tables.Points})
	}
	for _, o := range For(s.Command) {
		if o.IsFile() {
			for _, path := range o.texts(s) {
				files = append(files, File{"--" + o.Name, path, o.Kind == Output})
			}
		}
	}
	return files
}

// Outputs returns the paths that the job writes.
func (s *Settings) Outputs() []string {
	return lo.FilterMap(s.Files(), func(f File, _ int) (string, bool) { return f.Path, f.Written })
}
