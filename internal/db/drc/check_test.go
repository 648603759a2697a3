package drc

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"

	"github.com/padsnap/padsnap/geom"
)

// everyRule has a rule of each family, at sizes that random shapes often break.
var everyRule = stack{
	m1: wideTable + `AREA 0.0015 ; MAXWIDTH 0.07 ; MINSTEP 0.012 MAXEDGES 1 ; MINENCLOSEDAREA 0.002 ; MINIMUMCUT 2 WIDTH 0.045 ;
		SPACING 0.03 NOTCHLENGTH 0.04 ; SPACING 0.04 RANGE 0.05 9 INFLUENCE 0.03 ; SPACINGTABLE INFLUENCE WIDTH 0.05 WITHIN 0.07 SPACING 0.04 ;` +
		property("SPACING 0.03 ENDOFLINE 0.025 WITHIN 0.01 ENDTOEND 0.04 PARALLELEDGE 0.04 WITHIN 0.03") +
		property("EOLKEEPOUT 0.025 EXTENSION 0.02 0.025 0.04 CORNERONLY ; EOLKEEPOUT 0.025 EXTENSION 0.005 0.005 0.025") +
		property("CORNERSPACING CONVEXCORNER WIDTH 0 SPACING 0.03") + property("WIDTHTABLE 0.02 0.03 0.045") +
		property("RECTONLY") + property("RIGHTWAYONGRIDONLY"),
	v1:  spacing20 + "SPACING 0.05 ADJACENTCUTS 2 WITHIN 0.07 ; SPACING 0.04 PARALLELOVERLAP ; ENCLOSURE 0.005 0 ; ARRAYSPACING CUTSPACING 0.02 ARRAYCUTS 3 SPACING 0.05 ;",
	def: "TRACKS Y 10 DO 1000 STEP 20 LAYER M1 ;",
}

// laterRules has the families and options that everyRule lacks.
var laterRules = stack{
	head: "MAXVIASTACK 1 ;",
	m1: "MASK 2 ;" + property("SPACINGTABLE PARALLELRUNLENGTH SAMEMASK EXCEPTEOL 0.021 -0.01 0.05 WIDTH 0 0.02 0.03 WIDTH 0.04 0.03 0.05") +
		property("SPACING 0.03 WRONGDIRECTION NONEOL 0.025 PRL -0.01") +
		property("SPACING 0.04 ENDOFLINE 0.035 OPPOSITEWIDTH 0.04 WITHIN 0.01 ENDTOEND 0.05 EXTENSION 0.01 MINLENGTH 0.06 EQUALRECTWIDTH") +
		property("SPACING 0.06 ENDOFLINE 0.035 WITHIN 0.01 ENCLOSECUT 0.05 CUTSPACING 0.1") +
		property("EOLKEEPOUT 0.025 EXTENSION 0.01 0.03 0.04 EXCEPTWITHIN 0 0.01 EXCEPTSAMEMETAL") +
		property("EOLEXTENSIONSPACING 0.02 ENDOFLINE 0.025 EXTENSION 0.01 ENDOFLINE 0.035 EXTENSION 0.005") +
		property("FORBIDDENSPACING 0.06 0.08 WIDTH 0.025 PRL 0.01 ; FORBIDDENSPACING 0.02 0.03 WIDTH 0.025 PRL 0 TWOEDGES 0.05") +
		property("TWOWIRESFORBIDDENSPACING 0.03 0.05 MINSPANLENGTH 0.03 MAXSPANLENGTH 0.02 PRL 0") +
		property("MINSTEP 0.012 MAXEDGES 1 MINBETWEENLENGTH 0.03 ; MINSTEP 0.012 MAXEDGES 1 MINADJACENTLENGTH 0.03 CONCAVECORNER") +
		property("AREA 0.003 EXCEPTEDGELENGTH 0.08 ; AREA 0.001 RECTWIDTH 0.02") + property("WIDTHTABLE 0.02 ORTHOGONAL") +
		property("CORNERSPACING CONCAVECORNER MINLENGTH 0.02 WIDTH 0 SPACING 0.03"),
	v1: property("CUTCLASS a WIDTH 0.02") + property("KEEPOUTZONE CUTCLASS a EXTENSION 0.01 0.04 SPIRALEXTENSION 0.02") + property("MAXSPACING 0.08") +
		property("EOLENCLOSURE 0.035 0.03") + "SPACINGTABLE ORTHOGONAL WITHIN 0.05 SPACING 0.05 ;" + property("SPACING 0.05 ADJACENTCUTS 1 TWOCUTS 2 WITHIN 0.06"),
	def: "TRACKS Y 10 DO 1000 STEP 20 MASK 1 LAYER M1 ;",
}

