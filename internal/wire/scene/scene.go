// Package scene adds to the model of a die where each terminal is to go. The router and the verifier read it.
package scene

import (
	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
)

// None is the index of no terminal.
const None = bond.None

// A Via is one via of an element of a net's wiring.
type Via = bond.PlacedVia

// A Terminal is the parts of a terminal of the model, and their move.
type Terminal struct {
	From, To geom.Point
	// Terminals of one positive Class weigh the same and are legal on each other's sites.
	Class int

	Vias      []Via // a stack has several
	Component *def.Component
	Ports     []*def.Port     // itself, or those that ride on it
	Blockages []*def.Blockage // those of its component
}

// Moves reports whether the terminal is to leave its place, or to become another via.
func (t *Terminal) Moves() bool { return t.From != t.To || t.ChangesVia() }

// ChangesVia reports whether the terminal is to become another via.
func (t *Terminal) ChangesVia() bool {
	for i := range t.Vias {
		if t.Vias[i].Final != t.Vias[i].Definition {
			return true
		}
	}
	return false
}

// A Scene is a die and the moves of its terminals. Goroutines may share it.
type Scene struct {
	*bond.Model
	Terminals []Terminal // in the order of the model
	Threads   int
	MaxNorm   bool // a move is as long as its longer side, and not as the sum of both

	longestL1   int64
	longestSide int64
}

// New returns the scene in which each terminal of a model goes to a site. The classes may be nil.
func New(m *bond.Model, sites []geom.Point, classes []int, threads int) *Scene {
	s := &Scene{Model: m, Terminals: make([]Terminal, len(sites)), Threads: max(threads, 1)}
	for i, t := range m.AllTerminals {
		s.Terminals[i] = Terminal{From: t.At, To: sites[i], Vias: t.Vias, Component: t.Component, Ports: t.Ports, Blockages: t.Blockages}
		if classes != nil {
			s.Terminals[i].Class = classes[i]
		}
		s.longestL1, s.longestSide = max(s.longestL1, t.At.Dist(sites[i])), max(s.longestSide, longerSide(t.At, sites[i]))
	}
	return s
}

// Build is New for terminals that are put together by hand, as in tests. See bond.NewModel for the layers.
func Build(x *design.Index, rules *drc.Rules, terminals []Terminal, layers []int, threads int) *Scene {
	all, sites, classes := make([]*bond.Terminal, len(terminals)), make([]geom.Point, len(terminals)), make([]int, len(terminals))
	for i, t := range terminals {
		for k := range t.Vias {
			if via := &t.Vias[k]; via.Final == nil {
				via.Final, via.FinalOffset = via.Definition, via.Offset
			}
		}
		all[i] = &bond.Terminal{At: t.From, Vias: t.Vias, Component: t.Component, Ports: t.Ports, Blockages: t.Blockages}
		sites[i], classes[i] = t.To, t.Class
	}
	return New(bond.NewModel(x, rules, all, layers), sites, classes, threads)
}

// AppendShapes appends the shapes of an object as the rule engine takes them, given its TerminalOf.
func (s *Scene) AppendShapes(list []drc.Shape, o *design.Object, terminal int) []drc.Shape {
	start := len(list)
	if terminal != None && o.Kind == design.CellPin {
		o.Net = s.NetOfPad(terminal, o.Net)
	}
	list = drc.AppendObject(list, s.Netlist, o)
	for i := start; i < len(list); i++ {
		switch {
		case o.Kind == design.Wiring && (terminal != None || s.MayRemove(o.Entry, o.Path.Status)):
			list[i].Fixed = false
		case terminal != None && s.Terminals[terminal].Moves():
			list[i].Body = int32(terminal + 1)
		}
	}
	return list
}

// MaySwap reports whether terminal a on siteA and b on siteB can swap them with no
// change to the total movement, and with no move longer than the longest that was planned.
func (s *Scene) MaySwap(a, b int, siteA, siteB geom.Point) bool {
	ta, tb := &s.Terminals[a], &s.Terminals[b]
	length, longest := geom.Point.Dist, s.longestL1
	if s.MaxNorm {
		length, longest = longerSide, s.longestSide
	}
	moveA, moveB := length(ta.From, siteB), length(tb.From, siteA)
	return ta.Class > 0 && ta.Class == tb.Class && max(moveA, moveB) <= longest &&
		moveA+moveB == length(ta.From, siteA)+length(tb.From, siteB)
}

func longerSide(a, b geom.Point) int64 { return max(a.X-b.X, b.X-a.X, a.Y-b.Y, b.Y-a.Y) }
