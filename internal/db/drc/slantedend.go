package drc

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// Slanted metal is held to the rules on line ends without their conditions, such as PARALLELEDGE.

// lineEnd reports whether e is a true edge at the end of a line that is narrower than width. The corners of the end
// may be cut off, as an octagon's are. It returns where the line's two sides lie, along e.
func (c *Checker) lineEnd(p *plane, e side, width int64) (from, to float64, ok bool) {
	if e.length() >= float64(width) {
		return 0, 0, false
	}
	// recedes reports whether an edge leads from a corner into the metal behind e, and whether it does so at a right angle or less.
	recedes := func(corner, far geom.Point, forward float64) (back, steeply bool) {
		along, out := e.place(corner)
		farAlong, farOut := e.place(far)
		return farOut < out, (farAlong-along)*forward <= (out-farOut)/16
	}
	var flanks [2]side
	for i, direction := range [2]int{-1, 1} {
		steeply := false
		for steps := 1; !steeply; steps++ {
			flanks[i] = e.after(steps * direction)
			corner, far := flanks[i].from, flanks[i].to
			if direction < 0 {
				corner, far = far, corner
			}
			var back bool
			if back, steeply = recedes(corner, far, float64(direction)); !back || steps > 2 {
				return 0, 0, false
			}
		}
	}
	from, _ = e.place(flanks[0].to)
	to, _ = e.place(flanks[1].from)
	inset := func(flank side) float64 { return min(flank.length(), to-from) / 2 }
	return from, to, to-from < float64(width) && c.isExposed(p, e, e.length()/2) &&
		c.isExposed(p, flanks[0], flanks[0].length()-inset(flanks[0])) && c.isExposed(p, flanks[1], inset(flanks[1]))
}

// checkSlantedEnd keeps the metal of other nets out of the zone of e, if that is a line end.
func (c *Checker) checkSlantedEnd(p *plane, e side, zone endZone) {
	from, to, ok := c.lineEnd(p, e, zone.width)
	if !ok {
		return
	}
	from, to = from-float64(zone.side-1), to+float64(zone.side-1)
	back, front := float64(1-zone.backward), float64(zone.forward-1)
	c.corners = [4]geom.Point{e.at(from, back), e.at(to, back), e.at(to, front), e.at(from, front)}
	s, region, end := e.shape, geom.Polygon(c.corners[:]), pointBox(e.from).Union(pointBox(e.to))
	check := func(other *Shape, shape geom.Shape, of body) {
		if !s.sameOwner(other) && !other.ignores(s) && !oneBody(s.body(), of) && comesInto(region, shape, zone.cornerOnly) {
			c.reportPair(zone.rule, p.layer, s.Net, other.Net, end, shape.Box.Intersect(region.Box))
		}
	}
	for i := range p.index.Touching(region.Box) {
		check(c.shapeOf(p, i), geom.Shape{Box: p.rects[i]}, c.bodyAt(p, p.polygonOf(i), p.rects[i].Intersect(region.Box)))
	}
	for i := range p.loneIndex.Touching(region.Box) {
		if other := &c.shapes[p.lone[i]]; other.isSlanted() {
			check(other, other.Shape.Shape, other.body())
		}
	}
}

// comesInto reports whether a shape, or else only a corner of it, touches a region.
func comesInto(region, shape geom.Shape, cornerOnly bool) bool {
	if !cornerOnly {
		return planar.Touches(region, shape)
	}
	corners := shape.Poly
	if box := cornersOf(shape.Box); corners == nil {
		corners = box[:]
	}
	return slices.ContainsFunc(corners, func(at geom.Point) bool { return planar.Contains(region, at) })
}

// reportSlantedIn adds a marker for each slanted shape of another net in a zone around a line end.
func (c *Checker) reportSlantedIn(rule string, e edge, zone geom.Rect, cornerOnly bool) {
	p := e.plane
	for i := range p.loneIndex.Touching(zone) {
		s := &c.shapes[p.lone[i]]
		if s.isSlanted() && !s.sameOwner(&c.shapes[e.polygon.shape]) && planar.Overlaps(zone, s.Shape.Shape) &&
			(!cornerOnly || comesInto(geom.Shape{Box: zone.Grow(-1)}, s.Shape.Shape, true)) &&
			!oneBody(c.bodyOf(e), s.body()) && !c.touchesSlanted(p, e.polygon, e.Box()) {
			c.reportPair(rule, p.layer, e.polygon.net, s.Net, e.Box(), s.Box.Intersect(zone))
		}
	}
}

// hasSlantedIn reports whether a zone has a slanted shape of another net than e's, and whether one is of e's body.
func (c *Checker) hasSlantedIn(e edge, zone geom.Rect) (found, fixed bool) {
	for i := range e.plane.loneIndex.Touching(zone) {
		if s := &c.shapes[e.plane.lone[i]]; s.isSlanted() && !s.sameOwner(&c.shapes[e.polygon.shape]) && planar.Overlaps(zone, s.Shape.Shape) {
			found, fixed = true, fixed || oneBody(c.bodyOf(e), s.body())
		}
	}
	return found, fixed
}

// hasSlantedEnd reports whether a slanted line that is narrower than width ends less than overhang past a cut on it.
func (c *Checker) hasSlantedEnd(metal *plane, cut *Shape, width, overhang int64) bool {
	for s := range c.slantedTouching(metal, cut, cut.Box) {
		if !planar.Overlaps(cut.Box, s.Shape.Shape) {
			continue
		}
		for e := range sides(s) {
			if _, _, ok := c.lineEnd(metal, e, width); ok && isNearEnd(e, cut, overhang) {
				return true
			}
		}
	}
	return false
}

func isNearEnd(e side, cut *Shape, overhang int64) bool {
	corners := cut.Poly
	if box := cornersOf(cut.Box); corners == nil {
		corners = box[:]
	}
	return slices.ContainsFunc(corners, func(at geom.Point) bool {
		_, out := e.place(at)
		return out > float64(1-overhang)
	})
}
