package bond

import (
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
)

// NoSide is the side of a cut that joins two dies.
const NoSide = -1

// A Side is the layers between two bond cuts. Most often that is one die of a DEF that holds several.
type Side struct {
	Layers  []int // the routing and cut layers, in the order in which they are made
	Flipped bool  // that is from the top of the stack down
}

// SideOf returns the index of the side that a layer is on, or NoSide.
func (m *Model) SideOf(layer int) int { return m.sideOf[layer] }

func (m *Model) findSides() {
	m.Sides, m.sideOf = make([]Side, len(m.BondCuts)+1), make([]int, len(m.Layers))
	side := 0
	for index, layer := range m.Layers {
		if m.IsBondCut(index) {
			m.sideOf[index] = NoSide
			side++
			continue
		}
		m.sideOf[index] = side
		if layer.Routing || layer.Cut {
			m.Sides[side].Layers = append(m.Sides[side].Layers, index)
		}
	}
	cellPins := m.cellPinLayers()
	for i := range m.Sides {
		m.Sides[i].Flipped = m.isFlipped(i, cellPins)
	}
	for _, s := range m.Sides {
		if s.Flipped {
			slices.Reverse(s.Layers)
		}
	}
}

// cellPinLayers marks the layers on which standard cells have signal pins.
func (m *Model) cellPinLayers() []bool {
	marked := make([]bool, len(m.Layers))
	for _, master := range m.Masters {
		if master == nil || !strings.HasPrefix(master.Class, "CORE") {
			continue
		}
		for _, pin := range master.Pins {
			for _, layer := range pin.Layers {
				marked[layer] = marked[layer] || !pin.Use.Supply()
			}
		}
	}
	return marked
}

// cellEnds reports at which ends of a side standard cells have their pins. With fewer than three
// metals that says nothing, since cells reach the second. It needs the layers from the bottom up.
func (m *Model) cellEnds(side int, cellPins []bool) (bottom, top bool) {
	metals := lo.Filter(m.Sides[side].Layers, func(layer, _ int) bool { return m.Layers[layer].Routing })
	if len(metals) < 3 {
		return false, false
	}
	return cellPins[metals[0]], cellPins[metals[len(metals)-1]]
}

// isFlipped finds the transistors, from which a die is made outwards. Where the cells do not show them,
// the dies are taken to lie face to face, and metal under the transistors to be on the die's back.
func (m *Model) isFlipped(side int, cellPins []bool) bool {
	if bottom, top := m.cellEnds(side, cellPins); bottom != top {
		return top
	}
	if side > 0 {
		return true
	}
	hasCells := slices.ContainsFunc(m.Sides[side].Layers, func(layer int) bool { return cellPins[layer] })
	if hasCells || len(m.Sides) == 1 {
		return false
	}
	bottom, top := m.cellEnds(side+1, cellPins)
	return bottom && !top
}

// JoinsMirroredStacks reports whether the same wire widths lead to a cut layer from
// both ends of the stack, as in two dies that are bonded face to face.
func JoinsMirroredStacks(d *design.Design, cut int) bool {
	widths := func(layers []*design.Layer) []int64 {
		return lo.FilterMap(layers, func(l *design.Layer, _ int) (int64, bool) { return l.Width, l.Routing })
	}
	below, above := widths(d.Layers[:cut]), widths(d.Layers[cut:])
	slices.Reverse(above)
	return d.Layers[cut].Cut && len(below) > 1 && below[0] < below[len(below)-1] && slices.Equal(below, above)
}

// IsAbove reports whether a layer is above the bond of a set: on a higher side than the terminals' lowest pads.
func (s *Set) IsAbove(layer int) bool {
	return s.Model.SideOf(layer) > s.lowestSide
}

// lowestSideOf returns the side of the lowest pad that a set draws.
func (m *Model) lowestSideOf(s *Set) int {
	lowest := s.Layer
	for _, f := range s.pitchForms {
		for _, p := range f.pads {
			if p.Role == drc.Drawn {
				lowest = min(lowest, p.Layer)
			}
		}
	}
	below, _ := slices.BinarySearch(m.BondCuts, lowest)
	return below
}
