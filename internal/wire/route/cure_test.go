package route

import (
	"slices"
	"testing"

	"github.com/padsnap/padsnap/geom"
)

func TestAPileIsOneBox(t *testing.T) {
	square := func(x int64) geom.Rect { return geom.Rect{Min: geom.Point{X: x}, Max: geom.Point{X: x + 10, Y: 10}} }
	boxes := append(slices.Repeat([]geom.Rect{square(0), square(3)}, 500), square(100))
	want := []geom.Rect{square(0).Union(square(3)), square(100)}
	if got := unitePiles(boxes, 20); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