// scatter returns short wires and cuts of three nets in a square. A quarter of them are fixed.
func scatter(random *rand.Rand, count int, side int64) (shapes []Shape) {
	for range count {
		net, x, y := random.Int32N(3), random.Int64N(side/5)*5, random.Int64N(side/5)*5
		width, length := []int64{20, 20, 20, 30, 55}[random.IntN(5)], 20+5*random.Int64N(25)
		s := []Shape{wire(net, x, y, x+length, y+width), wire(net, x, y, x+width, y+length), cut(net, x, y)}[random.IntN(3)]
		s.Fixed = random.IntN(4) == 0
		shapes = append(shapes, s)
	}
	return shapes
}

func TestMarkersDependOnNeitherOrderNorWindow(t *testing.T) {
	testWindows(t, everyRule, 18, 0)
	testWindows(t, laterRules, 15, 0)
	testWindows(t, stack{
		m1: spacing20 + "AREA 0.003 ; DIAGSPACING 0.025 ; DIAGMINEDGELENGTH 0.02 ; SPACING 0.04 ENDOFLINE 0.03 WITHIN 0.01 ; MINIMUMCUT 2 WIDTH 0.06 ;",
		v1: "ENCLOSURE 0.005 0 ;" + property("EOLENCLOSURE 0.035 0.01"),
	}, 9, 60)
}

func testWindows(t *testing.T, s stack, kinds, slantedShapes int) {
	t.Helper()
	random, rules := rand.New(rand.NewPCG(1, 2)), s.rules(t)
	checker, seen := rules.NewChecker(), map[string]bool{}
	for round := range 10 {
		shapes := scatter(random, 500, 1500)
		for range slantedShapes {
			net, x, y := random.Int32N(3), random.Int64N(1500), random.Int64N(1500)
			wire := diagonal(net, 0, 0, 20+random.Int64N(400), 8+random.Int64N(12))
			wire.Shape.Shape = wire.Place(geom.Orient(random.IntN(8)), geom.Point{X: x, Y: y})
			shapes = append(shapes, []Shape{wire, octagon(net, x, y)}[random.IntN(2)])
		}
		all := slices.Clone(checker.Check(shapes, everywhere))
		for range 20 {
			window := geom.R(0, 0, 250, 250).Add(geom.Point{X: random.Int64N(1250), Y: random.Int64N(1250)})
			near := slices.DeleteFunc(slices.Clone(shapes), func(s Shape) bool { return !s.Box.Touches(window.Grow(rules.Halo(s.Layer))) })
			random.Shuffle(len(near), func(i, j int) { near[i], near[j] = near[j], near[i] })
			got, want := clip(checker.Check(near, window), window), clip(all, window)
			if !slices.Equal(got, want) {
				t.Fatalf("round %d, in %v:\nextra %s\nmissing %s", round, window, describe(without(got, want)), describe(without(want, got)))
			}
			for _, m := range got {
				seen[m.Rule] = true
			}
		}
	}
	if len(seen) < kinds {
		t.Errorf("only these rules were tried: %v", seen)
	}
}

