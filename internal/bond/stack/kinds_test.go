package stack

import (
	"fmt"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/lef"
	"github.com/padsnap/padsnap/legalize"
)

// The designs of this file have 100 units in a micron.
const kindsLEF = `MANUFACTURINGGRID 0.1 ;
LAYER LOW TYPE ROUTING ; DIRECTION HORIZONTAL ; WIDTH 1 ; SPACING 1 ; END LOW
LAYER CA TYPE CUT ; SPACING 6 CENTERTOCENTER ; END CA
LAYER MID TYPE ROUTING ; DIRECTION VERTICAL ; WIDTH 1 ; SPACING 1 ; PROPERTY LEF58_RIGHTWAYONGRIDONLY "RIGHTWAYONGRIDONLY ;" ; PROPERTY LEF58_RECTONLY "RECTONLY ;" ; END MID
LAYER CB TYPE CUT ; SPACING 2 ; END CB
LAYER TOP TYPE ROUTING ; DIRECTION HORIZONTAL ; WIDTH 1 ; SPACINGTABLE PARALLELRUNLENGTH 0 WIDTH 0 2 WIDTH 13 5 ; END TOP
VIA VA LAYER LOW ; RECT -1 -1 1 1 ; LAYER CA ; RECT -0.5 -0.5 0.5 0.5 ; LAYER MID ; RECT -1 -1 1 1 ; END VA
VIA VB LAYER MID ; RECT -1 -1 1 1 ; LAYER CB ; RECT -0.5 -0.5 0.5 0.5 ; LAYER TOP ; RECT -1 -1 1 1 ; END VB
MACRO SQ CLASS COVER BUMP ; SIZE 8 BY 8 ; PIN P PORT LAYER TOP ; RECT 0 0 8 8 ; END END P END SQ
MACRO BIG CLASS COVER BUMP ; SIZE 14 BY 14 ; PIN P PORT LAYER TOP ; RECT 0 0 14 14 ; END END P END BIG
MACRO OCT CLASS COVER BUMP ; SIZE 12 BY 12 ; PIN P PORT LAYER TOP ; POLYGON 4 0 8 0 12 4 12 8 8 12 4 12 0 8 0 4 ; END END P END OCT
MACRO BAR CLASS COVER BUMP ; SIZE 4 BY 12 ; PIN P PORT LAYER TOP ; RECT 0 0 4 12 ; END END P END BAR
MACRO SKEW CLASS COVER BUMP ; ORIGIN 3 1 ; SIZE 20 BY 10 ; PIN P PORT LAYER TOP ; RECT -1 1 3 5 ; END END P END SKEW
MACRO DEEP CLASS COVER BUMP ; SIZE 8 BY 8 ; PIN P PORT LAYER TOP ; RECT 0 0 8 8 ; END END P OBS LAYER LOW ; RECT 0 0 8 8 ; END END DEEP
MACRO CELL SIZE 2 BY 2 ; PIN P PORT LAYER LOW ; RECT 0 0 2 2 ; LAYER CA ; RECT 0.5 0.5 1.5 1.5 ; LAYER MID ; RECT 0 0 2 2 ; END END P END CELL
MACRO TSV SIZE 4 BY 4 ; OBS LAYER LOW ; RECT 0 0 4 4 ; END END TSV
MACRO IO CLASS PAD ; SIZE 2 BY 2 ; PIN P PORT LAYER TOP ; RECT 0 0 2 2 ; END END P END IO
`

type kind struct {
	name, sections string
	selection      bond.Selection
	rules          bond.Rules
	goal           Goal
	want           []string // parts of the transcript; one that starts with ! must not be there
}

// A testDie is a design and the choice of its terminals.
type testDie struct {
	design    *design.Design
	selection bond.Selection
}

// assemble returns one die or two, with one interface.
func assemble(dies ...testDie) Assembly {
	a := Assembly{Connections: make([]Connection, 1)}
	for i, d := range dies {
		a.Dies = append(a.Dies, Input{Design: d.design})
		a.Connections[0].Contacts = append(a.Connections[0].Contacts, Contact{Die: i, Selection: d.selection})
	}
	return a
}

