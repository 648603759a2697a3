package stack

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/text/diag"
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
func (in *Interface) findGroups(m Map) (groups []*group, err error) {
	keys := in.netKeys()
	if len(m.Rows) > 0 {
		if keys, err = in.applyMap(keys, m); err != nil {
			return nil, fmt.Errorf("%s:%w", m.Path, err)
		}
	}
	byKey := make(map[key]*group, len(keys[firstFace]))
	for side := range in.Faces {
		for terminal, k := range keys[side] {
			if byKey[k] == nil {
				byKey[k] = &group{key: k}
				groups = append(groups, byKey[k])
			}
			byKey[k].members[side] = append(byKey[k].members[side], terminal)
		}
	}
	return groups, nil
}

// exact is the same for all ways to write one name, in any DEF.
func (f *Face) exact(name string) string { return textfile.UTF8(f.Design.NameKey(name)) }

// netKey returns the key that a terminal has without a map.
func (f *Face) netKey(terminal int) key {
	if f.contact.Key != nil {
		return key{name: f.contact.Key(&f.Terminals[terminal])}
	}
	return key{name: f.exact(f.Terminals[terminal].Net)}
}

func plain(name string) string { return glob.Plain(textfile.UTF8(name)) }

func (in *Interface) hasGivenKeys() bool { return in.first().contact.Key != nil }

// netKeys returns the key of each terminal's net. Tools are careless with escapes,
// so two nets that differ only in those are one if neither has another match.
func (in *Interface) netKeys() (keys [2][]key) {
	for side, f := range in.Faces {
		keys[side] = lo.Times(len(f.Terminals), func(i int) key { return f.netKey(i) })
	}
	if in.hasGivenKeys() {
		return keys
	}
	onlyFirst, onlySecond := lo.Difference(lo.Uniq(keys[firstFace]), lo.Uniq(keys[secondFace]))
	loose := func(k key) string { return glob.Plain(k.name) }
	first, second := lo.GroupBy(onlyFirst, loose), lo.GroupBy(onlySecond, loose)
	for i, k := range keys[secondFace] {
		if a, b := first[loose(k)], second[loose(k)]; len(a) == 1 && len(b) == 1 && b[0] == k {
			keys[secondFace][i] = a[0]
		}
	}
	return keys
}

// applyMap allows for a header in the user's own words, and for columns that are the other way round.
func (in *Interface) applyMap(keys [2][]key, m Map) ([2][]key, error) {
	const longestName = 60
	rows := m.Rows
	known := func(name string) bool { return in.first().knows(name) || in.second().knows(name) }
	if first := rows[0]; len(rows) > 1 && !known(first.A) && !known(first.B) {
		in.warn(diag.New("map-header-skipped", diag.Fields{
			"path": m.Path, "line": first.Line, "first": lo.Ellipsis(first.A, longestName),
			"second": lo.Ellipsis(first.B, longestName),
		}))
		rows = rows[1:]
	}
	mapped, err := in.mapKeys(keys, rows)
	if err == nil && !rows[0].Headed {
		return mapped, nil
	}
	swapped := lo.Map(rows, func(row table.Pair, _ int) table.Pair { return table.Pair{A: row.B, B: row.A, Line: row.Line} })
	other, otherErr := in.mapKeys(keys, swapped)
	if otherErr != nil {
		return mapped, err
	}
	switch {
	case err != nil:
		in.warn(diag.New("map-swapped", diag.Fields{"path": m.Path}))
		mapped = other
	case !sameGroups(mapped, other):
		// Titles such as top and bottom do not say which of the two DEFs is meant.
		in.warn(diag.New("map-fits-both-ways", diag.Fields{
			"path": m.Path, "column": lo.Ternary(rows[0].Swapped, "second", "first"), "die": in.first().Die.Name,
			"name": rows[0].A, "partner": rows[0].B, "mate": in.second().Die.Name,
		}))
	}
	return mapped, nil
}

// sameGroups reports whether two lists of keys let the same terminals bond.
func sameGroups(a, b [2][]key) bool {
	forth, back := map[key]key{}, map[key]key{}
	for side := range a {
		for i, k := range a[side] {
			other := b[side][i]
			if lo.ValueOr(forth, k, other) != other || lo.ValueOr(back, other, k) != k {
				return false
			}
			forth[k], back[other] = other, k
		}
	}
	return true
}

