package gridflow

import (
	"cmp"
	"math"
	"slices"

	"github.com/padsnap/padsnap/internal/sys/memory"
)

// A forest balances a network in which searches run long. Every node with an
// excess is the root of a rising tree, whose prices go up with time; every
// node with a shortfall is the root of a resting tree. Trees grow along tight
// links, and flow passes where a rising tree meets a resting one or a free
// site. As in the maximum-flow algorithm of Boykov and Kolmogorov, the trees
// outlive an augmentation, so a plateau of tight links is not searched again
// for each unit. With sign -1 all of this is mirrored: shortfalls are the
// rising trees, their prices fall, and they free sites.
type forest struct {
	*network
	sign  int64
	now   int64 // the stored price of a rising node lacks sign*now
	queue queue // of rising nodes, for when their next link becomes tight
	kept  int   // the length of the queue when it was last weeded

	supply  int32   // the excess of the rising roots
	active  []int32 // nodes whose lattice lines are to be followed
	pending []int32 // nodes whose other links are to be looked at
	adoption

	// When a thin link is used up, the plateau behind it leaves its tree, only
	// to be flooded again for the next unit. So after such a loss some sites are
	// taken before they are supplied. They become resting roots, which keep the plateau standing.
	// The limit on what is unpaid makes each run leave less than it removes.
	credit, creditLimit int32
	owed                []int32

	report func(done float64)
}

// The mark of a node in a forest.
const (
	parentBits = 15 // a direction, or:
	isRoot     = 12
	isOrphan   = 13

	sideBits = 3 << 4 // 0 outside the trees, and both bits in a wall
	rising   = 1 << 4
	resting  = 2 << 4

	isActive  = 1 << 6
	isPending = 1 << 7
	isQueued  = 1 << 8 // only within schedule
)

// run removes all imbalances with the given sign.
func (f *forest) run(unbalanced []int32, sign int64) error {
	f.sign, f.now, f.supply, f.credit, f.kept = sign, 0, 0, 0, 0
	f.queue, f.active, f.pending, f.owed = f.queue[:0], f.active[:0], f.pending[:0], f.owed[:0]
	for _, v := range unbalanced {
		if excess := f.excess(v); excess > 0 {
			f.supply += excess
			f.join(v, rising, isRoot)
		} else {
			f.join(v, resting, isRoot)
		}
	}
	f.creditLimit = f.supply / 2
	var wave []int32
	for start, reported := f.supply, f.supply; f.supply > 0; {
		switch {
		case f.interrupted():
			return f.ctx.Err()
		case reported-f.supply > start/64:
			reported = f.supply
			f.report(1 - float64(f.supply)/float64(start))
		case len(f.active) > 0:
			wave, f.active = f.active, wave[:0]
			for k := 0; k < len(wave) && f.supply > 0 && !f.interrupted(); k++ {
				f.grow(wave[k])
			}
		case f.credit == 0 && len(f.owed) > 0:
			for _, v := range f.owed {
				f.activate(v)
			}
			f.owed = f.owed[:0]
		case len(f.pending) > 0:
			v := f.pending[len(f.pending)-1]
			f.pending = f.pending[:len(f.pending)-1]
			f.scan(v)
		case len(f.queue) > 0:
			for f.now = f.queue[0].time; len(f.queue) > 0 && f.queue[0].time == f.now; {
				f.postpone(f.queue.pop().item)
			}
		case f.credit > 0:
			f.credit = 0
		default:
			return ErrInfeasible
		}
	}
	f.eachBand(func(b *band, _ int) {
		nodes := f.nodesOf(b)
		for v := range nodes {
			if at := &nodes[v]; at.mark > 0 {
				at.price, at.mark = f.price(at), 0
			}
		}
	})
	return nil
}

// excess is positive for what a rising tree has to get rid of.
func (f *forest) excess(v int32) int32 { return f.nodes[v].excess * int32(f.sign) }

func (f *forest) price(at *node) int64 {
	if at.mark&sideBits == rising {
		return at.price + f.sign*f.now
	}
	return at.price
}

// outward is the sign of the flow from a node of this side to its children.
func (f *forest) outward(side int32) int64 {
	if side == rising {
		return f.sign
	}
	return -f.sign
}

func (f *forest) join(v, side int32, parent direction) {
	at := &f.nodes[v]
	at.mark |= side | parent
	if side == rising {
		at.price -= f.sign * f.now
	}
	f.activate(v)
}

func (f *forest) activate(v int32) {
	if at := &f.nodes[v]; at.mark&isActive == 0 {
		at.mark |= isActive
		f.active = memory.Append(f.active, v)
	}
}

func (f *forest) postpone(v int32) {
	if at := &f.nodes[v]; at.mark&isPending == 0 {
		at.mark |= isPending
		f.pending = memory.Append(f.pending, v)
	}
}

// grow follows the tight lattice lines from v.
func (f *forest) grow(v int32) {
	at := &f.nodes[v]
	at.mark &^= isActive
	side := at.mark & sideBits
	if side == 0 {
		return
	}
	if side == rising && f.excess(v) < 0 {
		if f.credit == 0 {
			amount := f.bottleneck(v, -f.excess(v))
			f.creditLimit += amount
			f.deliver(v, amount)
			return
		}
		f.owed = append(f.owed, v)
	}
	sign, price, pitch := f.outward(side), f.price(at), &f.layerOf(v).pitch
	for d, w := range f.neighbours(v) {
		d, to := direction(d), &f.nodes[w]
		if other := to.mark & sideBits; other == side || other == sideBits {
			continue
		}
		if sign*(price-f.price(to)) == pitch[d&1] || int64(f.outflow(v, w, d))*sign < 0 {
			if !f.follow(v, w, d) {
				return
			}
		}
	}
	f.postpone(v)
}

