package drc

import (
	"math"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

const spacingRuleName = "SPACING"

// spacingRules gives the spacing of metal by its widths.
type spacingRules struct {
	least int64
	wider []widthSpacing // those that ask for more than least
	// sameNet and sameSupply replace all that within a net, unless they are noSpacing.
	sameNet, sameSupply int64
	hasSameNet          bool
	diagonal            int64 // around slanted shapes
	threshold           int64 // of the last LENGTHTHRESHOLD
}

const noSpacing = -1

// A widthSpacing holds between two shapes that meet its conditions.
// Every SPACING RANGE and every entry of a table becomes one.
type widthSpacing struct {
	spacing    int64
	one, other widthRange
	minRun     int64
}

type widthRange struct{ least, most int64 }

const unbounded = math.MinInt64

var anyWidth = widthRange{unbounded, math.MaxInt64}

func (r widthRange) has(width int64) bool { return r.least <= width && width <= r.most }

func (r *widthSpacing) holds(widthA, widthB, runLength int64) bool {
	return runLength >= r.minRun && (r.one.has(widthA) && r.other.has(widthB) || r.one.has(widthB) && r.other.has(widthA))
}

func (s *spacingRules) between(widthA, widthB, runLength int64) int64 {
	spacing := s.least
	for i := range s.wider {
		if r := &s.wider[i]; r.spacing > spacing && r.holds(widthA, widthB, runLength) {
			spacing = r.spacing
		}
	}
	return spacing
}

// around returns the most that a shape must keep from one that is no wider.
func (s *spacingRules) around(width int64) int64 {
	spacing := max(s.least, s.sameNet, s.sameSupply)
	for i := range s.wider {
		if r := &s.wider[i]; width >= max(r.one.least, r.other.least) {
			spacing = max(spacing, r.spacing)
		}
	}
	return spacing
}

// withinNet returns the spacing that replaces the usual one between two shapes of the net of s.
func (s *spacingRules) withinNet(shape *Shape, usual int64) int64 {
	switch {
	case !s.hasSameNet:
	case shape.Supply && s.sameSupply != noSpacing:
		return s.sameSupply
	case s.sameNet != noSpacing:
		return s.sameNet
	}
	return usual
}

// spacingRule takes the rules on the spacing of metal by width, and reports whether this is one.
func (c *converter) spacingRule(rule lef.DesignRule) bool {
	s := &c.spacing
	switch rule := rule.(type) {
	case lef.PlainSpacing:
		c.plainSpacing(rule)
	case lef.RangeSpacing:
		s.wider = append(s.wider, widthSpacing{c.length(rule.Spacing), c.widthRange(rule.MinWidth, rule.MaxWidth), anyWidth, unbounded})
	case lef.TwoRangeSpacing:
		s.wider = append(s.wider, widthSpacing{
			c.length(rule.Spacing), c.widthRange(rule.MinWidth, rule.MaxWidth), c.widthRange(rule.OtherMinWidth, rule.OtherMaxWidth), unbounded,
		})
	case lef.SpacingTable:
		c.spacingTable(rule)
	case lef.ThresholdSpacing:
		c.thresholdSpacing(rule)
	case lef.ConditionalSpacingTable:
		c.conditionalTable(rule)
	case lef.SameMaskSpacing:
		c.sameMaskSpacing(rule)
	case lef.ForbiddenSpacing:
		c.forbidden(rule)
	case lef.TwoWiresForbiddenSpacing:
		c.twoWires(rule)
	default:
		return false
	}
	return true
}

func (c *converter) plainSpacing(rule lef.PlainSpacing) {
	s := &c.spacing
	if rule.SameNet && !s.hasSameNet {
		s.hasSameNet, s.sameNet, s.sameSupply = true, noSpacing, noSpacing
	}
	switch spacing := c.length(rule.Spacing); {
	case rule.CenterToCenter:
		c.unchecked("SPACING CENTERTOCENTER")
	case rule.MaxXY || rule.SameMetal || rule.SameVia: // these are for cuts
		c.unchecked(rule.Keyword())
	case rule.PGOnly:
		s.sameSupply = max(s.sameSupply, spacing)
	case rule.SameNet:
		s.sameNet = max(s.sameNet, spacing)
	default:
		s.least = max(s.least, spacing)
	}
}

func (c *converter) widthRange(least, most lef.Length) widthRange {
	return widthRange{c.length(least), c.floor(most)}
}

// thresholdSpacing never lowers a spacing for a short run, which is the safe way.
func (c *converter) thresholdSpacing(rule lef.ThresholdSpacing) {
	s := &c.spacing
	entry := widthSpacing{c.length(rule.Spacing), c.widthRange(rule.MinWidth, rule.MaxWidth), anyWidth, unbounded}
	if !rule.Beyond {
		s.threshold = c.floor(rule.Threshold)
	} else if s.threshold > 0 {
		entry.minRun = s.threshold + 1
	}
	s.wider = append(s.wider, entry)
}

func (c *converter) spacingTable(table lef.SpacingTable) {
	entries := c.tableEntries(table)
	c.spacing.least, c.spacing.wider = max(c.spacing.least, entries[0].spacing), append(c.spacing.wider, entries...)
	if across := slices.DeleteFunc(entries, func(r widthSpacing) bool { return !r.isAcross() }); len(across) > 0 {
		c.addTable(&tableCheck{entries: across})
	}
}

// tableEntries relies on spacings that grow along rows and columns, as LEF demands.
// An entry holds above its width and run length, but the first ones always hold.
func (c *converter) tableEntries(table lef.SpacingTable) (entries []widthSpacing) {
	above := func(index int, bound *lef.Length) int64 {
		if index == 0 || bound == nil {
			return unbounded
		}
		return c.floor(*bound) + 1
	}
	for i, row := range table.Rows {
		for j, spacing := range row.Spacings {
			entry := widthSpacing{c.length(spacing), anyWidth, anyWidth, above(i, row.RunLength)}
			entry.one.least = above(i, &row.Width)
			if table.RunLengths != nil {
				entry.minRun = above(j, &table.RunLengths[j])
			} else {
				entry.other.least = above(j, &table.Rows[j].Width)
				entry.minRun = max(entry.minRun, above(j, table.Rows[j].RunLength))
			}
			if entries = append(entries, entry); j == 0 && table.RunLengths != nil && table.RunLengths[0] < 0 {
				entry.minRun = above(1, &table.RunLengths[0])
				entries = append(entries, entry)
			}
		}
	}
	return entries
}

func (c *converter) diagonal(rule lef.Diagonal) {
	switch length := c.length(rule.Length); rule.Kind {
	case "DIAGWIDTH":
		c.slanted.diagonalWidth = length
	case "DIAGSPACING":
		c.spacing.diagonal = length
	default:
		c.slanted.diagonalEdge = length
	}
}

func (c *converter) finishSpacing() {
	s := &c.spacing
	if s.least == 0 {
		s.least = s.between(c.Width, c.Width, 0) // a layer with only ranges
	}
	s.wider = slices.DeleteFunc(s.wider, func(r widthSpacing) bool { return r.spacing <= s.least })
	for _, r := range s.wider {
		c.sees(max(r.one.least, r.other.least))
		c.sees(r.minRun)
	}
	c.MinSpacing = s.least
	c.add(spacingCheck{}, max(s.around(longest), s.diagonal))
}

// closer reports whether two shapes touch, or are closer than d by the LEF's measure.
func (r *Rules) closer(a, b geom.Shape, d int64) bool {
	if r.maxXY {
		return planar.CloserXY(a, b, d)
	}
	return planar.Closer(a, b, d)
}

// boxesCloser is closer for rectangles.
func (r *Rules) boxesCloser(a, b geom.Rect, d int64) bool {
	dx, dy := planar.Gaps(a, b)
	if max(dx, dy) >= max(d, 1) {
		return false
	}
	return r.maxXY || min(dx, dy) <= 0 || planar.Shorter(geom.Point{X: dx, Y: dy}, d)
}

// runLength returns how far two boxes run side by side. It is negative if they do not.
func runLength(a, b geom.Rect) int64 {
	dx, dy := planar.Gaps(a, b)
	return -min(dx, dy)
}

// ruleWidth returns the width by which the spacing of a shape's metal is looked up.
func (r *Rules) ruleWidth(l *layerRules, s *Shape, drawn int64) int64 {
	if s.Role == Drawn {
		return drawn
	}
	if stated := s.statedWidth(); stated != def.Unset {
		return stated
	}
	if !r.wideObstructions {
		return min(drawn, l.Width)
	}
	return drawn
}

// A spacingCheck finds shorts and metal that is too close, between nets and within them.
type spacingCheck struct{}

func (spacingCheck) run(c *Checker, p *plane) {
	near, rules := c.near(p), &p.rules.spacing
	usual := rules.around(0)
	for i, a := range p.rects {
		if c.stopsAt(i) {
			return
		}
		g := p.polygonOf(i)
		reach := rules.around(c.rules.ruleWidth(p.rules, &c.shapes[g.shape], widthOf(a)))
		// What stays is found by what moves, unless it is the one that needs more room.
		if g.body == still && reach == usual || !a.Touches(near) {
			continue
		}
		for j := range p.index.Touching(a.Grow(max(reach-1, 0))) {
			if j != i && !c.unrelated(g, p.polygonOf(j)) {
				c.checkRects(p, i, j)
			}
		}
	}
	c.checkLone(p)
}

// checkRects checks the distance of two maximal rectangles.
func (c *Checker) checkRects(p *plane, i, j int) {
	a, b, g, h := p.rects[i], p.rects[j], p.polygonOf(i), p.polygonOf(j)
	s, t, rules := &c.shapes[g.shape], &c.shapes[h.shape], &p.rules.spacing
	rule, sight := Short, int64(1)
	if !a.Touches(b) {
		spacing := rules.between(c.rules.ruleWidth(p.rules, s, widthOf(a)), c.rules.ruleWidth(p.rules, t, widthOf(b)), runLength(a, b))
		if s.sameOwner(t) {
			spacing = rules.withinNet(s, spacing)
		}
		if !c.rules.boxesCloser(a, b, spacing) || s.sameOwner(t) && !c.isNotch(p, i, j) {
			return
		}
		if gap := between(a, b); !s.sameOwner(t) && (p.covers(g, gap) || p.covers(h, gap)) {
			return // one of them fills the gap, which makes it a short
		}
		if rule = spacingRuleName; !c.rules.boxesCloser(a, b, rules.least) {
			sight = p.rules.halo // wiring anywhere near may be what makes the metal wide
		}
	} else if g == h {
		return
	}
	around := between(a, b).Grow(sight)
	if !oneBody(c.bodyAt(p, g, a.Intersect(around)), c.bodyAt(p, h, b.Intersect(around))) && !c.isPortIn(p, g, a, t, b) && !c.isPortIn(p, h, b, s, a) {
		c.reportPair(rule, p.layer, g.net, h.net, a, b)
	}
}

// isNotch reports whether the gap between two rectangles of one net is open.
func (c *Checker) isNotch(p *plane, i, j int) bool {
	a, b, g, h := p.rects[i], p.rects[j], p.polygonOf(i), p.polygonOf(j)
	gap := between(a, b)
	switch {
	case c.liesInSlanted(p, g, gap):
		return false
	case runLength(a, b) > 0:
		return !p.covers(g, gap)
	}
	from, to := a.Clamp(b.Center()), b.Clamp(a.Center())
	if p.hasConvexCorner(g, from) && p.hasConvexCorner(h, to) {
		return true
	}
	// With metal at one of its other corners, the gap is only the inside of a bend.
	inBend := g == h && (p.covers(g, pointBox(geom.Point{X: from.X, Y: to.Y})) || p.covers(g, pointBox(geom.Point{X: to.X, Y: from.Y})))
	return widthOf(gap) > 0 && !inBend && !p.overlaps(g, gap) && !p.overlaps(h, gap)
}

// hasConvexCorner reports whether a corner of a maximal rectangle is one of its polygon too.
func (p *plane) hasConvexCorner(g *polygon, at geom.Point) bool {
	quadrants := 0
	for _, to := range [4]geom.Point{{X: 1, Y: 1}, {X: -1, Y: 1}, {X: -1, Y: -1}, {X: 1, Y: -1}} {
		if p.covers(g, pointBox(at).Union(pointBox(at.Add(to)))) {
			quadrants++
		}
	}
	return quadrants == 1
}
