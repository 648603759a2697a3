// Package auction is the general engine, for every norm, weights, mates, wire
// length, a limit on moves, and any set of sites. It is Bertsekas's forward and
// reverse auction with ε-scaling, on short lists of sites that each point renews
// from a k-d tree. docs/solver.md explains the method.
package auction

import (
	"context"
	"errors"
	"math"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// ErrPrecision says that whole costs are too large to be told apart in floats.
var ErrPrecision = errors.New("out of precision")

const (
	none = sites.None
	// precision is well below what sums in floating point achieve.
	precision = 1 << 46
)

var infinity = math.Inf(1)

// A stage is what an auction minimizes.
type stage int

const (
	moveStage stage = iota
	wireStage
	// tieStage minimizes movement among the assignments of least wire length. Those
	// give each point a site that is best at the wire prices, and leave no site
	// with a wire price free.
	tieStage
)

// An auction holds prices and an assignment in which no point would save more
// than eps on another site of its list.
type auction struct {
	model.Metric
	*surface
	restricted bool // not every point may take every site
	movers     []model.Mover
	wires      *wireCosts // if wire length comes first
	searches   []*search  // by thread

	stage      stage
	wirePrices *surface  // in the tie stage
	wireValues []float64 // what each point pays at those

	lists          []list
	arcs           []arc
	lastArc        []int32 // by site
	siteOf, owners []int32
	eps            float64
	round          uint32  // varies the samples
	spacing        float64 // about the distance between sites
	second, places []int32 // another order of the points, and each one's place in it

	// Buffers of the phases:
	waiting, vacated, firstSuitor []int32
	suitors                       []suitor
	before, values                []float64
	paths                         pathfinder
}

// Solve returns an optimal assignment, or one that is very likely within Epsilon of it.
func Solve(ctx context.Context, in *model.Instance) (cost.Assignment, error) {
	a := newAuction(in)
	progress := in.Progress
	if in.Targets != nil {
		if !a.fitsIntegers(in.Targets) {
			return cost.Assignment{}, ErrPrecision
		}
		a.stage, a.wires = wireStage, newWireCosts(a.movers, in)
		if err := a.settle(ctx, in, func(done float64) { in.Progress(done / 2) }); err != nil {
			return cost.Assignment{}, err
		}
		a.startTies()
		progress = func(done float64) { in.Progress((1 + done) / 2) }
	}
	if err := a.settle(ctx, in, progress); err != nil {
		return cost.Assignment{}, err
	}
	if err := a.shorten(ctx); err != nil {
		return cost.Assignment{}, err
	}
	return a.solution(), nil
}

func newAuction(in *model.Instance) *auction {
	tree, open := in.Tree()
	n := len(in.Points)
	a := &auction{
		Metric: in.Metric(), surface: newSurface(tree), movers: in.Movers(),
		restricted: in.MaxMove != cost.NoLimit || in.HasOwnLimits() || in.Classes != nil,
		lists:      memory.Make[list](n), siteOf: make([]int32, n),
	}
	for i := range a.siteOf {
		a.siteOf[i] = none
	}
	a.spacing = in.Spacing(tree)
	a.places = make([]int32, n)
	a.second = model.ZOrder(lo.Map(a.movers, func(p model.Mover, _ int) geom.Point { return p.At }), 1)
	for k, i := range a.second {
		a.places[i] = int32(k)
	}
	a.growOwners()
	for len(a.searches) == 0 || open && len(a.searches) < min(in.Threads, n) {
		a.searches = append(a.searches, &search{auction: a})
	}
	return a
}

// fitsIntegers reports whether the distances to each point's boxes can be added up.
func (a *auction) fitsIntegers(all [][]geom.Rect) bool {
	hull, most := a.tree.Nodes[0].Box, 1
	for _, boxes := range all {
		for _, box := range boxes {
			hull = hull.Union(box)
		}
		most = max(most, len(boxes))
	}
	return max(hull.Dx()+hull.Dy(), int64(a.spacing)) < (1<<59)/int64(most)
}

// startTies turns from wire length to movement.
func (a *auction) startTies() {
	a.fit()
	a.wireValues = make([]float64, len(a.lists))
	for i := range a.wireValues {
		a.wireValues[i] = a.value(int32(i))
		a.lists[i].signed = a.wireValues[i] > a.lists[i].least+tie
	}
	for _, more := range a.arcs {
		a.lastArc[more.site] = none
	}
	a.arcs = a.arcs[:0]
	a.stage, a.wirePrices, a.surface = tieStage, a.surface, newSurface(a.tree)
}

// open gives numbers to more of the sites below a closed node.
func (a *auction) open(v int32) {
	a.tree.Open(v)
	a.grow()
	a.growOwners()
	if a.wirePrices != nil {
		a.wirePrices.grow()
	}
}

func (a *auction) growOwners() {
	known := len(a.owners)
	a.owners, a.lastArc = sites.Lengthen(a.owners, len(a.prices)), sites.Lengthen(a.lastArc, len(a.prices))
	for site := known; site < len(a.owners); site++ {
		a.owners[site], a.lastArc[site] = none, none
	}
}

// leafNear returns the node of a leaf close to a place.
func (a *auction) leafNear(at geom.Point) int32 {
	v := a.tree.Near(at)
	for ; a.tree.Nodes[v].Closed(); v = a.tree.Near(at) {
		a.open(v)
	}
	return v
}

func (a *auction) solution() (s cost.Assignment) {
	s.Sites = memory.Make[geom.Point](len(a.movers))
	for i, p := range a.movers {
		s.Sites[p.Index] = a.tree.Place(a.siteOf[i])
	}
	if a.Exact() {
		s.Prices = pricesOf[int64](a, a.surface)
	} else {
		s.RealPrices = pricesOf[float64](a, a.surface)
	}
	if a.wirePrices != nil {
		s.PrimaryPrices = pricesOf[int64](a, a.wirePrices)
	}
	return s
}

// pricesOf returns the price of each point's site, in the order of the instance.
func pricesOf[T int64 | float64](a *auction, s *surface) []T {
	prices := memory.Make[T](len(a.movers))
	for i, p := range a.movers {
		prices[p.Index] = T(s.prices[a.siteOf[i]])
	}
	return prices
}
