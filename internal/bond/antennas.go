package bond

import (
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/db/antenna"
	"github.com/padsnap/padsnap/internal/db/design"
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

// GuessBondCuts returns the cut that joins two dies in a design that has no terminals to show it, for
// NewModel. That is needed only if cells lie at both ends of the stack, and no name marks the cut.
func GuessBondCuts(d *design.Design) []int {
	var metals, cuts []int
	for i, layer := range d.Layers {
		switch {
		case layer.Cut && bondName.MatchString(layer.Name):
			return nil
		case layer.Routing:
			metals = append(metals, i)
		case layer.Cut && metals != nil:
			cuts = append(cuts, i)
		}
	}
	// The cells of the upper die lie above the middle of the stack.
	top := 0
	for _, master := range d.Masters {
		if master != nil && strings.HasPrefix(master.Class, "CORE") {
			lowest, _ := lo.Find(master.Layers, func(layer int) bool { return d.Layers[layer].Routing })
			top = max(top, lowest)
		}
	}
	cuts = lo.Filter(cuts, func(cut, _ int) bool { return cut < top })
	if len(metals) < 4 || len(cuts) == 0 || top <= metals[len(metals)/2] {
		return nil
	}
	// Cuts grow from the transistors of each die towards the bond. Of several of one size, the middle one is taken.
	widest := lo.Max(lo.Map(cuts, func(cut, _ int) int64 { return cutWidth(d, cut) }))
	cuts = lo.Filter(cuts, func(cut, _ int) bool { return cutWidth(d, cut) == widest })
	return cuts[len(cuts)/2:][:1]
}

func cutWidth(d *design.Design, cut int) int64 {
	width := d.Layers[cut].Width
	for _, via := range d.Vias {
		if k := slices.IndexFunc(via.Shapes, func(s design.Shape) bool { return s.Layer == cut }); k >= 0 && width == 0 {
			width = via.Shapes[k].Box.Dx()
		}
	}
	return width
}
