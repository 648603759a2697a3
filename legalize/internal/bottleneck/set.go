package bottleneck

import (
	"math"
	"math/bits"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A set holds some of the sites of the matcher's tree.
type set struct {
	*Matcher
	members []uint64 // by leaf, a bit for each site
	hulls   []hull   // by node
	layers  []int32  // by site; nil if all are 0
}

// A hull is an octagon around the members below a node. Its diagonal sides fit
// the ℓ1 balls that have been taken out. It shrinks when a search comes by.
type hull struct {
	box, turned geom.Rect // turned has x+y and x−y
	top         int32     // the last layer, or none without members
	loose       bool      // a member has left
}

var nothing = geom.Rect{Min: geom.Point{X: math.MaxInt64, Y: math.MaxInt64}, Max: geom.Point{X: math.MinInt64, Y: math.MinInt64}}

var noHull = hull{box: nothing, turned: nothing, top: none}

func hullOf(r geom.Rect, layer int32) hull {
	low, high := geom.Point{X: r.Min.X + r.Min.Y, Y: r.Min.X - r.Max.Y}, geom.Point{X: r.Max.X + r.Max.Y, Y: r.Max.X - r.Min.Y}
	return hull{box: r, turned: geom.Rect{Min: low, Max: high}, top: layer}
}

func turn(p geom.Point) geom.Point { return geom.Point{X: p.X + p.Y, Y: p.X - p.Y} }

func (h *hull) include(at geom.Point, layer int32) {
	turned := turn(at)
	h.box, h.turned = h.box.Union(geom.Rect{Min: at, Max: at}), h.turned.Union(geom.Rect{Min: turned, Max: turned})
	h.top = max(h.top, layer)
}

func (s *set) grow(full bool) {
	nodes, leaves := len(s.hulls), len(s.members)
	s.hulls, s.members = sites.Lengthen(s.hulls, len(s.tree.Nodes)), sites.Lengthen(s.members, len(s.tree.Leaves))
	for v := nodes; v < len(s.hulls); v++ {
		if s.hulls[v] = noHull; full {
			s.hulls[v] = hullOf(s.tree.Nodes[v].Box, 0)
		}
	}
	for k := leaves; full && k < len(s.members); k++ {
		s.members[k] = math.MaxUint64 >> (sites.LeafSize - s.tree.Leaves[k].Count)
	}
}

func (s *set) add(site, layer int32) {
	if s.members[site/sites.LeafSize] |= 1 << (site % sites.LeafSize); s.layers != nil {
		s.layers[site] = layer
	}
	at := s.tree.Place(site)
	for v := s.tree.Leaves[site/sites.LeafSize].Node; v != none; v = s.tree.Nodes[v].Parent {
		h := &s.hulls[v]
		if h.top >= layer && h.box.Contains(at) && h.turned.Contains(turn(at)) {
			return
		}
		h.include(at, layer)
	}
}

func (s *set) remove(site int32) {
	s.members[site/sites.LeafSize] &^= 1 << (site % sites.LeafSize)
	for v := s.tree.Leaves[site/sites.LeafSize].Node; v != none && !s.hulls[v].loose; v = s.tree.Nodes[v].Parent {
		s.hulls[v].loose = true
	}
}

// clear is a quick remove, for when all members leave.
func (s *set) clear(site int32) {
	s.members[site/sites.LeafSize] = 0
	for v := s.tree.Leaves[site/sites.LeafSize].Node; v != none && s.hulls[v] != noHull; v = s.tree.Nodes[v].Parent {
		s.hulls[v] = noHull
	}
}

// tighten fits the hull of a node to its members, or to the hulls of its halves.
func (s *set) tighten(v int32) {
	n, h := &s.tree.Nodes[v], noHull
	if n.Halves != 0 {
		a, b := &s.hulls[n.Halves], &s.hulls[n.Halves+1]
		s.hulls[v] = hull{a.box.Union(b.box), a.turned.Union(b.turned), max(a.top, b.top), a.loose || b.loose}
		return
	}
	for rest := s.members[n.Leaf]; rest != 0; rest &= rest - 1 {
		k := bits.TrailingZeros64(rest)
		h.include(s.tree.Leaves[n.Leaf].At(k), s.layerOf(n.Leaf*sites.LeafSize+int32(k)))
	}
	s.hulls[v] = h
}

func (s *set) layerOf(site int32) int32 {
	if s.layers == nil {
		return 0
	}
	return s.layers[site]
}

// away returns a lower bound on the move of p to a member below v, from the given layer on.
func (s *set) away(v int32, p *model.Mover, layer int32) int64 {
	h, m := &s.hulls[v], &s.metric
	if h.top < layer || m.Classes != nil && m.Classes.Shuts(int(p.Class), h.box) {
		return cost.NoLimit
	}
	if p.Limit != p.MateLimit && m.Shuts(p, &h.box) {
		return cost.NoLimit
	}
	if m.Norm != 1 || m.Mated {
		return m.Away(p, &h.box)
	}
	from := turn(p.At)
	straight := max(h.box.Min.X-p.At.X, p.At.X-h.box.Max.X, 0) + max(h.box.Min.Y-p.At.Y, p.At.Y-h.box.Max.Y, 0)
	return max(straight, h.turned.Min.X-from.X, from.X-h.turned.Max.X, h.turned.Min.Y-from.Y, from.Y-h.turned.Max.Y)
}

// inReach returns the members of a leaf that p may take, from the given layer on.
func (s *set) inReach(leaf int32, p *model.Mover, layer int32) uint64 {
	l, m := &s.tree.Leaves[leaf], &s.metric
	members := s.members[leaf]
	if s.layers != nil {
		for rest := members; rest != 0; rest &= rest - 1 {
			k := bits.TrailingZeros64(rest) % sites.LeafSize
			members &^= uint64(uint32(s.layers[leaf*sites.LeafSize+int32(k)]-layer)>>31) << k
		}
	}
	if m.Norm == 1 && !m.Mated && m.Classes == nil { // the usual case, without branches
		for rest := members; rest != 0; rest &= rest - 1 {
			k := bits.TrailingZeros64(rest) % sites.LeafSize
			members &^= uint64(m.Limit(p)-l.At(k).Dist(p.At)) >> 63 << k
		}
		return members
	}
	for rest := members; rest != 0; rest &= rest - 1 {
		if k := bits.TrailingZeros64(rest); !m.Allows(p, l.At(k)) {
			members &^= 1 << k
		}
	}
	return members
}

// nearest returns the site of a leaf, among some, that is nearest to p, or none.
func (s *set) nearest(leaf int32, among uint64, p *model.Mover) int32 {
	nearest, least := int32(none), int64(math.MaxInt64)
	for ; among != 0; among &= among - 1 {
		k := bits.TrailingZeros64(among)
		if length := s.tree.Leaves[leaf].At(k).Dist(p.Middle()); length < least {
			nearest, least = leaf*sites.LeafSize+int32(k), length
		}
	}
	return nearest
}

// find returns a member below v that p may take, from the given layer on, or none.
func (s *set) find(v int32, p *model.Mover, layer int32) (site int32) {
	if s.hulls[v].top < layer {
		return none
	}
	if s.tree.Nodes[v].Closed() {
		s.open(v)
	}
	if n := &s.tree.Nodes[v]; n.Halves == 0 {
		site = s.nearest(n.Leaf, s.inReach(n.Leaf, p, layer), p)
	} else {
		a, b := n.Halves, n.Halves+1
		awayA, awayB := s.away(a, p, layer), s.away(b, p, layer)
		if awayB < awayA {
			a, b, awayA, awayB = b, a, awayB, awayA
		}
		if site = none; awayA <= s.metric.Limit(p) {
			site = s.find(a, p, layer)
		}
		if site == none && awayB <= s.metric.Limit(p) {
			site = s.find(b, p, layer)
		}
	}
	if site == none && s.hulls[v].loose {
		s.tighten(v)
	}
	return site
}

// takeAll moves the members below v that p may take to the end of a list.
func (s *set) takeAll(v int32, p *model.Mover, list []int32) []int32 {
	if s.away(v, p, 0) > s.metric.Limit(p) {
		return list
	}
	n, before := &s.tree.Nodes[v], len(list)
	if n.Halves != 0 {
		list = s.takeAll(n.Halves+1, p, s.takeAll(n.Halves, p, list))
		if s.hulls[v].loose = s.hulls[v].loose || len(list) > before; s.hulls[v].loose {
			s.tighten(v)
		}
		return list
	}
	reached := s.inReach(n.Leaf, p, 0)
	if s.members[n.Leaf] &^= reached; reached != 0 {
		s.hulls[v].loose = true
	}
	if s.members[n.Leaf] == 0 || reached == 0 && s.hulls[v].loose {
		s.tighten(v)
	}
	for ; reached != 0; reached &= reached - 1 {
		list = append(list, n.Leaf*sites.LeafSize+int32(bits.TrailingZeros64(reached)))
	}
	return list
}
