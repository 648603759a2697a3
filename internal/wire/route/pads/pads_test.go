package pads_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/routetest"
)

const onTracks = `PROPERTY LEF58_RIGHTWAYONGRIDONLY "RIGHTWAYONGRIDONLY ;" ;`

// The bonds start far from each other, and move to x = 5000 and the given heights. L2 has a track at every 200.
func grown(t *testing.T, sections string, heights ...int64) *routetest.Bench {
	t.Helper()
	var nets string
	var moves []geom.Point
	for i, y := range heights {
		x := int64(1000 + 1000*i)
		nets += fmt.Sprintf("- n%d + ROUTED L2 ( %d 1000 ) LINK ; ", i, x)
		moves = append(moves, geom.Point{X: 5000 - x, Y: y - 1000})
	}
	b := routetest.New(t, routetest.With("L2", onTracks), "TRACKS Y 0 DO 50 STEP 200 LAYER L2 ; "+sections+" NETS ; "+nets+"END NETS", moves...)
	lo.Must0(b.Pads.GrowLandings(t.Context(), b.Scene))
	b.Open(b.Scene.DEF.Die.Box)
	if markers := b.Markers(); len(markers) > 0 {
		t.Errorf("at %v the landings %v have the markers %v", heights, b.Pads.Landings, markers)
	}
	return b
}

func heightsOf(b *routetest.Bench) (spans []axial.Span) {
	for _, l := range slices.Concat(b.Pads.Landings...) {
		spans = append(spans, axial.Y.Span(l.Box))
	}
	return spans
}

func TestALandingIsTheLeastThatFits(t *testing.T) {
	routetest.Expect(t, "on a track", heightsOf(grown(t, "", 5000)), "[]")
	routetest.Expect(t, "alone", heightsOf(grown(t, "", 5060)), "[{4740 5260}]")
	routetest.Expect(t, "over an obstacle", heightsOf(grown(t, "BLOCKAGES ; - LAYER L2 RECT ( 0 0 ) ( 9000 4700 ) ; END BLOCKAGES", 5060)), "[{4860 5540}]")
}

func TestANeighbourTakesAnotherLandingToMakeRoom(t *testing.T) {
	// The first would grow upwards, and the second can grow only downwards.
	b := grown(t, "BLOCKAGES ; - LAYER L2 RECT ( 0 6000 ) ( 9000 9000 ) ; END BLOCKAGES", 4940, 5660)
	routetest.Expect(t, "landings", heightsOf(b), "[{4460 5140} {5340 5860}]")
}

func TestSwappedTerminalsSwapTheirLandingsButNotTheirNets(t *testing.T) {
	b := grown(t, "", 3000, 5060)
	if !b.Pads.MaySwap(0, 1) {
		t.Fatal("terminals of one kind may not swap")
	}
	b.Pads.Swap(b.Scene, 0, 1)
	b.Pads.Reindex()
	routetest.Expect(t, "the table", fmt.Sprint(b.Pads.Sites, b.Pads.Landings[0][0].Net, len(b.Pads.Landings[1])), "[{5000 5060} {5000 3000}] 0 0")
	routetest.Expect(t, "the terminals at the grown edge", slices.Collect(b.Pads.Near(geom.R(0, 4700, 9000, 4750))), "[0]")
}

func TestOfEqualLandingsTheOneTowardsTheOldPlaceIsTaken(t *testing.T) {
	routetest.Expect(t, "from below", heightsOf(grown(t, "", 5100)), "[{4700 5300}]")
	routetest.Expect(t, "from above", heightsOf(grown(t, "", 700)), "[{500 1100}]")
}
