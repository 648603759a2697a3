package cleanup

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
	"github.com/padsnap/padsnap/internal/wire/route/tree"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// mostPatchRounds bounds how often a patch may bring another fault to light.
const mostPatchRounds = 4

// A Patcher covers the faults within a tree's own metal, such as notches, steps and too small an area.
type Patcher struct {
	Forest  *tree.Forest
	Checker *Checker
}

// Patch adds a rectangle wherever that cures a fault without breaking another rule. It returns the markers that remain.
func (p Patcher) Patch(t *tree.Tree) []drc.Marker {
	markers := p.Checker.Check(t)
	for range mostPatchRounds {
		patched := false
		for _, m := range markers {
			if m.Nets[0] == m.Nets[1] && p.Forest.Window.MayChange(m.Layer) && p.patchMarker(t, m) {
				patched = true
			}
		}
		if !patched {
			break
		}
		markers = p.Checker.Check(t)
	}
	return markers
}

// Force gives metal its least size where other nets' wiring is in the way of every patch. It takes the
// patch whose overlaps have the least toll, and returns its item.
func (p Patcher) Force(t *tree.Tree, m drc.Marker, toll func(*window.Item) int64) (id int32, ok bool) {
	if !p.Forest.Window.MayChange(m.Layer) || !isAboutSize(m) {
		return 0, false
	}
	best, least := geom.Rect{}, int64(axial.Far)
	for _, box := range p.patchesFor(t, m) {
		if cost := p.overlaps(t, m.Layer, box, toll); cost > 0 && cost < least {
			best, least = box, cost
		}
	}
	if least == axial.Far {
		return 0, false
	}
	return p.Forest.Add(t, piece.NewPatch(m.Layer, best)), true
}

func isAboutSize(m drc.Marker) bool { return m.Rule == "AREA" || m.Rule == "MINSIZE" }

func (p Patcher) patchMarker(t *tree.Tree, m drc.Marker) bool {
	candidates := p.patchesFor(t, m)
	if len(candidates) == 0 {
		return false
	}
	r := region{m.Box, m.Layer, m.Layer}
	for _, box := range candidates {
		r.box = r.box.Union(box)
	}
	before := slices.Clone(p.Checker.newMarkers(t.Net, r))
	if !slices.Contains(before, m) {
		return true // an earlier patch has covered it
	}
	isNewConflict := func(a drc.Marker) bool { return a.Nets[0] != a.Nets[1] && !slices.Contains(before, a) }
	w := p.Forest.Window
	for _, box := range candidates {
		if p.overlaps(t, m.Layer, box, func(*window.Item) int64 { return 1 }) > 0 {
			continue
		}
		patch := piece.NewPatch(m.Layer, box)
		trial := w.AddWiring(window.Item{Piece: patch, Net: t.Net, Fresh: true}, p.Forest.NewShape(t))
		after := p.Checker.newMarkers(t.Net, r)
		w.Retire(trial)
		if len(after) < len(before) && !slices.ContainsFunc(after, isNewConflict) {
			p.Forest.Add(t, patch)
			return true
		}
	}
	return false
}

// overlaps sums the tolls of all that a rectangle is too close to, or returns axial.Far if one cannot give way.
func (p Patcher) overlaps(t *tree.Tree, layer int, box geom.Rect, toll func(*window.Item) int64) (sum int64) {
	w := p.Forest.Window
	if !w.MayDraw(box) {
		return axial.Far
	}
	var room window.Room
	patch := p.Forest.NewShape(t).Metal
	patch.Box, patch.Layer = box, layer
	for _, k := range w.Near(room[:0], layer, box.Grow(w.Stack.Keep(&patch))) {
		o := &w.Shapes[k]
		if !o.Alive || o.Metal.Net == t.Net || !w.Stack.Rules.TooClose(&patch, &o.Metal) {
			continue
		}
		if !w.GivesWay(&w.Items[o.Item]) {
			return axial.Far
		}
		sum += toll(&w.Items[o.Item])
	}
	return sum
}

// patchesFor returns the rectangles that might cure a marker, the smallest first.
func (p Patcher) patchesFor(t *tree.Tree, m drc.Marker) []geom.Rect {
	var room window.Room
	var own []geom.Rect
	w := p.Forest.Window
	for _, k := range w.Near(room[:0], m.Layer, m.Box) {
		if s := &w.Shapes[k]; s.Alive && s.Metal.Net == t.Net && s.Metal.Box.Touches(m.Box) {
			own = append(own, s.Metal.Box)
		}
	}
	l, step := w.Stack.Level(m.Layer), w.Stack.Grid
	if !isAboutSize(m) {
		return fillers(m.Box, own, axial.SnapUp(l.Width, step), step)
	}
	if len(own) == 0 {
		return nil
	}
	widest := slices.MaxFunc(own, func(a, b geom.Rect) int { return cmp.Compare(axial.NarrowSide(a), axial.NarrowSide(b)) })
	boxes := lengthened(widest, l, l.Along, step)
	if !l.OneWay {
		boxes = append(boxes, lengthened(widest, l, l.Across(), step)...)
	}
	return boxes
}

// fillers returns a marker's own box, brought up to a width towards either side, and then all that meets there.
func fillers(marker geom.Rect, own []geom.Rect, width, step int64) (boxes []geom.Rect) {
	box := geom.R(axial.SnapDown(marker.Min.X, step), axial.SnapDown(marker.Min.Y, step), axial.SnapUp(marker.Max.X, step), axial.SnapUp(marker.Max.Y, step))
	for _, x := range widened(axial.X.Span(box), width, step) {
		for _, y := range widened(axial.Y.Span(box), width, step) {
			boxes = append(boxes, axial.X.Rect(x, y))
		}
	}
	if len(own) > 1 {
		all := own[0]
		for _, b := range own {
			all = all.Union(b)
		}
		boxes = append(boxes, all.Intersect(box.Grow(2*width)))
	}
	return boxes
}

func widened(s axial.Span, width, step int64) []axial.Span {
	lack := width - s.Length()
	if lack <= 0 {
		return []axial.Span{s}
	}
	return []axial.Span{{Lo: s.Lo - lack, Hi: s.Hi}, {Lo: s.Lo, Hi: s.Hi + lack}, s.Grow(axial.SnapUp(axial.Half(lack), step))}
}

// lengthened draws a rectangle out along an axis, at its own width or at a wire's, until it alone has the least area.
func lengthened(box geom.Rect, l *tech.Level, a axial.Axis, step int64) (boxes []geom.Rect) {
	own := a.Other().Span(box)
	widths := []axial.Span{own}
	wire := axial.At(axial.SnapDown((own.Lo+own.Hi)/2, step)).Grow(axial.SnapUp(axial.Half(l.Width), step))
	if wire.Length() < own.Length() {
		widths = append(widths, wire)
	}
	for _, across := range widths {
		for _, along := range widened(a.Span(box), axial.SnapUp(l.Traits.MinLength(across.Length()), step), step) {
			boxes = append(boxes, a.Rect(along, across))
		}
	}
	return boxes
}
