package pads

import (
	"cmp"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// preferOldTrack orders the landings of a plot: the least first, and of equal ones that nearest to the track on
// which the terminal was. Where its side has no other metal a wire cannot change tracks, so nearness comes first.
func preferOldTrack(s *scene.Scene, p *plot) {
	across := axial.Y
	if s.Layers[p.metal.Layer].Vertical {
		across = axial.X
	}
	old := across.Of(s.Terminals[p.terminal].From.Sub(p.site))
	byDistance := func(a, b geom.Rect) int {
		return cmp.Compare(axial.Abs(across.Of(a.Center())-old), axial.Abs(across.Of(b.Center())-old))
	}
	metals := lo.CountBy(s.Sides[s.SideOf(p.metal.Layer)].Layers, func(layer int) bool { return s.Layers[layer].Routing })
	order := func(a, b geom.Rect) int {
		byArea := cmp.Compare(planar.Area(a), planar.Area(b))
		if metals == 1 && s.Rules.Layer(p.metal.Layer).OnTrackOnly {
			return cmp.Or(byDistance(a, b), byArea)
		}
		return cmp.Or(byArea, byDistance(a, b))
	}
	if !slices.IsSortedFunc(p.boxes, order) { // plots share their lists
		p.boxes = slices.SortedStableFunc(slices.Values(p.boxes), order)
	}
}
