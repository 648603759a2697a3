package demand

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize"
)

const side = 60

func randomPoint(r *rand.Rand) geom.Point {
	return geom.Point{X: r.Int64N(side) - side/2, Y: r.Int64N(side) - side/2}
}

func randomPoints(r *rand.Rand, most int) []geom.Point {
	return lo.Times(r.IntN(most), func(int) geom.Point { return randomPoint(r) })
}

func randomBox(r *rand.Rand) geom.Rect {
	return geom.Bounds([]geom.Point{randomPoint(r), randomPoint(r)})
}

// randomProblem has the sites of base, with boxes and classes of its own.
func randomProblem(r *rand.Rand, base legalize.Problem) legalize.Problem {
	boxes := func() []geom.Rect { return lo.Times(r.IntN(4), func(int) geom.Rect { return randomBox(r) }) }
	if base.Sites == nil {
		base.Window = new(randomBox(r).Grow(10))
	}
	base.Forbidden = boxes()
	base.Classes = lo.Times(r.IntN(4), func(int) legalize.Class {
		return legalize.Class{Forbidden: boxes(), Allowed: randomPoints(r, 30), OnlyAllowed: r.IntN(5) == 0}
	})
	return base
}

// isLegal follows the words of legalize.Problem.
func isLegal(p legalize.Problem, site geom.Point) bool {
	covers := func(boxes []geom.Rect) bool {
		return lo.SomeBy(boxes, func(b geom.Rect) bool { return b.Contains(site) })
	}
	isSite := slices.Contains(p.Sites, site)
	if p.Sites == nil {
		offset, pitch := site.Sub(p.Lattice.Origin), p.Lattice.Pitch
		if p.Lattice.Stagger && offset.Y/pitch.Y%2 != 0 {
			offset.X -= pitch.X / 2
		}
		isSite = offset.X%pitch.X == 0 && offset.Y%pitch.Y == 0 && p.Window.Contains(site)
	}
	free := isSite && !covers(p.Forbidden)
	if len(p.Classes) == 0 {
		return free
	}
	return lo.SomeBy(p.Classes, func(c legalize.Class) bool {
		return slices.Contains(c.Allowed, site) || free && !c.OnlyAllowed && !covers(c.Forbidden)
	})
}

func TestCellsAgreeWithCountingEachPoint(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		base := legalize.Problem{Sites: lo.Uniq(randomPoints(r, 200))}
		if seed%4 > 0 {
			pitch := geom.Point{X: 2 + 2*r.Int64N(3), Y: 1 + r.Int64N(5)}
			base = legalize.Problem{Lattice: legalize.Lattice{Origin: randomPoint(r), Pitch: pitch, Stagger: r.IntN(2) == 0}}
		}
		problems := lo.Times(1+r.IntN(2), func(int) legalize.Problem { return randomProblem(r, base) })
		sites, places := SitesOf(problems[0]), randomPoints(r, 50)
		for _, other := range problems[1:] {
			sites = sites.Common(SitesOf(other))
		}
		m, err := New(Load{places, sites})
		if err != nil {
			t.Fatal(err)
		}
		var legal []geom.Point
		for i := range int64(4 * side * side) {
			site := geom.Point{X: i%(2*side) - side, Y: i/(2*side) - side}
			if lo.EveryBy(problems, func(p legalize.Problem) bool { return isLegal(p, site) }) {
				legal = append(legal, site)
			}
		}
		if want := (Cell{int64(len(places)), int64(len(legal))}); m.Total() != want {
			t.Fatalf("seed %d: %+v in all, want %+v", seed, m.Total(), want)
		}
		for i, got := range m.Cells {
			box := m.Box(i)
			inside := func(p geom.Point) bool { return box.Contains(p) && p.X < box.Max.X && p.Y < box.Max.Y }
			if want := (Cell{int64(lo.CountBy(places, inside)), int64(lo.CountBy(legal, inside))}); got != want {
				t.Fatalf("seed %d: cell %v has %+v, want %+v", seed, box, got, want)
			}
		}
	}
}

func TestBusiestCellHasTheFewestSitesToSpare(t *testing.T) {
	m := Map{Cells: []Cell{{0, 0}, {3, 16}, {12, 14}, {1, 3}}}
	if got := m.Busiest(); got != 2 {
		t.Errorf("got cell %d", got)
	}
}

func TestEachCellShowsItsBusiestLoad(t *testing.T) {
	inRow := func(xs ...int64) []geom.Point {
		return lo.Map(xs, func(x int64, _ int) geom.Point { return geom.Point{X: x} })
	}
	sites := func(from, to int64) Sites {
		return SitesOf(legalize.Problem{Lattice: legalize.Lattice{Pitch: geom.Point{X: 10, Y: 10}}, Window: new(geom.R(from, 0, to, 0))})
	}
	m, err := New(Load{inRow(0, 10, 11), sites(0, 20)}, Load{inRow(0, 1, 2, 10, 30), sites(0, 30)})
	if want := []Cell{{3, 1}, {2, 1}, {0, 1}, {1, 1}}; err != nil || !slices.Equal(m.Cells, want) {
		t.Errorf("got %v, %v; want %v", m, err, want)
	}
}
