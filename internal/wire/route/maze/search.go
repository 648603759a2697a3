package maze

import (
	"math"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/route/access"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/grid"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
)

const (
	noState = -1
	// mostMoves is how many states one can lead to: eight wires, two vias and the end.
	mostMoves = 11
	mostKind  = 7
)

// A state is the end of a path.
type state struct {
	node    grid.Node
	parent  int32
	at      geom.Point
	cost    int64
	run     axial.Span // what the path covers of its present level, along that level's direction
	crossed int32      // the net that its last move overlaps, if any
	owed    int32      // in a thorough search, how far it has to go until its last via is out of the way
	via     int8       // the choice of via, if its last move is one
	kind    uint8      // owed, in half pitches
	move    move

	bent      bool // its stretch on this level is no bar
	priced    bool
	final     bool // it ends on a target
	displaces bool // it counts on another net's line end giving way
}

// A move is how a path came to a state.
type move uint8

const (
	start move = iota
	byWire
	byVia
)

// A query is what one search is asked.
type query struct {
	entries, exits []access.Point
	goals          []access.Contact // the few targets that the estimate looks at
	mostStates     int
	greed          int64 // in eighths, the weight of the estimate against the cost so far

	// A via may be illegal only because the one before it is too near. A thorough search
	// keeps, beside the cheapest path to a node, those that have come further since a via.
	thorough bool
}

// A search is A*. Moves enter the queue at their least possible cost,
// and are compared with the shapes around only when they come up.
type search struct {
	scope  *scope
	pricer *pricer
	query  query

	states []state
	queue  stateQueue
	table  nodeTable
}

// find returns the last state of the cheapest path from an entry to an exit. If it
// returns noState, it also says whether it ran out of steps, and not of ways.
func (s *search) find(q query) (last int32, gaveUp bool) {
	s.query, s.states, s.queue = q, s.states[:0], s.queue[:0]
	s.table.reset()
	s.markExits()
	s.pushEntries()
	mostStates := min(q.mostStates, 1<<stateBits-mostMoves)
	for len(s.queue) > 0 {
		if len(s.states) > mostStates {
			return noState, true
		}
		id := s.queue.pop()
		if !s.settle(id) {
			continue
		}
		if s.states[id].final {
			return id, false
		}
		s.expand(id)
	}
	return noState, false
}

func (s *search) markExits() {
	exits := s.query.exits
	for i, exit := range exits {
		slot, at := s.table.slot(exit.Node, 0), s.scope.grid.Point(exit.Node)
		if slot.exit == 0 || at.Dist(exit.At) < at.Dist(exits[slot.exit-1].At) {
			slot.exit = int32(i + 1)
		}
	}
}

func (s *search) pushEntries() {
	for _, entry := range s.query.entries {
		along := s.scope.level(entry.Node).Along.Of(entry.At)
		root := state{node: entry.Node, parent: noState, at: entry.At, run: axial.At(along), crossed: design.NoNet, priced: true}
		if at := s.scope.grid.Point(entry.Node); at == entry.At {
			s.push(root)
		} else {
			s.states = append(s.states, root)
			s.pushWire(int32(len(s.states)-1), entry.Node, at, false)
		}
	}
}

// settle prices a state that has come up, and reports whether it is now the best way to its node.
func (s *search) settle(id int32) bool {
	st := &s.states[id]
	slot := &nodeSlot{cost: axial.Far} // a final state shares none
	if !st.final {
		slot = s.table.slot(st.node, st.kind)
	}
	if slot.closed || slot.cost < st.cost {
		return false
	}
	if !st.priced {
		extra := s.pricer.price(s.states, st)
		if extra >= Blocked {
			return false
		}
		st.cost, st.priced = st.cost+extra, true
		if extra > s.pricer.costs.bend {
			slot.cost = min(slot.cost, st.cost)
			s.enqueue(id)
			return false
		}
	}
	slot.closed = true
	return true
}

