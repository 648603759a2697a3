package scene

import (
	"cmp"
	"context"
	"runtime"
	"sync"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
)

// A Net is the entries of NETS and SPECIALNETS that share a name.
type Net struct {
	*design.Net
	Terminals []int
}

// Name returns the name of the net, as the DEF writes it.
func (n *Net) Name() string { return n.Net.Name }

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
	return n.Supply || entry.Special && len(n.Terminals) == 0
}

// New returns the scene of a design.
func New(d *design.Design, terminals []Terminal, bondLayer, threads int) *Scene {
	threads = cmp.Or(threads, runtime.GOMAXPROCS(0))
	x, _ := design.NewIndex(context.Background(), d, threads)
	for i := range terminals {
		if t := &terminals[i]; t.Via != nil {
			t.Vias = []Via{*t.Via.In(t.Nets[0])}
		}
	}
	return Build(x, drc.NewRules(d), terminals, []int{bondLayer}, threads)
}

// Old fills what the old router reads.
func (s *Scene) Old() {
	s.names = sync.OnceValue(func() *names { return indexNames(s.DEF) })
	for i := range s.Terminals {
		t := &s.Terminals[i]
		t.Nets = nil
		if len(t.Vias) > 0 {
			t.Via = &OldVia{t.Vias[0].Element, t.Vias[0].Definition, t.Vias[0].Transform}
			t.Nets = append(t.Nets, t.Vias[0].Entry)
		}
		for _, net := range s.NetsOf(i) {
			t.Nets = append(t.Nets, s.Nets[net].Entries...)
			s.Nets[net].Terminals = append(s.Nets[net].Terminals, i)
		}
	}
}

// An OldVia is one via of an element of a net's wiring.
type OldVia struct {
	Element    def.ElementID
	Definition *design.Via
	design.Transform
}

// In returns the new form.
func (v *OldVia) In(entry *def.Net) *Via { return &Via{entry, v.Element, v.Definition, v.Transform} }

// TerminalAt returns the terminal that is the via of a piece with the given origin, or None.
func (s *Scene) TerminalAt(entry *def.Net, piece *design.Piece, origin geom.Point) int {
	return s.TerminalOf(&design.Object{Entry: entry, Piece: *piece, Origin: origin})
}

func (s *Scene) terminal(key any) int {
	if c, ok := key.(*def.Component); ok {
		return s.TerminalOf(&design.Object{Kind: design.CellObs, Component: c})
	}
	return s.TerminalOf(&design.Object{Kind: design.DesignPin, Port: key.(*def.Port)})
}

// TerminalRule returns the non-default rule that holds for a terminal's shapes, if any.
func (s *Scene) TerminalRule(terminal int) *design.Rule {
	if t := &s.Terminals[terminal]; t.Via != nil {
		return s.Rule(t.Nets[0].Rule)
	}
	return nil
}
