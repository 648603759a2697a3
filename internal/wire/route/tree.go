package route

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// looseEndPitches is how far a wire of the input may end from all else and still be a
// mere extension. A longer end leads to something that padsnap cannot see, so it stays.
const looseEndPitches = 4

// A tree is what one net had connected within a window, on one side of the bond.
// Whatever is done to it, it has to end connected again.
type tree struct {
	id, net int32
	items   []int32 // dead ones too
	dirty   []spot  // where it has changed since it was last found clean
	rule    *design.Rule
	widths  []int64 // by level, if its wiring is special
	slanted bool

	turns   int // how often it has been mended
	joins   int // how many paths it has been given
	queued  bool
	stuck   bool // no wire is to blame for its markers
	broken  bool // it may have fallen apart
	rips    bool // its last path counted on moving another net's line end
	trouble trouble
}

// A spot is a place on a layer.
type spot struct {
	layer int
	box   geom.Rect
}

// treeOf returns the tree of an item, which is formed before its first change.
func (w *window) treeOf(id int32) *tree {
	if known := w.items[id].tree; known != 0 {
		return w.trees[known-1]
	}
	net := w.items[id].net
	t := &tree{id: int32(len(w.trees) + 1), net: net, items: []int32{id}, rule: w.Nets[net].Rule, slanted: w.slantedNets[net]}
	w.trees, w.items[id].tree = append(w.trees, t), t.id
	for i := 0; i < len(t.items); i++ {
		w.adjacent = append(w.neighbours(w.adjacent[:0], t.items[i], true), w.links[t.items[i]]...)
		for _, next := range w.adjacent {
			if w.items[next].tree == 0 {
				w.items[next].tree, t.items = t.id, append(t.items, next)
			}
		}
	}
	w.learnWidths(t)
	for _, id := range t.items {
		switch it := &w.items[id]; {
		case it.kind == patchItem && (it.anchored || !w.isRedundant(id, true)):
			it.kind, it.anchored = pinItem, true // it conducts, or must not be left afloat
		case it.movable() && it.kind != patchItem && !it.source.added():
			w.holdLooseEnds(t, id)
		}
	}
	w.wake(t)
	return t
}

// learnWidths makes new wiring special if the tree's is, or if the net has no other entry.
func (w *window) learnWidths(t *tree) {
	special, regular := w.Nets[t.net].Entries[0].Special, false
	for _, id := range t.items {
		if it := &w.items[id]; it.kind == wireItem {
			special, regular = special || it.special, regular || !it.special
		}
	}
	if !special || regular {
		return
	}
	// The longest wire has the net's width; short ones may only fill a corner.
	t.widths = make([]int64, len(w.levels))
	longest := make([]int64, len(w.levels))
	for _, id := range t.items {
		if it := &w.items[id]; it.kind == wireItem && w.isLevel[it.layer] && it.length() > longest[w.levelOf[it.layer]] {
			t.widths[w.levelOf[it.layer]], longest[w.levelOf[it.layer]] = it.width, it.length()
		}
	}
}

// ruleOf returns how a tree draws on a level. Special wiring keeps its width, though
// that of a supply, which is a strap's, is held to the pad's and narrows where it must.
func (w *window) ruleOf(t *tree, level int) *wireRule {
	key, l := wireRuleKey{rule: t.rule, level: level}, &w.levels[level]
	if t.widths == nil {
		return w.wireRule(key)
	}
	if key.special = t.widths[level]; key.special == 0 && !l.RectOnly {
		key.special = slices.Max(t.widths)
	}
	if w.Nets[t.net].Supply {
		key.special = min(key.special, w.padSide) >> w.pass.narrowing
		if l.RectOnly {
			key.special = 0
		}
	}
	key.special = max(snapDown(key.special, 2*w.Grid), l.source.Width) // so that its edges are on the grid
	return w.wireRule(key)
}

// holdLooseEnds anchors a via of the input that leads to nothing, and the far end of such a wire.
func (w *window) holdLooseEnds(t *tree, id int32) {
	it := w.items[id]
	w.adjacent = w.neighbours(w.adjacent[:0], id, true)
	if it.kind == viaItem {
		loose := !w.usesBothSides(id, w.adjacent)
		w.items[id].anchored, w.items[id].loose = loose, loose
		return
	}
	used, slack := w.contacts(id, w.adjacent), looseEndPitches*w.level(int(it.layer)).pitch+it.width
	for end, loose := range [...]bool{used.lo > slack, it.length()-used.hi > slack} {
		if at := [...]geom.Point{it.from, it.to}[end]; loose && !w.edits.isCutAt(it.net, it.source, steps(it.start, at)) {
			tip := w.addItem(item{kind: pinItem, from: at, to: at, net: it.net, terminal: scene.None, tree: t.id, anchored: true, loose: true})
			square := design.Shape{Shape: geom.Shape{Box: dot(at).Grow(min(half(it.width), max(it.past[end], 1)))}, Layer: int(it.layer)}
			w.addShape(shape{item: tip, alive: true, Shape: drc.Shape{Shape: square, Net: it.net}})
			t.items = append(t.items, tip)
		}
	}
}

