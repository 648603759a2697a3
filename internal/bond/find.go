package bond

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"path"
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/glob"
)

// A Selection says which objects are terminals, of one kind. The zero value
// takes the components of CLASS COVER BUMP.
type Selection struct {
	ViaLayer  string
	ViaLayers []string // cut layers; the vias of a net that are stacked on them are one terminal
	Vias      []string // patterns, as are Masters and Fixed
	Masters   []string
	PinLayer  string
	Fixed     []string
	MovePower bool // the terminals of wired power and ground nets move too
}

// ErrNoTerminals is part of every error that a better selection would mend.
var ErrNoTerminals = errors.New("no terminals")

// Find returns the terminals of a design. It is an error if there are none.
func Find(ctx context.Context, d *design.Design, selection Selection) (*Set, error) {
	s := &Set{Design: d, supplies: wiredSupplies(d.DEF)}
	var err error
	if selection.ViaLayers != nil {
		selection.ViaLayer = selection.ViaLayers[0]
	}
	switch {
	case selection.ViaLayer != "" || selection.Vias != nil:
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
	s.attachNets()
	s.nameTerminals()
	s.setAsideFixed(selection.Fixed)
	s.measurePads()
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

// attachNets finds the entries of each terminal's nets: a name may be in both NETS and SPECIALNETS.
func (s *Set) attachNets() {
	entries := make(map[string][]*def.Net, len(s.Terminals))
	for i := range s.Terminals {
		for _, name := range s.Terminals[i].netNames {
			entries[glob.Plain(name)] = nil
		}
	}
	for net := range allNets(s.Design.DEF) {
		if list, wanted := entries[glob.Plain(net.Name)]; wanted {
			entries[glob.Plain(net.Name)] = append(list, net)
		}
	}
	for i := range s.Terminals {
		t := &s.Terminals[i]
		t.Net = lo.FirstOrEmpty(t.netNames)
		for _, name := range t.netNames {
			for _, net := range entries[glob.Plain(name)] {
				if !slices.Contains(t.Nets, net) {
					t.Nets = append(t.Nets, net)
				}
			}
		}
	}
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
func (s *Set) setAsideFixed(patterns []string) {
	used := make([]bool, len(patterns))
	var fixed []Terminal
	s.Terminals = slices.DeleteFunc(s.Terminals, func(t Terminal) bool {
		stays := slices.ContainsFunc(t.netNames, func(name string) bool { return s.supplies[glob.Plain(name)] })
		for i, pattern := range patterns {
			if t.answersTo(pattern) {
				stays, used[i] = true, true
			}
		}
		if stays {
			fixed = append(fixed, t)
		}
		return stays
	})
	s.movable, s.Terminals = len(s.Terminals), append(s.Terminals, fixed...)
	if s.movable == 0 {
		s.warnf("every terminal is fixed, by --fixed or by being on a wired power or ground net")
	}
	for i, pattern := range patterns {
		if !used[i] {
			s.warnf("--fixed %s matches no terminal's instance, pin or net", pattern)
		}
	}
}

func (t *Terminal) answersTo(pattern string) bool {
	matches := func(name string) bool { return glob.Match(pattern, name) }
	return matches(t.Name) || matches(t.owner) || slices.ContainsFunc(t.riders, matches) || slices.ContainsFunc(t.netNames, matches)
}

// wiredSupplies allows for the USE being in one entry of a net, and the wiring in the other.
func wiredSupplies(file *def.File) map[string]bool {
	wired := map[string]bool{}
	for net := range allNets(file) {
		if net.Use.Supply() {
			wired[glob.Plain(net.Name)] = false
		}
	}
	for net := range allNets(file) {
		if _, supply := wired[glob.Plain(net.Name)]; supply && net.Wiring != nil {
			wired[glob.Plain(net.Name)] = true
		}
	}
	return wired
}

func allNets(file *def.File) iter.Seq[*def.Net] {
	return func(yield func(*def.Net) bool) {
		for _, section := range [][]def.Net{file.Nets, file.SpecialNets} {
			for i := range section {
				if !yield(&section[i]) {
					return
				}
			}
		}
	}
}
