package design

import (
	"slices"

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
	layers  []islandLayer
	arrays  []islandArray
	shapes  []Shape
	scratch []Shape
}

// An islandLayer holds the shapes on one layer.
type islandLayer struct {
	boxes []geom.Rect
	polys [][]geom.Point
	nodes []int
}

func (l *islandLayer) shape(i int) geom.Shape { return geom.Shape{Box: l.boxes[i], Poly: l.polys[i]} }

type islandArray struct {
	Piece
	node int
}

// NewIslands returns an empty set of conductors.
func (d *Design) NewIslands() *Islands {
	return &Islands{design: d, layers: make([]islandLayer, len(d.Layers))}
}

// Reset forgets all conductors.
func (s *Islands) Reset() {
	s.groups, s.arrays = s.groups[:0], s.arrays[:0]
	for i := range s.layers {
		l := &s.layers[i]
		l.boxes, l.polys, l.nodes = l.boxes[:0], l.polys[:0], l.nodes[:0]
	}
}

// Add adds a conductor whose shapes are joined within it, and returns its number. They count from 0.
func (s *Islands) Add(shapes []Shape) int {
	node := len(s.groups)
	s.groups = append(s.groups, int32(node))
	for i := range shapes {
		if l := &s.layers[shapes[i].Layer]; s.design.carries(shapes[i].Layer) {
			l.boxes, l.polys, l.nodes = append(l.boxes, shapes[i].Box), append(l.polys, shapes[i].Poly), append(l.nodes, node)
		}
	}
	return node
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
	s.arrays = append(s.arrays, islandArray{array, node})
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
	for layer := range s.layers {
		l := &s.layers[layer]
		planar.Pairs(l.boxes, func(i, j int) {
			if planar.Joins(l.shape(i), l.shape(j)) {
				s.groups.Join(l.nodes[i], l.nodes[j])
			}
		})
		if len(l.boxes) > 0 && s.design.Layers[layer].Cut {
			s.connectCuts(layer)
		}
	}
	for i := range s.arrays {
		s.connectArray(&s.arrays[i])
	}
}

// connectCuts joins the cuts that are no part of a via, as those of pins, to the metal over and under them.
func (s *Islands) connectCuts(layer int) {
	cuts := &s.layers[layer]
	index := planar.NewIndex(cuts.boxes)
	for other := range s.layers {
		metal := &s.layers[other]
		if len(metal.boxes) == 0 || !s.design.adjoin(layer, other) {
			continue
		}
		for i, box := range metal.boxes {
			for k := range index.Touching(box) {
				if box.Overlaps(cuts.boxes[k]) && planar.Joins(metal.shape(i), cuts.shape(k)) {
					s.groups.Join(metal.nodes[i], cuts.nodes[k])
				}
			}
		}
	}
}

func (s *Islands) connectArray(array *islandArray) {
	box, _ := array.Box()
	for _, layer := range array.Definition.Layers {
		l := &s.layers[layer]
		for i := range l.boxes {
			if l.boxes[i].Touches(box) && s.arrayAbuts(&array.Piece, Shape{Shape: l.shape(i), Layer: layer}) {
				s.groups.Join(array.node, l.nodes[i])
			}
		}
	}
	for i := range s.arrays { // stacked arrays are taken to meet
		if other, _ := s.arrays[i].Box(); other.Touches(box) && slices.ContainsFunc(array.Definition.Layers, s.arrays[i].Definition.Has) {
			s.groups.Join(array.node, s.arrays[i].node)
		}
	}
}

func (s *Islands) arrayAbuts(array *Piece, other Shape) bool {
	near := Filter{Region: &other.Box}
	for origin := range array.OriginsNear(near) {
		s.scratch = array.Definition.Append(s.scratch[:0], Transform{array.Orient, origin}, near)
		if slices.ContainsFunc(s.scratch, func(own Shape) bool { return own.Layer == other.Layer && planar.Joins(own.Shape, other.Shape) }) {
			return true
		}
	}
	return false
}

// adjoin reports whether a layer is the metal next to a cut layer.
func (d *Design) adjoin(cut, metal int) bool {
	isMetal := func(l *Layer) bool { return l.Routing }
	return isMetal(d.Layers[metal]) && !slices.ContainsFunc(d.Layers[min(cut, metal)+1:max(cut, metal)], isMetal)
}

// carries reports whether shapes on a layer can carry a signal: not those of implants or outlines.
func (d *Design) carries(layer int) bool {
	return layer >= len(d.LEF.Layers) || d.LEF.Layers[layer].Type != "IMPLANT" && d.LEF.Layers[layer].Type != "OVERLAP"
}
