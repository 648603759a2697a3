package route

import (
	"math"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
)

// firstGreed, in eighths, weighs the estimate of A* above the cost so far. Paths get
// about a percent longer, and searches several times shorter.
const firstGreed = 20

// A searcher finds a path between two parts of a tree with A*. Moves enter the queue at
// their least possible cost, and are held against the shapes around only when they come up.
type searcher struct {
	*window
	tree      *tree
	rules     []*wireRule // by level
	low, high int         // its levels
	box       geom.Rect
	grid      grid
	extra     grid
	beside    [2][]offTrackLine
	diagonals bool
	// A via may be illegal only because the one before it is too near. A thorough search
	// keeps, beside the cheapest path to a node, those that have come further since a via.
	thorough, viasCrowded bool
	heldBack              bool // it has met wiring that only the negotiation forbids it to rip up
	greed                 int64
	costs                 costs
	probe                 shape // new metal of the tree
	fit                   barFit

	sources, targets []landing
	entries, exits   []access
	goals            []landing // the few targets that the estimate looks at

	states []state
	queue  []uint64 // a binary heap of estimates, each with its state in the low bits
	table  nodeTable
	gaveUp bool // the last search ran out of steps, not of ways
}

const (
	stateBits = 24
	noState   = -1
	mostKind  = 7
)

// A state is the end of a path.
type state struct {
	node
	parent int32
	at     geom.Point
	cost   int64
	run    span  // what the path covers of its present level, along that level's direction
	ripped int32 // the net that its last move rips up, if any
	via    int8  // the choice of via, if its last move is one
	owed   int32 // in a thorough search, how far it has to go until its last via is out of the way
	kind   uint8 // that, in half pitches
	move   move
	bent   bool // its stretch on this level is no bar
	priced bool
	final  bool // it ends on a target
	shoves bool // it counts on another net's line end giving way
}

// A move is how a path came to a state.
type move uint8

const (
	start move = iota
	byWire
	byVia
)

// find returns the last state of the cheapest path from an entry to an exit, or noState.
func (s *searcher) find(mostStates int) int32 {
	s.states, s.queue, s.gaveUp = s.states[:0], s.queue[:0], false
	s.table.reset()
	for i, exit := range s.exits {
		slot := s.table.slot(exit.node, 0)
		if at := s.grid.point(exit.node); slot.target == 0 || at.Dist(exit.at) < at.Dist(s.exits[slot.target-1].at) {
			slot.target = int32(i + 1)
		}
	}
	for _, entry := range s.entries {
		along := s.levels[entry.level].along.of(entry.at)
		root := state{node: entry.node, parent: noState, at: entry.at, run: span{along, along}, ripped: noNet, priced: true}
		if at := s.grid.point(entry.node); at == entry.at {
			s.push(root)
		} else {
			s.states = append(s.states, root)
			s.pushWire(int32(len(s.states)-1), entry.node, at, false)
		}
	}
	for mostStates = min(mostStates, 1<<stateBits-mostMoves); len(s.queue) > 0; {
		if s.gaveUp = len(s.states) > mostStates; s.gaveUp {
			break
		}
		if id := s.pop(); s.settle(id) {
			if s.states[id].final {
				return id
			}
			s.expand(id)
		}
	}
	return noState
}

// settle prices a state that has come up, and reports whether it is now the best way to its node.
func (s *searcher) settle(id int32) bool {
	st := &s.states[id]
	var slot *nodeSlot
	if !st.final {
		if slot = s.table.slot(st.node, st.kind); slot.closed || slot.cost < st.cost {
			return false
		}
	}
	if !st.priced {
		extra := s.price(st)
		if extra >= blocked {
			return false
		}
		if st.cost, st.priced = st.cost+extra, true; extra > s.costs.bend {
			if slot != nil {
				slot.cost = min(slot.cost, st.cost)
			}
			s.enqueueState(id)
			return false
		}
	}
	if slot != nil {
		slot.closed = true
	}
	return true
}

// mostMoves is how many states one can lead to: eight wires, two vias and the end.
const mostMoves = 11

