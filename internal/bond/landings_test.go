package bond

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/text/table"
)

// Both metals want their rectangles on tracks, which end short of the die. The pads are too narrow for the table of M2.
const growingLEF = `MANUFACTURINGGRID 0.01 ;
LAYER M1 TYPE ROUTING ; DIRECTION HORIZONTAL ; WIDTH 0.1 ; SPACING 0.1 ; SPACING 0.15 ENDOFLINE 0.5 WITHIN 0.02 ;
  PROPERTY LEF58_RIGHTWAYONGRIDONLY "RIGHTWAYONGRIDONLY ;" ; END M1
LAYER V1 TYPE CUT ; SPACING 0.1 ; END V1
LAYER M2 TYPE ROUTING ; DIRECTION VERTICAL ; WIDTH 0.1 ; SPACING 0.1 ; PROPERTY LEF58_WIDTHTABLE "WIDTHTABLE 0.1 0.5 0.7 ;" ; %s END M2
VIA B LAYER M1 ; RECT -0.15 -0.15 0.15 0.15 ; LAYER V1 ; RECT -0.1 -0.1 0.1 0.1 ; LAYER M2 ; RECT -0.15 -0.15 0.15 0.15 ; END B
`

func growingDEF(random *rand.Rand) string {
	point := func() geom.Point { return geom.Point{X: 10 * random.Int64N(600), Y: 10 * random.Int64N(600)} }
	var blockages string
	for range 14 {
		p := point()
		blockages += fmt.Sprintf("- LAYER M%d RECT ( %d %d ) ( %d %d ) ; ", 1+random.IntN(2), p.X, p.Y, p.X+10+10*random.Int64N(150), p.Y+10+10*random.Int64N(150))
	}
	wire := point()
	return fmt.Sprintf(`DESIGN d ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( 6000 6000 ) ;
		TRACKS Y 1500 DO 22 STEP 200 LAYER M1 ; TRACKS X 100 DO 22 STEP 200 LAYER M2 ; BLOCKAGES 14 ; %s END BLOCKAGES
		NETS 2 ; - a + ROUTED M1 ( 0 0 ) B + FIXED M1 ( 0 %d ) ( %d * ) ; - b + ROUTED M1 ( 0 0 ) B ; END NETS END DESIGN`, blockages, wire.Y, wire.X+100)
}

// hasLanding says by the definition whether each pad of a terminal has, on a site, one landing that is clear of everything at once.
func hasLanding(s *Sites, terminal int, site geom.Point) bool {
	t, c := &s.Terminals[terminal], s.newClearance()
	return lo.EveryBy(s.growth[t.form.index], func(g growing) bool {
		choices := g.landings.At(site)
		return choices.AsItIs || slices.ContainsFunc(choices.Boxes, func(box geom.Rect) bool {
			free := planar.Inside(box.Add(site), *s.Design.DEF.Die)
			s.Model.WalkObstacles(s.Index.NewWalker(), s.Design.Only(g.pad.Layer), func(o *design.Object) {
				for _, shape := range drc.AppendObject(nil, s.Index.Netlist, o) {
					grown := g.pad.Shape
					grown.Box = box.Add(site)
					free = free && (o.Net == int(t.nets[0]) || !c.sites.tooClose(grown, shape) && !c.endTooClose(grown, shape))
				}
			})
			return free
		})
	})
}

func TestASiteIsLegalOnlyIfALandingFitsThere(t *testing.T) {
	random, lost, legal := rand.New(rand.NewPCG(9, 9)), 0, 0
	for round := range 16 {
		text := growingDEF(random)
		technology := fmt.Sprintf(growingLEF, lo.Ternary(round%2 == 0, `PROPERTY LEF58_RIGHTWAYONGRIDONLY "RIGHTWAYONGRIDONLY ;" ;`, ""))
		set := mustFind(t, technology, text, Selection{ViaLayers: []string{"V1"}})
		sites := mustSites(t, set, Rules{Pitch: pt(340, 370), Origin: pt(10*random.Int64N(34), 10*random.Int64N(37)), Stagger: round%3 == 0})
		var all []table.Site
		sites.lattice().Sites(set.Design.DEF.Die.Box, func(p geom.Point) bool { all = append(all, table.Site{At: p}); return true })
		onLattice, listed, padsFit := lo.Must(sites.Legal(t.Context())), lo.Must(mustSites(t, set, Rules{Map: all}).Legal(t.Context())), lo.Must(sites.WithoutLandings().Legal(t.Context()))
		for _, site := range all {
			p := site.At
			violations := sites.Check([]geom.Point{p, p})
			for i := range set.Terminals {
				checked := !slices.ContainsFunc(violations, func(v Violation) bool { return v.Terminal == i && v.Fault != SharedSite })
				want := padsFit.Allows(i, p) && hasLanding(sites, i, p)
				if onLattice.Allows(i, p) != want || listed.Allows(i, p) != want || checked != want {
					t.Fatalf("round %d: %v is legal for terminal %d: %v; but the lattice says %v, the list %v and check %v\n%s",
						round, p, i, want, onLattice.Allows(i, p), listed.Allows(i, p), checked, text)
				}
				if want {
					legal++
				} else if padsFit.Allows(i, p) {
					lost++
				}
			}
		}
	}
	if legal < 500 || lost < 500 {
		t.Errorf("the designs are one-sided: %d legal sites, and %d lost to landings", legal, lost)
	}
}
