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
	metals  [2]int // the layers below and above; either may be design.NoLayer
	classes classList
	// spacings has the rules by the relation of two cuts. Those of the closest relation that has any replace the others.
	spacings [relations]cutSpacings
	reach    int64 // of all those, between edges
	viaSight int64 // see converter.viaSight
}

type cutSpacings struct {
	plain  []cutSpacing
	tables []*cutTable
}

func (s *cutSpacings) isEmpty() bool { return s.plain == nil && s.tables == nil }

// A relation tells how closely two cuts are joined.
type relation uint8

const (
	differentNets relation = iota
	sameNet
	sameMetal // on one side
	sameVia   // on both
	relations
)

func relationNamed(keyword string) relation {
	return relation(max(slices.Index([]string{"", "SAMENET", "SAMEMETAL", "SAMEVIA"}, keyword), 0))
}

func relationOf(rule lef.PlainSpacing) relation {
	return relation(max(slices.Index([]bool{false, rule.SameNet, rule.SameMetal, rule.SameVia}, true), 0))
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
	maxXY   bool
	edges   int64 // between their edges, besides
}

// A cutSpacing holds around each cut that has at least an area.
type cutSpacing struct {
	cutDistance
	area int64
}

func (r *Rules) cutsCloser(a, b geom.Shape, d cutDistance) bool {
	if d.edges > 0 && r.closer(a, b, d.edges) {
		return true
	}
	if d.centers {
		twice := func(box geom.Rect) geom.Shape { return geom.Shape{Box: pointBox(box.Min.Add(box.Max))} }
		a, b, d.length = twice(a.Box), twice(b.Box), 2*d.length
	}
	if d.maxXY {
		return planar.CloserXY(a, b, d.length)
	}
	return r.closer(a, b, d.length)
}

// cutsTooClose returns the rule that two cuts break by themselves, or "".
func (r *Rules) cutsTooClose(l *layerRules, a, b *Shape, related relation) string {
	for related > differentNets && l.cut.spacings[related].isEmpty() {
		related--
	}
	rules := &l.cut.spacings[related]
	for _, s := range rules.plain {
		if s.length > 0 && max(planar.Area(a.Box), planar.Area(b.Box)) >= s.area && r.cutsCloser(a.Shape.Shape, b.Shape.Shape, s.cutDistance) {
			return spacingRuleName
		}
	}
	for _, table := range rules.tables {
		if d := table.distance(a.Box, b.Box); d.length > 0 && r.cutsCloser(a.Shape.Shape, b.Shape.Shape, d) {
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
		gap = max(gap, d.length, d.edges)
	}
	for _, s := range l.spacings[differentNets].plain {
		if max(planar.Area(a), planar.Area(b)) >= s.area {
			need(s.cutDistance)
		}
	}
	for _, table := range l.spacings[differentNets].tables {
		need(table.distance(a, b))
	}
	return gap
}

func (c *converter) convertCut(rules []lef.DesignRule) {
	c.cut.metals, c.cut.classes, c.cut.viaSight = metalsOf(c.design, c.index), classesOf(c.design, c.index), c.viaSight(c.index)
	var enclosures enclosureCheck
	for _, rule := range rules {
		if enclosure, ok := rule.(lef.Enclosure); ok {
			c.enclosure(enclosure, &enclosures)
		} else if !c.layerRule(rule) && !c.cutRule(rule) {
			c.leave(rule)
		}
	}
	c.finishEnclosures(enclosures)
	c.add(cutSpacingCheck{}, c.cut.reach)
	c.ruleCuts()
	c.libraryRules()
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
		c.classTable(rule)
	case lef.OrthogonalTable:
		c.orthogonalTable(rule)
	case lef.KeepoutZone:
		c.keepoutZone(rule)
	case lef.MaxSpacing:
		c.maxSpacing(rule)
	case lef.EOLEnclosure:
		c.endEnclosure(rule)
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
	return cutDistance{length: c.length(rule.Spacing), centers: rule.CenterToCenter, maxXY: rule.MaxXY}
}

func (c *converter) cutSpacing(rule lef.PlainSpacing, area int64) {
	s := cutSpacing{c.cutDistance(rule), area}
	rules := c.spacingsOf(relationOf(rule), s.length)
	rules.plain = append(rules.plain, s)
}

func (c *converter) classTable(source lef.CutSpacingTable) {
	switch {
	case !c.knowsMasks(source, source.SameMask):
	case source.Layer != "" && source.Layer != c.Name:
		c.interLayerTable(source)
	default:
		table := c.cutTable(source, c.index)
		rules := c.spacingsOf(relationNamed(source.Same), table.reach)
		rules.tables = append(rules.tables, table)
	}
}

// spacingsOf returns where a spacing of some reach belongs.
func (c *converter) spacingsOf(related relation, reach int64) *cutSpacings {
	if c.cut.reach = max(c.cut.reach, reach); related >= sameMetal {
		c.reads(c.cut.metals[:]...)
	}
	return &c.cut.spacings[related]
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
		if c.stopsAt(i) {
			return
		}
		a := c.shapeOf(p, i)
		own := c.rules.ownSpacing(a)
		if a.body() == still && own == noSpacing || !box.Touches(near) {
			continue
		}
		width := widthOf(box)
		if a.Poly != nil {
			width = min(width, planar.Width(a.Shape.Shape)+1) // the corners of an octagon are rounded to whole units
		}
		if !a.Fixed && width < p.rules.minWidth {
			c.reportSize("WIDTH", p.layer, a.Net, box, width)
		}
		for j := range p.index.Touching(box.Grow(max(p.rules.cut.reach, own))) {
			if b := c.shapeOf(p, j); j != i && !oneBody(a.body(), b.body()) {
				c.checkCuts(p, a, b)
			}
		}
	}
}

func (c *Checker) checkCuts(p *plane, a, b *Shape) {
	related := differentNets
	if a.sameOwner(b) {
		related = sameNet
		if rules := &p.rules.cut.spacings; !rules[sameMetal].isEmpty() || !rules[sameVia].isEmpty() {
			related += relation(c.metalsOver(p, a, a.Box.Union(b.Box)))
		}
	} else if !c.rules.tooClose(p.rules, a, b) {
		return
	}
	rule := c.rules.cutsTooClose(p.rules, a, b, related)
	switch {
	case rule == "" && related != differentNets:
		return
	case planar.Touches(a.Shape.Shape, b.Shape.Shape):
		rule = Short
	case rule == "":
		rule = spacingRuleName
	}
	c.reportPair(rule, p.layer, a.Net, b.Net, a.Box, b.Box)
}
