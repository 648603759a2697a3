package negotiate_test

import (
	"fmt"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/timing"
	"github.com/padsnap/padsnap/internal/wire/route/cleanup"
	"github.com/padsnap/padsnap/internal/wire/route/history"
	"github.com/padsnap/padsnap/internal/wire/route/maze"
	"github.com/padsnap/padsnap/internal/wire/route/negotiate"
	"github.com/padsnap/padsnap/internal/wire/route/routetest"
	"github.com/padsnap/padsnap/internal/wire/route/tree"
	"github.com/padsnap/padsnap/internal/wire/scene/scenetest"
)

// crossing has net a on L2 with its middle ripped up, and net b in that gap from one y to another. L1 is blocked.
func crossing(t *testing.T, from, to int) *routetest.Bench {
	t.Helper()
	b := routetest.New(t, scenetest.Tech, fmt.Sprintf(`BLOCKAGES 1 ;
- LAYER L1 RECT ( 0 0 ) ( 10000 10000 ) ;
END BLOCKAGES
NETS 2 ;
- a + FIXED L2 ( 2000 2000 ) ( 2100 * ) NEW L2 ( 4000 2000 ) ( 4100 * ) + ROUTED L2 ( 2100 2000 ) ( 4000 * ) ;
- b + FIXED L2 ( 3000 %d ) ( * %d ) NEW L2 ( 3000 %d ) ( * %d ) + ROUTED L2 ( 3000 %[2]d ) ( * %[3]d ) ;
END NETS`, from-100, from, to, to+100))
	wire := lo.Must(lo.Find(b.Items("a"), func(id int32) bool { return b.Window.Items[id].Movable() }))
	b.Forest.RipUp(wire, geom.R(2500, 2000, 3500, 2000), 0)
	return b
}

func run(t *testing.T, b *routetest.Bench, budget timing.Budget, limits negotiate.Limits) (*negotiate.Negotiator, history.Counts) {
	t.Helper()
	fights := history.NewView(b.Stack, nil)
	n := negotiate.New(b.Forest, cleanup.NewChecker(b.Window), fights, b.Pads.Scale, budget)
	limits.Effort = maze.Effort{Margins: []int64{8, 48}, States: 100_000}
	n.Run(t.Context(), &limits, 5_000_000)
	return n, fights.Take()
}

func unfinished(b *routetest.Bench) int {
	return lo.CountBy(b.Forest.Trees, func(t *tree.Tree) bool { return !t.IsDone() })
}

func TestNetGivesWayToOneThatHasNoOther(t *testing.T) {
	b := crossing(t, 100, 9900)
	before := b.Wiring("b")
	run(t, b, nil, negotiate.Limits{Turns: 8})
	if unfinished(b) != 0 || len(b.Markers()) != 0 || b.Wiring("b") == before {
		t.Errorf("%d trees are unfinished, with %v\na: %s\nb: %s", unfinished(b), b.Markers(), b.Wiring("a"), b.Wiring("b"))
	}
}

func TestLateNetKeepsItsWire(t *testing.T) {
	for _, late := range []string{"a", "b"} {
		b := crossing(t, 600, 3400)
		budget := timing.Budget{{Weight: 1}, {Weight: 1}}
		budget[b.Scene.FindNet(late)] = timing.Net{Weight: 100, Late: true}
		before := b.Wiring("b")
		run(t, b, budget, negotiate.Limits{Turns: 8})
		if kept := b.Wiring("b") == before; kept != (late == "b") || unfinished(b) != 0 || len(b.Markers()) != 0 {
			t.Errorf("with net %s late:\na: %s\nb: %s", late, b.Wiring("a"), b.Wiring("b"))
		}
	}
}

func TestSettlingRipsUpNothing(t *testing.T) {
	b := crossing(t, 100, 9900)
	before := b.Wiring("b")
	n, _ := run(t, b, nil, negotiate.Limits{Turns: 8, Settles: true})
	if status := n.Status(b.Tree("a")); b.Wiring("b") != before || status.Trouble.Cause != negotiate.Crowded {
		t.Errorf("%+v\nb: %s", status, b.Wiring("b"))
	}
}

func TestNetsThatMustCrossLeaveHistoryAndStayWhole(t *testing.T) {
	b := routetest.New(t, scenetest.Tech, `BLOCKAGES 1 ;
- LAYER L1 RECT ( 0 0 ) ( 10000 10000 ) ;
END BLOCKAGES
NETS 2 ;
- a + FIXED L2 ( 0 2000 ) ( 2100 * ) NEW L2 ( 4000 2000 ) ( 10000 * ) + ROUTED L2 ( 2100 2000 ) ( 4000 * ) ;
- b + FIXED L2 ( 3000 0 ) ( * 1000 ) NEW L2 ( 3000 3000 ) ( * 10000 ) + ROUTED L2 ( 3000 1000 ) ( * 3000 ) ;
END NETS`)
	wire := lo.Must(lo.Find(b.Items("a"), func(id int32) bool { return b.Window.Items[id].Movable() }))
	b.Forest.RipUp(wire, geom.R(2500, 2000, 3500, 2000), 0)
	n, fights := run(t, b, nil, negotiate.Limits{Turns: 6})
	for _, each := range b.Forest.Trees {
		if status := n.Status(each); len(b.Forest.Parts(each)) != 1 || each.IsDone() || status.Trouble.Cause != negotiate.Crowded || status.Turns > 6 {
			t.Errorf("net %d: %+v in %d parts", each.Net, status, len(b.Forest.Parts(each)))
		}
	}
	if len(b.Forest.Trees) != 2 || len(fights) == 0 {
		t.Errorf("%d trees, and %d places of fights", len(b.Forest.Trees), len(fights))
	}
}
