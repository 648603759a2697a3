package drc

import (
	"testing"

	"github.com/padsnap/padsnap/def"
)

func octagon(net int32, x, y int64) Shape {
	return slanted(net, x+30, y, x+70, y, x+100, y+30, x+100, y+70, x+70, y+100, x+30, y+100, x, y+70, x, y+30)
}

func TestSlantedShapes(t *testing.T) {
	diagonal := slanted(1, 80, 20, 100, 0, 300, 200, 280, 220)
	stack{m1: wideTable + "AREA 0.004 ; MINSTEP 0.015 MAXEDGES 0 ;"}.expect(t,
		draw("boxes overlap, octagons do not", "", octagon(1, 0, 0), octagon(2, 113, 113)),
		draw("too close across the diagonal", "SPACING 100 100 112 112", octagon(1, 0, 0), octagon(2, 112, 112)),
		draw("they touch", "SHORT 70 70 100 100", octagon(1, 0, 0), octagon(2, 70, 70)),
		draw("a diagonal wire is narrow, though its box is not", "", diagonal, wire(2, 0, 100, 130, 140)),
		draw("too close to it", "SPACING 80 100 140 140", diagonal, wire(2, 0, 100, 140, 140)),
		draw("a short stub from a pad has no fault of form", "", octagon(1, 0, 0), wire(1, 50, 40, 110, 60)),
		draw("a bend", "", diagonal, wire(1, -200, 0, 100, 20), wire(1, 280, 200, 300, 500)),
		draw("a sliver beside its own pad", "SPACING 0 100 100 110", octagon(1, 0, 0), wire(1, -100, 110, 200, 130)),
		draw("a polygon with square corners is merged", "AREA 0 0 60 60", slanted(1, 0, 0, 60, 0, 60, 20, 20, 20, 20, 60, 0, 60)),
	)
}

func TestBlockages(t *testing.T) {
	block, beside := wire(0, 0, 0, 100, 100), wire(1, 100, 0, 120, 100)
	stack{m1: spacing20, def: "BLOCKAGES 1 ; - LAYER M1 + SPACING 70 RECT ( 0 0 ) ( 1 1 ) ; END BLOCKAGES"}.expect(t,
		draw("plain", "SPACING 100 0 119 100", as(Blockage, block), wire(1, 119, 0, 139, 100)),
		draw("more spacing", "SPACING 100 0 169 100", cleared(70, def.Unset, as(Blockage, block)), wire(1, 169, 0, 189, 100)),
		draw("no spacing", "", cleared(0, def.Unset, as(Blockage, block)), beside),
		draw("but no overlap", "SHORT 99 0 100 100", cleared(0, def.Unset, as(Obstruction, block)), wire(1, 99, 0, 120, 100)),
		draw("power may pass", "", as(BlockageExceptPG, block), supply(beside)),
		draw("signals may not", "SHORT 100 0 100 100", as(BlockageExceptPG, block), beside),
		draw("over a moved obstruction", "", as(Blockage, block), partOf(1, as(Obstruction, block))),
		draw("a pin with a spacing", "SPACING 100 0 150 100", cleared(70, def.Unset, fixed(block)), wire(1, 150, 0, 170, 100)),
		draw("and its own wire", "", cleared(70, def.Unset, fixed(block)), wire(0, 50, 40, 300, 60)),
	)
}

func TestNonDefaultRule(t *testing.T) {
	s := stack{m1: spacing20, def: "NONDEFAULTRULES 1 ; - far + LAYER M1 WIDTH 20 SPACING 50 ; END NONDEFAULTRULES"}
	d := s.design(t)
	rules, clock := NewRules(d), wire(1, 0, 0, 100, 20)
	clock.Rule = d.Rule("far")
	for y, want := range map[int64]string{30: "SPACING 0 20 100 30", 69: "SPACING 0 20 100 69", 70: ""} {
		other := wire(2, 0, y, 100, y+20)
		if got := describe(rules.NewChecker().Check([]Shape{clock, other}, everywhere)); got != want || rules.TooClose(&other, &clock) != (want != "") {
			t.Errorf("at %d: got %q, want %q", y, got, want)
		}
	}
	if got := rules.Reach(m1); got != 50 {
		t.Errorf("the reach is %d", got)
	}
}
