package landing_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/landing"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/scene/scenetest"
)

const (
	onTracks   = `PROPERTY LEF58_RIGHTWAYONGRIDONLY "RIGHTWAYONGRIDONLY ;" ; `
	widthTable = `PROPERTY LEF58_WIDTHTABLE "WIDTHTABLE 0.1 0.3 0.5 0.7 0.9 ;" ; `
)

// A bench has the via LINK, whose pad on L2 is 400 by 400. L2 has tracks at 1000, 1200 and so on, up to 3000.
type bench struct {
	design *design.Design
	rules  *drc.Rules
	pad    *landing.Pad
}

func newBench(t *testing.T, metalRules, cutRules string, waivers ...drc.Waiver) bench {
	t.Helper()
	technology := "MANUFACTURINGGRID 0.01 ;\n" + strings.NewReplacer("END L2\n", metalRules+"END L2\n", "END X\n", cutRules+"END X\n").Replace(scenetest.Tech)
	b := bench{design: scenetest.Index(t, technology, "TRACKS Y 1000 DO 11 STEP 200 LAYER L2 ;").Design}
	b.rules = drc.NewRules(b.design)
	b.pad = landing.NewCatalog(b.design, b.rules, waivers).Of(b.design.Via("LINK").Shapes, true)[0]
	return b
}

// isLegal asks the rule engine about the via on a site, with a rectangle over its pad.
func (b bench) isLegal(site geom.Point, box geom.Rect) bool {
	shapes := append(slices.Clone(b.design.Via("LINK").Shapes), design.Shape{Shape: geom.Shape{Box: box}, Layer: b.pad.Layer})
	placed := lo.Map(shapes, func(s design.Shape, _ int) drc.Shape {
		s.Box = s.Box.Add(site)
		return drc.Shape{Shape: s}
	})
	return !slices.ContainsFunc(b.rules.NewChecker().Check(placed, box.Add(site).Grow(500)), func(m drc.Marker) bool { return m.Layer == b.pad.Layer })
}

// leastArea tries each rectangle on the grid, as far as these rules can call for.
func (b bench) leastArea(site geom.Point) int64 {
	least := int64(math.MaxInt64)
	for down := int64(0); down <= 300; down += 10 {
		for up := int64(0); down+up <= 300; up += 10 {
			for longer := int64(0); longer <= 300; longer += 10 {
				box := geom.R(-200-longer/20*10, -200-down, 200+(longer+10)/20*10, 200+up)
				if planar.Area(box) < least && b.isLegal(site, box) {
					least = planar.Area(box)
				}
			}
		}
	}
	return least
}

func TestTheFirstLandingIsTheLeastLegalRectangle(t *testing.T) {
	for name, b := range map[string]bench{
		"tracks":           newBench(t, onTracks, ""),
		"widths":           newBench(t, widthTable, ""),
		"tracks and width": newBench(t, onTracks+widthTable, ""),
		"enclosure":        newBench(t, onTracks, "ENCLOSURE BELOW 0.13 0.13 ; "),
	} {
		for _, y := range []int64{2000, 2030, 2100, 2160} {
			site := geom.Point{X: 5000, Y: y}
			choices, least := b.pad.At(site), b.pad.Box
			if choices.AsItIs != b.isLegal(site, b.pad.Box) || !choices.Exist() {
				t.Fatalf("%s at %d: got %+v", name, y, choices)
			}
			for i, box := range choices.Boxes {
				if i == 0 {
					least = box
				}
				if !b.isLegal(site, box) || box.Union(b.pad.Box) != box || box.Union(b.pad.Box.Grow(b.pad.MostGrowth)) != b.pad.Box.Grow(b.pad.MostGrowth) {
					t.Errorf("%s at %d: %v is no landing", name, y, box)
				}
			}
			if got, want := planar.Area(least), b.leastArea(site); got != want {
				t.Errorf("%s at %d: %v has an area of %d, and the least is %d", name, y, least, got, want)
			}
		}
	}
}

func TestALandingReachesTheLastTrackButNotFromFarAway(t *testing.T) {
	b := newBench(t, onTracks, "")
	near := geom.Point{X: 5000, Y: 3150}
	if choices := b.pad.At(near); len(choices.Boxes) == 0 || choices.Boxes[0].Add(near).Center().Y != 3000 {
		t.Errorf("just beyond the tracks, got %+v", choices)
	}
	if choices := b.pad.At(geom.Point{X: 5000, Y: 9000}); choices.Exist() {
		t.Errorf("far beyond the tracks, got %+v", choices)
	}
}

func TestNoLandingIsGrownForAWaivedRule(t *testing.T) {
	b := newBench(t, widthTable, "", drc.Waiver{Rule: "WIDTHTABLE", Layer: design.NoLayer})
	if choices := b.pad.At(geom.Point{X: 5000, Y: 2030}); !choices.AsItIs || b.pad.Carried != nil {
		t.Errorf("got %+v, carrying %v", choices, b.pad.Carried)
	}
}

func TestAFaultThatNoLandingCuresIsCarriedAndTheOthersAreCured(t *testing.T) {
	b, site := newBench(t, onTracks+"MAXWIDTH 0.3 ; ", ""), geom.Point{X: 5000, Y: 2030}
	choices := b.pad.At(site)
	if !slices.Equal(b.pad.Carried, []string{"MAXWIDTH"}) || len(choices.Boxes) == 0 || choices.Boxes[0].Add(site).Center().Y != 2000 {
		t.Errorf("got %+v, carrying %v", choices, b.pad.Carried)
	}
}
