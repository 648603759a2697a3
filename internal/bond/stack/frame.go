package stack

import (
	"cmp"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/diag"
)

// A Mirror names the coordinate of a die that runs backwards in the stack.
type Mirror string

// A die is mirrored within its own outline.
const (
	None Mirror = "none"
	X    Mirror = "x"
	Y    Mirror = "y"
)

// A Placement says how a die lies in the stack. It is mirrored, then turned about (0, 0), and then shifted.
type Placement struct {
	Mirror Mirror // empty stands for None
	Orient geom.Orient
	Shift  []decimal.Number // x and y in microns; nil for none
}

// These keep every coordinate of the stack far from overflow.
const (
	maxFactor = 1 << 12
	maxShift  = 1 << 52
)

// A Frame takes the coordinates of one die to those of the stack.
type Frame struct {
	Factor int64 // the stack's units in one of the die's
	Orient geom.Orient
	Shift  geom.Point
}

// newFrame returns the frame of a die that has an outline.
func newFrame(d *design.Design, place Placement, scale decimal.Scale) (Frame, error) {
	f := Frame{Factor: int64(scale) / d.DBU, Orient: place.Orient}
	if place.Shift != nil {
		x, errX := scale.Units(place.Shift[0])
		y, errY := scale.Units(place.Shift[1])
		if err := cmp.Or(errX, errY); err != nil {
			return f, diag.New("bad-shift", diag.Fields{"cause": err})
		}
		if max(x, -x, y, -y) > maxShift {
			return f, diag.New("shift-too-far", nil)
		}
		f.Shift = geom.Point{X: x, Y: y}
	}
	twiceCentre := d.DEF.Die.Box.Min.Add(d.DEF.Die.Box.Max)
	switch place.Mirror {
	case X:
		return f.after(geom.FN, geom.Point{X: twiceCentre.X}), nil
	case Y:
		return f.after(geom.FS, geom.Point{Y: twiceCentre.Y}), nil
	}
	return f, nil
}

// after returns the frame that first turns and shifts a point of the die, and then does what f does.
func (f Frame) after(first geom.Orient, shift geom.Point) Frame {
	probe := geom.Point{X: 1, Y: 2} // no two orientations take it to one place
	both := geom.N
	for both.Apply(probe) != f.Orient.Apply(first.Apply(probe)) {
		both++
	}
	return Frame{Factor: f.Factor, Orient: both, Shift: f.ToStack(shift)}
}

// ToStack returns where a point of the die is in the stack.
func (f Frame) ToStack(p geom.Point) geom.Point {
	return f.Orient.Apply(times(p, f.Factor)).Add(f.Shift)
}

// FromStack returns the point of the die that lies at p. It rounds down, and reports whether it had no need to.
func (f Frame) FromStack(p geom.Point) (own geom.Point, exact bool) {
	p = f.turnBack(p.Sub(f.Shift))
	own = divided(p, f.Factor)
	return own, times(own, f.Factor) == p
}

func (f Frame) turnBack(p geom.Point) geom.Point {
	switch f.Orient {
	case geom.W:
		return geom.E.Apply(p)
	case geom.E:
		return geom.W.Apply(p)
	}
	return f.Orient.Apply(p) // the others undo themselves
}

// swapsAxes reports whether the die's x is the stack's y.
func (f Frame) swapsAxes() bool { return f.Orient.Apply(geom.Point{X: 1}).X == 0 }

// RectToStack is ToStack for a rectangle. An empty one stays empty.
func (f Frame) RectToStack(r geom.Rect) geom.Rect {
	if r.Empty() {
		return r
	}
	return geom.Bounds([]geom.Point{f.ToStack(r.Min), f.ToStack(r.Max)})
}

// rectFromStack returns the die's points that lie in r.
func (f Frame) rectFromStack(r geom.Rect) geom.Rect {
	r = geom.Bounds([]geom.Point{f.turnBack(r.Min.Sub(f.Shift)), f.turnBack(r.Max.Sub(f.Shift))})
	low := geom.Point{X: geom.CeilDiv(r.Min.X, f.Factor), Y: geom.CeilDiv(r.Min.Y, f.Factor)}
	return geom.Rect{Min: low, Max: divided(r.Max, f.Factor)}
}

func (f Frame) pointsToStack(points []geom.Point) []geom.Point {
	return lo.Map(points, func(p geom.Point, _ int) geom.Point { return f.ToStack(p) })
}

// sizeToStack returns the width and height in the stack of something on the die.
func (f Frame) sizeToStack(size geom.Point) geom.Point {
	if f.swapsAxes() {
		size.X, size.Y = size.Y, size.X
	}
	return times(size, f.Factor)
}

// latticeFromStack rounds down, and reports whether the pitch had no need of it.
func (f Frame) latticeFromStack(l lattice.Lattice) (own lattice.Lattice, wholePitch bool) {
	// A lattice is its own mirror image. Turned by a quarter, the columns of a staggered one become its rows.
	pitch := l.Pitch
	switch {
	case f.swapsAxes() && l.Stagger:
		pitch = geom.Point{X: 2 * pitch.Y, Y: pitch.X / 2}
	case f.swapsAxes():
		pitch = geom.Point{X: pitch.Y, Y: pitch.X}
	}
	own = lattice.Lattice{Pitch: divided(pitch, f.Factor), Stagger: l.Stagger}
	own.Origin, _ = f.FromStack(l.Origin)
	halved := f.swapsAxes() && l.Stagger && l.Pitch.X%2 != 0
	return own, !halved && times(own.Pitch, f.Factor) == pitch
}

func times(p geom.Point, factor int64) geom.Point {
	return geom.Point{X: p.X * factor, Y: p.Y * factor}
}

func divided(p geom.Point, divisor int64) geom.Point {
	return geom.Point{X: geom.FloorDiv(p.X, divisor), Y: geom.FloorDiv(p.Y, divisor)}
}

func floorTo(p geom.Point, step int64) geom.Point { return times(divided(p, step), step) }
