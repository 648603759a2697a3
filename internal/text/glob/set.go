package glob

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// None is what Set.Best returns if no pattern matches.
const None = -1

// A Set matches names against many patterns at once. One without a wildcard costs only a look-up in a map.
// The nil Set matches nothing.
type Set struct {
	patterns []string
	exact    map[string][]int // the patterns without a wildcard, in rising order
	wild     []int            // the others, the most specific first
}

// NewSet returns the set of some patterns, which it then knows by their indexes.
func NewSet(patterns []string) *Set {
	s := &Set{patterns: make([]string, len(patterns)), exact: make(map[string][]int, len(patterns))}
	for i, pattern := range patterns {
		pattern = Plain(pattern)
		s.patterns[i] = pattern
		if IsPattern(pattern) {
			s.wild = append(s.wild, i)
		} else {
			s.exact[pattern] = append(s.exact[pattern], i)
		}
	}
	slices.SortFunc(s.wild, s.compare)
	return s
}

// compare puts first the pattern that says more about a name, and of two that say as much, the later.
func (s *Set) compare(a, b int) int {
	return cmp.Or(cmp.Compare(specificity(s.patterns[b]), specificity(s.patterns[a])), b-a)
}

func specificity(pattern string) int {
	if !IsPattern(pattern) {
		return math.MaxInt
	}
	return len(pattern) - strings.Count(pattern, "*")
}

// Match reports whether a pattern matches one of the names.
func (s *Set) Match(names ...string) bool { return s.Best(names...) != None }

// Best returns the most specific pattern that matches one of the names, and of those the last.
// An empty name matches nothing.
func (s *Set) Best(names ...string) int {
	best := None
	for _, name := range names {
		if found := s.best(Plain(name)); found != None && (best == None || s.compare(found, best) < 0) {
			best = found
		}
	}
	return best
}

func (s *Set) best(name string) int {
	if s == nil || name == "" {
		return None
	}
	if same := s.exact[name]; same != nil {
		return same[len(same)-1]
	}
	for _, i := range s.wild {
		if Match(s.patterns[i], name) {
			return i
		}
	}
	return None
}

// Each calls visit with every pattern that matches a name.
func (s *Set) Each(name string, visit func(pattern int)) {
	if s == nil || name == "" {
		return
	}
	for _, i := range s.exact[Plain(name)] {
		visit(i)
	}
	for _, i := range s.wild {
		if Match(s.patterns[i], name) {
			visit(i)
		}
	}
}
