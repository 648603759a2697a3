package drc

import (
	"github.com/padsnap/padsnap/lef"
)

// These are the spacings of cuts that depend on more than two shapes.

// An adjacentCheck gives more room to a cut that has many neighbours.
type adjacentCheck struct {
	spacing, within              cutDistance
	cuts, twoCuts                int // the neighbours of the one cut, and of the other
	class                        int // noClass for every cut
	sameNet, exceptSupply, toAll bool
}

func (c *converter) adjacentCuts(rule lef.AdjacentCutsSpacing) {
	class, known := c.class(rule, rule.Class)
	if !known {
		return
	}
	k := &adjacentCheck{
		spacing: c.cutDistance(rule.PlainSpacing), cuts: rule.Cuts, twoCuts: rule.TwoCuts, class: class,
		sameNet: relationOf(rule.PlainSpacing) >= sameNet, exceptSupply: rule.ExceptSamePGNet, toAll: rule.ToAll,
	}
	k.within = k.spacing
	k.within.length = c.length(rule.Within)
	c.add(k, k.spacing.length+k.within.length+c.smallestCut())
}

func (k *adjacentCheck) run(c *Checker, p *plane) {
	near := c.near(p)
	for i, box := range p.rects {
		if !box.Touches(near) || !k.isOfClass(p, i) {
			continue
		}
		neighbours, oneThing := k.neighbours(c, p, i)
		if neighbours < k.cuts {
			continue
		}
		a := c.shapeOf(p, i)
		for j := range p.index.Touching(box.Grow(k.spacing.length)) {
			b := c.shapeOf(p, j)
			if !k.counts(c, p, i, j) || !c.rules.cutsCloser(a.Shape.Shape, b.Shape.Shape, k.spacing) {
				continue
			}
			isOld := oneThing && oneBody(a.body(), b.body())
			if k.twoCuts > 0 {
				theirs, theirsOneThing := k.neighbours(c, p, j)
				isOld = isOld && theirsOneThing || theirs < k.twoCuts || !k.isOfClass(p, j)
			}
			if !isOld {
				c.reportPair("ADJACENTCUTS", p.layer, a.Net, b.Net, a.Box, b.Box)
			}
		}
	}
}

// neighbours counts those of a cut, and reports whether they are all of its body.
func (k *adjacentCheck) neighbours(c *Checker, p *plane, cut int) (count int, oneThing bool) {
	a, oneThing := c.shapeOf(p, cut), true
	for j := range p.index.Touching(a.Box.Grow(k.within.length)) {
		if b := c.shapeOf(p, j); k.counts(c, p, cut, j) && c.rules.cutsCloser(a.Shape.Shape, b.Shape.Shape, k.within) {
			count, oneThing = count+1, oneThing && oneBody(a.body(), b.body())
		}
	}
	return count, oneThing
}

func (k *adjacentCheck) isOfClass(p *plane, cut int) bool {
	return k.class == noClass || k.class == p.rules.cut.classes.of(p.rects[cut])
}

// counts reports whether the cut at j is a neighbour of that at i, if it is near enough.
func (k *adjacentCheck) counts(c *Checker, p *plane, i, j int) bool {
	a, b := c.shapeOf(p, i), c.shapeOf(p, j)
	if i == j || a.Role >= Blockage || b.Role >= Blockage || !k.toAll && !k.isOfClass(p, j) {
		return false
	}
	if a.sameOwner(b) {
		return !k.exceptSupply || !a.Supply
	}
	return !k.sameNet
}

// An overlapCheck spaces the cuts that run side by side, or miss each other by less than within.
type overlapCheck struct {
	spacing cutDistance
	within  int64
	except  string // see lef.ParallelOverlapSpacing
}

func (c *converter) parallelOverlap(rule lef.ParallelOverlapSpacing) {
	k := overlapCheck{c.cutDistance(rule.PlainSpacing), c.length(rule.Within), rule.Except}
	k.spacing.maxXY = k.spacing.maxXY || k.within > 0
	c.add(k, max(k.spacing.length, k.within))
	c.looksAtMetals()
}

func (c *converter) looksAtMetals() { c.looksAt(c.cut.metals[below], c.cut.metals[above]) }

func (k overlapCheck) run(c *Checker, p *plane) {
	for i, box := range p.rects {
		a := c.shapeOf(p, i)
		if a.body() == still {
			continue
		}
		for j := range p.index.Touching(box.Grow(k.spacing.length)) {
			b := c.shapeOf(p, j)
			if !box.Touches(b.Box) && runLength(box, b.Box) > -k.within && !c.unrelated(p.polygonOf(i), p.polygonOf(j)) &&
				c.rules.cutsCloser(a.Shape.Shape, b.Shape.Shape, k.spacing) && !k.isExempt(c, p, a, b) {
				c.reportPair("PARALLELOVERLAP", p.layer, a.Net, b.Net, box, b.Box)
			}
		}
	}
}

func (k overlapCheck) isExempt(c *Checker, p *plane, a, b *Shape) bool {
	switch {
	case !a.sameOwner(b):
		return false
	case k.except == "EXCEPTSAMENET":
		return true
	case k.except == "EXCEPTSAMEVIA":
		return c.metalsOver(p, a, between(a.Box, b.Box)) == 2
	}
	return k.within == 0 && c.metalsOver(p, a, between(a.Box, b.Box)) > 0
}
