package route

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
)

// A gauge is how one net draws new wiring on one level.
type gauge struct {
	width, half int64
	sides       [2]int64 // half the width by axis: some layers want more across their direction
	keep        int64
	vias        []*design.Via
	stamps      [][]stamp // by via
	common      []stamp   // what all the vias cover
}

// gauges returns those of a rule, which is nil for the default. Special
// wiring states its widths, by level; zero stands for the widest of them.
func (st *stack) gauges(rule *design.Rule, special []int64) []gauge {
	gauges := make([]gauge, len(st.levels))
	for i, l := range st.levels {
		wire := st.WireRule(rule, l.layer)
		if special != nil {
			wire.Width = snapUp(max(cmp.Or(special[i], slices.Max(special)), l.Width), 2)
		}
		g := gauge{half: (wire.Width + 1) / 2, width: wire.Width, vias: l.vias}
		for axis := range g.sides {
			width := g.width
			if special == nil && !l.prefers(1-axis) {
				width = max(width, l.WrongWayWidth)
			}
			g.sides[axis] = (width + 1) / 2
			g.keep = max(g.keep, st.keepOut(&design.Shape{Shape: geom.Shape{Box: geom.R(0, 0, width, width)}, Layer: l.layer}, rule))
		}
		if rule != nil && l.vias != nil {
			if own := st.chooseVias(i, rule.Vias); own != nil {
				g.vias = own
			}
		}
		st.addStamps(&g, rule)
		gauges[i] = g
	}
	return gauges
}

// metal returns the shape of a wire along an axis.
func (g *gauge) metal(spine geom.Rect, axis move) geom.Rect {
	if axis == 0 {
		return stretch(spine, g.half, g.sides[0])
	}
	return stretch(spine, g.sides[1], g.half)
}

// A stamp is a rectangle of a via about its origin, and the spacing that it needs.
type stamp struct {
	place
	keep    int64
	partial bool // only a part of the rectangle
}

// addStamps works out the shapes of the gauge's vias.
func (st *stack) addStamps(g *gauge, rule *design.Rule) {
	for _, via := range g.vias {
		var stamps []stamp
		for i := range via.Shapes {
			s := &via.Shapes[i]
			stamps = append(stamps, stamp{place: place{s.Layer, s.Box}, keep: st.keepOut(s, rule)})
		}
		if g.stamps = append(g.stamps, stamps); len(g.stamps) == 1 {
			g.common = slices.Clone(stamps)
		}
		g.common = slices.DeleteFunc(g.common, func(c stamp) bool {
			return !slices.ContainsFunc(stamps, c.overlaps)
		})
		for i, c := range g.common {
			s := stamps[slices.IndexFunc(stamps, c.overlaps)]
			g.common[i] = stamp{place{c.layer, c.box.Intersect(s.box)}, min(c.keep, s.keep), true}
		}
	}
}

func (s stamp) overlaps(other stamp) bool { return s.layer == other.layer && s.box.Overlaps(other.box) }
