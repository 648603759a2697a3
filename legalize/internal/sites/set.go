package sites

import (
	"slices"
	"sync"

	"github.com/padsnap/padsnap/geom"
)

// A Set holds the sites of a window that are not forbidden. Its rectangles are
// of nodes. It is safe for concurrent use.
type Set struct {
	Grid
	Window    geom.Rect
	Forbidden []geom.Rect // within the window; they may overlap

	once sync.Once
	root *part
}

// NewSet returns the legal sites, given rectangles of the plane.
func NewSet(g Grid, window geom.Rect, forbidden []geom.Rect) *Set {
	s := &Set{Grid: g, Window: g.Inside(window)}
	for _, r := range forbidden {
		s.forbid(g.Inside(r).Intersect(s.Window))
	}
	return s
}

func (s *Set) forbid(nodes geom.Rect) {
	if s.Count(nodes) > 0 {
		s.Forbidden = append(s.Forbidden, nodes)
	}
}

// A part is a cell of a binary partition of the window along the edges of the
// forbidden rectangles. It is split when it is first visited, so that crossing
// straps cost nothing far from the points.
type part struct {
	nodes     geom.Rect
	forbidden []int32 // the rectangles that touch it, until it is split
	closed    bool    // one of them covers it
	once      sync.Once
	halves    *[2]part // nil if it is closed or wholly legal
}

func (s *Set) whole() *part {
	root := &part{nodes: s.Window, forbidden: make([]int32, len(s.Forbidden))}
	for k := range root.forbidden {
		root.forbidden[k] = int32(k)
	}
	return root
}

func (s *Set) split(p *part) {
	touching := p.forbidden
	p.forbidden = nil
	p.closed = slices.ContainsFunc(touching, func(k int32) bool { return s.Forbidden[k].Intersect(p.nodes) == p.nodes })
	if p.closed || len(touching) == 0 {
		return
	}
	p.halves = new([2]part)
	p.halves[0].nodes, p.halves[1].nodes = s.cutAtEdge(p.nodes, touching)
	for h := range p.halves {
		half := &p.halves[h]
		for _, k := range touching {
			if s.Forbidden[k].Touches(half.nodes) {
				half.forbidden = append(half.forbidden, k)
			}
		}
	}
}

// cutAtEdge cuts nodes at the median of a sample of the edges that cross it,
// through its longer side if it can.
func (s *Set) cutAtEdge(nodes geom.Rect, touching []int32) (low, high geom.Rect) {
	const samples = 16
	var room [2][4 * samples]int64
	xs, ys := room[0][:0], room[1][:0]
	inner := func(edges []int64, edge, from, to int64) []int64 {
		if from < edge && edge <= to {
			return append(edges, edge)
		}
		return edges
	}
	for k := 0; k < len(touching); k += 1 + len(touching)/samples {
		r := s.Forbidden[touching[k]]
		xs = inner(inner(xs, r.Min.X, nodes.Min.X, nodes.Max.X), r.Max.X+1, nodes.Min.X, nodes.Max.X)
		ys = inner(inner(ys, r.Min.Y, nodes.Min.Y, nodes.Max.Y), r.Max.Y+1, nodes.Min.Y, nodes.Max.Y)
	}
	across := len(ys) == 0 || len(xs) > 0 && nodes.Dx()*s.Pitch.X >= nodes.Dy()*s.Pitch.Y
	edges := ys
	if across {
		edges = xs
	}
	slices.Sort(edges)
	return Cut(nodes, across, edges[len(edges)/2])
}

// Pieces cuts nodes, which lie in the window, into rectangles that are wholly
// legal or wholly forbidden, and visits them until visit returns false.
func (s *Set) Pieces(nodes geom.Rect, visit func(piece geom.Rect, legal bool) bool) {
	s.once.Do(func() { s.root = s.whole() })
	s.walk(s.root, nodes, visit)
}

func (s *Set) walk(p *part, nodes geom.Rect, visit func(geom.Rect, bool) bool) bool {
	if nodes = nodes.Intersect(p.nodes); nodes.Empty() {
		return true
	}
	p.once.Do(func() { s.split(p) })
	if p.halves == nil {
		return visit(nodes, !p.closed)
	}
	return s.walk(&p.halves[0], nodes, visit) && s.walk(&p.halves[1], nodes, visit)
}

// Legal returns the legal sites among disjoint rectangles of nodes, as
// disjoint rectangles.
func (s *Set) Legal(nodes []geom.Rect) (legal []geom.Rect) {
	for _, r := range nodes {
		s.Pieces(r, func(piece geom.Rect, isLegal bool) bool {
			if isLegal && s.Count(piece) > 0 {
				legal = append(legal, piece)
			}
			return true
		})
	}
	return legal
}

// Closed returns rectangles, which may overlap, of the forbidden sites among nodes.
func (s *Set) Closed(nodes []geom.Rect) (closed []geom.Rect) {
	if len(nodes) == 1 && nodes[0] == s.Window {
		return s.Forbidden
	}
	for _, r := range nodes {
		s.Pieces(r, func(piece geom.Rect, legal bool) bool {
			if !legal {
				closed = append(closed, piece)
			}
			return true
		})
	}
	return closed
}

// Total returns the number of legal sites among nodes, or limit if there are
// more. Unlike Pieces it keeps nothing in memory.
func (s *Set) Total(nodes geom.Rect, limit int64) int64 {
	if s.Count(nodes)-Sum(s.Forbidden, s.Count) >= limit {
		return limit
	}
	root := s.whole()
	root.nodes = nodes
	root.forbidden = slices.DeleteFunc(root.forbidden, func(k int32) bool { return !s.Forbidden[k].Touches(nodes) })
	return s.total(root, limit)
}

func (s *Set) total(p *part, limit int64) int64 {
	s.split(p)
	if p.closed {
		return 0
	}
	if p.halves == nil {
		return min(s.Count(p.nodes), limit)
	}
	halves := p.halves
	p.halves = nil
	count := s.total(&halves[0], limit)
	if count < limit {
		count += s.total(&halves[1], limit-count)
	}
	return count
}

// InBall returns a lower bound on the legal sites within an ℓ1 radius of
// centre, which is exact for small balls. It stops counting at limit.
func (s *Set) InBall(centre geom.Point, radius, limit int64) (count int64) {
	const slabs = 32
	box := s.Inside(geom.Rect{Min: centre, Max: centre}.Grow(radius)).Intersect(s.Window)
	if box.Empty() {
		return 0
	}
	rows := box.Dy()/slabs + 1
	for j := box.Min.Y; j <= box.Max.Y && count < limit; j += rows {
		slab := geom.R(box.Min.X, j, box.Max.X, min(j+rows-1, box.Max.Y))
		extent := s.Extent(slab)
		half := radius - max(centre.Y-extent.Min.Y, extent.Max.Y-centre.Y)
		slab.Min.X = max(slab.Min.X, geom.CeilDiv(centre.X-half-s.Origin.X, s.Pitch.X))
		slab.Max.X = min(slab.Max.X, geom.FloorDiv(centre.X+half-s.Origin.X, s.Pitch.X))
		s.Pieces(slab, func(piece geom.Rect, legal bool) bool {
			if legal {
				count += s.Count(piece)
			}
			return count < limit
		})
	}
	return min(count, limit)
}
