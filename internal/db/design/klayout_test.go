package design

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/geom"
)

func TestShapesAreKLayouts(t *testing.T) {
	if _, err := os.Stat("/usr/lib/klayout/pymod"); err != nil {
		t.Skip("needs Debian's klayout")
	}
	const public = "../../../../shared/designs/"
	for _, files := range [][]string{
		{"testdata/shapes.def", "testdata/shapes.lef"},
		{"../../../testdata/sample/sample.def", "../../../testdata/sample/tech.lef", "../../../testdata/sample/cells.lef"},
		{public + "interposer/floorplan.def", public + "interposer/tech.lef", public + "interposer/bumps.lef"},
		{public + "sky130/gpio_control_block.def", public + "sky130/tech.lef", public + "sky130/cells.lef.gz"},
	} {
		t.Run(filepath.Base(files[0]), func(t *testing.T) {
			if _, err := os.Stat(files[0]); err != nil {
				t.Skip("the public designs are not here")
			}
			d := read(t, files...)
			args := []string{"testdata/compare.py", fmt.Sprint(d.DBU), files[0]}
			for _, path := range append(files[1:], emptyMacros(t, d)) {
				absolute, _ := filepath.Abs(path) // KLayout looks beside the DEF
				args = append(args, absolute)
			}
			python := exec.CommandContext(t.Context(), "/usr/bin/python3", args...)
			python.Env, python.Stdin = append(os.Environ(), "LD_LIBRARY_PATH=/usr/lib/klayout"), polygons(d)
			if out, err := python.CombinedOutput(); err != nil || bytes.Contains(out, []byte("only ")) {
				t.Errorf("%v\n%s", err, out)
			}
		})
	}
}

// emptyMacros writes a LEF with the undefined macros, without which KLayout stops.
func emptyMacros(t *testing.T, d *Design) string {
	text := "VERSION 5.8 ;\n"
	for _, name := range d.UndefinedMacros {
		text += fmt.Sprintf("MACRO %s SIZE 1 BY 1 ; END %[1]s\n", name)
	}
	path := filepath.Join(t.TempDir(), "empty.lef")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func polygons(d *Design) *strings.Reader {
	var text strings.Builder
	for _, s := range allShapes(d, Filter{}) {
		corners := s.Poly
		if corners == nil {
			corners = []geom.Point{s.Box.Min, {X: s.Box.Max.X, Y: s.Box.Min.Y}, s.Box.Max, {X: s.Box.Min.X, Y: s.Box.Max.Y}}
		}
		text.WriteString(d.Layers[s.Layer].Name)
		for _, p := range corners {
			fmt.Fprint(&text, " ", p.X, p.Y)
		}
		text.WriteByte('\n')
	}
	return strings.NewReader(text.String())
}
