package plot

import (
	"fmt"
	"math"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/demand"
)

// A demandStep is the cells of the demand map that have up to so many terminals for each legal site.
type demandStep struct {
	most   float64
	label  string
	colour colour
}

// demandSteps are cool while the terminals of a cell fit in it, and warm when some must leave it.
var demandSteps = [...]demandStep{
	{0.5, "½", 0x3b8fd138}, {1, "1", 0x3b8fd188}, {2, "2", 0xf5c02399}, {4, "4", 0xf57f2399},
	{math.MaxFloat64, "more", 0xe8201f99}, {math.Inf(1), "no site", 0x8a1c7c99},
}

// demandStepOf returns an index into demandSteps, or -1 for a cell without terminals.
func demandStepOf(cell demand.Cell) int {
	if cell.Terminals == 0 {
		return -1
	}
	step := 0
	for float64(cell.Terminals)/float64(cell.Sites) > demandSteps[step].most {
		step++
	}
	return step
}

// drawDemand draws the cells. The map or its small copy in the legend gives the pixel of a place.
func (f *figure) drawDemand(c canvas, at func(geom.Point) xy) {
	for step := range demandSteps {
		c.use(style{fill: demandSteps[step].colour})
		for i, cell := range f.Demand.Cells {
			if demandStepOf(cell) == step {
				box := f.Demand.Box(i).Intersect(f.bounds)
				a, b := at(box.Min), at(box.Max)
				c.box(xy{a.x, b.y}, xy{b.x, a.y})
			}
		}
	}
}

// drawDemandKey returns the y below it.
func (f *figure) drawDemandKey(c canvas, at xy) float64 {
	c.text(at, "Terminals for each legal site, up to", face{14, ink, left})
	width := float64(legendWidth) / float64(len(demandSteps))
	for i, step := range demandSteps {
		corner := at.plus(float64(i)*width, 10)
		c.use(style{fill: step.colour})
		c.box(corner, corner.plus(width, 12))
		c.text(corner.plus(width/2, 27), step.label, face{12, faintInk, middle})
	}
	size := f.Demand.Size
	c.text(at.plus(0, 56), fmt.Sprintf("in cells of %s × %s %s, before any move", f.Scale.Format(size.X), f.Scale.Format(size.Y), f.Unit), face{12, faintInk, left})
	return at.y + 84
}

// drawSmallDemand draws the demand where the map has no room for it, and returns the y below it.
func (f *figure) drawSmallDemand(c canvas, at xy) float64 {
	const side = 200
	zoom := side / float64(max(f.bounds.Dx(), f.bounds.Dy(), 1))
	size := xy{float64(f.bounds.Dx()) * zoom, float64(f.bounds.Dy()) * zoom}
	corner := at.plus((legendWidth-size.x)/2, -16)
	f.drawDemand(c, func(p geom.Point) xy {
		p = p.Sub(f.bounds.Min)
		return corner.plus(float64(p.X)*zoom, size.y-float64(p.Y)*zoom)
	})
	c.use(style{stroke: faintInk, width: 1})
	c.box(corner, corner.plus(size.x, size.y))
	return corner.y + size.y + 28
}
