package drc

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// A plane is the geometry of one layer during a check.
type plane struct {
	layer   int
	rules   *layerRules
	members []uint64 // its shapes; see memberKey
	moves   bool     // one of them is wiring, or has a body of its own
	built   bool

	polygons []polygon
	// The polygons are made of pieces: rectangles, as they were given.
	pieces     []geom.Rect
	pieceShape []int32
	// rects has the maximal rectangles of the polygons. On a cut layer, each cut is a polygon with its box.
	rects       []geom.Rect
	rectPolygon []int32
	index       planar.Index
	flatCuts    []Shape // by position in rects; empty unless the cuts had a pile

	// The edges of a polygon are made when a check first asks for them.
	edges   []planar.Edge
	queries int32 // for edges; it marks the polygons that one has met

	// lone has the shapes that are compared as they are; see lone.go.
	lone      []int32
	loneBoxes []geom.Rect
	loneIndex planar.Index
}

// A polygon is the union of the shapes of one owner that touch.
type polygon struct {
	box           geom.Rect
	area          int64
	narrowest     int64 // the least width of its maximal rectangles
	net           int32
	shape         int32 // one of its shapes
	body          body
	pieces, rects run
	edges         run
	query         int32
}

// A run is a range of positions in a list.
type run struct{ first, end int32 }

func (r run) len() int32 { return r.end - r.first }

func (g *polygon) isRect() bool { return g.rects.len() == 1 }

// memberKey packs a position in a list so that sorting brings each group, such as a net, together.
// Converting a key to int32 gives the position back.
func memberKey(group int32, position int) uint64 { return uint64(uint32(group))<<32 | uint64(position) }

// sameGroup returns how many keys at the start of a list are of one group.
func sameGroup(keys []uint64) (n int) {
	for n < len(keys) && keys[n]>>32 == keys[0]>>32 {
		n++
	}
	return n
}

func (p *plane) clear() {
	p.members, p.polygons, p.pieces, p.pieceShape = p.members[:0], p.polygons[:0], p.pieces[:0], p.pieceShape[:0]
	p.rects, p.rectPolygon, p.edges = p.rects[:0], p.rectPolygon[:0], p.edges[:0]
	p.lone, p.loneBoxes, p.flatCuts = p.lone[:0], p.loneBoxes[:0], p.flatCuts[:0]
	p.moves, p.built, p.queries = false, false, 0
	p.index.Reset(nil)
	p.loneIndex.Reset(nil)
}

func (p *plane) polygonOf(rect int) *polygon { return &p.polygons[p.rectPolygon[rect]] }

func (p *plane) rectsOf(g *polygon) []geom.Rect { return p.rects[g.rects.first:g.rects.end] }

func (c *Checker) shapeOf(p *plane, rect int) *Shape {
	if rect < len(p.flatCuts) {
		return &p.flatCuts[rect]
	}
	return &c.shapes[p.polygonOf(rect).shape]
}

// merging holds the buffers in which the shapes of one net become polygons.
type merging struct {
	planar.Merger
	boxes  []geom.Rect
	shapes []int32
	groups planar.Groups
	order  []uint64
	index  planar.Index
}

func (c *Checker) build(p *plane) {
	if p.built {
		return
	}
	p.built = true
	if p.rules.Cut {
		for _, key := range p.members {
			p.addCut(&c.shapes[int32(key)], int32(key))
		}
	} else {
		slices.Sort(p.members)
		for rest := p.members; len(rest) > 0; {
			n := sameGroup(rest)
			c.mergeNet(p, rest[:n])
			rest = rest[n:]
		}
	}
	p.index.Reset(p.rects)
	p.loneIndex.Reset(p.loneBoxes)
	if p.rules.Cut && p.index.HasPile() {
		c.flattenCuts(p)
	}
}

func (p *plane) addCut(s *Shape, position int32) {
	at := int32(len(p.rects))
	p.polygons = append(p.polygons, polygon{box: s.Box, net: s.Net, shape: position, body: s.body(), rects: run{at, at + 1}})
	p.rects, p.rectPolygon = append(p.rects, s.Box), append(p.rectPolygon, at)
}

// mergeNet adds the polygons of the shapes of one net.
func (c *Checker) mergeNet(p *plane, members []uint64) {
	m := &c.merging
	m.boxes, m.shapes = m.boxes[:0], m.shapes[:0]
	for _, key := range members {
		c.slice(p, int32(key))
	}
	for rest := m.sortGroups(c.groupPieces()); len(rest) > 0; {
		n, first := sameGroup(rest), int32(len(p.pieces))
		for _, key := range rest[:n] {
			p.pieces, p.pieceShape = append(p.pieces, m.boxes[int32(key)]), append(p.pieceShape, m.shapes[int32(key)])
		}
		rest = rest[n:]
		c.addPolygon(p, run{first, int32(len(p.pieces))})
	}
}

