package design

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/lef"
)

// NoLayer is the index of a layer that is not there.
const NoLayer = -1

// A Layer says how wires are drawn on one layer; package drc has its rules.
// Lengths that the LEF leaves out are zero.
type Layer struct {
	Name                 string
	Defined              bool // by a LEF
	Routing, Cut         bool
	Horizontal, Vertical bool // the preferred direction

	Pitch, Offset geom.Point
	Width         int64
	WrongWayWidth int64 // the least for a wire across the preferred direction

	// Rounded says that the units of the DEF are too coarse for its wires, or for a shape that the LEF has on it.
	Rounded bool

	Masks  int          // zero unless it is printed with several
	Tracks []def.Tracks // those of the DEF that apply here

	wrongWayWidths []int64 // of the WIDTHTABLE or SPANLENGTHTABLE for wires across the preferred direction, in rising order
}

// WrongWay returns how wide a regular wire of a width is where it runs across the preferred direction.
func (l *Layer) WrongWay(width int64) int64 {
	width = max(width, l.WrongWayWidth)
	for _, listed := range l.wrongWayWidths {
		if listed >= width {
			return listed
		}
	}
	return width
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
	return &Layer{
		Name: source.Name, Defined: true,
		Routing: source.Type == "ROUTING", Cut: source.Type == "CUT",
		Horizontal: source.Direction == "HORIZONTAL", Vertical: source.Direction == "VERTICAL",
		Pitch: d.point(source.Pitch), Offset: d.point(source.Offset),
		Width: d.length(source.Width), WrongWayWidth: d.length(source.WrongWayWidth),
		Rounded: source.Type == "ROUTING" && d.rounds(source.Width/2),

		Masks: source.Masks, wrongWayWidths: d.wrongWayWidths(source),
	}
}

func (d *Design) wrongWayWidths(source *lef.Layer) (widths []int64) {
	for _, rule := range source.DesignRules {
		var listed []lef.Length
		if table, ok := rule.(lef.WidthTable); ok && table.WrongDirection {
			listed = table.Widths
		}
		if table, ok := rule.(lef.SpanLengthTable); ok && table.WrongDirection {
			listed = table.Lengths
		}
		for _, width := range listed {
			widths = append(widths, d.length(width))
		}
	}
	slices.Sort(widths)
	return widths
}
