package stack

import (
	"context"
	"fmt"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
)

// The faults that take two dies to see.
const (
	PairApart    bond.Fault = "pair_apart"
	WrongPartner bond.Fault = "wrong_partner"
	TwoOutputs   bond.Fault = "two_outputs"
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

// count returns how many violations Check would, without wording those of each die.
func (s *Stack) count(movable [][]geom.Point) (count int) {
	for die, d := range s.Dies {
		count += len(d.Check(movable[die]))
	}
	return count + len(s.checkPairs(movable))
}

// Misplaced returns the warnings of terminals on another net's site of a bump map.
func (s *Stack) Misplaced(movable [][]geom.Point) []string {
	first := s.Dies[0]
	return lo.Map(first.Misplaced(movable[0]), func(warning string, _ int) string { return s.Prefix(0, warning) + warning })
}

func (s *Stack) checkPairs(movable [][]geom.Point) (violations []Violation) {
	first, second := s.Dies[0], s.Dies[0].other
	if second == nil {
		return nil
	}
	places := s.allPlaces(movable)
	p, err := s.pairAt(context.Background(), places)
	if err != nil {
		p = s.inputPairing() // the places are too far apart to sum; any pairing shows that
	}
	for a, b := range p[0] {
		if b == unpaired {
			continue
		}
		partner := &second.Terminals[b]
		if places[0][a] != places[1][b] {
			detail := fmt.Sprintf("does not meet %s of %s, which faces %s, %s um away",
				partner.Name, second.Path(), s.place(places[1][b]), s.Scale.Format(places[0][a].Dist(places[1][b])))
			violations = append(violations, Violation{0, a, PairApart, detail, first.isFixed(a) && second.isFixed(b)})
		}
		if first.Drives(&first.Terminals[a]) && second.Drives(partner) {
			detail := fmt.Sprintf("is an output of net %s, and so is its partner %s of %s", first.Terminals[a].Net, partner.Name, second.Path())
			violations = append(violations, Violation{0, a, TwoOutputs, detail, true})
		}
	}
	return append(violations, s.wrongPartners(p, places)...)
}

// wrongPartners finds terminals that would bond to one that is not theirs. It
// looks from those that are unpaired or fixed: if two movable pairs are that
// close, one is apart or they are too close on a die.
func (s *Stack) wrongPartners(p pairing, places [][]geom.Point) (violations []Violation) {
	for die, d := range s.Dies {
		index := indexOf(places[1-die])
		for i, partner := range p[die] {
			if partner != unpaired && !d.isFixed(i) {
				continue
			}
			for other := range index.Touching(s.facing.reach.Add(places[die][i])) {
				fixed := d.isFixed(i) && d.other.isFixed(other)
				oneNet := fixed && d.exact(d.Terminals[i].Net) == d.other.exact(d.other.Terminals[other].Net)
				if other != partner && !oneNet && s.facing.faces(places[die][i], places[1-die][other]) {
					detail := fmt.Sprintf("faces %s of %s, which is not its partner", d.other.Terminals[other].Name, d.other.Path())
					violations = append(violations, Violation{die, i, WrongPartner, detail, fixed})
					break
				}
			}
		}
	}
	return violations
}
