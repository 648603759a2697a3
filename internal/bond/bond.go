// Package bond finds the bond terminals of a design, their pads and the
// obstacles to them. From those it works out the legal sites, as a window and
// forbidden rectangles for the solver, and checks terminals against them.
package bond

import (
	"context"
	"fmt"
	"runtime"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

// A Kind is one of the ways in which flows write terminals.
type Kind string

// The kinds of terminal.
const (
	Via       Kind = "via"
	Component Kind = "component"
	Pin       Kind = "pin"
)

// A Terminal is one via, component or port that is bonded to the other die.
type Terminal struct {
	Name string // unique in its set
	Net  string // empty if it has none
	Cell string // the name of its via or macro, if any
	Pin  string // the DEF pin that it is, or that rides on it
	At   geom.Point

	Nets      []*def.Net // every entry of its nets; for a via, the one that holds it comes first
	Via       *PlacedVia
	Component *def.Component
	Ports     []*def.Port // itself, or those that ride on it

	owner    string   // the instance, pin or net that it is named after
	riders   []string // the pins that ride on it
	netNames []string
}

// A PlacedVia is one via of an element of a net's wiring.
type PlacedVia struct {
	Element    def.ElementID
	Definition *design.Via
	design.Transform
}

// A Set is the terminals of a design.
type Set struct {
	Design    *design.Design
	Kind      Kind
	Layer     int        // the bond layer
	Terminals []Terminal // the movable ones and then the fixed ones, each in the order of the DEF
	Pads      []Pad      // from the bottom up
	Warnings  []string

	movable  int
	supplies map[string]bool // the power and ground nets, and whether they are wired
}

// Movable returns the terminals that are to be put on legal sites.
func (s *Set) Movable() []Terminal { return s.Terminals[:s.movable] }

// Fixed returns the terminals that stay where they are.
func (s *Set) Fixed() []Terminal { return s.Terminals[s.movable:] }

// Places returns the position of each terminal.
func Places(terminals []Terminal) []geom.Point {
	return lo.Times(len(terminals), func(i int) geom.Point { return terminals[i].At })
}

// appendShapes appends the metal and the cuts of a terminal, without its riders.
func (s *Set) appendShapes(list []design.Shape, t *Terminal, f design.Filter) []design.Shape {
	switch s.Kind {
	case Via:
		return t.Via.Definition.Append(list, t.Via.Transform, f)
	case Pin:
		return s.Design.AppendPort(list, t.Ports[0], f)
	}
	master := s.Design.Masters[t.Component.Macro]
	for i := range master.Pins {
		list = master.Pins[i].Append(list, master.Transform(t.Component.Placement), f)
	}
	return list
}

// Scale returns the database units in a micron.
func (s *Set) Scale() decimal.Scale { return decimal.Scale(s.Design.DBU) }

func (s *Set) microns(units int64) string { return s.Scale().Format(units) }

// Place returns p in microns, for a message.
func (s *Set) Place(p geom.Point) string {
	return fmt.Sprintf("(%s, %s)", s.microns(p.X), s.microns(p.Y))
}

// pair returns p as --pitch takes it.
func (s *Set) pair(p geom.Point) string {
	if p.X == p.Y {
		return s.microns(p.X)
	}
	return s.microns(p.X) + "," + s.microns(p.Y)
}

func (s *Set) warnf(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}

// gather calls a worker for each index below n, on all cores. It returns what
// they append, in parts that are in the order of the indexes. Each core gets
// its own worker, which can thus keep buffers.
func gather[T any](ctx context.Context, n int, newWorker func() func(list []T, i int) []T) ([][]T, error) {
	parts, cores := make([][]T, min(n, 256)), runtime.GOMAXPROCS(0)
	works, lists := lo.Times(cores, func(int) func([]T, int) []T { return newWorker() }), make([][]T, cores)
	parallel.Each(cores, len(parts), func(p, worker int) {
		if ctx.Err() != nil {
			return
		}
		list := lists[worker][:0]
		for i := p * n / len(parts); i < (p+1)*n/len(parts); i++ {
			list = works[worker](list, i)
		}
		parts[p], lists[worker] = slices.Clone(list), list
	})
	return parts, ctx.Err()
}