// namesOf returns what a row may call a terminal.
func (f *Face) namesOf(terminal int) [3]string {
	t := &f.Terminals[terminal]
	return [...]string{t.Net, t.Pin, t.Name}
}

func (f *Face) knows(pattern string) bool {
	return slices.ContainsFunc(lo.Range(len(f.Terminals)), func(i int) bool {
		names := f.namesOf(i)
		return slices.ContainsFunc(names[:], func(name string) bool { return name != "" && glob.Match(plain(pattern), plain(name)) })
	})
}

// mapKeys returns the keys under the rows of a map. Its errors start with a line number.
func (in *Interface) mapKeys(netKeys [2][]key, rows []table.Pair) (keys [2][]key, err error) {
	globs, literals := lo.FilterReject(rows, func(row table.Pair, _ int) bool { return glob.IsPattern(row.A + row.B) })
	for side, f := range in.Faces {
		keys[side] = slices.Clone(netKeys[side])
		if err := f.applyLiterals(keys[side], side, literals); err != nil {
			return keys, err
		}
	}
	for _, row := range globs {
		if err := in.applyGlob(keys, row); err != nil {
			return keys, err
		}
	}
	return keys, nil
}

// applyLiterals lets a row that names a terminal win over one that names its pin, and that over one that names its net.
func (f *Face) applyLiterals(keys []key, side int, rows []table.Pair) error {
	terminalNames, spelled, loose := map[string]bool{}, map[string]bool{}, map[string][]string{}
	for i := 0; i < len(keys) && len(rows) > 0; i++ {
		terminalNames[f.exact(f.Terminals[i].Name)] = true
		for _, name := range f.namesOf(i) {
			if exact := f.exact(name); !spelled[exact] {
				spelled[exact], loose[plain(name)] = true, append(loose[plain(name)], exact)
			}
		}
	}
	lines := map[string]int{}
	for _, row := range rows {
		written := [...]string{row.A, row.B}[side]
		name := f.exact(written)
		if alike := loose[plain(written)]; !spelled[name] && len(alike) == 1 {
			name = alike[0]
		} else if !spelled[name] {
			return fmt.Errorf("%d: %s has no terminal, or pin or net with a terminal, named %s", row.Line, f.Die.Name, plain(written))
		}
		if earlier, ok := lines[name]; ok {
			return fmt.Errorf("%d: %s is already paired on line %d", row.Line, plain(written), earlier)
		}
		lines[name] = row.Line
	}
	for i := 0; i < len(keys) && len(rows) > 0; i++ {
		names := f.namesOf(i)
		for rank, name := range names {
			if line, ok := lines[f.exact(name)]; ok && (rank == len(names)-1 || !terminalNames[f.exact(name)]) {
				keys[i] = key{line: line}
			}
		}
	}
	return nil
}

// applyGlob pairs the terminals that no row has taken yet, and for which the wildcards stand for the same text.
func (in *Interface) applyGlob(keys [2][]key, row table.Pair) error {
	patterns := [...]*regexp.Regexp{capturing(row.A), capturing(row.B)}
	if a, b := patterns[firstFace].NumSubexp(), patterns[secondFace].NumSubexp(); a != b {
		return fmt.Errorf("%d: %s has %s and %s has %d; each stands for the same text on both dies, so they must be as many", row.Line, row.A, counted(a, "wildcard"), row.B, b)
	}
	var matches [2]map[string][]int
	for side, f := range in.Faces {
		matches[side] = map[string][]int{}
		for i := range keys[side] {
			if text, found := capture(patterns[side], f.namesOf(i)); found && keys[side][i].line == 0 {
				matches[side][text] = append(matches[side][text], i)
			}
		}
		if len(matches[side]) == 0 {
			return fmt.Errorf("%d: %s has no terminal left, or pin or net with one, that matches %s", row.Line, f.Die.Name, [...]string{row.A, row.B}[side])
		}
	}
	common := lo.Intersect(lo.Keys(matches[firstFace]), lo.Keys(matches[secondFace]))
	for _, text := range common {
		for side := range keys {
			for _, i := range matches[side][text] {
				keys[side][i] = key{text, row.Line}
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
