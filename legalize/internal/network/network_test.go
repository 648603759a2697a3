package network

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

func TestLatticeIsWrittenArcByArc(t *testing.T) {
	// Three nodes in a row, of which the middle one is forbidden.
	set := sites.NewSet(sites.Grid{Pitch: geom.Point{X: 10, Y: 10}}, geom.R(0, 0, 20, 0), []geom.Rect{geom.R(10, 0, 10, 0)})
	n, err := Lattice([]geom.Point{{X: 7, Y: 2}}, set, []geom.Rect{set.Window})
	if err != nil {
		t.Fatal(err)
	}
	var got strings.Builder
	const want = `c 1 points, then 2 sites, then nodes that only pass flow on, then the sink
p min 5 8
n 1 1
n 5 -1
a 1 2 0 1 9
a 1 4 0 1 5
a 2 4 0 1 10
a 2 5 0 1 0
a 3 4 0 1 10
a 3 5 0 1 0
a 4 3 0 1 10
a 4 2 0 1 10
`
	if err := n.WriteDIMACS(t.Context(), &got); err != nil || got.String() != want {
		t.Errorf("got %v and\n%swant\n%s", err, &got, want)
	}
}

func TestRangeTreePricesProveItsAssignment(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	point := func(int) geom.Point { return geom.Point{X: rng.Int64N(15), Y: rng.Int64N(15)} }
	for round := range 200 {
		places := lo.Uniq(lo.Times(1+rng.IntN(40), point))
		points := lo.Times(1+rng.IntN(len(places)), point)
		n, err := RangeTree(t.Context(), points, places)
		if err != nil {
			t.Fatal(err)
		}
		taken, prices, err := n.Solve(t.Context(), func(float64) {})
		if err != nil || len(lo.Uniq(taken)) != len(points) || lo.Min(prices) < 0 {
			t.Fatalf("round %d: sites %v, prices %v, error %v", round, taken, prices, err)
		}
		priceOf := make([]int64, len(places))
		for i, site := range taken {
			priceOf[site] = prices[i]
		}
		for i, p := range points {
			least := lo.Min(lo.Map(places, func(at geom.Point, site int) int64 { return p.Dist(at) + priceOf[site] }))
			if own := p.Dist(places[taken[i]]) + prices[i]; own != least {
				t.Fatalf("round %d: point %d pays %d, and could pay %d", round, i, own, least)
			}
		}
	}
}
