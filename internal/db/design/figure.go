package design

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/lef"
)

// figures returns the shapes of LEF figures, with ITERATE spelled out.
func (d *Design) figures(figures []lef.Figure, origin geom.Point) (shapes []Shape) {
	for _, f := range figures {
		one, repeat := newGroup(d.figure(f)), cmp.Or(f.Repeat, &lef.Repeat{Columns: 1, Rows: 1})
		if len(one.Shapes) == 0 {
			continue
		}
		if depth(one.Box, int64(repeat.Columns), int64(repeat.Rows), d.point(repeat.Step)) > deepestArray {
			d.piledLayer = d.Layers[one.Layers[0]].Name
			continue
		}
		for row := range lef.Length(repeat.Rows) {
			for column := range lef.Length(repeat.Columns) {
				step := d.point(lef.Point{X: column * repeat.Step.X, Y: row * repeat.Step.Y})
				shapes = one.Append(shapes, Transform{Offset: origin.Add(step)}, Filter{})
			}
		}
	}
	return shapes
}

func (d *Design) figure(f lef.Figure) []Shape {
	points := make([]geom.Point, len(f.Points))
	for i, p := range f.Points {
		points[i] = d.point(p)
	}
	if f.Kind == lef.PlacedVia {
		return d.macroVia(f.Name, points[0])
	}
	s := Shape{Shape: geom.Shape{Box: geom.Bounds(points)}, Layer: d.needLayer(f.Name)}
	if slices.ContainsFunc(f.Points, func(p lef.Point) bool { return d.rounds(p.X) || d.rounds(p.Y) }) {
		d.Layers[s.Layer].Rounded = true
	}
	if f.Spacing != nil || f.DesignRuleWidth != nil {
		s.Clearance = &def.Clearance{Spacing: d.optional(f.Spacing), DesignRuleWidth: d.optional(f.DesignRuleWidth)}
	}
	if f.Kind == lef.Polygon {
		s.Poly = points
	}
	if f.Kind != lef.Path {
		return []Shape{s}
	}
	reach := half(cmp.Or(d.length(f.Width), d.Layers[s.Layer].Width))
	var shapes []Shape
	for i, to := range points {
		if i > 0 || len(points) == 1 {
			s.Shape = squareEnded(points[max(i-1, 0)], to, reach)
			shapes = append(shapes, s)
		}
	}
	return shapes
}

func (d *Design) macroVia(name string, at geom.Point) []Shape {
	if via := d.Via(name); via != nil {
		return via.Append(nil, Transform{Offset: at}, Filter{})
	}
	if !slices.Contains(d.macroVias, name) {
		d.macroVias = append(d.macroVias, name)
	}
	return nil
}

func (d *Design) optional(l *lef.Length) int64 {
	if l == nil {
		return def.Unset
	}
	return d.AtLeast(*l)
}
