package drc

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// Since returns the markers of now that old lacks. Both number their layers and nets alike: see Translate.
// A marker is not new if an old one of the same rule, layer and nets holds its box and had
// no greater Gap: a violation may shrink, but it may not move, grow or get worse.
func Since(old, now []Marker) (fresh []Marker) {
	boxes := make([]geom.Rect, len(old))
	for i := range old {
		boxes[i] = old[i].Box
	}
	index := planar.NewIndex(boxes)
	known := func(m *Marker) bool {
		for i := range index.Touching(pointBox(m.Box.Min)) {
			o := &old[i]
			if o.Rule == m.Rule && o.Layer == m.Layer && o.Nets == m.Nets && holds(o.Box, m.Box) && o.Gap <= m.Gap {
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

// Translate returns the markers of one design with the layers, nets and units of another,
// which it matches by name. It leaves out those whose layer or nets the other lacks.
func Translate(markers []Marker, from, to *design.Index) (translated []Marker) {
	scale := func(v int64) int64 { return v/from.DBU*to.DBU + v%from.DBU*to.DBU/from.DBU }
	scaleGap := func(m *Marker) int64 {
		switch m.Rule {
		case "AREA", "MINSIZE", "MINENCLOSEDAREA":
			return scale(scale(m.Gap))
		case "MINIMUMCUT", "MINCUTS":
			return m.Gap
		}
		return scale(m.Gap)
	}
	for _, m := range markers {
		m.Layer = to.Layer(from.Layers[m.Layer].Name)
		known := m.Layer != design.NoLayer
		for i, net := range m.Nets {
			if net != NoNet {
				m.Nets[i] = int32(to.FindNet(from.Nets[net].Name))
				known = known && m.Nets[i] != NoNet
			}
		}
		if known {
			m.Nets = [2]int32{max(m.Nets[0], m.Nets[1]), min(m.Nets[0], m.Nets[1])}
			m.Box, m.Gap = geom.R(scale(m.Box.Min.X), scale(m.Box.Min.Y), scale(m.Box.Max.X), scale(m.Box.Max.Y)), scaleGap(&m)
			translated = append(translated, m)
		}
	}
	return translated
}