func inputOf(path, sections string, selection bond.Selection) testDie {
	text := "DESIGN d ; UNITS DISTANCE MICRONS 100 ; DIEAREA ( 0 0 ) ( 10000 10000 ) ; " + sections + " END DESIGN"
	return testDie{lo.Must(design.New(lo.Must(def.Parse(path, []byte(text))), lo.Must(lef.Parse("t.lef", []byte(kindsLEF))))), selection}
}

// transcript checks and legalizes, and tells all that came of it.
func transcript(t *testing.T, inputs []testDie, rules bond.Rules, goal Goal) string {
	s, warnings, err := Extract(t.Context(), assemble(inputs...), Options{Rules: rules, Unit: 100})
	if err != nil {
		return err.Error()
	}
	d := s.Interfaces[0].first()
	faults := lo.Map(s.Check(s.Places()), func(v Violation, _ int) string {
		return s.Dies[v.Die].Model.AllTerminals[v.Terminal].Name + " " + v.Detail
	})
	text := fmt.Sprintf("lattice %v, check [%s], warnings %v%v", d.Lattice, strings.Join(faults, "; "), warnings, s.Misplaced(s.Places()))
	plan, err := s.Legalize(t.Context(), goal)
	if err == nil {
		plan, err = s.Settle(t.Context(), plan, plan.Sites)
	}
	if err != nil {
		return text + ", " + err.Error()
	}
	return fmt.Sprintf("%s, sites %v, total %d from %d, optimal %v, half-perimeter %v, map %v", text, plan.Assignments[0].sites[0], plan.Result.Total,
		plan.Result.LowerBound, plan.Result.Optimal, plan.HalfPerimeter, d.Bumps(plan.Sites[0]))
}

func expect(t *testing.T, name, got string, want ...string) {
	t.Helper()
	for _, part := range want {
		if part, barred := strings.CutPrefix(part, "!"); strings.Contains(got, part) == barred {
			t.Errorf("%s: got %s\nwanted there (%v): %s", name, got, !barred, part)
		}
	}
}

func run(t *testing.T, kinds []kind) {
	t.Helper()
	for _, k := range kinds {
		expect(t, k.name, transcript(t, []testDie{inputOf("t.def", k.sections, k.selection)}, k.rules, k.goal), k.want...)
	}
}

// cells takes "name macro x y orientation" for each, with the corner in microns.
func cells(list ...string) string {
	return "COMPONENTS 0 ; " + strings.Join(lo.Map(list, func(cell string, _ int) string {
		f := strings.Fields(cell)
		return fmt.Sprintf("- %s %s + PLACED ( %s00 %s00 ) %s ; ", f[0], f[1], f[2], f[3], f[4])
	}), "") + "END COMPONENTS "
}

func pitch(x, y int64) bond.Rules { return bond.Rules{Pitch: new(xy(x, y))} }

func listed(rows ...table.Site) bond.Rules { return bond.Rules{Map: rows} }

func site(x, y int64, net string) table.Site { return table.Site{At: xy(100*x, 100*y), Net: net} }

func vias(layers ...string) bond.Selection { return bond.Selection{ViaLayers: layers} }

