package certify

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
)

// randomClaim returns a problem, its legal sites, and a legal claim with no
// thought in it. The claim is nil if there are too few sites.
func randomClaim(rng *rand.Rand) (*Problem, []geom.Point, *cost.Assignment) {
	point := func() geom.Point { return geom.Point{X: rng.Int64N(41) - 20, Y: rng.Int64N(41) - 20} }
	p := &Problem{Model: cost.Model{Norm: []int{1, 1, 1, -1, 2, 5}[rng.IntN(6)], MaxMove: cost.NoLimit}, Origin: point(), Stagger: rng.IntN(3) == 0}
	p.Pitch, p.Window = geom.Point{X: 2 + 2*rng.Int64N(2), Y: 1 + rng.Int64N(4)}, geom.Bounds([]geom.Point{point(), point(), point()})
	for range rng.IntN(5) {
		corner := point()
		p.Forbidden = append(p.Forbidden, geom.Rect{Min: corner, Max: corner}.Grow(rng.Int64N(7)))
	}
	var all []geom.Point
	for j := int64(-41); j <= 41; j++ {
		for i := int64(-21); i <= 21; i++ {
			site := p.Origin.Add(geom.Point{X: i * p.Pitch.X, Y: j * p.Pitch.Y})
			if p.Stagger && j%2 != 0 {
				site.X += p.Pitch.X / 2
			}
			all = append(all, site)
		}
	}
	if rng.IntN(5) == 0 {
		all = slices.DeleteFunc(all, func(geom.Point) bool { return rng.IntN(2) == 0 })
		p.Listed = slices.Clone(all)
	}
	legal := slices.DeleteFunc(all, func(site geom.Point) bool {
		return !p.Window.Contains(site) || slices.ContainsFunc(p.Forbidden, func(r geom.Rect) bool { return r.Contains(site) })
	})
	if len(legal) == 0 {
		return p, nil, nil
	}
	c, weighted, mated := &cost.Assignment{}, rng.IntN(4) == 0, rng.IntN(4) == 0
	for _, k := range rng.Perm(len(legal))[:1+rng.IntN(min(len(legal), 90))] {
		price := max(30-legal[k].Dist(geom.Point{})+rng.Int64N(5), 0)
		p.Points, c.Sites, c.Prices = append(p.Points, point()), append(c.Sites, legal[k]), append(c.Prices, price)
		if weighted {
			p.Weights = append(p.Weights, 1+rng.Int64N(3))
		}
		if mated {
			p.Mates = append(p.Mates, point())
		}
		if !p.Whole() {
			c.RealPrices = append(c.RealPrices, float64(price))
		}
	}
	return p, legal, c
}

func distance(norm int, a, b geom.Point) float64 {
	x, y := math.Abs(float64(a.X-b.X)), math.Abs(float64(a.Y-b.Y))
	if norm < 0 || x == 0 || y == 0 {
		return max(x, y)
	}
	return math.Pow(math.Pow(x, float64(norm))+math.Pow(y, float64(norm)), 1/float64(norm))
}

// dualBound evaluates the formula over a list of all legal sites.
func dualBound(p *Problem, legal []geom.Point, c *cost.Assignment) (bound float64) {
	prices := map[geom.Point]float64{}
	for i, site := range c.Sites {
		prices[site] = float64(c.Prices[i])
		bound -= prices[site]
	}
	for i, from := range p.Points {
		least := math.Inf(1)
		for _, site := range legal {
			first, second := distance(p.Norm, from, site), 0.0
			if p.Mates != nil {
				second = distance(p.Norm, p.Mates[i], site)
			}
			if max(first, second) <= float64(p.MaxMove)+1e-9 {
				least = min(least, (first+second)*float64(p.Weight(i))+prices[site])
			}
		}
		bound += least
	}
	return max(bound, 0)
}

func TestBoundIsTheDualFormula(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 600 {
		p, legal, c := randomClaim(rng)
		for pass := 0; c != nil && pass < 2; pass++ {
			v, err := Check(t.Context(), p, c, 2)
			got := float64(v.Whole.Total-v.Whole.Regret) + v.Real.Total - v.Real.Regret
			if want := dualBound(p, legal, c); err != nil || math.Abs(got-want) > 1e-6 {
				t.Fatalf("round %d: the bound is %v, not %v (error %v)\n%+v\n%+v", round, want, got, err, p, c)
			}
			p.MaxMove = v.Whole.Longest + int64(math.Ceil(v.Real.Longest))
		}
	}
}

// primaryRegret returns the sums over the points of what each would save in primary
// length, and if that is none, in movement.
func primaryRegret(p *Problem, legal []geom.Point, c *cost.Assignment) (primary, move int64) {
	for i, from := range p.Points {
		value := func(site geom.Point) (primary, move int64) {
			for _, box := range p.Targets[i] {
				primary += p.Weight(i) * box.Clamp(site).Dist(site)
			}
			if move = p.Weight(i) * from.Dist(site); p.Mates != nil {
				move += p.Weight(i) * p.Mates[i].Dist(site)
			}
			if k := slices.Index(c.Sites, site); k >= 0 {
				return primary + c.PrimaryPrices[k], move + c.Prices[k]
			}
			return primary, move
		}
		ownPrimary, ownMove := value(c.Sites[i])
		var savedPrimary, savedMove int64
		for _, site := range legal {
			w, m := value(site)
			if savedPrimary = max(savedPrimary, ownPrimary-w); w == ownPrimary {
				savedMove = max(savedMove, ownMove-m)
			}
		}
		if primary += savedPrimary; savedPrimary == 0 {
			move += savedMove
		}
	}
	return primary, move
}

