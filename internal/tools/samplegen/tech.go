package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/padsnap/padsnap/geom"
)

// A side is one die of the stack, as the suffix of its layers, vias and cells.
type side string

const (
	bottom side = ""
	top    side = "_T"
)

// The metals of a die, from its transistors towards the bond.
const (
	m1 = iota
	m2
	m3
	m4
)

const (
	track     = 400 // pitch of the routing grid
	rowHeight = 3200
	railWidth = 480
)

// A process is a made-up technology. All processes have the same grid in
// database units, so that one floorplan serves them all.
type process struct {
	unitsPerMicron int64
	metals         [m4 + 1]metal
	vias           [m4]via // each from its level to the next
	bond           via     // that the design is routed with
	foundryPad     *via    // that is to take its place, if any
	power          powerPlan
	pinsOnlyOnM1   bool
}

// A metal's numbers are such that wires and landings on neighbouring tracks keep their spacing.
type metal struct {
	vertical              bool
	pitch, width, spacing int64
	wideSpacing           int64     // from what is wider than a wire, if that is more
	landing               geom.Rect // the smallest legal piece, which covers any via's metal
	rules                 string    // in LEF, after the width
}

// A via has a shape on the metal nearer to the transistors, a cut, and a shape on the other metal.
type via struct {
	near, cut, far geom.Rect
	rules          string // of its cut layer, in LEF
}

// plainProcess has only widths, spacings and areas.
func plainProcess() *process {
	p := &process{unitsPerMicron: 1000, metals: [...]metal{
		m1: {pitch: track, width: 160, spacing: 160, landing: box(240, 200)},
		m2: {vertical: true, pitch: track, width: 160, spacing: 160, landing: box(200, 240)},
		m3: {pitch: track, width: 160, spacing: 160, landing: box(240, 200)},
		m4: {vertical: true, pitch: 2 * track, width: 400, spacing: 400, landing: box(400, 400)},
	}}
	for level, m := range p.metals {
		p.metals[level].rules = statements("SPACING "+p.microns(m.spacing), p.areaRule(m))
	}
	for level := range p.vias {
		p.vias[level] = via{p.metals[level].landing, box(160, 160), p.metals[level+1].landing, statements("WIDTH 0.16", "SPACING 0.24")}
	}
	p.bond = via{box(800, 800), box(500, 500), box(800, 800), statements("WIDTH 0.5", "SPACING 1.1")}
	p.power = powerPlan{pairs: []int64{8000, 59200, 91200}, width: 1200, gap: 3200, bondStep: 12800}
	return p
}

func (s side) metal(level int) string { return fmt.Sprintf("M%d%s", level+1, s) }

// cut and via name what joins a level to the next.
func (s side) cut(level int) string { return fmt.Sprintf("V%d%s", level+1, s) }
func (s side) via(level int) string { return fmt.Sprintf("VIA%d%d%s", level+1, level+2, s) }

func pt(x, y int64) geom.Point { return geom.Point{X: x, Y: y} }

// box returns a rectangle about the origin.
func box(width, height int64) geom.Rect { return geom.R(-width/2, -height/2, width/2, height/2) }

// microns writes lengths as LEF does.
func (p *process) microns(lengths ...int64) string {
	var words []string
	for _, n := range lengths {
		words = append(words, strconv.FormatFloat(float64(n)/float64(p.unitsPerMicron), 'f', -1, 64))
	}
	return strings.Join(words, " ")
}

func (p *process) areaRule(m metal) string {
	return "AREA " + p.microns(m.landing.Dx()*m.landing.Dy()/p.unitsPerMicron)
}

func (p *process) lefRect(layer string, r geom.Rect) string {
	return fmt.Sprintf("LAYER %s ; RECT %s ;", layer, p.microns(r.Min.X, r.Min.Y, r.Max.X, r.Max.Y))
}

func statements(each ...string) string { return "  " + strings.Join(each, " ;\n  ") + " ;\n" }

// techLEF lists the layers upwards, so the top die's come in reverse.
func (p *process) techLEF(sides ...side) string {
	var layers, vias []string
	for _, s := range sides {
		var own []string
		for level, v := range p.vias {
			own = append(own, p.metalLEF(s, level), cutLEF(s.cut(level), v))
			vias = append(vias, p.viaLEF(s.via(level), v, s.metal(level), s.cut(level), s.metal(level+1)))
		}
		own = append(own, p.metalLEF(s, m4))
		if s == top {
			own = append(own, cutLEF("HB", p.bond))
			slices.Reverse(own)
			vias = append(vias, p.viaLEF("BOND", p.bond, bottom.metal(m4), "HB", top.metal(m4)))
		}
		if s == top && p.foundryPad != nil {
			vias = append(vias, strings.Replace(p.viaLEF("PAD", *p.foundryPad, bottom.metal(m4), "HB", top.metal(m4)), " DEFAULT", "", 1))
		}
		layers = append(layers, own...)
	}
	site := fmt.Sprintf("SITE core\n  CLASS CORE ;\n  SIZE %s BY %s ;\nEND core\n", p.microns(track), p.microns(rowHeight))
	units := fmt.Sprintf("UNITS\n  DATABASE MICRONS %d ;\nEND UNITS\nMANUFACTURINGGRID 0.005 ;\n", p.unitsPerMicron)
	return library(slices.Concat([]string{units + propertyDefinitions(layers)}, layers, vias, []string{site}))
}

const header = "# Written by internal/tools/samplegen. The process and the design are made up.\n" +
	"VERSION 5.8 ;\nDIVIDERCHAR \"/\" ;\nBUSBITCHARS \"[]\" ;\n"

func library(parts []string) string {
	return header + "\n" + strings.Join(parts, "\n") + "\nEND LIBRARY\n"
}

func (p *process) metalLEF(s side, level int) string {
	m, direction := p.metals[level], "HORIZONTAL"
	if m.vertical {
		direction = "VERTICAL"
	}
	return fmt.Sprintf("LAYER %s\n  TYPE ROUTING ;\n  DIRECTION %s ;\n  PITCH %s ;\n  WIDTH %s ;\n%sEND %[1]s\n",
		s.metal(level), direction, p.microns(m.pitch), p.microns(m.width), m.rules)
}

func cutLEF(name string, v via) string {
	return fmt.Sprintf("LAYER %s\n  TYPE CUT ;\n%sEND %[1]s\n", name, v.rules)
}

func (p *process) viaLEF(name string, v via, near, cut, far string) string {
	return fmt.Sprintf("VIA %s DEFAULT\n  %s\n  %s\n  %s\nEND %[1]s\n", name, p.lefRect(near, v.near), p.lefRect(cut, v.cut), p.lefRect(far, v.far))
}
