package bond

import (
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/diag"
)

// A bondedPort is a placed port with a shape on the bond layer.
type bondedPort struct {
	*def.Port
	pin *def.Pin
	net int32
	box geom.Rect // of those shapes
}

func (s *Set) ports(yield func(bondedPort) bool) {
	var shapes []design.Shape
	onBondLayer := s.Design.Only(s.Layer)
	for i := range s.Design.DEF.Pins {
		pin := &s.Design.DEF.Pins[i]
		for k := range pin.Ports {
			shapes = s.Design.AppendPort(shapes[:0], &pin.Ports[k], onBondLayer)
			if box, found := design.BoxOn(shapes, s.Layer); found && !yield(bondedPort{&pin.Ports[k], pin, int32(s.Index.NetOfDesignPin(i)), box}) {
				return
			}
		}
	}
}

func (s *Set) findPorts(layer string) (err error) {
	if s.Layer, err = s.layerNamed("pin-layer", layer); err != nil {
		return err
	}
	s.BondLayers = []int{s.Layer}
	for port := range s.ports {
		s.Terminals = append(s.Terminals, Terminal{
			Net: port.pin.Net, Pin: port.pin.Name, At: port.box.Center(), Ports: []*def.Port{port.Port},
			owner: port.pin.Name, pins: []*def.Pin{port.pin}, nets: []int32{port.net},
		})
	}
	onBondLayer := func(shape def.Shape) bool { return s.Design.LayerOf(shape.Layer) == s.Layer }
	unplaced := lo.FilterMap(s.Design.DEF.Pins, func(pin def.Pin, _ int) (string, bool) {
		return pin.Name, slices.ContainsFunc(pin.Ports, func(port def.Port) bool {
			return port.Status == def.Unplaced && slices.ContainsFunc(port.Shapes, onBondLayer)
		})
	})
	if len(s.Terminals)+len(unplaced) == 0 {
		return diag.New("no-pin-on-layer", diag.Fields{"cause": ErrNoTerminals, "layer": layer})
	}
	return s.checkPlaced(len(s.Terminals), "pin", unplaced)
}