func TestLeastPitch(t *testing.T) {
	octagons := cells("a OCT 4 4 N", "b OCT 14 14 W")
	staggered := func(x, y int64) bond.Rules {
		return bond.Rules{Pitch: new(xy(x, y)), Origin: new(xy(1000, 1000)), Stagger: true}
	}
	via := "NETS 1 ; - n + ROUTED MID ( 1000 1000 ) VB ; END NETS"
	run(t, []kind{
		{name: "octagons interlock", sections: octagons, rules: staggered(2000, 1000), want: []string{"check []", "total 0"}},
		{name: "but not too far", sections: octagons, rules: staggered(1800, 900), want: []string{"pitch-too-small"}},
		{name: "wide metal", sections: cells("a BIG 3 3 N"), rules: pitch(1800, 1800), want: []string{"least=19 pitch=18 spacing=5"}},
		{name: "the cut inside a cell", sections: cells("a CELL 2 2 N", "b CELL 6 2 N"), selection: bond.Selection{Masters: []string{"CELL"}},
			want: []string{"{{300 300} {600 600} false}", "a is too close to b", "sites [{300 300} {900 300}]"}},
		{name: "landings", sections: via, selection: vias("CB"),
			want: []string{"{{150 150} {300 300} false}", "landings-too-close layers=TOP least=4"}},
		{name: "off the grid", sections: via, selection: vias("CB"), rules: pitch(405, 400), want: []string{"bad-pitch cause=4.05"}},
		{name: "a default origin off the grid", sections: via, selection: vias("CB"), rules: pitch(410, 400), want: []string{"x=2 y=2"}},
		{name: "a stagger off the grid", sections: via, selection: vias("CB"), rules: staggered(410, 400), want: []string{"stagger-off-grid better=4.2,4"}},
		{name: "a straight line", selection: vias("CB"), rules: pitch(400, 400), want: []string{"c:1 is too close to d:1", "!a:1 is too close"},
			sections: "NETS 4 ; - a + ROUTED MID ( 1000 1000 ) VB ; - b + ROUTED MID ( 1250 1250 ) VB ; - c + ROUTED MID ( 5000 5000 ) VB ; - d + ROUTED MID ( 5240 5240 ) VB ; END NETS"},
	})
}

func TestObstaclesToASite(t *testing.T) {
	const bump = "- n ( a P ) ; "
	special := func(nets string) string { return "SPECIALNETS 1 ; " + nets + " END SPECIALNETS " }
	nets := func(nets string) string { return "NETS 1 ; " + nets + " END NETS " }
	twenty, keptOut := pitch(2000, 2000), pitch(2000, 2000)
	keptOut.Keepout = new(int64(200))
	corner := cells("a SQ 26 26 N") + special("- V + USE POWER + RECT TOP ( 3550 3550 ) ( 3700 3700 ) ;")
	run(t, []kind{
		{name: "an octagon beside a slanted wire", rules: twenty, want: []string{"check []", "total 0"},
			sections: cells("a OCT 24 24 N") + special("- V + USE POWER + ROUTED TOP 100 ( 2400 5000 ) ( 5000 2400 ) ;")},
		{name: "and too near it", rules: twenty, want: []string{"a is on an obstacle: special net V on TOP", "total 2000"},
			sections: cells("a OCT 24 24 N") + special("- V + USE POWER + ROUTED TOP 100 ( 2400 4700 ) ( 4700 2400 ) ;")},
		{name: "corner to corner", rules: twenty, sections: corner, want: []string{"check []"}},
		{name: "a keep-out is square", rules: keptOut, sections: corner, want: []string{"a is on an obstacle"}},
		{name: "a wide strap", rules: twenty, want: []string{"a is on an obstacle", "sites [{3000 1000}]"},
			sections: cells("a SQ 26 26 N") + special("- V + USE POWER + ROUTED TOP 1400 ( 0 4500 ) ( 10000 * ) ;") + "BLOCKAGES 1 ; - LAYER TOP RECT ( 0 0 ) ( 1500 4000 ) RECT ( 4500 0 ) ( 5500 4000 ) ; END BLOCKAGES"},
		{name: "a pin of its own net", rules: twenty, sections: cells("a SQ 27 26 N", "io IO 29 29 N") + nets("- n ( a P ) ( io P ) ;"), want: []string{"!obstacle", "sites [{3000 3000}]"}},
		{name: "that it only comes near", rules: twenty, sections: cells("a SQ 26 26 N", "io IO 35 29 N") + nets("- n ( a P ) ( io P ) ;"), want: []string{"component io on TOP", "total 2000"}},
		{name: "a pin of another net", rules: twenty, sections: cells("a SQ 26 26 N", "io IO 29 29 N") + nets(bump+"- m ( io P ) ;"), want: []string{"component io on TOP"}},
		{name: "its own OBS", rules: twenty, want: []string{"sites [{5000 3000}]"},
			sections: cells("a DEEP 28 26 N") + special("- V + USE POWER + ROUTED LOW 100 ( 3000 0 ) ( * 10000 ) ;")},
		{name: "its own OBS on its own net", rules: twenty, want: []string{"sites [{5000 3000}]"},
			sections: cells("a DEEP 28 26 N") + nets("- n ( a P ) + FIXED LOW ( 3000 0 ) ( * 10000 ) ;")},
		{name: "its own blockage", rules: twenty, want: []string{"sites [{3000 3000}]"},
			sections: cells("a SQ 27 26 N") + "BLOCKAGES 1 ; - LAYER TOP + COMPONENT a RECT ( 2600 2500 ) ( 3600 3500 ) ; END BLOCKAGES"},
		{name: "a blockage that excepts power", rules: twenty, want: []string{"sites [{3000 3000} {7000 5000}]"},
			sections: cells("v SQ 27 27 N", "a SQ 67 27 N") + "BLOCKAGES 1 ; - LAYER TOP + EXCEPTPGNET RECT ( 0 2500 ) ( 10000 3500 ) ; END BLOCKAGES " + special("- V ( v P ) + USE POWER ;")},
		{name: "fixed wiring of its own net and of another", rules: twenty, want: []string{"b is on an obstacle: net n on TOP", "!a is on", "sites [{3000 3000} {7000 5000}]"},
			sections: cells("a SQ 26 26 N", "b SQ 66 27 N") + nets("- n ( a P ) + FIXED TOP ( 3000 3000 ) ( 9000 * ) ;")},
		{name: "a net that differs in its escapes", rules: twenty, want: []string{`special net n\[0\] on TOP`},
			sections: cells("a SQ 26 26 N") + special(`- n\[0\] + ROUTED TOP 100 ( 0 3000 ) ( 9000 * ) ;`) + nets("- n[0] ( a P ) ;")},
		{name: "a million vias", rules: twenty, want: []string{"sites [{3000 3000}]"},
			sections: cells("a SQ 46 26 N") + special("- V + USE POWER + ROUTED MID 0 ( 4000 0 ) VB DO 1000 BY 1000 STEP 20 20 ;")},
		{name: "a through-silicon via", rules: twenty, selection: bond.Selection{Masters: []string{"TSV"}}, sections: cells("a TSV 25 31 N"), want: []string{"sites [{3000 3000}], total 600"}},
	})
}

