package design

import (
	"fmt"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
)

const maskedMetals = `LAYER M1 TYPE ROUTING ; DIRECTION HORIZONTAL ; WIDTH 0.1 ; MASK 3 ;
	PROPERTY LEF58_WIDTHTABLE "WIDTHTABLE 0.12 0.16 0.2 WRONGDIRECTION ;" ; END M1
	LAYER V1 TYPE CUT ; END V1
	LAYER M2 TYPE ROUTING ; DIRECTION VERTICAL ; WIDTH 0.1 ; END M2 `

func maskedIndex(t *testing.T, lefText, defBody string) *Index {
	t.Helper()
	return lo.Must(NewIndex(t.Context(), lo.Must(join(maskedMetals+lefText, defBody)), 1))
}

func TestUnknowns(t *testing.T) {
	x := maskedIndex(t, "NONDEFAULTRULE idle LAYER M1 WIDTH 0.1 ; WIREEXTENSION 0.3 ; END M1 END idle", `
		NONDEFAULTRULES ; - long + LAYER M1 WIDTH 200 WIREEXT 100 + LAYER M2 WIDTH 200 WIREEXT 101 + VIA spare ; END NONDEFAULTRULES
		COMPONENTS ; - a RAM + PLACED ( 0 0 ) N + ROUTEHALO 5 M1 M2 ; - b FILL1 + PLACED ( 0 0 ) N ; - c SPARE + UNPLACED ; END COMPONENTS
		NETS ; - n + NONDEFAULTRULE long + ROUTED M1 TAPERRULE slim STYLE 2 ( 0 0 ) ( 9 0 ) lost ; END NETS`)
	const undefined = "{-1 UNDEFINED MACRO RAM} {-1 UNDEFINED VIA lost} {-1 UNDEFINED NONDEFAULTRULE slim} {-1 UNDEFINED STYLE 2}"
	empty := []string{"FILL*"}
	same(t, fmt.Sprint(x.Unknowns(nil, empty)), "["+undefined+" {0 DEF ROUTEHALO} {2 DEF ROUTEHALO} {2 WIREEXTENSION of NONDEFAULTRULE long}]")
	same(t, fmt.Sprint(x.Unknowns([]bool{true, false, false}, empty)), "["+undefined+" {0 DEF ROUTEHALO}]")
	same(t, len(x.Unknowns(make([]bool, 3), nil)), 0)
	same(t, x.Unknowns(nil, nil)[1].Name, "UNDEFINED MACRO FILL1")
}

func TestWidthsOfWires(t *testing.T) {
	x := maskedIndex(t, "NONDEFAULTRULE DEFAULT LAYER M1 WIDTH 0.14 ; END M1 END DEFAULT", `
		NONDEFAULTRULES ; - wide + LAYER M1 WIDTH 300 ; END NONDEFAULTRULES
		NETS ; - a + ROUTED M1 ( 0 0 ) ( 900 0 ) ( * 900 ) ; - b + NONDEFAULTRULE wide + ROUTED M1 ( 0 0 ) ( * 900 ) ; END NETS`)
	var widths []int64
	x.NewWalker().WalkWiring(Filter{}, nil, func(o *Object) { widths = append(widths, o.Piece.Width) })
	same(t, widths, []int64{140, 160, 300})
	spans := lo.Must(join(`LAYER M TYPE ROUTING ; PROPERTY LEF58_SPANLENGTHTABLE "SPANLENGTHTABLE 0.12 0.2 WRONGDIRECTION ;" ; END M`, ""))
	same(t, spans.Layers[0].WrongWay(140), int64(200))
}

func TestMaskFollowsTheTrack(t *testing.T) {
	l := maskedIndex(t, "", "TRACKS Y 100 DO 5 STEP 200 MASK 2 LAYER M1 ; TRACKS X 0 DO 5 STEP 200 MASK 3 SAMEMASK LAYER M1 ;").Layers[0]
	masks := lo.Map([]int64{-100, 100, 300, 500, 550, 700, 1100}, func(y int64, _ int) int { return l.MaskAlong(geom.Point{Y: y}, geom.Point{X: 50, Y: y}) })
	same(t, masks, []int{0, 2, 3, 1, 0, 2, 0})
	same(t, l.MaskAlong(geom.Point{X: 200}, geom.Point{X: 200, Y: 9}), 3)
}

