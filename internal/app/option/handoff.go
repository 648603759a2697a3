package option

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/text/safefile"
)

// Handoff holds the options that prepare a bond for the foundry.
type Handoff struct {
	Fill  bool
	Stack string // a 3DBlox assembly, which replaces the dies of the other options
}

func handoffOptions() []Option {
	return []Option{{
		Name: "fill", Commands: Legalize,
		Help:  "put a dummy pad on each free site, and report the density of pads",
		Value: toggle(func(s *Settings) *bool { return &s.Handoff.Fill }),
	}, {
		Name: "stack", Commands: onStacks,
		Help:  "take the dies from the 3DBlox assembly `FILE`; -o then names a folder",
		Value: one(Input, func(s *Settings) *string { return &s.Handoff.Stack }),
	}, {
		Name: "via-layer", Commands: Split,
		Help:  "the dies meet at the cut layer `LAYER`",
		Value: names("LAYER", 1, func(s *Settings) *[]string { return &s.First.Selector.ViaLayers }),
	}, {
		Name: "mirror", Commands: Split,
		Help:  "flip the upper die: `AXIS` is x, y or none (the default)",
		Value: word(func(s *Settings) *string { return &s.Stacking.Mirror }, "x", "y", "none"),
	}, {
		Name: "output", Short: "o", Commands: Split,
		Help:  "write the dies and their assembly into `FOLDER`",
		Value: one(Output, func(s *Settings) *string { return &s.Output }),
	}}
}

// IsHandoff reports whether the job is split, or has --stack.
func (s *Settings) IsHandoff() bool { return s.Command == Split || s.Handoff.Stack != "" }

// Folder returns the output that is a folder, if the job has one.
func (s *Settings) Folder() string {
	if s.IsHandoff() {
		return s.Output
	}
	return ""
}

// OutputFiles returns the outputs that are no folder.
func (s *Settings) OutputFiles() []string { return lo.Without(s.Outputs(), s.Folder()) }

// GoesWithStack reports whether the option has a meaning beside --stack. The others are about one DEF.
func (o Option) GoesWithStack() bool {
	ofOneDEF := []string{"lef", "def", "via-layer", "via", "master", "pin-layer", "bond-via", "layers", "mirror"}
	if o.Kind == Output {
		return o.Name == "output" || o.Name == "report" || o.Name == "plot" || o.Name == "nets"
	}
	return !slices.Contains(ofOneDEF, o.Name) && !strings.HasPrefix(o.Name, "mate")
}

// validateHandoff is Validate for split and for --stack.
func (s *Settings) validateHandoff() error {
	switch {
	case s.Command != Check && s.Output == "":
		return errors.New("--output (-o) is missing: name the folder to write into")
	case safefile.IsStdout(s.Output):
		return errors.New("--output (-o) must name a folder, since several files are written")
	case s.Command == Split && s.First.Selector.ViaLayers == nil:
		return cmp.Or(s.checkInputs(), errors.New("--via-layer is missing: name the cut layer between the dies"))
	case s.Command == Split:
		return cmp.Or(s.checkInputs(), s.checkFiles())
	}
	for _, o := range For(s.Command) {
		if o.IsFile() && !o.GoesWithStack() && len(o.texts(s)) > 0 {
			return fmt.Errorf("--%s does not go with --stack, which names the files of all dies", o.Name)
		}
	}
	if !reflect.ValueOf(s.First).IsZero() || !reflect.ValueOf(s.Mate).IsZero() || !reflect.ValueOf(s.Stacking).IsZero() {
		return errors.New("--stack says which the bumps are and how the dies lie; leave out the options that select terminals, --layers, --mirror and those of the mate")
	}
	return cmp.Or(s.checkSites(), s.checkSolver(), s.checkTiming(), s.checkPlot(), s.checkFiles())
}
