package assembly

import (
	"fmt"
	"maps"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/handoff/blox"
	"github.com/padsnap/padsnap/internal/text/glob"
)

// A Fault is a violation that takes the assembly's own files to see.
type Fault struct {
	Kind      string
	Die       *Die // nil for a fault of the stacking
	Name, Net string
	At        geom.Point // in the die's DEF
	Detail    string
}

// StackingFaults returns the connections whose faces do not meet, and the dies that overlap.
func (a *Assembly) StackingFaults() []Fault {
	return lo.Map(a.Source.Faults(), func(f blox.Fault, _ int) Fault {
		return Fault{Kind: "stacking", Name: f.Name, Detail: fmt.Sprintf("%s (%s:%d)", f.Detail, f.Where.Path, f.Where.Line)}
	})
}

// MapFaults returns the bumps on which a map and its DEF disagree, and those that are outside their region and in no bond.
// Writing mends the places of a map, so they count only with places.
func (a *Assembly) MapFaults(places bool) (faults []Fault) {
	bonded := map[*def.Component]bool{}
	for _, b := range a.Bonds {
		for _, side := range b.Sides {
			for _, i := range side.Bumps {
				bonded[side.Die.Layout.Bumps[i].Component] = true
			}
		}
	}
	for _, d := range lo.UniqBy(a.Dies, func(d *Die) *Layout { return d.Layout }) {
		l := d.Layout
		for i := range l.Bumps {
			b := &l.Bumps[i]
			if detail := l.disagreement(b, places); detail != "" {
				faults = append(faults, d.fault(i, "map_differs", detail))
			}
			if !bonded[b.Component] && !l.boxOf(b.Region).Contains(b.At) {
				faults = append(faults, d.fault(i, "outside_region", "is outside its region "+b.Region.Name))
			}
		}
	}
	return faults
}

func (d *Die) fault(bump int, kind, detail string) Fault {
	b := &d.Layout.Bumps[bump]
	return Fault{kind, d, b.Component.Name, d.Nets[bump], b.At, detail}
}

func (l *Layout) disagreement(b *Bump, places bool) string {
	if b.Row == nil {
		return ""
	}
	where := fmt.Sprintf("%s:%d", b.Row.Listed.Path, b.Row.Listed.Line)
	switch macro := l.Design.Masters[b.Component.Macro].Name; {
	case glob.Plain(macro) != glob.Plain(b.Row.Cell):
		return fmt.Sprintf("is a %s in the DEF, but a %s at %s", macro, b.Row.Cell, where)
	case b.Row.Net != "" && glob.Plain(b.net) != glob.Plain(b.Row.Net):
		return fmt.Sprintf("is on net %s in the DEF, but on %s at %s", b.net, b.Row.Net, where)
	case b.portNet != "" && b.net != "" && glob.Plain(b.portNet) != glob.Plain(b.net):
		return fmt.Sprintf("is on net %s, but its port %s at %s is on %s", b.net, b.Row.Port, where, b.portNet)
	case places && l.inDEF(b.Row.At) != b.At:
		return fmt.Sprintf("is listed at (%s, %s) at %s", l.scale.Format(b.Row.At.X), l.scale.Format(b.Row.At.Y), where)
	}
	return ""
}

// Opens returns the nets of the Verilog whose dies no pairs of bumps join. Partners has a list for each face
// of each interface. A net that is a port of the assembly may be joined in the package, so it does not count.
func (a *Assembly) Opens(st *stack.Stack, partners [][][]int) (faults []Fault) {
	if a.netlist == nil {
		return nil
	}
	type node struct {
		net string
		die *Die
	}
	nodes, ports := map[node]int{}, []string{}
	var list []node
	for _, d := range a.Dies {
		nets := a.netlist.NetOf[d.Instance.Name]
		for _, port := range slices.Sorted(maps.Keys(nets)) {
			if n := (node{nets[port], d}); !lo.HasKey(nodes, n) && !a.netlist.Outside[n.net] {
				nodes[n], list, ports = len(list), append(list, n), append(ports, port)
			}
		}
	}
	groups := planar.NewGroups(len(list))
	for k, in := range st.Interfaces {
		if len(in.Faces) < 2 {
			continue
		}
		first, second := a.DieOf(in.Faces[0].Die), a.DieOf(in.Faces[1].Die)
		bumps := first.Layout.byComponent()
		for i, partner := range partners[k][0] {
			net := first.Nets[bumps[in.Faces[0].Terminals[i].Component]]
			if one, other := (node{net, first}), (node{net, second}); partner != stack.Unpaired && lo.HasKey(nodes, one) && lo.HasKey(nodes, other) {
				groups.Join(nodes[one], nodes[other])
			}
		}
	}
	firstOf := map[string]int{}
	for i, n := range list {
		if first, seen := firstOf[n.net]; !seen {
			firstOf[n.net] = i
		} else if groups.Join(first, i) {
			detail := fmt.Sprintf("is on net %s with port %s of %s, but no pair of bumps joins them", n.net, ports[first], list[first].die.Instance.Name)
			faults = append(faults, n.die.openPort(ports[i], n.net, detail))
		}
	}
	return faults
}

// openPort names a bump of the net if the die has one, and otherwise the port.
func (d *Die) openPort(port, net, detail string) Fault {
	if d.bumpOn == nil {
		d.bumpOn = map[string]int{}
		for i, own := range d.Nets {
			d.bumpOn[own] = i
		}
	}
	if bump, found := d.bumpOn[net]; found {
		return d.fault(bump, "open", detail)
	}
	return Fault{Kind: "open", Name: "port " + port + " of " + d.Instance.Name, Net: net, Detail: detail}
}

// DieOf returns the instance that a die of the stack stands for.
func (a *Assembly) DieOf(die *stack.Die) *Die {
	return a.Dies[slices.IndexFunc(a.Dies, func(d *Die) bool { return d.Index == die.Index })]
}

func (l *Layout) byComponent() map[*def.Component]int {
	bumps := make(map[*def.Component]int, len(l.Bumps))
	for i := range l.Bumps {
		bumps[l.Bumps[i].Component] = i
	}
	return bumps
}
