package drc

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// A cornerCheck keeps metal away from the convex corners that it does not run beside.
type cornerCheck struct {
	widths, spacings                         []int64 // a spacing holds above its width, but the first always holds
	most                                     int64
	within                                   geom.Point // how far it looks at least, in x and in y
	euclidean                                bool
	exceptEOL                                int64
	exceptSameNet, exceptSameMetal, sameMask bool
}

func (c *converter) cornerSpacing(rule lef.CornerSpacing) {
	if !c.knowsMasks(rule, rule.SameMask) {
		return
	}
	k := &cornerCheck{
		euclidean: rule.CornerToCorner, exceptEOL: c.length(rule.ExceptEOL),
		exceptSameNet: rule.ExceptSameNet, exceptSameMetal: rule.ExceptSameMetal, sameMask: rule.SameMask,
	}
	c.notOnSlanted(rule.Keyword())
	for _, row := range rule.Rows {
		k.widths, k.spacings = append(k.widths, c.floor(row.Width)), append(k.spacings, c.length(row.Spacing))
		k.most = max(k.most, c.length(row.Spacing))
		c.sees(c.length(row.Width))
	}
	if c.Vertical {
		k.within.X = c.length(rule.Within)
	} else {
		k.within.Y = c.length(rule.Within)
	}
	c.HasLineEndRules = true
	c.add(k, max(k.most, c.length(rule.Within))+k.exceptEOL)
}

func (k *cornerCheck) run(c *Checker, p *plane) {
	near, reach := c.near(p), max(k.most, k.within.X, k.within.Y)
	for i, a := range p.rects {
		g := p.polygonOf(i)
		if g.body == still || !a.Touches(near) {
			continue
		}
		for j := range p.index.Touching(a.Grow(reach - 1)) {
			if b, h := p.rects[j], p.polygonOf(j); runLength(a, b) <= 0 && !a.Touches(b) && !c.unrelated(g, h) && (g != h || c.isNotch(p, i, j)) {
				k.checkPair(c, p, corner{g, a.Clamp(b.Center())}, corner{h, b.Clamp(a.Center())})
			}
		}
	}
}

// A corner is that of a maximal rectangle. It may lie on an edge of its polygon.
type corner struct {
	polygon *polygon
	at      geom.Point
}

func (k *cornerCheck) checkPair(c *Checker, p *plane, one, other corner) {
	g, h, a, b := one.polygon, other.polygon, pointBox(one.at), pointBox(other.at)
	if k.exceptSameNet && g.net == h.net || !k.breaks(c, p, one, other.at) && !k.breaks(c, p, other, one.at) {
		return
	}
	if k.sameMask && !c.sameMask(p, g, a, h, b) || k.exceptSameMetal && g == h && c.joinedWithin(p, g, a.Union(b).Grow(k.most), one.at, other.at) {
		return
	}
	if !oneBody(c.bodyAt(p, g, a.Grow(1)), c.bodyAt(p, h, b.Grow(1))) && !c.touchesSlanted(p, g, a) && !c.touchesSlanted(p, h, b) {
		c.reportPair("CORNERSPACING", p.layer, g.net, h.net, a, b)
	}
}

// breaks reports whether a corner is a convex one, and has a point too near.
func (k *cornerCheck) breaks(c *Checker, p *plane, from corner, to geom.Point) bool {
	spacing, width := k.spacings[0], p.widthAt(from.polygon, from.at)
	for i, least := range k.widths {
		if width > least {
			spacing = max(spacing, k.spacings[i])
		}
	}
	dx, dy := planar.Gaps(pointBox(from.at), pointBox(to))
	near := dx < max(spacing, k.within.X) && dy < max(spacing, k.within.Y)
	if k.euclidean {
		near = dx > 0 && dy > 0 && planar.Shorter(geom.Point{X: dx, Y: dy}, spacing)
	}
	return near && p.hasConvexCorner(from.polygon, from.at) && !k.isExempt(c, p, from)
}

func (k *cornerCheck) isExempt(c *Checker, p *plane, at corner) bool {
	if k.exceptEOL == 0 {
		return false
	}
	for e := range c.edgesTouching(p, pointBox(at.at)) {
		if e.polygon == at.polygon && e.isLineEnd(k.exceptEOL) {
			return true
		}
	}
	return false
}

// widthAt returns the width of the widest metal of a polygon that has a point.
func (p *plane) widthAt(g *polygon, at geom.Point) (width int64) {
	for i := range p.index.Touching(pointBox(at)) {
		if p.polygonOf(i) == g {
			width = max(width, widthOf(p.rects[i]))
		}
	}
	return width
}
