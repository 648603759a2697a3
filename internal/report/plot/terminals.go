package plot

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// terminals are those of all dies in one list. Each slice has an entry for each.
type terminals struct {
	from, to    []geom.Point // to is nil for a check
	names, nets []string     // nil if no terminal has one
	fixed       []bool
	die         []int
	partners    []int // indexes into these lists, or -1; nil if no terminal has one

	violations, notices []Violation
}

func joinTerminals(dies []Die) (t terminals) {
	if slices.ContainsFunc(dies, func(d Die) bool { return d.To != nil }) {
		t.to = []geom.Point{}
	}
	for i, d := range dies {
		start, count := len(t.from), len(d.From)
		renumber := func(v *Violation) { v.Terminal += start }
		t.violations, t.notices = append(t.violations, changed(d.Violations, renumber)...), append(t.notices, changed(d.Notices, renumber)...)
		t.from, t.die = append(t.from, d.From...), append(t.die, slices.Repeat([]int{i}, count)...)
		t.fixed = append(padded(t.fixed, start), padded(d.Fixed, count)...)
		if t.to != nil {
			t.to = append(append(t.to, d.To...), d.From[len(d.To):]...)
		}
		if t.names != nil || d.Names != nil {
			t.names = append(padded(t.names, start), padded(d.Names, count)...)
		}
		if t.nets != nil || d.Nets != nil {
			t.nets = append(padded(t.nets, start), padded(d.Nets, count)...)
		}
	}
	t.partners = joinPartners(dies)
	return t
}

func joinPartners(dies []Die) []int {
	if !slices.ContainsFunc(dies, func(d Die) bool { return d.Partners != nil }) {
		return nil
	}
	starts := []int{0}
	for i, d := range dies {
		starts = append(starts, starts[i]+len(d.From))
	}
	partners := slices.Repeat([]int{-1}, starts[len(dies)])
	for i, d := range dies {
		for k, partner := range d.Partners {
			if partner != NoPartner {
				partners[starts[i]+k] = starts[partner.Die] + partner.Terminal
			}
		}
	}
	return partners
}

// padded returns list, or so many zeros in place of an empty one.
func padded[T any](list []T, count int) []T {
	if len(list) == 0 {
		return make([]T, count)
	}
	return list
}

func (t *terminals) isCheck() bool { return t.to == nil }

// final returns where a terminal is in the end.
func (t *terminals) final(terminal int32) geom.Point {
	if t.isCheck() {
		return t.from[terminal]
	}
	return t.to[terminal]
}

// pad returns the size of the largest terminal.
func (s *Scene) pad() (size geom.Point) {
	for _, d := range s.Dies {
		size = geom.Point{X: max(size.X, d.Pad.X), Y: max(size.Y, d.Pad.Y)}
	}
	return size
}
