package stack

import (
	"context"
	"errors"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/mate"
	"github.com/padsnap/padsnap/internal/db/design"
)

// A pairing has for each terminal of each die the index of its partner, or unpaired.
type pairing [][]int

func (p pairing) join(a, b int) { p[0][a], p[1][b] = b, a }

func (p pairing) clone() pairing {
	return lo.Map(p, func(partners []int, _ int) []int { return slices.Clone(partners) })
}

func (s *Stack) inputPairing() pairing {
	return lo.Map(s.Dies, func(d *Die, _ int) []int { return d.partners })
}

// pair groups the terminals that may bond, and pairs them as they lie in the input.
func (s *Stack) pair(ctx context.Context, m Map) (err error) {
	if s.groups, err = s.findGroups(m); err != nil {
		return err
	}
	s.facing = s.newFacing()
	p, err := s.pairAt(ctx, s.allPlaces(s.Places()))
	if err != nil {
		return err
	}
	for die, d := range s.Dies {
		d.partners = p[die]
		s.warnOfUnpaired(die)
	}
	if s.Pairs() == 0 {
		return errors.New("no net has a terminal on both dies; if the nets are named differently, pair them in a --mate-map")
	}
	s.warnOfBetterMirror()
	return nil
}

// warnOfUnpaired names a net instead of its terminals if it is yet open which of them are left over.
func (s *Stack) warnOfUnpaired(die int) {
	d := s.Dies[die]
	var alone []int
	var surplus []string
	for _, g := range s.groups {
		left := lo.Filter(g.members[die], func(t, _ int) bool { return d.partners[t] == unpaired })
		if len(left) > 0 && s.hasChoice(g) {
			surplus = append(surplus, d.Terminals[left[0]].Net)
		} else {
			alone = append(alone, left...)
		}
	}
	if slices.Sort(alone); len(alone) > 0 {
		s.warnf("%s: no partner on the other die for %s", d.Path(), design.Some("terminal", d.names(alone)))
	}
	if len(surplus) > 0 {
		s.warnf("%s: no partner on the other die for some terminals of %s, which are more here than there", d.Path(), design.Some("net", surplus))
	}
}

// hasChoice reports whether the terminals of a group can pair in more than one way.
func (s *Stack) hasChoice(g *group) bool {
	a, b := g.members[0], g.members[1]
	return g.key != key{} && len(a)*len(b) > 1 && (!lo.EveryBy(a, s.Dies[0].isFixed) || !lo.EveryBy(b, s.Dies[1].isFixed))
}

// Pairs returns the number of pairs.
func (s *Stack) Pairs() int {
	return len(s.Dies[0].partners) - lo.Count(s.Dies[0].partners, unpaired)
}

// Unpaired returns the names of the terminals that have no partner in the input.
func (d *Die) Unpaired() []string { return d.unpairedUnder(d.partners) }

func (d *Die) unpairedUnder(partners []int) []string {
	return lo.FilterMap(partners, func(partner, i int) (string, bool) { return d.Terminals[i].Name, partner == unpaired })
}

// allPlaces returns where all terminals are in the stack, given where the movable ones are on their dies.
func (s *Stack) allPlaces(movable [][]geom.Point) [][]geom.Point {
	return lo.Map(s.Dies, func(d *Die, die int) []geom.Point {
		return lo.Times(len(d.Terminals), func(i int) geom.Point { return d.toStack(lo.NthOr(movable[die], i, d.Terminals[i].At)) })
	})
}

// pairAt pairs the terminals of each group, were they at the given places.
func (s *Stack) pairAt(ctx context.Context, places [][]geom.Point) (pairing, error) {
	p := pairing{slices.Repeat([]int{unpaired}, len(places[0])), slices.Repeat([]int{unpaired}, len(places[1]))}
	for _, g := range s.groups {
		if a, b := g.members[0], g.members[1]; len(a) == 1 && len(b) == 1 && g.key != (key{}) {
			p.join(a[0], b[0])
		} else if len(a) > 0 && len(b) > 0 {
			if err := s.pairGroup(ctx, p, g, places); err != nil {
				return p, err
			}
		}
	}
	return p, nil
}

// pairGroup pairs those that meet, and then the nearest. The fixed terminals
// on sites come first, since only a movable one can meet them.
func (s *Stack) pairGroup(ctx context.Context, p pairing, g *group, places [][]geom.Point) error {
	waiting := lo.GroupBy(g.members[1], func(b int) geom.Point { return places[1][b] })
	for _, a := range g.members[0] {
		if there := waiting[places[0][a]]; len(there) > 0 {
			p.join(a, there[0])
			waiting[places[0][a]] = there[1:]
		}
	}
	if g.key == (key{}) {
		return nil // terminals without a net have nothing in common
	}
	type test func(*Die, int) bool
	left := func(die int, wanted test) []int {
		return lo.Filter(g.members[die], func(t, _ int) bool { return p[die][t] == unpaired && wanted(s.Dies[die], t) })
	}
	fixed, movable := (*Die).isFixed, func(d *Die, t int) bool { return !d.isFixed(t) }
	onSite := func(d *Die, t int) bool { return d.isFixed(t) && d.IsSite(d.Terminals[t].At) }
	for _, round := range [...][2]test{{movable, onSite}, {onSite, movable}, {movable, movable}, {movable, fixed}, {fixed, movable}} {
		a, b := left(0, round[0]), left(1, round[1])
		partners, err := mate.Nearest(ctx, pick(places[0], a), pick(places[1], b), s.threads)
		if err != nil {
			return err
		}
		for i, k := range partners {
			if k != mate.None {
				p.join(a[i], b[k])
			}
		}
	}
	if a, b := left(0, fixed), left(1, fixed); len(a) == 1 && len(b) == 1 {
		p.join(a[0], b[0])
	}
	return nil
}

func pick[T any](all []T, indexes []int) []T {
	return lo.Map(indexes, func(i, _ int) T { return all[i] })
}

// warnOfBetterMirror catches a wrong --mirror, which gives a legal design with far too long moves.
func (s *Stack) warnOfBetterMirror() {
	const fewestPairs, muchCloser = 3, 2
	apart := func(mirror Mirror) (mean int64) {
		f, sum := s.frameUnder(mirror), 0.0
		for a, b := range s.Dies[0].partners {
			if b != unpaired {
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
