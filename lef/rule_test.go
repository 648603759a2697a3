package lef

import (
	"fmt"
	"strings"
	"testing"
)

// rulesOf returns the rules of a layer with the given statements, and the warnings.
func rulesOf(t *testing.T, statements string) ([]DesignRule, []string) {
	t.Helper()
	lib := mustParse(t, "LAYER m\n"+statements+"\nEND m\n")
	return lib.Layers[0].DesignRules, lib.Warnings
}

func TestDesignRules(t *testing.T) {
	const u = Micron
	plain := PlainSpacing{Spacing: u}
	for text, want := range map[string]DesignRule{
		"SPACING 1":                                         plain,
		"SPACING 1 CENTERTOCENTER SAMENET":                  PlainSpacing{Spacing: u, CenterToCenter: true, SameNet: true},
		"SPACING 1 SAMENET PGONLY":                          PlainSpacing{Spacing: u, SameNet: true, PGOnly: true},
		"SPACING 1 RANGE 2 3":                               RangeSpacing{u, 2 * u, 3 * u},
		"SPACING 1 RANGE 2 3 RANGE 4 5":                     TwoRangeSpacing{RangeSpacing{u, 2 * u, 3 * u}, 4 * u, 5 * u},
		"SPACING 1 RANGE 2 3 INFLUENCE 4 RANGE 5 6":         InfluenceSpacing{RangeSpacing{u, 2 * u, 3 * u}, 4 * u, 5 * u, 6 * u},
		"SPACING 1 NOTCHLENGTH 2":                           NotchSpacing{u, 2 * u},
		"SPACING 1 LAYER v STACK":                           InterLayerSpacing{PlainSpacing: plain, Layer: "v", Stack: true},
		"SPACING 1 PARALLELOVERLAP":                         ParallelOverlapSpacing{PlainSpacing: plain},
		"SPACING 1 AREA 2":                                  CutAreaSpacing{plain, Area(2 * u)},
		"SPACINGTABLE INFLUENCE WIDTH 1 WITHIN 2 SPACING 3": InfluenceTable{[]InfluenceRow{{u, 2 * u, 3 * u}}},
		"SPACING 1 ADJACENTCUTS 3 WITHIN 2 EXCEPTSAMEPGNET": AdjacentCutsSpacing{plain, 3, 2 * u, true, 0, "", false},
		"SPACING 1 ENDOFLINE 2 WITHIN 3 ENDTOEND 4 OTHERENDWIDTH 5 PARALLELEDGE 6 WITHIN 7 TWOEDGES": EndOfLineSpacing{
			u, 2 * u, 3 * u, 4 * u, 5 * u, 6 * u, 7 * u, true, EndOfLineOptions{},
		},
		"EOLKEEPOUT 1 EXTENSION 2 3 4 CORNERONLY": EOLKeepout{Width: u, Backward: 2 * u, Side: 3 * u, Forward: 4 * u, CornerOnly: true},
		"CORNERSPACING CONVEXCORNER CORNERONLY 1 EXCEPTEOL 2 WIDTH 0 SPACING 3 WIDTH 4 SPACING 5": CornerSpacing{
			Within: u, ExceptEOL: 2 * u, Rows: []CornerRow{{0, 3 * u}, {4 * u, 5 * u}},
		},
		"SPACING 1 ENDOFLINE 2 WITHIN 3 MINLENGTH 4 TWOSIDES PARALLELEDGE SUBTRACTEOLWIDTH 5 WITHIN 6 ENCLOSECUT BELOW 7 CUTSPACING 8": EndOfLineSpacing{
			Spacing: u, Width: 2 * u, Within: 3 * u, ParallelSpace: 5 * u, ParallelWithin: 6 * u,
			Options: EndOfLineOptions{Sides: SideLengths{Min: 4 * u, Both: true}, SubtractEOLWidth: true, CutBelow: true, EncloseDistance: 7 * u, CutSpacing: 8 * u},
		},
		"EOLENCLOSURE 1 CUTCLASS v ABOVE 2 3":            EOLEnclosure{Width: u, Class: "v", Above: true, Overhang: 2 * u, Exact: new(3 * u)},
		"FORBIDDENSPACING 1 2 WIDTH 3 PRL -4 TWOEDGES 5": ForbiddenSpacing{Ranges: [][2]Length{{u, 2 * u}}, Width: 3 * u, PRL: -4 * u, TwoEdges: 5 * u},
		"SPACINGTABLE PARALLELRUNLENGTH 1 WIDTH 0 2":     SpacingTable{[]Length{u}, []SpacingRow{{0, nil, []Length{2 * u}}}},
		"MINWIDTH 1 WRONGDIRECTION":                      MinWidth{u, true},
		"MAXWIDTH 1":                                     MaxWidth{u},
		"WIDTHTABLE 1 2":                                 WidthTable{[]Length{u, 2 * u}, false, false},
		"SPANLENGTHTABLE 1 2 WRONGDIRECTION":             SpanLengthTable{[]Length{u, 2 * u}, true, 0},
		"AREA 1":                                         MinArea{Area(u)},
		"MINSIZE 1 2 3 4":                                MinSize{[]Point{{u, 2 * u}, {3 * u, 4 * u}}},
		"MINENCLOSEDAREA 1 WIDTH 2":                      MinEnclosedArea{Area(u), 2 * u},
		"MINSTEP 1 STEP LENGTHSUM 2":                     MinStep{Length: u, Kind: "STEP", LengthSum: 2 * u},
		"MINSTEP 1 MAXEDGES 2":                           MinStep{Length: u, Kind: "MAXEDGES", MaxEdges: 2},
		"RECTONLY EXCEPTNONCOREPINS":                     RectOnly{true},
		"RIGHTWAYONGRIDONLY":                             RightWayOnGridOnly{},
		"CUTCLASS v WIDTH 1":                             CutClass{"v", u, u, 1},
		"CUTCLASS v WIDTH 1 LENGTH 2 CUTS 3":             CutClass{"v", u, 2 * u, 3},
		"SPACINGTABLE DEFAULT 9 CENTERTOCENTER a TO b CUTCLASS a b SIDE a 1 - 2 3": CutSpacingTable{
			Default: 9 * u, CenterToCenter: [][2]string{{"a", "b"}}, Columns: []CutEdge{{"a", ""}, {"b", "SIDE"}},
			Rows: []CutSpacingRow{{CutEdge{"a", ""}, [][2]Length{{u, 9 * u}, {2 * u, 3 * u}}}},
		},
		"ARRAYSPACING LONGARRAY WIDTH 1 CUTSPACING 2 ARRAYCUTS 3 SPACING 4": ArraySpacing{true, u, 2 * u, []ArraySize{{3, 4 * u}}},
		"ENCLOSURE 1 2 WIDTH 3 EXCEPTEXTRACUT 4": Enclosure{
			Above: true, Below: true, Overhang1: u, Overhang2: 2 * u, MinWidth: 3 * u, ExceptExtraCut: 4 * u,
		},
		"ENCLOSURE CUTCLASS v BELOW EOL 3 EOLONLY 1 2": Enclosure{
			Class: "v", Below: true, Overhang1: u, Overhang2: 2 * u, Sides: "EOL", EOLWidth: 3 * u, EOLOnly: true,
		},
		"MINIMUMCUT 2 WIDTH 1 WITHIN 3 FROMABOVE LENGTH 4 WITHIN 5": MinimumCut{2, u, 3 * u, true, false, 4 * u, 5 * u, 0},
	} {
		keyword := strings.Fields(text)[0]
		for _, written := range []string{text + " ;", strings.ToLower(text) + ";", fmt.Sprintf("PROPERTY LEF58_%s \"\n%s ; # note\n\" ;", keyword, text)} {
			rules, warnings := rulesOf(t, written)
			same(t, []any{written, rules, warnings}, []any{written, []DesignRule{want}, []string(nil)})
		}
		if !strings.HasPrefix(want.Keyword(), keyword) {
			t.Errorf("%s is called %s", text, want.Keyword())
		}
	}
}

