package verify

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
)

// A Wire is a shape of a net's wiring, pins or terminals.
type Wire struct {
	design.Shape
	Net int
}

// Wiring returns the shapes that the touched nets have lost and gained, their terminals' included, and
// the rest of their signal wiring. Large arrays are left out. It needs Options.Shapes.
func (v *Verifier) Wiring() (removed, added, kept []Wire) {
	lists := map[fate]*[]Wire{
		gone: &removed, goneAlone: &removed, cutAway: &removed, departed: &removed,
		come: &added, arrived: &added, rest: &kept, same: &kept,
	}
	var part design.Object
	v.eachItem(func(it *item) {
		switch list := lists[it.fate]; {
		case list == nil:
		case it.isTerminal():
			v.eachPart(it, &part, func(o *design.Object) { *list = appendWires(*list, o.Shapes, o.Net) })
		case it.look.array == nil:
			part.Shapes = v.appendShapes(part.Shapes[:0], it)
			*list = appendWires(*list, part.Shapes, int(it.owner))
		}
	})
	return removed, added, kept
}

// Lengths divides LengthRemoved and LengthAdded of each net among the layers. It needs Options.Shapes.
func (v *Verifier) Lengths() (all []Length) {
	for _, change := range v.nets {
		if change != nil {
			all = append(all, change.lengths...)
		}
	}
	return all
}

func appendWires(list []Wire, shapes []design.Shape, net int) []Wire {
	for i := 0; net != design.NoNet && i < len(shapes); i++ {
		list = append(list, Wire{shapes[i], net})
	}
	return list
}

// contextReaches is how much is shown around a place, in the reach of the rules there.
const contextReaches = 3

// Surroundings returns what Wiring leaves out near some places: the pins that stay, and all unchanged wiring.
func (v *Verifier) Surroundings(places []Place) (near []Wire) {
	type key struct {
		box        geom.Rect
		layer, net int
	}
	s, walker, seen := v.scene, v.scene.NewWalker(), map[key]bool{}
	for _, p := range places {
		f := s.Only(p.Layer)
		f.Region = new(geom.Rect{Min: p.At, Max: p.At}.Grow(contextReaches * s.Rules.Reach(p.Layer)))
		walker.Walk(f, func(o *design.Object) {
			if o.Net == design.NoNet || v.hasMoved(s.TerminalOf(o)) || o.Kind == design.Wiring && v.nets[o.Net] != nil && !s.Nets[o.Net].Supply {
				return
			}
			for _, shape := range o.Shapes {
				if k := (key{shape.Box, shape.Layer, o.Net}); !seen[k] {
					seen[k], near = true, append(near, Wire{shape, o.Net})
				}
			}
		})
	}
	return near
}
