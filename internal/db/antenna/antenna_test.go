package antenna

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/lef"
)

const (
	m1 = iota
	v1
	m2
	v2
	m3
)

var upwards = [][]int{{m1, v1, m2, v2, m3}}

// A chip has wires and pins one micron wide, metal half a micron thick, and cuts of a quarter square micron.
type chip struct {
	metal, cut string // rules of each such layer
	gate       string // more statements of the gate's pin, whose area is 2
	driver     string // those of the driver's
	tail       string
	outside    string // the net and the statements of the design's pin
}

// index places gates g and h at x = 0 and 40, and a driver d at x = 20, and joins those that the net names.
func (c chip) index(t *testing.T, net string) *design.Index {
	t.Helper()
	text := "VERSION 5.8 ;\n" + c.tail
	for i := 1; i <= 3; i++ {
		text += fmt.Sprintf("LAYER M%d TYPE ROUTING ; DIRECTION HORIZONTAL ; WIDTH 1 ; THICKNESS 0.5 ; %s END M%[1]d\n", i, c.metal)
		if i < 3 {
			text += fmt.Sprintf("LAYER V%d TYPE CUT ; %s END V%[1]d\n", i, c.cut)
		}
	}
	for i := 1; i < 3; i++ {
		text += fmt.Sprintf("VIA X%d LAYER M%[1]d ; RECT -.5 -.5 .5 .5 ; LAYER V%[1]d ; RECT -.25 -.25 .25 .25 ; LAYER M%d ; RECT -.5 -.5 .5 .5 ; END X%[1]d\n", i, i+1)
	}
	const macro = "MACRO %s SIZE 1 BY 1 ; PIN P %s PORT LAYER M1 ; RECT 0 0 1 1 ; END END P END %[1]s\n"
	text += fmt.Sprintf(macro, "G", "DIRECTION INPUT ; ANTENNAGATEAREA 2 ; "+c.gate) + fmt.Sprintf(macro, "D", "DIRECTION OUTPUT ; "+c.driver)
	file := lo.Must(def.Parse("t.def", []byte(`VERSION 5.8 ; UNITS DISTANCE MICRONS 100 ;
COMPONENTS 3 ; - g G + PLACED ( -50 -50 ) N ; - d D + PLACED ( 1950 -50 ) N ; - h G + PLACED ( 3950 -50 ) N ; END COMPONENTS
PINS 1 ; - out + NET `+cmp.Or(c.outside, "other")+` + LAYER M2 ( -50 -50 ) ( 50 50 ) + FIXED ( 900 900 ) N ; END PINS
NETS 1 ; - n `+net+" ; END NETS\nEND DESIGN\n")))
	return lo.Must(design.NewIndex(t.Context(), lo.Must(design.New(file, lo.Must(lef.Parse("t.lef", []byte(text))))), 1))
}

func show(x *design.Index, found []Violation) string {
	return strings.Join(lo.Map(found, func(v Violation, _ int) string {
		return fmt.Sprintf("%s %s %.4g/%.4g", x.Layers[v.Layer].Name, strings.TrimPrefix(v.Rule(), "ANTENNA"), v.Ratio, v.Limit)
	}), ", ")
}

const (
	// The gate has 10 square microns of M1 with a perimeter of 22, and then 12 of M2 join it to the driver.
	driven = "( g P ) ( d P ) + ROUTED M1 ( 0 0 ) ( 900 0 ) X1 ( 2000 0 ) X1"
	// The same, but M3 leaves the gate only 1 of M1 and 1 of M2 before the driver is joined.
	jumped = "( g P ) ( d P ) + ROUTED M1 ( 0 0 ) X1 X2 ( 200 0 ) X2 X1 ( 2000 0 )"
	diode  = "ANTENNADIFFAREA 0.5 ;"
)

