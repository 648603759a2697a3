package scene

import (
	"regexp"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
)

// LEF has no word for a layer that joins two dies, so it is told by several signs.
// To take an ordinary layer for one only costs the router a way round.

// coarseCut is how many wire pitches apart the cuts of a bond are at least. Ordinary cuts keep about one.
const coarseCut = 3

var bondName = regexp.MustCompile(`(?i)bond|tsv|f2f|f2b|(^|[^a-z])hb[tv]?($|[^a-z])`)

func (s *Scene) findBondLayers(named []int) (layers []int) {
	bond, used := make([]bool, len(s.Layers)), s.usedLayers()
	for _, layer := range named {
		if layer == design.NoLayer {
			continue
		}
		if s.Layers[layer].Cut || slices.ContainsFunc(s.owners.definitions, func(v *design.Via) bool { return v.Cut == layer }) {
			bond[layer] = true
		} else {
			s.markOutside(bond, layer, used)
		}
	}
	s.markInside(bond, used)
	for layer, l := range s.Layers {
		if bond[layer] || l.Cut && (bondName.MatchString(l.Name) || s.isCoarse(layer)) {
			layers = append(layers, layer)
		}
	}
	return layers
}

// usedLayers marks the layers of all wiring, and of the pins of cells that are no terminals.
func (s *Scene) usedLayers() []bool {
	used := make([]bool, len(s.Layers))
	mark := func(layers ...int) {
		for _, layer := range layers {
			used[layer] = true
		}
	}
	for _, section := range [...][]def.Net{s.DEF.Nets, s.DEF.SpecialNets} {
		for i := range section {
			if section[i].Wiring == nil {
				continue
			}
			for _, id := range section[i].Wiring.Layers {
				mark(s.LayerOf(id))
			}
			for _, id := range section[i].Wiring.Vias {
				if via := s.ViaOf(id); via != nil {
					mark(via.Layers...)
				}
			}
		}
	}
	for id, m := range s.Masters {
		for pin := 0; m != nil && !s.owners.macros[id] && pin < len(m.Pins); pin++ {
			mark(m.Pins[pin].Layers...)
		}
	}
	return used
}

// markOutside marks the cuts on the side of the pads' layer that faces the other die:
// above it, unless all of the design lies there.
func (s *Scene) markOutside(bond []bool, pad int, used []bool) {
	var below, above bool
	for layer, l := range s.Layers {
		below, above = below || used[layer] && l.Routing && layer < pad, above || used[layer] && l.Routing && layer > pad
	}
	step := 1
	if above && !below {
		step = -1
	}
	for layer := pad + step; layer >= 0 && layer < len(bond) && !s.Layers[layer].Routing; layer += step {
		bond[layer] = bond[layer] || s.Layers[layer].Cut
	}
}

// markInside marks the cuts between the pins of a bond cell, unless ordinary wiring has such cuts too.
func (s *Scene) markInside(bond, used []bool) {
	for id, m := range s.Masters {
		if m == nil || !s.owners.macros[id] {
			continue
		}
		low, high := len(bond), 0
		for _, pin := range m.Pins {
			for _, layer := range pin.Layers {
				low, high = min(low, layer), max(high, layer)
			}
		}
		for layer := low; layer <= high; layer++ {
			bond[layer] = bond[layer] || s.Layers[layer].Cut && !used[layer]
		}
	}
}

func (s *Scene) nextMetal(from, step int) int {
	for layer := from + step; layer >= 0 && layer < len(s.Layers); layer += step {
		if s.Layers[layer].Routing {
			return layer
		}
	}
	return design.NoLayer
}

// isCoarse reports whether the cuts of a layer lie much further apart than the wires on both sides.
func (s *Scene) isCoarse(cut int) bool {
	pitch := func(layer int) int64 { return s.Layers[layer].Width + s.Rules.Layer(layer).MinSpacing }
	below, above := s.nextMetal(cut, -1), s.nextMetal(cut, 1)
	return below != design.NoLayer && above != design.NoLayer && pitch(cut) > coarseCut*max(pitch(below), pitch(above))
}
