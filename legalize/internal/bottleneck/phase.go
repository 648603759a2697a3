package bottleneck

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/model"
)

// layer lists the points by their distance from the waiting ones along
// alternating paths. It reports whether any has a free site in reach, which is an
// exit, and stops after the layer in which there are enough exits.
func (m *Matcher) layer(ctx context.Context, waiting []int32, enough int) bool {
	m.reached, m.ends = append(m.reached[:0], waiting...), m.ends[:0]
	exits := 0
	for from := 0; from < len(m.reached) && exits < enough && ctx.Err() == nil; from = m.ends[len(m.ends)-1] {
		points, first := m.reached[from:], len(m.seen)
		slices.Sort(points)
		exits += m.findExits(points)
		m.sift(points, m.unseen, func(i int32) {
			if m.enclosed[i] {
				m.seen = m.unseen.takeAll(0, &m.movers[i], m.seen)
			}
		})
		m.ends = append(m.ends, len(m.reached))
		for _, site := range m.seen[first:] {
			m.reached = append(m.reached, m.owners[site])
		}
	}
	return exits > 0 && ctx.Err() == nil
}

// findExits counts the points that have a free site in reach. Free sites only
// become fewer during a trial, so a point without one is not asked again.
func (m *Matcher) findExits(points []int32) (count int) {
	m.asked = m.asked[:0]
	for _, i := range points {
		if !m.enclosed[i] {
			m.asked, m.enclosed[i] = append(m.asked, i), true
		}
	}
	m.sift(m.asked, m.free, func(i int32) {
		if m.free.find(0, &m.movers[i], 0) != none {
			m.enclosed[i] = false
			count++
		}
	})
	return count
}

// prune gives their layers to the sites from which the later layers lead to an
// exit, so that paths meet few dead ends.
func (m *Matcher) prune() {
	var useful []int32
	for depth := len(m.ends) - 1; depth > 0; depth-- {
		points := m.reached[m.ends[depth-1]:m.ends[depth]]
		useful = useful[:0]
		m.sift(points, m.layered, func(i int32) {
			if m.enclosed[i] && m.layered.find(0, &m.movers[i], 0) != none {
				useful = append(useful, i)
			}
		})
		for _, i := range points {
			if !m.enclosed[i] {
				useful = append(useful, i)
			}
		}
		for _, i := range useful {
			m.layered.add(m.siteOf[i], int32(depth))
		}
	}
}

// sift visits the points, which are in order, but for runs of close ones that
// surely have no member of s in reach. Deep in a crowd that is most of them.
func (m *Matcher) sift(points []int32, s *set, visit func(i int32)) {
	const shortestRun, longestRun = 4, 256
	if s.hulls[0].top == none {
		return
	}
	if len(points) < shortestRun || m.metric.Classes != nil || m.metric.MaxMove < 4*m.pitch || m.metric.MaxMove > 1<<60 {
		for _, i := range points {
			visit(i)
		}
		return
	}
	if len(points) <= longestRun && !m.mayReach(points, s) {
		return
	}
	m.sift(points[:len(points)/2], s, visit)
	m.sift(points[len(points)/2:], s, visit)
}

// mayReach tries one point in the middle of the others, with a longer limit.
func (m *Matcher) mayReach(points []int32, s *set) bool {
	box := geom.Rect{Min: m.movers[points[0]].At, Max: m.movers[points[0]].At}
	for _, i := range points {
		box = box.Union(geom.Rect{Min: m.movers[i].At, Max: m.movers[i].At})
	}
	middle, limit := box.Center(), m.metric.MaxMove
	radius := middle.Dist(box.Max)
	if radius > limit {
		return true
	}
	m.metric.MaxMove += radius
	defer func() { m.metric.MaxMove = limit }()
	return s.find(0, &model.Mover{At: middle, Mate: middle, Limit: cost.NoLimit, MateLimit: cost.NoLimit}, 0) != none
}

// augment finds point i a site, moving others through the layers from depth on.
func (m *Matcher) augment(i, depth int32) bool {
	p := &m.movers[i]
	if !m.enclosed[i] {
		if site := m.free.find(0, p, 0); site != none {
			m.free.remove(site)
			m.seen = append(m.seen, site)
			m.seat(i, site)
			return true
		}
	}
	// A step within the layer makes a path longer, but saves phases.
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

// forget ends a phase.
func (m *Matcher) forget() {
	for _, site := range m.seen {
		m.unseen.add(site, 0)
		m.layered.clear(site)
	}
	m.seen, m.reached = m.seen[:0], m.reached[:0]
}
