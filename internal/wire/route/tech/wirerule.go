package tech

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
)

// A WireRule is how one net draws new wiring on one level.
type WireRule struct {
	Width  int64
	Widths [2]int64 // by the axis of the wire: some layers want more across their direction
	Keep   int64
	Pitch  int64
	Vias   []ViaRule // to the level above
}

// A ViaRule is a via with the spacing that each of its shapes needs.
type ViaRule struct {
	Via      *design.Via
	Keeps    []int64
	Cut      geom.Rect
	Landings [2]geom.Rect // below and above
}

// Metal returns the shape of a horizontal or vertical wire.
func (r *WireRule) Metal(from, to geom.Point) geom.Rect {
	a := axial.X
	if from.Y != to.Y {
		a = axial.Y
	}
	spine := axial.Box(from, to)
	return a.Rect(a.Span(spine).Grow(axial.Half(r.Width)), a.Other().Span(spine).Grow(axial.Half(r.Widths[a])))
}

// WireRules makes wire rules as they are asked for, and keeps them. Each goroutine needs its own.
type WireRules struct {
	stack *Stack
	known map[wireRuleKey]*WireRule
}

type wireRuleKey struct {
	rule         *design.Rule
	level        int
	specialWidth int64
}

// NewWireRules returns an empty store.
func NewWireRules(st *Stack) *WireRules { return &WireRules{st, map[wireRuleKey]*WireRule{}} }

// Of returns the rule of a level under a non-default rule, which may be nil. The width is zero, or that of special wiring.
func (all *WireRules) Of(rule *design.Rule, level int, specialWidth int64) *WireRule {
	key := wireRuleKey{rule, level, specialWidth}
	if all.known[key] == nil {
		all.known[key] = all.stack.newWireRule(key)
	}
	return all.known[key]
}

func (st *Stack) newWireRule(key wireRuleKey) *WireRule {
	l := &st.Levels[key.level]
	r := &WireRule{Width: st.Design.WireRule(key.rule, l.Layer).Width}
	if key.specialWidth > 0 {
		r.Width = axial.SnapUp(max(key.specialWidth, l.Width), 2)
	}
	r.Widths = [2]int64{r.Width, r.Width}
	if key.specialWidth == 0 && !l.AnyWay {
		r.Widths[l.Across()] = st.Design.Layers[l.Layer].WrongWay(r.Width)
	}
	square := design.Shape{Shape: geom.Shape{Box: geom.R(0, 0, r.Width, r.Width)}, Layer: l.Layer}
	r.Keep = st.Keep(&drc.Shape{Shape: square, Rule: key.rule})
	r.Pitch = axial.SnapUp(max(l.Pitch, r.Width+r.Keep), st.Grid)
	vias := l.Vias
	if key.rule != nil && vias != nil {
		if own := st.chooseVias(key.level, key.rule.Vias); own != nil {
			vias = own
		}
	}
	for _, via := range vias {
		r.Vias = append(r.Vias, st.newViaRule(via, key.rule))
	}
	return r
}

func (st *Stack) newViaRule(via *design.Via, rule *design.Rule) ViaRule {
	v := ViaRule{Via: via}
	v.Cut, _ = design.BoxOn(via.Shapes, via.Cut)
	v.Landings[0], _ = design.BoxOn(via.Shapes, via.Bottom)
	v.Landings[1], _ = design.BoxOn(via.Shapes, via.Top)
	for _, s := range via.Shapes {
		v.Keeps = append(v.Keeps, st.Keep(&drc.Shape{Shape: s, Rule: rule}))
	}
	return v
}
