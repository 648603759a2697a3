package design

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/lef"
)

const twoMetals = `VERSION 5.8 ;
LAYER A TYPE ROUTING ; DIRECTION HORIZONTAL ; WIDTH 0.1 ; END A
LAYER C TYPE CUT ; END C
LAYER B TYPE ROUTING ; DIRECTION VERTICAL ; WIDTH 0.1 ; END B
VIA AB LAYER A ; RECT -0.1 -0.06 0.2 0.06 ; LAYER C ; RECT -0.05 -0.05 0.05 0.05 ; LAYER B ; RECT -0.06 -0.1 0.06 0.1 ; END AB
MACRO CELL SIZE 2 BY 1 ;
  PIN I PORT LAYER A ; RECT 0 0 0.2 0.2 ; END END I
  PIN O PORT LAYER A ; RECT 1.8 0 2 0.2 ; LAYER B ; RECT 1.8 0.8 2 1 ; END END O
  OBS LAYER A ; RECT 0.8 0 1.2 1 ; END
END CELL
`

func indexOf(t *testing.T, body string, lefs ...string) *Index {
	t.Helper()
	var libs []*lef.Library
	for _, text := range append(lefs, twoMetals) {
		lib, err := lef.Parse("t.lef", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		libs = append(libs, lib)
	}
	file, err := def.Parse("t.def", []byte("VERSION 5.8 ;\nUNITS DISTANCE MICRONS 1000 ;\n"+body+"\nEND DESIGN\n"))
	if err != nil {
		t.Fatal(err)
	}
	d, err := New(file, libs...)
	if err != nil {
		t.Fatal(err)
	}
	x, err := NewIndex(t.Context(), d, 2)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// scattered returns a design with nets of each size that the index tells apart.
func scattered(random *rand.Rand) string {
	var b strings.Builder
	point := func() string { return fmt.Sprintf("( %d %d )", random.IntN(200000)-1000, random.IntN(200000)) }
	b.WriteString("COMPONENTS ;\n")
	for i := range 300 {
		fmt.Fprintf(&b, "- u%d CELL + PLACED %s %v ;\n", i, point(), geom.Orient(i%8))
	}
	b.WriteString("END COMPONENTS\nSPECIALNETS ;\n- P ( * I )")
	for range 200 {
		fmt.Fprintf(&b, " + FIXED A 0 %s AB E DO 9 BY 4 STEP -700 900 + ROUTED + RECT B %s %s + VIA AB %s %s\n", point(), point(), point(), point(), point())
	}
	b.WriteString(";\nEND SPECIALNETS\nNETS ;\n")
	for i, paths := range []int{2, 5, 40, 900, 60} {
		fmt.Fprintf(&b, "- n%d ( u%d O ) + ROUTED A %s AB\n", i, i, point())
		for range paths {
			fmt.Fprintf(&b, "NEW A %s ( %d * 300 ) AB RECT ( -200 0 0 90 )\n", point(), random.IntN(200000))
		}
		b.WriteString(strings.Repeat("NEW B ( * * ) ( * 0 )", i/4) + " ;\n")
	}
	return b.String() + "END NETS"
}

func objectText(o *Object) string {
	if o.Kind == Wiring {
		return fmt.Sprint(o.Net, o.Piece.ID, o.Path.Status, o.Origin, o.Shapes)
	}
	return fmt.Sprint(o.Kind, o.Net, o.Index, o.Pin, o.Shapes)
}

func TestWindowHasWhatAWalkOfAllFindsThere(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	x := indexOf(t, scattered(random))
	w, total := x.NewWalker(), 0
	for round := range 30 {
		left, bottom := random.Int64N(200000), random.Int64N(200000)
		region, f := geom.R(left, bottom, left+random.Int64N(20000), bottom+random.Int64N(20000)), x.Only(round%3)
		var got, want []string
		w.Walk(f, func(o *Object) {
			if slices.ContainsFunc(o.Shapes, func(s Shape) bool { return s.Box.Touches(region) }) {
				want = append(want, objectText(o))
			}
		})
		f.Region = &region
		w.Walk(f, func(o *Object) { got = append(got, objectText(o)) })
		slices.Sort(got)
		if slices.Sort(want); !slices.Equal(got, want) {
			t.Fatalf("in %v: got %d objects, want %d", region, len(got), len(want))
		}
		total += len(got)
	}
	if total < 1000 {
		t.Errorf("only %d objects were compared", total)
	}
}

func TestWalkDoesNotAllocate(t *testing.T) {
	w := indexOf(t, scattered(rand.New(rand.NewPCG(3, 4)))).NewWalker()
	f, visit := Filter{Region: new(geom.R(0, 0, 90000, 90000))}, func(*Object) {}
	if allocations := testing.AllocsPerRun(3, func() {
		w.WalkWiring(f, func(_ int, e *def.Net) bool { return !e.Special }, visit)
		w.WalkFixed(f, visit)
	}); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestViaArrayIsMadeOnlyInTheWindow(t *testing.T) {
	x := indexOf(t, "SPECIALNETS ; - P + ROUTED A 0 ( 0 0 ) AB DO 2000 BY 2000 STEP 1000 1000 ; END SPECIALNETS")
	var got []geom.Point
	x.NewWalker().Walk(Filter{Region: new(geom.R(5200, 7000, 5900, 7899))}, func(o *Object) { got = append(got, o.Origin) })
	if want := []geom.Point{{X: 5000, Y: 7000}, {X: 6000, Y: 7000}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
