package lineend_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/lineend"
	"github.com/padsnap/padsnap/internal/wire/route/routetest"
)

// Ends on neighbouring tracks must be in line, or well apart, so extending one can make it legal.
const rules = `SPACING 0.15 ENDOFLINE 0.11 WITHIN 0.02 ;
	PROPERTY LEF58_EOLKEEPOUT "EOLKEEPOUT 0.11 EXTENSION 0.05 0.15 0.12 CORNERONLY ;" ;`

func TestAnEndIsExtendedToTheFirstPlaceThatTheRuleEngineAccepts(t *testing.T) {
	random, technology := rand.New(rand.NewPCG(7, 7)), "MANUFACTURINGGRID 0.01 ;\n"+routetest.With("L2", rules)
	var extended, refused int
	for range 150 {
		var nets string
		for i, y := range []int{4800, 5000, 5200} {
			end, ahead := 4700+10*random.IntN(70), i == 1 || random.IntN(2) == 0
			if i == 1 {
				end += 500
			}
			nets += fmt.Sprintf("- n%d + FIXED L2 ( %d %d ) ( %d * ) ; ", i, end, y, lo.Ternary(ahead, 9000, 500))
		}
		b := routetest.New(t, technology, "NETS ; "+nets+"- own ; END NETS")
		level, own := &b.Stack.Levels[1], int32(b.Scene.FindNet("own"))
		r := lineend.Request{Bar: lineend.Bar{Along: axial.Between(2000, 5000), Across: axial.Between(4950, 5050)}, Level: 1, Net: own, Free: [2]bool{false, true}}
		isLegal := func(end int64) bool {
			bar := drc.Shape{Net: own}
			bar.Layer, bar.Box = level.Layer, level.Along.Rect(axial.Between(2000, end), r.Bar.Across)
			return !slices.ContainsFunc(b.Markers(bar), func(m drc.Marker) bool { return slices.Contains(m.Nets[:], own) })
		}
		want, exists := lo.Find(lo.RangeWithSteps[int64](5000, 5801, 10), isLegal)
		got, ok := lineend.NewFitter(b.Window).Fit(&r)
		if ok != exists || ok && got != axial.Between(2000, want) {
			t.Fatalf("%s: got %v, %v; want %d, %v", nets, got, ok, want, exists)
		}
		if want > 5000 {
			extended++
		}
		if !exists {
			refused++
		}
	}
	if extended < 10 || refused < 10 {
		t.Errorf("%d ends were extended and %d refused: the trials are one-sided", extended, refused)
	}
}

func TestAShortBarGrowsAwayFromWhatIsInTheWay(t *testing.T) {
	b := routetest.New(t, routetest.With("L2", rules), "NETS ; - other + ROUTED L2 ( 5350 5000 ) ( 9000 * ) ; - own ; END NETS")
	r := lineend.Request{Bar: lineend.Bar{Along: axial.Between(4900, 5100), Across: axial.Between(4950, 5050)}, Level: 1, Net: 1, MinLength: 600, Free: [2]bool{true, true}}
	fitter := lineend.NewFitter(b.Window)
	along, ok := fitter.Fit(&r)
	if !ok || along.Length() != 600 || along.Hi < 5100 || along.Hi > 5150 {
		t.Errorf("got %v, %v", along, ok)
	}
	r.FixedOnly = true
	along, _ = fitter.Fit(&r)
	routetest.Expect(t, "if the other may be ripped up", along, "{4900 5500}")
}
