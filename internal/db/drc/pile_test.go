package drc

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/padsnap/padsnap/geom"
)

func TestAPileIsCheckedAsOneShape(t *testing.T) {
	rules := stack{m1: spacing20, v1: spacing20 + "SPACING 0.03 ADJACENTCUTS 2 WITHIN 0.03 ;"}.rules(t)
	for step, want := range map[int64]string{0: "SPACING -19 0 0 20", 1: "SPACING -19 0 0 20; SPACING -19 30 0 50"} {
		list := shapes(wire(2, -100, 0, -19, 20), cut(2, -39, 30))
		for i := range int64(200 * 200) {
			x, y := i%200*step/10, i/200*step
			list = append(list, fixed(wire(1, x, y, x+20, y+20)), fixed(cut(1, x, y)))
		}
		checker := rules.NewChecker()
		if got := describe(checker.Check(list, everywhere)); got != want {
			t.Errorf("a step of %d: got %.200q, want %q", step, got, want)
		}
		if pieces, cuts := len(checker.planes[m1].pieces), len(checker.planes[v1].rects); pieces != 2 || cuts != 2 {
			t.Errorf("a step of %d leaves %d pieces and %d cuts", step, pieces, cuts)
		}
	}
	var loose []Shape
	for range 5000 {
		loose = append(loose, cut(1, 0, 0))
	}
	if got := describe(rules.NewChecker().Check(loose, everywhere)); got != "SHORT 0 0 20 20" {
		t.Errorf("a pile of wiring: got %.200q", got)
	}
}

func TestOnlyTheNearPartOfALargePolygonIsMerged(t *testing.T) {
	corners := []int64{0, 0}
	for x := int64(0); x < 100_000; x += 100 {
		corners = append(corners, x, 200, x+50, 200, x+50, 100, x+100, 100)
	}
	comb := fixed(slanted(1, append(corners, 100_000, 0)...))
	checker := stack{m1: spacing20}.rules(t).NewChecker()
	got := describe(checker.Check(shapes(comb, wire(2, 50_065, 150, 50_085, 300)), geom.R(50_000, 0, 50_200, 300)))
	if want := "SPACING 50050 150 50065 200; SPACING 50085 150 50100 200"; got != want || len(checker.planes[m1].pieces) > 10 {
		t.Errorf("got %q from %d pieces, want %q", got, len(checker.planes[m1].pieces), want)
	}
}

func TestALongCheckCanBeStopped(t *testing.T) {
	list, checker := scatter(rand.New(rand.NewPCG(1, 1)), 8000, 6000), stack{m1: spacing20}.rules(t).NewChecker()
	all := len(checker.Check(list, everywhere))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	checker.StopWith(ctx)
	if some := len(checker.Check(list, everywhere)); some > all/4 {
		t.Errorf("a stopped check found %d markers of %d", some, all)
	}
}
