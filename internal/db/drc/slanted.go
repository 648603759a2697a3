package drc

import (
	"iter"
	"math"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// A shape with slanted edges is not merged with its neighbours. Its edges are probed instead: one is a
// true edge where the net has no metal just outside it. A probe lies on whole units, so it allows for slack.
const slack = 2

// A slantedCheck holds slanted metal to the rules on width, area and line ends.
type slantedCheck struct {
	least, diagonalWidth, most int64
	widths                     sizeTable
	diagonalEdge               int64
	area                       int64
	ends                       []endZone
}

// isSlanted reports whether a lone shape is drawn metal that no polygon holds.
func (s *Shape) isSlanted() bool { return s.Role == Drawn && s.Poly != nil && !s.merges() }

// slantedTouching yields the slanted shapes of an owner's net whose boxes touch a box.
func (c *Checker) slantedTouching(p *plane, owner *Shape, box geom.Rect) iter.Seq[*Shape] {
	return func(yield func(*Shape) bool) {
		if len(p.lone) == 0 {
			return
		}
		for i := range p.loneIndex.Touching(box) {
			if s := &c.shapes[p.lone[i]]; s.sameOwner(owner) && s.isSlanted() && !yield(s) {
				return
			}
		}
	}
}

// touchesSlanted reports whether a slanted shape of a polygon's net touches a box.
// The polygon lacks that metal, so its edges there are not true ones.
func (c *Checker) touchesSlanted(p *plane, g *polygon, box geom.Rect) bool {
	for s := range c.slantedTouching(p, &c.shapes[g.shape], box) {
		if planar.Touches(s.Shape.Shape, geom.Shape{Box: box}) {
			return true
		}
	}
	return false
}

// liesInSlanted is touchesSlanted for both ends of a box and its middle. A fault of a box that runs on is a true one.
func (c *Checker) liesInSlanted(p *plane, g *polygon, box geom.Rect) bool {
	if len(p.lone) == 0 {
		return false
	}
	upright := box.Dy() > box.Dx()
	lying := turn(box, upright)
	for _, x := range [3]int64{lying.Min.X, lying.Center().X, lying.Max.X} {
		if !c.touchesSlanted(p, g, turn(geom.R(x, lying.Min.Y, x, lying.Max.Y), upright)) {
			return false
		}
	}
	return true
}

// inMetal reports whether an owner's net has metal at a point.
func (c *Checker) inMetal(p *plane, owner *Shape, at geom.Point) bool {
	return c.inOneShape(p, owner, pointBox(at))
}

func (c *Checker) inOneShape(p *plane, owner *Shape, box geom.Rect) bool {
	for i := range p.index.Touching(pointBox(box.Min)) {
		if holds(p.rects[i], box) && c.shapeOf(p, i).sameOwner(owner) {
			return true
		}
	}
	for s := range c.slantedTouching(p, owner, box) {
		if box.Min == box.Max && planar.Contains(s.Shape.Shape, box.Min) || box.Min != box.Max && planar.Inside(box, s.Shape.Shape) {
			return true
		}
	}
	return false
}

// inMetals reports whether the shapes of an owner's net together hold a box, which has an area.
func (c *Checker) inMetals(p *plane, owner *Shape, box geom.Rect) bool {
	switch {
	case c.inOneShape(p, owner, box):
		return true
	case !c.inMetal(p, owner, box.Min) || !c.inMetal(p, owner, box.Max) ||
		!c.inMetal(p, owner, geom.Point{X: box.Min.X, Y: box.Max.Y}) || !c.inMetal(p, owner, geom.Point{X: box.Max.X, Y: box.Min.Y}):
		return false
	case lengthOf(box) <= 1:
		return true
	}
	first, second := box, box
	if middle := box.Center(); box.Dx() > box.Dy() {
		first.Max.X, second.Min.X = middle.X, middle.X
	} else {
		first.Max.Y, second.Min.Y = middle.Y, middle.Y
	}
	return c.inMetals(p, owner, first) && c.inMetals(p, owner, second)
}

// A side is an edge of a slanted shape.
type side struct {
	shape    *Shape
	index    int
	from, to geom.Point
	turn     int64 // 1 if the metal lies to its left, and -1 if to its right
}

// sides yields the edges of a slanted shape.
func sides(s *Shape) iter.Seq[side] {
	return func(yield func(side) bool) {
		first := side{shape: s, turn: 1}
		if planar.SignedArea(s.Shape.Shape) < 0 {
			first.turn = -1
		}
		for i := range s.Poly {
			if e := first.after(i); e.from != e.to && !yield(e) {
				return
			}
		}
	}
}

// after returns the edge that comes some steps later in the outline, or earlier.
func (e side) after(steps int) side {
	corners := e.shape.Poly
	e.index = (e.index + steps + 2*len(corners)) % len(corners)
	e.from, e.to = corners[e.index], corners[(e.index+1)%len(corners)]
	return e
}

func (e side) length() float64 { return math.Hypot(float64(e.to.X-e.from.X), float64(e.to.Y-e.from.Y)) }

func (e side) isDiagonal() bool { return e.from.X != e.to.X && e.from.Y != e.to.Y }

// at returns the point that is some way along e from its start, and some way out from the metal.
func (e side) at(along, out float64) geom.Point {
	dx, dy := float64(e.to.X-e.from.X)/e.length(), float64(e.to.Y-e.from.Y)/e.length()
	out *= float64(e.turn)
	// The conversions keep the products from being fused, which would differ between machines.
	return e.from.Add(geom.Point{X: int64(math.Round(float64(dx*along) + float64(dy*out))), Y: int64(math.Round(float64(dy*along) - float64(dx*out)))})
}

// place is the inverse of at.
func (e side) place(p geom.Point) (along, out float64) {
	dx, dy := float64(e.to.X-e.from.X)/e.length(), float64(e.to.Y-e.from.Y)/e.length()
	x, y := float64(p.X-e.from.X), float64(p.Y-e.from.Y)
	return float64(x*dx) + float64(y*dy), (float64(x*dy) - float64(y*dx)) * float64(e.turn)
}

// isExposed reports whether e is a true edge at some way along it.
func (c *Checker) isExposed(p *plane, e side, along float64) bool {
	return !c.inMetal(p, e.shape, e.at(along, slack))
}

func (c *converter) finishSlanted(widths widthCheck) {
	k := &c.slanted
	k.least, k.most, k.widths, k.area = c.minWidth, widths.most, widths.widths[rightWay], c.MinArea
	if k.diagonalWidth == 0 {
		k.diagonalWidth = k.least
	}
	c.add(k, 0)
	c.sees(2 * max(k.least, k.diagonalWidth))
}

func (k *slantedCheck) run(c *Checker, p *plane) {
	near := c.near(p)
	for _, position := range p.lone {
		s := &c.shapes[position]
		if !s.Box.Touches(near) || !s.isSlanted() {
			continue
		}
		c.noteSlanted(p, s)
		for e := range sides(s) {
			for _, zone := range k.ends {
				c.checkSlantedEnd(p, e, zone)
			}
			if !s.Fixed {
				k.checkWidth(c, p, e)
				k.checkLength(c, p, e)
			}
		}
		if !s.Fixed {
			k.checkShape(c, p, s)
		}
	}
}

// checkWidth probes the metal behind an edge, at steps of the least width. Each end of a narrow stretch gets a marker.
func (k *slantedCheck) checkWidth(c *Checker, p *plane, e side) {
	least := k.least
	if e.isDiagonal() {
		least = k.diagonalWidth
	}
	if least <= slack {
		return
	}
	steps := math.Ceil(e.length() / float64(least))
	step, depth := e.length()/steps, float64(least-slack)
	isNarrow := func(i float64) bool {
		along := (i + 0.5) * step
		return 0 <= i && i < steps && c.isExposed(p, e, along) &&
			(!c.inMetal(p, e.shape, e.at(along, -depth)) || !c.inMetal(p, e.shape, e.at(along, -depth/2)))
	}
	// Only the steps near the window are taken, since an edge may cross the die.
	first, last := math.Inf(1), math.Inf(-1)
	for _, corner := range cornersOf(c.window.Grow(least)) {
		along, _ := e.place(corner)
		first, last = min(first, along), max(last, along)
	}
	for i := max(math.Floor(first/step), 0); i < min(last/step, steps); i++ {
		stretch := pointBox(e.at(i*step, 0)).Union(pointBox(e.at((i+1)*step, 0)))
		if stretch.Touches(c.window) && isNarrow(i) && (!isNarrow(i-1) || !isNarrow(i+1)) {
			c.report(minWidthRule, p.layer, e.shape.Net, stretch)
		}
	}
}

// checkLength finds a diagonal edge that is too short, and that no other shape continues.
func (k *slantedCheck) checkLength(c *Checker, p *plane, e side) {
	length := e.length()
	if !e.isDiagonal() || length+1 >= float64(k.diagonalEdge) || !c.isExposed(p, e, length/2) {
		return
	}
	goesOn := func(along float64) bool {
		return c.inMetal(p, e.shape, e.at(along, -slack)) && c.isExposed(p, e, along)
	}
	if !goesOn(-4*slack) && !goesOn(length+4*slack) {
		c.report("DIAGMINEDGELENGTH", p.layer, e.shape.Net, pointBox(e.from).Union(pointBox(e.to)))
	}
}

// checkShape checks what can be told from a whole shape: that it is not too wide, and that its metal has the least area.
func (k *slantedCheck) checkShape(c *Checker, p *plane, s *Shape) {
	if k.most > 0 || k.widths.sizes != nil {
		width := planar.Width(s.Shape.Shape)
		if k.most > 0 && width > k.most+1 {
			c.report("MAXWIDTH", p.layer, s.Net, s.Box)
		}
		if !k.widths.allows(width-1) && !k.widths.allows(width) && !k.widths.allows(width+1) && !c.inMetals(p, s, s.Box) {
			c.reportSize(k.widths.rule, p.layer, s.Net, s.Box, width)
		}
	}
	if k.area > 0 {
		if box, area := c.areaAround(p, s, k.area); area < k.area {
			c.reportSize("AREA", p.layer, s.Net, box, area)
		}
	}
}

// areaAround returns the box and the area of all the metal that is joined to a slanted shape, or
// at least enough of it. Where shapes overlap, the area is counted in small cells, and so may be a little low.
func (c *Checker) areaAround(p *plane, s *Shape, enough int64) (box geom.Rect, area int64) {
	c.parts, box = append(c.parts[:0], s.Shape.Shape), s.Box
	add := func(to, part geom.Shape) {
		isPart := func(other geom.Shape) bool { return other.Box == part.Box && slices.Equal(other.Poly, part.Poly) }
		if planar.Touches(to, part) && !slices.ContainsFunc(c.parts, isPart) {
			c.parts, box = append(c.parts, part), box.Union(part.Box)
		}
	}
	for done := 0; done < len(c.parts); done++ { //nolint:intrange // add moves the end
		part := c.parts[done]
		// Metal that is so long is large enough, or else too narrow, which is a fault of its own.
		if area = max(area, int64(min(math.Abs(planar.SignedArea(part)), planar.MaxArea))); area >= enough || lengthOf(box) > enough/max(p.rules.minWidth, 1) {
			return box, enough
		}
		for i := range p.index.Touching(part.Box) {
			if c.shapeOf(p, i).sameOwner(s) {
				add(part, geom.Shape{Box: p.rects[i]})
			}
		}
		for other := range c.slantedTouching(p, s, part.Box) {
			add(part, other.Shape.Shape)
		}
	}
	if len(c.parts) == 1 {
		return box, area
	}
	const cells = 128
	size, counted := geom.Point{X: geom.CeilDiv(box.Dx(), cells), Y: geom.CeilDiv(box.Dy(), cells)}, int64(0)
	for x := box.Min.X; x < box.Max.X; x += size.X {
		for y := box.Min.Y; y < box.Max.Y; y += size.Y {
			cell := geom.R(x, y, min(x+size.X, box.Max.X), min(y+size.Y, box.Max.Y))
			if slices.ContainsFunc(c.parts, func(part geom.Shape) bool { return planar.Inside(cell, part) }) {
				counted += planar.Area(cell)
			}
		}
	}
	return box, max(area, counted)
}

func cornersOf(r geom.Rect) [4]geom.Point {
	return [4]geom.Point{r.Min, {X: r.Max.X, Y: r.Min.Y}, r.Max, {X: r.Min.X, Y: r.Max.Y}}
}
