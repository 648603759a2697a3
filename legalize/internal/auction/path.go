package auction

import (
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A pathfinder holds the state of Dijkstra's algorithm over the sites. No point
// that has a site prefers another of its list, so no arc is shorter than 0.
type pathfinder struct {
	market *market
	labels []label // by site
	// bars has for each site, or in reverse for each point, what an arc must
	// undercut to be a shorter way there. That takes one load for most arcs.
	bars    []float64
	barred  []int32
	settled []int32 // by distance; those from next on are still to be scanned
	next    int
	heap    []step
	now     float64
}

type label struct {
	distance float64
	cost     float64 // of the last move
	from     int32   // the point that makes it, or in reverse the site that it goes to
}

type step struct {
	distance float64
	site     int32
}

func (f *pathfinder) grow() {
	known, count := len(f.labels), len(f.market.owners)
	f.labels = sites.Lengthen(f.labels, count)
	f.bars = sites.Lengthen(f.bars, count)
	for site := known; site < count; site++ {
		f.bars[site] = infinity
	}
}

func (f *pathfinder) reset() {
	for _, k := range f.barred {
		f.bars[k] = infinity
	}
	f.barred, f.settled, f.heap, f.next, f.now = f.barred[:0], f.settled[:0], f.heap[:0], 0, 0
}

// reach records a shorter way to a site, and lowers its bar.
func (f *pathfinder) reach(site int32, l label, k int32, bar float64) {
	if f.bars[k] == infinity {
		f.barred = append(f.barred, k)
	}
	f.bars[k], f.labels[site] = bar, l
	if l.distance == f.now {
		f.settled = append(f.settled, site)
	} else {
		f.push(step{l.distance, site})
	}
}

// nearest returns the next site to scan, if that is nearer than limit.
func (f *pathfinder) nearest(limit float64) int32 {
	for f.next == len(f.settled) {
		if len(f.heap) == 0 || f.heap[0].distance >= limit {
			return none
		}
		if s := f.pop(); f.labels[s.site].distance == s.distance {
			f.now, f.settled = s.distance, append(f.settled, s.site)
		}
	}
	if f.now >= limit {
		return none
	}
	f.next++
	return f.settled[f.next-1]
}

func (f *pathfinder) push(s step) {
	k := len(f.heap)
	f.heap = append(f.heap, s)
	for ; k > 0 && f.heap[(k-1)/2].distance > s.distance; k = (k - 1) / 2 {
		f.heap[k] = f.heap[(k-1)/2]
	}
	f.heap[k] = s
}

func (f *pathfinder) pop() step {
	top, last := f.heap[0], f.heap[len(f.heap)-1]
	f.heap = f.heap[:len(f.heap)-1]
	heap, k := f.heap, 0
	for child := 1; child < len(heap); k, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].distance < heap[child].distance {
			child++
		}
		if heap[child].distance >= last.distance {
			break
		}
		heap[k] = heap[child]
	}
	if k < len(heap) {
		heap[k] = last
	}
	return top
}

// augment gives a point a site, by the cheapest chain of moves that ends on a free one.
func (f *pathfinder) augment(root int32) {
	m := f.market
	defer f.reset()
	labels, bars, prices := f.labels, f.bars, m.surface.Prices
	end, length := int32(none), infinity
	for i, value := root, m.bestValue(root); ; {
		l, base := &m.lists[i], f.now-value
		try := func(site int32, cost float64) {
			if d := base + cost + prices[site]; d < length {
				f.reach(site, label{d, cost, i}, site, base+cost)
				if m.owners[site] == none {
					end, length = site, d
				}
			}
		}
		for k, site := range &l.sites {
			if base+l.costs[k] < bars[site] {
				try(site, l.costs[k])
			}
		}
		for k := m.outlooks[i].more; k != none; k = m.arcs[k].next {
			if more := &m.arcs[k]; base+more.cost < bars[more.site] {
				try(more.site, more.cost)
			}
		}
		site := f.nearest(length)
		if site == none {
			break
		}
		i = m.owners[site]
		value = m.costs[i] + prices[site]
	}
	for _, site := range f.settled[:f.next] {
		if rise := length - labels[site].distance; rise > 0 {
			m.surface.Set(site, prices[site]+rise)
		}
	}
	for site := end; site != none; {
		i := labels[site].from
		m.owners[site], m.costs[i] = i, labels[site].cost
		site, m.siteOf[i] = m.siteOf[i], site
	}
}

// refill is the mirror image, for a free site that needs a taker. The chain of
// moves ends by freeing a site whose price has fallen to 0.
func (f *pathfinder) refill(root int32, suitors *suitors, values []float64) {
	m := f.market
	defer f.reset()
	labels, bars, prices := f.labels, f.bars, m.surface.Prices
	end, length := int32(none), infinity
	labels[root], f.settled = label{from: none}, append(f.settled, root)
	for site := f.nearest(length); site != none; site = f.nearest(length) {
		base := f.now + prices[site]
		if base < length && !m.required(site) {
			end, length = site, base
		}
		try := func(s suitor) {
			if base+s.cost < bars[s.point] {
				if d := base + s.cost - values[s.point]; d < length {
					f.reach(m.siteOf[s.point], label{d, s.cost, site}, s.point, base+s.cost)
				}
			}
		}
		for _, s := range suitors.of(site) {
			try(s)
		}
		for k := m.lastArc[site]; k != none; k = m.arcs[k].rival {
			try(m.arcs[k].suitor)
		}
	}
	for _, site := range f.settled[:f.next] {
		if fall := length - labels[site].distance; fall > 0 {
			m.surface.Set(site, prices[site]-fall)
			if site != root {
				values[m.owners[site]] -= fall
			}
		}
	}
	m.surface.Set(end, 0)
	i := m.owners[end]
	m.owners[end] = none
	for site := end; site != root; site = labels[site].from {
		to, cost := labels[site].from, labels[site].cost
		m.siteOf[i], m.costs[i], values[i] = to, cost, cost+prices[to]
		i, m.owners[to] = m.owners[to], i
	}
}
