package stack

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/text/glob"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// A key is what terminals that may bond have in common: the name of a net, or
// a line of the map and what its wildcards stand for.
type key struct {
	name string
	line int
}

// A group is the terminals of each die that have one key. Any two of them may bond.
type group struct {
	key
	members [2][]int
}

// findGroups returns the groups in the order of the DEFs.
func (s *Stack) findGroups(m Map) (groups []*group, err error) {
	keys := s.netKeys()
	if len(m.Rows) > 0 {
		if keys, err = s.applyMap(keys, m); err != nil {
			return nil, fmt.Errorf("%s:%w", m.Path, err)
		}
	}
	byKey := make(map[key]*group, len(keys[0]))
	for die := range s.Dies {
		for terminal, k := range keys[die] {
			if byKey[k] == nil {
				byKey[k] = &group{key: k}
				groups = append(groups, byKey[k])
			}
			byKey[k].members[die] = append(byKey[k].members[die], terminal)
		}
	}
	return groups, nil
}

// exact is the same for all ways to write one name, in any DEF.
func (d *Die) exact(name string) string { return textfile.UTF8(d.Design.NameKey(name)) }

func plain(name string) string { return glob.Plain(textfile.UTF8(name)) }

// netKeys returns the key of each terminal's net. Tools are careless with escapes,
// so two nets that differ only in those are one if neither has another match.
func (s *Stack) netKeys() (keys [2][]key) {
	for die, d := range s.Dies {
		keys[die] = lo.Times(len(d.Terminals), func(i int) key { return key{name: d.exact(d.Terminals[i].Net)} })
	}
	onlyFirst, onlySecond := lo.Difference(lo.Uniq(keys[0]), lo.Uniq(keys[1]))
	loose := func(k key) string { return glob.Plain(k.name) }
	first, second := lo.GroupBy(onlyFirst, loose), lo.GroupBy(onlySecond, loose)
	for i, k := range keys[1] {
		if a, b := first[loose(k)], second[loose(k)]; len(a) == 1 && len(b) == 1 && b[0] == k {
			keys[1][i] = a[0]
		}
	}
	return keys
}

// applyMap allows for a header in the user's own words, and for columns that are the other way round.
func (s *Stack) applyMap(keys [2][]key, m Map) ([2][]key, error) {
	rows := m.Rows
	known := func(name string) bool { return s.Dies[0].knows(name) || s.Dies[1].knows(name) }
	if first := rows[0]; len(rows) > 1 && !known(first.A) && !known(first.B) {
		s.warnf("%s:%d: neither die has %.60s or %.60s, so the line is skipped as a header", m.Path, first.Line, first.A, first.B)
		rows = rows[1:]
	}
	mapped, err := s.mapKeys(keys, rows)
	if err == nil {
		return mapped, nil
	}
	swapped := lo.Map(rows, func(row table.Pair, _ int) table.Pair { return table.Pair{A: row.B, B: row.A, Line: row.Line} })
	if mapped, otherErr := s.mapKeys(keys, swapped); otherErr == nil {
		s.warnf("%s: the columns fit the dies only the other way round, and are taken so", m.Path)
		return mapped, nil
	}
	return keys, err
}

// namesOf returns what a row may call a terminal.
func (d *Die) namesOf(terminal int) [3]string {
	t := &d.Terminals[terminal]
	return [...]string{t.Net, t.Pin, t.Name}
}

func (d *Die) knows(pattern string) bool {
	return slices.ContainsFunc(lo.Range(len(d.Terminals)), func(i int) bool {
		names := d.namesOf(i)
		return slices.ContainsFunc(names[:], func(name string) bool { return name != "" && glob.Match(plain(pattern), plain(name)) })
	})
}

