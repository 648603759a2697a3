// Package mate chooses which terminals bond when a net has several on each of
// two dies. It knows only places and costs.
package mate

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize"
)

// None is the partner of a terminal that has none.
const None = -1

// Nearest pairs each place of the shorter list with one of the longer, with the least
// sum of ℓ1 distances. It returns for each of a the index of its partner in b, or None.
func Nearest(ctx context.Context, a, b []geom.Point, threads int) ([]int, error) {
	partners := slices.Repeat([]int{None}, len(a))
	if len(a) > len(b) {
		reverse, err := Nearest(ctx, b, a, threads)
		for j, i := range reverse {
			partners[i] = j
		}
		return partners, err
	}
	if len(a) == 0 {
		return partners, nil
	}
	// The solver's sites are distinct, so those of a pile are set a unit apart.
	sites, indexAt, piled := slices.Clone(b), make(map[geom.Point]int, len(b)), map[geom.Point]int64{}
	for j, p := range b {
		for taken := true; taken; _, taken = indexAt[sites[j]] {
			sites[j].X = p.X + piled[p]
			piled[p]++
		}
		indexAt[sites[j]] = j
	}
	result, err := legalize.Solve(ctx, legalize.Problem{Points: a, Sites: sites}, legalize.Options{Threads: threads})
	if err != nil {
		return nil, err
	}
	for i, site := range result.Sites {
		partners[i] = indexAt[site]
	}
	return partners, nil
}
