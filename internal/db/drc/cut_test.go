package drc

import (
	"slices"
	"testing"
)

func TestCutSpacing(t *testing.T) {
	a := cut(1, 0, 0)
	stack{v1: spacing20 + "SPACING 0.04 AREA 0.0008 ;"}.expect(t,
		draw("far enough", "", a, cut(2, 40, 0)),
		draw("too close", "SPACING 20 0 39 20", a, cut(2, 39, 0)),
		draw("within a net too", "SPACING 20 0 39 20", a, cut(1, 39, 0)),
		draw("twice in one place", "SHORT 0 0 20 20", a, a),
		draw("a large cut", "SPACING 20 0 59 20", a, on(v1, 2, 59, 0, 99, 20)),
		draw("a small one", "WIDTH 0 0 19 20", on(v1, 1, 0, 0, 19, 20)),
		draw("in two cells", "", fixed(a), fixed(cut(2, 25, 0))),
	)
	stack{v1: "SPACING 0.05 CENTERTOCENTER ; SPACING 0.005 SAMENET ;"}.expect(t,
		draw("30 and 40 make 50", "", a, cut(2, 30, 40)),
		draw("30 and 39 do not", "SPACING 20 20 30 39", a, cut(2, 30, 39)),
		draw("one net", "", a, cut(1, 25, 0)),
	)
	stack{}.expect(t, draw("no spacing, two nets", "SHORT 20 0 20 20", a, cut(2, 20, 0)), draw("no spacing, one net", "", a, cut(1, 20, 0)))
	if got := (stack{v1: "SPACING 0.05 CENTERTOCENTER ;"}).rules(t).Layer(v1).MinSpacing; got != 30 {
		t.Errorf("the edges need %d", got)
	}
}

var cutClasses = property("CUTCLASS sq WIDTH 0.02 ; CUTCLASS bar WIDTH 0.02 LENGTH 0.05 CUTS 2")

func TestCutSpacingTable(t *testing.T) {
	a, bar := cut(1, 0, 0), on(v1, 1, -30, 0, 20, 20)
	stack{v1: cutClasses + property(`SPACINGTABLE DEFAULT 0.025 CUTCLASS sq bar SIDE bar END
		sq        - 0.03     - 0.04  - 0.05
		bar SIDE  - 0.04     - -     - -
		bar END   - 0.05     - -     - -`)}.expect(t,
		draw("side by side", "SPACINGTABLE 20 19 49 20", a, cut(2, 49, 19)),
		draw("corner to corner", "", a, cut(2, 45, 20)),
		draw("the default", "SPACINGTABLE 20 20 44 20", a, cut(2, 44, 20)),
		draw("at the end of a bar", "SPACINGTABLE 20 0 69 20", bar, cut(2, 69, 0)),
		draw("at its side", "", bar, cut(2, 0, 60)),
		draw("too near its side", "SPACINGTABLE 0 20 20 59", bar, cut(2, 0, 59)),
	)
	stack{v1: cutClasses + property("SPACINGTABLE CENTERTOCENTER sq TO ALL CUTCLASS sq sq 0.05 0.05")}.expect(t,
		draw("between centres", "", a, cut(2, 50, 0)),
		draw("less", "SPACINGTABLE 20 0 49 20", a, cut(2, 49, 0)),
	)
}

func TestAdjacentCuts(t *testing.T) {
	row := []Shape{cut(1, -45, 0), cut(1, 0, 0), cut(1, 54, 0)}
	stack{v1: spacing20 + "SPACING 0.03 ADJACENTCUTS 2 WITHIN 0.035 EXCEPTSAMEPGNET ;"}.expect(t,
		draw("one neighbour", "", row[:2]...),
		draw("two", "ADJACENTCUTS -25 0 0 20", row...),
		draw("the second too far", "", row[0], row[1], cut(1, 55, 0)),
		draw("a new one sets it off", "ADJACENTCUTS -25 0 0 20", fixed(row[0]), fixed(row[1]), row[2]),
		draw("power", "", supply(row[0]), supply(row[1]), supply(row[2])),
	)
}

func TestParallelOverlap(t *testing.T) {
	stack{v1: spacing20 + "SPACING 0.04 PARALLELOVERLAP ;"}.expect(t,
		draw("side by side", "PARALLELOVERLAP 20 19 59 20", cut(1, 0, 0), cut(2, 59, 19)),
		draw("not quite", "", cut(1, 0, 0), cut(2, 59, 20)),
		draw("on one wire", "", cut(1, 0, 0), cut(1, 50, 0), wire(1, 0, 0, 70, 20)),
	)
}

