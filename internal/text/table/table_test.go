package table

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

func save(t testing.TB, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "t.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func show(p *Points) string {
	var rows []string
	for i, at := range p.At {
		row := decimal.Pow10(p.Places).Format(at.X) + " " + decimal.Pow10(p.Places).Format(at.Y)
		if p.Names != nil {
			row = p.Names[i] + " " + row
		}
		rows = append(rows, row)
	}
	return strings.Join(rows, "|")
}

func utf16(text string) string {
	out := []byte{0xff, 0xfe}
	for _, r := range text {
		out = append(out, byte(r), byte(r>>8))
	}
	return string(out)
}

const bare, named = "1.5 -2|3 4.25", "a 1.5 -2|b 3 4.25"

var pointFiles = []struct{ about, text, want, warning string }{
	{"plain", "1.5,-2\n3,4.25\n", bare, ""},
	{"header, no last line end", "x,y\n1.5,-2\n3,4.25", bare, ""},
	{"names", "a,1.5,-2\nb,3,4.25\n", named, ""},
	{"numbers as names", "7,1,2\n8,3,4\n", "7 1 2|8 3 4", ""},
	{"mark and CRLF", "\ufeffName,X,Y\r\na,1.5,-2\r\nb,3,4.25\r\n", named, ""},
	{"CR", "1.5,-2\r3,4.25\r", bare, ""},
	{"UTF-16 and tabs", utf16("name\tx\ty\r\na\t1.5\t-2\r\nb\t3\t4.25\r\n"), named, ""},
	{"Latin-1", "name,x (\xb5m),y (\xb5m)\n\xe9,1\xb5m,2\n", "\xe9 1 2", ""},
	{"semicolons", "a;1,5;-2\nb;3;4,25\n", named, ""},
	{"Excel's note", "sep=;\nx;y\n1,5;-2\n3;4,25\n", bare, ""},
	{"quoted decimal commas", `"1,5",-2` + "\n" + `3,"4,25"`, bare, ""},
	{"blanks", "  1.5   -2\n3\t 4.25  # note\n", bare, ""},
	{"spaces after commas", "a, 1.5, -2\n\"b\" , 3 , \"4.25\"\n", named, ""},
	{"title and blank rows", "Bumps of die 2,,\n\nname,x,y\n,,\na,1.5,-2\n \nb,3,4.25\n,,\n", named, `:1: "Bumps of die 2" is above the header, and is skipped`},
	{"columns in any order", "Y,Label,X\n-2,a,1.5\n4.25,b,3\n", named, ""},
	{"long titles", "Thing,Bump X-coord [um],posY\na,1.5,-2\nb,3,4.25\n", named, ""},
	{"header in a comment", "# y,x\n-2,1.5\n4.25,3\n", bare, ""},
	{"empty first column", ",x,y\n,1.5,-2\n,3,4.25\n", bare, ""},
	{"trailing commas", "1.5,-2,\n3,4.25,\n", bare, ""},
	{"joined files", "x,y\n1.5,-2\nx,y\n3,4.25\n", bare, ""},
	{"exponents", "1.500000000000000000e+00,-2E0\n+3.,425e-2\n", bare, ""},
	{"units", "1.5um,−2 µm\n3000nm,0.00425mm\n", bare, ""},
	{"awkward names", "\"a,\"\"b\"\"\nc\",1,2\n'=d,3,4\n\"#e\",5,6\n", "a,\"b\"\nc 1 2|=d 3 4|#e 5 6", ""},
	{"grouped", "\"1,234\",\"5,678.5\"\n", "1234 5678.5", ""},
	{"grouped in German", "1.234;5,5\n1.000.000;1 234,5\n", "1234 5.5|1000000 1234.5", ""},
	{"three decimals", "1.234,5.678\n", "1.234 5.678", ""},
	{"three decimals in German", "1,234;5,678\n", "1.234 5.678", ""},
	{"the whole range", "1000000000000000000,-1e18\n", "1000000000000000000 -1000000000000000000", ""},
	{"row of units", "name,x,y\n-,(um),[nm]\na,1.5,-2000\nb,3,4250\n", named, ""},
	{"rows turned into comments", "#9,9\n1.5,-2\n#note,9\n####\n3,4.25\n", bare, ""},
	{"empty", "", "", ""},
	{"only a header", "x,y\n", "", ""},

	{"points with semicolons", "1.234;5.678\n", "1.234 5.678", ":1: 1.234 is read as 1.234"},
	{"unknown header", "u,v\n1.5,-2\n3,4.25\n", bare, `:1: "u v" is skipped as a title; the rows are read as x,y`},
	{"spare columns", "x,y,weight\n1.5,-2,9\n3,4.25\n", bare, ":1: these columns are not used: weight"},
	{"figures above the header", "pitch,2\nx,y\n1.5,-2\n3,4.25\n", bare, `:1: "pitch 2" is above the header`},
	{"dashes for units", "name,x,y\n-,-,-\na,1.5,-2\nb,3,4.25\n", named, ""},
	{"fenced", "```csv\n1.5,-2\n3,4.25\n```\n", bare, ""},
	{"bump map", "# instance cell x y port net\na B 1.5 -2 - n\nb B 3 4.25 p -\n", named, ""},
	{"own words", "Thing,New Y,New X\na,-2,1.5\nb,4.25,3\n", named, ""},
	{"own words and a spare column", "ballX,Ball,ballY,kind\n1.5,a,-2,s\n3,b,4.25,s\n", bare, ":1: these columns are not used: Ball, kind"},
	{"units in own words", "Breite (mm);Höhe (Mikrometer)\n1,5;-2000\n3;4250\n", bare, "is skipped as a title"},
	{"a unit of its own", "x (mil),y (mil)\n1.5,-2\n3,4.25\n", bare, ""},
	{"frame without titles", ",0,1\na,1.5,-2\nb,3,4.25\n", named, ":1: \" 0 1\" is skipped as a title"},
	{"caption", "Bumps,,\na,1.5,-2\nb,3,4.25\n", named, `:1: "Bumps" is skipped as a title`},
	{"lone name", "c\na 1.5 -2\nb 3 4.25\n", named, "if it is a row, its other fields are missing"},
	{"total", "a,1.5,-2\nb,3,4.25\nTotal,4.5,2.25\n", named, `:3: the row "Total" sums up other rows, and is skipped`},
	{"total of one", "a,1,2\nTotal,1,2\n", "a 1 2", ":2: "},
	{"total on top, rounded", "name;x;y\nSumme:;4,5;2,26\na;1,5;-2\nb;3;4,25\n", named, ":2: "},
	{"total without a label", "a,1.5,-2\nb,3,4.25\n\n,4.5,2.25\n", named, ":4: the row without a name holds the totals"},
	{"total in a spare column", "x,y,note\n1.5,-2,\n3,4.25,\n5,2,Total\n", bare, `:4: the row "Total" sums up`},
	{"subtotals", "a,1.5,-2\nA Total,1.5,-2\nb,3,4.25\nB Total,3,4.25\nGrand Total,4.5,2.25\n", named, ":5: "},
	{"more statistics", "a,1.5,-2\nb,3,4.25\nAverage,2.3,1.1\nMin,1.5,-2\nMax,3,4.25\nCount,2,2\n", named, ":6: "},
	{"a net named sum", "sum,1,2\nb,3,5\nTOTAL,4,7\n", "sum 1 2|b 3 5", ":3: "},
	{"a pile with such a net", "a,0,0\nb,0,0\nsum,0,0\nc,0,0\n", "a 0 0|b 0 0|sum 0 0|c 0 0", ""},
	{"a last net named total", "a,1,2\nb,3,5\ntotal,9,2\n", "a 1 2|b 3 5|total 9 2", `:3: the last row, "total", is used like any other`},
	{"sums that may be a point", "1,2\n3,4\n5,7\n9,13\n", "1 2|3 4|5 7|9 13", "the last row is the sum of those above"},
	{"name like a comment", "#1,5,5\na,1.5,-2\nb,3,4.25\n", named, ":1: lines that start with # are comments"},
}

