package geom

import (
	"slices"
	"testing"
)

func TestRectangles(t *testing.T) {
	r := R(4, 3, -1, 0)
	for name, c := range map[string][2]any{
		"corners":           {r, Rect{Point{-1, 0}, Point{4, 3}}},
		"centre":            {R(-3, -3, 0, 0).Center(), Point{-2, -2}},
		"bounds":            {Bounds([]Point{{4, 0}, {0, 3}, {-1, 1}}), r},
		"grown":             {r.Grow(2), R(-3, -2, 6, 5)},
		"shared":            {r.Intersect(R(4, 1, 9, 9)), R(4, 1, 4, 3)},
		"nothing shared":    {r.Intersect(R(5, 1, 9, 9)).Empty(), true},
		"a border touches":  {r.Touches(R(4, 1, 9, 9)), true},
		"but is no overlap": {r.Overlaps(R(4, 1, 9, 9)), false},
		"nearest point":     {r.Clamp(Point{9, 2}), Point{4, 2}},
		"distance":          {r.Min.Dist(r.Max), int64(8)},
	} {
		if c[0] != c[1] {
			t.Errorf("%s: got %v, want %v", name, c[0], c[1])
		}
	}
}

func TestOrientations(t *testing.T) {
	want := map[string]Point{"N": {2, 1}, "W": {-1, 2}, "S": {-2, -1}, "E": {1, -2}, "FN": {-2, 1}, "FW": {1, 2}, "FS": {2, -1}, "FE": {-1, -2}}
	for o := N; o <= FE; o++ {
		if got := o.Apply(Point{2, 1}); got != want[o.String()] {
			t.Errorf("%v: got %v", o, got)
		}
	}
}

func TestPlaceLeavesTheOriginal(t *testing.T) {
	s := Polygon([]Point{{0, 0}, {2, 0}, {0, 1}})
	placed := s.Place(W, Point{10, 10})
	if placed.Box != R(9, 10, 10, 12) || !slices.Equal(placed.Poly, []Point{{10, 10}, {10, 12}, {9, 10}}) || s.Poly[1] != (Point{2, 0}) {
		t.Errorf("got %v from %v", placed, s)
	}
}

func TestDivisionRoundsDownAndUp(t *testing.T) {
	for n := int64(-9); n <= 9; n++ {
		for d := int64(1); d <= 4; d++ {
			if down := FloorDiv(n, d); down*d > n || (down+1)*d <= n {
				t.Errorf("FloorDiv(%d, %d) = %d", n, d, down)
			}
			if up := CeilDiv(n, d); up*d < n || (up-1)*d >= n {
				t.Errorf("CeilDiv(%d, %d) = %d", n, d, up)
			}
		}
	}
}

func TestDistanceToARect(t *testing.T) {
	for p, want := range map[Point]int64{{1, 1}: 0, {4, 2}: 0, {-3, 1}: 3, {6, 7}: 7, {2, -1}: 1} {
		if got := R(0, 0, 4, 2).Dist(p); got != want {
			t.Errorf("%v is %d away, want %d", p, got, want)
		}
	}
}
