package gridflow

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/tools/synth"
)

func place(in Instance, site geom.Point) geom.Point {
	return geom.Point{X: site.X * in.Pitch.X, Y: site.Y * in.Pitch.Y}
}

func inAny(rects []geom.Rect, p geom.Point) bool {
	return slices.ContainsFunc(rects, func(r geom.Rect) bool { return r.Contains(p) })
}

func legalSites(in Instance) (sites []geom.Point) {
	for k, r := range in.Nodes {
		for y := r.Min.Y; y <= r.Max.Y; y++ {
			for x := r.Min.X; x <= r.Max.X; x++ {
				if p := (geom.Point{X: x, Y: y}); !inAny(in.Nodes[:k], p) && !inAny(in.Forbidden, p) && (!in.Stagger || (x+y)%2 == 0) {
					sites = append(sites, p)
				}
			}
		}
	}
	return sites
}

// prove checks the assignment against its prices, pair by pair.
func prove(t *testing.T, in Instance, got Solution) {
	t.Helper()
	prices, sites := map[geom.Point]int64{}, legalSites(in)
	legal := lo.Keyify(sites)
	for i, site := range got.Sites {
		if _, taken := prices[site]; taken || !lo.HasKey(legal, site) || got.Prices[i] < 0 {
			t.Fatalf("point %d has the site %v at price %d in %+v", i, site, got.Prices[i], in)
		}
		prices[site] = got.Prices[i]
	}
	weight := func(i int) int64 { return lo.NthOr(in.Weights, i, 1) }
	least := slices.Repeat([]int64{math.MaxInt64}, len(in.Points))
	for _, site := range sites {
		at, price := place(in, site), prices[site]
		for i, p := range in.Points {
			least[i] = min(least[i], weight(i)*p.Dist(at)+price)
		}
	}
	for i, p := range in.Points {
		if cost := weight(i)*p.Dist(place(in, got.Sites[i])) + got.Prices[i]; cost != least[i] {
			t.Fatalf("point %d pays %d and could pay %d in %+v", i, cost, least[i], in)
		}
	}
}

// randomInstance is a window or a cross of up to side by side nodes, from
// nearly empty to full, with points that often coincide or lie on sites.
func randomInstance(rng *rand.Rand, side int64) Instance {
	pitch := func() int64 { return []int64{1, 2, 3, 10, 1000}[rng.IntN(5)] }
	in := Instance{Pitch: geom.Point{X: pitch(), Y: pitch()}}
	if rng.IntN(2) == 0 {
		in.Pitch.Y = in.Pitch.X
	}
	in.Stagger = rng.IntN(8) == 0
	pointIn := func(r geom.Rect) geom.Point {
		return geom.Point{X: r.Min.X + rng.Int64N(r.Dx()+1), Y: r.Min.Y + rng.Int64N(r.Dy()+1)}
	}
	partOf := func(r geom.Rect) geom.Rect { return geom.Bounds([]geom.Point{pointIn(r), pointIn(r)}) }
	window := geom.R(0, 0, rng.Int64N(side), rng.Int64N(side)).Add(pointIn(geom.R(-20, -20, 5, 5)))
	in.Nodes = []geom.Rect{window}
	if rng.IntN(3) == 0 {
		c := partOf(window)
		in.Nodes = []geom.Rect{geom.R(window.Min.X, c.Min.Y, window.Max.X, c.Max.Y), geom.R(c.Min.X, window.Min.Y, c.Max.X, window.Max.Y)}
	}
	for range rng.IntN(3) {
		in.Forbidden = append(in.Forbidden, partOf(window.Grow(1)))
	}
	sites := len(legalSites(in))
	for count := min(sites, rng.IntN(sites+sites/4+1)); len(in.Points) < count; {
		r := in.Nodes[rng.IntN(len(in.Nodes))]
		area := geom.Rect{Min: place(in, r.Min), Max: place(in, r.Max)}
		if len(in.Nodes) == 1 {
			area = area.Grow(rng.Int64N(2) * in.Pitch.X)
		}
		for range rng.IntN(4) {
			area = partOf(area)
		}
		for range rng.IntN(count-len(in.Points)) + 1 {
			in.Points = append(in.Points, pointIn(area))
		}
	}
	return in
}

