package trial

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// All lengths are in nanometres.
const (
	dieSide   = 24000
	wireWidth = 200
	spacing   = 200
	track     = 400
)

// stack has the metals at even places, and the cuts between them.
var stack = []string{"M1", "V1", "M2", "V2", "M3", "HB", "T1", "TV", "T2"}

const padLayer, bondLayer = "M3", "HB"

func level(layer string) int     { return slices.Index(stack, layer) }
func isCut(layer string) bool    { return level(layer)%2 == 1 }
func vertical(layer string) bool { return level(layer)%4 == 2 }

type point struct{ x, y int }

type box struct{ x0, y0, x1, y1 int }

func square(half int) box      { return box{-half, -half, half, half} }
func (b box) at(p point) box   { return box{b.x0 + p.x, b.y0 + p.y, b.x1 + p.x, b.y1 + p.y} }
func (b box) holds(c box) bool { return b.x0 <= c.x0 && b.y0 <= c.y0 && c.x1 <= b.x1 && c.y1 <= b.y1 }
func (b box) gaps(c box) point {
	return point{max(b.x0, c.x0) - min(b.x1, c.x1), max(b.y0, c.y0) - min(b.y1, c.y1)}
}
func (b box) touches(c box) bool { return b.gaps(c).x <= 0 && b.gaps(c).y <= 0 }

type figure struct {
	layer string
	box
}

func viaOver(metal string) string {
	if metal == padLayer {
		return "BOND"
	}
	return "VIA_" + metal
}

// vias has the lower metal, the cut and the upper metal of each.
var vias = func() map[string][]figure {
	all := map[string][]figure{}
	for i := 0; i+2 < len(stack); i += 2 {
		metal, cut := square(100), square(50)
		if stack[i+1] == bondLayer {
			metal, cut = square(400), square(250)
		}
		all[viaOver(stack[i])] = []figure{{stack[i], metal}, {stack[i+1], cut}, {stack[i+2], metal}}
	}
	return all
}()

type macro struct {
	size point
	pins map[string][]figure // by the DEF's name
	obs  []figure
}

// macros are placed by their lower left corner. Pin J of GATE says MUSTJOIN A.
var macros = map[string]macro{
	"GATE": {point{2400, 800}, map[string][]figure{
		"A": {{"M1", box{0, 0, 400, 400}}}, "D[0]": {{"M1", box{800, 0, 1200, 400}}}, "J": {{"M1", box{1600, 0, 2000, 400}}},
	}, []figure{{"M1", box{0, 600, 2400, 800}}}},
	"DRIVER": {point{800, 800}, map[string][]figure{"P": {{"M3", box{0, 0, 800, 800}}}}, nil},
	"BUMP":   {point{1200, 1200}, map[string][]figure{"PAD": {{"M3", box{0, 0, 1200, 1200}}}}, nil},
	"BUMPO":  {point{1200, 1200}, map[string][]figure{"PAD": {{"M3", box{0, 0, 1200, 1200}}}}, []figure{{"M2", box{400, 400, 800, 800}}}},
}

// A tech is the choices that a LEF makes.
type tech struct {
	angleBits bool // BUSBITCHARS "<>"
	maxXY     bool
	minArea   bool
	wrongWay  int // the width of a vertical wire on M3, if that is not the usual one

	// The extractor knows nothing of these.
	rules   map[string]string // one more, by layer
	slanted bool              // pads are octagons
}

func (t tech) tooClose(a, b figure) bool {
	gap, least := a.gaps(b.box), spacing
	if a.layer == bondLayer {
		least = 600
	}
	x, y := max(gap.x, 0), max(gap.y, 0)
	return a.layer == b.layer && (x*x+y*y < least*least || t.maxXY && max(x, y) < least)
}

func (t tech) writeFigures(b *strings.Builder, figures []figure) {
	for _, f := range figures {
		if side := f.x1 - f.x0; t.slanted && side >= 800 && side == f.y1-f.y0 {
			writeOctagon(b, f)
			continue
		}
		fmt.Fprintf(b, "  LAYER %s ; RECT %g %g %g %g ;\n", f.layer, float64(f.x0)/1000, float64(f.y0)/1000, float64(f.x1)/1000, float64(f.y1)/1000)
	}
}

