package stack

import (
	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/lattice"
)

// A frame takes the coordinates of one die to those of the stack.
type frame struct {
	Factor       int64 // the stack's units in one of the die's
	flipX, flipY bool
	shift        geom.Point
}

func (f frame) flip(p geom.Point) geom.Point {
	if f.flipX {
		p.X = -p.X
	}
	if f.flipY {
		p.Y = -p.Y
	}
	return p
}

func (f frame) toStack(p geom.Point) geom.Point { return f.flip(times(p, f.Factor)).Add(f.shift) }

// fromStack rounds down, and reports whether it had no need to.
func (f frame) fromStack(p geom.Point) (own geom.Point, exact bool) {
	p = f.flip(p.Sub(f.shift))
	whole := floorTo(p, f.Factor)
	return geom.Point{X: whole.X / f.Factor, Y: whole.Y / f.Factor}, whole == p
}

// rectToStack keeps an empty rectangle empty.
func (f frame) rectToStack(r geom.Rect) geom.Rect {
	r = geom.Rect{Min: f.toStack(r.Min), Max: f.toStack(r.Max)}
	if f.flipX {
		r.Min.X, r.Max.X = r.Max.X, r.Min.X
	}
	if f.flipY {
		r.Min.Y, r.Max.Y = r.Max.Y, r.Min.Y
	}
	return r
}

// rectFromStack returns the die's points that lie in r.
func (f frame) rectFromStack(r geom.Rect) geom.Rect {
	r = geom.Bounds([]geom.Point{f.flip(r.Min.Sub(f.shift)), f.flip(r.Max.Sub(f.shift))})
	unit := frame{Factor: f.Factor}
	low, _ := unit.fromStack(r.Min.Add(geom.Point{X: f.Factor - 1, Y: f.Factor - 1}))
	high, _ := unit.fromStack(r.Max)
	return geom.Rect{Min: low, Max: high}
}

func times(p geom.Point, factor int64) geom.Point {
	return geom.Point{X: p.X * factor, Y: p.Y * factor}
}

func floorTo(p geom.Point, step int64) geom.Point {
	return p.Sub(geom.Point{X: (p.X%step + step) % step, Y: (p.Y%step + step) % step})
}

func (f frame) pointsToStack(points []geom.Point) []geom.Point {
	return lo.Map(points, func(p geom.Point, _ int) geom.Point { return f.toStack(p) })
}

// latticeFromStack rounds down. A staggered lattice is its own mirror image, so only the origin is mirrored.
func (f frame) latticeFromStack(l lattice.Lattice) lattice.Lattice {
	l.Origin, _ = f.fromStack(l.Origin)
	l.Pitch, _ = frame{Factor: f.Factor}.fromStack(l.Pitch)
	return l
}
