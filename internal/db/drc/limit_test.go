package drc

import (
	"slices"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
)

// A limit is a layout with one free size, which breaks a rule at one value and nothing at another.
type limit struct {
	rules     stack
	marker    string
	bad, good int64
	layout    func(d int64) []Shape
}

func shapes(list ...Shape) []Shape { return list }

func onM1(rule string) stack { return stack{m1: property(rule)} }

func onV1(rule string) stack { return stack{v1: property(rule)} }

func testLimits(t *testing.T, limits map[string]limit) {
	t.Helper()
	for name, l := range limits {
		rules := l.rules.rules(t)
		if unchecked := rules.UncheckedFor([]bool{true, true, true, true, true}); unchecked != nil {
			t.Errorf("%s: unchecked: %v", name, unchecked)
		}
		for _, orient := range []geom.Orient{geom.N, geom.FN} {
			check := func(d int64) []Marker {
				list := l.layout(d)
				for i := range list {
					list[i].Shape.Shape = list[i].Place(orient, geom.Point{})
				}
				return rules.NewChecker().Check(list, everywhere)
			}
			if got := check(l.bad); len(got) == 0 || slices.ContainsFunc(got, func(m Marker) bool { return m.Rule != l.marker }) {
				t.Errorf("%s, %v, at %d: got %q, want only %s", name, orient, l.bad, describe(got), l.marker)
			}
			if got := check(l.good); len(got) > 0 {
				t.Errorf("%s, %v, at %d: got %q", name, orient, l.good, describe(got))
			}
		}
	}
}

