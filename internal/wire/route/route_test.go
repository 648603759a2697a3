package route_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/geom"
)

func TestMovedViaIsReconnectedOnBothSides(t *testing.T) {
	o := move(t, bonded(), at(3000, 2000))
	o.wantClean(t)
	if cuts := o.wiring(t, "HB"); len(cuts) != 1 || cuts[0].Box.Center() != at(3000, 2000) {
		t.Errorf("bonds: %v", cuts)
	}
	// Two microns on each side, and the lower side has to pass 1.5 microns along M2 in any case.
	if o.NetsRepaired != 1 || o.LengthAdded-o.LengthRemoved != 4000 {
		t.Errorf("%d nets, +%d -%d\n%s", o.NetsRepaired, o.LengthAdded, o.LengthRemoved, o.def)
	}
}

func TestStubIsRemoved(t *testing.T) {
	o := move(t, bonded(), at(1000, 1200))
	o.wantClean(t)
	if box := boxOf(o.wiring(t, "M2")); box.Max.Y != 1300 || o.LengthRemoved < 800 {
		t.Errorf("the wire on M2 covers %v, and %d is removed", box, o.LengthRemoved)
	}
}

func TestWireToNothingVisibleStays(t *testing.T) {
	l := bonded()
	l.nets[0] += " NEW M2 ( 1000 2000 ) ( * 5000 )"
	o := move(t, l, at(3000, 2000))
	if o.wantClean(t); boxOf(o.wiring(t, "M2")).Max.Y != 5050 {
		t.Error(o.def)
	}
}

func TestWiredPinIsReconnected(t *testing.T) {
	l := &layout{nets: []string{"a ( PIN low ) ( PIN top ) + ROUTED M3 ( 300 2000 ) ( 1000 * ) VIA34 ( * 3000 )"}}
	l.pin("low", "a", "M3", 300, 2000)
	l.pin("top", "a", "M4", 1000, 3000)
	o := move(t, l, at(4000, 4000))
	if o.wantClean(t); !strings.Contains(o.def, "PLACED ( 4000 4000 )") || o.NetsRepaired != 1 {
		t.Error(o.def)
	}
}

func TestWiredBumpIsReconnected(t *testing.T) {
	o := move(t, bumped("M4 ( 1000 1000 ) ( * 3000 ) ( 2000 * )"), at(4000, 4000))
	if o.wantClean(t); !strings.Contains(o.def, "FIXED ( 3700 3700 )") || o.NetsRepaired != 1 {
		t.Error(o.def)
	}
}

func TestWireThatStillEndsInThePadKeepsItsText(t *testing.T) {
	const wiring = "M4 200 ( 1000 1000 ) ( * 3000 ) ( 2000 * )"
	for _, site := range []geom.Point{at(2100, 3100), at(1800, 2900)} {
		o := move(t, bumped(wiring), site)
		if o.wantClean(t); !strings.Contains(o.def, wiring+" ;") || o.NetsRepaired != 0 {
			t.Error(o.def)
		}
	}
}

func TestSpecialWiringOfABumpKeepsItsWidth(t *testing.T) {
	o := move(t, bumped("M4 200 ( 1000 1000 ) ( * 3000 ) ( 2000 * )"), at(4000, 4000))
	if o.wantClean(t); narrowest(o.wiring(t, "M4")) != 200 {
		t.Error(o.def)
	}
}

func TestSlantedWiringIsMendedWithSlantedWire(t *testing.T) {
	o := move(t, bumped("M4 200 ( 1000 1000 ) ( * 2000 ) ( 2000 3000 )"), at(4000, 5000))
	o.wantClean(t)
	shapes := o.wiring(t, "M4")
	if len(shapes) != 3 || shapes[2].Poly == nil || o.ViasAdded > 0 || !strings.Contains(o.def, "( 1000 1000 ) ( * 2000 ) ( 2000 3000 )") {
		t.Error(o.def)
	}
}

