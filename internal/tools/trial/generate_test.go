package trial

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// ruleWidths is the non-default rule WIDE, which omits most layers.
var ruleWidths = map[string]int{"M3": 400, "T1": 400}

// sections holds the entries of a DEF.
type sections struct{ components, pins, blockages, special, nets []string }

// A generator draws a design net by net, and keeps each that fits.
type generator struct {
	*rand.Rand
	tech
	sections
	seed    uint64
	version string
	kind    string // of terminal: via, bump or pin
	bump    string // the macro
	flags   []string
}

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g *generator) onTracks() point {
	return point{2000 + g.IntN(50)*track + track/2, 2000 + g.IntN(50)*track + track/2}
}

func (p point) String() string { return fmt.Sprintf("( %d %d )", p.x, p.y) }

func (p point) plus(x, y int) point { return point{p.x + x, p.y + y} }

func generate(seed uint64) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 12)), seed: seed}
	g.tech = tech{angleBits: g.oneIn(3), maxXY: g.oneIn(4), minArea: g.oneIn(3), wrongWay: pick(g, 0, 0, 0, 300)}
	g.version, g.kind, g.bump = pick(g, "5.8", "5.8", "5.7", "5.6"), pick(g, "via", "via", "bump", "bump", "pin"), pick(g, "BUMP", "BUMP", "BUMPO")
	g.flags = map[string][]string{"via": {"via-layer", bondLayer}, "pin": {"pin-layer", padLayer}}[g.kind]
	g.flags = append(g.flags, "pitch", pick(g, "2", "2.4", "3", "4", "3.2,2.4"))
	if g.oneIn(4) {
		g.flags = append(g.flags, "layers", pick(g, "M2,T1", "M2,T2", "M1,T1"))
	}
	if seed%5 == 0 {
		g.flags = append(g.flags, "objective", "wirelength")
	}
	if g.oneIn(2) {
		g.try(g.addPower)
	}
	for range g.IntN(3) {
		g.try(g.addBlockage)
	}
	for i := range 3 + g.IntN(14) {
		name := fmt.Sprintf(pick(g, "d[%d]", "d[%d]", "top/d[%d]"), i/2)
		if i%2 == 1 {
			name = fmt.Sprintf(`d\[%d\]`, i/2)
		}
		add := pick(g, g.addBonded, g.addBonded, g.addBystander)
		if i == 0 {
			add = g.addBonded
		}
		g.try(func() { add(i, name) })
	}
	return g
}

// try keeps what add draws if it is clear of the rest. Now and then it keeps a fault, as real inputs have.
func (g *generator) try(add func()) {
	before, faults := g.sections, len(extract(g.tech, g.def()).conflicts())
	for range 20 {
		add()
		if more := len(extract(g.tech, g.def()).conflicts()) - faults; more == 0 || more == 1 && g.oneIn(25) {
			return
		}
		g.sections = before
	}
}

func (g *generator) addBlockage() {
	at := g.onTracks()
	g.blockages = append(g.blockages, fmt.Sprintf("LAYER %s RECT %v %v", pick(g, "M2", "M3", "T1"), at, at.plus(200+g.IntN(20)*100, 200+g.IntN(20)*100)))
}

func (g *generator) addPower() {
	at := g.onTracks()
	connections, wiring := "", fmt.Sprintf("+ %s M2 600 + SHAPE STRIPE ( %d 500 ) ( * 23500 ) NEW M3 600 ( 500 %d ) ( 23500 * ) NEW M2 0 %v VIA_M2",
		pick(g, "ROUTED", "FIXED"), at.x, at.y, at)
	if g.oneIn(2) {
		wiring += fmt.Sprintf(" NEW M1 0 ( %d 1000 ) VIA_M1 DO 1 BY 5 STEP 0 4000", at.x)
	}
	if g.oneIn(2) {
		pad := point{g.onTracks().x + 35, at.y}
		if g.kind == "via" {
			wiring += fmt.Sprintf(" NEW M3 0 %v BOND", pad)
		} else {
			connections = g.addPad(99, "VDD", pad)
		}
		if !slices.Contains(g.flags, "move-power") && !g.oneIn(3) {
			g.flags = append(g.flags, "move-power", "true")
		}
	}
	g.special = append(g.special, "VDD "+connections+" + USE POWER "+wiring)
}

