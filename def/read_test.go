package def

import (
	"bytes"
	_ "embed"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/internal/text/textfile"
)

//go:embed testdata/all.def
var tour string

func TestEveryConstruct(t *testing.T) {
	want, err := os.ReadFile("testdata/all.txt")
	if err != nil {
		t.Fatal(err)
	}
	f := mustParse(t, tour)
	same(t, describe(f), string(want))
	same(t, lines(f.Warnings), "")
}

func encoded(t testing.TB, e textfile.Encoding, text string) string {
	t.Helper()
	var b strings.Builder
	if err := e.Encode(&b, func(w io.Writer) error { _, err := io.WriteString(w, text); return err }); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestSpellingsMeanTheSame(t *testing.T) {
	replace := func(pattern, with string) string { return regexp.MustCompile(pattern).ReplaceAllString(tour, with) }
	uncommented := replace(`(?m)^#.*|# slanted`, "")
	keywords := regexp.MustCompile(`\b[A-Z]+\b`)
	variants := map[string]string{
		"CRLF":             strings.ReplaceAll(tour, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(tour, "\n", "\r"),
		"tabs":             strings.ReplaceAll(tour, " ", "\t"),
		"one line":         strings.ReplaceAll(uncommented, "\n", " "),
		"one word a line":  strings.ReplaceAll(uncommented, " ", "\n"),
		"comments":         replace(`\( `, "( # ; - \xe9\n"),
		"decimal points":   replace(`\( (-?\d+) (-?\d+) `, "( $1.0 ${2}e0 "),
		"tight semicolons": strings.ReplaceAll(tour, " ;\n", ";\n"),
		"tight brackets":   replace(`\( ([^()]*) \)`, "($1)"),
		"tight plus":       replace(`\+ ([A-Z])`, "+$1"),
		"spare semicolons": replace(`(?m)^(END [A-Z]+|- u4 NAND ;)$`, "$1 ;"),
		"lost semicolons":  replace(`(?m)^((DIVIDERCHAR|BUSBITCHARS|GCELLGRID) .*);$`, "$1"),
		"no counts":        replace(`(?m)^([A-Z]+S) \d+ ;`, "$1 ;"),
		"byte-order mark":  encoded(t, textfile.Encoding{Mark: true}, tour),
		"UTF-16":           encoded(t, textfile.Encoding{UTF16: true, Mark: true}, tour),
		"Ctrl-Z":           tour + "\x1a",
		"lower case": keywords.ReplaceAllStringFunc(tour, func(word string) string {
			if slices.Contains([]string{"INV", "NAND", "BUMP", "VDD", "PAD", "A", "B", "RING", "STRIPE", "MUSTJOIN"}, word) {
				return word
			}
			return strings.ToLower(word)
		}),
	}
	want := describe(mustParse(t, tour))
	for name, text := range variants {
		t.Run(name, func(t *testing.T) {
			if text == tour {
				t.Fatal("the variant is no variant")
			}
			f := mustParse(t, text)
			same(t, describe(f), want)
			same(t, lines(f.Warnings), "")
			same(t, written(t, f.NewEditor(nil)), text)
			checkEdits(t, f, 1)
		})
	}
}

func TestWarnings(t *testing.T) {
	for text, want := range map[string]string{
		"DESIGN d ;\nPINS 2 ;\n- a ;\nEND PINS\nGROUPS 0 ;\n- g ;\nEND GROUPS\nEND DESIGN": "x.def:2: stale count: PINS says 2 but holds 1; GROUPS says 0 but holds 1",
		"DESIGN d ;\nNETS 999999999999 ;\nEND NETS\nEND DESIGN":                            "x.def:2: stale count: NETS says 999999999999 but holds 0",
		"DESIGN d ;\nDIEAREA ( 0 0.5 ) ( 9.5 9 ) ;\nEND DESIGN":                            "x.def:2: 0.5 is not a whole number",
		"DESIGN d ;\nWIDGETS 1 ;\n- w ;\nEND WIDGETS\nVENDOR x ;\nEND DESIGN":              `x.def:2: "WIDGETS" is no DEF keyword`,
		"DESIGN d ;\nEND DESIGN\nNETS 0 ;":                                                 "x.def:3: the text after END DESIGN",
		inSection("NETS", "- n + ROUTD M1 ( 0 0 ) ( 5 0 ) ;"):                              `x.def:3: "ROUTD" is no DEF keyword`,
	} {
		if got := mustParse(t, text).Warnings; len(got) != 1 || !strings.HasPrefix(got[0], want) {
			t.Errorf("%q: got %q, want one warning: %s", text, got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	array := "- n + ROUTED M1 9 ( 0 0 ) V12 DO 2000 BY 2000 STEP 1 1 ;\n"
	for _, c := range []struct{ text, want string }{
		{"# nothing\n", "1:10: the file is empty"},
		{"module top ( a ) ;", `1:1: this is not a DEF file: it starts with "module"`},
		{"VERSION 5.8 ;\nMACRO INV\n", "2:1: this is a LEF file"},
		{"VERSION 5.8 ;\nUNITS\n DATABASE MICRONS 1000 ;", "3:2: this is a LEF file"},
		{"VERSION 5.8 ;\nSITE core\n SIZE 1 BY 1 ;\nEND core\nEND LIBRARY", "2:1: this is a LEF file"},
		{"DESIGN d ;\nROW r c 0 0 N ;\n", "2:16: the file ends where END DESIGN should follow"},
		{"DESIGN d ;\nUNITS DISTANCE MICRONS 0 ;", "2:24: database units per micron must be from 1"},
		{"DESIGN d ;\nDIEAREA ( 0 0 ) ;", "2:9: DIEAREA needs at least two points"},
		{"DESIGN d ;\nDIEAREA ( 0 0 ) ( 1 2000000000000 ) ;", `2:21: "2000000000000" is beyond the coordinate range`},
		{"DESIGN d ;\nDIEAREA ( 0 0 ) ( 1 1e999 ) ;", `2:21: "1e999" is beyond the coordinate range`},
		{"DESIGN d ;\nDIEAREA ( 0 0 ) ( 1 NaN ) ;", `2:21: expected a number, found "NaN"`},
		{"DESIGN d ;\nDIEAREA ( 0 0 ) ( 1 1,5 ) ;", `2:21: expected a number, found "1,5"`},
		{"DESIGN d ;\n\"", "2:1: this quoted string is never closed"},
		{"DESIGN d ;\n- u INV ;", `2:1: expected a statement or a section, found "-"`},
		{"DESIGN d ;\nPINS 0 ;\nEND NETS", `3:5: expected END PINS, found "NETS"`},
		{"DESIGN d ;\nPINS 0 ;\nNETS 0 ;", `3:1: expected "-" or END PINS, found "NETS"`},
		{inSection("COMPONENTS", "- u INV + PLACED ( 1 2 ) ;"), "3:26: expected an orientation"},
		{inSection("COMPONENTS", "- u INV PLACED ( 1 2 ) N ;"), `3:9: PLACED lacks the "+" before it`},
		{inSection("SPECIALNETS", "- n + SOURCE USER ROUTED M1 9 ( 0 0 ) ( 5 0 ) ;"), `3:19: ROUTED lacks the "+" before it`},
		{inSection("COMPONENTS", "- u + PLACED ( 1 2 ) N ;"), `3:5: expected a macro name, found "+"`},
		{inSection("COMPONENTS", "- u INV + PLACED ( 1 2 ) N\n- v INV ;"), `4:1: expected "+" or ";"`},
		{inSection("COMPONENTS", "- u INV + SOURCE DIST\n- v INV ;"), `4:1: the entry before this lacks its ";"`},
		{inSection("COMPONENTS", "- u INV + PROPERTY p \"x ;\n- v INV + PROPERTY p \"y\" ;"), "3:22: this quoted string is never closed"},
		{inSection("BLOCKAGES", "- LAYER M1 POLYGON ( 0 0 ) ( 1 1 ) ;"), "3:36: expected another point of the polygon"},
		{inSection("BLOCKAGES", "- LAYER M1 RETC ( 0 0 ) ( 1 1 ) ;"), `3:17: expected RECT, POLYGON or ";"`},
		{inSection("VIAS", "- v + VIARULE r + CUTSIZE 1 1 ;"), "3:1: this via has a VIARULE but no LAYERS"},
		{inSection("VIAS", "- v + ROWCOL 2000 2000 ;"), "3:7: 2000 by 2000 cuts are more than the limit"},
		{inSection("NETS", "- n ( u A ;"), `3:11: expected ")"`},
		{inSection("NETS", "- n + ROUTED M1 ( * 0 ) ;"), `3:19: expected a number, found "*"`},
		{inSection("SPECIALNETS", "- n + ROUTED M1 9 ( 0 0 ) NEW + SHAPE RING ( 0 0 ) ;"), `3:31: expected a layer name, found "+"`},
		{inSection("NETS", "- n + ROUTED M1 V12 ;"), "3:17: expected the first point of the path"},
		{inSection("NETS", "- n + ROUTED M1 ( 0 0 ) 5 0 ) ;"), `3:25: expected a point or a via, found "5"`},
		{inSection("NETS", "- n + ROUTED M1 ( 0 0 ) V12\n- m ;"), `4:1: the entry before this lacks its ";"`},
		{inSection("NETS", "- n + ROUTED M1 ( 0 0 ) \x00\x00\x00 ( 0 5 ) ;"), "binary data"},
		{strings.Repeat("\n", 5000) + inSection("NETS", "- n + ROUTED M1 ( 0 0 ) V\x00\x00\x00 ( 0 5 ) ;"), "5003:26: the file holds zero bytes"},
		{inSection("NETS", "- "+strings.Repeat("n", 1<<20+1)+" ;"), "3:3: a word or string is longer than the limit"},
		{inSection("SPECIALNETS", "- n + ROUTED M1 9 ( 0 0 ) V12 DO 3000 BY 3000 STEP 1 1 ;"), "3:27: 3000 by 3000 vias are more than the limit"},
		{inSection("SPECIALNETS", "- n + ROUTED M1 9 ( 0 0 ) V12 DO 3000 BY 1 STEP 1e12 1 ;"), "3:27: this via array leaves the coordinate range"},
		{inSection("SPECIALNETS", strings.Repeat(array, 20)), "19:1: the via arrays up to this net hold more than the limit"},
	} {
		if _, err := Parse("x.def", []byte(c.text)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.200q:\ngot  %v\nwant %s", c.text, err, c.want)
		}
	}
}

func TestEveryCutIsAnError(t *testing.T) {
	place := regexp.MustCompile(`^x\.def:\d+:\d+: `)
	for length := range len(strings.TrimSpace(tour)) {
		if _, err := Parse("x.def", []byte(tour[:length])); err == nil || !place.MatchString(err.Error()) {
			t.Fatalf("cut after %q: %v", tour[max(0, length-30):length], err)
		}
	}
}

// outcome is all that a reading in chunks of some size gives.
func outcome(text []byte, chunkSize int) string {
	f, err := parse("x.def", textfile.File{Text: text}, chunkSize, 2)
	if err != nil {
		return err.Error()
	}
	return describe(f) + lines(f.Warnings)
}

func TestChunksMakeNoDifference(t *testing.T) {
	big := routedDesign(60)
	for _, text := range [][]byte{
		[]byte(tour),
		big,
		bytes.Replace(big, []byte("core/n40 ("), []byte("core/n40 + ODD + ROUTED M9 ( 0.5 0 ) V89 ("), 1),
		bytes.Replace(big, []byte("core/n40 ("), []byte("core/n40 ) ("), 1),
		bytes.ReplaceAll(big, []byte("+ USE SIGNAL"), []byte("+ PROPERTY p \" ;\n - fake ( u A ) ;\n - fake \"")),
		big[:len(big)*3/4],
	} {
		want := outcome(text, len(text)*16)
		for _, size := range []int{1, 40, 333, 5000} {
			same(t, outcome(text, size), want)
		}
	}
}

// Tabs keep every offset, and leave all to the reading by tokens.
func TestUsualFormsAreReadAsByTokens(t *testing.T) {
	paths := func(text string) string {
		f, b := mustParse(t, text), new(strings.Builder)
		for _, net := range allNets(f) {
			for path := range f.NewDecoder().Paths(net) {
				fmt.Fprintf(b, "%+v\n", *path)
			}
		}
		return b.String() + describe(f)
	}
	texts := []string{
		string(routedDesign(20)),
		"DESIGN d ; VIAS ; - NEW ; - N ; END VIAS NETS ; - n + ROUTED M1 ( 1 2 ) NEW M1 ( 1 2 3 ) N NEW M1 ( 1 2 -3 ) ( * 5 0 ) NEW M1 ( * 6 ) N N ; END NETS END DESIGN",
	}
	for seed := range uint64(500) {
		texts = append(texts, inSection("NETS", randomNet(rand.New(rand.NewPCG(seed, 3)), false)))
	}
	for _, text := range texts {
		same(t, paths(text), paths(strings.ReplaceAll(text, " ", "\t")))
	}
}

func TestComponentNamedPin(t *testing.T) {
	f := mustParse(t, "DESIGN d ; COMPONENTS ; - pin INV ; END COMPONENTS NETS ; - n ( pin A ) ( Pin p ) ; END NETS END DESIGN")
	same(t, fmt.Sprint(slices.Collect(f.NewDecoder().Connections(&f.Nets[0]))), "[{pin A} {PIN p}]")
}

func TestDecoderStopsAndStartsAgain(t *testing.T) {
	f := mustParse(t, tour)
	decoder, net := f.NewDecoder(), &f.Nets[0]
	for range decoder.Paths(net) {
		for range decoder.Connections(net) {
			break
		}
		break
	}
	paths := 0
	for range decoder.Paths(net) {
		paths++
	}
	same(t, fmt.Sprint(paths, len(slices.Collect(decoder.Connections(net)))), "6 3")
}

func TestPublicDesigns(t *testing.T) {
	paths, _ := filepath.Glob("../../shared/designs/*/*.def")
	if len(paths) == 0 {
		t.Skip("needs ../shared")
	}
	for _, path := range paths {
		f, err := ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		same(t, outcome(f.text, 1000), outcome(f.text, 1<<30))
		checkEdits(t, f, 1)
	}
}

func TestNoBreakSpacesAreRefused(t *testing.T) {
	_, err := Parse("x.def", []byte(inSection("PINS", strings.ReplaceAll("- p + NET n ;", " ", noBreakSpace))))
	if err == nil || !strings.Contains(err.Error(), "x.def:3:2: this entry has no-break spaces") {
		t.Errorf("got %v", err)
	}
}
