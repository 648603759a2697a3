package sites

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
)

func randomRect(rng *rand.Rand, reach int64) geom.Rect {
	return geom.R(rng.Int64N(2*reach)-reach, rng.Int64N(2*reach)-reach, rng.Int64N(2*reach)-reach, rng.Int64N(2*reach)-reach)
}

// randomSet returns a set, and the places of its legal sites row by row.
func randomSet(rng *rand.Rand) (*Set, []geom.Point) {
	grid := Grid{geom.Point{X: rng.Int64N(9), Y: -rng.Int64N(9)}, geom.Point{X: 1 + rng.Int64N(3), Y: 1 + rng.Int64N(3)}, rng.IntN(3) == 0}
	window, forbidden := randomRect(rng, 40), lo.Times(rng.IntN(6), func(int) geom.Rect { return randomRect(rng, 25) })
	var legal []geom.Point
	for j := int64(-50); j <= 50; j++ {
		for i := int64(-50); i <= 50; i++ {
			at := grid.At(geom.Point{X: i, Y: j})
			if (!grid.Checkered || (i+j)%2 == 0) && window.Contains(at) && !lo.SomeBy(forbidden, func(r geom.Rect) bool { return r.Contains(at) }) {
				legal = append(legal, at)
			}
		}
	}
	return NewSet(grid, window, forbidden), legal
}

func TestCountsMatchAList(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 300 {
		s, legal := randomSet(rng)
		centre, radius := randomRect(rng, 30).Min, rng.Int64N(15)
		inBall := int64(lo.CountBy(legal, func(at geom.Point) bool { return at.Dist(centre) <= radius }))
		total, pieces := s.Total(s.Window, Many), Sum(s.Legal([]geom.Rect{s.Window}), s.Count)
		if got := s.InBall(centre, radius, Many); total != int64(len(legal)) || pieces != total || got != inBall {
			t.Fatalf("round %d: %d sites, %d in pieces and %d in the ball; want %d and %d", round, total, pieces, got, len(legal), inBall)
		}
	}
}

func TestTreeNumbersEachSiteOnce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for round := range 200 {
		s, legal := randomSet(rng)
		extra := []geom.Point{{X: 1000}, {X: -77, Y: 1e15}}[:1+rng.IntN(2)]
		tree := NewTree(s.Grid, s.Legal([]geom.Rect{s.Window}), extra)
		tree.OpenAll()
		legal = append(legal, extra...)
		if count := lo.SumBy(tree.Leaves, func(l Leaf) int { return int(l.Count) }); count != len(legal) {
			t.Fatalf("round %d: %d sites in the leaves, not %d", round, count, len(legal))
		}
		for _, at := range legal {
			if site := tree.Find(at); site == None || tree.Place(site) != at {
				t.Fatalf("round %d: the site at %v has the number %d", round, at, site)
			}
		}
	}
}

func TestAVastTreeOpensOnlyWhereItIsAsked(t *testing.T) {
	at := geom.Point{X: 123_456_789, Y: -5}
	tree := NewTree(Grid{Pitch: geom.Point{X: 1, Y: 1}}, []geom.Rect{geom.Rect{}.Grow(1e9)}, nil)
	for v := tree.Near(at); tree.Nodes[v].Closed(); v = tree.Near(at) {
		tree.Open(v)
	}
	if site := tree.Find(at); site == None || tree.Place(site) != at || len(tree.Leaves) > 2 {
		t.Errorf("the site has the number %d, among %d leaves", site, len(tree.Leaves))
	}
}

func TestIndexMatchesAList(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	rects := lo.Times(200, func(int) geom.Rect { return randomRect(rng, 12).Add(randomRect(rng, 200).Min) })
	index := NewIndex(rects)
	for range 2000 {
		r := randomRect(rng, 3).Add(randomRect(rng, 200).Min)
		covered := slices.ContainsFunc(rects, func(s geom.Rect) bool { return r.Intersect(s) == r })
		if index.Any(r) != slices.ContainsFunc(rects, r.Touches) || index.Covers(r) != covered {
			t.Fatalf("%v: touched %v, covered %v", r, index.Any(r), index.Covers(r))
		}
	}
}

func TestAListIsALatticeOnlyIfItFillsOne(t *testing.T) {
	s := FromList([]geom.Point{{X: 3}, {X: 13}, {X: 8, Y: 7}, {X: 3, Y: 14}})
	if s == nil || s.Grid != (Grid{geom.Point{X: 3}, geom.Point{X: 5, Y: 7}, true}) || s.Total(s.Window, Many) != 4 {
		t.Errorf("four staggered sites give %+v", s)
	}
	if s := FromList([]geom.Point{{}, {X: 1}, {X: 500, Y: 3}}); s != nil {
		t.Errorf("three scattered sites give %+v", s)
	}
}

func TestClassesGainAndLoseSites(t *testing.T) {
	common, kept, own := geom.Point{X: 1}, geom.Point{X: 5}, geom.Point{X: 9}
	c := NewClasses([]Class{
		{Keepout: NewIndex(nil)},
		{Keepout: NewIndex([]geom.Rect{geom.R(4, 0, 6, 0)})},
		{Keepout: NewIndex(nil), Allowed: []geom.Point{own}, OnlyAllowed: true},
	}, func(site geom.Point) bool { return site != own })
	for class, want := range [][]geom.Point{{common, kept}, {common}, {own}} {
		if got := lo.Filter([]geom.Point{common, kept, own}, func(site geom.Point, _ int) bool { return c.Allows(class, site) }); !slices.Equal(got, want) {
			t.Errorf("class %d may take %v, not %v", class, got, want)
		}
	}
	if !slices.Equal(c.Extra(), []geom.Point{own}) || !c.Shuts(1, geom.R(4, 0, 5, 0)) || !c.Shuts(2, geom.R(0, 0, 8, 0)) || c.Shuts(2, geom.R(0, 0, 9, 0)) {
		t.Errorf("the extra sites are %v, or a box is wrongly shut or open", c.Extra())
	}
}
