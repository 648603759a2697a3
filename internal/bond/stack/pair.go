package stack

import (
	"context"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/mate"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/diag"
)

// A pairing has for each terminal of each die the index of its partner, or unpaired.
type pairing [][]int

func (p pairing) join(a, b int) { p[firstFace][a], p[secondFace][b] = b, a }

func (p pairing) clone() pairing {
	return lo.Map(p, func(partners []int, _ int) []int { return slices.Clone(partners) })
}

func (in *Interface) inputPairing() pairing {
	return lo.Map(in.Faces, func(f *Face, _ int) []int { return f.Partners })
}

// pair groups the terminals that may bond, and pairs them as they lie in the input.
func (in *Interface) pair(ctx context.Context, m Map) (err error) {
	if in.groups, err = in.findGroups(m); err != nil {
		return err
	}
	in.facing = in.newFacing()
	places := in.allPlaces(make([][]geom.Point, len(in.Faces)))
	in.groups = lo.FlatMap(in.groups, func(g *group, _ int) []*group { return g.splitIfBonded(places) })
	p, err := in.pairAt(ctx, places)
	if err != nil {
		return err
	}
	for side, f := range in.Faces {
		f.Partners = p[side]
		in.warnOfUnpaired(side)
	}
	if in.hasGivenKeys() {
		return nil
	}
	if in.Pairs() == 0 {
		return diag.New("no-pairs", nil)
	}
	in.warnOfBetterMirror()
	return nil
}

// splitIfBonded returns a group for each pair if every terminal meets just one other, and else the group itself.
// Such bonds are as the designer meant them: the terminals of a net need not be joined on each die.
func (g *group) splitIfBonded(places [][]geom.Point) []*group {
	first, second := g.members[firstFace], g.members[secondFace]
	if len(first) < 2 || len(first) != len(second) || g.key == (key{}) {
		return []*group{g}
	}
	waiting := lo.KeyBy(second, func(b int) geom.Point { return places[secondFace][b] })
	var pairs []*group
	for _, a := range first {
		b, meets := waiting[places[firstFace][a]]
		if !meets {
			return []*group{g}
		}
		delete(waiting, places[firstFace][a])
		pairs = append(pairs, &group{key: g.key, members: [2][]int{{a}, {b}}})
	}
	return pairs
}

// warnOfUnpaired names a net instead of its terminals if it is yet open which of them are left over.
func (in *Interface) warnOfUnpaired(side int) {
	f := in.Faces[side]
	var alone []int
	var surplus []string
	for _, g := range in.groups {
		left := lo.Filter(g.members[side], func(t, _ int) bool { return f.Partners[t] == Unpaired })
		if len(left) > 0 && in.hasChoice(g) {
			surplus = append(surplus, f.Terminals[left[0]].Net)
		} else {
			alone = append(alone, left...)
		}
	}
	slices.Sort(alone)
	if len(alone) > 0 {
		in.warn(diag.New("terminals-unpaired", diag.Fields{"die": f.Die.Name, "terminals": f.some(alone)}))
	}
	if len(surplus) > 0 {
		in.warn(diag.New("net-has-surplus", diag.Fields{"die": f.Die.Name, "nets": design.Some("net", surplus)}))
	}
}

// hasChoice reports whether the terminals of a group can pair in more than one way.
func (in *Interface) hasChoice(g *group) bool {
	a, b := g.members[firstFace], g.members[secondFace]
	return g.key != key{} && len(a)*len(b) > 1 && (!lo.EveryBy(a, in.first().isFixed) || !lo.EveryBy(b, in.second().isFixed))
}

// Pairs returns the number of pairs.
func (in *Interface) Pairs() int {
	return len(in.first().Partners) - lo.Count(in.first().Partners, Unpaired)
}

// NamesOfUnpaired returns the names of the terminals that have no partner in a list like Partners.
func (f *Face) NamesOfUnpaired(partners []int) []string {
	return lo.FilterMap(partners, func(partner, i int) (string, bool) { return f.Terminals[i].Name, partner == Unpaired })
}

