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
//
// It can compare a net before and after an edit in one pass: see In.
type Islands struct {
	design        *Design
	adding        Versions
	versions      []Versions // by conductor
	before, after planar.Groups
	layers        []islandLayer
	arrays        []islandArray
	probes        []islandProbe
	shapes        []Shape
	scratch       []Shape
}

// Versions says whether a conductor is there before an edit, after it, or both.
type Versions uint8

// The versions.
const (
	Before Versions = 1 << iota
	After
	Both = Before | After
)

// An islandLayer holds the shapes on one layer.
type islandLayer struct {
	boxes   []geom.Rect
	polys   [][]geom.Point
	nodes   []int
	carries bool
}

func (l *islandLayer) shape(i int) geom.Shape { return geom.Shape{Box: l.boxes[i], Poly: l.polys[i]} }

type islandArray struct {
	Piece
	node int
}

// An islandProbe is a place without metal. It belongs to the first conductor that reaches it, and joins no two.
type islandProbe struct {
	places []Shape
	node   int
}

// NewIslands returns an empty set of conductors.
func (d *Design) NewIslands() *Islands {
	s := &Islands{design: d, adding: Both, layers: make([]islandLayer, len(d.Layers))}
	for layer := range s.layers {
		s.layers[layer].carries = d.carries(layer)
	}
	return s
}

// Reset forgets all conductors.
func (s *Islands) Reset() {
	s.adding, s.versions, s.before, s.after = Both, s.versions[:0], s.before[:0], s.after[:0]
	s.arrays, s.probes = s.arrays[:0], s.probes[:0]
	for i := range s.layers {
		l := &s.layers[i]
		l.boxes, l.polys, l.nodes = l.boxes[:0], l.polys[:0], l.nodes[:0]
	}
}

// In sets the versions of the conductors that are added from now on. After Reset they are Both.
func (s *Islands) In(versions Versions) { s.adding = versions }

// Add adds a conductor whose shapes are joined within it, and returns its number. They count from 0.
func (s *Islands) Add(shapes []Shape) int {
	node := len(s.versions)
	s.versions, s.before, s.after = append(s.versions, s.adding), append(s.before, int32(node)), append(s.after, int32(node))
	for i := range shapes {
		s.layers[shapes[i].Layer].add(shapes[i].Shape, node)
	}
	return node
}

func (l *islandLayer) add(shape geom.Shape, node int) {
	if l.carries {
		l.boxes, l.polys, l.nodes = append(l.boxes, shape.Box), append(l.polys, shape.Poly), append(l.nodes, node)
	}
}

// AddVia is Add for a via. Where its metals stand for it, its cuts are left out.
func (s *Islands) AddVia(via *Via, t Transform) int {
	node := s.Add(nil)
	for i := range via.Shapes {
		if shape := &via.Shapes[i]; via.Bottom == via.Top || !s.design.Layers[shape.Layer].Cut {
			s.layers[shape.Layer].add(shape.Place(t.Orient, t.Offset), node)
		}
	}
	return node
}

// AddArray is Add for a large array of vias, which is taken for one conductor.
func (s *Islands) AddArray(array Piece) int {
	node := s.Add(nil)
	array.Element = new(*array.Element) // the decoder reuses its buffers
	s.arrays = append(s.arrays, islandArray{array, node})
	return node
}

func (s *Islands) addProbe(places []Shape) {
	s.probes = append(s.probes, islandProbe{places, s.Add(nil)})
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

// Join joins two conductors, whatever their shapes, in the versions that have both.
func (s *Islands) Join(a, b int) {
	shared := s.versions[a] & s.versions[b]
	if shared&Before != 0 {
		s.before.Join(a, b)
	}
	if shared&After != 0 {
		s.after.Join(a, b)
	}
}

// Of returns the first conductor of the island that holds another, after the edit.
func (s *Islands) Of(conductor int) int { return s.after.Of(conductor) }

// OfBefore is Of before the edit.
func (s *Islands) OfBefore(conductor int) int { return s.before.Of(conductor) }

// Connect joins the conductors that touch.
func (s *Islands) Connect() {
	for layer := range s.layers {
		l := &s.layers[layer]
		planar.Pairs(l.boxes, func(i, j int) {
			if planar.Joins(l.shape(i), l.shape(j)) {
				s.Join(l.nodes[i], l.nodes[j])
			}
		})
		if len(l.boxes) > 0 && s.design.Layers[layer].Cut {
			s.connectCuts(layer)
		}
	}
	for i := range s.arrays {
		s.connectArray(&s.arrays[i])
	}
	for _, probe := range s.probes {
		s.connectProbe(probe, Before, s.before)
		s.connectProbe(probe, After, s.after)
	}
}

func (s *Islands) connectProbe(probe islandProbe, version Versions, groups planar.Groups) {
	for _, place := range probe.places {
		l := &s.layers[place.Layer]
		for i := range l.boxes {
			if s.versions[l.nodes[i]]&version != 0 && planar.Touches(l.shape(i), place.Shape) {
				groups.Join(probe.node, l.nodes[i])
				return
			}
		}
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
					s.Join(metal.nodes[i], cuts.nodes[k])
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
				s.Join(array.node, l.nodes[i])
			}
		}
	}
	for i := range s.arrays { // stacked arrays are taken to meet
		if other, _ := s.arrays[i].Box(); other.Touches(box) && slices.ContainsFunc(array.Definition.Layers, s.arrays[i].Definition.Has) {
			s.Join(array.node, s.arrays[i].node)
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
