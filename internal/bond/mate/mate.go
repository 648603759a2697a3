// Package mate bonds two dies that are in two DEFs. It lays one over the other,
// pairs their terminals, and gives each pair one site that is legal on both.
// All lengths here are in a unit that divides the database units of both.
package mate

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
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

// Options say where the second die lies on the first.
type Options struct {
	Mirror Mirror           // empty stands for None
	Offset []decimal.Number // x and y in microns, added after mirroring; nil for none
}

// A Stack is two dies, one on the other. Its coordinates are those of the first.
type Stack struct {
	Scale    decimal.Scale // its units in a micron
	Offset   geom.Point
	Mirror   Mirror
	Dies     [2]*Die
	Warnings []string
}

// A Die is one of the two. Its terminals and sites are in its own units and coordinates.
type Die struct {
	*bond.Set
	Sites *bond.Sites // set by FindSites
	// Partners has for each terminal the index of the other die's that it bonds
	// to, or Unpaired. It is set by Pair.
	Partners []int

	frame
	other *Die
}

// Unpaired is the partner of a terminal that has none.
const Unpaired = -1

// These keep every coordinate of the stack far from overflow.
const (
	maxFactor = 1 << 12
	maxOffset = 1 << 52
)

// New lays the second die on the first.
func New(first, second *bond.Set, options Options) (*Stack, error) {
	s := &Stack{
		Scale:  decimal.Scale(lcm(first.Design.DBU, second.Design.DBU)),
		Mirror: cmp.Or(options.Mirror, None), Dies: [2]*Die{{Set: first}, {Set: second}},
	}
	for i, d := range s.Dies {
		d.other, d.frame = s.Dies[1-i], frame{Factor: int64(s.Scale) / d.Design.DBU}
		if d.Factor > maxFactor {
			return nil, fmt.Errorf("the dies have %d and %d units per micron, which have no practical common unit", first.Design.DBU, second.Design.DBU)
		}
		if d.Design.DEF.Die == nil {
			return nil, fmt.Errorf("%s has no DIEAREA, so it cannot be laid on the other die", d.Path())
		}
	}
	if options.Offset != nil {
		x, errX := s.Scale.Units(options.Offset[0])
		y, errY := s.Scale.Units(options.Offset[1])
		if err := cmp.Or(errX, errY); err != nil {
			return nil, fmt.Errorf("--mate-offset: %w", err)
		}
		if s.Offset = (geom.Point{X: x, Y: y}); max(x, -x, y, -y) > maxOffset {
			return nil, errors.New("--mate-offset is far beyond any die")
		}
	}
	s.Dies[1].frame = s.frameUnder(s.Mirror)
	return s, nil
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

// Project returns where a place of the second die is on the first, to the nearest unit below.
func (s *Stack) Project(p geom.Point) geom.Point {
	on, _ := s.Dies[0].fromStack(s.Dies[1].toStack(p))
	return on
}

func (s *Stack) place(p geom.Point) string {
	return fmt.Sprintf("(%s, %s)", s.Scale.Format(p.X), s.Scale.Format(p.Y))
}

func (s *Stack) warnf(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}
