package maze

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/access"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/grid"
)

// A path costs its length, and these. Those in pitches are of the tree's widest wire.
const (
	wrongWayFactor  = 3   // such a wire blocks several tracks
	pinLayerFactor  = 8   // local interconnect is slow, and full of pins
	offTrackPercent = 115 // such a wire blocks two tracks
	overlapFactor   = 2   // besides, over a wire of another net: to cross it does less harm than to run along it
	avoidedFactor   = 16  // see Effort.Avoided
	diagonalPercent = 141

	bendPitches    = 1
	viaPitches     = 2
	overlapPitches = 24 // about what the detour costs the other net

	// After so many fights a place costs twice as much to pass. Each adds the price of one more overlap there.
	fightsPerDoubling = 4
)

// Blocked is the price of a move that may not be made.
const Blocked = 1 << 50

// costs holds those of one search, in database units.
type costs struct {
	pitch, bend, via, overlap int64
	least                     [2]int64 // the least factor on a length, by axis
}

func newCosts(sc *scope, pitch int64) costs {
	c := costs{pitch: pitch, bend: bendPitches * pitch, via: viaPitches * pitch, overlap: overlapPitches * pitch}
	c.least = [2]int64{wrongWayFactor, wrongWayFactor}
	for level := sc.pen.Low; level <= sc.pen.High; level++ {
		if l := &sc.stack.Levels[level]; l.AnyWay || sc.diagonals {
			c.least = [2]int64{1, 1}
		} else {
			c.least[l.Along] = 1
		}
	}
	return c
}

// wireCost returns what a move on one level costs if nothing is in its way, and whether it may be made.
func (p *pricer) wireCost(states []state, from *state, to grid.Node, at geom.Point) (cost int64, ok bool) {
	l, step := p.scope.level(to), axial.Heading(from.at, at)
	cost = axial.Steps(from.at, at)
	switch {
	case cost == 0:
		return 0, true
	case axial.IsSlanted(from.at, at):
		cost = cost * diagonalPercent / 100
	case p.scope.diagonals || l.AnyWay: // redistribution wire has no direction
	case l.Across().Of(step) != 0:
		cost *= wrongWayFactor
	case !p.scope.grid.IsTrack(l.Across(), to):
		cost = cost * offTrackPercent / 100
	}
	if l.PinsOnly {
		cost *= pinLayerFactor
	}
	if p.avoided != nil && p.avoided[to.Level] {
		cost *= avoidedFactor
	}
	if from.move != byWire {
		return cost, true
	}
	last := axial.Heading(states[from.parent].at, from.at)
	turn := last.X*step.X + last.Y*step.Y
	switch {
	case turn < 0: // an acute angle
		return 0, false
	case turn == 0:
		cost += p.costs.bend
	case last != step:
		cost += p.costs.bend / 3
	}
	return cost, true
}

func (p *pricer) viaCost(to grid.Node) int64 {
	if p.scope.level(to).PinsOnly {
		return p.costs.via * 2
	}
	return p.costs.via
}

// estimate returns the likely cost from a state to the nearest goal.
func (p *pricer) estimate(st *state, goals []access.Contact) int64 {
	best, l := int64(Blocked), p.scope.level(st.node)
	for i := range goals {
		if bands := p.scope.pen.Bands; bands[goals[i].Level] != bands[st.node.Level] {
			continue
		}
		offset := goals[i].Spine.Clamp(st.at).Sub(st.at)
		dx, dy := axial.Abs(offset.X)*p.costs.least[axial.X], axial.Abs(offset.Y)*p.costs.least[axial.Y]
		cost, vias := dx+dy, axial.Abs(int64(goals[i].Level)-int64(st.node.Level))
		if p.scope.diagonals {
			cost = max(dx, dy) + min(dx, dy)*(diagonalPercent-100)/100
		}
		if vias == 0 && l.OneWay && l.Across().Of(offset) != 0 {
			vias = 2
		}
		best = min(best, cost+vias*p.costs.via)
	}
	return best
}
