package wire

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/internal/wire/scene"
	"github.com/padsnap/padsnap/internal/wire/scene/scenetest"
)

var everyMode = []Mode{Repair, Unroute, Keep}

func mend(t *testing.T, s *scene.Scene, mode Mode) (*Result, error) {
	t.Helper()
	d, err := Rewire(t.Context(), s, Options{Mode: mode})
	if err != nil {
		return nil, err
	}
	return d.Verify(t.Context(), nil)
}

// mended returns the result, and the written DEF with single blanks.
func mended(t *testing.T, mode Mode, tech, sections string, moves ...geom.Point) (*Result, string) {
	t.Helper()
	r, err := mend(t, scenetest.New(t, tech, sections, moves...), mode)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := r.Editor.Write(&text); err != nil {
		t.Fatal(err)
	}
	return r, strings.Join(strings.Fields(text.String()), " ")
}

func leftNets(r *Result) string {
	var names []string
	for _, left := range r.Left {
		names = append(names, left.Net)
	}
	return strings.Join(names, " ")
}

func TestBumpThatLeavesThePinItAbuts(t *testing.T) {
	const sections = `COMPONENTS ; - u LOAD + FIXED ( 800 1200 ) N ; - b BUMP + PLACED ( 1000 1000 ) N ; - c BUMP + PLACED ( 5000 1000 ) N ;
		- v LOAD + FIXED ( 8000 1000 ) N ; END COMPONENTS NETS ; - abutted ( u A ) ( b P ) ; - unrouted ( v A ) ( c P ) ; END NETS`
	for mode, want := range map[Mode]string{Repair: "", Unroute: "abutted", Keep: "abutted"} {
		r, text := mended(t, mode, scenetest.Tech, sections, geom.Point{X: 900}, geom.Point{X: 900})
		if leftNets(r) != want || r.Clean != (want == "") || len(r.AlreadyOpen) > 0 || strings.Contains(text, "ROUTED") != (mode == Repair) {
			t.Errorf("%s: got %+v in %s", mode, r, text)
		}
	}
	if r, _ := mended(t, Keep, scenetest.Tech, sections, geom.Point{Y: 100}); !r.Clean {
		t.Errorf("a bump that still abuts: got %+v", r)
	}
}

func TestUndefinedMacro(t *testing.T) {
	design := func(connection string) string {
		return `COMPONENTS ; - g GHOST + PLACED ( 0 0 ) N ; END COMPONENTS SPECIALNETS ; - vdd ( * VDD ) ( g VDD ) + USE POWER ; END SPECIALNETS
			NETS ; - n ` + connection + ` + ROUTED L2 ( 1000 1000 ) ( 3000 * ) LINK ; - far ( g B ) + ROUTED L2 ( 0 9000 ) ( 500 * ) ; END NETS`
	}
	for _, mode := range everyMode {
		mended(t, mode, scenetest.Tech, design(""), geom.Point{X: 500})
		_, err := mend(t, scenetest.New(t, scenetest.Tech, design("( g A ) ( g C )"), geom.Point{X: 500}), mode)
		if !diag.Has(err, "pin-on-undefined-macro") || !strings.Contains(err.Error(), "macro=GHOST net=n") {
			t.Errorf("%s: got %v", mode, err)
		}
	}
}

