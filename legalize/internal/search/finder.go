package search

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A Stage is what the searches of one auction look at.
type Stage struct {
	Tree       *sites.Tree
	Metric     *model.Metric
	Movers     []model.Mover
	Restricted bool // by limits or classes

	Term   Term
	Prices *Surface
	Ties   *Ties // if not nil, a point may take only the sites that tie for it
}

// A Finder searches for one point at a time. Each thread has its own.
type Finder struct {
	// Open numbers the sites below a closed node. If it is nil, a search that
	// needs such a node sets Blocked, and its outcome is of no use.
	Open    func(node int32)
	Blocked bool
	Visits  int // counts the nodes

	// The outcome of the last search:
	Found []Offer // by rank
	Best  Offer   // by value; one of Found, if there are any
	Spare []Offer // other good sites that it came by

	stage         Stage
	rater, former rater // former is that of the ties
	point         int32
	from          *model.Mover
	centre        geom.Point // ties go to the sites near it
	tied          float64    // no site that ties has this former value
	allowed       geom.Rect  // around the sites that the point may take
	tooDear       float64    // a site of this cost is beyond its limit

	query  Query
	missed float64 // a lower bound on the values that were passed over

	sieve sieve
	room  []TiedLeaf // for the ties of the next points
}

// A Query says what a search looks for. Under ℓ1 thousands of sites can tie, and
// if all points listed the same few, the lists would be of no use. So sites are
// ranked by their value plus some noise, which differs from point to point.
type Query struct {
	Want      int     // sites
	Limit     float64 // only lower ranks are of interest
	Tolerance float64 // by how much less than Limit a value may be missed
	Noise     float64
	Seed      uint32 // of the noise
	Skip      int32  // a site that is known already

	// If Checked, no value was below Known before the latest falls of prices.
	Checked bool
	Known   float64

	// The first SpareLeaves leaves with values up to Margin over Limit each give spare sites.
	SpareLeaves int
	Margin      float64
}

// An Offer is a site for a point.
type Offer struct {
	Rank, Cost float64
	Site       int32
}

// NewFinder returns one that opens no nodes.
func NewFinder(stage Stage) *Finder {
	f := &Finder{stage: stage, rater: stage.Term.newRater()}
	if stage.Ties != nil {
		f.former = stage.Ties.Term.newRater()
	}
	return f
}

// Aim turns to point i.
func (f *Finder) Aim(i int32) {
	f.point, f.from, f.allowed = i, &f.stage.Movers[i], everywhere
	f.rater.aim(i)
	f.centre = f.rater.cheapest(f.from.Middle())
	if f.former != nil {
		f.former.aim(i)
		f.centre, f.tied = f.former.cheapest(f.centre), f.stage.Ties.Values[i]+Tie
		f.allowed = f.former.reach(f.tied)
	}
	f.tooDear = infinity
	if limit := f.stage.Metric.Limit(f.from); limit != cost.NoLimit {
		f.allowed = f.allowed.Intersect(grow(geom.Rect{Min: f.from.At, Max: f.from.At}, float64(limit)))
		if _, moves := f.stage.Term.(movement); moves && !f.stage.Metric.Mated {
			f.tooDear = float64(f.from.Weight) * (float64(limit) + Tie) * (1 + 1.0/Precision)
		}
	}
}

// Centre returns the place that the point would like best.
func (f *Finder) Centre() geom.Point { return f.centre }

// Cost returns that of a place, be it allowed or not.
func (f *Finder) Cost(at geom.Point) float64 { return f.rater.at(at) }

// MayTake reports whether the point may take a site, which lies at a place.
func (f *Finder) MayTake(site int32, at geom.Point) bool {
	if f.former != nil && f.former.at(at)+f.stage.Ties.Prices.Prices[site] >= f.tied {
		return false
	}
	return !f.stage.Restricted || f.stage.Metric.Allows(f.from, at)
}