func TestSlantedWireUnderAPadGoesRoundIt(t *testing.T) {
	l := bumped("M4 200 ( 1000 1000 ) ( * 3000 ) ( 2000 * )")
	l.pin("b1", "b", "M4", 2000, 1000)
	l.pin("b2", "b", "M4", 5500, 4500)
	l.nets = []string{"b ( PIN b1 ) ( PIN b2 ) + ROUTED M4 ( 2000 1000 ) ( 5500 4500 )"}
	l.block("M3", 0, 0, 6000, 6000)
	o := move(t, l, at(3900, 3000))
	if o.wantClean(t); o.NetsRepaired != 2 || !strings.Contains(o.def, "M4 ( 2000 1000 ) (") {
		t.Error(o.def)
	}
}

func TestPowerBumpIsJoinedAndNoPowerWireGoes(t *testing.T) {
	const strap = "+ USE POWER + ROUTED M4 200 ( 1000 1000 ) ( * 3000 ) ( 2000 * )"
	l := bumped("M4 200")
	l.special = []string{"a ( PIN low ) ( bump PAD ) " + strap}
	o := move(t, l, at(3000, 1500))
	if o.wantClean(t); !strings.Contains(o.def, strap) || o.LengthRemoved != 0 || o.LengthAdded == 0 {
		t.Error(o.def)
	}
}

func TestWireUnderAPadMovesAside(t *testing.T) {
	l := bonded()
	l.fence(3000, "+ ROUTED")
	o := move(t, l, at(3000, 2000))
	if o.wantClean(t); o.NetsRepaired != 2 {
		t.Error(o.def)
	}
}

func TestWireInTheWayIsRippedUp(t *testing.T) {
	l := bonded()
	fence := l.fence(2000, "+ ROUTED")
	l.block("M1", 0, 0, 6000, 6000)
	o := move(t, l, at(3000, 2000))
	if o.wantClean(t); o.NetsRepaired != 2 || strings.Contains(o.def, fence+" ;") {
		t.Error(o.def)
	}
}

func TestFirmWiringIsNeverRippedUp(t *testing.T) {
	for _, status := range []string{"+ FIXED", "+ COVER", "+ USE POWER + ROUTED", "+ USE GROUND + ROUTED", "special"} {
		t.Run(status, func(t *testing.T) {
			l := bonded()
			fence := "vdd + USE POWER + ROUTED M2 100 ( 2000 0 ) ( * 6000 )"
			if status == "special" {
				l.special = []string{fence}
			} else {
				fence = l.fence(2000, status)
			}
			under := move(t, l, at(3000, 2000))
			under.wantClean(t)
			l.block("M1", 0, 0, 6000, 6000)
			stuck := move(t, l, at(3000, 2000))
			stuck.wantClean(t, "a")
			if !strings.Contains(under.def, fence+" ;") || !strings.Contains(stuck.def, fence+" ;") || under.ViasAdded != 2 {
				t.Error(under.def, stuck.def)
			}
			if left := stuck.Left[0]; !under.Clean || stuck.Clean || !strings.Contains(left.Reason.Error(), "no way through") || left.At.Dist(at(2000, 2000)) > 2000 {
				t.Errorf("%+v", left)
			}
			if len(stuck.wiring(t, "HB")) != 1 || len(stuck.wiring(t, "M3")) != 1 {
				t.Errorf("more or less than the bond is left:\n%s", stuck.def)
			}
		})
	}
}

func TestNoMetalIsAddedOutsideTheAllowedLayers(t *testing.T) {
	l := bonded()
	l.block("M2", 1900, 0, 2100, 5000)
	if free := move(t, l, at(3000, 2000)); len(free.wiring(t, "M1")) == 0 {
		t.Errorf("the design does not tempt the router:\n%s", free.def)
	}
	o := trial{lef: plainTech, def: l.String(), sites: []geom.Point{at(3000, 2000)}, within: []string{"M2", "M3"}}.run(t)
	if o.wantClean(t); len(o.wiring(t, "M1"))+len(o.wiring(t, "M4")) > 0 {
		t.Error(o.def)
	}
}

