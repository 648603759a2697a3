package search

import (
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
		Model: cost.Model{Norm: norm, MaxMove: cost.NoLimit},
		Grid:  sites.Grid{Pitch: geom.Point{X: pitch, Y: pitch}}, Blocks: []geom.Rect{geom.R(0, 0, side-1, side-1)},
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
		metric, movers, tree := in.Metric(), in.Movers(), in.Tree()
		prices := NewSurface(tree)
		eachSite(tree, func(site int32, at geom.Point) {
			prices.Set(site, max(2500-metric.Length(at.Sub(in.Points[0])), 0)+float64(rng.IntN(5)/4*rng.IntN(300)))
		})
		prices.Fit(1)
		f := NewFinder(Stage{Tree: tree, Metric: &metric, Movers: movers, Restricted: true, Term: Movement(&metric, movers), Prices: prices})
		for i := range int32(len(movers)) {
			least := infinity
			eachSite(tree, func(site int32, at geom.Point) {
				if a, b := metric.Moves(&movers[i], at); metric.Allows(&movers[i], at) {
					least = min(least, metric.Cost(&movers[i], a, b)+prices.Prices[site])
				}
			})
			f.Aim(i)
			f.Run(Query{Want: 3, Limit: least + float64(1+i*i), Skip: sites.None}, sites.None)
			if math.Abs(f.Found[0].Rank-least) > 1e-9 {
				t.Fatalf("round %d: point %d finds %v, not %v", round, i, f.Found[0].Rank, least)
			}
		}
	}
}

func TestASearchThatMayNotOpenTheTreeSaysSo(t *testing.T) {
	in := pile(rand.New(rand.NewPCG(1, 6)), 1, 1)
	metric, movers, tree := in.Metric(), in.Movers(), in.Tree()
	prices := NewSurface(tree)
	f := NewFinder(Stage{Tree: tree, Metric: &metric, Movers: movers, Term: Movement(&metric, movers), Prices: prices})
	q := Query{Want: 1, Limit: infinity, Skip: sites.None}
	f.Aim(0)
	f.Run(q, sites.None)
	if !f.Blocked || len(tree.Leaves) > 0 {
		t.Fatalf("blocked: %v, with %d leaves", f.Blocked, len(tree.Leaves))
	}
	f.Blocked, f.Open = false, func(v int32) { tree.Open(v); prices.Grow() }
	f.Run(q, sites.None)
	if f.Blocked || f.Best.Cost > pitch {
		t.Errorf("blocked: %v, with the best %+v", f.Blocked, f.Best)
	}
}

func TestDearSitesDoNotTiltAPlane(t *testing.T) {
	tree := pile(rand.New(rand.NewPCG(1, 3)), 60, 1).Tree()
	prices := NewSurface(tree)
	eachSite(tree, func(site int32, at geom.Point) { prices.Set(site, float64(9000-2*at.X+at.Y+int64(site%7/6)*5000)) })
	prices.Fit(1)
	if b := prices.bounds[0]; math.Abs(b.tiltX+2)+math.Abs(b.tiltY-1) > 1e-9 || b.height > 9000 || b.height < 9000-1e-6 {
		t.Errorf("the bound on all sites is %+v", b)
	}
}

func TestNestedSpansGiveTheDistanceToBoxes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 4))
	for range 500 {
		boxes, area := randomBoxes(rng, geom.Point{}), geom.R(rng.Int64N(20)-10, rng.Int64N(20)-10, rng.Int64N(20)-10, 0)
		b := bound{floor: -infinity, tiltX: float64(rng.IntN(15) - 7), tiltY: 0.5}
		in := &model.Instance{Model: cost.Model{Targets: [][]geom.Rect{boxes}}, Listed: true}
		c := Primary(in, []model.Mover{{Weight: 2}}).newRater()
		c.aim(0)
		least := infinity
		for at := area.Min; at.Y <= area.Max.Y; at.Y++ {
			for at.X = area.Min.X; at.X <= area.Max.X; at.X++ {
				want := 2 * float64(lo.SumBy(boxes, func(box geom.Rect) int64 { return box.Dist(at) }))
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
