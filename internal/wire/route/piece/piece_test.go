package piece

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
)

func xy(x, y int64) geom.Point { return geom.Point{X: x, Y: y} }

func TestDistancesAlongAWireAgreeWithItsPoints(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	point := func() geom.Point { return xy(random.Int64N(21)-10, random.Int64N(21)-10) }
	for range 1000 {
		from, step, length := point(), xy(random.Int64N(3)-1, random.Int64N(3)-1), 1+random.Int64N(12)
		if step == xy(0, 0) {
			continue
		}
		wire, box, other := NewWire(0, from, from.Add(xy(length*step.X, length*step.Y)), 4), axial.Box(point(), point()), point()
		squared := func(p geom.Point) int64 { d := p.Sub(other); return d.X*d.X + d.Y*d.Y }
		nearest := squared(wire.PointAt(wire.Project(other)))
		for d := range length + 1 {
			p := from.Add(xy(d*step.X, d*step.Y))
			if wire.PointAt(d) != p || wire.Within(box).Holds(d) != box.Contains(p) || squared(p) < nearest {
				t.Fatalf("%+v is wrong at %d, with %v and %v", wire, d, box, other)
			}
		}
	}
}

func TestAPartKeepsOnlyTheExtensionsOfTheEndsThatItHas(t *testing.T) {
	wire := NewWire(0, xy(10, 0), xy(0, 0), 4)
	wire.Past = [2]int64{0, 7}
	for kept, want := range map[axial.Span]string{
		axial.Between(0, 10): "{10 0} {0 0} [0 7]", axial.Between(0, 4): "{10 0} {6 0} [0 2]", axial.Between(3, 10): "{7 0} {0 0} [2 7]",
	} {
		if part := wire.Part(kept); fmt.Sprint(part.From, part.To, part.Past) != want {
			t.Errorf("%v: got %+v, want %s", kept, part, want)
		}
	}
}

func TestWhereTwoWiresMeet(t *testing.T) {
	wire := NewWire(0, xy(0, 0), xy(10, 0), 2)
	for name, c := range map[string]struct {
		from, to geom.Point
		want     int64
	}{
		"across": {xy(4, -5), xy(4, 5), 4}, "slanted": {xy(3, -3), xy(9, 3), 6},
		"in line after it": {xy(7, 0), xy(20, 0), 7}, "in line before it": {xy(-9, 0), xy(2, 0), 2},
	} {
		other := NewWire(0, c.from, c.to, 2)
		if got := wire.Meeting(&other); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}
