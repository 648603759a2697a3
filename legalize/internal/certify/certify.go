// Package certify checks an assignment and turns dual prices into a lower
// bound, over every legal site. It shares no code with the solvers or with
// pruning, so that a fault of theirs cannot hide itself.
//
// For any prices that are not negative, no assignment costs less than
//
//	Σ_i min_s (cost(i, s) + price(s)) − Σ_s price(s).
//
// Only taken sites have prices, so this is the claim's own total less each
// point's regret: what it would save on its cheapest site, price included.
package certify

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/parallel"
)

// A Problem has the fields of legalize.Problem, within the same ranges.
type Problem struct {
	Points, Mates []geom.Point
	Weights       []int64
	Norm          int     // p, or -1 for ℓ∞
	MaxMove       int64   // negative for none
	Limits        []int64 // the same for each point, or nil

	Origin, Pitch geom.Point
	Stagger       bool
	Listed        []geom.Point // if not nil, replaces the lattice
	Window        geom.Rect    // within ±2·10^18
	Forbidden     []geom.Rect

	Boxes     [][]geom.Rect
	WireFirst bool // wire length is minimized, and movement among its ties

	ClassOf  []int // nil without classes
	Classes  []Class
	Keepouts [][]geom.Rect
}

// A Claim has a site for each point, and that site's price. Prices are whole
// under ℓ1 and ℓ∞; under the other norms they are RealPrices.
type Claim struct {
	Sites      []geom.Point
	Prices     []int64
	RealPrices []float64
	// WirePrices come before Prices as wire length comes before movement. So a
	// price may be negative where the wire price is positive.
	WirePrices []int64
}

// A Verdict has a claim's figures: Whole under ℓ1 and ℓ∞, else Real.
type Verdict struct {
	Whole Figures[int64]
	Real  Figures[float64]
	Wire  Figures[int64] // Total and Regret of the wire length
}

// Figures are sums and the maximum over all moves.
type Figures[T int64 | float64] struct {
	Total, Unweighted, Longest T
	Regret                     T // Total − Regret is the lower bound
}

// Errors of Check, besides that of its context.
var (
	ErrIllegal  = errors.New("the assignment is not legal")
	ErrOverflow = errors.New("the total movement does not fit in 63 bits")
)

// A regret returns what point i would save on its cheapest site.
type regret func(i int) (wire, move float64)

// Check verifies that the sites are legal, distinct and within reach, and
// returns the figures. They do not depend on the number of threads.
func Check(ctx context.Context, p *Problem, c *Claim, threads int) (Verdict, error) {
	if n := len(p.Points); len(c.Sites) != n || p.whole() && len(c.Prices) != n || !p.whole() && len(c.RealPrices) != n ||
		p.WireFirst && len(c.WirePrices) != n {
		return Verdict{}, fmt.Errorf("%w: not one site and price for each point", ErrIllegal)
	}
	if len(p.Points) == 0 {
		return Verdict{}, nil
	}
	regretOf, err := transformRegrets(p, c)
	if regretOf == nil && err == nil {
		regretOf, err = pyramidRegrets(p, c)
	}
	if regretOf == nil && err == nil {
		p, c = byPlace(p, c)
		regretOf, err = searchRegrets(ctx, p, c)
	}
	if err != nil {
		return Verdict{}, err
	}
	return p.figures(ctx, c, regretOf, threads)
}

// figures adds up fixed chunks of the points, so that rounding is always the same.
func (p *Problem) figures(ctx context.Context, c *Claim, regretOf regret, threads int) (Verdict, error) {
	const chunk = 4096
	parts := make([]Verdict, (len(p.Points)+chunk-1)/chunk)
	err := parallel.Try(ctx, threads, len(parts), func(k, _ int) (err error) {
		parts[k], err = p.sum(c, regretOf, k*chunk, min((k+1)*chunk, len(p.Points)))
		return err
	})
	if err != nil {
		return Verdict{}, err
	}
	var v Verdict
	for _, part := range parts {
		v.Whole.add(part.Whole)
		v.Real.add(part.Real)
		v.Wire.add(part.Wire)
	}
	if max(v.Whole.Total, v.Wire.Total) == math.MaxInt64 || v.Real.Total >= math.MaxInt64 {
		return Verdict{}, ErrOverflow
	}
	v.Whole.Regret, v.Real.Regret = min(v.Whole.Regret, v.Whole.Total), min(v.Real.Regret, v.Real.Total)
	v.Wire.Regret = min(v.Wire.Regret, v.Wire.Total)
	return v, nil
}