// A LEF may write any number in a rule, such as zero or a huge one for "no limit".
func TestExtremeRulesDoNoHarm(t *testing.T) {
	list := append(scatter(rand.New(rand.NewPCG(9, 9)), 25, 300), octagon(1, 0, 0), diagonal(2, 100, 0, 200, 10))
	for _, s := range []stack{everyRule, laterRules} {
		for _, text := range []*string{&s.m1, &s.v1} {
			whole := *text
			for _, at := range regexp.MustCompile(`\d+\.\d+`).FindAllStringIndex(whole, -1) {
				for _, extreme := range []string{"0", "99999999"} {
					*text = whole[:at[0]] + extreme + whole[at[1]:]
					rules := s.rules(t)
					rules.NewChecker().Check(list, everywhere)
					if reach, halo := rules.Reach(m1), rules.Halo(m1); reach < 0 || halo < reach {
						t.Errorf("%s: a reach of %d and a halo of %d", *text, reach, halo)
					}
				}
			}
			*text = whole
		}
	}
}

// clip returns the parts of the markers that lie in a window.
func clip(markers []Marker, window geom.Rect) (parts []Marker) {
	for _, m := range markers {
		if m.Box = m.Box.Intersect(window); !m.Box.Empty() {
			parts = append(parts, m)
		}
	}
	slices.SortFunc(parts, compareMarkers)
	return slices.Compact(parts)
}

func without(markers, others []Marker) []Marker {
	return slices.DeleteFunc(slices.Clone(markers), func(m Marker) bool { return slices.Contains(others, m) })
}

// Two nets are at fault just when two of their shapes are, which needs no merging to tell.
func TestSpacingAgainstAllPairs(t *testing.T) {
	random, checker := rand.New(rand.NewPCG(3, 4)), stack{m1: spacing20}.rules(t).NewChecker()
	for round := range 200 {
		shapes := slices.DeleteFunc(scatter(random, 90, 900), func(s Shape) bool { return s.Layer != m1 })
		for i := range shapes {
			shapes[i].Net, shapes[i].Fixed = random.Int32N(20), false
		}
		want, got := map[[2]int32]bool{}, map[[2]int32]bool{} // true for a short
		for _, a := range shapes {
			for _, b := range shapes {
				dx := max(a.Box.Min.X-b.Box.Max.X, b.Box.Min.X-a.Box.Max.X, 0)
				dy := max(a.Box.Min.Y-b.Box.Max.Y, b.Box.Min.Y-a.Box.Max.Y, 0)
				if nets := [2]int32{a.Net, b.Net}; a.Net > b.Net && dx*dx+dy*dy < 20*20 {
					want[nets] = want[nets] || dx+dy == 0
				}
			}
		}
		for _, m := range checker.Check(shapes, everywhere) {
			if m.Nets[0] != m.Nets[1] {
				got[m.Nets] = got[m.Nets] || m.Rule == Short
			}
		}
		if !maps.Equal(got, want) {
			t.Fatalf("round %d: got %v, want %v", round, got, want)
		}
	}
}

func TestCheckDoesNotAllocate(t *testing.T) {
	checker := everyRule.rules(t).NewChecker()
	for _, count := range []int{2, 30, 1000} {
		shapes := append(scatter(rand.New(rand.NewPCG(5, 6)), count, int64(100+2*count)), octagon(1, 0, 0))
		if allocations := testing.AllocsPerRun(3, func() { checker.Check(shapes, everywhere) }); allocations > 0 {
			t.Errorf("%v allocations for %d shapes", allocations, count)
		}
	}
}

func TestUncheckedRulesAreNamed(t *testing.T) {
	rules := stack{
		head: "MAXVIASTACK 2 ;",
		m1:   "PROTRUSIONWIDTH 1 LENGTH 1 WIDTH 1 ; MINSTEP x ; ENCLOSURE 1 1 ; MASK 2 ;" + property("RIGHTWAYONGRIDONLY") + property("PITCH 0.04"),
		v1:   "SPACING 1 LAYER nowhere ; AREA 1 ;" + property("ENCLOSURE CUTCLASS none 0 0"),
		def:  "TRACKS X 0 DO 1 STEP 1 LAYER idle ; NETS ; - n + ROUTED wired ( 0 0 ) ( 9 0 ) ; END NETS",
	}.rules(t)
	for layer, want := range map[int][]string{
		m1: {"ENCLOSURE", "MASK", "MINSTEP", "PROTRUSIONWIDTH", "RIGHTWAYONGRIDONLY"},
		v1: {"AREA", "LEF58_ENCLOSURE CUTCLASS none", "SPACING LAYER"},
		m2: nil, m2 + 1: nil, m2 + 2: {"UNDEFINED LAYER"},
	} {
		if got := rules.Layer(layer).Unchecked; !slices.Equal(got, want) {
			t.Errorf("layer %d: got %q, want %q", layer, got, want)
		}
	}
}

