package history_test

import (
	"math/rand/v2"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/history"
	"github.com/padsnap/padsnap/internal/wire/route/routetest"
	"github.com/padsnap/padsnap/internal/wire/scene/scenetest"
)

func TestFightsCountInTheCellsThatTheyTouchAndLast(t *testing.T) {
	b, random := routetest.New(t, scenetest.Tech, ""), rand.New(rand.NewPCG(4, 4))
	point := func() geom.Point { return geom.Point{X: random.Int64N(1400) - 700, Y: random.Int64N(1400) - 700} }
	lasting, fights := history.Counts{}, map[int][]geom.Rect{}
	view := history.NewView(b.Stack, lasting)
	for round := range 200 {
		layer, box := b.Stack.Levels[random.IntN(2)].Layer, axial.Box(point(), point())
		view.Add(layer, box)
		fights[layer] = append(fights[layer], box)
		if round%7 == 0 { // the window ends
			lasting.Merge(view.Take())
		}
		p := point()
		corner := geom.Point{X: axial.SnapDown(p.X, 200), Y: axial.SnapDown(p.Y, 200)}
		cell := geom.Rect{Min: corner, Max: corner.Add(geom.Point{X: 199, Y: 199})}
		if got, want := view.At(layer, p), int64(lo.CountBy(fights[layer], cell.Touches)); got != want {
			t.Fatalf("round %d: %d fights at %v, want %d", round, got, p, want)
		}
	}
}
