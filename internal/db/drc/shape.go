// Package drc answers every question of distance: whether two shapes are too
// close, and which rules of the LEF a set of shapes breaks. The shapes of a net
// are merged into polygons first, since most rules speak of edges and corners.
package drc

import (
	"cmp"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
)

// NoNet is the net of obstructions, fill and pins that nothing connects.
const NoNet = design.NoNet

// A Role says what a shape stands for.
type Role uint8

// The roles.
const (
	Drawn            Role = iota // metal or a cut
	Obstruction                  // of a cell
	Blockage                     // of the DEF
	BlockageExceptPG             // a blockage that lets supply nets through
)

// A Shape is a rectangle or polygon on a layer, with what the rules ask of its owner.
type Shape struct {
	design.Shape
	Rule *design.Rule // the non-default rule whose spacing it keeps, or nil
	Net  int32        // index in the netlist, or NoNet

	// Fixed marks all that is not signal wiring. A fault among fixed shapes of
	// one Body is not reported. Body is zero for all that stays where it is; a
	// terminal that moves as a whole has a positive number of its own.
	Body  int32
	Fixed bool

	Supply bool // its net is power or ground
	Role   Role
	Mask   uint8 // that the DEF gives it, or 0
}

// AppendObject appends the shapes of an object. All but the wiring of signal nets is fixed.
func AppendObject(list []Shape, nets *design.Netlist, o *design.Object) []Shape {
	s := Shape{Net: int32(o.Net), Supply: o.Net != NoNet && nets.Nets[o.Net].Supply, Fixed: true}
	switch o.Kind {
	case design.Wiring:
		s.Fixed, s.Rule = s.Supply, o.Piece.Rule
		if o.Piece.Element != nil {
			s.Mask = uint8(o.Piece.Mask())
		}
	case design.CellObs:
		s.Role = Obstruction
	case design.Blockage:
		if s.Role = Blockage; o.Blockage.ExceptPGNet {
			s.Role = BlockageExceptPG
		}
	}
	for _, s.Shape = range o.Shapes {
		list = append(list, s)
	}
	return list
}

// ignores reports whether s is a blockage that has no hold on other.
func (s *Shape) ignores(other *Shape) bool {
	return s.Role >= Blockage && other.Role != Drawn || s.Role == BlockageExceptPG && other.Supply
}

// sameOwner reports whether s and other become one polygon where they touch.
func (s *Shape) sameOwner(other *Shape) bool {
	return s.Net == other.Net && s.Role == other.Role && (s.Net != NoNet || s.body() == other.body() && s.statedWidth() == other.statedWidth())
}

// statedWidth returns the DESIGNRULEWIDTH of an obstruction or a blockage, or def.Unset.
func (s *Shape) statedWidth() int64 {
	if s.Clearance == nil || s.Role == Drawn {
		return def.Unset
	}
	return s.Clearance.DesignRuleWidth
}

// A Marker is one violation.
type Marker struct {
	Rule  string   // the most specific LEF keyword, or Short
	Layer int      // index in design.Design.Layers
	Nets  [2]int32 // the higher first; the same twice for a fault within one net; NoNet is last
	Box   geom.Rect
	// Gap is what falls short, so a lower one is worse: the distance between two parties, in x plus in y, or
	// a width, an area, an overhang or a count of cuts. It is zero for a fault that has no measure.
	Gap int64
}

// Short is the rule of a marker between two nets that touch.
const Short = "SHORT"

// compareMarkers orders markers by layer, then place.
func compareMarkers(a, b Marker) int {
	return cmp.Or(
		cmp.Compare(a.Layer, b.Layer),
		cmp.Compare(a.Box.Min.X, b.Box.Min.X), cmp.Compare(a.Box.Min.Y, b.Box.Min.Y),
		cmp.Compare(a.Box.Max.X, b.Box.Max.X), cmp.Compare(a.Box.Max.Y, b.Box.Max.Y),
		cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.Nets[0], b.Nets[0]), cmp.Compare(a.Nets[1], b.Nets[1]), cmp.Compare(a.Gap, b.Gap),
	)
}
