package job

import (
	"cmp"
	"errors"
	"fmt"
	"os"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/report/plot"
	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/legalize"
)

// Validate reports options that are missing, or that do not go together.
// It opens no file.
func (j *Job) Validate() error {
	switch {
	case j.DEF == "":
		return errors.New("--def is missing: name the design, as in --def routed.def")
	case len(j.LEF) == 0:
		return errors.New("--lef is missing: name the technology LEF and the LEFs of the cells")
	case j.Command == Legalize && j.Output == "":
		return errors.New("--output (-o) is missing: name the DEF to write, which may be the input")
	case j.kinds() > 1:
		return errors.New("terminals are of one kind: give only one of --via-layer or --via, --master, and --pin-layer")
	}
	return cmp.Or(j.CheckCombination(), j.validateMate(), j.checkOverwrites())
}

// CheckCombination refuses, by name, those options that legalize and solve
// share and that do not work together.
func (j *Job) CheckCombination() error {
	s := &j.Solver
	latticeOption := firstGiven(
		given{"--pitch", j.Pitch != nil}, given{"--origin", j.Origin != nil},
		given{"--stagger", j.Stagger}, given{"--candidates", s.Candidates != legalize.Auto})
	network := firstGiven(given{"--dimacs", s.DIMACS != ""}, given{"--range-tree", s.RangeTree})
	costOption := firstGiven(
		given{"--norm", s.Norm != 0 && s.Norm != 1}, given{"--weights", s.Weights != ""},
		given{"--max-move", s.MaxMove != nil || s.LeastMaxMove})
	switch {
	case j.Sites != "" && latticeOption != "":
		return fmt.Errorf("%s does not go with --sites, which replaces the lattice", latticeOption)
	case j.Sites == "" && s.RangeTree:
		return errors.New("--range-tree needs --sites")
	case network != "" && costOption != "":
		return fmt.Errorf("%s does not go with %s: all terminals share the arcs of its network, which has plain l1 costs", network, costOption)
	case j.Plot != "":
		if err := plot.CheckName(j.Plot); err != nil {
			return fmt.Errorf("--plot: %w", err)
		}
	}
	return nil
}

type given struct {
	option string
	is     bool
}

func firstGiven(options ...given) string {
	return lo.FindOrElse(options, given{}, func(g given) bool { return g.is }).option
}

// checkOverwrites refuses an output that is another output, or an input other
// than the DEF that it stands for.
func (j *Job) checkOverwrites() error {
	type use struct {
		option Option
		path   string
	}
	var uses []use
	for _, o := range Options(j.Command) {
		if o.Kind == Input || o.Kind == Output {
			for _, path := range o.texts(j) {
				if path != os.DevNull && (path != "-" || o.Kind == Output) {
					uses = append(uses, use{o, path})
				}
			}
		}
	}
	for i, a := range uses {
		for _, b := range uses[i+1:] {
			inPlace := a.option.Name == "def" && b.option.Name == "output" || a.option.Name == "mate" && b.option.Name == "mate-output"
			if (a.option.Kind == Output || b.option.Kind == Output) && !inPlace && safefile.Same(a.path, b.path) {
				return fmt.Errorf("--%s and --%s are one file, %s; one would overwrite the other", a.option.Name, b.option.Name, b.path)
			}
		}
	}
	return nil
}
