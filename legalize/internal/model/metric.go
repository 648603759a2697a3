package model

import (
	"math"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A Metric measures moves. Offsets are taken in integers before they become
// floats, so large coordinates cost no precision, and costs under ℓ1 and ℓ∞ are
// exact below 2^53.
//
// Here and in the engines a product is converted before it is added to. That
// forbids fused operations, whose results differ from machine to machine.
type Metric struct {
	Norm    int // p, or -1 for ℓ∞
	Mated   bool
	MaxMove int64
	Classes *sites.Classes
	root    *root // for p over 2
}

// Metric returns that of the instance.
func (in *Instance) Metric() Metric {
	return Metric{Norm: in.Norm, Mated: in.Mates != nil, MaxMove: in.MaxMove, Classes: in.Classes, root: rootOf(in.Norm)}
}

// Exact reports whether lengths are whole numbers.
func (m *Metric) Exact() bool { return m.Norm <= 1 }

// Whole returns the length of d under ℓ1 or ℓ∞, and a lower bound under the other norms.
func (m *Metric) Whole(d geom.Point) int64 {
	x, y := max(d.X, -d.X), max(d.Y, -d.Y)
	if m.Norm == 1 {
		return x + y
	}
	return max(x, y)
}

// Length returns the length of d.
func (m *Metric) Length(d geom.Point) float64 {
	switch {
	case m.Norm == 2:
		x, y := float64(d.X), float64(d.Y)
		return math.Sqrt(Dot(x, y, x, y))
	case m.Exact() || d.X == 0 || d.Y == 0:
		return float64(m.Whole(d))
	}
	long, excess := m.split(d)
	return float64(long * m.root.ofOnePlus(excess))
}

// Dot returns the product of two vectors.
func Dot(x1, y1, x2, y2 float64) float64 { return float64(x1*x2) + float64(y1*y2) }

// split returns the longer side of d, and the p-th power of the other's ratio to it.
func (m *Metric) split(d geom.Point) (long, excess float64) {
	long = float64(m.Whole(d))
	return long, power(float64(min(max(d.X, -d.X), max(d.Y, -d.Y)))/long, m.Norm)
}

// fineLength is for limits on moves, where the last bit has to be the checker's.
func (m *Metric) fineLength(d geom.Point) float64 {
	if m.Norm == 2 || d.X == 0 || d.Y == 0 {
		return m.Length(d)
	}
	long, excess := m.split(d)
	return long * math.Pow(1+excess, 1/float64(m.Norm))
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

// Longer returns the longer of the moves of p and its mate to a site, rounded up.
func (m *Metric) Longer(p *Mover, site geom.Point) int64 { return m.longer(m.Moves(p, site)) }

func (m *Metric) longer(a, b geom.Point) int64 {
	if m.Exact() {
		return max(m.Whole(a), m.Whole(b))
	}
	return int64(math.Ceil(max(m.fineLength(a), m.fineLength(b))))
}

// Away returns a lower bound on Longer for the sites in box.
func (m *Metric) Away(p *Mover, box *geom.Rect) int64 {
	away := m.longer(m.Gaps(p, box))
	if m.Mated {
		return max(away, m.longer(p.Mate.Sub(p.At), geom.Point{})/2)
	}
	return away
}

// Moves returns the offsets from p and its mate to a site.
func (m *Metric) Moves(p *Mover, site geom.Point) (a, b geom.Point) {
	if m.Mated {
		b = site.Sub(p.Mate)
	}
	return site.Sub(p.At), b
}

// Gaps is like Moves, for the nearest places of a box.
func (m *Metric) Gaps(p *Mover, box *geom.Rect) (a, b geom.Point) {
	if m.Mated {
		b = box.Clamp(p.Mate).Sub(p.Mate)
	}
	return box.Clamp(p.At).Sub(p.At), b
}

// Limit returns a length that neither p nor its mate may move beyond.
func (m *Metric) Limit(p *Mover) int64 { return min(m.MaxMove, max(p.Limit, p.MateLimit)) }

// Allows reports whether p may take a site.
func (m *Metric) Allows(p *Mover, site geom.Point) bool {
	a, b := m.Moves(p, site)
	return m.within(a, p.Limit) && m.within(b, p.MateLimit) && m.Classes.Allows(int(p.Class), site)
}

// Shuts reports whether p may surely take no site in box.
func (m *Metric) Shuts(p *Mover, box *geom.Rect) bool {
	a, b := m.Gaps(p, box)
	return !m.within(a, p.Limit) || !m.within(b, p.MateLimit) || m.Classes.Shuts(int(p.Class), *box)
}

// within reports whether a move keeps both its own limit and that of all.
func (m *Metric) within(move geom.Point, limit int64) bool {
	limit = min(limit, m.MaxMove)
	if m.Exact() {
		return m.Whole(move) <= limit
	}
	if limit == cost.NoLimit {
		return true
	}
	const rounding = 1e-12 // far more than that of Length
	if length := m.Length(move); math.Abs(length-float64(limit)) > rounding*length {
		return length < float64(limit)
	}
	return int64(math.Ceil(m.fineLength(move))) <= limit
}

// Cost returns the weighted length of the moves a and b of p and its mate.
func (m *Metric) Cost(p *Mover, a, b geom.Point) float64 {
	length := m.Length(a)
	if m.Mated {
		length += m.Length(b)
	}
	return float64(length * float64(p.Weight))
}

// Tangent returns the length of d and a subgradient there: by convexity, no
// other length lies below the plane that they give.
func (m *Metric) Tangent(d geom.Point) (length, gx, gy float64) {
	if m.Norm == 2 && d != (geom.Point{}) {
		length = m.Length(d)
		inverse := 1 / length
		return length, float64(float64(d.X) * inverse), float64(float64(d.Y) * inverse)
	}
	x, y := float64(max(d.X, -d.X)), float64(max(d.Y, -d.Y))
	signX, signY := float64(min(max(d.X, -1), 1)), float64(min(max(d.Y, -1), 1))
	switch {
	case m.Norm == 1 || d == geom.Point{}:
		return x + y, signX, signY
	case m.Norm > 2 && m.Norm <= 1000: // beyond, ℓ∞ is close and better conditioned
		length = m.Length(d)
		return length, signX * power(x/length, m.Norm-1), signY * power(y/length, m.Norm-1)
	case x >= y:
		return x, signX, 0
	}
	return y, 0, signY
}