// Run searches outwards from the leaf of a site, or if that is None, from the
// centre. It returns a lower bound on the values of the sites that it has not found.
func (f *Finder) Run(q Query, near int32) (rest float64) {
	f.begin(q)
	if ties := f.knownTies(); ties != nil {
		f.scanTies(ties)
	} else {
		f.climb(near)
	}
	f.keepBest()
	return min(f.missed, f.query.Limit)
}

// climb searches a leaf, and then the other half of each node above it.
func (f *Finder) climb(near int32) {
	q := &f.query
	reach := f.allowed.Intersect(f.rater.reach(q.Limit + q.Margin - min(f.stage.Prices.bounds[0].floor, 0)))
	v := f.startAt(near)
	if q.Checked {
		f.consider(v, q.Known-f.stage.Prices.falls[v])
	} else {
		f.visit(v)
	}
	for tree := f.stage.Tree; v != 0; v = tree.Nodes[v].Parent {
		sibling := (v - 1) ^ 1 + 1
		if tree.Nodes[sibling].Box.Touches(reach) {
			f.consider(sibling, f.bound(sibling))
		}
	}
}

// RunNear searches only the leaves of some sites.
func (f *Finder) RunNear(q Query, near []int32) {
	f.begin(q)
	var seen uint64 // by the last bits of a hash, so now and then a leaf is left out
	for _, site := range near {
		leaf := site / sites.LeafSize
		if bit := uint64(1) << (model.Mix(q.Seed, leaf) & 63); seen&bit == 0 {
			seen |= bit
			f.scan(&f.stage.Tree.Nodes[f.stage.Tree.Leaves[leaf].Node])
		}
	}
	f.keepBest()
}

func (f *Finder) begin(q Query) {
	f.query, f.missed = q, infinity
	f.Found, f.Spare, f.Best = f.Found[:0], f.Spare[:0], Offer{Rank: infinity}
}

func (f *Finder) startAt(site int32) int32 {
	tree := f.stage.Tree
	if site != sites.None {
		return tree.Leaves[site/sites.LeafSize].Node
	}
	v := tree.Near(f.centre)
	for f.Open != nil && tree.Nodes[v].Closed() {
		f.Open(v)
		v = tree.Near(f.centre)
	}
	return v
}

// enough returns the bound from which a node is not worth a visit.
func (f *Finder) enough() float64 {
	if f.query.SpareLeaves > 0 {
		return f.query.Limit
	}
	return f.query.Limit - f.query.Tolerance
}

func (f *Finder) consider(v int32, bound float64) {
	if bound < f.enough() {
		f.visit(v)
	} else if bound < f.missed {
		f.missed = bound
	}
}

func (f *Finder) visit(v int32) {
	tree := f.stage.Tree
	if tree.Nodes[v].Closed() {
		if f.Open == nil {
			f.Blocked = true
			return
		}
		f.Open(v)
	}
	f.Visits++
	nodes := tree.Nodes
	if nodes[v].Halves == 0 {
		f.scan(&nodes[v])
		return
	}
	a, b := nodes[v].Halves, nodes[v].Halves+1
	boundA, boundB := f.bound(a), f.bound(b)
	if boundB < boundA || boundB == boundA && nodes[b].Away(f.centre) < nodes[a].Away(f.centre) {
		a, b, boundA, boundB = b, a, boundB, boundA
	}
	f.consider(a, boundA)
	f.consider(b, boundB)
}

// bound returns a value that no site below v undercuts.
func (f *Finder) bound(v int32) float64 {
	s, enough := &f.stage, f.enough()
	if f.query.Checked && f.query.Known-s.Prices.falls[v] >= enough {
		return f.query.Known - s.Prices.falls[v]
	}
	box := &s.Tree.Nodes[v].Box
	if f.former != nil && !f.mayTie(v) {
		return infinity
	}
	least := f.rater.bound(box, &s.Prices.bounds[v], enough)
	if s.Restricted && least < enough && s.Metric.Shuts(f.from, box) {
		return infinity
	}
	return least
}
