package maze

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/history"
	"github.com/padsnap/padsnap/internal/wire/route/lineend"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// A pricer says what the moves of one tree cost.
type pricer struct {
	win     *window.Window
	fitter  *lineend.Fitter
	history *history.View
	scope   *scope
	terms   Terms
	avoided []bool // see Effort
	costs   costs

	probe window.Shape // new metal of the tree
	drawn []design.Shape

	// What has stopped a move since the search began.
	viasCrowded bool // the path's own last via
	heldBack    bool // wiring that could move, but for the terms
}

// price returns what the shapes around add to the last move of a state, or Blocked.
func (p *pricer) price(states []state, st *state) int64 {
	from := &states[st.parent]
	if st.move == byVia {
		return p.priceVia(states, from, st)
	}
	var cost int64
	st.crossed = from.crossed
	if st.at != from.at {
		cost = p.priceWire(from, st)
	}
	if st.final && cost < Blocked {
		cost += p.priceBar(st, st, axial.Dot(st.at))
	}
	return cost
}

func (p *pricer) priceWire(from, st *state) int64 {
	rule, layer, length := p.scope.pen.Rules[st.node.Level], p.scope.level(st.node).Layer, axial.Steps(from.at, st.at)
	metal := design.Shape{Shape: geom.Shape{Box: rule.Metal(from.at, st.at)}, Layer: layer}
	if axial.IsSlanted(from.at, st.at) {
		wire := piece.Piece{From: from.at, To: st.at, Width: rule.Width, Layer: int16(layer), Special: p.scope.pen.Special}
		p.drawn = wire.Draw(p.drawn[:0], p.scope.stack.Design)
		metal = p.drawn[0]
	}
	st.crossed = design.NoNet
	cost := p.priceShape(metal, rule.Keep, from, st)
	if cost >= Blocked {
		return Blocked
	}
	if st.crossed != design.NoNet {
		cost += length * overlapFactor
	}
	return cost + p.history.At(layer, st.at)*length/fightsPerDoubling
}

// priceVia picks the cheapest via for a state, and prices the bar that ends under it.
func (p *pricer) priceVia(states []state, from, st *state) int64 {
	vias := p.scope.pen.Rules[min(from.node.Level, st.node.Level)].Vias
	best := int64(Blocked)
	for i := 0; i < len(vias) && best > 0; i++ {
		via, trial := &vias[i], state{crossed: design.NoNet, at: st.at}
		var cost int64
		for k := 0; k < len(via.Keeps) && cost < best; k++ {
			placed := via.Via.Shapes[k]
			placed.Box = placed.Box.Add(st.at)
			cost += p.priceShape(placed, via.Keeps[k], from, &trial)
		}
		if cost < best && !p.crowdsOwnCut(states, st, via) {
			best, st.via, st.crossed = cost, int8(i), trial.crossed
		}
	}
	if best >= Blocked {
		return Blocked
	}
	via := &vias[st.via]
	leaves, arrives := via.Landings[0], via.Landings[1]
	if st.node.Level < from.node.Level {
		leaves, arrives = arrives, leaves
	}
	st.run = p.scope.level(st.node).Along.Span(arrives.Add(st.at))

	for _, layer := range [...]int{via.Via.Bottom, via.Via.Cut, via.Via.Top} {
		best += p.history.At(layer, st.at) * p.costs.pitch / fightsPerDoubling
	}
	return best + p.priceBar(from, st, leaves.Add(st.at))
}

// crowdsOwnCut reports whether a via is too close to the last one of its own path on the same cut layer.
func (p *pricer) crowdsOwnCut(states []state, st *state, via *tech.ViaRule) bool {
	const mostSteps = 12 // a longer way round is left to the check
	lowerLevel := func(s *state) int32 { return min(s.node.Level, states[s.parent].node.Level) }
	last := &states[st.parent]
	for range mostSteps {
		if last.move == start {
			break
		}
		if last.move == byVia && lowerLevel(last) == lowerLevel(st) {
			a, b := p.probe.Metal, p.probe.Metal
			a.Shape = design.Shape{Shape: geom.Shape{Box: via.Cut.Add(st.at)}, Layer: via.Via.Cut}
			b.Shape = design.Shape{Shape: geom.Shape{Box: via.Cut.Add(last.at)}, Layer: via.Via.Cut}
			crowds := p.scope.stack.Rules.TooClose(&a, &b)
			p.viasCrowded = p.viasCrowded || crowds
			return crowds
		}
		last = &states[last.parent]
	}
	return false
}

