package planar

import (
	"testing"

	"github.com/padsnap/padsnap/geom"
)

func TestJoinsNeedsMoreThanPoints(t *testing.T) {
	polygon := func(xy ...int64) geom.Shape {
		var corners []geom.Point
		for i := 0; i < len(xy); i += 2 {
			corners = append(corners, geom.Point{X: xy[i], Y: xy[i+1]})
		}
		return geom.Polygon(corners)
	}
	box := func(x0, y0, x1, y1 int64) geom.Shape { return geom.Shape{Box: geom.R(x0, y0, x1, y1)} }
	diamond := polygon(0, 10, 10, 0, 20, 10, 10, 20)
	for name, c := range map[string]struct {
		other geom.Shape
		want  bool
	}{
		"a corner on a slanted edge":     {box(0, 0, 5, 5), false},
		"a corner one unit in":           {box(0, 0, 6, 5), true},
		"an edge at the tip":             {box(20, 0, 30, 20), false},
		"a shared slanted stretch":       {polygon(2, 8, 2, 2, 8, 2), true},
		"all inside":                     {box(9, 9, 11, 11), true},
		"inside, with its corners on it": {box(5, 5, 15, 15), true},
		"the same":                       {diamond, true},
		"two points":                     {polygon(5, 5, 0, -5, 20, -5, 15, 5, 10, -2), false},
		"a bar across":                   {box(-5, 8, 25, 9), true},
		"apart":                          {box(0, 0, 4, 4), false},
	} {
		if Joins(diamond, c.other) != c.want || Joins(c.other, diamond) != c.want {
			t.Errorf("%s: want %v", name, c.want)
		}
	}
}
