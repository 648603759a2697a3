// Package design joins a DEF with its LEFs, and turns whatever they describe
// into shapes in the DEF's units. Vias and macros are resolved once; all else
// is made on demand, for the layers and the region that the caller asks for.
package design

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/lef"
)

// A Design never changes after New, so goroutines may share it.
type Design struct {
	DEF  *def.File
	LEF  *lef.Library // all the libraries, merged
	DBU  int64        // database units per micron
	Grid int64        // the manufacturing grid; at least 1

	// Layers has those of the LEF from the bottom up, then those that are only
	// named. A layer is known everywhere by its index here.
	Layers []*Layer
	// Vias has those of the LEF, then those of the DEF, which wins if both define a name.
	Vias []*Via
	// Masters is indexed by def.MacroID. A macro that no LEF defines is nil.
	Masters []*Master

	// The names that the DEF uses and nothing defines, in order of first use.
	UndefinedVias, UndefinedMacros []string

	Warnings []string // those of the LEFs and the DEF too

	spelling    spelling // of the DEF
	layers      map[string]int
	vias        map[string]*Via
	rules       map[string]*Rule
	defaultRule *Rule
	defLayers   []int    // by def.LayerID
	defVias     []*Via   // by def.ViaID
	macroVias   []string // those that macros use and nothing defines
	piledLayer  string   // has an ITERATE that is past deepestArray
	wireReach   int64    // see widestWire
}

// defaultDBU is what DEF assumes without a UNITS statement.
const defaultDBU = 100

// New joins a DEF with any number of libraries, in any order. It fails only
// on a malformed via PATTERN, or when arrays make too many shapes, in all or on one spot.
func New(file *def.File, libs ...*lef.Library) (*Design, error) {
	lib := lef.Merge(libs...)
	d := &Design{
		DEF: file, LEF: lib, DBU: cmp.Or(file.Units, lib.DBUPerMicron, defaultDBU),
		Warnings: slices.Concat(lib.Warnings, file.Warnings),
		spelling: newSpelling(file.BusBitChars, file.DividerChar),
		layers:   map[string]int{}, vias: map[string]*Via{}, rules: map[string]*Rule{},
	}
	if file.Units == 0 {
		d.warnf("%s has no UNITS statement; %d units per micron are assumed", file.Path, d.DBU)
	}
	d.Grid = leastMultiple(lib.ManufacturingGrid, d.DBU)
	macros := d.findMacros()
	if err := d.checkCopies(macros); err != nil {
		return nil, err
	}
	d.addLayers()
	if err := d.addVias(); err != nil {
		return nil, err
	}
	if err := cmp.Or(d.checkArrays(file.SpecialNets), d.checkArrays(file.Nets)); err != nil {
		return nil, err
	}
	d.addRules()
	d.addMasters(macros)
	if d.piledLayer != "" {
		return nil, fmt.Errorf("an ITERATE on layer %s has more than the limit of %d copies on one spot; is its STEP right?", d.piledLayer, deepestArray)
	}
	d.wireReach = d.widestWire()
	if len(libs) > 0 {
		d.warnUndefined()
		d.warnRounded()
	}
	return d, nil
}

// With returns the design as seen through a def.Editor.Preview of its DEF.
// Layers keep their indexes.
func (d *Design) With(preview *def.File) *Design {
	view := *d
	view.DEF, view.Layers, view.layers = preview, slices.Clip(d.Layers), maps.Clone(d.layers)
	view.defLayers = lo.Map(preview.LayerNames, func(name string, _ int) int { return view.needLayer(name) })
	view.defVias = lo.Map(preview.ViaNames, func(name string, _ int) *Via { return d.Via(name) })
	return &view
}

// leastMultiple returns the fewest whole database units that are a multiple of the grid.
func leastMultiple(grid lef.Length, dbu int64) int64 {
	if grid <= 0 || grid > lef.Micron {
		return max(grid.DBU(dbu), 1)
	}
	return big.NewRat(int64(grid)*dbu, int64(lef.Micron)).Num().Int64()
}

func (d *Design) length(l lef.Length) int64 { return l.DBU(d.DBU) }

// rounds reports whether a length falls between the units of the DEF, though other tools, which work in those of the LEF, keep it.
func (d *Design) rounds(l lef.Length) bool {
	fine := d.LEF.DBUPerMicron
	return fine > d.DBU && l.DBU(fine)%fine*d.DBU%fine != 0
}

func (d *Design) point(p lef.Point) geom.Point { return geom.Point{X: d.length(p.X), Y: d.length(p.Y)} }

func (d *Design) warnf(format string, args ...any) {
	d.Warnings = append(d.Warnings, fmt.Sprintf(format, args...))
}

// warnUndefined gives one warning for each kind of thing that is missing.
func (d *Design) warnUndefined() {
	var layers []string
	for _, layer := range d.Layers[len(d.LEF.Layers):] {
		layers = append(layers, layer.Name)
	}
	warn := func(format, kind string, names []string) {
		if len(names) > 0 {
			d.warnf(format, Some(kind, names))
		}
	}
	warn("no LEF defines %s; components without a macro have no shapes", "macro", d.UndefinedMacros)
	warn("neither a LEF nor the DEF defines %s; undefined vias have no shapes", "via", slices.Concat(d.UndefinedVias, d.macroVias))
	warn("no LEF defines %s; no width or spacing is known there", "layer", layers)
	warn("neither a LEF nor the DEF defines %s; default widths are assumed", "non-default rule", d.undefinedRules())
	warn("the DEF does not define %s; such wires are drawn without one", "style", d.undefinedStyles())
}

func (d *Design) warnRounded() {
	layers := lo.FilterMap(d.Layers, func(l *Layer, _ int) (string, bool) { return l.Name, l.Rounded })
	if len(layers) > 0 {
		d.warnf("%s has %d units per micron, too few for the LEF's shapes on %s; no rule can be checked exactly there, so write the DEF with %d",
			d.DEF.Path, d.DBU, Some("layer", layers), d.LEF.DBUPerMicron)
	}
}

// Some names the first few of a list for a message, as in "macros A, B and 7 more".
func Some(kind string, names []string) string {
	const most = 5
	switch {
	case len(names) == 1:
		return kind + " " + names[0]
	case len(names) > most:
		return fmt.Sprintf("%ss %s and %d more", kind, strings.Join(names[:most], ", "), len(names)-most)
	}
	return kind + "s " + strings.Join(names, ", ")
}
