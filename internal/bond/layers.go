package bond

import (
	"regexp"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
)

// LEF has no word for a layer that joins two dies, so it is told by several signs.
// If an ordinary layer is taken for one, its vias stay where they are, which is safe.

// coarseCut is how many wire pitches apart the cuts of a bond are at least. Ordinary cuts keep about one.
const coarseCut = 3

var bondName = regexp.MustCompile(`(?i)bond|tsv|f2f|f2b|(^|[^a-z])hb[tv]?($|[^a-z])`)

// IsBondCut reports whether a layer is a cut that joins two dies.
func (m *Model) IsBondCut(layer int) bool { return slices.Contains(m.BondCuts, layer) }

func (m *Model) findBondCuts(named []int) {
	bond, used := make([]bool, len(m.Layers)), m.usedLayers()
	for _, layer := range named {
		if layer == design.NoLayer {
			continue
		}
		if m.Layers[layer].Cut || slices.ContainsFunc(m.owners.definitions, func(v *design.Via) bool { return v.Cut == layer }) {
			bond[layer] = true
		} else {
			m.markOutside(bond, layer, used)
		}
	}
	m.markInside(bond, used)
	for layer, l := range m.Layers {
		if bond[layer] || l.Cut && (bondName.MatchString(l.Name) || m.isCoarse(layer)) {
			m.BondCuts = append(m.BondCuts, layer)
		}
	}
}

// usedLayers marks the layers of all wiring, and of the pins of cells that are no terminals.
func (m *Model) usedLayers() []bool {
	used := make([]bool, len(m.Layers))
	mark := func(layers ...int) {
		for _, layer := range layers {
			used[layer] = true
		}
	}
	for _, section := range [...][]def.Net{m.DEF.Nets, m.DEF.SpecialNets} {
		for i := range section {
			if section[i].Wiring == nil {
				continue
			}
			for _, id := range section[i].Wiring.Layers {
				mark(m.LayerOf(id))
			}
			for _, id := range section[i].Wiring.Vias {
				if via := m.ViaOf(id); via != nil {
					mark(via.Layers...)
				}
			}
		}
	}
	for id, master := range m.Masters {
		for pin := 0; master != nil && !m.owners.macros[id] && pin < len(master.Pins); pin++ {
			mark(master.Pins[pin].Layers...)
		}
	}
	return used
}

// markOutside marks the cuts on the side of the pads' layer that faces the other die:
// above it, unless all of the design lies there.
func (m *Model) markOutside(bond []bool, pad int, used []bool) {
	var below, above bool
	for layer, l := range m.Layers {
		below, above = below || used[layer] && l.Routing && layer < pad, above || used[layer] && l.Routing && layer > pad
	}
	step := 1
	if above && !below {
		step = -1
	}
	for layer := pad + step; layer >= 0 && layer < len(bond) && !m.Layers[layer].Routing; layer += step {
		bond[layer] = bond[layer] || m.Layers[layer].Cut
	}
}

// markInside marks the cuts between the pins of a bond cell, unless ordinary wiring has such cuts too.
func (m *Model) markInside(bond, used []bool) {
	for id, master := range m.Masters {
		if master == nil || !m.owners.macros[id] {
			continue
		}
		low, high := len(bond), 0
		for _, pin := range master.Pins {
			for _, layer := range pin.Layers {
				low, high = min(low, layer), max(high, layer)
			}
		}
		for layer := low; layer <= high; layer++ {
			bond[layer] = bond[layer] || m.Layers[layer].Cut && !used[layer]
		}
	}
}

func (m *Model) nextMetal(from, step int) int {
	for layer := from + step; layer >= 0 && layer < len(m.Layers); layer += step {
		if m.Layers[layer].Routing {
			return layer
		}
	}
	return design.NoLayer
}

// isCoarse reports whether the cuts of a layer lie much further apart than the wires on both sides.
func (m *Model) isCoarse(cut int) bool {
	pitch := func(layer int) int64 { return m.Layers[layer].Width + m.Rules.Layer(layer).MinSpacing }
	below, above := m.nextMetal(cut, -1), m.nextMetal(cut, 1)
	return below != design.NoLayer && above != design.NoLayer && pitch(cut) > coarseCut*max(pitch(below), pitch(above))
}
