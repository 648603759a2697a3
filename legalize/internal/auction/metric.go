package auction

import (
	"math"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A mover is a point with its mate and its weight. Without mates, a point is its own.
type mover struct {
	at, mate geom.Point
	weight   int64
	class    int
}

func (p *mover) middle() geom.Point {
	return geom.Point{X: (p.at.X + p.mate.X) >> 1, Y: (p.at.Y + p.mate.Y) >> 1}
}

// A metric prices moves. Offsets are taken in integers before they become
// floats, so large coordinates cost no precision, and costs under ℓ1 and ℓ∞ are
// exact below 2^53.
//
// Throughout this package a product is converted before it is added to. That
// forbids fused operations, whose results differ from machine to machine.
type metric struct {
	norm    int // p, or -1 for ℓ∞
	mated   bool
	maxMove int64
	classes *sites.Classes
	root    *root // for p over 2
}

var infinity = math.Inf(1)

// exact reports whether lengths are whole numbers.
func (m *metric) exact() bool { return m.norm <= 1 }

func (m *metric) whole(d geom.Point) int64 {
	x, y := max(d.X, -d.X), max(d.Y, -d.Y)
	if m.norm == 1 {
		return x + y
	}
	return max(x, y)
}

func (m *metric) length(d geom.Point) float64 {
	switch {
	case m.norm == 2:
		x, y := float64(d.X), float64(d.Y)
		return math.Sqrt(float64(x*x) + float64(y*y))
	case m.exact() || d.X == 0 || d.Y == 0:
		return float64(m.whole(d))
	}
	long, excess := m.split(d)
	return long * m.root.ofOnePlus(excess)
}

// split returns the longer side of d, and the p-th power of the other's ratio to it.
func (m *metric) split(d geom.Point) (long, excess float64) {
	long = float64(m.whole(d))
	return long, power(float64(min(max(d.X, -d.X), max(d.Y, -d.Y)))/long, m.norm)
}

// fineLength is for limits on moves, where the last bit has to be the checker's.
func (m *metric) fineLength(d geom.Point) float64 {
	if m.norm == 2 || d.X == 0 || d.Y == 0 {
		return m.length(d)
	}
	long, excess := m.split(d)
	return long * math.Pow(1+excess, 1/float64(m.norm))
}

// power is math.Pow for a whole exponent, without the cost of the general case.
func power(x float64, n int) float64 {
	result := 1.0
	for ; n > 0; n, x = n/2, x*x {
		if n%2 == 1 {
			result *= x
		}
	}
	return result
}

// powers returns the sum of the n-th powers of x and y.
func powers(x, y float64, n int) float64 {
	if n == 3 {
		return dot(x*x, y*y, x, y)
	}
	return power(x, n) + power(y, n)
}

// longer returns the longer of two moves, rounded up.
func (m *metric) longer(a, b geom.Point) int64 {
	if m.exact() {
		return max(m.whole(a), m.whole(b))
	}
	return int64(math.Ceil(max(m.fineLength(a), m.fineLength(b))))
}

// moves returns the offsets from a mover and its mate to a site.
func (m *metric) moves(p *mover, site geom.Point) (a, b geom.Point) {
	if m.mated {
		b = site.Sub(p.mate)
	}
	return site.Sub(p.at), b
}

// gaps is like moves, for the nearest places of a box.
func (m *metric) gaps(p *mover, box *geom.Rect) (a, b geom.Point) {
	if m.mated {
		b = box.Clamp(p.mate).Sub(p.mate)
	}
	return box.Clamp(p.at).Sub(p.at), b
}

func (m *metric) costTo(p *mover, site geom.Point) float64 {
	if !m.classes.Allows(p.class, site) {
		return infinity
	}
	a, b := m.moves(p, site)
	return m.cost(a, b, p.weight)
}

// cost returns the weighted length of two moves, or infinity if one is too long.
func (m *metric) cost(a, b geom.Point, weight int64) float64 {
	if m.maxMove != NoLimit && m.longer(a, b) > m.maxMove {
		return infinity
	}
	length := m.length(a)
	if m.mated {
		length += m.length(b)
	}
	return float64(length * float64(weight))
}

// tangent returns the length of d and a subgradient there: by convexity, no
// other length lies below the plane that they give.
func (m *metric) tangent(d geom.Point) (length, gx, gy float64) {
	if m.norm == 2 && d != (geom.Point{}) {
		length = m.length(d)
		inverse := 1 / length
		return length, float64(d.X) * inverse, float64(d.Y) * inverse
	}
	x, y := float64(max(d.X, -d.X)), float64(max(d.Y, -d.Y))
	signX, signY := float64(min(max(d.X, -1), 1)), float64(min(max(d.Y, -1), 1))
	switch {
	case m.norm == 1 || d == geom.Point{}:
		return x + y, signX, signY
	case m.norm > 2 && m.norm <= 1000: // beyond, ℓ∞ is close and better conditioned
		length = m.length(d)
		return length, signX * power(x/length, m.norm-1), signY * power(y/length, m.norm-1)
	case x >= y:
		return x, signX, 0
	}
	return y, 0, signY
}
