package drc

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// A sizeTable lists the sizes that a rule allows. Any above the last is allowed too.
type sizeTable struct {
	rule  string
	sizes []int64
}

func (t sizeTable) allows(size int64) bool {
	return len(t.sizes) == 0 || size >= t.last() || slices.Contains(t.sizes, size)
}

func (t sizeTable) first() int64 {
	if len(t.sizes) == 0 {
		return 0
	}
	return t.sizes[0]
}

func (t sizeTable) last() int64 {
	if len(t.sizes) == 0 {
		return 0
	}
	return t.sizes[len(t.sizes)-1]
}

// The tables of a layer, by the direction of the metal.
const (
	rightWay = iota
	wrongWay
)

func way(wrongDirection bool) int {
	if wrongDirection {
		return wrongWay
	}
	return rightWay
}

// A widthCheck holds metal to the widths that the layer allows.
type widthCheck struct {
	least, most   int64
	widths, spans [2]sizeTable
	vertical      bool // the right way
	// Two inside corners must be apart by one of orthogonal, across the right way or along it, and by diagonal in a straight line.
	orthogonal [2]int64
	diagonal   int64
}

// widthRule takes the rules on width, and reports whether this is one.
func (c *converter) widthRule(rule lef.DesignRule, k *widthCheck) bool {
	table := func(name string, sizes ...lef.Length) sizeTable {
		t, last := sizeTable{rule: name}, slices.Max(sizes)
		for _, size := range slices.Sorted(slices.Values(sizes)) {
			if c.isWhole(size) || size == last {
				t.sizes = append(t.sizes, c.length(size))
			}
		}
		return t
	}
	switch rule := rule.(type) {
	case lef.MinWidth:
		if !rule.WrongDirection {
			c.minWidth = c.length(rule.Width)
		} else if k.widths[wrongWay].sizes == nil {
			k.widths[wrongWay] = table(minWidthRule, rule.Width)
		}
	case lef.MaxWidth:
		k.most = c.floor(rule.Width)
	case lef.WidthTable:
		k.widths[way(rule.WrongDirection)] = table("WIDTHTABLE", rule.Widths...)
		if rule.Orthogonal {
			k.orthogonal[way(rule.WrongDirection)] = c.length(slices.Min(rule.Widths))
		}
	case lef.SpanLengthTable:
		k.spans[way(rule.WrongDirection)] = table("SPANLENGTHTABLE", rule.Lengths...)
		k.diagonal = max(k.diagonal, c.length(rule.Orthogonal))
		c.notOnSlanted(rule.Keyword())
	default:
		return false
	}
	return true
}

const minWidthRule = "MINWIDTH"

func (c *converter) finishWidths(k widthCheck) {
	if !c.Routing {
		return
	}
	if k.widths[wrongWay].sizes == nil {
		k.widths[wrongWay] = k.widths[rightWay]
	}
	if k.spans[wrongWay].sizes == nil {
		k.spans[wrongWay] = k.spans[rightWay]
	}
	if k.orthogonal != [2]int64{} {
		k.orthogonal = [2]int64{cmp.Or(k.orthogonal[rightWay], k.widths[rightWay].first()), cmp.Or(k.orthogonal[wrongWay], k.widths[wrongWay].first())}
	}
	k.least, k.vertical = c.minWidth, c.Vertical
	c.add(&k, max(k.neck(), k.spans[rightWay].last(), k.spans[wrongWay].last(), c.WrongWayWidth))
	c.sees(max(k.widths[rightWay].last(), k.widths[wrongWay].last()))
	c.sees(k.most)
}

// neck returns how far apart two inside corners may be, and still be at fault.
func (k *widthCheck) neck() int64 {
	return max(k.least, k.diagonal, k.orthogonal[rightWay], k.orthogonal[wrongWay])
}

func (k *widthCheck) run(c *Checker, p *plane) {
	for i, r := range p.rects {
		if g := p.polygonOf(i); g.hasWiring() && r.Touches(c.window) {
			k.checkRect(c, p, g, r)
			k.checkJoints(c, p, g, r)
		}
	}
	sight := max(k.neck(), k.spans[rightWay].last(), k.spans[wrongWay].last())
	for e := range c.edgesNear(p, func(g *polygon) bool { return g.hasWiring() && g.narrowest < sight }) {
		if e.Heading > planar.North {
			continue // each pair of edges is met from its bottom or its right
		}
		for f := range c.edgesTouching(p, e.zone(sight, k.neck(), 0)) {
			if f.polygon == e.polygon && f.Heading == e.Heading.Back() {
				k.checkAcross(c, e, f)
			}
		}
	}
}

