// Package drc answers every question of distance: whether two shapes are too
// close, and which rules of the LEF a set of shapes breaks. The shapes of a net
// are merged into polygons first, since most rules speak of edges and corners.
package drc

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
)

// NoNet is the net of obstructions, fill and pins that nothing connects.
const NoNet = -1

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
}

// A Marker is one violation.
type Marker struct {
	Rule  string   // the most specific LEF keyword, or Short
	Layer int      // index in design.Design.Layers
	Nets  [2]int32 // the higher first; the same twice for a fault within one net; NoNet is last
	Box   geom.Rect
}

// Short is the rule of a marker between two nets that touch.
const Short = "SHORT"
