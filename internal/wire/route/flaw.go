package route

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// patchesPerChange bounds the patches that only mend the flaws of other patches.
const patchesPerChange = 3

// fillGaps looks at each two plates that come close at a changed place. They
// have to overlap well, or keep their spacing, or have the gap filled.
func (l *polisher) fillGaps() {
	layer := l.Layers[l.layer]
	limit := len(l.plates) + patchesPerChange*len(l.changes)
	near := make([]int, 0, 32)
	for j := 0; j < len(l.plates); j++ { //nolint:intrange // patches are added
		zone := l.plates[j].Box.Grow(layer.MaxSpacing)
		if !l.changed(zone) {
			continue
		}
		for _, i := range near {
			a, b := &l.plates[i], &l.plates[j]
			if !zone.Touches(a.Box) || a.item == b.item {
				continue
			}
			gap := between(a.Box, b.Box)
			if !l.changed(gap) || !l.flaw(a, b, gap) {
				continue
			}
			patch := l.filling(a, b, gap)
			if patchable(a, b) && len(l.plates) < limit && l.cost(patch) != blocked {
				l.patch(patch)
			} else {
				l.blame(a, b, gap)
			}
		}
		near = append(near, j)
	}
}

// patchable reports whether a patch can mend a flaw between two plates. It leaves the edges of a pad as they are.
func patchable(a, b *plate) bool {
	abut := a.Box.Touches(b.Box) && !a.Box.Overlaps(b.Box)
	return a.Poly == nil && b.Poly == nil && (!a.pad || !b.pad) && (!abut || a.pad == b.pad)
}

// recent reports whether a plate is new, or part of a terminal.
func (l *polisher) recent(p *plate) bool {
	it := &l.work.items[p.item]
	return it.fresh || it.terminal != scene.None
}

// flaw reports whether two plates leave a notch between them, or barely touch.
func (l *polisher) flaw(a, b *plate, gap geom.Rect) bool {
	layer, recent := l.Layers[l.layer], l.recent(a) || l.recent(b)
	switch {
	case !l.work.items[a.item].wiring() && !l.work.items[b.item].wiring(), a.pad && b.pad && !recent:
		return false
	case !planar.Touches(a.Shape, b.Shape):
		if !l.TooClose(&design.Shape{Shape: a.Shape, Layer: l.layer}, &design.Shape{Shape: b.Shape, Layer: l.layer}, nil, nil) {
			return false
		}
		return a.Poly != nil || b.Poly != nil || !l.filled(a, b, gap)
	case layer.Cut:
		return true
	case a.Poly != nil || b.Poly != nil:
		return recent && (wedged(a.Shape, b.Box) || wedged(b.Shape, a.Box))
	case a.pad != b.pad && !a.Box.Overlaps(b.Box):
		return recent && !slices.ContainsFunc(l.plates, func(c plate) bool { return covers(c.Box, gap.Grow(1)) })
	}
	neck := max(gap.Dx(), gap.Dy()) < layer.Width && gap.Dx()*gap.Dx()+gap.Dy()*gap.Dy() < layer.Width*layer.Width
	return recent && neck && gap != a.Box && gap != b.Box && !l.backed(a, b, gap)
}

// wedged reports whether a box crosses a slanted edge of a polygon off its middle, which leaves an acute notch.
func wedged(s geom.Shape, box geom.Rect) bool {
	if middle := dot(s.Box.Center()); s.Poly == nil || box.Touches(stretch(middle, s.Box.Dx(), 0)) && box.Dx() > box.Dy() ||
		box.Touches(stretch(middle, 0, s.Box.Dy())) && box.Dy() > box.Dx() {
		return false
	}
	for i, p := range s.Poly {
		if q := s.Poly[(i+1)%len(s.Poly)]; p.X != q.X && p.Y != q.Y && planar.Touches(geom.Polygon([]geom.Point{p, q}), geom.Shape{Box: box}) {
			return true
		}
	}
	return false
}

// backed reports whether a third plate widens the place where two meet.
func (l *polisher) backed(a, b *plate, neck geom.Rect) bool {
	for i := range l.plates {
		if c := &l.plates[i]; c != a && c != b && c.Box.Overlaps(neck.Grow(1)) && (c.pad || !a.pad || !b.pad || neck.Min != neck.Max) {
			return true
		}
	}
	return false
}

