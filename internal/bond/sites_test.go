package bond

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"
	"pgregory.net/rapid"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/legalize"
)

// A scene is a random design, and what a slow answer needs to know of it.
// Its three layers are M1, V1 and M2, and its units are hundredths of a micron.
type scene struct {
	spacing   [3]int64
	via       [3]geom.Rect
	die       geom.Shape
	obstacles []obstacle
	rules     Rules
}

type obstacle struct {
	shape   geom.Shape
	layer   int
	spacing int64
}

var sceneLayers = [3]string{"M1", "V1", "M2"}

func drawRect(t *rapid.T, low, high, size int64) geom.Rect {
	at, side := rapid.Int64Range(low, high), rapid.Int64Range(1, size)
	x, y := at.Draw(t, "x"), at.Draw(t, "y")
	return geom.R(x, y, x+side.Draw(t, "width"), y+side.Draw(t, "height"))
}

// drawShape returns a rectangle, a U, an octagon, a triangle or a dart, turned at random.
func drawShape(t *rapid.T, least int64) geom.Shape {
	a, b := rapid.Int64Range(least, 15).Draw(t, "a"), rapid.Int64Range(least, 15).Draw(t, "b")
	corners := rapid.SampledFrom([][]int64{
		{0, 0, 3 * a, 0, 3 * a, 3 * b, 0, 3 * b},
		{0, 0, 3 * a, 0, 3 * a, 3 * b, 2 * a, 3 * b, 2 * a, b, a, b, a, 2 * b, 0, 2 * b},
		{a, 0, a + b, 0, 2*a + b, a, 2*a + b, a + b, a + b, 2*a + b, a, 2*a + b, 0, a + b, 0, a},
		{0, 0, 3*a + 1, b, a, 3*b + 1},
		{0, 0, 2 * a, b, 3 * a, 0, 2 * a, 3 * b},
	}).Draw(t, "corners")
	shape := geom.Polygon(lo.Map(lo.Chunk(corners, 2), func(c []int64, _ int) geom.Point { return geom.Point{X: c[0], Y: c[1]} }))
	shape = shape.Place(geom.Orient(rapid.IntRange(0, 7).Draw(t, "orient")), geom.Point{})
	return shape.Place(geom.N, drawRect(t, -20, 20, 1).Min.Sub(shape.Box.Center()))
}

func drawScene(t *rapid.T) scene {
	s := scene{die: drawShape(t, 10)}
	for layer := range 3 {
		s.spacing[layer], s.via[layer] = rapid.Int64Range(0, 2).Draw(t, "spacing"), drawRect(t, -2, 0, 3)
	}
	for range rapid.IntRange(0, 4).Draw(t, "obstacles") {
		o := obstacle{drawShape(t, 1), rapid.IntRange(0, 2).Draw(t, "layer"), rapid.Int64Range(-3, 4).Draw(t, "own spacing")}
		if rapid.Bool().Draw(t, "rectangle") {
			o.shape = geom.Shape{Box: drawRect(t, -20, 20, 9)}
		}
		s.obstacles = append(s.obstacles, o)
	}
	s.rules = Rules{Origin: new(drawRect(t, -50, 50, 1).Min), Stagger: rapid.Bool().Draw(t, "stagger")}
	s.rules.Pitch = &geom.Point{X: s.via[1].Dx() + s.spacing[1] + rapid.Int64Range(0, 2).Draw(t, "slack"), Y: s.via[1].Dy() + s.spacing[1]}
	if s.rules.Stagger {
		s.rules.Pitch.X += s.rules.Pitch.X % 2
	}
	s.rules.Keepout = rapid.Ptr(rapid.Int64Range(0, 3), true).Draw(t, "keepout")
	if rapid.IntRange(0, 3).Draw(t, "has region") == 0 {
		s.rules.Region = new(drawRect(t, -20, 0, 40))
	}
	return s
}

func (s scene) texts() (lefText, defText string) {
	points := func(shape geom.Shape) string {
		corners := lo.CoalesceSliceOrEmpty(shape.Poly, []geom.Point{shape.Box.Min, shape.Box.Max})
		return strings.Join(lo.Map(corners, func(p geom.Point, _ int) string { return fmt.Sprintf("( %d %d )", p.X, p.Y) }), " ")
	}
	var via, blockages, fills string
	for layer, name := range sceneLayers {
		lefText += fmt.Sprintf("LAYER %s TYPE %s ; SPACING 0.0%d ; END %[1]s\n", name, lo.Ternary(layer == 1, "CUT", "ROUTING"), s.spacing[layer])
		via += fmt.Sprintf(" + RECT %s %s", name, points(geom.Shape{Box: s.via[layer]}))
	}
	for _, o := range s.obstacles {
		layer, shape := "- LAYER "+sceneLayers[o.layer], lo.Ternary(o.shape.Poly == nil, " RECT ", " POLYGON ")+points(o.shape)+" ;\n"
		switch {
		case o.spacing >= 0:
			blockages += fmt.Sprintf("%s + SPACING %d%s", layer, o.spacing, shape)
		case o.spacing == -1:
			fills += layer + shape
		default:
			blockages += layer + shape
		}
	}
	return lefText, fmt.Sprintf(`DESIGN d ; UNITS DISTANCE MICRONS 100 ; DIEAREA %s ;
		VIAS 1 ; - B %s ; END VIAS BLOCKAGES 0 ; %s END BLOCKAGES FILLS 0 ; %s END FILLS
		NETS 1 ; - n + ROUTED M1 ( 0 0 ) B ; END NETS END DESIGN`, points(s.die), via, blockages, fills)
}

