package drc

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// A stepCheck limits the runs of short edges.
type stepCheck struct {
	kind              string
	length, lengthSum int64
	maxEdges          int
	options           stepOptions
}

func (c *converter) minStep(rule lef.MinStep) {
	k := &stepCheck{rule.Kind, c.length(rule.Length), c.floor(rule.LengthSum), rule.MaxEdges, c.stepOptions(rule.Options)}
	c.notOnSlanted(rule.Keyword())
	// Enough of a run must be seen to tell that it has too many edges.
	c.add(k, min(k.length, longest>>8)*int64(min(max(k.maxEdges, 1)+2, 1<<8))+k.lengthSum)
}

// A shortRun is a row of short edges.
type shortRun struct {
	box      geom.Rect
	edges    int
	length   int64
	shortest int64
	turns    int // to the left, less those to the right, from the long edge before it to the one after
}

func (k *stepCheck) run(c *Checker, p *plane) {
	for e := range c.edgesNear(p, func(g *polygon) bool {
		return g.hasWiring() && (!g.isRect() || g.narrowest < k.length && !k.options.exceptRectangle)
	}) {
		if k.options.corner != "" {
			k.checkCorner(c, e)
			continue
		}
		if e.Length() >= k.length {
			continue
		}
		// An outline of only short edges has no start, so it is taken up at each bottom edge.
		if startsRun := e.prev().Length() >= k.length; startsRun || e.Heading == planar.East {
			if r, closed := k.follow(e); (startsRun || closed) && k.breaks(r) {
				k.report(c, e, r.box, r.shortest)
			} else if startsRun {
				k.checkNeighbours(c, e, r)
			}
		}
	}
}

func (*stepCheck) report(c *Checker, e edge, box geom.Rect, shortest int64) {
	if !c.touchesSlanted(e.plane, e.polygon, box) {
		c.reportShape("MINSTEP", e.plane, e.polygon, box, shortest)
	}
}

// follow returns the run that starts at first, and whether it leads back there.
func (k *stepCheck) follow(first edge) (r shortRun, closed bool) {
	turn := func(convex bool) int {
		if convex {
			return 1
		}
		return -1
	}
	r = shortRun{box: first.Box(), shortest: first.Length(), turns: turn(first.startsConvex())}
	for e := first; e.Length() < k.length && !closed; closed = e.Edge == first.Edge {
		r = shortRun{r.box.Union(e.Box()), r.edges + 1, r.length + e.Length(), min(r.shortest, e.Length()), r.turns + turn(e.endsConvex())}
		e = e.next()
	}
	return r, closed
}

func (k *stepCheck) breaks(r shortRun) bool {
	switch k.kind {
	case "MAXEDGES":
		return r.edges > k.maxEdges
	case "STEP":
		return r.turns == 0 && r.length > k.lengthSum
	case "INSIDECORNER":
		return r.turns < 0 && r.edges > 1 && r.length > k.lengthSum
	}
	return r.turns > 0 && r.edges > 1 && r.length > k.lengthSum
}

// stepOptions are the rules on the edges beside a run. See lef.MinStepOptions.
type stepOptions struct {
	exceptRectangle, exceptSameCorners, concaveCorners bool
	corner                                             string
	adjacent                                           [2]int64
	between, noBetweenEOL                              int64
	noAdjacentEOL, otherAbove, otherBelow              int64
}

func (c *converter) stepOptions(o lef.MinStepOptions) stepOptions {
	k := stepOptions{
		o.ExceptRectangle, o.ExceptSameCorners, o.ConcaveCorners, o.Corner, [2]int64{c.length(o.Adjacent[0]), c.length(o.Adjacent[1])},
		c.length(o.Between), c.length(o.NoBetweenEOL), c.length(o.NoAdjacentEOL), c.floor(o.OtherAbove), c.length(o.OtherBelow),
	}
	if longest := max(k.adjacent[0], k.adjacent[1], k.between, k.noBetweenEOL, k.noAdjacentEOL, k.otherAbove, k.otherBelow); longest > 0 {
		c.sees(longest)
	}
	return k
}

// checkNeighbours checks the two edges beside a run that is allowed by itself.
func (k *stepCheck) checkNeighbours(c *Checker, first edge, r shortRun) {
	o, before, after := &k.options, first.prev(), first
	for range r.edges {
		after = after.next()
	}
	fits := func(a, b edge) bool { return a.Length() >= o.adjacent[0] && b.Length() >= o.adjacent[1] }
	endsLine := func(end, other edge) bool {
		return end.isLineEnd(o.noAdjacentEOL) && other.Length() > o.otherAbove && (o.otherBelow == 0 || other.Length() < o.otherBelow) &&
			(!o.concaveCorners || !end.prev().startsConvex() && !end.next().endsConvex())
	}
	if !fits(before, after) && !fits(after, before) || endsLine(before, after) || endsLine(after, before) {
		k.report(c, first, r.box, r.shortest)
	}
	if after.next().Length() >= k.length {
		return
	}
	if after.isLineEnd(o.noBetweenEOL) || after.Length() < o.between && (!o.exceptSameCorners || after.startsConvex() != after.endsConvex()) {
		k.report(c, first, r.box.Union(after.Box()).Union(after.next().Box()), after.Length())
	}
}

// checkCorner checks the two edges of the corner at which e ends, if that lies between two of the other kind.
func (k *stepCheck) checkCorner(c *Checker, e edge) {
	f, convex, adjacent := e.next(), k.options.corner == "CONVEXCORNER", k.options.adjacent[0]
	shorter, longer := min(e.Length(), f.Length()), max(e.Length(), f.Length())
	if e.endsConvex() != convex || shorter >= k.length {
		return
	}
	if adjacent == 0 || e.startsConvex() != convex && f.endsConvex() != convex && (longer < adjacent || longer < k.length && shorter < adjacent) {
		k.report(c, e, e.Box().Union(f.Box()).Intersect(pointBox(e.To).Grow(max(k.length, adjacent))), shorter)
	}
}

// A notchCheck widens the shallow notches.
type notchCheck struct{ spacing, depth int64 }

func (c *converter) notch(rule lef.NotchSpacing) {
	k := notchCheck{c.length(rule.Spacing), c.length(rule.NotchLength)}
	c.add(k, max(k.spacing, k.depth))
	c.notOnSlanted(rule.Keyword())
}

func (k notchCheck) run(c *Checker, p *plane) {
	for e := range c.edgesNear(p, (*polygon).isBentWiring) {
		if e.Length() >= k.spacing || e.startsConvex() || e.endsConvex() {
			continue
		}
		if depth := min(e.prev().Length(), e.next().Length()); depth < k.depth || k.depth == 0 {
			c.reportShape("NOTCHLENGTH", p, e.polygon, e.zone(0, 0, min(depth, k.spacing)), e.Length())
		}
	}
}
