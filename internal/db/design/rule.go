package design

import "cmp"

// A Rule is a non-default rule of the LEF or the DEF.
type Rule struct {
	Name string
	Vias []*Via // those that it names and that are defined

	layers    map[int]WireRule
	unchecked []Unknown // its options that are neither applied nor checked
}

// A WireRule is what holds for the wires of one net on one layer.
type WireRule struct {
	Width   int64
	Spacing int64 // asked for by a non-default rule, besides the layer's own; otherwise zero
}

// defaultRuleName is that of a non-default rule that holds wherever no other is named.
const defaultRuleName = "DEFAULT"

// Rule returns the non-default rule with the given name, or nil. The empty name stands for DEFAULT.
func (d *Design) Rule(name string) *Rule {
	if name == "" {
		return d.defaultRule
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
			rule.layers[d.needLayer(l.Layer)] = WireRule{d.length(l.Width), d.AtLeast(l.Spacing)}
			d.noteExtension(rule, d.Layer(l.Layer), d.AtLeast(l.WireExtension))
		}
		for _, option := range source.Unchecked {
			rule.leave(NoLayer, option)
		}
		for _, name := range source.Vias {
			rule.addVia(d.Via(name))
		}
	}
	for _, source := range d.DEF.Rules {
		rule := d.addRule(source.Name)
		for _, l := range source.Layers {
			rule.layers[d.LayerOf(l.Layer)] = WireRule{max(l.Width, 0), max(l.Spacing, 0)}
			d.noteExtension(rule, d.LayerOf(l.Layer), l.Extension)
		}
		for _, id := range source.Vias {
			rule.addVia(d.ViaOf(id))
		}
	}
	d.defaultRule = d.rules[defaultRuleName]
}

func (d *Design) addRule(name string) *Rule {
	d.rules[name] = &Rule{Name: name, layers: map[int]WireRule{}}
	return d.rules[name]
}

// noteExtension leaves one unchecked that is longer than wires are drawn with.
func (d *Design) noteExtension(rule *Rule, layer int, extension int64) {
	if extension > half(d.WireRule(rule, layer).Width) {
		rule.leave(layer, "WIREEXTENSION")
	}
}

func (r *Rule) leave(layer int, option string) {
	r.unchecked = append(r.unchecked, Unknown{layer, option + " of NONDEFAULTRULE " + r.Name})
}

func (r *Rule) addVia(via *Via) {
	if via != nil {
		r.Vias = append(r.Vias, via)
	}
}

// widestWire returns how far a regular wire can reach from its centre line, under any rule or style.
func (d *Design) widestWire() (reach int64) {
	for _, layer := range d.Layers {
		reach = max(reach, half(layer.Width), half(layer.WrongWay(layer.Width)))
	}
	for _, rule := range d.rules {
		for layer, wire := range rule.layers {
			reach = max(reach, half(wire.Width), half(d.Layers[layer].WrongWay(wire.Width)))
		}
	}
	for _, pen := range d.DEF.Styles {
		for _, p := range pen {
			reach = max(reach, p.X, -p.X, p.Y, -p.Y)
		}
	}
	return reach
}
