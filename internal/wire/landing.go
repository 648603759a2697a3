package wire

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
)

// keepLandings notes, by net, the landings that the router has grown.
func (d *Draft) keepLandings() {
	for _, own := range d.routed.Landings {
		for _, l := range own {
			d.landings[int(l.Net)] = append(d.landings[int(l.Net)], design.Shape{Shape: geom.Shape{Box: l.Box}, Layer: l.Layer})
		}
	}
}

// addLandings gives a net whose edits were taken back its landings again, without which its pads are not legal.
func (d *Draft) addLandings(net int) {
	entries := d.scene.Nets[net].Entries
	entry := entries[max(slices.IndexFunc(entries, func(e *def.Net) bool { return e.Wiring != nil }), 0)]
	for _, l := range d.landings[net] {
		if layer := d.scene.Layers[l.Layer].Name; d.editor.CanAddRect(entry, layer, l.Box) {
			d.editor.AddRect(entry, layer, l.Box)
		}
	}
}
