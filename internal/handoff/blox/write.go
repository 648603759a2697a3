package blox

import (
	"fmt"
	"io"
	"strings"

	"github.com/padsnap/padsnap/geom"
)

// The writers take names and paths that need no quotes, but for those of layers.

func (a *Assembly) header(b *strings.Builder) {
	fmt.Fprintf(b, "Header:\n  version: 2.5\n  unit: micron\n  precision: %d\n", a.Scale)
}

func (a *Assembly) pair(p geom.Point) string {
	return "[" + a.Scale.Format(p.X) + ", " + a.Scale.Format(p.Y) + "]"
}

// WriteChiplets writes the .3dbv.
func (a *Assembly) WriteChiplets(w io.Writer) error {
	var b strings.Builder
	a.header(&b)
	b.WriteString("\nChipletDef:\n")
	for _, c := range a.Chiplets {
		fmt.Fprintf(&b, "  %q:\n    type: die\n    design_area: %s\n", c.Name, a.pair(c.Size))
		if c.Offset != (geom.Point{}) {
			fmt.Fprintf(&b, "    offset: %s\n", a.pair(c.Offset))
		}
		fmt.Fprintf(&b, "    thickness: %s # not in LEF or DEF; if you change it, change z in the stack too\n    regions:\n", a.Scale.Format(c.Thickness))
		for _, r := range c.Regions {
			low, high := r.Box.Min, r.Box.Max
			fmt.Fprintf(&b, "      %s:\n        side: %s\n        layer: %q\n        bmap: %s\n", r.Name, r.Side, r.Layer, r.BumpMap.Path)
			fmt.Fprintf(&b, "        coords: [%s, %s, %s, %s]\n", a.pair(low), a.pair(geom.Point{X: high.X, Y: low.Y}), a.pair(high), a.pair(geom.Point{X: low.X, Y: high.Y}))
		}
		fmt.Fprintf(&b, "    external:\n      APR_tech_file: [%s]\n      DEF_file: %s\n", c.LEF[0].Path, c.DEF.Path)
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// WriteStack writes the .3dbx, which includes the file of the chiplets.
func (a *Assembly) WriteStack(w io.Writer, chiplets string) error {
	var b strings.Builder
	a.header(&b)
	fmt.Fprintf(&b, "  include: [%s]\n\nDesign:\n  name: %q\n  external:\n    verilog_file: %s\n\nChipletInst:\n", chiplets, a.Name, a.Verilog.Path)
	for _, i := range a.Instances {
		fmt.Fprintf(&b, "  %s:\n    reference: %q\n", i.Name, i.Chiplet.Name)
	}
	b.WriteString("\nStack:\n")
	for _, i := range a.Instances {
		orient := orientNames[i.Orient]
		if i.FaceDown {
			orient = strings.TrimSuffix("MZ_"+orient, "_R0")
		}
		fmt.Fprintf(&b, "  %s:\n    loc: %s\n    z: %s\n    orient: %s\n", i.Name, a.pair(i.At), a.Scale.Format(i.Z), orient)
	}
	b.WriteString("\nConnection:\n")
	for _, c := range a.Connections {
		fmt.Fprintf(&b, "  %s:\n    top: %s\n    bot: %s\n", c.Name, c.Top, c.Bottom)
	}
	_, err := io.WriteString(w, b.String())
	return err
}
