// Package scene shows a design together with its terminals: which objects move with
// which terminal, which wiring may be changed, and which cut layers join two dies.
// The router and the verifier both read the design through it.
package scene

import (
	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
)

// None is the index of no terminal.
const None = -1

// A Terminal is what is bonded to the other die at one place. All its parts move together.
type Terminal struct {
	From, To geom.Point
	// Terminals of one positive Class weigh the same and are legal on each other's sites.
	Class int

	Vias      []Via // a stack has several
	Component *def.Component
	Ports     []*def.Port     // itself, or those that ride on it
	Blockages []*def.Blockage // those of its component
}

// Moves reports whether the terminal is to leave its place.
func (t *Terminal) Moves() bool { return t.From != t.To }

// A Via is one via of an element of a net's wiring.
type Via struct {
	Entry      *def.Net
	Element    def.ElementID
	Definition *design.Via
	design.Transform
}

// A Scene is a design and its terminals. Goroutines may share it.
type Scene struct {
	*design.Index
	Rules      *drc.Rules
	Terminals  []Terminal
	BondLayers []int // the cut layers that join two dies, in rising order
	Threads    int
	MaxNorm    bool // a move is as long as its longer side, and not as the sum of both

	owners          owners
	nets, terminals lists // of each terminal, and of each net
	longestL1       int64
	longestSide     int64
}

// Build returns the scene of a design. It needs all terminals, also those that stay, and the
// layers that they were found on: cut layers for vias, and otherwise the layer of the pads.
func Build(x *design.Index, rules *drc.Rules, terminals []Terminal, layers []int, threads int) *Scene {
	s := &Scene{Index: x, Rules: rules, Terminals: terminals, Threads: max(threads, 1)}
	s.findOwners()
	s.findNets()
	s.BondLayers = s.findBondLayers(layers)
	for i := range terminals {
		t := &terminals[i]
		s.longestL1, s.longestSide = max(s.longestL1, t.From.Dist(t.To)), max(s.longestSide, longerSide(t.From, t.To))
	}
	return s
}

// NetsOf returns the nets of a terminal, in rising order. A pad may have none, and a cell several.
func (s *Scene) NetsOf(terminal int) []int32 { return s.nets.of(terminal) }

// TerminalsOf returns the terminals of a net, in rising order.
func (s *Scene) TerminalsOf(net int) []int32 { return s.terminals.of(net) }

// Movable reports whether an object is wiring that may be trimmed or removed.
// Terminals and arrays of vias are not; see also MayRemove.
func (s *Scene) Movable(o *design.Object) bool {
	return o.Kind == design.Wiring && o.Piece.Columns <= 1 && o.Piece.Rows <= 1 &&
		s.MayRemove(o.Entry, o.Path.Status) && s.TerminalOf(o) == None
}

// MayRemove reports whether the paths of an entry that have a status may give way. Never do
// those of power and ground, or those marked FIXED, COVER or SHIELD, even if they lead to a
// terminal that moves. Special wiring does only in a net with a terminal.
func (s *Scene) MayRemove(entry *def.Net, status def.Status) bool {
	net := s.NetOf(entry)
	return !status.Firm() && !s.Nets[net].Supply &&
		(!entry.Special || len(s.TerminalsOf(net)) > 0)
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
