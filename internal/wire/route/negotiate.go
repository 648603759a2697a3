package route

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
)

// turnsPerEffort is how often the search for a tree starts in a wider box.
const turnsPerEffort = 4

func (w *window) enqueue(t *tree) {
	if !t.queued {
		t.queued, w.queue = true, append(w.queue, t)
	}
}

// negotiate mends the queued trees in turn, until all are clean or their turns are used up.
func (w *window) negotiate(ctx context.Context, budget int) {
	for i := 0; i < len(w.queue) && ctx.Err() == nil; i++ {
		t := w.queue[i]
		w.settling = w.pass.settles || w.spent > budget/4*3
		if t.queued = false; t.turns < w.pass.turns && w.spent < budget {
			t.turns++
			w.mend(t)
		} else if t.trouble.cause == "" {
			t.trouble = trouble{crowded, t.dirty[0].layer, t.dirty[0].box.Center()}
		}
	}
}

// mend gives a tree one turn: it is joined, tidied and checked, and rips up what its markers blame.
func (w *window) mend(t *tree) {
	if t.stuck = false; w.isUnrouted(t.net) {
		t.broken = false // only its pads are left, to be patched
	}
	if t.broken {
		w.prune(t, beforeRouting)
		if !w.connect(t) {
			if t.slanted && t.turns < 3 { // the grid of a later turn may have a way
				w.enqueue(t)
			}
			return
		}
		w.prune(t, afterRouting)
	}
	if !w.isWired(t) {
		t.dirty = nil
		return
	}
	w.extendEnds(t)
	markers := w.patch(t)
	if len(markers) == 0 {
		t.dirty, t.trouble, t.rips = nil, trouble{}, false
		return
	}
	t.trouble = trouble{cause(breaksRule + markers[0].Rule), markers[0].Layer, markers[0].Box.Center()}
	t.stuck = true
	for _, m := range markers {
		if w.resolve(t, m) {
			t.stuck = false
			w.enqueue(t)
		}
	}
	if t.rips = false; t.stuck {
		w.blameHeldVias(markers[0])
	}
}

// blameHeldVias gives a marker to the trees that have a via there which could move, but for Options.Allowed.
func (w *window) blameHeldVias(m drc.Marker) {
	for _, k := range w.near(nil, m.Layer, m.Box) {
		s := &w.shapes[k]
		if !s.alive || s.item == noItem || !s.Box.Touches(m.Box) || w.items[s.item].kind != viaItem {
			continue
		}
		if via := w.items[s.item].via; !w.level(via.Bottom).allowed || !w.level(via.Top).allowed {
			t := w.treeOf(s.item)
			t.stuck, t.trouble = false, trouble{outOfLayers, m.Layer, m.Box.Center()}
			t.mark(spot{m.Layer, m.Box})
		}
	}
}

// isWired reports whether a tree is more than a pad of a design that has yet to be routed.
func (w *window) isWired(t *tree) bool {
	return len(t.items) > 1 || slices.ContainsFunc(w.Nets[t.net].Entries, hasWiring)
}

// resolve changes something at a marker, if it can. The cheapest cure comes first:
// the other net's line end is drawn on. Otherwise one of the two is ripped up.
func (w *window) resolve(t *tree, m drc.Marker) bool {
	if m.Nets[0] == m.Nets[1] && w.forcePatch(t, m) {
		return true
	}
	ours, oursAnchored := w.itemsAt(t.net, m)
	var theirs []int32
	if other := m.Nets[0] + m.Nets[1] - t.net; other != t.net && other != noNet {
		var theirsAnchored bool
		theirs, theirsAnchored = w.itemsAt(other, m)
		if w.drawOn(slices.Concat(theirs, w.padsAt(other, m)), m) {
			return true
		}
		if theirsAnchored && len(ours) > 0 {
			theirs = nil
		}
	}
	fights := w.addHistory(m.Layer, m.Box)
	blamed := ours
	if len(theirs) > 0 && (len(ours) == 0 || oursAnchored || !w.settling && (t.rips || fights%2 == 1)) {
		blamed = theirs
	}
	for _, id := range blamed {
		if w.items[id].kind == patchItem { // it would only be made again
			for _, under := range w.neighbours(nil, id, false) {
				w.ripUp(under, geom.Rect{Min: w.items[id].from, Max: w.items[id].to}, 0)
			}
		}
		w.ripUp(id, m.Box, w.usualKeep[m.Layer])
	}
	return len(blamed) > 0
}

// drawOn extends a line end of another net at a marker, if that has a legal place further on.
func (w *window) drawOn(items []int32, m drc.Marker) bool {
	if len(items) == 0 || m.Rule == drc.Short || !w.isLevel[m.Layer] || !w.level(m.Layer).hasBars() {
		return false
	}
	t := w.treeOf(items[0])
	t.mark(spot{m.Layer, m.Box.Grow(w.Rules.Reach(m.Layer))})
	w.enqueue(t)
	return w.extendEnds(t)
}

// padsAt returns the terminals of a net at a marker, whose ends may be drawn on though they cannot move.
func (w *window) padsAt(net int32, m drc.Marker) (pads []int32) {
	for _, k := range w.near(nil, m.Layer, m.Box) {
		if s := &w.shapes[k]; s.alive && s.item != noItem && s.Net == net && w.items[s.item].terminal >= 0 {
			pads = append(pads, s.item)
		}
	}
	return pads
}

// itemsAt returns the movable items of a net that are nearest to a marker, and whether an anchored one is as near.
func (w *window) itemsAt(net int32, m drc.Marker) (movable []int32, anchored bool) {
	nearest := int64(far)
	w.touching = w.near(w.touching[:0], m.Layer, m.Box.Grow(w.Rules.Reach(m.Layer)))
	for _, k := range w.touching {
		s := &w.shapes[k]
		d := gap(s.Box, m.Box)
		if !s.alive || s.item == noItem || s.Net != net || d > nearest {
			continue
		}
		if d < nearest {
			nearest, movable, anchored = d, movable[:0], false
		}
		if w.items[s.item].anchored {
			anchored = true
		} else if !slices.Contains(movable, s.item) {
			movable = append(movable, s.item)
		}
	}
	// What this window has drawn is the likelier cause, and the smaller loss.
	return preferring(movable, func(id int32) bool { return w.items[id].fresh }), anchored
}

// addHistory makes the place of a marker or a fight dearer, and returns how many it has had before.
func (w *window) addHistory(layer int, box geom.Rect) (before int) {
	w.touching = w.near(w.touching[:0], layer, box)
	for _, k := range w.touching {
		if s := &w.shapes[k]; s.item == noItem && s.Box.Touches(box) {
			before++
		}
	}
	place := design.Shape{Shape: geom.Shape{Box: box.Grow(half(w.Layers[layer].Width))}, Layer: layer}
	w.addShape(shape{item: noItem, alive: true, Shape: drc.Shape{Shape: place, Net: noNet}})
	return before
}
