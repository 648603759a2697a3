package synth

import (
	"math"
	"reflect"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
)

const size = 10_000 // a square, so that the full window needs no more

func TestFamiliesHaveTheirFillAndFollowTheSeed(t *testing.T) {
	for _, family := range Families {
		in := Make(family.Name, size, 1)
		side := float64(in.Window.Dx()/Pitch + 1)
		if fill := float64(len(in.Points)) / (side * side); len(in.Points) != size || fill > family.fill || fill < 0.97*family.fill {
			t.Errorf("%s has %d points, and fills %.3f", family.Name, len(in.Points), fill)
		}
		if !reflect.DeepEqual(in, Make(family.Name, size, 1)) || family.Name != "point" && reflect.DeepEqual(in, Make(family.Name, size, 2)) {
			t.Errorf("%s does not follow its seed", family.Name)
		}
	}
}

// densest returns the most points for each site in a square of ten by ten sites.
func densest(in Instance) float64 {
	counts := lo.CountValuesBy(in.Points, func(p geom.Point) geom.Point { return geom.Point{X: p.X / Pitch / 10, Y: p.Y / Pitch / 10} })
	return float64(lo.Max(lo.Values(counts))) / 100
}

func TestCrowdsPeakAsStated(t *testing.T) {
	for name, want := range map[string][2]float64{"half": {0.5, 0.9}, "pile": {3.3, 4.5}, "clustered": {2, 10}} {
		if got := densest(Make(name, size, 1)); got < want[0] || got > want[1] {
			t.Errorf("%s peaks at %v points for each site, not within %v", name, got, want)
		}
	}
}

func TestATenthWeighsThreeAndATenthTen(t *testing.T) {
	counts := lo.CountValues(Make("half", size, 1).Weights(1))
	for weight, share := range map[int64]float64{1: 0.8, 3: 0.1, 10: 0.1} {
		if got := float64(counts[weight]) / size; math.Abs(got-share) > 0.015 {
			t.Errorf("%.3f of the points weigh %d", got, weight)
		}
	}
}

func TestBoxesRangeFromASiteToHalfTheWindow(t *testing.T) {
	in := Make("clustered", size, 1)
	boxes := lo.Flatten(in.Boxes(1))
	widths := lo.Map(boxes, func(box geom.Rect, _ int) int64 { return box.Dx() })
	if half := in.Window.Dx() / 2; len(boxes) != 2*size || lo.Min(widths) > Pitch || lo.Max(widths) > half+1 || lo.Max(widths) < half*9/10 {
		t.Errorf("%d boxes are from %d to %d wide, in a window of %d", len(boxes), lo.Min(widths), lo.Max(widths), in.Window.Dx())
	}
	if !lo.EveryBy(boxes, func(box geom.Rect) bool { return !box.Empty() && box.Intersect(in.Window) == box }) {
		t.Error("a box leaves the window")
	}
}
