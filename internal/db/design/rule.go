package design

import (
	"cmp"
	"slices"
)

// A Rule is a non-default rule of the LEF or the DEF.
type Rule struct {
	Name string
	Vias []*Via // those that it names and that are defined

	layers map[int]WireRule
}

// A WireRule is what holds for the wires of one net on one layer.
type WireRule struct {
	Width   int64
	Spacing int64 // asked for by a non-default rule, besides the layer's own; otherwise zero
}

// Rule returns the non-default rule with the given name, or nil.
func (d *Design) Rule(name string) *Rule {
	if name == "" {
		return nil
	}
	return d.rules[name]
}

// WireRule returns what holds on a layer under a rule, which is nil for the default.
func (d *Design) WireRule(rule *Rule, layer int) WireRule {
	var w WireRule
	if rule != nil {
		w = rule.layers[layer]
	}
	w.Width = cmp.Or(w.Width, d.Layers[layer].Width)
	return w
}

// omits reports whether there is a rule, and it says nothing of a layer.
func (r *Rule) omits(layer int) bool {
	if r == nil {
		return false
	}
	_, named := r.layers[layer]
	return !named
}

// half rounds up, so that a wire of odd width is not drawn too thin.
func half(width int64) int64 { return (width + 1) / 2 }

func (d *Design) addRules() {
	for _, source := range d.LEF.Rules {
		rule := d.addRule(source.Name)
		for _, l := range source.Layers {
			rule.layers[d.needLayer(l.Layer)] = WireRule{d.length(l.Width), d.length(l.Spacing)}
		}
		for _, name := range source.Vias {
			rule.addVia(d.Via(name))
		}
	}
	for _, source := range d.DEF.Rules {
		rule := d.addRule(source.Name)
		for _, l := range source.Layers {
			rule.layers[d.LayerOf(l.Layer)] = WireRule{max(l.Width, 0), max(l.Spacing, 0)}
		}
		for _, id := range source.Vias {
			rule.addVia(d.ViaOf(id))
		}
	}
}

func (d *Design) addRule(name string) *Rule {
	d.rules[name] = &Rule{Name: name, layers: map[int]WireRule{}}
	return d.rules[name]
}

func (r *Rule) addVia(via *Via) {
	if via != nil {
		r.Vias = append(r.Vias, via)
	}
}

func (d *Design) undefinedRules() []string {
	var names []string
	for i := range d.DEF.Nets {
		if name := d.DEF.Nets[i].Rule; name != "" && name != "DEFAULT" && d.rules[name] == nil {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// widestWire returns how far a regular wire can reach from its centre line, under any rule or style.
func (d *Design) widestWire() (reach int64) {
	for _, layer := range d.Layers {
		reach = max(reach, half(layer.Width), half(layer.WrongWayWidth))
	}
	for _, rule := range d.rules {
		for _, wire := range rule.layers {
			reach = max(reach, half(wire.Width))
		}
	}
	for _, pen := range d.DEF.Styles {
		for _, p := range pen {
			reach = max(reach, p.X, -p.X, p.Y, -p.Y)
		}
	}
	return reach
}
