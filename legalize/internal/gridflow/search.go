package gridflow

import (
	"math"
	"math/bits"
)

// A search is Dijkstra's algorithm from one unbalanced node, over the lengths
// of the links less the drops in price. It goes on until it has found room for
// the node's whole excess, or sources for its shortfall. That is the fastest
// way while crowding is local; where it is not, the search gives up early.
type search struct {
	*network
	band   *band
	floods bool  // pays where prices have long full slopes
	sign   int64 // 1 from an excess, -1 from a shortfall
	need   int32
	now    int64
	queue  queue // of visits; ^visit stands for the sites at its node
	visits []visit
	tree   []int32  // the settled visits, parents first
	_      [64]byte // keeps two workers' searches apart in the cache
}

// A visit is the best known path to a node, whose mark is the visit's index less 1.
// So the first two visits stand for all walls, and for all nodes without a path.
type visit struct {
	time         int64
	node, parent int32
	way          direction // from the parent
	carry        int32     // excess on its way to the root
	settled      bool
}

const (
	unvisited = 1 // its time is the horizon: by then a site that covers the need is reached
	rootVisit = 2
)

// balance searches from root, and returns how many of its units are left.
func (s *search) balance(root int32, b *band, budget int) int32 {
	const few = 4
	at := &s.nodes[root]
	s.band, s.sign = b, int64(min(max(at.excess, -1), 1))
	left := func() int32 { return at.excess * int32(s.sign) }
	if left() > few {
		s.run(root, left(), budget+2*int(left()))
	}
	// A few units go one by one: together they would be held back by thin links.
	for found := true; found && left() > 0 && left() <= few; {
		found = s.run(root, 1, budget)
	}
	return left()
}

// run looks for room for need units by settling up to budget nodes, all within
// reach of the band. It reports whether it found that.
func (s *search) run(root, need int32, budget int) bool {
	s.need, s.now = need, 0
	s.queue, s.tree = s.queue[:0], s.tree[:0]
	s.visits = append(s.visits[:0], visit{time: math.MinInt64 / 4, settled: true}, visit{time: noLink / 2})
	s.settle(s.reach(root, 0, 0, 0))
	for flooded, scanned := 0, 0; s.need > 0 && len(s.tree) < budget && !s.interrupted(); {
		switch {
		case s.floods && flooded < len(s.tree):
			s.flood(s.tree[flooded])
			flooded++
		case scanned < len(s.tree):
			s.scan(s.tree[scanned])
			scanned++
		case !s.next():
			budget = 0
		}
	}
	s.finish()
	return s.need == 0
}

// next takes the next event, and reports false if there is none within reach.
func (s *search) next() bool {
	if len(s.queue) == 0 {
		return false
	}
	e := s.queue.pop()
	s.now = e.time
	if e.item < 0 {
		s.useSites(^e.item)
	} else if to := &s.visits[e.item]; !to.settled {
		if !s.band.reaches(to.node) {
			return false
		}
		s.settle(e.item)
	}
	return true
}

func (s *search) settle(k int32) {
	here := &s.visits[k]
	at := &s.nodes[here.node]
	here.settled = true
	s.tree = append(s.tree, k)
	if wanted := -at.excess * int32(s.sign); wanted > 0 {
		wanted = min(wanted, s.need)
		s.need -= wanted
		here.carry = -wanted * int32(s.sign)
	}
	if at.price == 0 {
		s.useSites(k)
	}
}

func (s *search) useSites(k int32) {
	here := &s.visits[k]
	at := &s.nodes[here.node]
	amount := min(s.need, at.sites(s.sign))
	s.need -= amount
	at.take(amount * int32(s.sign))
	here.carry -= amount * int32(s.sign)
}

