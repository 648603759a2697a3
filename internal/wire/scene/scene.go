// Package scene shows a design as nets and terminals. It finds the shapes near
// given places without building those of the rest of the design. The router
// and the verifier both read the design through it; it decides nothing.
package scene

import (
	"sync"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/glob"
)

// None is the index of no net and of no terminal.
const None = -1

// A Terminal is a via, a component or a port that is bonded to the other die.
type Terminal struct {
	From, To geom.Point
	Nets     []*def.Net // every entry of its nets; for a via, the one that holds it comes first

	Via       *Via
	Component *def.Component
	Ports     []*def.Port // itself, or those that ride on it
}

// A Via is one via of an element of a net's wiring.
type Via struct {
	Element    def.ElementID
	Definition *design.Via
	design.Transform
}

// A Net is the entries of NETS and SPECIALNETS that share a name.
type Net struct {
	Entries   []*def.Net // the one in NETS, if any, comes first
	Terminals []int
	Rule      *design.Rule
	supply    bool
}

// Name returns the name of the net, as the DEF writes it.
func (n *Net) Name() string { return n.Entries[0].Name }

// Wired reports whether the net has wiring that may give way.
func (n *Net) Wired() bool {
	for _, entry := range n.Entries {
		if entry.Wiring != nil && !n.Protects(entry) {
			return true
		}
	}
	return false
}

// Protects reports whether the wiring of an entry must stay whatever happens:
// that of power and ground, and special wiring without a terminal.
func (n *Net) Protects(entry *def.Net) bool {
	return n.supply || entry.Special && len(n.Terminals) == 0
}

// A Scene is a design and its terminals. Goroutines may share it.
type Scene struct {
	*design.Design
	Terminals []Terminal
	Nets      []Net
	BondLayer int
	Threads   int // zero stands for all cores

	netOf      map[*def.Net]int // for the entries with a terminal
	terminalOf map[any]int      // by viaKey, *def.Component or *def.Port
	names      func() *names
}

type viaKey struct {
	entry   *def.Net
	element def.ElementID
	origin  geom.Point
}

// New returns the scene of a design.
func New(d *design.Design, terminals []Terminal, bondLayer, threads int) *Scene {
	s := &Scene{
		Design: d, Terminals: terminals, BondLayer: bondLayer, Threads: threads,
		netOf: make(map[*def.Net]int, len(terminals)), terminalOf: make(map[any]int, len(terminals)),
		names: sync.OnceValue(func() *names { return indexNames(d.DEF) }),
	}
	for i := range terminals {
		s.addTerminal(i)
	}
	s.addNets()
	for i := range terminals {
		for _, entry := range terminals[i].Nets {
			net := &s.Nets[s.netOf[entry]]
			if n := len(net.Terminals); n == 0 || net.Terminals[n-1] != i {
				net.Terminals = append(net.Terminals, i)
			}
		}
	}
	return s
}

func (s *Scene) addTerminal(i int) {
	t := &s.Terminals[i]
	for _, entry := range t.Nets {
		s.netOf[entry] = None
	}
	if t.Via != nil {
		s.terminalOf[viaKey{t.Nets[0], t.Via.Element, t.Via.Offset}] = i
	}
	if t.Component != nil {
		s.terminalOf[t.Component] = i
	}
	for _, port := range t.Ports {
		s.terminalOf[port] = i
	}
}

func (s *Scene) addNets() {
	regular, special := s.DEF.Nets, s.DEF.SpecialNets
	s.Nets = make([]Net, len(regular), len(regular)+len(special))
	byName := make(map[string]int, len(special))
	for i := range special {
		byName[glob.Plain(special[i].Name)] = None
	}
	entries := make([]*def.Net, len(regular))
	for i := range regular {
		s.Nets[i] = Net{Entries: entries[i : i : i+1], Rule: s.Rule(regular[i].Rule)}
		s.addEntry(i, &regular[i])
		if name := glob.Plain(regular[i].Name); byName[name] == None {
			byName[name] = i
		}
	}
	for i := range special {
		name := glob.Plain(special[i].Name)
		if byName[name] == None {
			byName[name], s.Nets = len(s.Nets), append(s.Nets, Net{})
		}
		s.addEntry(byName[name], &special[i])
	}
}

func (s *Scene) addEntry(index int, entry *def.Net) {
	net := &s.Nets[index]
	net.Entries, net.supply = append(net.Entries, entry), net.supply || entry.Use.Supply()
	if _, ok := s.netOf[entry]; ok {
		s.netOf[entry] = index
	}
}

// NetOf returns the index of the net that has an entry of Terminal.Nets.
func (s *Scene) NetOf(entry *def.Net) int { return s.netOf[entry] }

// Moves reports whether a net has a terminal that moves.
func (s *Scene) Moves(net int) bool {
	for _, t := range s.Nets[net].Terminals {
		if s.Terminals[t].From != s.Terminals[t].To {
			return true
		}
	}
	return false
}

// TerminalAt returns the terminal that is the via of a piece with the given origin, or None.
func (s *Scene) TerminalAt(entry *def.Net, piece *design.Piece, origin geom.Point) int {
	if piece.Definition == nil || !s.Layers[s.BondLayer].Cut || !piece.Definition.Has(s.BondLayer) {
		return None
	}
	return s.terminal(viaKey{entry, piece.ID, origin})
}

func (s *Scene) terminal(key any) int {
	if t, ok := s.terminalOf[key]; ok {
		return t
	}
	return None
}

// AppendTerminal appends all the shapes that move with a terminal, when it is on site.
func (s *Scene) AppendTerminal(list []design.Shape, terminal int, site geom.Point) []design.Shape {
	t, start := &s.Terminals[terminal], len(list)
	if t.Via != nil {
		list = t.Via.Definition.Append(list, t.Via.Transform, design.Filter{})
	}
	if t.Component != nil {
		list = s.AppendComponent(list, t.Component, design.Filter{})
	}
	for _, port := range t.Ports {
		list = s.AppendPort(list, port, design.Filter{})
	}
	for i := start; i < len(list); i++ {
		list[i].Shape = list[i].Place(geom.N, site.Sub(t.From))
	}
	return list
}

// TerminalRule returns the non-default rule that holds for a terminal's shapes, if any.
func (s *Scene) TerminalRule(terminal int) *design.Rule {
	if t := &s.Terminals[terminal]; t.Via != nil {
		return s.Rule(t.Nets[0].Rule)
	}
	return nil
}
