package option

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"reflect"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/report/plot"
	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/legalize"
)

// pointsArgument names the one file that no option does.
const pointsArgument = "the points"

// Validate reports options that are missing, or that do not go together.
// It opens no file.
func (s *Settings) Validate() error {
	if s.IsHandoff() {
		return s.validateHandoff()
	}
	return cmp.Or(s.checkInputs(), s.checkSites(), s.checkSolver(), s.checkTiming(), s.checkPlot(), s.checkMate(), s.checkBondVia(), s.checkFiles())
}

func (s *Settings) checkInputs() error {
	strayDEF, _ := lo.Find(s.First.LEF, func(path string) bool {
		return strings.HasSuffix(strings.TrimSuffix(strings.ToLower(path), ".gz"), ".def")
	})
	switch first := s.First; {
	case s.Command == Solve:
		return nil
	case s.Command == Inspect && first.DEF == "" && first.LEF == nil:
		return errors.New(`give --lef, --def or both; see "padsnap inspect --help"`)
	case s.Command == Inspect && !s.Selects():
		return nil
	case first.DEF == "" && strayDEF != "":
		return fmt.Errorf("--def is missing: %s is among the files of --lef; write --def before it", strayDEF)
	case first.DEF == "":
		return errors.New("--def is missing: name the design, as in --def routed.def")
	case len(first.LEF) == 0:
		return errors.New("--lef is missing: name the technology LEF and the LEFs of the cells")
	case s.Command == Legalize && s.Output == "":
		return errors.New("--output (-o) is missing: name the DEF to write, which may be the input")
	case first.Selector.Kinds() > 1:
		return errors.New("terminals are of one kind: give only one of --via-layer or --via, --master, and --pin-layer")
	}
	return nil
}

// Selects reports whether any option on terminals or sites is given, or a picture of them is asked for.
func (s *Settings) Selects() bool {
	return s.Plot != "" || s.First.Selector.Kinds() > 0 || s.Fixed != nil || s.Ignore != nil || s.Protect != nil || s.MovePower || !reflect.ValueOf(s.Sites).IsZero()
}

func (s *Settings) checkSites() error {
	sites := &s.Sites
	latticeOption := firstGiven(
		given{"--pitch", sites.Pitch != nil || sites.AutoPitch}, given{"--origin", sites.Origin != nil || sites.AutoOrigin},
		given{"--stagger", sites.Stagger}, given{"--candidates", s.Solver.Candidates != legalize.Auto})
	listOption := firstGiven(given{"--range-tree", s.Solver.RangeTree}, given{"--site-nets", sites.ListNets})
	switch {
	case sites.List != "" && latticeOption != "":
		return fmt.Errorf("%s does not go with --sites, which replaces the lattice", latticeOption)
	case sites.List == "" && listOption != "":
		return fmt.Errorf("%s needs --sites", listOption)
	}
	return nil
}

func (s *Settings) checkSolver() error {
	solver := &s.Solver
	network := firstGiven(given{"--dimacs", solver.DIMACS != ""}, given{"--range-tree", solver.RangeTree})
	otherNorm := solver.Norm != 0 && solver.Norm != 1
	costOption := firstGiven(
		given{"--norm", otherNorm}, given{"--weights", solver.Weights != ""},
		given{"--limits", solver.Limits != ""}, given{"--keep-legal", solver.KeepLegal},
		given{"--max-move", solver.MaxMove != nil || solver.LeastMaxMove},
		given{"--objective wirelength", solver.WireLength}, given{"--site-nets", s.Sites.ListNets})
	switch {
	case network != "" && costOption != "":
		return fmt.Errorf("%s does not go with %s: all terminals share the arcs of its network, which has plain l1 costs", network, costOption)
	case solver.WireLength && otherNorm:
		return errors.New("--norm does not go with --objective wirelength, which is measured in the norm 1")
	case s.Command == Solve && solver.WireLength && s.Tables.Boxes == "":
		return errors.New("--objective wirelength needs --boxes, with rows name,x0,y0,x1,y1")
	}
	return nil
}

func (s *Settings) checkPlot() error {
	if s.Plot == "" {
		return nil
	}
	if err := plot.CheckName(s.Plot); err != nil {
		return fmt.Errorf("--plot: %w", err)
	}
	return nil
}

func (s *Settings) checkMate() error {
	switch m := s.Mate; {
	case reflect.ValueOf(m).IsZero() && reflect.ValueOf(s.Stacking).IsZero():
		return nil
	case m.DEF == "":
		return errors.New("--mate is missing: --mirror and the options that start with --mate- are about the DEF that it names")
	case s.Command == Legalize && m.Output == "":
		return errors.New("--mate-output is missing: name the second DEF to write, which may be the one that --mate reads")
	case m.Selector.Kinds() > 1:
		return errors.New("the mate's terminals are of one kind: give only one of --mate-via-layer or --mate-via, --mate-master, and --mate-pin-layer")
	case s.Solver.DIMACS != "":
		return errors.New("--dimacs does not go with --mate: the network is for single points")
	}
	return nil
}

func (s *Settings) checkBondVia() error {
	dies := s.Dies()
	switch {
	case s.First.Selector.BondVia != "" && !lo.SomeBy(dies, func(d Die) bool { return d.Selector.takesVias() }):
		return errors.New("--bond-via replaces terminals that are vias; select them with --via-layer or --via")
	case s.Mate.Selector.BondVia != "" && !dies[len(dies)-1].Selector.takesVias():
		return errors.New("--mate-bond-via replaces terminals that are vias; select them with --mate-via-layer or --mate-via")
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

// checkFiles refuses an output that is another output, or an input other than
// the one that it stands for.
func (s *Settings) checkFiles() error {
	replaces := map[string]string{"--def": "--output", "--mate": "--mate-output", pointsArgument: "--output"}
	piped, files := lo.FilterReject(s.Files(), func(f File, _ int) bool { return f.Path == "-" && !f.Written })
	if len(piped) > 1 {
		return errors.New("only one file can come from standard input")
	}
	for i, a := range files {
		for _, b := range files[i+1:] {
			if (a.Written || b.Written) && a.Path != os.DevNull && replaces[a.Option] != b.Option && safefile.Same(a.Path, b.Path) {
				return clash(s.Command, a, b)
			}
		}
	}
	return nil
}

func clash(command Command, a, b File) error {
	switch {
	case command != Solve:
		return fmt.Errorf("%s and %s are one file, %s; one would overwrite the other", a.Option, b.Option, b.Path)
	case a.Written && b.Written:
		return fmt.Errorf("two outputs would both be written to %s: give each its own file", b.Path)
	}
	return fmt.Errorf("%s is an input, and would be overwritten", lo.Ternary(a.Written, b, a).Path)
}
