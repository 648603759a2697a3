// Package search finds the sites of least value for a point, which is cost plus
// price, by branch and bound in the k-d tree of the sites.
package search

import (
	"math"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// Precision is well below what sums in floating point achieve.
const Precision = 1 << 46

var infinity = math.Inf(1)

// A Term is one cost of a cost.Model: the primary cost or the movement.
type Term interface {
	// newRater returns a rater for one thread.
	newRater() rater
}

// A rater works out a convex cost, for one point at a time.
type rater interface {
	// aim turns to the i-th mover.
	aim(i int32)
	at(site geom.Point) float64
	// cheapest returns a place of least cost, close to the one given.
	cheapest(near geom.Point) geom.Point
	// reach returns a rectangle around all places that cost less than limit.
	reach(limit float64) geom.Rect
	// bound returns a lower bound on cost plus price in box. It need not be the
	// best one if it reaches enough.
	bound(box *geom.Rect, prices *bound, enough float64) float64
	// fill sets a sieve to the costs of a leaf's sites.
	fill(s *sieve, leaf *sites.Leaf, box *geom.Rect)
}

// Movement returns the cost of moving the movers and their mates.
func Movement(metric *model.Metric, movers []model.Mover) Term {
	return movement{metric, movers}
}

type movement struct {
	metric *model.Metric
	movers []model.Mover
}

func (m movement) newRater() rater {
	if m.metric.Norm == 1 {
		return &rectilinear{load: m.load}
	}
	return &curved{metric: m.metric, movers: m.movers}
}

// load uses that a pair's moves add up to the way between the two, and twice the way from there.
func (m movement) load(r *rectilinear, i int32) {
	p := &m.movers[i]
	between := geom.R(p.At.X, p.At.Y, p.Mate.X, p.Mate.Y)
	x, y := span{between.Min.X, between.Max.X}, span{between.Min.Y, between.Max.Y}
	r.x = axis{inner: [3]span{x, endless, endless}, base: between.Dx()}
	r.y = axis{inner: [3]span{y, endless, endless}, base: between.Dy()}
	if m.metric.Mated {
		r.x.inner[1], r.y.inner[1] = x, y
	}
	r.setWeight(p.Weight)
}

// everywhere holds all sites, and its distances to them do not overflow.
var everywhere = geom.Rect{}.Grow(1 << 61)

// grow returns r with a margin, or everywhere if that is vast.
func grow(r geom.Rect, margin float64) geom.Rect {
	if margin >= 1<<60 {
		return everywhere
	}
	return r.Grow(int64(max(margin, -1)*(1+1.0/Precision)) + 1)
}
