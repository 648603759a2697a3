package lef

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const nm = Micron / 1000

func at(x, y Length) Point { return Point{x * nm, y * nm} }

func fixture(t testing.TB) string {
	t.Helper()
	text, err := os.ReadFile("testdata/tech.lef")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func mustParse(t *testing.T, text string) *Library {
	t.Helper()
	lib, err := Parse("x.lef", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return lib
}

func same(t *testing.T, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		g, _ := json.Marshal(got)
		w, _ := json.Marshal(want)
		t.Errorf("\n got %s\nwant %s", g, w)
	}
}

func TestLayers(t *testing.T) {
	lib := mustParse(t, fixture(t))
	same(t, []any{lib.Version, lib.DBUPerMicron, lib.ManufacturingGrid, lib.Warnings}, []any{"5.8", int64(2000), 5 * nm, []string(nil)})
	for _, l := range lib.Layers {
		l.DesignRules = nil // see TestDesignRules
	}
	same(t, lib.Layers, []*Layer{{
		Name: "m1", Type: "ROUTING", Direction: "HORIZONTAL", Pitch: at(200, 250), Offset: at(100, 100),
		Width: 100 * nm, MinArea: 20_100_000, Spacing: 100 * nm,
		RangeSpacings: []RangeSpacing{{300 * nm, 2 * Micron, maxLength + 1}},
		OtherRules:    []string{"LEF58_EOLKEEPOUT", "MINSTEP", "SPACING ENDOFLINE", "SPACING RANGE INFLUENCE", "SPACING SAMENET", "WIREEXTENSION"},
	}, {
		Name: "v1", Type: "CUT", Width: 100 * nm, Spacing: 120 * nm, CenterSpacing: 250 * nm,
		OtherRules: []string{"LEF58_SPACINGTABLE", "SPACING ADJACENTCUTS"},
	}, {
		Name: "m2", Type: "ROUTING", Direction: "VERTICAL", Width: 200 * nm, WrongWayWidth: 300 * nm,
		SpacingTables: []SpacingTable{
			{[]Length{0, Micron}, []SpacingRow{{0, nil, []Length{200 * nm, 200 * nm}}, {Micron, nil, []Length{200 * nm, 500 * nm}}}},
			{nil, []SpacingRow{{0, nil, []Length{200 * nm, 300 * nm}}, {2 * Micron, new(3 * Micron), []Length{300 * nm, 900 * nm}}}},
		},
		OtherRules: []string{"LEF58_WIDTH", "SPACINGTABLE INFLUENCE"},
	}})
}

func TestViasAndRules(t *testing.T) {
	lib := mustParse(t, fixture(t))
	same(t, lib.Vias, []*Via{
		{Name: "fixed", Default: true, Resistance: 2, Figures: []Figure{
			{Kind: Rect, Name: "v1", Points: []Point{at(-50, -50), at(50, 50)}},
			{Kind: Polygon, Name: "m1", Points: []Point{at(0, 0), at(1000, 0), at(0, 1000)}},
		}},
		{Name: "array", Array: &CutArray{
			"gen", "m1", "v1", "m2", at(100, 200), at(300, 400), at(10, 20), at(30, 40), 2, 3,
			at(1000, 2000), at(3000, 4000), at(5000, 6000), "2_A",
		}},
		{Name: "own", Figures: []Figure{{Kind: Rect, Name: "v1", Points: []Point{at(0, 0), at(1000, 1000)}}}},
	})
	same(t, lib.ViaRules, []*ViaRule{{Name: "gen", Generate: true, Default: true, Layers: []ViaRuleLayer{
		{Layer: "m1", Enclosure: at(10, 20)}, {Layer: "v1", CutSize: at(100, 200), CutPitch: at(400, 600)},
	}}})
	same(t, lib.Rules, []*NonDefaultRule{{Name: "wide", Layers: []RuleLayer{{"m1", 300 * nm, 400 * nm, 200 * nm}}, Vias: []string{"own", "fixed"}, Unchecked: []string{"SPACING SAMENET"}}})
}

func TestMacro(t *testing.T) {
	zero := new(Length)
	same(t, mustParse(t, fixture(t)).Macros, []*Macro{{
		Name: "pad#1", BusBitChars: "[]", Class: "COVER BUMP", Origin: at(1000, 2000), Size: at(3000, 4000),
		Pins: []Pin{{Name: `a;b\[0\]`, Use: "POWER", PortStarts: []int{0, 2}, Antennas: []PinAntenna{{"ANTENNAGATEAREA", 1, "m1", 1}}, Figures: []Figure{
			{Kind: Path, Name: "m1", Points: []Point{at(0, 0), at(1000, 0)}, Width: 500 * nm, Spacing: zero},
			{Kind: Rect, Name: "m1", Points: []Point{at(0, 0), at(1000, 1000)}, Repeat: &Repeat{2, 3, at(4000, -5000)}, Spacing: zero},
			{Kind: PlacedVia, Name: "fixed", Points: []Point{at(1000, 2000)}, Repeat: &Repeat{1, 2, at(0, 1000)}},
		}}},
		Obstructions: []Figure{{Kind: Path, Name: "m2", Points: []Point{at(1000, 1000)}, DesignRuleWidth: new(2 * Micron)}},
	}})
}

func TestSpellingsGiveTheSameLibrary(t *testing.T) {
	text := fixture(t)
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	if _, err := w.Write([]byte(text)); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	for name, variant := range map[string]string{
		"CRLF":                 strings.ReplaceAll(text, "\n", "\r\n"),
		"tabs":                 strings.ReplaceAll(text, " ", "\t"),
		"byte-order mark":      "\uFEFF" + text,
		"UTF-16":               utf16,
		"gzip":                 zipped.String(),
		"Latin-1 comment":      "# 5 \xb5m\n" + text,
		"one line":             strings.ReplaceAll(text, "\n", " "),
		"one word a line":      strings.ReplaceAll(text, " ", "\n"),
		"lower case":           strings.ReplaceAll(strings.ToLower(text), "2_a", "2_A"),
		"tight semicolons":     strings.ReplaceAll(text, " ;", ";"),
		"doubled semicolons":   strings.ReplaceAll(text, "0 ;", "0 ; ;"),
		"tight parentheses":    strings.NewReplacer("( ", "(", " )", ")").Replace(text),
		"no END LIBRARY":       strings.TrimSuffix(text, "END LIBRARY\n"),
		"twice in one file":    text + text,
		"END without its name": regexp.MustCompile(`(?m)^END (m1|v1|fixed|wide)$`).ReplaceAllString(text, "END"),
		"END with its keyword": strings.ReplaceAll(text, "END fixed", "END VIA fixed"),
		"missing semicolons":   strings.NewReplacer("PIN 0 0 ;", "PIN 0 0", "ORIGIN 1 2 ;", "ORIGIN 1 2", "WIDTH 0.2 ;", "WIDTH 0.2").Replace(text),
	} {
		t.Run(name, func(t *testing.T) { same(t, mustParse(t, variant), mustParse(t, text)) })
	}
}

func TestWarnings(t *testing.T) {
	for text, want := range map[string]string{
		"END LIBRARY\n*** 2 cells":                           "x.lef:1: the text after END LIBRARY is ignored",
		"LAYER m SPACINGTABLE TWOWIDTHS WIDTH 0 1 2 ; END m": "x.lef:1: the TWOWIDTHS table of layer m has 1 columns, but a row of 2",
		"# nothing\n":                                           "x.lef:1: the file has no LEF statement",
		"VERSION 5.8 ;\nFUTURE 1 ;\nLATER 2 ;":                  "x.lef:2: FUTURE is not a LEF statement here",
		"MACRO a\nEND b\nEND LIBRARY":                           "x.lef:2: MACRO a is closed by END b",
		"MACRO a END a\nEND a END LIBRARY":                      "x.lef:2: END a closes nothing",
		"MACRO a SIZE 2 BY 1; END a MACRO a SIZE 1 BY 1; END a": "macro a has two different definitions",
	} {
		if got := mustParse(t, text).Warnings; len(got) != 1 || !strings.HasPrefix(got[0], want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestBlocksThatEndOddly(t *testing.T) {
	const text = `UNITS DATABASE MICRONS 1000 ; END UNITS
SITE s SIZE 1 BY 1 ; END s
LAYER m TYPE ROUTING ; WIDTH 1 ; END m
LAYER n TYPE CUT ; WIDTH 2 ; END n
VIA v LAYER n ; RECT 0 0 1 1 ; END v
MACRO a
PIN p PORT LAYER m ; RECT 0 0 1 1 ; END
PORT LAYER m ; RECT 2 2 3 3 ; END
END p
OBS LAYER m ; RECT 4 4 5 5 ; END
END a
MACRO b END b
`
	for _, c := range []struct{ old, new, warning string }{
		{"; END\nPORT", "; END PORT\nPORT", ""},
		{"; END\nPORT ", "; END PORT\n", ""},
		{"; END\nEND p", "; END PORT\r\nEND p", ""},
		{"; END\nEND a", "; end obs\nEND a", ""},
		{"ROUTING ; ", "ROUTING;", ""},
		{"; END\nEND p", ";\nEND p", "x.lef:9: PORT in p has no END of its own"},
		{"; END\nEND a", ";\nEND a", "x.lef:11: OBS in a has no END of its own"},
		{"END UNITS", "", "x.lef:2: section UNITS has no END before this SITE"},
		{"END s", "", "x.lef:3: SITE s has no END before this LAYER"},
		{"END m", "", "x.lef:4: LAYER m has no END before this LAYER"},
		{"END v", "", "x.lef:6: VIA v has no END before this MACRO"},
	} {
		lib := mustParse(t, strings.Replace(text, c.old, c.new, 1))
		same(t, strings.Join(lib.Warnings, "\n"), c.warning)
		lib.Warnings = nil
		same(t, lib, mustParse(t, text))
	}
}

func TestErrors(t *testing.T) {
	const obs = "MACRO a OBS LAYER m ;\n"
	for text, want := range map[string]string{
		"VERSION 5.8 ;\nDESIGN top ;":   ":2:1: this is a DEF file",
		"module top (a);":               `:1:1: this is not a LEF file: it starts with "module"`,
		"":                              ":1:1: the file is empty",
		obs + "RECT\u00a00 0 1 1 ;":     `:2:1: expected a LEF keyword, found "RECT\u00a00"; it holds a no-break space`,
		"<html>":                        `:1:1: expected a LEF keyword, found "<html>"`,
		"MACRO a\n SIZE 1 BY 1 ;\n":     ":2:15: the file ends where the END of MACRO a should follow",
		"MACRO abc\nEND ab":             ":2:1: the file ends without END abc",
		"MACRO a\nMACRO b END b":        ":2:1: MACRO a has no END before this MACRO",
		"MACRO a PIN p\nRECT 0 0 1 1 ;": ":2:1: RECT is out of place in PIN p",
		"MACRO a END a\nPIN p END p":    ":2:1: PIN is outside any MACRO",
		"MACRO a OBS\nRECT 0 0 1 1 ;":   ":2:1: RECT needs a LAYER",
		obs + "RECT 0 0 1 ;":            `:2:12: expected a number, found ";"`,
		obs + "RECT 0 0 1 1 1 ;":        `:2:14: expected a LEF keyword, found "1"`,
		obs + "RECT 0 0 1,5 1 ;":        `:2:10: expected a number, found "1,5"`,
		obs + "POLYGON 0 0 1 1 ;":       ":2:17: expected a number",
		obs + "RECT 0 0 1 1e9 ;":        ":2:1: a length is past the limit of 100000000 um",
		obs + "RECT ITERATE 0 0 1 1 ;":  ":2:1: ITERATE needs DO",
		obs + "RECT ITERATE 0 0 1 1 DO 2000 BY 2000 STEP 1 1":  ":2:1: 2000 by 2000 copies are past the limit of 1048576",
		obs + "RECT ITERATE 0 0 1 1 DO 2000 BY 1 STEP 1e6 1 ;": ":2:1: ITERATE reaches past the limit",
		"LAYER m\nWIDTH -1 ;": ":2:1: WIDTH cannot be negative",
		"LAYER m\nSPACINGTABLE PARALLELRUNLENGTH 0 WIDTH 0 ;": ":2:1: the PARALLELRUNLENGTH table of layer m needs",
		"VIA v CUTSIZE 1 1 ;\nEND v":                          ":2:1: generated via v needs LAYERS",
	} {
		if _, err := Parse("x.lef", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), "x.lef"+want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

// A file that is cut short must not pass for one with part of a definition.
func TestCutShort(t *testing.T) {
	text := fixture(t)
	whole := mustParse(t, text)
	for end := range len(text) {
		lib, err := Parse("x.lef", []byte(text[:end]))
		if err != nil {
			continue
		}
		if merged := Merge(whole, &Library{Layers: lib.Layers, Vias: lib.Vias, Rules: lib.Rules, Macros: lib.Macros}); !reflect.DeepEqual(merged, whole) {
			t.Errorf("cut after %q: accepted with %q", text[max(end-20, 0):end], merged.Warnings)
		}
	}
}

func TestMergeInAnyOrder(t *testing.T) {
	tech := mustParse(t, fixture(t))
	cells := mustParse(t, "UNITS DATABASE MICRONS 100 ; END UNITS LAYER m2 TYPE ROUTING ; END m2 MACRO b END b")
	merged := Merge(cells, tech, cells, tech)
	same(t, merged, Merge(tech, cells))
	same(t, merged.Layers, tech.Layers)
	same(t, merged.Macros, []*Macro{tech.Macros[0], cells.Macros[0]})
	same(t, tech, mustParse(t, fixture(t)))
}

func TestMergeStacksDiesByTheirVia(t *testing.T) {
	metals := func(names ...string) (text string) {
		for _, name := range names {
			text += "LAYER " + name + " TYPE ROUTING ; WIDTH 1 ; END " + name + "\n"
		}
		return text
	}
	lower := mustParse(t, metals("a1", "a2"))
	upper := mustParse(t, metals("b2", "b1")+"VIA bond LAYER a2 ; RECT 0 0 1 1 ; LAYER b2 ; RECT 0 0 1 1 ; END bond")
	brief := mustParse(t, "LAYER a1 END a1 LAYER a2 END a2")
	same(t, Merge(brief, upper, lower).Layers, slices.Concat(lower.Layers, upper.Layers))
	same(t, Merge(lower, upper, brief).Layers, slices.Concat(lower.Layers, upper.Layers))
}

func TestConversions(t *testing.T) {
	for _, c := range []struct{ got, want int64 }{
		{(70 * nm).DBU(1000), 70},
		{(nm / 2).DBU(1000), 1},
		{(-nm / 2).DBU(1000), -1},
		{(nm/2 - 1).DBU(1000), 0},
		{Length(62_500).DBU(16_000), 1},
		{maxLength.DBU(1e9), 1e17},
		{Area(2_187_500).DBU(1000), 2188},
		{Area(2_187_500).DBU(4000), 35_000},
		{Area(maxLength).DBU(1e6), 1 << 62},
	} {
		same(t, c.got, c.want)
	}
}

func TestPublicFiles(t *testing.T) {
	for name, want := range map[string][4]int{ // layers, vias, via rules, macros
		"grammar/complete.5.8.lef": {26, 13, 11, 14},
		"asap7_3d/tech.lef":        {41, 22, 17, 2},
		"sky130/tech.lef":          {13, 25, 25, 0},
		"sky130/cells.lef.gz":      {0, 0, 0, 437},
	} {
		lib, err := ReadFile("../../shared/designs/" + name)
		if errors.Is(err, fs.ErrNotExist) {
			t.Skip("the public designs are not here")
		} else if err != nil {
			t.Fatal(err)
		}
		same(t, []any{name, [4]int{len(lib.Layers), len(lib.Vias), len(lib.ViaRules), len(lib.Macros)}, lib.Warnings}, []any{name, want, []string(nil)})
	}
}
