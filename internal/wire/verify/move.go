package verify

import (
	"fmt"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// readMoves reads the terminals' cells, ports and blockages back, and makes the items of the terminals.
func (v *Verifier) readMoves() error {
	var shapes []design.Shape
	for i := range v.scene.Terminals {
		t := &v.scene.Terminals[i]
		by := v.sites[i].Sub(t.From)
		if err := v.readTerminal(t, by); err != nil {
			return err
		}
		it := item{owner: int32(i), fate: departed}
		switch {
		case by == (geom.Point{}) && !t.ChangesVia():
			it.fate = stays
		case t.Component == nil && t.Ports == nil:
			continue
		}
		shapes = v.appendShapes(shapes[:0], &it)
		if len(shapes) == 0 {
			continue
		}
		it.box = shapes[0].Box
		for k := range shapes {
			it.box = it.box.Union(shapes[k].Box)
		}
		v.moves = append(v.moves, it)
		if it.fate == departed {
			v.moves = append(v.moves, item{box: it.box.Add(by), owner: it.owner, fate: arrived})
		}
	}
	return nil
}

// deepestPile is how many terminals on one spot of the input are checked against each other.
const deepestPile = 16

// findBuried marks the terminals that move out of a deeper pile. It has a marker
// for every two of them, and to know those could only excuse others.
func (v *Verifier) findBuried() {
	v.buried = make([]bool, len(v.scene.Terminals))
	depth := map[tileKey]int{}
	var spots tileGrid
	for i := range v.scene.Terminals {
		if !v.hasMoved(i) {
			continue
		}
		from := v.scene.Terminals[i].From
		if spots.side == 0 {
			box, _ := design.BoxOn(v.scene.AppendTerminal(nil, i, from), v.scene.LayerOfTerminal(i))
			spots.side = max(box.Dx(), box.Dy(), 1)
		}
		spot := tileKey{spots.index(from.X), spots.index(from.Y)}
		depth[spot]++
		v.buried[i] = depth[spot] > deepestPile
	}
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
			return misplaced(v.scene, t)
		}
	}
	for _, b := range t.Blockages {
		shapes, err := v.editor.PreviewBlockage(b)
		if err != nil || !slices.EqualFunc(b.Shapes, shapes, func(was, is geom.Shape) bool { return was.Box.Add(by) == is.Box }) {
			return misplaced(v.scene, t)
		}
	}
	return nil
}

func (v *Verifier) hasMoved(terminal int) bool {
	return terminal != scene.None && v.sites[terminal] != v.scene.Terminals[terminal].From
}

func misplaced(s *scene.Scene, t *scene.Terminal) error {
	return fmt.Errorf("%s: internal error: the edited text does not have the terminal from ( %d %d ) on its site", s.DEF.Path, t.From.X, t.From.Y)
}
