// Package split turns a DEF that holds two dies into a LEF and a DEF for each, and a 3DBlox assembly.
// New decides which die each object belongs to, and the writers then copy each die's share of the
// input's text. An object that belongs to neither die is an error, so nothing is lost.
package split

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/text/diag"
)

// dies is a set of the two dies.
type dies uint8

const (
	neither dies = iota
	lower
	upper
	both
)

func (s dies) has(die dies) bool { return s&die != 0 }

// Options say where a design is cut, and how the upper die is drawn.
type Options struct {
	Layer   string      // the cut layer between the dies
	Mirror  geom.Orient // N, FN to swap left and right, or FS to swap top and bottom
	Threads int
}

// A Plan knows the die of every object. It never changes after New.
type Plan struct {
	Dies     [2]*Die // the lower and the upper
	Warnings []*diag.Message

	index   *design.Index
	library *library
	name    string // of the design
	threads int
	cut     int // the bond layer

	layerDies   []dies          // by layer: where its shapes go
	libraryDies map[string]dies // by the name of a macro
	macroDies   []dies          // by def.MacroID
	pinDies     []dies          // by pin of the design
	netDies     []dies          // by net
	pinNamed    map[string]int

	pads      []*pad
	crossings []*crossing
	crossing  map[int]*crossing // by net
}

// A Die is one half of a plan.
type Die struct {
	Name    string // "lower" or "upper"
	Design  string
	Flipped bool  // it lies face down in the stack, so its layers are listed in reverse
	Layers  []int // in the order of its LEF

	plan   *Plan
	self   dies
	mirror mirror
	lef    []byte
}

// New plans the split of a design, which was made from the libraries of the sources.
func New(ctx context.Context, d *design.Design, sources []Source, options Options) (*Plan, error) {
	p := &Plan{threads: max(options.Threads, 1), cut: d.Layer(options.Layer)}
	if p.cut == design.NoLayer || !d.Layers[p.cut].Cut {
		return nil, diag.New("split-no-cut-layer", diag.Fields{"layer": options.Layer})
	}
	if d.DEF.Die == nil {
		return nil, fmt.Errorf("%s has no DIEAREA, so the dies have no outline", d.DEF.Path)
	}
	netlist, err := design.NewNetlist(ctx, d, p.threads)
	if err != nil {
		return nil, err
	}
	p.index = &design.Index{Design: d, Netlist: netlist} // nothing is looked up by place
	if p.library, err = newLibrary(d, sources); err != nil {
		return nil, err
	}
	p.name = identifier(cmp.Or(d.DEF.Design, "top"))
	p.Dies = [2]*Die{
		{Name: "lower", Design: p.name + "_lower", plan: p, self: lower},
		{Name: "upper", Design: p.name + "_upper", plan: p, self: upper, mirror: newMirror(options.Mirror, d.DEF.Die.Box)},
	}
	model := bond.NewModel(p.index, drc.NewRules(d), nil, []int{p.cut})
	for _, step := range []func() error{
		func() error { return p.assignLayers(model) }, p.assignCells, p.assignPins, p.assignNets,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	for _, d := range p.Dies {
		d.lef = d.makeLEF()
	}
	return p, ctx.Err()
}

// A File is one output of a split.
type File struct {
	Name  string
	Write func(io.Writer) error
}

// FileNames are those of the outputs.
var FileNames = []string{"lower.lef", "lower.def", "lower.bmap", "upper.lef", "upper.def", "upper.bmap", "stack.v", "stack.3dbv", "stack.3dbx"}

// Files returns all the outputs. Writing a DEF fails at an object that belongs to neither die.
func (p *Plan) Files(ctx context.Context) (files []File) {
	for _, d := range p.Dies {
		files = append(files,
			File{d.Name + ".lef", func(w io.Writer) error { _, err := w.Write(d.lef); return err }},
			File{d.Name + ".def", func(w io.Writer) error { return d.writeDEF(ctx, w) }},
			File{d.Name + ".bmap", d.writeBumps})
	}
	return append(files, p.assemblyFiles()...)
}

// Bonds returns the number of bonds, each of which is a bump on each die.
func (p *Plan) Bonds() (count int) {
	for _, c := range p.crossings {
		count += len(c.bonds)
	}
	return count
}

// Counts returns how many of the input's components and nets the die has.
func (d *Die) Counts() (components, nets int) {
	p := d.plan
	for i := range p.index.DEF.Components {
		if p.macroDies[p.index.DEF.Components[i].Macro].has(d.self) {
			components++
		}
	}
	for _, on := range p.netDies {
		if on.has(d.self) {
			nets++
		}
	}
	return components, nets
}

// homeless is the error for an object that cannot be given to a die.
func (p *Plan) homeless(format string, args ...any) error {
	return fmt.Errorf("%s: %s", p.index.DEF.Path, fmt.Sprintf(format, args...))
}
