package design

import (
	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// largeArray is the number of vias above which an array is handled as one thing.
const largeArray = 256

// IsLargeArray reports whether the piece is an array of too many vias to spell out.
func (p *Piece) IsLargeArray() bool { return p.Definition != nil && p.Columns*p.Rows > largeArray }

// Islands finds which conductors are joined, from their geometry alone: by overlap or abutment
// on one layer, or by a cut and the metal next to it. It holds the buffers of one goroutine.
type Islands struct {
	design  *Design
	groups  planar.Groups
	boxes   []geom.Rect
	parts   []islandPart
	shapes  []Shape
	scratch []Shape
}

type islandPart struct {
	poly        []geom.Point
	array       *Piece // if not nil, it stands for the shapes
	layer, node int32
}

// NewIslands returns an empty set of conductors.
func (d *Design) NewIslands() *Islands { return &Islands{design: d} }

// Reset forgets all conductors.
func (s *Islands) Reset() { s.groups, s.boxes, s.parts = s.groups[:0], s.boxes[:0], s.parts[:0] }

// Len returns the number of conductors.
func (s *Islands) Len() int { return len(s.groups) }

// Add adds a conductor whose shapes are joined within it, and returns its number. They count from 0.
func (s *Islands) Add(shapes []Shape) int {
	node := int32(len(s.groups))
	s.groups = append(s.groups, node)
	for i := range shapes {
		if s.design.carries(shapes[i].Layer) {
			s.boxes, s.parts = append(s.boxes, shapes[i].Box), append(s.parts, islandPart{shapes[i].Poly, nil, int32(shapes[i].Layer), node})
		}
	}
	return int(node)
}

// AddVia is Add for a via. Where its metals stand for it, its cuts are left out.
func (s *Islands) AddVia(via *Via, t Transform) int {
	s.shapes = s.shapes[:0]
	for i := range via.Shapes {
		if shape := &via.Shapes[i]; via.Bottom == via.Top || !s.design.Layers[shape.Layer].Cut {
			s.shapes = append(s.shapes, Shape{Shape: shape.Place(t.Orient, t.Offset), Layer: shape.Layer})
		}
	}
	return s.Add(s.shapes)
}

// AddArray is Add for a large array of vias, which is taken for one conductor.
func (s *Islands) AddArray(array Piece) int {
	node := s.Add(nil)
	array.Element = new(*array.Element) // the decoder reuses its buffers
	box, _ := array.Box()
	s.boxes, s.parts = append(s.boxes, box), append(s.parts, islandPart{array: &array, node: int32(node)})
	return node
}

// addPiece adds each conductor of an element.
func (s *Islands) addPiece(piece *Piece) {
	switch {
	case piece.IsLargeArray():
		s.AddArray(*piece)
	case piece.Kind == def.ViaElement:
		for origin := range piece.OriginsNear(Filter{}) {
			s.AddVia(piece.Definition, Transform{piece.Orient, origin})
		}
	default:
		s.shapes = piece.Append(s.shapes[:0], Filter{})
		s.Add(s.shapes)
	}
}

// Join joins two conductors, whatever their shapes.
func (s *Islands) Join(a, b int) { s.groups.Join(a, b) }

// Of returns the first conductor of the island that holds another.
func (s *Islands) Of(conductor int) int { return s.groups.Of(conductor) }

// Connect joins the conductors that touch.
func (s *Islands) Connect() {
	planar.Pairs(s.boxes, func(i, j int) {
		if s.parts[j].array != nil {
			i, j = j, i
		}
		a, b := &s.parts[i], &s.parts[j]
		if a.array == nil && s.conducts(s.shape(i), s.shape(j)) || a.array != nil && (b.array != nil || s.arrayTouches(a.array, s.shape(j))) {
			s.groups.Join(int(a.node), int(b.node))
		}
	})
}

func (s *Islands) shape(i int) Shape {
	return Shape{Shape: geom.Shape{Box: s.boxes[i], Poly: s.parts[i].poly}, Layer: int(s.parts[i].layer)}
}

func (s *Islands) arrayTouches(array *Piece, other Shape) bool {
	near := Filter{Region: &other.Box}
	for origin := range array.OriginsNear(near) {
		s.scratch = array.Definition.Append(s.scratch[:0], Transform{array.Orient, origin}, near)
		for _, shape := range s.scratch {
			if s.conducts(shape, other) {
				return true
			}
		}
		if !array.Definition.Has(other.Layer) {
			break
		}
	}
	return false
}

// conducts reports whether current flows between two shapes whose boxes touch. A shared corner is too little.
func (s *Islands) conducts(a, b Shape) bool {
	if a.Layer != b.Layer {
		return s.design.adjoin(a.Layer, b.Layer) && a.Box.Overlaps(b.Box) && planar.Touches(a.Shape, b.Shape)
	}
	shared := a.Box.Intersect(b.Box)
	return shared.Min != shared.Max && planar.Touches(a.Shape, b.Shape)
}

// adjoin reports whether one layer is a cut and the other the metal next to it.
func (d *Design) adjoin(a, b int) bool {
	low, high := d.Layers[min(a, b)], d.Layers[max(a, b)]
	if !(low.Cut && high.Routing || low.Routing && high.Cut) {
		return false
	}
	for _, between := range d.Layers[min(a, b)+1 : max(a, b)] {
		if between.Routing {
			return false
		}
	}
	return true
}

// carries reports whether shapes on a layer can carry a signal: not those of implants or outlines.
func (d *Design) carries(layer int) bool {
	return layer >= len(d.LEF.Layers) || d.LEF.Layers[layer].Type != "IMPLANT" && d.LEF.Layers[layer].Type != "OVERLAP"
}
