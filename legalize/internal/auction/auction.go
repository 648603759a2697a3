// Package auction is the general engine, for every cost.Model and any set of
// sites. It is Bertsekas's forward and reverse auction with ε-scaling, on short
// lists of sites that each point renews by searches. docs/solver.md explains
// the method.
//
// A market holds the prices, the lists and the assignment. Three parts take
// turns on it, each with buffers of its own: the lister renews the lists, the
// bidder runs a phase of bids, and the pathfinder makes the answer exact.
package auction

import (
	"context"
	"errors"
	"math"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/search"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// ErrPrecision says that whole costs are too large to be told apart in floats.
var ErrPrecision = errors.New("out of precision")

const none = sites.None

var infinity = math.Inf(1)

// An auction minimizes one cost.
type auction struct {
	in     *model.Instance
	market *market
	lister *lister
	bidder *bidder
	report func(done float64)
	wars   int // later phases that have raised eps; each doubles the bids allowed, so that the phases end
}

// Solve returns an optimal assignment, or one that is very likely within Epsilon of it.
func Solve(ctx context.Context, in *model.Instance) (cost.Assignment, error) {
	a, err := newAuction(in)
	if err != nil {
		return cost.Assignment{}, err
	}
	if in.Targets != nil {
		a.report = func(done float64) { in.Progress(done / 2) }
		if err := a.run(ctx); err != nil {
			return cost.Assignment{}, err
		}
		a.turnToTies()
		a.report = func(done float64) { in.Progress((1 + done) / 2) }
	}
	if err := a.run(ctx); err != nil {
		return cost.Assignment{}, err
	}
	if err := shorten(ctx, a.market); err != nil {
		return cost.Assignment{}, err
	}
	return a.market.assignment(), nil
}

// newAuction prepares for the primary cost, or if there is none, for the movement.
func newAuction(in *model.Instance) (*auction, error) {
	m := newMarket(in)
	if in.Targets != nil {
		if !fitsIntegers(in.Targets, m) {
			return nil, ErrPrecision
		}
		m.term = search.Primary(in, m.movers)
	}
	l := newLister(m)
	return &auction{in: in, market: m, lister: l, bidder: &bidder{market: m, lister: l, round: round{threads: in.Threads}}, report: in.Progress}, nil
}

// fitsIntegers reports whether the distances to each point's targets can be added up.
func fitsIntegers(targets [][]geom.Rect, m *market) bool {
	hull, most := m.tree.Nodes[0].Box, 1
	for _, boxes := range targets {
		for _, box := range boxes {
			hull = hull.Union(box)
		}
		most = max(most, len(boxes))
	}
	return max(hull.Dx()+hull.Dy(), int64(m.spacing)) < (1<<59)/int64(most)
}

// turnToTies goes on to the movement, among the assignments of least primary
// cost. Those give each point a site that is best at the primary prices, and
// leave no site with a primary price free.
func (a *auction) turnToTies() {
	m := a.market
	m.fit()
	values := make([]float64, len(m.lists))
	for i := range values {
		values[i] = m.value(int32(i))
		m.outlooks[i].paysPrimary = values[i] > m.outlooks[i].least+search.Tie
	}
	m.dropArcs()
	m.ties = &search.Ties{Term: m.term, Prices: m.surface, Values: values, Known: make([][]search.TiedLeaf, len(values))}
	m.term, m.surface = search.Movement(&m.metric, m.movers), search.NewSurface(m.tree)
	a.lister.hire()
}

// isPrimary reports whether the auction minimizes the primary cost.
func (a *auction) isPrimary() bool { return a.in.Targets != nil && a.market.ties == nil }
