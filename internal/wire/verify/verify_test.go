package verify

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/scene"
	"github.com/padsnap/padsnap/internal/wire/scene/scenetest"
)

func at(x, y int64) geom.Point { return geom.Point{X: x, Y: y} }

// twoNets has net a from a load to a bond at (3000, 1000), and net b along y = 2000. Net c has a short with b.
const twoNets = `COMPONENTS ; - u LOAD + PLACED ( 900 900 ) N ; - v LOAD + PLACED ( 900 1900 ) N ; - w LOAD + PLACED ( 8900 1900 ) N ; END COMPONENTS
	SPECIALNETS ; - vdd + USE POWER + ROUTED L2 200 ( 0 300 ) ( 9000 * ) ; END SPECIALNETS
	NETS ;
	- a ( u A ) + ROUTED L2 ( 1000 1000 ) ( 3000 * ) LINK ;
	- b ( v A ) ( w A ) + ROUTED L2 ( 1000 2000 ) ( 9000 * ) ;
	- c + FIXED L2 ( 3500 2000 ) ( * 2600 ) ;
	END NETS`

type bench struct {
	*scene.Scene
	*def.Editor
	a, b *def.Net
}

func (b bench) wire(net *def.Net, x0, y0, x1, y1 int64) {
	b.AddWire(net, def.NewWire{Layer: "L2", From: at(x0, y0), To: at(x1, y1)})
}

func newBench(t *testing.T, tech string, move geom.Point) (bench, *Verifier) {
	t.Helper()
	s := scenetest.New(t, tech, twoNets, move)
	b := bench{s, s.NewEditor(1), &s.DEF.Nets[0], &s.DEF.Nets[1]}
	b.MoveVia(b.a, 1, s.Terminals[0].From, s.Terminals[0].To)
	return b, New(s, b.Editor, []geom.Point{s.Terminals[0].To}, Options{Allowed: []bool{false, false, true, true, true}, Shapes: true})
}

// faultsOf updates all nets, and lists what is wrong.
func faultsOf(t *testing.T, v *Verifier) string {
	t.Helper()
	if err := v.Update(t.Context(), []int{0, 1, 2}); err != nil {
		t.Fatal(err)
	}
	var found []string
	for net, name := range []string{"a", "b", "c"} {
		for kind, place := range []*Place{v.Net(net).Opened, v.Net(net).Stray} {
			if place != nil {
				found = append(found, fmt.Sprint(name, " ", []string{"open", "stray"}[kind], " ", v.scene.Layers[place.Layer].Name, place.At))
			}
		}
	}
	for _, m := range v.Violations() {
		found = append(found, fmt.Sprint(m.Rule, m.Nets, "blames ", m.Blame))
	}
	return strings.Join(slices.Compact(found), "; ")
}

