package job

import (
	"cmp"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/app/wording"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/textfile"
	"github.com/padsnap/padsnap/internal/wire"
)

// facesOf returns the faces of a stack with one interface: that of --def, and then that of --mate if there is one.
func facesOf(st *stack.Stack) []*stack.Face { return st.Interfaces[0].Faces }

// stackReport returns what legalize and check both report, given the partners of each face's terminals.
func (j *job) stackReport(st *stack.Stack, partners [][]int) *report.Report {
	first := facesOf(st)[0]
	r := &report.Report{Head: j.head(), Die: j.faceReport(first), Notes: j.log.notes}
	if mate := first.Other; mate != nil {
		r.Mate = &report.Mate{
			Die: j.faceReport(mate), Mirror: string(cmp.Or(mate.Die.Place.Mirror, stack.None)), Pairs: st.Interfaces[0].Pairs(),
			UnpairedFirst: inUTF8(first.NamesOfUnpaired(partners[first.Die.Index])), Unpaired: inUTF8(mate.NamesOfUnpaired(partners[mate.Die.Index])),
		}
	}
	return r
}

func (j *job) faceReport(d *stack.Face) report.Die {
	r := report.Die{
		Design: textfile.UTF8(d.Design.DEF.Design), DBUPerMicron: d.Design.DBU,
		Kind: string(d.Kind), BondLayer: textfile.UTF8(d.Design.Layers[d.Layer].Name),
		Terminals: len(d.Movable()), FixedTerminals: len(d.Fixed()),
		FixedOffLattice: lo.Map(d.OffLattice(), func(t bond.Terminal, _ int) report.Violation {
			return j.violation(d.Die.Index, &t, bond.OffLattice, "is off the lattice, but fixed")
		}),
	}
	if d.Kind == bond.Via && len(d.BondLayers) > 1 {
		r.StackLayers = lo.Map(d.BondLayers, func(layer, _ int) string { return layerName(d.Design, layer) })
	}
	if j.Sites.List == "" && !d.Anywhere {
		r.Lattice = report.NewLattice(d.Lattice)
		// The options are in the coordinates of the stack.
		if (j.Sites.AutoPitch || j.Sites.AutoOrigin) && !j.isMate(d.Die.Index) && d.Orient == geom.N && d.Shift == (geom.Point{}) {
			r.Lattice.Flags = wording.LatticeFlags(d.Lattice, d.Scale())
		}
	}
	return r
}

func (j *job) violation(die int, t *bond.Terminal, fault bond.Fault, detail string) report.Violation {
	return report.Violation{
		Kind: string(fault), Name: textfile.UTF8(t.Name), Net: textfile.UTF8(t.Net),
		X: t.At.X, Y: t.At.Y, Detail: textfile.UTF8(detail), OnMate: j.isMate(die),
	}
}

func (j *job) checkReport(st *stack.Stack, violations []stack.Violation) *report.Report {
	r := j.stackReport(st, lo.Map(facesOf(st), func(f *stack.Face, _ int) []int { return f.Partners }))
	r.Findings = &report.Findings{
		Legal: len(violations) == 0, AllOnLattice: j.Sites.AllOnLattice,
		Violations: lo.Map(violations, func(v stack.Violation, _ int) report.Violation {
			return j.violation(v.Die, st.Dies[v.Die].Model.AllTerminals[v.Terminal], v.Fault, v.Detail)
		}),
	}
	return r
}

func (j *job) legalizationReport(st *stack.Stack, plan *stack.Plan, dies []mended, terms report.Terms) *report.Report {
	r, places := j.stackReport(st, plan.Assignments[0].Partners), st.Places()
	moved := func(f *stack.Face) int { return countMoved(places[f.Die.Index], plan.Sites[f.Die.Index]) }
	first := facesOf(st)[0]
	r.Legalization = &report.Legalization{
		ViolationsBefore: plan.ViolationsBefore, ViolationsAfter: plan.ViolationsAfter,
		Solution: report.NewSolution(&plan.Result, moved(first), terms),
		HalfPerimeter: report.HalfPerimeter{
			Before: report.Quotient(plan.HalfPerimeter.Before, terms.LengthScale),
			After:  report.Quotient(plan.HalfPerimeter.After, terms.LengthScale),
		},
		Wires: string(j.wireMode()), Wiring: j.wiringReport(dies[first.Die.Index]),
	}
	if mate := first.Other; mate != nil {
		r.Mate.MateMoves = &report.MateMoves{Moved: moved(mate), Wiring: j.wiringReport(dies[mate.Die.Index])}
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
	wiring := report.Wiring{
		NetsToReroute: lo.Map(d.Left, func(n wire.Left, _ int) string { return textfile.UTF8(n.Net) }),
		Left: lo.Map(d.Left, func(n wire.Left, _ int) report.LeftNet {
			return report.LeftNet{Net: textfile.UTF8(n.Net), Cause: causeOf(n), Layer: layerName(d.index.Design, n.Layer), X: n.At.X, Y: n.At.Y}
		}),
		AlreadyOpen: inUTF8(d.AlreadyOpen),
		Fill:        fillReport(d),
		Pads:        padsReport(d),
		RuleCheck:   report.RuleCheck{Markers: namedMarkers(d.index, d.Markers), Unchecked: uncheckedRules(d.index.Design, d.Unchecked)},
	}
	if j.wireMode() == wire.Repair {
		wiring.Repair = &report.Repair{
			NetsRepaired: d.NetsRepaired, NetsLeft: len(d.Left), SitesTraded: d.Swaps,
			WireLengthAdded: d.LengthAdded, WireLengthRemoved: d.LengthRemoved,
			ViasAdded: d.ViasAdded, ViasRemoved: d.ViasRemoved,
		}
	}
	return wiring
}

func layerName(d *design.Design, layer int) string {
	if layer == design.NoLayer {
		return ""
	}
	return textfile.UTF8(d.Layers[layer].Name)
}

func netName(x *design.Index, net int) string {
	if net == design.NoNet {
		return ""
	}
	return textfile.UTF8(x.Nets[net].Name)
}

func namedMarkers(x *design.Index, markers []drc.Marker) []report.Marker {
	return lo.Map(markers, func(m drc.Marker, _ int) report.Marker {
		nets := lo.Compact(slices.Compact([]string{netName(x, int(m.Nets[0])), netName(x, int(m.Nets[1]))}))
		return report.Marker{Rule: m.Rule, Layer: layerName(x.Design, m.Layer), Nets: nets, Box: [4]int64{m.Box.Min.X, m.Box.Min.Y, m.Box.Max.X, m.Box.Max.Y}}
	})
}

func uncheckedRules(d *design.Design, rules []wire.Unchecked) []report.UncheckedRule {
	return lo.Map(rules, func(u wire.Unchecked, _ int) report.UncheckedRule {
		return report.UncheckedRule{Layer: layerName(d, u.Layer), Rule: textfile.UTF8(u.Rule)}
	})
}