// addPad adds a bump or a pin that is a terminal, and returns its connection.
func (g *generator) addPad(id int, net string, centre point) string {
	if g.kind == "pin" {
		return g.addPin(fmt.Sprint("pad", id), net, padLayer, centre, 500)
	}
	corner := centre.plus(-600, -600)
	g.components = append(g.components, fmt.Sprintf("b%d %s + %s %v N", id, g.bump, pick(g, "PLACED", "FIXED", "COVER"), corner))
	if g.oneIn(6) {
		g.blockages = append(g.blockages, fmt.Sprintf("LAYER T1 + COMPONENT b%d RECT %v %v", id, corner, corner.plus(1200, 1200)))
	}
	return fmt.Sprintf("( b%d PAD )", id)
}

func (g *generator) addPin(name, net, layer string, at point, half int) string {
	g.pins = append(g.pins, fmt.Sprintf("%s + NET %s + LAYER %s ( %d %[4]d ) ( %[5]d %[5]d ) + PLACED %v N", name, net, layer, -half, half, at))
	return "( PIN " + name + " )"
}

// A drawing is one net on its way into the DEF.
type drawing struct {
	*generator
	id                 int
	name               string
	wide               bool
	connections, paths []string
}

// addLoad adds a cell or a pin near a place, and returns where wiring meets it.
func (d *drawing) addLoad(near point, suffix string, layers ...string) (point, string) {
	at, layer, name := d.onTracks(), pick(d.generator, layers...), fmt.Sprint("u", d.id, suffix)
	if !d.oneIn(3) {
		at = point{(at.x + 2*near.x) / 3 / track * track, (at.y + 2*near.y) / 3 / track * track}.plus(track/2, track/2)
	}
	if layer != "M1" {
		d.connections = append(d.connections, d.addPin(name, d.name, layer, at, 100))
		return at, layer
	}
	pin, corner := "D[0]", at.plus(-1000, -200)
	if d.oneIn(2) { // the wiring reaches pin A only by way of J
		pin, corner = "A", at.plus(-1800, -200)
		tie := fmt.Sprintf("M1 %s%v VIA_M1 ( %d * ) VIA_M1", when(d.wide, "TAPER "), at, at.x-1600)
		if !d.wide && d.oneIn(3) {
			d.nets = append(d.nets, fmt.Sprintf("MUSTJOIN ( %s J ) + ROUTED %s", name, tie))
		} else {
			d.paths = append(d.paths, tie)
		}
	}
	d.components = append(d.components, fmt.Sprintf("%s GATE + PLACED %v N", name, corner))
	d.connections = append(d.connections, fmt.Sprintf("( %s %s )", name, pin))
	return at, layer
}

// route draws from a place to another, in one path or in several, and then the last words.
func (d *drawing) route(at point, layer string, to point, goal, last string) {
	var path string
	start := func() {
		taper := d.wide && (ruleWidths[layer] == 0 || d.oneIn(4))
		path = layer + when(taper, " TAPER") + " " + at.String()
	}
	step := func(words string) {
		if path == "" {
			start()
		}
		if path += " " + words; d.oneIn(2) {
			d.paths, path = append(d.paths, path), ""
		}
	}
	for {
		if at.x != to.x && (!vertical(layer) || layer == goal) {
			step(fmt.Sprintf("( %d * )", to.x))
			at.x = to.x
		}
		if at.y != to.y && (vertical(layer) || layer == goal) {
			step(fmt.Sprintf("( * %d )", to.y))
			at.y = to.y
		}
		if layer == goal {
			break
		}
		next := stack[level(layer)+2*cmp.Compare(level(goal), level(layer))]
		step(viaOver(stack[min(level(layer), level(next))]))
		layer = next
	}
	if last != "" {
		step(last)
	}
	if path != "" {
		d.paths = append(d.paths, path)
	}
}

// lowerLayers are those of loads on the pads' side. A pin on the pads' layer would be a terminal itself.
func (g *generator) lowerLayers() []string {
	if g.kind == "pin" {
		return []string{"M1", "M2"}
	}
	return []string{"M1", "M1", "M2", "M3"}
}

