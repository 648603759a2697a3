package tree_test

import (
	"fmt"
	"testing"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/routetest"
	"github.com/padsnap/padsnap/internal/wire/route/tree"
	"github.com/padsnap/padsnap/internal/wire/scene/scenetest"
)

func TestRestoreTakesBackAllThatFollowedTheSnapshot(t *testing.T) {
	b := routetest.New(t, scenetest.Tech, `NETS 2 ;
- a + ROUTED L2 ( 1000 2000 ) ( 5000 * ) ;
- b + ROUTED L2 ( 1000 3000 ) ( 5000 * ) ;
END NETS`)
	state := func() string {
		return fmt.Sprint(b.Wiring("a"), b.Wiring("b"), b.Forest.Changes(), len(b.Forest.Trees), b.Tree("a").Dirty)
	}
	b.Forest.RipUp(b.Items("a")[0], geom.R(2000, 2000, 2500, 2000), 0)
	var snapshot tree.Snapshot
	b.Forest.Save(&snapshot)
	saved := state()

	b.Forest.Add(b.Tree("a"), piece.NewWire(b.Scene.Layer("L2"), geom.Point{X: 1950, Y: 2000}, geom.Point{X: 2550, Y: 2000}, 100))
	b.Forest.RipUp(b.Items("b")[0], geom.R(3000, 3000, 3500, 3000), 0)
	if state() == saved {
		t.Fatal("nothing has changed")
	}
	b.Forest.Restore(&snapshot)
	routetest.Expect(t, "the restored state", state(), saved)
}