func TestNoCutIsAddedOnTheBondLayer(t *testing.T) {
	l := bonded()
	l.block("M1", 0, 0, 6000, 6000)
	l.block("M2", 1900, 0, 2100, 6000) // the only way past leads through the other die
	o := move(t, l, at(3000, 2000))
	if o.wantClean(t, "a"); len(o.wiring(t, "HB")) != 1 {
		t.Error(o.def)
	}
}

func TestLongMoveIsMendedInACorridor(t *testing.T) {
	text := strings.Replace(bonded().String(), "( 6000 6000 )", "( 9000000 9000000 )", 1)
	o := trial{lef: plainTech, def: text, sites: []geom.Point{at(8_000_000, 7_000_000)}}.run(t)
	if o.wantClean(t); o.LengthAdded > 2*15_100_000 {
		t.Errorf("%d of wire", o.LengthAdded)
	}
}

// Nets a and b have bonds that are as far from one site as from the other. A
// wall parts the sites, and only one net has a way through it.
func TestSitesAreSwappedOnlyWhereThatHelps(t *testing.T) {
	swaps := 0
	for _, wires := range [][2]int{{5500, 300}, {300, 5500}} {
		l := &layout{}
		for k, net := range []string{"a", "b"} {
			x, y := 1000+1000*k, 2000-1000*k
			l.pin(net+"1", net, "M3", wires[k], y)
			l.nets = append(l.nets, fmt.Sprintf("%s ( PIN %[1]s1 ) + ROUTED M3 ( %d %d ) ( %d * ) BOND", net, wires[k], y, x))
		}
		l.block("M4", 3400, 0, 3600, 6000)
		l.block("M3", 3400, 0, 3600, 850)
		l.block("M3", 3400, 1150, 3600, 1850)
		l.block("M3", 3400, 2150, 3600, 6000)
		l.block("M3", 3400, 1850-1000*(wires[0]/5500), 3600, 2150-1000*(wires[0]/5500))
		o := move(t, l, at(3000, 4000), at(4000, 3000))
		if o.wantClean(t); o.Sites[0].Dist(at(1000, 2000))+o.Sites[1].Dist(at(2000, 1000)) != 8000 {
			t.Errorf("sites %v", o.Sites)
		}
		swaps += o.Swaps
	}
	if swaps != 1 {
		t.Errorf("%d swaps, but the given sites suit just one of the two designs", swaps)
	}
}

func TestLooseEndGivesWayToAPad(t *testing.T) {
	for name, end := range map[string]string{"via": "( * 2000 ) VIA12", "wire": "( * 2000 )"} {
		t.Run(name, func(t *testing.T) {
			l := bonded()
			l.pin("b1", "b", "M2", 3000, 5950)
			l.nets = append(l.nets, "b ( PIN b1 ) + ROUTED M2 ( 3000 5950 ) "+end)
			move(t, l, at(3000, 2000)).wantClean(t)
		})
	}
}

func TestViaThatTheAllowedLayersHoldLeavesItsNet(t *testing.T) {
	l := bonded()
	l.pin("b1", "b", "M2", 3250, 5950)
	l.pin("b2", "b", "M1", 5950, 2250)
	l.nets = append(l.nets, "b ( PIN b1 ) ( PIN b2 ) + ROUTED M2 ( 3250 5950 ) ( * 2250 ) VIA12 ( 5950 * )")
	move(t, l, at(3000, 2000)).wantClean(t)
	o := trial{lef: plainTech, def: l.String(), sites: []geom.Point{at(3000, 2000)}, within: []string{"M2", "M3"}}.run(t)
	if o.wantClean(t, "b"); !strings.Contains(o.Left[0].Reason.Error(), "outside the layers") {
		t.Errorf("%+v", o.Left)
	}
}

