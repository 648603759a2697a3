package wire_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
)

func TestMovedViaIsReconnectedOnBothSides(t *testing.T) {
	o := moveBond(t, bonded(), "3,2")
	o.wantClean(t)
	if cuts := o.wiring("HB"); len(cuts) != 1 || cuts[0].Box.Center() != (geom.Point{X: 3000, Y: 2000}) {
		t.Errorf("bonds: %v", cuts)
	}
	if o.NetsRepaired != 1 || o.NetsLeft != 0 || o.WireLengthAdded != 4000 {
		t.Errorf("%+v", *o.Repair)
	}
}

func TestStubIsRemoved(t *testing.T) {
	o := moveBond(t, bonded(), "1,1.2")
	o.wantClean(t)
	if box, _ := design.BoxOn(o.wiring("M2"), o.design().Layer("M2")); box.Max.Y != 1300 || o.WireLengthRemoved < 800 {
		t.Errorf("the wire on M2 covers %v, and %d is removed", box, o.WireLengthRemoved)
	}
}

func TestWiredPinIsReconnected(t *testing.T) {
	l := &layout{nets: []string{"a ( PIN low ) ( PIN top ) + ROUTED M3 ( 300 2000 ) ( 1000 * ) VIA34 ( * 3000 )"}}
	l.pin("low", "a", "M3", 300, 2000)
	l.pin("top", "a", "M4", 1000, 3000)
	o := legalize(t, tech, l.String(), "pin-layer", "M4", "sites", "4,4")
	if o.wantClean(t); !strings.Contains(o.def, "PLACED ( 4000 4000 )") || o.NetsRepaired != 1 {
		t.Error(o.def)
	}
}

func bumped(wiring string) *layout {
	l := &layout{components: []string{"bump BUMP + FIXED ( 1700 2700 ) N"}}
	l.pin("low", "a", "M4", 1000, 1000)
	if l.nets = []string{"a ( PIN low ) ( bump PAD ) + ROUTED " + wiring}; strings.HasPrefix(wiring, "M4 200") {
		l.nets, l.special = nil, l.nets
	}
	return l
}

func TestWiredBumpIsReconnected(t *testing.T) {
	o := legalize(t, tech, bumped("M4 ( 1000 1000 ) ( * 3000 ) ( 2000 * )").String(), "sites", "4,4")
	if o.wantClean(t); !strings.Contains(o.def, "FIXED ( 3700 3700 )") || o.NetsRepaired != 1 {
		t.Error(o.def)
	}
}

func TestSpecialWiringOfABumpKeepsItsWidth(t *testing.T) {
	o := legalize(t, tech, bumped("M4 200 ( 1000 1000 ) ( * 3000 ) ( 2000 * )").String(), "sites", "4,4")
	o.wantClean(t)
	d := o.design()
	shapes := d.AppendWiring(nil, d.DEF.NewDecoder(), &d.DEF.SpecialNets[0], d.Only(d.Layer("M4")))
	if !slices.ContainsFunc(shapes, func(s design.Shape) bool { return s.Box.Overlaps(geom.R(3700, 3700, 4300, 4300)) }) ||
		slices.ContainsFunc(shapes, func(s design.Shape) bool { return min(s.Box.Dx(), s.Box.Dy()) < 200 }) {
		t.Error(o.def)
	}
}

func TestSlantedWiringIsUnroutedAndListed(t *testing.T) {
	o := legalize(t, tech, bumped("M4 ( 1000 1000 ) ( * 2000 ) ( 2000 3000 )").String(), "sites", "4,4")
	if o.wantClean(t, "a"); len(o.wiring("M4")) > 0 {
		t.Error(o.def)
	}
}

func TestWireUnderAPadMovesAside(t *testing.T) {
	l := bonded()
	l.fence(3000, "+ ROUTED")
	o := moveBond(t, l, "3,2")
	if o.wantClean(t); o.NetsRepaired != 2 {
		t.Errorf("%+v", *o.Repair)
	}
}

