package auction

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

const pitch, side = 100, 40

// pile returns points around the middle of a square window.
func pile(rng *rand.Rand, n, norm int) *model.Instance {
	in := &model.Instance{
		Model: cost.Model{Norm: norm, MaxMove: cost.NoLimit}, Epsilon: 0.001, Threads: 2, Progress: func(float64) {},
		Grid: sites.Grid{Pitch: geom.Point{X: pitch, Y: pitch}}, Blocks: []geom.Rect{geom.R(0, 0, side-1, side-1)},
	}
	for range n {
		in.Points = append(in.Points, geom.Point{X: pitch*side/2 + int64(rng.NormFloat64()*4*pitch), Y: pitch*side/2 + int64(rng.NormFloat64()*4*pitch)})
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

func randomBoxes(rng *rand.Rand, at geom.Point) []geom.Rect {
	return lo.Times(rng.IntN(4), func(int) geom.Rect {
		size := int64(1) << rng.IntN(12)
		return geom.R(-rng.Int64N(size), -rng.Int64N(size), rng.Int64N(size), 0).Add(at)
	})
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
		tree, _ := in.Tree()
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

func TestSearchFindsTheLeastValue(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for round := range 40 {
		in := pile(rng, 60, []int{1, 1, -1, 2, 5}[round%5])
		if round%2 == 0 {
			in.Mates = lo.Map(in.Points, func(p geom.Point, _ int) geom.Point { return p.Add(geom.Point{X: rng.Int64N(900)}) })
		}
		if round%3 == 0 {
			in.MaxMove = 9 * pitch
		}
		a := newAuction(in)
		eachSite(a.tree, func(site int32, at geom.Point) {
			a.set(site, max(2500-a.Length(at.Sub(in.Points[0])), 0)+float64(rng.IntN(5)/4*rng.IntN(300)))
		})
		a.fit()
		s := a.searches[0]
		for i := range int32(len(a.movers)) {
			s.aim(i)
			least := infinity
			eachSite(a.tree, func(site int32, at geom.Point) {
				if a.Allows(s.from, at) {
					least = min(least, a.moveCost(i, site)+a.prices[site])
				}
			})
			if s.run(query{want: 3, limit: infinity, skip: none}, none); math.Abs(s.found[0].rank-least) > 1e-9 {
				t.Fatalf("round %d: point %d finds %v, not %v", round, i, s.found[0].rank, least)
			}
		}
	}
}

func TestDearSitesDoNotTiltAPlane(t *testing.T) {
	a := newAuction(pile(rand.New(rand.NewPCG(1, 3)), 60, 1))
	eachSite(a.tree, func(site int32, at geom.Point) { a.set(site, float64(9000-2*at.X+at.Y+int64(site%7/6)*5000)) })
	a.fit()
	if b := a.bounds[0]; math.Abs(b.tiltX+2)+math.Abs(b.tiltY-1) > 1e-9 || b.height > 9000 || b.height < 9000-1e-6 {
		t.Errorf("the bound on all sites is %+v", b)
	}
}

func TestNestedSpansGiveTheDistanceToBoxes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 4))
	for range 500 {
		boxes, area := randomBoxes(rng, geom.Point{}), geom.R(rng.Int64N(20)-10, rng.Int64N(20)-10, rng.Int64N(20)-10, 0)
		b := bound{floor: -infinity, tiltX: float64(rng.IntN(15) - 7), tiltY: 0.5}
		var c boxCost
		c.setWire(newWireCosts(make([]model.Mover, 1), &model.Instance{Model: cost.Model{Targets: [][]geom.Rect{boxes}}, Listed: true}), 0, 2)
		least := infinity
		for at := area.Min; at.Y <= area.Max.Y; at.Y++ {
			for at.X = area.Min.X; at.X <= area.Max.X; at.X++ {
				want := 2 * float64(lo.SumBy(boxes, func(box geom.Rect) int64 { return box.Clamp(at).Dist(at) }))
				if c.at(at) != want {
					t.Fatalf("%v costs %v at %v, not %v", boxes, c.at(at), at, want)
				}
				least = min(least, want+b.tiltX*float64(at.X-area.Min.X)+b.tiltY*float64(at.Y-area.Min.Y))
			}
		}
		if got := c.bound(&area, &b, infinity); got > least || got < least-1e-6 {
			t.Fatalf("%v has the bound %v in %v under %+v, not %v", boxes, got, area, b, least)
		}
	}
}

func TestCostsBeyondFloatsAreHandedBack(t *testing.T) {
	in := pile(rand.New(rand.NewPCG(1, 5)), 5, 1)
	in.Points[0].X = 1e17
	if _, err := Solve(t.Context(), in); !errors.Is(err, ErrPrecision) {
		t.Errorf("got %v", err)
	}
}
