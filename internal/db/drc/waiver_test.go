package drc

import (
	"slices"
	"testing"

	"github.com/padsnap/padsnap/internal/db/design"
)

func TestWaiversExcuseOnlyPads(t *testing.T) {
	rules := stack{m1: "SPACING 0.05 ; " + property("WIDTHTABLE 0.02 0.06 0.2") + property("RECTONLY")}.rules(t)
	pad, neighbour := wire(0, 0, 0, 100, 100), wire(1, 140, 0, 240, 100)
	for _, c := range []struct {
		name, rule  string
		pads, wires []Shape
		want        bool
	}{
		{"a pad of a width that is not listed", "WIDTHTABLE", []Shape{pad}, nil, true},
		{"a wire of such a width", "WIDTHTABLE", []Shape{wire(0, 0, 0, 60, 60)}, []Shape{wire(0, 30, 10, 400, 50)}, false},
		{"a wire into a pad", "RECTONLY", []Shape{pad}, []Shape{wire(0, 50, 40, 400, 60)}, true},
		{"a bend beside a pad", "RECTONLY", []Shape{wire(0, 0, 40, 60, 60)}, []Shape{wire(0, 50, 40, 90, 60), wire(0, 70, 40, 90, 300)}, false},
		{"two pads", "SPACING", []Shape{pad, neighbour}, nil, true},
		{"a pad and a wire", "SPACING", []Shape{pad}, []Shape{neighbour}, false},
		{"a wire out of one of two pads", "SPACING", []Shape{pad, wire(1, 160, 0, 260, 100)}, []Shape{wire(0, 50, 40, 130, 60)}, false},
		{"two pads that touch", Short, []Shape{pad, wire(1, 90, 0, 190, 100)}, nil, false},
	} {
		markers := rules.NewChecker().Check(slices.Concat(c.pads, c.wires), everywhere)
		markers = slices.DeleteFunc(markers, func(m Marker) bool { return m.Rule != c.rule })
		if len(markers) == 0 {
			t.Errorf("%s: no marker", c.name)
		}
		for _, m := range markers {
			if got := (Waivers{{c.rule, design.NoLayer}}).Excuse(m, c.pads); got != c.want {
				t.Errorf("%s: %v is excused: %v", c.name, m, got)
			}
			if (Waivers{{c.rule, m2}, {"AREA", m1}}).Excuse(m, c.pads) {
				t.Errorf("%s: excused by the waiver of another layer or rule", c.name)
			}
		}
	}
}
