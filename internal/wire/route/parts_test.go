package route

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/padsnap/padsnap/geom"
)

func TestShapeIndexFindsEachBoxOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var index shapeIndex
	for _, scale := range []int64{1, 1 << 30} { // the larger does not fit 32 bits
		box := func() geom.Rect {
			x, y := random.Int64N(1200)-100, random.Int64N(1200)-100
			return geom.R(x*scale, y*scale, (x+random.Int64N(300))*scale, (y+random.Int64N(30))*scale)
		}
		index.reset(geom.R(-100*scale, -100*scale, 1400*scale, 1200*scale), 5*scale)
		var boxes []geom.Rect
		for i := range int32(400) {
			boxes = append(boxes, box())
			index.add(boxes[i], i)
			query, want := box(), []int32{}
			for k, b := range boxes {
				if b.Touches(query) {
					want = append(want, int32(k))
				}
			}
			if got := slices.Sorted(slices.Values(index.query(nil, query))); !slices.Equal(got, want) {
				t.Fatalf("%v finds %v, want %v", query, got, want)
			}
		}
	}
}

func TestRangesAreFoundToTheGrid(t *testing.T) {
	got := ranges(100, 20, 5, func(d int64) bool { return d < -62 || -10 <= d && d <= 33 || d > 90 })
	if want := []span{{-far, -65}, {-10, 30}, {95, far}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEndRangesStepOverWhatIsIllegal(t *testing.T) {
	e := endRanges{illegal: []span{{30, 40}, {10, 25}, {60, far}}, limit: 100, grid: 5}
	for from, want := range map[int64]int64{3: 5, 10: 45, 55: 55, 56: far} {
		if got := e.first(from); got != want {
			t.Errorf("first(%d) = %d, want %d", from, got, want)
		}
	}
	if e.last(0) != 55 || e.last(56) != far {
		t.Errorf("last: %d, %d", e.last(0), e.last(56))
	}
}

func TestCutsOfSeveralWindowsAddUp(t *testing.T) {
	wire, e := element{0, 7}, make(edits, 1)
	e.merge(&outcome{cuts: []netCut{{0, cut{wire, span{50, 70}}}, {0, cut{element{0, 8}, span{0, 100}}}}})
	e.merge(&outcome{cuts: []netCut{{0, cut{wire, span{60, 80}}}, {0, cut{wire, span{0, 10}}}}})
	if got, want := remainder(nil, e[0].cutsOf(wire), 100), []span{{10, 50}, {80, 100}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
