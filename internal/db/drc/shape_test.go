package drc

import "testing"

func TestMinWidth(t *testing.T) {
	block := wire(1, 0, 0, 100, 100)
	stack{}.expect(t,
		draw("thin", "MINWIDTH 0 0 100 19", wire(1, 0, 0, 100, 19)),
		draw("two halves", "", wire(1, 0, 0, 100, 10), wire(1, 0, 10, 100, 20)),
		draw("a thin pin", "", fixed(wire(1, 0, 0, 100, 19))),
		draw("a thin stub", "MINWIDTH 40 100 50 150", block, wire(1, 40, 0, 50, 150)),
		draw("a shallow bump", "", block, wire(1, 40, 0, 60, 102)),
		draw("a neck of 12 and 15", "MINWIDTH 88 85 100 100", block, wire(1, 88, 85, 200, 200)),
		draw("a neck of 12 and 16", "", block, wire(1, 88, 84, 200, 200)),
		draw("abutting by too little", "MINWIDTH 100 81 100 100", block, wire(1, 100, 81, 200, 200)),
		draw("a point", "MINWIDTH 100 100 100 100", block, wire(1, 100, 100, 200, 200)),
	)
	stack{m1: "MINWIDTH 0.01 ; MAXWIDTH 0.05 ;"}.expect(t,
		draw("narrower than WIDTH", "", wire(1, 0, 0, 100, 10)),
		draw("the widest", "", wire(1, 0, 0, 100, 50)),
		draw("too wide as a union", "MAXWIDTH 0 0 100 51", wire(1, 0, 0, 100, 30), wire(1, 0, 30, 100, 51)),
	)
}

func TestWidthTables(t *testing.T) {
	stack{m1: property("WIDTHTABLE 0.02 0.04 0.08")}.expect(t,
		draw("listed", "", wire(1, 0, 0, 200, 40)),
		draw("between", "WIDTHTABLE 0 0 30 200", wire(1, 0, 0, 30, 200)),
		draw("above the last", "", wire(1, 0, 0, 200, 81)),
	)
	stack{m1: property("MINWIDTH 0.03 WRONGDIRECTION")}.expect(t,
		draw("the right way", "", wire(1, 0, 0, 200, 20)),
		draw("the wrong way", "MINWIDTH 0 0 29 200", wire(1, 0, 0, 29, 200)),
		draw("wide enough for that", "", wire(1, 0, 0, 30, 200)),
	)
	stack{m1: property("SPANLENGTHTABLE 0.02 0.05 ; SPANLENGTHTABLE 0.06 WRONGDIRECTION")}.expect(t,
		draw("listed", "", wire(1, 0, 0, 60, 20)),
		draw("too short", "SPANLENGTHTABLE 0 0 59 20", wire(1, 0, 0, 59, 20)),
		draw("a jog", "SPANLENGTHTABLE 0 20 40 200", wire(1, 0, 0, 200, 20), wire(1, 0, 0, 40, 200)),
		draw("between", "SPANLENGTHTABLE 0 0 200 30", wire(1, 0, 0, 200, 30)),
	)
}

func TestArea(t *testing.T) {
	stack{m1: "AREA 0.001 ;"}.expect(t,
		draw("enough", "", wire(1, 0, 0, 30, 20), wire(1, 20, 0, 50, 20)),
		draw("overlaps count once", "AREA 0 0 49 20", wire(1, 0, 0, 40, 20), wire(1, 9, 0, 49, 20)),
		draw("a cross of 39 by 30", "AREA 0 -5 39 25", wire(1, 0, 0, 39, 20), wire(1, 9, -5, 29, 25)),
		draw("a small pin with a pad in it", "", fixed(wire(1, 0, 0, 30, 20)), wire(1, 0, 0, 20, 20)),
	)
	stack{m1: "AREA 0.001 ; MINSIZE 0.02 0.045 0.03 0.03 ;"}.expect(t,
		draw("the first size", "", wire(1, 0, 0, 20, 45)),
		draw("the second", "", wire(1, 0, 0, 30, 30)),
		draw("neither", "AREA 0 0 44 22", wire(1, 0, 0, 44, 22)),
	)
	stack{m1: "MINSIZE 0.03 0.05 ;"}.expect(t,
		draw("fits", "", wire(1, 0, 0, 500, 20), wire(1, 0, 0, 50, 30)),
		draw("long but narrow", "MINSIZE 0 0 500 20", wire(1, 0, 0, 500, 20)),
	)
	for rules, want := range map[string]int64{"": 0, "AREA 0.00101 ;": 51, "MINSIZE 0.02 0.06 0.02 0.05 0.03 0.03 ;": 50} {
		if got := (stack{m1: rules}).rules(t).Layer(m1).MinLength(20); got != want {
			t.Errorf("%q: the least length is %d, want %d", rules, got, want)
		}
	}
}

