package plot

import (
	"fmt"
	"math"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/legalize"
)

const (
	legendWidth = 290
	keyHeight   = 23
	chartHeight = 150
	longestKey  = 36 // letters
)

// A key is one line of the legend.
type key struct {
	shown  bool
	label  string
	count  int // none is printed if it is 0
	symbol func(c canvas, at xy)
}

func boxSymbol(look style) func(canvas, xy) {
	return func(c canvas, at xy) { c.use(look); square(c, at, xy{6, 6}) }
}

func dotSymbol(look style, radius float64) func(canvas, xy) {
	return func(c canvas, at xy) { c.use(look); c.circle(at, radius) }
}

func mateSymbol(c canvas, at xy) {
	c.use(style{stroke: ramp[1], width: 1.4})
	diamond(c, at, 8)
}

// drawLegend draws the keys and the charts, and returns the y below them.
func (f *figure) drawLegend(c canvas, at xy, keys []key) float64 {
	at = at.plus(0, 12)
	for _, k := range keys {
		if !k.shown {
			continue
		}
		k.symbol(c, at.plus(8, -5))
		c.text(at.plus(26, 0), lo.Ellipsis(printable(k.label), longestKey), face{14, ink, left})
		if k.count > 0 {
			c.text(at.plus(legendWidth, 0), grouped(k.count), face{14, faintInk, right})
		}
		at = at.plus(0, keyHeight)
	}
	at = at.plus(0, 20)
	switch {
	case f.marked() == 0:
	case f.isCheck():
		at.y = f.drawKinds(c, at)
	default:
		at.y = f.drawHistogram(c, at)
	}
	if f.Demand != nil {
		at.y = f.drawDemandKey(c, at)
	}
	return at.y
}

func (f *figure) keys() []key {
	still, fixed, moved := f.classes[classStill], f.classes[classFixed], !f.isCheck() && f.marked() > 0
	dummies := lo.SumBy(f.Dies, func(d Die) int { return len(d.Dummies) })
	nets, markers := f.count(netProblem), f.count(markerProblem)
	return append(f.dieKeys(), []key{
		{f.Region != nil, "region", 0, boxSymbol(regionStyle)},
		{f.Sites != nil || f.hasLattice(), f.siteLabel(), len(f.Sites), dotSymbol(style{fill: siteColour}, 2)},
		{moved && !f.merged, "before the move", 0, dotSymbol(beforeStyle, 3)},
		{moved, "after, coloured by length", f.marked(), boxSymbol(style{fill: ramp[1]})},
		{still.count > 0, still.label, still.count, boxSymbol(style{fill: still.colour})},
		{fixed.count > 0, fixed.label, fixed.count, boxSymbol(style{fill: fixed.colour})},
		{len(f.Dies) > 1 && !f.merged, lo.Ternary(len(f.Dies) == 2, "terminal of die 2", "terminal of a later die"), 0, mateSymbol},
		{dummies > 0, "dummy pad", dummies, boxSymbol(style{fill: dummyColour})},
		{nets > 0, f.leftNoun(), nets, leftSymbol},
		{markers > 0, "violation", markers, markerSymbol},
		{len(f.violations) > 0 && !f.isCheck(), "violation of a fixed terminal", len(f.violations), markerSymbol},
	}...)
}

func (f *figure) dieKeys() (keys []key) {
	for i, die := range f.Dies {
		outline, obstacle := "die", "obstacle"
		if len(f.Dies) > 1 {
			outline, obstacle = f.dieName(i), fmt.Sprintf("obstacle on die %d", i+1)
		} else if f.Unit == "" {
			outline, obstacle = "window", "forbidden"
		}
		keys = append(keys, key{die.Outline != nil, outline, 0, boxSymbol(dieStyle(i))},
			key{die.Frame.words() != "", die.Frame.words() + " on the map", 0, func(canvas, xy) {}},
			key{len(die.Obstacles) > 0, obstacle, 0, boxSymbol(obstacleStyle(i))})
	}
	return keys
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
	base, width := at.plus(labelRoom, 18+chartHeight), float64(legendWidth-labelRoom-8)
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
		c.box(at.plus(26, 7), at.plus(26+max(2, float64(kind.count)/f.tallest()*(legendWidth-26)), 15))
		c.text(at.plus(26, 0), kind.label, face{14, ink, left})
		c.text(at.plus(legendWidth, 0), grouped(kind.count), face{14, faintInk, right})
		at = at.plus(0, 42)
	}
	return at.y + 8
}