func TestSpacingBetweenLayers(t *testing.T) {
	lower := func(net int32, x int64) Shape { return on(v0, net, x, 0, x+20, 20) }
	stack{v1: "SPACING 0.03 SAMENET LAYER V0 STACK ;"}.expect(t,
		draw("stacked", "", cut(1, 0, 0), lower(1, 0)),
		draw("askew", "SPACING 5 0 20 20", cut(1, 0, 0), lower(1, 5)),
		draw("only the lower is new", "SPACING 20 0 49 20", fixed(cut(1, 0, 0)), lower(1, 49)),
		draw("far enough", "", cut(1, 0, 0), lower(1, 50)),
		draw("another net", "", cut(1, 0, 0), lower(2, 25)),
	)
	stack{v1: "SPACING 0.03 LAYER M1 ;"}.expect(t,
		draw("its own wire", "", cut(1, 0, 0), wire(1, -100, 0, 100, 20), wire(1, 25, -50, 45, 70)),
		draw("another", "SPACING 0 20 20 49", cut(1, 0, 0), wire(2, -100, 49, 100, 69)),
	)
}

// block returns the cuts of a via that are 20 apart.
func block(x, columns, rows int64) (cuts []Shape) {
	for i := range columns * rows {
		cuts = append(cuts, cut(1, x+40*(i%columns), 40*(i/columns)))
	}
	return cuts
}

func TestArraySpacing(t *testing.T) {
	stack{v1: "ARRAYSPACING CUTSPACING 0.02 ARRAYCUTS 3 SPACING 0.1 ;"}.expect(t,
		draw("two rows", "", block(0, 9, 2)...),
		draw("3 by 3", "", block(0, 3, 3)...),
		draw("3 by 4", "ARRAYSPACING 0 0 140 100", block(0, 4, 3)...),
		draw("two arrays", "", slices.Concat(block(0, 3, 3), block(200, 3, 3))...),
		draw("too close", "ARRAYSPACING 0 0 299 100", slices.Concat(block(0, 3, 3), block(199, 3, 3))...),
	)
	stack{v1: "ARRAYSPACING LONGARRAY CUTSPACING 0.02 ARRAYCUTS 3 SPACING 0.1 ARRAYCUTS 4 SPACING 0.15 ;"}.expect(t,
		draw("3 by 7", "", block(0, 7, 3)...),
		draw("5 by 5", "ARRAYSPACING 0 0 180 180", block(0, 5, 5)...),
		draw("larger arrays need more", "ARRAYSPACING 140 0 289 140", slices.Concat(block(0, 4, 4), block(289, 4, 4))...),
	)
	stack{v1: "ARRAYSPACING WIDTH 0.2 CUTSPACING 0.02 ARRAYCUTS 3 SPACING 0.1 ;"}.expect(t,
		draw("in narrow metal", "", append(block(0, 4, 4), wire(1, 0, 0, 300, 199))...),
		draw("in wide", "ARRAYSPACING 0 0 140 140", append(block(0, 4, 4), wire(1, 0, 0, 300, 200))...),
	)
	stack{v1: "ARRAYSPACING CUTSPACING 0.02 ARRAYCUTS 3 SPACING 0.02 ;"}.expect(t, draw("arrays may abut", "", block(0, 5, 4)...))
}

