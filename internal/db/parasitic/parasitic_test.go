package parasitic

import (
	"fmt"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/lef"
)

const tech = `VERSION 5.8 ;
LAYER A TYPE ROUTING ; WIDTH 0.1 ; RESISTANCE RPERSQ 0.5 ; CAPACITANCE CPERSQDIST 0.001 ; EDGECAPACITANCE 0.00005 ; END A
LAYER C TYPE CUT ; RESISTANCE 8 ; END C
LAYER B TYPE ROUTING ; WIDTH 0.1 ; END B
VIA TWO LAYER A ; RECT 0 0 1 1 ; LAYER C ; RECT 0 0 .1 .1 ; RECT .5 0 .6 .1 ; LAYER B ; RECT 0 0 1 1 ; END TWO
VIA STATED RESISTANCE 3 ; LAYER A ; RECT 0 0 1 1 ; LAYER C ; RECT 0 0 .1 .1 ; LAYER B ; RECT 0 0 1 1 ; END STATED
NONDEFAULTRULE WIDE LAYER A WIDTH 0.2 ; END A END WIDE
`

func TestMeasure(t *testing.T) {
	for wiring, want := range map[string]string{
		"+ ROUTED A ( 0 0 ) ( 2000 * ) ( * 1000 )":                  "3000 0 15.00 0.600",
		"+ NONDEFAULTRULE WIDE + ROUTED A ( 0 0 ) ( 3000 * )":       "3000 0 7.50 0.900",
		"+ ROUTED A ( 0 0 ) TWO ( 500 * ) STATED":                   "500 2 7.00 0.000",
		"+ ROUTED A ( 0 0 ) RECT ( 0 0 900 90 ) VIRTUAL ( 9000 0 )": "0 0 0.00 0.000",
	} {
		file := lo.Must(def.Parse("t.def", []byte("VERSION 5.8 ; UNITS DISTANCE MICRONS 1000 ;\nNETS 1 ; - n "+wiring+" ; END NETS\nEND DESIGN\n")))
		d := lo.Must(design.New(file, lo.Must(lef.Parse("t.lef", []byte(tech)))))
		table := NewTable(d)
		sum := table.Measure(d, file.NewDecoder(), []*def.Net{&file.Nets[0]}, make([]bool, len(d.Layers)))
		if got := fmt.Sprintf("%d %d %.2f %.3f", sum.Length, sum.Vias, sum.Resistance, sum.Capacitance); got != want {
			t.Errorf("%s: got %s, want %s", wiring, got, want)
		}
		if !table.HasCapacitance(0) || table.HasCapacitance(2) || table.HasResistance(1) {
			t.Error("only layer A has values for wires")
		}
	}
}