// mapKeys returns the keys under the rows of a map. Its errors start with a line number.
func (s *Stack) mapKeys(netKeys [2][]key, rows []table.Pair) (keys [2][]key, err error) {
	globs, literals := lo.FilterReject(rows, func(row table.Pair, _ int) bool { return glob.IsPattern(row.A + row.B) })
	for die, d := range s.Dies {
		keys[die] = slices.Clone(netKeys[die])
		if err := d.applyLiterals(keys[die], die, literals); err != nil {
			return keys, err
		}
	}
	for _, row := range globs {
		if err := s.applyGlob(keys, row); err != nil {
			return keys, err
		}
	}
	return keys, nil
}

// applyLiterals lets a row that names a terminal win over one that names its pin, and that over one that names its net.
func (d *Die) applyLiterals(keys []key, die int, rows []table.Pair) error {
	terminalNames, spelled, loose := map[string]bool{}, map[string]bool{}, map[string][]string{}
	for i := 0; i < len(keys) && len(rows) > 0; i++ {
		terminalNames[d.exact(d.Terminals[i].Name)] = true
		for _, name := range d.namesOf(i) {
			if exact := d.exact(name); !spelled[exact] {
				spelled[exact], loose[plain(name)] = true, append(loose[plain(name)], exact)
			}
		}
	}
	lines := map[string]int{}
	for _, row := range rows {
		written := [...]string{row.A, row.B}[die]
		name := d.exact(written)
		if alike := loose[plain(written)]; !spelled[name] && len(alike) == 1 {
			name = alike[0]
		} else if !spelled[name] {
			return fmt.Errorf("%d: %s has no terminal, or pin or net with a terminal, named %s", row.Line, d.Path(), plain(written))
		}
		if earlier, ok := lines[name]; ok {
			return fmt.Errorf("%d: %s is already paired on line %d", row.Line, plain(written), earlier)
		}
		lines[name] = row.Line
	}
	for i := 0; i < len(keys) && len(rows) > 0; i++ {
		names := d.namesOf(i)
		for rank, name := range names {
			if line, ok := lines[d.exact(name)]; ok && (rank == len(names)-1 || !terminalNames[d.exact(name)]) {
				keys[i] = key{line: line}
			}
		}
	}
	return nil
}

// applyGlob pairs the terminals that no row has taken yet, and for which the wildcards stand for the same text.
func (s *Stack) applyGlob(keys [2][]key, row table.Pair) error {
	patterns := [...]*regexp.Regexp{capturing(row.A), capturing(row.B)}
	if a, b := patterns[0].NumSubexp(), patterns[1].NumSubexp(); a != b {
		return fmt.Errorf("%d: %s has %s and %s has %d; each stands for the same text on both dies, so they must be as many", row.Line, row.A, counted(a, "wildcard"), row.B, b)
	}
	var matches [2]map[string][]int
	for die, d := range s.Dies {
		matches[die] = map[string][]int{}
		for i := range keys[die] {
			if text, found := capture(patterns[die], d.namesOf(i)); found && keys[die][i].line == 0 {
				matches[die][text] = append(matches[die][text], i)
			}
		}
		if len(matches[die]) == 0 {
			return fmt.Errorf("%d: %s has no terminal left, or pin or net with one, that matches %s", row.Line, d.Path(), [...]string{row.A, row.B}[die])
		}
	}
	common := lo.Intersect(lo.Keys(matches[0]), lo.Keys(matches[1]))
	for _, text := range common {
		for die := range keys {
			for _, i := range matches[die][text] {
				keys[die][i] = key{text, row.Line}
			}
		}
	}
	if len(common) == 0 {
		return fmt.Errorf("%d: the wildcards of %s and %s never stand for the same text", row.Line, row.A, row.B)
	}
	return nil
}

func capturing(pattern string) *regexp.Regexp {
	return regexp.MustCompile("^" + strings.NewReplacer(`\*`, "(.*)", `\?`, "(.)").Replace(regexp.QuoteMeta(plain(pattern))) + "$")
}

// capture returns what the wildcards stand for in the first name that matches.
func capture(pattern *regexp.Regexp, names [3]string) (string, bool) {
	for _, name := range names {
		if texts := pattern.FindStringSubmatch(plain(name)); texts != nil && name != "" {
			return strings.Join(texts[1:], "\n"), true
		}
	}
	return "", false
}
