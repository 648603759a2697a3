package wire

import (
	"fmt"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/internal/wire/scene"
	"github.com/padsnap/padsnap/internal/wire/verify"
)

// refuseUndefined fails if a net has a pin whose place is not known: its wire would pass for a stub, and no open
// could be seen. Power and ground lose no wiring, so fillers and taps without a LEF do no harm.
func (d *Draft) refuseUndefined(nets []int) error {
	s := d.scene
	for _, net := range nets {
		pin, _ := s.UnknownPin(net)
		if !pin.MacroUndefined || s.Nets[net].Supply {
			continue
		}
		if pin.Undefined > 1 || !endsAt(s, net, &s.DEF.Components[s.FindComponent(pin.Component)]) {
			return diag.New("pin-on-undefined-macro", diag.Fields{
				"def": s.DEF.Path, "net": s.Nets[net].Name, "macro": pin.Macro, "component": pin.Component, "pin": pin.Pin,
			})
		}
	}
	return nil
}

// An end is a place where wiring should meet something: the end of a wire, or one metal of a via.
type end struct {
	box           geom.Rect
	layer, object int
	terminal      bool
}

// endsAt reports whether the wiring of a net has just one loose end, which stays where it is and may lie on a component.
func endsAt(s *scene.Scene, net int, c *def.Component) bool {
	var ends, shapes []end
	var boxes []geom.Rect
	objects := 0
	s.NewWalker().WalkNet(net, design.Filter{}, func(o *design.Object) {
		objects++
		for _, shape := range o.Shapes {
			shapes, boxes = append(shapes, end{layer: shape.Layer, object: objects}), append(boxes, shape.Box)
		}
		ends = appendEnds(ends, o, objects, s.TerminalOf(o) != scene.None)
	})
	index := planar.NewIndex(boxes)
	loose := slices.DeleteFunc(ends, func(e end) bool {
		for i := range index.Touching(e.box) {
			if shapes[i].layer == e.layer && shapes[i].object != e.object {
				return true
			}
		}
		return false
	})
	return len(loose) == 1 && !loose[0].terminal && c.Status != def.Unplaced && loose[0].box.Max.X >= c.At.X && loose[0].box.Max.Y >= c.At.Y
}

func appendEnds(ends []end, o *design.Object, object int, terminal bool) []end {
	switch piece := &o.Piece; {
	case o.Kind != design.Wiring:
	case piece.Kind == def.WireElement:
		for _, p := range [...]geom.Point{piece.From, piece.To} {
			ends = append(ends, end{geom.Rect{Min: p, Max: p}, piece.Layer, object, terminal})
		}
	case piece.Kind == def.ViaElement:
		for _, layer := range [...]int{piece.Definition.Bottom, piece.Definition.Top} {
			box, _ := design.BoxOn(o.Shapes, layer)
			ends = append(ends, end{box, layer, object, terminal})
		}
	}
	return ends
}

// warnUnknownPins names the touched signal nets with a connection that could not be followed to a pin.
func (d *Draft) warnUnknownPins(r *Result, v *verify.Verifier) {
	var guessed, missing []string
	for i := range d.scene.Nets {
		net := &d.scene.Nets[i]
		if v.Net(i) == nil || net.Supply {
			continue
		}
		if pin, unknown := d.scene.UnknownPin(i); pin.MacroUndefined {
			guessed = append(guessed, fmt.Sprintf("%s (%s)", net.Name, pin.Macro))
		} else if unknown {
			missing = append(missing, fmt.Sprintf("%s (%s %s)", net.Name, pin.Component, pin.Pin))
		}
	}
	if guessed != nil {
		r.Warnings = append(r.Warnings, diag.New("loose-end-taken-for-pin", diag.Fields{"nets": design.Some("net", guessed)}))
	}
	if missing != nil {
		r.Warnings = append(r.Warnings, diag.New("connection-to-nothing", diag.Fields{"nets": design.Some("net", missing)}))
	}
}
