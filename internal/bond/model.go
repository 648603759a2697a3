package bond

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/track"
)

// None is the index of no terminal.
const None = -1

// A Model is a design together with its bonds. It says which objects belong to which terminal, what may
// move, which cuts join dies, and where the tracks are. Sites, router and verifier all ask it, so they agree.
// It never changes once it is built, and goroutines may share it.
type Model struct {
	*design.Index
	Rules   *drc.Rules
	Waivers drc.Waivers // the rules that the terminals' own pads may break

	Sets         []*Set      // one for each interface that the die takes part in
	AllTerminals []*Terminal // those of one set after the other; a terminal is known by its index here

	BondCuts []int  // the cut layers that join two dies, from the bottom up
	Sides    []Side // the layers between those, from the bottom up

	sideOf          []int  // by layer
	otherBonds      []bool // by def.ViaID: it has a bond cut, and no terminal has it
	owners          owners
	nets, terminals lists  // of each terminal, and of each net
	bonded          []bool // by net: it has a movable terminal
	protected       []bool // by net; nil if none is
}

// NewModel returns the model of terminals that were found on some layers: cut layers for vias, and
// otherwise the layer of the pads. It has no sets. Build finds the terminals, and calls it.
func NewModel(x *design.Index, rules *drc.Rules, terminals []*Terminal, layers []int) *Model {
	m := &Model{Index: x, Rules: rules, AllTerminals: terminals}
	m.findOwners()
	m.findNets()
	m.findBondCuts(layers)
	m.findSides()
	m.otherBonds = make([]bool, len(x.DEF.ViaNames))
	for id := range m.otherBonds {
		via := x.ViaOf(def.ViaID(id))
		m.otherBonds[id] = m.IsBondVia(via) && !m.IsTerminalVia(via)
	}
	return m
}

// Tracks returns the tracks of a layer in its preferred direction.
func (m *Model) Tracks(layer int) track.Lines {
	return track.Of(m.Layers[layer].Tracks, m.Layers[layer].Vertical)
}

// IsBondVia reports whether a via, which may be nil, joins two dies. Repair adds and removes no such via.
func (m *Model) IsBondVia(via *design.Via) bool {
	return via != nil && slices.ContainsFunc(m.BondCuts, via.Has)
}

// Protected reports whether the wiring of a net may change only to follow the net's own terminals.
// It gives way to no other net, and takes sites like wiring that cannot move.
func (m *Model) Protected(net int) bool { return m.protected != nil && m.protected[net] }

// MayRemove reports whether the paths of an entry that have a status may be changed. Never are those of power
// and ground, or those marked FIXED, COVER or SHIELD, even if they lead to a terminal that moves.
// Protected wiring, and special wiring other than patches, is only in a net with a movable terminal.
func (m *Model) MayRemove(entry *def.Net, status def.Status) bool {
	net := m.NetOf(entry)
	switch {
	case status.Firm() || m.Nets[net].Supply:
		return false
	case entry.Special && !m.Nets[net].Patched || m.Protected(net):
		return m.bonded[net]
	}
	return true
}

// Movable reports whether an object is wiring that may be trimmed or removed.
// Terminals, other bonds and arrays of vias are not; see also MayRemove and Protected.
func (m *Model) Movable(o *design.Object) bool {
	return o.Kind == design.Wiring && o.Piece.Columns <= 1 && o.Piece.Rows <= 1 &&
		m.MayRemove(o.Entry, o.Path.Status) && !m.IsBondVia(o.Piece.Definition) && m.TerminalOf(o) == None
}

// IsObstacle reports whether pads must keep off an object, since it neither gives way nor moves with a terminal.
func (m *Model) IsObstacle(o *design.Object) bool {
	if t := m.TerminalOf(o); t != None {
		return m.AllTerminals[t].Fixed
	}
	return !m.Movable(o) || m.Protected(o.Net)
}

// mayHoldObstacles rules out most entries without decoding them. It leaves out the vias of terminals that are fixed or ignored.
func (m *Model) mayHoldObstacles(net int, entry *def.Net) bool {
	wiring := entry.Wiring
	return wiring.Firm || wiring.LargestArray > 1 || m.Protected(net) || !m.MayRemove(entry, def.Routed) ||
		slices.ContainsFunc(wiring.Vias, func(id def.ViaID) bool { return m.otherBonds[id] })
}

// BondElements returns the vias of an entry that join two dies, terminals or not. They stay when its net is unrouted.
func (m *Model) BondElements(entry *def.Net) (ids []def.ElementID) {
	isBond := func(id def.ViaID) bool { return m.IsBondVia(m.ViaOf(id)) || m.IsTerminalVia(m.ViaOf(id)) }
	if entry.Wiring == nil || !slices.ContainsFunc(entry.Wiring.Vias, isBond) {
		return nil
	}
	for path := range m.DEF.NewDecoder().Paths(entry) {
		for i := range path.Elements {
			if e := &path.Elements[i]; e.Kind == def.ViaElement && isBond(e.Via) {
				ids = append(ids, e.ID)
			}
		}
	}
	return ids
}
