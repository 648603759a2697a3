package drc

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// MinLength returns the least length of a lone rectangle of a width.
func (t Traits) MinLength(width int64) int64 {
	if rule := replacingArea(t.areas, width); rule != nil {
		return geom.CeilDiv(rule.area, max(width, 1))
	}
	length := t.plainMinLength(width)
	for i := range t.areas {
		if a := &t.areas[i]; a.rectWidth == 0 && !a.exceptRectangle && (a.exceptWidth == 0 || width < a.exceptWidth) {
			length = max(length, min(geom.CeilDiv(a.area, max(width, 1)), cmp.Or(a.exceptEdges[1], longest)))
		}
	}
	return length
}

func (t Traits) plainMinLength(width int64) int64 {
	if t.MinArea > 0 {
		return (t.MinArea + width - 1) / max(width, 1)
	}
	var length, fallback int64
	for _, size := range t.minSizes {
		if fallback = max(fallback, size.Y); size.X <= width && (length == 0 || size.Y < length) {
			length = size.Y
		}
	}
	if length == 0 {
		return fallback
	}
	return length
}

// An areaCheck finds the polygons that have neither the least area nor room for one of the least sizes.
type areaCheck struct {
	rule  string
	area  int64
	sizes []geom.Point // the shorter side first
	// A polygon that is this long is large enough, or else too narrow, which is a fault of its own.
	// Any that is shorter is seen whole.
	longEnough int64
}

func (c *converter) minSize(rule lef.MinSize) {
	c.minSizes = append(c.minSizes, c.sizes(rule.Sizes)...)
}

// sizes returns each with its shorter side first.
func (c *converter) sizes(list []lef.Point) (sizes []geom.Point) {
	for _, size := range list {
		x, y := c.length(size.X), c.length(size.Y)
		sizes = append(sizes, geom.Point{X: min(x, y), Y: max(x, y)})
	}
	return sizes
}

func (c *converter) finishArea() {
	k := &areaCheck{rule: "AREA", area: c.MinArea, sizes: c.minSizes}
	switch {
	case k.area > 0:
		k.longEnough = min(k.area/max(c.minWidth, 1)+1, longest)
		c.add(k, k.longEnough)
	case k.sizes != nil:
		// A polygon of any length may be too narrow for every size, so it must be given whole.
		k.rule, k.area, k.longEnough = "MINSIZE", planar.MaxArea+1, longest
		for _, size := range k.sizes {
			c.reach = max(c.reach, size.Y)
		}
		c.add(k, 0)
		c.notOnSlanted(k.rule)
	}
}

func (k *areaCheck) run(c *Checker, p *plane) {
	for i := range p.polygons {
		g := &p.polygons[i]
		if g.area >= k.area || !g.hasWiring() || lengthOf(g.box) >= k.longEnough || p.hasRoom(g, k.sizes) {
			continue
		}
		if !g.isRect() || replacingArea(p.rules.areas, widthOf(g.box)) == nil {
			c.reportArea(k.rule, p, g)
		}
	}
}

// reportArea leaves a polygon that slanted metal joins to the slantedCheck.
func (c *Checker) reportArea(rule string, p *plane, g *polygon) {
	if !slices.ContainsFunc(p.rectsOf(g), func(r geom.Rect) bool { return c.touchesSlanted(p, g, r) }) {
		c.reportShape(rule, p, g, g.box, g.area)
	}
}

// hasRoom reports whether one of some sizes fits in a polygon.
func (p *plane) hasRoom(g *polygon, sizes []geom.Point) bool {
	return slices.ContainsFunc(p.rectsOf(g), func(r geom.Rect) bool {
		return slices.ContainsFunc(sizes, func(size geom.Point) bool { return size.X <= widthOf(r) && size.Y <= lengthOf(r) })
	})
}

// A conditionalArea is the least area of some polygons. See lef.ConditionalArea.
type conditionalArea struct {
	area, longEnough        int64
	rectWidth, exceptWidth  int64
	exceptRectangle         bool
	exceptEdges, exceptStep [2]int64
	exceptSizes             []geom.Point
}

