package route_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
)

// underpass makes net a dive under a fixed wire, and come up again at once, near a via.
func underpass() *layout {
	l := bonded()
	l.fence(2000, "+ FIXED")
	l.nets[1] += " NEW M1 ( 2000 2400 ) VIA12 NEW M1 ( 2000 2400 ) ( * 5950 ) NEW M1 ( 2000 5950 ) ( 100 * )"
	l.block("M1", 2500, 0, 6000, 6000)
	return l
}

// detour makes net a go round a wide power strap, on one layer.
func detour(strap string) *layout {
	l := bonded()
	l.special = []string{"vdd + USE POWER + ROUTED M2 " + strap}
	l.block("M1", 0, 0, 6000, 6000)
	return l
}

// slot leaves net a one way past a strap: a gap that has no track in it.
func slot() *layout {
	l := detour("1000 ( 2500 0 ) ( * 3013 )")
	l.block("M2", 2000, 3390, 3000, 6000)
	return l
}

func withRule(l *layout) *layout {
	l.rules = []string{"wide + LAYER M2 WIDTH 200 SPACING 100 + LAYER M3 WIDTH 200"}
	l.nets[0] = strings.Replace(l.nets[0], "+ ROUTED", "+ NONDEFAULTRULE wide + ROUTED", 1)
	return l
}

// Each design is repaired without a rule, which must break it, and then with the rule.
func TestRulesAreHonoured(t *testing.T) {
	const strap = "1000 ( 2500 0 ) ( * 3000 )"
	for name, c := range map[string]struct {
		layout      *layout
		plain, rule string
	}{
		"spacing table":    {detour(strap), "SPACING 0.1 ; END M2", "SPACINGTABLE PARALLELRUNLENGTH 0 WIDTH 0 0.1 WIDTH 0.9 0.6 ; END M2"},
		"spacing by range": {detour(strap), "END M2", "SPACING 0.6 RANGE 0.9 9 ; END M2"},
		"non-default rule": {withRule(detour(strap)), "SPACING 100", "SPACING 600"},
		"cut spacing":      {underpass(), "SPACING 0.1 ; END V1", "SPACING 0.5 ; END V1"},
		"minimum area":     {underpass(), "END M1", "AREA 0.45 ; END M1"},
		"grid":             {slot(), "GRID 0.001", "GRID 0.05"},
	} {
		t.Run(name, func(t *testing.T) {
			tighten := strings.NewReplacer(c.plain, c.rule).Replace
			o := move(t, c.layout, at(4000, 2000))
			if o.wantClean(t); faultsOf(t, tighten(o.lef), tighten(o.def), nil) == nil {
				t.Errorf("the design does not test the rule:\n%s", o.def)
			}
			trial{lef: tighten(plainTech), def: tighten(c.layout.String()), sites: []geom.Point{at(4000, 2000)}}.run(t).wantClean(t)
		})
	}
}

func TestNewWiresHaveTheWidthOfTheirRule(t *testing.T) {
	o := move(t, withRule(bonded()), at(4000, 3000))
	if o.wantClean(t); narrowest(append(o.wiring(t, "M2"), o.wiring(t, "M3")...)) != 200 {
		t.Error(o.def)
	}
}

// strictTech has three metals on each side, which take only bars on tracks, and whose line ends must be staggered.
// The first via of each cut layer does not enclose its cut.
func strictTech() string {
	var text strings.Builder
	text.WriteString("VERSION 5.8 ; UNITS DATABASE MICRONS 1000 ; END UNITS MANUFACTURINGGRID 0.005 ;\n")
	metals, cuts := []string{"M0", "M1", "M2", "M3", "M4", "M5"}, []string{"V0", "V1", "HB", "V3", "V4"}
	for i, metal := range metals {
		fmt.Fprintf(&text, `LAYER %s TYPE ROUTING ; DIRECTION %s ; PITCH 0.2 ; WIDTH 0.1 ; SPACING 0.1 ; AREA 0.03 ;
			PROPERTY LEF58_RECTONLY "RECTONLY ;" ; PROPERTY LEF58_RIGHTWAYONGRIDONLY "RIGHTWAYONGRIDONLY ;" ;
			PROPERTY LEF58_EOLKEEPOUT "EOLKEEPOUT 0.11 EXTENSION 0.12 0.105 0.12 CORNERONLY ;" ; END %[1]s
			`, metal, [...]string{"VERTICAL", "HORIZONTAL"}[i%2])
		if i < len(cuts) {
			fmt.Fprintf(&text, "LAYER %s TYPE CUT ; WIDTH 0.1 ; SPACING 0.12 ; ENCLOSURE 0 0.03 ; END %[1]s\n", cuts[i])
		}
	}
	for i, cut := range cuts {
		for k, reach := range []string{".05", ".08"} {
			landings := [...]string{"-.05 -" + reach + " .05 " + reach, "-" + reach + " -.05 " + reach + " .05"}
			fmt.Fprintf(&text, "VIA %s_%d DEFAULT LAYER %s ; RECT %s ; LAYER %[1]s ; RECT -.05 -.05 .05 .05 ; LAYER %[5]s ; RECT %s ; END %[1]s_%d\n",
				cut, k, metals[i], landings[i%2], metals[i+1], landings[1-i%2])
		}
	}
	return text.String()
}

