package drc

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// cutRules holds what the checks of a cut layer share.
type cutRules struct {
	metals   [2]int // the layers below and above; either may be design.NoLayer
	classes  []cutClass
	spacings []cutSpacing
	sameNet  []cutSpacing // if there are any, they replace spacings and tables within a net
	tables   []*cutTable
	reach    int64 // of all those, between edges
}

// The sides of a cut layer.
const (
	below = iota
	above
)

// A cutDistance is measured between the edges of cuts, or between their centres.
type cutDistance struct {
	length  int64
	centers bool
}

// A cutSpacing holds around each cut that has at least an area.
type cutSpacing struct {
	cutDistance
	area int64
}

func (r *Rules) cutsCloser(a, b geom.Shape, d cutDistance) bool {
	if !d.centers {
		return r.closer(a, b, d.length)
	}
	twice := func(box geom.Rect) geom.Rect { return pointBox(box.Min.Add(box.Max)) }
	return r.boxesCloser(twice(a.Box), twice(b.Box), 2*d.length)
}

// cutsTooClose returns the rule that two cuts break by themselves, or "".
func (r *Rules) cutsTooClose(l *layerRules, a, b *Shape, sameNet bool) string {
	spacings, tables := l.cut.spacings, l.cut.tables
	if sameNet && l.cut.sameNet != nil {
		spacings, tables = l.cut.sameNet, nil
	}
	for _, s := range spacings {
		if s.length > 0 && max(planar.Area(a.Box), planar.Area(b.Box)) >= s.area && r.cutsCloser(a.Shape.Shape, b.Shape.Shape, s.cutDistance) {
			return spacingRuleName
		}
	}
	for _, table := range tables {
		if d := table.distance(&l.cut, a.Box, b.Box); d.length > 0 && r.cutsCloser(a.Shape.Shape, b.Shape.Shape, d) {
			return "SPACINGTABLE"
		}
	}
	return ""
}

// edgeSpacing returns the gap that two square cuts need.
func (l *cutRules) edgeSpacing(widthA, widthB, runLength int64) (gap int64) {
	a := geom.R(0, 0, widthA, widthA)
	b := geom.R(0, 0, widthB, widthB).Add(geom.Point{X: widthA + 1, Y: widthA - min(max(runLength, 0), widthA)})
	need := func(d cutDistance) {
		if d.centers {
			d.length -= (widthA + widthB) / 2
		}
		gap = max(gap, d.length)
	}
	for _, s := range l.spacings {
		if max(planar.Area(a), planar.Area(b)) >= s.area {
			need(s.cutDistance)
		}
	}
	for _, table := range l.tables {
		need(table.distance(l, a, b))
	}
	return gap
}

func (c *converter) convertCut(rules []lef.DesignRule) {
	c.cut.metals = metalsOf(c.design, c.index)
	for _, rule := range rules {
		if class, ok := rule.(lef.CutClass); ok {
			c.cutClass(class)
		}
	}
	var enclosures enclosureCheck
	for _, rule := range rules {
		if enclosure, ok := rule.(lef.Enclosure); ok {
			c.enclosure(enclosure, &enclosures)
		} else if !c.cutRule(rule) {
			c.leave(rule)
		}
	}
	c.finishEnclosures(enclosures)
	c.add(cutSpacingCheck{}, c.cut.reach)
	c.ruleCuts()
	c.MinSpacing = c.cut.edgeSpacing(c.smallestCut(), c.smallestCut(), 0)
}

// cutRule takes the rules on the distance of cuts, and reports whether this is one.
func (c *converter) cutRule(rule lef.DesignRule) bool {
	switch rule := rule.(type) {
	case lef.CutClass:
	case lef.PlainSpacing:
		c.cutSpacing(rule, 0)
	case lef.CutAreaSpacing:
		c.cutSpacing(rule.PlainSpacing, c.area(rule.Area))
	case lef.CutSpacingTable:
		c.cutTable(rule)
	case lef.AdjacentCutsSpacing:
		c.adjacentCuts(rule)
	case lef.ParallelOverlapSpacing:
		c.parallelOverlap(rule)
	case lef.InterLayerSpacing:
		c.interLayer(rule)
	case lef.ArraySpacing:
		c.arraySpacing(rule)
	default:
		return false
	}
	return true
}

func (c *converter) cutDistance(rule lef.PlainSpacing) cutDistance {
	return cutDistance{c.length(rule.Spacing), rule.CenterToCenter}
}

func (c *converter) cutSpacing(rule lef.PlainSpacing, area int64) {
	s := cutSpacing{c.cutDistance(rule), area}
	if c.cut.reach = max(c.cut.reach, s.length); rule.SameNet {
		c.cut.sameNet = append(c.cut.sameNet, s)
	} else {
		c.cut.spacings = append(c.cut.spacings, s)
	}
}

// smallestCut returns the layer's WIDTH, or if it has none, that of the narrowest cut of a via.
func (c *converter) smallestCut() int64 {
	width := c.Width
	for _, via := range c.design.Vias {
		for _, s := range via.Shapes {
			if c.Width == 0 && s.Layer == c.index && (width == 0 || widthOf(s.Box) < width) {
				width = widthOf(s.Box)
			}
		}
	}
	return width
}

// metalsOf returns the routing layers below and above a cut layer. Vias know
// them best, since the layers of several files may be in an odd order.
func metalsOf(d *design.Design, cut int) [2]int {
	routing := func(layer int) int {
		if layer < 0 || layer >= len(d.Layers) || !d.Layers[layer].Routing {
			return design.NoLayer
		}
		return layer
	}
	at := slices.IndexFunc(d.Vias, func(v *design.Via) bool { return v.Cut == cut && len(v.Layers) == 3 && v.Bottom != v.Top })
	if at >= 0 {
		return [2]int{routing(d.Vias[at].Bottom), routing(d.Vias[at].Top)}
	}
	return [2]int{routing(cut - 1), routing(cut + 1)}
}

// A cutSpacingCheck finds the cuts that are too small, touch or are too close.
type cutSpacingCheck struct{}

func (cutSpacingCheck) run(c *Checker, p *plane) {
	near := c.near(p)
	for i, box := range p.rects {
		a := c.shapeOf(p, i)
		own := c.rules.ownSpacing(a)
		if a.body() == still && own == noSpacing || !box.Touches(near) {
			continue
		}
		if !a.Fixed && widthOf(box) < p.rules.Width {
			c.report("WIDTH", p.layer, a.Net, box)
		}
		for j := range p.index.Touching(box.Grow(max(p.rules.cut.reach, own))) {
			if b := c.shapeOf(p, j); j != i && !oneBody(a.body(), b.body()) {
				c.checkCuts(p, a, b)
			}
		}
	}
}

func (c *Checker) checkCuts(p *plane, a, b *Shape) {
	sameNet := a.sameOwner(b)
	if !sameNet && !c.rules.tooClose(p.rules, a, b) {
		return
	}
	rule := c.rules.cutsTooClose(p.rules, a, b, sameNet)
	switch {
	case rule == "" && sameNet:
		return
	case planar.Touches(a.Shape.Shape, b.Shape.Shape):
		rule = Short
	case rule == "":
		rule = spacingRuleName
	}
	c.reportPair(rule, p.layer, a.Net, b.Net, a.Box, b.Box)
}
