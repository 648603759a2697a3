package maze_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/history"
	"github.com/padsnap/padsnap/internal/wire/route/lineend"
	"github.com/padsnap/padsnap/internal/wire/route/maze"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/routetest"
	"github.com/padsnap/padsnap/internal/wire/route/tree"
	"github.com/padsnap/padsnap/internal/wire/route/window"
	"github.com/padsnap/padsnap/internal/wire/scene/scenetest"
)

// cutWire has net a on L2 from x = 1000 to 5000, with the middle ripped up, and some more sections and nets.
func cutWire(t *testing.T, sections string, nets ...string) (*routetest.Bench, *tree.Tree) {
	t.Helper()
	nets = append(nets, "a + FIXED L2 ( 900 2000 ) ( 1000 * ) NEW L2 ( 5000 2000 ) ( 5100 * ) + ROUTED L2 ( 1000 2000 ) ( 5000 * )")
	b := routetest.New(t, scenetest.Tech, fmt.Sprintf("%s\nNETS %d ;\n- %s ;\nEND NETS", sections, len(nets), strings.Join(nets, " ;\n- ")))
	b.Pads.Scale.PadSide = 0
	wire := lo.Must(lo.Find(b.Items("a"), func(id int32) bool { return b.Window.Items[id].Movable() }))
	b.Forest.RipUp(wire, geom.R(2000, 2000, 4000, 2000), 0)
	return b, b.Forest.Of(wire)
}

func find(b *routetest.Bench, t *tree.Tree, terms maze.Terms, fights history.Counts) maze.Result {
	finder := maze.NewFinder(b.Forest, lineend.NewFitter(b.Window), history.NewView(b.Stack, fights), b.Pads.Scale)
	finder.Reset()
	parts := b.Forest.Parts(t)
	return finder.Find(t, parts[0], parts[1], &maze.Effort{Margins: []int64{8, 48}, States: 200_000}, terms)
}

func toll(price int64) maze.Terms {
	return maze.Terms{Attempt: 1, Toll: func(*window.Item) int64 { return price }}
}

func lengthOf(path []piece.Piece) int64 {
	return lo.SumBy(path, func(p piece.Piece) int64 { return p.Length() })
}

// markersWith counts those of the design once a path is added to a tree.
func markersWith(t *testing.T, b *routetest.Bench, to *tree.Tree, r maze.Result) int {
	t.Helper()
	for _, p := range r.Path {
		b.Forest.Add(to, p)
	}
	if parts := len(b.Forest.Parts(to)); r.Outcome != maze.Found || parts != 1 {
		t.Fatalf("outcome %d, and %d parts", r.Outcome, parts)
	}
	return len(b.Markers())
}

func TestFreeGapIsClosedByOneWire(t *testing.T) {
	b, a := cutWire(t, "")
	r := find(b, a, toll(maze.TollUnit), nil)
	if len(r.Path) != 1 || lengthOf(r.Path) != 2100 || markersWith(t, b, a, r) != 0 {
		t.Errorf("%+v", r)
	}
}

const blockedBelow = "BLOCKAGES 1 ;\n- LAYER L1 RECT ( 0 0 ) ( 10000 10000 ) ;\nEND BLOCKAGES"

func TestTollDecidesBetweenOverlapAndDetour(t *testing.T) {
	const fence = "b + ROUTED L2 ( 3000 1000 ) ( * 3000 )"
	for price, wantOverlap := range map[int64]bool{1: true, 100 * maze.TollUnit: false} {
		b, a := cutWire(t, blockedBelow, fence)
		if overlaps := markersWith(t, b, a, find(b, a, toll(price), nil)) > 0; overlaps != wantOverlap {
			t.Errorf("at a toll of %d the path overlaps: %v", price, overlaps)
		}
	}
}

func TestFightsMakeAPlaceDear(t *testing.T) {
	b, a := cutWire(t, "")
	fights, layer := history.NewView(b.Stack, nil), b.Scene.Layer("L2")
	for range 100 {
		fights.Add(layer, geom.R(2900, 2000, 3100, 2000))
	}
	r := find(b, a, toll(maze.TollUnit), fights.Take())
	if lengthOf(r.Path) <= 2100 || markersWith(t, b, a, r) != 0 {
		t.Errorf("the path keeps to the fights: %+v", r.Path)
	}
}

func TestOutcomeSaysWhyThereIsNoPath(t *testing.T) {
	for status, want := range map[string]maze.Outcome{"FIXED": maze.WalledIn, "ROUTED": maze.Crowded} {
		b, a := cutWire(t, blockedBelow, "b + "+status+" L2 ( 3000 0 ) ( * 10000 )")
		if r := find(b, a, maze.Terms{Attempt: 1, NoOverlap: true}, nil); r.Outcome != want || r.Path != nil {
			t.Errorf("behind a %s wire: %+v, want outcome %d", status, r, want)
		}
	}
}
