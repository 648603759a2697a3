package cleanup_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/cleanup"
	"github.com/padsnap/padsnap/internal/wire/route/lineend"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/routetest"
	"github.com/padsnap/padsnap/internal/wire/route/window"
	"github.com/padsnap/padsnap/internal/wire/scene/scenetest"
)

func xy(x, y int64) geom.Point { return geom.Point{X: x, Y: y} }

func withNets(nets string) string {
	return `COMPONENTS ; - u LOAD + FIXED ( 900 900 ) N ; - v LOAD + FIXED ( 4900 900 ) N ; END COMPONENTS
		NETS ; - n ( u A ) ( v A ) + ROUTED L2 ( 1000 1000 ) ( 5000 * ) ; ` + nets + " END NETS"
}

func rulesOf(markers []drc.Marker) []string {
	return lo.Uniq(lo.Map(markers, func(m drc.Marker, _ int) string { return m.Rule }))
}

func TestPruningLeavesJustWhatJoinsThePins(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	for range 50 {
		b := routetest.New(t, scenetest.Tech, withNets(""))
		n, l1, l2 := b.Tree("n"), b.Scene.Layer("L1"), b.Scene.Layer("L2")
		for _, k := range random.Perm(6)[:1+random.IntN(5)] { // branches that lead nowhere
			foot, tip := xy(1500+500*int64(k), 1000), xy(1500+500*int64(k), 1400+200*int64(k))
			b.Forest.Add(n, piece.NewVia(b.Scene.Via("UP"), foot))
			b.Forest.Add(n, piece.NewWire(l1, foot, tip, 100))
			if random.IntN(2) == 0 {
				b.Forest.Add(n, piece.NewVia(b.Scene.Via("UP"), tip))
				b.Forest.Add(n, piece.NewWire(l2, tip, tip.Add(xy(300, 0)), 100))
			}
		}
		cleanup.Prune(b.Forest, n, cleanup.AfterRouting)
		routetest.Expect(t, "the wiring", b.Wiring("n"), "wire {1000 1000} {5000 1000}")
	}
}

func TestPruningShortensAWireToItsLastNeighbour(t *testing.T) {
	b := routetest.New(t, scenetest.Tech, withNets(""))
	n, up := b.Tree("n"), b.Scene.Via("UP")
	b.Forest.CutOut(n, b.Items("n")[0], axial.Between(1900, 2100))
	b.Forest.Add(n, piece.NewVia(up, xy(2000, 1000)))
	b.Forest.Add(n, piece.NewWire(b.Scene.Layer("L1"), xy(2000, 1000), xy(4000, 1000), 100))
	b.Forest.Add(n, piece.NewVia(up, xy(4000, 1000)))
	cleanup.Prune(b.Forest, n, cleanup.AfterRouting)
	routetest.Expect(t, "the wiring", b.Wiring("n"), "via {2000 1000} {2000 1000}; via {4000 1000} {4000 1000}; "+
		"wire {1000 1000} {2000 1000}; wire {2000 1000} {4000 1000}; wire {4000 1000} {5000 1000}")
}

func TestOnlyNewMarkersCount(t *testing.T) {
	b := routetest.New(t, scenetest.Tech, withNets("- near + ROUTED L2 ( 1500 1150 ) ( 2000 * ) ; - other + ROUTED L2 ( 2500 1400 ) ( 4000 * ) ;"))
	n, checker := b.Tree("n"), cleanup.NewChecker(b.Window)
	b.Forest.MarkItem(n, b.Items("n")[0])
	if markers := checker.Check(n); len(markers) > 0 || len(b.Markers()) == 0 {
		t.Errorf("of the input's markers %v, these count: %v", b.Markers(), markers)
	}
	b.Forest.Add(n, piece.NewWire(b.Scene.Layer("L2"), xy(3000, 1000), xy(3000, 1250), 100))
	markers := checker.Check(n)
	if len(markers) != 1 || !slices.Contains(markers[0].Nets[:], int32(b.Scene.FindNet("other"))) {
		t.Errorf("got %v", markers)
	}
}

// withLoneVia gives net n a via whose metal on L1 lacks the least area.
func withLoneVia(t *testing.T, nets string) (*routetest.Bench, cleanup.Patcher) {
	t.Helper()
	b := routetest.New(t, routetest.With("L1", "AREA 0.05 ;"), withNets(nets))
	b.Forest.Add(b.Tree("n"), piece.NewVia(b.Scene.Via("UP"), xy(3000, 1000)))
	return b, cleanup.Patcher{Forest: b.Forest, Checker: cleanup.NewChecker(b.Window)}
}

func TestAPatchGivesMetalItsAreaWhereThereIsRoom(t *testing.T) {
	b, patcher := withLoneVia(t, "- below + ROUTED L1 ( 2000 800 ) ( 4000 * ) ;")
	routetest.Expect(t, "before", rulesOf(b.Markers()), "[AREA]")
	routetest.Expect(t, "after", fmt.Sprint(patcher.Patch(b.Tree("n")), b.Markers()), "[] []")
}

func TestAPatchIsForcedOnlyOnWiringThatGivesWay(t *testing.T) {
	ring := func(status string) string {
		return "- ring + FIXED L1 ( 2800 1200 ) ( * 800 ) ( 3200 * ) ( * 1200 ) + " + status + " L1 ( 2800 1200 ) ( 3200 * ) ;"
	}
	for status, want := range map[string]bool{"ROUTED": true, "FIXED": false} {
		b, patcher := withLoneVia(t, ring(status))
		left := patcher.Patch(b.Tree("n"))
		routetest.Expect(t, "without room", rulesOf(left), "[AREA]")
		if _, forced := patcher.Force(b.Tree("n"), left[0], func(*window.Item) int64 { return 1 }); forced != want {
			t.Errorf("on %s wiring, forced: %v", status, forced)
		}
	}
}

func TestEndsAreExtendedToTheLeastLength(t *testing.T) {
	b := routetest.New(t, routetest.With("L1", `AREA 0.05 ; PROPERTY LEF58_RECTONLY "RECTONLY ;" ;`), withNets(""))
	n, fitter := b.Tree("n"), lineend.NewFitter(b.Window)
	b.Forest.Add(n, piece.NewVia(b.Scene.Via("UP"), xy(3000, 1000)))
	first, second := cleanup.ExtendEnds(b.Forest, fitter, n), cleanup.ExtendEnds(b.Forest, fitter, n)
	routetest.Expect(t, "patched once, and then the markers", fmt.Sprint(first, second, b.Markers()), "true false []")
}