// The first bond needs a patch, and the second a detour that only a later pass allows, in a window that is far from the first.
func TestAllOfAnUnfinishedTreeIsCheckedLater(t *testing.T) {
	l := &layout{nets: []string{"a ( PIN a1 ) + ROUTED M2 ( 1000 500 ) ( * 2000 ) BOND NEW M2 ( 1000 2000 ) ( * 40000 ) BOND"}}
	l.pin("a1", "a", "M2", 1000, 500)
	l.block("M1", 0, 0, 50000, 50000)
	l.block("M2", 1900, 32000, 2100, 48000)
	text := strings.Replace(l.String(), "( 6000 6000 )", "( 50000 50000 )", 1)
	trial{lef: plainTech, def: text, sites: []geom.Point{at(1220, 2000), at(3000, 40000)}}.run(t).wantClean(t)
}

func TestSupplyKeepsItsJoinsWhenOneFails(t *testing.T) {
	l := &layout{special: []string{"a ( PIN a1 ) + USE POWER + ROUTED M2 100 ( 1000 500 ) ( * 5500 ) NEW M2 0 ( 1000 1000 ) BOND NEW M2 0 ( 1000 5000 ) BOND"}}
	l.pin("a1", "a", "M2", 1000, 500)
	l.block("M1", 0, 0, 6000, 6000)
	for _, layer := range []string{"M2", "M3", "M4"} {
		l.block(layer, 2900, 0, 3100, 6000)
	}
	o := move(t, l, at(2000, 1000), at(4000, 5000))
	if o.wantClean(t, "a"); !strings.Contains(o.def, "( 2000 1000 50 )") {
		t.Error(o.def)
	}
}

func TestShortenTakesTheDetourOutOfABranch(t *testing.T) {
	l := bonded()
	l.nets[0] = strings.Replace(l.nets[0], "( * 2000 ) BOND", "( * 900 ) VIA12 ( 4000 * ) VIA12 ( * 2000 ) ( 1000 * ) BOND", 1)
	change := func(shorten bool) int64 {
		o := trial{lef: plainTech, def: l.String(), sites: []geom.Point{at(1000, 2600)}, shorten: shorten}.run(t)
		o.wantClean(t)
		return o.LengthAdded - o.LengthRemoved
	}
	// Each side has 0.6 microns further to go, and the detour is 6 long.
	if plain, short := change(false), change(true); plain != 1200 || short != 1200-6000 {
		t.Errorf("%d more wire, and %d when shortened", plain, short)
	}
}

func TestNewSpecialWiringHasTheNetsUsualWidthOnTheGrid(t *testing.T) {
	coarse := strings.Replace(plainTech, "GRID 0.001", "GRID 0.01", 1)
	l := bumped("M4 200 ( 1000 1000 ) ( * 1100 ) NEW M4 230 ( 1000 1000 ) ( * 3000 ) ( 2000 * )")
	o := trial{lef: coarse, def: l.String(), sites: []geom.Point{at(4000, 4000)}}.run(t)
	if !o.Clean || !strings.Contains(o.def, "NEW M4 220 (") {
		t.Errorf("%v\n%s", o.Left, o.def)
	}
}

func TestGapOnOneDieIsClosedOnTheOther(t *testing.T) {
	l := &layout{nets: []string{"a ( PIN a1 ) ( PIN a2 ) + ROUTED M2 ( 1000 500 ) ( * 1000 ) BOND NEW M2 ( 1000 1000 ) ( * 5500 ) NEW M2 ( 1000 5000 ) BOND"}}
	l.pin("a1", "a", "M2", 1000, 500)
	l.pin("a2", "a", "M2", 1000, 5500)
	l.block("M1", 0, 0, 6000, 6000)
	l.block("M2", 2900, 0, 3100, 6000)
	o := move(t, l, at(1000, 1000), at(4000, 5000))
	if o.wantClean(t); boxOf(o.wiring(t, "M3")).Dx() < 3000 {
		t.Error(o.def)
	}
}
