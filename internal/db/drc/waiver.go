package drc

import (
	"slices"

	"github.com/padsnap/padsnap/internal/db/design"
)

// A Waiver lets the pads of terminals break one rule.
type Waiver struct {
	Rule  string // as markers name it
	Layer int    // design.NoLayer for every layer
}

// Waivers are those of one design. The zero value waives nothing.
type Waivers []Waiver

// Cover reports whether pads may break a rule on a layer. They may never be shorted.
func (w Waivers) Cover(rule string, layer int) bool {
	return rule != Short && slices.ContainsFunc(w, func(waiver Waiver) bool {
		return waiver.Rule == rule && (waiver.Layer == design.NoLayer || waiver.Layer == layer)
	})
}

// Excuse reports whether a marker is waived, given the shapes of the terminals around it: see OnPads.
func (w Waivers) Excuse(m Marker, pads []Shape) bool {
	return w.Cover(m.Rule, m.Layer) && OnPads(m, pads)
}

// OnPads reports whether a marker is about pads, and not about the wires at them:
// it lies within one pad, or in the gap between two. The pads include their cuts.
func OnPads(m Marker, pads []Shape) bool {
	for i := range pads {
		a := &pads[i]
		if a.Net != m.Nets[0] || !a.Box.Touches(m.Box) {
			continue
		}
		if m.Nets[0] == m.Nets[1] && a.Layer == m.Layer && isWithinPad(m, a, pads) {
			return true
		}
		for k := range pads {
			b := &pads[k]
			onLayer := a.Layer == m.Layer || b.Layer == m.Layer
			if k != i && b.Net == m.Nets[1] && onLayer && isBetweenPads(m, a, b) {
				return true
			}
		}
	}
	return false
}

func isWithinPad(m Marker, pad *Shape, pads []Shape) bool {
	switch m.Rule {
	case "RECTONLY": // the marker is around a corner, and a wire makes two with any pad that is wider
		return pad.Box.Contains(m.Box.Center())
	case "ENCLOSURE": // the marker is the cut, which may be that of another via under the pad
		return slices.ContainsFunc(pads, func(cut Shape) bool { return cut.Net == pad.Net && cut.Box == m.Box })
	}
	return holds(pad.Box, m.Box)
}

func isBetweenPads(m Marker, a, b *Shape) bool {
	if m.Nets[0] == m.Nets[1] && a.Box.Overlaps(b.Box) { // two layers of one terminal
		return false
	}
	return b.Box.Touches(m.Box) && holds(between(a.Box, b.Box), m.Box)
}
