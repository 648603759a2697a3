package drc

import (
	"cmp"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// isLineEnd reports whether e is shorter than width and lies between two convex corners.
func (e edge) isLineEnd(width int64) bool {
	return e.Length() < width && e.startsConvex() && e.endsConvex()
}

func (e edge) isVertical() bool { return e.Heading&1 != 0 }

// ahead returns how far a point lies in front of e, away from its metal.
func (e edge) ahead(p geom.Point) int64 { return e.Heading.Right().Of(p.Sub(e.From)) }

// depth returns how far the metal behind all of e reaches, or limit if that is less.
func (e edge) depth(limit int64) (depth int64) {
	for i := range e.plane.index.Touching(pointBox(e.From)) {
		if r := e.plane.rects[i]; e.plane.polygonOf(i) == e.polygon && r.Contains(e.To) {
			depth = max(depth, -e.ahead(r.Min), -e.ahead(r.Max))
		}
	}
	return min(depth, limit)
}

// isAsWideAsWire reports whether a line end is the short side of its metal.
func (e edge) isAsWideAsWire() bool { return e.depth(e.Length()) == e.Length() }

// reportEdges adds a marker between an edge and part of another, unless they are of one body or not true edges.
func (c *Checker) reportEdges(rule string, e, f edge, part geom.Rect) {
	if !oneBody(c.bodyOf(e), c.bodyAt(f.plane, f.polygon, part.Grow(1))) {
		c.reportTrueEdges(rule, e, f, part)
	}
}

func (c *Checker) reportTrueEdges(rule string, e, f edge, part geom.Rect) {
	if p := e.plane; !c.touchesSlanted(p, e.polygon, e.Box()) && !c.liesInSlanted(p, f.polygon, part) {
		c.reportPair(rule, p.layer, e.polygon.net, f.polygon.net, e.Box(), part)
	}
}

// sideLengths limits a rule to the line ends with a side of some length; see lef.SideLengths.
type sideLengths struct {
	least, most int64
	both        bool
}

func (c *converter) sideLengths(s lef.SideLengths) sideLengths {
	sides := sideLengths{c.length(s.Min), c.floor(s.Max), s.Both}
	c.sees(max(sides.least, sides.most))
	return sides
}

func (s sideLengths) has(e edge) bool {
	fits := func(side edge) bool { return side.Length() >= s.least && (s.most == 0 || side.Length() <= s.most) }
	if s.both {
		return fits(e.prev()) && fits(e.next())
	}
	return fits(e.prev()) || fits(e.next())
}

const endOfLineRule = "ENDOFLINE"

// An endOfLineCheck keeps the edges that face a line end away from it. See lef.EndOfLineSpacing for its values.
type endOfLineCheck struct {
	width, otherEndWidth int64
	ways                 [2]endSpacing // of the right way, and of the wrong way
	endToEnd             int64         // zero if the rule has none
	parallel             parallelEdges
	cut                  endCut

	exactWidth, equalRectWidth, sameMask bool
	sides                                sideLengths
	oppositeWidth                        int64
	exceptWidth, exceptOtherWidth        int64
	endPRLSpacing, endPRL                int64
}

// An endSpacing has the values that differ by the direction of a line end.
type endSpacing struct{ spacing, within, extension int64 }

func (c *converter) endOfLine(rule lef.EndOfLineSpacing) {
	o := rule.Options
	if !c.knowsMasks(rule, o.SameMask) {
		return
	}
	k := &endOfLineCheck{
		width: c.length(rule.Width), otherEndWidth: c.length(cmp.Or(rule.OtherEndWidth, rule.Width)), endToEnd: c.length(rule.EndToEnd),
		parallel:   parallelEdges{space: c.length(rule.ParallelSpace), backward: c.length(rule.ParallelWithin)},
		exactWidth: o.ExactWidth, equalRectWidth: o.EqualRectWidth, sameMask: o.SameMask,
		sides: c.sideLengths(o.Sides), oppositeWidth: c.length(o.OppositeWidth),
		exceptWidth: c.length(o.ExceptWidth), exceptOtherWidth: c.floor(o.ExceptOtherWidth),
		endPRLSpacing: c.length(o.EndPRLSpacing), endPRL: c.floor(o.EndPRL),
	}
	k.ways[rightWay] = endSpacing{c.length(rule.Spacing), c.length(rule.Within), c.length(o.Extension)}
	k.ways[wrongWay] = endSpacing{
		c.length(cmp.Or(o.WrongDirSpacing, rule.Spacing)), c.length(cmp.Or(o.WrongDirWithin, rule.Within)), c.length(cmp.Or(o.WrongDirExtension, o.Extension)),
	}
	if k.exactWidth {
		k.width++
	}
	k.parallel.lessWidth, k.parallel.minLength = o.SubtractEOLWidth, c.length(o.ParallelMinLength)
	if rule.TwoEdges {
		k.parallel.sides = 2
	} else if rule.ParallelSpace > 0 {
		k.parallel.sides = 1
	}
	if o.EncloseDistance > 0 {
		k.cut = c.endCut(o)
	}
	ahead, aside := max(k.ahead(rightWay), k.ahead(wrongWay)), max(k.aside(rightWay), k.aside(wrongWay))
	c.HasLineEndRules = true
	// A marker may touch the far side of the gap, and the rest of the line end must be seen from there.
	c.add(k, max(ahead+k.parallel.backward, aside+max(k.width, k.otherEndWidth)+k.parallel.space))
	c.sees(max(k.oppositeWidth, k.exceptOtherWidth, k.parallel.minLength, k.endPRL))
	if k.equalRectWidth {
		c.sees(k.width)
	}
	c.slanted.ends = append(c.slanted.ends, endZone{rule: endOfLineRule, width: k.width, side: aside, forward: ahead})
}

// ahead and aside return how far from a line end an edge may be at fault.
func (k *endOfLineCheck) ahead(way int) int64 {
	return max(k.ways[way].spacing, k.endToEnd, k.endPRLSpacing)
}

func (k *endOfLineCheck) aside(way int) int64 {
	return max(k.ways[way].within, 2*k.ways[way].extension)
}

func (k *endOfLineCheck) run(c *Checker, p *plane) {
	for e := range c.edgesNear(p, func(g *polygon) bool { return g.narrowest < k.width }) {
		if e.isLineEnd(k.width) && k.holdsAt(e) {
			k.checkEnd(c, e)
		}
	}
}

func (k *endOfLineCheck) holdsAt(e edge) bool {
	return (!k.exactWidth || e.Length() == k.width-1) && (k.sides == sideLengths{} || k.sides.has(e)) && (!k.equalRectWidth || e.isAsWideAsWire())
}

func (k *endOfLineCheck) checkEnd(c *Checker, e edge) {
	w := way(e.isVertical() == e.plane.rules.Vertical)
	zone := e.zone(0, k.aside(w), k.ahead(w))
	for f := range c.edgesTouching(e.plane, zone) {
		if f.Heading != e.Heading.Back() || !f.Box().Overlaps(zone) || e.ahead(f.From) >= k.spacingTo(e, f, k.ways[w]) {
			continue
		}
		part := f.Box().Intersect(zone)
		if c.ignored(e.polygon, f.polygon) || k.isExempt(c, e, f, part) {
			continue
		}
		holds, byWiring := k.parallel.beside(c, e, k.ways[w].within)
		if holds && k.cut.layers != nil {
			var cutIsWiring bool
			holds, cutIsWiring = k.cut.isNear(c, e, f)
			byWiring = byWiring || cutIsWiring
		}
		if holds && byWiring {
			c.reportTrueEdges(endOfLineRule, e, f, part)
		} else if holds {
			c.reportEdges(endOfLineRule, e, f, part)
		}
	}
	if len(e.plane.lone) > 0 {
		if holds, _ := k.parallel.beside(c, e, k.ways[w].within); holds {
			c.reportSlantedIn(endOfLineRule, e, e.zone(0, k.ways[w].within, k.ways[w].spacing), false)
		}
	}
}

// spacingTo returns the distance that an edge must keep from a line end that it faces.
func (k *endOfLineCheck) spacingTo(e, f edge, values endSpacing) int64 {
	along, inY := planar.Gaps(e.Box(), f.Box())
	if e.isVertical() {
		along = inY
	}
	switch facing := -along; {
	case k.endToEnd > 0 && facing > -2*values.extension && f.isLineEnd(k.otherEndWidth):
		return k.endToEnd
	case facing <= -values.within:
		return 0
	case facing > 0 && facing <= k.endPRL:
		return k.endPRLSpacing
	}
	return values.spacing
}

func (k *endOfLineCheck) isExempt(c *Checker, e, f edge, part geom.Rect) bool {
	return e.Length() == k.exceptWidth && f.Length() <= k.exceptOtherWidth ||
		k.oppositeWidth > 0 && f.plane.covers(f.polygon, part.Union(part.Add(f.Heading.Left().Step(k.oppositeWidth)))) ||
		k.sameMask && !c.sameMask(e.plane, e.polygon, e.Box(), f.polygon, part)
}

// parallelEdges asks for neighbours beside a line end.
type parallelEdges struct {
	sides           int // how many must have one
	space, backward int64
	lessWidth       bool  // space includes the length of the line end
	minLength       int64 // a shorter side has no neighbour
}

// beside reports whether a line end has the neighbours, from backward behind it
// to forward ahead of it, and whether it would lack them without wiring.
func (k *parallelEdges) beside(c *Checker, e edge, forward int64) (enough, byWiring bool) {
	if k.sides == 0 {
		return true, false
	}
	sides, fixedSides, out, space := 0, 0, e.Heading.Right(), k.space
	if k.lessWidth {
		space = max(space-e.Length(), 0)
	}
	for _, side := range [2]struct {
		corner geom.Point
		away   planar.Heading
		length int64
	}{{e.From, e.Heading.Back(), e.prev().Length()}, {e.To, e.Heading, e.next().Length()}} {
		if side.length < k.minLength {
			continue
		}
		zone := pointBox(side.corner.Sub(out.Step(k.backward))).Union(pointBox(side.corner.Add(out.Step(forward)).Add(side.away.Step(space))))
		found, fixed := c.hasSlantedIn(e, zone)
		for f := range c.edgesTouching(e.plane, zone) {
			if f.Heading.Left() == side.away && f.Box().Overlaps(zone) {
				found, fixed = true, fixed || oneBody(c.bodyOf(e), c.bodyAt(f.plane, f.polygon, f.Box().Intersect(zone).Grow(1)))
			}
		}
		if found {
			sides++
		}
		if fixed {
			fixedSides++
		}
	}
	return sides >= k.sides, fixedSides < k.sides
}

// An endCut asks for a cut just behind a line end.
type endCut struct {
	layers            []int
	distance, spacing int64 // to the line end, and to the edge ahead
	all               bool
}

func (c *converter) endCut(o lef.EndOfLineOptions) endCut {
	k := endCut{[]int{}, c.length(o.EncloseDistance), c.length(o.CutSpacing), o.AllCuts}
	for side, wanted := range [2]bool{below: o.CutBelow, above: o.CutAbove} {
		if !wanted {
			continue
		}
		for _, layer := range c.cutLayers(side) {
			k.layers = append(k.layers, layer)
			metals := metalsOf(c.design, layer)
			c.reads(layer, metals[side])
			c.sees(k.distance + c.viaSight(layer))
		}
	}
	return k
}

// isNear reports whether a cut is near both a line end and the edge that faces it, and whether such a cut is new there.
func (k *endCut) isNear(c *Checker, e, f edge) (near, isWiring bool) {
	zone, owner := e.zone(k.distance, 0, 0), &c.shapes[e.polygon.shape]
	isClear := func(cut geom.Rect) bool {
		behind := -max(e.ahead(cut.Min), e.ahead(cut.Max))
		return behind >= k.distance || behind+e.ahead(f.From) >= k.spacing
	}
	for _, layer := range k.layers {
		cuts := c.other(layer)
		for i := range cuts.index.Touching(zone) {
			cut := c.shapeOf(cuts, i)
			if !cut.Box.Overlaps(zone) || !cut.sameOwner(owner) || isClear(cut.Box) || !k.all && c.hasOtherCut(cuts, cut, isClear) {
				continue
			}
			near, isWiring = true, isWiring || !oneBody(cut.body(), c.bodyOf(e))
		}
	}
	return near, isWiring
}
