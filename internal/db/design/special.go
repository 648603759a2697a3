package design

import (
	"slices"

	"github.com/padsnap/padsnap/def"
)

// impliedPatterns stand for the list of pins that some tools leave out of a supply:
// a special net without one feeds the power and ground pins of its own name.
func (n *Netlist) impliedPatterns(decoder *def.Decoder) (patterns []namedLink) {
	d := n.design
	for i := range d.DEF.SpecialNets {
		entry := &d.DEF.SpecialNets[i]
		if (entry.Use == "" || entry.Use.Supply()) && !namesCellPins(entry, decoder) {
			patterns = append(patterns, namedLink{Connection: def.Connection{Component: "*", Pin: entry.Name}, net: n.special[i], implied: true})
		}
	}
	return patterns
}

func namesCellPins(entry *def.Net, decoder *def.Decoder) bool {
	for c := range decoder.Connections(entry) {
		if c.Component != "PIN" {
			return true
		}
	}
	return false
}

// feeds reports whether a pin of a master is the power or ground of a cell.
func (m *Master) feeds(pin int) bool { return !m.IsBump() && m.Pins[pin].Use.Supply() }

// findSupplies takes a special net that states no USE for what it feeds: a power or ground pin of a cell.
func (n *Netlist) findSupplies() {
	d := n.design
	feeds := func(pin PinRef) bool {
		return pin.Component != NoComponent && d.Masters[d.DEF.Components[pin.Component].Macro].feeds(int(pin.Pin))
	}
	for _, index := range n.special {
		net := &n.Nets[index]
		if !net.Supply && !slices.ContainsFunc(net.Entries, func(entry *def.Net) bool { return entry.Use != "" }) {
			net.Supply = slices.ContainsFunc(n.PinsOf(int(index)), feeds)
		}
	}
}

// longestPatch is in widths of the layer's wires. The least area of a layer rarely asks for more than ten.
const longestPatch = 32

// findPatches marks the signal nets with regular wiring whose special wiring is only short pieces of metal.
func (n *Netlist) findPatches(decoder *def.Decoder) {
	for _, index := range n.special {
		net := &n.Nets[index]
		net.Patched = !net.Supply && !net.Entries[0].Special && net.Entries[0].Wiring != nil
		for _, entry := range net.Entries {
			net.Patched = net.Patched && (!entry.Special || n.design.hasOnlyPatches(entry, decoder))
		}
	}
}

func (d *Design) hasOnlyPatches(entry *def.Net, decoder *def.Decoder) bool {
	for path := range decoder.Paths(entry) {
		for piece := range d.Pieces(path) {
			if piece.Kind == def.ViaElement || piece.From.Dist(piece.To) > longestPatch*d.Layers[piece.Layer].Width {
				return false
			}
		}
	}
	return true
}
