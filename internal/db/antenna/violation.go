package antenna

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/sys/parallel"
)

// A Violation is metal or cuts on one layer that collect too much charge for some gates.
type Violation struct {
	Net, Layer, Oxide int
	Box               geom.Rect // of that metal
	Ratio, Limit      float64
	Gates             []Gate // at least one

	cumulative, diff, side bool
}

// A Gate is a pin that leads to a transistor's gate, and a place on it.
type Gate struct {
	Pin design.PinRef
	At  geom.Point
}

// Rule returns the LEF's keyword for the limit.
func (v *Violation) Rule() string {
	rule := "ANTENNA"
	if v.cumulative {
		rule += "CUM"
	}
	if v.diff {
		rule += "DIFF"
	}
	if v.side {
		rule += "SIDE"
	}
	return rule + "AREARATIO"
}

// Marker returns the violation as the rule engine would.
func (v *Violation) Marker() drc.Marker {
	return drc.Marker{Rule: v.Rule(), Layer: v.Layer, Nets: [2]int32{int32(v.Net), int32(v.Net)}, Box: v.Box}
}

// A harm is what tells violations apart: one ratio of one gate on one layer. The place of the metal does not matter.
type harm struct {
	pin              design.PinRef
	layer, oxide     int
	cumulative, side bool
}

func (v *Violation) harm(g Gate) harm { return harm{g.Pin, v.Layer, v.Oxide, v.cumulative, v.side} }

// Since sorts the violations that a design has now by those that it had. A fresh one puts a gate over a
// limit that it kept. A worse one only raises a ratio that was too high already.
func Since(old, now []Violation) (fresh, worse []Violation) {
	const noticeable = 1.01
	had := map[harm]float64{}
	for _, v := range old {
		for _, g := range v.Gates {
			had[v.harm(g)] = v.Ratio / v.Limit
		}
	}
	for _, v := range now {
		switch {
		case slices.ContainsFunc(v.Gates, func(g Gate) bool { return had[v.harm(g)] == 0 }):
			fresh = append(fresh, v)
		case !slices.ContainsFunc(v.Gates, func(g Gate) bool { return v.Ratio/v.Limit <= noticeable*had[v.harm(g)] }):
			worse = append(worse, v)
		}
	}
	return fresh, worse
}

// Translate restates the gates and layers of violations for another design, by their names. Those that it lacks are left out.
func Translate(violations []Violation, from, to *design.Index) (translated []Violation) {
	ports := map[string]int{}
	for i := range to.DEF.Pins {
		ports[to.NameKey(to.DEF.Pins[i].Name)] = i
	}
	find := func(ref design.PinRef) (design.PinRef, bool) {
		if ref.Component == design.NoComponent {
			port, ok := ports[from.NameKey(from.DEF.Pins[ref.Pin].Name)]
			return design.PinRef{Component: design.NoComponent, Pin: int32(port)}, ok
		}
		old := &from.DEF.Components[ref.Component]
		component := to.FindComponent(old.Name)
		if component < 0 || to.Masters[to.DEF.Components[component].Macro] == nil {
			return ref, false
		}
		pin := to.Masters[to.DEF.Components[component].Macro].Pin(from.Masters[old.Macro].Pins[ref.Pin].Name)
		return design.PinRef{Component: int32(component), Pin: int32(pin)}, pin >= 0
	}
	for _, v := range violations {
		gates := v.Gates
		v.Net, v.Layer, v.Gates = to.FindNet(from.Nets[v.Net].Name), to.Layer(from.Layers[v.Layer].Name), nil
		for _, g := range gates {
			if pin, ok := find(g.Pin); ok {
				v.Gates = append(v.Gates, Gate{pin, g.At})
			}
		}
		if v.Gates != nil {
			translated = append(translated, v)
		}
	}
	return translated
}

// CheckAll returns the violations of the whole design, in the order of its nets.
func (r *Rules) CheckAll(ctx context.Context, threads int) ([]Violation, error) {
	const netsPerTask = 512
	nets := len(r.index.Nets)
	found := make([][]Violation, (nets+netsPerTask-1)/netsPerTask)
	err := parallel.Try(ctx, threads, len(found), func(k, _ int) error {
		c := r.NewChecker()
		for net := k * netsPerTask; net < min((k+1)*netsPerTask, nets); net++ {
			found[k] = append(found[k], c.Net(net)...)
		}
		return nil
	})
	return slices.Concat(found...), err
}
