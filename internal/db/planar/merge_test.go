package planar

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/padsnap/padsnap/geom"
)

// A bitmap holds the unit squares that some boxes cover, by their lower left corners.
type bitmap map[geom.Point]bool

func paint(boxes ...geom.Rect) bitmap {
	b := bitmap{}
	for _, r := range boxes {
		for y := r.Min.Y; y < r.Max.Y; y++ {
			for x := r.Min.X; x < r.Max.X; x++ {
				b[geom.Point{X: x, Y: y}] = true
			}
		}
	}
	return b
}

func (b bitmap) holds(r geom.Rect) bool {
	for p := range paint(r) {
		if !b[p] {
			return false
		}
	}
	return true
}

const bitmapSide = 7

func randomBoxes(random *rand.Rand) (boxes []geom.Rect) {
	for range 1 + random.IntN(7) {
		x, y := random.Int64N(bitmapSide), random.Int64N(bitmapSide)
		boxes = append(boxes, geom.R(x, y, min(x+1+random.Int64N(4), bitmapSide), min(y+1+random.Int64N(4), bitmapSide)))
	}
	return boxes
}

func everyBox() (boxes []geom.Rect) {
	for low := range paint(geom.R(0, 0, bitmapSide, bitmapSide)) {
		for high := range paint(geom.R(low.X+1, low.Y+1, bitmapSide+1, bitmapSide+1)) {
			boxes = append(boxes, geom.Rect{Min: low, Max: high})
		}
	}
	return boxes
}

func TestMaximalRectanglesAndCoverAgainstABitmap(t *testing.T) {
	random, all := rand.New(rand.NewPCG(5, 6)), everyBox()
	var m Merger
	for range 100 {
		boxes := randomBoxes(random)
		b, want := paint(boxes...), 0
		got, area := m.AppendMaximal(nil, boxes)
		for _, r := range all {
			held := b.holds(r)
			maximal := held && !slices.ContainsFunc([]Heading{East, North, West, South}, func(h Heading) bool { return b.holds(r.Union(r.Add(h.Step(1)))) })
			if Covered(r, boxes) != held || slices.Contains(got, r) != maximal {
				t.Fatalf("in %v, %v is held: %v, and maximal: %v; got %v", boxes, r, held, maximal, got)
			}
			if maximal {
				want++
			}
		}
		if len(got) != want || area != int64(len(b)) {
			t.Fatalf("%v: got %v with area %d, want %d with area %d", boxes, got, area, want, len(b))
		}
	}
}

func TestEdgesAgainstABitmap(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	var m Merger
	for range 500 {
		boxes := randomBoxes(random)
		b, edges, perimeter := paint(boxes...), m.AppendEdges(AppendRectEdges(nil, geom.R(-3, -3, -1, -1)), boxes), int64(0)
		for p := range b {
			for h := range Heading(4) {
				if !b[p.Add(h.Step(1))] {
					perimeter++
				}
			}
		}
		for i, e := range edges[4:] {
			next, box := edges[e.Next], e.Box()
			inside, outside := box.Union(box.Add(e.Heading.Left().Step(1))), paint(box.Union(box.Add(e.Heading.Right().Step(1))))
			for p := range outside {
				if b[p] {
					t.Fatalf("in %v, %v has metal to its right", boxes, e)
				}
			}
			if !b.holds(inside) || e.To != e.From.Add(e.Heading.Step(e.Length())) || next.From != e.To || int(next.Prev) != i+4 || next.Heading&1 == e.Heading&1 {
				t.Fatalf("in %v, %v is followed by %v", boxes, e, next)
			}
			perimeter -= e.Length()
		}
		if perimeter != 0 {
			t.Fatalf("the edges of %v are off by %d", boxes, perimeter)
		}
	}
}

func TestSlices(t *testing.T) {
	u := polygon(0, 0, 9, 0, 9, 8, 6, 8, 6, 3, 2, 3, 2, 5, 0, 5)
	want := []geom.Rect{geom.R(0, 0, 9, 3), geom.R(0, 3, 2, 5), geom.R(6, 3, 9, 5), geom.R(6, 5, 9, 8)}
	if got := new(Merger).AppendSlices(nil, u); !slices.Equal(got, want) || !Rectilinear(u) {
		t.Errorf("got %v", got)
	}
}

func TestWidthAndArea(t *testing.T) {
	diagonal := polygon(0, 0, 300, 400, 292, 406, -8, 6)
	if got := []int64{Width(diagonal), Width(geom.Shape{Box: geom.R(0, 0, 7, 9)}), Area(geom.R(0, 0, 7, 9)), Area(geom.R(0, 0, 1<<40, 1<<40))}; !slices.Equal(got, []int64{10, 7, 63, MaxArea}) || Rectilinear(diagonal) {
		t.Errorf("got %v", got)
	}
}
