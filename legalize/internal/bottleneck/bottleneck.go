// Package bottleneck answers whether every point can have a site within a limit
// on moves, and finds the least such limit. It bisects, and mends one matching
// from trial to trial by the method of Hopcroft and Karp.
package bottleneck

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

const none = sites.None

// A Crowd is a set of points that can reach fewer sites than they number.
type Crowd struct {
	Points []int32
	Sites  int
}

// A Matcher holds a matching of points and sites.
type Matcher struct {
	metric model.Metric
	movers []model.Mover
	tree   *sites.Tree
	pitch  int64

	siteOf  []int32
	lengths []int64 // of the points' moves
	owners  []int32 // by site

	free     *set
	unseen   *set    // the taken sites, less those that this phase has reached
	layered  *set    // those that it has reached, and no path has tried
	seen     []int32 // the sites that are missing from unseen
	reached  []int32 // the points, layer by layer
	ends     []int   // of the layers
	enclosed []bool  // by point: known to have no free site within this limit
	asked    []int32
}

// New returns a Matcher. If start is not nil, it has a legal site of its own for each point.
func New(in *model.Instance, start []geom.Point) *Matcher {
	tree := in.Tree()
	m := &Matcher{metric: in.Metric(), movers: in.Movers(), tree: tree, pitch: min(in.Grid.Pitch.X, in.Grid.Pitch.Y)}
	m.siteOf, m.lengths = slices.Repeat([]int32{none}, len(m.movers)), make([]int64, len(m.movers))
	m.free, m.unseen, m.layered = &set{Matcher: m}, &set{Matcher: m}, &set{Matcher: m}
	m.enclosed = make([]bool, len(m.movers))
	m.grow()
	for i := range int32(len(start)) {
		at := start[m.movers[i].Index]
		for v := tree.Near(at); tree.Nodes[v].Closed(); v = tree.Near(at) {
			m.open(v)
		}
		if site := tree.Find(at); site != none {
			m.free.remove(site)
			m.unseen.add(site, 0)
			m.seat(i, site)
		}
	}
	return m
}

// Try returns nil if every point can have a site within limit, and otherwise a reason why not.
func (m *Matcher) Try(ctx context.Context, limit int64) (*Crowd, error) {
	waiting := m.match(ctx, limit)
	if len(waiting) == 0 || ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return m.crowd(ctx, waiting), ctx.Err()
}

// Least returns the least limit above fails under which every point has a site.
// There must be one.
func (m *Matcher) Least(ctx context.Context, fails int64) (int64, error) {
	works := int64(cost.NoLimit)
	if !slices.Contains(m.siteOf, none) {
		works = max(slices.Max(m.lengths), fails+1)
	}
	// From above, steps are a small share of the limit, as a trial far from the last is much work.
	const firstShare, laterShare = 16, 12
	limit := max(fails, 0)
	if works != cost.NoLimit {
		limit = max(works-works/firstShare-1, fails+1)
	}
	var last failure
	for fails+1 < works && ctx.Err() == nil {
		waiting := m.match(ctx, limit)
		if len(waiting) == 0 {
			works = max(slices.Max(m.lengths), fails+1)
			limit = works - max(min(works/laterShare, works/2-fails/2), 1)
			continue
		}
		now := failure{limit, len(waiting)}
		fails = m.relief(ctx, waiting, works) - 1
		limit, last = max(fails+1, min(now.extrapolate(last), works-(works-fails)/4-1)), now
	}
	m.match(ctx, works)
	return works, ctx.Err()
}

// A failure is a limit, and the number of points that it leaves without a site.
type failure struct {
	limit   int64
	lacking int
}

// extrapolate returns a little less than the limit at which no point would lack
// a site, if their number went on falling as it has since an earlier failure.
func (f failure) extrapolate(earlier failure) int64 {
	const caution = 0.9 // to fail narrowly takes fewer phases than to come back from above
	if earlier.lacking <= f.lacking {
		return f.limit
	}
	step := caution * float64(f.limit-earlier.limit) * float64(f.lacking) / float64(earlier.lacking-f.lacking)
	return f.limit + int64(min(step, float64(f.limit/4)))
}

