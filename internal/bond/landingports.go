package bond

import (
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// seatLandingRiders gives a bump the ports of its net that lie wholly within its pins, below the bond layer.
func (s *Set) seatLandingRiders() {
	d := s.Design
	if len(d.DEF.Pins) == 0 {
		return
	}
	index := planar.NewIndex(lo.Map(s.Terminals, func(t Terminal, _ int) geom.Rect {
		master := d.Masters[t.Component.Macro]
		return master.Transform(t.Component.Placement).Rect(master.Box)
	}))
	var shapes []design.Shape
	for i := range d.DEF.Pins {
		pin, net := &d.DEF.Pins[i], int32(s.Index.NetOfDesignPin(i))
		for k := range pin.Ports {
			shapes = d.AppendPort(shapes[:0], &pin.Ports[k], design.Filter{})
			if _, bonded := design.BoxOn(shapes, s.Layer); bonded || len(shapes) == 0 || net == design.NoNet {
				continue
			}
			for bump := range index.Touching(shapes[0].Box) {
				if t := &s.Terminals[bump]; slices.Contains(t.nets, net) && s.holds(t.Component, shapes) {
					t.Ports, t.pins, t.nets = append(t.Ports, &pin.Ports[k]), append(t.pins, pin), append(t.nets, net)
					t.Pin = t.pins[0].Name
					break
				}
			}
		}
	}
}

// holds reports whether each of some shapes is within the box of a pin shape of a component, on the same layer.
func (s *Set) holds(c *def.Component, shapes []design.Shape) bool {
	master := s.Design.Masters[c.Macro]
	placed := master.Transform(c.Placement)
	return lo.EveryBy(shapes, func(shape design.Shape) bool {
		return slices.ContainsFunc(bodyOf(master), func(own design.Shape) bool {
			box := placed.Rect(own.Box)
			return own.Layer == shape.Layer && box.Union(shape.Box) == box
		})
	})
}
