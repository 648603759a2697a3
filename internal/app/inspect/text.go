package inspect

import (
	"cmp"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/app/wording"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/report/console"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/legalize"
)

// Text returns the summary for people, in microns and without the warnings.
func (s *Summary) Text() string {
	scale := decimal.Scale(s.DBUPerMicron)
	var parts []string
	if s.DEF != nil {
		parts = append(parts, s.DEF.text(scale))
	}
	if s.LEF != nil {
		parts = append(parts, s.LEF.text(scale))
	}
	if len(s.Layers) > 0 {
		parts = append(parts, s.layerText(scale))
	}
	parts = append(parts, s.choiceText(scale))
	for _, c := range s.Choices {
		if c.Survey != nil {
			parts = append(parts, c.surveyText(scale))
		}
	}
	if s.Selected != nil {
		parts = append(parts, "What the options select\n"+table(lo.Map(s.SelectedRows(), func(row [2]string, _ int) []any { return []any{row[0], row[1]} })))
	}
	return strings.Join(parts, "\n")
}

// Print prints the text.
func (s *Summary) Print(out *console.Console) { out.Printf("%s", console.Plain(s.Text())) }

// SelectedRows returns a label and a text for each figure of what the options select.
func (s *Summary) SelectedRows() [][2]string {
	d, scale := s.Selected, decimal.Scale(s.DBUPerMicron)
	rows := [][2]string{
		{"terminals", d.Movable()},
		{"fixed", fmt.Sprintf("%d more, of which %d off the lattice", d.FixedTerminals, len(d.FixedOffLattice))},
	}
	if l := d.Lattice; l != nil {
		flags := wording.LatticeFlags(legalize.Lattice{Pitch: point(l.Pitch), Origin: point(l.Origin), Stagger: l.Stagger}, scale)
		rows = append(rows, [2]string{"lattice", flags})
	}
	if s.Room != nil {
		rows = append(rows, s.roomRows(scale)...)
	}
	return rows
}

func (l *Layout) text(scale decimal.Scale) string {
	die := "not given"
	if len(l.Die) > 0 {
		box := geom.Bounds(lo.Map(l.Die, func(p [2]int64, _ int) geom.Point { return point(p) }))
		die = fmt.Sprintf("%s um, from (%s, %s)", size(scale, [2]int64{box.Dx(), box.Dy()}), scale.Format(box.Min.X), scale.Format(box.Min.Y))
	}
	if len(l.Die) > 2 {
		die += fmt.Sprintf(", a polygon of %d corners", len(l.Die))
	}
	return heading("DEF", l.Version) + table([][]any{
		{"design", cmp.Or(l.Design, "not given")},
		{"units per micron", int64(scale)},
		{"die", die},
		{"components", l.Components},
		{"pins", l.Pins},
		{"nets", fmt.Sprintf("%d, of which %d routed", l.Nets, l.RoutedNets)},
		{"special nets", l.SpecialNets},
		{"via definitions", l.Vias},
		{"blockages", l.Blockages},
	})
}

func (l *Library) text(scale decimal.Scale) string {
	rows := [][]any{
		{"layers", l.Layers},
		{"vias", l.Vias},
		{"via rules", l.ViaRules},
		{"non-default rules", l.NonDefaultRules},
		{"macros", l.Macros},
	}
	if l.ManufacturingGrid > 0 {
		rows = append(rows, []any{"manufacturing grid", scale.Format(l.ManufacturingGrid) + " um"})
	}
	return heading("LEF", l.Version) + table(rows)
}

func heading(format, version string) string { return strings.TrimSpace(format+" "+version) + "\n" }

func (s *Summary) layerText(scale decimal.Scale) string {
	length := func(units int64) string { return lo.Ternary(units == 0, "-", scale.Format(units)) }
	rows := [][]any{{"name", "type", "direction", "width", "spacing", "rules that are not checked"}}
	var undefined []string
	for _, l := range s.Layers {
		switch l.Type {
		case "ROUTING", "CUT":
			rows = append(rows, []any{
				l.Name, strings.ToLower(l.Type), cmp.Or(strings.ToLower(l.Direction), "-"),
				length(l.Width), length(l.Spacing), strings.Join(l.UncheckedRules, ", "),
			})
		case "":
			undefined = append(undefined, l.Name)
		}
	}
	var parts []string
	if len(rows) > 1 {
		parts = append(parts, "Routing and cut layers, from the bottom up (um)\n"+table(rows))
	}
	if len(undefined) > 0 {
		parts = append(parts, "Layers that are used, and not defined in these files\n  "+strings.Join(undefined, " ")+"\n")
	}
	return strings.Join(parts, "\n")
}

func (s *Summary) choiceText(scale decimal.Scale) string {
	switch {
	case len(s.Choices) > 0:
		return "What could be the terminals\n" + choiceTable(s.Choices, scale, 20)
	case s.DEF == nil:
		return "Nothing here looks like a bond layer or a bump. Add --def to count vias and pins.\n"
	}
	return "Nothing here could be a terminal: there is no via in NETS, no placed pin and no bump.\n"
}

// Suggest returns indented lines with the likeliest selectors for a design,
// or nothing if it has none.
func Suggest(d *design.Design) string {
	choices := Choices(d)
	if len(choices) == 0 {
		return ""
	}
	return strings.TrimRight(choiceTable(choices, decimal.Scale(d.DBU), 8), "\n")
}

func choiceTable(choices []Choice, scale decimal.Scale, most int) string {
	rows := [][]any{{"option", "count", "layer", "pad (um)", "likely because of"}}
	for _, c := range choices[:min(len(choices), most)] {
		rows = append(rows, []any{
			c.Flag(), lo.Ternary[any](c.Count == 0, "-", c.Count), cmp.Or(c.Layer, "-"),
			lo.Ternary(c.Layer == "", "-", size(scale, c.Pad)), c.Why,
		})
	}
	if len(choices) > most {
		return table(rows) + fmt.Sprintf("  and %d more, which \"padsnap inspect --json\" lists\n", len(choices)-most)
	}
	return table(rows)
}

func size(scale decimal.Scale, sides [2]int64) string {
	return scale.Format(sides[0]) + " x " + scale.Format(sides[1])
}

// table indents rows and lines up their columns.
func table(rows [][]any) string {
	var padded, text strings.Builder
	w := tabwriter.NewWriter(&padded, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for _, cell := range row {
			fmt.Fprint(w, "\t", cell)
		}
		fmt.Fprintln(w)
	}
	_ = w.Flush() // a strings.Builder takes all
	for line := range strings.Lines(padded.String()) {
		text.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	return text.String()
}