// relief returns the least limit, up to works, under which the points that the
// last phase has reached would reach as many sites as they number. No less can
// work, and as in Newton's method, a few such steps end on the answer.
func (m *Matcher) relief(ctx context.Context, waiting []int32, works int64) int64 {
	points, fails := slices.Clone(m.reached), m.metric.MaxMove
	slices.Sort(points)
	for step := max(m.pitch, fails/16); fails+1 < works && ctx.Err() == nil; step = min(2*step, 1<<61) {
		m.metric.MaxMove = fails + min(step, (works-fails)/2)
		if !m.reachMore(points, len(waiting)) {
			fails = m.metric.MaxMove
			continue
		}
		works = m.metric.MaxMove
	}
	return works
}

// reachMore reports whether the points reach count sites that the last phase has not.
func (m *Matcher) reachMore(points []int32, count int) bool {
	var found [2][]int32
	sets := [2]*set{m.unseen, m.free}
	for k, s := range sets {
		m.sift(points, s, func(i int32) {
			for ; count > 0; count-- {
				site := s.find(0, &m.movers[i], 0)
				if site == none {
					break
				}
				s.remove(site)
				found[k] = append(found[k], site)
			}
		})
	}
	for k, s := range sets {
		for _, site := range found[k] {
			s.add(site, 0)
		}
	}
	return count == 0
}

// match makes the matching a largest one within limit, and returns the points
// without a site. If there are any, seen has all the sites that they compete for.
func (m *Matcher) match(ctx context.Context, limit int64) (waiting []int32) {
	m.forget()
	m.metric.MaxMove = limit
	clear(m.enclosed)
	for i, site := range m.siteOf {
		if site != none && m.lengths[i] > m.metric.Limit(&m.movers[i]) {
			m.unseen.remove(site)
			m.free.add(site, 0)
			m.siteOf[i] = none
		}
		if m.siteOf[i] == none {
			waiting = append(waiting, int32(i))
		}
	}
	for exits := 4; len(waiting) > 0 && m.layer(ctx, waiting, exits*len(waiting)); m.forget() {
		before := len(waiting)
		m.prune()
		waiting = slices.DeleteFunc(waiting, func(i int32) bool { return ctx.Err() == nil && m.augment(i, 1) })
		if len(waiting) > before/2 && exits < len(m.movers) {
			exits *= 4
		}
	}
	return waiting
}

func (m *Matcher) seat(i, site int32) {
	m.owners[site], m.siteOf[i], m.lengths[i] = i, site, m.metric.Longer(&m.movers[i], m.tree.Place(site))
}

// Sites returns the site of each point, after a limit that works.
func (m *Matcher) Sites() []geom.Point {
	places := make([]geom.Point, len(m.movers))
	for k, site := range m.siteOf {
		places[m.movers[k].Index] = m.tree.Place(site)
	}
	return places
}

// crowd returns what the first point without a site competes with.
func (m *Matcher) crowd(ctx context.Context, waiting []int32) *Crowd {
	m.forget()
	m.layer(ctx, waiting[:1], 1)
	crowd := &Crowd{Sites: len(m.seen)}
	for _, site := range m.seen {
		crowd.Points = append(crowd.Points, m.movers[m.owners[site]].Index)
		m.layered.add(site, 0)
	}
	for k, i := range waiting {
		if p := &m.movers[i]; k == 0 || m.unseen.find(0, p, 0) == none && m.layered.find(0, p, 0) != none {
			crowd.Points = append(crowd.Points, p.Index)
		}
	}
	return crowd
}

// open gives numbers to more of the sites below a closed node.
func (m *Matcher) open(v int32) {
	m.tree.Open(v)
	m.grow()
}

// grow makes room for the tree's new nodes, whose sites are free.
func (m *Matcher) grow() {
	m.owners = sites.Lengthen(m.owners, len(m.tree.Leaves)*sites.LeafSize)
	m.layered.layers = sites.Lengthen(m.layered.layers, len(m.owners))
	m.free.grow(true)
	m.unseen.grow(false)
	m.layered.grow(false)
}
