package bond

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"
	"pgregory.net/rapid"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/legalize"
)

// The same cases every time, unless -rapid.seed asks for others.
func init() { lo.Must0(flag.Set("rapid.seed", "1")) }

// A scene is a random design, and what a slow answer needs to know of it.
// Its three layers are M1, V1 and M2, and its units are hundredths of a micron.
type scene struct {
	spacing   [3]int64
	via       [3]geom.Rect
	die       geom.Shape
	obstacles []barrier
	rules     Rules
}

type barrier struct {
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
		s.spacing[layer], s.via[layer] = rapid.Int64Range(1, 3).Draw(t, "spacing"), drawRect(t, -2, 0, 3)
	}
	for range rapid.IntRange(0, 4).Draw(t, "obstacles") {
		o := barrier{drawShape(t, 1), rapid.IntRange(0, 2).Draw(t, "layer"), rapid.Int64Range(-3, 4).Draw(t, "own spacing")}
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
			keepout := s.rules.Keepout
			inKeepout := keepout != nil && planar.Overlaps(pad.Grow(*keepout), o.shape)
			ruled := keepout == nil || *keepout >= s.spacing[layer] || o.spacing >= 0
			tooClose := planar.Closer(geom.Shape{Box: pad}, o.shape, lo.Ternary(o.spacing >= 0, o.spacing, s.spacing[layer]))
			if o.spacing == 0 { // a blockage is no metal, so touching it is no short
				tooClose = planar.Overlaps(pad, o.shape)
			}
			blocked = blocked || o.layer == layer && (inKeepout || ruled && tooClose)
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

// allows reads a problem as the solver does, for a point and a site of its lattice or list.
func allows(p legalize.Problem, point int, site geom.Point) bool {
	class := lo.NthOrEmpty(p.Classes, lo.NthOrEmpty(p.ClassOf, point))
	return slices.Contains(class.Allowed, site) || (p.Window == nil || p.Window.Contains(site)) &&
		!slices.ContainsFunc(slices.Concat(p.Forbidden, class.Forbidden), func(r geom.Rect) bool { return r.Contains(site) })
}

func TestLegalSitesAgreeWithJudgingEachSite(t *testing.T) {
	var legalSeen, blockedSeen int
	rapid.Check(t, func(rt *rapid.T) {
		s := drawScene(rt)
		lefText, defText := s.texts()
		set := mustFind(t, lefText, defText, Selection{ViaLayers: []string{"V1"}})
		sites := mustSites(t, set, s.rules)
		problem, box := lo.Must(sites.Legal(t.Context())).Problem(), s.die.Box.Grow(4)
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
				if allows(problem, 0, p) != (len(want) == 0) {
					rt.Fatalf("the solver is told that %v is legal: %v, but its faults are %v\n%s", p, allows(problem, 0, p), want, defText)
				}
				if all = append(all, p); len(want) == 0 {
					legal = append(legal, p)
				}
				blockedSeen += lo.Count(want, OnObstacle)
			}
		}
		legalSeen += len(legal)
		listed := mustSites(t, set, Rules{Map: lo.Map(all, func(p geom.Point, _ int) table.Site { return table.Site{At: p} }), Keepout: s.rules.Keepout, Region: s.rules.Region})
		problem = lo.Must(listed.Legal(t.Context())).Problem()
		if got := lo.Filter(problem.Sites, func(p geom.Point, _ int) bool { return allows(problem, 0, p) }); !slices.Equal(got, legal) {
			rt.Fatalf("legal listed sites are %v, want %v\n%s", got, legal, defText)
		}
	})
	if legalSeen < 100 || blockedSeen < 100 {
		t.Errorf("the scenes are too one-sided: %d legal sites, %d blocked", legalSeen, blockedSeen)
	}
}

