package job

import (
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/plot"
	"github.com/padsnap/padsnap/internal/wire"
	"github.com/padsnap/padsnap/internal/wire/route/pads"
)

func netNames(x *design.Index) []string {
	return lo.Times(len(x.Nets), func(net int) string { return netName(x, net) })
}

func plotMarkers(markers []report.Marker) []plot.Marker {
	return lo.Map(markers, func(m report.Marker, _ int) plot.Marker {
		return plot.Marker{Rule: m.Rule, Layer: m.Layer, Nets: m.Nets, Box: m.Rect()}
	})
}

func waivedRemarks(waived []report.Marker) []plot.Remark {
	return lo.Map(waived, func(m report.Marker, _ int) plot.Remark {
		return plot.Remark{Kind: "waived " + m.Rule, Text: "waived " + m.Rule, Layer: m.Layer, Nets: m.Nets, Box: m.Rect()}
	})
}

// plotLayers sorts the shapes of a result by layer, and leaves out the layers that have none.
func plotLayers(x *design.Index, made *wire.Result) []plot.Layer {
	landings, others := splitLandings(made)
	removed, added, grown, kept := byLayer(x, made.Removed), byLayer(x, others), byLayer(x, landings), byLayer(x, made.Kept)
	layers := lo.Map(x.Layers, func(l *design.Layer, i int) plot.Layer {
		return plot.Layer{Name: l.Name, Removed: removed[i], Added: added[i], Grown: grown[i], Kept: kept[i]}
	})
	for _, l := range made.Lengths {
		layers[l.Layer].Lengths = append(layers[l.Layer].Lengths, plot.Length{Net: netName(x, l.Net), Removed: l.Removed, Added: l.Added})
	}
	return slices.DeleteFunc(layers, func(l plot.Layer) bool { return len(l.Removed)+len(l.Added)+len(l.Grown)+len(l.Kept) == 0 })
}

// splitLandings picks the grown landings out of the shapes that were added.
func splitLandings(made *wire.Result) (landings, others []wire.Wire) {
	unseen := lo.Keyify(slices.Concat(made.Routed.Landings...))
	return lo.FilterReject(made.Added, func(w wire.Wire, _ int) bool {
		landing := pads.Landing{Layer: w.Layer, Net: int32(w.Net), Box: w.Box}
		defer delete(unseen, landing) // a via's own shape may be the same
		return lo.HasKey(unseen, landing)
	})
}

func byLayer(x *design.Index, wires []wire.Wire) [][]plot.Wire {
	lists := make([][]plot.Wire, len(x.Layers))
	for _, w := range wires {
		lists[w.Layer] = append(lists[w.Layer], plot.Wire{Net: netName(x, w.Net), Shape: w.Shape.Shape})
	}
	return lists
}
