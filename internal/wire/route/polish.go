package route

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// A plate is one shape of an item of the draft.
type plate struct {
	geom.Shape
	item int
	pad  bool // of a via or a pin, and not of a wire or a patch
}

// polish holds the draft to the rules that bind the metal of one net: minimum
// area, no notches, no necks. It adds patches where they help. Where they do not
// it bans the cause and returns false, so that the next draft goes another way.
func (w *worker) polish(p *plan) bool {
	t, clean := &w.work, true
	slices.SortStableFunc(t.changes, func(a, b place) int { return a.layer - b.layer })
	for start, end, count := 0, 0, len(t.changes); start < count; start = end {
		layer := t.changes[start].layer
		for end < count && t.changes[end].layer == layer {
			end++
		}
		l := polisher{worker: w, layer: layer, changes: t.changes[start:end:end]}
		l.gather()
		l.fillAreas()
		l.fillGaps()
		if l.flawed {
			clean, p.trouble = false, l.trouble
		}
	}
	return clean
}

// A polisher works on one layer of the draft, near the places where it has changed.
type polisher struct {
	*worker
	layer   int
	changes []place
	flawed  bool
	trouble geom.Point
}

func (l *polisher) gather() {
	l.plates = l.plates[:0]
	for i := range l.work.items {
		if it := &l.work.items[i]; it.on(l.layer) {
			l.shapes = it.appendShapes(l.shapes[:0])
			for k := range l.shapes {
				if l.shapes[k].Layer == l.layer {
					l.plates = append(l.plates, plate{l.shapes[k].Shape, i, it.kind == viaItem || it.kind == pinItem})
				}
			}
		}
	}
}

func (l *polisher) changed(box geom.Rect) bool {
	return slices.ContainsFunc(l.changes, func(c place) bool { return c.box.Touches(box) })
}

func (l *polisher) gauge() *gauge { return &l.net.gauges[l.levelOf[l.layer]] }

// cost returns the price of some patches, or blocked.
func (l *polisher) cost(patches ...geom.Rect) int64 {
	b := bill{paid: scene.None, victim: scene.None}
	for _, box := range patches {
		if l.focus(box); b.total != blocked {
			l.charge(&b, l.layer, box, l.keepOut(&design.Shape{Shape: geom.Shape{Box: box}, Layer: l.layer}, l.net.rule))
		}
	}
	if b.paid != scene.None && l.work.tries >= patchTries && l.work.tries%2 == 0 {
		return blocked // two patches may be taking turns to rip each other up
	}
	return b.total
}

func (l *polisher) patch(box geom.Rect) {
	l.plates = append(l.plates, plate{Shape: geom.Shape{Box: box}, item: len(l.work.items)})
	l.changes = append(l.changes, place{l.layer, box})
	l.work.items = append(l.work.items, item{
		kind: patchItem, shape: geom.Shape{Box: box}, spine: nowhere, layer: l.layer, low: l.layer, high: l.layer,
		rule: l.net.rule, terminal: scene.None, fresh: true,
	})
}

// fillAreas enlarges each changed island of metal that is too small.
func (l *polisher) fillAreas() {
	least := l.Layers[l.layer].MinArea
	if least == 0 || !l.Layers[l.layer].Routing {
		return
	}
	for i := range l.plates {
		if box := l.plates[i].Box; l.changed(box) && !l.ample(&l.plates[i], least) {
			if island := l.smallIsland(i, least); island != nil {
				l.enlarge(island, least-area(island))
			}
		}
	}
}

// ample reports whether a plate makes its island large enough. Pins are taken to.
func (l *polisher) ample(p *plate, least int64) bool {
	it := &l.work.items[p.item]
	return p.Box.Dx() >= (least-1)/max(p.Box.Dy(), 1)+1 ||
		it.kind == pinItem && (it.terminal == scene.None || l.Terminals[it.terminal].Via == nil)
}

// smallIsland returns the boxes of the island with a plate in it, or nil if it is large enough.
func (l *polisher) smallIsland(start int, least int64) []geom.Rect {
	island := l.boxes[:0]
	island = append(island, l.plates[start].Box)
	for k := 0; k < len(island); k++ {
		for i := range l.plates {
			if p := &l.plates[i]; p.Box.Touches(island[k]) && !slices.Contains(island, p.Box) {
				if l.ample(p, least) {
					return nil
				}
				island = append(island, p.Box)
			}
		}
	}
	unknown := func(it item) bool { return it.kind == endItem && it.layer == l.layer && it.spine.Touches(island[0]) }
	if l.boxes = island; area(island) >= least || slices.ContainsFunc(l.work.items, unknown) {
		return nil
	}
	return island
}

// enlarge adds the cheapest stub that gives an island more area: on one side, or on two.
func (l *polisher) enlarge(island []geom.Rect, more int64) {
	var best []geom.Rect
	var least int64
	length, along := (more-1)/l.gauge().width+1, 0
	if l.Layers[l.layer].Vertical {
		along = 1
	}
	for _, axis := range [...]int{along, 1 - along} {
		for _, before := range [...]int64{length, 0, length / 2} {
			stubs := l.stubs(island, axis, before, length-before)
			if cost := l.cost(stubs...); cost != blocked && (best == nil || cost < least) {
				best, least = stubs, cost
			}
			if best != nil && least == 0 {
				break
			}
		}
		if best != nil && least == 0 {
			break
		}
	}
	for _, box := range best {
		l.patch(box)
	}
	if best == nil {
		l.flawed, l.trouble = true, island[0].Min
		l.blameNearest(island[0])
	}
}

// stubs returns patches that reach past both ends of an island by the given lengths.
func (l *polisher) stubs(island []geom.Rect, axis int, before, after int64) (stubs []geom.Rect) {
	for side, length := range [...]int64{before, after} {
		if length == 0 {
			continue
		}
		reach := func(box geom.Rect) int64 {
			from, to := span(box, axis)
			return [...]int64{-from, to}[side]
		}
		end := slices.MaxFunc(island, func(a, b geom.Rect) int { return int(reach(a) - reach(b)) })
		root := end.Center()
		stub := dot(geom.Point{X: snapDown(root.X, l.Grid), Y: snapDown(root.Y, l.Grid)})
		from, to := span(stub, axis)
		if tip := snapUp(reach(end)+length, l.Grid); side == 0 {
			from = -tip
		} else {
			to = tip
		}
		stubs = append(stubs, withSpan(stub.Grow(snapUp(l.gauge().half, l.Grid)), axis, from, to))
	}
	return stubs
}