const mixedLEF = `LAYER M1 TYPE ROUTING ; DIRECTION HORIZONTAL ; WIDTH 0.2 ; SPACING 0.2 ; SPACING 0.5 ENDOFLINE 0.5 WITHIN 0.1 ; END M1
LAYER V1 TYPE CUT ; SPACING 0.5 CENTERTOCENTER ; END V1
LAYER M2 TYPE ROUTING ; DIRECTION VERTICAL ; WIDTH 0.2 ; SPACINGTABLE PARALLELRUNLENGTH 0 0.5 WIDTH 0 0.1 0.1 WIDTH 1 0.1 0.6 ; END M2
VIA B LAYER M1 ; RECT -0.3 -0.1 0.3 0.1 ; LAYER V1 ; RECT -0.1 -0.1 0.1 0.1 ; LAYER M2 ; RECT -0.1 -0.3 0.1 0.3 ; END B
MACRO TALL CLASS COVER BUMP ; SIZE 0.4 BY 0.6 ; PIN P PORT LAYER M2 ; RECT 0 0 0.4 0.6 ; END END P OBS LAYER M1 ; RECT 0 0 0.2 0.6 ; END END TALL
MACRO KITE CLASS COVER BUMP ; SIZE 0.6 BY 0.6 ; PIN P PORT LAYER M2 ; POLYGON 0.3 0 0.6 0.2 0.3 0.6 0 0.2 ; END END P END KITE
MACRO IO CLASS PAD ; SIZE 4 BY 4 ; PIN P PORT LAYER M2 ; RECT 0 0 4 1.5 ; RECT 0 0 0.3 4 ; LAYER M1 ; RECT 2 2 3 2.2 ; END END P END IO
`

// mixedDEF has terminals that differ in their legal sites: by shape, turn, net and blockage.
func mixedDEF(random *rand.Rand) string {
	point := func() string { return fmt.Sprintf("( %d %d )", 50*random.IntN(400), 50*random.IntN(400)) }
	var components, nets string
	for i := range 4 {
		components += fmt.Sprintf("- b%d %s + PLACED %s %v ; - io%[1]d IO + FIXED %[5]s %[4]v ;\n",
			i, []string{"TALL", "KITE"}[random.IntN(2)], point(), geom.Orient(random.IntN(8)), point())
		nets += fmt.Sprintf("- n%d ( b%[1]d P ) ( io%[1]d P ) + USE %s + FIXED M%d %d %s ( * %d ) NEW M1 0 %s B %v ;\n",
			i, []string{"SIGNAL", "POWER"}[i%2], 1+random.IntN(2), []int{200, 1200, 9000}[random.IntN(3)], point(), 50*random.IntN(400), point(), geom.Orient(random.IntN(8)))
	}
	blockages := fmt.Sprintf("- LAYER M2 + EXCEPTPGNET RECT %s %s ; - LAYER M1 + SPACING 700 RECT %s %s ;", point(), point(), point(), point())
	return testDEF("COMPONENTS 8 ; " + components + "END COMPONENTS BLOCKAGES 2 ; " + blockages + " END BLOCKAGES SPECIALNETS 4 ; " + nets + "END SPECIALNETS")
}

func TestEachTerminalIsOfferedJustTheSitesThatCheckAccepts(t *testing.T) {
	random, withClasses, freed := rand.New(rand.NewPCG(4, 4)), 0, 0
	for round := range 40 {
		text := mixedDEF(random)
		set := mustFind(t, mixedLEF, text, Selection{ViaLayers: [][]string{nil, {"V1"}}[round%2], MovePower: true})
		sites := mustSites(t, set, Rules{Pitch: pt(800, 750), Origin: pt(50*random.Int64N(16), 0), Stagger: round%3 == 0})
		problem := lo.Must(sites.Legal(t.Context())).Problem()
		withClasses += min(len(problem.Classes), 1)
		freed += lo.SumBy(problem.Classes, func(c legalize.Class) int { return len(c.Allowed) })
		sites.lattice().Sites(geom.R(0, 0, 20000, 20000), func(site geom.Point) bool {
			violations := sites.Check(slices.Repeat([]geom.Point{site}, len(problem.Points)))
			for i := range problem.Points {
				legal := !slices.ContainsFunc(violations, func(v Violation) bool { return v.Terminal == i && v.Fault != SharedSite })
				if allows(problem, i, site) != legal {
					t.Fatalf("check finds %v legal for %s: %v, but the solver is told otherwise\n%s", site, set.Terminals[i].Name, legal, text)
				}
			}
			return true
		})
	}
	if withClasses < 30 || freed < 100 {
		t.Errorf("the designs are too plain: %d have classes, and %d sites are freed", withClasses, freed)
	}
}
