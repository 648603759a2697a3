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
	for i, v := range slices.Concat(r.Violations, r.FixedOffLattice, lo.FromPtr(r.Mate).FixedOffLattice) {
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

func (d *Die) terminals() string {
	terminals := Count(d.Terminals, d.Kind) + " on " + console.Plain(d.BondLayer)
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
		printRow(out, "lattice", fmt.Sprintf("pitch %s by %s um, origin (%s, %s)%s",
			r.microns(l.Pitch[0]), r.microns(l.Pitch[1]), r.microns(l.Origin[0]), r.microns(l.Origin[1]), lo.Ternary(l.Stagger, ", staggered", "")))
	}
}

func (r *Report) printSummary(out *console.Console) {
	moved, terminals := r.Moved, r.Terminals
	if r.Mate != nil {
		moved, terminals = moved+r.Mate.Moved, terminals+r.Mate.Terminals
	}
	r.printHead(out)
	printRow(out, "violations", fmt.Sprintf("%d before, %d after", r.ViolationsBefore, r.ViolationsAfter))
	printRow(out, "moved", fmt.Sprintf("%s, %s", Count(moved, "terminal"), r.Movement(terminals, decimal.Scale(r.DBUPerMicron), " um")))
	printRow(out, "result", lo.Ternary(r.Optimal, out.Good(r.Proof()), r.Proof()))
	r.printWiring(out, &r.Die, "")
	if r.Mate != nil {
		r.Mate.printWiring(out, &r.Mate.Die, " of the mate")
	}
}

func (w *Wiring) printWiring(out *console.Console, die *Die, whose string) {
	const mostNames = 8
	if w.Repair != nil && w.NetsRepaired > 0 {
		printRow(out, "repaired", fmt.Sprintf("%s: wire +%s -%s um, vias +%d -%d", Count(w.NetsRepaired, "net")+whose,
			die.microns(w.WireLengthAdded), die.microns(w.WireLengthRemoved), w.ViasAdded, w.ViasRemoved))
	}
	left := out.Good("no nets" + whose)
	if nets := w.NetsToReroute; len(nets) > 0 {
		left = out.Bad(Count(len(nets), "net")+whose) + ": " + console.Plain(strings.Join(lo.Slice(nets, 0, mostNames), " "))
		if len(nets) > mostNames {
			left += " ... (--report lists them all)"
		}
	}
	printRow(out, "to reroute", left)
}

func printRow(out *console.Console, label, text string) { out.Printf("%-11s %s\n", label+":", text) }