func TestPrimaryCostComesBeforeMovement(t *testing.T) {
	rng, ties := rand.New(rand.NewPCG(2, 2)), 0
	for round := range 400 {
		p, legal, c := randomClaim(rng)
		if c == nil {
			continue
		}
		p.Norm, c.RealPrices = 1, nil
		for i, site := range c.Sites {
			// On odd rounds each point is inside its box, and no primary cost is to be saved.
			box, price := geom.Rect{Min: site, Max: site}.Grow(rng.Int64N(15)), int64(0)
			if round%2 == 0 {
				box, price = box.Add(p.Points[i]), max(20-site.Dist(geom.Point{}), 0)
				c.Prices[i] -= 2 * price
			}
			p.Targets, c.PrimaryPrices = append(p.Targets, []geom.Rect{box, box.Grow(3)}[:rng.IntN(3)]), append(c.PrimaryPrices, price)
		}
		if round%4 > 1 { // a class that is allowed a site is left to the search
			p.ClassOf, p.Classes, p.Keepouts = make([]int, len(c.Sites)), []Class{{Allowed: legal[:1]}}, [][]geom.Rect{nil}
		}
		v, err := Check(t.Context(), p, c, 1)
		primary, move := primaryRegret(p, legal, c)
		if err != nil || v.Primary.Regret != min(primary, v.Primary.Total) || primary == 0 && v.Whole.Regret != min(move, v.Whole.Total) {
			t.Fatalf("round %d: the regrets are %d and %d, not %+v (error %v)", round, primary, move, v, err)
		}
		if primary == 0 && move > 0 {
			ties++
		}
	}
	if ties < 100 {
		t.Errorf("only %d claims had their movement judged", ties)
	}
}

// eachWay runs a test on the distance transform, the pyramid and the search.
func eachWay(t *testing.T, test func(*testing.T, *Problem)) {
	t.Helper()
	for name, weights := range map[string][]int64{"transform": nil, "pyramid": {1, 1}, "search": {1, 1}} {
		t.Run(name, func(t *testing.T) {
			p := &Problem{
				Model: cost.Model{Points: []geom.Point{{X: 1}, {X: 2}}, Weights: weights, Norm: 1, MaxMove: cost.NoLimit},
				Pitch: geom.Point{X: 10, Y: 10}, Window: geom.R(-20, 0, 20, 10), Forbidden: []geom.Rect{geom.R(0, 10, 0, 10)},
			}
			if name == "search" {
				p.Listed = []geom.Point{{X: -10}, {}, {X: 10}, {Y: 10}, {X: 30}}
			}
			test(t, p)
		})
	}
}

func TestNoPricesProveAWorseAssignment(t *testing.T) {
	eachWay(t, func(t *testing.T, p *Problem) {
		best := &cost.Assignment{Sites: []geom.Point{{}, {X: 10}}, Prices: []int64{7, 0}}
		if v, err := Check(t.Context(), p, best, 1); err != nil || v.Whole != (Figures[int64]{9, 9, 8, 0}) {
			t.Errorf("the optimum got %+v, %v", v.Whole, err)
		}
		for prices := range int64(30 * 30) {
			worse := &cost.Assignment{Sites: []geom.Point{{X: 10}, {}}, Prices: []int64{prices / 30, prices % 30}}
			if v, err := Check(t.Context(), p, worse, 1); err != nil || v.Whole.Total != 11 || v.Whole.Regret < 2 {
				t.Fatalf("with the prices %v a worse assignment got %+v, %v", worse.Prices, v.Whole, err)
			}
		}
	})
}

func TestIllegalClaimsAreRefused(t *testing.T) {
	eachWay(t, func(t *testing.T, p *Problem) {
		for name, site := range map[string]geom.Point{"shared": {}, "off the lattice": {X: 9}, "outside": {X: 30}, "forbidden": {Y: 10}} {
			if _, err := Check(t.Context(), p, &cost.Assignment{Sites: []geom.Point{{}, site}, Prices: []int64{0, 0}}, 1); !errors.Is(err, ErrIllegal) {
				t.Errorf("a site that is %s got %v", name, err)
			}
		}
		claim := &cost.Assignment{Sites: []geom.Point{{}, {X: 10}}, Prices: []int64{0, -1}}
		if _, err := Check(t.Context(), p, claim, 1); !errors.Is(err, ErrIllegal) {
			t.Errorf("a negative price got %v", err)
		}
		claim.Prices[1], p.MaxMove = 0, 7
		if _, err := Check(t.Context(), p, claim, 1); !errors.Is(err, ErrIllegal) {
			t.Errorf("a move over the limit got %v", err)
		}
	})
}
