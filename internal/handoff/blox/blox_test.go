package blox

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/safefile"
)

var sample = map[string]string{
	"work/dies.3dbv": `#!define PDK ../pdk
Header: {version: 2.5, unit: micron, precision: 2000}
ChipletDef:
  cpu: &die
    type: die
    design_area: [40, 20]
    thickness: 50
    regions:
      face:
        side: front
        coords: [[0, 0], [40, 0], [40, 20], [0, 20]]
        bmap: maps/cpu.bmap
    external: {APR_tech_file: [PDK/*.lef], liberty_file: [cpu.lib]}
  twin: {<<: *die, thickness: 60}
`,
	"work/top.3dbx": `Header:
  include: [dies.3dbv, ./dies.3dbv]
Design: {name: top}
ChipletInst: {a: {reference: cpu}, b: {reference: twin}}
Stack:
  a: {loc: [0, 0], z: 0, orient: R0}
  b: {loc: [1, 2.0000000000000004441], z: 50, orient: MZ}
Connection:
  bond: {top: b.regions.face, bot: a.regions.face}
  out: {top: a.regions.face, bot: ~}
`,
	"work/maps/cpu.bmap": "# bumps\r\nb1  BUMP\t1.50 2 p - # first\r\n\r\nb2 BUMP 3 4 - n\r\n",
	"pdk/tech.lef":       "",
}

// read writes the sample, with some replacements, and reads it in its folder.
func read(t *testing.T, replacements ...string) (*Assembly, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for path, text := range sample {
		lo.Must0(os.MkdirAll(filepath.Dir(path), 0o777))
		lo.Must0(os.WriteFile(path, []byte(strings.NewReplacer(replacements...).Replace(text)), 0o644))
	}
	return Read("work/top.3dbx")
}

func TestOrientations(t *testing.T) {
	// Where the point (3, 1) of a die of 40 by 20 lies, from the corner of the turned die.
	for name, want := range map[string][2]int64{
		"R0": {3, 1}, "R90": {19, 3}, "R180": {37, 19}, "R270": {1, 37}, "MY": {37, 1}, "MX": {3, 19}, "MX_R90": {1, 3}, "MY_R90": {19, 37},
		"MY_R180": {3, 19}, "MX_R180": {37, 1}, "MY_R270": {1, 3}, "MX_R270": {19, 37}, "MXR90": {1, 3},
	} {
		a, err := read(t, "orient: MZ", "orient: MZ_"+name)
		if err != nil {
			t.Fatal(err)
		}
		const um = int64(scale)
		b := a.Instances[1]
		if got := b.Transform().Apply(geom.Point{X: 3 * um, Y: um}); !b.FaceDown || got != (geom.Point{X: (1 + want[0]) * um, Y: (2 + want[1]) * um}) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
		if again, _, _ := parseOrient(orientNames[b.Orient]); again != b.Orient {
			t.Errorf("%v is written as %s", b.Orient, orientNames[b.Orient])
		}
	}
}

