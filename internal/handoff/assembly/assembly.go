// Package assembly joins a 3DBlox assembly with the designs, bump maps and Verilog that it names, and
// makes a stack of it. Each instance is a die of the stack, and each connection between two is an interface.
package assembly

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/handoff/blox"
	"github.com/padsnap/padsnap/internal/handoff/verilog"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/internal/text/glob"
	"github.com/padsnap/padsnap/lef"
)

// An Assembly is the dies of a 3DBlox file, with their bumps.
type Assembly struct {
	Source   *blox.Assembly
	Dies     []*Die // by instance
	Bonds    []*Bond
	Warnings []*diag.Message

	netlist *verilog.Netlist // nil if bumps pair by the names of their nets
}

// A Die is an instance of a layout.
type Die struct {
	Instance *blox.Instance
	Layout   *Layout
	Nets     []string // of the assembly, by bump; empty for none
	// Index is its place among the dies of the stack, or NotBonded.
	Index int

	bumpOn map[string]int // one for each net; made when it is needed
}

// NotBonded is the index of a die that has no bump in any bond.
const NotBonded = -1

// Options say how files are read.
type Options struct {
	ReadLEFs func(paths []string) ([]*lef.Library, error)
	ReadDEF  func(path string) (*def.File, error)
	Link     func(*def.File, ...*lef.Library) (*design.Design, error)
	Point    bond.MapPoint // of a bump, that its map gives
	Threads  int
}

// Read reads a .3dbx and all that it names.
func Read(ctx context.Context, path string, options Options) (*Assembly, error) {
	source, err := blox.Read(path)
	if err != nil {
		return nil, err
	}
	a := &Assembly{Source: source}
	type identity struct {
		chiplet *blox.Chiplet
		def     string
	}
	layouts := map[identity]*Layout{}
	for _, instance := range source.Instances {
		key := identity{instance.Chiplet, instance.DEF.Path}
		if layouts[key] == nil {
			if layouts[key], err = readLayout(ctx, instance, source.Scale, options); err != nil {
				return nil, err
			}
		}
		a.Dies = append(a.Dies, &Die{Instance: instance, Layout: layouts[key], Index: NotBonded})
	}
	if err := a.findNets(); err != nil {
		return nil, err
	}
	a.findBonds()
	return a, nil
}

// Layouts returns each layout once.
func (a *Assembly) Layouts() []*Layout {
	return lo.Uniq(lo.Map(a.Dies, func(d *Die, _ int) *Layout { return d.Layout }))
}

// findNets gives each bump the net that the Verilog has on its port.
func (a *Assembly) findNets() (err error) {
	named := slices.ContainsFunc(a.Dies, func(d *Die) bool {
		return slices.ContainsFunc(d.Layout.Bumps, func(b Bump) bool { return len(b.ports) > 0 || b.net != "" })
	})
	switch file := a.Source.Verilog; {
	case file.Path == "" && named:
		a.Warnings = append(a.Warnings, diag.New("stack-no-verilog", nil))
	case file.Path == "":
	case file.Check() != nil && !named:
		a.Warnings = append(a.Warnings, diag.New("stack-verilog-unused", diag.Fields{"cause": file.Check()}))
	case file.Check() != nil:
		return file.Check()
	default:
		if a.netlist, err = verilog.Read(file.Path, a.Source.Name); err != nil {
			return fmt.Errorf("%w (named at %s:%d)", err, file.Named.Path, file.Named.Line)
		}
	}
	for _, d := range a.Dies {
		if a.netlist != nil && a.netlist.NetOf[d.Instance.Name] == nil && slices.ContainsFunc(d.Layout.Bumps, func(b Bump) bool { return len(b.ports) > 0 }) {
			return d.Instance.Defined.Errorf("module %s of %s has no instance %s", a.Source.Name, a.Source.Verilog.Path, d.Instance.Name)
		}
		d.Nets = lo.Map(d.Layout.Bumps, func(b Bump, _ int) string { return a.netOf(d, &b) })
	}
	return nil
}

// netOf returns the net of a bump. One that has a net on its die, but none in the Verilog, may meet no other.
// Netlists often leave out power and ground, so those pair by name.
func (a *Assembly) netOf(d *Die, b *Bump) string {
	own := glob.Plain(cmp.Or(b.net, lo.FirstOrEmpty(b.ports)))
	if a.netlist == nil || own == "" {
		return own
	}
	for _, port := range b.ports {
		if net := a.netlist.NetOf[d.Instance.Name][glob.Plain(port)]; net != "" {
			return net
		}
	}
	if b.isSupply {
		return own
	}
	return d.Instance.Name + "/" + own
}

// Transform returns what takes the coordinates of the die's DEF to those of the assembly. Both are in the assembly's units.
func (d *Die) Transform() design.Transform {
	t := d.Instance.Transform()
	return design.Transform{Orient: t.Orient, Offset: t.Apply(geom.Point{}.Sub(d.Instance.Chiplet.Offset))}
}

// at returns where a bump is in the assembly.
func (d *Die) at(bump int) geom.Point {
	return d.Transform().Apply(d.Layout.fine(d.Layout.Bumps[bump].At))
}

func microns(scale decimal.Scale, units int64) decimal.Number {
	return lo.Must(decimal.Parse(scale.Format(units)))
}
