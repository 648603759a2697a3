package drc

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/lef"
)

// These are the spacings of cuts that depend on more than two shapes, or on another layer.

// An adjacentCheck gives more room to a cut that has many neighbours.
type adjacentCheck struct {
	spacing, within       cutDistance
	cuts                  int
	sameNet, exceptSupply bool
}

func (c *converter) adjacentCuts(rule lef.AdjacentCutsSpacing) {
	k := &adjacentCheck{
		c.cutDistance(rule.PlainSpacing), cutDistance{c.length(rule.Within), rule.CenterToCenter},
		rule.Cuts, rule.SameNet, rule.ExceptSamePGNet,
	}
	c.add(k, k.spacing.length+k.within.length+c.smallestCut())
}

func (k *adjacentCheck) run(c *Checker, p *plane) {
	for i, box := range p.rects {
		a := c.shapeOf(p, i)
		neighbours, oneThing := 0, true
		for j := range p.index.Touching(box.Grow(k.within.length)) {
			if b := c.shapeOf(p, j); j != i && k.counts(a, b) && c.rules.cutsCloser(a.Shape.Shape, b.Shape.Shape, k.within) {
				neighbours, oneThing = neighbours+1, oneThing && oneBody(a.body(), b.body())
			}
		}
		if neighbours < k.cuts {
			continue
		}
		for j := range p.index.Touching(box.Grow(k.spacing.length)) {
			b := c.shapeOf(p, j)
			if j != i && k.counts(a, b) && (!oneThing || !oneBody(a.body(), b.body())) && c.rules.cutsCloser(a.Shape.Shape, b.Shape.Shape, k.spacing) {
				c.reportPair("ADJACENTCUTS", p.layer, a.Net, b.Net, a.Box, b.Box)
			}
		}
	}
}

func (k *adjacentCheck) counts(a, b *Shape) bool {
	if a.Role >= Blockage || b.Role >= Blockage {
		return false
	}
	if a.sameOwner(b) {
		return !k.exceptSupply || !a.Supply
	}
	return !k.sameNet
}

// An overlapCheck spaces the cuts that run side by side, unless one piece of metal covers the gap.
type overlapCheck struct{ spacing cutDistance }

func (c *converter) parallelOverlap(rule lef.ParallelOverlapSpacing) {
	c.add(overlapCheck{c.cutDistance(rule.PlainSpacing)}, c.length(rule.Spacing))
	c.looksAtMetals()
}

func (c *converter) looksAtMetals() { c.looksAt(c.cut.metals[below], c.cut.metals[above]) }

func (k overlapCheck) run(c *Checker, p *plane) {
	for i, box := range p.rects {
		a := c.shapeOf(p, i)
		for j := range p.index.Touching(box.Grow(k.spacing.length)) {
			b := c.shapeOf(p, j)
			if box.Touches(b.Box) || runLength(box, b.Box) <= 0 || c.unrelated(p.polygonOf(i), p.polygonOf(j)) ||
				!c.rules.cutsCloser(a.Shape.Shape, b.Shape.Shape, k.spacing) {
				continue
			}
			if gap := between(box, b.Box); !a.sameOwner(b) || c.metalOver(p, below, a, gap) == 0 && c.metalOver(p, above, a, gap) == 0 {
				c.reportPair("PARALLELOVERLAP", p.layer, a.Net, b.Net, box, b.Box)
			}
		}
	}
}

// metalOver returns the width of the widest metal of a cut's net that holds a box, on one side of its layer.
func (c *Checker) metalOver(p *plane, side int, cut *Shape, box geom.Rect) (width int64) {
	if layer := p.rules.cut.metals[side]; layer != design.NoLayer {
		metal := c.other(layer)
		for i := range metal.index.Touching(pointBox(box.Min)) {
			if holds(metal.rects[i], box) && c.shapeOf(metal, i).sameOwner(cut) {
				width = max(width, widthOf(metal.rects[i]))
			}
		}
	}
	return width
}

// sharesMetals reports whether two cuts lie in one rectangle of metal on each side, and so act as one via.
func (c *Checker) sharesMetals(p *plane, a, b *Shape) bool {
	both := a.Box.Union(b.Box)
	return a.sameOwner(b) && c.metalOver(p, below, a, both) > 0 && c.metalOver(p, above, a, both) > 0
}

// An interLayerCheck keeps cuts away from the shapes of another layer.
type interLayerCheck struct {
	spacing        cutDistance
	layer          int
	sameNet, stack bool
}

func (c *converter) interLayer(rule lef.InterLayerSpacing) {
	other := c.design.Layer(rule.Layer)
	if other == design.NoLayer || !c.design.Layers[other].Cut && !c.design.Layers[other].Routing {
		c.leave(rule)
		return
	}
	c.add(&interLayerCheck{c.cutDistance(rule.PlainSpacing), other, rule.SameNet, rule.Stack}, c.length(rule.Spacing))
	c.looksAt(other)
}

func (k *interLayerCheck) run(c *Checker, p *plane) {
	other := c.other(k.layer)
	for i, box := range p.rects {
		a := c.shapeOf(p, i)
		for j := range other.index.Touching(box.Grow(k.spacing.length)) {
			b, g := geom.Shape{Box: other.rects[j]}, other.polygonOf(j)
			if k.spacing.length > 0 && !c.unrelated(p.polygonOf(i), g) && k.applies(c, a, other, j) && c.rules.cutsCloser(a.Shape.Shape, b, k.spacing) &&
				!oneBody(a.body(), c.bodyAt(other, g, b.Box.Intersect(between(box, b.Box).Grow(1)))) {
				c.reportPair(spacingRuleName, p.layer, a.Net, g.net, box, b.Box)
			}
		}
	}
}

func (k *interLayerCheck) applies(c *Checker, cut *Shape, other *plane, rect int) bool {
	if !cut.sameOwner(c.shapeOf(other, rect)) {
		return !k.sameNet
	}
	box := other.rects[rect]
	if other.rules.Cut {
		return !k.stack || !holds(box, cut.Box) && !holds(cut.Box, box)
	}
	// The rule is on the edges of metal that face the cut, not on the metal that it lies under.
	return runLength(box, cut.Box) > 0 && !box.Touches(cut.Box) && !other.covers(other.polygonOf(rect), between(box, cut.Box)) ||
		runLength(box, cut.Box) <= 0 && other.hasConvexCorner(other.polygonOf(rect), box.Clamp(cut.Box.Center()))
}
