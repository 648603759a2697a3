package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/padsnap/padsnap/geom"
)

// griddedProcess has the rules of a multi-patterned node: above M1, wires are
// rectangles of listed widths on their tracks, with rules for line ends and
// corners. Metal that keeps to the nodes that it claims breaks none of them.
func griddedProcess() *process {
	const thin, thick, overhang = 200, 400, 60
	p := &process{unitsPerMicron: 4000, pinsOnlyOnM1: true, metals: [...]metal{
		m1: {pitch: track, width: thin, spacing: thin, landing: box(thin, thin+2*overhang)},
		m2: {vertical: true, pitch: track, width: thin, spacing: thin, landing: box(thin, thick+2*overhang)},
		m3: {pitch: track, width: thin, spacing: thin, landing: box(thick+2*overhang, thin)},
		m4: {vertical: true, pitch: 2 * track, width: thick, spacing: thick, wideSpacing: 600, landing: box(thick, 2*thick)},
	}}
	p.metals[m1].rules = statements("SPACING 0.05", p.areaRule(p.metals[m1]))
	for _, level := range []int{m2, m3} {
		p.metals[level].rules = statements("SPACING 0.05", p.areaRule(p.metals[level])) + properties(
			"SPACING 0.05 ENDOFLINE 0.06 WITHIN 0.025 ENDTOEND 0.07",
			"EOLKEEPOUT 0.06 EXTENSION 0 0.03 0.065 CORNERONLY",
			"CORNERSPACING CONVEXCORNER WIDTH 0 SPACING 0.05",
			"WIDTHTABLE 0.05 0.15 0.25", "RIGHTWAYONGRIDONLY", "RECTONLY")
	}
	p.metals[m4].rules = statements("SPACINGTABLE PARALLELRUNLENGTH 0\n    WIDTH 0 0.1\n    WIDTH 0.105 0.15", p.areaRule(p.metals[m4])) + properties(
		"SPACING 0.1 ENDOFLINE 0.12 WITHIN 0.05 ENDTOEND 0.14",
		"EOLKEEPOUT 0.12 EXTENSION 0 0.06 0.13 CORNERONLY",
		"CORNERSPACING CONVEXCORNER WIDTH 0 SPACING 0.1",
		"WIDTHTABLE 0.1 0.3 0.5", "RIGHTWAYONGRIDONLY", "RECTONLY")

	for level := range p.metals { // about 0.2 fF for each micron
		p.metals[level].rules += statements("RESISTANCE RPERSQ 0.2", "CAPACITANCE CPERSQDIST 0.0002", "EDGECAPACITANCE 0.000095")
	}

	square, bar, pad := box(thin, thin), box(thick, thin), box(thick, thick)
	upright, flat := box(thin, thin+2*overhang), box(thin+2*overhang, thin)
	p.vias = [...]via{
		{upright, square, upright, statements("WIDTH 0.05", "SPACING 0.05", "ENCLOSURE 0.015 0")},
		{upright, square, flat, p.cutClassRules("SQUARE", square, thin, overhang)},
		{p.metals[m3].landing, bar, box(thick, thin+2*overhang), p.cutClassRules("BAR", bar, thin, overhang)},
	}
	p.bond = via{p.metals[m4].landing, pad, p.metals[m4].landing, statements("WIDTH 0.1", "SPACING 0.3", "ENCLOSURE 0.05 0")}
	p.foundryPad = &via{near: box(1800, 1800), cut: box(1400, 1400), far: box(1800, 1800)}
	// The straps are on the tracks, and their bonds on the demo's lattice.
	p.power = powerPlan{pairs: []int64{8000, 58400, 87200}, width: 2000, gap: 7200, bondStep: 14400}
	return p
}

func (p *process) cutClassRules(class string, cut geom.Rect, spacing, overhang int64) string {
	return statements("WIDTH "+p.microns(cut.Dy())) + properties(
		fmt.Sprintf("CUTCLASS %s WIDTH %s LENGTH %s", class, p.microns(cut.Dy()), p.microns(cut.Dx())),
		fmt.Sprintf("SPACINGTABLE CUTCLASS %s %[1]s %s %[2]s", class, p.microns(spacing)),
		fmt.Sprintf("ENCLOSURE CUTCLASS %s %s 0", class, p.microns(overhang)))
}

// properties wraps each rule in the LEF58 property of its keyword.
func properties(rules ...string) string {
	for i, rule := range rules {
		rules[i] = fmt.Sprintf(`PROPERTY LEF58_%s "%s ;"`, strings.Fields(rule)[0], rule)
	}
	return statements(rules...)
}

// propertyDefinitions declares the properties that the layers use.
func propertyDefinitions(layers []string) string {
	names := regexp.MustCompile(`LEF58_\w+`).FindAllString(strings.Join(layers, ""), -1)
	if names == nil {
		return ""
	}
	slices.Sort(names)
	return "\nPROPERTYDEFINITIONS\n  LAYER " + strings.Join(slices.Compact(names), " STRING ;\n  LAYER ") + " STRING ;\nEND PROPERTYDEFINITIONS\n"
}

// needsPatch reports whether two stacked vias leave too little metal on the level between them.
func (p *process) needsPatch(level int) bool {
	return m1 < level && level < m4 && p.vias[level-1].far.Union(p.vias[level].near) != p.metals[level].landing
}
