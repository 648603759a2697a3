package bond

import (
	"fmt"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/lef"
)

func build(t *testing.T, lefText, sections string, choice Choice) (*Model, error) {
	t.Helper()
	d := lo.Must(design.New(lo.Must(def.Parse("test.def", []byte(testDEF(sections)))), lo.Must(lef.Parse("test.lef", []byte(lefText)))))
	return Build(t.Context(), lo.Must(design.NewIndex(t.Context(), d, 2)), drc.NewRules(d), choice, 2)
}

func onV1(change func(*Selection)) []Selection {
	selection := Selection{ViaLayers: []string{"V1"}}
	change(&selection)
	return []Selection{selection}
}

const mixedBonds = `NETS 6 ;
- a + ROUTED M1 ( 1000 1000 ) ( 3000 * ) BOND ;
- other + ROUTED M1 ( 4700 5000 ) ASIDE NEW M2 ( 5000 9000 ) UPPER ;
- spare + ROUTED M1 ( 7000 7000 ) BOND ;
- clk + ROUTED M1 ( 8000 11000 ) ( 10000 * ) ;
- strobe + ROUTED M1 ( 13000 13000 ) ( 15000 * ) BOND ;
- plain + ROUTED M1 ( 16000 17000 ) ( 18000 * ) ;
END NETS`

func mixedModel(t *testing.T) *Model {
	selections := onV1(func(s *Selection) { s.Vias, s.Ignore = []string{"BOND"}, []string{"spare"} })
	return lo.Must(build(t, testLEF, mixedBonds, Choice{Selections: selections, Protect: []string{"clk", "str*", "none"}}))
}

func TestWhatTheRouterMayNotMoveTakesSites(t *testing.T) {
	m := mixedModel(t)
	var got []string
	m.NewWalker().Walk(design.Filter{}, func(o *design.Object) {
		got = append(got, o.Entry.Name+lo.Ternary(m.Movable(o), " movable", "")+lo.Ternary(m.IsObstacle(o), " obstacle", ""))
	})
	expect(t, "objects", got, "a movable", "a", "other obstacle", "other movable", "spare obstacle", "clk obstacle", "strobe movable obstacle", "strobe", "plain movable")
	expectText(t, m.Sets[0].Warnings, "[protect-unused pattern=none]")
	if other := &m.DEF.Nets[1]; len(m.BondElements(other)) != 1 {
		t.Errorf("unrouting would keep the elements %v of the other bond's net", m.BondElements(other))
	}

	sites := mustSites(t, m.Sets[0], Rules{Pitch: pt(2000, 2000), Origin: pt(1000, 1000)})
	legal := lo.Must(sites.Legal(t.Context()))
	got = nil
	sites.lattice().Sites(geom.R(0, 0, 20000, 20000), func(p geom.Point) bool {
		for _, v := range sites.Check([]geom.Point{p, *pt(19000, 19000)}) {
			if v.Fault == OnObstacle && !legal.Allows(0, p) {
				got = append(got, sites.Place(p)+strings.TrimPrefix(sites.Describe(v), "is on an obstacle:"))
			}
		}
		return true
	})
	expect(t, "blocked sites", got, "(5, 5) a bond of net other on M1", "(7, 7) ignored bond spare:1 on M1",
		"(9, 11) protected net clk on M1", "(13, 13) protected net strobe on M1", "(15, 13) protected net strobe on M1")
	if !legal.Allows(1, *pt(13000, 13000)) {
		t.Error("a terminal may not lie on the protected wiring of its own net")
	}
}

