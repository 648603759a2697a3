package pads

import (
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/landing"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// A kindSorter gives terminals their kinds.
type kindSorter struct {
	scene   *scene.Scene
	catalog *landing.Catalog
	known   map[kindKey]*kind

	part         design.Object
	final, drawn []design.Shape // of the last terminal, about its site
}

type kindKey struct {
	first  *landing.Pad
	extent geom.Rect
}

func (k *kindSorter) kindOf(terminal int) (found *kind, isNew bool) {
	var extent geom.Rect
	include := func(o *design.Object) {
		for i := range o.Shapes {
			extent = extent.Union(o.Shapes[i].Box)
		}
	}
	k.final, k.drawn = k.final[:0], k.drawn[:0]
	k.scene.EachFinalPart(terminal, geom.Point{}, &k.part, func(o *design.Object) {
		include(o)
		k.final = append(k.final, o.Shapes...)
		if o.Kind != design.CellObs && o.Kind != design.Blockage {
			k.drawn = append(k.drawn, o.Shapes...)
		}
	})
	t := &k.scene.Terminals[terminal]
	if t.ChangesVia() {
		k.scene.EachPart(terminal, geom.Point{}, &k.part, include)
	}
	own := k.catalog.Of(k.drawn, len(t.Vias) > 0)
	key := kindKey{lo.FirstOrEmpty(own), extent}
	if k.known[key] != nil {
		return k.known[key], false
	}
	k.known[key] = &kind{own, extent}
	return k.known[key], true
}

// netOn returns the net of a terminal's metal on a layer, or design.NoNet if it has none or several.
func netOn(s *scene.Scene, terminal, layer int) int32 {
	if len(s.Terminals[terminal].Vias) > 0 {
		return s.NetsOf(terminal)[0]
	}
	var nets []int32
	s.EachFinalPart(terminal, geom.Point{}, new(design.Object), func(o *design.Object) {
		if _, drawn := design.BoxOn(o.Shapes, layer); drawn && o.Net != design.NoNet {
			nets = append(nets, int32(o.Net))
		}
	})
	if len(slices.Compact(nets)) != 1 {
		return design.NoNet
	}
	return nets[0]
}
