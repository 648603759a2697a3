package design

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// straight returns a horizontal or vertical wire that reaches side to each
// side of its centre line, and the given lengths past its ends.
func straight(from, to geom.Point, side, pastFrom, pastTo int64) geom.Rect {
	if from.X > to.X || from.Y > to.Y {
		from, to, pastFrom, pastTo = to, from, pastTo, pastFrom
	}
	if from.Y == to.Y {
		return geom.R(from.X-pastFrom, from.Y-side, to.X+pastTo, to.Y+side)
	}
	return geom.R(from.X-side, from.Y-pastFrom, to.X+side, to.Y+pastTo)
}

// squareEnded returns one stretch of a LEF PATH, at any angle.
func squareEnded(from, to geom.Point, reach int64) geom.Shape {
	if from.X == to.X || from.Y == to.Y {
		return geom.Shape{Box: straight(from, to, reach, reach, reach)}
	}
	dx, dy := float64(to.X-from.X), float64(to.Y-from.Y)
	scale := float64(reach) / math.Hypot(dx, dy)
	a := geom.Point{X: int64(math.Round((dx - dy) * scale)), Y: int64(math.Round((dx + dy) * scale))}
	return sweep([]geom.Point{a, geom.W.Apply(a), geom.S.Apply(a), geom.E.Apply(a)}, from, to)
}

// octagon returns the pen that draws slanted DEF wires without a STYLE.
func octagon(width int64) []geom.Point {
	far, near := half(width), int64(math.Ceil(float64(width)*((math.Sqrt2-1)/2)))
	pen := make([]geom.Point, 8)
	for o := range geom.Orient(8) {
		pen[o] = o.Apply(geom.Point{X: far, Y: near})
	}
	return pen
}

// sweep returns what a convex pen covers on a straight line between two points.
func sweep(pen []geom.Point, from, to geom.Point) geom.Shape {
	points := make([]geom.Point, 0, 2*len(pen))
	for _, p := range pen {
		points = append(points, from.Add(p), to.Add(p))
	}
	s := geom.Polygon(convexHull(points))
	onCorners := !slices.ContainsFunc(s.Poly, func(p geom.Point) bool {
		return p.X != s.Box.Min.X && p.X != s.Box.Max.X || p.Y != s.Box.Min.Y && p.Y != s.Box.Max.Y
	})
	if len(s.Poly) == 4 && onCorners {
		s.Poly = nil
	}
	return s
}

// convexHull is Andrew's monotone chain. It reorders the points.
func convexHull(points []geom.Point) []geom.Point {
	slices.SortFunc(points, func(a, b geom.Point) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
	var hull []geom.Point
	for range 2 {
		start := len(hull)
		for _, p := range points {
			for len(hull) >= start+2 && !turnsLeft(hull[len(hull)-2], hull[len(hull)-1], p) {
				hull = hull[:len(hull)-1]
			}
			hull = append(hull, p)
		}
		hull = hull[:len(hull)-1]
		slices.Reverse(points)
	}
	return hull
}

func turnsLeft(a, b, c geom.Point) bool {
	u, v := b.Sub(a), c.Sub(a)
	if max(a.Dist(b), a.Dist(c)) < 1<<31 {
		return u.X*v.Y > u.Y*v.X
	}
	product := func(x, y int64) *big.Int { return new(big.Int).Mul(big.NewInt(x), big.NewInt(y)) }
	return product(u.X, v.Y).Cmp(product(u.Y, v.X)) > 0
}
