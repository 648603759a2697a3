package split

import (
	"slices"
	"strings"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
)

// A mirror flips a die within its outline. The zero value changes nothing.
type mirror struct{ design.Transform }

func newMirror(orient geom.Orient, outline geom.Rect) mirror {
	turned := design.Transform{Orient: orient}.Rect(outline)
	return mirror{design.Transform{Orient: orient, Offset: outline.Min.Sub(turned.Min)}}
}

func (m mirror) isNone() bool { return m.Orient == geom.N }

func (m mirror) point(p geom.Point) geom.Point { return m.Apply(p) }

// flips reports whether x runs backwards, or else y.
func (m mirror) flips(x bool) bool { return x && m.Orient == geom.FN || !x && m.Orient == geom.FS }

// about returns the mirror for offsets, which are not moved.
func (m mirror) about() mirror { return mirror{design.Transform{Orient: m.Orient}} }

// orient returns the orientation of the mirror image of something that has another.
func (m mirror) orient(o geom.Orient) geom.Orient {
	probe := geom.Point{X: 1, Y: 2} // each orientation takes it to another place
	result := geom.N
	for result.Apply(probe) != m.Orient.Apply(o.Apply(probe)) {
		result++
	}
	return result
}

// viaOrient is orient for a via. Most are their own mirror image, and stay as they are written.
func (m mirror) viaOrient(via *design.Via, o geom.Orient) geom.Orient {
	if m.isNone() {
		return o
	}
	mirrored := m.orient(o)
	for i := range via.Shapes {
		s := &via.Shapes[i]
		image := design.Transform{Orient: mirrored}.Rect(s.Box)
		isImage := func(other design.Shape) bool {
			return other.Layer == s.Layer && design.Transform{Orient: o}.Rect(other.Box) == image
		}
		if s.Poly != nil || !isImage(*s) && !slices.ContainsFunc(via.Shapes, isImage) {
			return mirrored
		}
	}
	return o
}

func parseOrient(word string) (geom.Orient, bool) {
	for o := geom.N; o <= geom.FE && len(word) <= len("FN"); o++ {
		if strings.EqualFold(word, o.String()) {
			return o, true
		}
	}
	return geom.N, false
}
