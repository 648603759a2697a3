// Package stack is the stages of a job that deal with bonds: Extract, Legalize, Settle and Check.
//
// A stack is dies and the interfaces between them. An interface has two faces, each with some terminals of
// one die: they are paired, and each pair gets a site that is legal on both. It has one face if the other
// die is in the same DEF, or is not given. Each interface is solved on its own.
// Lengths are in a unit that divides the database units of every die.
package stack

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/internal/bond/mate"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/diag"
)

// A Stack is dies and the interfaces between them.
type Stack struct {
	Scale      decimal.Scale // its units in a micron
	Dies       []*Die
	Interfaces []*Interface
}

// A Die is one design of a stack. Its model is in its own units and coordinates.
type Die struct {
	Index int // in Stack.Dies
	Name  string
	Model *bond.Model
	Frame Frame
	Place Placement // as it was given
}

// An Interface is where terminals are bonded.
type Interface struct {
	Name    string
	Faces   []*Face         // one or two
	Lattice lattice.Lattice // in the stack; zero if the sites are listed

	scale    decimal.Scale
	threads  int
	rules    bond.Rules // as given, in the units of the stack
	groups   []*group   // of two faces
	facing   *facing
	rooms    *[]lattice.Room // see roomsForAnyLattice; the trials of other lattices share them
	warnings []*diag.Message
}

// A Face is the terminals that one die has at an interface, and their sites, in the die's own units and coordinates.
type Face struct {
	*bond.Sites
	Frame // of its die
	Die   *Die
	Other *Face // nil if it is the only one
	// Partners has for each terminal the index of the other face's that it bonds to in the input, or Unpaired.
	Partners []int

	contact Contact
	legal   *bond.Legal // nil until it is needed
}

// Unpaired is the partner of a terminal that has none.
const Unpaired = mate.None

// The places of the faces in Interface.Faces, and in every list by face. Either may be of any die.
const (
	firstFace = iota
	secondFace
)

// first returns the face whose die a list of sites, the default origin and the first column of a map speak of.
func (in *Interface) first() *Face { return in.Faces[firstFace] }

func (in *Interface) second() *Face { return in.first().Other }

func (in *Interface) place(p geom.Point) string {
	return fmt.Sprintf("(%s, %s)", in.scale.Format(p.X), in.scale.Format(p.Y))
}

func (in *Interface) warn(m *diag.Message) { in.warnings = append(in.warnings, m) }

// Legal returns the legal sites of the face, were there no other. It works them out only once.
func (f *Face) Legal(ctx context.Context) (*bond.Legal, error) {
	if f.legal != nil {
		return f.legal, nil
	}
	legal, err := f.Sites.Legal(ctx)
	if err != nil {
		return nil, f.blame(err)
	}
	f.legal = legal
	return legal, nil
}

func (f *Face) blame(err error) error { return &DieError{f.Die.Index, err} }

// at returns where a terminal is in the stack.
func (f *Face) at(terminal int) geom.Point { return f.ToStack(f.Terminals[terminal].At) }

func (f *Face) isFixed(terminal int) bool { return terminal >= len(f.Movable()) }

// some names the first few of some terminals.
func (f *Face) some(terminals []int) string {
	return design.Some("terminal", lo.Map(terminals, func(t, _ int) string { return f.Terminals[t].Name }))
}

// Places returns for each die where all its terminals are in the input.
func (s *Stack) Places() [][]geom.Point {
	return lo.Map(s.Dies, func(d *Die, _ int) []geom.Point {
		return lo.Map(d.Model.AllTerminals, func(t *bond.Terminal, _ int) geom.Point { return t.At })
	})
}

// movableOf returns what some lists, by die and terminal, have for the movable terminals of a face. They may be nil.
func movableOf[T any](f *Face, byDie [][]T) []T {
	if byDie == nil || byDie[f.Die.Index] == nil {
		return nil
	}
	return slices.Clip(bond.Part(f.Set, byDie[f.Die.Index])[:len(f.Movable())])
}

// movablePlaces returns for each face where its movable terminals are, given the places of all by die.
func (in *Interface) movablePlaces(places [][]geom.Point) [][]geom.Point {
	return lo.Map(in.Faces, func(f *Face, _ int) []geom.Point { return movableOf(f, places) })
}

// counted returns a number and its noun, as in "2 legal sites".
func counted(n int, noun string) string {
	return strconv.Itoa(n) + " " + noun + lo.Ternary(n == 1, "", "s")
}
