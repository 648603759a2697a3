package route

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

const (
	patchTries             = 4  // a tree that is ripped up so often may have to move its vias for want of room for patches
	drafts                 = 12 // how often a plan starts again to avoid flaws
	ports                  = 4  // how many items at each end of a gap get grid lines of their own
	scrapPitches     int64 = 12 // a loose piece of wiring that is smaller is not worth joining
	triesPerScope          = 4  // a tree that is ripped up so often starts with the next scope
	triesPerDiscount       = 3  // and so often, pays less for running over others
)

// A scope is how hard one search tries.
type scope struct {
	pitches  int64 // the window reaches this far past the gap,
	halves   int64 // and so many times half the size of the gap and its pad
	levels   int   // beyond those of the gap
	cells    int
	hugs     int  // the most lines along obstacles, for each axis
	landings bool // some of those lines leave room for a via
	shunned  bool // may use such levels
}

var scopes = [...]scope{
	{pitches: 9, levels: 1, cells: 3000, hugs: 16},
	{pitches: 14, halves: 1, levels: 1, cells: 12000, hugs: 24, shunned: true},
	{pitches: 24, halves: 2, levels: 2, cells: 50000, hugs: 48, landings: true, shunned: true},
	{pitches: 96, halves: 6, levels: 4, cells: 200000, hugs: 96, landings: true, shunned: true},
}

// A worker holds the buffers of one goroutine.
type worker struct {
	search
	reader *scene.Reader

	base, work tree // what a plan starts from, and its present draft
	original   *tree
	items      []item
	shapes     []design.Shape
	boxes      []geom.Rect
	pairs      [][2]int
	ends       [2][]*item
	plates     []plate
}

// A plan is a way to make a tree whole. It is made without changing anything that is shared.
type plan struct {
	tree    *tree
	version int

	items, removed []item     // nil if there is no way
	victims        []int      // the nets whose wiring has to make room
	missing        []sheetKey // if any, the plan has to wait for them
	trouble        geom.Point // where it failed
	effort         int
}

func (w *worker) plan(t *tree) plan {
	w.net, w.original, w.bans, w.lens.missing, w.effort = t.net, t, w.bans[:0], nil, 0
	w.over = max(firstOverCost/int64(1+t.tries/triesPerDiscount), leastOverCost)
	p := plan{tree: t, version: t.version}
	w.base.draft(t)
	w.pads = w.pads[:0]
	for i := range t.items {
		if it := &t.items[i]; it.loose && it.terminal != scene.None && w.Terminals[it.terminal].Via != nil {
			w.pads = append(w.pads, place{it.layer, it.shape.Box})
		}
	}
	for range drafts {
		w.work.draft(&w.base)
		if !w.connect(&p) {
			break
		}
		w.work.prune()
		if w.polish(&p) {
			p.items, p.removed = slices.Clone(w.work.items), slices.Clone(w.work.removed)
			w.eachRip(p.items, func(victim int, _ *blocker, _ *mark) { p.victims = append(p.victims, victim) })
			break
		}
	}
	p.missing, p.effort = w.lens.missing, w.effort
	return p
}

// focus chooses the items of the tree that a search in a window has to know as its own.
func (w *worker) focus(window geom.Rect) {
	w.own, window = [2][]place{w.own[0][:0], w.own[1][:0]}, window.Grow(slices.Max(w.reach))
	var buffer [4]design.Shape
	for i := range w.original.items {
		it, list := &w.original.items[i], &w.own[0]
		if !it.shape.Box.Touches(window) {
			continue
		}
		if !it.wiring() {
			list = &w.own[1]
		}
		for _, s := range it.appendShapes(buffer[:0]) {
			*list = append(*list, place{s.Layer, s.Box})
		}
	}
}

// eachRip visits the wiring of others that fresh items are too close to.
func (w *worker) eachRip(items []item, visit func(victim int, b *blocker, m *mark)) {
	for i := range items {
		if !items[i].fresh {
			continue
		}
		w.shapes = items[i].appendShapes(w.shapes[:0])
		for _, s := range w.shapes {
			b := blocker{s, w.keepOut(&s, w.net.rule), w.net.rule}
			w.lens.clashes(s.Layer, s.Box, b.keep, func(m *mark) bool {
				if m.kind == softMark && (int(m.net) != w.net.index || !w.original.owns(s.Layer, m.box)) {
					visit(int(m.net), &b, m)
				}
				return true
			})
		}
	}
}

