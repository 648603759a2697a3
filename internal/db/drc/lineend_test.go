package drc

import "testing"

func TestEndOfLine(t *testing.T) {
	line := wire(1, -200, 0, 0, 20)
	wall := func(x, y int64) Shape { return wire(2, x, y, x+30, y+200) }
	stack{m1: spacing20 + "SPACING 0.03 ENDOFLINE 0.025 WITHIN 0.01 ;"}.expect(t,
		draw("ahead", "ENDOFLINE 0 0 29 20", line, wall(29, -100)),
		draw("far enough", "", line, wall(30, -100)),
		draw("to the side", "ENDOFLINE 0 20 25 29", line, wall(25, 29)),
		draw("past the side", "", line, wall(25, 30)),
		draw("too wide for a line end", "", wire(1, -200, 0, 0, 25), wall(25, -100)),
		draw("a joint of two pieces is none", "", line, wire(1, 0, 0, 200, 20)),
		draw("of a pin", "ENDOFLINE 0 0 25 20", fixed(line), wall(25, -100)),
		draw("of a pin, to a pin", "", fixed(line), fixed(wall(25, -100))),
		draw("to a slanted edge", "ENDOFLINE 0 0 5 20", line, fixed(slanted(2, 5, 50, 105, -50, 105, 50))),
	)
	stack{m1: spacing20 + property("SPACING 0.02 ENDOFLINE 0.025 WITHIN 0.01 ENDTOEND 0.04")}.expect(t,
		draw("end to end", "ENDOFLINE 0 0 39 20", line, wire(2, 39, 0, 200, 20)),
		draw("far enough", "", line, wire(2, 40, 0, 200, 20)),
		draw("end to side", "", line, wall(25, -100)),
		draw("ends that miss each other", "", line, wire(2, 25, 20, 200, 40)),
	)
}

func TestEndOfLineWithParallelEdges(t *testing.T) {
	const rule = spacing20 + "SPACING 0.03 ENDOFLINE 0.025 WITHIN 0.01 PARALLELEDGE 0.025 WITHIN 0.04 "
	const marker = "ENDOFLINE 0 0 25 20"
	line, wall := wire(1, -200, 0, 0, 20), wire(2, 25, -10, 100, 30)
	beside := func(end, y int64) Shape { return wire(3, -300, y, end, y+30) }
	stack{m1: rule + ";"}.expect(t,
		draw("none", "", line, wall),
		draw("one", marker, line, wall, beside(-39, 44)),
		draw("too far back", "", line, wall, beside(-40, 44)),
		draw("too far out", "", line, wall, beside(0, 45)),
		draw("wiring sets it off between two pins", marker, fixed(line), fixed(wall), beside(0, 44)),
	)
	stack{m1: rule + "TWOEDGES ;"}.expect(t,
		draw("one", "", line, wall, beside(0, 44)),
		draw("two", marker, line, wall, beside(0, 44), beside(0, -54)),
	)
}

func TestKeepout(t *testing.T) {
	line := wire(1, -200, 0, 0, 20)
	const rule = "EOLKEEPOUT 0.025 EXTENSION 0.01 0.025 0.04"
	stack{m1: spacing20 + property(rule)}.expect(t,
		draw("alone", "", line),
		draw("ahead", "EOLKEEPOUT 0 0 39 20", line, wire(2, 39, -100, 70, 100)),
		draw("on the border", "", line, wire(2, 40, -100, 70, 100)),
		draw("passing by", "EOLKEEPOUT 0 20 0 44", line, wire(2, -100, 44, 100, 74)),
	)
	stack{m1: spacing20 + property(rule+" CORNERONLY")}.expect(t,
		draw("passing by", "", line, wire(2, -100, 44, 100, 74)),
		draw("a corner behind", "EOLKEEPOUT -9 20 0 44", line, wire(2, -100, 44, -9, 74)),
		draw("on the border", "", line, wire(2, -100, 44, -10, 74)),
		draw("of the same net", "EOLKEEPOUT 0 20 39 44", line, wire(1, 39, 44, 200, 74)),
		draw("of the line itself", "", line, wire(1, -100, 0, -5, 30)),
		draw("of a hook that is joined far away", "EOLKEEPOUT -5 20 0 44", line, wire(1, -200, 0, -170, 74), wire(1, -200, 44, -5, 74)),
	)
}

func TestCornerSpacing(t *testing.T) {
	line := wire(1, -200, -20, 0, 0)
	at := func(x, y int64) Shape { return wire(2, x, y, x+200, y+20) }
	stack{m1: spacing20 + property("CORNERSPACING CONVEXCORNER WIDTH 0 SPACING 0.03 WIDTH 0.05 SPACING 0.06")}.expect(t,
		draw("in x and in y", "CORNERSPACING 0 0 29 29", line, at(29, 29)),
		draw("clear in x", "", line, at(30, 20)),
		draw("in line", "CORNERSPACING 0 0 0 25", line, at(0, 25)),
		draw("side by side", "", line, at(-1, 25)),
		draw("wide", "CORNERSPACING 0 0 59 59", fixed(wire(1, -200, -51, 0, 0)), at(59, 59)),
	)
	stack{m1: spacing20 + property("CORNERSPACING CONVEXCORNER CORNERONLY 0.05 WIDTH 0 SPACING 0.03")}.expect(t,
		draw("further across the layer", "CORNERSPACING 0 0 29 49", line, at(29, 49)),
		draw("but not along it", "", line, at(30, 20)),
	)
	stack{m1: spacing20 + property("CORNERSPACING CONVEXCORNER CORNERTOCORNER EXCEPTSAMENET WIDTH 0 SPACING 0.03")}.expect(t,
		draw("18 and 24 make 30", "", line, at(18, 24)),
		draw("18 and 23 do not", "CORNERSPACING 0 0 18 23", line, at(18, 23)),
		draw("one net", "", line, wire(1, 18, 23, 200, 43)),
	)
	stack{m1: spacing20 + property("CORNERSPACING CONVEXCORNER EXCEPTEOL 0.025 WIDTH 0 SPACING 0.03")}.expect(t,
		draw("two line ends", "", line, at(20, 20)),
		draw("a line end and a block", "CORNERSPACING 0 0 20 20", line, wire(2, 20, 20, 90, 90)),
	)
}