func TestHoles(t *testing.T) {
	ring := func(x, y, wall int64) []Shape {
		return []Shape{wire(1, -20, -wall, x+20, 0), wire(1, -20, y, x+20, y+20), wire(1, -20, 0, 0, y), wire(1, x, 0, x+20, y)}
	}
	stack{m1: "MINENCLOSEDAREA 0.0016 ; MINENCLOSEDAREA 0.0025 WIDTH 0.03 ;"}.expect(t,
		draw("large enough", "", ring(40, 40, 30)...),
		draw("too small", "MINENCLOSEDAREA 0 0 40 39", ring(40, 39, 30)...),
		draw("beside wide metal", "MINENCLOSEDAREA 0 0 40 40", ring(40, 40, 31)...),
		draw("open", "", ring(40, 39, 30)[1:]...),
		draw("an L", "MINENCLOSEDAREA 0 0 42 42", append(ring(42, 42, 20), wire(1, -10, -10, 15, 15))...),
	)
}

func TestMinStep(t *testing.T) {
	var (
		outside = []Shape{wire(1, 0, 0, 100, 95), wire(1, 0, 0, 94, 100)}
		inside  = []Shape{wire(1, 0, 0, 200, 50), wire(1, 0, 0, 50, 200), wire(1, 0, 0, 56, 55)}
		step    = []Shape{wire(1, 0, 0, 200, 50), wire(1, 0, 0, 100, 55)}
	)
	const atOutside, atInside, atStep = "MINSTEP 94 95 100 100", "MINSTEP 50 50 56 55", "MINSTEP 100 50 100 55"
	for rule, want := range map[string][3]string{
		"0.01":                 {atOutside, "", ""},
		"0.005":                {},
		"0.01 LENGTHSUM 0.011": {},
		"0.01 LENGTHSUM 0.01":  {atOutside, "", ""},
		"0.01 INSIDECORNER":    {"", atInside, ""},
		"0.01 STEP":            {"", "", atStep},
		"0.01 MAXEDGES 0":      {atOutside, atInside, atStep},
		"0.01 MAXEDGES 1":      {atOutside, atInside, ""},
		"0.01 MAXEDGES 2":      {},
	} {
		stack{m1: "MINSTEP " + rule + " ;"}.expect(t,
			draw(rule+": outside", want[0], outside...), draw(rule+": inside", want[1], inside...), draw(rule+": step", want[2], step...))
	}
	stack{m1: "MINSTEP 0.03 MAXEDGES 2 ;"}.expect(t, draw("only short edges", "MINSTEP 0 0 20 20", wire(1, 0, 0, 20, 20)))
}

func TestNotchLength(t *testing.T) {
	notch := func(width, depth int64) []Shape {
		return []Shape{wire(1, -50, -20, 200, 0), wire(1, -50, 0, 0, depth), wire(1, width, 0, 200, 300)}
	}
	stack{m1: spacing20 + "SPACING 0.04 NOTCHLENGTH 0.03 ;"}.expect(t,
		draw("shallow", "NOTCHLENGTH 0 0 39 29", notch(39, 29)...),
		draw("wide", "", notch(40, 29)...),
		draw("deep", "", notch(39, 30)...),
	)
}

func TestRectOnly(t *testing.T) {
	line, jog := wire(1, 0, 0, 200, 20), wire(1, 0, 0, 20, 200)
	stack{m1: property("RECTONLY")}.expect(t,
		draw("pieces in a row", "", line, wire(1, 150, 0, 300, 20)),
		draw("pieces in a pinwheel", "", wire(1, 0, 0, 40, 20), wire(1, 40, 0, 60, 40), wire(1, 20, 40, 60, 60), wire(1, 0, 20, 40, 60)),
		draw("an L", "RECTONLY 0 0 40 40", line, jog),
		draw("a pin that is an L", "", fixed(line), fixed(jog), wire(1, 100, 0, 400, 20)),
		draw("an octagon", "RECTONLY 0 0 100 100", octagon(1, 0, 0)),
	)
}

func TestTracks(t *testing.T) {
	s := stack{m1: property("RIGHTWAYONGRIDONLY"), def: "TRACKS Y -80 DO 5 STEP 40 LAYER M1 ; TRACKS X 15 DO 9 STEP 40 LAYER M1 ;"}
	s.expect(t,
		draw("on a track", "", wire(1, 0, 30, 200, 50)),
		draw("wide, and on one", "", wire(1, 0, 20, 200, 60)),
		draw("off by one", "RIGHTWAYONGRIDONLY 0 31 200 51", wire(1, 0, 31, 200, 51)),
		draw("a square pad", "RIGHTWAYONGRIDONLY 0 31 20 51", wire(1, 0, 31, 20, 51)),
		draw("past the last", "RIGHTWAYONGRIDONLY 0 110 200 130", wire(1, 0, 110, 200, 130)),
		draw("the wrong way", "RIGHTWAYONGRIDONLY 5 -100 25 100", wire(1, 5, -100, 25, 100)),
		draw("a pad in a pin that is off", "", fixed(wire(1, 0, 31, 200, 51)), wire(1, 10, 31, 40, 51)),
	)
}

func TestManufacturingGrid(t *testing.T) {
	stack{head: "MANUFACTURINGGRID 0.005 ;"}.expect(t,
		draw("on it", "", wire(1, -5, 0, 100, 20)),
		draw("one end off", "MANUFACTURINGGRID -7 0 -7 20", wire(1, -7, 0, 100, 20)),
		draw("an end within the wire", "", wire(1, 0, 0, 52, 20), wire(1, 48, 0, 100, 20)),
		draw("a cut", "MANUFACTURINGGRID 1 0 1 20; MANUFACTURINGGRID 21 0 21 20", cut(1, 1, 0)),
	)
}
