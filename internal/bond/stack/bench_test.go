package stack

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/bond"
)

// BenchmarkStages runs the stages on 100,000 terminals under a power grid, with 640,000 sites.
func BenchmarkStages(b *testing.B) {
	const terminals, side, strapPitch = 100_000, 1_200_000, 30_000
	random := rand.New(rand.NewPCG(1, 1))
	var straps, vias, bumps strings.Builder
	for c := strapPitch; c < side; c += strapPitch {
		fmt.Fprintf(&straps, "NEW MID 400 ( %d 0 ) ( * %d ) NEW TOP 400 ( 0 %[1]d ) ( %[2]d * ) ", c, side)
	}
	for i := range terminals {
		x, y := 10*random.IntN(side/10), 10*random.IntN(side/10)
		fmt.Fprintf(&vias, "- n%d + ROUTED MID ( %d %d ) VB ;\n", i, x, y)
		fmt.Fprintf(&bumps, "- b%d OCT + PLACED ( %d %d ) N ;\n", i, x, y)
	}
	grid := fmt.Sprintf("DIEAREA ( 0 0 ) ( %d %[1]d ) ; SPECIALNETS 1 ; - V + USE POWER + ROUTED LOW 100 ( 0 0 ) ( 9 * ) %s; END SPECIALNETS ", side, &straps)
	for name, in := range map[string]testDie{
		"vias":     inputOf("t.def", grid+"NETS 0 ; "+vias.String()+"END NETS", bond.Selection{ViaLayers: []string{"CB"}}),
		"octagons": inputOf("t.def", grid+"COMPONENTS 0 ; "+bumps.String()+"END COMPONENTS", bond.Selection{}),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				s, _ := lo.Must2(Extract(b.Context(), assemble(in), Options{Rules: pitch(1500, 1500), Unit: 100}))
				plan := lo.Must(s.Legalize(b.Context(), Goal{}))
				lo.Must(s.Settle(b.Context(), plan, plan.Sites))
			}
		})
	}
}