func TestOptionsOfEndOfLine(t *testing.T) {
	const eol = "SPACING 0.05 ENDOFLINE 0.025 "
	end, wall := wire(1, -200, 0, 0, 20), wire(2, 40, -100, 80, 100)
	stub := func(d int64) []Shape { return shapes(wire(1, -d, 0, 0, 20), wire(1, -200, -100, -d, 100), wall) }
	gap := func(d int64) []Shape { return shapes(end, wire(2, d, -100, d+40, 100)) }
	other := func(d int64) []Shape { return shapes(end, wire(2, 60, d, 300, d+20)) }
	testLimits(t, map[string]limit{
		"MINLENGTH": {onM1(eol + "WITHIN 0 MINLENGTH 0.03"), endOfLineRule, 30, 29, stub},
		"MAXLENGTH": {onM1(eol + "WITHIN 0 MAXLENGTH 0.03"), endOfLineRule, 30, 31, stub},
		"TWOSIDES": {onM1(eol + "WITHIN 0 MINLENGTH 0.03 TWOSIDES"), endOfLineRule, 30, 29, func(d int64) []Shape {
			return shapes(end, wire(1, -200, 0, -d, 100), wall)
		}},
		"EXACTWIDTH": {onM1(eol + "EXACTWIDTH WITHIN 0"), endOfLineRule, 25, 24, func(d int64) []Shape { return shapes(wire(1, -200, 0, 0, d), wall) }},
		"WRONGDIRSPACING": {onM1(eol + "WRONGDIRSPACING 0.03 WITHIN 0"), endOfLineRule, 29, 30, func(d int64) []Shape {
			return shapes(wire(1, 0, -200, 20, 0), wire(2, -100, d, 100, d+40))
		}},
		"but not the right way": {onM1(eol + "WRONGDIRSPACING 0.03 WITHIN 0"), endOfLineRule, 49, 50, gap},
		"OPPOSITEWIDTH":         {onM1(eol + "OPPOSITEWIDTH 0.04 WITHIN 0"), endOfLineRule, 39, 40, func(d int64) []Shape { return shapes(end, wire(2, 40, -100, 40+d, 100)) }},
		"EXCEPTEXACTWIDTH":      {onM1(eol + "WITHIN 0 EXCEPTEXACTWIDTH 0.02 0.1"), endOfLineRule, 101, 100, func(d int64) []Shape { return shapes(end, wire(2, 40, 0, 300, d)) }},
		"ENDPRLSPACING":         {onM1(eol + "WITHIN 0 ENDPRLSPACING 0.07 PRL 0.005"), endOfLineRule, 15, 14, other},
		"EXTENSION":             {onM1(eol + "WITHIN 0 ENDTOEND 0.07 EXTENSION 0.01"), endOfLineRule, 39, 40, other},
		"EQUALRECTWIDTH": {onM1("SPACING 0.05 ENDOFLINE 0.04 WITHIN 0 EQUALRECTWIDTH"), endOfLineRule, 30, 29, func(d int64) []Shape {
			return shapes(wire(1, -d, 0, 0, 30), wall)
		}},
		"SUBTRACTEOLWIDTH": {onM1(eol + "WITHIN 0 PARALLELEDGE SUBTRACTEOLWIDTH 0.05 WITHIN 0.03"), endOfLineRule, 29, 30, func(d int64) []Shape {
			return shapes(end, wall, wire(3, -200, 20+d, -10, 60+d))
		}},
		"MINLENGTH of a side": {onM1(eol + "WITHIN 0 PARALLELEDGE 0.05 WITHIN 0.03 MINLENGTH 0.06"), endOfLineRule, 60, 59, func(d int64) []Shape {
			return append(stub(d), wire(3, -40, 40, -10, 80))
		}},
		"ENCLOSECUT": {onM1(eol + "WITHIN 0 ENCLOSECUT ABOVE 0.03 CUTSPACING 0.06"), endOfLineRule, 19, 20, func(d int64) []Shape {
			return shapes(end, wall, cut(1, -20-d, 0))
		}},
		"EXCEPTWITHIN": {onM1("EOLKEEPOUT 0.025 EXTENSION 0 0.06 0.05 EXCEPTWITHIN 0.01 0.03"), keepoutRule, 31, 30, func(d int64) []Shape {
			return shapes(end, wire(2, 10, 20+d, 300, 120))
		}},
		"alone in its class": {onM1("EOLKEEPOUT 0.025 EXTENSION 0 0 0.05 CLASS a"), keepoutRule, 49, 50, gap},
		"extended to a side": {onM1("EOLEXTENSIONSPACING 0.03 ENDOFLINE 0.025 EXTENSION 0.02"), extensionRule, 49, 50, gap},
		"extended to an end": {onM1("EOLEXTENSIONSPACING 0.03 ENDOFLINE 0.025 EXTENSION 0.02 ENDTOEND 0.03"), extensionRule, 89, 90, func(d int64) []Shape {
			return shapes(end, wire(2, d, 0, 300, 20))
		}},
		"PARALLELONLY": {onM1("EOLEXTENSIONSPACING 0.03 PARALLELONLY ENDOFLINE 0.025 EXTENSION 0.02"), extensionRule, 19, 20, other},
		"an obstruction with a width": {onM1(eol + "WITHIN 0"), endOfLineRule, 49, 50, func(d int64) []Shape {
			return shapes(end, cleared(def.Unset, 20, as(Obstruction, wire(0, d, -100, 300, 100))))
		}},
	})
}