func TestEachRatio(t *testing.T) {
	for about, c := range map[string]struct {
		chip      chip
		net, want string
	}{
		"at the limit":            {chip{metal: "ANTENNAAREARATIO 5 ;", driver: diode}, driven, ""},
		"over it":                 {chip{metal: "ANTENNAAREARATIO 4.9 ;", driver: diode}, driven, "M1 AREARATIO 5/4.9"},
		"a jumper":                {chip{metal: "ANTENNAAREARATIO 1 ;", driver: diode}, jumped, ""},
		"an output without area":  {chip{metal: "ANTENNAAREARATIO 5 ;"}, driven, "M2 AREARATIO 6/5"},
		"side area":               {chip{metal: "ANTENNASIDEAREARATIO 5 ;", driver: diode}, driven, "M1 SIDEAREARATIO 5.5/5"},
		"by diffusion":            {chip{metal: "ANTENNAAREARATIO 9 ; ANTENNADIFFAREARATIO PWL ( ( 0 1 ) ( 1 9 ) ) ;", driver: diode}, driven, "M2 DIFFAREARATIO 6/5"},
		"also without any":        {chip{metal: "ANTENNADIFFSIDEAREARATIO PWL ( ( 0 5 ) ( 1 99 ) ) ;", driver: diode}, driven, "M1 DIFFSIDEAREARATIO 5.5/5"},
		"cumulative":              {chip{metal: "ANTENNACUMDIFFAREARATIO 10 ;", driver: diode}, driven, "M2 CUMDIFFAREARATIO 11/10"},
		"cumulative side area":    {chip{metal: "ANTENNACUMSIDEAREARATIO 11 ;"}, driven, "M2 CUMSIDEAREARATIO 12/11"},
		"cuts":                    {chip{cut: "ANTENNAAREARATIO 0.1 ;"}, driven, "V1 AREARATIO 0.125/0.1"},
		"cumulative cuts":         {chip{cut: "ANTENNACUMAREARATIO 0.2 ;"}, jumped, "V2 CUMAREARATIO 0.25/0.2"},
		"metal plus cuts":         {chip{metal: "ANTENNACUMROUTINGPLUSCUT ; ANTENNACUMAREARATIO 12 ;", cut: "ANTENNACUMROUTINGPLUSCUT ; ANTENNAAREAFACTOR 10 ;"}, driven, "M2 CUMAREARATIO 12.25/12"},
		"a factor":                {chip{metal: "ANTENNADIFFAREARATIO 9 ; ANTENNAAREAFACTOR 2 ;", driver: diode}, driven, "M1 DIFFAREARATIO 10/9, M2 DIFFAREARATIO 12/9"},
		"only with diffusion":     {chip{metal: "ANTENNADIFFSIDEAREARATIO 9 ; ANTENNASIDEAREAFACTOR 2 DIFFUSEONLY ;", driver: diode}, driven, "M2 DIFFSIDEAREARATIO 13/9"},
		"gate plus diffusion":     {chip{metal: "ANTENNADIFFAREARATIO 3 ; ANTENNAGATEPLUSDIFF 2 ;", driver: diode}, driven, "M1 DIFFAREARATIO 5/3, M2 DIFFAREARATIO 4/3"},
		"area minus diffusion":    {chip{metal: "ANTENNACUMDIFFAREARATIO 4 ; ANTENNAAREAMINUSDIFF 100 ;", driver: diode}, driven, "M1 CUMDIFFAREARATIO 5/4, M2 CUMDIFFAREARATIO 5/4"},
		"reduced by diffusion":    {chip{metal: "ANTENNADIFFAREARATIO 2 ; ANTENNAAREADIFFREDUCEPWL ( ( 0 1 ) ( 1 0 ) ) ;", driver: diode}, driven, "M1 DIFFAREARATIO 5/2, M2 DIFFAREARATIO 3/2"},
		"another oxide's rule":    {chip{metal: "ANTENNAMODEL OXIDE2 ; ANTENNAAREARATIO 1 ;"}, driven, ""},
		"that oxide's gate":       {chip{metal: "ANTENNAAREARATIO 9 ; ANTENNAMODEL OXIDE2 ; ANTENNAAREARATIO 8 ;", gate: "ANTENNAMODEL OXIDE2 ; ANTENNAGATEAREA 1 ;", driver: diode}, driven, "M1 AREARATIO 10/8"},
		"metal behind the pin":    {chip{metal: "ANTENNAAREARATIO 6 ;", gate: "ANTENNAPARTIALMETALAREA 4 LAYER M1 ;"}, driven, "M1 AREARATIO 7/6"},
		"damage behind the pin":   {chip{metal: "ANTENNACUMAREARATIO 20 ;", gate: "ANTENNAPARTIALMETALAREA 4 LAYER M1 ; ANTENNAMAXAREACAR 10 LAYER M1 ;"}, driven, "M2 CUMAREARATIO 21/20"},
		"a diode behind a layer":  {chip{metal: "ANTENNAAREARATIO 4 ;", gate: "ANTENNADIFFAREA 1 LAYER M2 ;"}, driven, "M1 AREARATIO 5/4"},
		"the library's diffusion": {chip{metal: "ANTENNAAREARATIO 5 ;", tail: "ANTENNAOUTPUTDIFFAREA 1 ;\n"}, driven, ""},
		"a gate outside":          {chip{metal: "ANTENNAAREARATIO 4 ;", outside: "n + ANTENNAPINGATEAREA 20000"}, "( PIN out ) + ROUTED M2 ( 900 0 ) ( * 900 )", "M2 AREARATIO 5/4"},
		"gates share the metal":   {chip{metal: "ANTENNAAREARATIO 10 ;"}, "( g P ) ( h P ) + ROUTED M1 ( 0 0 ) X1 ( 4000 0 ) X1", "M2 AREARATIO 10.25/10"},
	} {
		x := c.chip.index(t, c.net)
		if got := show(x, lo.Must(NewRules(x, upwards).CheckAll(t.Context(), 2))); got != c.want {
			t.Errorf("%s: got %q, want %q", about, got, c.want)
		}
	}
}

