package bond

import (
	"context"
	"errors"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/text/diag"
)

// A Selection says which objects are terminals, of one kind. The zero value
// takes the components of CLASS COVER BUMP.
type Selection struct {
	ViaLayers []string // cut layers; the vias of a net that are stacked on them are one terminal
	Vias      []string // patterns, as are Masters and Fixed
	Masters   []string
	PinLayer  string
	// Components, unless it is nil, picks the terminals one by one.
	Components func(*def.Component) bool

	Fixed     []string
	Ignore    []string             // what matches is no terminal, and stays as an obstacle
	BondVia   string               // the via that each via terminal is to become; may be empty
	Stays     func(*Terminal) bool // picks more fixed terminals; may be nil
	MovePower bool                 // the terminals of wired power and ground nets move too, as do the vias of SPECIALNETS
}

// ErrNoTerminals is part of every error that a better selection would mend.
var ErrNoTerminals = errors.New("no terminals")

// A Choice is what the user says about the bonds of one die.
type Choice struct {
	Selections []Selection // one for each interface
	Waivers    drc.Waivers
	Protect    []string // patterns of nets: see Model.Protected
}

// Build finds the terminals of a die, and returns its model. It is an error if a selection finds none.
func Build(ctx context.Context, x *design.Index, rules *drc.Rules, choice Choice, threads int) (*Model, error) {
	var sets []*Set
	var terminals []*Terminal
	var layers []int
	for _, selection := range choice.Selections {
		s, err := findSet(ctx, x, rules, selection, threads)
		if err != nil {
			return nil, err
		}
		s.First = len(terminals)
		terminals = slices.Grow(terminals, len(s.Terminals))
		for i := range s.Terminals {
			terminals = append(terminals, &s.Terminals[i])
		}
		sets, layers = append(sets, s), append(layers, s.BondLayers...)
	}
	m := NewModel(x, rules, terminals, layers)
	for i, t := range terminals {
		if t.Component != nil && m.owners.ofComponent(t.Component) != i {
			return nil, diag.New("terminal-in-two-interfaces", diag.Fields{"terminal": t.Name})
		}
	}
	m.Sets, m.Waivers = sets, choice.Waivers
	unused := m.protect(choice.Protect)
	for _, s := range sets {
		s.Model, s.lowestSide = m, m.lowestSideOf(s)
		for _, pattern := range unused {
			s.warn(diag.New("protect-unused", diag.Fields{"pattern": pattern}))
		}
	}
	return m, nil
}

// Find is Build for a die with one interface.
func Find(ctx context.Context, x *design.Index, rules *drc.Rules, selection Selection, threads int) (*Set, error) {
	m, err := Build(ctx, x, rules, Choice{Selections: []Selection{selection}}, threads)
	if err != nil {
		return nil, err
	}
	return m.Sets[0], nil
}

func findSet(ctx context.Context, x *design.Index, rules *drc.Rules, selection Selection, threads int) (*Set, error) {
	s := &Set{Design: x.Design, Index: x, Rules: rules, threads: max(threads, 1)}
	var err error
	switch {
	case selection.ViaLayers != nil || selection.Vias != nil:
		s.Kind = Via
		err = s.findVias(ctx, selection)
	case selection.PinLayer != "":
		s.Kind = Pin
		err = s.findPorts(selection.PinLayer)
	default:
		s.Kind = Component
		err = s.findComponents(selection)
	}
	if err != nil {
		return nil, err
	}
	s.nameTerminals()
	if err := s.setAsideIgnored(selection.Ignore); err != nil {
		return nil, err
	}
	if err := s.replaceVias(selection.BondVia); err != nil {
		return nil, err
	}
	s.setAsideFixed(selection)
	s.findForms()
	s.warnOfOffGridCentres()
	return s, nil
}

func (s *Set) layerNamed(selector, name string) (int, error) {
	layer := s.Design.Layer(name)
	if layer == design.NoLayer {
		return layer, diag.New("no-such-layer", diag.Fields{"cause": ErrNoTerminals, "selector": selector, "layer": name})
	}
	return layer, nil
}

// conducts tells metals and cuts from wells, implants and markers.
func conducts(layer *design.Layer) bool { return layer.Routing || layer.Cut || !layer.Defined }

// setAsideIgnored takes terminals out of the set. The others keep their names.
func (s *Set) setAsideIgnored(patterns []string) error {
	if patterns == nil {
		return nil
	}
	named := newMatcher(patterns)
	s.ignored, s.Terminals = lo.FilterReject(s.Terminals, func(t Terminal, _ int) bool { return named.matchesTerminal(&t, s.Index.Netlist) })
	for _, pattern := range named.unused() {
		s.warn(diag.New("ignore-unused", diag.Fields{"pattern": pattern}))
	}
	if len(s.Terminals) == 0 {
		return diag.New("all-ignored", nil)
	}
	return nil
}

// setAsideFixed puts the terminals that may not move last.
func (s *Set) setAsideFixed(selection Selection) {
	named := newMatcher(selection.Fixed)
	var fixed []Terminal
	for i := range s.Terminals {
		t := &s.Terminals[i]
		t.Fixed = named.matchesTerminal(t, s.Index.Netlist) || !selection.MovePower && s.IsPower(t) || selection.Stays != nil && selection.Stays(t)
		if t.Fixed {
			fixed = append(fixed, *t)
		}
	}
	s.Terminals = slices.DeleteFunc(s.Terminals, func(t Terminal) bool { return t.Fixed })
	s.movable, s.Terminals = len(s.Terminals), append(s.Terminals, fixed...)
	if s.movable == 0 {
		s.warn(diag.New("all-fixed", nil))
	}
	for _, pattern := range named.unused() {
		s.warn(diag.New("fixed-unused", diag.Fields{"pattern": pattern}))
	}
}

// IsPower reports whether a terminal moves only under MovePower.
func (s *Set) IsPower(t *Terminal) bool {
	return t.inSpecialNets() || slices.ContainsFunc(t.nets, func(net int32) bool {
		return net != design.NoNet && s.Index.Nets[net].Supply && s.Index.Nets[net].Wired()
	})
}

func (t *Terminal) inSpecialNets() bool {
	return slices.ContainsFunc(t.Vias, func(via PlacedVia) bool { return via.Entry.Special })
}

func (s *Set) netName(net int32) string {
	if net == design.NoNet {
		return ""
	}
	return s.Index.Nets[net].Name
}

// Drives reports whether a terminal is a plain OUTPUT of its design. One that
// has no DEF pin of its own takes the direction of those on its net.
func (s *Set) Drives(t *Terminal) bool {
	pins := t.pins
	if net := s.Index.FindNet(t.Net); pins == nil && net != design.NoNet {
		// The pins of the design are listed last, and a supply net has millions of others.
		for _, ref := range slices.Backward(s.Index.PinsOf(net)) {
			if ref.Component != design.NoComponent {
				break
			}
			pins = append(pins, &s.Design.DEF.Pins[ref.Pin])
		}
	}
	return len(pins) > 0 && lo.EveryBy(pins, func(pin *def.Pin) bool { return pin.Direction == "OUTPUT" })
}
