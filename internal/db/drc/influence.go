package drc

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

const influenceRule = "INFLUENCE"

// A stubCheck gives the spacing of wide metal to the start of each stub that leaves it.
type stubCheck struct {
	spacing, influence int64
	wide, stub         widthRange
}

func (c *converter) influence(rule lef.InfluenceSpacing) {
	k := &stubCheck{c.length(rule.Spacing), c.length(rule.Influence), c.widthRange(rule.MinWidth, rule.MaxWidth), anyWidth}
	if rule.StubMaxWidth > 0 {
		k.stub = c.widthRange(rule.StubMinWidth, rule.StubMaxWidth)
	}
	c.add(k, k.spacing+k.influence)
	c.sees(k.wide.least)
	c.notOnSlanted(rule.Keyword())
}

func (k *stubCheck) run(c *Checker, p *plane) {
	for i, wide := range p.rects {
		g := p.polygonOf(i)
		if g.isRect() || !k.wide.has(widthOf(wide)) || c.shapes[g.shape].Role != Drawn {
			continue
		}
		zone := wide.Grow(k.influence)
		for j := range p.index.Touching(zone.Intersect(c.near(p))) {
			stub := p.rects[j]
			if p.polygonOf(j) == g && j != i && widthOf(stub) < k.wide.least && k.stub.has(widthOf(stub)) && stub.Overlaps(zone) &&
				c.joinedWithin(p, g, zone, wide.Min, stub.Intersect(zone).Min) {
				k.checkStub(c, p, g, stub.Intersect(zone))
			}
		}
	}
}

func (k *stubCheck) checkStub(c *Checker, p *plane, g *polygon, stub geom.Rect) {
	for i := range p.index.Touching(stub.Grow(k.spacing)) {
		other, h := p.rects[i], p.polygonOf(i)
		if c.shapes[g.shape].sameOwner(&c.shapes[h.shape]) || c.unrelated(g, h) || stub.Touches(other) || !c.rules.boxesCloser(stub, other, k.spacing) {
			continue
		}
		if !oneBody(c.bodyAt(p, g, stub), c.bodyAt(p, h, other.Intersect(stub.Grow(k.spacing)))) {
			c.reportPair(influenceRule, p.layer, g.net, h.net, stub, other)
		}
	}
}

// A haloCheck gives more room to the wires that stand square to the side of wide metal, and near it.
type haloCheck struct{ width, within, spacing int64 }

func (c *converter) influenceTable(table lef.InfluenceTable) {
	c.notOnSlanted(table.Keyword())
	for _, row := range table.Rows {
		k := haloCheck{c.floor(row.Width), c.length(row.Within), c.length(row.Spacing)}
		c.add(k, max(k.within, k.spacing))
		c.sees(k.width)
	}
}

func (k haloCheck) run(c *Checker, p *plane) {
	var buffer [4]planar.Edge
	for i, wide := range p.rects {
		if c.rules.ruleWidth(p.rules, c.shapeOf(p, i), widthOf(wide)) <= k.width {
			continue
		}
		for _, side := range planar.AppendRectEdges(buffer[:0], wide) {
			k.checkSide(c, edge{&side, p.polygonOf(i), p})
		}
	}
}

func (k haloCheck) checkSide(c *Checker, side edge) {
	p, halo := side.plane, side.zone(0, 0, k.within)
	standsSquare := func(r geom.Rect) bool { return (side.Heading&1 == 0) == (r.Dy() > r.Dx()) }
	for i := range p.index.Touching(halo.Intersect(c.near(p))) {
		if !p.rects[i].Overlaps(halo) || !standsSquare(p.rects[i]) {
			continue
		}
		a := p.rects[i].Intersect(halo)
		for j := range p.index.Touching(a.Grow(k.spacing).Intersect(halo)) {
			b, g, h := p.rects[j].Intersect(halo), p.polygonOf(i), p.polygonOf(j)
			gap, gapInY := planar.Gaps(a, b)
			if side.Heading&1 != 0 {
				gap = gapInY
			}
			if gap <= 0 || !p.rects[j].Overlaps(halo) || !c.rules.boxesCloser(a, b, k.spacing) || c.ignored(g, h) || g == h && p.overlaps(g, between(a, b)) {
				continue
			}
			if one := c.bodyAt(p, g, a); !oneBody(one, c.bodyAt(p, h, b)) || !oneBody(one, c.bodyAt(p, side.polygon, a.Union(b).Grow(k.within+1))) {
				c.reportPair(influenceRule, p.layer, g.net, h.net, a, b)
			}
		}
	}
}
