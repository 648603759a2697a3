package route

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
)

const (
	firstStates     = 1500 // nine searches in ten need fewer
	mostGoals       = 6    // the estimate of A* looks at the nearest targets only
	statesPerPitch  = 64   // what a long gap adds to the steps of a search
	mostEvenLines   = 4096
	coarsestDivisor = 2 // an even grid starts at half the pitch
)

// connect joins the parts of a tree. If it cannot, the tree's trouble says why.
func (w *window) connect(t *tree) bool {
	for t.broken {
		parts := w.components(t)
		if t.broken = len(parts) > 1; !t.broken {
			break
		}
		// The search starts from the smallest part, since that is the first to find itself walled in.
		smallest := 0
		for i := range parts {
			if len(parts[i]) < len(parts[smallest]) {
				smallest = i
			}
		}
		before, from := len(parts), parts[smallest]
		if !w.searcher.join(t, from, slices.Concat(slices.Delete(parts, smallest, smallest+1)...)) {
			return false
		}
		if t.joins++; t.joins > w.pass.turns*(before+1) {
			t.trouble.cause = crowded
			return false
		}
	}
	return true
}

// join draws a path from some items of a tree to any of some others.
func (s *searcher) join(t *tree, from, to []int32) bool {
	s.tree, s.probe = t, s.newShape(t)
	s.chooseLevels(from[0])
	s.sources, s.targets = s.landings(s.sources[:0], from), s.landings(s.targets[:0], to)
	first := &s.shapesOf(from[0])[0]
	if t.trouble = (trouble{outOfLayers, first.Layer, first.Box.Center()}); len(s.sources) == 0 || len(s.targets) == 0 {
		return false
	}
	source, ends := s.nearestPair()
	gapBox := between(ends[0], ends[1])
	t.trouble = trouble{walledIn, s.levels[source.level].layer, source.spine.Clamp(gapBox.Center())}
	pitch := s.rules[source.level].pitch
	mostStates := s.pass.states + int((gapBox.Dx()+gapBox.Dy())/pitch)*statesPerPitch
	// A tree that keeps being ripped up looks further afield now and then.
	order := []int{0, 1, 2}[:len(s.pass.margins)]
	if t.turns%turnsPerEffort == 0 && len(order) > 1 {
		order[0], order[1] = 1, 0
	}
	for _, effort := range order {
		s.box = gapBox.Grow(s.pass.margins[effort] * max(pitch, s.padSide/padPitches)).Intersect(s.drawable)
		s.layGrid(&source, ends, pitch, effort)
		s.setCosts(pitch)
		s.thorough, s.viasCrowded, s.heldBack = false, false, false
		last := s.findEitherWay(gapBox, mostStates)
		if s.thorough = last == noState && !s.gaveUp && s.viasCrowded; s.thorough {
			last = s.findEitherWay(gapBox, mostStates)
		}
		if last != noState {
			s.commit(last)
			return true
		}
		if s.gaveUp || s.heldBack {
			t.trouble.cause = crowded
		}
		if s.gaveUp && effort == order[1%len(order)] {
			break
		}
	}
	return false
}

// findEitherWay searches from both ends by turns, ever further and greedier. One that is walled in soon
// runs out of ways, while a search from the other end would fill the whole box first.
func (s *searcher) findEitherWay(gapBox geom.Rect, mostStates int) int32 {
	s.greed = firstGreed
	for turn, limit := 0, firstStates; ; turn++ {
		s.chooseGoals(gapBox)
		last := s.find(min(limit, mostStates))
		if s.spent += len(s.states); !s.gaveUp || limit >= mostStates && turn > 0 {
			return last
		}
		s.sources, s.targets, s.entries, s.exits = s.targets, s.sources, s.exits, s.entries
		if turn > 0 {
			limit, s.greed = 4*limit, 2*s.greed
		}
	}
}

// chooseLevels takes those that vias and --layers allow around an item.
func (s *searcher) chooseLevels(id int32) {
	s.low, s.high = s.highLevel+1, s.lowLevel-1
	for _, own := range s.shapesOf(id) {
		if level := s.levelOf[own.Layer]; s.isLevel[own.Layer] && s.levels[level].allowed {
			s.low, s.high = min(s.low, level), max(s.high, level)
		}
	}
	if s.low > s.high {
		return
	}
	for s.low > s.lowLevel && s.levels[s.low-1].allowed && s.levels[s.low-1].vias != nil {
		s.low--
	}
	for s.high < s.highLevel && s.levels[s.high+1].allowed && s.levels[s.high].vias != nil {
		s.high++
	}
	for level := s.low; level <= s.high; level++ {
		s.rules[level] = s.ruleOf(s.tree, level)
	}
}

