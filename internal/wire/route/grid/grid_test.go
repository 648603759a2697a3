package grid_test

import (
	"fmt"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/grid"
	"github.com/padsnap/padsnap/internal/wire/route/routetest"
	"github.com/padsnap/padsnap/internal/wire/scene/scenetest"
)

const tracks = "TRACKS X 100 DO 4 STEP 300 LAYER L1 ; TRACKS Y 50 DO 40 STEP 200 LAYER L2 ; TRACKS X 0 DO 20 STEP 500 LAYER U ; "

func begin(b *routetest.Bench, box geom.Rect) *grid.Builder {
	builder := grid.NewBuilder(b.Window)
	builder.Reset()
	builder.Begin(box)
	return builder
}

// served lists the lines that have nodes on a level, by stepping from one to the next.
func served(g *grid.Grid, a axial.Axis, level int32) (coordinates []int64) {
	n := grid.Node{Level: level}
	n.Index[a] = -1
	for next, ok := g.Step(n, a, 1); ok; next, ok = g.Step(next, a, 1) {
		coordinates = append(coordinates, g.At(a, int(next.Index[a])))
	}
	return coordinates
}

func TestALevelHasNodesOnItsTracksAndWhereItsNeighboursCrossThem(t *testing.T) {
	b := routetest.New(t, scenetest.Tech, tracks+"NETS ; - n + ROUTED L2 ( 9000 9000 ) LINK ; END NETS")
	g := begin(b, geom.R(200, 200, 1500, 700)).OfTracks()
	routetest.Expect(t, "L1 in x, as far as its tracks go", served(g, axial.X, 0), "[400 700 1000]")
	routetest.Expect(t, "L1 in y", served(g, axial.Y, 0), "[250 450 650]")
	routetest.Expect(t, "U in x", served(g, axial.X, 2), "[500 1000 1500]")
	i, _ := g.Find(axial.X, 400)
	if n := (grid.Node{Index: [2]int32{int32(i)}}); !g.IsTrack(axial.X, n) || !g.Serves(axial.X, i, 1) {
		t.Error("a via from a track of L1 has no node on L2")
	}
}

func TestOnlyALevelThatAllowsItGetsALineOffItsTracks(t *testing.T) {
	b := routetest.New(t, routetest.With("L2", `PROPERTY LEF58_RIGHTWAYONGRIDONLY "RIGHTWAYONGRIDONLY ;" ;`), tracks)
	builder := begin(b, geom.R(200, 200, 1500, 700))
	builder.AddLine(axial.Y, 333, 0)
	builder.AddLine(axial.Y, 999, 0)
	g := builder.OfTracks()
	routetest.Expect(t, "L1", served(g, axial.Y, 0), "[250 333 450 650]")
	routetest.Expect(t, "L2", served(g, axial.Y, 1), "[250 450 650]")
}

func TestALinePassesAsCloseToAnObstacleAsAWireMay(t *testing.T) {
	b := routetest.New(t, scenetest.Tech, tracks+"BLOCKAGES ; - LAYER L2 RECT ( 2000 2010 ) ( 2400 2420 ) ; END BLOCKAGES NETS ; - n ; END NETS")
	builder := begin(b, geom.R(1000, 1800, 3000, 2600))
	builder.AddLinesBesideObstacles(b.Pen("n", 1, 1), [2]geom.Point{{X: 1500, Y: 2200}, {X: 2900, Y: 2200}}, grid.Fineness{Lines: 4, Pitches: 3})
	if got := served(builder.OfTracks(), axial.Y, 1); !lo.Every(got, []int64{1860, 2570}) {
		t.Errorf("got %v", got)
	}
}

func TestAnEvenGridGoesThroughItsPoint(t *testing.T) {
	g := begin(routetest.New(t, scenetest.Tech, ""), geom.R(0, 0, 1000, 700)).Even(geom.Point{X: 5010, Y: -20}, 400)
	routetest.Expect(t, "lines", fmt.Sprint(served(g, axial.X, 1), served(g, axial.Y, 2)), "[210 610] [380]")
}
