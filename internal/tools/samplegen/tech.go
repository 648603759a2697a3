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
	viaCut    = 160

	bondCut     = 500
	bondLanding = 800
	bondSpacing = 1100
)

// A metal's numbers are such that wires and landings on neighbouring tracks keep their spacing.
type metal struct {
	vertical              bool
	pitch, width, spacing int64
	landing               geom.Rect
}

var metals = [...]metal{
	m1: {false, track, 160, 160, box(240, 200)},
	m2: {true, track, 160, 160, box(200, 240)},
	m3: {false, track, 160, 160, box(240, 200)},
	m4: {true, 2 * track, 400, 400, box(400, 400)},
}

func (s side) metal(level int) string { return fmt.Sprintf("M%d%s", level+1, s) }

// cut and via name what joins a level to the next.
func (s side) cut(level int) string { return fmt.Sprintf("V%d%s", level+1, s) }
func (s side) via(level int) string { return fmt.Sprintf("VIA%d%d%s", level+1, level+2, s) }

func pt(x, y int64) geom.Point { return geom.Point{X: x, Y: y} }

// box returns a rectangle about the origin.
func box(width, height int64) geom.Rect { return geom.R(-width/2, -height/2, width/2, height/2) }

// microns writes lengths as LEF does.
func microns(lengths ...int64) string {
	var words []string
	for _, n := range lengths {
		words = append(words, strconv.FormatFloat(float64(n)/1000, 'f', -1, 64))
	}
	return strings.Join(words, " ")
}

func lefRect(layer string, r geom.Rect) string {
	return fmt.Sprintf("LAYER %s ; RECT %s ;", layer, microns(r.Min.X, r.Min.Y, r.Max.X, r.Max.Y))
}

// techLEF lists the layers upwards, so the top die's come in reverse.
func techLEF(sides ...side) string {
	var layers, vias []string
	for _, s := range sides {
		var own []string
		for level := range m4 {
			own = append(own, metalLEF(s, level), cutLEF(s.cut(level), viaCut, track-viaCut))
			vias = append(vias, viaLEF(s.via(level), lefRect(s.metal(level), metals[level].landing),
				lefRect(s.cut(level), box(viaCut, viaCut)), lefRect(s.metal(level+1), metals[level+1].landing)))
		}
		own = append(own, metalLEF(s, m4))
		if s == top {
			own = append(own, cutLEF("HB", bondCut, bondSpacing))
			slices.Reverse(own)
			landing := box(bondLanding, bondLanding)
			vias = append(vias, viaLEF("BOND", lefRect(bottom.metal(m4), landing),
				lefRect("HB", box(bondCut, bondCut)), lefRect(top.metal(m4), landing)))
		}
		layers = append(layers, own...)
	}
	site := fmt.Sprintf("SITE core\n  CLASS CORE ;\n  SIZE %s BY %s ;\nEND core\n", microns(track), microns(rowHeight))
	units := "UNITS\n  DATABASE MICRONS 1000 ;\nEND UNITS\nMANUFACTURINGGRID 0.005 ;\n"
	return library(slices.Concat([]string{units}, layers, vias, []string{site}))
}

const header = "# Written by internal/tools/samplegen. The process and the design are made up.\n" +
	"VERSION 5.8 ;\nDIVIDERCHAR \"/\" ;\nBUSBITCHARS \"[]\" ;\n"

func library(parts []string) string {
	return header + "\n" + strings.Join(parts, "\n") + "\nEND LIBRARY\n"
}

func metalLEF(s side, level int) string {
	m, direction := metals[level], "HORIZONTAL"
	if m.vertical {
		direction = "VERTICAL"
	}
	return fmt.Sprintf("LAYER %s\n  TYPE ROUTING ;\n  DIRECTION %s ;\n  PITCH %s ;\n  WIDTH %s ;\n  SPACING %s ;\n  AREA %s ;\nEND %[1]s\n",
		s.metal(level), direction, microns(m.pitch), microns(m.width), microns(m.spacing),
		microns(m.landing.Dx()*m.landing.Dy()/1000))
}

func cutLEF(name string, width, spacing int64) string {
	return fmt.Sprintf("LAYER %s\n  TYPE CUT ;\n  WIDTH %s ;\n  SPACING %s ;\nEND %[1]s\n", name, microns(width), microns(spacing))
}

func viaLEF(name string, shapes ...string) string {
	return fmt.Sprintf("VIA %s DEFAULT\n  %s\nEND %[1]s\n", name, strings.Join(shapes, "\n  "))
}