// Of a polygon with more than manyCorners, only the part near the window is merged.
const manyCorners = 64

// slice turns a shape into pieces, or lists it as lone, or both.
func (c *Checker) slice(p *plane, position int32) {
	m, s := &c.merging, &c.shapes[position]
	merges := s.merges()
	if !merges && (widthOf(s.Box) > 0 || p.rules.Width == 0) || merges && s.Role == Drawn && c.rules.ownSpacing(s) != noSpacing {
		p.lone, p.loneBoxes = append(p.lone, position), append(p.loneBoxes, s.Box)
	}
	switch {
	case !merges:
	case s.Poly == nil:
		m.boxes = append(m.boxes, s.Box)
	case len(s.Poly) > manyCorners:
		m.boxes = m.AppendSlicesWithin(m.boxes, s.Shape.Shape, c.window.Grow(2*p.rules.halo+1))
	default:
		m.boxes = m.AppendSlices(m.boxes, s.Shape.Shape)
	}
	for len(m.shapes) < len(m.boxes) {
		m.shapes = append(m.shapes, position)
	}
}

// groupPieces tells which pieces make one polygon.
func (c *Checker) groupPieces() planar.Groups {
	m := &c.merging
	if m.index.Reset(m.boxes); m.index.HasPile() {
		c.flattenPieces()
	}
	m.groups = m.groups.Reset(len(m.boxes))
	for i := 1; i < len(m.boxes) && !c.stopsAt(i); i++ {
		for j := range m.index.Touching(m.boxes[i]) {
			if j < i && c.shapes[m.shapes[i]].sameOwner(&c.shapes[m.shapes[j]]) {
				m.groups.Join(i, j)
			}
		}
	}
	return m.groups
}

// sortGroups returns a key for each member of some groups, in order.
func (m *merging) sortGroups(groups planar.Groups) []uint64 {
	m.order = m.order[:0]
	for i := range groups {
		m.order = append(m.order, memberKey(int32(groups.Of(i)), i))
	}
	slices.Sort(m.order)
	return m.order
}

func (c *Checker) addPolygon(p *plane, pieces run) {
	boxes, first := p.pieces[pieces.first:pieces.end], p.pieceShape[pieces.first]
	g := polygon{box: boxes[0], net: c.shapes[first].Net, shape: first, body: c.shapes[first].body(), pieces: pieces}
	for i := pieces.first + 1; i < pieces.end; i++ {
		if g.box = g.box.Union(p.pieces[i]); c.shapes[p.pieceShape[i]].body() != g.body {
			g.body = mixed
		}
	}
	g.rects.first = int32(len(p.rects))
	if plainlyFill(boxes, g.box) {
		p.rects, g.area = append(p.rects, g.box), planar.Area(g.box)
	} else {
		p.rects, g.area = c.merging.AppendMaximal(p.rects, boxes)
	}
	g.rects.end = int32(len(p.rects))
	g.narrowest = widthOf(g.box)
	for _, r := range p.rectsOf(&g) {
		p.rectPolygon, g.narrowest = append(p.rectPolygon, int32(len(p.polygons))), min(g.narrowest, widthOf(r))
	}
	p.polygons = append(p.polygons, g)
}

// plainlyFill is a quick test that connected boxes fill their bounds, as a wire and its vias mostly do.
func plainlyFill(boxes []geom.Rect, bounds geom.Rect) bool {
	row, column := true, true
	for _, box := range boxes {
		if box == bounds {
			return true
		}
		row, column = row && box.Dy() == bounds.Dy(), column && box.Dx() == bounds.Dx()
	}
	return row || column
}

// covers reports whether a polygon holds all of a box.
func (p *plane) covers(g *polygon, box geom.Rect) bool {
	// Whatever rectangle lies in a polygon lies in one of its maximal ones.
	for i := range p.index.Touching(pointBox(box.Min)) {
		if p.polygonOf(i) == g && holds(p.rects[i], box) {
			return true
		}
	}
	return false
}

// overlaps reports whether a polygon shares more than a border with a box.
func (p *plane) overlaps(g *polygon, box geom.Rect) bool {
	for i := range p.index.Touching(box) {
		if p.polygonOf(i) == g && p.rects[i].Overlaps(box) {
			return true
		}
	}
	return false
}