// checkRect checks the width of a maximal rectangle: the shorter of its sides.
func (k *widthCheck) checkRect(c *Checker, p *plane, g *polygon, r geom.Rect) {
	width := widthOf(r)
	table := k.widths[way(r.Dx() != r.Dy() && (r.Dy() > r.Dx()) != k.vertical)]
	switch {
	case k.most > 0 && width > k.most:
		c.reportShape("MAXWIDTH", p, g, r, 0)
	case width >= k.least && !table.allows(width) && (k.orthogonal == [2]int64{} || c.liesBetweenEdges(p, g, r)):
		c.reportShape(table.rule, p, g, r, width)
	}
}

// liesBetweenEdges reports whether edges face each other across a maximal rectangle. If not, it only spans a neck between two corners.
func (c *Checker) liesBetweenEdges(p *plane, g *polygon, r geom.Rect) bool {
	upright := r.Dy() > r.Dx()
	lying := turn(r, upright)
	c.boxes = c.boxes[:0]
	for i := range p.index.Touching(r) {
		// Metal that goes on past a long side is moved onto the rectangle, to see what is left of it.
		if other := turn(p.rects[i], upright); p.polygonOf(i) == g && (other.Min.Y < lying.Min.Y || other.Max.Y > lying.Max.Y) {
			c.boxes = append(c.boxes, geom.R(other.Min.X, lying.Min.Y, other.Max.X, lying.Max.Y))
		}
	}
	return !planar.Covered(lying, c.boxes)
}

// checkJoints finds the maximal rectangles that meet r in too little, and that no third one joins to it.
func (k *widthCheck) checkJoints(c *Checker, p *plane, g *polygon, r geom.Rect) {
	if g.isRect() || widthOf(r) < k.least {
		return
	}
	for j := range p.index.Touching(r.Intersect(c.window)) {
		if other := p.rects[j]; p.polygonOf(j) == g && widthOf(other) >= k.least && !k.joins(r, other) && !k.isBridged(p, g, r, other) {
			joint := r.Intersect(other)
			c.reportShape(minWidthRule, p, g, joint, joint.Dx()+joint.Dy())
		}
	}
}

func (k *widthCheck) joins(a, b geom.Rect) bool {
	shared := a.Intersect(b)
	return !shared.Empty() && !planar.Shorter(shared.Max.Sub(shared.Min), k.least)
}

func (k *widthCheck) isBridged(p *plane, g *polygon, a, b geom.Rect) bool {
	for i := range p.index.Touching(a.Intersect(b)) {
		if third := p.rects[i]; p.polygonOf(i) == g && widthOf(third) >= k.least &&
			third.Overlaps(a) && third.Overlaps(b) && k.joins(a, third) && k.joins(b, third) {
			return true
		}
	}
	return false
}

// checkAcross checks the metal between two edges that have it between them, or the neck between their ends.
func (k *widthCheck) checkAcross(c *Checker, e, f edge) {
	p, g := e.plane, e.polygon
	box, span := between(e.Box(), f.Box()), e.Heading.Left().Of(f.From.Sub(e.From))
	// past is how far the edges miss each other at the end of e, and before is the same at its start.
	past, before := e.Heading.Of(f.To.Sub(e.To)), e.Heading.Of(e.From.Sub(f.From))
	if past < 0 && before < 0 {
		table := k.spans[way((e.Heading == planar.East) == k.vertical)]
		switch {
		case span == 0 || !p.covers(g, box):
		case span < k.least:
			c.reportShape(minWidthRule, p, g, box, span)
		case !table.allows(span):
			c.reportShape(table.rule, p, g, box, span)
		}
		return
	}
	concave := past >= 0 && !e.endsConvex() && !f.endsConvex() || before >= 0 && !e.startsConvex() && !f.startsConvex()
	if !concave || widthOf(box) > 0 && !p.covers(g, box) {
		return
	}
	switch neck, size := turn(box, k.vertical), box.Max.Sub(box.Min); {
	case planar.Shorter(size, k.least):
		c.reportShape(minWidthRule, p, g, box, size.X+size.Y)
	case neck.Dy() < k.orthogonal[rightWay] && neck.Dx() < k.orthogonal[wrongWay]:
		c.reportShape("WIDTHTABLE", p, g, box, size.X+size.Y)
	case planar.Shorter(size, k.diagonal):
		c.reportShape("SPANLENGTHTABLE", p, g, box, size.X+size.Y)
	}
}
