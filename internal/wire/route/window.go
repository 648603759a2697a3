package route

import (
	"cmp"
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
)

// A window is a part of the design, loaded for mending. Wiring that leaves it is held
// where it does so. Each thread has one, whose memory serves place after place.
type window struct {
	*router
	pass                *pass
	areas               []geom.Rect // where it may change wiring: one box, or two that make a corridor
	drawable            geom.Rect   // their bounding box
	lowLevel, highLevel int
	filter              design.Filter

	items       []item
	shapes      []shape
	indexes     []shapeIndex      // by layer
	links       map[int32][]int32 // between items that are to be joined, whether they touch or not
	slantedNets map[int32]bool
	tracks      grid

	trees    []*tree
	queue    []*tree
	spent    int  // states of all its searches
	settling bool // paths may no longer rip up, so that the trouble can only shrink
	outcome  *outcome

	walker    *design.Walker
	checker   *drc.Checker
	searcher  searcher
	wireRules map[wireRuleKey]*wireRule
	lineEnds  map[barPair]*forbidden
	buffers
}

// buffers only spare the garbage collector.
type buffers struct {
	touching, adjacent, suspects, flooded []int32

	parts         [][]int32
	visit         uint32 // marks the items that the present flood has met
	drawn         []design.Shape
	object        design.Object
	checked       []drc.Shape
	found, former []drc.Marker
	regions       []region
	bars          []bar
	ends          [2]endRanges
	kept          []span
}

func (r *router) newWindow() *window {
	w := &window{
		router: r, indexes: make([]shapeIndex, len(r.Layers)), links: map[int32][]int32{}, slantedNets: map[int32]bool{},
		walker: r.NewWalker(), checker: r.Rules.NewChecker(), wireRules: map[wireRuleKey]*wireRule{}, lineEnds: map[barPair]*forbidden{},
	}
	w.filter.Layers = make([]bool, len(r.Layers))
	w.searcher = searcher{window: w, rules: make([]*wireRule, len(r.levels))}
	return w
}

// work loads some areas, does the tasks that they hold, and returns what that changes.
func (w *window) work(ctx context.Context, p *pass, areas []geom.Rect) *outcome {
	w.reset(p, areas)
	var taken, waiting []int32
	for id := range w.taskIndex.Touching(w.drawable.Grow(w.guard)) {
		if t := &w.tasks[id]; w.holds(t) {
			taken = append(taken, int32(id))
		} else {
			waiting = append(waiting, int32(id))
		}
	}
	if len(taken) == 0 {
		return w.outcome
	}
	slices.Sort(taken)
	pads := w.load()
	w.layTracks()
	for _, id := range waiting {
		w.holdWiringAt(&w.tasks[id])
	}
	w.start(taken, pads)
	w.negotiate(ctx, w.statesPerTask*len(taken))
	w.outcome.done = taken
	w.finish()
	return w.outcome
}

func (w *window) reset(p *pass, areas []geom.Rect) {
	w.pass, w.areas, w.outcome, w.spent, w.visit = p, areas, &outcome{}, 0, 0
	w.drawable = areas[0].Union(areas[len(areas)-1]).Intersect(w.die.Box)
	w.items, w.shapes, w.trees, w.queue = w.items[:0], w.shapes[:0], w.trees[:0], w.queue[:0]
	clear(w.links)
	clear(w.slantedNets)
	w.lowLevel = max(w.padLevels[0]-p.levels, 0)
	w.highLevel = min(w.padLevels[1]+p.levels, len(w.levels)-1, w.lowLevel+mostLevels-1)
	bounds := areas[0].Union(areas[len(areas)-1]).Grow(w.guard)
	for layer := range w.Layers {
		if w.filter.Layers[layer] = w.judges(layer); w.filter.Layers[layer] {
			w.indexes[layer].reset(bounds, max(w.level(layer).pitch, w.padSide/(2*binPitches)))
		} else {
			w.indexes[layer].bins = w.indexes[layer].bins[:0]
		}
	}
}

