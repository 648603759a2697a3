package route_test

import (
	"fmt"
	"strings"
)

// plainTech has two metals on each side of the bond layer HB.
const plainTech = `VERSION 5.8 ; UNITS DATABASE MICRONS 1000 ; END UNITS MANUFACTURINGGRID 0.001 ;
LAYER M1 TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 0.3 ; WIDTH 0.1 ; SPACING 0.1 ; END M1
LAYER V1 TYPE CUT ; WIDTH 0.1 ; SPACING 0.1 ; END V1
LAYER M2 TYPE ROUTING ; DIRECTION VERTICAL ; PITCH 0.3 ; WIDTH 0.1 ; SPACING 0.1 ; END M2
LAYER HB TYPE CUT ; WIDTH 0.1 ; SPACING 0.1 ; END HB
LAYER M3 TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 0.3 ; WIDTH 0.1 ; SPACING 0.1 ; END M3
LAYER V3 TYPE CUT ; WIDTH 0.1 ; SPACING 0.1 ; END V3
LAYER M4 TYPE ROUTING ; DIRECTION VERTICAL ; PITCH 0.3 ; WIDTH 0.1 ; SPACING 0.1 ; END M4
VIA VIA12 DEFAULT LAYER M1 ; RECT -.1 -.1 .1 .1 ; LAYER V1 ; RECT -.05 -.05 .05 .05 ; LAYER M2 ; RECT -.1 -.1 .1 .1 ; END VIA12
VIA BOND DEFAULT LAYER M2 ; RECT -.1 -.1 .1 .1 ; LAYER HB ; RECT -.05 -.05 .05 .05 ; LAYER M3 ; RECT -.1 -.1 .1 .1 ; END BOND
VIA VIA34 DEFAULT LAYER M3 ; RECT -.1 -.1 .1 .1 ; LAYER V3 ; RECT -.05 -.05 .05 .05 ; LAYER M4 ; RECT -.1 -.1 .1 .1 ; END VIA34
MACRO BUMP CLASS COVER BUMP ; SIZE 0.6 BY 0.6 ; PIN PAD PORT LAYER M4 ; RECT 0 0 0.6 0.6 ; END END PAD END BUMP
`

// A layout is a design on a die of 6 by 6 microns, as the entries of its sections.
type layout struct {
	rules, components, pins, blockages, special, nets []string
}

// pin adds a square pin, as wide as a wire.
func (l *layout) pin(name, net, layer string, x, y int) {
	l.pins = append(l.pins, fmt.Sprintf("%s + NET %s + LAYER %s ( -50 -50 ) ( 50 50 ) + PLACED ( %d %d ) N", name, net, layer, x, y))
}

func (l *layout) block(layer string, x0, y0, x1, y1 int) {
	l.blockages = append(l.blockages, fmt.Sprintf("LAYER %s RECT ( %d %d ) ( %d %d )", layer, x0, y0, x1, y1))
}

func (l *layout) String() string {
	var text strings.Builder
	section := func(name string, entries []string) {
		if entries != nil {
			fmt.Fprintf(&text, "%s %d ;\n- %s ;\nEND %[1]s\n", name, len(entries), strings.Join(entries, " ;\n- "))
		}
	}
	text.WriteString("VERSION 5.8 ;\nDESIGN test ;\nUNITS DISTANCE MICRONS 1000 ;\nDIEAREA ( 0 0 ) ( 6000 6000 ) ;\n")
	section("NONDEFAULTRULES", l.rules)
	section("COMPONENTS", l.components)
	section("PINS", l.pins)
	section("BLOCKAGES", l.blockages)
	section("SPECIALNETS", l.special)
	section("NETS", l.nets)
	return text.String() + "END DESIGN\n"
}

// bonded returns a design whose net a has a bond at (1, 2), and a wire to a pin on each side of it.
func bonded() *layout {
	l := &layout{nets: []string{
		"a ( PIN a1 ) ( PIN a2 ) + ROUTED M2 ( 1000 500 ) ( * 2000 ) BOND NEW M3 ( 1000 2000 ) ( 300 * )",
	}}
	l.pin("a1", "a", "M2", 1000, 500)
	l.pin("a2", "a", "M3", 300, 2000)
	return l
}

// fence adds a net b that crosses the die on M2, and returns its entry.
func (l *layout) fence(x int, status string) string {
	l.pin("b1", "b", "M2", x, 50)
	l.pin("b2", "b", "M2", x, 5950)
	l.nets = append(l.nets, fmt.Sprintf("b ( PIN b1 ) ( PIN b2 ) %s M2 ( %d 50 ) ( * 5950 )", status, x))
	return l.nets[len(l.nets)-1]
}

// bumped returns a design whose net a leads from a pin to a bump at (2, 3). Wiring that states a width is special.
func bumped(wiring string) *layout {
	l := &layout{components: []string{"bump BUMP + FIXED ( 1700 2700 ) N"}}
	l.pin("low", "a", "M4", 1000, 1000)
	if l.nets = []string{"a ( PIN low ) ( bump PAD ) + ROUTED " + wiring}; strings.HasPrefix(wiring, "M4 200") {
		l.nets, l.special = nil, l.nets
	}
	return l
}
