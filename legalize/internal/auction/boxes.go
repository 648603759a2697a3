package auction

import (
	"math"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/model"
)

// A boxCost is a weighted sum of ℓ1 distances to boxes. It is the wire length,
// and with boxes of no size the ℓ1 move of a point or a pair.
type boxCost struct {
	x, y   axis
	weight float64
}

// An axis is a sum of distances to intervals. The same sum is the distance to
// nested intervals plus a constant, and then the k-th adds the k-th unit of slope.
type axis struct {
	spans []span // from the innermost
	base  int64
	ends  []int64 // scratch
}

type span struct{ low, high int64 }

func (c *boxCost) setMove(p *model.Mover, mated bool) {
	c.weight = float64(p.Weight)
	if mated {
		c.setBoxes([]geom.Rect{{Min: p.At, Max: p.At}, {Min: p.Mate, Max: p.Mate}}, p.Weight)
		return
	}
	c.x.spans, c.x.base = append(c.x.spans[:0], span{p.At.X, p.At.X}), 0
	c.y.spans, c.y.base = append(c.y.spans[:0], span{p.At.Y, p.At.Y}), 0
}

func (c *boxCost) setBoxes(boxes []geom.Rect, weight int64) {
	c.weight, c.x.ends, c.y.ends = float64(weight), c.x.ends[:0], c.y.ends[:0]
	var size geom.Point
	for _, b := range boxes {
		c.x.ends, c.y.ends = append(c.x.ends, b.Min.X, b.Max.X), append(c.y.ends, b.Min.Y, b.Max.Y)
		size = size.Add(b.Max.Sub(b.Min))
	}
	c.x.nest(size.X)
	c.y.nest(size.Y)
}

// nest pairs the ends of intervals, whose lengths add up to size, from the middle outwards.
func (a *axis) nest(size int64) {
	slices.Sort(a.ends)
	count := len(a.ends) / 2
	a.spans = a.spans[:0]
	for k := range count {
		s := span{a.ends[count-1-k], a.ends[count+k]}
		a.spans, size = append(a.spans, s), size-(s.high-s.low)
	}
	a.base = -size / 2
}

func (a *axis) at(x int64) int64 { return a.least(x, x) }

// least returns the least value from one place to another.
func (a *axis) least(from, to int64) int64 {
	sum := a.base
	for _, s := range a.spans {
		sum += max(s.low-to, from-s.high, 0)
	}
	return sum
}

// tilted returns the least of weight × value + tilt × (x − from) for x up to to.
func (a *axis) tilted(from, to int64, weight, tilt float64) float64 {
	// Going downhill pays until the value's own slope is steeper.
	x, steepness := to, math.Abs(tilt)
	if tilt > 0 {
		x = from
	}
	for _, s := range a.spans {
		if steepness -= weight; steepness < 0 {
			x = min(max(min(max(x, s.low), s.high), from), to)
			break
		}
	}
	return model.Dot(weight, tilt, float64(a.at(x)), float64(x-from))
}

// fill sets the weighted values at the given places.
func (a *axis) fill(values *lines, places []int64, weight float64) {
	for k, x := range places {
		values[k%len(values)] = float64(weight * float64(a.at(x)))
	}
}

func (c *boxCost) at(site geom.Point) float64 {
	return float64(c.weight * float64(c.x.at(site.X)+c.y.at(site.Y)))
}

// bound returns a lower bound on cost plus price in box. It need not be the best
// one if it reaches enough.
func (c *boxCost) bound(box *geom.Rect, b *bound, enough float64) float64 {
	cost := float64(c.weight * float64(c.x.least(box.Min.X, box.Max.X)+c.y.least(box.Min.Y, box.Max.Y)))
	level := cost + b.floor
	if level >= enough || b.flat() {
		return level
	}
	tilted := c.x.tilted(box.Min.X, box.Max.X, c.weight, b.tiltX) + c.y.tilted(box.Min.Y, box.Max.Y, c.weight, b.tiltY) + b.height
	if tilted -= cost / precision; tilted > level {
		return tilted
	}
	return level
}

// nearest returns the place of least cost that is nearest to at.
func (c *boxCost) nearest(at geom.Point) geom.Point {
	if len(c.x.spans) == 0 {
		return at
	}
	x, y := c.x.spans[0], c.y.spans[0]
	return geom.R(x.low, y.low, x.high, y.high).Clamp(at)
}
