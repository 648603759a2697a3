package access_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/access"
	"github.com/padsnap/padsnap/internal/wire/route/grid"
	"github.com/padsnap/padsnap/internal/wire/route/routetest"
	"github.com/padsnap/padsnap/internal/wire/scene/scenetest"
)

// finder has the grid of the tracks, which lie at every 200, and the contacts of net n on L2.
func finder(t *testing.T, sections string, ownLines bool) (access.Finder, []access.Contact) {
	t.Helper()
	b := routetest.New(t, scenetest.Tech, sections)
	f := access.Finder{Window: b.Window, Box: geom.R(0, 0, 3000, 3000), Pen: b.Pen("n", 1, 1)}
	contacts, builder := access.Contacts(nil, b.Window, f.Pen, b.Items("n")), grid.NewBuilder(b.Window)
	builder.Reset()
	builder.Begin(f.Box)
	for i := 0; ownLines && i < len(contacts); i++ {
		contacts[i].AddLines(b.Window, builder)
	}
	f.Grid = builder.OfTracks()
	return f, contacts
}

// ways lists each access point of the first contact, and its node if that lies elsewhere.
func ways(t *testing.T, sections string, ownLines bool) (list []string) {
	t.Helper()
	f, contacts := finder(t, sections, ownLines)
	for _, p := range f.Points(nil, &contacts[0]) {
		way := fmt.Sprint(p.At)
		if node := f.Grid.Point(p.Node); node != p.At {
			way += fmt.Sprint(" from ", node)
		}
		list = append(list, way)
	}
	return list
}

func TestAWireIsEnteredWhereLinesCrossIt(t *testing.T) {
	routetest.Expect(t, "on a track", ways(t, "NETS ; - n + ROUTED L2 ( 1450 1000 ) ( 950 * ) ; END NETS", false), "[{1000 1000} {1200 1000} {1400 1000}]")
	routetest.Expect(t, "between tracks", ways(t, "NETS ; - n + ROUTED L2 ( 950 1050 ) ( 1100 * ) ; END NETS", false),
		"[{1000 1050} from {1000 1000} {1000 1050} from {1000 1200}]")
}

func TestAViaOffTheTracksBringsItsOwnLines(t *testing.T) {
	const via = "NETS ; - n + ROUTED L1 ( 1030 1070 ) UP ; END NETS"
	routetest.Expect(t, "without them", ways(t, via, false), "[]")
	routetest.Expect(t, "with them", ways(t, via, true), "[{1030 1070}]")
}

func TestAPinIsEnteredAtEveryNodeWhereAWireEndsInsideIt(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for range 50 {
		x, y := 500+random.Int64N(400), 500+random.Int64N(400)
		pin := geom.R(x, y, x+300+random.Int64N(600), y+300+random.Int64N(600))
		var want []string
		for x := int64(0); x < 3000; x += 200 {
			for y := int64(0); y < 3000; y += 200 {
				if p := (geom.Point{X: x, Y: y}); pin.Grow(-50).Contains(p) {
					want = append(want, fmt.Sprint(p))
				}
			}
		}
		sections := fmt.Sprintf("PINS ; - p + NET n + LAYER L2 ( 0 0 ) ( %d %d ) + FIXED ( %d %d ) N ; END PINS NETS ; - n ( PIN p ) ; END NETS", pin.Dx(), pin.Dy(), x, y)
		routetest.Expect(t, fmt.Sprint(pin), ways(t, sections, false), fmt.Sprint(want))
	}
}

func TestTheGapBetweenTwoWiresIsTheShortest(t *testing.T) {
	f, contacts := finder(t, "NETS ; - n + ROUTED L2 ( 0 1000 ) ( 2000 * ) NEW L2 ( 1500 1600 ) ( * 2800 ) ; END NETS", false)
	routetest.Expect(t, "the gap", access.Gap(f.Window, &contacts[0], &contacts[1]), "[{1500 1000} {1500 1600}]")
}
