package legalize

import (
	"sync"
	"sync/atomic"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
)

// An answer gathers the solutions and the progress of groups that run in parallel.
type answer struct {
	*plan
	Claim cost.Assignment

	feasible [][]geom.Point // by group: sites within the limit on moves, if there is one

	huge atomic.Bool // a group was solved in integers, which leaves out the moves that overflow

	lock sync.Mutex
	done float64
}

// tracker returns the function to which the solver of g reports its progress.
func (a *answer) tracker(g group) func(float64) {
	before, weight := 0.0, float64(a.size(g))/float64(len(a.Points))
	return func(share float64) {
		a.lock.Lock()
		defer a.lock.Unlock()
		if share > before {
			a.done, before = a.done+(share-before)*weight, share
			a.Progress(0.95 * a.done) // the rest is for the check
		}
	}
}

func (a *answer) record(g group, part cost.Assignment) {
	a.lock.Lock()
	defer a.lock.Unlock()
	place(&a.Claim.Sites, len(a.Points), g.members, part.Sites)
	place(&a.Claim.Prices, len(a.Points), g.members, part.Prices)
	place(&a.Claim.PrimaryPrices, len(a.Points), g.members, part.PrimaryPrices)
	place(&a.Claim.RealPrices, len(a.Points), g.members, part.RealPrices)
}

// keepsLimits reports whether no ℓ1 move in g is beyond maxMove, or beyond its point's own limit.
func (a *answer) keepsLimits(g group, maxMove int64) bool {
	if maxMove == cost.NoLimit && a.Limits == nil {
		return true
	}
	from, limits := cost.Pick(a.Points, g.members), cost.Pick(a.Limits, g.members)
	for k, to := range cost.Pick(a.Claim.Sites, g.members) {
		length := from[k].Dist(to)
		if length > maxMove || limits != nil && limits[k] >= 0 && length > limits[k] {
			return false
		}
	}
	return true
}

// place is the reverse of cost.Pick, for a list of length n that it makes when it is first needed.
func place[T any](list *[]T, n int, members []int32, picked []T) {
	if members == nil {
		*list = picked
	}
	if members == nil || picked == nil {
		return
	}
	if *list == nil {
		*list = make([]T, n)
	}
	for k, i := range members {
		(*list)[i] = picked[k]
	}
}