func TestConditionsOfSpacing(t *testing.T) {
	first := wire(1, 0, 0, 300, 20)
	beside := func(d int64) []Shape { return shapes(first, wire(2, 0, 20+d, 300, 40+d)) }
	upright := func(d int64) []Shape { return shapes(wire(1, 0, 0, 20, 300), wire(2, 20+d, 0, 40+d, 300)) }
	coloured := func(rule string) stack {
		return stack{m1: "MASK 2 ;" + property(rule), def: "TRACKS Y 10 DO 9 STEP 30 MASK 1 LAYER M1 ;"}
	}
	testLimits(t, map[string]limit{
		"a table as a property": {onM1("SPACINGTABLE PARALLELRUNLENGTH 0 WIDTH 0 0.03"), spacingRuleName, 29, 30, beside},
		"TWOWIDTHS":             {onM1("SPACINGTABLE TWOWIDTHS WIDTH 0 0.01 0.01 WIDTH 0.015 PRL 0.1 0.01 0.03"), spacingRuleName, 29, 30, beside},
		"a negative run length": {onM1("SPACINGTABLE PARALLELRUNLENGTH -0.03 WIDTH 0 0.03"), spacingRuleName, 29, 30, func(d int64) []Shape {
			return shapes(first, wire(2, 300+d, 49, 600, 69))
		}},
		"one mask, two tracks apart": {coloured("SPACINGTABLE PARALLELRUNLENGTH SAMEMASK 0 WIDTH 0 0.05"), spacingRuleName, 40, 10, beside},
		"off the tracks":             {coloured("SPACING 0.05 SAMEMASK"), spacingRuleName, 11, 10, beside},
		"the mask of the wire counts": {coloured("SPACING 0.05 SAMEMASK"), spacingRuleName, 1, 2, func(d int64) []Shape {
			list := beside(10)
			list[1].Mask = uint8(d)
			return list
		}},
		"CHECKMASK": {coloured("RIGHTWAYONGRIDONLY CHECKMASK"), trackRule, 2, 1, func(d int64) []Shape {
			list := shapes(first)
			list[0].Mask = uint8(d)
			return list
		}},
		"a table for the wrong way": {onM1("SPACINGTABLE PARALLELRUNLENGTH WRONGDIRECTION 0 WIDTH 0 0.03"), spacingRuleName, 29, 30, func(d int64) []Shape {
			return append(upright(d), wire(3, 0, 310, 300, 330))
		}},
		"EXCEPTEOL": {onM1("SPACINGTABLE PARALLELRUNLENGTH EXCEPTEOL 0.03 0 WIDTH 0 0.05"), spacingRuleName, 30, 29, func(d int64) []Shape {
			return shapes(wire(1, 0, 0, 300, d), wire(2, 320, -100, 400, 100))
		}},
		"EXCEPTWITHIN":   {onM1("SPACINGTABLE PARALLELRUNLENGTH 0 WIDTH 0 EXCEPTWITHIN 0.02 0.03 0.05"), spacingRuleName, 30, 29, beside},
		"WRONGDIRECTION": {onM1("SPACING 0.04 WRONGDIRECTION"), spacingRuleName, 39, 40, upright},
		"and its PRL": {onM1("SPACING 0.04 WRONGDIRECTION NONEOL 0.025 PRL 0.1"), spacingRuleName, 101, 100, func(d int64) []Shape {
			return shapes(wire(1, 0, 0, 20, d), wire(2, 40, 0, 60, 300), wire(3, 70, 0, 300, 20))
		}},
		"USELENGTHTHRESHOLD": {stack{m1: "SPACING 0.02 LENGTHTHRESHOLD 0.1 ; SPACING 0.04 RANGE 0 1 USELENGTHTHRESHOLD ;"}, spacingRuleName, 101, 100, func(d int64) []Shape {
			return shapes(first, wire(2, 0, 50, d, 70))
		}},
		"forbidden, over a third": {onM1("FORBIDDENSPACING 0.09 0.1 WIDTH 0.025 PRL 0"), "FORBIDDENSPACING", 80, 81, func(d int64) []Shape {
			return append(beside(d), wire(3, 0, 40, 300, 60))
		}},
		"forbidden, between two": {onM1("FORBIDDENSPACING 0.05 0.06 WIDTH 0.025 PRL 0 TWOEDGES 0.07"), "FORBIDDENSPACING", 70, 71, func(d int64) []Shape {
			return append(beside(55), wire(3, 0, -20-d, 300, -d))
		}},
		"forbidden, near wide metal": {onM1("FORBIDDENSPACING 0.05 0.06 WIDTH 0.1 WITHIN 0.03 PRL 0"), "FORBIDDENSPACING", 29, 30, func(d int64) []Shape {
			return append(beside(55), wire(3, 0, -100-d, 300, -d))
		}},
		"two wires": {onM1("TWOWIRESFORBIDDENSPACING 0.05 0.06 MINSPANLENGTH 0.02 MAXSPANLENGTH 0.02 PRL 0"), "TWOWIRESFORBIDDENSPACING", 50, 49, beside},
		"a third shields them": {onM1("TWOWIRESFORBIDDENSPACING 0.05 0.06 MINSPANLENGTH 0.02 MAXSPANLENGTH 0.02 PRL 0"), "TWOWIRESFORBIDDENSPACING", 299, 300,
			func(d int64) []Shape { return append(beside(60), wire(3, 0, 40, d, 60)) }},
		"a rule finer than the DEF": {stack{head: "UNITS DATABASE MICRONS 10000 ; END UNITS", m1: "SPACING 0.0204 ;"}, spacingRuleName, 20, 21, beside},
	})
}

