package auction

import (
	"math"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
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
	floor int64 // the least value at a site
}

type span struct{ low, high int64 }

// wireCosts holds the wire lengths of all points.
type wireCosts struct {
	spans         []span // for each point those of x, and then those of y
	starts        []int  // by point, into spans, and one more
	bases, floors []geom.Point
}

func newWireCosts(movers []model.Mover, in *model.Instance) *wireCosts {
	boxes, onGrid := in.Targets, !in.Listed && len(in.Classes.Extra()) == 0
	w := &wireCosts{starts: make([]int, len(movers)+1), bases: memory.Make[geom.Point](len(movers)), floors: memory.Make[geom.Point](len(movers))}
	for i, p := range movers {
		w.starts[i+1] = w.starts[i] + 2*len(boxes[p.Index])
	}
	w.spans = memory.Make[span](w.starts[len(movers)])
	parallel.Each(in.Threads, (len(movers)+chunkSize-1)/chunkSize, func(k, _ int) {
		var xs, ys []int64
		for i := k * chunkSize; i < min((k+1)*chunkSize, len(movers)); i++ {
			var size geom.Point
			xs, ys = xs[:0], ys[:0]
			for _, b := range boxes[movers[i].Index] {
				xs, ys, size = append(xs, b.Min.X, b.Max.X), append(ys, b.Min.Y, b.Max.Y), size.Add(b.Max.Sub(b.Min))
			}
			own := w.spans[w.starts[i]:w.starts[i+1]]
			w.bases[i] = geom.Point{X: nest(own[:len(own)/2], xs, size.X), Y: nest(own[len(own)/2:], ys, size.Y)}
			if onGrid {
				w.setFloor(int32(i), in.Grid)
			}
		}
	})
	return w
}

// setFloor finds the least values on the lines of a grid. Without them a search
// would follow the best region to its end, when that is a strip between two lines.
func (w *wireCosts) setFloor(i int32, grid sites.Grid) {
	var c boxCost
	c.setWire(w, i, 1)
	cell := grid.Extent(grid.Around(c.nearest(geom.Point{})))
	w.floors[i] = geom.Point{X: min(c.x.at(cell.Min.X), c.x.at(cell.Max.X)), Y: min(c.y.at(cell.Min.Y), c.y.at(cell.Max.Y))}
}

// nest pairs the ends of intervals, whose lengths add up to size, from the middle
// outwards. It returns the constant that is left.
func nest(spans []span, ends []int64, size int64) (base int64) {
	slices.Sort(ends)
	for k := range spans {
		spans[k] = span{ends[len(spans)-1-k], ends[len(spans)+k]}
		base += spans[k].high - spans[k].low
	}
	return (base - size) / 2
}

func (c *boxCost) setWire(w *wireCosts, i int32, weight int64) {
	own := w.spans[w.starts[i]:w.starts[i+1]]
	c.x, c.y, c.weight = axis{own[:len(own)/2], w.bases[i].X, w.floors[i].X}, axis{own[len(own)/2:], w.bases[i].Y, w.floors[i].Y}, float64(weight)
}

// setMove takes room for the spans. A pair's moves add up to the way between the
// two, and twice the way from there.
func (c *boxCost) setMove(p *model.Mover, mated bool, room *[4]span) {
	between := geom.R(p.At.X, p.At.Y, p.Mate.X, p.Mate.Y)
	x, y, count := span{between.Min.X, between.Max.X}, span{between.Min.Y, between.Max.Y}, 1
	if *room = [4]span{x, x, y, y}; mated {
		count = 2
	}
	c.x, c.y, c.weight = axis{room[:count], between.Dx(), 0}, axis{room[2:][:count], between.Dy(), 0}, float64(p.Weight)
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
	if len(a.spans) == 1 { // the usual move
		s := a.spans[0]
		for k, x := range places {
			values[k&mask] = weight * float64(a.base+max(s.low-x, x-s.high, 0))
		}
		return
	}
	for k, x := range places {
		values[k&mask] = weight * float64(a.at(x))
	}
}

func (c *boxCost) at(site geom.Point) float64 {
	return float64(c.weight * float64(c.x.at(site.X)+c.y.at(site.Y)))
}

// bound returns a lower bound on cost plus price in box. It need not be the best
// one if it reaches enough.
func (c *boxCost) bound(box *geom.Rect, b *bound, enough float64) float64 {
	cost := float64(c.weight * float64(max(c.x.least(box.Min.X, box.Max.X), c.x.floor)+max(c.y.least(box.Min.Y, box.Max.Y), c.y.floor)))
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