// strictDesign has a bond every four tracks along a diagonal of each of some blocks, with a wire to a pin on each side.
func strictDesign(blocks int) (text string, bonds []geom.Point) {
	const block, perBlock = 60_000, 12
	l := &layout{}
	for i := range blocks * perBlock {
		x, y, net := i/perBlock*block+4000+800*(i%perBlock), 4000+800*(i%perBlock), fmt.Sprint("n", i)
		l.pin(net+"a", net, "M2", x, 400)
		l.pin(net+"b", net, "M3", i/perBlock*block+400, y)
		l.nets = append(l.nets, fmt.Sprintf("%s ( PIN %[1]sa ) ( PIN %[1]sb ) + ROUTED M2 ( %d 400 ) ( * %d ) HB_1 ( %d * )", net, x, y, i/perBlock*block+400))
		bonds = append(bonds, at(int64(x), int64(y)))
	}
	head := fmt.Sprintf("( %d 18000 ) ;\nTRACKS X 0 DO %d STEP 200 ;\nTRACKS Y 0 DO 90 STEP 200 ;\n", blocks*block, blocks*block/200)
	return strings.Replace(l.String(), "( 6000 6000 ) ;\n", head, 1), bonds
}

// scatter gives each bond a site of its own within a few microns, on a lattice of three tracks.
func scatter(bonds []geom.Point, seed uint64) (sites []geom.Point) {
	random := rand.New(rand.NewPCG(seed, 0))
	for len(sites) < len(bonds) {
		from := bonds[len(sites)]
		if site := at((from.X/600+random.Int64N(7)-3)*600, (from.Y/600+random.Int64N(7)-3)*600); !slices.Contains(sites, site) {
			sites = append(sites, site)
		}
	}
	return sites
}

func TestStrictLayersComeOutClean(t *testing.T) {
	text, bonds := strictDesign(1)
	if faults := faultsOf(t, strictTech(), text, nil); faults != nil {
		t.Fatalf("the input has %v", faults)
	}
	for seed := range uint64(25) {
		o := trial{lef: strictTech(), def: text, sites: scatter(bonds, seed)}.run(t)
		if o.wantClean(t); strings.Contains(o.def, "_0") || o.ViasAdded == 0 {
			t.Errorf("seed %d has a via without enclosure, or none at all", seed)
		}
	}
}

func TestSiteOffTheTracksGetsLandingsOnThem(t *testing.T) {
	text, sites := strictDesign(1)
	sites[3] = sites[3].Add(at(50, 70))
	o := trial{lef: strictTech(), def: text, sites: sites}.run(t)
	o.wantClean(t)
	for i, landings := range o.Routed.Landings {
		if want := lo.Ternary(i == 3, 2, 0); len(landings) != want {
			t.Errorf("terminal %d has the landings %v, want %d", i, landings, want)
		}
	}
}

func TestPadOfALeftNetKeepsItsArea(t *testing.T) {
	l := bonded()
	l.block("M1", 0, 0, 6000, 6000)
	l.block("M2", 1900, 0, 2100, 6000)
	o := trial{lef: strings.Replace(plainTech, "END M3", "AREA 0.06 ; END M3", 1), def: l.String(), sites: []geom.Point{at(3000, 2000)}}.run(t)
	if box := boxOf(o.wiring(t, "M3")); len(o.Left) != 1 || box.Dx()*box.Dy() != 60_000 || len(o.Markers) > 0 {
		t.Errorf("%v\n%s", o.Markers, o.def)
	}
}

func TestThreadsDoNotChangeTheOutput(t *testing.T) {
	text, bonds := strictDesign(6)
	run := func(threads int) outcome {
		return trial{lef: strictTech(), def: text, sites: scatter(bonds, 1), threads: threads}.run(t)
	}
	one := run(1)
	if one.wantClean(t); run(2).def != one.def || run(7).def != one.def {
		t.Error("the output differs")
	}
}

func TestWiringMakesRoomForTheAreaOfALonePad(t *testing.T) {
	l := bonded()
	l.block("M1", 0, 0, 6000, 6000)
	l.block("M2", 1900, 0, 2100, 6000)
	l.pin("b1", "b", "M3", 2750, 300)
	l.pin("b2", "b", "M3", 3250, 300)
	l.nets = append(l.nets, "b ( PIN b1 ) ( PIN b2 ) + ROUTED M3 ( 2750 300 ) ( * 2250 ) ( 3250 * ) ( * 300 ) NEW M3 ( 2750 1750 ) ( 3250 * )")
	o := trial{lef: strings.Replace(plainTech, "END M3", "AREA 0.06 ; END M3", 1), def: l.String(), sites: []geom.Point{at(3000, 2000)}}.run(t)
	if box := boxOf(o.wiring(t, "M3")); len(o.Left) != 1 || box.Dx()*box.Dy() != 60_000 || len(o.Markers) > 0 {
		t.Errorf("%v %v\n%s", o.Left, o.Markers, o.def)
	}
}

func TestWireLeavesAPadThatIsNearerToAStrapThanItMayRun(t *testing.T) {
	table := strings.Replace(plainTech, "SPACING 0.1 ; END M2", "SPACINGTABLE PARALLELRUNLENGTH 0 0.5 WIDTH 0 0.1 0.1 WIDTH 0.9 0.1 0.6 ; END M2", 1)
	trial{lef: table, def: detour("1000 ( 2500 0 ) ( * 3000 )").String(), sites: []geom.Point{at(3200, 2000)}}.run(t).wantClean(t)
}
