package certify

import (
	"math"

	"github.com/padsnap/padsnap/geom"
)

// sides has the costs of the sites in a block, or lower bounds on them, as a part
// for each column and one for each row.
type sides struct{ xs, ys [blockSide]float64 }

func (s *sides) setDistances(d *distances, box geom.Rect, pitch geom.Point) {
	for k, x := 0, box.Min.X; x <= box.Max.X; k, x = k+1, x+pitch.X {
		s.xs[k] = d.along(d.xs, d.sizes.X, x)
	}
	for k, y := 0, box.Min.Y; y <= box.Max.Y; k, y = k+1, y+pitch.Y {
		s.ys[k] = d.along(d.ys, d.sizes.Y, y)
	}
}

// setSquares sets the squares of a Euclidean cost.
func (s *sides) setSquares(q *query, box geom.Rect, pitch geom.Point) {
	square := func(first, step int64, k int) float64 {
		d := (float64(first) + float64(step)*float64(k)) * float64(q.weight)
		return d * d * (1 - doubt)
	}
	for k := range blockSide {
		s.xs[k], s.ys[k] = square(box.Min.X-q.from.X, pitch.X, k), square(box.Min.Y-q.from.Y, pitch.Y, k)
	}
}

func (s *sides) setTangent(q *query, box geom.Rect, pitch geom.Point) {
	centre := box.Center()
	cost, slope := q.tangent(centre)
	cost -= 100 * doubt * (cost + q.own.real + vector{math.Abs(slope.x), math.Abs(slope.y)}.dot(box.Max.Sub(box.Min)))
	for k := range blockSide {
		s.xs[k] = cost + slope.x*(float64(box.Min.X-centre.X)+float64(pitch.X)*float64(k))
		s.ys[k] = slope.y * (float64(box.Min.Y-centre.Y) + float64(pitch.Y)*float64(k))
	}
}

// below returns a bit for each column whose part plus price is under limit.
func (s *sides) below(prices []float64, limit float64) (columns uint) {
	for k, price := range prices {
		if s.xs[k%blockSide]+price < limit {
			columns |= 1 << (k % blockSide)
		}
	}
	return columns
}

// rootBelow is like below, for the squares in a row.
func (s *sides) rootBelow(prices []float64, row, limit float64) (columns uint) {
	for k, price := range prices {
		if room := limit - price; s.xs[k%blockSide]+row < room*math.Abs(room) {
			columns |= 1 << (k % blockSide)
		}
	}
	return columns
}
