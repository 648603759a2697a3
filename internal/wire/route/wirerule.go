package route

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
)

// A wireRule is how one net draws new wiring on one level.
type wireRule struct {
	width  int64
	widths [2]int64 // by the axis of the wire: some layers want more across their direction
	keep   int64
	pitch  int64
	vias   []viaRule // to the level above
}

// A viaRule is a via with the spacing that each of its shapes needs.
type viaRule struct {
	*design.Via
	keeps    []int64
	landings [2]geom.Rect // below and above
}

type wireRuleKey struct {
	rule    *design.Rule
	level   int
	special int64 // the width of special wiring, or zero
}

// wireRule returns the rule of a level under a non-default rule, which may be nil.
func (w *window) wireRule(key wireRuleKey) *wireRule {
	if known := w.wireRules[key]; known != nil {
		return known
	}
	l := &w.levels[key.level]
	r := &wireRule{width: w.WireRule(key.rule, l.layer).Width}
	if key.special > 0 {
		r.width = snapUp(max(key.special, l.source.Width), 2)
	}
	for a := range axis(2) {
		if r.widths[a] = r.width; key.special == 0 && a != l.along && !l.anyWay {
			r.widths[a] = max(r.width, l.source.WrongWayWidth)
		}
	}
	square := design.Shape{Shape: geom.Shape{Box: geom.R(0, 0, r.width, r.width)}, Layer: l.layer}
	r.keep = w.keepOf(&drc.Shape{Shape: square, Rule: key.rule})
	r.pitch = snapUp(max(l.pitch, r.width+r.keep), w.Grid)

	vias := l.vias
	if key.rule != nil && vias != nil {
		if own := w.chooseVias(key.level, key.rule.Vias); own != nil {
			vias = own
		}
	}
	for _, via := range vias {
		v := viaRule{Via: via}
		v.landings[0], _ = design.BoxOn(via.Shapes, via.Bottom)
		v.landings[1], _ = design.BoxOn(via.Shapes, via.Top)
		for _, s := range via.Shapes {
			v.keeps = append(v.keeps, w.keepOf(&drc.Shape{Shape: s, Rule: key.rule}))
		}
		r.vias = append(r.vias, v)
	}
	w.wireRules[key] = r
	return r
}

func half(width int64) int64 { return (width + 1) / 2 }

// metal returns the shape of a horizontal or vertical wire.
func (r *wireRule) metal(from, to geom.Point) geom.Rect {
	a := xAxis
	if from.Y != to.Y {
		a = yAxis
	}
	spine := between(from, to)
	return a.rect(a.span(spine).grow(half(r.width)), a.other().span(spine).grow(half(r.widths[a])))
}
