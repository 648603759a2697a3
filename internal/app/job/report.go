package job

import (
	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/textfile"
	"github.com/padsnap/padsnap/internal/wire"
	"github.com/padsnap/padsnap/legalize"
)

// stackReport returns what legalize and check both report.
func (j *job) stackReport(st *stack.Stack) *report.Report {
	r := &report.Report{Head: j.head(), Die: j.dieReport(st, 0), Notes: j.log.notes}
	if len(st.Dies) > 1 {
		r.Mate = &report.Mate{
			Die: j.dieReport(st, 1), Mirror: string(st.Mirror), Pairs: st.Pairs(),
			UnpairedFirst: inUTF8(st.Dies[0].Unpaired()), Unpaired: inUTF8(st.Dies[1].Unpaired()),
		}
	}
	return r
}

func (j *job) dieReport(st *stack.Stack, die int) report.Die {
	d := st.Dies[die]
	r := report.Die{
		Design: textfile.UTF8(d.Design.DEF.Design), DBUPerMicron: d.Design.DBU,
		Kind: string(d.Kind), BondLayer: textfile.UTF8(d.Design.Layers[d.Layer].Name),
		Terminals: len(d.Movable()), FixedTerminals: len(d.Fixed()),
		FixedOffLattice: lo.Map(d.OffLattice(), func(t bond.Terminal, _ int) report.Violation {
			return violation(die, &t, bond.OffLattice, "is off the lattice, but fixed")
		}),
	}
	if j.Sites.List == "" {
		r.Lattice = latticeReport(d.Lattice)
		if die == 0 && (j.Sites.AutoPitch || j.Sites.AutoOrigin) {
			r.Lattice.Flags = r.Lattice.AsFlags(d.Scale())
		}
	}
	return r
}

func latticeReport(l legalize.Lattice) *report.Lattice {
	return &report.Lattice{Pitch: [2]int64{l.Pitch.X, l.Pitch.Y}, Origin: [2]int64{l.Origin.X, l.Origin.Y}, Stagger: l.Stagger}
}

func violation(die int, t *bond.Terminal, fault bond.Fault, detail string) report.Violation {
	return report.Violation{
		Kind: string(fault), Name: textfile.UTF8(t.Name), Net: textfile.UTF8(t.Net),
		X: t.At.X, Y: t.At.Y, Detail: textfile.UTF8(detail), OnMate: die > 0,
	}
}

func (j *job) checkReport(st *stack.Stack, violations []stack.Violation) *report.Report {
	r := j.stackReport(st)
	r.Findings = &report.Findings{
		Legal: len(violations) == 0,
		Violations: lo.Map(violations, func(v stack.Violation, _ int) report.Violation {
			return violation(v.Die, &st.Dies[v.Die].Terminals[v.Terminal], v.Fault, v.Detail)
		}),
	}
	return r
}

func (j *job) legalizationReport(st *stack.Stack, plan *stack.Plan, dies []mended, terms report.Terms) *report.Report {
	r, places := j.stackReport(st), st.Places()
	r.Legalization = &report.Legalization{
		ViolationsBefore: plan.ViolationsBefore, ViolationsAfter: plan.ViolationsAfter,
		Solution: report.NewSolution(&plan.Result, countMoved(places[0], plan.Sites[0]), terms),
		HalfPerimeter: report.HalfPerimeter{
			Before: report.Quotient(plan.HalfPerimeter.Before, terms.LengthScale),
			After:  report.Quotient(plan.HalfPerimeter.After, terms.LengthScale),
		},
		Wires: string(j.wireMode()), Wiring: j.wiringReport(dies[0]),
	}
	if r.Mate != nil {
		r.Mate.MateMoves = &report.MateMoves{Moved: countMoved(places[1], plan.Sites[1]), Wiring: j.wiringReport(dies[1])}
	}
	r.Clean = r.Faults().Clean()
	return r
}

func countMoved(from, to []geom.Point) (moved int) {
	for i := range from {
		if from[i] != to[i] {
			moved++
		}
	}
	return moved
}

func (j *job) wiringReport(d mended) report.Wiring {
	wiring := report.Wiring{NetsToReroute: inUTF8(d.NetsToReroute)}
	if j.wireMode() == wire.Repair {
		wiring.Repair = &report.Repair{
			NetsRepaired: d.NetsRepaired, NetsLeft: len(d.NetsToReroute), SitesTraded: d.Trades,
			WireLengthAdded: d.LengthAdded, WireLengthRemoved: d.LengthRemoved,
			ViasAdded: d.ViasAdded, ViasRemoved: d.ViasRemoved,
		}
	}
	return wiring
}
