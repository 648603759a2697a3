package drc

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/lef"
)

func indexOf(t *testing.T, d *design.Design) *design.Index {
	t.Helper()
	x, err := design.NewIndex(t.Context(), d, 1)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func checkAll(t *testing.T, x *design.Index) []Marker {
	t.Helper()
	markers, err := NewRules(x.Design).CheckAll(t.Context(), x, 2, nil)
	if err != nil {
		t.Fatal(err)
	}
	return markers
}

// routed returns a DEF section with the shapes of each net as patches.
func routed(shapes []Shape) string {
	paths := map[int32][]string{}
	for _, s := range shapes {
		layer := map[int]string{m1: "M1", v1: "V1"}[s.Layer]
		paths[s.Net] = append(paths[s.Net], fmt.Sprintf("%s ( %d %d ) RECT ( 0 0 %d %d )", layer, s.Box.Min.X, s.Box.Min.Y, s.Box.Dx(), s.Box.Dy()))
	}
	text := "NETS ;\n"
	for net := range int32(len(paths)) {
		text += fmt.Sprintf("- n%d + ROUTED %s ;\n", net, strings.Join(paths[net], "\nNEW "))
	}
	return text + "END NETS"
}

func TestTilesFindWhatOneWindowDoes(t *testing.T) {
	shapes := scatter(rand.New(rand.NewPCG(7, 8)), 1500, 3000)
	for x := int64(0); x < 3000; x += 100 { // two wires in pieces, too close through many tiles
		shapes = append(shapes, wire(0, x, 3400, x+100, 3420), wire(1, x, 3430, x+100, 3450))
	}
	for i := range shapes {
		shapes[i].Fixed = false
	}
	s := everyRule
	s.def += routed(shapes)
	x := indexOf(t, s.design(t))
	rules := NewRules(x.Design)
	want := rules.NewChecker().Check(shapes, everywhere)
	if !strings.Contains(describe(want), "SPACING 0 3420 3000 3430") {
		t.Fatal("the long marker is missing")
	}
	for threads, side := range map[int]int64{1: 9000, 2: 500, 3: 1100} {
		tiles, calls := cutUp(x.WiringBounds(), side, rules.Halo(m1)), 0
		tiles.mostShapes = 400
		got, err := rules.checkTiles(t.Context(), x, tiles, threads, func(done, total int) {
			if calls++; done != calls || total != tiles.rows*tiles.columns {
				t.Errorf("progress %d of %d", done, total)
			}
		})
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("tiles of %d: %v\nextra %s\nmissing %s", side, err, describe(without(got, want)), describe(without(want, got)))
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := rules.CheckAll(ctx, x, 1, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestOnlySignalWiringIsAtFault(t *testing.T) {
	s := stack{m1: spacing20, tail: "MACRO C SIZE 1 BY 1 ; PIN A PORT LAYER M1 ; RECT 0 0 0.1 0.02 ; END END A OBS LAYER M1 ; RECT 0 0.03 0.1 0.05 ; END END C", def: `
COMPONENTS ; - u C + PLACED ( 0 0 ) N ; END COMPONENTS
BLOCKAGES ; - LAYER M1 + EXCEPTPGNET RECT ( 500 0 ) ( 600 100 ) ; END BLOCKAGES
SPECIALNETS ; - VDD + USE POWER + ROUTED M1 20 ( 0 -15 ) ( 700 * ) ; - clk + ROUTED M1 20 ( 590 50 ) ( 700 * ) ; END SPECIALNETS
NETS ; - a ( u A ) + ROUTED M1 ( 10 10 ) ( 90 * ) NEW M1 ( 10 70 ) ( 90 * ) ; END NETS`}
	if got, want := describe(checkAll(t, indexOf(t, s.design(t)))), "SPACING 0 50 100 60; SHORT 590 40 600 60"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := checkAll(t, indexOf(t, stack{}.design(t))); got != nil {
		t.Errorf("an empty design has %v", got)
	}
}

func TestSince(t *testing.T) {
	old := Marker{"SPACING", m1, [2]int32{2, 1}, geom.R(0, 0, 100, 10), 10}
	for name, c := range map[string]struct {
		change func(*Marker)
		isNew  bool
	}{
		"the same":      {func(*Marker) {}, false},
		"shorter":       {func(m *Marker) { m.Box.Min.X = 40 }, false},
		"longer":        {func(m *Marker) { m.Box.Max.X++ }, true},
		"closer":        {func(m *Marker) { m.Box.Max.Y, m.Gap = 9, 9 }, true},
		"another net":   {func(m *Marker) { m.Nets[0] = 3 }, true},
		"another rule":  {func(m *Marker) { m.Rule = Short }, true},
		"another layer": {func(m *Marker) { m.Layer = m2 }, true},
	} {
		now := old
		c.change(&now)
		if got := Since([]Marker{old}, []Marker{now}); (len(got) == 1) != c.isNew {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestTranslate(t *testing.T) {
	from := indexOf(t, stack{def: "NETS ; - a ; - b ; - gone ; END NETS"}.design(t))
	to := indexOf(t, stack{def: "UNITS DISTANCE MICRONS 2000 ; NETS ; - b ; - new ; - a ; END NETS"}.design(t))
	box := geom.R(-1, 0, 3, 4)
	got := Translate([]Marker{{Short, m1, [2]int32{1, 0}, box, 1}, {Short, m1, [2]int32{2, 0}, box, 0}, {Short, m1, [2]int32{1, NoNet}, box, 0}}, from, to)
	box = geom.R(-2, 0, 6, 8)
	if want := []Marker{{Short, m1, [2]int32{2, 0}, box, 2}, {Short, m1, [2]int32{0, NoNet}, box, 0}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

const publicDesigns = "../../../../shared/designs/"

func readPublic(t *testing.T, defPath string, lefPaths ...string) *design.Index {
	t.Helper()
	file, err := def.ReadFile(publicDesigns + defPath)
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip("the public designs are not here")
	}
	libs := make([]*lef.Library, len(lefPaths))
	for i := 0; i < len(libs) && err == nil; i++ {
		libs[i], err = lef.ReadFile(publicDesigns + lefPaths[i])
	}
	if err != nil {
		t.Fatal(err)
	}
	d, err := design.New(file, libs...)
	if err != nil {
		t.Fatal(err)
	}
	return indexOf(t, d)
}

func TestRoutedDesignsAreClean(t *testing.T) {
	for _, files := range [][]string{
		{"f2f/small.def.gz", "f2f/tech.lef", "f2f/bottom.lef.gz", "f2f/upper.lef.gz"},
		{"sky130/digital_pll.def", "sky130/tech.lef", "sky130/cells.lef.gz"},
	} {
		x := readPublic(t, files[0], files[1:]...)
		if markers := checkAll(t, x); markers != nil {
			t.Errorf("%s: %.300s", files[0], describe(markers))
		}
		rules := NewRules(x.Design)
		for i, layer := range x.Layers {
			if unchecked := rules.Layer(i).Unchecked; unchecked != nil {
				t.Errorf("%s: %q on %s", files[0], unchecked, layer.Name)
			}
		}
	}
}

func TestANarrowDiagonalIsFoundAcrossTiles(t *testing.T) {
	x := indexOf(t, stack{def: "SPECIALNETS ; - a + USE SIGNAL + ROUTED M1 10 ( 0 9000 ) ( 9000 0 ) ; END SPECIALNETS"}.design(t))
	rules := NewRules(x.Design)
	want := checkAll(t, x)
	got, err := rules.checkTiles(t.Context(), x, cutUp(x.WiringBounds(), 700, rules.Halo(m1)), 1, nil)
	if err != nil || len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("got %q and %v, want %q", describe(got), err, describe(want))
	}
}
