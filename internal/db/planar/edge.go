package planar

import (
	"cmp"
	"math/big"
	"math/bits"

	"github.com/padsnap/padsnap/geom"
)

// An edge is a closed line segment.
type edge struct{ from, to geom.Point }

func (e edge) box() geom.Rect { return geom.R(e.from.X, e.from.Y, e.to.X, e.to.Y) }

// side is positive if p is to the left of e's line, and zero if it is on it.
func (e edge) side(p geom.Point) int { return dotSign(normal(e.to.Sub(e.from)), p.Sub(e.from)) }

func (e edge) meets(f edge) bool {
	return e.box().Touches(f.box()) && e.side(f.from)*e.side(f.to) <= 0 && f.side(e.from)*f.side(e.to) <= 0
}

// closer reports whether p is closer than d to e.
func (e edge) closer(p geom.Point, d int64) bool {
	along, offset := e.to.Sub(e.from), p.Sub(e.from)
	switch {
	case !Shorter(p.Sub(e.box().Clamp(p)), d):
		return false
	case along.X == 0 || along.Y == 0:
		return true
	case dotSign(along, offset) <= 0:
		return Shorter(offset, d)
	case dotSign(along, p.Sub(e.to)) >= 0:
		return Shorter(p.Sub(e.to), d)
	}
	// The distance to the line is area / |along|; compare the squares.
	if small(along) && small(offset) && small(geom.Point{X: d}) {
		cross := along.X*offset.Y - along.Y*offset.X
		high, low := bits.Mul64(uint64(max(cross, -cross)), uint64(max(cross, -cross)))
		limitHigh, limitLow := bits.Mul64(uint64(d*d), uint64(along.X*along.X+along.Y*along.Y))
		return high < limitHigh || high == limitHigh && low < limitLow
	}
	area, limit := bigDot(normal(along), offset), bigDot(geom.Point{X: d}, geom.Point{X: d})
	return area.Mul(area, area).Cmp(limit.Mul(limit, bigDot(along, along))) < 0
}

func normal(v geom.Point) geom.Point { return geom.Point{X: -v.Y, Y: v.X} }

// Shorter reports whether the length of v is less than d, which is not negative.
func Shorter(v geom.Point, d int64) bool {
	limit := geom.Point{X: d}
	if small(v) && small(limit) {
		return v.X*v.X+v.Y*v.Y < d*d
	}
	return bigDot(v, v).Cmp(bigDot(limit, limit)) < 0
}

func dotSign(u, v geom.Point) int {
	if small(u) && small(v) {
		return cmp.Compare(u.X*v.X, -u.Y*v.Y)
	}
	return bigDot(u, v).Sign()
}

// small reports whether dot products of vectors like v fit in 64 bits.
func small(v geom.Point) bool { return max(v.X, -v.X, v.Y, -v.Y) < 1<<31 }

func bigDot(u, v geom.Point) *big.Int {
	x, y := big.NewInt(u.X), big.NewInt(u.Y)
	return x.Add(x.Mul(x, big.NewInt(v.X)), y.Mul(y, big.NewInt(v.Y)))
}
