package def

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/geom"
)

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

func TestReplaceVia(t *testing.T) {
	for _, c := range []struct{ section, before, after string }{
		{"NETS", "+ ROUTED M1 ( 9 0 ) V12", "+ ROUTED M1 ( 9 0 ) PAD"},
		{"NETS", "+ FIXED M1 ( 9 0 ) V12 ( * 7 )", "+ FIXED M1 ( 9 0 ) PAD NEW M2 ( 9 0 ) ( 9 7 )"},
		{"SPECIALNETS", "+ ROUTED M1 0 ( 9 0 ) V12 DO 2 BY 1 STEP 5 0", "+ ROUTED M1 0 ( 9 0 ) PAD NEW M1 0 ( 14 0 ) V12"},
		{"SPECIALNETS", "+ FIXED + VIA V12 ( 9 0 ) ( 3 3 )", "+ FIXED + VIA V12 ( 3 3 ) + FIXED M1 0 ( 9 0 ) PAD"},
		{"SPECIALNETS", "+ VIA V12 ( 9 0 )", "+ ROUTED M1 0 ( 9 0 ) PAD"},
	} {
		f := mustParse(t, inSection(c.section, "- n "+c.before+" ;"))
		e := f.NewEditor(func(string) (bottom, top string) { return "M1", "M2" })
		e.ReplaceVia(allNets(f)[0], 0, pt(9, 0), pt(9, 0), "PAD")
		same(t, oneLine(written(t, e)), oneLine(inSection(c.section, "- n "+c.after+" ;")))
	}
}

// striped has two masks on M1, which change every ten units of y.
type striped struct{ onlyVias }

func (striped) Mask(layer string, from, _ geom.Point) int {
	if layer != "M1" {
		return 0
	}
	return int(from.Y/10%2) + 1
}

func TestNewWiringIsColoured(t *testing.T) {
	f := mustParse(t, inSection("NETS", "- n + ROUTED M1 ( 0 0 ) MASK 21 V12 ;"))
	e, net := f.NewEditorFor(striped{viaMetals}, 1), &f.Nets[0]
	e.MoveVia(net, 0, pt(0, 0), pt(0, 10))
	e.AddWire(net, NewWire{Layer: "M1", From: pt(0, 10), To: pt(50, 10)})
	e.AddWire(net, NewWire{Layer: "M2", From: pt(0, 10), To: pt(0, 20)})
	e.AddVia(net, "V12", pt(0, 20))
	e.AddRect(net, "M1", geom.R(0, 18, 9, 22))
	same(t, oneLine(written(t, e)), oneLine(inSection("NETS", `- n + ROUTED M1 ( 0 10 ) MASK 022 V12 NEW M1 ( 0 10 ) MASK 2 ( 50 10 )
		NEW M2 ( 0 10 ) ( 0 20 ) NEW M1 ( 0 20 ) MASK 001 V12 NEW M1 ( 0 18 ) MASK 1 RECT ( 0 0 9 4 ) ;`)))
}

func TestWhatIsNotReadIsListed(t *testing.T) {
	f := mustParse(t, `DESIGN d ; VENDOR 1 ;
		NONDEFAULTRULES ; - r + LAYER M1 WIDTH 2 DIAGWIDTH 3 + PROPERTY note "LEF58_X" LEF58_USEVIACUTCLASS "x" ; END NONDEFAULTRULES
		COMPONENTS ; - u A + ROUTEHALO 5 M1 M3 + HALO 1 1 1 1 + SOURCE DIST ; END COMPONENTS
		SLOTS ; - LAYER M4 RECT ( 0 0 ) ( 1 1 ) ; END SLOTS
		SPECIALNETS ; - v + SPACING M2 9 + ODD + ROUTED M1 2 + STYLE 4 ( 0 0 ) ( 1 0 ) ; END SPECIALNETS
		NETS ; - n + NONDEFAULTRULE r + ODD + ROUTED M1 TAPERRULE t ( 0 0 ) ( 1 0 ) + SUBNET s NONDEFAULTRULE q ; END NETS END DESIGN`)
	same(t, fmt.Sprint(f.Unread, f.UsedRules, f.UsedStyles),
		"[{VENDOR  } {DIAGWIDTH M1 M1} {LEF58_USEVIACUTCLASS  } {ROUTEHALO M1 M3} {SLOTS M4 M4} {SPACING M2 M2} {ODD  }] [r t q] [4]")
}

func TestVirtualPins(t *testing.T) {
	f := mustParse(t, inSection("NETS", `- n ( u A ) + VPIN a LAYER M2 ( -1 -2 ) ( 1 2 ) FIXED ( 10 20 ) E
		+ VPIN unplaced ( 0 0 ) ( 1 1 ) + VPIN b ( 0 0 ) ( 1 1 ) PLACED ( 5 5 ) N + ROUTED M1 ( 0 0 ) ( 1 0 ) ;`))
	same(t, fmt.Sprint(f.NewDecoder().VirtualPins(&f.Nets[0])), "[{a M2 {{8 19} {12 21}}} {b  {{5 5} {6 6}}}]")
}

func TestPreviewerKeepsTheNamesThatItMeets(t *testing.T) {
	f := mustParse(t, inSection("NETS", "- a + ROUTED M1 ( 0 0 ) ( 9 0 ) ; - other + ROUTED M1 ( 0 70 ) ( 900 70 ) ;"))
	e := f.NewEditor(viaMetals)
	e.AddVia(&f.Nets[0], "V23", pt(9, 0))
	e.AddVia(&f.Nets[1], "V34", pt(9, 70))
	v, got := e.NewPreviewer(), ""
	for _, net := range []int{0, 1, 0} {
		input := func(path *Path) { got += "-" + f.LayerNames[path.Layer] }
		written := func(path *Path) { got += "+" + v.Names().LayerNames[path.Layer] }
		if err := v.Compare(&f.Nets[net], input, written); err != nil {
			t.Fatal(err)
		}
	}
	same(t, fmt.Sprint(got, v.Names().ViaNames, f.ViaNames), "-M1+M1+M2-M1+M1+M3-M1+M1+M2[V23 V34] []")
}

func TestUsualNumbersAreThoseOfStrconv(t *testing.T) {
	for word := range strings.FieldsSeq("0 7 -7 10 99 000123 9999999 -1234567 10000000 123456789012 1234567890123 1.5 12a 1: /1 - 9\xb9") {
		want, err := strconv.ParseInt(word, 10, 40)
		got, end := usualNumber([]byte(word+" ) ( 1 2 )"), 0)
		if (end > 0) != (err == nil) || end > 0 && (got != want || end != len(word)) {
			t.Errorf("%q: got %d up to %d", word, got, end)
		}
	}
}