func TestAViaStaysOnItsOwnPinButIsNotMovedOntoIt(t *testing.T) {
	const pin = "PINS 1 ; - p + NET a + LAYER TOP ( 0 0 ) ( 3000 200 ) + FIXED ( 500 900 ) N ; END PINS NETS 1 ; - a ( PIN p ) + ROUTED MID "
	for at, want := range map[string][]string{
		"( 1000 1000 )": {"check []", "sites [{1000 1000}]"},
		"( 1000 1100 )": {"sites [{1000 3000}]"},
	} {
		expect(t, at, transcript(t, []testDie{inputOf("t.def", pin+at+" VB ; END NETS", vias("CB"))}, pitch(2000, 2000), Goal{}), want...)
	}
}

func TestPowerBonds(t *testing.T) {
	bumps := func(x string) string {
		return cells("v SQ 27 26 N", "g SQ "+x+" 26 N") + `SPECIALNETS 2 ; - V ( v P ) + USE POWER + ROUTED TOP 200 ( 3100 0 ) ( * 3000 ) ;
			- G ( g P ) + USE GROUND + ROUTED LOW 200 ( 0 9000 ) ( 900 * ) ; END SPECIALNETS`
	}
	special := "SPECIALNETS 1 ; - V + ROUTED MID 0 ( 3100 3000 ) VB ; END SPECIALNETS NETS 1 ; - n + ROUTED MID ( 1000 1000 ) VB ; END NETS"
	strap := func(x string) string {
		return "SPECIALNETS 1 ; - V + USE POWER + ROUTED MID 400 ( " + x + " 0 ) ( * 9000 ) NEW MID 0 ( " + x + " 3100 ) VB ; END SPECIALNETS"
	}
	moveVias := bond.Selection{ViaLayers: []string{"CB"}, MovePower: true}
	run(t, []kind{
		{name: "within its RECTONLY strap", sections: strap("3100"), rules: pitch(2000, 2000), selection: moveVias, want: []string{"sites [{3000 3000}]"}},
		{name: "but not over its side", sections: strap("3110"), rules: pitch(2000, 2000), selection: moveVias, want: []string{"!obstacle", "sites [{5000 3000}]"}},
		{name: "nor on a listed site", sections: strap("3110"), rules: listed(site(30, 30, ""), site(50, 30, "")), selection: moveVias, want: []string{"sites [{5000 3000}]"}},
		{name: "stay", sections: bumps("46"), rules: pitch(2000, 2000), want: []string{"check []", "fixed-off-lattice terminals=terminal v at (31, 30)", "sites []"}},
		{name: "overlap", sections: bumps("33"), rules: pitch(2000, 2000), want: []string{"check [v is too close to g; g is too close to v]"}},
		{name: "move", sections: bumps("47"), rules: pitch(2000, 2000), selection: bond.Selection{MovePower: true}, want: []string{"sites [{3000 3000} {5000 3000}]"}},
		{name: "a special via stays", sections: special, rules: pitch(2000, 2000), selection: vias("CB"), want: []string{"check []", "terminal V:1 at (31, 30)"}},
		{name: "and moves", sections: special, rules: pitch(2000, 2000), selection: bond.Selection{ViaLayers: []string{"CB"}, MovePower: true},
			want: []string{"V:1 is off the lattice]", "sites [{1000 1000} {3000 3000}]"}},
	})
}

