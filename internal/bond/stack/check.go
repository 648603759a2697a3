package stack

import (
	"fmt"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// The faults that take two dies to see.
const (
	PairApart    bond.Fault = "pair_apart"
	WrongPartner bond.Fault = "wrong_partner"
)

// A Violation is one fault of one terminal.
type Violation struct {
	Die      int // an index into Stack.Dies
	Terminal int
	Fault    bond.Fault
	Detail   string
	Fixed    bool // no move can mend it, as when it is between fixed terminals
}

// Check returns the violations on each die and between them, were the movable
// terminals at the given places of their dies.
func (s *Stack) Check(movable [][]geom.Point) (violations []Violation) {
	for die, d := range s.Dies {
		for _, v := range d.Check(movable[die]) {
			violations = append(violations, Violation{die, v.Terminal, v.Fault, d.Describe(v), d.isFixed(v.Terminal)})
		}
	}
	return append(violations, s.checkPairs(movable)...)
}

// count returns how many violations Check would, without wording them.
func (s *Stack) count(movable [][]geom.Point) (count int) {
	for die, d := range s.Dies {
		count += d.Count(movable[die])
	}
	return count + len(s.checkPairs(movable))
}

func (s *Stack) checkPairs(movable [][]geom.Point) (violations []Violation) {
	first, second := s.Dies[0], s.Dies[0].other
	if second == nil {
		return nil
	}
	var places [2][]geom.Point // of all terminals, in the stack
	for die, d := range s.Dies {
		places[die] = lo.Times(len(d.Terminals), func(i int) geom.Point { return d.toStack(lo.NthOr(movable[die], i, d.Terminals[i].At)) })
	}
	for a, b := range first.Partners {
		if b != Unpaired && places[0][a] != places[1][b] {
			detail := fmt.Sprintf("does not meet %s of %s, which faces %s, %s um away",
				second.Terminals[b].Name, second.Path(), s.place(places[1][b]), s.Scale.Format(places[0][a].Dist(places[1][b])))
			violations = append(violations, Violation{0, a, PairApart, detail, first.isFixed(a) && second.isFixed(b)})
		}
	}
	return append(violations, s.wrongPartners(places)...)
}

// wrongPartners finds terminals that would bond to one that is not theirs. It
// looks from those that are unpaired or fixed: if two movable pairs are that
// close, one is apart or they are too close on a die.
func (s *Stack) wrongPartners(places [2][]geom.Point) (violations []Violation) {
	for side, d := range s.Dies {
		index := planar.NewIndex(lo.Map(places[1-side], func(p geom.Point, _ int) geom.Rect { return geom.Rect{Min: p, Max: p} }))
		for i, partner := range d.Partners {
			if partner != Unpaired && !d.isFixed(i) {
				continue
			}
			for other := range index.Touching(s.near(places[side][i])) {
				fixed := d.isFixed(i) && d.other.isFixed(other)
				if other != partner && (!fixed || plain(d.Terminals[i].Net) != plain(d.other.Terminals[other].Net)) {
					detail := fmt.Sprintf("faces %s of %s, which is not its partner", d.other.Terminals[other].Name, d.other.Path())
					violations = append(violations, Violation{side, i, WrongPartner, detail, fixed})
					break
				}
			}
		}
	}
	return violations
}
