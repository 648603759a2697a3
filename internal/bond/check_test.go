package bond

import (
	"fmt"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/diag"
)

const oneVia = "NETS 1 ; - n + ROUTED M1 ( 1000 1000 ) BOND ; END NETS"

func pt(x, y int64) *geom.Point { return &geom.Point{X: x, Y: y} }

const everyObstacle = `
COMPONENTS 1 ; - ram RAM + FIXED ( 500 500 ) N ; END COMPONENTS
PINS 1 ; - in + NET in + LAYER M2 ( -100 -100 ) ( 100 100 ) + FIXED ( 7000 1000 ) N ; END PINS
BLOCKAGES 5 ;
- LAYER V1 RECT ( 8900 900 ) ( 9100 1100 ) ;
- LAYER M2 + DESIGNRULEWIDTH 4000 RECT ( 9800 8900 ) ( 9900 9100 ) ;
- LAYER M2 + FILLS RECT ( 0 0 ) ( 20000 20000 ) ;
- LAYER M3 RECT ( 0 0 ) ( 20000 20000 ) ;
- PLACEMENT RECT ( 0 0 ) ( 20000 20000 ) ;
END BLOCKAGES
FILLS 1 ; - LAYER M1 RECT ( 10900 900 ) ( 11100 1100 ) ; END FILLS
SPECIALNETS 2 ;
- VDD + USE POWER + ROUTED M1 200 ( 13000 13000 ) ( 17000 17000 ) NEW M2 0 ( 13000 1000 ) UPPER ;
- n + ROUTED M1 200 ( 0 7000 ) ( 20000 * ) ;
END SPECIALNETS
NETS 5 ;
- firm + FIXED M2 ( 19000 500 ) ( * 1500 ) ;
- n + ROUTED M1 ( 1000 7000 ) BOND ;
- signal + ROUTED M1 ( 0 11000 ) ( 20000 * ) ;
- VSS + USE GROUND + ROUTED M1 ( 15000 500 ) ( * 1500 ) ;
- clk + ROUTED M1 ( 17000 1000 ) BOND ;
END NETS`

func TestEachKindOfObstacle(t *testing.T) {
	set := mustFind(t, testLEF, testDEF(everyObstacle), Selection{ViaLayers: []string{"V1"}, Fixed: []string{"clk"}})
	sites := mustSites(t, set, Rules{Pitch: pt(2000, 2000), Origin: pt(1000, 1000), Region: new(geom.R(0, 0, 20000, 17000))})
	var got []string
	for y := int64(1000); y <= 17000; y += 2000 {
		for x := int64(1000); x < 20000; x += 2000 {
			for _, v := range sites.Check([]geom.Point{*pt(x, y)}) {
				got = append(got, sites.Place(*pt(x, y))+" "+sites.Describe(v)[len("is on an obstacle: "):])
			}
		}
	}
	expect(t, "blocked sites", got,
		"(1, 1) component ram on M1", "(7, 1) pin in on M2", "(9, 1) a blockage on V1", "(11, 1) a fill on M1",
		"(13, 1) special net VDD on M2", "(15, 1) net VSS on M1", "(17, 1) fixed terminal clk:1 on M1", "(19, 1) net firm on M2",
		"(3, 3) component ram on M2", "(9, 9) a blockage on M2", "(11, 9) a blockage on M2",
		"(13, 13) special net VDD on M1", "(15, 15) special net VDD on M1", "(17, 17) special net VDD on M1")
	census := lo.Must(sites.Legal(t.Context())).Census(0)
	expect(t, "census", lo.Map(census.Fields["less"].([]*diag.Message), func(m *diag.Message, _ int) string {
		return fmt.Sprint(m.Fields["count"], " ", lo.ValueOr(m.Fields, "why", any(m.ID)))
	}), "10 sites-outside-region", "1 for fixed terminals", "3 for blockages", "2 for the pins and OBS of components", "1 for pins",
		"4 for special nets", "1 for power wiring in NETS", "1 for signal wiring that cannot move", "1 for fills")
	expectText(t, census, "pitch=2 room=100 size=20 by 20")
}

func TestViolationsNameTheOtherTerminal(t *testing.T) {
	set := mustFind(t, testLEF, testDEF(`NETS 1 ; - n + ROUTED M1 ( 1000 1000 ) BOND NEW M1 ( 1000 1000 ) BOND
		NEW M1 ( 5000 5000 ) BOND NEW M1 ( 5400 5400 ) BOND NEW M1 ( 9000 9000 ) BOND NEW M1 ( 9500 9000 ) BOND
		NEW M1 ( 21000 1000 ) BOND ; END NETS`), Selection{ViaLayers: []string{"V1"}})
	sites := mustSites(t, set, Rules{Pitch: pt(2000, 2000), Origin: pt(1000, 1000)})
	got := lo.Map(sites.Check(Places(set.Movable())), func(v Violation, _ int) string {
		return set.Terminals[v.Terminal].Name + " " + sites.Describe(v)
	})
	expect(t, "violations", got, "n:1 shares a site with n:2", "n:2 shares a site with n:1", "n:3 is too close to n:4",
		"n:4 is off the lattice", "n:4 is too close to n:3", "n:6 is off the lattice", "n:7 is outside the die")
}

func TestSmallFilesCannotFillTheMemory(t *testing.T) {
	_, err := find(t, testLEF, testDEF("NETS 1 ; - n + ROUTED M1 ( 0 0 ) BOND DO 2000 BY 2000 STEP 900 900 ; END NETS"), Selection{ViaLayers: []string{"V1"}})
	expectText(t, err, "too-many-terminals count=4000000 layers=V1 limit=1048576")

	triangle := "DESIGN d ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( 99000000000 0 ) ( 0 99000000000 ) ; " + oneVia + " END DESIGN"
	_, err = mustSites(t, mustFind(t, testLEF, triangle, Selection{ViaLayers: []string{"V1"}}), Rules{Pitch: pt(500, 500), Origin: pt(0, 0)}).Legal(t.Context())
	expectText(t, err, "too-many-slanted-rows")
}