func TestConditionsOfForm(t *testing.T) {
	bar := func(d int64) []Shape { return shapes(wire(1, 0, 0, d, 20)) }
	bump := func(d int64) []Shape { return shapes(wire(1, 0, 0, 300, 40), wire(1, 100, 0, 100+d, 50)) }
	neck := func(d int64) []Shape { return shapes(wire(1, -200, -200, d, 25), wire(1, 0, 0, 200, 200)) }
	testLimits(t, map[string]limit{
		"EXCEPTEDGELENGTH": {onM1("AREA 0.01 EXCEPTEDGELENGTH 0.1"), "AREA", 99, 100, bar},
		"EXCEPTMINSIZE":    {onM1("AREA 0.01 EXCEPTMINSIZE 0.02 0.08"), "AREA", 79, 80, bar},
		"EXCEPTMINWIDTH":   {onM1("AREA 0.01 EXCEPTMINWIDTH 0.03"), "AREA", 29, 30, func(d int64) []Shape { return shapes(wire(1, 0, 0, 100, d)) }},
		"EXCEPTRECTANGLE":  {onM1("AREA 0.01 EXCEPTRECTANGLE"), "AREA", 21, 20, func(d int64) []Shape { return append(bar(100), wire(1, 0, 0, 20, d)) }},
		"EXCEPTSTEP":       {onM1("AREA 0.01 EXCEPTSTEP 0.1 0.021"), "AREA", 99, 100, bar},
		"RECTWIDTH":        {onM1("AREA 0.01 ; AREA 0.002 RECTWIDTH 0.02 ; AREA 0.004 RECTWIDTH 0.03"), "AREA", 99, 100, bar},
		"NOBETWEENEOL":     {onM1("MINSTEP 0.015 MAXEDGES 1 NOBETWEENEOL 0.05"), "MINSTEP", 49, 50, bump},
		"NOADJACENTEOL":    {onM1("MINSTEP 0.015 MAXEDGES 1 NOADJACENTEOL 0.05 MINADJACENTLENGTH 0.09"), "MINSTEP", 49, 50, bump},
		"MINADJACENT":      {onM1("MINSTEP 0.015 MAXEDGES 1 MINADJACENTLENGTH 0.05"), "MINSTEP", 49, 50, bump},
		"MINBETWEEN":       {onM1("MINSTEP 0.015 MAXEDGES 1 MINBETWEENLENGTH 0.05"), "MINSTEP", 49, 50, bump},
		"CONVEXCORNER": {onM1("MINSTEP 0.015 MAXEDGES 1 MINADJACENTLENGTH 0.05 CONVEXCORNER"), "MINSTEP", 49, 50, func(d int64) []Shape {
			return shapes(wire(1, 0, 0, 300, 40), wire(1, 0, 0, 40, 300), wire(1, 0, 0, 40+d, 50))
		}},
		"orthogonal widths": {onM1("WIDTHTABLE 0.03 ORTHOGONAL"), "WIDTHTABLE", 29, 30, func(d int64) []Shape {
			return shapes(wire(1, -200, -200, d, 25), wire(1, 0, 0, 200, 200))
		}},
		"a concave corner": {onM1("CORNERSPACING CONCAVECORNER MINLENGTH 0.05 WIDTH 0 SPACING 0.05"), "CORNERSPACING", 49, 50, func(d int64) []Shape {
			return shapes(wire(1, -20, -20, 300, 0), wire(1, -20, -20, 0, 300), wire(2, 30, d, 300, 100))
		}},
		"orthogonal spans": {onM1("SPANLENGTHTABLE 0.02 ORTHOGONAL 0.04"), "SPANLENGTHTABLE", 31, 32, neck},
		"a layer's grid":   {stack{m1: "MANUFACTURINGGRID 0.01 ;"}, "MANUFACTURINGGRID", 105, 110, bar},
		"a port in an obstruction": {stack{m1: spacing20}, Short, 21, 20, func(d int64) []Shape {
			return shapes(as(Obstruction, wire(0, 0, -200, 400, 200)), fixed(wire(1, 0, 0, 60, 20)), wire(1, -200, 0, 30, d))
		}},
		"a port against one": {stack{m1: spacing20}, spacingRuleName, 10, 0, func(d int64) []Shape {
			return shapes(as(Obstruction, wire(0, 0, 40+d, 400, 200)), fixed(wire(1, 0, 0, 60, 40)), wire(1, -200, 15, 30, 35))
		}},
	})
}