func solved(t testing.TB, in Instance) Solution {
	t.Helper()
	got, err := Solve(t.Context(), in)
	if err != nil {
		t.Fatalf("%v in %+v", err, in)
	}
	return got
}

func TestRandomInstancesAreSolvedExactly(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for k := range 3000 {
		side := int64(9)
		if k%25 == 0 {
			side = 40
		}
		in := randomInstance(rng, side)
		if k%2 == 1 {
			layers := [][]int64{{7}, {1, 2}, {1, 1, 1, 3, 10}, {2, 3, 4, 1000}}[rng.IntN(4)]
			in.Weights = lo.Times(len(in.Points), func(int) int64 { return layers[rng.IntN(len(layers))] })
		}
		prove(t, in, solved(t, in))
		fromCoarse, err := solve(in, &crew{ctx: t.Context(), skipPlain: true})
		if err != nil {
			t.Fatalf("%v in %+v", err, in)
		}
		prove(t, in, fromCoarse)
	}
}

func instanceOf(made synth.Instance) Instance {
	const pitch = synth.Pitch
	in := Instance{Points: made.Points, Pitch: geom.Point{X: pitch, Y: pitch}}
	in.Nodes = []geom.Rect{geom.R(0, 0, made.Window.Max.X/pitch, made.Window.Max.Y/pitch)}
	for _, r := range made.Forbidden {
		in.Forbidden = append(in.Forbidden, geom.R((r.Min.X+pitch-1)/pitch, (r.Min.Y+pitch-1)/pitch, r.Max.X/pitch, r.Max.Y/pitch))
	}
	return in
}

func TestEveryFamilyIsSolvedExactly(t *testing.T) {
	for _, family := range synth.Families {
		in := instanceOf(synth.Make(family.Name, 2000, 1))
		prove(t, in, solved(t, in))
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	for _, family := range []string{"dense", "hotspots", "macros"} {
		in := instanceOf(synth.Make(family, 24000, 2))
		if family == "macros" { // the same window as a ragged domain
			in.Nodes = append(in.Nodes, geom.R(-3, 20, 5, 90))
			in.Points = append(in.Points, geom.Point{X: -5000, Y: 100000})
		}
		in.Threads = 1
		want := solved(t, in)
		in.Threads = 5
		if got := solved(t, in); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: five threads differ from one", family)
		}
	}
}

func TestFarApartPartsAreSolvedTogether(t *testing.T) {
	const far = 1e18
	in := Instance{Pitch: geom.Point{X: 1, Y: 1}}
	for _, at := range []geom.Point{{X: -far, Y: far}, {X: far, Y: -far}, {X: far, Y: far}} {
		in.Nodes = append(in.Nodes, geom.Rect{Min: at, Max: at}.Grow(2))
		in.Points = append(in.Points, slices.Repeat([]geom.Point{at}, 9)...)
	}
	got, err := solve(in, &crew{ctx: t.Context(), skipPlain: true})
	if err != nil {
		t.Fatal(err)
	}
	prove(t, in, got)
}

func TestImpossibleInstancesAreRefused(t *testing.T) {
	unit, origin := geom.Point{X: 1, Y: 1}, geom.Point{}
	for want, in := range map[error]Instance{
		ErrInfeasible: {Pitch: unit, Nodes: []geom.Rect{geom.R(0, 0, 1, 1)}, Points: slices.Repeat([]geom.Point{origin}, 5)},
		ErrTooLarge:   {Pitch: unit, Nodes: []geom.Rect{geom.R(0, 0, 1e9, 1e9)}, Points: []geom.Point{origin}},
		errUncovered:  {Pitch: unit, Nodes: []geom.Rect{geom.R(-2, -2, -1, -1), geom.R(1, 1, 2, 2)}, Points: []geom.Point{origin}},
	} {
		if _, err := Solve(t.Context(), in); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestCancellingStopsTheWork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	in, last := instanceOf(synth.Make("pile", 20000, 1)), 0.0
	in.Progress = func(done float64) {
		if done <= last {
			t.Errorf("progress went from %v to %v", last, done)
		}
		last = done
		cancel()
	}
	if _, err := Solve(ctx, in); !errors.Is(err, context.Canceled) || last == 1 {
		t.Errorf("got %v at %v of the work", err, last)
	}
}