func TestRulesThatAreOnlyProperties(t *testing.T) {
	lib := mustParse(t, `LAYER m PROPERTY LEF58_PITCH "PITCH 1 FIRSTLASTPITCH 2 ;" LEF58_ENCLOSURE "ENCLOSURE ABOVE END 1 SIDE 2"
		LEF58_SPANLENGTHTABLE "SPANLENGTHTABLE 3 4 WRONGDIRECTION EXCEPTOTHERSPAN 1 ;" ; END m`)
	same(t, lib.Layers[0].DesignRules, []DesignRule{
		RowPitch{Point{Micron, Micron}, 2 * Micron},
		Enclosure{Above: true, Overhang1: Micron, Overhang2: 2 * Micron, Sides: "END"},
		OtherRule{"LEF58_SPANLENGTHTABLE EXCEPTOTHERSPAN", "SPANLENGTHTABLE 3 4 WRONGDIRECTION EXCEPTOTHERSPAN 1"},
	})
	same(t, lib.Layers[0].WrongWayWidth, 3*Micron)
}

func TestOtherRulesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"PROTRUSIONWIDTH 1 LENGTH 2 WIDTH 3 ;": "PROTRUSIONWIDTH",
		"MINSTPE 1 ;":                          "MINSTPE",
		"SPACING 1 ENDOFNOTCHWIDTH 2 ;":        "SPACING ENDOFNOTCHWIDTH",
		`PROPERTY LEF58_GAP "GAP 1 ;" ;`:       "LEF58_GAP",
		`PROPERTY LEF58_EOLKEEPOUT "EOLKEEPOUT 1 EXTENSION 0 0 1 CLASS a OTHERENDEOL ;" ;`:                   "LEF58_EOLKEEPOUT OTHERENDEOL",
		`PROPERTY LEF58_CORNERSPACING "CORNERSPACING CONCAVECORNER EXCEPTNOTCH WIDTH 0 SPACING 1 ;" ;`:       "LEF58_CORNERSPACING EXCEPTNOTCH",
		`PROPERTY LEF58_SPACINGTABLE "SPACINGTABLE DEFAULT 1 LAYER v NONZEROENCLOSURE CUTCLASS a a - - ;" ;`: "LEF58_SPACINGTABLE NONZEROENCLOSURE",
		`PROPERTY LEF58_SPACING "SPACING 1 ENDOFLINE 1 WITHIN 1 PARALLELEDGE 1 WITHIN 1 SAMEMETAL ;" ;`:      "LEF58_SPACING SAMEMETAL",
	} {
		rules, warnings := rulesOf(t, text)
		same(t, []any{otherNames(rules), warnings}, []any{[]string{want}, []string(nil)})
	}
	rules, _ := rulesOf(t, `THICKNESS 1 ; ANTENNAAREARATIO 2 ; MINIMUMDENSITY 3 ; PREFERENCLOSURE 1 1 ; PROPERTY LEF58_TYPE "TYPE TSV ;" mine 1 ;`)
	same(t, rules, []DesignRule(nil))
}

