// Package bottleneck answers whether every point can have a site within a limit
// on moves, and finds the least such limit. It bisects, and mends one matching
// from trial to trial by the method of Hopcroft and Karp.
package bottleneck

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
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

	tried int64
	stuck []int32 // the points without a site under the limit that was tried last

	free    *set
	unseen  *set    // the taken sites, less those that this phase has reached
	layered *set    // those that it has reached, and no path has tried
	seen    []int32 // in the order of their layers
}

// New returns a Matcher. If start is not nil, it has a legal site of its own for each point.
func New(in *model.Instance, start []geom.Point) *Matcher {
	tree, _ := in.Tree()
	m := &Matcher{metric: in.Metric(), movers: in.Movers(), tree: tree, pitch: min(in.Grid.Pitch.X, in.Grid.Pitch.Y)}
	m.siteOf, m.lengths = slices.Repeat([]int32{none}, len(m.movers)), make([]int64, len(m.movers))
	m.free, m.unseen, m.layered = &set{Matcher: m}, &set{Matcher: m}, &set{Matcher: m}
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
	works := int64(model.NoLimit)
	if !slices.Contains(m.siteOf, none) {
		works = max(slices.Max(m.lengths), fails+1)
	}
	// From above, steps begin small and double, as a trial far from the last is much work.
	limit, share, lacking := max(fails, 0), int64(16), len(m.movers)*2
	if works != model.NoLimit {
		limit = max(works-works/share-1, fails+1)
	}
	for fails+1 < works && ctx.Err() == nil {
		waiting := m.match(ctx, limit)
		if len(waiting) == 0 {
			works, share = max(slices.Max(m.lengths), fails+1), max(share/2, 6)
			limit = works - max(min(works/share, works/2-fails/2), 1)
			continue
		}
		limit = m.relief(ctx, waiting, works)
		if fails = limit - 1; 2*len(waiting) > lacking { // such steps have begun to creep
			limit += min((works-limit)/2, limit/32)
		}
		lacking = len(waiting)
	}
	return works, ctx.Err()
}

// relief returns the least limit, up to works, under which the points that the
// last phase has reached would reach as many sites as they number. No less can
// work, and as in Newton's method, a few such steps end on the answer.
func (m *Matcher) relief(ctx context.Context, waiting []int32, works int64) int64 {
	points, fails := slices.Clone(waiting), m.metric.MaxMove
	for _, site := range m.seen {
		points = append(points, m.owners[site])
	}
	for step := max(m.pitch, fails/16); fails+1 < works && ctx.Err() == nil; step = min(2*step, 1<<61) {
		m.metric.MaxMove = fails + min(step, (works-fails)/2)
		if !m.reachMore(points, len(waiting)) {
			fails = m.metric.MaxMove
			continue
		}
		works = m.metric.MaxMove
		points = slices.DeleteFunc(points, func(i int32) bool {
			return m.unseen.find(0, &m.movers[i], 0) == none && m.free.find(0, &m.movers[i], 0) == none
		})
	}
	return works
}

// reachMore reports whether the points reach count sites that the last phase has not.
func (m *Matcher) reachMore(points []int32, count int) bool {
	var found [2][]int32
	sets := [2]*set{m.unseen, m.free}
	for _, i := range points {
		for k, s := range sets {
			for ; count > 0; count-- {
				site := s.find(0, &m.movers[i], 0)
				if site == none {
					break
				}
				s.remove(site)
				found[k] = append(found[k], site)
			}
		}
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
	if limit == m.tried && len(m.stuck) > 0 {
		return m.stuck
	}
	m.forget()
	m.metric.MaxMove = limit
	for i, site := range m.siteOf {
		if site != none && m.lengths[i] > limit {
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
		waiting = slices.DeleteFunc(waiting, func(i int32) bool { return ctx.Err() == nil && m.augment(i, 1) })
		if len(waiting) > before/2 && exits < len(m.movers) {
			exits *= 4
		}
	}
	m.tried, m.stuck = limit, waiting
	return waiting
}

// layer numbers the sites by their distance from the given points along
// alternating paths, and reports whether a free site is in reach. It stops after the
// layer in which the points that have one reach the number of exits.
func (m *Matcher) layer(ctx context.Context, points []int32, exits int) (open bool) {
	var ends []int // in seen, of each layer
	for points = slices.Clone(points); len(points) > 0 && exits > 0; {
		first := len(m.seen)
		for k, i := range points {
			if k%1024 == 0 && ctx.Err() != nil {
				return false
			}
			if p := &m.movers[i]; m.free.find(0, p, 0) != none {
				open, exits = true, exits-1
			} else {
				m.seen = m.unseen.takeAll(0, p, m.seen)
			}
		}
		points, ends = points[:0], append(ends, len(m.seen))
		for _, site := range m.seen[first:] {
			points = append(points, m.owners[site])
		}
	}
	for k, depth := 0, 0; open && k < len(m.seen); k++ {
		for k >= ends[depth] {
			depth++
		}
		m.layered.add(m.seen[k], int32(depth+1))
	}
	return open
}

// augment finds point i a site, moving others through the later layers.
func (m *Matcher) augment(i, depth int32) bool {
	p := &m.movers[i]
	if site := m.free.find(0, p, 0); site != none {
		m.free.remove(site)
		m.seen = append(m.seen, site)
		m.seat(i, site)
		return true
	}
	// A step within the layer makes a path longer, and saves about a phase in four.
	for _, layer := range [...]int32{depth, max(depth-1, 1)} {
		for site := m.layered.find(0, p, layer); site != none; site = m.layered.find(0, p, layer) {
			if m.layered.remove(site); m.augment(m.owners[site], m.layered.layers[site]+1) {
				m.seat(i, site)
				return true
			}
		}
	}
	return false
}

func (m *Matcher) seat(i, site int32) {
	m.owners[site], m.siteOf[i], m.lengths[i] = i, site, m.metric.Longer(&m.movers[i], m.tree.Place(site))
}

// forget ends a phase.
func (m *Matcher) forget() {
	for _, site := range m.seen {
		m.unseen.add(site, 0)
		m.layered.clear(site)
	}
	m.seen = m.seen[:0]
}

// crowd returns what the first point without a site competes with.
func (m *Matcher) crowd(ctx context.Context, waiting []int32) *Crowd {
	m.forget()
	m.stuck = nil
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