// filled reports whether other plates close the gap between two. Between two
// pads only a pad counts, and between two wires only a wire: checkers that take
// wires and pads apart would see the gap otherwise.
func (l *polisher) filled(a, b *plate, gap geom.Rect) bool {
	dx, dy := planar.Gaps(a.Box, b.Box)
	corners := min(dx, dy) >= 0
	gap = gap.Grow(1)
	if !corners {
		gap = gap.Intersect(across(a.Box, b.Box))
	}
	l.boxes = l.boxes[:0]
	for i := range l.plates {
		if c := &l.plates[i]; c.Box.Overlaps(gap) && c != a && c != b && (c.pad == a.pad || c.pad == b.pad) {
			if corners && (c.Box.Overlaps(gap.Grow(-1)) || covers(c.Box, gap.Grow(-1))) {
				return true
			}
			l.boxes = append(l.boxes, c.Box.Intersect(gap))
		}
	}
	return !corners && area(l.boxes) == gap.Dx()*gap.Dy()
}

// across returns the band through two rectangles that lie side by side.
func across(a, b geom.Rect) geom.Rect {
	axis := 0
	if dx, _ := planar.Gaps(a, b); dx < 0 {
		axis = 1
	}
	from, to := span(a.Union(b), axis)
	return withSpan(between(a, b), axis, from, to)
}

// filling returns the patch for a flaw: it reaches into both plates, across a gap or over two corners.
func (l *polisher) filling(a, b *plate, gap geom.Rect) geom.Rect {
	width := snapUp(l.Layers[l.layer].Width, l.Grid)
	if dx, dy := planar.Gaps(a.Box, b.Box); min(dx, dy) < 0 && max(dx, dy) > 0 {
		return gap.Grow(snapUp(width/2, l.Grid)).Intersect(across(a.Box, b.Box))
	}
	return gap.Grow(width).Intersect(a.Box.Union(b.Box))
}

// guilt ranks the items that could be changed to avoid a flaw. Zero stands for none.
func guilt(it *item) int {
	switch {
	case it.locked, it.fresh && it.kind == patchItem:
		return 0
	case it.fresh:
		return 4 + int(it.kind)
	}
	return 1 + int(it.kind)
}

// blame keeps the next draft from leaving the same flaw between two plates.
func (l *polisher) blame(a, b *plate, gap geom.Rect) {
	if guilt(&l.work.items[a.item]) < guilt(&l.work.items[b.item]) {
		a, b = b, a
	}
	culprit, other := &l.work.items[a.item], &l.work.items[b.item]
	switch {
	case culprit.fresh && culprit.kind == viaItem && b.pad:
		l.pads = append(l.pads, place{l.layer, b.Box})
		l.avoid(culprit, gap)
	case other.fresh && other.kind == patchItem || culprit.fresh && culprit.kind == patchItem:
		l.blameNearest(gap)
	case culprit.locked:
		return
	default:
		l.avoid(culprit, gap)
	}
	l.flawed, l.trouble = true, gap.Min
}

// blameNearest avoids the wire or via that is most likely to have caused a flaw.
func (l *polisher) blameNearest(flaw geom.Rect) {
	var culprit *item
	zone := geom.Shape{Box: flaw.Grow(l.Layers[l.layer].MaxSpacing)}
	for i := range l.work.items {
		if it := &l.work.items[i]; it.kind <= viaItem && guilt(it) > 0 && it.touches(l.layer, zone) && (culprit == nil || guilt(it) > guilt(culprit)) {
			culprit = it
		}
	}
	if culprit != nil {
		l.avoid(culprit, flaw)
	}
}

// avoid bans a fresh item near a flaw, or takes an old one away from there.
func (l *polisher) avoid(culprit *item, flaw geom.Rect) {
	zone := flaw.Grow(l.Layers[l.layer].MaxSpacing)
	if culprit.fresh {
		ban := *culprit
		if ban.kind == wireItem {
			ban.spine = ban.spine.Intersect(zone.Grow(ban.past))
		}
		l.bans = append(l.bans, ban)
		return
	}
	for i := range l.base.items {
		it := &l.base.items[i]
		if it.kind == culprit.kind && it.low == culprit.low && !it.gone && !it.locked && covers(it.shape.Box, culprit.shape.Box) {
			l.giveWay(&l.base, i, zone)
		}
	}
	l.base.sweep()
}