func TestMalformedRules(t *testing.T) {
	for text, want := range map[string]string{
		"MINSTEP ;":                      "2: MINSTEP of layer m is malformed, and so is not checked: it ends where a number should follow",
		"MAXWIDTH wide ;":                `2: MAXWIDTH of layer m is malformed, and so is not checked: expected a number, found "wide"`,
		"MINSIZE 1 2\n3 ;":               "3: MINSIZE of layer m is malformed, and so is not checked: it ends where a number should follow",
		"ENCLOSURE 1 -2 ;":               "2: ENCLOSURE of layer m is malformed, and so is not checked: -2 cannot be negative",
		"MINIMUMCUT 1.5 WIDTH 1 ;":       "2: MINIMUMCUT of layer m is malformed, and so is not checked: 1.5 is not a whole number",
		"PROPERTY LEF58_RECTONLY \"\" ;": "2: LEF58_RECTONLY of layer m is malformed, and so is not checked: it is empty",
		"PROPERTY LEF58_EOLKEEPOUT \"\nEOLKEEPOUT 1\nEXTENSION 0 0,5 1 ;\" ;":   `4: LEF58_EOLKEEPOUT of layer m is malformed, and so is not checked: expected a number, found "0,5"`,
		"PROPERTY LEF58_SPACINGTABLE \"SPACINGTABLE CUTCLASS a b a - - - ;\" ;": "2: LEF58_SPACINGTABLE of layer m is malformed, and so is not checked: it ends where a number should follow",
	} {
		rules, warnings := rulesOf(t, text)
		name := strings.Fields(want)[1]
		same(t, []any{otherNames(rules), warnings}, []any{[]string{name}, []string{"x.lef:" + want}})
	}
}

