package drc

import (
	"iter"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/lef"
)

// A lane is a maximal rectangle, seen so that it runs along x and has its neighbours above and below.
type lane struct {
	plane    *plane
	position int
	box      geom.Rect
	turned   bool // x and y are swapped
}

func turn(r geom.Rect, turned bool) geom.Rect {
	if turned {
		return geom.R(r.Min.Y, r.Min.X, r.Max.Y, r.Max.X)
	}
	return r
}

func (a lane) polygon() *polygon { return a.plane.polygonOf(a.position) }

func (a lane) gap(b lane) int64 { return max(a.box.Min.Y-b.box.Max.Y, b.box.Min.Y-a.box.Max.Y) }

func (a lane) run(b lane) int64 { return min(a.box.Max.X, b.box.Max.X) - max(a.box.Min.X, b.box.Min.X) }

// lanes yields each rectangle near the window, seen both ways.
func (c *Checker) lanes(p *plane) iter.Seq[lane] {
	return func(yield func(lane) bool) {
		near := c.near(p)
		for i, r := range p.rects {
			if r.Touches(near) && (!yield(lane{p, i, r, false}) || !yield(lane{p, i, turn(r, true), true})) {
				return
			}
		}
	}
}

// beside yields the lanes that are apart from a by a gap of at most within, and run beside it for more than prl.
func (a lane) beside(within, prl int64) iter.Seq[lane] {
	return func(yield func(lane) bool) {
		by := geom.Point{X: max(-prl, 0), Y: within}
		for i := range a.plane.index.Touching(turn(geom.Rect{Min: a.box.Min.Sub(by), Max: a.box.Max.Add(by)}, a.turned)) {
			b := lane{a.plane, i, turn(a.plane.rects[i], a.turned), a.turned}
			if a.gap(b) > 0 && a.run(b) > prl && !yield(b) {
				return
			}
		}
	}
}

// space returns the gap between two lanes, as it lies in the plane.
func (a lane) space(b lane) geom.Rect { return turn(between(a.box, b.box), a.turned) }

// A forbiddenRanges is what the two rules on forbidden distances share.
type forbiddenRanges struct {
	rule     string
	ranges   []widthRange
	most     int64
	prl      int64
	sameMask bool
}

func (c *converter) forbiddenRanges(rule lef.DesignRule, ranges [][2]lef.Length, prl lef.Length, sameMask bool) forbiddenRanges {
	k := forbiddenRanges{rule: rule.Keyword(), prl: c.floor(prl), sameMask: sameMask}
	for _, r := range ranges {
		k.ranges, k.most = append(k.ranges, c.widthRange(r[0], r[1])), max(k.most, c.floor(r[1]))
	}
	c.sees(k.prl)
	c.notOnSlanted(k.rule)
	return k
}

func (k *forbiddenRanges) has(distance int64) bool {
	return slices.ContainsFunc(k.ranges, func(r widthRange) bool { return r.has(distance) })
}

// report adds a marker between two lanes. With byWiring, the fault is that of a third even if those two are of one body.
func (k *forbiddenRanges) report(c *Checker, a, b lane, byWiring bool) {
	p, g, h, space := a.plane, a.polygon(), b.polygon(), a.space(b)
	if c.ignored(g, h) || g == h && p.overlaps(g, space) || k.sameMask && !c.sameMask(p, g, space, h, space) {
		return
	}
	first, second, around := p.rects[a.position], p.rects[b.position], space.Grow(1)
	if byWiring || !oneBody(c.bodyAt(p, g, first.Intersect(around)), c.bodyAt(p, h, second.Intersect(around))) {
		c.reportPair(k.rule, p.layer, g.net, h.net, first, second)
	}
}

// A forbiddenCheck has the three forms of lef.ForbiddenSpacing.
type forbiddenCheck struct {
	forbiddenRanges
	width, twoEdges, within int64
}

func (c *converter) forbidden(rule lef.ForbiddenSpacing) {
	if c.knowsMasks(rule, rule.SameMask) {
		k := &forbiddenCheck{c.forbiddenRanges(rule, rule.Ranges, rule.PRL, rule.SameMask), c.length(rule.Width), c.length(rule.TwoEdges), c.length(rule.Within)}
		c.add(k, max(k.most, -k.prl)+1)
		c.sees(2*k.width + max(k.twoEdges, k.within))
	}
}

