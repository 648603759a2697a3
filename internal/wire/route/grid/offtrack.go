package grid

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// A Fineness says how many lines a grid has off the tracks.
type Fineness struct {
	Lines   int   // for each axis
	Pitches int64 // how far around the gap they are looked for
	ForVias bool  // some leave room for a via
}

// An offTrackLine passes as close to a shape as a wire or a via may.
type offTrackLine struct {
	distance int64 // of the shape from the gap
	at       int64
	level    int
}

// AddLinesBesideObstacles lets a path pass close to the metal around the ends of a gap, since pads lie off the
// tracks, and so do the ways between them. Each line makes every search step dearer, so it takes the nearest only.
func (b *Builder) AddLinesBesideObstacles(pen *tech.Pen, ends [2]geom.Point, fine Fineness) {
	b.beside = [2][]offTrackLine{b.beside[0][:0], b.beside[1][:0]}
	for level := pen.Low; level <= pen.High; level++ {
		l := &b.win.Stack.Levels[level]
		if !l.OnTrackOnly && (!l.PinsOnly || fine.ForVias) {
			b.noteLinesOn(level, pen, ends, fine)
		}
	}
	for _, a := range axial.Both {
		slices.SortFunc(b.beside[a], func(p, q offTrackLine) int {
			return cmp.Or(cmp.Compare(p.distance, q.distance), cmp.Compare(p.at, q.at), p.level-q.level)
		})
		taken := b.beside[a][:0]
		for _, l := range b.beside[a] {
			if len(taken) == fine.Lines {
				break
			}
			if !slices.ContainsFunc(taken, func(t offTrackLine) bool { return t.at == l.at && t.level == l.level }) {
				taken = append(taken, l)
				b.AddLine(a, l.at, l.level)
			}
		}
	}
}

// noteLinesOn has fewer for wiring that could be ripped up instead.
func (b *Builder) noteLinesOn(level int, pen *tech.Pen, ends [2]geom.Point, fine Fineness) {
	var room window.Room
	w, l, rule := b.win, &b.win.Stack.Levels[level], pen.Rules[level]
	box := axial.Box(ends[0], ends[1]).Grow(fine.Pitches * rule.Pitch).Intersect(b.box)
	for _, k := range w.Near(room[:0], l.Layer, box) {
		o := &w.Shapes[k]
		if !o.Alive || o.Metal.Net == pen.Net {
			continue
		}
		distance := min(axial.Gap(o.Metal.Box, axial.Dot(ends[0])), axial.Gap(o.Metal.Box, axial.Dot(ends[1])))
		note := func(a axial.Axis, reach int64) {
			zone := a.Span(o.Metal.Box).Grow(max(int64(o.Keep), rule.Keep) + reach)
			for _, at := range [...]int64{axial.SnapDown(zone.Lo, w.Stack.Grid), axial.SnapUp(zone.Hi, w.Stack.Grid)} {
				if a.Span(box).Holds(at) {
					b.beside[a] = append(b.beside[a], offTrackLine{distance, at, level})
				}
			}
		}
		anchored := w.Items[o.Item].Anchored
		for _, a := range axial.Both {
			if anchored || a != l.Along {
				note(a, axial.Half(rule.Widths[a.Other()]))
			}
			if reach := a.Of(pen.Landing(level).Max); fine.ForVias && anchored && reach > axial.Half(rule.Width) {
				note(a, reach)
			}
		}
	}
}
