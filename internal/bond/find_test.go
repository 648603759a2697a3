package bond

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/lef"
)

const testLEF = `MANUFACTURINGGRID 0.01 ;
LAYER WELL TYPE MASTERSLICE ; END WELL
LAYER M1 TYPE ROUTING ; WIDTH 0.2 ; SPACING 0.2 ; END M1
LAYER V1 TYPE CUT ; SPACING 0.3 ; END V1
LAYER M2 TYPE ROUTING ; WIDTH 0.2 ; SPACINGTABLE PARALLELRUNLENGTH 0 WIDTH 0 0.2 WIDTH 3 0.9 ; END M2
LAYER V2 TYPE CUT ; SPACING 0.3 ; END V2
LAYER M3 TYPE ROUTING ; WIDTH 0.4 ; SPACING 0.4 ; END M3
VIA BOND LAYER M1 ; RECT -0.2 -0.2 0.2 0.2 ; LAYER V1 ; RECT -0.1 -0.1 0.1 0.1 ; LAYER M2 ; RECT -0.3 -0.2 0.3 0.2 ; END BOND
VIA ASIDE LAYER M1 ; RECT 0 -0.2 0.6 0.2 ; LAYER V1 ; RECT 0.2 -0.1 0.4 0.1 ; LAYER M2 ; RECT 0 -0.2 0.6 0.2 ; END ASIDE
VIA ODD LAYER M1 ; RECT 0 0 0.21 0.21 ; LAYER V1 ; RECT 0 0 0.21 0.21 ; LAYER M2 ; RECT 0 0 0.21 0.21 ; END ODD
VIA UPPER LAYER M2 ; RECT -0.2 -0.2 0.2 0.2 ; LAYER V2 ; RECT -0.1 -0.1 0.1 0.1 ; LAYER M3 ; RECT -0.2 -0.2 0.2 0.2 ; END UPPER
MACRO BUMP CLASS COVER BUMP ; ORIGIN 1 1 ; SIZE 4 BY 2 ;
  PIN PAD PORT LAYER M3 ; RECT -1 -1 1 1 ; LAYER WELL ; RECT -1 -1 3 1 ; END END PAD END BUMP
MACRO HBT CLASS COVER ; SIZE 1 BY 1 ;
  PIN BOT PORT LAYER M1 ; RECT 0 0 1 1 ; END END BOT PIN TOP PORT LAYER M2 ; RECT 0.2 0.2 0.8 0.8 ; END END TOP END HBT
MACRO RAM CLASS BLOCK ; SIZE 4 BY 4 ; PIN D PORT LAYER M1 ; RECT 0 0 1 1 ; END END D OBS LAYER M2 ; RECT 2 2 4 4 ; END END RAM
MACRO EMPTY SIZE 1 BY 1 ; END EMPTY
`

// testDEF returns a die of 20 by 20 microns with the given sections.
func testDEF(sections string) string {
	return "DESIGN d ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( 20000 20000 ) ;\n" + sections + "\nEND DESIGN\n"
}

func find(t *testing.T, lefText, defText string, selection Selection) (*Set, error) {
	t.Helper()
	d := lo.Must(design.New(lo.Must(def.Parse("test.def", []byte(defText))), lo.Must(lef.Parse("test.lef", []byte(lefText)))))
	return Find(t.Context(), lo.Must(design.NewIndex(t.Context(), d, 2)), drc.NewRules(d), selection, 2)
}

func mustFind(t *testing.T, lefText, defText string, selection Selection) *Set {
	t.Helper()
	set, err := find(t, lefText, defText, selection)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func mustSites(t *testing.T, set *Set, rules Rules) *Sites {
	t.Helper()
	sites, err := set.Sites(t.Context(), rules)
	if err != nil {
		t.Fatal(err)
	}
	return sites
}

func expect(t *testing.T, what string, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s:\n got %q\nwant %q", what, got, want)
	}
}

func expectText(t *testing.T, got any, want string) {
	t.Helper()
	if !strings.Contains(fmt.Sprint(got), want) {
		t.Errorf("got %v\nwant %s", got, want)
	}
}

func listing(terminals []Terminal) []string {
	return lo.Map(terminals, func(t Terminal, _ int) string {
		return fmt.Sprintf("%s %s %v%s", t.Name, t.Net, t.At, strings.Repeat(" port", len(t.Ports)))
	})
}

func padListing(s *Set) []string {
	return lo.Map(layersOf(s.pitchForms), func(layer, _ int) string { return fmt.Sprint(s.layerName(layer), " ", s.padBox(layer)) })
}