func TestPointsAsPeopleSaveThem(t *testing.T) {
	for _, c := range pointFiles {
		var r Reader
		p, err := r.Points(save(t, c.text))
		if err != nil {
			t.Errorf("%s: %v", c.about, err)
			continue
		}
		warnings := strings.Join(r.Warnings, "\n")
		if got := show(p); got != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: got %q and warnings %q, want %q and %q", c.about, got, warnings, c.want, c.warning)
		}
	}
}

var badPointFiles = map[string]string{
	"#REF!,2\n3,4\n":                  `:1: "#REF!" is not a number`,
	"1,2\n3,abc\n":                    `:2: y is "abc", which is not a number`,
	"1,2x\n3,4\n":                     `:1: y is "2x", which is not a number`,
	"a,1,\nb,3,4\n":                   ":1: y is missing",
	"a,,\nb,3,4\n":                    ":1: x is missing",
	"a,3,4\nb,5,\n":                   ":2: y is missing",
	"name,x,y\na,-,-\n":               `:2: x is "-"`,
	"name,x\na,1\n":                   `:1: the header "name x" has no column y`,
	"Signal,Cell,Ost,Nord\na,B,1,2\n": ":1: the header \"Signal Cell Ost Nord\" does not say which column is which",
	"a,1,\n":                          `:1: "a 1" has an empty cell`,
	"a,NaN,NaN\nb,3,4\n":              `:1: x is "NaN"`,
	"pitch,2\nb,3,4\n":                ":1: this row has 2 fields, but the table has 3 (name,x,y); if it is a title, start it with #",
	"1,2\n3,4\nTotal,4,6\n":           `if "Total" is a row of totals, remove it`,
	"a,1,2\nTotal,,1\n":               `if "Total" is a row of totals, remove it`,
	"name,old x,old y,new x,new y\na,1,2,3,4\n": `:1: both`,
	"name,from_x,from_y,to_x,to_y\na,1,2,3,4\n": ":1: the file is a list of moves, as solve writes it",
	"a:1,a,10,20,30,40\n":                       "looks like a row of a list of moves",
	"name,weight\nclk,3\n":                      `:2: "clk 3" looks like a row of weights`,
	"x0,y0,x1,y1\n1,2,3,4\n":                    "looks like a row of rectangles",
	"{\n \"format\": 1\n}\n":                    "the file is JSON",
	"x (mil),y (um)\n1,2\n":                     `:1: "x (mil)" names a unit that is not read`,
	"1;2\n3,4\n5,6\n":                           ":1: ",
	"x,y\n1,2\n3\n":                             ":3: y is missing",
	"x,y\n1,5,2,5\n":                            ":2: this row has 4 fields, but the table has 2 (x,y); a field that holds a comma needs quotes",
	"1,2\n1,5,2\n":                              ":2: this row has 3 fields",
	"1,2\nNaN,inf\n":                            `:2: x is "NaN"`,
	"1,2\n\"3,4\n5,6\n":                         ":2: a quote is opened and never closed",
	"\"a\"b,1,2\n":                              ":1: text follows a closing quote",
	"\"1,234\",5\n":                             `:1: "1,234" could be 1.234 or 1234`,
	"1,5\t2.5\n1,234\t0\n":                      `:2: "1,234" could be`,
	"x,y,X\n1,2,3\n":                            `:1: both "x" and "X" could be the column x`,
	"1,2\n300nm,4\n":                            ":2: some lengths are in nm or mm",
	"1000000000000000001,0\n":                   ":1: 1000000000000000001 is out of range",
	"1e999999999999,0\n":                        "out of range",
	"500,1\n0.30000000000000004,1\n":            ":2: too-many-places",
	"VERSION 5.8 ;\nDESIGN top ;\n":             "the file is a DEF",
	"\"a\nb\",1,2\r\n\r\nc,1,2\r\nd,,2":         ":5: x is missing",
}

