package design

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
)

// A Shape is a rectangle or a polygon on a layer. Its corners may be shared, so leave them alone.
type Shape struct {
	geom.Shape
	Layer     int
	Clearance *def.Clearance // nil unless the file gives a SPACING or a DESIGNRULEWIDTH
}

// A Transform turns about the origin, and then moves.
type Transform struct {
	Orient geom.Orient
	Offset geom.Point
}

// Apply returns where p ends up.
func (t Transform) Apply(p geom.Point) geom.Point { return t.Orient.Apply(p).Add(t.Offset) }

// Rect returns where r ends up.
func (t Transform) Rect(r geom.Rect) geom.Rect {
	return geom.Shape{Box: r}.Place(t.Orient, t.Offset).Box
}

// A Filter picks shapes. The zero value takes them all.
type Filter struct {
	Layers []bool     // if not nil, by layer index; see Design.Only
	Region *geom.Rect // if not nil, a shape's box must touch it
}

// Only returns a filter for the given layers.
func (d *Design) Only(layers ...int) Filter {
	f := Filter{Layers: make([]bool, len(d.Layers))}
	for _, layer := range layers {
		f.Layers[layer] = true
	}
	return f
}

func (f Filter) wantsLayer(layer int) bool { return f.Layers == nil || f.Layers[layer] }

func (f Filter) wantsBox(box geom.Rect) bool { return f.Region == nil || f.Region.Touches(box) }

// add appends s if the filter wants it.
func (f Filter) add(list []Shape, s Shape) []Shape {
	if f.wantsLayer(s.Layer) && f.wantsBox(s.Box) {
		return append(list, s)
	}
	return list
}

// A Group is shapes that are placed together, in their own coordinates.
type Group struct {
	Shapes []Shape
	Layers []int     // those with a shape, in rising order
	Box    geom.Rect // of all the shapes, if there are any
}

func newGroup(shapes []Shape) Group {
	g := Group{Shapes: shapes}
	for i, s := range shapes {
		if i == 0 {
			g.Box = s.Box
		}
		g.Box = g.Box.Union(s.Box)
		if at, found := slices.BinarySearch(g.Layers, s.Layer); !found {
			g.Layers = slices.Insert(g.Layers, at, s.Layer)
		}
	}
	return g
}

// Has reports whether the group has a shape on a layer.
func (g *Group) Has(layer int) bool { return slices.Contains(g.Layers, layer) }

// Append appends those shapes that the filter wants once they are placed by t.
func (g *Group) Append(list []Shape, t Transform, f Filter) []Shape {
	if !slices.ContainsFunc(g.Layers, f.wantsLayer) || f.Region != nil && !f.wantsBox(t.Rect(g.Box)) {
		return list
	}
	for i := range g.Shapes {
		if s := &g.Shapes[i]; f.wantsLayer(s.Layer) {
			list = f.add(list, Shape{s.Place(t.Orient, t.Offset), s.Layer, s.Clearance})
		}
	}
	return list
}

// BoxOn returns the bounding box of the shapes on a layer, and whether there are any.
func BoxOn(shapes []Shape, layer int) (box geom.Rect, found bool) {
	for i := range shapes {
		if s := &shapes[i]; s.Layer == layer && found {
			box = box.Union(s.Box)
		} else if s.Layer == layer {
			box, found = s.Box, true
		}
	}
	return box, found
}

// AppendPort appends the shapes and vias of a port of a DEF pin. An unplaced port has none.
func (d *Design) AppendPort(list []Shape, port *def.Port, f Filter) []Shape {
	if port.Status == def.Unplaced {
		return list
	}
	for i := range port.Shapes {
		s := &port.Shapes[i]
		list = f.add(list, Shape{s.Place(port.Orient, port.At), d.LayerOf(s.Layer), clearance(&s.Clearance)})
	}
	return d.appendVias(list, port.Vias, Transform{port.Orient, port.At}, f)
}

// AppendBlockage appends the shapes of a layer blockage of any kind. A placement blockage has none.
func (d *Design) AppendBlockage(list []Shape, b *def.Blockage, f Filter) []Shape {
	return d.appendOnLayer(list, b.Shapes, b.Layer, clearance(&b.Clearance), f)
}

// AppendFill appends the shapes and vias of a fill.
func (d *Design) AppendFill(list []Shape, fill *def.Fill, f Filter) []Shape {
	list = d.appendOnLayer(list, fill.Shapes, fill.Layer, nil, f)
	return d.appendVias(list, fill.Vias, Transform{}, f)
}

func (d *Design) appendOnLayer(list []Shape, shapes []geom.Shape, id def.LayerID, c *def.Clearance, f Filter) []Shape {
	if layer := d.LayerOf(id); layer != NoLayer && f.wantsLayer(layer) {
		for _, s := range shapes {
			list = f.add(list, Shape{s, layer, c})
		}
	}
	return list
}

func (d *Design) appendVias(list []Shape, vias []def.PlacedVia, t Transform, f Filter) []Shape {
	for _, placed := range vias {
		if via := d.ViaOf(placed.Via); via != nil {
			list = via.Append(list, Transform{t.Orient, t.Apply(placed.At)}, f)
		}
	}
	return list
}

func clearance(c *def.Clearance) *def.Clearance {
	if c.Spacing == def.Unset && c.DesignRuleWidth == def.Unset {
		return nil
	}
	return c
}