const viaNets = `
SPECIALNETS 2 ; - VDD + USE POWER + ROUTED M1 400 ( 9000 9000 ) BOND ; - VSS + USE GROUND ; END SPECIALNETS
NETS 4 ;
- VSS + ROUTED M1 ( 7000 7000 ) BOND ;
- a[0] + ROUTED M1 ( 1000 1000 ) ( 2000 * ) BOND ( * 3000 ) UPPER NEW M1 ( 5000 5000 ) ASIDE W ;
- clk + ROUTED M1 ( 4000 1000 ) BOND ;
- open ;
END NETS`

func TestViaTerminals(t *testing.T) {
	s := mustFind(t, testLEF, testDEF(viaNets), Selection{ViaLayers: []string{"V1"}, Fixed: []string{"c?k", "nothing"}})
	expect(t, "movable", listing(s.Movable()), "a[0]:1 a[0] {2000 1000}", "a[0]:2 a[0] {5000 5300}")
	expect(t, "fixed", listing(s.Fixed()), "VSS:1 VSS {7000 7000}", "clk:1 clk {4000 1000}", "VDD:1 VDD {9000 9000}")
	expect(t, "pads", padListing(s), "M1 {{-200 -300} {200 300}}", "V1 {{-100 -100} {100 100}}", "M2 {{-300 -300} {300 300}}")
	expectText(t, s.Warnings, "[fixed-unused pattern=nothing]")

	s = mustFind(t, testLEF, testDEF(viaNets), Selection{Vias: []string{"AS*"}})
	expect(t, "by name", listing(s.Terminals), "a[0]:1 a[0] {5000 5300}")
	s = mustFind(t, testLEF, testDEF(viaNets), Selection{Vias: []string{"*"}, ViaLayers: []string{"V2"}})
	expect(t, "by name and layer", listing(s.Terminals), "a[0]:1 a[0] {2000 3000}")
}

const bumps = `
COMPONENTS 7 ;
- b1 BUMP + FIXED ( 2000 2000 ) N ; - b2 BUMP + PLACED ( 2000 2000 ) N ; - b3 BUMP + COVER ( 10000 2000 ) FN ;
- power BUMP + FIXED ( 2000 10000 ) W ; - unwired BUMP + FIXED ( 10000 10000 ) S ; - lost BUMP + UNPLACED ;
- h HBT + PLACED ( 15000 15000 ) N ;
END COMPONENTS
PINS 3 ;
- p + NET two + PORT + LAYER M3 ( -500 -500 ) ( 500 500 ) + FIXED ( 3000 3000 ) N
              + PORT + LAYER M3 ( -500 -500 ) ( 500 500 ) + FIXED ( 18000 3000 ) N ;
- q + NET three + LAYER M3 ( -500 -500 ) ( 500 500 ) + FIXED ( 14000 3000 ) N ;
- low + NET one + LAYER M2 ( -500 -500 ) ( 500 500 ) + FIXED ( 3000 3000 ) N ;
END PINS
SPECIALNETS 2 ; - VDD ( pow* PAD ) + USE POWER + ROUTED M1 400 ( 0 9000 ) ( 900 * ) ; - VSS ( unwired PAD ) + USE GROUND ; END SPECIALNETS
NETS 4 ; - one ( b1 PAD ) ; - two ( b2 PAD ) ( PIN p ) ; - below ( h BOT ) ; - above ( h TOP ) ; END NETS`

func TestComponentTerminals(t *testing.T) {
	s := mustFind(t, testLEF, testDEF(bumps), Selection{})
	expect(t, "movable", listing(s.Movable()),
		"b1 one {3000 3000}", "b2 two {3000 3000} port", "b3 three {13000 3000} port", "unwired VSS {13000 11000}")
	expect(t, "fixed", listing(s.Fixed()), "power VDD {3000 11000}")
	expect(t, "pads", padListing(s), "M3 {{-1000 -1000} {1000 1000}}")
	expectText(t, s.Warnings, "terminals-unplaced which=component lost")
	expectText(t, s.Warnings, "port-overhangs pins=pin q")

	s = mustFind(t, testLEF, testDEF(bumps), Selection{Masters: []string{"BUM[OP]"}, Fixed: []string{"b1", "p", "three"}})
	expect(t, "fixed by instance, pin and net", listing(s.Movable()), "unwired VSS {13000 11000}")

	s = mustFind(t, testLEF, testDEF(bumps), Selection{Masters: []string{"HBT"}})
	expect(t, "a cell of two layers", listing(s.Terminals), "h above {15500 15500}")
	expect(t, "its pads", padListing(s), "M1 {{-500 -500} {500 500}}", "M2 {{-300 -300} {300 300}}")
	expect(t, "its nets", lo.Map(s.Terminals[0].nets, func(net int32, _ int) string { return s.netName(net) }), "below", "above")
}

