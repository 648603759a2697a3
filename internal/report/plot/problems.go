package plot

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
)

const (
	mostListed = 20   // problems below a picture
	mostMarks  = 2000 // with more problems, those within markSide of each other share a mark
	markSide   = 12   // pixels
)

// A problem is a left net or a marker.
type problem struct {
	isLeft      bool
	die         int
	what, layer string // what is the cause, or the rule
	nets        []string
	box         geom.Rect
}

// listProblems returns the left nets of all dies, and then their markers.
func (f *figure) listProblems() (problems []problem) {
	for i, die := range f.Dies {
		for _, l := range die.Left {
			problems = append(problems, problem{true, i, l.Cause, l.Layer, []string{l.Net}, geom.Rect{Min: l.At, Max: l.At}})
		}
	}
	for i, die := range f.Dies {
		for _, m := range die.Markers {
			problems = append(problems, problem{false, i, m.Rule, m.Layer, lo.Uniq(lo.Compact(m.Nets)), m.Box})
		}
	}
	return problems
}

func (f *figure) leftCount() int   { return lo.SumBy(f.Dies, func(d Die) int { return len(d.Left) }) }
func (f *figure) markerCount() int { return len(f.problems) - f.leftCount() }
func (f *figure) leftNoun() string { return lo.Ternary(f.isCheck(), "open net", "left net") }

func (f *figure) countProblems() string {
	return counted(f.markerCount(), "marker") + ", " + counted(f.leftCount(), f.leftNoun())
}

// describe words a problem in one line.
func (f *figure) describe(p problem) string {
	nets := strings.Join(lo.Map(p.nets, func(net string, _ int) string { return printable(net) }), " and ")
	text := strings.TrimSuffix(p.what+": "+nets, ": ")
	if p.isLeft {
		text = strings.TrimSuffix(nets+": "+p.what, ": ")
	}
	place := "at " + f.place(p.box.Center())
	if p.layer != "" {
		place = "on " + printable(p.layer) + " " + place
	}
	if len(f.Dies) > 1 {
		place += fmt.Sprintf(", die %d", p.die+1)
	}
	return text + " (" + place + ")"
}

// listed returns the problems that a picture has room to name, some of each sort.
func (f *figure) listed() []problem {
	lefts := min(f.leftCount(), max(mostListed/2, mostListed-f.markerCount()))
	return slices.Concat(f.problems[:lefts], f.problems[f.leftCount():][:min(f.markerCount(), mostListed-lefts)])
}

func (p problem) symbol(c canvas, at xy) { lo.Ternary(p.isLeft, leftSymbol, markerSymbol)(c, at) }

func leftSymbol(c canvas, at xy) {
	c.use(style{fill: leftColour.withAlpha(0xd0), stroke: ink, width: 1.2})
	c.polygon([]xy{at.plus(0, -8), at.plus(7.5, 5), at.plus(-7.5, 5)})
}

func markerSymbol(c canvas, at xy) {
	for _, look := range []style{{stroke: paper, width: 4.5}, {stroke: markerColour, width: 2.2}} {
		c.use(look)
		c.line(at.plus(-4.5, -4.5), at.plus(4.5, 4.5))
		c.line(at.plus(-4.5, 4.5), at.plus(4.5, -4.5))
	}
}

// drawProblems reports whether each problem got a mark of its own.
func (s *picture) drawProblems(c canvas) (all bool) {
	type spot struct {
		x, y   int
		isLeft bool
	}
	taken, drawn := map[spot]bool{}, 0
	for _, p := range s.problems {
		at := s.at(p.box.Center())
		here := spot{int(at.x / markSide), int(at.y / markSide), p.isLeft}
		if taken[here] && len(s.problems) > mostMarks {
			continue
		}
		taken[here], drawn = true, drawn+1
		c.named(s.describe(p), func() {
			if float64(max(p.box.Dx(), p.box.Dy()))*s.zoom > markSide {
				c.use(style{stroke: markerColour, width: 1})
				s.drawShape(c, geom.Shape{Box: p.box}, 1)
			}
			p.symbol(c, at)
		})
	}
	s.drawNumbers(c)
	return drawn == len(s.problems)
}

// drawNumbers ties the marks to the list. A number that would cover another goes below it.
func (s *picture) drawNumbers(c canvas) {
	half := xy{9, 7}
	var placed []xy
	for i, p := range s.listed() {
		at := s.at(p.box.Center()).plus(17, -9)
		for slices.ContainsFunc(placed, func(q xy) bool { return max(q.x-at.x, at.x-q.x) < 2*half.x && max(q.y-at.y, at.y-q.y) < 2*half.y }) {
			at.y += half.y
		}
		placed = append(placed, at)
		c.use(style{fill: paper, stroke: faintInk, width: 0.6})
		square(c, at, half)
		c.text(at.plus(0, 4), strconv.Itoa(i+1), face{11, ink, middle})
	}
}

// drawList draws the problems and the verdict's notes, and returns the y below them.
func (s *picture) drawList(c canvas) float64 {
	const size = 13
	at := xy{mapLeft, s.listTop}
	line := func(text string, tint colour) {
		at.y += lineHeight
		c.text(at, s.shortened(text, size), face{size, tint, left})
	}
	listed := s.listed()
	for i, p := range listed {
		line(s.describe(p), ink)
		p.symbol(c, at.plus(-16, -4))
		c.text(at.plus(-30, 0), strconv.Itoa(i+1), face{size, faintInk, right})
	}
	if more := len(s.problems) - len(listed); more > 0 {
		line(fmt.Sprintf("and %s more, which an .html plot lists", grouped(more)), faintInk)
	}
	notes := s.Verdict.Notes
	for _, note := range notes[:min(len(notes), mostListed)] {
		line(note, faintInk)
	}
	if more := len(notes) - mostListed; more > 0 {
		line("and "+counted(more, "more note"), faintInk)
	}
	if at.y > s.listTop {
		at.y += lineHeight
	}
	return at.y
}
