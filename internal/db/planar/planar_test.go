package planar

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/padsnap/padsnap/geom"
)

func polygon(xy ...int64) geom.Shape {
	var points []geom.Point
	for i := 0; i < len(xy); i += 2 {
		points = append(points, geom.Point{X: xy[i], Y: xy[i+1]})
	}
	return geom.Polygon(points)
}

func scaled(s geom.Shape, k int64) geom.Shape {
	big := geom.Shape{Box: geom.R(s.Box.Min.X*k, s.Box.Min.Y*k, s.Box.Max.X*k, s.Box.Max.Y*k)}
	for _, p := range s.Poly {
		big.Poly = append(big.Poly, geom.Point{X: p.X * k, Y: p.Y * k})
	}
	return big
}

// Edges at multiples of 45 degrees between whole corners cut each unit square
// into four triangles at most, so points at every quarter tell the truth.
var samples = []struct {
	shape geom.Shape
	depth func(x, y float64) float64 // positive inside, zero on the border
}{
	{polygon(2, -5, -2, -5, -5, -2, -5, 2, -2, 5, 2, 5, 5, 2, 5, -2, 2, -5),
		func(x, y float64) float64 { return min(5-math.Abs(x), 5-math.Abs(y), 7-math.Abs(x)-math.Abs(y)) }},
	{polygon(-5, -5, 5, -5, 5, 0, 0, 0, 0, 5, -5, 5),
		func(x, y float64) float64 { return min(5-math.Abs(x), 5-math.Abs(y), max(-x, -y)) }},
	{geom.Shape{Box: geom.R(-2, -3, 2, 3)},
		func(x, y float64) float64 { return min(2-math.Abs(x), 3-math.Abs(y)) }},
}

func TestRectanglesAgainstSampledPoints(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		x, y := rng.Int64N(18)-10, rng.Int64N(18)-10
		r, sample := geom.R(x, y, x+1+rng.Int64N(7), y+1+rng.Int64N(7)), samples[rng.IntN(len(samples))]
		least, most := math.Inf(1), math.Inf(-1)
		for i := 4 * r.Min.X; i <= 4*r.Max.X; i++ {
			for j := 4 * r.Min.Y; j <= 4*r.Max.Y; j++ {
				depth := sample.depth(float64(i)/4, float64(j)/4)
				least, most = min(least, depth), max(most, depth)
			}
		}
		for _, k := range []int64{1, 1 << 55} {
			box, s := scaled(geom.Shape{Box: r}, k), scaled(sample.shape, k)
			got := [...]bool{Touches(box, s), Touches(s, box), Overlaps(box.Box, s), Inside(box.Box, s), Contains(s, box.Box.Min)}
			want := [...]bool{most >= 0, most >= 0, most > 0, least >= 0, sample.depth(float64(x), float64(y)) >= 0}
			if got != want {
				t.Fatalf("%v and %v: got %v, want %v", box, s, got, want)
			}
		}
	}
}

func TestCloser(t *testing.T) {
	square := geom.Shape{Box: geom.R(-10, -10, 0, 0)}
	for name, c := range map[string]struct {
		other    geom.Shape
		distance int64
	}{
		"side":            {geom.Shape{Box: geom.R(7, -5, 9, 20)}, 7},
		"corner":          {geom.Shape{Box: geom.R(3, 4, 9, 9)}, 5},
		"slanted edge":    {polygon(20, 0, 0, 15, 30, 30), 12},
		"end of an edge":  {polygon(6, 8, 30, 9, 9, 30), 10},
		"inside a hollow": {polygon(-20, 3, 4, 3, 4, -20, 9, -20, 9, 9, -20, 9), 3},
	} {
		for _, k := range []int64{1, 1 << 54} {
			a, b := scaled(square, k), scaled(c.other, k)
			if Closer(a, b, c.distance*k) || Closer(b, a, c.distance*k) || !Closer(a, b, c.distance*k+1) {
				t.Errorf("%s, times %d: the distance is not %d", name, k, c.distance)
			}
		}
	}
	if !Closer(square, geom.Shape{Box: geom.R(0, 0, 1, 1)}, 0) {
		t.Error("shapes that touch are close at any distance")
	}
}

func TestIndexAgainstScan(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for round := range 60 {
		random := func() geom.Rect {
			spread, size := int64(1000), int64(1)<<rng.IntN(1+round%12)
			if round%2 == 1 && rng.IntN(200) == 0 {
				spread = 1 << 60
			}
			x, y := rng.Int64N(spread)-spread/2, rng.Int64N(spread)-spread/2
			return geom.R(x, y, x+rng.Int64N(size), y+rng.Int64N(1+size>>(round%5)))
		}
		boxes := make([]geom.Rect, round*round)
		for i := range boxes {
			boxes[i] = random()
		}
		index := NewIndex(boxes)
		for range 50 {
			query := random().Grow(rng.Int64N(50))
			var want []int
			for i, box := range boxes {
				if box.Touches(query) {
					want = append(want, i)
				}
			}
			if got := slices.Sorted(index.Touching(query)); !slices.Equal(got, want) || index.Any(query) != (want != nil) {
				t.Fatalf("round %d, %v: got %v, want %v", round, query, got, want)
			}
		}
	}
}

func TestPairsAndGroups(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, n := range []int{0, 40, 300, 2100} {
		boxes := make([]geom.Rect, n)
		for i := range boxes {
			corner := geom.Point{X: rng.Int64N(int64(n)), Y: rng.Int64N(200)}
			boxes[i] = geom.Rect{Min: corner, Max: corner.Add(geom.Point{X: rng.Int64N(30) - 2, Y: rng.Int64N(30) - 2})}
		}
		met, groups := map[[2]int]int{}, NewGroups(n)
		Pairs(boxes, func(i, j int) {
			met[[2]int{i, j}]++
			groups.Join(i, j)
		})
		for j := range boxes {
			for i := range j {
				if boxes[i].Intersect(boxes[j]).Empty() {
					continue
				}
				if met[[2]int{i, j}] != 1 || groups.Of(i) != groups.Of(j) {
					t.Fatalf("%v and %v met %d times", boxes[i], boxes[j], met[[2]int{i, j}])
				}
				delete(met, [2]int{i, j})
			}
		}
		if len(met) > 0 {
			t.Errorf("%d pairs met that are apart", len(met))
		}
	}
}