func writeOctagon(b *strings.Builder, f figure) {
	cut := (f.x1 - f.x0) / 4
	fmt.Fprintf(b, "  LAYER %s ; POLYGON", f.layer)
	for _, p := range []point{
		{f.x0 + cut, f.y0}, {f.x1 - cut, f.y0}, {f.x1, f.y0 + cut}, {f.x1, f.y1 - cut},
		{f.x1 - cut, f.y1}, {f.x0 + cut, f.y1}, {f.x0, f.y1 - cut}, {f.x0, f.y0 + cut},
	} {
		fmt.Fprintf(b, " %g %g", float64(p.x)/1000, float64(p.y)/1000)
	}
	b.WriteString(" ;\n")
}

func (t tech) lef() string {
	var b strings.Builder
	b.WriteString("VERSION 5.8 ;\n" + when(t.angleBits, "BUSBITCHARS \"<>\" ;\n") + when(t.maxXY, "CLEARANCEMEASURE MAXXY ;\n"))
	b.WriteString("UNITS DATABASE MICRONS 1000 ; END UNITS\nMANUFACTURINGGRID 0.005 ;\n")
	for _, layer := range stack {
		t.writeLayer(&b, layer)
	}
	for i := 0; i+2 < len(stack); i += 2 {
		fmt.Fprintf(&b, "VIA %s DEFAULT\n", viaOver(stack[i]))
		t.writeFigures(&b, vias[viaOver(stack[i])])
		fmt.Fprintf(&b, "END %s\n", viaOver(stack[i]))
	}
	if t.rules != nil {
		b.WriteString("VIA PAD\n")
		t.writeFigures(&b, []figure{{padLayer, square(500)}, {bondLayer, square(300)}, {"T1", square(500)}})
		b.WriteString("END PAD\n")
	}
	for _, name := range sortedKeys(macros) {
		t.writeMacro(&b, name, macros[name])
	}
	return b.String() + "END LIBRARY\n"
}

func (t tech) writeLayer(b *strings.Builder, layer string) {
	switch {
	case layer == bondLayer:
		fmt.Fprintf(b, "LAYER %s TYPE CUT ; WIDTH 0.5 ; SPACING 0.6 ;", layer)
	case isCut(layer):
		fmt.Fprintf(b, "LAYER %s TYPE CUT ; WIDTH 0.1 ; SPACING 0.2 ;", layer)
	default:
		direction := map[bool]string{false: "HORIZONTAL", true: "VERTICAL"}[vertical(layer)]
		fmt.Fprintf(b, "LAYER %s TYPE ROUTING ; DIRECTION %s ; PITCH 0.4 ; WIDTH 0.2 ; SPACING 0.2 ;%s", layer, direction, when(t.minArea, " AREA 0.1 ;"))
	}
	if layer == padLayer && t.wrongWay > 0 {
		fmt.Fprintf(b, ` PROPERTY LEF58_WIDTH "WIDTH %g WRONGDIRECTION ;" ;`, float64(t.wrongWay)/1000)
	}
	fmt.Fprintf(b, " %s END %s\n", t.rules[layer], layer)
}

func (t tech) writeMacro(b *strings.Builder, name string, m macro) {
	fmt.Fprintf(b, "MACRO %s%s SIZE %g BY %g ;\n", name, when(strings.HasPrefix(name, "BUMP"), " CLASS COVER BUMP ;"), float64(m.size.x)/1000, float64(m.size.y)/1000)
	for _, pin := range sortedKeys(m.pins) {
		spelled := pin
		if t.angleBits {
			spelled = strings.NewReplacer("[", "<", "]", ">").Replace(pin)
		}
		fmt.Fprintf(b, " PIN %s%s PORT\n", spelled, when(pin == "J", " MUSTJOIN A ;"))
		t.writeFigures(b, m.pins[pin])
		fmt.Fprintf(b, " END END %s\n", spelled)
	}
	if m.obs != nil {
		b.WriteString(" OBS\n")
		t.writeFigures(b, m.obs)
		b.WriteString(" END\n")
	}
	fmt.Fprintf(b, "END %s\n", name)
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }
