package drc

import (
	"cmp"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// A keepoutCheck keeps metal, or only its corners, out of a region around a line end.
type keepoutCheck struct {
	endZone
	minWidth                      int64
	exceptWithin, exceptSameMetal bool
	low, high                     int64
}

// An endZone is a region around the line ends that are shorter than width.
type endZone struct {
	rule                           string
	width, backward, side, forward int64
	cornerOnly                     bool
}

const keepoutRule = "EOLKEEPOUT"

func (c *converter) keepout(rule lef.EOLKeepout) {
	classmates := lo.CountBy(c.design.LEF.Layers[c.index].DesignRules, func(other lef.DesignRule) bool {
		keepout, ok := other.(lef.EOLKeepout)
		return ok && keepout.Class == rule.Class
	})
	if rule.Class != "" && classmates > 1 {
		c.unchecked("LEF58_EOLKEEPOUT CLASS")
		return
	}
	k := &keepoutCheck{
		endZone{keepoutRule, c.length(rule.Width), c.length(rule.Backward), c.length(rule.Side), c.length(rule.Forward), rule.CornerOnly},
		c.length(rule.MinWidth), rule.ExceptWithin, rule.ExceptSameMetal, c.length(rule.Low), c.floor(rule.High),
	}
	c.HasLineEndRules = true
	c.add(k, max(k.backward, k.side+k.width, k.forward))
	c.sees(max(k.backward+k.forward, 2*max(k.side, k.high)+k.width))
	c.slanted.ends = append(c.slanted.ends, k.endZone)
}

func (k *keepoutCheck) run(c *Checker, p *plane) {
	for e := range c.edgesNear(p, func(g *polygon) bool { return g.narrowest < k.width }) {
		if !e.isLineEnd(k.width) || e.Length() < k.minWidth {
			continue
		}
		zone := e.zone(k.backward, k.side, k.forward)
		if k.cornerOnly {
			k.keepCornersOut(c, e, zone)
		} else {
			k.keepMetalOut(c, e, zone)
		}
		c.reportSlantedIn(keepoutRule, e, zone, k.cornerOnly)
	}
}

func (k *keepoutCheck) keepCornersOut(c *Checker, e edge, zone geom.Rect) {
	for f := range c.edgesTouching(e.plane, zone) {
		corner := pointBox(f.To)
		if corner.Overlaps(zone) && !k.isExempt(c, e, f.polygon, zone, corner) {
			c.reportEdges(keepoutRule, e, f, corner)
		}
	}
}

func (k *keepoutCheck) keepMetalOut(c *Checker, e edge, zone geom.Rect) {
	p := e.plane
	for i := range p.index.Touching(zone) {
		g, part := p.polygonOf(i), p.rects[i].Intersect(zone)
		if p.rects[i].Overlaps(zone) && !k.isExempt(c, e, g, zone, part) &&
			!oneBody(c.bodyOf(e), c.bodyAt(p, g, part)) && !c.touchesSlanted(p, e.polygon, e.Box()) {
			c.reportPair(keepoutRule, p.layer, e.polygon.net, g.net, e.Box(), part)
		}
	}
}

// isExempt reports whether a part of a polygon may lie in the zone. The line that ends at e may.
func (k *keepoutCheck) isExempt(c *Checker, e edge, g *polygon, zone, part geom.Rect) bool {
	if g == e.polygon && (g.isRect() || c.joinedWithin(e.plane, g, zone, e.From, part.Min)) {
		return true
	}
	// Only a joint nearby counts, since what lies far away must not decide.
	if g == e.polygon && k.exceptSameMetal && c.joinedWithin(e.plane, g, zone.Grow(k.side), e.From, part.Min) {
		return true
	}
	return c.unrelated(e.polygon, g) || k.exceptWithin && k.isWithin(e, g, part)
}

// isWithin reports whether the metal of a part comes into the excepted strip at either side of a line end.
func (k *keepoutCheck) isWithin(e edge, g *polygon, part geom.Rect) bool {
	strip := func(corner geom.Point, away planar.Heading) geom.Rect {
		out := e.Heading.Right()
		return pointBox(corner.Add(away.Step(k.low)).Sub(out.Step(k.backward))).Union(pointBox(corner.Add(away.Step(k.high)).Add(out.Step(k.forward))))
	}
	first, second := strip(e.From, e.Heading.Back()), strip(e.To, e.Heading)
	for i := range e.plane.index.Touching(part) {
		if r := e.plane.rects[i]; e.plane.polygonOf(i) == g && (r.Touches(first) || r.Touches(second)) {
			return true
		}
	}
	return false
}

// An extensionCheck extends line ends, and then keeps other edges away from them. See lef.EOLExtensionSpacing.
type extensionCheck struct {
	spacing, otherWidth, longest   int64
	rows                           []endExtension // by rising width
	sameMask, parallelOnly, nonEOL bool
	sides                          sideLengths
}

type endExtension struct{ width, toSide, toEnd int64 }

const extensionRule = "EOLEXTENSIONSPACING"

func (c *converter) endExtension(rule lef.EOLExtensionSpacing) {
	if !c.knowsMasks(rule, rule.SameMask) {
		return
	}
	k := &extensionCheck{
		spacing: c.length(rule.Spacing), otherWidth: c.length(rule.OtherWidth),
		sameMask: rule.SameMask, parallelOnly: rule.ParallelOnly, nonEOL: rule.NonEOL, sides: c.sideLengths(rule.Sides),
	}
	var widest int64
	for _, source := range rule.Rows {
		row := endExtension{c.length(source.Width), c.length(source.Extension), c.length(cmp.Or(source.EndToEnd, source.Extension))}
		k.rows, k.longest, widest = append(k.rows, row), max(k.longest, row.toSide, row.toEnd), max(widest, row.width)
	}
	c.HasLineEndRules = true
	c.add(k, k.spacing+max(2*k.longest, widest))
	c.sees(max(k.otherWidth, widest))
	c.slanted.ends = append(c.slanted.ends, endZone{rule: extensionRule, width: widest, side: k.spacing, forward: k.spacing + k.longest})
}

// rowOf returns the extensions of an edge, and whether it is a line end of the rule.
func (k *extensionCheck) rowOf(e edge) (endExtension, bool) {
	for _, row := range k.rows {
		if e.isLineEnd(row.width) {
			return row, k.sides.has(e)
		}
	}
	return endExtension{}, false
}

func (k *extensionCheck) run(c *Checker, p *plane) {
	for e := range c.edgesNear(p, func(*polygon) bool { return true }) {
		row, isEnd := k.rowOf(e)
		if !isEnd {
			continue
		}
		zone := e.zone(0, k.spacing, k.spacing+2*k.longest)
		for f := range c.edgesTouching(p, zone) {
			if part := f.Box().Intersect(zone); f.Box().Overlaps(zone) && k.isTooClose(c, e, row, f, part) {
				c.reportEdges(extensionRule, e, f, part)
			}
		}
		c.reportSlantedIn(extensionRule, e, e.zone(0, k.spacing, k.spacing+row.toSide), false)
	}
}

func (k *extensionCheck) isTooClose(c *Checker, e edge, row endExtension, f edge, part geom.Rect) bool {
	faces := f.Heading == e.Heading.Back()
	ours, theirs := e.zone(0, 0, row.toSide), part
	otherRow, isEnd := k.rowOf(f)
	if faces && isEnd {
		ours, theirs = e.zone(0, 0, row.toEnd), f.zone(0, 0, otherRow.toEnd)
	}
	switch {
	case !faces && (k.parallelOnly || f.Heading == e.Heading || f.ahead(e.From) <= 0 || f.ahead(e.To) <= 0):
		return false
	case k.parallelOnly && (!f.Box().Overlaps(e.zone(0, 0, e.ahead(f.From)+1)) || k.nonEOL && isEnd):
		return false
	case k.otherWidth > 0 && f.plane.widthAt(f.polygon, part.Center()) >= k.otherWidth:
		return false
	case k.sameMask && !c.sameMask(e.plane, e.polygon, e.Box(), f.polygon, part):
		return false
	}
	return c.rules.boxesCloser(ours, theirs, k.spacing) && !c.ignored(e.polygon, f.polygon)
}
