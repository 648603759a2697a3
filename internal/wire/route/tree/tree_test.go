package tree_test

import (
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/routetest"
	"github.com/padsnap/padsnap/internal/wire/scene/scenetest"
)

const twoLoads = `COMPONENTS ; - u LOAD + FIXED ( 900 900 ) N ; - v LOAD + FIXED ( 4900 900 ) N ; END COMPONENTS `

const straight = twoLoads + "NETS ; - n ( u A ) ( v A ) + ROUTED L2 ( 1000 1000 ) ( 5000 * ) ; "

func wireOf(b *routetest.Bench, net string) int32 {
	id, _ := lo.Find(b.Items(net), func(id int32) bool { return b.Window.Items[id].Kind == piece.Wire })
	return id
}

func TestRippingUpTakesOnlyWhatIsInTheWay(t *testing.T) {
	b := routetest.New(t, scenetest.Tech, straight+"END NETS")
	n := b.Tree("n")
	if len(b.Forest.Parts(n)) != 1 || !n.IsDone() || b.Forest.Dequeue() != nil {
		t.Fatal("an untouched tree needs work")
	}
	b.Forest.RipUp(wireOf(b, "n"), geom.R(2900, 900, 3100, 1100), 100)
	const left = "wire {1000 1000} {2750 1000}; wire {3250 1000} {5000 1000}"
	routetest.Expect(t, "what is left", b.Wiring("n"), left)
	if len(b.Forest.Parts(n)) != 2 || n.IsDone() || b.Forest.Dequeue() != n || b.Forest.Dequeue() != nil {
		t.Error("the tree is not queued once, in two parts")
	}
	b.Commit()
	b.Open(b.Scene.DEF.Die.Box)
	routetest.Expect(t, "what the next window sees", b.Wiring("n"), left)
}

func TestCutsAndAdditionsLastFromWindowToWindow(t *testing.T) {
	b := routetest.New(t, scenetest.Tech, straight+"END NETS")
	n, layer := b.Tree("n"), b.Scene.Layer("L2")
	rest := b.Forest.CutOut(n, wireOf(b, "n"), axial.Between(1000, 1500))
	b.Forest.CutOut(n, rest[1], axial.Between(500, 1000)) // measured on the part
	b.Forest.Add(n, piece.NewWire(layer, geom.Point{X: 2000, Y: 1000}, geom.Point{X: 2500, Y: 1000}, 100))
	b.Forest.Remove(n, b.Forest.Add(n, piece.NewPatch(layer, geom.R(0, 0, 100, 100))))
	if len(b.Forest.Parts(n)) != 2 {
		t.Error("the new wire joins nothing")
	}
	b.Commit()
	b.Open(b.Scene.DEF.Die.Box)
	routetest.Expect(t, "the wiring", b.Wiring("n"),
		"wire {1000 1000} {2000 1000}; wire {2000 1000} {2500 1000}; wire {2500 1000} {3000 1000}; wire {3500 1000} {5000 1000}")
}

func TestAClearedSiteHasNoConflictButWithWhatStays(t *testing.T) {
	b := routetest.New(t, scenetest.Tech, straight+`- firm + FIXED L2 ( 1000 1400 ) ( 5000 * ) ;
		- bond + ROUTED L2 ( 3000 3000 ) LINK ; END NETS`, geom.Point{Y: -1850})
	for _, id := range b.Items("bond") {
		b.Forest.ClearSite(id)
	}
	routetest.Expect(t, "the wire", b.Wiring("n"), "wire {1000 1000} {2650 1000}; wire {3350 1000} {5000 1000}")
	markers := b.Markers()
	if len(markers) == 0 || slices.ContainsFunc(markers, func(m drc.Marker) bool { return !slices.Contains(m.Nets[:], int32(b.Scene.FindNet("firm"))) }) {
		t.Errorf("got the markers %v", markers)
	}
}

func TestWhatLeadsToNothingVisibleIsKept(t *testing.T) {
	b := routetest.New(t, scenetest.Tech, straight+"END NETS")
	loose := routetest.New(t, scenetest.Tech, twoLoads+"NETS ; - n ( u A ) + ROUTED L2 ( 1000 1000 ) ( 4000 * ) NEW L1 ( 2000 1000 ) UP ; END NETS")
	count := func(b *routetest.Bench) int {
		return lo.CountBy(b.Tree("n").Items, func(id int32) bool { return b.Window.Items[id].Loose })
	}
	routetest.Expect(t, "loose ends between two pins, and of a via and a long stub", []int{count(b), count(loose)}, "[0 2]")
}
