package route

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/drc"
)

// clusterPitches bounds how much empty room one call of the rule engine spans to serve two changes.
const clusterPitches = 8

// A region is a box on a range of layers.
type region struct {
	box       geom.Rect
	low, high int
}

// check returns the markers of a tree's net near its changes that the input did not have.
func (w *window) check(t *tree) (markers []drc.Marker) {
	for _, r := range w.changedRegions(t) {
		for _, m := range w.newMarkers(t.net, r) {
			if !slices.Contains(markers, m) {
				markers = append(markers, m)
			}
		}
	}
	return markers
}

// changedRegions covers the metal of a tree that lies at its changes. Metal that is gone breaks no rule.
func (w *window) changedRegions(t *tree) []region {
	regions := w.regions[:0]
	for _, id := range t.items {
		shapes := w.shapesOf(id)
		for i := range shapes {
			s := &shapes[i]
			for k := 0; k < len(t.dirty) && s.alive; k++ {
				if d := &t.dirty[k]; d.layer == s.Layer && d.box.Touches(s.Box) {
					regions = w.cluster(regions, region{d.box.Intersect(s.Box), s.Layer, s.Layer})
				}
			}
		}
	}
	w.regions = regions
	return regions
}

func (w *window) cluster(regions []region, r region) []region {
	limit := clusterPitches * w.level(r.low).pitch
	for i := range regions {
		old := &regions[i]
		if both := old.box.Union(r.box); narrowSide(both) <= max(limit, narrowSide(old.box)) && gap(old.box, r.box) <= limit {
			*old = region{both, min(old.low, r.low), max(old.high, r.high)}
			return regions
		}
	}
	return append(regions, r)
}

// newMarkers returns those of a net in a region that the input did not have. They last until the next call.
func (w *window) newMarkers(net int32, r region) []drc.Marker {
	w.found = w.markersOf(w.found[:0], net, r, func(s *shape) bool { return s.alive })
	if len(w.found) == 0 {
		return nil
	}
	if w.former = w.markersOf(w.former[:0], net, r, func(s *shape) bool { return s.input }); len(w.former) == 0 {
		return w.found
	}
	return drc.Since(w.former, w.found)
}

func (w *window) markersOf(markers []drc.Marker, net int32, r region, counts func(*shape) bool) []drc.Marker {
	var reach int64
	for layer := r.low; layer <= r.high; layer++ {
		reach = max(reach, w.Rules.Reach(layer))
	}
	shapes, within := w.checked[:0], r.box.Grow(reach)
	for layer := min(r.low, slices.Min(w.Rules.Needs(r.low))); layer <= max(r.high, slices.Max(w.Rules.Needs(r.high))); layer++ {
		w.touching = w.near(w.touching[:0], layer, within.Grow(w.Rules.Reach(layer)))
		for _, k := range w.touching {
			if s := &w.shapes[k]; s.item != noItem && counts(s) {
				shapes = append(shapes, s.Shape)
			}
		}
	}
	w.checked = shapes
	for _, m := range w.checker.Check(shapes, within) {
		if (m.Nets[0] == net || m.Nets[1] == net) && r.low <= m.Layer && m.Layer <= r.high && w.judges(m.Layer) {
			markers = append(markers, m)
		}
	}
	return markers
}

// judges reports whether the window holds all that the rules of a layer look at.
func (w *window) judges(layer int) bool {
	return w.levels[w.lowLevel].layer <= layer && layer <= w.levels[w.highLevel].layer
}
