package bond

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
)

// A NetBox is the part of a net on one die.
type NetBox struct {
	Net       int
	Box       geom.Rect // of the centres of its pins, without what moves
	Terminals []int     // the net's movable terminals
}

// NetBoxes returns the parts that have pins, of each net with a movable terminal. If the DEF
// holds both dies, a net's pins below the bond are one part, and those above it the other.
func (s *Sites) NetBoxes(ctx context.Context, bothDies bool) ([]NetBox, error) {
	nets, terminalsOf := s.movableByNet()
	return gather(ctx, s.threads, len(nets), func() func([]NetBox, int) []NetBox {
		var shapes []design.Shape
		return func(list []NetBox, i int) []NetBox {
			var below, above bounds
			for _, ref := range s.Index.PinsOf(int(nets[i])) {
				box, bottom, top := s.pinExtent(ref, &shapes)
				if box.found && (!bothDies || !s.IsAbove(bottom)) {
					below.add(at(box.Center()))
				}
				if box.found && bothDies && s.IsAbove(top) {
					above.add(at(box.Center()))
				}
			}
			for _, box := range [...]bounds{below, above} {
				if box.found {
					list = append(list, NetBox{int(nets[i]), box.Rect, terminalsOf[nets[i]]})
				}
			}
			return list
		}
	})
}

// movableByNet returns the nets that have movable terminals, in the order of those, and the terminals of each.
func (s *Set) movableByNet() ([]int32, map[int32][]int) {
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
	return nets, terminalsOf
}

// bounds is a bounding box that may hold nothing yet.
type bounds struct {
	geom.Rect
	found bool
}

func (b *bounds) add(r geom.Rect) {
	if b.found {
		r = r.Union(b.Rect)
	}
	b.Rect, b.found = r, true
}

// pinExtent returns the bounding box of what stays of a pin, and its lowest and highest layer.
func (s *Sites) pinExtent(ref design.PinRef, buffer *[]design.Shape) (box bounds, bottom, top int) {
	if ref.Component != design.NoComponent {
		c := &s.Design.DEF.Components[ref.Component]
		master := s.Design.Masters[c.Macro]
		pin := &master.Pins[ref.Pin]
		if c.Status == def.Unplaced || len(pin.Layers) == 0 || s.Model.mayMove(s.Model.owners.ofComponent(c)) {
			return box, 0, 0
		}
		return bounds{master.Transform(c.Placement).Rect(pin.Box), true}, pin.Layers[0], pin.Layers[len(pin.Layers)-1]
	}
	bottom = len(s.Design.Layers)
	ports := s.Design.DEF.Pins[ref.Pin].Ports
	for k := range ports {
		if s.Model.mayMove(s.Model.owners.ofPort(&ports[k])) {
			continue
		}
		*buffer = s.Design.AppendPort((*buffer)[:0], &ports[k], design.Filter{})
		for _, shape := range *buffer {
			box.add(shape.Box)
			bottom, top = min(bottom, shape.Layer), max(top, shape.Layer)
		}
	}
	return box, bottom, top
}