// priceShape returns the cost of new metal or a new cut, and notes in st which net it overlaps.
func (p *pricer) priceShape(drawn design.Shape, keep int64, from, st *state) (cost int64) {
	w := p.win
	if !w.MayDraw(drawn.Box) {
		return Blocked
	}
	var room window.Room
	step, isMetal := axial.Heading(from.at, st.at), w.Stack.IsLevel(drawn.Layer)
	p.probe.Metal.Shape, p.probe.Keep = drawn, int32(keep)
	for _, k := range w.Near(room[:0], drawn.Layer, drawn.Box.Grow(keep)) {
		o := &w.Shapes[k]
		net := o.Metal.Net
		own := net == p.scope.pen.Net
		if !o.Alive || own && isMetal && !w.IsWidePad(o) || !p.conflicts(o, step) {
			continue
		}
		it := &w.Items[o.Item]
		switch {
		case own && isMetal && p.liesInOwnPad(drawn):
			return 0 // it adds no metal
		case own && it.Movable() && p.terms.Attempt%2 == 1:
			cost += p.costs.overlap // its own cut may be on a stub that goes
		case own || !w.GivesWay(it):
			return Blocked
		case net != st.crossed:
			st.crossed = net
			if net != from.crossed {
				cost += p.overlapCost(it, drawn.Layer, st.at)
			}
		}
	}
	return min(cost, Blocked)
}

func (p *pricer) liesInOwnPad(drawn design.Shape) bool {
	var room window.Room
	return slices.ContainsFunc(p.win.Near(room[:0], drawn.Layer, drawn.Box), func(k int32) bool {
		o := &p.win.Shapes[k]
		return o.Alive && o.Metal.Net == p.scope.pen.Net && axial.Covers(o.Metal.Box, drawn.Box) && p.win.IsWidePad(o)
	})
}

// conflicts reports whether the probe, which is drawn in steps along a heading, lacks spacing from a shape. Where it runs
// beside that it may yet go on for any length, and so needs the greater of their keeps; the rest is the rule engine's.
func (p *pricer) conflicts(other *window.Shape, heading geom.Point) bool {
	a, b, st := &p.probe.Metal, &other.Metal, p.scope.stack
	dx, dy := planar.Gaps(a.Box, b.Box)
	if max(dx, dy) >= int64(max(p.probe.Keep, other.Keep)) {
		return false
	}
	if min(dx, dy) < 0 && a.Poly == nil && b.Poly == nil && b.Role == drc.Drawn && st.IsLevel(a.Layer) {
		runsBeside := dx < 0 && heading.X != 0 || dy < 0 && heading.Y != 0
		if runsBeside || max(dx, dy) < st.Level(a.Layer).Traits.MinSpacing {
			return true
		}
	}
	return st.Rules.TooClose(a, b)
}

func (p *pricer) overlapCost(it *window.Item, layer int, at geom.Point) int64 {
	if p.terms.NoOverlap || p.terms.Spared != nil && p.terms.Spared(it) {
		p.heldBack = true
		return Blocked
	}
	return p.costs.overlap * p.terms.Toll(it) / TollUnit * (1 + p.history.At(layer, at))
}

// priceBar returns what it costs to make legal the ends of the stretch that a path is leaving.
func (p *pricer) priceBar(last, st *state, tip geom.Rect) int64 {
	l, rule := p.scope.level(last.node), p.scope.pen.Rules[last.node.Level]
	if !l.HasBars() || last.bent {
		return 0
	}
	across := axial.At(l.Across().Of(last.at)).Grow(axial.Half(rule.Width))
	r := lineend.Request{
		Bar:   lineend.Bar{Along: last.run.Union(l.Along.Span(tip)), Across: across},
		Level: int(last.node.Level), Net: p.scope.pen.Net, Free: [2]bool{true, true}, JoinsOwn: true,
		MinLength: axial.SnapUp(l.Traits.MinLength(across.Length()), p.scope.stack.Grid),
	}
	if !p.joinOwnMetal(&r) {
		return 0
	}
	if along, ok := p.fitter.Fit(&r); ok {
		return along.Length() - r.Bar.Along.Length()
	}
	if p.terms.NoOverlap {
		p.heldBack = true
		return Blocked
	}
	r.FixedOnly = true
	if _, ok := p.fitter.Fit(&r); !ok {
		return Blocked
	}
	st.displaces = true
	return p.costs.overlap * (1 + p.history.At(l.Layer, st.at))
}

// joinOwnMetal adds to a bar the landings of its net that it touches, and reports whether it still is a bar.
// A wire is cut back to the bar later, so it only tells that the length is no concern.
func (p *pricer) joinOwnMetal(r *lineend.Request) bool {
	var room window.Room
	w, l := p.win, &p.scope.stack.Levels[r.Level]
	box, own := r.Bar.Box(l), &r.Bar.Along
	for _, k := range w.Near(room[:0], l.Layer, box) {
		o := &w.Shapes[k]
		if !o.Alive || o.Metal.Net != r.Net || !o.Metal.Box.Touches(box) {
			continue
		}
		other := lineend.BarOf(l, o.Metal.Box)
		if other.Across != r.Bar.Across {
			return false
		}
		if w.Items[o.Item].Kind != piece.Wire {
			*own = own.Union(other.Along)
			continue
		}
		r.MinLength = 0
		switch {
		case other.Along.Lo < own.Lo-l.Pitch && other.Along.Hi < own.Hi+l.Pitch:
			r.Free[0] = false
		case other.Along.Hi > own.Hi+l.Pitch && other.Along.Lo > own.Lo-l.Pitch:
			r.Free[1] = false
		}
	}
	return true
}
