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
}

func (c *converter) minStep(rule lef.MinStep) {
	k := &stepCheck{rule.Kind, c.length(rule.Length), c.length(rule.LengthSum), rule.MaxEdges}
	// Enough of a run must be seen to tell that it has too many edges.
	c.add(k, min(k.length, longest>>8)*int64(min(max(k.maxEdges, 1)+2, 1<<8))+k.lengthSum)
}

// A shortRun is a row of short edges.
type shortRun struct {
	box    geom.Rect
	edges  int
	length int64
	turns  int // to the left, less those to the right, from the long edge before it to the one after
}

func (k *stepCheck) run(c *Checker, p *plane) {
	for e := range c.edgesNear(p, func(g *polygon) bool { return g.hasWiring() && (!g.isRect() || g.narrowest < k.length) }) {
		if e.Length() >= k.length {
			continue
		}
		// An outline of only short edges has no start, so it is taken up at each bottom edge.
		if startsRun := e.prev().Length() >= k.length; startsRun || e.Heading == planar.East {
			if r, closed := k.follow(e); (startsRun || closed) && k.breaks(r) {
				c.reportShape("MINSTEP", p, e.polygon, r.box)
			}
		}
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
	r = shortRun{box: first.Box(), turns: turn(first.startsConvex())}
	for e := first; e.Length() < k.length && !closed; closed = e.Edge == first.Edge {
		r = shortRun{r.box.Union(e.Box()), r.edges + 1, r.length + e.Length(), r.turns + turn(e.endsConvex())}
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

// A notchCheck widens the shallow notches.
type notchCheck struct{ spacing, depth int64 }

func (c *converter) notch(rule lef.NotchSpacing) {
	k := notchCheck{c.length(rule.Spacing), c.length(rule.NotchLength)}
	c.add(k, max(k.spacing, k.depth))
}

func (k notchCheck) run(c *Checker, p *plane) {
	for e := range c.edgesNear(p, (*polygon).isBentWiring) {
		if e.Length() >= k.spacing || e.startsConvex() || e.endsConvex() {
			continue
		}
		if depth := min(e.prev().Length(), e.next().Length()); depth < k.depth || k.depth == 0 {
			c.reportShape("NOTCHLENGTH", p, e.polygon, e.zone(0, 0, min(depth, k.spacing)))
		}
	}
}
