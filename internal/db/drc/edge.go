package drc

import (
	"iter"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// outline makes the edges of a polygon, unless it has them.
func (c *Checker) outline(p *plane, g *polygon) {
	if g.edges.len() > 0 {
		return
	}
	g.edges.first = int32(len(p.edges))
	if g.isRect() {
		p.edges = planar.AppendRectEdges(p.edges, g.box)
	} else {
		p.edges = c.merging.AppendEdges(p.edges, p.pieces[g.pieces.first:g.pieces.end])
	}
	g.edges.end = int32(len(p.edges))
}

// An edge is a side of a polygon, with the plane that holds its neighbours.
type edge struct {
	*planar.Edge
	polygon *polygon
	plane   *plane
}

func (e edge) next() edge { return edge{&e.plane.edges[e.Next], e.polygon, e.plane} }

func (e edge) prev() edge { return edge{&e.plane.edges[e.Prev], e.polygon, e.plane} }

func (e edge) endsConvex() bool { return e.plane.edges[e.Next].Heading == e.Heading.Left() }

func (e edge) startsConvex() bool { return e.plane.edges[e.Prev].Heading == e.Heading.Right() }

// zone returns the box that reaches from e into its metal, past its ends, and away from its metal.
func (e edge) zone(inward, sideways, outward int64) geom.Rect {
	a := e.From.Sub(e.Heading.Step(sideways)).Add(e.Heading.Left().Step(inward))
	b := e.To.Add(e.Heading.Step(sideways)).Add(e.Heading.Right().Step(outward))
	return geom.R(a.X, a.Y, b.X, b.Y)
}

// edgesNear yields the edges that may take part in a marker, of the polygons that want accepts.
func (c *Checker) edgesNear(p *plane, want func(*polygon) bool) iter.Seq[edge] {
	return func(yield func(edge) bool) {
		near := c.near(p)
		for i := range p.polygons {
			if c.stopsAt(i) {
				return
			}
			if g := &p.polygons[i]; want(g) && g.box.Touches(near) {
				c.outline(p, g)
				for k := g.edges.first; k < g.edges.end; k++ {
					if !yield(edge{&p.edges[k], g, p}) {
						return
					}
				}
			}
		}
	}
}

// edgesTouching yields the edges that share a point with a box. If its loop holds another, some may come twice.
func (c *Checker) edgesTouching(p *plane, box geom.Rect) iter.Seq[edge] {
	return func(yield func(edge) bool) {
		p.queries++
		query := p.queries
		for i := range p.index.Touching(box) {
			g := p.polygonOf(i)
			if g.query == query {
				continue
			}
			c.outline(p, g)
			g.query = query
			for k := g.edges.first; k < g.edges.end; k++ {
				if e := &p.edges[k]; e.Box().Touches(box) && !yield(edge{e, g, p}) {
					return
				}
			}
		}
	}
}
