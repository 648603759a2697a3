package certify

import (
	"math"

	"github.com/padsnap/padsnap/geom"
)

// An amount is a cost or a price. Under ℓ1 and ℓ∞ whole has it exactly.
type amount struct {
	whole int64
	real  float64
	wire  int64 // comes first
}

func (a amount) inRange() bool {
	return a.wire >= 0 && a.wire <= 1<<62 && math.Abs(a.real) <= 1<<62 && (a.real >= 0 || a.wire > 0)
}

func (c *Claim) price(i int) amount {
	if c.RealPrices != nil {
		return amount{real: c.RealPrices[i]}
	}
	price := amount{whole: c.Prices[i], real: float64(c.Prices[i])}
	if c.WirePrices != nil {
		price.wire = c.WirePrices[i]
	}
	return price
}

type vector struct{ x, y float64 }

func (v vector) dot(d geom.Point) float64 { return v.x*float64(d.X) + v.y*float64(d.Y) }

// A query is the search for one point's cheapest site. Values are counted from
// what the point pays now, so that the small ones, which matter, are exact.
type query struct {
	*Problem
	from, mate geom.Point
	weight     int64
	own        amount
	best       float64 // the least value so far; never positive
	bestWire   float64
	point      int
	rules      *legality
}

func (p *Problem) queryOf(i int) query {
	q := query{Problem: p, point: i, from: p.Points[i], weight: p.weight(i)}
	if p.Mates != nil {
		q.mate = p.Mates[i]
	}
	return q
}

func (p *Problem) newQuery(i int, c *Claim) query {
	q := p.queryOf(i)
	site := geom.Rect{Min: c.Sites[i], Max: c.Sites[i]}
	q.own, _ = q.least(site, c.price(i))
	return q
}

// least returns a lower bound on the cost plus price in box, which is exact if
// box is one site, and whether any of box may be within reach.
func (q *query) least(box geom.Rect, price amount) (sum amount, inReach bool) {
	a, b := box.Clamp(q.from).Sub(q.from), geom.Point{}
	if q.Mates != nil {
		b = box.Clamp(q.mate).Sub(q.mate)
	}
	if !q.whole() {
		first, second := q.realLength(a), q.realLength(b)
		sum.real = (first+second)*float64(q.weight) + price.real
		return sum, q.MaxMove < 0 || max(first, second) <= float64(q.MaxMove)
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
	if q.WireFirst && q.Boxes != nil {
		sum.wire = times(wireLength(q.Boxes[q.point], box), q.weight)
	}
	sum.wire = plus(sum.wire, price.wire)
	sum.real = float64(sum.whole)
	return sum, q.MaxMove < 0 || max(first, second) <= q.MaxMove
}

// value returns the result of least, counted from what the point pays now.
func (q *query) value(box geom.Rect, price amount) float64 {
	switch sum, inReach := q.least(box, price); {
	case !inReach:
		return math.Inf(1)
	case float64(sum.wire-q.own.wire) > q.bestWire:
		return math.Inf(1)
	case float64(sum.wire-q.own.wire) < q.bestWire:
		return math.Inf(-1)
	case q.whole():
		return float64(sum.whole - q.own.whole)
	default:
		return sum.real - q.own.real
	}
}

func (q *query) try(site geom.Point, price amount) {
	// No norm is shorter than ℓ∞, which turns most sites away.
	d := site.Sub(q.from)
	if !q.WireFirst && float64(max(d.X, -d.X, d.Y, -d.Y))*float64(q.weight)+price.real > 1.000001*q.own.real {
		return
	}
	box := geom.Rect{Min: site, Max: site}
	value := q.value(box, price)
	if value >= q.best || q.ClassOf != nil && q.rules.fault(q.point, site) != "" {
		return
	}
	if math.IsInf(value, -1) {
		sum, _ := q.least(box, price)
		q.bestWire, value = float64(sum.wire-q.own.wire), 0
	}
	q.best = value
}

// slope returns a subgradient of the cost at a place.
func (q *query) slope(at geom.Point) vector {
	v, w := q.direction(at.Sub(q.from)), vector{}
	if q.Mates != nil {
		w = q.direction(at.Sub(q.mate))
	}
	return vector{(v.x + w.x) * float64(q.weight), (v.y + w.y) * float64(q.weight)}
}

func (q *query) direction(d geom.Point) vector {
	sign := vector{float64(min(max(d.X, -1), 1)), float64(min(max(d.Y, -1), 1))}
	switch length := q.realLength(d); {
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

// A plane lies below the prices in a box. It has a height at the box's centre.
type plane struct {
	height float64
	tilt   vector
}

// hopeless reports whether no site in box can improve on the best, given that
// its price is at least floor and lies above under. In a crowd, prices fall as
// fast as costs rise, which only the tangent of the convex cost can see.
func (q *query) hopeless(box geom.Rect, floor amount, under plane) bool {
	if q.value(box, floor) >= q.best {
		return true
	}
	if q.WireFirst {
		return false
	}
	centre := box.Center()
	cost, _ := q.least(geom.Rect{Min: centre, Max: centre}, amount{})
	if q.Norm > 1000 {
		cost.real *= 0.999 // no more than under ℓ∞
	}
	slope, half := q.slope(centre), box.Max.Sub(centre)
	fall := vector{math.Abs(slope.x + under.tilt.x), math.Abs(slope.y + under.tilt.y)}.dot(half)
	steep := vector{math.Abs(slope.x) + math.Abs(under.tilt.x), math.Abs(slope.y) + math.Abs(under.tilt.y)}.dot(half)
	doubt := 1e-12 * (cost.real + math.Abs(under.height) + steep + q.own.real)
	bound := cost.real + under.height - fall - doubt - q.own.real
	if q.whole() {
		bound = math.Ceil(bound)
	}
	return bound >= q.best
}