func (s *searcher) expand(id int32) {
	n := s.states[id].node
	l := &s.levels[n.level]
	if target := s.table.slot(n, 0).target; target != 0 {
		s.pushWire(id, n, s.exits[target-1].at, true)
	}
	for _, by := range [...]int32{-1, 1} {
		for a := range axis(2) {
			if a != l.along && l.oneWay {
				continue
			}
			next, ok := s.step(n, a, by)
			if ok {
				s.pushWire(id, next, s.grid.point(next), false)
			}
			if ok && s.diagonals && !l.oneWay {
				if next, ok = s.step(next, a.other(), by*(1-2*int32(a))); ok {
					s.pushWire(id, next, s.grid.point(next), false)
				}
			}
		}
		next := node{n.index, n.level + by}
		if int(next.level) >= s.low && int(next.level) <= s.high && s.exists(next) {
			s.pushVia(id, next)
		}
	}
}

func (s *searcher) pushVia(parent int32, to node) {
	from := &s.states[parent]
	st := state{node: to, parent: parent, at: from.at, cost: from.cost + s.viaCost(to), move: byVia, shoves: from.shoves}
	if s.thorough {
		via := &s.rules[min(from.level, to.level)].vias[0]
		cut, _ := design.BoxOn(via.Shapes, via.Cut)
		st.owed = int32(min(s.usualKeep[via.Cut]+max(cut.Dx(), cut.Dy()), math.MaxInt32))
		st.kind = s.kindOf(int64(st.owed), to)
	}
	if (from.move != byVia || s.states[from.parent].level != to.level) && !s.table.slot(to, st.kind).closed {
		s.push(st)
	}
}

func (s *searcher) kindOf(owed int64, n node) uint8 {
	if owed == 0 {
		return 0
	}
	return uint8(min(1+2*owed/s.rules[n.level].pitch, mostKind))
}

func (s *searcher) pushWire(parent int32, to node, at geom.Point, final bool) {
	from, a := &s.states[parent], s.levels[to.level].along
	owed := max(int64(from.owed)-steps(from.at, at), 0)
	kind := s.kindOf(owed, to)
	if !final && s.table.slot(to, kind).closed {
		return
	}
	cost, ok := s.wireCost(from, to, at)
	if ok {
		s.push(state{
			node: to, parent: parent, at: at, cost: from.cost + cost, run: from.run.union(span{a.of(at), a.of(at)}),
			owed: int32(owed), kind: kind, move: byWire, bent: from.bent || a.other().of(at) != a.other().of(from.at), final: final, shoves: from.shoves,
		})
	}
}

func (s *searcher) push(st state) {
	s.states = append(s.states, st)
	s.enqueueState(int32(len(s.states) - 1))
}

// estimate returns the likely cost from a state to the nearest goal.
func (s *searcher) estimate(st *state) int64 {
	best := int64(far)
	for i := range s.goals {
		goal := &s.goals[i]
		offset := goal.spine.Clamp(st.at).Sub(st.at)
		dx, dy := abs(offset.X)*s.costs.least[xAxis], abs(offset.Y)*s.costs.least[yAxis]
		cost, vias := dx+dy, abs(int64(goal.level)-int64(st.level))
		if s.diagonals {
			cost = max(dx, dy) + min(dx, dy)*(diagonalPercent-100)/100
		}
		if l := &s.levels[st.level]; vias == 0 && l.oneWay && l.along.other().of(offset) != 0 {
			vias = 2
		}
		best = min(best, cost+vias*s.costs.via)
	}
	return best
}

func (s *searcher) enqueueState(id int32) {
	st := &s.states[id]
	total := st.cost
	if !st.final {
		total += s.estimate(st) * s.greed / 8
	}
	// Of equal estimates the newest state comes first, which follows one path to its end.
	key := uint64(min(total/s.Grid, math.MaxInt64>>stateBits))<<stateBits | uint64(1<<stateBits-1-id)
	i := len(s.queue)
	for s.queue = append(s.queue, key); i > 0 && s.queue[(i-1)/2] > key; i = (i - 1) / 2 {
		s.queue[i] = s.queue[(i-1)/2]
	}
	s.queue[i] = key
}

func (s *searcher) pop() int32 {
	top, last, q := s.queue[0], s.queue[len(s.queue)-1], s.queue[:len(s.queue)-1]
	i := 0
	for child := 1; child < len(q); child = 2*i + 1 {
		if child+1 < len(q) && q[child+1] < q[child] {
			child++
		}
		if q[child] >= last {
			break
		}
		q[i], i = q[child], child
	}
	if s.queue = q; len(q) > 0 {
		q[i] = last
	}
	return int32(1<<stateBits - 1 - top&(1<<stateBits-1))
}
