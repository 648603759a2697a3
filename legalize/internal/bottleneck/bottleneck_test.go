package bottleneck

import (
	"math/rand/v2"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

const pitch, side = 7, 24

// pile returns points around one place of a square window, and all its sites.
func pile(rng *rand.Rand) (*model.Instance, []geom.Point) {
	in := &model.Instance{
		Model: cost.Model{Norm: []int{1, 1, 2, -1}[rng.IntN(4)]},
		Grid:  sites.Grid{Pitch: geom.Point{X: pitch, Y: pitch}}, Blocks: []geom.Rect{geom.R(0, 0, side-1, side-1)},
	}
	centre, spread := geom.Point{X: rng.Int64N(pitch * side), Y: rng.Int64N(pitch * side)}, rng.Float64()*4*pitch
	for range 1 + rng.IntN(300) {
		in.Points = append(in.Points, centre.Add(geom.Point{X: int64(rng.NormFloat64() * spread), Y: int64(rng.NormFloat64() * spread)}))
	}
	return in, lo.Times(side*side, func(k int) geom.Point { return in.Grid.At(geom.Point{X: int64(k % side), Y: int64(k / side)}) })
}

// A limit is the least if an assignment keeps it, and a crowd lacks room just below it.
func TestTheLeastLimitIsProvenFromBothSides(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 60 {
		in, all := pile(rng)
		metric := in.Metric()
		length := func(i int32, site geom.Point) int64 { return metric.Longer(&model.Mover{At: in.Points[i]}, site) }
		m := New(in, lo.Ternary(round%2 == 0, all[:len(in.Points)], nil))
		least, err := m.Least(t.Context(), -1)
		if err != nil {
			t.Fatal(err)
		}
		taken := m.Sites()
		longest := lo.Max(lo.Map(taken, func(site geom.Point, i int) int64 { return length(int32(i), site) }))
		if longest != least || len(lo.Intersect(all, lo.Uniq(taken))) != len(in.Points) {
			t.Fatalf("round %d: the limit is %d, but the sites %v reach %d", round, least, taken, longest)
		}
		crowd, err := m.Try(t.Context(), least-1)
		if err != nil || crowd == nil {
			t.Fatalf("round %d: %d works too, or %v", round, least-1, err)
		}
		inReach := lo.CountBy(all, func(site geom.Point) bool {
			return lo.SomeBy(crowd.Points, func(i int32) bool { return length(i, site) < least })
		})
		if inReach != crowd.Sites || inReach >= len(lo.Uniq(crowd.Points)) {
			t.Fatalf("round %d: %d points reach %d sites, not %d", round, len(crowd.Points), inReach, crowd.Sites)
		}
	}
}
