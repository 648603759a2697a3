package drc

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// A minimumCutCheck counts the cuts of the vias on wide metal, or on the thin wires near it.
type minimumCutCheck struct {
	layer              int // of the cuts
	cuts               int
	width, cutDistance int64
	length, within     int64
	area               int64
}

func (c *converter) minimumCut(rule lef.MinimumCut) {
	for layer, l := range c.design.Layers {
		if !l.Cut {
			continue
		}
		if metals := metalsOf(c.design, layer); rule.FromAbove && metals[below] == c.index || rule.FromBelow && metals[above] == c.index {
			k := &minimumCutCheck{
				layer, rule.Cuts, c.floor(rule.Width), c.length(rule.CutDistance), c.floor(rule.Length), c.length(rule.Within), c.area(rule.Area),
			}
			c.add(k, k.within)
			c.sees(max(k.length, k.area/max(c.minWidth, 1)))
			c.sees(k.sight(l.Width))
			c.looksAt(layer, metals[below]+metals[above]-c.index)
		}
	}
}

// A ruleCutsCheck counts the cuts of the vias of a non-default rule with MINCUTS.
type ruleCutsCheck struct {
	rule    *design.Rule
	counter minimumCutCheck
}

func (c *converter) ruleCuts() {
	add := func(name string, cuts int) {
		if rule := c.design.Rule(name); cuts > 1 {
			// The cuts of one via are less than two spacings apart.
			k := &ruleCutsCheck{rule, minimumCutCheck{cuts: cuts, width: 2*c.cut.reach + c.smallestCut()}}
			c.add(k, k.counter.sight(c.Width))
			c.looksAtMetals()
		}
	}
	for _, rule := range c.design.LEF.Rules {
		if !slices.ContainsFunc(c.design.DEF.Rules, func(r def.Rule) bool { return r.Name == rule.Name }) {
			add(rule.Name, rule.MinCuts[c.Name])
		}
	}
	for _, rule := range c.design.DEF.Rules {
		for _, least := range rule.MinCuts {
			if c.design.LayerOf(least.Layer) == c.index {
				add(rule.Name, least.Cuts)
			}
		}
	}
}

func (k *ruleCutsCheck) run(c *Checker, p *plane) {
	for i, box := range p.rects {
		if cut := c.shapeOf(p, i); cut.Rule == k.rule && !cut.Fixed && box.Touches(c.window) && k.counter.count(c, p, i) < k.counter.cuts {
			c.reportSize("MINCUTS", p.layer, cut.Net, box, int64(k.counter.count(c, p, i)))
		}
	}
}

// sight returns how far from a cut the others of its via are looked for.
func (k *minimumCutCheck) sight(cutWidth int64) int64 {
	return min(max(k.width, k.cutDistance)+cutWidth, longest>>8) * int64(min(k.cuts, 1<<8))
}

func (k *minimumCutCheck) run(c *Checker, p *plane) {
	cuts := c.other(k.layer)
	for i, wide := range p.rects {
		g := p.polygonOf(i)
		if widthOf(wide) <= k.width || lengthOf(wide) <= k.length || g.area <= k.area {
			continue
		}
		for j := range cuts.index.Touching(wide.Grow(k.within).Intersect(c.near(p))) {
			cut := c.shapeOf(cuts, j)
			if cut.Role == Drawn && cut.sameOwner(&c.shapes[g.shape]) && k.holdsFor(c, p, i, cut.Box) &&
				(!cut.Fixed || c.bodyAt(p, g, wide.Intersect(cut.Box.Grow(k.within+k.width))) == wiring) {
				k.checkVia(c, p, cuts, j)
			}
		}
	}
	for _, position := range p.lone {
		if s := &c.shapes[position]; s.isSlanted() && lengthOf(s.Box) > k.length && planar.Width(s.Shape.Shape) > k.width {
			k.checkSlanted(c, p, cuts, s)
		}
	}
}

func (k *minimumCutCheck) checkVia(c *Checker, p, cuts *plane, cut int) {
	if count := k.count(c, cuts, cut); count < k.cuts {
		c.reportSize("MINIMUMCUT", p.layer, c.shapeOf(cuts, cut).Net, cuts.rects[cut], int64(count))
	}
}

// checkSlanted checks the vias on a wide slanted shape, or for a rule with a length, those of its net near it.
func (k *minimumCutCheck) checkSlanted(c *Checker, p, cuts *plane, wide *Shape) {
	for j := range cuts.index.Touching(wide.Box.Grow(k.within).Intersect(c.near(p))) {
		cut := c.shapeOf(cuts, j)
		if cut.Role != Drawn || !cut.sameOwner(wide) || cut.Fixed && wide.Fixed {
			continue
		}
		isOn := planar.Overlaps(cut.Box, wide.Shape.Shape)
		if k.within == 0 && isOn || k.within > 0 && !isOn && c.rules.closer(wide.Shape.Shape, cut.Shape.Shape, k.within) {
			k.checkVia(c, p, cuts, j)
		}
	}
}

// holdsFor reports whether a cut is on a wide rectangle, or for a rule with a length, on a wire near it.
func (k *minimumCutCheck) holdsFor(c *Checker, p *plane, rect int, cut geom.Rect) bool {
	wide := p.rects[rect]
	if k.within == 0 {
		return wide.Overlaps(cut)
	}
	return !wide.Overlaps(cut) && c.rules.boxesCloser(wide, cut, k.within) &&
		c.joinedWithin(p, p.polygonOf(rect), cut.Grow(k.within), wide.Clamp(cut.Center()), cut.Center())
}

// count returns how many cuts the via of a cut has, or at least enough.
func (k *minimumCutCheck) count(c *Checker, cuts *plane, first int) (count int) {
	rules, origin := &cuts.rules.cut, c.shapeOf(cuts, first)
	sight := origin.Box.Grow(k.sight(cuts.rules.Width))
	c.found = append(c.found[:0], int32(first))
	for done := 0; done < len(c.found) && count < k.cuts; done++ {
		box := cuts.rects[c.found[done]]
		if class := rules.classes.of(box); class != noClass {
			count += rules.classes[class].cuts - 1
		}
		count++
		for j := range cuts.index.Touching(sight) {
			other := c.shapeOf(cuts, j)
			if !other.Box.Touches(box) && !slices.Contains(c.found, int32(j)) && c.sharesMetals(cuts, origin, other) &&
				(k.cutDistance == 0 || c.rules.boxesCloser(box, other.Box, k.cutDistance)) {
				c.found = append(c.found, int32(j))
			}
		}
	}
	return count
}
