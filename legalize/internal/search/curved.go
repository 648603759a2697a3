package search

import (
	"math"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A curved rates the movement in a norm other than 1.
type curved struct {
	metric *model.Metric
	movers []model.Mover
	from   *model.Mover
	weight float64
}

func (c *curved) aim(i int32) { c.from, c.weight = &c.movers[i], float64(c.movers[i].Weight) }

func (c *curved) at(site geom.Point) float64 {
	a, b := c.metric.Moves(c.from, site)
	return c.metric.Cost(c.from, a, b)
}

func (c *curved) cheapest(geom.Point) geom.Point { return c.from.Middle() }

func (c *curved) reach(limit float64) geom.Rect {
	return grow(geom.Rect{Min: c.from.At, Max: c.from.At}, limit/c.weight)
}

func (c *curved) bound(box *geom.Rect, prices *bound, enough float64) float64 {
	m, tilted := c.metric, -infinity
	if !prices.flat() || m.Mated {
		height, gx, gy := c.tangentIn(box)
		gx, gy = gx+prices.tiltX, gy+prices.tiltY
		tilted = height + prices.height + model.Dot(gx-math.Abs(gx), gy-math.Abs(gy), float64(box.Dx()), float64(box.Dy()))/2
		if tilted >= enough {
			return tilted
		}
	}
	first, second := m.Gaps(c.from, box)
	least := m.Cost(c.from, first, second)
	if m.Mated { // no site is better than one between the two
		least = max(least, m.Cost(c.from, c.from.Mate.Sub(c.from.At), geom.Point{}))
	}
	if tilted > least+prices.floor {
		return tilted
	}
	return least + prices.floor
}

// tangentIn returns a plane under the costs that touches them in the middle of
// box: its height at the lower left corner, and its slope.
func (c *curved) tangentIn(box *geom.Rect) (height, gx, gy float64) {
	centre := box.Center()
	length, gx, gy := c.metric.Tangent(centre.Sub(c.from.At))
	if c.metric.Mated {
		second, hx, hy := c.metric.Tangent(centre.Sub(c.from.Mate))
		length, gx, gy = length+second, gx+hx, gy+hy
	}
	half := centre.Sub(box.Min)
	length -= model.Dot(gx, gy, float64(half.X), float64(half.Y)) + (length+float64(half.X+half.Y))/Precision
	return float64(c.weight * length), float64(c.weight * gx), float64(c.weight * gy)
}

func (c *curved) fill(s *sieve, leaf *sites.Leaf, box *geom.Rect) {
	if c.metric.Norm == 2 && !c.metric.Mated {
		s.kind = squares
		s.xs.fillSquares(leaf.Xs, c.from.At.X, c.weight)
		s.ys.fillSquares(leaf.Ys, c.from.At.Y, c.weight)
		return
	}
	height, gx, gy := c.tangentIn(box)
	s.kind = lowerBounds
	s.xs.fillSlope(leaf.Xs, box.Min.X, height, gx)
	s.ys.fillSlope(leaf.Ys, box.Min.Y, 0, gy)
}

func (l *lines) fillSquares(places []int64, from int64, weight float64) {
	for k, x := range places {
		d := float64(x-from) * weight
		l[k&mask] = d * d
	}
}

func (l *lines) fillSlope(places []int64, from int64, height, slope float64) {
	for k, x := range places {
		l[k&mask] = height + float64(slope*float64(x-from))
	}
}
