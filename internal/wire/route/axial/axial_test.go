package axial

import (
	"math/rand/v2"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
)

func TestRectanglesAgreeWithTheirPoints(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	point := func() geom.Point { return geom.Point{X: random.Int64N(9) - 4, Y: random.Int64N(9) - 4} }
	pointsOf := func(r geom.Rect) (all []geom.Point) {
		for x := r.Min.X; x <= r.Max.X; x++ {
			for y := r.Min.Y; y <= r.Max.Y; y++ {
				all = append(all, geom.Point{X: x, Y: y})
			}
		}
		return all
	}
	for range 300 {
		a, b := Box(point(), point()), Box(point(), point())
		gap := int64(Far)
		for _, p := range pointsOf(a) {
			for _, q := range pointsOf(b) {
				gap = min(gap, p.Dist(q))
			}
		}
		touch := X.Span(a).Touches(X.Span(b)) && Y.Span(a).Touches(Y.Span(b))
		if Gap(a, b) != gap || touch != (gap == 0) || Covers(a, b) != lo.Every(pointsOf(a), pointsOf(b)) {
			t.Fatalf("%v and %v are %d apart", a, b, gap)
		}
		for _, axis := range Both {
			if got := axis.Rect(axis.Span(a), axis.Other().Span(a)); got != a {
				t.Fatalf("%v is put together as %v", a, got)
			}
		}
	}
}

func TestSnappingGoesTheSameWayOnBothSidesOfZero(t *testing.T) {
	for v := int64(-12); v <= 12; v++ {
		down, up := SnapDown(v, 5), SnapUp(v, 5)
		if down%5 != 0 || up%5 != 0 || down > v || v-down >= 5 || up < v || up-v >= 5 {
			t.Errorf("%d snaps to %d and %d", v, down, up)
		}
	}
}
