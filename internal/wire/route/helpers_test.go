package route_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire"
	"github.com/padsnap/padsnap/internal/wire/route"
	"github.com/padsnap/padsnap/internal/wire/scene"
	"github.com/padsnap/padsnap/lef"
)

// A trial is a repair to be made. Its terminals are the vias on HB, or else the components, or else the pin "top".
type trial struct {
	lef, def string
	sites    []geom.Point
	within   []string // --layers
	threads  int
	shorten  bool
}

// An outcome is what a repair made of a design.
type outcome struct {
	*wire.Result
	lef, def string
}

func at(x, y int64) geom.Point { return geom.Point{X: x, Y: y} }

// move repairs a layout on the plain technology.
func move(t *testing.T, l *layout, sites ...geom.Point) outcome {
	t.Helper()
	return trial{lef: plainTech, def: l.String(), sites: sites}.run(t)
}

func read(t *testing.T, lefText, defText string) *design.Index {
	t.Helper()
	d := lo.Must(design.New(lo.Must(def.Parse("test.def", []byte(defText))), lo.Must(lef.Parse("tech.lef", []byte(lefText)))))
	return lo.Must(design.NewIndex(t.Context(), d, 1))
}

func (c trial) run(t *testing.T) outcome {
	t.Helper()
	x := read(t, c.lef, c.def)
	terminals, layer := findTerminals(x)
	for i := range terminals {
		terminals[i].To, terminals[i].Class = c.sites[i], 1
	}
	options := wire.Options{Mode: wire.Repair, Route: route.Options{Shorten: c.shorten}}
	if c.within != nil {
		options.Within = &[2]int{x.Layer(c.within[0]), x.Layer(c.within[1])}
	}
	draft, err := wire.Rewire(t.Context(), scene.Build(x, drc.NewRules(x.Design), terminals, []int{layer}, c.threads), options)
	if err != nil {
		t.Fatal(err)
	}
	result := lo.Must(draft.Verify(t.Context(), nil))
	var text strings.Builder
	lo.Must0(result.Editor.Write(&text))
	return outcome{result, c.lef, text.String()}
}

func findTerminals(x *design.Index) (terminals []scene.Terminal, layer int) {
	x.NewWalker().Walk(x.Only(x.Layer("HB")), func(o *design.Object) {
		if o.Kind == design.Wiring {
			via := scene.Via{Entry: o.Entry, Element: o.Piece.ID, Definition: o.Piece.Definition, Transform: design.Transform{Offset: o.Origin}}
			terminals = append(terminals, scene.Terminal{From: o.Origin, Vias: []scene.Via{via}})
		}
	})
	if terminals != nil {
		return terminals, x.Layer("HB")
	}
	for i := range x.DEF.Components {
		c := &x.DEF.Components[i]
		terminals = append(terminals, scene.Terminal{From: c.At.Add(at(300, 300)), Component: c})
	}
	if top := slices.IndexFunc(x.DEF.Pins, func(p def.Pin) bool { return p.Name == "top" }); top >= 0 {
		port := &x.DEF.Pins[top].Ports[0]
		terminals = append(terminals, scene.Terminal{From: port.At, Ports: []*def.Port{port}})
	}
	return terminals, x.Layer("M4")
}

// wantClean checks that just the given nets are left, and that the written text has no other fault.
func (o outcome) wantClean(t *testing.T, left ...string) {
	t.Helper()
	if got := lo.Map(o.Left, func(l wire.Left, _ int) string { return l.Net }); !slices.Equal(got, left) {
		t.Errorf("left: %v, want %v", o.Left, left)
	}
	if faults := faultsOf(t, o.lef, o.def, left); faults != nil || len(o.Markers) > 0 {
		t.Errorf("%v %v\n%.800s", faults, o.Markers, o.def)
	}
}

// faultsOf reads a design afresh, and returns the rule of each marker, and "open" for each open net that is not excused.
func faultsOf(t *testing.T, lefText, defText string, excused []string) (faults []string) {
	t.Helper()
	x := read(t, lefText, defText)
	var shapes []drc.Shape
	x.NewWalker().Walk(design.Filter{}, func(o *design.Object) { shapes = drc.AppendObject(shapes, x.Netlist, o) })
	for _, m := range drc.NewRules(x.Design).NewChecker().Check(shapes, x.DEF.Die.Box) {
		faults = append(faults, m.Rule)
	}
	for _, open := range lo.Must(x.OpenNets(t.Context(), 1)) {
		if !slices.Contains(excused, x.Nets[open.Net].Name) {
			faults = append(faults, "open")
		}
	}
	return faults
}

// wiring returns the shapes of net a's wires and vias on a layer.
func (o outcome) wiring(t *testing.T, layer string) (shapes []design.Shape) {
	t.Helper()
	x := read(t, o.lef, o.def)
	x.NewWalker().Walk(x.Only(x.Layer(layer)), func(object *design.Object) {
		if object.Kind == design.Wiring && x.Nets[object.Net].Name == "a" {
			shapes = append(shapes, object.Shapes...)
		}
	})
	return shapes
}

func boxOf(shapes []design.Shape) geom.Rect {
	box, _ := design.BoxOn(shapes, shapes[0].Layer)
	return box
}

func narrowest(shapes []design.Shape) int64 {
	return lo.Min(lo.Map(shapes, func(s design.Shape, _ int) int64 { return min(s.Box.Dx(), s.Box.Dy()) }))
}
