package drc

import (
	"math"
	"sort"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// Some shapes are compared one by one, as they are: those that cannot be merged, because they
// have slanted edges, and those with a spacing of their own, which a merged polygon would lose.

// merges reports whether s becomes part of a polygon.
func (s *Shape) merges() bool {
	return widthOf(s.Box) > 0 && !s.overrides() && (s.Poly == nil || planar.Rectilinear(s.Shape.Shape))
}

// ownSpacing returns what s asks for by its SPACING, its DESIGNRULEWIDTH or its non-default rule.
func (r *Rules) ownSpacing(s *Shape) int64 {
	spacing := int64(noSpacing)
	if s.Rule != nil && s.Layer < len(r.layers) {
		if own := r.design.WireRule(s.Rule, s.Layer).Spacing; own > 0 {
			spacing = own
		}
	}
	switch {
	case s.Clearance == nil:
		return spacing
	case s.Clearance.Spacing != def.Unset:
		return max(spacing, s.Clearance.Spacing)
	}
	l := r.of(s.Layer)
	return max(spacing, l.spacing.between(s.Clearance.DesignRuleWidth, l.Width, lengthOf(s.Box)))
}

// overrides reports whether the SPACING of s replaces the layer's, and so may be less.
func (s *Shape) overrides() bool {
	return s.Role != Drawn && s.Clearance != nil && s.Clearance.Spacing != def.Unset
}

func (r *Rules) tooClose(l *layerRules, a, b *Shape) bool {
	if a.ignores(b) || b.ignores(a) {
		return false
	}
	own := max(r.statedSpacing(a), r.statedSpacing(b))
	switch {
	case a.overrides() || b.overrides():
		if own == 0 {
			return overlap(a.Shape.Shape, b.Shape.Shape)
		}
	case l.Cut:
		if r.cutsTooClose(l, a, b, differentNets) != "" {
			return true
		}
	default:
		own = max(own, l.spacing.between(r.loneWidth(l, a), r.loneWidth(l, b), runLength(a.Box, b.Box)))
		if l.spacing.diagonal > own && (a.isSlanted() || b.isSlanted()) {
			own = l.spacing.diagonal
		}
	}
	return r.closer(a.Shape.Shape, b.Shape.Shape, own)
}

// statedSpacing is ownSpacing without what follows from a width.
func (r *Rules) statedSpacing(s *Shape) int64 {
	if s.Clearance != nil && s.Clearance.Spacing == def.Unset {
		plain := *s
		plain.Clearance = nil
		return r.ownSpacing(&plain)
	}
	return r.ownSpacing(s)
}

func (r *Rules) loneWidth(l *layerRules, s *Shape) int64 {
	if s.Clearance != nil && s.Clearance.DesignRuleWidth != def.Unset {
		return s.Clearance.DesignRuleWidth
	}
	if len(l.spacing.wider) == 0 {
		return 0
	}
	return r.ruleWidth(l, s, planar.Width(s.Shape.Shape))
}

// overlap reports whether two shapes share more than a border. Of two polygons, it is enough that they touch.
func overlap(a, b geom.Shape) bool {
	switch {
	case a.Poly == nil:
		return planar.Overlaps(a.Box, b)
	case b.Poly == nil:
		return planar.Overlaps(b.Box, a)
	}
	return planar.Touches(a, b)
}

// checkLone checks each lone shape against the polygons and the other lone shapes.
func (c *Checker) checkLone(p *plane) {
	near := c.near(p)
	for count, position := range p.lone {
		if c.stopsAt(count) {
			return
		}
		s := &c.shapes[position]
		if !s.Box.Touches(near) {
			continue
		}
		around := s.Box.Grow(max(p.rules.spacing.around(longest), p.rules.spacing.diagonal, c.rules.ownSpacing(s)))
		for i := range p.index.Touching(around) {
			g := p.polygonOf(i)
			rect := c.shapes[g.shape]
			rect.Shape.Shape, rect.Rule = geom.Shape{Box: p.rects[i]}, nil
			if rect.Role == Drawn {
				rect.Clearance = nil
			}
			if !oneBody(s.body(), g.body) && c.loneConflict(p, s, &rect) && !c.isPortIn(p, g, rect.Box, s, s.Box) &&
				!oneBody(s.body(), c.bodyAt(p, g, rect.Box.Intersect(between(s.Box, rect.Box).Grow(1)))) {
				c.reportShapes(p, s, &rect)
			}
		}
		for i := range p.loneIndex.Touching(around) {
			// Two that merge have each met the other's polygon.
			t := &c.shapes[p.lone[i]]
			if t != s && (!s.merges() || !t.merges()) && !oneBody(s.body(), t.body()) && c.loneConflict(p, s, t) {
				c.reportShapes(p, s, t)
			}
		}
	}
}

// loneConflict reports whether a lone shape s is too close to t, in a way that the polygons do not show.
func (c *Checker) loneConflict(p *plane, s, t *Shape) bool {
	if s.sameOwner(t) {
		return (!s.merges() || !t.merges()) && s.Role == Drawn && c.slantedNotch(p, s, t)
	}
	if s.merges() && t.merges() && c.rules.closer(s.Shape.Shape, t.Shape.Shape, p.rules.spacing.least) {
		return false
	}
	return c.rules.tooClose(p.rules, s, t) && !c.addsNothing(p, s, t)
}

// addsNothing reports whether the wiring of a non-default rule lies within fixed metal, wherever it is too near to t.
func (c *Checker) addsNothing(p *plane, s, t *Shape) bool {
	if s.Fixed || s.Rule == nil || s.Poly != nil || !t.merges() {
		return false
	}
	near := s.Box.Intersect(t.Box.Grow(c.rules.ownSpacing(s)))
	for i := range p.index.Touching(pointBox(s.Box.Min)) {
		if c.shapeOf(p, i).sameOwner(s) && holds(p.rects[i], s.Box) {
			return !near.Empty() && c.bodyAt(p, p.polygonOf(i), near) != wiring
		}
	}
	return false
}

// slantedNotch reports whether two shapes of one net leave a gap that is too narrow. The
// acute corner where a wire joins a slanted edge is none, nor is the inside of a bend.
func (c *Checker) slantedNotch(p *plane, s, t *Shape) bool {
	a, b := s.Shape.Shape, t.Shape.Shape
	spacing := p.rules.spacing.withinNet(s, p.rules.spacing.least)
	if planar.Touches(a, b) || !c.rules.closer(a, b, spacing) {
		return false
	}
	bridges := func(third geom.Shape) bool { return planar.Touches(third, a) && planar.Touches(third, b) }
	around := between(a.Box, b.Box).Grow(spacing)
	for i := range p.index.Touching(around) {
		if c.shapeOf(p, i).sameOwner(s) && bridges(geom.Shape{Box: p.rects[i]}) {
			return false
		}
	}
	for i := range p.loneIndex.Touching(around) {
		if third := &c.shapes[p.lone[i]]; third.sameOwner(s) && bridges(third.Shape.Shape) {
			return false
		}
	}
	return true
}

func (c *Checker) reportShapes(p *plane, s, t *Shape) {
	rule := spacingRuleName
	a, b, before := s.Shape.Shape, t.Shape.Shape, len(c.markers)
	if planar.Touches(a, b) {
		rule = Short
	}
	c.reportPair(rule, p.layer, s.Net, t.Net, s.Box, t.Box)
	if len(c.markers) > before && rule != Short && (a.Poly != nil || b.Poly != nil) {
		// The boxes of polygons say little of their distance.
		limit := max(p.rules.reach, c.rules.ownSpacing(s), c.rules.ownSpacing(t))
		c.markers[before].Gap = int64(sort.Search(int(min(limit, math.MaxInt32)), func(d int) bool { return c.rules.closer(a, b, int64(d)+1) }))
	}
}
