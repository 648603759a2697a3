package design

import (
	"iter"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
)

// Ports yields the shapes of each port of a CellPin or DesignPin that was walked without a filter.
func (d *Design) Ports(o *Object) iter.Seq[[]Shape] {
	return func(yield func([]Shape) bool) {
		start := 0
		if o.Kind == CellPin {
			for _, next := range d.Masters[o.Component.Macro].Pins[o.Pin].PortStarts {
				if !yield(o.Shapes[start:next]) {
					return
				}
				start = next
			}
		}
		yield(o.Shapes[start:])
	}
}

// MustJoinPorts reports whether an object is a pin whose ports only wiring joins.
func (d *Design) MustJoinPorts(o *Object) bool {
	return o.Kind == CellPin && d.Masters[o.Component.Macro].Pins[o.Pin].MustJoinPorts
}

// VirtualPins returns, for each VPIN of a net, the places where wiring may reach it. They are no metal.
func (x *Index) VirtualPins(net int, decoder *def.Decoder) (pins [][]Shape) {
	for _, entry := range x.Nets[net].Entries {
		for _, pin := range decoder.VirtualPins(entry) {
			var places []Shape
			for layer, l := range x.Layers {
				if l.Name == pin.Layer || pin.Layer == "" && l.Routing {
					places = append(places, Shape{Shape: geom.Shape{Box: pin.Box}, Layer: layer})
				}
			}
			if places != nil {
				pins = append(pins, places)
			}
		}
	}
	return pins
}

// Pins are the conductors that the pins of one net make, numbered as Islands numbers them.
type Pins struct {
	Places []Shape  // one of each conductor
	Inner  [][2]int // conductors that are joined within their cell, or beyond the design

	lastPin, lastPort int // the last pin of the design, and its first conductor
}

// Reset forgets all pins.
func (p *Pins) Reset() { p.Places, p.Inner, p.lastPin = p.Places[:0], p.Inner[:0], notFound }

// Add adds a conductor for each port of a pin to islands that hold only pins so far.
// The ports of a pin of the design must follow each other.
func (p *Pins) Add(o *Object, islands *Islands) {
	d, first := islands.design, len(p.Places)
	if o.Kind == DesignPin && o.Pin == p.lastPin {
		first = p.lastPort
	} else if o.Kind == DesignPin {
		p.lastPin, p.lastPort = o.Pin, first
	}
	for shapes := range d.Ports(o) {
		if len(p.Places) != first && !d.MustJoinPorts(o) {
			p.Inner = append(p.Inner, [2]int{first, len(p.Places)})
		}
		p.Places = append(p.Places, shapes[0])
		islands.Add(shapes)
	}
}

// AddVirtual is Add for one of VirtualPins.
func (p *Pins) AddVirtual(places []Shape, islands *Islands) {
	p.Places = append(p.Places, places[0])
	islands.addProbe(places)
}

// JoinPorts joins the ports that need no wiring between them.
func (p *Pins) JoinPorts(islands *Islands) {
	for _, pair := range p.Inner {
		islands.Join(pair[0], pair[1])
	}
}
