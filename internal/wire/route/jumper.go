package route

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/internal/db/antenna"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/edit"
	"github.com/padsnap/padsnap/internal/wire/route/maze"
	"github.com/padsnap/padsnap/internal/wire/route/negotiate"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// Lengths here are in pitches of the layer at fault.
const (
	jumperGap     = 3
	jumperHalo    = 32
	mostJumpers   = 12 // trials near the gates, for one net
	mostLayerHops = 8  // trials that move a whole wire
)

// jumperOffsets are how far from the gate a wire is cut. The nearest is best, but may have no room for vias.
var jumperOffsets = [...]int64{2, 6, 14, 30}

// A jumper cures the new antennas of one net. It cuts the metal at fault near the gate, and has the gap
// bridged on a layer that is made later, so that the rest no longer reaches the gate while it collects charge.
// Where that cannot be done, it moves the longest wires to other layers.
type jumper struct {
	net         int32
	rules       *antenna.Rules
	tried       []window.Spot
	jumps, hops int
}

// jumpers returns one for each net with gates that repair has changed.
func (r *router) jumpers() (list []improver) {
	rules := r.scene.Antennas()
	for i := 0; rules != nil && i < len(r.scene.Nets); i++ {
		if net := int32(i); r.log.IsEdited(net) && !r.isGivenUp(net) && rules.HasGates(i) {
			list = append(list, &jumper{net: net, rules: rules})
		}
	}
	return list
}

func (j *jumper) next(v *netView) (trial, bool) {
	for _, fault := range v.newAntennas(j.rules, j.net, edit.Changes{}) {
		if t, ok := j.trialFor(v, &fault); ok {
			j.tried = append(j.tried, t.cut)
			return t, true
		}
	}
	return trial{}, false
}

func (j *jumper) trialFor(v *netView, fault *antenna.Violation) (trial, bool) {
	st := v.router.stack
	made := slices.DeleteFunc(j.rules.MadeUpTo(fault.Layer), func(layer int) bool { return !st.IsLevel(layer) })
	if len(made) == 0 {
		return trial{}, false
	}
	layer := made[len(made)-1] // too many cuts are parted from the gate on the metal that they stand on
	pitch := st.Level(layer).Pitch
	wires := slices.DeleteFunc(v.wires(j.net), func(w netWire) bool { return int(w.Layer) != layer || !w.Spine().Touches(fault.Box.Grow(pitch)) })
	cuts, count := j.untried(gapsNearGates(wires, fault.Gates, pitch)), &j.jumps
	if len(cuts) == 0 || j.jumps == mostJumpers || !canJump(v.router, layer, j.rules.After(layer)) {
		cuts, count, made = j.untried(longestFirst(wires)), &j.hops, []int{layer}
	}
	if len(cuts) == 0 || count == &j.hops && j.hops == mostLayerHops {
		return trial{}, false
	}
	*count++
	effort := maze.Effort{Margins: []int64{8, 24}, States: 20_000}
	// Other nets are moved aside only when the first trials have found no room.
	limits := negotiate.Limits{Turns: 4, Settles: *count <= len(jumperOffsets), Effort: effort}
	return trial{net: j.net, cut: cuts[0], area: cuts[0].Box.Grow(jumperHalo * pitch), limits: limits}, true
}

func canJump(r *router, from, to int) bool {
	return to != design.NoLayer && r.stack.IsLevel(to) && r.stack.Level(to).Allowed && r.scene.SideOf(to) == r.scene.SideOf(from)
}

func (j *jumper) untried(cuts []window.Spot) []window.Spot {
	return slices.DeleteFunc(cuts, func(cut window.Spot) bool { return slices.Contains(j.tried, cut) })
}

// gapsNearGates returns short stretches of some wires, the nearest to a gate first.
func gapsNearGates(wires []netWire, gates []antenna.Gate, pitch int64) (gaps []window.Spot) {
	distance := func(gap window.Spot) int64 {
		least := int64(axial.Far)
		for _, g := range gates {
			least = min(least, gap.Box.Dist(g.At))
		}
		return least
	}
	for _, w := range wires {
		for _, g := range gates {
			for _, offset := range jumperOffsets {
				ahead := axial.Between(offset*pitch, (offset+jumperGap)*pitch)
				for _, gap := range [...]axial.Span{ahead.Add(w.Project(g.At)), ahead.Mirror().Add(w.Project(g.At))} {
					if gap.Lo > 0 && gap.Hi < w.Length() {
						gaps = append(gaps, window.Spot{Layer: int(w.Layer), Box: axial.Box(w.PointAt(gap.Lo), w.PointAt(gap.Hi))})
					}
				}
			}
		}
	}
	slices.SortStableFunc(gaps, func(a, b window.Spot) int { return cmp.Compare(distance(a), distance(b)) })
	return gaps
}

func longestFirst(wires []netWire) (spots []window.Spot) {
	slices.SortStableFunc(wires, func(a, b netWire) int { return cmp.Compare(b.Length(), a.Length()) })
	for _, w := range wires {
		spots = append(spots, window.Spot{Layer: int(w.Layer), Box: w.Spine()})
	}
	return spots
}

func (*jumper) ripped(*window.Window, []window.Item) {}

// accepts asks that the net's new violations shrink by more than a trifle, and that no other net's grow.
func (j *jumper) accepts(v *netView, _ []window.Item, _ *window.Window, changes edit.Changes) bool {
	const trifle = 0.02
	gain := func(net int32) float64 {
		return excess(v.newAntennas(j.rules, net, edit.Changes{})) - excess(v.newAntennas(j.rules, net, changes))
	}
	for net := range changes.Added {
		if net != j.net && gain(net) < 0 {
			return false
		}
	}
	return gain(j.net) > trifle
}

// excess sums up some violations: each gate counts by its ratio, in limits.
func excess(violations []antenna.Violation) (sum float64) {
	for _, v := range violations {
		sum += float64(len(v.Gates)) * v.Ratio / v.Limit
	}
	return sum
}
