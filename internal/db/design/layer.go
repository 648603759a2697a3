package design

import (
	"cmp"
	"math"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/lef"
)

// NoLayer is the index of a layer that is not there.
const NoLayer = -1

// A Layer holds the rules of one layer. Lengths that the LEF leaves out are zero.
type Layer struct {
	Name                 string
	Defined              bool // by a LEF
	Routing, Cut         bool
	Horizontal, Vertical bool // the preferred direction

	Pitch, Offset geom.Point
	Width         int64
	WrongWayWidth int64 // the least for a wire across the preferred direction
	MinArea       int64
	// MinSpacing is the plain SPACING or the first entry of the spacing table,
	// whichever is larger. MaxSpacing is the most that Spacing can return.
	MinSpacing, MaxSpacing int64

	Tracks    []def.Tracks // those of the DEF that apply here
	Unchecked []string     // the names of its rules that Spacing and MinArea do not cover

	spacings []spacingRule
}

// A spacingRule asks for a spacing between two shapes that meet its conditions.
// Every form of SPACING and every entry of a table becomes one.
type spacingRule struct {
	spacing            int64
	minWidth, maxWidth int64 // of one shape
	minOther           int64 // the width of the other
	minRun             int64
}

const unbounded = math.MinInt64

// Spacing returns the distance that two shapes of the given widths must keep
// if they run side by side for runLength, which is negative if they do not.
func (l *Layer) Spacing(widthA, widthB, runLength int64) int64 {
	spacing := l.MinSpacing
	for _, r := range l.spacings {
		if r.spacing > spacing && runLength >= r.minRun && (r.fits(widthA, widthB) || r.fits(widthB, widthA)) {
			spacing = r.spacing
		}
	}
	return spacing
}

func (r spacingRule) fits(one, other int64) bool {
	return r.minWidth <= one && one <= r.maxWidth && other >= r.minOther
}

// Layer returns the index of the layer with the given name, or NoLayer.
func (d *Design) Layer(name string) int {
	if index, ok := d.layers[name]; ok {
		return index
	}
	return NoLayer
}

// LayerOf returns the index of a layer of the DEF, or NoLayer for def.NoLayer.
func (d *Design) LayerOf(id def.LayerID) int {
	if id == def.NoLayer {
		return NoLayer
	}
	return d.defLayers[id]
}

// needLayer is Layer, but adds a layer that nothing defines.
func (d *Design) needLayer(name string) int {
	if _, ok := d.layers[name]; !ok {
		d.layers[name] = len(d.Layers)
		d.Layers = append(d.Layers, &Layer{Name: name})
	}
	return d.layers[name]
}

func (d *Design) addLayers() {
	for _, source := range d.LEF.Layers {
		d.layers[source.Name] = len(d.Layers)
		d.Layers = append(d.Layers, d.convertLayer(source))
	}
	for _, name := range d.DEF.LayerNames {
		d.defLayers = append(d.defLayers, d.needLayer(name))
	}
	for _, tracks := range d.DEF.Tracks {
		for _, id := range tracks.Layers {
			layer := d.Layers[d.LayerOf(id)]
			layer.Tracks = append(layer.Tracks, tracks)
		}
		for _, layer := range d.Layers[:len(d.LEF.Layers)] {
			if layer.Routing && len(tracks.Layers) == 0 {
				layer.Tracks = append(layer.Tracks, tracks)
			}
		}
	}
}

func (d *Design) convertLayer(source *lef.Layer) *Layer {
	l := &Layer{
		Name: source.Name, Defined: true,
		Routing: source.Type == "ROUTING", Cut: source.Type == "CUT",
		Horizontal: source.Direction == "HORIZONTAL", Vertical: source.Direction == "VERTICAL",
		Pitch: d.point(source.Pitch), Offset: d.point(source.Offset),
		Width: d.length(source.Width), WrongWayWidth: d.length(source.WrongWayWidth), MinArea: source.MinArea.DBU(d.DBU),
		Unchecked: source.OtherRules,
	}
	for _, r := range source.RangeSpacings {
		l.spacings = append(l.spacings, spacingRule{d.length(r.Spacing), d.length(r.MinWidth), d.length(r.MaxWidth), unbounded, unbounded})
	}
	l.MinSpacing = d.length(source.Spacing)
	for _, table := range source.SpacingTables {
		l.MinSpacing = max(l.MinSpacing, d.length(table.Rows[0].Spacings[0]))
		l.spacings = append(l.spacings, d.tableRules(table)...)
	}
	// Cuts whose edges are this far apart have their centres far enough apart.
	if centers := d.length(source.CenterSpacing) - l.Width; centers > 0 && source.CenterSpacing > 0 {
		l.spacings = append(l.spacings, spacingRule{centers, unbounded, math.MaxInt64, unbounded, unbounded})
	}
	l.MinSpacing = cmp.Or(l.MinSpacing, l.Spacing(l.Width, l.Width, 0))
	l.spacings = slices.DeleteFunc(l.spacings, func(r spacingRule) bool { return r.spacing <= l.MinSpacing })
	l.MaxSpacing = l.MinSpacing
	for _, r := range l.spacings {
		l.MaxSpacing = max(l.MaxSpacing, r.spacing)
	}
	return l
}

// tableRules relies on spacings that grow along rows and columns, as LEF demands.
// An entry holds above its width and run length, but the first ones always hold.
func (d *Design) tableRules(table lef.SpacingTable) (rules []spacingRule) {
	above := func(index int, bound *lef.Length) int64 {
		if index == 0 || bound == nil {
			return unbounded
		}
		return d.length(*bound) + 1
	}
	for i, row := range table.Rows {
		for j, spacing := range row.Spacings {
			rule := spacingRule{d.length(spacing), above(i, &row.Width), math.MaxInt64, unbounded, above(i, row.RunLength)}
			if table.RunLengths != nil {
				rule.minRun = above(j, &table.RunLengths[j])
			} else {
				rule.minOther = above(j, &table.Rows[j].Width)
				rule.minRun = max(rule.minRun, above(j, table.Rows[j].RunLength))
			}
			rules = append(rules, rule)
		}
	}
	return rules
}
