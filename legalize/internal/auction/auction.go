// Package auction is the general engine, for every norm, weights, mates, a limit
// on moves, and any set of sites. It is Bertsekas's forward and reverse auction
// with ε-scaling, which finds its edges in k-d trees and never lists them.
package auction

import (
	"context"
	"errors"
	"math"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// An Instance has at least one point, and no fewer sites.
type Instance struct {
	Points, Mates []geom.Point // Mates may be nil
	Weights       []int64      // may be nil
	Norm          int          // p, or -1 for ℓ∞
	Epsilon       float64      // the relative gap allowed, but under ℓ1, and under ℓ∞ for few points
	MaxMove       int64        // NoLimit, or one that LeastMaxMove has accepted

	Boxes   [][]geom.Rect // if not nil, wire length comes first
	Classes *sites.Classes
	ClassOf []int

	Grid   sites.Grid
	Blocks []geom.Rect // disjoint rectangles of nodes, each with a site; all sites in them are legal

	Threads  int
	Progress func(done float64)
}

// NoLimit is the MaxMove that allows every move.
const NoLimit = math.MaxInt64

// A Solution has a site for each point, and that site's price. Under ℓ1 and ℓ∞
// the prices are whole; under the other norms they are RealPrices.
type Solution struct {
	Sites      []geom.Point
	Prices     []int64
	RealPrices []float64
	WirePrices []int64
}

// ErrRange says that the total cannot be held.
var ErrRange = errors.New("a move times its weight is 2^62 or more")

// errPrecision says that costs are too large for eps to show in a float.
var errPrecision = errors.New("out of precision")

func (in *Instance) metric() metric {
	return metric{norm: in.Norm, mated: in.Mates != nil, maxMove: in.MaxMove, classes: in.Classes, root: rootOf(in.Norm)}
}

// Solve returns an optimal assignment, or one within Epsilon of it.
func Solve(ctx context.Context, in *Instance) (Solution, error) {
	if in.Boxes != nil {
		return solveInIntegers(ctx, in)
	}
	points, order := newPointTree(in)
	m := &market{metric: in.metric(), points: points, sites: newSiteTree(in), threads: in.Threads}
	err := m.settle(ctx, in)
	if errors.Is(err, errPrecision) {
		return solveInIntegers(ctx, in)
	}
	if err == nil {
		err = m.shorten(ctx)
	}
	if err != nil {
		return Solution{}, err
	}
	solution := Solution{Sites: make([]geom.Point, len(order)), RealPrices: make([]float64, len(order))}
	for k, i := range order {
		id := points.items[k].partner
		solution.Sites[i], solution.RealPrices[i] = m.sites.places[id], m.sites.items[id].key
	}
	if m.exact() {
		solution.Prices = make([]int64, len(order))
		for i, price := range solution.RealPrices {
			solution.Prices[i] = int64(price)
		}
		solution.RealPrices = nil
	}
	return solution, nil
}