// faults judges one place by the definitions, shape by shape.
func (s scene) faults(p geom.Point) (faults []Fault) {
	var blocked, outside bool
	for layer, box := range s.via {
		pad := box.Add(p.Sub(s.via[1].Center()))
		outside = outside || !planar.Inside(pad, s.die)
		for _, o := range s.obstacles {
			keepout := max(lo.FromPtrOr(s.rules.Keepout, s.spacing[layer]), o.spacing)
			blocked = blocked || o.layer == layer && planar.Overlaps(pad.Grow(keepout), o.shape)
		}
	}
	return lo.Compact([]Fault{
		lo.Ternary(s.isSite(p), "", OffLattice),
		lo.Ternary(blocked, OnObstacle, ""),
		lo.Ternary(outside, OutsideDie, ""),
		lo.Ternary(s.rules.Region != nil && !s.rules.Region.Contains(p), OutsideRegion, ""),
	})
}

func (s scene) isSite(p geom.Point) bool {
	from, pitch := p.Sub(*s.rules.Origin), *s.rules.Pitch
	if s.rules.Stagger && from.Y/pitch.Y%2 != 0 {
		from.X -= pitch.X / 2
	}
	return from.X%pitch.X == 0 && from.Y%pitch.Y == 0
}

func allows(p legalize.Problem, site geom.Point) bool {
	return p.Window.Contains(site) && !slices.ContainsFunc(p.Forbidden, func(r geom.Rect) bool { return r.Contains(site) })
}

func TestLegalSitesAgreeWithJudgingEachSite(t *testing.T) {
	var legalSeen, blockedSeen int
	rapid.Check(t, func(rt *rapid.T) {
		s := drawScene(rt)
		lefText, defText := s.texts()
		set := mustFind(t, lefText, defText, Selection{ViaLayer: "V1"})
		sites := mustSites(t, set, s.rules)
		problem, box := sites.Problem(), s.die.Box.Grow(4)
		var all, legal []geom.Point
		for y := box.Min.Y; y <= box.Max.Y; y++ {
			for x := box.Min.X; x <= box.Max.X; x++ {
				p := geom.Point{X: x, Y: y}
				if !s.isSite(p) && (x+5*y)%7 != 0 {
					continue
				}
				want := s.faults(p)
				if got := lo.Map(sites.Check([]geom.Point{p}), func(v Violation, _ int) Fault { return v.Fault }); !slices.Equal(got, want) {
					rt.Fatalf("faults at %v are %v, want %v\n%s", p, got, want, defText)
				}
				if !s.isSite(p) {
					continue
				}
				if allows(problem, p) != (len(want) == 0) {
					rt.Fatalf("the solver is told that %v is legal: %v, but its faults are %v\n%s", p, allows(problem, p), want, defText)
				}
				if all = append(all, p); len(want) == 0 {
					legal = append(legal, p)
				}
				blockedSeen += lo.Count(want, OnObstacle)
			}
		}
		legalSeen += len(legal)
		listed := mustSites(t, set, Rules{Listed: all, Keepout: s.rules.Keepout, Region: s.rules.Region})
		if got := listed.Problem().Sites; !slices.Equal(got, legal) {
			rt.Fatalf("legal listed sites are %v, want %v\n%s", got, legal, defText)
		}
	})
	if legalSeen < 500 || blockedSeen < 500 {
		t.Errorf("the scenes are too one-sided: %d legal sites, %d blocked", legalSeen, blockedSeen)
	}
}

func TestNeighboursAgreeWithAllPairs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		places := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) geom.Point { return drawRect(t, -9, 9, 1).Min }), 0, 12).Draw(t, "places")
		least := drawRect(t, 1, 4, 1).Min
		near := func(i, j int) bool {
			d := places[i].Sub(places[j])
			return i != j && max(d.X, -d.X) < least.X && max(d.Y, -d.Y) < least.Y
		}
		for i, other := range neighbours(places, least) {
			crowded := slices.ContainsFunc(lo.Range(len(places)), func(j int) bool { return near(i, j) })
			shared := lo.Count(places, places[i]) > 1
			if crowded != (other >= 0) || crowded && (!near(i, other) || shared != (places[other] == places[i])) {
				t.Fatalf("place %d has the neighbour %d", i, other)
			}
		}
	})
}
