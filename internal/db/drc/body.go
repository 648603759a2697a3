package drc

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// A body tells what a fault is to be blamed on. A positive one is that of a Shape.
type body int32

const (
	still  body = 0  // fixed, and where it always was
	wiring body = -1 // not fixed
	mixed  body = -2 // of a polygon whose shapes differ
)

func (s *Shape) body() body {
	if s.Fixed {
		return body(s.Body)
	}
	return wiring
}

// oneBody reports whether two parties are parts of one fixed thing, so that their fault is not reported.
func oneBody(a, b body) bool { return a == b && a >= still }

// hasWiring reports whether a polygon may have a fault of form that is to be reported.
func (g *polygon) hasWiring() bool { return g.body < still }

// isBentWiring is hasWiring for the faults that no rectangle has.
func (g *polygon) isBentWiring() bool { return g.hasWiring() && !g.isRect() }

// bodyAt returns the body of a polygon's metal within a box. Wiring that adds nothing
// to a fixed shape, such as the pad of a via within a pin, counts as part of that shape.
func (c *Checker) bodyAt(p *plane, g *polygon, box geom.Rect) body {
	if g.body != mixed {
		return g.body
	}
	found := wiring
	c.boxes = c.boxes[:0]
	for i := g.pieces.first; i < g.pieces.end; i++ {
		b := c.shapes[p.pieceShape[i]].body()
		switch {
		case b == wiring || !p.pieces[i].Overlaps(box):
		case found == wiring || found == b:
			found, c.boxes = b, append(c.boxes, p.pieces[i])
		default:
			return wiring
		}
	}
	for i := g.pieces.first; i < g.pieces.end; i++ {
		if piece := p.pieces[i]; !c.shapes[p.pieceShape[i]].Fixed && piece.Overlaps(box) && !planar.Covered(piece.Intersect(box), c.boxes) {
			return wiring
		}
	}
	return found
}

// bodyOf returns the body of the metal along an edge.
func (c *Checker) bodyOf(e edge) body { return c.bodyAt(e.plane, e.polygon, e.zone(1, 0, 0)) }

// unrelated reports whether no rule holds between two polygons, wherever they are.
func (c *Checker) unrelated(g, h *polygon) bool { return oneBody(g.body, h.body) || c.ignored(g, h) }

// ignored reports whether one of two polygons is a blockage that has no hold on the other.
func (c *Checker) ignored(g, h *polygon) bool {
	a, b := &c.shapes[g.shape], &c.shapes[h.shape]
	return a.ignores(b) || b.ignores(a)
}

// joinedWithin reports whether the metal at two points of a polygon is connected within a box.
// Unlike being one polygon, that does not depend on shapes that are far away.
func (c *Checker) joinedWithin(p *plane, g *polygon, box geom.Rect, from, to geom.Point) bool {
	c.boxes = c.boxes[:0]
	for i := range p.index.Touching(box) {
		if p.polygonOf(i) == g {
			c.boxes = append(c.boxes, p.rects[i].Intersect(box))
		}
	}
	// The boxes before reached are joined to from, and those before done have had their turn.
	reached := 0
	take := func(contact geom.Rect) {
		for i := reached; i < len(c.boxes); i++ {
			if c.boxes[i].Touches(contact) {
				c.boxes[i], c.boxes[reached] = c.boxes[reached], c.boxes[i]
				reached++
			}
		}
	}
	take(pointBox(from))
	for done := 0; done < reached; done++ { //nolint:intrange // take moves the end
		if c.boxes[done].Contains(to) {
			return true
		}
		take(c.boxes[done])
	}
	return false
}

// isPortIn reports whether a rectangle of a polygon comes nearest to a box of an obstruction
// only within a port that lies in or against that box. In LEF, a port overrules an obstruction.
func (c *Checker) isPortIn(p *plane, g *polygon, rect geom.Rect, obstruction *Shape, box geom.Rect) bool {
	if obstruction.Role != Obstruction || g.body != mixed {
		return false
	}
	// At twice the scale and one longer, a box has an area even if it is only a line.
	solid := func(r geom.Rect) geom.Rect { return geom.R(2*r.Min.X, 2*r.Min.Y, 2*r.Max.X+1, 2*r.Max.Y+1) }
	nearest, overrules := rect.Intersect(between(rect, box)), false
	c.boxes = c.boxes[:0]
	for i := g.pieces.first; i < g.pieces.end; i++ {
		if piece := p.pieces[i]; piece.Touches(nearest) && oneBody(c.shapes[p.pieceShape[i]].body(), obstruction.body()) {
			c.boxes, overrules = append(c.boxes, solid(piece)), overrules || piece.Touches(box)
		}
	}
	return overrules && planar.Covered(solid(nearest), c.boxes)
}
