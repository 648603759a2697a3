package report

import (
	"fmt"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/report/console"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

// Fill is the dummy pads of one die.
type Fill struct {
	Dummies   int       `json:"dummies"`
	Densities []Density `json:"densities"` // one for each of its bonds
}

// Density is the share of a bond layer that pads cover, in percent, over a window that steps across it.
type Density struct {
	Layer    string        `json:"layer"`
	Window   [2]int64      `json:"window"`
	Step     [2]int64      `json:"step"`
	Least    DensityWindow `json:"least"`
	Greatest DensityWindow `json:"greatest"`
	Minimum  float64       `json:"minimum,omitempty"` // that the LEF allows
	Maximum  float64       `json:"maximum,omitempty"`
}

// A DensityWindow is one place of the window.
type DensityWindow struct {
	Percent float64  `json:"percent"`
	Box     [4]int64 `json:"box"`
}

func (f *Fill) printFill(out *console.Console, dbu int64, whose string) {
	if f == nil {
		return
	}
	printRow(out, "dummies", Count(f.Dummies, "pad")+whose)
	for _, d := range f.Densities {
		scale := decimal.Scale(dbu)
		text := fmt.Sprintf("%.4g%% to %.4g%% of %s%s, in windows of %s by %s um",
			d.Least.Percent, d.Greatest.Percent, console.Plain(d.Layer), whose, scale.Format(d.Window[0]), scale.Format(d.Window[1]))
		if d.Minimum > 0 || d.Maximum > 0 {
			text += fmt.Sprintf("; the LEF allows %g%% to %g%%", d.Minimum, lo.CoalesceOrEmpty(d.Maximum, 100))
		}
		printRow(out, "density", text)
	}
}

// A Split is the outcome of split.
type Split struct {
	Head
	Design    string     `json:"design"`
	BondLayer string     `json:"bond_layer"`
	Mirror    string     `json:"mirror"`
	Bonds     int        `json:"bonds"`
	Dies      []SplitDie `json:"dies"`
	Files     []string   `json:"files"` // the assembly is the last
	*Notes
}

// A SplitDie counts what one die got of the input.
type SplitDie struct {
	Name       string   `json:"name"`
	Layers     []string `json:"layers"` // its metals and cuts, in the order of its LEF
	Components int      `json:"components"`
	Nets       int      `json:"nets"`
}

// Print prints the summary.
func (s *Split) Print(out *console.Console) {
	printRow(out, "bonds", console.Plain(fmt.Sprintf("%d on %s, mirror %s", s.Bonds, s.BondLayer, s.Mirror)))
	for _, d := range s.Dies {
		printRow(out, d.Name, console.Plain(fmt.Sprintf("%s, %s, layers %s to %s",
			Count(d.Components, "component"), Count(d.Nets, "net"), d.Layers[0], d.Layers[len(d.Layers)-1])))
	}
	printRow(out, "assembly", console.Plain(s.Files[len(s.Files)-1]))
}

// An Assembly is the outcome of legalize or check on a 3DBlox assembly.
type Assembly struct {
	Head
	Design       string `json:"design"`
	DBUPerMicron int64  `json:"dbu_per_micron"` // of the lengths that are not a die's
	Terminals    int    `json:"terminals"`

	Legal      bool                `json:"legal"`
	Violations []AssemblyViolation `json:"violations"` // after legalize, those that are left

	*AssemblyMoves // of legalize

	Connections []Connection  `json:"connections"`
	Dies        []AssemblyDie `json:"dies"`
	*Notes
}

// An AssemblyViolation is in the units and coordinates of its die. One without a die has no place.
type AssemblyViolation struct {
	Violation
	Die          string `json:"die"`
	DBUPerMicron int64  `json:"dbu_per_micron,omitempty"`
}

// AssemblyMoves sums up the moves on all dies.
type AssemblyMoves struct {
	ViolationsBefore int `json:"violations_before"`
	ViolationsAfter  int `json:"violations_after"`
	Solution
	Wires   string  `json:"wires"`
	Dummies int     `json:"dummies"` // of all dies
	Timing  *Timing `json:"timing,omitempty"`
	Clean   bool    `json:"clean"`
}

// A Connection is a bond between two dies that has bumps.
type Connection struct {
	Name     string   `json:"name"`
	Top      string   `json:"top"`
	Bottom   string   `json:"bottom"`
	Pairs    int      `json:"pairs"`
	Unpaired []string `json:"unpaired"`
	Lattice  *Lattice `json:"lattice,omitempty"`

	*Solution // of legalize
}

// An AssemblyDie is an instance that has bumps in a bond.
type AssemblyDie struct {
	Name         string `json:"name"`
	Design       string `json:"design"`
	DBUPerMicron int64  `json:"dbu_per_micron"`

	*Wiring // of legalize
}

func (a *Assembly) wiredDies() []wiredDie {
	return lo.Map(a.Dies, func(d AssemblyDie, _ int) wiredDie {
		return wiredDie{&Die{DBUPerMicron: d.DBUPerMicron}, d.Wiring, " of " + console.Plain(d.Name)}
	})
}

// Faults sums up a legalization, over all its dies.
func (a *Assembly) Faults() Faults {
	f := faultsOf(a.wiredDies())
	f.Markers += len(a.Violations)
	return f
}

// Print prints the violations and the summary.
func (a *Assembly) Print(out *console.Console) {
	scale := decimal.Scale(a.DBUPerMicron)
	var lines strings.Builder
	for _, v := range a.Violations {
		lines.WriteString(v.Name)
		if v.Die != "" {
			units := decimal.Scale(v.DBUPerMicron)
			fmt.Fprintf(&lines, " of %s at (%s, %s)", v.Die, units.Format(v.X), units.Format(v.Y))
		}
		fmt.Fprintf(&lines, " %s\n", v.Detail)
	}
	out.Printf("%s", console.Plain(lines.String()))
	printRow(out, "assembly", console.Plain(fmt.Sprintf("%s, with %s between dies", a.Design, Count(len(a.Connections), "connection"))))
	for _, c := range a.Connections {
		text := fmt.Sprintf("%s: %s on %s, %s", c.Name, c.Top, c.Bottom, Count(c.Pairs, "pair"))
		if len(c.Unpaired) > 0 {
			text += ", " + Count(len(c.Unpaired), "unpaired bump")
		}
		printRow(out, "connection", console.Plain(text))
		if c.Lattice != nil {
			printRow(out, "lattice", c.Lattice.Text(scale, " um"))
		}
	}
	if a.AssemblyMoves == nil {
		verdict := out.Good("no violations")
		if !a.Legal {
			verdict = out.Bad(Count(len(a.Violations), "violation"))
		}
		printRow(out, "check", verdict)
		return
	}
	printRow(out, "violations", fmt.Sprintf("%d before, %d after", a.ViolationsBefore, a.ViolationsAfter))
	printRow(out, "moved", fmt.Sprintf("%s, %s", Count(a.Moved, "terminal"), a.Movement(a.Terminals, scale, " um")))
	printRow(out, "result", a.result(out))
	for _, die := range a.wiredDies() {
		die.print(out)
	}
	a.Timing.print(out)
	printVerdict(out, a.Faults())
}
