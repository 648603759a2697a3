package job

import (
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/textfile"
	"github.com/padsnap/padsnap/internal/wire"
)

// stackReport returns what legalize and check both report.
func (j *job) stackReport(st *stack.Stack, unpaired [][]string) *report.Report {
	r := &report.Report{Head: j.head(), Die: j.dieReport(st, 0), Notes: j.log.notes}
	if len(st.Dies) > 1 {
		r.Mate = &report.Mate{
			Die: j.dieReport(st, 1), Mirror: string(st.Mirror), Pairs: st.Pairs(),
			UnpairedFirst: inUTF8(unpaired[0]), Unpaired: inUTF8(unpaired[1]),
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
	if d.Kind == bond.Via && len(d.BondLayers) > 1 {
		r.StackLayers = lo.Map(d.BondLayers, func(layer, _ int) string { return layerName(d.Design, layer) })
	}
	if j.Sites.List == "" {
		r.Lattice = report.NewLattice(d.Lattice)
		if die == 0 && (j.Sites.AutoPitch || j.Sites.AutoOrigin) {
			r.Lattice.Flags = r.Lattice.AsFlags(d.Scale())
		}
	}
	return r
}

func violation(die int, t *bond.Terminal, fault bond.Fault, detail string) report.Violation {
	return report.Violation{
		Kind: string(fault), Name: textfile.UTF8(t.Name), Net: textfile.UTF8(t.Net),
		X: t.At.X, Y: t.At.Y, Detail: textfile.UTF8(detail), OnMate: die > 0,
	}
}

func (j *job) checkReport(st *stack.Stack, violations []stack.Violation) *report.Report {
	r := j.stackReport(st, lo.Map(st.Dies, func(d *stack.Die, _ int) []string { return d.Unpaired() }))
	r.Findings = &report.Findings{
		Legal: len(violations) == 0,
		Violations: lo.Map(violations, func(v stack.Violation, _ int) report.Violation {
			return violation(v.Die, &st.Dies[v.Die].Terminals[v.Terminal], v.Fault, v.Detail)
		}),
	}
	return r
}

func (j *job) legalizationReport(st *stack.Stack, plan *stack.Plan, dies []mended, terms report.Terms) *report.Report {
	r, places := j.stackReport(st, plan.Unpaired), st.Places()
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
	wiring := report.Wiring{
		NetsToReroute: lo.Map(d.Left, func(n wire.Left, _ int) string { return textfile.UTF8(n.Net) }),
		Left: lo.Map(d.Left, func(n wire.Left, _ int) report.LeftNet {
			return report.LeftNet{Net: textfile.UTF8(n.Net), Cause: textfile.UTF8(n.Cause), Layer: layerName(d.index.Design, n.Layer), X: n.At.X, Y: n.At.Y}
		}),
		AlreadyOpen: inUTF8(d.AlreadyOpen),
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

// warnOfUnchecked gives one short line, however many rules there are.
func (j *job) warnOfUnchecked(prefix string, rules []report.UncheckedRule) {
	if len(rules) > 0 {
		j.log.warn(fmt.Sprintf("%s%s not checked, %s%s on %s, so run your DRC; --report lists them", prefix,
			report.Count(len(rules), "rule"), lo.Ternary(len(rules) > 1, "such as ", ""), rules[0].Rule, rules[0].Layer))
	}
}