func TestKindsOfOpens(t *testing.T) {
	const ports = "PORT LAYER M1 ; RECT 0 0 0.1 0.1 ; END PORT LAYER M1 ; RECT 1 0 1.1 0.1 ; END"
	const cells = "MACRO EITHER PIN A " + ports + " END A END EITHER " +
		`MACRO BOTH PIN A PROPERTY LEF58_MUSTJOINALLPORTS "MUSTJOINALLPORTS ;" ; ` + ports + " END A END BOTH"
	const toFirst, toBoth = "+ ROUTED M1 ( -950 50 ) ( 50 * )", "+ ROUTED M1 ( -950 50 ) ( 1050 * )"
	const virtual = "+ VPIN v LAYER M1 ( 0 0 ) ( 400 100 ) FIXED ( -600 0 ) N "
	for _, c := range []struct {
		name, macro, net string
		open             bool
	}{
		{"one of two ports", "EITHER", toFirst, false},
		{"one of two ports that must be joined", "BOTH", toFirst, true},
		{"both of them", "BOTH", toBoth, false},
		{"no wiring in a design without any", "EITHER", "", false},
		{"no wiring in a routed design", "EITHER", "; - other + ROUTED M2 ( 0 0 ) ( 0 9 )", true},
		{"a virtual pin that is reached", "EITHER", virtual + toFirst, false},
		{"one that is not", "EITHER", "+ VPIN v ( 0 0 ) ( 9 9 ) FIXED ( 0 900 ) N " + toFirst, true},
		{"a gap within one", "EITHER", virtual + "+ ROUTED M1 ( -950 50 ) ( -600 * ) NEW M1 ( -200 50 ) ( 50 * )", true},
	} {
		x := maskedIndex(t, cells, "COMPONENTS ; - u "+c.macro+" + PLACED ( 0 0 ) N ; END COMPONENTS "+
			"PINS ; - p + NET n + LAYER M1 ( 0 0 ) ( 100 100 ) + FIXED ( -1000 0 ) N ; END PINS NETS ; - n ( u A ) "+c.net+" ; END NETS")
		if open := lo.Must(x.OpenNets(t.Context(), 1)); len(open) > 0 != c.open {
			t.Errorf("%s: got %v", c.name, open)
		}
	}
}

func TestSpecialNetsAsToolsWriteThem(t *testing.T) {
	x := maskedIndex(t, "MACRO INV PIN vdd USE POWER ; END vdd PIN A END A END INV", `COMPONENTS ; - u INV ; END COMPONENTS
		SPECIALNETS ; - vdd + FIXED M1 200 ( 0 0 ) ( 9000 * ) ; - A ;
		- patched + ROUTED M1 260 ( 0 0 ) ( 300 * ) ; - trunk + ROUTED M1 260 ( 0 0 ) ( 9000 * ) ; END SPECIALNETS
		NETS ; - patched + ROUTED M1 ( 0 0 ) ( 900 * ) ; - trunk + ROUTED M1 ( 0 0 ) ( 900 * ) ; END NETS`)
	same(t, netsText(x), "patched 2:; trunk 2:; vdd 1: u.vdd; A 1:")
	same(t, lo.Map(x.Nets, func(n Net, _ int) string { return fmt.Sprint(n.Supply, n.Patched) }), []string{"false true", "false false", "true false", "false false"})
}

func TestLargePolygonIsWalkedByItsRectangles(t *testing.T) {
	corners := "( 0 0 )"
	for x := 0; x < 100_000; x += 1000 { // a comb with its teeth down
		corners += fmt.Sprintf(" ( %d 0 ) ( %[1]d -500 ) ( %d -500 ) ( %[2]d 0 )", x+200, x+400)
	}
	corners += " ( 100000 0 ) ( 100000 900 ) ( 0 900 )"
	maskedIndex(t, "", "BLOCKAGES ; - LAYER M1 POLYGON "+corners+" ; END BLOCKAGES").NewWalker().Walk(Filter{}, func(o *Object) { same(t, len(o.Shapes), 101) })
	x := maskedIndex(t, "", "SPECIALNETS ; - v + USE POWER + POLYGON M1 "+corners+" + RECT M1 ( 0 0 ) ( 9 9 ) ; END SPECIALNETS")
	walk := func(region *geom.Rect) (boxes []geom.Rect) {
		x.NewWalker().Walk(Filter{Region: region}, func(o *Object) { boxes = append(boxes, o.Shapes[0].Box) })
		return boxes
	}
	same(t, len(walk(nil)), 102)
	near := walk(new(geom.R(5000, -100, 5500, 100)))
	same(t, lo.Keyify(near), lo.Keyify([]geom.Rect{geom.R(0, 0, 100_000, 900), geom.R(5200, -500, 5400, 900)}))
}

func TestArrayOnItselfIsRefused(t *testing.T) {
	const via = "VIA V LAYER M1 ; RECT 0 0 0.1 0.1 ; END V "
	for step, refused := range map[string]bool{"0 0": true, "1 1": true, "100 0": true, "7 7": false} {
		if _, err := join(maskedMetals+via, "SPECIALNETS ; - v + ROUTED M1 0 ( 0 0 ) V DO 300 BY 300 STEP "+step+" ; END SPECIALNETS"); (err != nil) != refused {
			t.Errorf("STEP %s: got %v", step, err)
		}
	}
	if _, err := join(maskedMetals+"MACRO M OBS LAYER M1 ; RECT ITERATE 0 0 1 1 DO 99 BY 99 STEP 0 0 ; END END M", "COMPONENTS ; - u M ; END COMPONENTS"); err == nil {
		t.Error("ITERATE: no error")
	}
}
