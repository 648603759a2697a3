// Package access finds the points at which a new path may begin or end on the metal of a net.
package access

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/grid"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// A Contact is metal of an item on which a path can end.
type Contact struct {
	Item  int32
	Shape int32
	Level int
	Spine geom.Rect // the centre line of a wire, the origin of a via, or the box of anything else
}

// Contacts appends those of some items, on the levels of a pen.
func Contacts(list []Contact, w *window.Window, pen *tech.Pen, items []int32) []Contact {
	for _, id := range items {
		it := &w.Items[id]
		for k := it.Shapes.First; k < it.Shapes.End; k++ {
			layer, spine := w.Shapes[k].Metal.Layer, w.Shapes[k].Metal.Box
			if !w.Stack.IsLevel(layer) || !pen.Has(w.Stack.LevelOf(layer)) {
				continue
			}
			if it.Kind == piece.Wire || it.Kind == piece.Via && spine.Contains(it.From) {
				spine = it.Spine()
			}
			if spine.Touches(w.Drawable) {
				list = append(list, Contact{id, k, w.Stack.LevelOf(layer), spine.Intersect(w.Drawable)})
			}
		}
	}
	return list
}

// Centre returns the point of a contact that a wire should aim for; on a wire, the one nearest to a point.
func (c *Contact) Centre(w *window.Window, near geom.Point) geom.Point {
	it, step := &w.Items[c.Item], w.Stack.Grid
	switch {
	case it.Kind == piece.Wire:
		return it.PointAt(axial.SnapDown(it.Project(near), step))
	case it.Kind == piece.Via && c.Spine.Contains(it.From):
		return it.From
	}
	centre := w.Shapes[c.Shape].Metal.Box.Center()
	return geom.Point{X: axial.SnapDown(centre.X, step), Y: axial.SnapDown(centre.Y, step)}
}

// AddLines makes sure that a grid of tracks has nodes on a contact.
func (c *Contact) AddLines(w *window.Window, b *grid.Builder) {
	through := func(p geom.Point) {
		b.AddLine(axial.X, p.X, c.Level)
		b.AddLine(axial.Y, p.Y, c.Level)
	}
	if it := &w.Items[c.Item]; it.Kind == piece.Wire {
		through(it.From)
		through(it.To)
	} else {
		through(c.Centre(w, geom.Point{}))
	}
}

// Gap returns a point of each of two contacts, near the other or in the middle of a pad.
func Gap(w *window.Window, a, b *Contact) [2]geom.Point {
	nearest := func(c *Contact, p geom.Point) geom.Point {
		if it := &w.Items[c.Item]; it.Kind == piece.Wire {
			return c.Spine.Clamp(it.PointAt(it.Project(p)))
		}
		return c.Spine.Center()
	}
	onB := nearest(b, nearest(a, b.Spine.Clamp(a.Spine.Center())))
	return [2]geom.Point{nearest(a, onB), onB}
}
