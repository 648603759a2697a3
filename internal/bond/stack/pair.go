package stack

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/glob"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// A key is what the terminals of a pair have in common: a net's name, or a line of the map.
type key struct {
	net  string
	line int
}

// A group is the terminals of each die that have one key.
type group struct {
	key
	members [2][]int
}

// pair finds each terminal's partner: by the rows of the map at mapPath, if
// any, and otherwise by the name of its net. It warns of terminals that have
// none, and fails if some could pair in more than one way.
func (s *Stack) pair(mapPath string, rows []table.Pair) error {
	groups, err := s.groups(mapPath, rows)
	if err != nil {
		return err
	}
	var ambiguous []string
	for _, g := range groups {
		if !s.pairUp(g) {
			ambiguous = append(ambiguous, s.describe(g, mapPath))
		}
	}
	if len(ambiguous) > 0 {
		const most = 20
		if len(ambiguous) > most {
			ambiguous = append(ambiguous[:most], fmt.Sprintf("and %d more", len(ambiguous)-most))
		}
		return fmt.Errorf("it is ambiguous which terminals bond; pair them in a --mate-map, or leave them with --fixed:\n  %s", strings.Join(ambiguous, "\n  "))
	}
	for _, d := range s.Dies {
		if names := d.Unpaired(); len(names) > 0 {
			s.warnf("%s: no partner on the other die for %s", d.Path(), design.Some("terminal", names))
		}
	}
	if s.Pairs() == 0 {
		return errors.New("no net has a terminal on both dies; if the nets are named differently, pair them in a --mate-map")
	}
	s.warnOfBetterMirror()
	return nil
}

// Pairs returns the number of pairs.
func (s *Stack) Pairs() int {
	return len(s.Dies[0].Partners) - lo.Count(s.Dies[0].Partners, Unpaired)
}

// Unpaired returns the names of the terminals that have no partner.
func (d *Die) Unpaired() []string {
	return lo.FilterMap(d.Partners, func(partner, i int) (string, bool) { return d.Terminals[i].Name, partner == Unpaired })
}

// groups returns the groups in the order of the DEFs, with every terminal unpaired.
func (s *Stack) groups(mapPath string, rows []table.Pair) (groups []*group, err error) {
	byKey := map[key]*group{}
	for side, d := range s.Dies {
		keys, err := d.keys(side, rows)
		if err != nil {
			return nil, fmt.Errorf("%s:%w", mapPath, err)
		}
		for terminal, k := range keys {
			if byKey[k] == nil {
				byKey[k] = &group{key: k}
				groups = append(groups, byKey[k])
			}
			byKey[k].members[side] = append(byKey[k].members[side], terminal)
		}
		d.Partners = slices.Repeat([]int{Unpaired}, len(keys))
	}
	return groups, nil
}

func plain(name string) string { return glob.Plain(textfile.UTF8(name)) }

// keys returns the key of each terminal. A row that names a terminal wins over
// one that names its pin, and that over one that names its net. Errors start with a line number.
func (d *Die) keys(side int, rows []table.Pair) ([]key, error) {
	keys := lo.Times(len(d.Terminals), func(i int) key { return key{net: plain(d.Terminals[i].Net)} })
	if len(rows) == 0 {
		return keys, nil
	}
	lines, used := map[string]int{}, map[string]bool{}
	for _, row := range rows {
		name := plain([2]string{row.A, row.B}[side])
		if earlier, ok := lines[name]; ok {
			return nil, fmt.Errorf("%d: %s is already paired on line %d", row.Line, name, earlier)
		}
		lines[name] = row.Line
	}
	terminalNames := lo.Keyify(lo.Times(len(keys), func(i int) string { return plain(d.Terminals[i].Name) }))
	for i := range keys {
		t := &d.Terminals[i]
		for rank, name := range []string{plain(t.Net), plain(t.Pin), plain(t.Name)} {
			if line, ok := lines[name]; ok && (rank == 2 || !lo.HasKey(terminalNames, name)) {
				keys[i], used[name] = key{line: line}, true
			}
		}
	}
	for _, row := range rows {
		if name := plain([2]string{row.A, row.B}[side]); !used[name] {
			return nil, fmt.Errorf("%d: %s has no terminal, or pin or net with a terminal, named %s", row.Line, d.Path(), name)
		}
	}
	return keys, nil
}

// pairUp pairs the members of a group that already meet, and then the last two.
// It leaves the others in the group, and reports whether they can stay unpaired.
func (s *Stack) pairUp(g *group) bool {
	first, second := s.Dies[0], s.Dies[1]
	join := func(a, b int) { first.Partners[a], second.Partners[b] = b, a }
	waiting := lo.GroupBy(g.members[1], second.at)
	for _, a := range g.members[0] {
		if there := waiting[first.at(a)]; len(there) > 0 {
			join(a, there[0])
			waiting[first.at(a)] = there[1:]
		}
	}
	movable := false
	for side, d := range s.Dies {
		g.members[side] = slices.DeleteFunc(g.members[side], func(t int) bool { return d.Partners[t] != Unpaired })
		movable = movable || !lo.EveryBy(g.members[side], d.isFixed)
	}
	a, b := g.members[0], g.members[1]
	switch {
	case len(a) == 0 || len(b) == 0 || g.key == key{}: // terminals without a net have nothing in common
		return true
	case len(a) == 1 && len(b) == 1:
		join(a[0], b[0])
		return true
	}
	return !movable
}

func (s *Stack) describe(g *group, mapPath string) string {
	has := func(side int) string {
		return design.Some("terminal", s.Dies[side].names(g.members[side]))
	}
	return fmt.Sprintf("%s has %s on the first die, and %s on the mate", lo.Ternary(g.line > 0, fmt.Sprintf("%s:%d", mapPath, g.line), "net "+g.net), has(0), has(1))
}

// warnOfBetterMirror catches a wrong --mirror, which gives a legal design with far too long moves.
func (s *Stack) warnOfBetterMirror() {
	const fewestPairs, muchCloser = 3, 2
	apart := func(mirror Mirror) (mean int64) {
		f, sum := s.frameUnder(mirror), 0.0
		for a, b := range s.Dies[0].Partners {
			if b != Unpaired {
				sum += float64(s.Dies[0].at(a).Dist(f.toStack(s.Dies[1].Terminals[b].At)))
			}
		}
		return int64(sum / float64(s.Pairs()))
	}
	best := lo.MinBy([]Mirror{None, X, Y}, func(a, b Mirror) bool { return apart(a) < apart(b) })
	if s.Pairs() >= fewestPairs && muchCloser*apart(best) < apart(s.Mirror) {
		s.warnf("the terminals of a pair are %s um apart on average, but would be %s um apart under --mirror %s",
			s.Scale.Format(apart(s.Mirror)), s.Scale.Format(apart(best)), best)
	}
}