// via returns a cut on V1 with its two pads, by its lower left corner.
func via(net int32, x, y int64) []Shape {
	return shapes(on(m1, net, x, y, x+20, y+20), cut(net, x, y), on(m2, net, x, y, x+20, y+20))
}

func TestMoreRulesOfCuts(t *testing.T) {
	const square = "CUTCLASS a WIDTH 0.02"
	classed := func(rule string) stack { return stack{v1: property(square) + property(rule)} }
	apart := func(d int64) []Shape { return shapes(cut(1, 0, 0), cut(2, 20+d, 0)) }
	missing := func(d int64) []Shape { return shapes(cut(1, 0, 0), cut(2, 50, 20+d)) }
	lower := func(net int32) func(int64) []Shape {
		return func(d int64) []Shape { return shapes(cut(1, 0, 0), on(v0, net, d, 0, d+20, 20)) }
	}
	stacked := func(d int64) []Shape { return append(via(1, 0, 0), on(v0, 1, d, 0, d+20, 20)) }
	testLimits(t, map[string]limit{
		"EOLENCLOSURE": {onV1("EOLENCLOSURE 0.03 0.015"), endEnclosureRule, 14, 15, func(d int64) []Shape { return shapes(cut(1, 0, 0), wire(1, -d, 0, 200, 20)) }},
		"only at a line end": {onV1("EOLENCLOSURE 0.03 BELOW 0.015"), endEnclosureRule, 29, 30, func(d int64) []Shape {
			return append(via(1, 0, 0), wire(1, 0, 0, 200, d))
		}},
		"or just flush": {onV1("EOLENCLOSURE 0.03 0.015 0"), endEnclosureRule, 1, 0, func(d int64) []Shape { return shapes(cut(1, 0, 0), wire(1, -d, 0, 200, 20)) }},
		"with a neighbour": {onV1("EOLENCLOSURE 0.03 0.015 PARALLELEDGE 0.05 EXTENSION 0.01 0.01"), endEnclosureRule, 29, 30, func(d int64) []Shape {
			return shapes(cut(1, 0, 0), wire(1, 0, 0, 200, 20), wire(2, -100, 20+d, 100, 100))
		}},
		"a length across the overhang": {stack{v1: "ENCLOSURE BELOW 0.01 0 LENGTH 0.1 ;"}, "ENCLOSURE", 99, 100, func(d int64) []Shape {
			return shapes(cut(1, 0, 0), wire(1, 0, -10, d, 30))
		}},
		"MAXVIASTACK": {stack{head: "MAXVIASTACK 1 ;"}, "MAXVIASTACK", 19, 20, stacked},
		"a second cut breaks the stack": {stack{head: "MAXVIASTACK 1 RANGE M0 M2 ;"}, "MAXVIASTACK", 59, 60, func(d int64) []Shape {
			return append(stacked(0), cut(1, 40, 0), wire(1, 0, 0, 60, 20), on(m2, 1, 0, 0, d, 20))
		}},
		"a map of vias": {stack{
			head: `PROPERTYDEFINITIONS LIBRARY LEF58_METALWIDTHVIAMAP STRING "METALWIDTHVIAMAP VIA V1 0.04 0.04 BIG ;" ; END PROPERTYDEFINITIONS`,
			tail: "VIA BIG LAYER M1 ; RECT 0 0 0.03 0.03 ; LAYER V1 ; RECT 0 0 0.03 0.03 ; LAYER M2 ; RECT 0 0 0.03 0.03 ; END BIG",
		}, "METALWIDTHVIAMAP", 20, 30, func(d int64) []Shape {
			return shapes(wire(1, 0, 0, 200, 40), on(v1, 1, 0, 0, d, d), on(m2, 1, 0, 0, 40, 200))
		}},
		"a table between layers": {onV1("SPACINGTABLE LAYER V0 CUTCLASS ALL ALL 0.04 0.04"), spacingRuleName, 59, 60, lower(2)},
		"of one net":             {onV1("SPACINGTABLE SAMENET LAYER V0 CUTCLASS ALL ALL 0.04 0.04"), spacingRuleName, 1, 0, lower(1)},
		"NOSTACK":                {onV1("SPACINGTABLE SAMENET LAYER V0 NOSTACK CUTCLASS ALL ALL 0.04 0.04"), spacingRuleName, 0, 60, lower(1)},
		"a cut of no class": {classed("SPACINGTABLE CUTCLASS a a 0.03 0.04"), "SPACINGTABLE", 29, 30, func(d int64) []Shape {
			return shapes(cut(1, 0, 0), as(Obstruction, on(v1, 0, 20+d, 0, 400, 400)))
		}},
		"a table's PRL":         {classed("SPACINGTABLE PRL -0.01 CUTCLASS a a 0.02 0.05"), "SPACINGTABLE", 9, 10, missing},
		"a PRL for two classes": {classed("SPACINGTABLE PRL USEDEFAULT a TO a -0.01 CUTCLASS a a 0.02 0.05"), "SPACINGTABLE", 9, 10, missing},
		"NOPRL":                 {classed("SPACINGTABLE CENTERANDEDGE NOPRL a TO a CUTCLASS a a 0.06 0.03"), "SPACINGTABLE", 29, 30, apart},
		"to a concave corner": {classed("SPACING 0.02 LAYER M1 CUTCLASS a CONCAVECORNER"), spacingRuleName, 19, 20, func(d int64) []Shape {
			return shapes(cut(1, 0, 0), wire(1, -100, 0, 200, 20), wire(1, 20+d, 0, 200, 100))
		}},
		"to a convex corner": {classed("SPACING 0.03 LAYER M1 CUTCLASS a NONEOLCONVEXCORNER 0.025"), spacingRuleName, 14, 15, func(d int64) []Shape {
			return shapes(cut(1, d, d), wire(1, 0, 0, 200, 200))
		}},
		"SHORTEDGEONLY": {stack{v1: property("CUTCLASS b WIDTH 0.02 LENGTH 0.04") + property("SPACING 0.03 LAYER M2 CUTCLASS b SHORTEDGEONLY")}, spacingRuleName, 29, 30,
			func(d int64) []Shape {
				return shapes(on(v1, 1, 0, 0, 40, 20), on(m2, 2, 40+d, 0, 200, 20), on(m2, 2, 0, 25, 40, 200))
			}},
		"CENTERANDEDGE":       {classed("SPACINGTABLE CENTERANDEDGE a TO a CUTCLASS a a 0.06 0.03"), "SPACINGTABLE", 39, 40, apart},
		"EXACTALIGNEDSPACING": {classed("SPACINGTABLE EXACTALIGNEDSPACING a 0.06 CUTCLASS a a 0.02 0.02"), "SPACINGTABLE", -20, -19, missing},
		"MAXXY":               {onV1("SPACING 0.035 MAXXY"), spacingRuleName, 34, 35, missing},
		"PARALLELWITHIN":      {onV1("SPACING 0.04 PARALLELWITHIN 0.01"), "PARALLELOVERLAP", 9, 10, missing},
		"SAMEMETAL": {onV1("SPACING 0.05 ; SPACING 0.02 SAMEMETAL"), spacingRuleName, 59, 60, func(d int64) []Shape {
			return shapes(cut(1, 0, 0), cut(1, 40, 0), wire(1, 0, 0, d, 20))
		}},
		"TWOCUTS": {classed("SPACING 0.04 ADJACENTCUTS 2 TWOCUTS 2 WITHIN 0.035 CUTCLASS a"), "ADJACENTCUTS", 34, 35, func(d int64) []Shape {
			return shapes(cut(1, 0, 0), cut(2, 50, 0), cut(3, 100, 0), cut(4, 120+d, 0))
		}},
		"ORTHOGONAL": {stack{v1: "SPACINGTABLE ORTHOGONAL WITHIN 0.03 SPACING 0.05 ;"}, "SPACINGTABLE", 49, 50, func(d int64) []Shape {
			return append(apart(25), cut(3, 22, 20+d))
		}},
		"KEEPOUTZONE":        {classed("KEEPOUTZONE CUTCLASS a EXTENSION 0.01 0.04 SPIRALEXTENSION 0.02"), "KEEPOUTZONE", 9, 10, missing},
		"EXCEPTEXACTALIGNED": {classed("KEEPOUTZONE CUTCLASS a EXCEPTEXACTALIGNED 0.025 EXTENSION 0.01 0.04 SPIRALEXTENSION 0"), "KEEPOUTZONE", 24, 25, apart},
		"MAXSPACING":         {onV1("MAXSPACING 0.1"), "MAXSPACING", 101, 100, apart},
	})
}