func TestStacks(t *testing.T) {
	const stacks = "NETS 2 ; - a + ROUTED LOW ( 1100 1000 ) VA VB NEW MID ( 5100 1000 ) VB NEW LOW ( 5100 1000 ) VA ; - b + ROUTED LOW ( 3000 3100 ) VA ; END NETS"
	run(t, []kind{
		{name: "whole", sections: stacks, selection: vias("CB", "CA"), rules: pitch(2000, 2000),
			want: []string{"sites [{1000 1000} {5000 1000} {3000 3000}]", "stack-incomplete", "net b at (30, 31)"}},
		{name: "askew", sections: "NETS 1 ; - a + ROUTED LOW ( 1100 1000 ) VA NEW MID ( 1150 1000 ) VB ; END NETS", selection: vias("CA", "CB"), rules: pitch(2000, 2000),
			want: []string{"sites [{1000 1000}]", "stack-askew", "net a at (11, 10)"}},
		{name: "the stricter cut sets the pitch", sections: stacks, selection: vias("CB", "CA"), want: []string{"{600 600}"}},
		{name: "half", sections: stacks, selection: vias("CB"), rules: pitch(2000, 2000), want: []string{"half-a-stack all=CB,CA others=CA"}},
		{name: "ordinary vias with a router's patch between them", selection: vias("CB"), rules: pitch(2000, 2000), want: []string{"!half-a-stack"},
			sections: "NETS 1 ; - a + ROUTED LOW ( 1000 1000 ) VA VB NEW MID ( 1000 1000 ) RECT ( -50 0 50 300 ) ; END NETS"},
		{name: "ordinary vias that happen to be stacked", selection: vias("CB"), rules: pitch(2000, 2000), want: []string{"!half-a-stack"},
			sections: "NETS 1 ; - a + ROUTED LOW ( 1000 1000 ) VA VB NEW LOW ( 5000 1000 ) VA ( * 5000 ) VB ; END NETS"},
	})
}

