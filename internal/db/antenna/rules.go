// Package antenna checks the process antenna ratios of the LEF reference, one net at a time.
//
// A die is made layer by layer. After each step, the metal or the cuts just made collect charge for the
// gates that the layers so far join to them. So the checker adds a net's layers in that order, and compares
// the partial and the cumulative ratio of each piece with the limits. Each die is made alone: nothing on
// another die adds metal, shares the damage or drains the charge.
package antenna

import (
	"slices"
	"strings"

	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/lef"
)

// Rules are the antenna rules of a design, with what its pins bring. Goroutines may share them.
type Rules struct {
	// Unchecked has the statements that cannot be followed, by layer.
	Unchecked []Unchecked

	index  *design.Index
	dies   [][]int // the routing and cut layers of each, in the order in which they are made
	oxides []int
	macros [][]*pinValues // by def.MacroID and pin; nil where a pin has no values
	ports  []*pinValues   // by pin of the design, likewise
}

// An Unchecked is an antenna statement of a layer that is not checked.
type Unchecked struct {
	Layer int
	Rule  string
}

// NewRules returns the rules of a design whose dies have some layers, in the order in which they are
// made. The cut that bonds two dies is the last layer of both. It returns nil if no layer has an antenna rule.
func NewRules(x *design.Index, dies [][]int) *Rules {
	r := &Rules{index: x, dies: dies}
	for layer, l := range x.LEF.Layers {
		for _, rule := range l.OtherAntennaRules {
			r.Unchecked = append(r.Unchecked, Unchecked{layer, rule})
		}
		for _, model := range l.Antennas {
			if hasLimit(model.Area) || hasLimit(model.SideArea) {
				r.oxides = append(r.oxides, model.Oxide)
			}
			if hasLimit(model.SideArea) && l.Thickness == 0 {
				r.Unchecked = append(r.Unchecked, Unchecked{layer, "ANTENNASIDEAREARATIO without THICKNESS"})
			}
		}
	}
	slices.Sort(r.oxides)
	r.oxides, r.Unchecked = slices.Compact(r.oxides), slices.Compact(r.Unchecked)
	if len(r.oxides)+len(r.Unchecked) == 0 {
		return nil
	}
	r.readPins()
	if r.lacksGateAreas() {
		first := slices.IndexFunc(x.LEF.Layers, func(l *lef.Layer) bool { return l.Antennas != nil || l.OtherAntennaRules != nil })
		r.Unchecked = append(r.Unchecked, Unchecked{first, "ANTENNA ratios, since no cell has an ANTENNAGATEAREA"})
	}
	return r
}

// lacksGateAreas reports whether there are standard cells, and none says what gates it has. Their values often come in a LEF of their own.
func (r *Rules) lacksGateAreas() bool {
	isCell := func(m *design.Master) bool { return m != nil && strings.HasPrefix(m.Class, "CORE") && len(m.Pins) > 0 }
	return slices.ContainsFunc(r.index.Masters, isCell) && !slices.ContainsFunc(slices.Concat(r.macros...), (*pinValues).isGate)
}

func hasLimit(r lef.AntennaRatios) bool {
	return r.Ratio > 0 || r.CumRatio > 0 || r.DiffRatio != nil || r.CumDiffRatio != nil
}

// HasGates reports whether a net leads to a gate, without which it can break no rule.
func (r *Rules) HasGates(net int) bool {
	return !r.index.Nets[net].Supply && slices.ContainsFunc(r.index.PinsOf(net), func(pin design.PinRef) bool { return r.valuesOf(pin).isGate() })
}

// MadeUpTo returns the layers of a die in the order in which they are made, up to and with one of them.
func (r *Rules) MadeUpTo(layer int) []int {
	order, step := r.find(layer)
	return slices.Clone(order[:step+1])
}

// After returns the routing layer that is made next after a layer, on the same die, or design.NoLayer.
func (r *Rules) After(layer int) int {
	order, step := r.find(layer)
	for _, next := range order[step+1:] {
		if r.index.Layers[next].Routing {
			return next
		}
	}
	return design.NoLayer
}

func (r *Rules) find(layer int) (order []int, step int) {
	for _, order := range r.dies {
		if step := slices.Index(order, layer); step >= 0 {
			return order, step
		}
	}
	return nil, -1
}

// noModel counts the damage on a layer that has no rule of its own, for the cumulative ratios of later layers.
var noModel = lef.AntennaModel{Area: lef.AntennaRatios{Factor: 1}, SideArea: lef.AntennaRatios{Factor: 1}}

func (r *Rules) model(layer, oxide int) *lef.AntennaModel {
	models := r.index.LEF.Layers[layer].Antennas
	for i := range models {
		if models[i].Oxide == oxide {
			return &models[i]
		}
	}
	return &noModel
}
