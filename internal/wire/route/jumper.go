package route

import (
	"cmp"
	"context"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/antenna"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/edit"
	"github.com/padsnap/padsnap/internal/wire/route/negotiate"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// Lengths here are in pitches of the layer at fault.
const (
	jumperGap     = 3
	jumperHalo    = 32
	mostJumpers   = 12 // trials near the gates, for one net
	mostLayerHops = 12 // trials that move wire to other layers
	gentleTries   = 4  // of either kind, before other nets are moved aside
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
	next        *jump // nil if there is nothing to try
}

// A jump is one trial of a jumper.
type jump struct {
	cut    window.Spot // the centre line that is taken out of a wire
	area   geom.Rect
	limits negotiate.Limits
}

// cureAntennas gives each changed net with gates one trial at a time, until none has anything more to try.
func (r *router) cureAntennas(ctx context.Context) error {
	rules := r.scene.Antennas()
	if rules == nil {
		return nil
	}
	var jumpers []*jumper
	for i := range r.scene.Nets {
		if r.mayRework(int32(i)) && rules.HasGates(i) {
			jumpers = append(jumpers, &jumper{net: int32(i), rules: rules})
		}
	}
	views := lo.Times(len(r.workers), func(int) *netView { return r.newNetView() })
	for len(jumpers) > 0 {
		parallel.Each(len(views), len(jumpers), func(i, thread int) { jumpers[i].plan(views[thread]) })
		jumpers = slices.DeleteFunc(jumpers, func(j *jumper) bool { return j.next == nil })
		areas := lo.Map(jumpers, func(j *jumper, _ int) geom.Rect { return j.next.area })
		err := r.rework(ctx, areas, func(w *worker, i, thread int) edit.Changes { return jumpers[i].try(ctx, w, views[thread]) })
		if err != nil {
			return err
		}
	}
	return nil
}

func (j *jumper) plan(v *netView) {
	j.next = nil
	for _, fault := range v.newAntennas(j.rules, j.net, edit.Changes{}) {
		if j.next = j.jumpFor(v, &fault); j.next != nil {
			j.tried = append(j.tried, j.next.cut)
			return
		}
	}
}

// try makes the planned trial, and returns its changes if they help.
func (j *jumper) try(ctx context.Context, w *worker, v *netView) edit.Changes {
	cut := j.next.cut
	middle := cut.Box.Center()
	for _, k := range w.win.Near(nil, cut.Layer, axial.Dot(middle)) {
		id := w.win.Shapes[k].Item
		if it := &w.win.Items[id]; it.Net == j.net && it.Kind == piece.Wire && it.Spine().Contains(middle) && it.Movable() {
			w.forest.RipUp(id, cut.Box, 0)
			break
		}
	}
	if w.rejoin(ctx, &j.next.limits) {
		if changes := w.forest.Changes(); j.helps(v, changes) {
			return changes
		}
	}
	return edit.Changes{}
}

// jumpFor returns the next trial against a violation, or nil.
func (j *jumper) jumpFor(v *netView, fault *antenna.Violation) *jump {
	st := v.router.stack
	made := slices.DeleteFunc(j.rules.MadeUpTo(fault.Layer), func(layer int) bool { return !st.IsLevel(layer) })
	if len(made) == 0 {
		return nil
	}
	layer := made[len(made)-1] // too many cuts are parted from the gate on the metal that they stand on
	pitch := st.Level(layer).Pitch
	wires := slices.DeleteFunc(v.wires(j.net), func(w netWire) bool { return int(w.Layer) != layer || !w.Spine().Touches(fault.Box.Grow(pitch)) })
	newJump := func(cut window.Spot, avoided []int, tries int) *jump {
		effort := trialEffort
		effort.Avoided = make([]bool, len(st.Levels))
		for _, layer := range avoided {
			effort.Avoided[st.LevelOf(layer)] = true
		}
		return &jump{cut, cut.Box.Grow(jumperHalo * pitch), negotiate.Limits{Turns: 4, Settles: tries <= gentleTries, Effort: effort}}
	}
	gaps := j.untried(gapsNearGates(wires, fault.Gates, pitch))
	if len(gaps) > 0 && j.jumps < mostJumpers && canJump(v.router, layer, j.rules.After(layer)) {
		j.jumps++
		return newJump(gaps[0], made, j.jumps)
	}
	moves := j.untried(stretches(wires, pitch))
	if len(moves) > 0 && j.hops < mostLayerHops {
		j.hops++
		return newJump(moves[0], []int{layer}, j.hops)
	}
	return nil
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

// stretches returns some wires and their halves and quarters, the longest first. A part may find room where the whole does not.
func stretches(wires []netWire, pitch int64) (spots []window.Spot) {
	for _, w := range wires {
		for parts := int64(1); parts <= 4 && w.Length() >= parts*jumperGap*pitch; parts *= 2 {
			for k := range parts {
				box := axial.Box(w.PointAt(k*w.Length()/parts), w.PointAt((k+1)*w.Length()/parts))
				spots = append(spots, window.Spot{Layer: int(w.Layer), Box: box})
			}
		}
	}
	slices.SortStableFunc(spots, func(a, b window.Spot) int { return cmp.Compare(b.Box.Dx()+b.Box.Dy(), a.Box.Dx()+a.Box.Dy()) })
	return spots
}

// helps reports whether some changes shrink the net's new violations by more than a trifle, and let no other net's grow.
func (j *jumper) helps(v *netView, changes edit.Changes) bool {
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