// allPlaces returns where all terminals are in the stack, given where the movable ones are on their dies.
func (in *Interface) allPlaces(movable [][]geom.Point) [][]geom.Point {
	return lo.Map(in.Faces, func(f *Face, side int) []geom.Point {
		return lo.Times(len(f.Terminals), func(i int) geom.Point { return f.ToStack(lo.NthOr(movable[side], i, f.Terminals[i].At)) })
	})
}

// pairAt pairs the terminals of each group, were they at the given places.
func (in *Interface) pairAt(ctx context.Context, places [][]geom.Point) (pairing, error) {
	p := pairing{slices.Repeat([]int{Unpaired}, len(places[firstFace])), slices.Repeat([]int{Unpaired}, len(places[secondFace]))}
	for _, g := range in.groups {
		a, b := g.members[firstFace], g.members[secondFace]
		if len(a) == 1 && len(b) == 1 && g.key != (key{}) {
			p.join(a[0], b[0])
		} else if len(a) > 0 && len(b) > 0 {
			if err := in.pairGroup(ctx, p, g, places); err != nil {
				return p, err
			}
		}
	}
	return p, nil
}

// pairGroup pairs those that meet, and then the nearest. The fixed terminals
// on sites come first, since only a movable one can meet them.
func (in *Interface) pairGroup(ctx context.Context, p pairing, g *group, places [][]geom.Point) error {
	waiting := lo.GroupBy(g.members[secondFace], func(b int) geom.Point { return places[secondFace][b] })
	for _, a := range g.members[firstFace] {
		if there := waiting[places[firstFace][a]]; len(there) > 0 {
			p.join(a, there[0])
			waiting[places[firstFace][a]] = there[1:]
		}
	}
	if g.key == (key{}) {
		return nil // terminals without a net have nothing in common
	}
	type test func(*Face, int) bool
	left := func(side int, wanted test) []int {
		return lo.Filter(g.members[side], func(t, _ int) bool { return p[side][t] == Unpaired && wanted(in.Faces[side], t) })
	}
	fixed, movable := (*Face).isFixed, func(f *Face, t int) bool { return !f.isFixed(t) }
	onSite := func(f *Face, t int) bool { return f.isFixed(t) && f.IsSite(f.Terminals[t].At) }
	for _, round := range [...][2]test{{movable, onSite}, {onSite, movable}, {movable, movable}, {movable, fixed}, {fixed, movable}} {
		a, b := left(firstFace, round[firstFace]), left(secondFace, round[secondFace])
		partners, err := mate.Nearest(ctx, pick(places[firstFace], a), pick(places[secondFace], b), in.threads)
		if err != nil {
			return err
		}
		for i, k := range partners {
			if k != mate.None {
				p.join(a[i], b[k])
			}
		}
	}
	if a, b := left(firstFace, fixed), left(secondFace, fixed); len(a) == 1 && len(b) == 1 {
		p.join(a[0], b[0])
	}
	return nil
}

func pick[T any](all []T, indexes []int) []T {
	return lo.Map(indexes, func(i, _ int) T { return all[i] })
}

// warnOfBetterMirror catches a wrong mirror, which gives a legal design with far too long moves.
func (in *Interface) warnOfBetterMirror() {
	const fewestPairs, muchCloser = 3, 2
	apart := func(mirror Mirror) (mean int64) {
		place := in.second().Die.Place
		place.Mirror = mirror
		frame, _ := newFrame(in.second().Design, place, in.scale) // it has passed under another mirror
		sum := 0.0
		for a, b := range in.first().Partners {
			if b != Unpaired {
				sum += float64(in.first().at(a).Dist(frame.ToStack(in.second().Terminals[b].At)))
			}
		}
		return int64(sum / float64(in.Pairs()))
	}
	given := in.second().Die.Place.Mirror
	best := lo.MinBy([]Mirror{None, X, Y}, func(a, b Mirror) bool { return apart(a) < apart(b) })
	if in.Pairs() >= fewestPairs && muchCloser*apart(best) < apart(given) {
		in.warn(diag.New("better-mirror", diag.Fields{
			"distance": in.scale.Format(apart(given)), "better": in.scale.Format(apart(best)), "mirror": best,
		}))
	}
}
