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

// A largePolygon is a rectilinear one of many corners that never changes, such as a power mesh. Walks yield
// its maximal rectangles in its stead, so the work at one place does not grow with the corners elsewhere.
type largePolygon struct {
	path  def.Path // without elements
	piece Piece
	rects []geom.Rect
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
	rects := maximalRects(geom.Shape{Box: geom.Rect{Min: piece.From, Max: piece.To}, Poly: piece.Polygon})
	if rects == nil {
		return nil
	}
	p := &largePolygon{path: *path, piece: piece, rects: rects, index: planar.NewIndex(rects)}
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

// largePolygons visits the rectangles of those of the entry in hand.
func (w *Walker) largePolygons(polygons []*largePolygon) {
	o := &w.object
	for _, p := range polygons {
		if !w.filter.wantsLayer(p.piece.Layer) {
			continue
		}
		element := *p.piece.Element
		visit := func(r geom.Rect) {
			element.From, element.To = r.Min, r.Max
			o.Path, o.Piece, o.Origin = &p.path, p.piece, r.Min
			o.Piece.Element, o.Shapes = &element, append(o.Shapes[:0], Shape{Shape: geom.Shape{Box: r}, Layer: p.piece.Layer})
			w.visit(o)
		}
		if w.filter.Region == nil {
			for _, r := range p.rects {
				visit(r)
			}
			continue
		}
		for i := range p.index.Touching(*w.filter.Region) {
			visit(p.rects[i])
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
