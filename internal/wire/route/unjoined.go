package route

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// unjoinedTerminals reports for each terminal whether nothing of its nets meets it in the input, as in a
// floorplan. Only its site then needs work, however far it comes.
func (r *router) unjoinedTerminals() []bool {
	s, walker := r.scene, r.scene.NewWalker()
	unjoined := slices.Repeat([]bool{true}, len(s.Terminals))
	changes := func(terminal int32) bool { return r.pads.Changes(int(terminal)) }
	var boxes []geom.Rect
	var owners []int
	for net := range s.Nets {
		terminals := s.TerminalsOf(net)
		if !slices.ContainsFunc(terminals, changes) {
			continue
		}
		if s.Nets[net].Wired() {
			for _, t := range terminals {
				unjoined[t] = false
			}
			continue
		}
		boxes, owners = boxes[:0], owners[:0]
		walker.WalkPins(net, design.Filter{}, func(o *design.Object) {
			for i := range o.Shapes {
				boxes, owners = append(boxes, o.Shapes[i].Box), append(owners, s.TerminalOf(o))
			}
		})
		index := planar.NewIndex(boxes)
		for _, t := range terminals {
			if changes(t) && touchesOthers(index, owners, r.pads.Box(t, s.Terminals[t].From), int(t)) {
				unjoined[t] = false
			}
		}
	}
	return unjoined
}

func touchesOthers(index *planar.Index, owners []int, box geom.Rect, terminal int) bool {
	for i := range index.Touching(box) {
		if owners[i] != terminal {
			return true
		}
	}
	return false
}
