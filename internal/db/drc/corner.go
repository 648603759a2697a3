package drc

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// A cornerCheck keeps apart the convex corners that face each other.
type cornerCheck struct {
	widths, spacings []int64 // a spacing holds above its width, but the first always holds
	most             int64
	within           geom.Point // how far it looks at least, in x and in y
	euclidean        bool
	exceptEOL        int64
	exceptSameNet    bool
}

func (c *converter) cornerSpacing(rule lef.CornerSpacing) {
	k := &cornerCheck{euclidean: rule.CornerToCorner, exceptEOL: c.length(rule.ExceptEOL), exceptSameNet: rule.ExceptSameNet}
	for _, row := range rule.Rows {
		k.widths, k.spacings = append(k.widths, c.length(row.Width)), append(k.spacings, c.length(row.Spacing))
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
	for e := range c.edgesNear(p, func(g *polygon) bool { return g.body != still }) {
		if !e.endsConvex() {
			continue
		}
		// The corner points along the edge, and away from its metal.
		away := e.Heading.Step(1).Add(e.Heading.Right().Step(1))
		far := e.To.Add(geom.Point{X: away.X * (max(k.most, k.within.X) - 1), Y: away.Y * (max(k.most, k.within.Y) - 1)})
		zone := pointBox(e.To).Union(pointBox(far))
		for f := range p.edgesTouching(zone) {
			if f.Heading == e.Heading.Back() && f.To != e.To && zone.Contains(f.To) && f.endsConvex() &&
				!c.unrelated(e.polygon, f.polygon) && (k.breaks(e, f) || k.breaks(f, e)) {
				c.reportCorners(e, f)
			}
		}
	}
}

// breaks reports whether the corner at the end of e has that of f too near.
func (k *cornerCheck) breaks(e, f edge) bool {
	if k.exceptSameNet && e.polygon.net == f.polygon.net || e.isLineEnd(k.exceptEOL) || e.next().isLineEnd(k.exceptEOL) {
		return false
	}
	spacing, width := k.spacings[0], e.plane.widthAt(e.polygon, e.To)
	for i, least := range k.widths {
		if width > least {
			spacing = max(spacing, k.spacings[i])
		}
	}
	dx, dy := planar.Gaps(pointBox(e.To), pointBox(f.To))
	if k.euclidean {
		return dx > 0 && dy > 0 && planar.Shorter(geom.Point{X: dx, Y: dy}, spacing)
	}
	return dx < max(spacing, k.within.X) && dy < max(spacing, k.within.Y)
}

func (c *Checker) reportCorners(e, f edge) {
	p, a, b := e.plane, pointBox(e.To), pointBox(f.To)
	if !oneBody(c.bodyAt(p, e.polygon, a.Grow(1)), c.bodyAt(p, f.polygon, b.Grow(1))) &&
		!c.blurred(p, e.polygon, a) && !c.blurred(p, f.polygon, b) {
		c.reportPair("CORNERSPACING", p.layer, e.polygon.net, f.polygon.net, a, b)
	}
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
