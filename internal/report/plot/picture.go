package plot

import (
	"math"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
)

// The layout of a picture, in pixels.
const (
	mapSide       = 780 // the longer one
	leastMapSide  = 440
	mapLeft       = 84
	mapTop        = 80
	mapPadding    = 22
	mapBottom     = 64
	gutter        = 32
	verdictHeight = 26
	lineHeight    = 19
	mostNotes     = 3 // that drawMap returns
)

// A picture is a figure laid out for SVG or PNG: a title, the map, a legend
// beside it, and a list of problems below.
type picture struct {
	*figure
	size     xy
	min, max xy      // the map's corners
	zoom     float64 // pixels in a whole unit
	corner   xy      // where bounds.Min is drawn
	listTop  float64
}

func newPicture(f *figure) *picture {
	// Room for a site or a pad at the rim, and some extent for a lone point.
	rim := float64(max(f.Lattice.Pitch.X, f.Lattice.Pitch.Y, f.pad().X, f.pad().Y, 1)) / 2
	width, height := float64(f.bounds.Dx()), float64(f.bounds.Dy())
	zoom := (mapSide - 2*mapPadding) / (max(width, height) + rim)
	extent := func(length float64) float64 { return math.Round(max(leastMapSide, (length+rim)*zoom+2*mapPadding)) }
	f.merged = len(f.from) > crowd
	s := &picture{figure: f, zoom: zoom, min: xy{mapLeft, mapTop}}
	if f.Verdict.Text != "" {
		s.min.y += verdictHeight
	}
	s.max = s.min.plus(extent(width), extent(height))
	s.corner = xy{(s.min.x + s.max.x - width*zoom) / 2, (s.min.y + s.max.y + height*zoom) / 2}
	s.listTop = max(s.max.y+mapBottom, s.drawSide(newSVG(xy{}))+mostNotes*lineHeight)
	s.size = xy{s.max.x + 2*gutter + legendWidth, math.Ceil(s.drawList(newSVG(xy{})))}
	return s
}

// at returns the pixel of a place. One far off the picture is pulled in, for the rasterizer's sake.
func (s *picture) at(p geom.Point) xy {
	p = p.Sub(s.bounds.Min)
	return xy{lo.Clamp(s.corner.x+float64(p.X)*s.zoom, -1e4, 1e4), lo.Clamp(s.corner.y-float64(p.Y)*s.zoom, -1e4, 1e4)}
}

// view returns the places that the map shows.
func (s *picture) view() geom.Rect {
	rim := geom.Point{X: int64((s.corner.x - s.min.x) / s.zoom), Y: int64((s.max.y - s.corner.y) / s.zoom)}
	return geom.Rect{Min: s.bounds.Min.Sub(rim), Max: s.bounds.Max.Add(rim)}
}

func (s *picture) draw(c canvas) {
	c.use(style{fill: paper})
	c.box(xy{}, s.size)
	notes := s.drawMap(c)

	// What spills over the map's edge is painted out.
	c.use(style{fill: paper})
	c.box(xy{}, xy{s.size.x, s.min.y})
	c.box(xy{0, s.max.y}, s.size)
	c.box(xy{}, xy{s.min.x, s.size.y})
	c.box(xy{s.max.x, 0}, s.size)

	c.text(xy{mapLeft, 38}, s.shortened(s.Title, 22), face{22, ink, left})
	if v := s.Verdict; v.Text != "" {
		c.text(xy{mapLeft, 62 + verdictHeight}, s.shortened(strings.Join(append([]string{v.Text}, s.cautions()...), "; "), 17), face{17, lo.Ternary(v.Clean, cleanColour, markerColour), left})
	}
	c.text(xy{mapLeft, 62}, s.summary, face{15, faintInk, left})
	s.drawAxes(c)
	s.drawScale(c)
	bottom := s.drawSide(c)
	s.drawList(c)
	for i, note := range notes {
		c.text(xy{s.max.x + gutter, bottom + lineHeight*float64(i)}, note, face{12, faintInk, left})
	}
}

// drawSide draws what stands beside the map, and returns the y below it.
func (s *picture) drawSide(c canvas) float64 {
	at := xy{s.max.x + gutter, s.min.y}
	at.y = s.drawLegend(c, at, s.keys())
	if s.Demand != nil && !s.DemandOnly {
		return s.drawSmallDemand(c, at)
	}
	return at.y
}

// shortened cuts a line of text to the width of the picture.
func (s *picture) shortened(text string, size float64) string {
	const letterWidth = 0.52 // of the size, on average
	return lo.Ellipsis(printable(text), int((s.max.x+gutter+legendWidth-mapLeft)/size/letterWidth))
}

func (s *picture) drawAxes(c canvas) {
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

func (s *picture) drawScale(c canvas) {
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