func TestBadPointsAreNamed(t *testing.T) {
	for text, want := range badPointFiles {
		if _, err := new(Reader).Points(save(t, text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestDecimalsRoundAwayFloatNoise(t *testing.T) {
	r := Reader{Decimals: new(3)}
	p, err := r.Points(save(t, "500,-1.0005\n0.30000000000000004,2.9999999999999996\n"))
	if want := "500 -1.001|0.3 3"; err != nil || show(p) != want {
		t.Errorf("got %v, %v, want %s", p, err, want)
	}
}

func TestFilesOfOneRunShareAUnit(t *testing.T) {
	var r Reader
	first, _ := r.Points(save(t, "x_nm,y_nm\n1500,20\n"))
	second, _ := r.Sites(save(t, "1.5um,2um\n"))
	if got := show(first) + "|" + show(second); got != "1500 20|1500 2000" {
		t.Error(got)
	}
}

func TestCorners(t *testing.T) {
	const want = "1 2|3 4.5|7 8|7 8"
	for _, text := range []string{
		"1,2,3,4.5\n7,8\n",
		"x0,y0,x1,y1\n1,2,3,4.5\n7,8,,\n",
		"X1;Y1;X2;Y2\n1;2;3;4,5\n7;8;7;8\n",
		"xmin,xmax,ymin,ymax\n1,3,2,4.5\n7,7,8,8\n",
	} {
		if p, err := new(Reader).Corners(save(t, text)); err != nil || show(p) != want {
			t.Errorf("%q: got %v, %v", text, p, err)
		}
	}
	for _, text := range []string{"x,y,width,height\n1,2,3,4\n", "1,2,3\n", "1,2\n1,2,3\n", "1,2\n1,2,3,4,5\n"} {
		if _, err := new(Reader).Corners(save(t, text)); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestBumpMapRoundTrip(t *testing.T) {
	bumps := []Bump{
		{"b[0]", "BUMP", "clk", "top/clk", geom.Point{X: 12801, Y: -400}},
		{"b1", "BUMP", "", "", geom.Point{X: 0, Y: 2468}},
	}
	var out bytes.Buffer
	if err := WriteBumps(&out, bumps, 2000); err != nil {
		t.Fatal(err)
	}
	if want := "# instance cell x y port net\nb[0] BUMP 6.4005 -0.2 clk top/clk\nb1 BUMP 0 1.234 - -\n"; out.String() != want {
		t.Errorf("got %q", out.String())
	}
	sites, warnings, err := ReadSiteList(save(t, out.String()), 2000)
	if err != nil || warnings != nil || !slices.Equal(sites, []Site{{At: bumps[0].At, Name: "b[0]", Cell: "BUMP", Net: "top/clk"}, {At: bumps[1].At, Name: "b1", Cell: "BUMP"}}) {
		t.Errorf("got %v, %v, %v", sites, warnings, err)
	}
	if err := WriteBumps(&out, []Bump{{Instance: "a b"}}, 1); err == nil {
		t.Error("a name with a blank was written")
	}
}

func TestBadSites(t *testing.T) {
	for text, want := range map[string]string{
		"a B 1 2 - -\nb B 1.0001 2 - -\n":                 ":2: 1.0001 um is not a whole number of database units",
		"a B 1 2 - -\nb 1 2 - -\n":                        ":2: this row has 5 fields",
		"name,net,from_x,from_y,to_x,to_y\na,n,1,2,3,4\n": ":1: moves-for-places",
		"x_dbu,y_dbu\n1000,2000\n":                        `:1: "y_dbu" names a unit that is not read`,
		"x,y\n(inch),(inch)\n1,2\n":                       `:2: "(inch)" names a unit`,
		"a B 1 two - -\nb B 1 2 - -\n":                    ":1: ",
	} {
		if _, _, err := ReadSiteList(save(t, text), 1000); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestMostSpecificWeightWins(t *testing.T) {
	w, err := ReadWeights(save(t, "Net;Weight\nd[3];7\nclk*;2,5\n*;2\nclk_a*;4\nnone;3\n"))
	if err != nil {
		t.Fatal(err)
	}
	terminals := [][2]string{{"v1", `d\[3\]`}, {"clk_b", ""}, {"v3", "clk_a1"}, {"v4", "d3"}, {"", ""}}
	got, warnings := w.ForNames(len(terminals), func(i int) []string { return terminals[i][:] })
	if want := []int64{70, 25, 40, 20, 10}; !slices.Equal(got, want) || w.Scale != 10 {
		t.Errorf("got %v at scale %d, want %v", got, w.Scale, want)
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], `:6: "none" sets the weight of no terminal`) {
		t.Errorf("warnings: %q", warnings)
	}
	for _, text := range []string{"a,0", "a,-1", "a,2\nb,heavy", "a,1e10", "a,2um", "a,2\n,3", "a,\nb,3", "a,n/a\nb,3", "x,y\n1,2"} {
		if _, err := ReadWeights(save(t, text)); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestPairs(t *testing.T) {
	for text, line := range map[string]int{"a,b\n": 1, "# map\na  b\n": 2, "Top;Bottom\nb;a\n": 2} {
		if got, _, err := ReadPairs(save(t, text)); err != nil || !slices.Equal(got, []Pair{{"a", "b", line, strings.HasPrefix(text, "Top"), strings.HasPrefix(text, "Top")}}) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	if _, _, err := ReadPairs(save(t, "a,b\nc\n")); err == nil {
		t.Error("a lone name was accepted")
	}
}

func TestNamesDoNotBecomeFormulas(t *testing.T) {
	var out bytes.Buffer
	at := geom.Point{X: -1, Y: 20}
	if err := WriteMoves(&out, []Move{{"=1+1", "@a", at, at}, {"-x,y", `+"z"`, at, at}, {"a[0]", "", at, at}}); err != nil {
		t.Fatal(err)
	}
	want := `name,net,from_x,from_y,to_x,to_y
'=1+1,'@a,-1,20,-1,20
"'-x,y","'+""z""",-1,20,-1,20
a[0],,-1,20,-1,20
`
	if out.String() != want {
		t.Errorf("got\n%s", &out)
	}
}

// FuzzTables checks that no input panics, that the fast reader agrees with the
// general one, and that what is read survives being written and read again.
func FuzzTables(f *testing.F) {
	for _, c := range pointFiles {
		f.Add(c.text)
	}
	for text := range badPointFiles {
		f.Add(text)
	}
	f.Add("a B 1 2 - - # c\n")
	f.Add(strings.Repeat("123,-45\n", 20))
	path := save(f, "")
	f.Fuzz(func(t *testing.T, text string) {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		_, _, _ = ReadSiteList(path, 1000)
		_, _, _ = ReadPairs(path)
		_, _ = new(Reader).Corners(path)
		if w, err := ReadWeights(path); err == nil {
			w.ForNames(1, func(int) []string { return []string{"a", "b"} })
		}
		if l, err := ReadLimits(path); err == nil {
			l.For(1, 1000, func(int) []string { return []string{"a"} })
		}
		_, _, _ = ReadSlacks(path)
		p, err := new(Reader).Points(path)
		if err != nil {
			if !strings.HasPrefix(err.Error(), path) {
				t.Errorf("the error does not name the file: %v", err)
			}
			return
		}
		var out bytes.Buffer
		if err := WriteAssignment(&out, p, p.At, 1); err != nil {
			t.Fatal(err)
		}
		again, err := new(Reader).Points(save(t, strings.Replace(out.String(), "from_x,from_y", "x,y", 1)))
		if !strings.ContainsAny(text, "\x00\x1a") && (err != nil || !reflect.DeepEqual(p, again)) {
			t.Errorf("read %s, and after writing it %v", fmt.Sprint(p), fmt.Sprint(again, err))
		}
	})
}