// diagonal returns a wire at 45 degrees with flush ends, whose width is d times the root of two.
func diagonal(net int32, x, y, length, d int64) Shape {
	return slanted(net, x, y, x+length, y+length, x+length-d, y+length+d, x-d, y+d)
}

func TestRulesOnSlantedMetal(t *testing.T) {
	pad := octagon(1, 0, 0)
	testLimits(t, map[string]limit{
		"width":     {stack{}, minWidthRule, 11, 14, func(d int64) []Shape { return shapes(diagonal(1, 0, 0, 300, d)) }},
		"DIAGWIDTH": {stack{m1: "DIAGWIDTH 0.04 ;"}, minWidthRule, 25, 28, func(d int64) []Shape { return shapes(diagonal(1, 0, 0, 300, d)) }},
		"two halves make a width": {stack{}, minWidthRule, 4, 7, func(d int64) []Shape {
			return shapes(diagonal(1, 0, 0, 300, 7), diagonal(1, -7, 7, 300, d))
		}},
		"a thin wire from a pad": {stack{}, minWidthRule, 19, 20, func(d int64) []Shape { return shapes(pad, wire(1, 50, 40, 300, 40+d)) }},
		"MAXWIDTH":               {stack{m1: "MAXWIDTH 0.04 ;"}, "MAXWIDTH", 30, 28, func(d int64) []Shape { return shapes(diagonal(1, 0, 0, 300, d)) }},
		"area":                   {stack{m1: "AREA 0.004 ;"}, "AREA", 99, 100, func(d int64) []Shape { return shapes(diagonal(1, 0, 0, d, 20)) }},
		"area with a wire":       {stack{m1: "AREA 0.01 ;"}, "AREA", 185, 205, func(d int64) []Shape { return shapes(pad, wire(1, 50, 40, d, 60)) }},
		"DIAGSPACING": {stack{m1: spacing20 + "DIAGSPACING 0.03 ;"}, spacingRuleName, 29, 30, func(d int64) []Shape {
			return shapes(pad, wire(2, 100+d, 0, 300, 100))
		}},
		"DIAGMINEDGELENGTH": {stack{m1: "DIAGMINEDGELENGTH 0.04 ;"}, "DIAGMINEDGELENGTH", 27, 28, func(d int64) []Shape { return shapes(diagonal(1, 0, 0, 300, d)) }},
		"enclosure":         {stack{v1: "ENCLOSURE BELOW 0.01 0.01 ;"}, "ENCLOSURE", 24, 25, func(d int64) []Shape { return shapes(pad, cut(1, d, d)) }},
		"enclosure with a wire": {stack{v1: "ENCLOSURE BELOW 0.01 0 ;"}, "ENCLOSURE", 119, 120, func(d int64) []Shape {
			return shapes(pad, wire(1, 100, 40, d, 60), cut(1, 90, 40))
		}},
		"cuts": {stack{m1: "MINIMUMCUT 2 WIDTH 0.05 ;"}, "MINIMUMCUT", 200, 60, func(d int64) []Shape {
			return shapes(pad, cut(1, 20, 40), cut(1, d, 40), on(m2, 1, 20, 40, 300, 60))
		}},
		"a line end": {stack{m1: "SPACING 0.05 ENDOFLINE 0.03 WITHIN 0 ;"}, endOfLineRule, 33, 36, func(d int64) []Shape {
			return shapes(diagonal(1, -300, -300, 300, 15), wire(2, d-7, d+7, 200, 200))
		}},
		"a line end over a cut": {onV1("EOLENCLOSURE 0.11 BELOW 0.03"), endEnclosureRule, 25, 40, func(d int64) []Shape { return shapes(pad, cut(1, d, 40)) }},
	})
}

