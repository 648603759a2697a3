package route

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// price returns what a step costs for the things in its way, and chooses its via.
func (s *search) price(at *step) int64 {
	level := s.low + int(min(at.from.level, at.to.level))
	g, from, to := &s.net.gauges[level], s.point(at.from), s.point(at.to)
	if at.move != byVia {
		spine, layer := geom.R(from.X, from.Y, to.X, to.Y), s.levels[level].layer
		for i := range s.bans {
			if ban := &s.bans[i]; ban.kind == wireItem && ban.layer == layer && ban.spine.Intersect(spine).Dx()+ban.spine.Intersect(spine).Dy() > 0 && ban.spine.Touches(spine) {
				return blocked
			}
		}
		b := bill{paid: at.victim, victim: scene.None, length: from.Dist(to)}
		s.charge(&b, layer, g.metal(spine, at.move), g.keep)
		at.victim = b.victim
		return b.total
	}
	if slices.ContainsFunc(s.bans, func(ban item) bool {
		return ban.kind == viaItem && ban.low == s.levels[level].layer && ban.spine.Min == to
	}) {
		return blocked
	}
	return s.priceVias(at, g, to, s.levels[level+1].pitch)
}

// priceVias chooses the cheapest via for a step. The vias of a gauge are much
// alike, so it first prices what they all cover: none can cost less than that.
func (s *search) priceVias(at *step, g *gauge, p geom.Point, length int64) int64 {
	empty := bill{paid: at.victim, victim: scene.None, length: length}
	best, floor := s.priceStamps(empty, g.stamps[0], p), int64(0)
	if best.total != 0 && len(g.stamps) > 1 {
		floor = s.priceStamps(empty, g.common, p).total
	}
	for i := 1; i < len(g.stamps) && floor != blocked && (best.total == blocked || best.total > floor); i++ {
		if b := s.priceStamps(empty, g.stamps[i], p); b.total != blocked && (best.total == blocked || b.total < best.total) {
			best, at.via = b, uint8(i)
		}
	}
	at.victim = best.victim
	return best.total
}

func (s *search) priceStamps(b bill, stamps []stamp, at geom.Point) bill {
	for i := 0; i < len(stamps) && b.total != blocked; i++ {
		if box := stamps[i].box.Add(at); !stamps[i].partial && s.crowds(stamps[i].layer, box) {
			b.total = blocked
		} else {
			s.charge(&b, stamps[i].layer, box, stamps[i].keep)
		}
	}
	return b
}

// crowds reports whether a shape of a via is too close to one of the pads, without being well on it.
func (s *search) crowds(index int, box geom.Rect) bool {
	for _, pad := range s.pads {
		if layer := s.Layers[index]; pad.layer == index && planar.Closer(geom.Shape{Box: box}, geom.Shape{Box: pad.box}, layer.MinSpacing) {
			if shared := box.Intersect(pad.box); layer.Cut || shared.Empty() || max(shared.Dx(), shared.Dy()) < layer.Width {
				return true
			}
		}
	}
	return false
}

// A bill adds up the price of some metal.
type bill struct {
	total  int64 // or blocked
	length int64
	paid   int32 // the net that the step before has ripped up
	victim int32
}

// charge adds one rectangle of new metal to a bill.
func (s *search) charge(b *bill, layer int, box geom.Rect, keep int64) {
	var rip, scar int64
	pitch, paid := s.levels[s.levelOf[layer]].pitch, b.paid
	free := planar.Inside(box, s.die) && s.lens.clashes(layer, box, keep, func(m *mark) bool {
		if m.kind == scarMark {
			scar = max(scar, int64(m.net))
			return true
		}
		if s.owns(layer, m) {
			return true
		}
		if m.kind == softMark {
			price := s.over * b.length
			if m.net != paid {
				price += ripCost * pitch
			}
			if price += price * int64(s.tolls[m.net]) / tollRips; price > rip || price == rip && m.net > b.victim {
				rip, b.victim = price, m.net
			}
		}
		return m.kind == softMark
	})
	if b.total += rip + scar*scarCost*b.length; rip > 0 {
		b.paid = b.victim
	}
	if !free {
		b.total = blocked
	}
}

// owns reports whether a mark belongs to the tree that is being mended.
func (s *search) owns(layer int, m *mark) bool {
	switch int(m.net) {
	case s.net.index:
		return hasPlace(s.own[0], layer, &m.box)
	case scene.None:
		return hasPlace(s.own[1], layer, &m.box)
	}
	return false
}

// hasPlace is slices.Contains, without a call to compare each pair.
func hasPlace(places []place, layer int, box *geom.Rect) bool {
	for i := range places {
		if p := &places[i]; p.box.Min == box.Min && p.box.Max == box.Max && p.layer == layer {
			return true
		}
	}
	return false
}
