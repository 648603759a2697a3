package bond

import (
	"slices"

	"github.com/padsnap/padsnap/internal/db/antenna"
)

// Antennas returns the antenna rules, for each die in the order in which it is made, or nil if the LEF has none.
func (m *Model) Antennas() *antenna.Rules {
	var dies [][]int
	for i, side := range m.Sides {
		order, upwards := slices.Clone(side.Layers), !side.Flipped
		if m.continuesDie(i) {
			slices.Sort(order)
			order, upwards = slices.Concat(dies[len(dies)-1], order), true
			dies = dies[:len(dies)-1]
		}
		switch { // each die has its own half of the bond, which it makes last
		case upwards && i < len(m.BondCuts):
			order = append(order, m.BondCuts[i])
		case !upwards && i > 0:
			order = append(order, m.BondCuts[i-1])
		}
		dies = append(dies, order)
	}
	return antenna.NewRules(m.Index, dies)
}

// continuesDie reports whether a side may be only more metal on the die below: no cell lies on it or above,
// and the cut under it looks like any other. Checking the two as one finds all that checking each would.
func (m *Model) continuesDie(side int) bool {
	if side == 0 || m.Sides[0].Flipped {
		return false
	}
	cut := m.BondCuts[side-1]
	if bondName.MatchString(m.Layers[cut].Name) || m.isCoarse(cut) || side > 1 && !m.continuesDie(side-1) {
		return false
	}
	for id, master := range m.Masters {
		if master == nil || m.owners.macros[id] || master.IsBump() {
			continue
		}
		lowest := slices.IndexFunc(master.Layers, func(layer int) bool { return m.Layers[layer].Routing })
		if lowest >= 0 && master.Layers[lowest] > cut {
			return false
		}
	}
	return true
}
