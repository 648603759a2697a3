package plot

import (
	"cmp"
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

// A problemType says what a problem is about. The page knows these numbers.
type problemType int

const (
	netProblem      problemType = iota // a LeftNet
	markerProblem                      // a Marker
	terminalProblem                    // a Violation
	remark                             // a Remark or a notice, which is listed like a problem but is none
)

// A problem is a row of a list, and a place on the map.
type problem struct {
	problemFacts
	nets     []string
	terminal int // of all dies, or -1
	box      geom.Rect
}

// problemFacts are what many problems have in common.
type problemFacts struct {
	Type  problemType
	Die   int
	Kind  string // by which the list is filtered
	Text  string // the cause, the rule or the detail
	Layer string
}

// listProblems returns the left nets of all dies, then their markers, and then their violations.
func (f *figure) listProblems() (problems []problem) {
	for i, die := range f.Dies {
		for _, l := range die.Left {
			problems = append(problems, problem{problemFacts{netProblem, i, f.leftNoun(), l.Cause, l.Layer}, []string{l.Net}, -1, geom.Rect{Min: l.At, Max: l.At}})
		}
	}
	for i, die := range f.Dies {
		for _, m := range die.Markers {
			problems = append(problems, problem{problemFacts{markerProblem, i, m.Rule, strings.TrimSpace(m.Rule + " " + m.Detail), m.Layer}, lo.Uniq(lo.Compact(m.Nets)), -1, m.Box})
		}
	}
	for _, v := range f.violations {
		problems = append(problems, f.ofTerminal(terminalProblem, v))
	}
	return problems
}

func (f *figure) ofTerminal(as problemType, v Violation) problem {
	facts := problemFacts{Type: as, Die: f.die[v.Terminal], Kind: v.Kind, Text: cmp.Or(v.Detail, v.Kind)}
	at := f.final(int32(v.Terminal))
	return problem{facts, []string{lo.NthOrEmpty(f.nets, v.Terminal)}, v.Terminal, geom.Rect{Min: at, Max: at}}
}

func (f *figure) listRemarks() (remarks []problem) {
	for i, die := range f.Dies {
		for _, r := range die.Remarks {
			remarks = append(remarks, problem{problemFacts{remark, i, r.Kind, r.Text, r.Layer}, lo.Uniq(lo.Compact(r.Nets)), -1, r.Box})
		}
	}
	for _, v := range f.notices {
		remarks = append(remarks, f.ofTerminal(remark, v))
	}
	return remarks
}

func (f *figure) count(wanted problemType) int {
	return lo.CountBy(f.problems, func(p problem) bool { return p.Type == wanted })
}

func (f *figure) leftNoun() string { return lo.Ternary(f.isCheck(), "open net", "net left to reroute") }

// describe words a problem in one line.
func (f *figure) describe(p problem) string {
	nets := strings.Join(lo.Map(p.nets, func(net string, _ int) string { return printable(net) }), " and ")
	place := "at " + f.place(p.Die, p.box)
	if p.Layer != "" {
		place = "on " + printable(p.Layer) + " " + place
	}
	if len(f.Dies) > 1 {
		place += fmt.Sprintf(" of die %d", p.Die+1)
	}
	switch p.Type {
	case netProblem:
		return strings.TrimSuffix(nets+": "+printable(p.Text), ": ") + ", " + place
	case terminalProblem:
		return strings.TrimSpace(printable(lo.NthOrEmpty(f.names, p.terminal)) + " " + place + " " + printable(p.Text))
	}
	return strings.TrimSuffix(printable(p.Text)+": "+nets, ": ") + ", " + place
}

// listed returns the problems that a picture has room to name, some of each type.
func (f *figure) listed() []problem {
	nets := f.count(netProblem)
	others := f.problems[nets:]
	listedNets := min(nets, max(mostListed/2, mostListed-len(others)))
	return slices.Concat(f.problems[:listedNets], others[:min(len(others), mostListed-listedNets)])
}

// hasMark is false for a violation in a check, where the terminal is drawn in the colour of its kind.
func (f *figure) hasMark(p problem) bool { return p.Type != terminalProblem || !f.isCheck() }

func (p problem) symbol(c canvas, at xy) {
	lo.Ternary(p.Type == netProblem, leftSymbol, markerSymbol)(c, at)
}

func remarkSymbol(c canvas, at xy) {
	c.use(style{stroke: remarkColour, width: 1.6})
	c.line(at.plus(-5, 0), at.plus(5, 0))
	c.line(at.plus(0, -5), at.plus(0, 5))
}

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
		x, y int
		of   problemType
	}
	marked := lo.Filter(s.problems, func(p problem, _ int) bool { return s.hasMark(p) })
	taken, drawn := map[spot]bool{}, 0
	for _, p := range marked {
		at := s.at(p.box.Center())
		here := spot{int(at.x / markSide), int(at.y / markSide), p.Type}
		if taken[here] && len(marked) > mostMarks {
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
	return drawn == len(marked)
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

// drawList draws the problems, the notes and the warnings, and returns the y below them.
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
		if s.hasMark(p) {
			p.symbol(c, at.plus(-16, -4))
		}
		c.text(at.plus(-30, 0), strconv.Itoa(i+1), face{size, faintInk, right})
	}
	if more := len(s.problems) - len(listed); more > 0 {
		line(fmt.Sprintf("and %s more, which an .html plot lists", grouped(more)), faintInk)
	}
	some := func(notes []string, prefix, noun string, tint colour) {
		for _, note := range notes[:min(len(notes), mostListed)] {
			line(prefix+note, tint)
		}
		if more := len(notes) - mostListed; more > 0 {
			line("and "+counted(more, "more "+noun), tint)
		}
	}
	some(s.Verdict.Notes, "", "note", faintInk)
	some(s.Warnings, "warning: ", "warning", warningColour)
	some(s.LeftOut, "left out: ", "note", warningColour)
	for _, same := range lo.PartitionBy(s.remarks, func(p problem) string { return p.Kind }) {
		line(fmt.Sprintf("%s: %s, which an .html plot lists", same[0].Kind, grouped(len(same))), faintInk)
	}
	if at.y > s.listTop {
		at.y += lineHeight
	}
	return at.y
}
