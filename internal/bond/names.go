package bond

import (
	"path"
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/internal/text/glob"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// AppendNames appends all that an option may call a terminal: its name, its instance or pins, and each of its nets.
func (t *Terminal) AppendNames(names []string, netlist *design.Netlist) []string {
	first := len(names)
	add := func(name string) {
		if name != "" && !slices.Contains(names[first:], name) {
			names = append(names, name)
		}
	}
	add(t.Name)
	add(t.owner)
	for _, pin := range t.pins {
		add(pin.Name)
		add(pin.Net)
	}
	for _, net := range t.nets {
		if net != design.NoNet {
			add(netlist.Nets[net].Name)
		}
	}
	return names
}

// IsUnusedName reports whether a warning is of a name or pattern that matches no terminal or net.
func IsUnusedName(m *diag.Message) bool {
	return m.ID == "fixed-unused" || m.ID == "ignore-unused" || m.ID == "protect-unused"
}

// matching returns which of the names match a pattern, and warns of a pattern that matches none.
func (s *Set) matching(selector string, patterns, names []string) []bool {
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
		s.warn(diag.New("pattern-unused", diag.Fields{"selector": selector, "pattern": pattern}))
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
		t.Name = t.owner
		if s.Kind != Via && owned[t.owner] == 1 {
			continue
		}
		for taken := true; taken; taken = s.Kind != Via && owned[t.Name] == 1 {
			numbered[t.owner]++
			t.Name = t.owner + ":" + strconv.Itoa(numbered[t.owner])
		}
	}
}

// A matcher tells which names an option's patterns match, and notes the patterns that are used.
type matcher struct {
	patterns []string
	set      *glob.Set
	used     []bool
	names    []string
}

func newMatcher(patterns []string) *matcher {
	patterns = lo.UniqBy(lo.Map(patterns, func(p string, _ int) string { return textfile.UTF8(p) }), glob.Plain)
	return &matcher{patterns: patterns, set: glob.NewSet(patterns), used: make([]bool, len(patterns))}
}

func (m *matcher) matches(names ...string) (matched bool) {
	for _, name := range names {
		m.set.Each(textfile.UTF8(name), func(i int) { matched, m.used[i] = true, true })
	}
	return matched
}

func (m *matcher) matchesTerminal(t *Terminal, netlist *design.Netlist) bool {
	if len(m.patterns) == 0 {
		return false
	}
	m.names = t.AppendNames(m.names[:0], netlist)
	return m.matches(m.names...)
}

func (m *matcher) unused() []string {
	return lo.Reject(m.patterns, func(_ string, i int) bool { return m.used[i] })
}

// protect marks the nets that some patterns match, and returns the patterns that match none.
func (m *Model) protect(patterns []string) (unused []string) {
	if patterns == nil {
		return nil
	}
	named := newMatcher(patterns)
	m.protected = make([]bool, len(m.Nets))
	for net := range m.Nets {
		m.protected[net] = named.matches(m.Nets[net].Name)
	}
	return named.unused()
}
