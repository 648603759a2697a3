package route

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/drc"
)

// mostPatchRounds bounds how often a patch may bring another fault to light.
const mostPatchRounds = 4

// patch covers the faults within a tree's own metal, such as notches, steps and too small an area,
// where a rectangle does so without breaking another rule. It returns the markers that remain.
func (w *window) patch(t *tree) []drc.Marker {
	markers := w.check(t)
	for range mostPatchRounds {
		patched := false
		for _, m := range markers {
			if m.Nets[0] == m.Nets[1] && w.isLevel[m.Layer] && w.level(m.Layer).allowed && w.patchMarker(t, m) {
				patched = true
			}
		}
		if !patched {
			break
		}
		markers = w.check(t)
	}
	return markers
}

// forcePatch gives metal its least size where other nets' wiring is in the way of every patch, and rips that up.
func (w *window) forcePatch(t *tree, m drc.Marker) bool {
	if w.settling && !w.isUnrouted(t.net) || !w.mayChange(m.Layer) || !isAboutSize(m) {
		return false
	}
	best, least := geom.Rect{}, int64(blocked)
	for _, box := range w.patchesFor(t, m) {
		if cost := w.roomCost(t, m.Layer, box); cost > 0 && cost < least {
			best, least = box, cost
		}
	}
	if least < blocked {
		w.makeRoom(w.add(t, item{kind: patchItem, layer: int16(m.Layer), from: best.Min, to: best.Max}))
	}
	return least < blocked
}

func isAboutSize(m drc.Marker) bool { return m.Rule == "AREA" || m.Rule == "MINSIZE" }

func (w *window) patchMarker(t *tree, m drc.Marker) bool {
	candidates := w.patchesFor(t, m)
	if len(candidates) == 0 {
		return false
	}
	r := region{m.Box, m.Layer, m.Layer}
	for _, box := range candidates {
		r.box = r.box.Union(box)
	}
	before := slices.Clone(w.newMarkers(t.net, r))
	if !slices.Contains(before, m) {
		return true // an earlier patch has covered it
	}
	for _, box := range candidates {
		if w.roomCost(t, m.Layer, box) > 0 {
			continue
		}
		patch := item{kind: patchItem, layer: int16(m.Layer), from: box.Min, to: box.Max, net: t.net, fresh: true}
		trial := w.addWiring(patch, w.newShape(t))
		after := w.newMarkers(t.net, r)
		better := len(after) < len(before) && !slices.ContainsFunc(after, func(a drc.Marker) bool {
			return a.Nets[0] != a.Nets[1] && !slices.Contains(before, a)
		})
		if w.retire(trial); better {
			w.add(t, patch)
			return true
		}
	}
	return false
}

// roomCost tells how much has to be ripped up for a rectangle to keep its spacing from all other nets.
func (w *window) roomCost(t *tree, layer int, box geom.Rect) (cost int64) {
	if !w.mayDraw(box) {
		return blocked
	}
	p := w.newShape(t)
	p.Box, p.Layer = box, layer
	w.touching = w.near(w.touching[:0], layer, box.Grow(w.keepOf(&p.Shape)))
	for _, k := range w.touching {
		if o := &w.shapes[k]; o.alive && o.item != noItem && o.Net != t.net && w.Rules.TooClose(&p.Shape, &o.Shape) {
			if w.items[o.item].anchored {
				return blocked
			}
			cost += int64(1 + w.turnsOf(o.item))
		}
	}
	return cost
}

// patchesFor returns the rectangles that might cure a marker, the smallest first.
func (w *window) patchesFor(t *tree, m drc.Marker) (boxes []geom.Rect) {
	l := w.level(m.Layer)
	width := snapUp(l.source.Width, w.Grid)
	var own []geom.Rect
	w.touching = w.near(w.touching[:0], m.Layer, m.Box)
	for _, k := range w.touching {
		if s := &w.shapes[k]; s.alive && s.item != noItem && s.Net == t.net && s.Box.Touches(m.Box) {
			own = append(own, s.Box)
		}
	}
	if isAboutSize(m) {
		for _, a := range [...]axis{l.along, l.along.other()} {
			if a == l.along || !l.oneWay {
				boxes = w.appendLengthened(boxes, own, l, a)
			}
		}
		return boxes
	}
	// The marker's own box, brought up to the width of a wire towards either side.
	box := geom.R(snapDown(m.Box.Min.X, w.Grid), snapDown(m.Box.Min.Y, w.Grid), snapUp(m.Box.Max.X, w.Grid), snapUp(m.Box.Max.Y, w.Grid))
	for _, x := range w.widened(xAxis.span(box), width) {
		for _, y := range w.widened(yAxis.span(box), width) {
			boxes = append(boxes, xAxis.rect(x, y))
		}
	}
	if len(own) > 1 { // or all that meets there, if that is small
		all := own[0]
		for _, b := range own {
			all = all.Union(b)
		}
		boxes = append(boxes, all.Intersect(box.Grow(2*width)))
	}
	return boxes
}

func (w *window) widened(s span, width int64) []span {
	lack := width - s.length()
	if lack <= 0 {
		return []span{s}
	}
	return []span{{s.lo - lack, s.hi}, {s.lo, s.hi + lack}, s.grow(snapUp(half(lack), w.Grid))}
}

// appendLengthened draws the widest of some rectangles out along an axis until it alone has the least area.
func (w *window) appendLengthened(boxes, own []geom.Rect, l *level, a axis) []geom.Rect {
	if len(own) == 0 {
		return boxes
	}
	widest := slices.MaxFunc(own, func(p, q geom.Rect) int { return int(sign(narrowSide(p) - narrowSide(q))) })
	across := a.other().span(widest)
	for _, along := range w.widened(a.span(widest), snapUp(l.MinLength(across.length()), w.Grid)) {
		boxes = append(boxes, a.rect(along, across))
	}
	if centre, reach := snapDown((across.lo+across.hi)/2, w.Grid), snapUp(half(l.source.Width), w.Grid); 2*reach < across.length() {
		for _, along := range w.widened(a.span(widest), snapUp(l.MinLength(2*reach), w.Grid)) {
			boxes = append(boxes, a.rect(along, span{centre - reach, centre + reach}))
		}
	}
	return boxes
}
