package gridflow

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/padsnap/padsnap/internal/sys/memory"
)

// These bounds choose between ways that all end at the optimum.
const (
	coldBudget = 500  // nodes for a search at zero prices
	warmBudget = 2000 // and at the prices from a coarser scale
	lowBudget  = 32   // where searches keep failing
	coldLump   = 1024 // the excess that gets a search of its own
	warmLump   = 32
	coarsest   = 200 // nodes
	fewGroups  = 32  // in a cell
)

// maxLevel keeps the sites of a block within 16 bits.
const maxLevel = 7

// solve balances the network. It tries plain searches first, and starts again
// from coarser scales if too many of them run long.
func (n *network) solve(points int) error {
	if !n.skipPlain {
		n.enter()
		n.searchLumps(coldLump)
		if n.searchAll(false, int32(32+2*math.Sqrt(float64(points)))/int32(1+len(n.bands)/4)) {
			return n.balance(0)
		}
		n.reset()
	}
	return n.solveFromCoarse(0)
}

// solveFromCoarse starts from the solution of the next coarser scale. Level 0
// is the lattice itself; the other levels need only be nearly balanced.
func (n *network) solveFromCoarse(level int) error {
	var coarse *network
	if level < maxLevel && (n.size > coarsest || n.skipPlain && level < 2) {
		coarse = n.coarsen(2 << level)
		if err := coarse.solveFromCoarse(level + 1); err != nil {
			return err
		}
		n.interpolate(coarse)
	}
	// The points of a crowded cell cross it one by one as prices change. In
	// merged groups, which split again step by step, they cross together.
	for limit, fullest := fewGroups, n.fullestCell(); ; limit *= 4 {
		restore := func() {}
		if fullest > limit {
			restore = n.thin(limit)
		}
		n.enter()
		if coarse != nil {
			n.inheritFlow(coarse)
			n.smooth()
			coarse = nil
		}
		n.searchLumps(warmLump << (2 * level))
		n.searchAll(true, unlimited)
		if err := n.balance(level); err != nil {
			return err
		}
		if level > 0 || fullest <= limit {
			break
		}
		n.withdraw()
		restore()
	}
	for range 1 << level {
		n.smooth()
	}
	return nil
}

// searchLumps searches from the nodes with a large imbalance, which may reach beyond any band.
func (n *network) searchLumps(least int32) {
	s := search{network: n, floods: true}
	for _, v := range n.unbalanced(least) {
		s.balance(v, n.everywhere(), 0)
	}
}

// searchAll runs searches from each unbalanced node. It stops and reports
// false if they leave more than mostLeft units in one band.
func (n *network) searchAll(warm bool, mostLeft int32) bool {
	budget := coldBudget
	if warm {
		budget = warmBudget
	}
	searches := make([]search, n.threads)
	var stopped atomic.Bool
	n.eachBand(func(b *band, worker int) {
		s, stuck, allowed := &searches[worker], int32(0), budget
		s.network, s.floods = n, warm
		nodes := n.nodesOf(b)
		for i := range nodes {
			if nodes[i].excess == 0 {
				continue
			}
			if stopped.Load() || n.interrupted() {
				return
			}
			left := s.balance(b.start+int32(i), b, allowed)
			if left > 0 {
				allowed = max(allowed/2, lowBudget)
			} else {
				allowed = min(allowed+allowed/8, budget)
			}
			if stuck += left; stuck > mostLeft {
				stopped.Store(true)
			}
		}
	})
	return !stopped.Load()
}

// balance removes the imbalances that the searches have left, those of one sign at a time.
func (n *network) balance(level int) error {
	f := forest{network: n}
	// A fifth of a row of blocks is less than the next finer scale will add.
	closeEnough := min(int64(math.Sqrt(float64(n.size))), n.box.Dx(), n.box.Dy()) << (2 * level) / 5
	for phase, sign := 0, int64(1); !n.interrupted(); phase, sign = phase+1, -sign {
		unbalanced, total := n.unbalanced(1), int64(0)
		for _, v := range unbalanced {
			total += int64(max(n.nodes[v].excess, -n.nodes[v].excess))
		}
		if total == 0 || level > 0 && phase > 0 && total < closeEnough {
			return nil
		}
		// Each level takes about twice as long as the one before, and each phase half.
		f.report = func(done float64) { n.advance(0.9 * math.Ldexp(2-math.Ldexp(2-done, -phase-1), -level-1)) }
		if f.stamps == nil {
			f.stamps = memory.Make[uint32](int(n.size))
		}
		if err := f.run(unbalanced, sign); err != nil {
			return err
		}
	}
	return n.ctx.Err()
}

// unbalanced lists the nodes whose excess or shortfall is at least least.
func (n *network) unbalanced(least int32) []int32 {
	lists := make([][]int32, len(n.bands))
	n.inParallel(len(n.bands), func(k, _ int) {
		b, nodes := &n.bands[k], n.nodesOf(&n.bands[k])
		for i := range nodes {
			if excess := nodes[i].excess; excess >= least || excess <= -least {
				lists[k] = append(lists[k], b.start+int32(i))
			}
		}
	})
	return slices.Concat(lists...)
}
