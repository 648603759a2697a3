package drc

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// These are the spacings of metal that depend on more than its widths and how far it runs side by side.

// A tableCheck holds metal to a spacing table that has conditions. See lef.ConditionalSpacingTable.
type tableCheck struct {
	entries                  []widthSpacing
	most                     int64
	wrongDirection, sameMask bool
	exceptEOL                int64
	rows                     []tableRow
}

// A tableRow allows the distances from low up to but not including high, beside metal of at least a width.
type tableRow struct{ width, low, high int64 }

func (c *converter) conditionalTable(rule lef.ConditionalSpacingTable) {
	if !c.knowsMasks(rule, rule.SameMask) {
		return
	}
	k := &tableCheck{entries: c.tableEntries(rule.Table), wrongDirection: rule.WrongDirection, sameMask: rule.SameMask, exceptEOL: c.length(rule.ExceptEOL)}
	for i, row := range rule.Table.Rows {
		except := rule.ExceptWithin[i]
		k.rows = append(k.rows, tableRow{c.floor(row.Width) + 1, c.length(except[0]), c.length(except[1])})
	}
	if !rule.WrongDirection && !rule.SameMask && rule.ExceptEOL == 0 && rule.ExceptWithin[0] == [2]lef.Length{} {
		c.spacing.least = max(c.spacing.least, k.entries[0].spacing)
	}
	c.addTable(k)
	c.notOnSlanted(rule.Keyword())
}

func (c *converter) addTable(k *tableCheck) {
	for _, entry := range k.entries {
		k.most = max(k.most, entry.spacing)
		c.sees(max(entry.one.least, entry.other.least, entry.minRun, k.exceptEOL))
	}
	c.add(k, k.most)
}

func (c *converter) sameMaskSpacing(rule lef.SameMaskSpacing) {
	if spacing := c.length(rule.Spacing); c.Masks == 0 {
		c.spacing.least = max(c.spacing.least, spacing)
	} else if c.knowsMasks(lef.PlainSpacing{}, true) {
		c.addTable(&tableCheck{entries: []widthSpacing{{spacing, anyWidth, anyWidth, unbounded}}, sameMask: true})
		c.notOnSlanted(rule.Keyword())
	}
}

// isAcross reports whether an entry has a negative run length. Its spacing is then measured straight across.
func (r *widthSpacing) isAcross() bool { return r.minRun != unbounded && r.minRun <= 0 }

func (k *tableCheck) run(c *Checker, p *plane) {
	near := c.near(p)
	for i, a := range p.rects {
		g := p.polygonOf(i)
		if g.body == still || !a.Touches(near) {
			continue
		}
		for j := range p.index.Touching(a.Grow(k.most)) {
			b, h := p.rects[j], p.polygonOf(j)
			if a.Touches(b) || c.unrelated(g, h) || !k.breaks(c, p, i, j) {
				continue
			}
			gap := between(a, b)
			if g == h && !c.isNotch(p, i, j) || p.covers(g, gap) || p.covers(h, gap) || k.isExempt(c, p, g, h, gap) {
				continue
			}
			if around := gap.Grow(1); !oneBody(c.bodyAt(p, g, a.Intersect(around)), c.bodyAt(p, h, b.Intersect(around))) {
				c.reportPair(spacingRuleName, p.layer, g.net, h.net, a, b)
			}
		}
	}
}

func (k *tableCheck) breaks(c *Checker, p *plane, i, j int) bool {
	a, b := p.rects[i], p.rects[j]
	widthA, widthB := c.rules.ruleWidth(p.rules, c.shapeOf(p, i), widthOf(a)), c.rules.ruleWidth(p.rules, c.shapeOf(p, j), widthOf(b))
	dx, dy := planar.Gaps(a, b)
	if k.wrongDirection && (dx > dy) == p.rules.Vertical {
		return false
	}
	for row, r := range slices.Backward(k.rows) {
		if max(widthA, widthB) >= r.width || row == 0 {
			if r.low <= max(dx, dy) && max(dx, dy) < r.high {
				return false
			}
			break
		}
	}
	return slices.ContainsFunc(k.entries, func(r widthSpacing) bool {
		return r.holds(widthA, widthB, -min(dx, dy)) && (r.isAcross() && max(dx, dy) < r.spacing || c.rules.boxesCloser(a, b, r.spacing))
	})
}

func (k *tableCheck) isExempt(c *Checker, p *plane, g, h *polygon, gap geom.Rect) bool {
	if k.sameMask && !c.sameMask(p, g, gap, h, gap) {
		return true
	}
	if k.exceptEOL == 0 {
		return false
	}
	for e := range c.edgesTouching(p, gap) {
		if (e.polygon == g || e.polygon == h) && e.isLineEnd(k.exceptEOL) && e.zone(0, 0, 1).Overlaps(gap) {
			return true
		}
	}
	return false
}

// A wrongWayCheck spaces the edges that run across the layer's direction.
type wrongWayCheck struct{ spacing, nonEOL, prl int64 }

func (c *converter) wrongWaySpacing(rule lef.WrongDirectionSpacing) {
	k := wrongWayCheck{c.length(rule.Spacing), c.length(rule.NonEOL), c.floor(rule.PRL)}
	c.add(k, max(k.spacing, -k.prl))
	c.sees(max(k.nonEOL, k.prl))
	c.notOnSlanted(rule.Keyword())
}

func (k wrongWayCheck) run(c *Checker, p *plane) {
	for e := range c.edgesNear(p, func(g *polygon) bool { return g.body != still }) {
		if e.isVertical() == p.rules.Vertical || e.isLineEnd(k.nonEOL) {
			continue
		}
		zone := e.zone(0, max(-k.prl, 0), k.spacing)
		for f := range c.edgesTouching(p, zone) {
			if f.Heading != e.Heading.Back() || !f.Box().Overlaps(zone) || f.isLineEnd(k.nonEOL) || c.ignored(e.polygon, f.polygon) {
				continue
			}
			gap := between(e.Box(), f.Box())
			if run := max(e.Heading.Of(gap.Max.Sub(gap.Min)), e.Heading.Of(gap.Min.Sub(gap.Max))); k.prl < 0 || run > k.prl {
				c.reportFacing(e, f, gap)
			}
		}
	}
}

// reportFacing adds a marker on the gap between two edges, unless the metal at both sides of it is of one body.
func (c *Checker) reportFacing(e, f edge, gap geom.Rect) {
	p, around := e.plane, gap.Grow(1)
	if !oneBody(c.bodyAt(p, e.polygon, e.zone(1, 0, 0).Intersect(around)), c.bodyAt(p, f.polygon, f.zone(1, 0, 0).Intersect(around))) {
		c.reportPair(spacingRuleName, p.layer, e.polygon.net, f.polygon.net, e.Box(), f.Box())
	}
}
