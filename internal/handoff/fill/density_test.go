package fill

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
)

func covered(pieces []geom.Shape, window geom.Rect) float64 {
	return lo.SumBy(pieces, func(s geom.Shape) float64 {
		if !s.Box.Touches(window) {
			return 0
		}
		return areaWithin(s, window)
	})
}

func TestOverlapsCountOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	box := func() geom.Rect {
		return geom.Rect{Max: geom.Point{X: 1 + random.Int64N(12), Y: 1 + random.Int64N(12)}}.Add(geom.Point{X: random.Int64N(16), Y: random.Int64N(16)})
	}
	for range 300 {
		shapes := lo.Times(6, func(int) design.Shape { return design.Shape{Shape: geom.Shape{Box: box()}} })
		window, want := box(), 0.0
		for x := window.Min.X; x < window.Max.X; x++ {
			for y := window.Min.Y; y < window.Max.Y; y++ {
				if lo.SomeBy(shapes, func(s design.Shape) bool { return s.Box.Overlaps(geom.R(x, y, x+1, y+1)) }) {
					want++
				}
			}
		}
		if got := covered(apart(shapes), window); got != want {
			t.Fatalf("%v in %v: got %v, want %v", shapes, window, got, want)
		}
	}
}

func TestAreaOfAnOctagon(t *testing.T) {
	octagon := geom.Polygon([]geom.Point{{X: 2}, {X: 6}, {X: 8, Y: 2}, {X: 8, Y: 6}, {X: 6, Y: 8}, {X: 2, Y: 8}, {Y: 6}, {Y: 2}})
	pieces := apart([]design.Shape{{Shape: octagon}, {Shape: geom.Shape{Box: geom.R(3, 3, 5, 5)}}})
	for window, want := range map[geom.Rect]float64{
		geom.R(-1, -1, 9, 9): 56, geom.R(0, 0, 4, 4): 14, geom.R(1, 1, 7, 7): 36, geom.R(0, 0, 1, 1): 0, geom.R(0, 1, 1, 7): 5, geom.R(-5, 7, 20, 20): 5,
	} {
		if got := covered(pieces, window); math.Abs(got-want) > 1e-9 {
			t.Errorf("%v: got %v, want %v", window, got, want)
		}
	}
}
