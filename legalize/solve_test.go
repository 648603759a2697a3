package legalize

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/tools/synth"
)

var unit = Lattice{Pitch: geom.Point{X: 1, Y: 1}}

func mustSolve(t *testing.T, p Problem, o Options) *Result {
	t.Helper()
	result, err := Solve(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	if result.Real == nil && !result.Optimal {
		t.Fatalf("the total %d is not proven by the bound %d", result.Total, result.LowerBound)
	}
	return result
}

// These instances are large enough for deep trees and many phases.
func TestEveryVariantIsProvenOnEveryFamily(t *testing.T) {
	for _, variant := range variants {
		for _, family := range synth.Families {
			t.Run(variant.name+"/"+family.Name, func(t *testing.T) {
				p, o := synthetic(family.Name, 100**rounds), Options{}
				variant.apply(dice{rand.New(rand.NewPCG(1, 1))}, &p, &o)
				first := mustSolve(t, p, o)
				if p.Points = first.Sites; p.Mates != nil {
					p.Mates = first.Sites
				}
				if second := mustSolve(t, p, o); !slices.Equal(second.Sites, first.Sites) || !second.Optimal {
					t.Errorf("a second run moved points by %d", second.Total)
				}
			})
		}
	}
}

// These are too large for the dense solver. A point that is its own mate, or its
// own box, costs what it does alone, but goes to the auction.
func TestTheEnginesAgreeOnLargeCrowds(t *testing.T) {
	for _, family := range []string{"half", "hotspots", "macros", "clustered"} {
		p := synthetic(family, 2500)
		for _, weights := range [][]int64{synth.Instance{Points: p.Points}.Weights(1), nil} {
			p.Weights = weights
			flow, doubled, boxed := mustSolve(t, p, Options{}), p, p
			doubled.Mates = p.Points
			boxed.Boxes = lo.Map(p.Points, func(at geom.Point, _ int) []geom.Rect { return []geom.Rect{{Min: at, Max: at}} })
			pairs, wires := mustSolve(t, doubled, Options{}), mustSolve(t, boxed, Options{Objective: WireLength})
			if pairs.Total != 2*flow.Total || wires.Total != flow.Total {
				t.Errorf("%s: the flow solver gives %d, and the auction %d for pairs and %d for boxes", family, flow.Total, pairs.Total, wires.Total)
			}
		}
		exact := mustSolve(t, p, Options{Norm: NormInf, Epsilon: 1e-9})
		near, err := Solve(t.Context(), p, Options{Norm: NormInf, Epsilon: 0.01})
		if err != nil || near.LowerBound > exact.Total || near.Total < exact.Total || float64(near.Total) > 1.01*float64(near.LowerBound) {
			t.Errorf("%s: the optimum under ℓ∞ is %d, but got %+v, %v", family, exact.Total, near, err)
		}
	}
}

// These crowds are wide enough to be solved from coarser levels, and some have a window too large to number.
func TestCoarseLevelsLeadToProvenAnswers(t *testing.T) {
	for k, variant := range variants {
		if variant.name == "rangetree" {
			continue
		}
		p, o := synthetic([]string{"pile", "corner", "clustered"}[k%3], 1800), Options{Threads: 1}
		variant.apply(dice{rand.New(rand.NewPCG(1, 1))}, &p, &o)
		if o.Objective == WireLength {
			p.Window = nil
		}
		one := mustSolve(t, p, o)
		o.Threads = 3
		if !slices.Equal(one.Sites, mustSolve(t, p, o).Sites) {
			t.Errorf("%s: the result depends on the threads", variant.name)
		}
	}
}

func TestTightLimitInAFullWindowEnds(t *testing.T) {
	p := synthetic("full", 4500)
	free, tight := mustSolve(t, p, Options{}), mustSolve(t, p, Options{LeastMaxMove: true})
	if tight.Longest >= free.Longest || tight.Total < free.Total {
		t.Errorf("the limit takes the longest move from %d to %d, and the total from %d to %d", free.Longest, tight.Longest, free.Total, tight.Total)
	}
}

func TestRangeTreeAndAuctionAgree(t *testing.T) {
	p := synthetic("hotspots", 400)
	scatterSites(dice{rand.New(rand.NewPCG(1, 1))}, &p, nil)
	if tree, auction := mustSolve(t, p, Options{RangeTree: true}), mustSolve(t, p, Options{}); tree.Total != auction.Total {
		t.Errorf("the range tree gives %d, the auction %d", tree.Total, auction.Total)
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	for _, variant := range variants {
		for _, p := range []Problem{spread(9000, 0.0001), synthetic("hotspots", 1500)} {
			if len(p.Points) > 1500 && variant.name != "plain" && variant.name != "l2" {
				continue // its many groups are slow to list, and alike under all options
			}
			var o Options
			variant.apply(dice{rand.New(rand.NewPCG(1, 1))}, &p, &o)
			o.Threads = 1
			one := mustSolve(t, p, o)
			if o.Threads = 5; !reflect.DeepEqual(one, mustSolve(t, p, o)) {
				t.Errorf("%s: the result depends on the threads", variant.name)
			}
		}
	}
}

// mapped returns p with f applied to all its places.
func mapped(p Problem, f func(geom.Point) geom.Point) Problem {
	each := func(points []geom.Point) []geom.Point {
		points = slices.Clone(points)
		for i := range points {
			points[i] = f(points[i])
		}
		return points
	}
	p.Points, p.Mates, p.Sites, p.Forbidden = each(p.Points), each(p.Mates), each(p.Sites), slices.Clone(p.Forbidden)
	for k, r := range p.Forbidden {
		p.Forbidden[k] = geom.Rect{Min: f(r.Min), Max: f(r.Max)}
	}
	p.Boxes = slices.Clone(p.Boxes)
	for i, boxes := range p.Boxes {
		p.Boxes[i] = lo.Map(boxes, func(r geom.Rect, _ int) geom.Rect { return geom.Rect{Min: f(r.Min), Max: f(r.Max)} })
	}
	if p.Window != nil {
		p.Window = &geom.Rect{Min: f(p.Window.Min), Max: f(p.Window.Max)}
	}
	p.Lattice.Origin, p.Lattice.Pitch = f(p.Lattice.Origin), f(p.Lattice.Pitch).Sub(f(geom.Point{}))
	return p
}

func TestHugeCoordinatesChangeNothing(t *testing.T) {
	const factor = 100_000_000_000_003
	forInstances(t, 400, func(d dice, p Problem) error {
		var o Options
		for _, name := range []string{"iterated", "stagger", "inf", "weights", "mates", "min", "listed", "wirelength"} {
			if d.oneIn(4) {
				features[name](d, &p, &o)
			}
		}
		small, err := Solve(t.Context(), p, o)
		if err != nil {
			return nil //nolint:nilerr // too few sites
		}
		shifted := mapped(p, func(q geom.Point) geom.Point { return q.Add(geom.Point{X: 1e18 - 1e4, Y: 1e4 - 1e18}) })
		shifted.Lattice.Origin = shifted.Lattice.Origin.Sub(geom.Point{X: 1e18 / p.Lattice.Pitch.X * p.Lattice.Pitch.X})
		if got, err := Solve(t.Context(), shifted, o); err != nil || got.Total != small.Total || !got.Optimal {
			return errors.Join(err, fmt.Errorf("shifted: want %d, got %+v", small.Total, got))
		}
		got, err := Solve(t.Context(), mapped(p, func(q geom.Point) geom.Point { return geom.Point{X: q.X * factor, Y: q.Y * factor} }), o)
		if max(small.Total, small.Movement) > 1<<62/factor && errors.Is(err, ErrRange) {
			return nil
		}
		if err != nil || got.Total != small.Total*factor || !got.Optimal {
			return errors.Join(err, fmt.Errorf("scaled: want %d times %d, got %+v", small.Total, int64(factor), got))
		}
		return nil
	})
}

func TestFarApartGroups(t *testing.T) {
	p := Problem{Lattice: unit}
	for k := range int64(45) {
		p.Points = append(p.Points, geom.Point{X: (k%3 - 1) * MaxCoordinate, Y: (k/3%3 - 1) * MaxCoordinate})
	}
	for _, o := range []Options{{}, {Norm: 2}, {Norm: NormInf}, {Candidates: Iterated}, {LeastMaxMove: true}} {
		if result := mustSolve(t, p, o); result.Total != 9*4 {
			t.Errorf("%+v: nine piles of five cost %d", o, result.Total)
		}
	}
}

func TestPointsDeepInAVastBlockage(t *testing.T) {
	p := Problem{Lattice: unit, Points: []geom.Point{{X: 7}, {X: 7}, {X: 7}, {X: 2e9}}, Forbidden: []geom.Rect{geom.Rect{}.Grow(1e9 - 1)}}
	for norm, want := range map[Norm]int64{1: 3*(1e9-7) + 2, NormInf: 3 * (1e9 - 7)} {
		if result := mustSolve(t, p, Options{Norm: norm}); result.Total != want {
			t.Errorf("norm %d: the total is %d, not %d", norm, result.Total, want)
		}
	}
}

// Between two rows of sites, a long box has no site, and very many that tie.
func TestALongThinBoxIsNotFollowedToItsEnd(t *testing.T) {
	p := Problem{Lattice: Lattice{Pitch: geom.Point{X: 10, Y: 10}}, Points: []geom.Point{{X: 3, Y: 14}}}
	p.Boxes, p.Window = [][]geom.Rect{{geom.R(-1e12, 13, 1e12, 15), geom.R(-1e12, 14, 1e12, 14)}}, new(geom.Rect{}.Grow(2e12))
	if got := mustSolve(t, p, Options{Objective: WireLength}); got.Total != 7 || got.Sites[0] != (geom.Point{Y: 10}) {
		t.Errorf("got %+v", got)
	}
}

func TestMatesFarApartMeetHalfWay(t *testing.T) {
	p := Problem{Lattice: unit, Points: []geom.Point{{}, {}}, Mates: []geom.Point{{X: 2e6, Y: 2e6}, {X: 2e6, Y: 2e6}}}
	if result := mustSolve(t, p, Options{}); result.Total != 8e6 || result.Longest > 2e6+1 {
		t.Errorf("got %+v", result)
	}
}

func TestPointsOnSitesStayUnlessMovingHelps(t *testing.T) {
	// The extra point at the left may take the far site, or push the others along.
	row := geom.R(0, 0, 20, 0)
	p := Problem{Lattice: unit, Window: &row, Points: []geom.Point{{}, {}, {X: 1}, {X: 2}, {X: 10, Y: 5}}, Weights: []int64{1, 1, 1, 1, 2}}
	for _, norm := range []Norm{1, 2, NormInf} {
		if got := mustSolve(t, p, Options{Norm: norm}); got.Sites[2].X != 1 || got.Sites[3].X != 2 {
			t.Errorf("norm %d: points left their sites for nothing: %v", norm, got.Sites)
		}
	}
	p.Points[4].Y = 0
	if got := mustSolve(t, p, Options{}); got.Longest != 1 {
		t.Errorf("the points could have shared the move: %v", got.Sites)
	}
}

func TestRefusalsNameTheirCause(t *testing.T) {
	one, far := []geom.Point{{}}, []geom.Point{{X: MaxCoordinate + 1}}
	edge := geom.R(MaxCoordinate-20, 0, MaxCoordinate, 0)
	for _, c := range []struct {
		p    Problem
		o    Options
		kind error
		text string
	}{
		{Problem{Points: one}, Options{}, ErrInvalid, "pitch"},
		{Problem{Points: one, Lattice: Lattice{Pitch: unit.Pitch, Stagger: true}}, Options{}, ErrInvalid, "even pitch"},
		{Problem{Points: one, Lattice: unit, Weights: []int64{0}}, Options{}, ErrInvalid, "weight 0"},
		{Problem{Points: one, Lattice: unit, Weights: []int64{}}, Options{}, ErrInvalid, "0 weights"},
		{Problem{Points: one, Lattice: unit, Mates: []geom.Point{}}, Options{}, ErrInvalid, "0 mates"},
		{Problem{Lattice: unit}, Options{Norm: -2}, ErrInvalid, "norm"},
		{Problem{Lattice: unit}, Options{Epsilon: math.NaN()}, ErrInvalid, "epsilon"},
		{Problem{Lattice: unit}, Options{MaxMove: new(int64(-1))}, ErrInvalid, "limit -1 on moves"},
		{Problem{Lattice: unit}, Options{RangeTree: true}, ErrInvalid, "listed sites"},
		{Problem{Sites: one}, Options{RangeTree: true, Norm: 2}, ErrInvalid, "norm"},
		{Problem{Sites: one}, Options{Candidates: Warmup}, ErrInvalid, "warmup"},
		{Problem{Points: far, Lattice: unit}, Options{}, ErrRange, "a point"},
		{Problem{Points: one, Sites: far}, Options{}, ErrRange, "listed site"},
		{Problem{Points: make([]geom.Point, 10), Lattice: unit, Window: &edge}, Options{}, ErrRange, "total"},
		{Problem{Points: one, Lattice: unit, Window: &edge, Weights: []int64{10}}, Options{}, ErrRange, "weight"},
		{Problem{Points: one, Sites: []geom.Point{{}, edge.Max}, Weights: []int64{5}, Boxes: [][]geom.Rect{{geom.R(6e17, 0, 1e18, 0)}}}, Options{Objective: WireLength}, ErrRange, "weight"},
		{Problem{Points: make([]geom.Point, 20), Lattice: Lattice{Pitch: geom.Point{X: 1e18, Y: 1e18}}}, Options{}, ErrRange, "window"},
		{Problem{Points: one, Sites: []geom.Point{}}, Options{}, ErrInfeasible, "0 legal sites"},
	} {
		if _, err := Solve(t.Context(), c.p, c.o); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.text) {
			t.Errorf("want %q about %q, got %v", c.kind, c.text, err)
		}
	}
	if err := WriteDIMACS(t.Context(), io.Discard, Problem{Lattice: unit}, Options{LeastMaxMove: true}); !errors.Is(err, ErrInvalid) {
		t.Errorf("DIMACS with a limit on moves got %v", err)
	}
}

func TestNoPoints(t *testing.T) {
	if result := mustSolve(t, Problem{Lattice: unit}, Options{LeastMaxMove: true}); result.Total != 0 || len(result.Sites) != 0 {
		t.Errorf("got %+v", result)
	}
}

func TestCountSites(t *testing.T) {
	forInstances(t, 500, func(d dice, p Problem) error {
		features[[]string{"stagger", "listed", "inf"}[d.IntN(3)]](d, &p, &Options{})
		want := int64(math.MaxInt64)
		if p.Window != nil || p.Sites != nil {
			want = int64(len(allSites(p)))
		}
		if got, err := p.CountSites(); got != want {
			return errors.Join(err, fmt.Errorf("%+v has %d sites, not %d", p, want, got))
		}
		return nil
	})
}

func TestProgressRisesAndCancellingStops(t *testing.T) {
	p, shares := synthetic("pile", 300), []float64{}
	mustSolve(t, p, Options{Norm: 2, Progress: func(done float64) { shares = append(shares, done) }})
	if len(shares) < 3 || !slices.IsSorted(shares) || shares[len(shares)-1] != 1 {
		t.Errorf("the progress was %v", shares)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := Solve(ctx, p, Options{Norm: 2, Progress: func(float64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("a run that was cancelled midway got %v", err)
	}
	for _, o := range []Options{{}, {Candidates: Iterated}, {LeastMaxMove: true}} {
		if _, err := Solve(ctx, p, o); !errors.Is(err, context.Canceled) {
			t.Errorf("%+v: a cancelled run got %v", o, err)
		}
	}
}
