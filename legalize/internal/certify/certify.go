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
	"github.com/padsnap/padsnap/legalize/internal/cost"
)

// A Problem has the fields of legalize.Problem, within the same ranges.
type Problem struct {
	cost.Model

	Origin, Pitch geom.Point
	Stagger       bool
	Listed        []geom.Point // if not nil, replaces the lattice
	Window        geom.Rect    // within ±2·10^18
	Forbidden     []geom.Rect

	ClassOf  []int // nil without classes
	Classes  []Class
	Keepouts [][]geom.Rect
}

// A Verdict has a claim's figures: Whole under ℓ1 and ℓ∞, else Real.
type Verdict struct {
	Whole   Figures[int64]
	Real    Figures[float64]
	Primary Figures[int64] // Total and Regret of the primary cost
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
type regret func(i int) (primary, move float64)

// Check verifies that the sites are legal, distinct and within reach, and
// returns the figures. They do not depend on the number of threads.
func Check(ctx context.Context, p *Problem, c *cost.Assignment, threads int) (Verdict, error) {
	if n := len(p.Points); len(c.Sites) != n || p.Whole() && len(c.Prices) != n || !p.Whole() && len(c.RealPrices) != n ||
		p.Targets != nil && len(c.PrimaryPrices) != n {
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
func (p *Problem) figures(ctx context.Context, c *cost.Assignment, regretOf regret, threads int) (Verdict, error) {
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
		v.Primary.add(part.Primary)
	}
	if max(v.Whole.Total, v.Primary.Total) == math.MaxInt64 || v.Real.Total >= math.MaxInt64 {
		return Verdict{}, ErrOverflow
	}
	v.Whole.Regret, v.Real.Regret = min(v.Whole.Regret, v.Whole.Total), min(v.Real.Regret, v.Real.Total)
	v.Primary.Regret = min(v.Primary.Regret, v.Primary.Total)
	return v, nil
}

// sum returns the figures of the points from one index up to another.
func (p *Problem) sum(c *cost.Assignment, regretOf regret, from, to int) (v Verdict, err error) {
	for i := from; i < to; i++ {
		a, b := c.Sites[i].Sub(p.Points[i]), geom.Point{}
		if p.Mates != nil {
			b = c.Sites[i].Sub(p.Mates[i])
		}
		var tooLong bool
		limit, mateLimit := p.limits(i)
		var primaryRegret, regret float64
		if !p.isNearest(a) || priceOf(c, i).real != 0 {
			primaryRegret, regret = regretOf(i)
		}
		if p.Targets != nil {
			primary := times(distanceTo(p.Targets[i], geom.Rect{Min: c.Sites[i], Max: c.Sites[i]}), p.Weight(i))
			v.Primary.add(Figures[int64]{Total: primary, Regret: roundUp(primaryRegret)})
		}
		if p.Whole() {
			first, second := p.wholeLength(a), p.wholeLength(b)
			both := plus(first, second)
			v.Whole.add(Figures[int64]{times(both, p.Weight(i)), both, max(first, second), roundUp(regret)})
			tooLong = first > limit || second > mateLimit
		} else {
			first, second := p.realLength(a), p.realLength(b)
			both := first + second
			v.Real.add(Figures[float64]{both * float64(p.Weight(i)), both, max(first, second), regret})
			tooLong = first > float64(limit) || second > float64(mateLimit)
		}
		if tooLong {
			return v, illegal(i, c, "is too far away")
		}
	}
	return v, nil
}

// isNearest reports whether a move to a site is surely the shortest there is.
func (p *Problem) isNearest(move geom.Point) bool {
	return p.Listed == nil && p.Mates == nil && !p.Stagger && p.Targets == nil && p.ClassOf == nil &&
		max(move.X, -move.X) <= p.Pitch.X/2 && max(move.Y, -move.Y) <= p.Pitch.Y/2
}

func illegal(i int, c *cost.Assignment, why string) error {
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

// limits returns the furthest that point i and its mate may move.
func (p *Problem) limits(i int) (point, mate int64) {
	point, mate = p.OwnLimits(i)
	return min(point, p.MaxMove), min(mate, p.MaxMove)
}

// Distances returns the weighted sum of the ℓ1 distances from each point's site
// to its boxes, which may be nil.
func Distances(m *cost.Model, boxes [][]geom.Rect, sites []geom.Point) (sum int64, err error) {
	for i, own := range boxes {
		sum = plus(sum, times(distanceTo(own, geom.Rect{Min: sites[i], Max: sites[i]}), m.Weight(i)))
	}
	if sum == math.MaxInt64 {
		return 0, ErrOverflow
	}
	return sum, nil
}

// distanceTo returns a lower bound on the sum of the distances from a place in
// area to the boxes, which is exact if area is one site.
func distanceTo(boxes []geom.Rect, area geom.Rect) (sum int64) {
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
	if p.Whole() {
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