func TestTheBondViaKeepsTheCentreOfTheCut(t *testing.T) {
	const net = "NETS 1 ; - n + ROUTED M1 ( 5000 5000 ) BOND W ; END NETS"
	withVia := func(name string) (*Model, error) {
		return build(t, testLEF+"VIA LONG LAYER M1 ; RECT 0 0 1 1 ; LAYER V1 ; RECT 0 0 1 1 ; LAYER M3 ; RECT 0 0 1 1 ; END LONG",
			net, Choice{Selections: onV1(func(s *Selection) { s.BondVia = name })})
	}
	m := lo.Must(withVia("ASIDE"))
	cut, _ := design.BoxOn(m.AppendFinalTerminal(nil, 0, *pt(7000, 7000)), m.Layer("V1"))
	expectText(t, fmt.Sprint(cut, m.AllTerminals[0].Vias[0].FinalOffset), "{{6900 6900} {7100 7100}} {5000 4700}")
	expect(t, "pads", padListing(m.Sets[0]), "M1 {{-200 -300} {200 300}}", "V1 {{-100 -100} {100 100}}", "M2 {{-200 -300} {200 300}}")
	for name, want := range map[string]string{"WHAT": "bond-via-undefined", "UPPER": "bond-via-without-cut", "LONG": "bond-via-joins-other-metals"} {
		_, err := withVia(name)
		expectText(t, err, want)
	}
}

func TestEachSideIsMadeFromItsCells(t *testing.T) {
	var layers string
	for name := range strings.FieldsSeq("A1 a A2 b A3 X B3 c B2 d B1") {
		layers += fmt.Sprintf("LAYER %s TYPE %s ; WIDTH 0.1 ; SPACING 0.1 ; END %[1]s\n", name, lo.Ternary(len(name) == 1, "CUT", "ROUTING"))
	}
	layers += "VIA BOND LAYER A3 ; RECT 0 0 1 1 ; LAYER X ; RECT 0 0 1 1 ; LAYER B3 ; RECT 0 0 1 1 ; END BOND\n"
	for pins, want := range map[string]string{
		"":      "[A1 a A2 b A3] [B1 d B2 c B3]",
		"A1 B1": "[A1 a A2 b A3] [B1 d B2 c B3]", // face to face
		"A1 B3": "[A1 a A2 b A3] [B3 c B2 d B1]", // face to back
		"A3 B3": "[A3 b A2 a A1] [B3 c B2 d B1]", // back to back
		"B3":    "[A3 b A2 a A1] [B3 c B2 d B1]", // metal on the back of one die
	} {
		macros, components := "", ""
		for layer := range strings.FieldsSeq(pins) {
			macros += fmt.Sprintf("MACRO C%s CLASS CORE ; SIZE 1 BY 1 ; PIN P PORT LAYER %[1]s ; RECT 0 0 1 1 ; END END P END C%[1]s\n", layer)
			components += fmt.Sprintf("- c%s C%[1]s + PLACED ( 0 0 ) N ; ", layer)
		}
		m := lo.Must(build(t, layers+macros, "COMPONENTS 0 ; "+components+"END COMPONENTS NETS 1 ; - n + ROUTED A3 ( 5000 5000 ) BOND ; END NETS",
			Choice{Selections: []Selection{{ViaLayers: []string{"X"}}}}))
		sides := lo.Map(m.Sides, func(s Side, _ int) string {
			return fmt.Sprint(lo.Map(s.Layers, func(layer, _ int) string { return m.Layers[layer].Name }))
		})
		if got := strings.Join(sides, " "); got != want || m.SideOf(m.Layer("X")) != NoSide || !m.Sets[0].IsAbove(m.Layer("B3")) || m.Sets[0].IsAbove(m.Layer("A3")) {
			t.Errorf("with cells on %q: got %s, want %s", pins, got, want)
		}
	}
}

func TestAWaivedSpacingLetsPadsComeCloserButNotTouch(t *testing.T) {
	m := lo.Must(build(t, testLEF, oneVia, Choice{Selections: onV1(func(*Selection) {}), Waivers: drc.Waivers{{Rule: "SPACING", Layer: design.NoLayer}}}))
	expectText(t, m.Sets[0].LeastPitch(), "{201 201}")
}
