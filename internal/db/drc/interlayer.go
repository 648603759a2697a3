package drc

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// An interLayerCheck keeps cuts away from the shapes of another layer.
type interLayerCheck struct {
	layer   int
	spacing cutDistance
	table   *cutTable // if it is not nil, it gives the spacing
	stack   bool      // cuts of one net may lie on top of each other
	// It holds between shapes whose relation is at least from, and less than until.
	from, until relation

	class         int // noClass for every cut
	shortEdgeOnly bool
}

func (c *converter) interLayer(rule lef.InterLayerSpacing) {
	other := c.design.Layer(rule.Layer)
	if other == design.NoLayer || !c.design.Layers[other].Cut && !c.design.Layers[other].Routing {
		c.leave(rule)
		return
	}
	class, known := c.class(rule, rule.Class)
	switch {
	case !known:
	case rule.To == "CONCAVECORNER" || rule.To == "NONEOLCONVEXCORNER":
		k := &cutCornerCheck{other, class, c.length(rule.Spacing), rule.To != "CONCAVECORNER", c.length(rule.EOLWidth), c.length(rule.MinLength)}
		c.add(k, 0)
		c.sees(c.smallestCut() + k.spacing + max(k.spacing, k.eolWidth, k.minLength))
		c.reads(other)
	default:
		k := &interLayerCheck{
			layer: other, spacing: c.cutDistance(rule.PlainSpacing), stack: rule.Stack, from: relationOf(rule.PlainSpacing), until: relations,
			class: class, shortEdgeOnly: rule.To != "",
		}
		if rule.Class != "" && k.from == differentNets {
			k.until = sameNet
		}
		c.addInterLayer(k)
	}
}

func (c *converter) interLayerTable(source lef.CutSpacingTable) {
	other := c.design.Layer(source.Layer)
	if other == design.NoLayer || !c.design.Layers[other].Cut {
		c.unchecked("LEF58_SPACINGTABLE LAYER", other)
		return
	}
	k := &interLayerCheck{
		layer: other, table: c.cutTable(source, other), stack: !source.NoStack, from: relationNamed(source.Same), until: relations, class: noClass,
	}
	if k.spacing.length = k.table.reach; k.from == differentNets {
		k.until = sameNet
	}
	c.addInterLayer(k)
}

// addInterLayer lets a rule for a closer relation replace the others to the same layer.
func (c *converter) addInterLayer(k *interLayerCheck) {
	for _, earlier := range c.checks {
		if other, ok := earlier.(*interLayerCheck); ok && other.layer == k.layer && other.from < k.from {
			other.until = min(other.until, k.from)
		} else if ok && other.layer == k.layer && k.from < other.from {
			k.until = min(k.until, other.from)
		}
	}
	c.add(k, k.spacing.length)
	if c.looksAt(k.layer); k.from >= sameMetal {
		c.reads(c.cut.metals[:]...)
	}
}

func (k *interLayerCheck) run(c *Checker, p *plane) {
	if k.spacing.length == 0 {
		return
	}
	other, near := c.other(k.layer), c.near(p)
	for i, box := range p.rects {
		if !box.Touches(near) || k.class != noClass && k.class != p.rules.cut.classes.of(box) {
			continue
		}
		a, around := c.shapeOf(p, i), box.Grow(k.spacing.length)
		for j := range other.index.Touching(around) {
			b, g, spacing := geom.Shape{Box: other.rects[j]}, other.polygonOf(j), k.spacing
			if k.table != nil {
				spacing = k.table.distance(box, b.Box)
			}
			if spacing.length > 0 && !c.unrelated(p.polygonOf(i), g) && k.applies(c, p, a, other, j) && c.rules.cutsCloser(a.Shape.Shape, b, spacing) &&
				!oneBody(a.body(), c.bodyAt(other, g, b.Box.Intersect(between(box, b.Box).Grow(1)))) {
				c.reportPair(spacingRuleName, p.layer, a.Net, g.net, box, b.Box)
			}
		}
		for j := range other.loneIndex.Touching(around) {
			s := &c.shapes[other.lone[j]]
			if s.isSlanted() && k.from == differentNets && !a.sameOwner(s) && !oneBody(a.body(), s.body()) && c.rules.cutsCloser(a.Shape.Shape, s.Shape.Shape, k.spacing) {
				c.reportPair(spacingRuleName, p.layer, a.Net, s.Net, box, s.Box)
			}
		}
	}
}

