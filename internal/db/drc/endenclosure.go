package drc

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/lef"
)

// An endEnclosureCheck makes a line end overhang the cuts behind it. See lef.EOLEnclosure for its values.
type endEnclosureCheck struct {
	metal            int
	class            int // noClass for every cut
	minWidth, width  int64
	direction, edges string
	equalRectWidth   bool
	overhang, exact  int64
	sides            sideLengths
	parallel         parallelEdges
	forward          int64
}

const endEnclosureRule = "EOLENCLOSURE"

func (c *converter) endEnclosure(rule lef.EOLEnclosure) {
	class, known := c.class(rule, rule.Class)
	if !known {
		return
	}
	k := endEnclosureCheck{
		class: class, minWidth: c.length(rule.MinWidth), width: c.length(rule.Width), direction: rule.Direction, edges: rule.Edges,
		equalRectWidth: rule.EqualRectWidth, overhang: c.length(rule.Overhang), forward: c.length(rule.Forward),
	}
	k.exact = k.overhang
	if rule.Exact != nil && c.isWhole(*rule.Exact) {
		k.exact = c.length(*rule.Exact)
	}
	if rule.ParallelSpace > 0 {
		k.parallel = parallelEdges{1, c.length(rule.ParallelSpace), c.length(rule.Backward), true, c.length(rule.MinLength)}
	} else {
		k.sides = sideLengths{least: c.length(rule.MinLength), both: true}
	}
	for side, holds := range [2]bool{below: rule.Below, above: rule.Above} {
		if k.metal = c.cut.metals[side]; holds && k.metal != design.NoLayer {
			c.add(new(k), 0)
			c.marks(k.metal, c.index)
		}
	}
	c.sees(c.smallestCut() + k.overhang + max(k.width+k.parallel.space, k.parallel.backward, k.forward, c.length(rule.MinLength)))
}

func (k *endEnclosureCheck) run(c *Checker, p *plane) {
	metal := c.other(k.metal)
	for i, box := range p.rects {
		cut := c.shapeOf(p, i)
		if cut.Role != Drawn || !box.Touches(c.window) || k.class != noClass && k.class != p.rules.cut.classes.of(box) {
			continue
		}
		for e := range c.edgesTouching(metal, box.Grow(k.overhang)) {
			if e.isLineEnd(k.width) && c.shapes[e.polygon.shape].sameOwner(cut) {
				k.checkEnd(c, cut, e)
			}
		}
		if !cut.Fixed && c.hasSlantedEnd(metal, cut, k.width, k.overhang) {
			c.report(endEnclosureRule, k.metal, cut.Net, box)
		}
	}
}

func (k *endEnclosureCheck) checkEnd(c *Checker, cut *Shape, e edge) {
	overhang := -max(e.ahead(cut.Box.Min), e.ahead(cut.Box.Max))
	behind := e.zone(max(overhang, 0)+1, 0, 0)
	if overhang >= k.overhang || overhang == k.exact || !behind.Overlaps(cut.Box) || !k.holdsAt(e, cut.Box) ||
		!e.plane.covers(e.polygon, between(e.Box(), cut.Box)) || c.touchesSlanted(e.plane, e.polygon, e.Box()) {
		return
	}
	holds, byWiring := k.parallel.beside(c, e, k.forward)
	if holds && (byWiring || !cut.Fixed || c.bodyOf(e) == wiring) {
		c.reportSize(endEnclosureRule, k.metal, cut.Net, cut.Box, overhang)
	}
}

func (k *endEnclosureCheck) holdsAt(e edge, cut geom.Rect) bool {
	facing, other := cut.Dx(), cut.Dy()
	if e.isVertical() {
		facing, other = other, facing
	}
	switch {
	case k.direction != "" && e.isVertical() != (k.direction == "VERTICAL"):
		return false
	case k.edges == "LONGEDGEONLY" && facing < other, k.edges == "SHORTEDGEONLY" && facing > other:
		return false
	case k.minWidth > 0 && min(e.Length(), e.depth(k.minWidth)) < k.minWidth:
		return false
	}
	return k.sides.has(e) && (!k.equalRectWidth || e.isAsWideAsWire())
}
