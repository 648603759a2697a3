package drc

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// Since returns the markers of now that old lacks. Both number their layers and nets alike.
// A marker is not new if an old one of the same rule, layer and nets holds its box and had
// no wider gap: a violation may shrink, but it may not move, grow or get worse.
func Since(old, now []Marker) (fresh []Marker) {
	boxes := make([]geom.Rect, len(old))
	for i := range old {
		boxes[i] = old[i].Box
	}
	index := planar.NewIndex(boxes)
	known := func(m *Marker) bool {
		for i := range index.Touching(pointBox(m.Box.Min)) {
			o := &old[i]
			sameNets := o.Nets == m.Nets || o.Nets == [2]int32{m.Nets[1], m.Nets[0]}
			if o.Rule == m.Rule && o.Layer == m.Layer && sameNets && holds(o.Box, m.Box) && o.Gap <= m.Gap {
				return true
			}
		}
		return false
	}
	for i := range now {
		if !known(&now[i]) {
			fresh = append(fresh, now[i])
		}
	}
	return fresh
}
