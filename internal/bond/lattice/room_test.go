package lattice

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
)

func TestAnOriginWithRoomIsFoundIfThereIsOne(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	box := func(size int64) geom.Rect {
		corner := xy(random.Int64N(40)-20, random.Int64N(40)-20)
		return geom.Rect{Min: corner, Max: corner.Add(xy(random.Int64N(size), random.Int64N(size)))}
	}
	for range 300 {
		room := Room{Window: box(20).Grow(12), Forbidden: lo.Times(random.IntN(6), func(int) geom.Rect { return box(15) })}
		grid := 1 + random.Int64N(2)
		l := Lattice{Origin: box(1).Min, Pitch: xy(2*grid*(1+random.Int64N(5)), grid*(1+random.Int64N(9))), Stagger: random.IntN(2) == 0}
		count := func(l Lattice) int64 {
			return int64(lo.CountBy(sitesIn(l, room.Window), func(p geom.Point) bool {
				return !slices.ContainsFunc(room.Forbidden, func(r geom.Rect) bool { return r.Contains(p) })
			}))
		}
		var most int64
		for _, shift := range sitesIn(Lattice{Pitch: xy(grid, grid)}, geom.Rect{Max: l.Pitch}) {
			most = max(most, count(Lattice{Origin: l.Origin.Add(shift), Pitch: l.Pitch, Stagger: l.Stagger}))
		}
		found := slices.Collect(room.Origins(l, grid, most))
		if len(found) == 0 || slices.ContainsFunc(found, func(l Lattice) bool { return count(l) < most }) {
			t.Fatalf("%v on a grid of %d has up to %d sites in %v, but found %v", l, grid, most, room, found)
		}
		if found := slices.Collect(room.Origins(l, grid, most+1)); found != nil {
			t.Fatalf("%v has no more than %d sites in %v, but found %v", l, most, room, found)
		}
	}
}