func (k *interLayerCheck) applies(c *Checker, p *plane, cut *Shape, other *plane, rect int) bool {
	box, related := other.rects[rect], differentNets
	if cut.sameOwner(c.shapeOf(other, rect)) {
		related = sameNet
		if (k.from >= sameMetal || k.until == sameMetal) && c.metalsOver(p, cut, cut.Box.Union(box)) > 0 {
			related = sameMetal
		}
	}
	switch {
	case related < min(k.from, sameMetal) || related >= k.until:
		return false
	case related == differentNets:
		upright := cut.Box.Dy() > cut.Box.Dx()
		_, across := planar.Gaps(turn(cut.Box, upright), turn(box, upright))
		return !k.shortEdgeOnly || across < 0 || cut.Box.Dx() == cut.Box.Dy() && runLength(box, cut.Box) > 0
	case other.rules.Cut:
		return !k.stack || !holds(box, cut.Box) && !holds(cut.Box, box)
	}
	// The rule is on the edges of metal that face the cut, not on the metal that it lies under.
	return runLength(box, cut.Box) > 0 && !box.Touches(cut.Box) && !other.covers(other.polygonOf(rect), between(box, cut.Box)) ||
		runLength(box, cut.Box) <= 0 && other.hasConvexCorner(other.polygonOf(rect), box.Clamp(cut.Box.Center()))
}

// A cutCornerCheck keeps a cut away from the concave corners of the metal that it lies in, or from
// the convex ones that are not at a line end. There the cut must stay out of a triangle.
type cutCornerCheck struct {
	layer, class        int
	spacing             int64
	convex              bool
	eolWidth, minLength int64
}

func (k *cutCornerCheck) run(c *Checker, p *plane) {
	metal := c.other(k.layer)
	for i, box := range p.rects {
		cut := c.shapeOf(p, i)
		if metal.rules.Cut || !box.Touches(c.window) || k.class != noClass && k.class != p.rules.cut.classes.of(box) {
			continue
		}
		around := box.Grow(k.spacing)
		for e := range c.edgesTouching(metal, around) {
			if e.endsConvex() == k.convex && around.Contains(e.To) && c.shapes[e.polygon.shape].sameOwner(cut) && k.isTooNear(c, e, box) &&
				c.joinedWithin(metal, e.polygon, around, box.Center(), e.To) && (!cut.Fixed || c.bodyAt(metal, e.polygon, pointBox(e.To).Grow(1)) == wiring) {
				c.report(spacingRuleName, p.layer, cut.Net, box)
			}
		}
	}
}

// isTooNear reports whether a cut is too near the corner at which e ends.
func (k *cutCornerCheck) isTooNear(c *Checker, e edge, cut geom.Rect) bool {
	if !k.convex {
		return c.rules.boxesCloser(cut, pointBox(e.To), k.spacing)
	}
	f, sides := e.next(), sideLengths{least: k.minLength, both: true}
	if e.isLineEnd(k.eolWidth) && sides.has(e) || f.isLineEnd(k.eolWidth) && sides.has(f) {
		return false
	}
	c.corners[0], c.corners[1], c.corners[2] = e.To, e.To.Add(f.Heading.Step(min(f.Length(), k.spacing))), e.To.Sub(e.Heading.Step(min(e.Length(), k.spacing)))
	return planar.Overlaps(cut, geom.Polygon(c.corners[:3]))
}