func TestRulesThatSlantedMetalEscapesAreNamed(t *testing.T) {
	rules := stack{m1: "MINSTEP 0.01 ; MINENCLOSEDAREA 0.001 ;"}.rules(t)
	pad, changed := partOf(1, octagon(1, 0, 0)), []bool{m1: true}
	for _, step := range []struct {
		shapes []Shape
		want   string
	}{
		{shapes(pad, wire(2, 200, 0, 300, 20)), ""},
		{shapes(pad, wire(1, 50, 40, 300, 60)), "MINSTEP on slanted metal"},
		{shapes(pad, wire(1, 50, 20, 300, 40), wire(1, 50, 60, 300, 80), wire(1, 280, 20, 300, 80)), "MINENCLOSEDAREA on slanted metal; MINSTEP on slanted metal"},
	} {
		rules.NewChecker().Check(step.shapes, everywhere)
		var names []string
		for _, u := range rules.UncheckedFor(changed) {
			names = append(names, u.Rule)
		}
		if got := strings.Join(names, "; "); got != step.want {
			t.Errorf("got %q, want %q", got, step.want)
		}
	}
}

func TestUncheckedRulesCountWhereTheyReach(t *testing.T) {
	rules := stack{
		head: `PROPERTYDEFINITIONS LIBRARY LEF58_NEW STRING "NEW M0 ;" ; END PROPERTYDEFINITIONS MAXVIASTACK 1 RANGE M0 M1 ;`,
		m1:   "PROTRUSIONWIDTH 1 LENGTH 1 WIDTH 1 ;",
		v1:   property("ENCLOSUREEDGE 0.01 WIDTH 0.1 PARALLEL 0.2 WITHIN 0.3") + property("SPACING 0.1 LAYER V0 ORTHOGONALSPACING 0.1"),
	}.rules(t)
	library, protrusion := Unchecked{m0, "LEF58_NEW"}, Unchecked{m1, "PROTRUSIONWIDTH"}
	edge, between := Unchecked{v1, "LEF58_ENCLOSUREEDGE"}, Unchecked{v1, "LEF58_SPACING ORTHOGONALSPACING"}
	for layer, want := range map[int][]Unchecked{m0: {library}, v0: {library, between}, m1: {protrusion, edge}, v1: {edge, between}, m2: {edge}} {
		changed := make([]bool, m2+1)
		changed[layer] = true
		if got := rules.UncheckedFor(changed); !slices.Equal(got, want) {
			t.Errorf("a change on layer %d: got %v, want %v", layer, got, want)
		}
	}
	if got := rules.UncheckedFor(nil); got != nil {
		t.Errorf("without wiring: got %v", got)
	}
}