func (s *searcher) distance(a, b *landing) int64 {
	return gap(a.spine, b.spine) + viaPitches*s.levels[s.low].pitch*abs(int64(a.level-b.level))
}

// nearestPair finds the shortest gap between a source and a target.
func (s *searcher) nearestPair() (source landing, ends [2]geom.Point) {
	best, target := int64(far), &s.targets[0]
	for i := range s.sources {
		for k := range s.targets {
			if d := s.distance(&s.sources[i], &s.targets[k]); d < best {
				best, source, target = d, s.sources[i], &s.targets[k]
			}
		}
	}
	return source, s.gapBetween(&source, target)
}

// chooseGoals takes the targets that are nearest to the gap.
func (s *searcher) chooseGoals(gapBox geom.Rect) {
	near := landing{level: s.sources[0].level, spine: gapBox}
	s.goals = append(s.goals[:0], s.targets...)
	slices.SortStableFunc(s.goals, func(a, b landing) int { return cmp.Compare(s.distance(&near, &a), s.distance(&near, &b)) })
	s.goals = s.goals[:min(len(s.goals), mostGoals)]
}

// gapBetween returns a point of each of two landings, near the other or in the middle of a pad.
func (s *searcher) gapBetween(a, b *landing) [2]geom.Point {
	nearest := func(l *landing, p geom.Point) geom.Point {
		if it := &s.items[l.item]; it.kind == wireItem {
			return l.spine.Clamp(it.pointAt(it.project(p)))
		}
		return l.spine.Center()
	}
	p := nearest(a, b.spine.Clamp(a.spine.Center()))
	q := nearest(b, p)
	return [2]geom.Point{nearest(a, q), q}
}

// layGrid makes the grid of a search and finds the ways into it. More effort buys a finer one.
func (s *searcher) layGrid(source *landing, ends [2]geom.Point, pitch int64, effort int) {
	outside := func(l landing) bool { return !l.spine.Touches(s.box) }
	sources, targets := slices.DeleteFunc(slices.Clone(s.sources), outside), slices.DeleteFunc(slices.Clone(s.targets), outside)
	// Every third turn uses the tracks, since an even grid may miss a small pin or a narrow gap.
	s.diagonals = s.tree.slanted && s.tree.turns%3 != 0 && !slices.ContainsFunc(s.levels[s.low:s.high+1], func(l level) bool { return l.oneWay })
	if s.diagonals {
		step := max(pitch/(coarsestDivisor<<min(effort+s.pass.narrowing, 2)), max(s.box.Dx(), s.box.Dy())/mostEvenLines)
		s.layEvenGrid(s.centre(source), snapUp(max(step, 1), s.Grid))
	} else {
		s.extra = grid{s.extra[0][:0], s.extra[1][:0]}
		for _, l := range slices.Concat(sources, targets) {
			s.addLinesThrough(&l)
		}
		s.addLinesBesideObstacles(ends, &efforts[effort])
		s.layTrackGrid()
	}
	s.entries, s.exits = s.entries[:0], s.exits[:0]
	for i := range sources {
		s.entries = s.accesses(s.entries, &sources[i])
	}
	for i := range targets {
		s.exits = s.accesses(s.exits, &targets[i])
	}
}

// commit adds the path that ends in a state to the tree, and rips up what is in its way.
func (s *searcher) commit(last int32) {
	t, first := s.tree, int32(len(s.items))
	t.rips = t.rips || s.states[last].shoves
	for id := last; s.states[id].move != start; {
		st := &s.states[id]
		from := &s.states[st.parent]
		if id = st.parent; st.move == byVia {
			s.add(t, item{kind: viaItem, from: st.at, to: st.at, via: s.rules[min(st.level, from.level)].vias[st.via].Via})
			continue
		}
		if from.at == st.at {
			continue
		}
		for step := heading(from.at, st.at); from.move == byWire && heading(s.states[from.parent].at, from.at) == step; {
			id = from.parent
			from = &s.states[id]
		}
		width := s.rules[st.level].width
		s.add(t, item{kind: wireItem, from: from.at, to: st.at, width: width, past: [2]int64{half(width), half(width)}, layer: int16(s.levels[st.level].layer)})
	}
	for id, end := first, int32(len(s.items)); id < end; id++ {
		s.makeRoom(id)
	}
}
