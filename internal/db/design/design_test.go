package design

import (
	"context"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/lef"
)

// read takes a DEF and then its LEFs.
func read(t *testing.T, paths ...string) *Design {
	t.Helper()
	libs := lo.Map(paths[1:], func(path string, _ int) *lef.Library { return lo.Must(lef.ReadFile(path)) })
	return lo.Must(New(lo.Must(def.ReadFile(paths[0])), libs...))
}

func fixture(t *testing.T) *Design { return read(t, "testdata/shapes.def", "testdata/shapes.lef") }

func join(lefText, defBody string) (*Design, error) {
	file := lo.Must(def.Parse("x.def", []byte("DESIGN x ; UNITS DISTANCE MICRONS 1000 ; "+defBody+" END DESIGN")))
	return New(file, lo.Must(lef.Parse("x.lef", []byte("VERSION 5.8 ; "+lefText))))
}

func same(t *testing.T, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("\n got %+v\nwant %+v", got, want)
	}
}

// allShapes returns those that a filter wants, with the wiring last.
func allShapes(d *Design, f Filter) (list []Shape) {
	w := lo.Must(NewIndex(context.Background(), d, 1)).NewWalker()
	visit := func(o *Object) {
		for _, s := range o.Shapes {
			list = f.add(list, s)
		}
	}
	w.WalkFixed(f, visit)
	w.WalkWiring(f, nil, visit)
	return list
}

func describe(d *Design, shapes []Shape) []string {
	return lo.Map(shapes, func(s Shape, _ int) string {
		return fmt.Sprint(d.Layers[s.Layer].Name, " ", s.Box.Min.X, s.Box.Min.Y, s.Box.Max.X, s.Box.Max.Y)
	})
}

func TestLayersAndRules(t *testing.T) {
	d := fixture(t)
	m1, m2, m3 := d.Layer("m1"), d.Layer("m2"), d.Layer("m3")
	same(t, d.Warnings, []string(nil))
	same(t, []int64{d.Grid, d.Layers[m1].Tracks[0].Step}, []int64{5, 200})
	same(t, []WireRule{d.WireRule(nil, m3), d.WireRule(d.Rule("wide"), m1), d.WireRule(d.Rule("wide"), m3), d.WireRule(d.Rule("fat"), m2)},
		[]WireRule{{400, 0}, {300, 400}, {400, 0}, {700, 900}})
	same(t, [][]*Via{d.Rule("wide").Vias, d.Rule("fat").Vias}, [][]*Via{{d.Via("v23")}, {d.Via("drawn")}})
}

func TestOrientations(t *testing.T) {
	d := fixture(t)
	var got []string
	for i := range d.DEF.Components {
		if c := &d.DEF.Components[i]; d.Masters[c.Macro] != nil && c.Status != def.Unplaced {
			m := d.Masters[c.Macro]
			got = append(got, describe(d, m.Append(nil, m.Transform(c.Placement), Filter{})[:1])...)
		}
	}
	// The first shape is 1 by 0.5 in the lower left corner of a cell of 8 by 5.
	same(t, got, []string{
		"m1 0 0 1000 500", "m1 14500 0 15000 1000", "m1 27000 4500 28000 5000", "m1 30000 7000 30500 8000",
		"m1 47000 0 48000 500", "m1 50000 0 50500 1000", "m1 60000 4500 61000 5000", "m1 74500 7000 75000 8000",
	})
}

func TestWiring(t *testing.T) {
	d := lo.Must(join(`LAYER m1 TYPE ROUTING ; WIDTH 0.1 ; END m1 LAYER v TYPE CUT ; END v LAYER m2 TYPE ROUTING ; WIDTH 0.2 ; END m2`, `
		VIAS 1 ; - x + VIARULE r + CUTSIZE 10 10 + LAYERS m1 v m2 + CUTSPACING 10 10 + ENCLOSURE 1 2 3 4 + ROWCOL 2 2 + PATTERN 1_8_1_4 ; END VIAS
		NETS 1 ; - n + ROUTED m1 ( 0 0 7 ) ( 1000 * ) x ( * -500 ) VIRTUAL ( 0 900 ) ( 1 * ) ; END NETS`))
	same(t, describe(d, allShapes(d, Filter{})), []string{
		"m1 -7 -50 1050 50", "m1 984 -17 1016 17", "m2 982 -19 1018 19", "v 985 -15 995 -5", "v 1005 5 1015 15",
		"m2 900 -600 1100 100", "m2 -100 800 101 1000",
	})
}

func TestSlantedPathInMacro(t *testing.T) {
	d := lo.Must(join("MACRO c OBS LAYER m ; WIDTH 0.01 ; PATH 0 0 0.03 0.04 ; END END c", "COMPONENTS 1 ; - i c ; END COMPONENTS"))
	same(t, d.Masters[0].Shapes[0].Poly, []geom.Point{{X: -7, Y: -1}, {X: 1, Y: -7}, {X: 37, Y: 41}, {X: 29, Y: 47}})
}

func TestClearances(t *testing.T) {
	got := lo.Uniq(lo.FilterMap(allShapes(fixture(t), Filter{}), func(s Shape, _ int) (def.Clearance, bool) {
		return lo.FromPtr(s.Clearance), s.Clearance != nil
	}))
	same(t, fmt.Sprint(got), "[{700 -1} {300 -1} {500 -1} {-1 2000}]")
}