func TestAFaultThatGetsWorseIsNew(t *testing.T) {
	for name, c := range map[string]struct {
		rules  stack
		layout func(d int64) []Shape
	}{
		"area":      {stack{m1: "AREA 0.01 ;"}, func(d int64) []Shape { return shapes(wire(1, 0, 0, 100+d, 20)) }},
		"width":     {stack{}, func(d int64) []Shape { return shapes(wire(1, 0, 0, 100, 10+d)) }},
		"enclosure": {stack{v1: "ENCLOSURE BELOW 0.01 0.01 ;"}, func(d int64) []Shape { return shapes(cut(1, 0, 0), wire(1, -d, -10, 30, 30)) }},
		"slanted":   {stack{m1: spacing20}, func(d int64) []Shape { return shapes(diagonal(1, 0, 0, 300, 20), wire(2, 100+15+d, 0, 200, 100)) }},
	} {
		check := func(d int64) []Marker { return c.rules.rules(t).NewChecker().Check(c.layout(d), everywhere) }
		if old := check(5); len(old) == 0 || Since(old, check(5)) != nil || Since(old, check(2)) == nil {
			t.Errorf("%s: %v excuses %v", name, old, check(2))
		}
	}
}

func TestARulesSpacingDoesNotHoldWithinAPin(t *testing.T) {
	s := stack{m1: spacing20, def: "NONDEFAULTRULES 1 ; - far + LAYER M1 WIDTH 20 SPACING 60 ; END NONDEFAULTRULES"}
	d := s.design(t)
	for end, want := range map[int64]int{40: 0, 41: 1} {
		clock := wire(1, -200, 10, end, 30)
		clock.Rule = d.Rule("far")
		list := shapes(fixed(wire(1, 0, 0, 40, 40)), clock, fixed(wire(2, 70, 0, 100, 40)))
		if got := NewRules(d).NewChecker().Check(list, everywhere); len(got) != want {
			t.Errorf("a wire to %d: got %q", end, describe(got))
		}
	}
}
