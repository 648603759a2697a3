package pads

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/landing"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
)

// reachable returns the least rectangles that hold a box on a layer, and that a via can land in. Where all
// metal is rectangles, no wire may leave a wide pad, and a via may not stick out of it.
func reachable(st *tech.Stack, layer int, box geom.Rect) []geom.Rect {
	level, l := st.LevelOf(layer), st.Level(layer)
	if !st.IsLevel(layer) || !l.Traits.RectOnly || l.AnyWay || l.Across().Span(box).Length() <= l.Width {
		return []geom.Rect{box}
	}
	var longer []geom.Rect
	own := l.Along.Span(box)
	for _, other := range [...]int{level - 1, level + 1} {
		if other < 0 || other >= len(st.Levels) || st.Levels[min(level, other)].Vias == nil {
			continue
		}
		via, _ := design.BoxOn(st.Levels[min(level, other)].Vias[0].Shapes, layer)
		for _, at := range viaPlaces(st, &st.Levels[other], l.Along, own) {
			along := own.Union(l.Along.Span(via).Add(at))
			if along == own {
				return []geom.Rect{box}
			}
			longer = append(longer, l.Along.Rect(along, l.Across().Span(box)))
		}
	}
	if longer == nil {
		return []geom.Rect{box}
	}
	return longer
}

// viaPlaces returns the coordinates on an axis, nearest to the middle of a span, at which a level can have a via.
func viaPlaces(st *tech.Stack, l *tech.Level, a axial.Axis, within axial.Span) (places []int64) {
	middle := axial.SnapDown(within.Lo+within.Length()/2, st.Grid)
	if !l.OnTrackOnly || l.Along == a {
		return []int64{middle}
	}
	if below, found := l.Tracks[a].Below(middle); found {
		places = append(places, below)
	}
	if above, found := l.Tracks[a].Above(middle); found {
		places = append(places, above)
	}
	return places
}

// landingsOf returns the landings that a pad may have on a site, about the site, or nil if it needs none or can have none.
// The least come first, and of those the nearest to where the pad was, since its wire is there.
func (t *Table) landingsOf(pad *landing.Pad, site, from geom.Point) []geom.Rect {
	choices := pad.At(site)
	legal := choices.Boxes
	if choices.AsItIs {
		legal = []geom.Rect{pad.Box}
	}
	var boxes []geom.Rect
	for _, box := range legal {
		for _, longer := range reachable(t.stack, pad.Layer, box.Add(site)) {
			boxes = append(boxes, longer.Add(geom.Point{}.Sub(site)))
		}
	}
	if slices.Contains(boxes, pad.Box) && choices.AsItIs {
		return nil
	}
	across := t.stack.Level(pad.Layer).Across()
	distance := func(box geom.Rect) int64 { return axial.Abs(across.Of(box.Center().Add(site).Sub(from))) }
	slices.SortStableFunc(boxes, func(a, b geom.Rect) int {
		return cmp.Or(cmp.Compare(planar.Area(a), planar.Area(b)), cmp.Compare(distance(a), distance(b)))
	})
	return boxes
}
