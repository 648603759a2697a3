package design

import (
	"fmt"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/lef"
)

// maxCopies bounds the shapes that ITERATE and vias make in all, since a few
// lines of text could otherwise fill the memory.
const maxCopies = 1 << 23

// checkCopies counts those shapes before any is made.
func (d *Design) checkCopies(macros []*lef.Macro) error {
	t := tally{viaSizes: map[string]int64{}}
	for _, via := range d.LEF.Vias {
		t.viaSizes[via.Name] = t.figures(via.Figures)
		if a := via.Array; a != nil {
			t.viaSizes[via.Name] += t.add(int64(a.Rows * a.Columns))
		}
	}
	for _, via := range d.DEF.Vias {
		name := d.DEF.ViaNames[via.ID]
		t.viaSizes[name] = int64(len(via.Shapes))
		if g := via.Generated; g != nil {
			t.viaSizes[name] += t.add(int64(g.Rows * g.Columns))
		}
	}
	for _, macro := range macros {
		if macro != nil {
			t.figures(macro.Obstructions)
			for _, pin := range macro.Pins {
				t.figures(pin.Figures)
			}
		}
	}
	if t.copies > maxCopies {
		return fmt.Errorf("generated vias, and ITERATE and VIA in macros, make more than the limit of %d shapes in all", maxCopies)
	}
	return nil
}

// maxArrayShapes bounds the shapes of one array of vias, and so the time to walk it.
const maxArrayShapes = 1 << 24

// deepestArray bounds the copies of an array that lie on one spot, since each is compared with all the others there.
const deepestArray = 256

// depth returns how many copies of a box lie on one spot in an array.
func depth(box geom.Rect, columns, rows int64, step geom.Point) int64 {
	along := func(size, count, step int64) int64 {
		if step == 0 {
			return count
		}
		return min(count, geom.CeilDiv(size, max(step, -step)))
	}
	return along(box.Dx(), columns, step.X) * along(box.Dy(), rows, step.Y)
}

// checkArrays decodes only the nets whose largest array could be past a limit.
func (d *Design) checkArrays(nets []def.Net) error {
	tooMany := func(copies int32, id def.ViaID) bool {
		return d.ViaOf(id) != nil && int64(copies)*int64(len(d.ViaOf(id).Shapes)) > maxArrayShapes
	}
	decoder := d.DEF.NewDecoder()
	for i := range nets {
		w := nets[i].Wiring
		if w == nil || w.LargestArray == 0 {
			continue
		}
		if w.LargestArray <= deepestArray && !slices.ContainsFunc(w.Vias, func(id def.ViaID) bool { return tooMany(w.LargestArray, id) }) {
			continue
		}
		for path := range decoder.Paths(&nets[i]) {
			for _, e := range path.Elements {
				if e.Kind != def.ViaElement || d.ViaOf(e.Via) == nil {
					continue
				}
				where := func() string {
					return fmt.Sprintf("%s: an array of via %s in net %s", d.DEF.Path, d.DEF.ViaNames[e.Via], nets[i].Name)
				}
				if tooMany(e.Columns*e.Rows, e.Via) {
					return fmt.Errorf("%s has more than the limit of %d shapes", where(), maxArrayShapes)
				}
				if depth(Transform{Orient: e.Orient}.Rect(d.ViaOf(e.Via).Box), int64(e.Columns), int64(e.Rows), e.Step) > deepestArray {
					return fmt.Errorf("%s has more than the limit of %d vias on one spot; is its STEP %d %d right?", where(), deepestArray, e.Step.X, e.Step.Y)
				}
			}
		}
	}
	return nil
}

type tally struct {
	copies   int64
	viaSizes map[string]int64
}

// add counts shapes and returns their number. Both stop just past the limit, so nothing overflows.
func (t *tally) add(shapes int64) int64 {
	t.copies = min(t.copies+shapes, maxCopies+1)
	return min(shapes, maxCopies+1)
}

// figures returns how many shapes some figures make. A polygon counts once for each corner.
func (t *tally) figures(figures []lef.Figure) (shapes int64) {
	for _, f := range figures {
		each := int64(len(f.Points))
		switch f.Kind {
		case lef.Rect:
			each = 1
		case lef.PlacedVia:
			each = t.viaSizes[f.Name]
		}
		if f.Repeat != nil {
			each = t.add(each * int64(f.Repeat.Columns*f.Repeat.Rows))
		} else if f.Kind == lef.PlacedVia {
			t.add(each)
		}
		shapes += each
	}
	return shapes
}
