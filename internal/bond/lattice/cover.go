package lattice

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// A Zone is the places at which a pad conflicts with a shape. It is known only
// through Holds, so any rule can define it.
type Zone struct {
	Bounds  geom.Rect  // no place outside it counts
	Outline geom.Shape // the shape
	Reach   geom.Rect  // about a place: the pad, grown by the longest distance at which a rule acts
	Holds   func(p geom.Point) bool
}

// A Coverer turns zones into rectangles. It holds the buffers of one goroutine.
//
// It asks about few sites. Where no edge of the outline is within reach, all
// sites of a block are alike. Where only level edges are, all columns are alike,
// and likewise the rows for upright edges. Other blocks are halved. So the work
// follows the corners and the slanted edges, and not the area.
type Coverer struct {
	Lattice Lattice

	zone  Zone
	step  geom.Point
	edges []geom.Shape // a stack: those near each block that is being split
	ends  []geom.Point
	found []geom.Rect
}

// Cover returns rectangles that hold just the sites of z. They last until the next call.
func (c *Coverer) Cover(z Zone) []geom.Rect {
	c.zone, c.step, c.found = z, c.Lattice.step(), c.found[:0]
	block := c.Lattice.Snap(z.Bounds)
	if !c.Lattice.Meets(block) {
		return nil
	}
	c.edges = c.edges[:0]
	if block.Min == block.Max {
		c.cover(block, 0)
		return c.found
	}
	c.pushOutline()
	// Cutting off the rim first leaves a rectangle's inside in one piece.
	inside := c.Lattice.Snap(geom.Rect{Min: z.Outline.Box.Min.Sub(z.Reach.Min), Max: z.Outline.Box.Max.Sub(z.Reach.Max)}.Grow(-1)).Intersect(block)
	for _, rows := range bands(block.Min.Y, inside.Min.Y, inside.Max.Y, block.Max.Y, c.step.Y) {
		for _, columns := range bands(block.Min.X, inside.Min.X, inside.Max.X, block.Max.X, c.step.X) {
			if part := (geom.Rect{Min: geom.Point{X: columns[0], Y: rows[0]}, Max: geom.Point{X: columns[1], Y: rows[1]}}); !part.Empty() {
				c.cover(part, 0)
			}
		}
	}
	c.coalesce()
	return slices.DeleteFunc(c.found, func(r geom.Rect) bool { return !c.Lattice.Meets(r) })
}

// bands cuts a range at an inner one. Some of the three may be empty.
func bands(low, innerLow, innerHigh, high, step int64) [3][2]int64 {
	if innerLow > innerHigh {
		innerLow, innerHigh = low, high
	}
	return [3][2]int64{{low, innerLow - step}, {innerLow, innerHigh}, {innerHigh + step, high}}
}

// Snap shrinks r to its outermost rows and columns. It may leave it empty.
func (l Lattice) Snap(r geom.Rect) geom.Rect {
	step, low, high := l.step(), r.Min.Sub(l.Origin), r.Max.Sub(l.Origin)
	return geom.Rect{
		Min: geom.Point{X: Ceil(low.X, step.X), Y: Ceil(low.Y, step.Y)},
		Max: geom.Point{X: Floor(high.X, step.X), Y: Floor(high.Y, step.Y)},
	}.Add(l.Origin)
}

func (c *Coverer) pushOutline() {
	box := c.zone.Outline.Box
	c.ends = append(c.ends[:0], c.zone.Outline.Poly...)
	if len(c.ends) == 0 {
		c.ends = append(c.ends, box.Min, geom.Point{X: box.Max.X, Y: box.Min.Y}, box.Max, geom.Point{X: box.Min.X, Y: box.Max.Y})
	}
	c.ends = append(c.ends, c.ends[0])
	for i := range len(c.ends) - 1 {
		edge := geom.Polygon(c.ends[i : i+2])
		if edge.Box.Dx() == 0 || edge.Box.Dy() == 0 {
			edge.Poly = nil
		}
		c.edges = append(c.edges, edge)
	}
}

// cover adds the sites of a block. The edges from the index first on include all that are near it.
func (c *Coverer) cover(block geom.Rect, first int) {
	top := len(c.edges)
	var columnsDiffer, rowsDiffer bool
	if block.Min != block.Max {
		swept := geom.Shape{Box: geom.Rect{Min: block.Min.Add(c.zone.Reach.Min), Max: block.Max.Add(c.zone.Reach.Max)}}
		for _, edge := range c.edges[first:top] {
			if planar.Touches(swept, edge) {
				c.edges = append(c.edges, edge)
				level, upright := edge.Box.Dy() == 0 && edge.Box.Dx() > 0, edge.Box.Dx() == 0 && edge.Box.Dy() > 0
				columnsDiffer, rowsDiffer = columnsDiffer || !level && block.Dx() > 0, rowsDiffer || !upright && block.Dy() > 0
			}
		}
	}
	middle := block.Min.Add(geom.Point{X: Floor(block.Dx()/2, c.step.X), Y: Floor(block.Dy()/2, c.step.Y)})
	low, high := block, block
	switch {
	case columnsDiffer && (!rowsDiffer || block.Dx() >= block.Dy()):
		low.Max.X, high.Min.X = middle.X, middle.X+c.step.X
	case rowsDiffer:
		low.Max.Y, high.Min.Y = middle.Y, middle.Y+c.step.Y
	case c.zone.Holds(middle):
		c.found = append(c.found, block)
	}
	if low != block {
		known := len(c.found)
		c.cover(low, top)
		c.cover(high, top)
		if halves := c.found[known:]; len(halves) == 2 && halves[0] == low && halves[1] == high {
			c.found = append(c.found[:known], block)
		}
	}
	c.edges = c.edges[:top]
}

// coalesce joins the blocks that continue each other, along the rows and the columns in turn.
func (c *Coverer) coalesce() {
	for known := 0; len(c.found) > 1 && len(c.found) != known; {
		known = len(c.found)
		c.found = joinAndTranspose(joinAndTranspose(c.found, c.step.X), c.step.Y)
	}
}

func joinAndTranspose(blocks []geom.Rect, step int64) []geom.Rect {
	slices.SortFunc(blocks, func(a, b geom.Rect) int {
		return cmp.Or(cmp.Compare(a.Min.Y, b.Min.Y), cmp.Compare(a.Max.Y, b.Max.Y), cmp.Compare(a.Min.X, b.Min.X))
	})
	joined := blocks[:1]
	for _, r := range blocks[1:] {
		if last := &joined[len(joined)-1]; last.Min.Y == r.Min.Y && last.Max.Y == r.Max.Y && last.Max.X+step == r.Min.X {
			last.Max.X = r.Max.X
		} else {
			joined = append(joined, r)
		}
	}
	for i, r := range joined {
		joined[i] = geom.R(r.Min.Y, r.Min.X, r.Max.Y, r.Max.X)
	}
	return joined
}
