package drc

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// These rules keep cuts out of a region around others, or ask for a cut within one.

// An orthogonalCheck keeps cuts away from the flanks of two that stand side by side.
type orthogonalCheck struct{ within, spacing int64 }

func (c *converter) orthogonalTable(table lef.OrthogonalTable) {
	for _, row := range table.Rows {
		k := orthogonalCheck{c.length(row.Within), c.length(row.Spacing)}
		c.add(k, max(k.within, k.spacing))
		c.sees(k.within + 2*c.smallestCut())
	}
}

func (k orthogonalCheck) run(c *Checker, p *plane) {
	for a := range c.lanes(p) {
		for b := range a.beside(k.within-1, 0) {
			if a.box.Min.Y < b.box.Min.Y && c.shapeOf(p, a.position).Role < Blockage && c.shapeOf(p, b.position).Role < Blockage {
				k.checkFlanks(c, a, b)
			}
		}
	}
}

func (k orthogonalCheck) checkFlanks(c *Checker, a, b lane) {
	p, by := a.plane, geom.Point{X: k.spacing}
	for _, part := range [3]geom.Rect{a.box, between(a.box, b.box), b.box} {
		zone := turn(geom.Rect{Min: part.Min.Sub(by), Max: part.Max.Add(by)}, a.turned)
		for i := range p.index.Touching(zone) {
			third, first := p.polygonOf(i), a.polygon()
			if i != a.position && i != b.position && third.box.Overlaps(zone) && !c.ignored(first, third) &&
				(!oneBody(first.body, third.body) || !oneBody(b.polygon().body, third.body)) {
				c.reportPair("SPACINGTABLE", p.layer, first.net, third.net, turn(part, a.turned), third.box)
			}
		}
	}
}

// A zoneCheck keeps cuts out of the region around those of a class. See lef.KeepoutZone.
type zoneCheck struct {
	class, otherClass int
	end, side         geom.Point // X past the ends of an edge, and Y away from it
	spiral, reach     int64
	aligned           int64 // noSpacing if being in line exempts no cut
	alignedEdge       string
}

func (c *converter) keepoutZone(rule lef.KeepoutZone) {
	class, known := c.class(rule, rule.Class)
	otherClass, otherKnown := c.class(rule, rule.OtherClass)
	if !known || !otherKnown {
		return
	}
	extension := func(e lef.Extension) geom.Point { return geom.Point{X: c.length(e.Side), Y: c.length(e.Forward)} }
	k := &zoneCheck{class, otherClass, extension(rule.End), extension(rule.Side), c.length(rule.Spiral), 0, noSpacing, rule.AlignedEdge}
	if rule.AlignedSpacing != nil {
		k.aligned = c.length(*rule.AlignedSpacing)
	}
	k.reach = max(k.end.X, k.end.Y, k.side.X, k.side.Y, k.spiral)
	c.add(k, k.reach)
}

func (k *zoneCheck) run(c *Checker, p *plane) {
	classes, near := p.rules.cut.classes, c.near(p)
	for i, a := range p.rects {
		if !a.Touches(near) || k.class != noClass && classes.of(a) != k.class {
			continue
		}
		for j := range p.index.Touching(a.Grow(k.reach)) {
			g, h := p.polygonOf(i), p.polygonOf(j)
			if j != i && !c.unrelated(g, h) && (k.otherClass == noClass || classes.of(h.box) == k.otherClass) && k.has(c, a, h.box) {
				c.reportPair("KEEPOUTZONE", p.layer, g.net, h.net, a, h.box)
			}
		}
	}
}

// has reports whether b lies in the zone of a.
func (k *zoneCheck) has(c *Checker, a, b geom.Rect) bool {
	var buffer [4]planar.Edge
	inside := k.spiral > 0 && c.rules.boxesCloser(a, b, k.spiral)
	for _, side := range planar.AppendRectEdges(buffer[:0], a) {
		e, by, name := edge{Edge: &side}, k.side, "SIDE"
		if e.Length() < lengthOf(a) {
			by, name = k.end, "END"
		}
		gap := min(e.ahead(b.Min), e.ahead(b.Max))
		inLine := gap > 0 && between(e.Box(), b) == e.zone(0, 0, gap) && holds(e.zone(0, 0, longest), b)
		if inLine && k.aligned != noSpacing && gap >= k.aligned && (k.alignedEdge == "" || k.alignedEdge == name) {
			return false
		}
		inside = inside || by != (geom.Point{}) && e.zone(a.Dx()+a.Dy()-e.Length(), by.X, by.Y).Overlaps(b)
	}
	return inside
}

// A lonelyCheck finds the cuts that have no other near them.
type lonelyCheck struct {
	class   int
	spacing int64
}

func (c *converter) maxSpacing(rule lef.MaxSpacing) {
	if class, known := c.class(rule, rule.Class); known {
		c.add(lonelyCheck{class, c.floor(rule.Spacing)}, 0)
		c.sees(c.floor(rule.Spacing) + c.smallestCut())
	}
}

func (k lonelyCheck) run(c *Checker, p *plane) {
	for i, box := range p.rects {
		cut := c.shapeOf(p, i)
		if !cut.Fixed && box.Touches(c.window) && (k.class == noClass || k.class == p.rules.cut.classes.of(box)) && !k.hasNeighbour(c, p, i) {
			c.report("MAXSPACING", p.layer, cut.Net, box)
		}
	}
}

func (k lonelyCheck) hasNeighbour(c *Checker, p *plane, cut int) bool {
	for j := range p.index.Touching(p.rects[cut].Grow(k.spacing)) {
		if j != cut && c.shapeOf(p, j).Role == Drawn && c.rules.boxesCloser(p.rects[cut], p.rects[j], k.spacing+1) {
			return true
		}
	}
	return false
}