func TestPinTerminals(t *testing.T) {
	s := mustFind(t, testLEF, testDEF(`PINS 5 ;
		- p + NET n + PORT + LAYER M3 ( 0 0 ) ( 1000 400 ) + FIXED ( 3000 3000 ) W
		            + PORT + LAYER M2 ( 0 0 ) ( 400 400 ) + FIXED ( 0 0 ) N
		            + PORT + LAYER M3 ( -401 -401 ) ( 0 0 ) + PLACED ( 0 0 ) N ;
		- p:1 + NET m + LAYER M3 ( -200 -200 ) ( 200 200 ) + FIXED ( 9000 9000 ) N ;
		- lost + NET m + LAYER M3 ( -200 -200 ) ( 200 200 ) ;
		- VDD + NET VDD + LAYER M3 ( 0 0 ) ( 20000 1000 ) + FIXED ( 0 15000 ) N ;
		END PINS SPECIALNETS 1 ; - VDD + USE POWER + ROUTED M3 1000 ( 0 15500 ) ( 20000 * ) ; END SPECIALNETS`), Selection{PinLayer: "M3"})
	expect(t, "movable", listing(s.Movable()), "p:2 n {2800 3500} port", "p:3 n {-201 -201} port", "p:1 m {9000 9000} port")
	expect(t, "fixed", listing(s.Fixed()), "VDD VDD {10000 15500} port")
	expect(t, "a strap is no pad", padListing(s), "M3 {{-200 -500} {201 500}}")
	expectText(t, s.Warnings, "terminals-unplaced which=pin lost")
}

func TestSelectionsThatFindNothing(t *testing.T) {
	for _, c := range []struct {
		sections  string
		selection Selection
		want      string
		hint      bool
	}{
		{viaNets, Selection{}, "no-bump", true},
		{viaNets, Selection{ViaLayers: []string{"v1"}}, "layer=v1 selector=via-layer", true},
		{viaNets, Selection{ViaLayers: []string{"M2"}}, "via-layer-is-metal", true},
		{viaNets, Selection{Vias: []string{"X*"}}, "via-unmatched", true},
		{viaNets, Selection{Vias: []string{"*"}}, "vias-on-several-layers layers=cut layers V1, V2", false},
		{viaNets, Selection{PinLayer: "M3"}, "no-pin-on-layer", true},
		{bumps, Selection{ViaLayers: []string{"V1"}}, "no-via-on-layer cause=no terminals layers=V1", true},
		{bumps, Selection{Masters: []string{"X"}}, "master-unmatched", true},
		{bumps, Selection{Masters: []string{"*"}}, "pads-on-two-layers layer=M2 macro=HBT", false},
		{"COMPONENTS 1 ; - c WHAT + PLACED ( 0 0 ) N ; END COMPONENTS", Selection{Masters: []string{"W*"}}, "terminal-macro-undefined macro=WHAT", false},
		{"COMPONENTS 1 ; - c EMPTY + PLACED ( 0 0 ) N ; END COMPONENTS", Selection{Masters: []string{"E*"}}, "macro-without-pad macro=EMPTY", false},
		{"COMPONENTS 1 ; - c BUMP ; END COMPONENTS", Selection{}, "no-terminal-placed which=component c", false},
		{"NETS 1 ; - n + ROUTED M1 ( 0 0 ) WHAT ; END NETS", Selection{ViaLayers: []string{"V1"}}, "via-undefined path=test.def vias=via WHAT", false},
	} {
		_, err := find(t, testLEF, testDEF(c.sections), c.selection)
		if expectText(t, err, c.want); errors.Is(err, ErrNoTerminals) != c.hint {
			t.Errorf("%v: calls for the likely choices: %v", err, !c.hint)
		}
	}
}

func TestOddShapesAreWarnedOf(t *testing.T) {
	s := mustFind(t, testLEF, testDEF("NETS 1 ; - n + ROUTED M1 ( 1000 1000 ) ODD ; END NETS"), Selection{ViaLayers: []string{"V1"}})
	expectText(t, s.Warnings, "pads-off-grid terminals=terminal n:1")
}
