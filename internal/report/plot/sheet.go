package plot

import (
	"math"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
)

// The layout of a picture, in pixels.
const (
	mapSide      = 780 // the longer one
	leastMapSide = 440
	mapLeft      = 84
	mapTop       = 80
	mapPadding   = 22
	mapBottom    = 64
	gutter       = 32
)

// A sheet is a figure laid out as a picture: a title, the map, and a panel beside it.
type sheet struct {
	*figure
	size     xy
	min, max xy      // the map's corners
	zoom     float64 // pixels in a whole unit
	corner   xy      // where bounds.Min is drawn
}

func newSheet(f *figure) *sheet {
	// Room for a site or a pad at the rim, and some extent for a lone point.
	rim := float64(max(f.Lattice.Pitch.X, f.Lattice.Pitch.Y, f.Pad.X, f.Pad.Y, 1)) / 2
	width, height := float64(f.bounds.Dx()), float64(f.bounds.Dy())
	zoom := (mapSide - 2*mapPadding) / (max(width, height) + rim)
	extent := func(length float64) float64 { return math.Round(max(leastMapSide, (length+rim)*zoom+2*mapPadding)) }
	f.merged = len(f.From) > crowd
	s := &sheet{figure: f, zoom: zoom, min: xy{mapLeft, mapTop}}
	s.max = s.min.plus(extent(width), extent(height))
	s.corner = xy{(s.min.x + s.max.x - width*zoom) / 2, (s.min.y + s.max.y + height*zoom) / 2}
	s.size = s.max.plus(2*gutter+panelWidth, mapBottom)
	return s
}

// at returns the pixel of a place. One far off the sheet is pulled in, for the rasterizer's sake.
func (s *sheet) at(p geom.Point) xy {
	p = p.Sub(s.bounds.Min)
	return xy{lo.Clamp(s.corner.x+float64(p.X)*s.zoom, -1e4, 1e4), lo.Clamp(s.corner.y-float64(p.Y)*s.zoom, -1e4, 1e4)}
}

// view returns the places that the map shows.
func (s *sheet) view() geom.Rect {
	rim := geom.Point{X: int64((s.corner.x - s.min.x) / s.zoom), Y: int64((s.max.y - s.corner.y) / s.zoom)}
	return geom.Rect{Min: s.bounds.Min.Sub(rim), Max: s.bounds.Max.Add(rim)}
}

func (s *sheet) draw(c canvas) {
	c.use(style{fill: paper})
	c.box(xy{}, s.size)
	notes := s.drawMap(c)

	// What spills over the map's edge is painted out.
	c.use(style{fill: paper})
	c.box(xy{}, xy{s.size.x, s.min.y})
	c.box(xy{0, s.max.y}, s.size)
	c.box(xy{}, xy{s.min.x, s.size.y})
	c.box(xy{s.max.x, 0}, s.size)

	c.text(xy{mapLeft, 38}, lo.Ellipsis(s.Title, 70), face{22, ink, left})
	c.text(xy{mapLeft, 62}, s.summary, face{15, faintInk, left})
	s.drawAxes(c)
	s.drawScale(c)
	bottom := s.drawPanel(c, xy{s.max.x + gutter, mapTop})
	for i, note := range notes {
		c.text(xy{s.max.x + gutter, bottom + 18*float64(i)}, note, face{12, faintInk, left})
	}
}

func (s *sheet) drawAxes(c canvas) {
	c.use(style{stroke: ruleColour, width: 1})
	c.box(s.min, s.max)
	scale, view := float64(s.Scale), s.view()
	step := int64(max(1, math.Round(roundStep(100/s.zoom/scale)*scale)))
	label := func(units int64) string {
		if step >= 1e9*int64(min(s.Scale, 1e9)) {
			return short(float64(units)/scale, 3)
		}
		return s.Scale.Format(units)
	}
	for x := firstMultiple(view.Min.X, 0, step); x <= view.Max.X; x += step {
		at := xy{s.at(geom.Point{X: x}).x, s.max.y}
		c.line(at, at.plus(0, 5))
		c.text(at.plus(0, 19), label(x), tickFace(label(x), 96, middle))
	}
	for y := firstMultiple(view.Min.Y, 0, step); y <= view.Max.Y; y += step {
		at := xy{s.min.x, s.at(geom.Point{Y: y}).y}
		c.line(at, at.plus(-5, 0))
		c.text(at.plus(-9, 4), label(y), tickFace(label(y), mapLeft-12, right))
	}
}

// tickFace shrinks a long number to fit its room.
func tickFace(label string, room float64, a anchor) face {
	const digitWidth = 0.56 // of the size
	return face{min(12, math.Floor(room/digitWidth/float64(len(label)))), faintInk, a}
}

// firstMultiple returns the least origin + k*step that is not below from.
func firstMultiple(from, origin, step int64) int64 {
	return from + ((origin-from)%step+step)%step
}

func (s *sheet) drawScale(c canvas) {
	pixels := s.zoom * float64(s.Scale)
	length := roundStep(60 / pixels)
	from := xy{s.min.x, s.max.y + 42}
	to := from.plus(length*pixels, 0)
	c.use(style{stroke: ink, width: 1.5})
	c.line(from, to)
	c.line(from.plus(0, -4), from.plus(0, 4))
	c.line(to.plus(0, -4), to.plus(0, 4))
	c.text(to.plus(8, 4), s.length(length), face{13, ink, left})
}
