package route

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// A path costs its length, and these. Those in pitches are of the tree's widest wire.
const (
	wrongWayFactor  = 3   // such a wire blocks several tracks
	pinLayerFactor  = 8   // local interconnect is slow, and full of pins
	offTrackPercent = 115 // such a wire blocks two tracks
	overlapFactor   = 2   // besides, over a wire that is ripped up: to cross it does less harm than to run along it
	diagonalPercent = 141

	bendPitches    = 1
	viaPitches     = 2
	ripUpPitches   = 24 // about what the detour costs the other net
	historyPitches = 3  // for each marker that a place has had; PathFinder's history cost
)

const (
	blocked = 1 << 50
	noNet   = design.NoNet
)

// costs holds those of one search, in database units.
type costs struct {
	bend, via, ripUp, history int64
	least                     [2]int64 // the least factor on a length, by axis
}

func (s *searcher) setCosts(pitch int64) {
	s.costs = costs{bend: bendPitches * pitch, via: viaPitches * pitch, ripUp: ripUpPitches * pitch, history: historyPitches * pitch}
	s.costs.least = [2]int64{wrongWayFactor, wrongWayFactor}
	for level := s.low; level <= s.high; level++ {
		if l := &s.levels[level]; l.anyWay || s.diagonals {
			s.costs.least = [2]int64{1, 1}
		} else {
			s.costs.least[l.along] = 1
		}
	}
}

// wireCost returns what a move on one level costs if nothing is in its way, and whether it may be made.
func (s *searcher) wireCost(from *state, to node, at geom.Point) (cost int64, ok bool) {
	l, step := &s.levels[to.level], heading(from.at, at)
	cost = steps(from.at, at)
	switch across := l.along.other(); {
	case cost == 0:
		return 0, true
	case isSlanted(from.at, at):
		cost = cost * diagonalPercent / 100
	case s.diagonals: // redistribution wire has no direction
	case across.of(step) != 0 && !l.anyWay:
		cost *= wrongWayFactor
	case s.grid[across][to.index[across]].tracks&s.bit(int(to.level)) == 0 && !l.anyWay:
		cost = cost * offTrackPercent / 100
	}
	if l.pinsOnly {
		cost *= pinLayerFactor
	}
	if from.move != byWire {
		return cost, true
	}
	last := heading(s.states[from.parent].at, from.at)
	switch turn := last.X*step.X + last.Y*step.Y; {
	case turn < 0: // an acute angle
		return 0, false
	case turn == 0:
		cost += s.costs.bend
	case last != step:
		cost += s.costs.bend / 3
	}
	return cost, true
}

func (s *searcher) viaCost(to node) int64 {
	if s.levels[to.level].pinsOnly {
		return s.costs.via * 2
	}
	return s.costs.via
}

// price returns what the shapes around add to the last move of a state, or blocked.
func (s *searcher) price(st *state) int64 {
	from := &s.states[st.parent]
	if st.move == byVia {
		return s.priceVia(from, st)
	}
	var cost int64
	if st.ripped = from.ripped; st.at != from.at {
		rule, layer := s.rules[st.level], s.levels[st.level].layer
		metal := design.Shape{Shape: geom.Shape{Box: rule.metal(from.at, st.at)}, Layer: layer}
		if isSlanted(from.at, st.at) {
			s.drawn = s.draw(s.drawn[:0], &item{from: from.at, to: st.at, width: rule.width, layer: int16(layer), special: s.tree.widths != nil})
			metal = s.drawn[0]
		}
		st.ripped = noNet
		if cost = s.priceShape(metal, rule.keep, from, st); st.ripped != noNet {
			cost += steps(from.at, st.at) * overlapFactor
		}
	}
	if st.final && cost < blocked {
		cost += s.priceBar(st, st, dot(st.at))
	}
	return cost
}

// priceVia picks the cheapest via for a state, and prices the bar that ends under it.
func (s *searcher) priceVia(from, st *state) int64 {
	vias, arrival := s.rules[min(from.level, st.level)].vias, 0
	if st.level > from.level {
		arrival = 1
	}
	best := int64(blocked)
	for i := 0; i < len(vias) && best > 0; i++ {
		via, trial := &vias[i], state{ripped: noNet, at: st.at}
		var cost int64
		for k := 0; k < len(via.Shapes) && cost < best; k++ {
			placed := via.Shapes[k]
			placed.Box = placed.Box.Add(st.at)
			cost += s.priceShape(placed, via.keeps[k], from, &trial)
		}
		if cost < best && !s.crowdsOwnCut(st, via) {
			best, st.via, st.ripped = cost, int8(i), trial.ripped
		}
	}
	if best >= blocked {
		return blocked
	}
	landings := vias[st.via].landings
	st.run = s.levels[st.level].along.span(landings[arrival].Add(st.at))
	return best + s.priceBar(from, st, landings[1-arrival].Add(st.at))
}

