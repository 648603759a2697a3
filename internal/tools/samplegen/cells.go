package main

import (
	"fmt"
	"strings"

	"github.com/padsnap/padsnap/geom"
)

// A shape is a rectangle on one metal of a die.
type shape struct {
	level int
	geom.Rect
}

// A pin is reached at its centre.
type pin struct {
	name, direction, use string
	shape
	chamfer int64 // if not zero, cuts the corners off to leave an octagon
}

type macro struct {
	name, class  string
	size, origin geom.Point
	pins         []pin
	obs          []shape
}

func signal(name, direction string, level int, r geom.Rect) pin {
	return pin{name: name, direction: direction, use: "SIGNAL", shape: shape{level, r}}
}

func supplies(level int, vdd, vss geom.Rect) []pin {
	return []pin{
		{name: "VDD", direction: "INOUT", use: "POWER", shape: shape{level, vdd}},
		{name: "VSS", direction: "INOUT", use: "GROUND", shape: shape{level, vss}},
	}
}

// gate returns a standard cell whose last pin is its output.
func gate(name string, tracks int64, pins ...string) *macro {
	m := &macro{name: name, class: "CORE", size: pt(tracks*track, rowHeight)}
	for i, name := range pins {
		direction, x := "INPUT", int64(2*i+1)*track
		if i == len(pins)-1 {
			direction, x = "OUTPUT", m.size.X-track
		}
		m.pins = append(m.pins, signal(name, direction, m1, box(240, 1040).Add(pt(x, rowHeight/2))))
	}
	rail := geom.R(0, -railWidth/2, m.size.X, railWidth/2)
	m.pins = append(m.pins, supplies(m1, rail.Add(pt(0, rowHeight)), rail)...)
	return m
}

var (
	inv  = gate("INV", 4, "A", "Y")
	nand = gate("NAND2", 6, "A", "B", "Y")
	dff  = gate("DFF", 10, "D", "CK", "Q")
)

const dataBits, addressBits = 32, 8

// sram returns a block with its bus down the right edge, and power pins for two straps to cross.
func sram(tech *process) *macro {
	strapWidth, strapGap := tech.power.width, tech.power.gap
	m := &macro{name: "SRAM", class: "BLOCK", size: pt(25600, 35200)}
	for i := range dataBits + addressBits {
		name, direction := fmt.Sprintf("DO[%d]", i), "OUTPUT"
		if i >= dataBits {
			name, direction = fmt.Sprintf("A[%d]", i-dataBits), "INPUT"
		}
		m.pins = append(m.pins, signal(name, direction, m3, box(800, tech.metals[m3].width).Add(pt(m.size.X-track, int64(2000+2*track*i)))))
	}
	stripe := geom.R(-strapWidth/2, 0, strapWidth/2, m.size.Y)
	m.pins = append(m.pins, supplies(m4, stripe.Add(pt(1600, 0)), stripe.Add(pt(1600+strapGap, 0)))...)
	m.obs = []shape{
		{m1, geom.Rect{Max: m.size}},
		{m2, geom.Rect{Max: m.size}},
		{m3, geom.R(0, 0, m.size.X-3*track, m.size.Y)},
		{m4, geom.R(3200+strapGap, 0, m.size.X, m.size.Y)},
	}
	if channel := geom.R(1600+strapWidth, 0, 1600+strapGap-strapWidth, m.size.Y); channel.Dx() > 2*track {
		m.obs = append(m.obs, shape{m4, channel})
	}
	return m
}

const bumpSize = 2000

// bump is drawn about its centre, as bumps often are.
func bump() *macro {
	pad := signal("PAD", "INOUT", m4, box(bumpSize, bumpSize))
	pad.chamfer = 500
	return &macro{name: "BUMP", class: "COVER BUMP", size: pt(bumpSize, bumpSize), origin: pad.Max, pins: []pin{pad}}
}

// cellLEF returns the gates of each side, and one more macro for the bottom.
func (p *process) cellLEF(extra *macro, sides ...side) string {
	var parts []string
	for _, s := range sides {
		parts = append(parts, inv.lef(p, s), nand.lef(p, s), dff.lef(p, s))
	}
	return library(append(parts, extra.lef(p, bottom)))
}

func (m *macro) lef(tech *process, s side) string {
	var b strings.Builder
	fmt.Fprintf(&b, "MACRO %s%s\n  CLASS %s ;\n  ORIGIN %s ;\n  SIZE %s BY %s ;\n  SYMMETRY X Y ;\n",
		m.name, s, m.class, tech.microns(m.origin.X, m.origin.Y), tech.microns(m.size.X), tech.microns(m.size.Y))
	if m.class == "CORE" {
		b.WriteString("  SITE core ;\n")
	}
	for _, p := range m.pins {
		fmt.Fprintf(&b, "  PIN %s\n    DIRECTION %s ;\n    USE %s ;\n    PORT\n      %s\n    END\n  END %[1]s\n",
			p.name, p.direction, p.use, p.lef(tech, s))
	}
	if m.obs != nil {
		b.WriteString("  OBS\n")
		for _, o := range m.obs {
			fmt.Fprintf(&b, "    %s\n", tech.lefRect(s.metal(o.level), o.Rect))
		}
		b.WriteString("  END\n")
	}
	fmt.Fprintf(&b, "END %s%s\n", m.name, s)
	return b.String()
}

func (p pin) lef(tech *process, s side) string {
	if p.chamfer == 0 {
		return tech.lefRect(s.metal(p.level), p.Rect)
	}
	far, near := p.Max.X, p.Max.X-p.chamfer
	return fmt.Sprintf("LAYER %s ; POLYGON %s ;", s.metal(p.level),
		tech.microns(far, near, near, far, -near, far, -far, near, -far, -near, -near, -far, near, -far, far, -near))
}
