package search

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A Surface has the prices of the sites, and bounds them from below in each node
// of their tree. The bounds stay true while prices rise.
type Surface struct {
	Prices []float64 // by site; changed only through Set, and replaced by Grow

	tree   *sites.Tree
	bounds []bound   // by node
	falls  []float64 // by node: no price below it has fallen by more since ForgetFalls

	stale       []bool // by node: a price below it has changed since the last Fit
	staleLeaves []bool
	staleNodes  int
}

// A bound is a constant and a plane. In a crowd prices fall as fast as costs
// rise, and only a plane can show that.
type bound struct {
	floor                float64
	height, tiltX, tiltY float64 // height is at the lower left corner of the node
}

func (b *bound) flat() bool { return b.tiltX == 0 && b.tiltY == 0 }

// NewSurface gives every site the price 0.
func NewSurface(tree *sites.Tree) *Surface {
	s := &Surface{tree: tree}
	s.Grow()
	return s
}

// Grow gives the tree's new sites the price 0.
func (s *Surface) Grow() {
	nodes, leaves := len(s.tree.Nodes), len(s.tree.Leaves)
	s.Prices, s.staleLeaves = sites.Lengthen(s.Prices, leaves*sites.LeafSize), sites.Lengthen(s.staleLeaves, leaves)
	s.falls = sites.Lengthen(s.falls, nodes)
	s.bounds, s.stale = sites.Lengthen(s.bounds, nodes), sites.Lengthen(s.stale, nodes)
}

// Set changes a price. If it falls, searches need a Fit first.
func (s *Surface) Set(site int32, price float64) {
	s.Prices[site] = price
	if !s.staleLeaves[site/sites.LeafSize] {
		s.touch(site / sites.LeafSize)
	}
}

func (s *Surface) touch(leaf int32) {
	s.staleLeaves[leaf] = true
	for v := s.tree.Leaves[leaf].Node; v != sites.None && !s.stale[v]; v = s.tree.Nodes[v].Parent {
		s.stale[v] = true
		s.staleNodes++
	}
}

// Stale returns the number of nodes that Fit would work on.
func (s *Surface) Stale() int { return s.staleNodes }

// NoteFalls adds to the falls by how much the prices lie below some since the last Fit.
func (s *Surface) NoteFalls(earlier []float64) { s.noteFallsBelow(0, earlier) }

func (s *Surface) noteFallsBelow(v int32, earlier []float64) (fall float64) {
	switch n := &s.tree.Nodes[v]; {
	case !s.stale[v]:
	case n.Halves != 0:
		fall = max(s.noteFallsBelow(n.Halves, earlier), s.noteFallsBelow(n.Halves+1, earlier))
	default:
		for site := n.Leaf * sites.LeafSize; site < (n.Leaf+1)*sites.LeafSize; site++ {
			if d := earlier[site] - s.Prices[site]; d > fall {
				fall = d
			}
		}
	}
	s.falls[v] += fall
	return fall
}

// Fall returns the most that any price has fallen.
func (s *Surface) Fall() float64 { return s.falls[0] }

// ForgetFalls follows a pass in which every point has taken the falls into account.
func (s *Surface) ForgetFalls() { clear(s.falls) }

// Fit brings the bounds up to date.
func (s *Surface) Fit(threads int) {
	const depth, leastShared = 5, 256 // levels of the tree, and stale nodes
	if s.staleNodes >= leastShared {
		parts := s.staleAt(0, depth, nil)
		parallel.Each(threads, len(parts), func(k, _ int) { s.fitBelow(parts[k], new(cloud)) })
	}
	s.fitBelow(0, new(cloud))
	s.staleNodes = 0
}

// staleAt appends the stale nodes that are so many levels below v.
func (s *Surface) staleAt(v int32, depth int, list []int32) []int32 {
	halves := s.tree.Nodes[v].Halves
	switch {
	case !s.stale[v]:
		return list
	case depth == 0 || halves == 0:
		return append(list, v)
	}
	return s.staleAt(halves+1, depth-1, s.staleAt(halves, depth-1, list))
}

func (s *Surface) fitBelow(v int32, c *cloud) {
	if !s.stale[v] {
		return
	}
	s.stale[v] = false
	n, floor := &s.tree.Nodes[v], infinity
	if n.Halves != 0 {
		s.fitBelow(n.Halves, c)
		s.fitBelow(n.Halves+1, c)
		floor, c.count = min(s.bounds[n.Halves].floor, s.bounds[n.Halves+1].floor), 0
		s.addCorners(c, v, n.Box.Min, cornerDepth)
	} else {
		leaf := &s.tree.Leaves[n.Leaf]
		s.staleLeaves[n.Leaf], c.count = false, 0
		for k, price := range s.Prices[n.Leaf*sites.LeafSize:][:leaf.Count] {
			c.add(leaf.At(k).Sub(n.Box.Min), price)
			if price < floor {
				floor = price
			}
		}
	}
	s.bounds[v] = c.support(n.Box, floor)
}

// cornerDepth is how many levels down a node takes the planes that it is fitted
// under. Each plane in between would lose a little.
const cornerDepth = 3

func (s *Surface) addCorners(c *cloud, v int32, origin geom.Point, depth int) {
	n, b := &s.tree.Nodes[v], &s.bounds[v]
	if depth > 0 && n.Halves != 0 {
		s.addCorners(c, n.Halves, origin, depth-1)
		s.addCorners(c, n.Halves+1, origin, depth-1)
		return
	}
	for _, d := range [...]geom.Point{{}, {X: n.Box.Dx()}, {Y: n.Box.Dy()}, {X: n.Box.Dx(), Y: n.Box.Dy()}} {
		c.add(n.Box.Min.Sub(origin).Add(d), b.height+model.Dot(b.tiltX, b.tiltY, float64(d.X), float64(d.Y)))
	}
}