func TestOrderOfMakingDecides(t *testing.T) {
	x := chip{metal: "ANTENNAAREARATIO 4 ;", driver: diode}.index(t, "( g P ) ( d P ) + ROUTED M1 ( 0 0 ) X1 ( 1900 0 ) X2 ( 2000 0 ) X2 X1")
	if got := show(x, NewRules(x, upwards).NewChecker().Net(0)); got != "" {
		t.Errorf("M2 joins the diode at once, but gives %q", got)
	}
	x = chip{metal: "ANTENNAAREARATIO 4 ;", driver: diode}.index(t, "( g P ) ( d P ) + ROUTED M1 ( 0 0 ) X1 ( 1000 0 ) X2 ( 2000 0 ) X2 X1")
	rules := NewRules(x, [][]int{{m1, v1, m2, v2}, {m3, v2}})
	if got := show(x, rules.NewChecker().Net(0)); got != "M2 AREARATIO 5.5/4" || rules.After(m1) != m2 || rules.After(m2) != design.NoLayer {
		t.Errorf("got %q, and %d after M2", got, rules.After(m2))
	}
}

func TestSinceGoesByGate(t *testing.T) {
	check := func(g, h int) ([]Violation, *design.Index) {
		x := chip{metal: "ANTENNAAREARATIO 3 ;"}.index(t, fmt.Sprintf("( g P ) ( h P ) + ROUTED M1 ( 0 0 ) ( %d 0 ) NEW M1 ( 4000 0 ) ( 4000 %d )", g, h))
		return NewRules(x, upwards).NewChecker().Net(0), x
	}
	old, from := check(900, 100)
	for _, c := range []struct{ g, h, fresh, worse int }{{-900, 100, 0, 0}, {1100, 100, 0, 1}, {100, 900, 1, 0}} {
		now, to := check(c.g, c.h)
		if fresh, worse := Since(Translate(old, from, to), now); len(fresh) != c.fresh || len(worse) != c.worse {
			t.Errorf("%+v: %d are fresh and %d worse", c, len(fresh), len(worse))
		}
	}
}

func TestWhatCannotBeCheckedIsNamed(t *testing.T) {
	if NewRules(chip{}.index(t, driven), upwards) != nil {
		t.Error("a LEF without ratios has rules")
	}
	rules := NewRules(chip{cut: "ANTENNASIDEAREARATIO 1 ;"}.index(t, driven), upwards)
	if len(rules.Unchecked) != 2 || !strings.Contains(rules.Unchecked[0].Rule, "THICKNESS") {
		t.Errorf("got %v", rules.Unchecked)
	}
}

// TestAgainstPixels compares the ratios of random shapes with a flood fill of square microns.
func TestAgainstPixels(t *testing.T) {
	x := chip{metal: "ANTENNAAREARATIO 1e-6 ; ANTENNASIDEAREARATIO 1e-6 ;", cut: "ANTENNAAREARATIO 1e-6 ;"}.index(t, "( g P )")
	c, random := NewRules(x, upwards).NewChecker(), rand.New(rand.NewPCG(3, 4))
	for range 300 {
		pixels := map[[3]int64]bool{}
		shapes := lo.Times(25, func(i int) design.Shape {
			box, layer := geom.R(0, 0, 1, 1), m1
			if i > 0 {
				box, layer = geom.R(0, 0, 1+random.Int64N(4), 1+random.Int64N(4)).Add(geom.Point{X: random.Int64N(7), Y: random.Int64N(7)}), random.IntN(5)
			}
			for p := range box.Dx() * box.Dy() {
				pixels[[3]int64{box.Min.X + p%box.Dx(), box.Min.Y + p/box.Dx(), int64(layer)}] = true
			}
			return design.Shape{Shape: geom.Shape{Box: geom.R(100*box.Min.X, 100*box.Min.Y, 100*box.Max.X, 100*box.Max.Y)}, Layer: layer}
		})
		c.Reset(0)
		c.AddPin(design.PinRef{}, shapes[:1])
		c.AddWiring(shapes[1:])
		got, want := lo.Map(c.Violations(), func(v Violation, _ int) float64 { return v.Ratio }), floodRatios(pixels)
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Fatalf("%v: got %v, want %v", shapes, got, want)
		}
	}
}

func floodRatios(pixels map[[3]int64]bool) (ratios []float64) {
	for made := int64(m1); made <= m3; made++ {
		seen, area, sides := map[[3]int64]bool{{}: true}, 0.0, 0.0
		for queue := [][3]int64{{}}; len(queue) > 0; queue = queue[1:] {
			p := queue[0]
			for i, step := range [][3]int64{{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}} {
				next := [3]int64{p[0] + step[0], p[1] + step[1], p[2] + step[2]}
				if p[2] == made && i < 4 && !pixels[next] {
					sides++
				}
				if pixels[next] && next[2] <= made && !seen[next] {
					seen[next], queue = true, append(queue, next)
				}
			}
			if p[2] == made {
				area++
			}
		}
		if area > 0 {
			ratios = append(ratios, area/2)
		}
		if area > 0 && made%2 == 0 {
			ratios = append(ratios, sides*0.5/2)
		}
	}
	return ratios
}
