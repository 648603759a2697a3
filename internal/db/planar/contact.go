package planar

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// Joins reports whether a and b overlap, or share a stretch of their borders. Single points are too little.
func Joins(a, b geom.Shape) bool {
	shared := a.Box.Intersect(b.Box)
	if shared.Empty() || shared.Min == shared.Max {
		return false
	}
	return a.Poly == nil && b.Poly == nil || borderRunsIn(a, b) || borderRunsIn(b, a)
}

// borderRunsIn reports whether a stretch of the border of a lies in b or on its border.
func borderRunsIn(a, b geom.Shape) bool {
	var buffer [8]geom.Point
	for e := range edges(a) {
		if e.from == e.to || !e.box().Touches(b.Box) {
			continue
		}
		// Unless it crosses an edge of b, e can enter or leave b only at a corner of b.
		stops := append(buffer[:0], e.from, e.to)
		for f := range edges(b) {
			switch side := e.side(f.from); {
			case side == 0 && e.box().Contains(f.from):
				stops = append(stops, f.from)
			case side*e.side(f.to) < 0 && f.side(e.from)*f.side(e.to) < 0:
				return true
			}
		}
		slices.SortFunc(stops, func(p, q geom.Point) int { return cmp.Compare(e.from.Dist(p), e.from.Dist(q)) })
		for i := 1; i < len(stops); i++ {
			if stops[i-1] != stops[i] && holdsMidpoint(b, stops[i-1], stops[i]) {
				return true
			}
		}
	}
	return false
}
