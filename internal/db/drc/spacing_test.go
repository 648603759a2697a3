package drc

import (
	"testing"

	"github.com/padsnap/padsnap/def"
)

func TestShortsAndSpacing(t *testing.T) {
	a := wire(1, 0, 0, 100, 20)
	stack{m1: spacing20}.expect(t,
		draw("overlap", "SHORT 90 10 100 20", a, wire(2, 90, 10, 200, 30)),
		draw("corners touch", "SHORT 100 20 100 20", a, wire(2, 100, 20, 200, 40)),
		draw("one short of the spacing", "SPACING 50 20 100 39", a, wire(2, 50, 39, 200, 59)),
		draw("at the spacing", "", a, wire(2, 50, 40, 200, 60)),
		draw("12 and 16 make 20", "", a, wire(2, 112, 36, 200, 56)),
		draw("12 and 15 do not", "SPACING 100 20 112 35", a, wire(2, 112, 35, 200, 55)),
		draw("one marker for a wire in pieces", "SPACING 0 20 200 30", a, wire(1, 80, 0, 200, 20), wire(2, 0, 30, 90, 50), wire(2, 90, 30, 200, 50)),
		draw("a short is no gap too, for a narrower piece further on", "SHORT 10 30 50 30", wire(1, 0, 0, 100, 30), wire(1, 90, 0, 300, 20), wire(2, 10, 30, 50, 50)),
		draw("two layers", "", a, on(m2, 2, 0, 0, 100, 20)),
	)
}

func TestNotchesWithinANet(t *testing.T) {
	left, right := wire(1, 0, 0, 20, 100), wire(1, 30, 0, 50, 100)
	stack{m1: spacing20}.expect(t,
		draw("apart", "SPACING 20 0 30 100", left, right),
		draw("joined at the bottom", "SPACING 20 0 30 100", left, right, wire(1, 0, 0, 50, 20)),
		draw("filled", "", left, right, wire(1, 10, 0, 40, 100)),
		draw("the inside of a bend, whose arms have steps further on", "",
			wire(1, 0, 0, 120, 40), wire(1, 60, -10, 90, 20), wire(1, 100, 0, 120, 80), wire(1, 100, 45, 300, 80), wire(1, 280, 50, 400, 80)),
		draw("stairs", "", wire(1, 0, 0, 40, 40), wire(1, 20, 20, 70, 70), wire(1, 50, 50, 90, 90)),
	)
	stack{m1: "SPACING 0.03 ; SPACING 0.01 SAMENET ;"}.expect(t,
		draw("relaxed", "", left, right),
		draw("still too narrow", "SPACING 20 0 29 100", left, wire(1, 29, 0, 50, 100)),
		draw("not between nets", "SPACING 20 0 30 100", left, wire(2, 30, 0, 50, 100)),
	)
	stack{m1: "SPACING 0.03 ; SPACING 0.01 SAMENET PGONLY ;"}.expect(t,
		draw("signal", "SPACING 20 0 30 100", left, right),
		draw("power", "", supply(left), supply(right)),
	)
	stack{m1: spacing20, tail: "SPACING SAMENET M1 M1 0.005 ; END SPACING"}.expect(t, draw("the old section does not relax", "SPACING 20 0 30 100", left, right))
	stack{m1: "SPACING 0.005 ;", tail: "SPACING SAMENET M1 M1 0.02 ; END SPACING"}.expect(t, draw("but it tightens", "SPACING 20 0 30 100", left, right))
}

func TestMaxXY(t *testing.T) {
	stack{head: "CLEARANCEMEASURE MAXXY ;", m1: spacing20}.expect(t,
		draw("19 each way", "SPACING 100 20 119 39", wire(1, 0, 0, 100, 20), wire(2, 119, 39, 200, 59)),
		draw("20 one way", "", wire(1, 0, 0, 100, 20), wire(2, 120, 21, 200, 59)),
		draw("to a slanted edge", "SPACING 69 69 100 100", fixed(slanted(1, 0, 0, 100, 0, 0, 100)), wire(2, 69, 69, 200, 200)),
		draw("clear of it", "", fixed(slanted(1, 0, 0, 100, 0, 0, 100)), wire(2, 70, 70, 200, 200)),
	)
}