// sum returns the figures of the points from one index up to another.
func (p *Problem) sum(c *Claim, regretOf regret, from, to int) (v Verdict, err error) {
	for i := from; i < to; i++ {
		a, b := c.Sites[i].Sub(p.Points[i]), geom.Point{}
		if p.Mates != nil {
			b = c.Sites[i].Sub(p.Mates[i])
		}
		var tooLong bool
		limit := p.limit(i)
		var wireRegret, regret float64
		if !p.isNearest(a) || c.price(i).real != 0 {
			wireRegret, regret = regretOf(i)
		}
		if p.Boxes != nil {
			wire := times(wireLength(p.Boxes[i], geom.Rect{Min: c.Sites[i], Max: c.Sites[i]}), p.weight(i))
			v.Wire.add(Figures[int64]{Total: wire, Regret: roundUp(wireRegret)})
		}
		if p.whole() {
			first, second := p.wholeLength(a), p.wholeLength(b)
			both := plus(first, second)
			v.Whole.add(Figures[int64]{times(both, p.weight(i)), both, max(first, second), roundUp(regret)})
			tooLong = max(first, second) > limit
		} else {
			first, second := p.realLength(a), p.realLength(b)
			both := first + second
			v.Real.add(Figures[float64]{both * float64(p.weight(i)), both, max(first, second), regret})
			tooLong = max(first, second) > float64(limit)
		}
		if tooLong && limit >= 0 {
			return v, illegal(i, c, "is too far away")
		}
	}
	return v, nil
}

// isNearest reports whether a move to a site is surely the shortest there is.
func (p *Problem) isNearest(move geom.Point) bool {
	return p.Listed == nil && p.Mates == nil && !p.Stagger && !p.WireFirst && p.ClassOf == nil &&
		max(move.X, -move.X) <= p.Pitch.X/2 && max(move.Y, -move.Y) <= p.Pitch.Y/2
}

func illegal(i int, c *Claim, why string) error {
	return fmt.Errorf("%w: the site (%d,%d) %s", ErrIllegal, c.Sites[i].X, c.Sites[i].Y, why)
}

func (f *Figures[T]) add(g Figures[T]) {
	f.Total, f.Unweighted = plus(f.Total, g.Total), plus(f.Unweighted, g.Unweighted)
	f.Longest, f.Regret = max(f.Longest, g.Longest), plus(f.Regret, g.Regret)
}

// plus and times saturate. They take no negative numbers.
func plus[T int64 | float64](a, b T) T {
	if a+b < 0 {
		return math.MaxInt64
	}
	return a + b
}

func times(a, b int64) int64 {
	if high, low := bits.Mul64(uint64(a), uint64(b)); high == 0 && low <= math.MaxInt64 {
		return int64(low)
	}
	return math.MaxInt64
}

// roundUp returns no less than the whole number that became x.
func roundUp(x float64) int64 {
	if x < 1<<53 {
		return int64(x)
	}
	if x = math.Nextafter(x, math.Inf(1)); x < 1<<63 {
		return int64(x)
	}
	return math.MaxInt64
}

func (p *Problem) whole() bool { return p.Norm <= 1 }

func (p *Problem) weight(i int) int64 {
	if p.Weights == nil {
		return 1
	}
	return p.Weights[i]
}

// limit returns the furthest that point i may move, or a negative number.
func (p *Problem) limit(i int) int64 {
	if p.Limits == nil || p.Limits[i] < 0 || p.MaxMove >= 0 && p.MaxMove < p.Limits[i] {
		return p.MaxMove
	}
	return p.Limits[i]
}

// wireLength returns a lower bound on the sum of the distances from a place in
// area to the boxes, which is exact if area is one site.
func wireLength(boxes []geom.Rect, area geom.Rect) (sum int64) {
	for _, b := range boxes {
		sum = plus(sum, max(b.Min.X-area.Max.X, area.Min.X-b.Max.X, 0)+max(b.Min.Y-area.Max.Y, area.Min.Y-b.Max.Y, 0))
	}
	return sum
}

func (p *Problem) wholeLength(d geom.Point) int64 {
	if p.Norm == 1 {
		return d.Dist(geom.Point{})
	}
	return max(d.X, -d.X, d.Y, -d.Y)
}

func (p *Problem) realLength(d geom.Point) float64 {
	if p.whole() {
		return float64(p.wholeLength(d))
	}
	x, y := math.Abs(float64(d.X)), math.Abs(float64(d.Y))
	switch long, short := max(x, y), min(x, y); {
	case short == 0:
		return long
	case p.Norm == 2:
		return math.Sqrt(float64(x*x) + float64(y*y)) // the conversions forbid fusing, which differs by machine
	default:
		return long * math.Pow(1+math.Pow(short/long, float64(p.Norm)), 1/float64(p.Norm))
	}
}
