package certify

import (
	"math"

	"github.com/padsnap/padsnap/geom"
)

type vector struct{ x, y float64 }

func (v vector) dot(d geom.Point) float64 { return v.x*float64(d.X) + v.y*float64(d.Y) }

// A support lies below the prices in a box, as a constant and as a plane. In a
// crowd, prices fall as fast as costs rise, which only the plane can show.
type support struct {
	floor  float64
	height float64 // at the box's centre
	tilt   vector
}

// A reading is the price at an offset from a box's centre.
type reading struct {
	at    vector
	price float64
}

// mostReadings are enough to choose a tilt by.
const mostReadings = 64

// chooseTilt returns a slope that most of the lower prices follow. Any slope gives
// a true bound. It fits a plane by least squares, and again to the readings on or
// below that, which sheds the dear sites of heavy points. It reorders the readings.
func chooseTilt(readings []reading, whole bool) (best vector) {
	const rounds = 3
	var centre vector
	for _, r := range readings {
		centre = vector{centre.x + r.at.x, centre.y + r.at.y}
	}
	centre = vector{centre.x / float64(len(readings)), centre.y / float64(len(readings))}
	highest := heightUnder(readings, centre, best)
	low := readings
	for round := 0; round < rounds && len(low) >= 3; round++ {
		tilt, mean := regress(low)
		tries := []vector{tilt, {math.Round(tilt.x), math.Round(tilt.y)}}
		if !whole {
			tries = tries[:1]
		}
		for _, try := range tries {
			if height := heightUnder(readings, centre, try); height >= highest {
				best, highest = try, height
			}
		}
		count := 0
		for k, r := range low {
			if r.price < mean.price+tilt.x*(r.at.x-mean.at.x)+tilt.y*(r.at.y-mean.at.y) {
				low[k], low[count] = low[count], r
				count++
			}
		}
		low = low[:count]
	}
	return best
}

func heightUnder(readings []reading, at, tilt vector) float64 {
	height := math.Inf(1)
	for _, r := range readings {
		if h := r.price - tilt.x*(r.at.x-at.x) - tilt.y*(r.at.y-at.y); h < height {
			height = h
		}
	}
	return height
}

// regress returns the slope of the least-squares plane, and a place on it.
func regress(readings []reading) (tilt vector, mean reading) {
	for _, r := range readings {
		mean = reading{vector{mean.at.x + r.at.x, mean.at.y + r.at.y}, mean.price + r.price}
	}
	count := float64(len(readings))
	mean = reading{vector{mean.at.x / count, mean.at.y / count}, mean.price / count}
	var xx, xy, yy, px, py float64
	for _, r := range readings {
		x, y, p := r.at.x-mean.at.x, r.at.y-mean.at.y, r.price-mean.price
		xx, xy, yy, px, py = xx+x*x, xy+x*y, yy+y*y, px+p*x, py+p*y
	}
	ridge := (xx + yy + 1) / 1e12 // for readings on one line
	xx, yy = xx+ridge, yy+ridge
	det := xx*yy - xy*xy
	return vector{(px*yy - py*xy) / det, (py*xx - px*xy) / det}, mean
}

// noSupport is that of a box without sites.
var noSupport = support{floor: math.Inf(1), height: math.Inf(1)}

// lower takes in the price at an offset from the centre.
func (s *support) lower(d geom.Point, price float64) {
	if price < s.floor {
		s.floor = price
	}
	if h := price - s.tilt.dot(d); h < s.height {
		s.height = h
	}
}

// doubt is the share of its terms by which rounding may have raised a bound.
const doubt = 1e-14

// A distances is a weighted sum of ℓ1 distances to boxes.
type distances struct {
	xs, ys []int64 // the boxes' edges, ascending
	sizes  geom.Point
	weight float64
}

func (d distances) with(box geom.Rect) distances {
	d.xs, d.ys = insert(insert(d.xs, box.Min.X), box.Max.X), insert(insert(d.ys, box.Min.Y), box.Max.Y)
	d.sizes = d.sizes.Add(box.Max.Sub(box.Min))
	return d
}

func insert(list []int64, x int64) []int64 {
	list = append(list, x)
	for k := len(list) - 1; k > 0 && list[k-1] > x; k-- {
		list[k], list[k-1] = list[k-1], x
	}
	return list
}

// beyond is more than any distance that matters, and 32 of it do not overflow.
const beyond = 1<<58 - 1

// along returns the part of one axis. The distance to an interval is half of
// what the distances to its ends add up to beyond its size.
func (d *distances) along(edges []int64, size, x int64) float64 {
	sum := -size
	for _, edge := range edges {
		sum += min(max(x-edge, edge-x), beyond)
	}
	return d.weight * float64(sum>>1)
}

// leastAlong returns the least of along + tilt × (x − centre) from low to high.
// The slope of the sum rises by the weight at each edge.
func (d *distances) leastAlong(edges []int64, size, low, high int64, tilt float64) float64 {
	x, slope := low, tilt-d.weight*float64(len(edges)/2)
	for k := 0; slope < 0; k++ {
		if k == len(edges) {
			x = high
			break
		}
		x, slope = edges[k], slope+d.weight
	}
	x = min(max(x, low), high)
	return d.along(edges, size, x) + tilt*float64(x-low-(high-low)>>1)
}

// least returns a lower bound on the sum plus the price in box. It may stop at enough.
func (d *distances) least(box *geom.Rect, s *support, enough float64) float64 {
	over := func(tilt vector) float64 {
		return d.leastAlong(d.xs, d.sizes.X, box.Min.X, box.Max.X, tilt.x) + d.leastAlong(d.ys, d.sizes.Y, box.Min.Y, box.Max.Y, tilt.y)
	}
	bound := math.Inf(-1)
	if s.tilt != (vector{}) {
		cost, rise := over(s.tilt), math.Abs(s.tilt.x)*float64(box.Dx())+math.Abs(s.tilt.y)*float64(box.Dy())
		if bound = math.Ceil(cost + s.height - doubt*(math.Abs(cost)+math.Abs(s.height)+rise)); bound >= enough {
			return bound
		}
	}
	if level := over(vector{}) + s.floor; level > bound {
		return level
	}
	return bound
}
