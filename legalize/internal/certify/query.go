package certify

import (
	"math"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
)

// An amount is a cost or a price. Under ℓ1 and ℓ∞ whole has it exactly.
type amount struct {
	whole   int64
	real    float64
	primary int64 // comes first
}

func (a amount) inRange() bool {
	return a.primary >= 0 && a.primary <= 1<<62 && math.Abs(a.real) <= 1<<62 && (a.real >= 0 || a.primary > 0)
}

func priceOf(c *cost.Assignment, i int) amount {
	if c.RealPrices != nil {
		return amount{real: c.RealPrices[i]}
	}
	price := amount{whole: c.Prices[i], real: float64(c.Prices[i])}
	if c.PrimaryPrices != nil {
		price.primary = c.PrimaryPrices[i]
	}
	return price
}

// A query is the search for one point's cheapest site. Values are counted from
// what the point pays now, so that the small ones, which matter, are exact.
type query struct {
	*Problem
	from, mate        geom.Point
	weight            int64
	maxMove, mateMove int64 // the limits
	own               amount
	best              float64 // the least value so far; never positive
	bestPrimary       float64
	point             int
	rules             *legality
}

func (p *Problem) queryOf(i int) query {
	q := query{Problem: p, point: i, from: p.Points[i], weight: p.Weight(i)}
	q.maxMove, q.mateMove = p.limits(i)
	if p.Mates != nil {
		q.mate = p.Mates[i]
	}
	return q
}

func (p *Problem) newQuery(i int, c *cost.Assignment) query {
	q := p.queryOf(i)
	site := geom.Rect{Min: c.Sites[i], Max: c.Sites[i]}
	q.own, _ = q.least(site, priceOf(c, i))
	return q
}

// least returns a lower bound on the cost plus price in box, which is exact if
// box is one site, and whether any of box may be within reach.
func (q *query) least(box geom.Rect, price amount) (sum amount, inReach bool) {
	a, b := box.Clamp(q.from).Sub(q.from), geom.Point{}
	if q.Mates != nil {
		b = box.Clamp(q.mate).Sub(q.mate)
	}
	if !q.Whole() {
		first, second := q.realLength(a), q.realLength(b)
		sum.real = (first+second)*float64(q.weight) + price.real
		return sum, first <= float64(q.maxMove) && second <= float64(q.mateMove)
	}
	first, second := q.wholeLength(a), q.wholeLength(b)
	both := plus(first, second)
	if q.Mates != nil {
		both = max(both, q.wholeLength(q.mate.Sub(q.from)))
	}
	if sum.whole = times(both, q.weight); price.whole < 0 {
		sum.whole += price.whole
	} else {
		sum.whole = plus(sum.whole, price.whole)
	}
	if q.Targets != nil {
		sum.primary = times(distanceTo(q.Targets[q.point], box), q.weight)
	}
	sum.primary = plus(sum.primary, price.primary)
	sum.real = float64(sum.whole)
	return sum, first <= q.maxMove && second <= q.mateMove
}

// value returns the result of least, counted from what the point pays now.
func (q *query) value(box geom.Rect, price amount) float64 {
	switch sum, inReach := q.least(box, price); {
	case !inReach:
		return math.Inf(1)
	case float64(sum.primary-q.own.primary) > q.bestPrimary:
		return math.Inf(1)
	case float64(sum.primary-q.own.primary) < q.bestPrimary:
		return math.Inf(-1)
	case q.Whole():
		return float64(sum.whole - q.own.whole)
	default:
		return sum.real - q.own.real
	}
}

func (q *query) try(site geom.Point, price amount) {
	// No norm is shorter than ℓ∞, which turns most sites away.
	d := site.Sub(q.from)
	if q.Targets == nil && float64(max(d.X, -d.X, d.Y, -d.Y))*float64(q.weight)+price.real > 1.000001*q.own.real {
		return
	}
	box := geom.Rect{Min: site, Max: site}
	value := q.value(box, price)
	if value >= q.best || q.ClassOf != nil && q.rules.fault(q.point, site) != "" {
		return
	}
	if math.IsInf(value, -1) {
		sum, _ := q.least(box, price)
		q.bestPrimary, value = float64(sum.primary-q.own.primary), 0
	}
	q.best = value
}

// tangent returns the cost at a place, and a subgradient there.
func (q *query) tangent(at geom.Point) (cost float64, slope vector) {
	cost = q.realLength(at.Sub(q.from))
	slope = q.direction(at.Sub(q.from), cost)
	if q.Mates != nil {
		length := q.realLength(at.Sub(q.mate))
		second := q.direction(at.Sub(q.mate), length)
		cost, slope = cost+length, vector{slope.x + second.x, slope.y + second.y}
	}
	if q.Norm > 1000 {
		cost *= 0.999 // no more than under ℓ∞
	}
	weight := float64(q.weight)
	return cost * weight, vector{slope.x * weight, slope.y * weight}
}

