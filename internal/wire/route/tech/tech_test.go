package tech_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/routetest"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
	"github.com/padsnap/padsnap/internal/wire/scene/scenetest"
)

func via(name string, half int) string {
	return fmt.Sprintf("VIA %s LAYER L1 ; RECT -.0%[2]d -.0%[2]d .0%[2]d .0%[2]d ; LAYER C ; RECT -.05 -.05 .05 .05 ; LAYER L2 ; RECT -.05 -.05 .05 .05 ; END %[1]s\n", name, half)
}

func viasOf(st *tech.Stack) [][]string {
	return lo.Map(st.Levels, func(l tech.Level, _ int) []string {
		return lo.Map(l.Vias, func(v *design.Via, _ int) string { return v.Name })
	})
}

func TestTheViasOfALevel(t *testing.T) {
	const bond = "NETS ; - n + ROUTED L2 ( 1000 1000 ) LINK ; END NETS"
	more := via("WIDE DEFAULT", 7) + via("WIDER DEFAULT", 9)
	more = strings.ReplaceAll(more, " DEFAULT\n", "\n")
	routetest.Expect(t, "the smallest, and no bond", viasOf(routetest.New(t, scenetest.Tech+more, bond).Stack), "[[UP] [] []]")
	enclosed := routetest.With("C", "ENCLOSURE BELOW 0.02 0.02 ;") + more
	routetest.Expect(t, "the smallest that is legal", viasOf(routetest.New(t, enclosed, bond).Stack), "[[WIDE] [] []]")
}

func TestTracksEndWhereTheDEFEndsThem(t *testing.T) {
	st := routetest.New(t, routetest.With("L2", `PROPERTY LEF58_RIGHTWAYONGRIDONLY "RIGHTWAYONGRIDONLY ;" ;`), "TRACKS Y 100 DO 3 STEP 200 LAYER L2 ;").Stack
	var on []int64
	for y := int64(-300); y < 1000; y += 100 {
		if st.Levels[1].OnTrack(geom.Point{Y: y}) {
			on = append(on, y)
		}
	}
	routetest.Expect(t, "given tracks", on, "[100 300 500]")
	if l := st.Levels; !l[1].OnTrackOnly || !l[1].OneWay || l[0].OnTrackOnly || !l[0].OnTrack(geom.Point{X: -4000}) || l[0].OnTrack(geom.Point{X: 100}) {
		t.Errorf("got the levels %+v", l)
	}
}

func TestKeepIsTheSpacingThatTheRulesAsk(t *testing.T) {
	b := routetest.New(t, routetest.With("L2", "SPACINGTABLE PARALLELRUNLENGTH 0 WIDTH 0 0.1 WIDTH 0.5 0.3 ;"), "")
	metal := func(box geom.Rect) *drc.Shape {
		return &drc.Shape{Shape: design.Shape{Shape: geom.Shape{Box: box}, Layer: b.Scene.Layer("L2")}}
	}
	for width := int64(100); width <= 800; width += 100 {
		strap := metal(geom.R(0, -width, 5000, 0))
		keep := b.Stack.Keep(strap)
		if b.Stack.Rules.TooClose(strap, metal(geom.R(0, keep, 5000, keep+100))) || !b.Stack.Rules.TooClose(strap, metal(geom.R(0, keep-1, 5000, keep+99))) {
			t.Errorf("a strap of %d keeps %d", width, keep)
		}
	}
}

func TestWireRules(t *testing.T) {
	b := routetest.New(t, scenetest.Tech, "NONDEFAULTRULES ; - R + LAYER L2 WIDTH 200 SPACING 250 ; END NONDEFAULTRULES")
	rules := tech.NewWireRules(b.Stack)
	describe := func(r *tech.WireRule) string {
		return fmt.Sprint(r.Width, r.Keep, r.Pitch, r.Metal(geom.Point{}, geom.Point{X: 1000}))
	}
	routetest.Expect(t, "default", describe(rules.Of(nil, 1, 0)), "100 100 200 {{-50 -50} {1050 50}}")
	routetest.Expect(t, "non-default", describe(rules.Of(b.Scene.Rule("R"), 1, 0)), "200 250 450 {{-100 -100} {1100 100}}")
	routetest.Expect(t, "special", describe(rules.Of(nil, 1, 301)), "302 100 402 {{-151 -151} {1151 151}}")
}
