package drc

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// A cornerCheck keeps metal away from the convex corners that it does not run beside.
type cornerCheck struct {
	rows                                     cornerRows
	within                                   geom.Point // how far it looks at least, in x and in y
	euclidean                                bool
	exceptEOL                                int64
	exceptSameNet, exceptSameMetal, sameMask bool
}

// cornerRows give the spacing of a corner by the width of its metal.
type cornerRows struct {
	widths, spacings []int64 // a spacing holds above its width, but the first always holds
	most             int64
}

func (c *converter) cornerRows(rows []lef.CornerRow) (k cornerRows) {
	for _, row := range rows {
		k.widths, k.spacings = append(k.widths, c.floor(row.Width)), append(k.spacings, c.length(row.Spacing))
		k.most = max(k.most, c.length(row.Spacing))
		c.sees(c.length(row.Width))
	}
	return k
}

func (k *cornerRows) spacingAt(p *plane, at corner) int64 {
	spacing, width := k.spacings[0], p.widthAt(at.polygon, at.at)
	for i, least := range k.widths {
		if width > least {
			spacing = max(spacing, k.spacings[i])
		}
	}
	return spacing
}

func (c *converter) cornerSpacing(rule lef.CornerSpacing) {
	if !c.knowsMasks(rule, rule.SameMask) {
		return
	}
	k := &cornerCheck{
		rows: c.cornerRows(rule.Rows), euclidean: rule.CornerToCorner, exceptEOL: c.length(rule.ExceptEOL),
		exceptSameNet: rule.ExceptSameNet, exceptSameMetal: rule.ExceptSameMetal, sameMask: rule.SameMask,
	}
	c.notOnSlanted(rule.Keyword())
	if c.Vertical {
		k.within.X = c.length(rule.Within)
	} else {
		k.within.Y = c.length(rule.Within)
	}
	c.HasLineEndRules = true
	c.add(k, max(k.rows.most, c.length(rule.Within))+k.exceptEOL)
}

func (k *cornerCheck) run(c *Checker, p *plane) {
	near, reach := c.near(p), max(k.rows.most, k.within.X, k.within.Y)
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
	if k.sameMask && !c.sameMask(p, g, a, h, b) || k.exceptSameMetal && g == h && c.joinedWithin(p, g, a.Union(b).Grow(k.rows.most), one.at, other.at) {
		return
	}
	if !oneBody(c.bodyAt(p, g, a.Grow(1)), c.bodyAt(p, h, b.Grow(1))) && !c.touchesSlanted(p, g, a) && !c.touchesSlanted(p, h, b) {
		c.reportPair("CORNERSPACING", p.layer, g.net, h.net, a, b)
	}
}

// breaks reports whether a corner is a convex one, and has a point too near.
func (k *cornerCheck) breaks(c *Checker, p *plane, from corner, to geom.Point) bool {
	spacing := k.rows.spacingAt(p, from)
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

// A concaveCheck keeps edges out of the square in front of a concave corner.
type concaveCheck struct {
	rows          cornerRows
	minLength     int64
	exceptSameNet bool
}

func (c *converter) concaveCorner(rule lef.ConcaveCornerSpacing) {
	k := &concaveCheck{c.cornerRows(rule.Rows), c.length(rule.MinLength), rule.ExceptSameNet}
	c.add(k, k.rows.most)
	c.sees(k.minLength)
	c.notOnSlanted(rule.Keyword())
}

func (k *concaveCheck) run(c *Checker, p *plane) {
	for e := range c.edgesNear(p, func(g *polygon) bool { return !g.isRect() }) {
		g, at := e.polygon, pointBox(e.To)
		if e.endsConvex() || min(e.Length(), e.next().Length()) < k.minLength || c.touchesSlanted(p, g, at) {
			continue
		}
		spacing := k.rows.spacingAt(p, corner{g, e.To})
		square := at.Union(at.Add(e.Heading.Back().Step(spacing)).Add(e.Heading.Right().Step(spacing)))
		for f := range c.edgesTouching(p, square) {
			h, part := f.polygon, f.Box().Intersect(square)
			if f.Box().Overlaps(square) && f.ahead(e.To) > 0 && (!k.exceptSameNet || g.net != h.net) && !c.ignored(g, h) &&
				!oneBody(c.bodyAt(p, g, at.Grow(1)), c.bodyAt(p, h, part.Grow(1))) {
				c.reportPair("CORNERSPACING", p.layer, g.net, h.net, at, part)
			}
		}
	}
}
