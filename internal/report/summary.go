package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/report/console"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

// Count returns n with a noun that takes an s in the plural.
func Count(n int, noun string) string {
	return fmt.Sprintf("%d %s%s", n, noun, lo.Ternary(n == 1, "", "s"))
}

// Print prints the violations of a check, or the summary of a legalization.
func (r *Report) Print(out *console.Console) {
	if r.Findings != nil {
		r.printFindings(out)
	} else {
		r.printSummary(out)
	}
}

func (d *Die) microns(units int64) string { return decimal.Scale(d.DBUPerMicron).Format(units) }

func (r *Report) printFindings(out *console.Console) {
	var lines strings.Builder
	at := map[string]bool{}
	astray := slices.Concat(r.FixedOffLattice, lo.FromPtr(r.Mate).FixedOffLattice)
	if r.AllOnLattice {
		astray = nil // they are among the violations
	}
	for i, v := range slices.Concat(r.Violations, astray) {
		die := &r.Die
		if v.OnMate {
			die, v.Name = &r.Mate.Die, v.Name+" of the mate"
		}
		fmt.Fprintf(&lines, "%s at (%s, %s) %s\n", v.Name, die.microns(v.X), die.microns(v.Y), v.Detail)
		if i < len(r.Violations) {
			at[v.Name] = true
		}
	}
	out.Printf("%s", console.Plain(lines.String()))
	verdict := out.Good("no violations")
	if !r.Legal {
		verdict = out.Bad(Count(len(r.Violations), "violation")) + " by " + Count(len(at), "terminal")
	}
	r.printHead(out)
	printRow(out, "check", verdict)
}

// Movable words the terminals that may move, as in "181 vias on HB".
func (d *Die) Movable() string {
	if d.StackLayers != nil {
		return Count(d.Terminals, "via stack") + " on " + strings.Join(d.StackLayers, " and ")
	}
	return Count(d.Terminals, d.Kind) + " on " + d.BondLayer
}

func (d *Die) terminals() string {
	terminals := console.Plain(d.Movable())
	if d.FixedTerminals > 0 {
		terminals += fmt.Sprintf(", and %d fixed", d.FixedTerminals)
	}
	return terminals
}

func (r *Report) printHead(out *console.Console) {
	printRow(out, "terminals", r.terminals())
	if r.Mate != nil {
		r.Mate.printHead(out)
	}
	if l := r.Lattice; l != nil {
		printRow(out, "lattice", l.Text(decimal.Scale(r.DBUPerMicron), " um"))
		if l.Flags != "" {
			printRow(out, "as flags", l.Flags)
		}
	}
}

// Text words the lattice. Its lengths are divided by scale, and followed by unit, such as " um".
func (l *Lattice) Text(scale decimal.Scale, unit string) string {
	return fmt.Sprintf("pitch %s by %s%s, origin (%s, %s)%s", scale.Format(l.Pitch[0]), scale.Format(l.Pitch[1]), unit,
		scale.Format(l.Origin[0]), scale.Format(l.Origin[1]), lo.Ternary(l.Stagger, ", staggered", ""))
}

func (r *Report) printSummary(out *console.Console) {
	scale := decimal.Scale(r.DBUPerMicron)
	r.printHead(out)
	printRow(out, "violations", fmt.Sprintf("%d before, %d after", r.ViolationsBefore, r.ViolationsAfter))
	printRow(out, "moved", fmt.Sprintf("%s, %s", Count(r.AllMoved(), "terminal"), r.Movement(r.AllTerminals(), scale, " um")))
	printRow(out, "net length", r.HalfPerimeter.text(scale, " um"))
	printRow(out, "result", r.result(out))
	for _, die := range r.wiredDies() {
		die.print(out)
	}
	r.Timing.print(out)
	printVerdict(out, r.Faults())
}

func (h HalfPerimeter) text(scale decimal.Scale, unit string) string {
	return fmt.Sprintf("half-perimeter wire length %s%s before, %s%[2]s after", Shorten(h.Before, scale, 1), unit, Shorten(h.After, scale, 1))
}

// The summary stays on one screen; the report has the rest.
const (
	mostNames  = 8
	mostPlaces = 5
)

func (d wiredDie) print(out *console.Console) {
	if d.Repair != nil && d.NetsRepaired > 0 {
		printRow(out, "repaired", fmt.Sprintf("%s: wire +%s -%s um, vias +%d -%d", Count(d.NetsRepaired, "net")+d.whose,
			d.microns(d.WireLengthAdded), d.microns(d.WireLengthRemoved), d.ViasAdded, d.ViasRemoved))
	}
	if len(d.NetsToReroute) == 0 {
		printRow(out, "to reroute", out.Good("no nets"+d.whose))
	} else {
		printNets(out, "to reroute", d.NetsToReroute, d.whose)
	}
	printSome(out, d.Left, mostPlaces, func(n LeftNet) string {
		return fmt.Sprintf("%s on %s at (%s, %s): %s", n.Net, n.Layer, d.microns(n.X), d.microns(n.Y), n.Cause)
	})
	if len(d.AlreadyOpen) > 0 {
		printNets(out, "was open", d.AlreadyOpen, d.whose)
	}
	d.PrintPads(out, d.whose)
	d.printFill(out, d.DBUPerMicron, d.whose)
	if len(d.Markers) > 0 {
		printRow(out, "markers", out.Bad(Count(len(d.Markers), "new violation")+d.whose))
		printSome(out, d.Markers, mostPlaces, func(m Marker) string { return m.text(decimal.Scale(d.DBUPerMicron)) })
	}
}

func (m Marker) text(scale decimal.Scale) string {
	return strings.TrimSuffix(fmt.Sprintf("%s on %s at (%s, %s): %s",
		m.Rule, m.Layer, scale.Format(m.Box[0]), scale.Format(m.Box[1]), strings.Join(m.Nets, " and ")), ": ")
}

func printNets(out *console.Console, label string, nets []string, whose string) {
	text := out.Bad(Count(len(nets), "net")+whose) + ": " + console.Plain(strings.Join(lo.Slice(nets, 0, mostNames), " "))
	if len(nets) > mostNames {
		text += " ... (the report lists them all)"
	}
	printRow(out, label, text)
}

// printSome prints the first few items, below the row that counts them.
func printSome[T any](out *console.Console, items []T, most int, text func(T) string) {
	for _, item := range lo.Slice(items, 0, most) {
		out.Printf("%*s %s\n", labelWidth+2, "", console.Plain(text(item)))
	}
	if len(items) > most {
		out.Printf("%*s and %d more\n", labelWidth+2, "", len(items)-most)
	}
}

const labelWidth = 11

func printRow(out *console.Console, label, text string) {
	out.Printf("%-*s %s\n", labelWidth, label+":", text)
}