func TestErrorsHaveAFileAndALine(t *testing.T) {
	growing := "#!define A0 xxxxxxxxxxxxxxxx\n"
	for i := range 9 {
		growing += fmt.Sprintf("#!define A%d %s\n", i+1, strings.Repeat(fmt.Sprint("A", i), 16))
	}
	for _, c := range [][3]string{
		{"    thickness: 50", "\tthickness: 50", "(line 7 is indented with a tab"},
		{"[40, 0], [40, 20]", "[41, 0], [41, 20]", "dies.3dbv:11: region face reaches outside its die cpu"},
		{"[0, 20]]", "[0, 20], [5, 5]]", "dies.3dbv:11: region face is not the four corners"},
		{"        coords:", "        #", "dies.3dbv:9: region face lacks its coords"},
		{"type: die", "type: hier", "dies.3dbv:5: a chiplet of type"},
		{"thickness: 50", "shrink: 0.9", "dies.3dbv:7: a shrink other than 1"},
		{"thickness: 50", "thicknes: 50", `dies.3dbv:7: "thicknes" is not supported`},
		{"thickness: 50", "thickness: 1e30", "um is past the limit of 1000000 um"},
		{"thickness: 50", "thickness: .nan", "dies.3dbv:7: expected a number"},
		{"unit: micron", "unit: mm", "dies.3dbv:2: the unit"},
		{"*.lef", "*.tlef", "dies.3dbv:13: no file matches"},
		{"./dies.3dbv", "gone.3dbv", "top.3dbx:2: work/gone.3dbv: "},
		{"precision: 2000", "include: [top.3dbx]", "dies.3dbv:2: work/top.3dbx includes itself"},
		{"#!define PDK ../pdk\n", growing, "past the limit of 16 MiB"},
		{"twin: {<<: *die,", "twin: &t {<<: *t,", "past the limit of 1048576 values"},
		{"reference: twin", "reference: gpu", "top.3dbx:4: no ChipletDef defines"},
		{"orient: MZ", "orient: R45", "top.3dbx:7: \"R45\" is no orientation"},
		{"  a: {loc: [0, 0], z: 0, orient: R0}\n", "", "top.3dbx:4: instance a has no place"},
		{"top: b.regions.face", "top: b.regions.rear", "top.3dbx:9: chiplet twin has no region"},
		{"top: b.regions.face", "top: b/c.regions.face", "top.3dbx:9: \"b/c.regions.face\" is in a stack within a stack"},
		{"  out:", "  bond:", "top.3dbx:10: Connection has bond twice"},
		{"Connection:", "Path:", `top.3dbx:8: "Path" is not supported`},
	} {
		if _, err := read(t, c[0], c[1]); err == nil || !strings.Contains(filepath.ToSlash(err.Error()), c[2]) {
			t.Errorf("with %.40s: got %v, want %s", c[1], err, c[2])
		}
	}
}

func TestFacesMustMeet(t *testing.T) {
	for _, c := range [][3]string{
		{"z: 50", "z: 50.0", "[]"},
		{"z: 50", "z: 51", "is 0 um thick, but its faces are 1 um apart"},
		{"z: 50", "z: 49", "lies partly inside a"},
		{"orient: MZ", "orient: MY", "has b.regions.face as its top, which faces up"},
		{"loc: [1,", "loc: [40,", "which do not overlap"},
	} {
		if got := fmt.Sprint(lo.Must(read(t, c[0], c[1])).Faults()); !strings.Contains(got, c[2]) {
			t.Errorf("with %s: got %s, want %s", c[1], got, c[2])
		}
	}
}

func TestACopyFindsItsFiles(t *testing.T) {
	a := lo.Must(read(t))
	file := a.Chiplets[0].Regions[0].BumpMap
	bumps := lo.Must(ReadBumpMap(file))
	write := func(w io.Writer) error { return bumps.Write(w, []geom.Point{bumps.Bumps[0].At, {X: 3e9, Y: 4.25e9}}) }
	lo.Must0(os.MkdirAll("out/deep/maps", 0o777))
	lo.Must0(safefile.Write(t.Context(), lo.Must(a.Copy("out/deep", map[string]func(io.Writer) error{file.Path: write}))...))

	copied := lo.Must(Read("out/deep/top.3dbx")).Chiplets[1]
	if got := filepath.ToSlash(copied.LEF[0].Path); got != "pdk/tech.lef" {
		t.Errorf("the LEF is %s", got)
	}
	for path, want := range map[string]string{
		copied.Regions[0].BumpMap.Path: strings.Replace(sample["work/maps/cpu.bmap"], "3 4", "3 4.25", 1),
		"out/deep/top.3dbx":            sample["work/top.3dbx"],
		file.Path:                      sample["work/maps/cpu.bmap"],
	} {
		if got := string(lo.Must(os.ReadFile(path))); got != want {
			t.Errorf("%s is %q, want %q", path, got, want)
		}
	}
	if text := string(lo.Must(os.ReadFile("out/deep/dies.3dbv"))); !strings.Contains(text, "../../work/cpu.lib") {
		t.Errorf("the library is lost:\n%s", text)
	}
}

func TestBadRowsOfAMap(t *testing.T) {
	for _, c := range [][3]string{{"3 4 - n", "3 4 -", ":4: the row has 5 fields"}, {"3 4 -", "3,5 4 -", ":4: expected a number"}, {"b2", "b1", ":4: bump b1 is listed twice"}} {
		if _, err := ReadBumpMap(lo.Must(read(t, c[0], c[1])).Chiplets[0].Regions[0].BumpMap); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: got %v, want %s", c[1], err, c[2])
		}
	}
}
