package drc

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// A Checker holds the buffers of one goroutine. Once they have grown, a check allocates nothing.
type Checker struct {
	rules   *Rules
	done    <-chan struct{} // closed when checks are to end early
	shapes  []Shape
	window  geom.Rect
	planes  []*plane // by layer
	used    []*plane // those that have shapes
	markers []Marker

	merging   merging
	boxes     []geom.Rect
	found     []int32
	xs, ys    []int64
	cutGroups planar.Groups
	arrays    []array
	parts     []geom.Shape
	corners   [4]geom.Point
}

// NewChecker returns a checker of these rules.
func (r *Rules) NewChecker() *Checker { return &Checker{rules: r} }

// StopWith makes a check end early, and with markers missing, once a context is done.
func (c *Checker) StopWith(ctx context.Context) { c.done = ctx.Done() }

// stopsAt reports whether the check is to end. A loop calls it with its count, and only a long one pays for it.
func (c *Checker) stopsAt(count int) bool {
	const every = 256
	if count%every != every-1 {
		return false
	}
	select {
	case <-c.done:
		return true
	default:
		return false
	}
}

// Check returns the markers that touch window, ordered by layer and place. They last until the next call.
//
// It needs every shape within the Halo of the window; those within Reach will do unless wide metal is
// pieced together at their rim. More shapes, or another order, change no marker within the window.
// The box of one that runs out of it, along two long wires, ends where the given shapes do.
func (c *Checker) Check(shapes []Shape, window geom.Rect) []Marker {
	c.window, c.markers = window, c.markers[:0]
	c.distribute(shapes)
	for _, p := range c.used {
		if len(p.rules.checks) > 0 && c.mayChange(p) {
			c.build(p)
			for _, k := range p.rules.checks {
				k.run(c, p)
			}
		}
	}
	slices.SortFunc(c.markers, compareMarkers)
	c.markers = slices.Compact(c.markers)
	return c.markers
}

// distribute gives each shape to the plane of its layer.
func (c *Checker) distribute(shapes []Shape) {
	for _, p := range c.used {
		p.clear()
	}
	c.shapes, c.used = shapes, c.used[:0]
	for i := range shapes {
		s := &shapes[i]
		p := c.plane(s.Layer)
		if len(p.members) == 0 {
			c.used = append(c.used, p)
		}
		p.members = append(p.members, memberKey(s.Net, i))
		p.moves = p.moves || s.body() != still
	}
}

func (c *Checker) plane(layer int) *plane {
	for len(c.planes) <= layer {
		c.planes = append(c.planes, &plane{layer: len(c.planes), rules: c.rules.of(len(c.planes))})
	}
	return c.planes[layer]
}

// other returns the built plane of a layer that a check looks at.
func (c *Checker) other(layer int) *plane {
	p := c.plane(layer)
	if len(p.members) > 0 {
		c.build(p)
	}
	return p
}

// mayChange reports whether the checks of a layer see any shape that does not stay where it is.
func (c *Checker) mayChange(p *plane) bool {
	return p.moves || slices.ContainsFunc(p.rules.needs, func(layer int) bool { return c.plane(layer).moves })
}

// near returns the region outside which nothing can take part in a marker of the window.
func (c *Checker) near(p *plane) geom.Rect { return c.window.Grow(p.rules.halo) }

// report adds a marker for a fault within one net.
func (c *Checker) report(rule string, layer int, net int32, box geom.Rect) {
	c.reportSize(rule, layer, net, box, 0)
}

// reportSize is report for a size that is too small, such as a width or an area.
func (c *Checker) reportSize(rule string, layer int, net int32, box geom.Rect, size int64) {
	if box.Touches(c.window) {
		c.markers = append(c.markers, Marker{rule, layer, [2]int32{net, net}, box, size})
	}
}

// reportPair adds a marker on the gap between two boxes, or on their overlap.
func (c *Checker) reportPair(rule string, layer int, netA, netB int32, a, b geom.Rect) {
	if box := between(a, b); box.Touches(c.window) {
		dx, dy := planar.Gaps(a, b)
		c.markers = append(c.markers, Marker{rule, layer, [2]int32{max(netA, netB), min(netA, netB)}, box, max(dx, 0) + max(dy, 0)})
	}
}

// reportShape adds a marker for a fault in the form of one polygon, unless the metal there is fixed.
func (c *Checker) reportShape(rule string, p *plane, g *polygon, box geom.Rect, size int64) {
	if box.Touches(c.window) && c.bodyAt(p, g, box.Grow(1)) == wiring && !c.liesInSlanted(p, g, box) {
		c.reportSize(rule, p.layer, g.net, box, size)
	}
}

// between returns the gap between two boxes, or their overlap.
func between(a, b geom.Rect) geom.Rect {
	r := a.Intersect(b)
	return geom.R(r.Min.X, r.Min.Y, r.Max.X, r.Max.Y)
}

func widthOf(r geom.Rect) int64 { return min(r.Dx(), r.Dy()) }

func lengthOf(r geom.Rect) int64 { return max(r.Dx(), r.Dy()) }

func holds(outer, inner geom.Rect) bool {
	return outer.Contains(inner.Min) && outer.Contains(inner.Max)
}

func pointBox(p geom.Point) geom.Rect { return geom.Rect{Min: p, Max: p} }
