package inspect

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/app/wording"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

// mostSurveys bounds the passes over a design. Few have more likely choices.
const mostSurveys = 4

// A Survey is what legalize would find under a choice.
type Survey struct {
	Terminals  int      `json:"terminals"`
	Power      int      `json:"power"` // those of them that move only under --move-power
	LeastPitch [2]int64 `json:"least_pitch"`
	// Lattice is the one that most terminals are on, if there is one, and OnLattice counts those.
	Lattice     *report.Lattice `json:"lattice,omitempty"`
	OnLattice   int             `json:"on_lattice"`
	StackedWith []string        `json:"stacked_with"` // the cut layers that seem to hold the rest of the bond
}

// Survey finds the terminals of the likely choices. It passes over one that
// legalize would refuse, as for want of the technology.
func (s *Summary) Survey(ctx context.Context, d *design.Design, threads int) error {
	likely := lo.CountBy(s.Choices, func(c Choice) bool { return c.Why != "" })
	if likely == 0 {
		return nil
	}
	index, err := design.NewIndex(ctx, d, threads)
	if err != nil {
		return err
	}
	rules := drc.NewRules(d)
	for i := range min(likely, mostSurveys) {
		if found, err := stack.Survey(ctx, index, rules, s.Choices[i].selection(), threads); err == nil {
			s.Choices[i].Survey = newSurvey(found, decimal.Scale(d.DBU))
		}
	}
	return ctx.Err()
}

func (c Choice) selection() bond.Selection {
	return map[string]bond.Selection{
		"via-layer": {ViaLayers: []string{c.Value}},
		"via":       {Vias: []string{c.Value}},
		"master":    {Masters: []string{c.Value}},
		"pin-layer": {PinLayer: c.Value},
	}[c.Option]
}

func newSurvey(f stack.Findings, scale decimal.Scale) *Survey {
	s := &Survey{Terminals: f.Terminals, Power: f.Power, LeastPitch: pair(f.LeastPitch), OnLattice: f.OnLattice, StackedWith: names(f.StackedWith)}
	if f.Lattice != nil {
		s.Lattice = report.NewLattice(*f.Lattice)
		s.Lattice.Flags = wording.LatticeFlags(*f.Lattice, scale)
	}
	return s
}

func (c Choice) surveyText(scale decimal.Scale) string {
	s := c.Survey
	rows := [][]any{{"terminals", s.Terminals}, {"least pitch", size(scale, s.LeastPitch) + " um"}}
	if s.Power > 0 {
		rows = append(rows, []any{"power and ground", fmt.Sprintf("%d of them, which move only under --move-power", s.Power)})
	}
	if s.Lattice != nil {
		rows = append(rows, []any{"lattice", fmt.Sprintf("%d are on %s", s.OnLattice, s.Lattice.Flags)})
	}
	if len(s.StackedWith) > 0 {
		layers := strings.Join(slices.Concat([]string{c.Layer}, s.StackedWith), ",")
		rows = append(rows, []any{"stacked", "to move each stack as one, write --via-layer " + ShellWord(layers)})
	}
	return "With " + c.Flag() + "\n" + table(rows)
}