// holds reports whether a task lies within the window with room to work around it.
func (w *window) holds(t *task) bool {
	box := t.box.Grow(w.pass.halo * w.unit / 2).Intersect(w.die.Box.Union(t.box))
	if len(w.areas) > 1 {
		return t.box.Grow(w.pass.halo*w.unit) == w.areas[0].Union(w.areas[1])
	}
	return covers(w.areas[0], box)
}

// start lays the ghosts of some tasks, forms their trees, and clears the sites.
func (w *window) start(tasks []int32, pads map[int32]idRange) {
	first := int32(len(w.items))
	var moved []idRange
	dirty := map[int32][]spot{}
	for _, id := range tasks {
		t := &w.tasks[id]
		for _, m := range t.moves {
			ghosts, pad := w.addTerminal(m.terminal, m.from, shape{ghost: true}), pads[m.terminal]
			for k := range ghosts.end - ghosts.first {
				w.link(ghosts.first+k, pad.first+k)
			}
			moved = append(moved, pad)
		}
		for _, o := range t.opens {
			ghosts := w.addEnds(&o)
			for k := ghosts.first + 1; k < ghosts.end; k++ {
				w.link(ghosts.first, k)
			}
			dirty[ghosts.first] = o.dirty
		}
	}
	for id, end := first, int32(len(w.items)); id < end; id++ {
		if w.conducts(id) {
			t := w.treeOf(id)
			t.dirty = append(t.dirty, dirty[id]...)
		}
	}
	for _, t := range w.trees {
		if w.pass.shortens && t.widths == nil && !t.slanted { // redistribution wiring is a special router's work
			w.prune(t, upToPins)
		}
		w.prune(t, beforeRouting)
	}
	for _, pad := range moved {
		for id := pad.first; id < pad.end; id++ {
			if w.conducts(id) {
				w.soil(w.treeOf(id), id)
			}
			w.clearSite(id)
		}
	}
}

// conducts reports whether an item is metal of a net on one side of the bond.
func (w *window) conducts(id int32) bool {
	shapes := w.shapesOf(id)
	return w.items[id].net != noNet && len(shapes) > 0 && w.sideOf[shapes[0].Layer] != noSide
}

func (w *window) link(a, b int32) {
	w.links[a], w.links[b] = append(w.links[a], b), append(w.links[b], a)
}

func (w *window) addEnds(o *open) idRange {
	first := int32(len(w.items))
	for _, end := range o.ends {
		ghost := shape{item: w.addItem(item{kind: ghostItem, net: o.net, terminal: noItem, anchored: true}), ghost: true}
		ghost.Box, ghost.Layer, ghost.Net = end.box, end.layer, o.net
		w.addShape(ghost)
	}
	return idRange{first, int32(len(w.items))}
}

// holdWiringAt anchors the wiring that a task of another window will have to join.
func (w *window) holdWiringAt(t *task) {
	first := int32(len(w.items))
	for _, m := range t.moves {
		w.addTerminal(m.terminal, m.from, shape{})
	}
	for i := range t.opens {
		w.addEnds(&t.opens[i])
	}
	for id := first; id < int32(len(w.items)); id++ {
		w.adjacent = w.neighbours(w.adjacent[:0], id, false)
		for _, held := range w.adjacent {
			w.items[held].anchored = true
		}
		for i := range w.shapesOf(id) {
			w.shapesOf(id)[i].ghost = false
		}
	}
}

// finish puts the new wiring and the unfinished trees into the outcome.
func (w *window) finish() {
	o := w.outcome
	for _, t := range w.trees {
		for _, id := range t.items {
			if it := &w.items[id]; it.fresh && !it.dead {
				o.added = append(o.added, netAddition{it.net, w.addition(it)})
			}
		}
		if left, found := w.leftover(t); found {
			o.left = append(o.left, left)
		}
	}
	slices.SortStableFunc(o.added, func(a, b netAddition) int { return cmp.Compare(a.net, b.net) })
	slices.SortStableFunc(o.cuts, func(a, b netCut) int { return cmp.Compare(a.net, b.net) })
}
