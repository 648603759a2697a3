package stack

import (
	"context"
	"fmt"
	"slices"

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
	Interface int // an index into Stack.Interfaces
	Die       int // an index into Stack.Dies
	Terminal  int // an index into the die's model
	Fault     bond.Fault
	Detail    string
	Fixed     bool // no move can mend it, as when it is between fixed terminals
}

func (f *Face) violation(terminal int, fault bond.Fault, detail string, fixed bool) Violation {
	return Violation{Die: f.Die.Index, Terminal: f.First + terminal, Fault: fault, Detail: detail, Fixed: fixed}
}

// Check returns the violations on each face and between them, were the terminals of each die at the given places.
func (s *Stack) Check(places [][]geom.Point) (violations []Violation) {
	for i, in := range s.Interfaces {
		known, movable := len(violations), in.movablePlaces(places)
		for side, f := range in.Faces {
			for _, v := range f.Check(movable[side]) {
				violations = append(violations, f.violation(v.Terminal, v.Fault, f.Describe(v), f.isFixed(v.Terminal)))
			}
		}
		violations = append(violations, in.checkPairs(movable)...)
		for k := known; k < len(violations); k++ {
			violations[k].Interface = i
		}
	}
	return violations
}

// CheckInput is Check for the terminals as the input has them. They may not be the vias that they
// are to become, and may be too close to those that their die has at another interface.
func (s *Stack) CheckInput() []Violation {
	return slices.Concat(s.Check(s.Places()), s.standIns(), s.crowdedAcrossInterfaces())
}

func (s *Stack) crowdedAcrossInterfaces() (violations []Violation) {
	for i, in := range s.Interfaces {
		for _, f := range in.Faces {
			for _, set := range lo.Without(f.Model.Sets, f.Set) {
				for t, other := range f.CrowdedBy(set) {
					if other != nil {
						v := f.violation(t, bond.TooClose, "is too close to "+other.Name, false)
						v.Interface = i
						violations = append(violations, v)
					}
				}
			}
		}
	}
	return violations
}

func (s *Stack) standIns() (violations []Violation) {
	for i, in := range s.Interfaces {
		for _, f := range in.Faces {
			for t := range f.Terminals {
				if via := f.Terminals[t].StandIn(); via != nil {
					v := f.violation(t, bond.WrongVia, "is via "+via.Definition.Name+", and not "+via.Final.Name, false)
					v.Interface = i
					violations = append(violations, v)
				}
			}
		}
	}
	return violations
}

// count returns how many violations Check would, without wording those of each face.
func (s *Stack) count(places [][]geom.Point) (count int) {
	for _, in := range s.Interfaces {
		movable := in.movablePlaces(places)
		for side, f := range in.Faces {
			count += len(f.Check(movable[side]))
		}
		count += len(in.checkPairs(movable))
	}
	return count
}

// Misplaced returns the warnings of terminals on another net's site of a bump map.
func (s *Stack) Misplaced(places [][]geom.Point) (warnings []Warning) {
	for _, in := range s.Interfaces {
		for _, f := range in.Faces {
			for _, m := range f.Misplaced(movableOf(f, places)) {
				warnings = append(warnings, Warning{f.Die.Index, m})
			}
		}
	}
	return warnings
}

func (in *Interface) checkPairs(movable [][]geom.Point) (violations []Violation) {
	first, second := in.first(), in.second()
	if second == nil {
		return nil
	}
	places := in.allPlaces(movable)
	p, err := in.pairAt(context.Background(), places)
	if err != nil {
		p = in.inputPairing() // the places are too far apart to sum; any pairing shows that
	}
	for a, b := range p[firstFace] {
		if b == Unpaired {
			continue
		}
		partner := &second.Terminals[b]
		if places[firstFace][a] != places[secondFace][b] {
			detail := fmt.Sprintf("does not meet %s of %s, which faces %s, %s um away",
				partner.Name, second.Die.Name, in.place(places[secondFace][b]), in.scale.Format(places[firstFace][a].Dist(places[secondFace][b])))
			violations = append(violations, first.violation(a, PairApart, detail, first.isFixed(a) && second.isFixed(b)))
		}
		if first.Drives(&first.Terminals[a]) && second.Drives(partner) {
			detail := fmt.Sprintf("is an output of net %s, and so is its partner %s of %s", first.Terminals[a].Net, partner.Name, second.Die.Name)
			violations = append(violations, first.violation(a, TwoOutputs, detail, true))
		}
	}
	return append(violations, in.wrongPartners(p, places)...)
}

// wrongPartners finds terminals that would bond to one that is not theirs. It
// looks from those that are unpaired or fixed: if two movable pairs are that
// close, one is apart or they are too close on a die.
func (in *Interface) wrongPartners(p pairing, places [][]geom.Point) (violations []Violation) {
	for side, f := range in.Faces {
		index := indexOf(places[1-side])
		for i, partner := range p[side] {
			if partner != Unpaired && !f.isFixed(i) {
				continue
			}
			for other := range index.Touching(in.facing.reach.Add(places[side][i])) {
				fixed := f.isFixed(i) && f.Other.isFixed(other)
				oneNet := fixed && f.netKey(i) == f.Other.netKey(other)
				if other != partner && !oneNet && in.facing.faces(places[side][i], places[1-side][other]) {
					detail := fmt.Sprintf("faces %s of %s, which is not its partner", f.Other.Terminals[other].Name, f.Other.Die.Name)
					violations = append(violations, f.violation(i, WrongPartner, detail, fixed))
					break
				}
			}
		}
	}
	return violations
}
