package plot

import (
	"fmt"
	"math"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/legalize"
)

const (
	panelWidth  = 290
	keyHeight   = 23
	chartHeight = 150
)

// A key is one line of the legend.
type key struct {
	shown  bool
	label  string
	count  int // none is printed if it is 0
	style  style
	radius float64 // of its symbol, which is a box if this is 0
}

// drawPanel draws the legend and the chart, and returns the y below them.
func (f *figure) drawPanel(c canvas, at xy) float64 {
	at = at.plus(0, 12)
	for _, k := range f.keys() {
		if !k.shown {
			continue
		}
		c.use(k.style)
		if k.radius > 0 {
			c.circle(at.plus(8, -5), k.radius)
		} else {
			square(c, at.plus(8, -5), xy{6, 6})
		}
		c.text(at.plus(26, 0), k.label, face{14, ink, left})
		if k.count > 0 {
			c.text(at.plus(panelWidth, 0), grouped(k.count), face{14, faintInk, right})
		}
		at = at.plus(0, keyHeight)
	}
	switch at = at.plus(0, 20); {
	case f.marked() == 0:
		return at.y
	case f.isCheck():
		return f.drawKinds(c, at)
	}
	return f.drawHistogram(c, at)
}

func (f *figure) keys() []key {
	still, fixed, moved := f.classes[classStill], f.classes[classFixed], !f.isCheck() && f.marked() > 0
	return []key{
		{shown: f.Die != nil, label: lo.Ternary(f.Unit == "", "window", "die"), style: dieStyle},
		{shown: f.Region != nil, label: "region", style: regionStyle},
		{shown: len(f.Obstacles) > 0, label: lo.Ternary(f.Unit == "", "forbidden", "obstacle"), style: obstacleStyle},
		{shown: true, label: f.siteLabel(), count: len(f.Sites), style: style{fill: siteColour}, radius: 2},
		{shown: moved && !f.merged, label: "before the move", style: beforeStyle, radius: 3},
		{shown: moved, label: "after, coloured by length", count: f.marked(), style: style{fill: ramp[1]}},
		{shown: still.count > 0, label: still.label, count: still.count, style: style{fill: still.colour}},
		{shown: fixed.count > 0, label: fixed.label, count: fixed.count, style: style{fill: fixed.colour}},
	}
}

func (f *figure) siteLabel() string {
	if f.Sites != nil {
		return "listed site"
	}
	pitch := f.Scale.Format(f.Lattice.Pitch.X)
	if f.Lattice.Pitch.Y != f.Lattice.Pitch.X {
		pitch += " × " + f.Scale.Format(f.Lattice.Pitch.Y)
	}
	return fmt.Sprintf("%slattice, pitch %s %s", lo.Ternary(f.Lattice.Stagger, "staggered ", ""), pitch, f.Unit)
}

func (f *figure) tallest() float64 {
	return float64(lo.MaxBy(f.classes[firstMarked:], func(a, b class) bool { return a.count > b.count }).count)
}

// drawHistogram is also the key to the colours of the moves.
func (f *figure) drawHistogram(c canvas, at xy) float64 {
	c.text(at, "Terminals by length of move", face{14, ink, left})
	const labelRoom = 46
	base, width := at.plus(labelRoom, 18+chartHeight), float64(panelWidth-labelRoom-8)
	step := max(1, roundStep(f.tallest()/4))
	top := math.Ceil(f.tallest()/step) * step
	c.use(style{stroke: ruleColour, width: 0.6})
	for count := 0.0; count <= top; count += step {
		start, label := base.plus(0, -count/top*chartHeight), grouped(int(count))
		c.line(start, start.plus(width, 0))
		c.text(start.plus(-6, 4), label, tickFace(label, labelRoom-6, right))
	}
	bins := f.classes[firstMarked:]
	barWidth := width / float64(len(bins))
	for i, bin := range bins {
		start := base.plus(float64(i)*barWidth, 0)
		c.use(style{fill: bin.colour})
		c.box(start.plus(0, 4), start.plus(barWidth, 10))
		if bin.count > 0 {
			c.box(start.plus(0.5, -max(1.5, float64(bin.count)/top*chartHeight)), start.plus(barWidth-0.5, 0))
		}
	}
	longest := f.binWidth * float64(len(bins))
	for tick, step := 0.0, roundStep(longest/5); tick <= longest*1.001; tick += step {
		c.text(base.plus(tick/longest*width, 26), short(tick, 3), tickFace(short(tick, 3), step/longest*width-4, middle))
	}
	c.text(base.plus(width/2, 45), f.normLabel()+lo.Ternary(f.Unit == "", "", ", in "+f.Unit), face{12, faintInk, middle})
	return base.y + 76
}

func (f *figure) normLabel() string {
	switch f.Norm {
	case 0, 1:
		return "|dx| + |dy|"
	case 2:
		return "straight line"
	case legalize.NormInf:
		return "max(|dx|, |dy|)"
	}
	return fmt.Sprintf("%d-norm", f.Norm)
}

// drawKinds draws a bar for each kind of violation, which is also the key to their colours.
func (f *figure) drawKinds(c canvas, at xy) float64 {
	for _, kind := range f.classes[firstMarked:] {
		c.use(style{stroke: kind.colour, width: 1.4})
		c.circle(at.plus(8, -5), 7)
		c.use(style{fill: kind.colour})
		square(c, at.plus(8, -5), xy{3, 3})
		c.box(at.plus(26, 7), at.plus(26+max(2, float64(kind.count)/f.tallest()*(panelWidth-26)), 15))
		c.text(at.plus(26, 0), kind.label, face{14, ink, left})
		c.text(at.plus(panelWidth, 0), grouped(kind.count), face{14, faintInk, right})
		at = at.plus(0, 42)
	}
	return at.y + 8
}