func (q *query) direction(d geom.Point, length float64) vector {
	sign := vector{float64(min(max(d.X, -1), 1)), float64(min(max(d.Y, -1), 1))}
	switch {
	case q.Norm == 1 || length == 0:
		return sign
	case q.Norm == 2:
		return vector{float64(d.X) / length, float64(d.Y) / length}
	case q.Norm > 2 && q.Norm <= 1000:
		power := func(x int64) float64 { return math.Pow(math.Abs(float64(x))/length, float64(q.Norm-1)) }
		return vector{sign.x * power(d.X), sign.y * power(d.Y)}
	case max(d.X, -d.X) >= max(d.Y, -d.Y): // a higher norm is bounded as ℓ∞
		return vector{x: sign.x}
	}
	return vector{y: sign.y}
}

// hopeless reports whether no site in box can improve on the best, given that its
// price is at least floor.
func (q *query) hopeless(box geom.Rect, floor amount) bool {
	return q.value(box, floor) >= q.best || q.Mates != nil && q.Targets == nil && q.overTangent(&box, floor.real, vector{})
}

// overTangent is like hopeless, for prices above a plane. The cost is convex, so
// it lies above its tangent.
func (q *query) overTangent(box *geom.Rect, height float64, tilt vector) bool {
	centre := box.Center()
	cost, slope := q.tangent(centre)
	half := box.Max.Sub(centre)
	fall := vector{math.Abs(slope.x + tilt.x), math.Abs(slope.y + tilt.y)}.dot(half)
	steep := vector{math.Abs(slope.x) + math.Abs(tilt.x), math.Abs(slope.y) + math.Abs(tilt.y)}.dot(half)
	bound := cost + height - fall - 100*doubt*(cost+math.Abs(height)+steep+q.own.real) - q.own.real
	if q.Whole() {
		bound = math.Ceil(bound)
	}
	return bound >= q.best
}

// rulesOut is a sharper hopeless, for a query that fitsFloats.
func (q *query) rulesOut(box *geom.Rect, move, primary *distances, prices, primaryPrices *support) bool {
	if q.maxMove != cost.NoLimit && q.wholeLength(box.Clamp(q.from).Sub(q.from)) > q.maxMove {
		return true
	}
	limit := q.own.real + q.best
	switch {
	case q.Targets != nil:
		tied := float64(q.own.primary) + q.bestPrimary
		least := primary.least(box, primaryPrices, tied+1)
		return least > tied || least == tied && move.least(box, prices, limit) >= limit
	case q.Norm == 1:
		return move.least(box, prices, limit) >= limit
	case prices.tilt != vector{} && q.overTangent(box, prices.height, prices.tilt):
		return true
	}
	return q.hopeless(*box, amount{whole: int64(min(prices.floor, exactRange)), real: prices.floor})
}

// fitsFloats reports whether the values near the point's own are exact in floats,
// and no sum of its distances to a site can overflow.
func (q *query) fitsFloats() bool {
	space := geom.Rect{}.Grow(exactRange)
	if q.Targets != nil {
		boxes := q.Targets[q.point]
		if len(boxes) > 16 || slices.ContainsFunc(boxes, func(b geom.Rect) bool { return b.Intersect(space) != b }) {
			return false
		}
	}
	return math.Abs(q.own.real) < exactRange && q.own.primary < exactRange && space.Contains(q.from) && space.Contains(q.mate)
}

// reach returns a rectangle outside which no site is better than the point's own,
// for a query that fitsFloats.
func (q *query) reach() geom.Rect {
	reach := q.Window
	if q.maxMove != cost.NoLimit {
		reach = reach.Intersect(geom.Rect{Min: q.from, Max: q.from}.Grow(min(q.maxMove, 1<<62)))
	}
	if q.Targets != nil {
		for _, box := range q.Targets[q.point] {
			reach = reach.Intersect(box.Grow(q.own.primary / q.weight))
		}
	}
	if q.own.primary == 0 { // then only sites without a primary price can tie, and theirs are not negative
		reach = reach.Intersect(geom.Rect{Min: q.from, Max: q.from}.Grow(int64(q.own.real/float64(q.weight)) + 1))
	}
	return reach
}

// primaryDistances and moveDistances append to the lists that they are given.
func (q *query) primaryDistances(xs, ys []int64) distances {
	d := distances{xs: xs, ys: ys, weight: float64(q.weight)}
	if q.Targets != nil {
		for _, box := range q.Targets[q.point] {
			d = d.with(box)
		}
	}
	return d
}

func (q *query) moveDistances(xs, ys []int64) distances {
	d := distances{xs: xs, ys: ys, weight: float64(q.weight)}.with(geom.Rect{Min: q.from, Max: q.from})
	if q.Mates != nil {
		return d.with(geom.Rect{Min: q.mate, Max: q.mate})
	}
	return d
}