// A piece is a connected part of a broken tree.
type piece struct {
	size     int
	box      geom.Rect
	anchored bool // it has something that must stay connected
}

// connect joins the pieces of the draft, each time the smallest to its nearest neighbour.
func (w *worker) connect(p *plan) bool {
	t := &w.work
	groups := planar.NewGroups(len(t.items))
	w.eachPair(t.items, func(i, j int) {
		if t.items[i].joins(&t.items[j]) {
			groups.Join(i, j)
		}
	})
	for {
		source, smallest, anchored := smallestPiece(t.items, groups)
		if anchored <= 1 && (smallest.anchored || source < 0) {
			return true
		}
		scrap := !smallest.anchored && (anchored <= 1 || smallest.box.Dx()+smallest.box.Dy() < scrapPitches*w.levels[w.levelOf[t.items[source].low]].pitch)
		if !scrap && w.bridge(p, groups, source, smallest.anchored) {
			groups = regroup(groups, t.items)
			continue
		}
		if smallest.anchored || w.lens.missing != nil {
			return false
		}
		for i := range t.items {
			if groups.Of(i) == source && !t.items[i].gone {
				t.remove(i)
			}
		}
	}
}

// regroup adds the items that the groups do not have yet.
func regroup(groups planar.Groups, items []item) planar.Groups {
	for i := len(groups); i < len(items); i++ {
		groups = append(groups, int32(i))
		for k := range i {
			if !items[k].gone && items[i].meets(&items[k]) {
				groups.Join(i, k)
			}
		}
	}
	return groups
}

// smallestPiece returns the piece to deal with next, its first item, and how many pieces are anchored.
// Pieces without an anchor come first, as they may be scrap.
func smallestPiece(items []item, groups planar.Groups) (first int, smallest piece, anchored int) {
	var buffer [8]piece
	var firstBuffer [8]int
	pieces, firsts := buffer[:0], firstBuffer[:0]
	for i := range items {
		it := &items[i]
		if it.gone || it.filler() {
			continue
		}
		k, found := slices.BinarySearch(firsts, groups.Of(i))
		if !found {
			pieces, firsts = slices.Insert(pieces, k, piece{box: it.shape.Box}), slices.Insert(firsts, k, groups.Of(i))
		}
		pieces[k] = piece{pieces[k].size + 1, pieces[k].box.Union(it.shape.Box), pieces[k].anchored || it.locked}
	}
	first = -1
	for k, p := range pieces {
		if p.anchored {
			anchored++
		}
		if first < 0 || smallest.anchored && !p.anchored || smallest.anchored == p.anchored && p.size < smallest.size {
			first, smallest = firsts[k], p
		}
	}
	return first, smallest, anchored
}

// findGap returns the two nearest items of which only the first is in the source.
// It looks where the piece was cut before it looks at the rest.
func (w *worker) findGap(groups planar.Groups, source int) (from, to *item) {
	items, least := w.work.items, nowhere.Min.X
	usable := func(it *item) bool { return !it.gone && !it.filler() && !it.spine.Empty() }
	for _, anywhere := range [...]bool{false, true} {
		for i := range items {
			a := &items[i]
			if !a.loose && !anywhere || !usable(a) || groups.Of(i) != source {
				continue
			}
			level := &w.levels[w.levelOf[a.low]]
			for k := range items {
				b := &items[k]
				d := distance(a.spine, b.spine) + level.pitch*int64(max(a.low-b.high, b.low-a.high, 0))
				if d < least && usable(b) && groups.Of(k) != source && w.reachable(a, b) {
					from, to, least = a, b, d
				}
			}
		}
		if from != nil && (to.loose || anywhere) {
			break
		}
	}
	return from, to
}

func (st *stack) reachable(a, b *item) bool {
	side := func(layer int) int { return st.levels[st.levelOf[layer]].side }
	return side(a.low) <= side(b.high) && side(b.low) <= side(a.high)
}