func TestFindings(t *testing.T) {
	for _, c := range []struct {
		name string
		move geom.Point
		edit func(bench)
		want string
	}{
		{"a pad that still touches", at(200, 0), func(bench) {}, ""},
		{"a pad that has left its wire", at(300, 0), func(bench) {}, "a open L2{3300 1000}; SPACING[0 0]blames 0"},
		{"a mended net, beside an old short", at(500, 500), func(b bench) { b.wire(b.a, 3000, 1000, 3500, 1000); b.wire(b.a, 3500, 1000, 3500, 1500) }, ""},
		{"a pad on another net", at(0, 800), func(b bench) { b.wire(b.a, 3000, 1000, 3000, 1700) }, "SHORT[1 0]blames 1"},
		{"a new wire on another net", at(0, 0), func(b bench) { b.wire(b.a, 2000, 1000, 2000, 2000) }, "SHORT[1 0]blames 0"},
		{"a new wire one unit too near to power", at(0, 0), func(b bench) { b.wire(b.a, 2000, 1000, 2000, 549) }, "SPACING[3 0]blames 0"},
		{"a new wire just clear of power", at(0, 0), func(b bench) { b.wire(b.a, 2000, 1000, 2000, 550) }, ""},
		{"a cut wire", at(0, 0), func(b bench) { b.Trim(b.b, 0, at(1000, 2000), at(5000, 2000)) }, "b open L2{9000 2000}"},
		{
			"a gap that only a removal makes", at(0, 0),
			func(b bench) {
				b.Trim(b.b, 0, at(1000, 2000), at(5000, 2000))
				b.Trim(b.b, 0, at(5150, 2000), at(9000, 2000))
			},
			"b open L2{9000 2000}; SPACING[1 1]blames 1",
		},
		{"a new bond", at(0, 0), func(b bench) { b.AddVia(b.b, "LINK", at(7000, 2000)) }, "b stray X{7000 2000}"},
		{"metal on a forbidden layer", at(0, 0), func(b bench) { b.AddVia(b.b, "UP", at(7000, 2000)) }, "b stray L1{7000 2000}"},
		{"a removed FIXED wire", at(0, 0), func(b bench) { b.Unroute(&b.DEF.Nets[2]) }, "c stray L2{3500 2300}"},
	} {
		b, v := newBench(t, scenetest.Tech, c.move)
		c.edit(b)
		if got := faultsOf(t, v); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestLaterUpdateForgetsWhatIsCured(t *testing.T) {
	b, v := newBench(t, scenetest.Tech, at(0, 0))
	b.wire(b.a, 2000, 1000, 2000, 2000)
	faultsOf(t, v)
	b.RipUp(b.b)
	if err := v.Update(t.Context(), []int{1}); err != nil || len(v.Violations()) > 0 {
		t.Errorf("got %v, %v", v.Violations(), err)
	}
}

func TestTerminalMustBeWhereItIsSaidToBe(t *testing.T) {
	b, v := newBench(t, scenetest.Tech, at(100, 0))
	b.Reset(b.a)
	if err := v.Update(t.Context(), []int{0}); err == nil || !strings.Contains(err.Error(), "on its site") {
		t.Errorf("got %v", err)
	}
}

func TestFaultThatATerminalCarriesIsNewButNobodysBlame(t *testing.T) {
	tech := strings.Replace(scenetest.Tech, "END L2\n", "MAXWIDTH 0.3 ; END L2\n", 1)
	_, v := newBench(t, tech, at(-900, 0))
	if got := faultsOf(t, v); got != "MAXWIDTH[0 0]blames -1" || v.Around() != (Around{1, 1}) {
		t.Errorf("got %s, %v", got, v.Around())
	}
	for _, move := range []geom.Point{at(-900, 0), at(0, 0)} {
		b, v := newBench(t, tech, move)
		b.Waivers = drc.Waivers{{Rule: "MAXWIDTH", Layer: b.Layer("L2")}}
		if got := faultsOf(t, v); got != "" || len(v.Waived()) != 1 || v.Around() != (Around{}) {
			t.Errorf("waived, after a move by %v: got %s, %v, %v", move, got, v.Waived(), v.Around())
		}
	}
}

func TestMarkersAroundAreCountedOnceInAnyTiling(t *testing.T) {
	for side := int64(300); side < 3300; side += 100 {
		_, v := newBench(t, scenetest.Tech, at(0, 700))
		v.grid.side = side
		if got := faultsOf(t, v); v.Around() != (Around{0, 1}) {
			t.Errorf("tiles of %d: got %v for %s", side, v.Around(), got)
		}
	}
}

func TestRemovalCanLeaveTooLittleArea(t *testing.T) {
	b, v := newBench(t, strings.Replace(scenetest.Tech, "END L2\n", "AREA 0.2 ; END L2\n", 1), at(0, 0))
	b.RipUp(b.a, 1)
	if got, want := faultsOf(t, v), "a open L2{3000 1000}; AREA[0 0]blames -1"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestWhatWentAndCame(t *testing.T) {
	b, v := newBench(t, scenetest.Tech, at(-1000, 400))
	b.Trim(b.a, 0, at(1000, 1000), at(2000, 1000))
	b.wire(b.a, 2000, 1000, 2000, 1400)
	faultsOf(t, v)
	removed, added, kept := v.Wiring()
	got := fmt.Sprint(removed[0].Box, added[3].Box, len(removed), len(added), len(kept), v.Net(0).LengthRemoved, v.Net(0).LengthAdded, v.Net(0).ViasAdded, v.ChangedLayers())
	if want := "{{2050 950} {3050 1050}} {{1950 950} {2050 1450}} 4 4 3 1000 400 0 [false false true true true]"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestSurroundingsHaveTheOtherHalfOfAFault(t *testing.T) {
	_, v := newBench(t, scenetest.Tech, at(0, 800))
	if err := v.Update(t.Context(), []int{0}); err != nil {
		t.Fatal(err)
	}
	place := Place{v.Violations()[0].Layer, at(3000, 1900)}
	if near := v.Surroundings([]Place{place, place}); len(near) != 1 || near[0].Net != 1 || near[0].Box != geom.R(950, 1950, 9050, 2050) {
		t.Errorf("got %v", near)
	}
}

func TestLongShortIsOneMarker(t *testing.T) {
	b, v := newBench(t, scenetest.Tech, at(0, 0))
	v.grid.side = 700
	b.wire(b.a, 4000, 2050, 8000, 2050)
	if faultsOf(t, v); len(v.Violations()) != 1 || v.Violations()[0].Box != geom.R(3950, 2000, 8050, 2050) {
		t.Errorf("got %v", v.Violations())
	}
}
