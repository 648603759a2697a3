package plot

import (
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
)

// A Frame lays a die on the map: it scales, turns and then shifts. The zero value changes nothing.
type Frame struct {
	Factor int64 // the map's units in one of the die's; zero counts as 1
	Orient geom.Orient
	Shift  geom.Point
}

var unitX, unitY = geom.Point{X: 1}, geom.Point{Y: 1}

func (f Frame) factor() int64 { return max(f.Factor, 1) }

// Point returns where a place of the die is on the map.
func (f Frame) Point(p geom.Point) geom.Point {
	return f.Orient.Apply(geom.Point{X: p.X * f.factor(), Y: p.Y * f.factor()}).Add(f.Shift)
}

// Rect is Point for a box that is not empty.
func (f Frame) Rect(r geom.Rect) geom.Rect {
	return geom.Bounds([]geom.Point{f.Point(r.Min), f.Point(r.Max)})
}

// own returns a box of the map in the die's coordinates, but still in the map's units.
func (f Frame) own(r geom.Rect) geom.Rect {
	x, y := f.Orient.Apply(unitX), f.Orient.Apply(unitY)
	back := func(p geom.Point) geom.Point {
		p = p.Sub(f.Shift)
		return geom.Point{X: p.X*x.X + p.Y*x.Y, Y: p.X*y.X + p.Y*y.Y}
	}
	return geom.Bounds([]geom.Point{back(r.Min), back(r.Max)})
}

// words says how the die lies on the map, or nothing if its coordinates are the map's.
func (f Frame) words() string {
	switch f.Orient {
	case geom.N:
		return lo.Ternary(f.Shift == geom.Point{}, "", "shifted")
	case geom.FN:
		return "mirrored in x"
	case geom.FS:
		return "mirrored in y"
	case geom.W, geom.S, geom.E:
		return "turned"
	}
	return "mirrored and turned"
}

func (f Frame) shape(s geom.Shape) geom.Shape {
	return geom.Shape{Box: f.Rect(s.Box), Poly: changed(s.Poly, func(p *geom.Point) { *p = f.Point(*p) })}
}

// onMap returns the die with all its places on the map.
func (d Die) onMap() Die {
	f := d.Frame
	if f.factor() == 1 && f.words() == "" {
		return d
	}
	if d.Outline != nil {
		d.Outline = new(f.shape(*d.Outline))
	}
	pad := f.Rect(geom.Rect{Max: d.Pad})
	d.Pad = pad.Max.Sub(pad.Min)
	for _, points := range []*[]geom.Point{&d.From, &d.To, &d.Dummies} {
		*points = changed(*points, func(p *geom.Point) { *p = f.Point(*p) })
	}
	d.Obstacles = changed(d.Obstacles, func(s *geom.Shape) { *s = f.shape(*s) })
	d.Markers = changed(d.Markers, func(m *Marker) { m.Box = f.Rect(m.Box) })
	d.Remarks = changed(d.Remarks, func(r *Remark) { r.Box = f.Rect(r.Box) })
	d.Left = changed(d.Left, func(l *LeftNet) { l.At = f.Point(l.At) })
	d.Layers = changed(d.Layers, func(l *Layer) {
		for _, wires := range []*[]Wire{&l.Kept, &l.Removed, &l.Added, &l.Grown} {
			*wires = changed(*wires, func(w *Wire) { w.Shape = f.shape(w.Shape) })
		}
		l.Lengths = changed(l.Lengths, func(n *Length) { n.Removed, n.Added = n.Removed*f.factor(), n.Added*f.factor() })
	})
	return d
}

// changed returns a copy of a list with each item changed. Nil stays nil.
func changed[T any](list []T, change func(*T)) []T {
	list = slices.Clone(list)
	for i := range list {
		change(&list[i])
	}
	return list
}
