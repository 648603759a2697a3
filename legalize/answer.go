package legalize

import (
	"sync"
	"sync/atomic"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/certify"
	"github.com/padsnap/padsnap/legalize/internal/model"
)

// An answer gathers the solutions and the progress of groups that run in parallel.
type answer struct {
	*plan
	Claim certify.Claim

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

func (a *answer) record(g group, part certify.Claim) {
	a.lock.Lock()
	defer a.lock.Unlock()
	place(&a.Claim.Sites, len(a.Points), g.members, part.Sites)
	place(&a.Claim.Prices, len(a.Points), g.members, part.Prices)
	place(&a.Claim.WirePrices, len(a.Points), g.members, part.WirePrices)
	place(&a.Claim.RealPrices, len(a.Points), g.members, part.RealPrices)
}

// keepsLimits reports whether no ℓ1 move in g is beyond maxMove, or beyond its point's own limit.
func (a *answer) keepsLimits(g group, maxMove int64) bool {
	if maxMove == model.NoLimit && a.Limits == nil {
		return true
	}
	from, limits := pick(a.Points, g.members), pick(a.Limits, g.members)
	for k, to := range pick(a.Claim.Sites, g.members) {
		length := from[k].Dist(to)
		if length > maxMove || limits != nil && limits[k] >= 0 && length > limits[k] {
			return false
		}
	}
	return true
}

// pick returns the elements of the members, or list itself if either is nil.
func pick[T any](list []T, members []int32) []T {
	if list == nil || members == nil {
		return list
	}
	picked := make([]T, len(members))
	for k, i := range members {
		picked[k] = list[i]
	}
	return picked
}

// place is the reverse of pick, for a list of length n that it makes when it is first needed.
func place[T any](list *[]T, n int, members []int32, picked []T) {
	if picked == nil || members == nil {
		*list = picked
		return
	}
	if *list == nil {
		*list = make([]T, n)
	}
	for k, i := range members {
		(*list)[i] = picked[k]
	}
}
