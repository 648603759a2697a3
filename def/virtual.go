package def

import "github.com/padsnap/padsnap/geom"

// A VirtualPin is a placed VPIN of a net: a place that its wiring must reach, with no metal of its own.
type VirtualPin struct {
	Name  string
	Layer string // empty for any
	Box   geom.Rect
}

// VirtualPins returns those of a net.
func (d *Decoder) VirtualPins(net *Net) (pins []VirtualPin) {
	if !net.hasVirtualPins {
		return nil
	}
	p := &d.connections
	p.onConnection, p.onVirtualPin = nil, func(pin VirtualPin) { pins = append(pins, pin) }
	p.reread(*net)
	p.onVirtualPin = nil
	return pins
}

// virtualPin reads "name [LAYER layer] point point [status point orient]", and skips any other form.
func (p *parser) virtualPin() {
	var pin VirtualPin
	if p.inOption() {
		pin.Name = p.name("a pin name")
	}
	if p.Accept("LAYER") {
		pin.Layer = p.required("a layer name")
	}
	if p.PeekByte() == '(' {
		shape := p.rect()
		if status, ok := p.status(p.Peek()); ok && status != Unplaced {
			p.Next()
			at := p.point()
			orient, _ := p.acceptOrient()
			pin.Box = shape.Place(orient, at).Box
			if p.onVirtualPin != nil {
				p.onVirtualPin(pin)
			}
		}
	}
	for p.inOption() && !p.At("-") {
		p.Next()
	}
}
