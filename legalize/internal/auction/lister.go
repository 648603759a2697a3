package auction

import (
	"context"
	"math"
	"slices"

	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/search"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A lister renews the lists of a market, on all threads.
type lister struct {
	market *market
	scouts []*scout // by thread
	alone  *scout   // for work that runs alone, and so may open the tree
	curves curves
	round  uint32 // varies the samples
}

func newLister(m *market) *lister {
	l := &lister{market: m}
	l.hire()
	return l
}

// hire makes the scouts for the market's cost.
func (l *lister) hire() {
	m := l.market
	newScout := func() *scout { return &scout{market: m, lister: l, finder: m.newFinder()} }
	l.alone = newScout()
	l.alone.finder.Open = m.open
	l.scouts = l.scouts[:0]
	for range max(min(m.threads, len(m.movers)/chunkSize+1), 1) {
		l.scouts = append(l.scouts, newScout())
	}
}

// chunkSize points are a piece of work for one thread.
const chunkSize = 512

// eachPoint calls work for all points, in parallel. Work whose search is blocked
// by a closed node must be fit to be repeated, which it is afterwards, alone.
func (l *lister) eachPoint(ctx context.Context, work func(s *scout, i int32)) error {
	n := len(l.market.movers)
	blocked := make([][]int32, (n+chunkSize-1)/chunkSize)
	parallel.Each(len(l.scouts), len(blocked), func(k, worker int) {
		if ctx.Err() != nil {
			return
		}
		s := l.scouts[worker]
		for i := int32(k * chunkSize); i < int32(min((k+1)*chunkSize, n)); i++ {
			s.finder.Blocked = false
			work(s, i)
			if s.finder.Blocked {
				blocked[k] = append(blocked[k], i)
			}
		}
	})
	for _, points := range blocked {
		if ctx.Err() != nil {
			break
		}
		for _, i := range points {
			work(l.alone, i)
		}
	}
	return ctx.Err()
}

// makeLists gives each point its cheapest sites, while none has a price. It opens
// the tree around them first, so that few searches are blocked.
func (l *lister) makeLists(ctx context.Context) error {
	if m := l.market; m.ties == nil && slices.ContainsFunc(m.tree.Nodes, func(n sites.Node) bool { return n.Closed() }) {
		for i := range int32(len(m.movers)) {
			l.alone.finder.Aim(i)
			m.tree.EachLeaf(model.Around(l.alone.finder.Centre(), firstReach*m.spacing), m.open, func(int32) {})
		}
	}
	return l.eachPoint(ctx, (*scout).makeList)
}

// renewAll renews the lists that may lack a site which is better by more than
// eps. Prices are off by about priceError. Unless all, some far points skip their search.
func (l *lister) renewAll(ctx context.Context, priceError float64, all bool) error {
	m := l.market
	m.fit()
	l.round++
	l.curves.note(m)
	defer m.surface.ForgetFalls()
	return l.eachPoint(ctx, func(s *scout, i int32) {
		s.review(i, priceError, all || (uint32(i)+l.round)%searchEvery == 0)
	})
}

// A find is a site that a point prefers to its own.
type find struct {
	offer search.Offer
	point int32
}

// findBetter returns, by point, sites that are not listed and that their points
// would prefer. Prices and costs must be whole.
func (l *lister) findBetter(ctx context.Context, thorough bool) ([]find, error) {
	m := l.market
	l.round++
	if thorough {
		m.fit()
		defer m.surface.ForgetFalls()
	}
	finds := make([][]find, len(m.lists)/chunkSize+1)
	err := l.eachPoint(ctx, func(s *scout, i int32) {
		for _, o := range s.better(i, thorough) {
			finds[i/chunkSize] = append(finds[i/chunkSize], find{o, i})
		}
	})
	return slices.Concat(finds...), err
}

// estimateGap returns about the sum of the regrets, and rather more than less.
func (l *lister) estimateGap(ctx context.Context) float64 {
	m := l.market
	m.fit()
	stride := 1 + len(m.lists)/sampleSize
	var sum, squares, count float64
	for i := int32(0); int(i) < len(m.lists) && ctx.Err() == nil; i += int32(stride) {
		regret := l.alone.regret(i)
		sum, squares, count = sum+regret, squares+float64(regret*regret), count+1
	}
	if stride > 1 {
		sum += float64(3 * math.Sqrt(max(squares-sum*sum/count, 0))) // three standard errors
	}
	return 1.001 * sum * float64(len(m.lists)) / count
}
