package verify

import (
	"fmt"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// readMoves reads the terminals' cells, ports and blockages back, and lists those that move.
func (v *Verifier) readMoves() error {
	var shapes []design.Shape
	for i := range v.scene.Terminals {
		t := &v.scene.Terminals[i]
		by := v.sites[i].Sub(t.From)
		if err := v.readTerminal(t, by); err != nil {
			return err
		}
		if by == (geom.Point{}) || t.Component == nil && t.Ports == nil {
			continue
		}
		from := item{owner: int32(i), fate: departed}
		if shapes = v.appendShapes(shapes[:0], &from); len(shapes) == 0 {
			continue
		}
		from.box = shapes[0].Box
		for k := range shapes {
			from.box = from.box.Union(shapes[k].Box)
		}
		v.moves = append(v.moves, from, item{box: from.box.Add(by), owner: from.owner, fate: arrived})
	}
	return nil
}

func (v *Verifier) readTerminal(t *scene.Terminal, by geom.Point) error {
	placements := make([]*def.Placement, 0, 2)
	if t.Component != nil {
		placements = append(placements, &t.Component.Placement)
	}
	for _, port := range t.Ports {
		placements = append(placements, &port.Placement)
	}
	for _, p := range placements {
		if at, err := v.editor.PreviewPlacement(p); err != nil || p.Status != def.Unplaced && at != p.At.Add(by) {
			return v.misplaced(t)
		}
	}
	for _, b := range t.Blockages {
		shapes, err := v.editor.PreviewBlockage(b)
		if err != nil || !slices.EqualFunc(b.Shapes, shapes, func(was, is geom.Shape) bool { return was.Box.Add(by) == is.Box }) {
			return v.misplaced(t)
		}
	}
	return nil
}

func (v *Verifier) hasMoved(terminal int) bool {
	return terminal != scene.None && v.sites[terminal] != v.scene.Terminals[terminal].From
}

func (v *Verifier) misplaced(t *scene.Terminal) error {
	return fmt.Errorf("%s: internal error: the edited text does not have the terminal from ( %d %d ) on its site", v.scene.DEF.Path, t.From.X, t.From.Y)
}