func TestSpacingByWidth(t *testing.T) {
	const (
		ranges    = "SPACING 0.1 ; SPACING 0.3 RANGE 2 4 ; SPACING 0.7 RANGE 1 2 RANGE 5 6 ;"
		runs      = "SPACINGTABLE PARALLELRUNLENGTH 0 1 WIDTH 0 0.2 0.2 WIDTH 1 0.25 0.5 ;"
		twoWidths = "SPACINGTABLE TWOWIDTHS WIDTH 0 0.4 0.5 WIDTH 2 PRL 3 0.5 0.9 ;"
	)
	for _, c := range []struct {
		rules           string
		a, b, run, want int64
	}{
		{ranges, 100, 1999, 0, 100}, {ranges, 100, 2000, -5, 300}, {ranges, 4000, 100, 0, 300}, {ranges, 4001, 100, 0, 100},
		{ranges, 5000, 1000, 0, 700}, {ranges, 5000, 999, 0, 100},
		{runs, 1000, 200, 9000, 200}, {runs, 1001, 200, -5, 250}, {runs, 200, 1001, 1000, 250}, {runs, 200, 1001, 1001, 500},
		{twoWidths, 2001, 2001, 3000, 400}, {twoWidths, 400, 2001, 3001, 500}, {twoWidths, 2001, 2001, 3001, 900},
	} {
		if got := (stack{m1: c.rules}).rules(t).Spacing(m1, c.a, c.b, c.run); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

const wideTable = "SPACINGTABLE PARALLELRUNLENGTH 0 WIDTH 0 0.02 WIDTH 0.05 0.06 ;"

func TestWideMetal(t *testing.T) {
	near, block := wire(2, 0, -50, 200, -30), wire(1, 0, 0, 200, 60)
	stack{m1: wideTable}.expect(t,
		draw("not yet wide", "", wire(1, 0, 0, 200, 50), near),
		draw("wide as a union", "SPACING 0 -30 200 0", wire(1, 0, 0, 200, 30), wire(1, 0, 30, 200, 51), near),
		draw("a fixed strap", "SPACING 0 -30 200 0", fixed(block), near),
		draw("wiring makes a pin wide", "SPACING 0 -30 200 0", fixed(wire(1, 0, 0, 200, 30)), wire(1, 0, 30, 200, 51), fixed(near)),
		draw("an obstruction counts as narrow", "", as(Obstruction, block), near),
		draw("unless it has a DESIGNRULEWIDTH", "SPACING 0 -30 200 0", cleared(def.Unset, 51, as(Obstruction, block)), near),
	)
	stack{head: "USEMINSPACING OBS OFF ;", m1: wideTable}.expect(t,
		draw("an obstruction has its own width", "SPACING 0 -30 200 0", as(Obstruction, block), near),
		draw("or its DESIGNRULEWIDTH", "", cleared(def.Unset, 20, as(Obstruction, block)), near),
	)
}

func TestWhoseFault(t *testing.T) {
	pin, neighbour := fixed(wire(1, 0, 0, 100, 40)), fixed(wire(2, 0, 50, 100, 70))
	stack{m1: spacing20}.expect(t,
		draw("two pins", "", pin, neighbour),
		draw("a pad within one", "", pin, neighbour, wire(1, 10, 20, 30, 40)),
		draw("a wire that leaves on the far side", "", pin, neighbour, wire(1, 10, -100, 30, 20)),
		draw("a pad that sticks out", "SPACING 10 42 30 50", pin, neighbour, wire(1, 10, 20, 30, 42)),
		draw("a bump that has moved", "SPACING 0 40 100 50", partOf(1, pin), neighbour),
		draw("its own obstruction", "", partOf(1, pin), partOf(1, as(Obstruction, pin))),
		draw("two bumps without a net", "SHORT 0 0 9 40", partOf(1, wire(NoNet, -31, 0, 9, 40)), partOf(2, wire(NoNet, 0, 0, 40, 40))),
	)
}

func TestInfluence(t *testing.T) {
	strap, stub := wire(1, 0, 0, 300, 100), wire(1, 100, 100, 120, 400)
	stack{m1: spacing20 + "SPACING 0.05 RANGE 0.1 9 INFLUENCE 0.1 ;"}.expect(t,
		draw("beside the start of a stub", "INFLUENCE 120 160 169 200", strap, stub, wire(2, 169, 160, 189, 400)),
		draw("far enough", "", strap, stub, wire(2, 170, 160, 190, 400)),
		draw("past the influence", "", strap, stub, wire(2, 140, 250, 160, 400)),
		draw("a strap that is not wide", "", wire(1, 0, 1, 300, 100), stub, wire(2, 140, 160, 160, 400)),
	)
	stack{m1: spacing20 + "SPACINGTABLE INFLUENCE WIDTH 0.09 WITHIN 0.05 SPACING 0.06 ;"}.expect(t,
		draw("two ends near a strap", "INFLUENCE 120 130 179 150", fixed(strap), wire(2, 100, 130, 120, 400), wire(3, 179, 130, 199, 400)),
		draw("far enough apart", "", strap, wire(2, 100, 130, 120, 400), wire(3, 180, 130, 200, 400)),
		draw("one outside the halo", "", strap, wire(2, 100, 130, 120, 400), wire(3, 140, 150, 160, 400)),
	)
}