func TestListedSites(t *testing.T) {
	two := cells("a SQ 26 26 N", "b SQ 66 26 N") + "NETS 2 ; - x ( a P ) ; - y ( b P ) ; END NETS"
	reserved := listed(site(30, 30, "y"), site(70, 30, ""), site(30, 80, "GND"), site(90, 90, "x"))
	enforced := reserved
	enforced.SiteNets = true
	closeSites := listed(site(30, 30, ""), site(36, 30, ""), site(70, 70, ""))
	run(t, []kind{
		{name: "turned pads", sections: cells("a BAR 28 24 N", "b BAR 34 24 N", "c BAR 64 68 E"), rules: closeSites, want: []string{"check []", "total 0 from 0, optimal true"}},
		{name: "that the first answer puts too close", sections: cells("a BAR 28 24 N", "b BAR 34 28 E"), rules: closeSites,
			want: []string{"sites [{3000 3000} {7000 7000}], total 7000 from 400, optimal false"}},
		{name: "too close for any", sections: two, rules: closeSites, want: []string{"sites-too-close first=(30, 30) layers=TOP second=(36, 30)"}},
		{name: "nets are a warning", sections: two, rules: reserved, want: []string{"check []", "terminal a (the site is for y)", "total 0"}},
		{name: "or a rule", sections: two, rules: enforced, want: []string{"check [a is on a site of net y]", "sites [{7000 3000} {3000 3000}]"}},
		{name: "that leaves no room", sections: two, rules: bond.Rules{Map: reserved.Map[2:], SiteNets: true},
			want: []string{"no legal assignment exists", "count=1 why=that the map gives to a net"}},
		{name: "other units", sections: two, rules: listed(site(3000, 3000, ""), site(7000, 3000, "")), want: []string{"sites-look-large"}},
	})
}

func TestPointsOfABumpMap(t *testing.T) {
	for point, want := range map[bond.MapPoint][2]geom.Point{
		bond.Centre: {xy(1400, 1400), xy(5600, 5400)}, bond.MacroOrigin: {xy(1300, 1100), xy(5900, 5300)}, bond.SizeCentre: {xy(2000, 1500), xy(5500, 6000)},
	} {
		rules := bond.Rules{Map: []table.Site{{At: want[0], Name: "a"}, {At: want[1], Name: "b"}}, MapPoint: point}
		sections := cells("a SKEW 10 10 N", "b SKEW 50 50 W")
		run(t, []kind{{name: string(point), sections: sections, rules: rules, want: []string{"check []", fmt.Sprintf("map [{a SKEW   %v} {b SKEW   %v}]", want[0], want[1])}}})
		if rules.Map[1].Name = ""; point != bond.Centre {
			run(t, []kind{{name: "unnamed", sections: sections, rules: rules, want: []string{"bump-row-ambiguous count=2"}}})
		}
	}
}

func TestLatticesThatAreFound(t *testing.T) {
	most := cells("a SQ 7 9 N", "b SQ 31 9 N", "c SQ 79 9 N", "d SQ 19 29 N", "e SQ 67 29 N", "f SQ 7 49 N", "g SQ 55 49 N", "stray SQ 42 71 N")
	tracked := "TRACKS X 50 DO 33 STEP 300 LAYER MID ; NETS 2 ; - a + ROUTED MID ( 1000 1000 ) VB ; - b + ROUTED MID ( 2230 2200 ) VB ; - c + ROUTED MID ( 3420 3410 ) VB ; END NETS"
	run(t, []kind{
		{name: "pitch, stagger and origin", sections: most, rules: bond.Rules{AutoPitch: true, AutoOrigin: true}, want: []string{"{{1100 1300} {2400 2000} true}", "total 300"}},
		{name: "the pitch alone", sections: most, rules: bond.Rules{AutoPitch: true}, want: []string{"{{1100 1300} {2400 2000} true}", "total 300"}},
		{name: "the origin alone", sections: most, rules: bond.Rules{Pitch: new(xy(1200, 2000)), AutoOrigin: true}, want: []string{"{{1100 1300} {1200 2000} false}"}},
		{name: "none", sections: cells("a SQ 7 9 N", "b SQ 30 12 N", "c SQ 61 47 N"), rules: bond.Rules{AutoPitch: true}, want: []string{"no-lattice-found"}},
		{name: "an origin on the tracks", sections: tracked, selection: vias("CB"), rules: bond.Rules{Pitch: new(xy(1200, 1200)), AutoOrigin: true},
			want: []string{"{{950 1000} {1200 1200} false}"}},
		{name: "the origin of the fixed terminals", sections: cells("f1 SQ 7 9 N", "f2 SQ 27 9 N", "a SQ 41 42 N", "b SQ 62 43 N", "c SQ 83 44 N"),
			selection: bond.Selection{Fixed: []string{"f?"}}, rules: bond.Rules{Pitch: new(xy(2000, 2000)), AutoOrigin: true}, want: []string{"{{1100 1300} {2000 2000} false}"}},
	})
}