func (s *search) expand(id int32) {
	n, g := s.states[id].node, s.scope.grid
	if exit := s.table.slot(n, 0).exit; exit != 0 {
		s.pushWire(id, n, s.query.exits[exit-1].At, true)
	}
	l := s.scope.level(n)
	for _, by := range [...]int32{-1, 1} {
		for _, a := range axial.Both {
			if a == l.Along || !l.OneWay {
				s.pushSteps(id, a, by)
			}
		}
		next := grid.Node{Index: n.Index, Level: n.Level + by}
		if pen := &s.scope.pen; pen.Has(int(next.Level)) && pen.Bands[next.Level] == pen.Bands[n.Level] && g.Has(next) {
			s.pushVia(id, next)
		}
	}
}

// pushSteps pushes the next node along an axis, and the diagonal one to its left.
func (s *search) pushSteps(id int32, a axial.Axis, by int32) {
	g := s.scope.grid
	next, ok := g.Step(s.states[id].node, a, by)
	if !ok {
		return
	}
	s.pushWire(id, next, g.Point(next), false)
	if !s.scope.diagonals {
		return
	}
	if a == axial.Y {
		by = -by
	}
	if diagonal, ok := g.Step(next, a.Other(), by); ok {
		s.pushWire(id, diagonal, g.Point(diagonal), false)
	}
}

func (s *search) pushVia(parent int32, to grid.Node) {
	from := &s.states[parent]
	if from.move == byVia && s.states[from.parent].node.Level == to.Level {
		return
	}
	st := state{node: to, parent: parent, at: from.at, cost: from.cost + s.pricer.viaCost(to), move: byVia, displaces: from.displaces}
	if s.query.thorough {
		via := &s.scope.pen.Rules[min(from.node.Level, to.Level)].Vias[0]
		st.owed = int32(min(s.scope.stack.UsualKeep(via.Via.Cut)+max(via.Cut.Dx(), via.Cut.Dy()), math.MaxInt32))
		st.kind = s.kindOf(int64(st.owed), to)
	}
	if !s.table.slot(to, st.kind).closed {
		s.push(st)
	}
}

func (s *search) kindOf(owed int64, n grid.Node) uint8 {
	if owed == 0 {
		return 0
	}
	return uint8(min(1+2*owed/s.scope.pen.Rules[n.Level].Pitch, mostKind))
}

func (s *search) pushWire(parent int32, to grid.Node, at geom.Point, final bool) {
	from, a := &s.states[parent], s.scope.level(to).Along
	owed := max(int64(from.owed)-axial.Steps(from.at, at), 0)
	kind := s.kindOf(owed, to)
	if !final && s.table.slot(to, kind).closed {
		return
	}
	cost, ok := s.pricer.wireCost(s.states, from, to, at)
	if !ok {
		return
	}
	s.push(state{
		node: to, parent: parent, at: at, cost: from.cost + cost, run: from.run.Union(axial.At(a.Of(at))), owed: int32(owed), kind: kind,
		move: byWire, bent: from.bent || a.Other().Of(at) != a.Other().Of(from.at), final: final, displaces: from.displaces,
	})
}

func (s *search) push(st state) {
	s.states = append(s.states, st)
	s.enqueue(int32(len(s.states) - 1))
}

func (s *search) enqueue(id int32) {
	st := &s.states[id]
	total := st.cost
	if !st.final {
		total += s.pricer.estimate(st, s.query.goals) * s.query.greed / 8
	}
	s.queue.push(total/s.scope.stack.Grid, id)
}

// pieces returns the wires and vias of the path that ends in a state, from its end backwards.
func (s *search) pieces(last int32) (path []piece.Piece) {
	rules := s.scope.pen.Rules
	for id := last; s.states[id].move != start; {
		st := &s.states[id]
		id = st.parent
		from := &s.states[id]
		if st.move == byVia {
			path = append(path, piece.NewVia(rules[min(st.node.Level, from.node.Level)].Vias[st.via].Via, st.at))
			continue
		}
		if from.at == st.at {
			continue
		}
		step := axial.Heading(from.at, st.at)
		for from.move == byWire && axial.Heading(s.states[from.parent].at, from.at) == step {
			id = from.parent
			from = &s.states[id]
		}
		path = append(path, piece.NewWire(s.scope.level(st.node).Layer, from.at, st.at, rules[st.node.Level].Width))
	}
	return path
}