func TestWireInTheWayIsRippedUp(t *testing.T) {
	l := bonded()
	fence := l.fence(2000, "+ ROUTED")
	l.block("M1", 0, 0, 6000, 6000)
	o := moveBond(t, l, "3,2")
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
			under := moveBond(t, l, "3,2", "strict", "true")
			under.wantClean(t)
			l.block("M1", 0, 0, 6000, 6000)
			stuck := moveBond(t, l, "3,2", "strict", "true")
			stuck.wantClean(t, "a")
			if !strings.Contains(under.def, fence+" ;") || !strings.Contains(stuck.def, fence+" ;") || under.ViasAdded != 2 {
				t.Error(under.def, stuck.def)
			}
			if under.job.Failed(under.Report) || !stuck.job.Failed(stuck.Report) {
				t.Error("--strict has to fail just the run that lists a net")
			}
			if len(stuck.wiring("HB")) != 1 || len(stuck.wiring("M3")) != 1 {
				t.Errorf("more or less than the bond is left:\n%s", stuck.def)
			}
		})
	}
}

func TestFixedWiringUnderAPadIsRemovedWithAWarning(t *testing.T) {
	l := bonded()
	l.fence(3000, "+ FIXED")
	o := moveBond(t, l, "3,2")
	if o.wantClean(t, "a", "b"); o.warnings("FIXED or COVER") != 1 {
		t.Error(o.Warnings)
	}
}

// Nets a and b have bonds that are as far from one site as from the other. A
// wall parts the sites, and only one net has a way through it.
func TestTradeKeepsTheTotal(t *testing.T) {
	trades := 0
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
		o := moveBond(t, l, "3,4\n4,3")
		if o.wantClean(t); o.Total != moveBond(t, l, "3,4\n4,3", "wires", "keep").Total || !o.Optimal || o.ViolationsAfter > 0 {
			t.Errorf("%+v", *o.Legalization)
		}
		trades += o.SitesTraded
	}
	if trades != 1 {
		t.Errorf("%d trades, but the solver's choice suits just one of the two designs", trades)
	}
}

func TestUncheckedRulesAreNamedOnce(t *testing.T) {
	rules := strings.NewReplacer("END M2", "MINSTEP 0.05 ; END M2", "END M3", "SPACING 0.12 ENDOFLINE 0.1 WITHIN 0.02 ; END M3", "END M4", "MAXWIDTH 3 ; END M4")
	o := legalize(t, rules.Replace(tech), bonded().String(), "via-layer", "HB", "sites", "3,2")
	if o.warnings("not checked") != 1 || o.warnings("M2 (MINSTEP), M3 (SPACING ENDOFLINE)") != 1 || o.warnings("MAXWIDTH") != 0 {
		t.Error(o.Warnings)
	}
	if o := moveBond(t, bonded(), "3,2"); len(o.Warnings) > 0 {
		t.Error(o.Warnings)
	}
}

func TestUnrouteAndKeep(t *testing.T) {
	for _, c := range []struct {
		mode   string
		fence  int
		listed []string
	}{
		{"unroute", 3200, []string{"a", "b"}}, // too close to the pad
		{"unroute", 3250, []string{"a"}},
		{"keep", 3150, []string{"a", "b"}}, // touches it
		{"keep", 3200, []string{"a"}},
	} {
		l := bonded()
		fence := l.fence(c.fence, "+ ROUTED")
		o := moveBond(t, l, "3,2", "wires", c.mode)
		if !slices.Equal(o.NetsToReroute, c.listed) || strings.Contains(o.def, fence) != (c.mode == "keep" || len(c.listed) == 1) {
			t.Errorf("%v lists %v:\n%s", c, o.NetsToReroute, o.def)
		}
		if c.mode == "keep" {
			if !strings.Contains(o.def, "( 1000 500 ) ( 1000 2000 )") || !strings.Contains(o.def, "( 3000 2000 ) BOND") {
				t.Error(o.def)
			}
		} else if o.wantClean(t, c.listed...); len(o.wiring("M2")) != 1 || !strings.Contains(o.def, "FIXED M2 ( 3000 2000 ) BOND") {
			t.Error(o.def)
		}
	}
}