func TestEnclosure(t *testing.T) {
	const marker = "ENCLOSURE 0 0 20 20"
	a := cut(1, 0, 0)
	pad := func(x, y int64) Shape { return wire(1, -x, -y, 20+x, 20+y) }
	stack{v1: "ENCLOSURE BELOW 0.01 0 ; ENCLOSURE BELOW 0.005 0.005 ; ENCLOSURE BELOW 0.012 0.012 WIDTH 0.06 EXCEPTEXTRACUT 0.02 ;"}.expect(t,
		draw("in x", "", a, pad(10, 0)),
		draw("in y", "", a, pad(0, 10)),
		draw("the other rule", "", a, pad(5, 5)),
		draw("neither", marker, a, pad(9, 4)),
		draw("one side only", marker, a, wire(1, -100, 0, 29, 20)),
		draw("by two pieces", "", a, wire(1, -10, 0, 10, 20), wire(1, 10, 0, 30, 20)),
		draw("half on the metal", marker, a, wire(1, -100, -10, 10, 30)),
		draw("only below", "", a, pad(10, 0), on(m2, 1, 0, 0, 20, 20)),
		draw("a wire across a good pad", "", a, pad(10, 0), wire(1, 0, -100, 20, 20)),
		draw("wide metal", marker, a, wire(1, -100, -11, 100, 49)),
		draw("with a second cut", "", a, cut(1, 40, 0), wire(1, -100, -11, 100, 49), on(m2, 1, 0, 0, 60, 20)),
		draw("in an octagon", "", a, pad(0, 0), octagon(1, -40, -40)),
	)
	stack{v1: "ENCLOSURE BELOW 0.005 0 LENGTH 0.07 ; ENCLOSURE BELOW 0.005 0.005 ;"}.expect(t,
		draw("long", "", a, wire(1, -5, 0, 65, 20)),
		draw("short", marker, a, wire(1, -5, 0, 64, 20)),
	)
	stack{v1: cutClasses + property("ENCLOSURE CUTCLASS sq BELOW 0.01 0 ; ENCLOSURE CUTCLASS bar BELOW END 0.008 SIDE 0.002")}.expect(t,
		draw("a square", "", a, pad(10, 0)),
		draw("a wire across it that ends too soon", marker, a, pad(10, 0), wire(1, 0, -100, 20, 20)),
		draw("a bar", "", on(v1, 1, 0, 0, 20, 50), wire(1, -2, -8, 22, 58)),
		draw("the wrong way round", "ENCLOSURE 0 0 20 50", on(v1, 1, 0, 0, 20, 50), wire(1, -8, -2, 28, 52)),
		draw("of no class", "", on(v1, 1, 0, 0, 30, 30), wire(1, 0, 0, 30, 30)),
	)
	stack{v1: cutClasses + property("ENCLOSURE CUTCLASS sq BELOW EOL 0.025 0.015 0")}.expect(t,
		draw("near a line end", marker, a, wire(1, -100, 0, 34, 20)),
		draw("far enough from it", "", a, wire(1, -100, 0, 35, 20)),
		draw("too wide for one", "", a, wire(1, -100, 0, 20, 25)),
	)
	markers := stack{v1: "ENCLOSURE 0.01 0 ;"}.rules(t).NewChecker().Check([]Shape{a, pad(10, 0), on(m2, 1, 0, 0, 20, 20)}, everywhere)
	if want := []Marker{{Rule: "ENCLOSURE", Layer: m2, Nets: [2]int32{1, 1}, Box: a.Box}}; !slices.Equal(markers, want) {
		t.Errorf("got %v, want %v", markers, want)
	}
}

func TestMinimumCut(t *testing.T) {
	const marker = "MINIMUMCUT 0 0 20 20"
	strap, over := wire(1, -200, -20, 200, 31), on(m2, 1, 0, 0, 150, 20)
	stack{m1: "MINIMUMCUT 2 WIDTH 0.05 WITHIN 0.03 FROMABOVE ;", v1: cutClasses}.expect(t,
		draw("one cut", marker, strap, over, cut(1, 0, 0)),
		draw("on a pin", marker, fixed(strap), over, cut(1, 0, 0)),
		draw("not wide", "", wire(1, -200, -20, 200, 30), over, cut(1, 0, 0)),
		draw("two", "", strap, over, cut(1, 0, 0), cut(1, 49, 0)),
		draw("two vias", marker+"; MINIMUMCUT 50 0 70 20", strap, over, cut(1, 0, 0), cut(1, 50, 0)),
		draw("a bar counts twice", "", strap, over, on(v1, 1, 0, 0, 50, 20)),
		draw("from below", "", strap, on(v0, 1, 0, 0, 20, 20)),
	)
	near := func(gap int64) []Shape {
		return []Shape{wire(1, -400, -50, -gap, 50), wire(1, -400, 0, 20, 20), over, cut(1, 0, 0)}
	}
	stack{m1: "MINIMUMCUT 2 WIDTH 0.05 LENGTH 0.2 WITHIN 0.1 ;"}.expect(t,
		draw("near wide metal", marker, near(99)...),
		draw("far from it", "", near(100)...),
	)
}

func TestMinCutsOfANonDefaultRule(t *testing.T) {
	for _, s := range []stack{
		{v1: spacing20, tail: "NONDEFAULTRULE double MINCUTS V1 2 ; END double"},
		{v1: spacing20, def: "NONDEFAULTRULES 1 ; - double + MINCUTS V1 2 ; END NONDEFAULTRULES"},
	} {
		d := s.design(t)
		shapes := []Shape{wire(1, 0, 0, 60, 20), on(m2, 1, 0, 0, 60, 20), cut(1, 0, 0), cut(1, 40, 0)}
		shapes[2].Rule, shapes[3].Rule = d.Rule("double"), d.Rule("double")
		for n, want := range map[int]string{3: "MINCUTS 0 0 20 20", 4: ""} {
			if got := describe(NewRules(d).NewChecker().Check(shapes[:n], everywhere)); got != want {
				t.Errorf("%d shapes: got %q, want %q", n, got, want)
			}
		}
	}
}