// scan follows the other tight links from v, and queues the next that will be.
func (f *forest) scan(v int32) {
	at := &f.nodes[v]
	at.mark &^= isPending
	side := at.mark & sideBits
	if side == 0 {
		return
	}
	sign, price, wait := f.outward(side), f.price(at), int64(noLink/2)
	if side == rising && f.sitesAt(v) > 0 {
		if wait = sign * (f.base(v) - price); wait == 0 {
			f.useSites(v)
			return
		}
		if !f.hasBase() && f.isSheltered(v) {
			wait = noLink / 2
		}
	}
	var lengths [8]int64
	near, measured := f.around(v), false
	for d, w := range near {
		to := &f.nodes[w]
		if other := to.mark & sideBits; other == side || other == sideBits {
			continue
		}
		if !measured {
			_, middle, lower := f.rows(v)
			f.layerOf(v).lengths(middle, lower, sign, &lengths)
			measured = true
		}
		if slack := lengths[d] + sign*(f.price(to)-price); slack > 0 {
			wait = min(wait, slack)
		} else if !f.follow(v, w, direction(d)) {
			return
		}
	}
	if f.joint != nil {
		var going bool
		if wait, going = f.scanRungs(v, wait); !going {
			return
		}
	}
	if side == rising && wait < noLink/2 {
		f.schedule(event{f.now + wait, v})
	}
}

// isSheltered reports whether a rising neighbour of v gets to its sites first.
// That one then wakes v, so that a plateau needs no event for each of its nodes.
func (f *forest) isSheltered(v int32) bool {
	for _, w := range f.neighbours(v) {
		if to := &f.nodes[w]; to.mark&sideBits == rising && to.sites(f.sign) > 0 && f.sign*(to.price-f.nodes[v].price) > 0 {
			return true
		}
	}
	return false
}

// schedule queues a look at a node. Nodes come and go many times, so when the
// queue has doubled it keeps only the first event of each that is still rising.
func (f *forest) schedule(e event) {
	if f.queue.push(e); len(f.queue) < 2*f.kept+4096 {
		return
	}
	f.queue = slices.DeleteFunc(f.queue, func(e event) bool { return f.nodes[e.item].mark&sideBits != rising })
	slices.SortFunc(f.queue, func(a, b event) int { return cmp.Compare(a.time, b.time) }) // which leaves a heap
	f.queue = slices.DeleteFunc(f.queue, func(e event) bool {
		at := &f.nodes[e.item]
		again := at.mark&isQueued != 0
		at.mark |= isQueued
		return again
	})
	for _, e := range f.queue {
		f.nodes[e.item].mark &^= isQueued
	}
	f.kept = len(f.queue)
}

// follow takes w into v's tree, or else passes flow between their trees. In
// that case it reports false, and has arranged for another look at v.
func (f *forest) follow(v, w int32, d direction) bool {
	side := f.nodes[v].mark & sideBits
	if f.nodes[w].mark&sideBits == 0 {
		f.join(w, side, d^2)
		return true
	}
	sign, drop := f.outward(side), f.price(&f.nodes[v])-f.price(&f.nodes[w])
	amount := f.bottleneck(w, f.bottleneck(v, f.capacity(v, w, d, drop, sign)))
	f.pass(v, w, d, drop, amount*int32(sign))
	f.carry(v, amount)
	f.carry(w, amount)
	f.activate(v)
	f.adoptOrphans()
	return false
}

// useSites takes sites at the rising node v, as many as its tree can fill or the credit allows.
func (f *forest) useSites(v int32) {
	at := &f.nodes[v]
	for _, w := range f.neighbours(v) {
		if to := &f.nodes[w]; to.mark&sideBits == rising && to.sites(f.sign) > 0 {
			f.postpone(w)
		}
	}
	if f.credit > 0 && at.mark&parentBits != isRoot {
		amount := min(at.sites(f.sign), f.credit)
		f.credit -= amount
		at.take(amount * int32(f.sign))
		f.activate(v)
		return
	}
	amount := f.bottleneck(v, at.sites(f.sign))
	at.take(amount * int32(f.sign))
	f.deliver(v, amount)
}

// deliver brings amount from the root to the rising node v.
func (f *forest) deliver(v, amount int32) {
	f.nodes[v].excess += amount * int32(f.sign)
	f.carry(v, amount)
	f.activate(v)
	f.adoptOrphans()
}

// grantCredit follows the loss of a plateau. Its rim gains about the square
// root of its size in sites for each pitch that it rises; the credit is for a
// third of that.
func (f *forest) grantCredit(lost int) {
	if (lost >= bigPlateau || f.skipPlain) && f.credit == 0 && len(f.owed) == 0 {
		f.credit = min(int32(math.Sqrt(float64(lost)))/3, (f.supply+1)/2, f.creditLimit)
		f.creditLimit -= f.credit
	}
}

const bigPlateau = 6000
