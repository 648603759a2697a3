package auction

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// A Crowd is a set of points that can reach fewer sites than they number.
type Crowd struct {
	Points []int32
	Sites  int
}

// LeastMaxMove returns the least limit, from in.MaxMove upwards, under which
// every point has a site. If that is more, the crowd shows why.
func LeastMaxMove(ctx context.Context, in *Instance) (least int64, crowd Crowd, err error) {
	points, order := newPointTree(in)
	m := &matcher{metric: in.metric(), points: points, sites: newSiteTree(in)}
	if done, err := m.complete(ctx); done || err != nil {
		return in.MaxMove, crowd, err
	}
	crowd = m.crowd()
	for k, i := range crowd.Points {
		crowd.Points[k] = order[i]
	}
	// A matching under a limit that fails is a start for every greater limit.
	fails, works := in.MaxMove, int64(NoLimit)
	start := m.partners()
	for step := max(min(in.Grid.Pitch.X, in.Grid.Pitch.Y), fails/4); fails+1 < works; step = min(2*step, 1<<61) {
		m.maxMove = fails + min(step, (works-fails)/2)
		switch done, err := m.complete(ctx); {
		case err != nil:
			return 0, crowd, err
		case done:
			works = m.longest()
			m.restore(start)
		default:
			fails, start = m.maxMove, m.partners()
		}
	}
	return works, crowd, nil
}

// A matcher finds a maximum matching within the limit, after Hopcroft and Karp.
// The keys of the sites say which of them a step may go to.
type matcher struct {
	metric
	points, sites *tree
	marked        []int32 // the sites whose keys are above taken
}

// Keys of sites. Between taken and seen, a lower key is a later layer.
const (
	free  = 0
	taken = 1
	seen  = 1 << 40
)

// complete augments the matching as far as it can, and reports whether all
// points have sites.
func (m *matcher) complete(ctx context.Context) (bool, error) {
	waiting := m.unmatched()
	for len(waiting) > 0 {
		open := m.layer(ctx, waiting)
		if open {
			waiting = slices.DeleteFunc(waiting, func(i int32) bool { return ctx.Err() == nil && m.augment(i, 1) })
		}
		m.unmark()
		if !open || ctx.Err() != nil {
			return false, ctx.Err()
		}
	}
	return true, nil
}

func (m *matcher) unmatched() (waiting []int32) {
	for i, p := range m.points.items {
		if p.partner == none {
			waiting = append(waiting, int32(i))
		}
	}
	return waiting
}

// layer numbers the sites by their distance from the given points along
// alternating paths, and reports whether a free site is in reach.
func (m *matcher) layer(ctx context.Context, points []int32) (open bool) {
	var ends []int // in marked, of each layer
	for len(points) > 0 {
		first := len(m.marked)
		for k, i := range points {
			if k%1024 == 0 && ctx.Err() != nil {
				return false
			}
			if m.find(0, i, free) != none {
				open = true
				continue
			}
			for id := m.find(0, i, taken); id != none; id = m.find(0, i, taken) {
				m.mark(id)
			}
		}
		points, ends = nil, append(ends, len(m.marked))
		for _, id := range m.marked[first:] {
			points = append(points, m.sites.items[id].partner)
		}
	}
	depth := 0
	for k := 0; open && k < len(m.marked); k++ {
		for k >= ends[depth] {
			depth++
		}
		m.set(m.marked[k], seen-float64(depth)-1)
	}
	return open
}

// augment finds point i a site, moving others through the later layers.
func (m *matcher) augment(i int32, depth float64) bool {
	id := m.find(0, i, free)
	for id == none {
		next := m.find(0, i, seen-depth)
		if next == none {
			return false
		}
		if m.mark(next); m.augment(m.sites.items[next].partner, depth+1) {
			id = next
		}
	}
	m.mark(id)
	m.sites.items[id].partner, m.points.items[i].partner = i, id
	return true
}

func (m *matcher) mark(id int32) {
	if m.sites.items[id].key <= taken {
		m.marked = append(m.marked, id)
	}
	m.set(id, seen)
}

func (m *matcher) unmark() {
	for _, id := range m.marked {
		m.set(id, taken)
	}
	m.marked = m.marked[:0]
}

// set changes a key, and keeps the floors above it exact.
func (m *matcher) set(id int32, key float64) {
	t := m.sites
	t.items[id].key = key
	n := &t.nodes[t.items[id].leaf]
	for _, it := range t.itemsOf(n) {
		key = min(key, it.key)
	}
	for n.floor != key {
		if n.floor = key; n.parent != none {
			n = &t.nodes[n.parent]
			key = min(t.nodes[n.halves].floor, t.nodes[n.halves+1].floor)
		}
	}
}

// find returns a site below v, in reach of point i, whose key is at most most.
func (m *matcher) find(v, i int32, most float64) int32 {
	t, p := m.sites, &m.points.movers[i]
	if t.nodes[v].unborn() {
		t.open(v)
	}
	n := &t.nodes[v]
	best, nearest := int32(none), m.maxMove
	if n.halves == 0 {
		for k, it := range t.itemsOf(n) {
			if it.key <= most {
				site := t.places[n.first+int32(k)]
				if away := m.longer(m.moves(p, site)); away <= nearest && m.classes.Allows(p.class, site) {
					best, nearest = n.first+int32(k), away
				}
			}
		}
		return best
	}
	a, b := n.halves, n.halves+1
	awayA, awayB := m.away(p, &t.nodes[a], most), m.away(p, &t.nodes[b], most)
	if awayB < awayA {
		a, b, awayA, awayB = b, a, awayB, awayA
	}
	if awayA <= m.maxMove {
		best = m.find(a, i, most)
	}
	if awayB <= m.maxMove && best == none {
		best = m.find(b, i, most)
	}
	return best
}

// away returns a lower bound on the longer move to a site that find could take.
func (m *matcher) away(p *mover, n *node, most float64) int64 {
	if n.floor > most {
		return NoLimit
	}
	return max(m.longer(m.gaps(p, &n.box)), m.longer(p.mate.Sub(p.at), geom.Point{})/2)
}

// crowd returns what the first point without a site competes with. The matching
// must be maximum.
func (m *matcher) crowd() Crowd {
	waiting := m.unmatched()
	m.layer(context.Background(), waiting[:1])
	crowd := Crowd{Sites: len(m.marked)}
	for _, id := range m.marked {
		crowd.Points = append(crowd.Points, m.sites.items[id].partner)
	}
	for k, i := range waiting {
		if k == 0 || m.find(0, i, taken) == none && m.find(0, i, seen) != none {
			crowd.Points = append(crowd.Points, i)
		}
	}
	m.unmark()
	return crowd
}

func (m *matcher) longest() (longest int64) {
	for i, p := range m.points.items {
		longest = max(longest, m.longer(m.moves(&m.points.movers[i], m.sites.places[p.partner])))
	}
	return longest
}

func (m *matcher) partners() []int32 {
	partners := make([]int32, len(m.points.items))
	for i, p := range m.points.items {
		partners[i] = p.partner
	}
	return partners
}

// restore goes back from a complete matching to an earlier one.
func (m *matcher) restore(partners []int32) {
	for i, p := range m.points.items {
		if p.partner != partners[i] {
			m.set(p.partner, free)
		}
	}
	for i, id := range partners {
		if m.points.items[i].partner = id; id != none {
			m.sites.items[id].partner = int32(i)
			m.set(id, taken)
		}
	}
}
