package split

import (
	"fmt"
	"slices"

	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/lef"
)

func conducts(l *design.Layer) bool { return l.Routing || l.Cut }

// assignLayers gives metals and cuts to the die that they lie in. LEFs list the wells and implants
// of both dies first, so such a layer goes with the cells that use it.
func (p *Plan) assignLayers(model *bond.Model) error {
	layers := p.index.Layers
	p.layerDies = make([]dies, len(layers))
	var metals dies
	for i, l := range layers {
		switch {
		case !l.Defined:
		case i < p.cut:
			p.layerDies[i] = lower
		case i > p.cut:
			p.layerDies[i] = upper
		default:
			p.layerDies[i] = both
		}
		if l.Routing {
			metals |= p.layerDies[i]
		}
	}
	if metals != both {
		return fmt.Errorf("layer %s has routing layers on one side only, so it is not between two dies", layers[p.cut].Name)
	}
	users := p.layerUsers()
	for i, l := range layers {
		if l.Defined && !conducts(l) && (users[i] == lower || users[i] == upper) {
			p.layerDies[i] = users[i]
		}
	}
	below := slices.Index(model.BondCuts, p.cut) // the side under the bond
	for i, d := range p.Dies {
		d.Flipped = model.Sides[below+i].Flipped
		d.listLayers(users)
	}
	return nil
}

// layerUsers returns for each layer the dies whose macros have shapes on it.
func (p *Plan) layerUsers() []dies {
	users := make([]dies, len(p.index.Layers))
	for _, macro := range p.index.LEF.Macros {
		if on := p.diesOfLayers(p.layersOf(macro), true); on != both {
			for _, layer := range p.layersOf(macro) {
				users[layer] |= on
			}
		}
	}
	return users
}

func (d *Die) listLayers(users []dies) {
	p := d.plan
	layers := p.index.Layers
	first, last := slices.IndexFunc(layers, conducts), 0
	for i, l := range layers {
		if conducts(l) {
			last = i
		}
	}
	var front, own, back []int
	for i, l := range layers {
		isOverlap := l.Defined && p.index.LEF.Layers[i].Type == "OVERLAP"
		shared := l.Defined && !conducts(l) && (users[i].has(d.self) || users[i] == neither && (i < first || isOverlap))
		inPlace := i >= first && (i <= p.cut) == (d.self == lower) || i == p.cut
		switch {
		case !shared && !p.layerDies[i].has(d.self):
		case isOverlap && i > last:
			back = append(back, i)
		case inPlace:
			own = append(own, i)
		default:
			front = append(front, i)
		}
	}
	if d.Flipped {
		slices.Reverse(own)
	}
	d.Layers = slices.Concat(front, own, back)
}

// layersOf returns the layers that a macro has shapes on, some of them several times.
func (p *Plan) layersOf(macro *lef.Macro) (layers []int) {
	add := func(figures []lef.Figure) {
		for _, f := range figures {
			if via := p.index.Via(f.Name); f.Kind == lef.PlacedVia && via != nil {
				layers = append(layers, via.Layers...)
			} else if layer := p.index.Layer(f.Name); layer != design.NoLayer {
				layers = append(layers, layer)
			}
		}
	}
	for _, pin := range macro.Pins {
		add(pin.Figures)
	}
	add(macro.Obstructions)
	return slices.Compact(layers)
}

// diesOfLayers returns the dies that some layers are in. The bond layer tells nothing.
func (p *Plan) diesOfLayers(layers []int, onlyConducting bool) (on dies) {
	for _, layer := range layers {
		if layer != p.cut && (!onlyConducting || conducts(p.index.Layers[layer])) {
			on |= p.layerDies[layer]
		}
	}
	return on
}

// diesOfMacro goes by a macro's metal, and if it has none, by its other shapes.
func (p *Plan) diesOfMacro(macro *lef.Macro) dies {
	layers := p.layersOf(macro)
	if on := p.diesOfLayers(layers, true); on != neither {
		return on
	}
	return p.diesOfLayers(layers, false)
}

// lists reports whether the die's LEF has a layer.
func (d *Die) lists(layer int) bool { return slices.Contains(d.Layers, layer) }

// isForeign reports whether a word names a layer that only the other die has.
func (d *Die) isForeign(name string) bool {
	layer := d.plan.index.Layer(name)
	return layer != design.NoLayer && d.plan.index.Layers[layer].Defined && !d.lists(layer)
}

// hasVia reports whether all of a via is on the die. That of a bond is on neither.
func (d *Die) hasVia(via *design.Via) bool {
	return via != nil && !slices.ContainsFunc(via.Layers, func(layer int) bool { return !d.lists(layer) })
}

// isBond reports whether a via has a cut on the bond layer, and so becomes a bump on each die.
func (p *Plan) isBond(via *design.Via) bool { return via.Has(p.cut) }