func (g *generator) addBonded(id int, name string) {
	d, pad := &drawing{generator: g, id: id, name: name, wide: g.oneIn(5)}, g.onTracks().plus(g.IntN(3)*g.IntN(40)*5, g.IntN(2)*g.IntN(40)*5)
	if g.kind != "via" {
		d.connections = append(d.connections, g.addPad(id, name, pad))
	}
	switch choice := g.IntN(10); {
	case g.kind == "via":
		from, layer := d.addLoad(pad, "a", g.lowerLayers()...)
		d.route(from, layer, pad, padLayer, "BOND")
		to, goal := d.addLoad(pad, "b", "T1", "T2")
		d.route(pad, "T1", to, goal, "")
	case choice == 0: // joined by abutment alone
		g.components = append(g.components, fmt.Sprintf("u%d DRIVER + FIXED %v N", id, pad.plus(pick(g, 500, 300), -400)))
		d.connections = append(d.connections, fmt.Sprintf("( u%d P )", id))
	case choice == 1: // not routed yet
		d.addLoad(pad, "a", "M2")
	case choice == 2: // a redistribution wire
		from, _ := d.addLoad(pad, "a", "M2")
		g.special = append(g.special, fmt.Sprintf("%s + ROUTED M2 0 %v VIA_M2 NEW M3 400 %[2]v ( %d * ) ( * %d )", name, from, pad.x, pad.y))
	default:
		for _, suffix := range []string{"a", "b"}[:1+g.IntN(2)] {
			from, layer := d.addLoad(pad, suffix, g.lowerLayers()...)
			d.route(from, layer, pad, padLayer, when(g.version == "5.8" && g.oneIn(8), "RECT ( -900 -100 0 300 )"))
		}
	}
	d.finish(pick(g, "ROUTED", "ROUTED", "ROUTED", "ROUTED", "ROUTED", "ROUTED", "ROUTED", "FIXED"))
}

// addBystander adds a net without a terminal, which passes under the pads or over them.
func (g *generator) addBystander(id int, name string) {
	d, middle := &drawing{generator: g, id: id, name: name, wide: g.oneIn(6)}, g.onTracks()
	layers, through := g.lowerLayers(), padLayer
	if g.oneIn(3) {
		layers, through = []string{"T1", "T2"}, "T1"
	}
	for _, suffix := range []string{"a", "b"} {
		from, layer := d.addLoad(g.onTracks(), suffix, layers...)
		d.route(from, layer, middle, through, "")
	}
	d.finish(pick(g, "ROUTED", "ROUTED", "ROUTED", "NOSHIELD", "FIXED", "COVER"))
}

func (d *drawing) finish(status string) {
	if i := d.IntN(len(d.paths) + 1); d.oneIn(12) && i < len(d.paths) && len(d.paths) > 1 && !strings.Contains(d.paths[i], "BOND") {
		d.paths = slices.Delete(d.paths, i, i+1) // most likely an open
	}
	entry := d.name + " " + strings.Join(d.connections, " ") + when(d.wide, " + NONDEFAULTRULE WIDE")
	d.nets = append(d.nets, entry+when(d.paths != nil, "\n  + "+status+" "+strings.Join(d.paths, "\n  NEW ")))
}

func (g *generator) def() string {
	var b strings.Builder
	fmt.Fprintf(&b, "VERSION %s ;\nDESIGN trial ;\nUNITS DISTANCE MICRONS 1000 ;\nDIEAREA ( 0 0 ) ( %d %[2]d ) ;\n", g.version, dieSide)
	section := func(name string, entries ...string) {
		if len(entries) > 0 {
			fmt.Fprintf(&b, "%s %d ;\n- %s ;\nEND %[1]s\n", name, len(entries), strings.Join(entries, " ;\n- "))
		}
	}
	section("NONDEFAULTRULES", "WIDE + LAYER M3 WIDTH 400 + LAYER T1 WIDTH 400")
	section("COMPONENTS", g.components...)
	section("PINS", g.pins...)
	section("BLOCKAGES", g.blockages...)
	section("SPECIALNETS", g.special...)
	section("NETS", g.nets...)
	return b.String() + "END DESIGN\n"
}