// bridge adds a path from a piece to another, searching ever more widely if it insists.
func (w *worker) bridge(p *plan, groups planar.Groups, source int, insist bool) bool {
	from, to := w.findGap(groups, source)
	if from == nil {
		return false
	}
	p.trouble = nearest(from.spine, to.spine)
	ends := [2]geom.Point{p.trouble, to.spine.Clamp(p.trouble)}
	gap := dot(ends[0]).Union(dot(ends[1]))
	for _, sc := range scopes[min(w.work.tries/triesPerScope, 2):] {
		if !w.frame(sc, gap, from, to) {
			return false
		}
		w.layOut(sc, ends, groups, source)
		if end, ok := w.run(sc.cells); ok {
			w.addPath(end)
			return true
		}
		if !insist {
			break
		}
	}
	return false
}

func (w *worker) addPath(end cell) {
	t, before := &w.work, len(w.work.items)
	t.items = w.appendPath(t.items, end)
	for i := before; i < len(t.items); i++ {
		t.items[i].loose = true
		w.shapes = t.items[i].appendShapes(w.shapes[:0])
		for _, s := range w.shapes {
			t.changes = append(t.changes, place{s.Layer, s.Box})
		}
	}
}

// frame chooses the window and the levels of a search, and reports whether the board has them.
func (w *worker) frame(sc scope, gap geom.Rect, from, to *item) bool {
	// Of the levels that the two items are on, these are the nearest.
	low, high := w.levelOf[min(from.high, to.high)], w.levelOf[max(from.low, to.low)]
	if low > high {
		low, high = high, low
	}
	size := gap.Dx() + gap.Dy()
	if from.kind == pinItem {
		size += from.shape.Box.Dx() + from.shape.Box.Dy()
	}
	window := gap.Grow(sc.pitches*max(w.levels[high].pitch, w.net.gauges[high].width+w.net.gauges[high].keep) + sc.halves*size/2)
	opens := func(level, next int) bool {
		return next >= 0 && next < len(w.levels) && w.levels[next].side == w.levels[level].side && (sc.shunned || !w.levels[next].shunned)
	}
	for range sc.levels {
		if opens(low, low-1) {
			low--
		}
		if opens(high, high+1) {
			high++
		}
	}
	w.reset(window.Intersect(w.die.Box), low, min(high, low+15))
	if w.window.Empty() {
		return false
	}
	for layer := w.levels[low].layer; layer <= w.levels[high].layer; layer++ {
		w.lens.eachKey(layer, w.window, func(key sheetKey) { w.lens.sheet(key) })
	}
	return w.lens.missing == nil
}

// layOut makes the grid, and marks where paths start and end.
func (w *worker) layOut(sc scope, ends [2]geom.Point, groups planar.Groups, source int) {
	gap := dot(ends[0]).Union(dot(ends[1]))
	starts, goals := w.ends[0][:0], w.ends[1][:0]
	for i := range w.work.items {
		it := &w.work.items[i]
		switch {
		case !it.spine.Touches(w.window) || it.gone || it.filler() || w.levelOf[it.high] < w.low || w.levelOf[it.low] > w.high:
		case groups.Of(i) == source:
			starts = append(starts, it)
		default:
			goals = append(goals, it)
		}
	}
	w.ends = [2][]*item{starts, goals}
	middle := gap.Center()
	middle = geom.Point{X: snapDown(middle.X, w.Grid), Y: snapDown(middle.Y, w.Grid)}
	for _, list := range w.ends {
		slices.SortStableFunc(list, func(a, b *item) int { return cmp.Compare(distance(a.spine, gap), distance(b.spine, gap)) })
		for _, it := range list[:min(len(list), ports)] {
			w.layPort(it, middle)
		}
	}
	w.addPoint(gap.Min, w.around(w.low, w.high))
	w.addPoint(gap.Max, w.around(w.low, w.high))
	w.layTracks()
	w.focus(w.window)
	w.layHugs(ends, sc)
	w.begin()
	for k, it := range goals {
		w.eachCellOf(it, func(c cell) { w.visits[w.index(c)].goal = w.number })
		if k < ports {
			w.aims = append(w.aims, aim{it.spine, int8(w.levelOf[it.low] - w.low), int8(w.levelOf[it.high] - w.low)})
		}
	}
	for _, it := range starts {
		w.eachCellOf(it, func(c cell) {
			w.push(step{rank: w.estimate(c), to: c, victim: scene.None, move: atStart, priced: true})
		})
	}
}
