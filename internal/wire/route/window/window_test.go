package window_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/routetest"
	"github.com/padsnap/padsnap/internal/wire/route/window"
	"github.com/padsnap/padsnap/internal/wire/scene/scenetest"
)

func TestNearFindsEachShapeOnce(t *testing.T) {
	b, random := routetest.New(t, scenetest.Tech, ""), rand.New(rand.NewPCG(1, 2))
	w, layer := b.Window, b.Scene.Layer("L2")
	for _, scale := range []int64{10, 1 << 30} { // the larger does not fit 32 bits
		box := func() geom.Rect {
			x, y := random.Int64N(1200)-100, random.Int64N(1200)-100
			return geom.R(x*scale, y*scale, (x+random.Int64N(300))*scale, (y+random.Int64N(30))*scale)
		}
		b.Open(geom.R(-100*scale, -100*scale, 1400*scale, 1200*scale))
		for range 300 {
			w.AddWiring(window.Item{Piece: piece.NewPatch(layer, box())}, window.Shape{Alive: true})
			query := box()
			got := w.Near(nil, layer, query)
			want := lo.Filter(lo.RangeFrom(int32(0), len(w.Shapes)), func(k int32, _ int) bool { return w.Shapes[k].Metal.Box.Touches(query) })
			if !lo.Every(got, want) || len(lo.Uniq(got)) != len(got) || len(got) > len(want)+5 {
				t.Fatalf("%v finds %v, want %v", query, got, want)
			}
		}
	}
}

func TestWiringIsAnchoredWhereItLeavesTheWindowOrMayNotChange(t *testing.T) {
	b := routetest.New(t, scenetest.Tech, `NETS ;
		- long + ROUTED L2 ( 1000 5000 ) ( 9000 * ) NEW L1 ( 5000 5000 ) UP NEW L1 ( 6500 5000 ) UP ;
		- firm + FIXED L2 ( 4500 4400 ) ( 5500 * ) ;
		- far + ROUTED L2 ( 1000 9000 ) ( 9000 * ) ; END NETS`)
	b.Open(geom.R(4000, 4000, 6000, 6000))
	routetest.Expect(t, "long", b.Wiring("long"), "via {5000 5000} {5000 5000}; via {6500 5000} {6500 5000} anchored; "+
		"wire {1000 5000} {4000 5000} anchored; wire {4000 5000} {6000 5000}; wire {6000 5000} {9000 5000} anchored")
	routetest.Expect(t, "firm", b.Wiring("firm"), "wire {4500 4400} {5500 4400} anchored")
	routetest.Expect(t, "far", b.Wiring("far"), "")
}

func TestATerminalThatMovesIsOnItsSiteWithAnItemForEachSide(t *testing.T) {
	b := routetest.New(t, scenetest.Tech, "NETS ; - n + ROUTED L2 ( 1000 1000 ) LINK ; END NETS", geom.Point{X: 2000})
	var got []string
	for _, id := range b.Items("n") {
		for _, s := range b.Window.ShapesOf(id) {
			got = append(got, fmt.Sprint(b.Scene.Layers[s.Metal.Layer].Name, s.Metal.Box.Center(), len(b.Window.Neighbours(nil, id))))
		}
	}
	routetest.Expect(t, "its shapes and their neighbours", got, "[X{3000 1000} 0 L2{3000 1000} 0 U{3000 1000} 0]")
}

func TestNeighboursAndConflictsAgreeWithEveryPair(t *testing.T) {
	b, random := routetest.New(t, scenetest.Tech, "NETS ; - a ; - b ; END NETS"), rand.New(rand.NewPCG(5, 5))
	w, layer := b.Window, b.Scene.Layer("L2")
	for range 150 {
		// No two boxes share just an edge or a corner: low sides are even, and high ones odd.
		x, y, net := 2*random.Int64N(2000), 2*random.Int64N(2000), random.Int32N(2)
		box := geom.R(x, y, x+101+2*random.Int64N(300), y+101+2*random.Int64N(50))
		id := w.AddWiring(window.Item{Piece: piece.NewPatch(layer, box), Net: net}, window.NewShape(b.Scene.Nets, net))
		if random.IntN(5) == 0 {
			w.Retire(id)
		}
	}
	for id, s := range w.Shapes {
		var touched, tooClose []int32
		for k, other := range w.Shapes {
			dx, dy := planar.Gaps(s.Metal.Box, other.Metal.Box)
			dx, dy = max(dx, 0), max(dy, 0)
			switch {
			case k == id || !other.Alive:
			case other.Metal.Net == s.Metal.Net && dx+dy == 0:
				touched = append(touched, int32(k))
			case other.Metal.Net != s.Metal.Net && dx*dx+dy*dy < 100*100:
				tooClose = append(tooClose, int32(k))
			}
		}
		conflicts := lo.Map(w.Conflicts(nil, int32(id)), func(c window.Conflict, _ int) int32 { return c.Other })
		if got := w.Neighbours(nil, int32(id)); !lo.ElementsMatch(got, touched) || !lo.ElementsMatch(conflicts, tooClose) {
			t.Fatalf("%v touches %v and is too close to %v, want %v and %v", s.Metal.Box, got, conflicts, touched, tooClose)
		}
	}
}