func pinAt(name, direction, layer string, x, y int64) string {
	return fmt.Sprintf("- %s + NET n + DIRECTION %s + LAYER %s ( -50 -50 ) ( 50 50 ) + FIXED ( %d %d ) N ; ", name, direction, layer, 100*x, 100*y)
}

func TestWireLength(t *testing.T) {
	oneDEF := "PINS 3 ; " + pinAt("p", "INPUT", "LOW", 60, 25) + pinAt("q", "INPUT", "LOW", 95, 55) + pinAt("r", "OUTPUT", "TOP", 65, 45) +
		"END PINS NETS 1 ; - n ( PIN p ) ( PIN q ) ( PIN r ) + ROUTED MID ( 1100 1000 ) VB ; END NETS"
	run(t, []kind{
		{name: "displacement", sections: oneDEF, selection: vias("CB"), rules: pitch(2000, 2000), want: []string{"sites [{1000 1000}], total 100", "half-perimeter {21800 22000}"}},
		{name: "wire length", sections: oneDEF, selection: vias("CB"), rules: pitch(2000, 2000), goal: Goal{Options: legalize.Options{Objective: legalize.WireLength}},
			want: []string{"sites [{7000 5000}], total 1000 from 1000, optimal true, half-perimeter {21800 7500}"}},
	})
	die := func(path string, x, y int64) testDie {
		return inputOf(path, cells("a SQ 6 6 N")+"PINS 1 ; "+pinAt("p", "INOUT", "LOW", x, y)+"END PINS NETS 1 ; - n ( PIN p ) ( a P ) ; END NETS", bond.Selection{})
	}
	expect(t, "two dies", transcript(t, []testDie{die("a.def", 45, 65), die("b.def", 95, 95)}, pitch(2000, 2000), Goal{Options: legalize.Options{Objective: legalize.WireLength}}),
		"sites [{5000 7000}], total 8000 from 8000, optimal true, half-perimeter {26000 8000}")
}

func TestTwoOutputsMayNotFace(t *testing.T) {
	die := func(path, direction string) testDie {
		return inputOf(path, cells("a SQ 6 6 N")+"PINS 1 ; "+pinAt("p", direction, "LOW", 90, 90)+"END PINS NETS 1 ; - n ( PIN p ) ( a P ) ; END NETS", bond.Selection{})
	}
	for direction, want := range map[string]string{"OUTPUT": "a is an output of net n, and so is its partner a of b.def", "INPUT": "check []", "OUTPUT TRISTATE": "check []"} {
		expect(t, direction, transcript(t, []testDie{die("a.def", "OUTPUT"), die("b.def", direction)}, pitch(2000, 2000), Goal{}), want, "total 0")
	}
}

func TestSurvey(t *testing.T) {
	in := inputOf("t.def", "SPECIALNETS 1 ; - V + ROUTED MID 0 ( 9000 9100 ) VB ; END SPECIALNETS "+
		"NETS 1 ; - a + ROUTED LOW ( 1000 1000 ) VA VB NEW LOW ( 1800 1000 ) VA VB NEW LOW ( 2600 2000 ) VA VB NEW LOW ( 1800 2000 ) VA VB ; END NETS", vias("CB"))
	f := lo.Must(Survey(t.Context(), lo.Must(design.NewIndex(t.Context(), in.design, 1)), drc.NewRules(in.design), in.selection, 1))
	expect(t, "findings", fmt.Sprint(f.Terminals, f.Power, f.LeastPitch, *f.Lattice, f.OnLattice, f.StackedWith), "5 1 {300 300} {{200 0} {800 1000} false} 4 [CA]")
}
