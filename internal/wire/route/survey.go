package route

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/pads"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// findFaultyPads returns the terminals that stay as they are, and at which the input has a marker that repair may cure.
func (r *router) findFaultyPads(ctx context.Context) ([]int, error) {
	var staying backlog
	for i := range r.scene.Terminals {
		if !r.pads.Changes(i) && pads.MayBeMended(r.scene, i) {
			stand := window.Stand{Terminal: int32(i), At: r.pads.Sites[i]}
			staying.add(task{box: r.pads.Box(stand.Terminal, stand.At), moves: []window.Stand{stand}})
		}
	}
	staying.reindex()
	windows := r.scheduler.windows(staying.tasks, r.scheduler.guard, axial.X)
	found := make([][]int, len(windows))
	parallel.Each(len(r.workers), len(windows), func(i, thread int) {
		if ctx.Err() != nil {
			return
		}
		w, extent := r.workers[thread], r.withLevels(windows[i], 1)
		w.win.Reset(extent, r.pads.Scale.PadSide)
		w.loader.Load()
		wanted := map[int32]bool{}
		for _, id := range staying.touching(extent.Bounds()) {
			wanted[staying.tasks[id].moves[0].Terminal] = extent.Covers(staying.tasks[id].box)
		}
		for id := range w.win.NextItem() {
			if it := &w.win.Items[id]; !it.Dead && wanted[it.Terminal] && (w.checker.HasCurableFault(id) || r.lacksLanding(w.win, id)) {
				found[i] = append(found[i], int(it.Terminal))
			}
		}
	})
	faulty := slices.Concat(found...)
	slices.Sort(faulty)
	return slices.Compact(faulty), ctx.Err()
}

// lacksLanding reports whether a terminal's item has a pad that is not legal as it is, and that no metal of its net covers with more.
func (r *router) lacksLanding(w *window.Window, id int32) bool {
	it := &w.Items[id]
	return slices.ContainsFunc(w.ShapesOf(id), func(pad window.Shape) bool {
		own := pad.Spot()
		if !w.MayChange(own.Layer) || !r.pads.IsBare(int(it.Terminal), own.Layer, own.Box) {
			return false
		}
		return !slices.ContainsFunc(w.Near(nil, own.Layer, own.Box), func(k int32) bool {
			other := &w.Shapes[k].Metal
			return other.Net == it.Net && other.Box != own.Box && axial.Covers(other.Box, own.Box)
		})
	})
}

// awayFromFailures returns the terminals whose renewal has cost no net its wiring, as far as distance and nets tell.
func (r *router) awayFromFailures(renewed []int) []int {
	var places []geom.Rect
	for _, why := range r.failures {
		places = append(places, axial.Dot(why.At).Grow(firstPass.halo*r.pads.Scale.Unit))
	}
	index := planar.NewIndex(places)
	return slices.DeleteFunc(slices.Clone(renewed), func(terminal int) bool {
		for range index.Touching(r.pads.Box(int32(terminal), r.pads.Sites[terminal])) {
			return true
		}
		return slices.ContainsFunc(r.scene.NetsOf(terminal), r.isGivenUp)
	})
}