func (c *converter) conditionalArea(rule lef.ConditionalArea) {
	pair := func(l [2]lef.Length) [2]int64 { return [2]int64{c.length(l[0]), c.length(l[1])} }
	k := conditionalArea{
		area: c.area(rule.Area), rectWidth: c.floor(rule.RectWidth), exceptWidth: c.length(rule.ExceptMinWidth), exceptRectangle: rule.ExceptRectangle,
		exceptEdges: pair(rule.ExceptEdges), exceptStep: pair(rule.ExceptStep), exceptSizes: c.sizes(rule.ExceptSizes),
	}
	k.longEnough = min(k.area/max(c.minWidth, 1)+1, longest)
	c.areas = append(c.areas, k)
	c.add(&k, k.longEnough)
	c.notOnSlanted(rule.Keyword())
}

// replacingArea returns the rule with the least RECTWIDTH that holds for a rectangle of a width, or nil.
func replacingArea(rules []conditionalArea, width int64) (found *conditionalArea) {
	for i := range rules {
		if rule := &rules[i]; width <= rule.rectWidth && (found == nil || rule.rectWidth < found.rectWidth) {
			found = rule
		}
	}
	return found
}

func (k *conditionalArea) run(c *Checker, p *plane) {
	for i := range p.polygons {
		if g := &p.polygons[i]; g.area < k.area && g.hasWiring() && lengthOf(g.box) < k.longEnough && k.holdsFor(c, p, g) {
			c.reportArea("AREA", p, g)
		}
	}
}

func (k *conditionalArea) holdsFor(c *Checker, p *plane, g *polygon) bool {
	if rule := replacingArea(p.rules.areas, widthOf(g.box)); g.isRect() && rule != nil {
		return rule.rectWidth == k.rectWidth
	}
	if k.rectWidth > 0 || k.exceptRectangle && g.isRect() || k.exceptWidth > 0 && g.narrowest >= k.exceptWidth || p.hasRoom(g, k.exceptSizes) {
		return false
	}
	c.outline(p, g)
	var longestEdge int64
	for i := g.edges.first; i < g.edges.end; i++ {
		e := edge{&p.edges[i], g, p}
		if e.Length() >= k.exceptStep[0] && min(e.prev().Length(), e.next().Length()) < k.exceptStep[1] {
			return false
		}
		longestEdge = max(longestEdge, e.Length())
	}
	return k.exceptEdges[1] == 0 || k.exceptEdges[0] <= longestEdge && longestEdge < k.exceptEdges[1]
}

// A holeCheck finds the holes that are too small.
type holeCheck struct{ area, width int64 }

func (c *converter) minEnclosedArea(rule lef.MinEnclosedArea) {
	k := holeCheck{c.area(rule.Area), c.floor(rule.Width)}
	c.leaveIf(rule.Keyword(), &c.metSlantedLoop)
	c.add(k, 0)
	// A hole that is longer is large enough, or else too narrow for the spacing.
	c.sees(k.area/max(c.length(c.design.LEF.Layers[c.index].Spacing), c.Width/2, 1) + k.width)
}

func (k holeCheck) run(c *Checker, p *plane) {
	for e := range c.edgesNear(p, (*polygon).isBentWiring) {
		// Each hole has a floor between two concave corners, or a step up from one.
		if e.Heading != planar.West || e.endsConvex() {
			continue
		}
		if box, area := holeAt(e); area > 0 && area < k.area && k.isBesideWideMetal(p, e.polygon, box) {
			c.reportShape("MINENCLOSEDAREA", p, e.polygon, box, area)
		}
	}
}

// holeAt returns the box and the area of the hole whose lowest edge is first, or no area.
func holeAt(first edge) (box geom.Rect, area int64) {
	const largest = 1 << 30 // of a side, so that the area cannot overflow
	box = first.Box()
	for e := first.next(); e.Edge != first.Edge; e = e.next() {
		if box = box.Union(e.Box()); e.To.Y < first.To.Y || lengthOf(box) > largest {
			return box, 0
		}
		area += (e.To.X - e.From.X) * (e.To.Y - first.To.Y)
	}
	return box, area
}

func (k holeCheck) isBesideWideMetal(p *plane, g *polygon, hole geom.Rect) bool {
	for i := range p.index.Touching(hole) {
		if p.polygonOf(i) == g && widthOf(p.rects[i]) > k.width {
			return true
		}
	}
	return false
}
