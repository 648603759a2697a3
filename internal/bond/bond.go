// Package bond finds the bond terminals of one die, and builds the Model that all later stages read.
// From the terminals' pads and the obstacles to them it works out the legal sites, as a window
// and forbidden rectangles for the solver, and checks terminals where they are.
package bond

import (
	"context"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/diag"
)

// A Kind is one of the ways in which flows write terminals.
type Kind string

// The kinds of terminal.
const (
	Via       Kind = "via"
	Component Kind = "component"
	Pin       Kind = "pin"
)

// A Terminal is what is bonded to the other die at one place: a via or a stack
// of vias, a component or a port. All its parts move together.
type Terminal struct {
	Name string // unique in its set
	Net  string // empty if it has none
	Cell string // the name of its via or macro, if any
	Pin  string // the DEF pin that it is, or that rides on it
	At   geom.Point
	// Fixed says that it stays where it is.
	Fixed bool

	Vias      []PlacedVia // from the bottom up
	Component *def.Component
	Ports     []*def.Port     // itself, or those that ride on it
	Blockages []*def.Blockage // those of its component

	owner string     // the instance, pin or net that it is named after
	pins  []*def.Pin // the pins of its ports
	// nets has the net of each pin of its macro, or of itself, and then those of its riders.
	nets []int32
	form *form
}

// A PlacedVia is one via of an element of a net's wiring.
type PlacedVia struct {
	Entry      *def.Net
	Element    def.ElementID
	Definition *design.Via
	design.Transform

	// Final is the via that is written in its stead, which is most often Definition.
	// With its origin at FinalOffset, its cut has the same centre.
	Final       *design.Via
	FinalOffset geom.Point
}

// finalVias returns the vias of a terminal as they are written, before it moves.
func (t *Terminal) finalVias() []PlacedVia {
	if t.StandIn() == nil {
		return t.Vias
	}
	return lo.Map(t.Vias, func(via PlacedVia, _ int) PlacedVia {
		via.Definition, via.Offset = via.Final, via.FinalOffset
		return via
	})
}

// Nets returns the net of each pin of a terminal's macro, or of itself, and then those of its riders. Any may be design.NoNet.
func (t *Terminal) Nets() []int32 { return t.nets }

// A Set is the terminals of a die that take part in one interface.
type Set struct {
	Model *Model
	First int // the index that the model has for the first of Terminals

	Design *design.Design
	Index  *design.Index
	Rules  *drc.Rules

	Kind  Kind
	Layer int // the bond layer
	// BondLayers are where terminals must keep the spacing from each other, from the bottom
	// up: the bond layer, the other cut layers of a stack, and the cuts inside a bond cell.
	BondLayers []int
	Terminals  []Terminal // the movable ones and then the fixed ones, each in the order of the DEF
	// StackedWith are the cut layers that seem to hold the rest of the bond, but are not selected.
	StackedWith []string
	Warnings    []*diag.Message

	movable    int
	ignored    []Terminal // would be terminals, and are only obstacles
	lowestSide int        // of the pads
	forms      []*form    // those of the movable terminals
	pitchForms []*form    // those that any two sites must have room for
	threads    int
}

// Movable returns the terminals that are to be put on legal sites.
func (s *Set) Movable() []Terminal { return s.Terminals[:s.movable] }

// Fixed returns the terminals that stay where they are.
func (s *Set) Fixed() []Terminal { return s.Terminals[s.movable:] }

// Ignored returns the bonds that are no terminals, because the selection says so.
func (s *Set) Ignored() []Terminal { return s.ignored }

// Part returns what a list by the terminals of the model has for those of a set.
func Part[T any](s *Set, all []T) []T {
	if all == nil {
		return nil
	}
	return all[s.First:][:len(s.Terminals):len(s.Terminals)]
}

// Places returns the position of each terminal.
func Places(terminals []Terminal) []geom.Point {
	return lo.Times(len(terminals), func(i int) geom.Point { return terminals[i].At })
}

// Scale returns the database units in a micron.
func (s *Set) Scale() decimal.Scale { return decimal.Scale(s.Design.DBU) }

func (s *Set) microns(units int64) string { return s.Scale().Format(units) }

// Place returns p in microns, for a message.
func (s *Set) Place(p geom.Point) string {
	return fmt.Sprintf("(%s, %s)", s.microns(p.X), s.microns(p.Y))
}

// Pair returns a pitch in microns, as one number if it is square.
func (s *Set) Pair(p geom.Point) string {
	if p.X == p.Y {
		return s.microns(p.X)
	}
	return s.microns(p.X) + "," + s.microns(p.Y)
}

func (s *Set) layerName(layer int) string { return s.Design.Layers[layer].Name }

func (s *Set) warn(m *diag.Message) { s.Warnings = append(s.Warnings, m) }

// gather calls a worker for each index below n, and returns what they append in the
// order of the indexes. Each thread gets its own worker, which can thus keep buffers.
func gather[T any](ctx context.Context, threads, n int, newWorker func() func(list []T, i int) []T) ([]T, error) {
	const mostParts = 256 // enough to even out the threads' work
	parts := make([][]T, min(n, mostParts))
	threads = min(threads, len(parts))
	works := lo.Times(threads, func(int) func([]T, int) []T { return newWorker() })
	parallel.Each(threads, len(parts), func(p, worker int) {
		for i := p * n / len(parts); i < (p+1)*n/len(parts) && ctx.Err() == nil; i++ {
			parts[p] = works[worker](parts[p], i)
		}
	})
	return slices.Concat(parts...), ctx.Err()
}

func at(p geom.Point) geom.Rect { return geom.Rect{Min: p, Max: p} }