func (k *forbiddenCheck) run(c *Checker, p *plane) {
	for a := range c.lanes(p) {
		if a.box.Dy() > a.box.Dx() || k.within == 0 && a.box.Dy() >= k.width {
			continue
		}
		for b := range a.beside(k.most, k.prl) {
			var holds, byWiring bool
			switch {
			case k.within > 0 && k.has(a.gap(b)):
				holds, byWiring = k.hasNeighbour(c, a, b, k.within-1, func(wide lane) bool { return widthOf(wide.box) >= k.width })
			case k.twoEdges > 0 && k.has(a.gap(b)):
				under, underMoves := k.hasNeighbour(c, a, b, k.twoEdges, func(other lane) bool { return other.box.Min.Y < a.box.Min.Y })
				over, overMoves := k.hasNeighbour(c, a, b, k.twoEdges, func(other lane) bool { return other.box.Min.Y > a.box.Min.Y })
				holds, byWiring = under && over, underMoves || overMoves
			case k.within == 0 && k.twoEdges == 0 && (k.has(a.gap(b)+a.box.Dy()) || k.has(a.gap(b)+b.box.Dy())):
				holds, byWiring = k.hasNeighbour(c, a, b, a.gap(b), func(middle lane) bool {
					return middle.polygon() != a.polygon() && middle.polygon() != b.polygon() && middle.box.Overlaps(between(a.box, b.box))
				})
			}
			if holds {
				k.report(c, a, b, byWiring)
			}
		}
	}
}

// hasNeighbour reports whether a has a neighbour of some kind where it runs beside b, and whether only wiring is one.
func (k *forbiddenCheck) hasNeighbour(c *Checker, a, b lane, within int64, wanted func(lane) bool) (found, byWiring bool) {
	fixed := false
	for other := range a.beside(within, k.prl) {
		if b.run(other) > k.prl && wanted(other) {
			found, fixed = true, fixed || c.bodyAt(a.plane, other.polygon(), a.space(other).Grow(1)) == still
		}
	}
	return found, found && !fixed
}

// A twoWiresCheck forbids a range of gaps between wires of certain spans. See lef.TwoWiresForbiddenSpacing.
type twoWiresCheck struct {
	forbiddenRanges
	first, second widthRange
	direction     string
	ignoreMiddle  bool
}

func (c *converter) twoWires(rule lef.TwoWiresForbiddenSpacing) {
	if !c.knowsMasks(rule, rule.SameMask) {
		return
	}
	k := &twoWiresCheck{
		c.forbiddenRanges(rule, rule.Ranges, rule.PRL, rule.SameMask),
		widthRange{c.length(rule.MinSpan), longest}, widthRange{0, c.floor(rule.MaxSpan)}, rule.Direction, rule.IgnoreMiddle || rule.SameMask,
	}
	if rule.ExactMin {
		k.first.most = k.first.least
	}
	if rule.ExactMax {
		k.second.least = k.second.most
	}
	c.add(k, max(k.most, -k.prl)+1)
	c.sees(max(k.first.least, k.second.most))
}

func (k *twoWiresCheck) run(c *Checker, p *plane) {
	for a := range c.lanes(p) {
		if !k.first.has(a.box.Dy()) || k.direction != "" && a.turned != (k.direction == "HORIZONTAL") {
			continue
		}
		for b := range a.beside(k.most, k.prl) {
			if k.second.has(b.box.Dy()) && k.has(a.gap(b)) && (k.ignoreMiddle || !isShielded(a, b)) {
				k.report(c, a, b, false)
			}
		}
	}
}

// isShielded reports whether a third lane lies between two, all the way that they run side by side.
func isShielded(a, b lane) bool {
	space := between(a.box, b.box)
	for i := range a.plane.index.Touching(a.space(b)) {
		if middle := turn(a.plane.rects[i], a.turned); middle.Overlaps(space) && middle.Min.X <= space.Min.X && space.Max.X <= middle.Max.X {
			return true
		}
	}
	return false
}
