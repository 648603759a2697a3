package gridflow

import (
	"math/rand/v2"
	"sort"
	"testing"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/tools/synth"
)

// An optimalFace lists for each point the sites that some optimal assignment may give it.
type optimalFace struct {
	in     Instance
	sites  []geom.Point
	priced []bool
	tight  [][]int
}

func faceOf(in Instance, got Solution) optimalFace {
	f := optimalFace{in: in, sites: legalSites(in), tight: make([][]int, len(in.Points))}
	prices := map[geom.Point]int64{}
	for i, site := range got.Sites {
		prices[site] = got.Prices[i]
	}
	for s, site := range f.sites {
		price := prices[site]
		f.priced = append(f.priced, price > 0)
		for i, p := range in.Points {
			if p.Dist(place(in, site))+price == p.Dist(place(in, got.Sites[i]))+got.Prices[i] {
				f.tight[i] = append(f.tight[i], s)
			}
		}
	}
	return f
}

func matchesAll(edges [][]int, others int) bool {
	owner := make([]int, others)
	var augment func(a int, seen []bool) bool
	augment = func(a int, seen []bool) bool {
		for _, wantFree := range []bool{true, false} {
			for _, b := range edges[a] {
				if !seen[b] && (owner[b] == 0) == wantFree {
					if seen[b] = true; wantFree || augment(owner[b]-1, seen) {
						owner[b] = a + 1
						return true
					}
				}
			}
		}
		return false
	}
	for a := range edges {
		if !augment(a, make([]bool, others)) {
			return false
		}
	}
	return true
}

// allows reports whether an optimal assignment keeps each move within its
// limit. It is enough to match all points, and apart from that all priced sites.
func (f optimalFace) allows(limit func(point int) int64) bool {
	byPoint, bySite := make([][]int, len(f.tight)), make([][]int, len(f.sites))
	for i, sites := range f.tight {
		for _, s := range sites {
			if f.in.Points[i].Dist(place(f.in, f.sites[s])) <= limit(i) {
				byPoint[i], bySite[s] = append(byPoint[i], s), append(bySite[s], i)
			}
		}
	}
	var priced [][]int
	for s, points := range bySite {
		if f.priced[s] {
			priced = append(priced, points)
		}
	}
	return matchesAll(byPoint, len(f.sites)) && matchesAll(priced, len(f.tight))
}

func movesOf(in Instance, got Solution) (moves []int64, longest int64) {
	for i, p := range in.Points {
		moves = append(moves, p.Dist(place(in, got.Sites[i])))
		longest = max(longest, moves[i])
	}
	return moves, longest
}

func TestLongestMoveIsNearTheLeastPossible(t *testing.T) {
	for _, family := range synth.Families {
		for _, grid := range []int64{1, synth.Pitch} {
			if grid > 1 && family.Name != "pile" && family.Name != "hotspots" && family.Name != "macros" {
				continue
			}
			in := instanceOf(synth.Make(family.Name, 1000, 7))
			for i, p := range in.Points {
				in.Points[i] = geom.Point{X: p.X / grid * grid, Y: p.Y / grid * grid}
			}
			got := solved(t, in)
			_, longest := movesOf(in, got)
			face := faceOf(in, got)
			if !face.allows(func(int) int64 { return longest }) {
				t.Fatalf("%s: the assignment is not optimal", family.Name)
			}
			if face.allows(func(int) int64 { return longest*10/11 - 1 }) {
				least := sort.Search(int(longest), func(d int) bool { return face.allows(func(int) int64 { return int64(d) }) })
				t.Errorf("%s on a grid of %d: the longest move is %d, and could be %d", family.Name, grid, longest, least)
			}
		}
	}
}

func TestPointLeavesItsSiteOnlyForAShorterLongestMove(t *testing.T) {
	rng, left := rand.New(rand.NewPCG(3, 4)), 0
	for range 600 {
		in := randomInstance(rng, 8)
		got := solved(t, in)
		moves, longest := movesOf(in, got)
		face := faceOf(in, got)
		for i, move := range moves {
			if move == 0 {
				continue
			}
			stays := func(j int) int64 {
				if j == i || moves[j] == 0 {
					return 0
				}
				return longest
			}
			if face.allows(stays) {
				t.Fatalf("point %d could have stayed in %+v", i, in)
			}
			if face.allows(func(j int) int64 { return stays(j) << 20 }) {
				left++
			}
		}
	}
	if left == 0 {
		t.Error("no point ever left its site to shorten the longest move")
	}
}