func TestLibraryRules(t *testing.T) {
	tech := mustParse(t, `DIVIDERCHAR "|" ; CLEARANCEMEASURE MAXXY ; USEMINSPACING OBS OFF ; USEMINSPACING PIN ON ; MAXVIASTACK 3 RANGE a b ;
		LAYER a END a SPACING SAMENET a b 1 STACK ; END SPACING NONDEFAULTRULE r MINCUTS v 2 ; END r`)
	cells := mustParse(t, `BUSBITCHARS "<>" ; CLEARANCEMEASURE EUCLIDEAN ; MACRO c END c`)
	lib := Merge(cells, tech)
	same(t, []any{lib.MaxXY, lib.WideObstructions, lib.MaxViaStack, lib.SameNet, lib.Rules[0].MinCuts},
		[]any{true, true, 3, []SameNetSpacing{{"a", "b", Micron, true}}, map[string]int{"v": 2}})
	same(t, []string{lib.DividerChar, lib.Macros[0].BusBitChars, lib.Macros[0].DividerChar}, []string{"|", "<>", ""})
	same(t, []bool{cells.MaxXY, cells.WideObstructions}, []bool{false, false})
}

// otherNames returns the name of each OtherRule, and "" for a rule of another type.
func otherNames(rules []DesignRule) (names []string) {
	for _, rule := range rules {
		other, _ := rule.(OtherRule)
		names = append(names, other.Name)
	}
	return names
}

func TestEveryStatementIsAccountedFor(t *testing.T) {
	lib := mustParse(t, `VERSION 5.8 ; PROPERTYDEFINITIONS
		LAYER LEF58_SPACING STRING ; LIBRARY mine STRING "x" ; LIBRARY LEF58_CELLEDGESPACINGTABLE STRING "CELLEDGESPACINGTABLE a ;" ;
		LIBRARY LEF58_METALWIDTHVIAMAP STRING "METALWIDTHVIAMAP VIA v 1 2 big VIA v 1 2 3 4 huge PGVIA ;" ;
		LIBRARY LEF58_MAXVIASTACK STRING "MAXVIASTACK 2 NOSINGLE RANGE a b ;" ; LIBRARY LEF58_NEW STRING "NEW a 1 ;" ;
		END PROPERTYDEFINITIONS MAXVIASTACK 4 ; UNHEARDOF 1 ;
		VIA v FOREIGN f ; PROPERTY mine 1 LEF58_OFVIA "OFVIA ;" ; END v
		NONDEFAULTRULE r HARDSPACING ; LAYER a WIDTH 1 ; WIREEXTENSION 2 ; DIAGWIDTH 1 ; RESISTANCE RPERSQ 1 ; END a
		SPACING SAMENET a a 1 ; END SPACING PROPERTY LEF58_USEVIACUTCLASS "USEVIACUTCLASS v c ;" ; END r
		MACRO c SYMMETRY X ; FOREIGN PIN ; PROPERTY LEF58_EDGETYPE "EDGETYPE LEFT a ;" LEF58_OBSSPACING "OBSSPACING 1 ;" ;
		PIN p SHAPE ABUTMENT ; PROPERTY LEF58_MUSTJOINALLPORTS "MUSTJOINALLPORTS ;" ; PROPERTY LEF58_VIAINPINONLY "VIAINPINONLY ;" ;
		PORT LAYER a ; RECT 0 0 1 1 ; RECT 0 0 1 2 ; END PORT LAYER a ; RECT 5 5 6 6 ; CIRCLE 1 ; END END p END c MACRO d END d`)
	const u = Micron
	same(t, lib.DesignRules, []DesignRule{
		ViaMap{Entries: []ViaMapEntry{{"v", [2]Length{u, u}, [2]Length{2 * u, 2 * u}, "big", false}, {"v", [2]Length{u, 2 * u}, [2]Length{3 * u, 4 * u}, "huge", true}}},
		ViaStackLimit{2, true, "a", "b"}, OtherRule{"LEF58_NEW", "NEW A 1"}, ViaStackLimit{Vias: 4}, OtherRule{Name: "UNHEARDOF"},
	})
	same(t, [][]string{lib.Vias[0].Unchecked, lib.Rules[0].Unchecked, lib.Macros[0].Unchecked, lib.Macros[1].Unchecked}, [][]string{
		{"LEF58_OFVIA"}, {"DIAGWIDTH", "LEF58_USEVIACUTCLASS", "SPACING SAMENET"}, {"CIRCLE", "LEF58_OBSSPACING", "LEF58_VIAINPINONLY"}, nil,
	})
	pin := lib.Macros[0].Pins[0]
	same(t, []any{pin.MustJoinAllPorts, pin.PortStarts, lib.Rules[0].Layers[0].WireExtension}, []any{true, []int{0, 2}, 2 * u})
}