func TestShapesBetweenTheUnitsOfTheDEFLeaveALayerUnchecked(t *testing.T) {
	const via = "VIA V LAYER M1 ; RECT -0.0105 -0.01 0.0105 0.01 ; LAYER V1 ; RECT -0.01 -0.01 0.01 0.01 ; END V"
	for units, want := range map[int][]string{1000: nil, 2000: {"UNITS"}} {
		s := stack{head: fmt.Sprint("UNITS DATABASE MICRONS ", units, " ; END UNITS"), tail: via}
		rules, warnings := s.rules(t), s.design(t).Warnings
		if got := rules.Layer(m1).Unchecked; !slices.Equal(got, want) || rules.Layer(v1).Unchecked != nil || len(warnings) != len(want) {
			t.Errorf("a LEF of %d units: got %q and %q, want %q", units, got, warnings, want)
		}
	}
}

func TestMarkersDependOnlyOnTheLayersThatAreNeeded(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, s := range []stack{everyRule, laterRules, {v1: "ENCLOSURE 0.005 0.01 ;"}, {v1: "ENCLOSURE 0 0 ; ENCLOSURE 0.01 0.01 WIDTH 0.02 EXCEPTEXTRACUT 0.1 ;"}} {
		rules := s.rules(t)
		for range 10 {
			shapes := scatter(random, 500, 1000)
			for _, layer := range []int{m1, v1, m2} {
				markersOn := func(shapes []Shape) []Marker {
					return slices.DeleteFunc(rules.NewChecker().Check(shapes, everywhere), func(m Marker) bool { return m.Layer != layer })
				}
				needed := slices.DeleteFunc(slices.Clone(shapes), func(s Shape) bool { return !slices.Contains(rules.Needs(layer), s.Layer) })
				if got, want := markersOn(needed), markersOn(shapes); !slices.Equal(got, want) {
					t.Fatalf("layer %d:\nextra %s\nmissing %s", layer, describe(without(got, want)), describe(without(want, got)))
				}
			}
		}
	}
}

func TestNeeds(t *testing.T) {
	rules := stack{v1: "ENCLOSURE 0 0 ;"}.rules(t)
	for layer, want := range map[int][]int{m0: {m0}, m1: {m1, v1}, v1: {v1}, m2: {v1, m2}} {
		if got := rules.Needs(layer); !slices.Equal(got, want) {
			t.Errorf("layer %d needs %v, want %v", layer, got, want)
		}
	}
}

// A LEF writes a huge number for "no limit", and a faulty one may have it anywhere.
func TestHugeRulesDoNotOverflow(t *testing.T) {
	huge := regexp.MustCompile(`\b0\.\d+`)
	s := everyRule
	s.m1, s.v1 = huge.ReplaceAllString(s.m1, "9e7"), huge.ReplaceAllString(s.v1, "9e7")
	markers := s.rules(t).NewChecker().Check([]Shape{wire(1, 0, 0, 100, 20), wire(2, 0, 9e5, 100, 9e5+20)}, everywhere)
	if !slices.ContainsFunc(markers, func(m Marker) bool { return m.Rule == "SPACING" && m.Gap == 9e5-20 }) {
		t.Errorf("got %s", describe(markers))
	}
}

func BenchmarkCheck(b *testing.B) {
	checker := everyRule.rules(b).NewChecker()
	for _, count := range []int64{2, 30, 100_000} {
		// Wires in three pieces each, on tracks, and clear of each other.
		var shapes []Shape
		for i := range count {
			x, y := i/3%200*500+i%3*100, i/600*60
			shapes = append(shapes, wire(int32(i/3), x, y, x+120, y+20))
		}
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for b.Loop() {
				checker.Check(shapes, everywhere)
			}
		})
	}
}
