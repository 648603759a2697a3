package bond

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/text/glob"
)

// A Selection says which objects are terminals, of one kind. The zero value
// takes the components of CLASS COVER BUMP.
type Selection struct {
	ViaLayers []string // cut layers; the vias of a net that are stacked on them are one terminal
	Vias      []string // patterns, as are Masters and Fixed
	Masters   []string
	PinLayer  string
	Fixed     []string
	MovePower bool // the terminals of wired power and ground nets move too, as do the vias of SPECIALNETS
}

// ErrNoTerminals is part of every error that a better selection would mend.
var ErrNoTerminals = errors.New("no terminals")

// A Choice is what the user says about the bonds of one die.
type Choice struct {
	Selections []Selection // one for each interface
	Waivers    drc.Waivers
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
	m.Sets, m.Waivers = sets, choice.Waivers
	for _, s := range sets {
		s.Model, s.lowestSide = m, m.lowestSideOf(s)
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
		err = s.findComponents(selection.Masters)
	}
	if err != nil {
		return nil, err
	}
	s.nameTerminals()
	s.setAsideFixed(selection)
	s.findForms()
	s.warnOfOffGridCentres()
	return s, nil
}

func noTerminals(format string, args ...any) error {
	return fmt.Errorf("%w: "+format, append([]any{ErrNoTerminals}, args...)...)
}

func (s *Set) layerNamed(flag, name string) (int, error) {
	layer := s.Design.Layer(name)
	if layer == design.NoLayer {
		return layer, noTerminals("%s %s: there is no such layer", flag, name)
	}
	return layer, nil
}

// conducts tells metals and cuts from wells, implants and markers.
func conducts(layer *design.Layer) bool { return layer.Routing || layer.Cut || !layer.Defined }

// matching returns which of the names match a pattern, and warns of a pattern that matches none.
func (s *Set) matching(flag string, patterns, names []string) []bool {
	matched := make([]bool, len(names))
	idle := lo.Reject(patterns, func(pattern string, _ int) (used bool) {
		for i, name := range names {
			// The names of vias and macros have no bus bits, so [14] may be a class.
			if inClass, _ := path.Match(pattern, name); inClass || glob.Match(pattern, name) {
				matched[i], used = true, true
			}
		}
		return used
	})
	for _, pattern := range idle {
		s.warnf("%s %s matches nothing that the DEF uses", flag, pattern)
	}
	return matched
}

// nameTerminals names each terminal after its owner. Vias, and the terminals
// of an owner that has several, are numbered from 1, as in clk:2.
func (s *Set) nameTerminals() {
	owned := make(map[string]int, len(s.Terminals))
	for i := range s.Terminals {
		owned[s.Terminals[i].owner]++
	}
	numbered := map[string]int{}
	for i := range s.Terminals {
		t := &s.Terminals[i]
		if t.Name = t.owner; s.Kind != Via && owned[t.owner] == 1 {
			continue
		}
		for taken := true; taken; taken = s.Kind != Via && owned[t.Name] == 1 {
			numbered[t.owner]++
			t.Name = t.owner + ":" + strconv.Itoa(numbered[t.owner])
		}
	}
}

// setAsideFixed puts the terminals that may not move last.
func (s *Set) setAsideFixed(selection Selection) {
	used := make([]bool, len(selection.Fixed))
	var fixed []Terminal
	s.Terminals = slices.DeleteFunc(s.Terminals, func(t Terminal) bool {
		stays := !selection.MovePower && s.IsPower(&t)
		for i, pattern := range selection.Fixed {
			if s.answersTo(&t, pattern) {
				stays, used[i] = true, true
			}
		}
		if stays {
			t.Fixed = true
			fixed = append(fixed, t)
		}
		return stays
	})
	s.movable, s.Terminals = len(s.Terminals), append(s.Terminals, fixed...)
	if s.movable == 0 {
		s.warnf("every terminal is fixed, by --fixed or by being on a wired power or ground net")
	}
	for i, pattern := range selection.Fixed {
		if !used[i] {
			s.warnf("--fixed %s matches no terminal's instance, pin or net", pattern)
		}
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

func (s *Set) answersTo(t *Terminal, pattern string) bool {
	matches := func(name string) bool { return name != "" && glob.Match(pattern, name) }
	return matches(t.Name) || matches(t.owner) ||
		slices.ContainsFunc(t.pins, func(pin *def.Pin) bool { return matches(pin.Name) || matches(pin.Net) }) ||
		slices.ContainsFunc(t.nets, func(net int32) bool { return matches(s.netName(net)) })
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
