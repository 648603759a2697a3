package plot

import (
	"iter"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

const (
	crowd        = 10_000 // more things than this are merged into cells
	cellSide     = 4      // pixels
	leastSiteGap = 5      // pixels between sites, below which they are not drawn
)

var (
	regionStyle = style{stroke: faintInk, width: 1, dashed: true}
	beforeStyle = style{stroke: beforeColour, width: 0.8}
)

func dieStyle(die int) style {
	if die == 0 {
		return style{fill: dieColour, stroke: edgeColour(die), width: 1.2}
	}
	return style{stroke: edgeColour(die), width: 1.2, dashed: true}
}

func obstacleStyle(die int) style {
	if die == 0 {
		return style{fill: blockedColour, stroke: blockedEdge, width: 0.6}
	}
	return style{fill: mateBlocked, stroke: edgeColour(die), width: 0.6}
}

// drawMap returns notes on what it had to leave out or merge.
func (s *picture) drawMap(c canvas) (notes []string) {
	for i, die := range s.Dies {
		if die.Outline != nil {
			c.use(dieStyle(i))
			s.drawShape(c, *die.Outline, 0)
		}
	}
	if s.DemandOnly {
		s.drawDemand(c, s.at)
	}
	if s.hasLattice() && s.gap()*s.zoom < leastSiteGap || len(s.Sites) > 4*crowd {
		notes = append(notes, "The sites are too close together to draw.")
	} else if s.hasLattice() || s.Sites != nil {
		c.use(style{fill: siteColour})
		for site := range s.sites() {
			c.circle(s.at(site), lo.Clamp(s.gap()*s.zoom/18, 0.7, 2))
		}
	}
	for i, die := range s.Dies {
		s.drawObstacles(c, die.Obstacles, obstacleStyle(i))
		s.drawDummies(c, die.Dummies)
	}
	if s.Region != nil {
		c.use(regionStyle)
		s.drawShape(c, geom.Shape{Box: *s.Region}, 0)
	}
	switch {
	case s.merged && s.DemandOnly:
		notes = append(notes, "The terminals are too many to draw.")
	case s.merged:
		s.drawCells(c)
		notes = append(notes, "Each cell shows the "+lo.Ternary(s.isCheck(), "rarest violation in it.", "longest move that ends in it."))
	case len(s.from) > 0:
		s.drawTerminals(c)
	default: // with terminals, wiring would hide their moves
		s.drawWiring(c)
	}
	if !s.drawProblems(c) {
		notes = append(notes, "Problems that lie close together share a mark.")
	}
	return notes
}

// drawWiring draws each layer in its colour, as a background to the problems.
func (s *picture) drawWiring(c canvas) {
	for _, die := range s.Dies {
		merged := newCells(s, cellSide/2)
		crowded := lo.SumBy(die.Layers, func(l Layer) int { return len(l.Kept) }) > 2*crowd
		for i, layer := range die.Layers {
			fill := layerColour(i).withAlpha(0x50)
			c.use(style{fill: fill})
			for _, wire := range layer.Kept {
				if crowded {
					merged.cover(s.at(wire.Box.Min), s.at(wire.Box.Max), fill)
				} else {
					s.drawShape(c, wire.Shape, 0.5)
				}
			}
		}
		merged.draw(c)
	}
}

// gap returns the usual distance between sites, in whole units.
func (f *figure) gap() float64 {
	if f.hasLattice() {
		return float64(min(f.Lattice.Pitch.X, f.Lattice.Pitch.Y))
	}
	width, height, count := float64(f.bounds.Dx()), float64(f.bounds.Dy()), float64(len(f.Sites)+1)
	if f.Sites == nil {
		count = crowd // no sites, so any fine scale will do
	}
	return max(math.Sqrt(width*height/count), max(width, height)/count, 1)
}

// sites yields the listed sites, or those of the lattice that are in view and on a die.
func (s *picture) sites() iter.Seq[geom.Point] {
	if s.Sites != nil {
		return slices.Values(s.Sites)
	}
	area, origin, pitch := s.view(), s.Lattice.Origin, s.Lattice.Pitch
	if s.Region != nil {
		area = area.Intersect(*s.Region)
	}
	return func(yield func(geom.Point) bool) {
		for y := firstMultiple(area.Min.Y, origin.Y, pitch.Y); y <= area.Max.Y; y += pitch.Y {
			start := origin.X
			if s.Lattice.Stagger && (y-origin.Y)/pitch.Y%2 != 0 {
				start += pitch.X / 2
			}
			for x := firstMultiple(area.Min.X, start, pitch.X); x <= area.Max.X; x += pitch.X {
				if site := (geom.Point{X: x, Y: y}); s.onSomeDie(site) && !yield(site) {
					return
				}
			}
		}
	}
}

func (s *Scene) onSomeDie(p geom.Point) bool {
	return slices.ContainsFunc(s.Dies, func(d Die) bool { return d.Outline == nil || planar.Contains(*d.Outline, p) })
}

// drawShape draws a rectangle at least so many pixels across, or a polygon.
func (s *picture) drawShape(c canvas, shape geom.Shape, least float64) {
	if shape.Poly != nil {
		c.polygon(lo.Map(shape.Poly, func(p geom.Point, _ int) xy { return s.at(p) }))
		return
	}
	a, b := s.at(shape.Box.Min), s.at(shape.Box.Max)
	square(c, xy{(a.x + b.x) / 2, (a.y + b.y) / 2}, xy{max(b.x-a.x, least) / 2, max(a.y-b.y, least) / 2})
}

func (s *picture) drawObstacles(c canvas, obstacles []geom.Shape, look style) {
	view, merged := s.view(), newCells(s, cellSide/2)
	c.use(look)
	for _, o := range obstacles {
		switch {
		case !o.Box.Touches(view):
		case len(obstacles) > crowd && o.Poly == nil:
			merged.cover(s.at(o.Box.Min), s.at(o.Box.Max), look.fill)
		case o.Box.Dx() == 0 || o.Box.Dy() == 0: // forbidden sites, which need some size to be seen
			s.drawShape(c, o, lo.Clamp(s.gap()*s.zoom/2, 1, 16))
		default:
			s.drawShape(c, o, 0)
		}
	}
	merged.draw(c)
}

func (s *picture) drawDummies(c canvas, dummies []geom.Point) {
	merged, half := newCells(s, cellSide/2), s.half()
	c.use(style{fill: dummyColour})
	for _, p := range dummies {
		if len(dummies) > crowd {
			merged.cover(s.at(p), s.at(p), dummyColour)
		} else {
			square(c, s.at(p), half)
		}
	}
	merged.draw(c)
}

// half returns half the size of a terminal's mark: its pad, if that is large enough to see.
func (s *picture) half() xy {
	least := lo.Clamp(s.gap()*s.zoom/6, 1.5, lo.Ternary(s.DemandOnly, 2.5, 6))
	return xy{max(float64(s.pad().X)*s.zoom/2, least), max(float64(s.pad().Y)*s.zoom/2, least)}
}

// drawTerminals draws the first die's as boxes and the others' as open
// diamonds, so that both are seen where mates share a site.
func (s *picture) drawTerminals(c canvas) {
	half := s.half()
	radius := min(half.x, half.y)
	for k, class := range s.classes {
		firsts, seconds := lo.FilterReject(class.members, func(i int32, _ int) bool { return s.die[i] == 0 })
		c.use(style{fill: class.colour})
		for _, i := range firsts {
			square(c, s.at(s.final(i)), half)
		}
		c.use(style{stroke: class.colour, width: lo.Clamp(radius/2.5, 0.7, 1.6)})
		for _, i := range seconds {
			diamond(c, s.at(s.final(i)), half.x+half.y+2)
		}
		if k < firstMarked {
			continue
		}
		for _, i := range class.members {
			if s.isCheck() {
				c.circle(s.at(s.from[i]), math.Hypot(half.x, half.y)+2.5)
			} else {
				c.line(s.at(s.from[i]), s.at(s.to[i]))
			}
		}
	}
	c.use(beforeStyle)
	for i, to := range s.to {
		switch from, size := s.at(s.from[i]), lo.Clamp(radius/2, 0.6, 3); {
		case s.from[i] == to:
		case s.die[i] == 0:
			c.circle(from, size)
		default:
			diamond(c, from, 1.4*size)
		}
	}
}

func (s *picture) drawCells(c canvas) {
	merged := newCells(s, cellSide)
	for _, class := range s.classes {
		for _, i := range class.members {
			at := s.at(s.final(i))
			merged.cover(at, at, class.colour)
		}
	}
	merged.draw(c)
}

// cells is a coarse raster of the map, which bounds the size of a picture
// however much is in it.
type cells struct {
	corner xy
	side   float64
	rows   [][]colour
}

func newCells(s *picture, side float64) *cells {
	rows := make([][]colour, int((s.max.y-s.min.y)/side)+1)
	for i := range rows {
		rows[i] = make([]colour, int((s.max.x-s.min.x)/side)+1)
	}
	return &cells{s.min, side, rows}
}

// cover paints the cells that a box touches.
func (g *cells) cover(bottomLeft, topRight xy, c colour) {
	index := func(offset float64, count int) int { return lo.Clamp(int(offset/g.side), 0, count-1) }
	for _, row := range g.rows[index(topRight.y-g.corner.y, len(g.rows)) : index(bottomLeft.y-g.corner.y, len(g.rows))+1] {
		for i := index(bottomLeft.x-g.corner.x, len(row)); i <= index(topRight.x-g.corner.x, len(row)); i++ {
			row[i] = c
		}
	}
}

// draw draws each run of one colour as a box.
func (g *cells) draw(c canvas) {
	var colours []colour
	runs := map[colour][][2]xy{}
	for j, row := range g.rows {
		for from, to := 0, 0; from < len(row); from = to {
			for to < len(row) && row[to] == row[from] {
				to++
			}
			if runs[row[from]] == nil {
				colours = append(colours, row[from])
			}
			top := g.corner.plus(float64(from)*g.side, float64(j)*g.side)
			runs[row[from]] = append(runs[row[from]], [2]xy{top, top.plus(float64(to-from)*g.side, g.side)})
		}
	}
	for _, fill := range lo.Without(colours, 0) {
		c.use(style{fill: fill})
		for _, run := range runs[fill] {
			c.box(run[0], run[1])
		}
	}
}
