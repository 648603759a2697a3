// Package lattice is the geometry of a lattice of sites: which sites lie in a
// zone, which lattice a set of places is on, and whether it is on the tracks.
package lattice

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize"
)

// A Lattice has the sites Origin + (i*Pitch.X, j*Pitch.Y). Stagger shifts the rows of odd j by half of Pitch.X.
type Lattice legalize.Lattice

// Has reports whether p is a site.
func (l Lattice) Has(p geom.Point) bool { return l.Meets(geom.Rect{Min: p, Max: p}) }

// Meets reports whether a site lies in r.
func (l Lattice) Meets(r geom.Rect) bool {
	y := l.firstRow(r.Min.Y)
	holds := func(y int64) bool { return y <= r.Max.Y && l.firstSite(geom.Point{X: r.Min.X, Y: y}) <= r.Max.X }
	return holds(y) || l.Stagger && holds(y+l.Pitch.Y)
}

// Sites calls yield with each site in r, row by row.
func (l Lattice) Sites(r geom.Rect, yield func(geom.Point) bool) bool {
	for y := l.firstRow(r.Min.Y); y <= r.Max.Y; y += l.Pitch.Y {
		for x := l.firstSite(geom.Point{X: r.Min.X, Y: y}); x <= r.Max.X; x += l.Pitch.X {
			if !yield(geom.Point{X: x, Y: y}) {
				return false
			}
		}
	}
	return true
}

// firstRow returns the height of the first row at or above y.
func (l Lattice) firstRow(y int64) int64 { return y + mod(l.Origin.Y-y, l.Pitch.Y) }

// firstSite returns the x of the first site at or after p in its row.
func (l Lattice) firstSite(p geom.Point) int64 {
	x := l.Origin.X
	if l.Stagger && mod(p.Y-l.Origin.Y, 2*l.Pitch.Y) != 0 {
		x += l.Pitch.X / 2
	}
	return p.X + mod(x-p.X, l.Pitch.X)
}

// step returns the distance between the columns, and between the rows.
func (l Lattice) step() geom.Point {
	if l.Stagger {
		return geom.Point{X: l.Pitch.X / 2, Y: l.Pitch.Y}
	}
	return l.Pitch
}

// Normalized returns the same lattice with its origin at the first site of the first row from (0, 0) up.
func (l Lattice) Normalized() Lattice {
	y := l.firstRow(0)
	l.Origin = geom.Point{X: l.firstSite(geom.Point{Y: y}), Y: y}
	return l
}

// distance returns the ℓ1 distance from p to the nearest site.
func (l Lattice) distance(p geom.Point) int64 {
	toRow := func(y int64) int64 {
		ahead := l.firstSite(geom.Point{X: p.X, Y: y}) - p.X
		return min(ahead, l.Pitch.X-ahead) + max(y-p.Y, p.Y-y)
	}
	above := l.firstRow(p.Y)
	return min(toRow(above), toRow(above-l.Pitch.Y), toRow(above+l.Pitch.Y))
}

// Floor returns the greatest multiple of step that is at most n.
func Floor(n, step int64) int64 { return geom.FloorDiv(n, step) * step }

// Ceil returns the least multiple of step that is at least n.
func Ceil(n, step int64) int64 { return geom.CeilDiv(n, step) * step }

// LCM returns the least common multiple of two positive numbers.
func LCM(a, b int64) int64 { return a / gcd(a, b) * b }

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// mod returns the remainder that is not negative.
func mod(a, m int64) int64 {
	a %= m
	if a < 0 {
		return a + m
	}
	return a
}
