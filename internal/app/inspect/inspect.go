// Package inspect says what is in some LEF and DEF files, and what in them
// could be the bond terminals. It needs neither the technology nor the design:
// any one file will do.
package inspect

import (
	"cmp"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/textfile"
	"github.com/padsnap/padsnap/lef"
)

// A Summary is what inspect prints. Lengths are database units.
type Summary struct {
	report.Head
	DBUPerMicron int64       `json:"dbu_per_micron"`
	LEF          *Library    `json:"lef,omitempty"`
	DEF          *Layout     `json:"def,omitempty"`
	Layers       []Layer     `json:"layers"`
	Choices      []Choice    `json:"choices"`
	Selected     *report.Die `json:"selected,omitempty"` // what the options on terminals and sites find, if any is given
	*Room                    // likewise
	Warnings     []string    `json:"warnings"`
}

// A Library counts what the LEFs define between them.
type Library struct {
	Version           string `json:"version"`
	ManufacturingGrid int64  `json:"manufacturing_grid"` // zero if there is none
	Layers            int    `json:"layers"`
	Vias              int    `json:"vias"`
	ViaRules          int    `json:"via_rules"`
	NonDefaultRules   int    `json:"non_default_rules"`
	Macros            int    `json:"macros"`
}

// A Layout counts what the DEF holds.
type Layout struct {
	Version string `json:"version"`
	Design  string `json:"design"`
	// Die has two opposite corners, all the corners of a polygon, or none.
	Die [][2]int64 `json:"die"`

	Components      int `json:"components"`
	Pins            int `json:"pins"`
	Nets            int `json:"nets"`
	RoutedNets      int `json:"routed_nets"`
	SpecialNets     int `json:"special_nets"`
	Vias            int `json:"vias"`
	NonDefaultRules int `json:"non_default_rules"`
	Blockages       int `json:"blockages"`
	Fills           int `json:"fills"`

	UndefinedMacros []string `json:"undefined_macros"`
	UndefinedVias   []string `json:"undefined_vias"`
}

// A Layer is one layer. Only its name is known unless a LEF defines it.
type Layer struct {
	Name           string   `json:"name"`
	Type           string   `json:"type"`
	Direction      string   `json:"direction"`
	Width          int64    `json:"width"`
	Spacing        int64    `json:"spacing"`
	Pitch          [2]int64 `json:"pitch"`
	UncheckedRules []string `json:"unchecked_rules"`
}

// OfDesign sums up a design. It leaves the head and the warnings to the caller.
func OfDesign(d *design.Design) *Summary {
	s := summarize(d, Choices(d))
	s.DEF = layout(d)
	return s
}

// OfLibrary looks at LEFs alone, through an empty design that names every macro.
func OfLibrary(lib *lef.Library) (*Summary, error) {
	const usualDBU = 1000
	d, err := design.New(&def.File{
		Units:      cmp.Or(lib.DBUPerMicron, usualDBU),
		MacroNames: lo.Map(lib.Macros, func(m *lef.Macro, _ int) string { return m.Name }),
	}, lib)
	if err != nil {
		return nil, err
	}
	return summarize(d, libraryChoices(d)), nil
}

func summarize(d *design.Design, choices []Choice) *Summary {
	lib := d.LEF
	s := &Summary{
		DBUPerMicron: d.DBU, Layers: make([]Layer, len(d.Layers)),
		Choices: append([]Choice{}, choices...),
		LEF: &Library{
			Version: lib.Version, ManufacturingGrid: lib.ManufacturingGrid.DBU(d.DBU),
			Layers: len(lib.Layers), Vias: len(lib.Vias), ViaRules: len(lib.ViaRules),
			NonDefaultRules: len(lib.Rules), Macros: len(lib.Macros),
		},
	}
	rules := drc.NewRules(d)
	for i, l := range d.Layers {
		s.Layers[i] = Layer{
			Name: textfile.UTF8(l.Name), Width: l.Width, Spacing: rules.Layer(i).MinSpacing,
			Pitch: pair(l.Pitch), UncheckedRules: names(rules.Layer(i).Unchecked),
		}
		if l.Defined {
			s.Layers[i].Type, s.Layers[i].Direction = lib.Layers[i].Type, lib.Layers[i].Direction
		}
	}
	return s
}

func layout(d *design.Design) *Layout {
	f := d.DEF
	l := &Layout{
		Version: f.Version, Design: textfile.UTF8(f.Design), Die: [][2]int64{},
		Components: len(f.Components), Pins: len(f.Pins), Nets: len(f.Nets), SpecialNets: len(f.SpecialNets),
		RoutedNets: lo.CountBy(f.Nets, func(net def.Net) bool { return net.Wiring != nil }),
		Vias:       len(f.Vias), NonDefaultRules: len(f.Rules), Blockages: len(f.Blockages), Fills: len(f.Fills),
		UndefinedMacros: names(d.UndefinedMacros), UndefinedVias: names(d.UndefinedVias),
	}
	if f.Die != nil {
		corners := f.Die.Poly
		if corners == nil {
			corners = []geom.Point{f.Die.Box.Min, f.Die.Box.Max}
		}
		l.Die = lo.Map(corners, func(p geom.Point, _ int) [2]int64 { return pair(p) })
	}
	return l
}

func pair(p geom.Point) [2]int64 { return [2]int64{p.X, p.Y} }

func point(xy [2]int64) geom.Point { return geom.Point{X: xy[0], Y: xy[1]} }

// names returns a list that is fit for JSON: in UTF-8, and never null.
func names(list []string) []string {
	return lo.Map(list, func(name string, _ int) string { return textfile.UTF8(name) })
}
