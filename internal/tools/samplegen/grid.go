package main

import (
	"container/heap"
	"iter"
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// A node is a crossing of tracks on one metal.
type node struct {
	level int
	geom.Point
}

// A grid is the routing space of one die. Each node belongs to the net that
// has metal near it, so that nets which keep to their own nodes are clean.
type grid struct {
	tech  *process
	area  geom.Rect
	owner map[node]*net
}

// nobody owns the nodes that no net may use.
var nobody = new(net)

// near yields the nodes whose landing would be too close to s.
func (g *grid) near(s shape) iter.Seq[node] {
	m := g.tech.metals[s.level]
	halo := s.Grow(m.spacing)
	if min(s.Dx(), s.Dy()) > m.width {
		halo = s.Grow(max(m.spacing, m.wideSpacing))
	}
	return func(yield func(node) bool) {
		for x := halo.Min.X / m.pitch * m.pitch; x < halo.Max.X+m.pitch; x += m.pitch {
			for y := halo.Min.Y / m.pitch * m.pitch; y < halo.Max.Y+m.pitch; y += m.pitch {
				if m.landing.Add(pt(x, y)).Overlaps(halo) && !yield(node{s.level, pt(x, y)}) {
					return
				}
			}
		}
	}
}

func (g *grid) claim(s shape, n *net) {
	for at := range g.near(s) {
		if g.open(at, n) {
			g.owner[at] = n
		} else {
			g.owner[at] = nobody
		}
	}
}

func (g *grid) claimNode(at node, n *net) {
	g.claim(shape{at.level, g.tech.metals[at.level].landing.Add(at.Point)}, n)
}

func (g *grid) open(at node, n *net) bool {
	owner, pitch := g.owner[at], g.tech.metals[at.level].pitch
	return (owner == nil || owner == n) && at.X%pitch == 0 && at.Y%pitch == 0 && g.area.Contains(at.Point)
}

// vacant reports whether no net has a node near s.
func (g *grid) vacant(s shape) bool {
	for at := range g.near(s) {
		if !g.open(at, nil) {
			return false
		}
	}
	return true
}

// path returns the cheapest way for n from its tree to goal, or nil. This is A*.
func (g *grid) path(n *net, tree []node, goal node) []node {
	var waiting frontier
	for _, at := range tree {
		heap.Push(&waiting, step{at, at, 0, at.Dist(goal.Point)})
	}
	from := map[node]node{}
	for len(waiting) > 0 {
		s := heap.Pop(&waiting).(step)
		if _, done := from[s.to]; done {
			continue
		}
		from[s.to] = s.from
		if s.to == goal {
			return trace(from, goal)
		}
		for _, next := range g.neighbours(s.to) {
			if _, done := from[next]; !done && g.open(next, n) && !g.besidePad(n, s.to, next) {
				cost := s.cost + stepCost(s.to, next)
				heap.Push(&waiting, step{s.to, next, cost, cost + next.Dist(goal.Point)})
			}
		}
	}
	return nil
}

// besidePad reports whether a step is a via that would land just clear of n's own pad.
func (g *grid) besidePad(n *net, from, to node) bool {
	return n.pad != nil && from.level+to.level == m3+m4 && to.Dist(*n.pad) == g.tech.metals[m4].pitch
}

func trace(from map[node]node, at node) []node {
	path := []node{at}
	for from[at] != at {
		at = from[at]
		path = append(path, at)
	}
	slices.Reverse(path)
	return path
}

func (g *grid) neighbours(at node) []node {
	along := pt(g.tech.metals[at.level].pitch, 0)
	if g.tech.metals[at.level].vertical {
		along = pt(0, along.X)
	}
	var next []node
	if at.level > m1 || !g.tech.pinsOnlyOnM1 {
		next = []node{{at.level, at.Add(along)}, {at.level, at.Sub(along)}}
	}
	if at.level > m1 {
		next = append(next, node{at.level - 1, at.Point})
	}
	if at.level < m4 {
		next = append(next, node{at.level + 1, at.Point})
	}
	return next
}

func stepCost(from, to node) int64 {
	switch {
	case from.level != to.level:
		return 2 * track
	case to.level == m1:
		return 3 * track // leaves the first metal to the cells
	}
	return from.Dist(to.Point)
}

type step struct {
	from, to       node
	cost, estimate int64
}

type frontier []step

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].estimate < f[j].estimate }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(s any)        { *f = append(*f, s.(step)) }

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
