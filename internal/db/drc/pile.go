package drc

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// A pile is a great many shapes on one spot, as a damaged via array makes. Comparing them in pairs would never end.

// A piled is a box that stands for some shapes of one kind.
type piled struct {
	box    geom.Rect
	shape  int32 // one of them
	merged bool
}

// compareKinds orders shapes by all that a check asks of them but their place.
func compareKinds(a, b *Shape) int {
	return cmp.Or(
		cmp.Compare(a.Net, b.Net), cmp.Compare(a.body(), b.body()), cmp.Compare(a.Role, b.Role),
		cmp.Compare(a.Mask, b.Mask), cmp.Compare(a.statedWidth(), b.statedWidth()),
	)
}

// flatten merges the boxes of one kind whose union is a box: along rows, and then along columns.
func (c *Checker) flatten(boxes []geom.Rect, shapes []int32) []piled {
	pile := make([]piled, len(boxes))
	for i := range boxes {
		pile[i] = piled{box: boxes[i], shape: shapes[i]}
	}
	for _, turned := range [2]bool{false, true} {
		compareRows := func(a, b piled) int {
			first, second := turn(a.box, turned), turn(b.box, turned)
			if order := cmp.Or(cmp.Compare(first.Min.Y, second.Min.Y), cmp.Compare(first.Max.Y, second.Max.Y)); order != 0 {
				return order
			}
			return compareKinds(&c.shapes[a.shape], &c.shapes[b.shape])
		}
		slices.SortFunc(pile, func(a, b piled) int {
			return cmp.Or(compareRows(a, b), cmp.Compare(turn(a.box, turned).Min.X, turn(b.box, turned).Min.X))
		})
		kept := pile[:1]
		for _, next := range pile[1:] {
			if last := &kept[len(kept)-1]; compareRows(*last, next) == 0 && last.box.Touches(next.box) && c.isPlain(last.shape) && c.isPlain(next.shape) {
				last.box, last.merged = last.box.Union(next.box), true
			} else {
				kept = append(kept, next)
			}
		}
		pile = kept
	}
	return pile
}

// isPlain reports whether a shape says no more of a cut than its box and its kind do.
func (c *Checker) isPlain(shape int32) bool {
	s := &c.shapes[shape]
	return s.Clearance == nil && (s.Poly == nil || !c.rules.of(s.Layer).Cut)
}

// flattenPieces does away with a pile among the pieces of a net. Their union stays the same.
func (c *Checker) flattenPieces() {
	m := &c.merging
	pile := c.flatten(m.boxes, m.shapes)
	m.boxes, m.shapes = m.boxes[:0], m.shapes[:0]
	for _, piece := range pile {
		m.boxes, m.shapes = append(m.boxes, piece.box), append(m.shapes, piece.shape)
	}
	m.index.Reset(m.boxes)
}

// flattenCuts takes each pile of cuts for one large cut, which is a short unless it is fixed.
func (c *Checker) flattenCuts(p *plane) {
	shapes := make([]int32, len(p.polygons))
	for i := range p.polygons {
		shapes[i] = p.polygons[i].shape
	}
	pile := c.flatten(p.rects, shapes)
	p.polygons, p.rects, p.rectPolygon = p.polygons[:0], p.rects[:0], p.rectPolygon[:0]
	for _, cut := range pile {
		s := c.shapes[cut.shape]
		s.Box = cut.box
		p.flatCuts = append(p.flatCuts, s)
		p.addCut(&s, cut.shape)
		if cut.merged && !s.Fixed {
			c.report(Short, p.layer, s.Net, s.Box)
		}
	}
	p.index.Reset(p.rects)
}
