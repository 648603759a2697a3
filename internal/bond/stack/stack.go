// Package stack is the stages of a job that deal with bonds: Extract, Legalize,
// Settle and Check. A stack is a list of one die or two. Two are laid over each
// other, their terminals are paired, and each pair gets a site that is legal on
// both. Lengths are in a unit that divides the database units of every die.
package stack

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/internal/bond/mate"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

// A Mirror names the coordinate of the second die that runs backwards in the stack.
type Mirror string

// A die is mirrored within its own outline.
const (
	None Mirror = "none"
	X    Mirror = "x"
	Y    Mirror = "y"
)

// A Stack is one die, or two that face each other. Its coordinates are those of the first.
type Stack struct {
	Scale  decimal.Scale // its units in a micron
	Offset geom.Point
	Mirror Mirror
	Dies   []*Die

	groups   []*group // of two dies
	facing   *facing
	threads  int
	warnings []string
}

// A Die is one design of a stack. Its terminals and sites are in its own units and coordinates.
type Die struct {
	*bond.Sites
	// partners has for each terminal the index of the other die's that it bonds to in the input, or unpaired.
	partners []int

	frame
	other *Die // nil in a stack of one
}

// unpaired is the partner of a terminal that has none.
const unpaired = mate.None

// These keep every coordinate of the stack far from overflow.
const (
	maxFactor = 1 << 12
	maxOffset = 1 << 52
)

// layOut gives each die its frame.
func (s *Stack) layOut(options Options) error {
	s.Scale, s.Mirror = 1, cmp.Or(options.Mirror, None)
	for _, d := range s.Dies {
		s.Scale = decimal.Scale(lattice.LCM(int64(s.Scale), d.Design.DBU))
	}
	for _, d := range s.Dies {
		if d.frame = (frame{Factor: int64(s.Scale) / d.Design.DBU}); d.Factor > maxFactor {
			return fmt.Errorf("the dies have %d and %d units per micron, which have no practical common unit", s.Dies[0].Design.DBU, s.Dies[1].Design.DBU)
		}
		if d.Design.DEF.Die == nil {
			return fmt.Errorf("%s has no DIEAREA, so there is nowhere to put terminals", d.Path())
		}
	}
	if options.Offset != nil {
		x, errX := s.Scale.Units(options.Offset[0])
		y, errY := s.Scale.Units(options.Offset[1])
		if err := cmp.Or(errX, errY); err != nil {
			return fmt.Errorf("--mate-offset: %w", err)
		}
		if s.Offset = (geom.Point{X: x, Y: y}); max(x, -x, y, -y) > maxOffset {
			return errors.New("--mate-offset is far beyond any die")
		}
	}
	for _, second := range s.Dies[1:] {
		second.frame, second.other, s.Dies[0].other = s.frameUnder(s.Mirror), s.Dies[0], second
	}
	return nil
}

// frameUnder returns the frame that the second die has under a mirror.
func (s *Stack) frameUnder(mirror Mirror) frame {
	f := frame{Factor: s.Dies[1].Factor, flipX: mirror == X, flipY: mirror == Y, shift: s.Offset}
	outline := s.Dies[1].Design.DEF.Die.Box
	if f.flipX {
		f.shift.X += f.Factor * (outline.Min.X + outline.Max.X)
	}
	if f.flipY {
		f.shift.Y += f.Factor * (outline.Min.Y + outline.Max.Y)
	}
	return f
}

// Path names the die in messages.
func (d *Die) Path() string { return d.Design.DEF.Path }

// at returns where a terminal is in the stack.
func (d *Die) at(terminal int) geom.Point { return d.toStack(d.Terminals[terminal].At) }

func (d *Die) isFixed(terminal int) bool { return terminal >= len(d.Movable()) }

func (d *Die) names(terminals []int) []string {
	return lo.Map(terminals, func(t, _ int) string { return d.Terminals[t].Name })
}

// Places returns for each die where its movable terminals are in the input.
func (s *Stack) Places() [][]geom.Point {
	return lo.Map(s.Dies, func(d *Die, _ int) []geom.Point { return bond.Places(d.Movable()) })
}

// Project returns where a place of a die is on the first, to the nearest unit below.
func (s *Stack) Project(die int, p geom.Point) geom.Point {
	on, _ := s.Dies[0].fromStack(s.Dies[die].toStack(p))
	return on
}

func (s *Stack) place(p geom.Point) string {
	return fmt.Sprintf("(%s, %s)", s.Scale.Format(p.X), s.Scale.Format(p.Y))
}

func (s *Stack) warnf(format string, args ...any) {
	s.warnings = append(s.warnings, fmt.Sprintf(format, args...))
}
