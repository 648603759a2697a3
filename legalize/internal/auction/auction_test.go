package auction

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

const pitch, width = 100, 40

// pile returns points around the middle of a square window.
func pile(rng *rand.Rand, n, norm int) *model.Instance {
	in := &model.Instance{
		Model: cost.Model{Norm: norm, MaxMove: cost.NoLimit}, Epsilon: 0.001, Threads: 2, Progress: func(float64) {},
		Grid: sites.Grid{Pitch: geom.Point{X: pitch, Y: pitch}}, Blocks: []geom.Rect{geom.R(0, 0, width-1, width-1)},
	}
	for range n {
		in.Points = append(in.Points, geom.Point{X: pitch*width/2 + int64(rng.NormFloat64()*4*pitch), Y: pitch*width/2 + int64(rng.NormFloat64()*4*pitch)})
	}
	return in
}

func eachSite(t *sites.Tree, visit func(site int32, at geom.Point)) {
	for k, leaf := range t.Leaves {
		for j := range leaf.Count {
			visit(int32(k)*sites.LeafSize+j, leaf.At(int(j)))
		}
	}
}

func TestPricesLeaveNoMoreRegretThanAllowed(t *testing.T) {
	for _, norm := range []int{1, -1, 2, 3} {
		in := pile(rand.New(rand.NewPCG(1, 1)), 700, norm)
		got, err := Solve(t.Context(), in)
		if err != nil || len(lo.Uniq(got.Sites)) != len(in.Points) {
			t.Fatalf("norm %d: %d distinct sites, error %v", norm, len(lo.Uniq(got.Sites)), err)
		}
		prices, metric := map[geom.Point]float64{}, in.Metric()
		for i, site := range got.Sites {
			prices[site] = float64(lo.NthOrEmpty(got.Prices, i)) + lo.NthOrEmpty(got.RealPrices, i)
		}
		tree := in.Tree()
		var total, regret float64
		for i, p := range in.Points {
			cost, least := metric.Length(got.Sites[i].Sub(p)), infinity
			eachSite(tree, func(_ int32, at geom.Point) { least = min(least, metric.Length(at.Sub(p))+prices[at]) })
			total, regret = total+cost, regret+cost+prices[got.Sites[i]]-least
		}
		if allowed := lo.Ternary(metric.Exact(), 0, in.Epsilon*total); regret > allowed || lo.Min(lo.Values(prices)) < 0 {
			t.Errorf("norm %d: the regrets add up to %v of %v", norm, regret, total)
		}
	}
}

// A window this large is numbered only as the searches reach it, also in the middle of a phase.
func TestTheTreeMayGrowBetweenBids(t *testing.T) {
	for seed := range uint64(8) {
		in := pile(rand.New(rand.NewPCG(seed, 3)), 300, 1)
		for i := range in.Points {
			in.Points[i] = geom.Point{X: in.Points[i].X / 8, Y: in.Points[i].Y / 8}
		}
		total := func(reach int64) (sum int64) {
			in.Blocks = []geom.Rect{geom.Rect{}.Grow(reach)}
			for i, site := range lo.Must(Solve(t.Context(), in)).Sites {
				sum += site.Dist(in.Points[i])
			}
			return sum
		}
		if numbered, vast := total(width), total(1e6); numbered != vast {
			t.Errorf("seed %d: the total is %d in a small window, and %d in a vast one", seed, numbered, vast)
		}
	}
}

// So many points make their proposals in parallel.
func TestThreadsChangeNoBid(t *testing.T) {
	in := pile(rand.New(rand.NewPCG(1, 2)), 1500, 2)
	in.Threads = 1
	one, err := Solve(t.Context(), in)
	in.Threads = 4
	several, otherErr := Solve(t.Context(), in)
	if err != nil || otherErr != nil || !reflect.DeepEqual(one, several) {
		t.Errorf("the sites or prices differ; errors %v and %v", err, otherErr)
	}
}

func TestCostsBeyondFloatsAreHandedBack(t *testing.T) {
	in := pile(rand.New(rand.NewPCG(1, 5)), 5, 1)
	in.Points[0].X = 1e17
	if _, err := Solve(t.Context(), in); !errors.Is(err, ErrPrecision) {
		t.Errorf("got %v", err)
	}
}