func TestOnlyLooseEndShowsThePinOfAnUndefinedMacro(t *testing.T) {
	design := func(wiring string) string {
		return `COMPONENTS ; - g GHOST + PLACED ( 500 500 ) N ; END COMPONENTS PINS ; - p + NET n + LAYER U ( -50 -50 ) ( 50 50 ) + FIXED ( 3000 5000 ) N ; END PINS
			NETS ; - n ( g A ) + ROUTED U ( 3000 5000 ) ( * 1000 ) LINK ` + wiring + ` ; END NETS`
	}
	r, text := mended(t, Repair, scenetest.Tech, design("( 1000 * )"), geom.Point{X: 600})
	if fmt.Sprint(r.Left, r.Unchecked) != "[] [{-1 UNDEFINED MACRO GHOST}]" || r.LengthRemoved > 0 || !strings.Contains(fmt.Sprint(r.Warnings), "net n (GHOST)") {
		t.Errorf("got %+v in %s", r, text)
	}
	for name, wiring := range map[string]string{"the bond itself": "", "two ends": "( 1000 * ) NEW L2 ( 2000 1000 ) UP", "an end beside the cell": "( 100 * )"} {
		if _, err := mend(t, scenetest.New(t, scenetest.Tech, design(wiring), geom.Point{X: 600}), Repair); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func TestOnlyTouchedNetsAreAlreadyOpen(t *testing.T) {
	var components, nets string
	for i, name := range []string{"torn", "whole", "still"} {
		components += fmt.Sprintf("- %s LOAD + FIXED ( 900 %d ) N ; ", name, 900+2000*i)
		nets += fmt.Sprintf("- %s ( %[1]s A ) + ROUTED L2 ( %d %d ) ( 3000 * ) LINK ; ", name, []int{1300, 1000, 1300}[i], 1000+2000*i)
	}
	for _, mode := range everyMode {
		r, _ := mended(t, mode, scenetest.Tech, "COMPONENTS ; "+components+"END COMPONENTS NETS ; "+nets+"END NETS", geom.Point{X: 500}, geom.Point{X: 500})
		if fmt.Sprint(r.AlreadyOpen) != "[torn]" || r.Clean {
			t.Errorf("%s: got %+v", mode, r)
		}
	}
}

func TestPadOnOtherWiring(t *testing.T) {
	design := func(status string, y int) string {
		return fmt.Sprintf("COMPONENTS ; - b BUMP + PLACED ( 1000 1000 ) N ; END COMPONENTS NETS ; - n ( b P ) ; - other + %s L2 ( 100 %d ) ( 9000 * ) ; END NETS", status, y)
	}
	for _, c := range []struct {
		mode       Mode
		status     string
		y          int // the pad ends up from 3000 to 3600
		left, rule string
		stays      bool
	}{
		{Keep, "ROUTED", 3300, "other", "SHORT", true},
		{Keep, "ROUTED", 3749, "other", "SPACING", true},
		{Keep, "ROUTED", 3750, "", "", true},
		{Unroute, "ROUTED", 3749, "other", "", false},
		{Unroute, "ROUTED", 3750, "", "", true},
		{Unroute, "COVER", 3300, "", "SHORT", true},
		{Repair, "FIXED", 3300, "", "SHORT", true},
	} {
		r, text := mended(t, c.mode, scenetest.Tech, design(c.status, c.y), geom.Point{Y: 2000})
		rule := ""
		for _, m := range r.Markers {
			rule += m.Rule
		}
		if leftNets(r) != c.left || rule != c.rule || strings.Contains(text, "( 9000 * )") != c.stays || r.Clean != (c.left+c.rule == "") {
			t.Errorf("%+v: got %+v in %s", c, r, text)
		}
	}
}

func TestUnrouteSparesFirmWiringAndPower(t *testing.T) {
	r, text := mended(t, Unroute, scenetest.Tech, `SPECIALNETS ; - vdd + USE POWER + ROUTED L2 200 ( 1000 5000 ) ( 3000 * ) LINK ; END SPECIALNETS
		NETS ; - n + FIXED L2 ( 1000 1000 ) ( 2000 * ) + ROUTED L2 ( 2000 1000 ) ( 3000 * ) LINK ; END NETS`, geom.Point{X: 700}, geom.Point{X: 700})
	for _, want := range []string{
		"- vdd + USE POWER + ROUTED L2 200 ( 1000 5000 ) ( 3000 5000 ) NEW L2 200 ( 3700 5000 ) LINK ;",
		"- n + FIXED L2 ( 1000 1000 ) ( 2000 * ) NEW L2 ( 3700 1000 ) LINK ;",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text)
		}
	}
	got := ""
	for _, left := range r.Left {
		got += fmt.Sprintln(left.Net, left.Reason, left.Layer, left.At)
	}
	if want := "n left-terminal-moved 3 {3700 1000}\nvdd left-open 2 {2000 5000}\n"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestMustJoinNetsAreUnroutedApart(t *testing.T) {
	r, text := mended(t, Unroute, scenetest.Tech, `COMPONENTS ; - u LOAD + FIXED ( 900 900 ) N ; - v LOAD + FIXED ( 900 4900 ) N ; END COMPONENTS
		NETS ; - MUSTJOIN ( u A ) + ROUTED L2 ( 1000 1000 ) ( 3000 * ) LINK ; - MUSTJOIN ( v A ) + ROUTED L2 ( 1000 5000 ) ( 3000 * ) ; END NETS`, geom.Point{X: 700})
	if leftNets(r) != "MUSTJOIN(u,A)" || !strings.Contains(text, "( 1000 5000 ) ( 3000 * )") {
		t.Errorf("got %v in %s", r.Left, text)
	}
}

func TestBlockagesGoWithTheirBump(t *testing.T) {
	for _, mode := range everyMode {
		r, text := mended(t, mode, scenetest.Tech, `COMPONENTS ; - b BUMP + PLACED ( 1000 1000 ) N ; END COMPONENTS BLOCKAGES ;
			- LAYER L2 + COMPONENT b RECT ( 900 900 ) ( 1700 1700 ) ; - LAYER L1 RECT ( 900 900 ) ( 1700 1700 ) ; END BLOCKAGES`, geom.Point{X: 50, Y: 7})
		if !r.Clean || !strings.Contains(text, "( 1050 1007 ) N") || !strings.Contains(text, "b RECT ( 950 907 ) ( 1750 1707 ) ; - LAYER L1 RECT ( 900 900 )") {
			t.Errorf("%s: got %+v in %s", mode, r, text)
		}
	}
}

func TestUncheckedRulesAreThoseOfChangedLayers(t *testing.T) {
	const odd = `PROPERTY LEF58_UNHEARDOF "UNHEARDOF 0.1 ;" ; END `
	tech := strings.NewReplacer("END L1\n", odd+"L1\n", "END L2\n", odd+"L2\n").Replace(scenetest.Tech)
	r, _ := mended(t, Keep, tech, "COMPONENTS ; - b BUMP + PLACED ( 1000 1000 ) N ; END COMPONENTS", geom.Point{X: 50})
	if len(r.Unchecked) != 1 || r.Unchecked[0].Layer != 2 || !strings.Contains(r.Unchecked[0].Rule, "UNHEARDOF") || r.Clean {
		t.Errorf("got %+v", r)
	}
}

func TestWorkDoesNotFollowTheSizeOfAnArray(t *testing.T) {
	const sections = `SPECIALNETS ; - vdd + USE POWER + ROUTED L1 0 ( 4000 0 ) UP DO 2000 BY 2000 STEP 400 400 NEW L2 0 ( 4000 4000 ) LINK ; END SPECIALNETS
		NETS ; - n + ROUTED L2 ( 1000 1000 ) ( 3000 * ) LINK ; END NETS`
	var r *Result
	allocations := testing.AllocsPerRun(1, func() { r, _ = mended(t, Keep, scenetest.Tech, sections, geom.Point{X: 700}, geom.Point{X: 400}) })
	if leftNets(r) != "n" || len(r.Markers) == 0 || r.Markers[0].Box.Max.X > 4050 || allocations > 5000 {
		t.Errorf("got %+v with %v allocations", r, allocations)
	}
}

func TestFirmPathThatIsSplitKeepsItsRule(t *testing.T) {
	r, text := mended(t, Repair, scenetest.Tech, `NONDEFAULTRULES ; - R + LAYER U WIDTH 200 ; END NONDEFAULTRULES
		NETS ; - n + NONDEFAULTRULE R + FIXED L1 TAPER ( 1000 500 ) ( * 1000 ) UP ( 3000 * ) LINK ( * 3000 ) ; END NETS`, geom.Point{X: -100})
	want := "NEW L2 TAPER ( 1000 1000 ) ( 3000 1000 ) NEW L2 TAPER ( 2900 1000 ) LINK NEW U ( 3000 1000 ) ( 3000 3000 )"
	if !r.Clean || r.LengthRemoved > 0 || !strings.Contains(text, want) {
		t.Errorf("got %+v in %s", r, text)
	}
}

func TestProgressRisesToOne(t *testing.T) {
	for _, mode := range everyMode {
		var seen []float64
		s := scenetest.New(t, scenetest.Tech, "NETS ; - n + ROUTED L2 ( 1000 1000 ) ( 3000 * ) LINK ; END NETS", geom.Point{X: 700})
		d, err := Rewire(t.Context(), s, Options{Mode: mode})
		if err != nil {
			t.Fatal(err)
		}
		if _, err := d.Verify(t.Context(), func(done float64) { seen = append(seen, done) }); err != nil {
			t.Fatal(err)
		}
		if len(seen) < 2 || !slices.IsSorted(seen) || seen[len(seen)-1] != 1 {
			t.Errorf("%s: got %v", mode, seen)
		}
	}
}

func TestPadWithoutANetThatLeavesSpecialWiring(t *testing.T) {
	const sections = `COMPONENTS ; - b BUMP + PLACED ( 1000 1000 ) N ; - c BUMP + PLACED ( 1000 5000 ) N ; END COMPONENTS
		SPECIALNETS ; - rdl + ROUTED L2 200 ( 0 1300 ) ( 1300 * ) ; END SPECIALNETS NETS ; - n + ROUTED L2 ( 0 5300 ) ( 1300 * ) ; END NETS`
	r, _ := mended(t, Keep, scenetest.Tech, sections, geom.Point{X: 2000}, geom.Point{X: 2000})
	if len(r.Warnings) != 1 || r.Warnings[0].Error() != "netless-pad-moved nets=net rdl" {
		t.Errorf("got %q", r.Warnings)
	}
}

func TestConnectionToNothing(t *testing.T) {
	r, _ := mended(t, Repair, scenetest.Tech, `COMPONENTS ; - u LOAD + FIXED ( 900 900 ) N ; END COMPONENTS NETS ;
		- a ( u Z ) + ROUTED L2 ( 1000 1000 ) ( 3000 * ) LINK ; - b ( PIN p ) + ROUTED L2 ( 1000 5000 ) ( 3000 * ) LINK ; END NETS`, geom.Point{X: 700}, geom.Point{X: 700})
	if fmt.Sprint(r.AlreadyOpen) != "[a]" || r.LengthRemoved > 0 || !strings.Contains(fmt.Sprint(r.Warnings), "connection-to-nothing nets=nets a (u Z), b (PIN p)") {
		t.Errorf("got %+v", r)
	}
}

func TestViaThatChangesInItsPlace(t *testing.T) {
	const pad = "VIA PAD LAYER L2 ; RECT -.4 -.4 .4 .4 ; LAYER X ; RECT -.1 -.1 .1 .1 ; LAYER U ; RECT -.4 -.4 .4 .4 ; END PAD"
	s := scenetest.New(t, scenetest.Tech+pad, "NETS ; - n + ROUTED L2 ( 1000 1000 ) ( 3000 * ) LINK ; - m + FIXED U ( 3500 0 ) ( * 2000 ) ; END NETS")
	s.Terminals[0].Vias[0].Final = s.Via("PAD")
	r, err := mend(t, s, Keep)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := r.Editor.Write(&text); err != nil {
		t.Fatal(err)
	}
	if len(r.Markers) != 1 || r.Markers[0].Box != geom.R(3400, 600, 3450, 1400) || !strings.Contains(text.String(), "( 3000 1000 ) PAD") {
		t.Errorf("got %+v in %s", r, &text)
	}
}

func TestNetThatOnlyGainedAFaultIsRestored(t *testing.T) {
	s := scenetest.New(t, scenetest.Tech, "NETS ; - n + ROUTED L2 ( 1000 1000 ) ( 3000 * ) LINK ; - m + FIXED L2 ( 0 1500 ) ( 4000 * ) ; END NETS")
	d, err := Rewire(t.Context(), s, Options{Mode: Unroute})
	if err != nil {
		t.Fatal(err)
	}
	d.editor.AddRect(&s.DEF.Nets[0], "L2", geom.R(2600, 600, 3400, 1400))
	if r, err := d.Verify(t.Context(), nil); err != nil || !r.Clean || len(r.Editor.EditedNets()) > 0 {
		t.Errorf("got %+v, %v", r, err)
	}
}
