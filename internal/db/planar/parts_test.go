package planar

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/padsnap/padsnap/geom"
)

func TestPartsMakeUpThePolygon(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 40 {
		var corners []geom.Point
		slack := int64(round % 2) // a star at odd angles, or a saw at 45 degrees
		for i, x := 0, int64(0); i < 12; i++ {
			angle, radius, tooth := float64(i)*math.Pi/6, 20+30*random.Float64(), 1+random.Int64N(8)
			if slack > 0 {
				corners = append(corners, geom.Point{X: int64(radius * math.Cos(angle)), Y: int64(radius * math.Sin(angle))})
				continue
			}
			corners, x = append(corners, geom.Point{X: x, Y: 20}, geom.Point{X: x + tooth, Y: 20 + tooth}, geom.Point{X: x + tooth, Y: 20}), x+tooth+2
		}
		if slack == 0 {
			corners = append(corners, geom.Point{X: corners[len(corners)-1].X - 20}, geom.Point{})
		}
		polygon := geom.Polygon(corners)
		parts, box := Parts(polygon), polygon.Box.Grow(2)
		for x := box.Min.X; x <= box.Max.X; x++ {
			for y := box.Min.Y; y <= box.Max.Y; y++ {
				at := geom.Point{X: x, Y: y}
				inPart := slices.ContainsFunc(parts, func(part geom.Shape) bool { return Contains(part, at) })
				if Contains(polygon, at) && !inPart || inPart && !Touches(polygon, geom.Shape{Box: geom.Rect{Min: at, Max: at}.Grow(slack)}) {
					t.Fatalf("round %d: the parts of %v are wrong at %v", round, corners, at)
				}
			}
		}
	}
}