// crowdsOwnCut reports whether a via is too close to the last one of its own path on the same cut layer.
func (s *searcher) crowdsOwnCut(st *state, via *viaRule) bool {
	const mostSteps = 12 // a longer way round is left to the check
	lower := min(st.level, s.states[st.parent].level)
	for id, n := st.parent, 0; s.states[id].move != start && n < mostSteps; id, n = s.states[id].parent, n+1 {
		if last := &s.states[id]; last.move == byVia && min(last.level, s.states[last.parent].level) == lower {
			a, b := s.probe, s.probe
			a.Layer, b.Layer = via.Cut, via.Cut
			cut, _ := design.BoxOn(via.Shapes, via.Cut)
			a.Box, b.Box = cut.Add(st.at), cut.Add(last.at)
			crowds := s.Rules.TooClose(&a.Shape, &b.Shape)
			s.viasCrowded = s.viasCrowded || crowds
			return crowds
		}
	}
	return false
}

// priceShape returns the cost of new metal or a new cut, and notes in st whom it rips up.
func (s *searcher) priceShape(drawn design.Shape, keep int64, from, st *state) (cost int64) {
	if !s.mayDraw(drawn.Box) {
		return blocked
	}
	p, step := &s.probe, heading(from.at, st.at)
	p.Shape.Shape, p.keep = drawn, int32(keep)
	s.touching = s.near(s.touching[:0], drawn.Layer, drawn.Box.Grow(keep))
	for _, k := range s.touching {
		switch o := &s.shapes[k]; {
		case !o.alive:
		case o.item == noItem:
			if o.Box.Overlaps(drawn.Box) && (st.move != byWire || !o.Box.Contains(from.at) || from.move == start) {
				cost += s.costs.history
			}
		case o.Net == p.Net && s.isLevel[drawn.Layer], !s.conflicts(p, o, step):
		case o.Net == p.Net && s.items[o.item].movable() && s.tree.turns%2 == 1:
			cost += s.costs.ripUp // its own cut may be on a stub that goes
		case s.items[o.item].anchored || o.Net == p.Net:
			return blocked
		case o.Net != st.ripped:
			if st.ripped = o.Net; o.Net != from.ripped {
				cost += s.ripUpCost(o.item)
			}
		}
	}
	return cost
}

// ripUpCost grows with the trouble that a tree has had, so that two do not take turns for ever.
func (s *searcher) ripUpCost(id int32) int64 {
	turns := s.turnsOf(id)
	if s.settling || turns >= s.pass.turns {
		s.heldBack = true
		return blocked
	}
	return s.costs.ripUp * int64(1+turns)
}

// turnsOf returns how often the tree of an item has been mended.
func (w *window) turnsOf(id int32) int {
	if t := w.items[id].tree; t != 0 {
		return w.trees[t-1].turns
	}
	return 0
}

func (w *window) mayDraw(box geom.Rect) bool {
	for _, area := range w.areas {
		if covers(area, box) {
			return w.die.Poly == nil || planar.Inside(box, w.die)
		}
	}
	return false
}

// priceBar returns what it costs to make legal the ends of the stretch that a path is leaving.
func (s *searcher) priceBar(last, st *state, tip geom.Rect) int64 {
	l, rule := &s.levels[last.level], s.rules[last.level]
	if !l.hasBars() || last.bent {
		return 0
	}
	centre, reach := l.along.other().of(last.at), half(rule.width)
	f := &s.fit
	*f = barFit{
		bar:   bar{last.run.union(l.along.span(tip)), span{centre - reach, centre + reach}},
		level: int(last.level), net: s.tree.net, minLength: snapUp(l.MinLength(2*reach), s.Grid), free: [2]bool{true, true}, joinsOwn: true,
	}
	if !s.joinOwnMetal(f) {
		return 0
	}
	if along, ok := s.fitBar(f); ok {
		return along.length() - f.along.length()
	}
	f.fixedOnly = true
	if s.settling {
		s.heldBack = true
		return blocked
	} else if _, ok := s.fitBar(f); !ok {
		return blocked
	}
	st.shoves = true
	return s.costs.ripUp
}

// joinOwnMetal adds to a bar the landings of its net that it touches, and reports whether it still is a bar.
// A wire is cut back to the bar later, so it only tells that the length is no concern.
func (s *searcher) joinOwnMetal(f *barFit) bool {
	l := &s.levels[f.level]
	box := l.along.rect(f.along, f.across)
	s.touching = s.near(s.touching[:0], l.layer, box)
	for _, k := range s.touching {
		o := &s.shapes[k]
		if !o.alive || o.item == noItem || o.Net != f.net || !o.Box.Touches(box) {
			continue
		}
		if l.along.other().span(o.Box) != f.across {
			return false
		}
		along := l.along.span(o.Box)
		if s.items[o.item].kind != wireItem {
			f.along = f.along.union(along)
		} else if f.minLength = 0; along.lo < f.along.lo-l.pitch && along.hi < f.along.hi+l.pitch {
			f.free[0] = false
		} else if along.hi > f.along.hi+l.pitch && along.lo > f.along.lo-l.pitch {
			f.free[1] = false
		}
	}
	return true
}
