package split

import (
	"io"
	"strings"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/handoff/blox"
	"github.com/padsnap/padsnap/internal/handoff/verilog"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/glob"
	"github.com/padsnap/padsnap/internal/text/table"
)

// thickness is that of each die, in microns. LEF and DEF do not give it, and 3DBlox needs one.
const thickness = 100

// corner returns the DEF's point at which a chiplet's own coordinates start. They cannot be negative.
func (p *Plan) corner() geom.Point {
	outline := p.index.DEF.Die.Box
	return geom.Point{X: min(outline.Min.X, 0), Y: min(outline.Min.Y, 0)}
}

func (d *Die) writeBumps(w io.Writer) error {
	p := d.plan
	var bumps []table.Bump
	for _, c := range p.crossings {
		for i := range c.bonds {
			b := &c.bonds[i]
			centre, _ := d.place(b)
			bumps = append(bumps, table.Bump{Instance: b.bump, Cell: d.macroOf(b.pad), Port: c.pin, Net: p.index.Nets[c.net].Name, At: centre.Sub(p.corner())})
		}
	}
	return table.WriteBumps(w, bumps, decimal.Scale(p.index.DBU))
}

// assemblyFiles returns an assembly whose coordinates are those of the input.
func (p *Plan) assemblyFiles() []File {
	x, corner := p.index, p.corner()
	outline := x.DEF.Die.Box
	a := &blox.Assembly{Name: p.name, Scale: decimal.Scale(x.DBU), Verilog: blox.File{Path: "stack.v"}}
	var faces [2]blox.Face
	for i, d := range p.Dies {
		region := &blox.Region{Name: "bond", Side: blox.Back, Box: outline.Add(geom.Point{}.Sub(corner)), Layer: x.Layers[p.cut].Name, BumpMap: blox.File{Path: d.Name + ".bmap"}}
		if d.Flipped == (d.self == upper) {
			region.Side = blox.Front
		}
		chiplet := &blox.Chiplet{
			Name: d.Design, Size: outline.Max.Sub(corner), Offset: corner, Thickness: thickness * x.DBU,
			Regions: []*blox.Region{region}, LEF: []blox.File{{Path: d.Name + ".lef"}}, DEF: blox.File{Path: d.Name + ".def"},
		}
		instance := &blox.Instance{Name: d.Name, Chiplet: chiplet, At: corner, Z: int64(i) * chiplet.Thickness, Orient: d.mirror.Orient, FaceDown: d.Flipped}
		if d.mirror.flips(true) {
			instance.At.X = outline.Min.X
		}
		if d.mirror.flips(false) {
			instance.At.Y = outline.Min.Y
		}
		a.Chiplets, a.Instances = append(a.Chiplets, chiplet), append(a.Instances, instance)
		faces[i] = blox.Face{Instance: instance, Region: region}
	}
	a.Connections = []*blox.Connection{{Name: "bond", Bottom: faces[0], Top: faces[1]}}
	return []File{
		{"stack.v", p.writeVerilog},
		{"stack.3dbv", a.WriteChiplets},
		{"stack.3dbx", func(w io.Writer) error { return a.WriteStack(w, "stack.3dbv") }},
	}
}

// writeVerilog writes the ports of each die, and a top that has the input's pins and a wire for each crossing.
func (p *Plan) writeVerilog(w io.Writer) error {
	top := &verilog.Module{Name: p.name}
	for _, pin := range p.index.DEF.Pins {
		top.Ports = append(top.Ports, verilog.Port{Name: glob.Plain(pin.Name), Direction: verilogDirection(pin.Direction)})
	}
	var modules []*verilog.Module
	for _, d := range p.Dies {
		module, instance := &verilog.Module{Name: d.Design}, verilog.Instance{Module: d.Design, Name: d.Name}
		for i, on := range p.pinDies {
			if on.has(d.self) {
				module.Ports = append(module.Ports, top.Ports[i])
			}
		}
		for _, c := range p.crossings {
			module.Ports = append(module.Ports, verilog.Port{Name: c.pin, Direction: verilogDirection(d.direction(c))})
		}
		for _, port := range module.Ports {
			instance.Connections = append(instance.Connections, verilog.Connection{Port: port.Name, Net: port.Name})
		}
		modules, top.Instances = append(modules, module), append(top.Instances, instance)
	}
	for _, c := range p.crossings {
		top.Wires = append(top.Wires, c.pin)
	}
	return verilog.Write(w, append(modules, top))
}

func verilogDirection(direction string) string {
	if first, _, _ := strings.Cut(direction, " "); first == "INPUT" || first == "OUTPUT" {
		return strings.ToLower(first)
	}
	return "inout"
}
