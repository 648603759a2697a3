package design

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/geom"
)

// netsText lists each net with its number of entries and its pins.
func netsText(x *Index) string {
	var lines []string
	for i, net := range x.Nets {
		line := fmt.Sprint(net.Name, " ", len(net.Entries), ":")
		for _, pin := range x.PinsOf(i) {
			if pin.Component == NoComponent {
				line += " " + x.DEF.Pins[pin.Pin].Name
			} else {
				c := x.DEF.Components[pin.Component]
				line += " " + c.Name + "." + x.Masters[c.Macro].Pins[pin.Pin].Name
			}
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "; ")
}

func TestNetlist(t *testing.T) {
	const cells = `BUSBITCHARS "<>" ; DIVIDERCHAR "|" ;
		MACRO BUS PIN D<0> END D<0> PIN D[0] END D[0] PIN E<1> END E<1> PIN F[2] END F[2] PIN a|b END a|b END BUS
		MACRO TIED PIN A END A PIN B MUSTJOIN A ; END B PIN C MUSTJOIN B ; END C PIN Z END Z END TIED`
	for _, c := range []struct{ name, body, want string }{
		{
			"an escaped bracket makes another net, and a needless escape does not",
			`SPECIALNETS ; - d\[0\] ; - \q ; END SPECIALNETS NETS ; - d[0] ; - q ; END NETS`,
			`d[0] 1:; q 2:; d\[0\] 1:`,
		},
		{
			"each file has its own marks",
			`COMPONENTS ; - u BUS ; END COMPONENTS NETS ; - bit ( u D[0] ) ; - plain ( u D\[0\] ) ; - deep ( u a/b ) ; END NETS`,
			"bit 1: u.D<0>; plain 1: u.D[0]; deep 1: u.a|b",
		},
		{
			"the DEF's marks may be unusual too",
			`BUSBITCHARS "()" ; COMPONENTS ; - u BUS ; END COMPONENTS NETS ; - bit ( u D(0) ) ; - plain ( u D[0] ) ; END NETS`,
			"bit 1: u.D<0>; plain 1: u.D[0]",
		},
		{
			"a careless name counts if it has one reading",
			`COMPONENTS ; - r\[1\] BUS ; END COMPONENTS NETS ; - n ( r[1] E<1> ) ( r\[1\] F[2] ) ; END NETS`,
			`n 1: r\[1\].E<1> r\[1\].F[2]`,
		},
		{
			"but not if it has two",
			`COMPONENTS ; - a\/b[1] TIED ; - a/b\[1\] TIED ; END COMPONENTS NETS ; - n ( a/b[1] Z ) ; END NETS`,
			"n 1:",
		},
		{
			"MUSTJOIN pins follow along a chain",
			`COMPONENTS ; - u TIED ; END COMPONENTS NETS ; - n ( u C ) ; END NETS`,
			"n 1: u.A u.B u.C",
		},
		{
			"a MUSTJOIN net is its own, unless a named net is on its pins",
			`COMPONENTS ; - u TIED ; - v TIED ; - w TIED ; END COMPONENTS
			NETS ; - MUSTJOIN ( u B ) ; - MUSTJOIN ( v B ) ; - MUSTJOIN ( w B ) ; - n ( v A ) ; END NETS`,
			"n 2: v.A v.B v.C; MUSTJOIN(u,B) 1: u.A u.B u.C; MUSTJOIN(w,B) 1: w.A w.B w.C",
		},
		{
			"a name wins over a pattern",
			`COMPONENTS ; - u1 TIED ; - u2 TIED ; - x TIED ; END COMPONENTS
			SPECIALNETS ; - P ( u* Z ) ; - Q ( * Z ) ; END SPECIALNETS NETS ; - n ( u2 Z ) ; END NETS`,
			"n 1: u2.Z; P 1: u1.Z; Q 1: x.Z",
		},
		{
			"a pin of the design needs only its NET",
			`PINS ; - p + NET n ; - q + NET other ; END PINS NETS ; - n ; END NETS`,
			"n 1: p",
		},
	} {
		if got := netsText(indexOf(t, c.body, cells)); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestUnknownPins(t *testing.T) {
	x := indexOf(t, `COMPONENTS ; - u CELL ; - g GHOST ; END COMPONENTS
		SPECIALNETS ; - P ( * VDD ) ; END SPECIALNETS NETS ; - a ( u X ) ( g Y ) ; - b ( u X ) ; - c ( u I ) ; END NETS`)
	var got []string
	for net := range x.Nets {
		pin, ok := x.UnknownPin(net)
		got = append(got, fmt.Sprint(ok, " ", pin.Macro, " ", pin.MacroUndefined, x.LacksPin(net)))
	}
	if want := []string{"true GHOST true false", "true CELL false true", "false  false false", "false  false false"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSupplies(t *testing.T) {
	x := indexOf(t, `COMPONENTS ; - a M ; - b M ; - c M ; END COMPONENTS PINS ; - p + NET byPin + USE GROUND ; END PINS
		SPECIALNETS ; - stated + USE POWER ; - feeding ( a V ) ; - signal ( b V ) + USE SIGNAL ; - plain ; END SPECIALNETS
		NETS ; - byPin ; - tie ( c V ) ; END NETS`, "MACRO M PIN V USE POWER ; END V END M")
	var got []string
	for _, net := range x.Nets {
		if net.Supply {
			got = append(got, net.Name)
		}
	}
	if want := []string{"byPin", "stated", "feeding"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDirections(t *testing.T) {
	x := indexOf(t, "COMPONENTS ; - u M ; END COMPONENTS PINS ; - p + NET n + DIRECTION input + USE CLOCK ; END PINS",
		"MACRO M PIN Y DIRECTION OUTPUT TRISTATE ; USE SIGNAL ; END Y END M")
	if cell, own := x.Masters[0].Pins[0], x.DEF.Pins[0]; cell.Direction != "OUTPUT TRISTATE" || cell.Use != "SIGNAL" || own.Direction != "INPUT" || own.Use != "CLOCK" {
		t.Errorf("got %+v and %+v", cell, own)
	}
}

func TestTaperEndsAtTheFirstVia(t *testing.T) {
	x := indexOf(t, `NONDEFAULTRULES ; - R + LAYER A WIDTH 300 + LAYER B WIDTH 500 ; END NONDEFAULTRULES
		NETS ; - n + NONDEFAULTRULE R + ROUTED A TAPER ( 0 0 ) ( 900 * ) AB ( * 900 ) AB ( 0 * ) ; END NETS`)
	var widths []int64
	x.NewWalker().Walk(Filter{}, func(o *Object) { widths = append(widths, o.Piece.Width) })
	if want := []int64{100, 0, 500, 0, 300}; !slices.Equal(widths, want) {
		t.Errorf("got %v, want %v", widths, want)
	}
}

func TestOpenNets(t *testing.T) {
	// Pin I of u is the square up to (200, 200) on A. Pin O has one there from x = 1800, and one on B above y = 800.
	const stub = "+ ROUTED A ( 50 100 ) ( 100 * )"
	for _, c := range []struct {
		name, pin, wiring string
		open              bool
	}{
		{"a wire that overlaps", "A ( 0 0 ) ( 9 200 ) + FIXED ( -900 0 ) N", "+ ROUTED A ( -900 100 ) ( 0 * )", false},
		{"a wire that abuts", "A ( 0 0 ) ( 9 200 ) + FIXED ( -900 0 ) N", "+ ROUTED A ( -900 100 ) ( 0 * 0 )", false},
		{"a gap of one unit", "A ( 0 0 ) ( 9 200 ) + FIXED ( -900 0 ) N", "+ ROUTED A ( -900 100 ) ( -1 * 0 )", true},
		{"pins that abut", "A ( -9 0 ) ( 0 9 ) + FIXED ( 0 0 ) N", stub, false},
		{"pins that share a corner", "A ( -9 -9 ) ( 0 0 ) + FIXED ( 0 0 ) N", stub, true},
		{"another layer", "B ( 0 0 ) ( 200 200 ) + FIXED ( 0 0 ) N", stub, true},
		{"a via", "B ( 0 0 ) ( 200 200 ) + FIXED ( 0 0 ) N", stub + " AB", false},
		{"a bare cut", "B ( 0 0 ) ( 200 200 ) + FIXED ( 0 0 ) N", "+ ROUTED C ( 0 0 ) RECT ( 0 0 50 50 )", false},
		{"a large array", "B ( 0 0 ) ( 9 9 ) + FIXED ( -3000 0 ) N", "+ ROUTED A ( 0 0 ) AB DO 900 BY 900 STEP -100 100", false},
		{"a gap in a large array", "B ( 0 0 ) ( 9 9 ) + FIXED ( -2500 0 ) N", "+ ROUTED A ( 0 0 ) AB DO 900 BY 900 STEP -1000 1000", true},
		{"any port of a pin", "B ( 0 0 ) ( 9 9 ) + FIXED ( 5000 0 ) N + PORT + LAYER A ( 0 0 ) ( 9 9 ) + FIXED ( 0 0 ) N", stub, false},
		{"no wiring", "B ( 0 0 ) ( 9 9 ) + FIXED ( 5000 0 ) N", "", false},
		{"through a cell's pin", "B ( 0 0 ) ( 9 9 ) + FIXED ( 1900 900 ) N", "( u O ) + ROUTED A ( 0 100 ) ( 1800 * )", false},
	} {
		x := indexOf(t, "COMPONENTS ; - u CELL + PLACED ( 0 0 ) N ; END COMPONENTS PINS ; - p + NET n + PORT + LAYER "+c.pin+
			" ; END PINS NETS ; - n ( u I ) ( PIN p ) "+c.wiring+" ; END NETS")
		if opens, err := x.OpenNets(t.Context(), 2); err != nil || (len(opens) == 1) != c.open {
			t.Errorf("%s: got %v, %v", c.name, opens, err)
		}
	}
}

func TestOpenNamesThePinThatIsCutOff(t *testing.T) {
	x := indexOf(t, "COMPONENTS ; - u CELL + PLACED ( 0 0 ) N ; END COMPONENTS NETS ; - n ( u I ) ( u O ) + ROUTED A ( 0 0 ) ( 500 * ) ; END NETS")
	if opens, _ := x.OpenNets(t.Context(), 1); !slices.Equal(opens, []Open{{0, x.Layer("A"), geom.Point{X: 1900, Y: 100}}}) {
		t.Errorf("got %v", opens)
	}
}