// wake starts the work that waits at a tree's ghosts.
func (w *window) wake(t *tree) {
	for _, id := range t.items {
		if it := &w.items[id]; it.kind == ghostItem {
			t.broken, it.dead = true, true
			for i := range w.shapesOf(id) {
				w.shapesOf(id)[i].ghost = false
			}
			w.soil(t, id)
			w.enqueue(t)
		}
	}
}

// soil marks the place of an item as changed.
func (w *window) soil(t *tree, id int32) {
	shapes := w.shapesOf(id)
	for i := range shapes {
		t.mark(spot{shapes[i].Layer, shapes[i].Box})
	}
}

func (t *tree) mark(s spot) {
	for i, old := range t.dirty {
		if old.layer != s.layer || !old.box.Touches(s.box) {
			continue
		}
		if both := old.box.Union(s.box); narrowSide(both) <= max(narrowSide(old.box), narrowSide(s.box)) {
			t.dirty[i].box = both
			return
		}
	}
	t.dirty = append(t.dirty, s)
}

func (t *tree) isDirty(layer int, box geom.Rect) bool {
	for i := range t.dirty {
		if t.dirty[i].layer == layer && t.dirty[i].box.Touches(box) {
			return true
		}
	}
	return false
}

// add gives a tree new wiring.
func (w *window) add(t *tree, it item) int32 {
	it.net, it.tree, it.fresh, it.special = t.net, t.id, true, t.widths != nil
	it.anchored = w.isUnrouted(t.net) // a pad cannot give way, and so neither can its patch
	id := w.addWiring(it, w.newShape(t))
	t.items = append(t.items, id)
	w.soil(t, id)
	return id
}

func (w *window) newShape(t *tree) shape {
	return shape{alive: true, Shape: drc.Shape{Rule: t.rule, Net: t.net, Supply: w.Nets[t.net].Supply}}
}

// remove takes an item away.
func (w *window) remove(t *tree, id int32) {
	w.soil(t, id)
	w.retire(id)
	w.recordCut(&w.items[id], span{0, w.items[id].length()})
}

func (w *window) retire(id int32) {
	w.items[id].dead = true
	shapes := w.shapesOf(id)
	for i := range shapes {
		shapes[i].alive = false
	}
}

// cutOut takes a stretch out of a wire, and returns the items that are left of it.
func (w *window) cutOut(t *tree, id int32, gone span) (left []int32) {
	it, model := w.items[id], w.shapesOf(id)[0]
	if gone = gone.intersect(span{0, it.length()}); gone.length() == it.length() {
		w.remove(t, id)
		return nil
	}
	w.retire(id)
	w.recordCut(&it, gone)
	t.mark(spot{int(it.layer), between(it.pointAt(gone.lo), it.pointAt(gone.hi)).Grow(half(it.width))})
	model.input = false
	for _, kept := range [...]span{{0, gone.lo}, {gone.hi, it.length()}} {
		if kept.length() > 0 {
			left = append(left, w.addWiring(it.part(kept), model))
		}
	}
	t.items = append(t.items, left...)
	return left
}

func (w *window) recordCut(it *item, gone span) {
	if !it.fresh {
		w.outcome.cuts = append(w.outcome.cuts, netCut{it.net, cut{it.source, gone.add(steps(it.start, it.from))}})
	}
}

// components returns the connected parts of a tree, without its patches, which come and go. They last until the next call.
func (w *window) components(t *tree) [][]int32 {
	t.items = slices.DeleteFunc(t.items, func(id int32) bool { return w.items[id].dead })
	w.visit++
	order, parts := slices.Grow(w.flooded[:0], len(t.items)), w.parts[:0]
	for _, seed := range t.items {
		if w.items[seed].visit == w.visit || w.items[seed].kind == patchItem {
			continue
		}
		start := len(order)
		order, w.items[seed].visit = append(order, seed), w.visit
		for i := start; i < len(order); i++ {
			w.adjacent = w.neighbours(w.adjacent[:0], order[i], false)
			for _, next := range w.adjacent {
				if it := &w.items[next]; it.visit != w.visit && it.tree == t.id && it.kind != patchItem {
					order, it.visit = append(order, next), w.visit
				}
			}
		}
		parts = append(parts, order[start:])
	}
	w.flooded, w.parts = order, parts
	return parts
}
