package window

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
)

// Neighbours appends the items of its own net that an item touches, each once.
func (w *Window) Neighbours(list []int32, id int32) []int32 { return w.neighbours(list, id, false) }

// NeighboursAndAwaited is Neighbours with the placeholders whose work has yet to begin.
func (w *Window) NeighboursAndAwaited(list []int32, id int32) []int32 {
	return w.neighbours(list, id, true)
}

func (w *Window) neighbours(list []int32, id int32, awaited bool) []int32 {
	var room Room
	start, own := len(list), w.ShapesOf(id)
	for i := range own {
		s, layer := &own[i], own[i].Metal.Layer
		if w.Stack.Model.IsBondCut(layer) || w.Items[id].Kind == piece.Via && !w.Stack.IsLevel(layer) {
			continue
		}
		for _, k := range w.Near(room[:0], layer, s.Metal.Box) {
			o := &w.Shapes[k]
			counts := o.Metal.Net == s.Metal.Net && o.Item != id && (o.Alive || awaited && o.Awaited)
			if counts && planar.Joins(s.Outline(), o.Outline()) && !slices.Contains(list[start:], o.Item) {
				list = append(list, o.Item)
			}
		}
	}
	return list
}

// Reaches reports whether an item conducts to a shape.
func (w *Window) Reaches(id int32, layer int, shape geom.Shape) bool {
	shapes := w.ShapesOf(id)
	for i := range shapes {
		if shapes[i].Metal.Layer == layer && planar.Joins(shapes[i].Outline(), shape) {
			return true
		}
	}
	return false
}

func (w *Window) touch(a, b int32) bool {
	shapes := w.ShapesOf(a)
	for i := range shapes {
		if w.Reaches(b, shapes[i].Metal.Layer, shapes[i].Outline()) {
			return true
		}
	}
	return false
}

// HangTogether reports whether some items are connected among themselves. It reorders them.
func (w *Window) HangTogether(items []int32) bool {
	reached := min(len(items), 1)
	for i := 0; i < reached; i++ {
		for k := reached; k < len(items); k++ {
			if w.touch(items[i], items[k]) {
				items[k], items[reached] = items[reached], items[k]
				reached++
			}
		}
	}
	return reached == len(items)
}

// UsesBothSides reports whether some of the given items are on each of a via's metals.
func (w *Window) UsesBothSides(via int32, around []int32) bool {
	var bottom, top bool
	definition := w.Items[via].Via
	for _, id := range around {
		shapes := w.ShapesOf(id)
		for i := range shapes {
			layer := shapes[i].Metal.Layer
			bottom, top = bottom || layer == definition.Bottom, top || layer == definition.Top
		}
	}
	return bottom && top
}

// UsedSpan returns the stretch of a wire that its neighbours need.
func (w *Window) UsedSpan(id int32, around []int32) axial.Span {
	wire, used := &w.Items[id].Piece, axial.Between(axial.Far, -axial.Far)
	for _, other := range around {
		if w.Items[other].Kind == piece.Patch {
			continue
		}
		at := w.contact(wire, other)
		if at < wire.Length() {
			at = axial.SnapDown(at, w.Stack.Grid)
		}
		used = used.Union(axial.At(at))
	}
	if used.Lo > used.Hi {
		return axial.Between(wire.Length(), 0)
	}
	return used
}

// contact returns where along a wire another item meets it.
func (w *Window) contact(wire *piece.Piece, id int32) int64 {
	other := &w.Items[id].Piece
	switch {
	case other.Kind == piece.Via:
		return wire.Project(other.From)
	case other.Kind == piece.Wire && other.Length() > 0:
		return wire.Meeting(other)
	}
	best, nearest := int64(0), int64(axial.Far)
	for _, s := range w.ShapesOf(id) {
		if s.Metal.Layer != int(wire.Layer) {
			continue
		}
		at := wire.Project(s.Metal.Box.Center())
		holdsFrom, holdsTo := planar.Contains(s.Outline(), wire.From), planar.Contains(s.Outline(), wire.To)
		if holdsFrom && !holdsTo {
			at = 0
		} else if holdsTo && !holdsFrom {
			at = wire.Length()
		}
		if d := axial.Gap(axial.Dot(wire.PointAt(at)), s.Metal.Box); d < nearest {
			best, nearest = at, d
		}
	}
	return best
}

// A Conflict is a shape that is too close to one of another net.
type Conflict struct{ Own, Other int32 }

// Conflicts appends those of an item's shapes.
func (w *Window) Conflicts(list []Conflict, id int32) []Conflict {
	for own := w.Items[id].Shapes.First; own < w.Items[id].Shapes.End; own++ {
		list = w.ShapeConflicts(list, own)
	}
	return list
}

// ShapeConflicts appends those of one shape.
func (w *Window) ShapeConflicts(list []Conflict, own int32) []Conflict {
	var room Room
	s := &w.Shapes[own]
	for _, other := range w.Near(room[:0], s.Metal.Layer, s.Metal.Box.Grow(int64(s.Keep))) {
		o := &w.Shapes[other]
		if o.Alive && o.Metal.Net != s.Metal.Net && w.Stack.Rules.TooClose(&s.Metal, &o.Metal) {
			list = append(list, Conflict{own, other})
		}
	}
	return list
}
