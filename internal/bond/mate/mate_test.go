package mate

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
)

func TestNearest(t *testing.T) {
	line := func(xs ...int64) []geom.Point {
		return lo.Map(xs, func(x int64, _ int) geom.Point { return geom.Point{X: x} })
	}
	if got := lo.Must(Nearest(t.Context(), line(0, 40, 900), line(70, 30), 1)); !slices.Equal(got, []int{1, 0, None}) {
		t.Errorf("got %v; the closest two are not a pair of the best pairing", got)
	}
	if got := lo.Must(Nearest(t.Context(), line(0, 0, 0), line(5, 5, 6), 1)); len(lo.Uniq(got)) != 3 {
		t.Errorf("got %v for a pile", got)
	}
}

// leastOf tries every site for every pair.
func leastOf(pairs [][]int64, taken uint) int64 {
	if len(pairs) == 0 {
		return 0
	}
	least := int64(none)
	for site, cost := range pairs[0] {
		if taken&(1<<site) == 0 {
			least = min(least, cost+leastOf(pairs[1:], taken|1<<site))
		}
	}
	return least
}

const none = 1 << 40

func totalOf(groups []Group, partners [][]int) int64 {
	var pairs [][]int64
	for g, group := range groups {
		for i, first := range group.First {
			pairs = append(pairs, lo.Map(first, func(cost int64, site int) int64 {
				if group.Second != nil {
					return min(cost, none) + min(group.Second[partners[g][i]][site], none)
				}
				return min(cost, none)
			}))
		}
	}
	return leastOf(pairs, 0)
}

func TestSearchAgainstEveryPairing(t *testing.T) {
	const sites = 7
	random := rand.New(rand.NewPCG(2, 2))
	rows := func(n int) [][]int64 {
		return lo.Times(n, func(int) []int64 {
			return lo.Times(sites, func(int) int64 { return lo.Ternary(random.IntN(9) == 0, Barred, random.Int64N(20)) })
		})
	}
	for range 150 {
		groups, want := []Group{{rows(3), rows(3)}, {rows(2), rows(2)}, {First: rows(1)}}, int64(none)
		for _, three := range [][]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}} {
			want = min(want, totalOf(groups, [][]int{three, {0, 1}}), totalOf(groups, [][]int{three, {1, 0}}))
		}
		got := Search(t.Context(), groups, sites, Barred, 1<<30)
		if want == none && got.Partners == nil {
			continue
		}
		if got.LowerBound != want || totalOf(groups, got.Partners) != want {
			t.Fatalf("%v: got %+v, and the least is %d", groups, got, want)
		}
		if known, hurried := Search(t.Context(), groups, sites, want, 1<<30), Search(t.Context(), groups, sites, Barred, 3000); known.Partners != nil || known.LowerBound != want || hurried.LowerBound > want {
			t.Fatalf("%v: got %+v when %d is known, and %+v in a hurry", groups, known, want, hurried)
		}
	}
}
