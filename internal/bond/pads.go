package bond

import (
	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
)

// A Pad is the bounding box of all terminals' shapes on a layer, about their positions.
type Pad struct {
	Layer int
	Box   geom.Rect
}

// Pad returns the pad on the bond layer.
func (s *Set) Pad() Pad {
	for _, pad := range s.Pads {
		if pad.Layer == s.Layer {
			return pad
		}
	}
	return Pad{Layer: s.Layer}
}

// LeastPitch returns how far apart two pads must be, along one axis or the other.
func (s *Set) LeastPitch(pad Pad) geom.Point {
	spacing := s.Design.Layers[pad.Layer].MinSpacing
	return geom.Point{X: max(pad.Box.Dx()+spacing, 1), Y: max(pad.Box.Dy()+spacing, 1)}
}

// cleanPitch returns the least pitch that clears the pads on every layer.
func (s *Set) cleanPitch() (clean geom.Point) {
	for _, pad := range s.Pads {
		least := s.LeastPitch(pad)
		clean = geom.Point{X: max(clean.X, least.X), Y: max(clean.Y, least.Y)}
	}
	return clean
}

// A form is all that the shapes of a via or a component depend on, but its place.
type form struct {
	cell   string
	orient geom.Orient
}

func (t *Terminal) form() form {
	if t.Via != nil {
		return form{t.Cell, t.Via.Orient}
	}
	return form{t.Cell, lo.FromPtr(t.Component).Orient}
}

func (s *Set) measurePads() {
	measured := s.Terminals
	if s.Kind == Pin && s.movable > 0 {
		measured = s.Movable() // a power pin is often a whole strap
	}
	boxes := make([]*geom.Rect, len(s.Design.Layers))
	var shapes []design.Shape
	seen := map[form]bool{}
	for i := range measured {
		t := &measured[i]
		if s.Kind != Pin && seen[t.form()] {
			continue
		}
		seen[t.form()], shapes = true, s.appendShapes(shapes[:0], t, design.Filter{})
		for _, shape := range shapes {
			box := shape.Box.Add(geom.Point{}.Sub(t.At))
			if boxes[shape.Layer] == nil {
				boxes[shape.Layer] = new(box)
			}
			*boxes[shape.Layer] = boxes[shape.Layer].Union(box)
		}
	}
	for layer, box := range boxes {
		if box != nil && (layer == s.Layer || conducts(s.Design.Layers[layer])) {
			s.Pads = append(s.Pads, Pad{layer, *box})
		}
	}
}

// warnOfOffGridCentres warns of shapes that leave the manufacturing grid once their centre is on it.
func (s *Set) warnOfOffGridCentres() {
	var shapes []design.Shape
	var names []string
	for i := range s.Movable() {
		if t := &s.Terminals[i]; s.onGrid(t.At) != nil {
			shapes = s.appendShapes(shapes[:0], t, design.Filter{})
			if box, _ := design.BoxOn(shapes, s.Layer); s.onGrid(box.Min.Sub(t.At)) != nil {
				names = append(names, t.Name)
			}
		}
	}
	if names != nil {
		s.warnf("%s: the shapes are an odd number of steps of the MANUFACTURINGGRID across, so their edges are off it once they are centred on a site",
			design.Some("terminal", names))
	}
}
