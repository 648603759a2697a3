package lattice

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

func xy(x, y int64) geom.Point { return geom.Point{X: x, Y: y} }

func sitesIn(l Lattice, r geom.Rect) (sites []geom.Point) {
	l.Sites(r, func(p geom.Point) bool { sites = append(sites, p); return true })
	return sites
}

func nearZone(outline geom.Shape, pad geom.Rect, spacing int64, asked *int) Zone {
	reach := pad.Grow(spacing)
	return Zone{
		Bounds: geom.Rect{Min: outline.Box.Min.Sub(reach.Max), Max: outline.Box.Max.Sub(reach.Min)}, Outline: outline, Reach: reach,
		Holds: func(p geom.Point) bool {
			*asked++
			return planar.Closer(geom.Shape{Box: pad.Add(p)}, outline, spacing)
		},
	}
}

func TestCoverAgreesWithAskingEachSite(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 300 {
		a, b := 1+random.Int64N(25), 1+random.Int64N(25)
		outline := [...]geom.Shape{
			{Box: geom.R(0, 0, 3*a, b)},
			geom.Polygon([]geom.Point{xy(0, 0), xy(3*a, 0), xy(3*a, 3*b), xy(2*a, 3*b), xy(2*a, b), xy(0, b)}),
			geom.Polygon([]geom.Point{xy(0, 0), xy(2*a, b), xy(3*a, 0), xy(2*a, 3*b)}),
		}[random.IntN(3)]
		c := Coverer{Lattice: Lattice{Origin: xy(a, -b), Pitch: xy(2+2*random.Int64N(3), 1+random.Int64N(5)), Stagger: random.IntN(2) == 0}}
		z := nearZone(outline, geom.R(-random.Int64N(4), -1, 2, random.Int64N(4)), random.Int64N(7), new(int))
		rects := c.Cover(z)
		for _, p := range sitesIn(c.Lattice, z.Bounds.Grow(5)) {
			if slices.ContainsFunc(rects, func(r geom.Rect) bool { return r.Contains(p) }) != z.Holds(p) {
				t.Fatalf("%v on %v: %v is wrong in %v", outline, c.Lattice, p, rects)
			}
		}
	}
}

func TestCoverAsksAboutFewSites(t *testing.T) {
	asked, c := 0, Coverer{Lattice: Lattice{Pitch: xy(10, 10)}}
	rects := c.Cover(nearZone(geom.Shape{Box: geom.R(0, 0, 1e6, 1e6)}, geom.R(-2, -2, 2, 2), 9, &asked))
	if len(rects) > 12 || asked > 100 {
		t.Errorf("10^10 sites took %d questions and %d rectangles", asked, len(rects))
	}
}

func anyLattice(Lattice) bool { return true }

func TestInferFindsTheLatticeAmongStrays(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for range 60 {
		want := Lattice{Origin: xy(random.Int64N(900), random.Int64N(900)), Pitch: xy(80*(10+random.Int64N(9)), 40*(20+random.Int64N(9))), Stagger: random.IntN(2) == 0}
		places := lo.Filter(sitesIn(want, geom.R(0, 0, 25000, 25000)), func(geom.Point, int) bool { return random.IntN(5) == 0 })
		for i := range len(places) * random.IntN(45) / 100 {
			places[2*i] = places[2*i].Add(xy(20+20*random.Int64N(15), -20*random.Int64N(15)))
		}
		if got, found := Infer(places, anyLattice); !found || got != want.Normalized() {
			t.Fatalf("found %v, want %v", got, want.Normalized())
		}
	}
}

func TestInferOnFewPlaces(t *testing.T) {
	square := Lattice{Origin: xy(10, 20), Pitch: xy(100, 100)}
	for name, c := range map[string]struct {
		places []geom.Point
		want   Lattice
	}{
		"two rows of three":      {sitesIn(square, geom.R(0, 0, 299, 199)), square},
		"one row":                {sitesIn(square, geom.R(0, 0, 499, 99)), square},
		"strays at half a pitch": {append(sitesIn(square, geom.R(0, 0, 399, 299)), xy(60, 20), xy(160, 120)), square},
		"a ring": {lo.Filter(sitesIn(square, geom.R(0, 0, 1199, 1199)), func(p geom.Point, _ int) bool {
			return p.X == 10 || p.Y == 20 || p.Y == 1120
		}), square},
		"one in an odd column": {append(sitesIn(Lattice{Origin: xy(10, 20), Pitch: xy(200, 100)}, geom.R(0, 0, 399, 399))[1:], xy(110, 20)), square},
		"no lattice":           {[]geom.Point{xy(0, 0), xy(131, 77), xy(298, 511), xy(707, 213), xy(55, 903)}, Lattice{}},
		"two places":           {[]geom.Point{xy(0, 0), xy(100, 100)}, Lattice{}},
	} {
		if got, _ := Infer(c.places, func(l Lattice) bool { return min(l.Pitch.X, l.Pitch.Y) >= 40 }); got != c.want {
			t.Errorf("%s: found %v, want %v", name, got, c.want)
		}
	}
}

func TestNearOriginIsTheBestOnTheTracks(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for range 100 {
		places := lo.Times(1+random.IntN(9), func(int) geom.Point { return xy(random.Int64N(400)-200, random.Int64N(400)) })
		tracks := []Tracks{{Vertical: true, Series: []Series{{4, 12}}}, {Series: []Series{{2, 30}, {10, 30}}}}[:random.IntN(3)]
		l := NearOrigin(Lattice{Pitch: xy(48, 60)}, places, 2, tracks)
		onTracks := func(l Lattice) bool { return lo.EveryBy(tracks, func(t Tracks) bool { return t.Carry(l) }) }
		for _, origin := range sitesIn(Lattice{Pitch: xy(2, 2)}, geom.R(0, 0, 47, 59)) {
			if other := (Lattice{Origin: origin, Pitch: l.Pitch}); !onTracks(l) || onTracks(other) && lo.SumBy(places, other.distance) < lo.SumBy(places, l.distance) {
				t.Fatalf("%v with the tracks %v: %v is no better than %v", places, tracks, l, other)
			}
		}
	}
}
