package design

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// fewCorners is how many a polygon may have and still be taken whole.
const fewCorners = 64

// A largePolygon is one of many corners that never changes, such as a power mesh. Walks yield
// its parts in its stead, so the work at one place does not grow with the corners elsewhere.
type largePolygon struct {
	path  def.Path // without elements
	piece Piece
	parts []Shape
	index *planar.Index
}

// maximalRects returns those of a large rectilinear polygon, and nil for any other shape.
// Unlike slices they are as wide as the metal is, which rules of spacing ask for.
func maximalRects(s geom.Shape) []geom.Rect {
	if len(s.Poly) <= fewCorners || !planar.Rectilinear(s) {
		return nil
	}
	var merger planar.Merger
	rects, _ := merger.AppendMaximal(nil, merger.AppendSlices(nil, s))
	return rects
}

// findLargePolygons needs the netlist.
func (x *Index) findLargePolygons() {
	x.polygons = map[*def.Net][]*largePolygon{}
	decoder := x.DEF.NewDecoder()
	for i := range x.DEF.SpecialNets {
		entry := &x.DEF.SpecialNets[i]
		if entry.Wiring == nil || entry.Wiring.LargestPolygon <= fewCorners {
			continue
		}
		for path := range decoder.Paths(entry) {
			if !path.Status.Firm() && !x.Nets[x.NetOf(entry)].Supply {
				continue
			}
			for piece := range x.Pieces(path) {
				if p := newLargePolygon(path, piece); p != nil {
					x.polygons[entry] = append(x.polygons[entry], p)
				}
			}
		}
	}
}

func newLargePolygon(path *def.Path, piece Piece) *largePolygon {
	if len(piece.Polygon) <= fewCorners {
		return nil
	}
	whole := geom.Polygon(piece.Polygon)
	// A slanted part says nothing of how wide the metal is, so it keeps the spacing of the whole.
	asWhole := &def.Clearance{Spacing: def.Unset, DesignRuleWidth: planar.Width(whole)}
	p := &largePolygon{path: *path, piece: piece}
	var boxes []geom.Rect
	for _, part := range planar.Parts(whole) {
		s := Shape{Shape: part, Layer: piece.Layer}
		if part.Poly != nil {
			s.Clearance = asWhole
		}
		p.parts, boxes = append(p.parts, s), append(boxes, part.Box)
	}
	p.index = planar.NewIndex(boxes)
	p.path.Elements, p.piece.Element = nil, &def.Element{Kind: def.RectElement, ID: piece.ID}
	return p
}

// isLargePolygon reports whether an element of an entry is one.
func (x *Index) isLargePolygon(entry *def.Net, e *def.Element) bool {
	if len(e.Polygon) <= fewCorners {
		return false
	}
	_, found := slices.BinarySearchFunc(x.polygons[entry], e.ID, func(p *largePolygon, id def.ElementID) int { return cmp.Compare(p.piece.ID, id) })
	return found
}

// largePolygons visits the parts of those of the entry in hand.
func (w *Walker) largePolygons(polygons []*largePolygon) {
	o := &w.object
	for _, p := range polygons {
		if !w.filter.wantsLayer(p.piece.Layer) {
			continue
		}
		element := *p.piece.Element
		visit := func(s Shape) {
			element.Kind, element.From, element.To, element.Polygon = def.RectElement, s.Box.Min, s.Box.Max, s.Poly
			if s.Poly != nil {
				element.Kind = def.PolygonElement
			}
			o.Path, o.Piece, o.Origin = &p.path, p.piece, s.Box.Min
			o.Piece.Element, o.Shapes = &element, append(o.Shapes[:0], s)
			w.visit(o)
		}
		if w.filter.Region == nil {
			for _, s := range p.parts {
				visit(s)
			}
			continue
		}
		for i := range p.index.Touching(*w.filter.Region) {
			visit(p.parts[i])
		}
	}
}

// cutLargePolygons returns some shapes with the rectangles of each large polygon in its stead.
func cutLargePolygons(shapes []geom.Shape) []geom.Shape {
	if !slices.ContainsFunc(shapes, func(s geom.Shape) bool { return len(s.Poly) > fewCorners }) {
		return shapes
	}
	var cut []geom.Shape
	for _, s := range shapes {
		rects := maximalRects(s)
		if rects == nil {
			cut = append(cut, s)
		}
		for _, r := range rects {
			cut = append(cut, geom.Shape{Box: r})
		}
	}
	return cut
}
