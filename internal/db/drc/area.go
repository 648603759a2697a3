package drc

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// MinLength returns the least length of a lone rectangle of a width.
func (t Traits) MinLength(width int64) int64 {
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
	for _, size := range rule.Sizes {
		x, y := c.length(size.X), c.length(size.Y)
		c.minSizes = append(c.minSizes, geom.Point{X: min(x, y), Y: max(x, y)})
	}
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
	}
}

func (k *areaCheck) run(c *Checker, p *plane) {
	for i := range p.polygons {
		g := &p.polygons[i]
		if g.area < k.area && g.hasWiring() && lengthOf(g.box) < k.longEnough && !slices.ContainsFunc(p.rectsOf(g), k.hasRoom) {
			c.reportShape(k.rule, p, g, g.box)
		}
	}
}

func (k *areaCheck) hasRoom(r geom.Rect) bool {
	return slices.ContainsFunc(k.sizes, func(size geom.Point) bool { return size.X <= widthOf(r) && size.Y <= lengthOf(r) })
}

// A holeCheck finds the holes that are too small.
type holeCheck struct{ area, width int64 }

func (c *converter) minEnclosedArea(rule lef.MinEnclosedArea) {
	k := holeCheck{c.area(rule.Area), c.length(rule.Width)}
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
			c.reportShape("MINENCLOSEDAREA", p, e.polygon, box)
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