func TestFilterTakesWhatAScanTakes(t *testing.T) {
	d, random := fixture(t), rand.New(rand.NewPCG(1, 2))
	all := allShapes(d, Filter{})
	for _, near := range all {
		f := d.Only(near.Layer, random.IntN(len(d.Layers)))
		corner := lo.Ternary(random.IntN(2) == 0, near.Box.Min, near.Box.Max)
		f.Region = new(geom.Rect{Min: corner, Max: corner}.Grow(random.Int64N(3)))
		want := lo.Filter(all, func(s Shape, _ int) bool { return f.Layers[s.Layer] && s.Box.Touches(*f.Region) })
		same(t, slices.Sorted(slices.Values(describe(d, allShapes(d, f)))), slices.Sorted(slices.Values(describe(d, want))))
	}
}

func TestPlainWiringDoesNotAllocate(t *testing.T) {
	d := fixture(t)
	net, decoder, list := &d.DEF.Nets[2], d.DEF.NewDecoder(), make([]Shape, 0, 10)
	for path := range decoder.Paths(net) {
		same(t, testing.AllocsPerRun(10, func() {
			for piece := range d.Pieces(path) {
				list = piece.Append(list[:0], Filter{})
			}
		}), 0.0)
	}
	same(t, describe(d, list), []string{"m1 -300 69700 2300 70300"})
}

func TestViaStackWithoutTechnology(t *testing.T) {
	d := lo.Must(join("", `VIAS 2 ;
		- a + RECT X ( -9 -9 ) ( 9 9 ) + RECT Y ( -8 -8 ) ( 8 8 ) + RECT Z ( -1 -1 ) ( 1 1 ) ;
		- b + RECT li ( -1 -1 ) ( 1 1 ) + RECT mcon ( -1 -1 ) ( 1 1 ) + RECT X ( -2 -2 ) ( 2 2 ) ; END VIAS`))
	same(t, []int{d.Via("a").Cut, d.Via("b").Cut}, []int{d.Layer("Z"), d.Layer("mcon")})
}

func TestPreviewSeesNewNames(t *testing.T) {
	d := lo.Must(join("LAYER m TYPE ROUTING ; END m VIA v LAYER m ; RECT 0 0 1 1 ; END v", "NETS 1 ; - n ; END NETS"))
	editor := d.DEF.NewEditor(d.ViaMetals)
	editor.AddVia(&d.DEF.Nets[0], "v", geom.Point{X: 5})
	view := d.With(lo.Must(editor.Preview(&d.DEF.Nets[0])))
	same(t, describe(view, allShapes(view, Filter{})), []string{"m 5 0 1005 1000"})
}

func TestUndefinedNamesAreOneWarningForEachKind(t *testing.T) {
	d := lo.Must(join("MACRO c OBS VIA 0 0 inner ; END END c", `
		COMPONENTS 4 ; - i A ; - j A ; - k B ; - l c ; END COMPONENTS
		NETS 1 ; - n + NONDEFAULTRULE r + ROUTED m ( 0 0 ) v ; END NETS`))
	same(t, lo.Map(d.Warnings, func(w string, _ int) string { return strings.Split(w, ";")[0] }), []string{
		"no LEF defines macros A, B", "neither a LEF nor the DEF defines vias v, inner",
		"no LEF defines layer m", "neither a LEF nor the DEF defines non-default rule r",
	})
	same(t, [][]string{d.UndefinedMacros, d.UndefinedVias}, [][]string{{"A", "B"}, {"v"}})
}

func TestArrayLimitCountsTheViaOfTheArray(t *testing.T) {
	const vias = "VIA big CUTSIZE 1 1 ; LAYERS a b c ; ROWCOL 10 10 ; END big VIA small LAYER a ; RECT 0 0 1 1 ; END small"
	const net = "SPECIALNETS 1 ; - n + ROUTED a 0 ( 0 0 ) %s NEW a 0 ( 0 0 ) %s DO 1000 BY 1000 STEP 9000 9000 ; END SPECIALNETS"
	_, err := join(vias, fmt.Sprintf(net, "big", "small"))
	same(t, err, nil)
	_, err = join(vias, fmt.Sprintf(net, "small", "big"))
	same(t, fmt.Sprint(err), "x.def: an array of via big in net n has more than the limit of 16777216 shapes")
}

func TestRefusals(t *testing.T) {
	const via = "VIA v CUTSIZE 1 1 ; LAYERS a b c ; ROWCOL 1000 1000 ; %s END v "
	for text, want := range map[string]string{
		fmt.Sprintf(via, "PATTERN 1_G ;"):   "via v: PATTERN 1_G is malformed",
		fmt.Sprintf(via, "PATTERN 1_F_1 ;"): "via v: PATTERN 1_F_1 is malformed",
		fmt.Sprintf(via, "") + "MACRO c OBS VIA ITERATE 0 0 v DO 1000 BY 1000 STEP 1 1 ; END END c":                    "limit of 8388608 shapes",
		"MACRO c OBS LAYER m ;" + strings.Repeat(" RECT ITERATE 0 0 1 1 DO 1000 BY 1000 STEP 1 1 ;", 9) + " END END c": "limit of 8388608 shapes",
	} {
		if _, err := join(text, "COMPONENTS 1 ; - i c ; END COMPONENTS"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// KLayout cannot be asked about these: it refuses a VIA or a POLYGON in a pin, and drops fill vias.
func TestViasAndPolygonsOfPortsAndFills(t *testing.T) {
	d := lo.Must(join("VIA v LAYER m ; RECT 0 0 0.02 0.01 ; END v",
		"PINS 1 ; - p + NET n + POLYGON m ( 0 0 ) ( 9 0 ) ( 0 4 ) + VIA v ( 100 0 ) + FIXED ( 1000 2000 ) W ; END PINS FILLS 1 ; - VIA v ( 5 5 ) ; END FILLS"))
	same(t, describe(d, allShapes(d, Filter{})), []string{"m 996 2000 1000 2009", "m 990 2100 1000 2120", "m 5 5 25 15"})
}
