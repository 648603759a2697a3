package bond

import (
	"context"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
)

// A Side is the part of a net on one die.
type Side struct {
	Box       geom.Rect // of the centres of its pins, without what moves
	Terminals []int     // the net's movable terminals
}

// Sides returns the sides that have pins, of each net with a movable terminal. If the DEF
// holds both dies, a net's pins below the bond are one side, and those above it the other.
func (s *Sites) Sides(ctx context.Context, bothDies bool) ([]Side, error) {
	var nets []int32
	terminalsOf := make(map[int32][]int, s.movable)
	for i := range s.Movable() {
		for k, net := range s.Terminals[i].nets {
			if net == design.NoNet || slices.Contains(s.Terminals[i].nets[:k], net) {
				continue
			}
			if terminalsOf[net] == nil {
				nets = append(nets, net)
			}
			terminalsOf[net] = append(terminalsOf[net], i)
		}
	}
	firstAbove := lo.Ternary(bothDies, s.firstLayerAbove(), len(s.Design.Layers))
	return gather(ctx, s.threads, len(nets), func() func([]Side, int) []Side {
		var shapes []design.Shape
		return func(list []Side, i int) []Side {
			var boxes [2]bounds
			for _, ref := range s.Index.PinsOf(int(nets[i])) {
				box, bottom, top := s.pinExtent(ref, &shapes)
				boxes[0].addIf(box.found && bottom < firstAbove, at(box.Center()))
				boxes[1].addIf(box.found && top >= firstAbove, at(box.Center()))
			}
			for _, box := range boxes {
				if box.found {
					list = append(list, Side{box.Rect, terminalsOf[nets[i]]})
				}
			}
			return list
		}
	})
}

// firstLayerAbove returns the lowest layer of the upper die. A bond cell has its top landing there.
func (s *Set) firstLayerAbove() int {
	landings := lo.CountBy(layersOf(s.forms), func(layer int) bool {
		return s.Design.Layers[layer].Routing && slices.ContainsFunc(s.forms, func(f *form) bool { return f.draws(layer) })
	})
	if s.Kind == Component && landings > 1 {
		return s.Layer
	}
	return s.Layer + 1
}

// bounds is a bounding box that may hold nothing yet.
type bounds struct {
	geom.Rect
	found bool
}

func (b *bounds) addIf(wanted bool, r geom.Rect) {
	if wanted {
		b.Rect, b.found = r.Union(lo.Ternary(b.found, b.Rect, r)), true
	}
}

// pinExtent returns the bounding box of what stays of a pin, and its lowest and highest layer.
func (s *Sites) pinExtent(ref design.PinRef, buffer *[]design.Shape) (box bounds, bottom, top int) {
	if ref.Component != design.NoComponent {
		c := &s.Design.DEF.Components[ref.Component]
		master := s.Design.Masters[c.Macro]
		pin := &master.Pins[ref.Pin]
		if c.Status == def.Unplaced || len(pin.Layers) == 0 || s.obstacles.componentMoves(int(ref.Component)) {
			return box, 0, 0
		}
		return bounds{master.Transform(c.Placement).Rect(pin.Box), true}, pin.Layers[0], pin.Layers[len(pin.Layers)-1]
	}
	bottom = len(s.Design.Layers)
	ports := s.Design.DEF.Pins[ref.Pin].Ports
	for k := range ports {
		if s.obstacles.moving[&ports[k]] {
			continue
		}
		*buffer = s.Design.AppendPort((*buffer)[:0], &ports[k], design.Filter{})
		for _, shape := range *buffer {
			box.addIf(true, shape.Box)
			bottom, top = min(bottom, shape.Layer), max(top, shape.Layer)
		}
	}
	return box, bottom, top
}
