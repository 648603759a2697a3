package verify_test

import (
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/scene"
	"github.com/padsnap/padsnap/internal/wire/verify"
	"github.com/padsnap/padsnap/lef"
)

const tech = `UNITS DATABASE MICRONS 1000 ; END UNITS
LAYER M1 TYPE ROUTING ; WIDTH 0.1 ; SPACINGTABLE PARALLELRUNLENGTH 0 WIDTH 0 0.1 WIDTH 0.5 0.3 ; END M1
LAYER HB TYPE CUT ; SPACING 0.1 ; END HB
LAYER M2 TYPE ROUTING ; WIDTH 0.1 ; SPACING 0.1 ; END M2
VIA BOND LAYER M1 ; RECT -.05 -.05 .05 .05 ; LAYER HB ; RECT -.05 -.05 .05 .05 ; LAYER M2 ; RECT -.05 -.05 .05 .05 ; END BOND
`

// Net a runs between two pins at y = 2000, below net b and above a wide strap. Pin c has no wiring.
const layout = `DESIGN test ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( 6000 6000 ) ;
PINS 3 ;
- a1 + NET a + LAYER M1 ( -50 -50 ) ( 50 50 ) + PLACED ( 1000 2000 ) N ;
- a2 + NET a + LAYER M1 ( -50 -50 ) ( 50 50 ) + PLACED ( 3000 2000 ) N ;
- c + NET c + LAYER M1 ( -50 -50 ) ( 50 50 ) + PLACED ( 4000 2000 ) N ;
END PINS
SPECIALNETS 1 ; - vdd + USE POWER + ROUTED M1 600 ( 0 700 ) ( 6000 * ) ; END SPECIALNETS
NETS 2 ;
- a ( PIN a1 ) ( PIN a2 ) + ROUTED M1 ( 1000 2000 ) ( 3000 * ) ;
- b + ROUTED M1 ( 1000 3000 ) ( 3000 * ) ;
END NETS
END DESIGN
`

// A bench edits net a. Pin c is a terminal.
type bench struct {
	*def.Editor
	a    *def.Net
	wire def.ElementID
	site geom.Point
}

func (b *bench) add(x0, y0, x1, y1 int64) {
	b.AddWire(b.a, def.NewWire{Layer: "M1", From: geom.Point{X: x0, Y: y0}, To: geom.Point{X: x1, Y: y1}})
}

func check(t *testing.T, edit func(*bench)) []verify.Fault {
	t.Helper()
	file := lo.Must(def.Parse("test.def", []byte(layout)))
	d := lo.Must(design.New(file, lo.Must(lef.Parse("test.lef", []byte(tech)))))
	from := geom.Point{X: 4000, Y: 2000}
	b := &bench{Editor: file.NewEditor(d.ViaMetals), a: &file.Nets[0], site: from}
	for path := range file.NewDecoder().Paths(b.a) {
		b.wire = path.Elements[0].ID
	}
	edit(b)
	s := scene.New(d, []scene.Terminal{{From: from, To: b.site, Ports: []*def.Port{&file.Pins[2].Ports[0]}}}, d.Layer("HB"), 1)
	s.Old()
	return lo.Must(verify.Check(t.Context(), s, b.Editor, []geom.Point{b.site}, []int{0}))
}

func TestCheck(t *testing.T) {
	const a, b = 0, 1
	for name, c := range map[string]struct {
		edit func(*bench)
		kind verify.Kind // empty if all is well
		net  int
	}{
		"no change":             {func(*bench) {}, "", 0},
		"just clear of a wire":  {func(e *bench) { e.add(2000, 2000, 2000, 2800) }, "", 0},
		"close to a wire":       {func(e *bench) { e.add(2000, 2000, 2000, 2801) }, verify.Spacing, a},
		"on a wire":             {func(e *bench) { e.add(2000, 2000, 2000, 2900) }, verify.Short, a},
		"just clear of a strap": {func(e *bench) { e.add(2000, 2000, 2000, 1350) }, "", 0},
		"close to a strap":      {func(e *bench) { e.add(2000, 2000, 2000, 1349) }, verify.Spacing, a},
		"on a foreign pin":      {func(e *bench) { e.add(3000, 2000, 4000, 2000) }, verify.Short, a},
		"a notch":               {func(e *bench) { e.add(2000, 2000, 2000, 2150); e.add(2000, 2150, 2500, 2150) }, verify.Spacing, a},
		"a bond of its own":     {func(e *bench) { e.AddVia(e.a, "BOND", geom.Point{X: 2000, Y: 2000}) }, verify.Short, a},
		"a wire removed":        {func(e *bench) { e.Remove(e.a, e.wire) }, verify.Open, a},
		"a wire cut short":      {func(e *bench) { e.Trim(e.a, e.wire, geom.Point{X: 1000, Y: 2000}, geom.Point{X: 2500, Y: 2000}) }, verify.Open, a},
		"a pad on a wire":       {func(e *bench) { e.site = geom.Point{X: 2000, Y: 3000} }, verify.Short, b},
		"a pad by a strap":      {func(e *bench) { e.site = geom.Point{X: 4000, Y: 1200} }, verify.Spacing, scene.None},
		"a detour": {func(e *bench) {
			e.Remove(e.a, e.wire)
			e.add(1000, 2000, 1000, 2500)
			e.add(1000, 2500, 3000, 2500)
			e.add(3000, 2500, 3000, 2000)
		}, "", 0},
	} {
		faults := check(t, c.edit)
		if (len(faults) == 0) != (c.kind == "") || slices.ContainsFunc(faults, func(f verify.Fault) bool { return f.Kind != c.kind || f.Net != c.net }) {
			t.Errorf("%s: %+v", name, faults)
		}
	}
}