// flood follows the tight lattice lines from a visit. That needs no queue, and
// often ends the search before any point has been looked at.
func (s *search) flood(k int32) {
	v := s.visits[k].node
	upper, middle, lower := s.rows(v)
	at, sign := &middle[1], s.sign
	tight := func(to *node, pitch int64, outflow int32) uint8 {
		return bit(sign*(at.price-to.price) == pitch) | bit(int64(outflow)*sign < 0)
	}
	ways := tight(&middle[2], s.pitch[0], at.flow[0])<<east | tight(&upper[1], s.pitch[1], at.flow[1])<<north |
		tight(&middle[0], s.pitch[0], -middle[0].flow[0])<<west | tight(&lower[1], s.pitch[1], -lower[1].flow[1])<<south
	for ; ways != 0 && s.need > 0; ways &= ways - 1 {
		d := direction(bits.TrailingZeros8(ways))
		if w := s.step(v, d); !s.visits[s.nodes[w].mark+1].settled && s.band.reaches(w) {
			s.settle(s.reach(w, k, d, s.now))
		}
	}
}

func bit(holds bool) uint8 {
	if holds {
		return 1
	}
	return 0
}

// reach records a path to w, and returns its visit.
func (s *search) reach(w, parent int32, way direction, time int64) int32 {
	to := &s.nodes[w]
	if to.mark == 0 {
		to.mark = int32(len(s.visits)) - 1
		s.visits = append(s.visits, visit{})
	}
	s.visits[to.mark+1] = visit{time: time, node: w, parent: parent, way: way}
	return to.mark + 1
}

// scan follows the other tight links from a visit, and queues those that become tight later.
func (s *search) scan(k int32) {
	v := s.visits[k].node
	upper, middle, lower := s.rows(v)
	start := s.now - s.sign*middle[1].price
	if middle[1].sites(s.sign) > 0 && start < s.visits[unvisited].time {
		s.queue.push(event{start, ^k})
	}
	if s.floods && s.isEnclosed(upper, middle, lower) {
		return
	}
	var times [8]int64
	s.lengths(middle, lower, s.sign, &times)
	visits, sign := s.visits, s.sign
	gains := func(d direction, to *node) uint8 {
		times[d] += start + sign*to.price
		return uint8(uint64(times[d]-visits[to.mark+1].time)>>63) << d
	}
	ways := gains(east, &middle[2]) | gains(north, &upper[1]) | gains(west, &middle[0]) | gains(south, &lower[1]) |
		gains(northEast, &upper[2]) | gains(northWest, &upper[0]) | gains(southWest, &lower[0]) | gains(southEast, &lower[2])
	for ; ways != 0 && s.need > 0; ways &= ways - 1 {
		d := direction(bits.TrailingZeros8(ways) & 7)
		w, time := s.step(v, d), times[d]
		next := s.reach(w, k, d, time)
		if time == s.now && s.band.reaches(w) {
			s.settle(next)
			continue
		}
		if to := &s.nodes[w]; to.price == 0 && to.sites(s.sign) >= s.need {
			s.visits[unvisited].time = min(s.visits[unvisited].time, time)
		}
		s.queue.push(event{time, next})
	}
}

// isEnclosed reports whether all neighbours are settled, as they are inside a plateau.
func (s *search) isEnclosed(upper, middle, lower *[3]node) bool {
	done := func(at *node) bool { return s.visits[at.mark+1].settled }
	return done(&upper[0]) && done(&upper[2]) && done(&lower[0]) && done(&lower[2]) &&
		done(&upper[1]) && done(&middle[0]) && done(&middle[2]) && done(&lower[1])
}

// finish changes the prices so that the tree is tight, and passes what was
// found along it. What a thin link holds back stays there as a new imbalance.
func (s *search) finish() {
	for k := rootVisit; k < len(s.visits); k++ {
		here := &s.visits[k]
		at := &s.nodes[here.node]
		at.mark = 0
		at.price += s.sign * max(0, s.now-here.time)
	}
	for k := len(s.tree) - 1; k > 0; k-- {
		if here := &s.visits[s.tree[k]]; here.carry != 0 {
			parent := &s.visits[here.parent]
			parent.carry -= s.send(parent.node, here.node, here.way, -here.carry)
		}
	}
}
