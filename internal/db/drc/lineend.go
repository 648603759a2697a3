package drc

import (
	"cmp"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// isLineEnd reports whether e is shorter than width and lies between two convex corners.
func (e edge) isLineEnd(width int64) bool {
	return e.Length() < width && e.startsConvex() && e.endsConvex()
}

// reportEdges adds a marker between an edge and part of another, unless they are of one body or not true edges.
func (c *Checker) reportEdges(rule string, e, f edge, part geom.Rect) {
	if !oneBody(c.bodyOf(e), c.bodyAt(f.plane, f.polygon, part.Grow(1))) {
		c.reportTrueEdges(rule, e, f, part)
	}
}

func (c *Checker) reportTrueEdges(rule string, e, f edge, part geom.Rect) {
	if p := e.plane; !c.blurred(p, e.polygon, e.Box()) && !c.blurred(p, f.polygon, part) {
		c.reportPair(rule, p.layer, e.polygon.net, f.polygon.net, e.Box(), part)
	}
}

// An endOfLineCheck keeps the edges that face a line end away from it.
type endOfLineCheck struct {
	spacing, width, within        int64
	endToEnd, otherEndWidth       int64
	parallelSpace, parallelWithin int64
	parallelEdges                 int // how many sides must have one
}

func (c *converter) endOfLine(rule lef.EndOfLineSpacing) {
	k := &endOfLineCheck{
		spacing: c.length(rule.Spacing), width: c.length(rule.Width), within: c.length(rule.Within),
		endToEnd: c.length(cmp.Or(rule.EndToEnd, rule.Spacing)), otherEndWidth: c.length(cmp.Or(rule.OtherEndWidth, rule.Width)),
		parallelSpace: c.length(rule.ParallelSpace), parallelWithin: c.length(rule.ParallelWithin),
	}
	if rule.TwoEdges {
		k.parallelEdges = 2
	} else if rule.ParallelSpace > 0 {
		k.parallelEdges = 1
	}
	c.HasLineEndRules = true
	c.add(k, max(k.spacing, k.endToEnd, k.within))
	// A marker may touch the far side of the gap, and the rest of the line end must be seen from there.
	c.reach = max(c.reach, max(k.spacing, k.endToEnd)+k.parallelWithin, k.within+max(k.width, k.otherEndWidth)+k.parallelSpace)
}

func (k *endOfLineCheck) run(c *Checker, p *plane) {
	for e := range c.edgesNear(p, func(g *polygon) bool { return g.narrowest < k.width }) {
		if e.isLineEnd(k.width) {
			k.checkEnd(c, e)
		}
	}
}

func (k *endOfLineCheck) checkEnd(c *Checker, e edge) {
	const rule = "ENDOFLINE"
	zone := e.zone(0, k.within, max(k.spacing, k.endToEnd))
	for f := range c.edgesTouching(e.plane, zone) {
		if f.Heading != e.Heading.Back() || !f.Box().Overlaps(zone) {
			continue
		}
		spacing := k.spacing
		if f.isLineEnd(k.otherEndWidth) && runLength(e.Box(), f.Box()) > 0 {
			spacing = k.endToEnd
		}
		if e.Heading.Right().Of(f.From.Sub(e.From)) >= spacing || c.ignored(e.polygon, f.polygon) {
			continue
		}
		if holds, byWiring := k.hasParallelEdges(c, e); holds && byWiring {
			c.reportTrueEdges(rule, e, f, f.Box().Intersect(zone))
		} else if holds {
			c.reportEdges(rule, e, f, f.Box().Intersect(zone))
		}
	}
	if len(e.plane.lone) > 0 {
		if holds, _ := k.hasParallelEdges(c, e); holds {
			c.reportSlantedIn(rule, e, e.zone(0, k.within, k.spacing))
		}
	}
}

// hasParallelEdges reports whether a line end has the neighbours that the rule asks for,
// and whether it would lack them without wiring.
func (k *endOfLineCheck) hasParallelEdges(c *Checker, e edge) (enough, byWiring bool) {
	if k.parallelEdges == 0 {
		return true, false
	}
	sides, fixedSides, out := 0, 0, e.Heading.Right()
	for _, side := range [2]struct {
		corner geom.Point
		away   planar.Heading
	}{{e.From, e.Heading.Back()}, {e.To, e.Heading}} {
		zone := pointBox(side.corner.Sub(out.Step(k.parallelWithin))).Union(
			pointBox(side.corner.Add(out.Step(k.within)).Add(side.away.Step(k.parallelSpace))))
		found, fixed := 0, 0
		for f := range c.edgesTouching(e.plane, zone) {
			if f.Heading.Left() == side.away && f.Box().Overlaps(zone) {
				if found = 1; oneBody(c.bodyOf(e), c.bodyAt(f.plane, f.polygon, f.Box().Intersect(zone).Grow(1))) {
					fixed = 1
				}
			}
		}
		sides, fixedSides = sides+found, fixedSides+fixed
	}
	return sides >= k.parallelEdges, fixedSides < k.parallelEdges
}

// A keepoutCheck keeps metal, or only its corners, out of a region around a line end.
type keepoutCheck struct {
	width, backward, side, forward int64
	cornerOnly                     bool
}

const keepoutRule = "EOLKEEPOUT"

func (c *converter) keepout(rule lef.EOLKeepout) {
	k := &keepoutCheck{c.length(rule.Width), c.length(rule.Backward), c.length(rule.Side), c.length(rule.Forward), rule.CornerOnly}
	c.HasLineEndRules = true
	c.add(k, max(k.backward, k.side+k.width, k.forward))
	c.sees(max(k.backward+k.forward, 2*k.side+k.width))
}

func (k *keepoutCheck) run(c *Checker, p *plane) {
	for e := range c.edgesNear(p, func(g *polygon) bool { return g.narrowest < k.width }) {
		if !e.isLineEnd(k.width) {
			continue
		}
		if zone := e.zone(k.backward, k.side, k.forward); k.cornerOnly {
			c.keepCornersOut(e, zone)
		} else {
			c.keepMetalOut(e, zone)
		}
	}
}

func (c *Checker) keepCornersOut(e edge, zone geom.Rect) {
	for f := range c.edgesTouching(e.plane, zone) {
		corner := pointBox(f.To)
		if corner.Overlaps(zone) && !c.unrelated(e.polygon, f.polygon) && !c.isOwnMetal(e, f.polygon, zone, f.To) {
			c.reportEdges(keepoutRule, e, f, corner)
		}
	}
}

func (c *Checker) keepMetalOut(e edge, zone geom.Rect) {
	p := e.plane
	for i := range p.index.Touching(zone) {
		g, part := p.polygonOf(i), p.rects[i].Intersect(zone)
		if p.rects[i].Overlaps(zone) && !c.unrelated(e.polygon, g) && !c.isOwnMetal(e, g, zone, part.Min) &&
			!oneBody(c.bodyOf(e), c.bodyAt(p, g, part)) && !c.blurred(p, e.polygon, e.Box()) {
			c.reportPair(keepoutRule, p.layer, e.polygon.net, g.net, e.Box(), part)
		}
	}
	c.reportSlantedIn(keepoutRule, e, zone)
}

// isOwnMetal reports whether a point of a polygon is part of the line that ends at e.
func (c *Checker) isOwnMetal(e edge, g *polygon, zone geom.Rect, at geom.Point) bool {
	return g == e.polygon && (g.isRect() || c.joinedWithin(e.plane, g, zone, e.From, at))
}
