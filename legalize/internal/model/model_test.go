package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
)

func TestAPairCostsBothMoves(t *testing.T) {
	p, site := &Mover{Limit: cost.NoLimit, MateLimit: cost.NoLimit, Mate: geom.Point{X: 3, Y: 9}, Weight: 2}, geom.Point{X: 3, Y: 4}
	for norm, want := range map[int]struct {
		cost   float64
		longer int64
	}{1: {24, 7}, 2: {20, 5}, 3: {2 * (math.Cbrt(91) + 5), 5}, -1: {18, 5}} {
		m := (&Instance{Model: cost.Model{Norm: norm, Mates: []geom.Point{p.Mate}, MaxMove: 5}}).Metric()
		a, b := m.Moves(p, site)
		if cost := m.Cost(p, a, b); math.Abs(cost-want.cost) > 1e-12 || m.Longer(p, site) != want.longer || m.Allows(p, site) != (norm != 1) {
			t.Errorf("norm %d: the cost is %v and the longer move %d; want %+v", norm, cost, m.Longer(p, site), want)
		}
	}
}

func TestTangentsLieBelowAllLengths(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	point := func() geom.Point { return geom.Point{X: rng.Int64N(21) - 10, Y: rng.Int64N(21) - 10} }
	for _, norm := range []int{1, 2, 3, 50, 5000, -1} {
		m := (&Instance{Model: cost.Model{Norm: norm}}).Metric()
		for range 2000 {
			at, other := point(), point()
			length, gx, gy := m.Tangent(at)
			if plane := length + Dot(gx, gy, float64(other.X-at.X), float64(other.Y-at.Y)); plane > m.Length(other)+1e-9 || length < 0.999*m.Length(at) {
				t.Fatalf("norm %d: the tangent at %v reaches %v at %v", norm, at, plane, other)
			}
		}
	}
}

func TestZOrderKeepsQuadrantsTogether(t *testing.T) {
	points := []geom.Point{{X: 3, Y: 3}, {}, {X: 2}, {Y: 2}, {X: 1, Y: 1}}
	if got := ZOrder(points, 0); !slices.Equal(got, []int32{1, 4, 2, 3, 0}) {
		t.Errorf("the order is %v", got)
	}
}
