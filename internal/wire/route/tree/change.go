package tree

import (
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/edit"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// MarkItem notes that a tree has changed where an item is.
func (f *Forest) MarkItem(t *Tree, id int32) {
	shapes := f.Window.ShapesOf(id)
	for i := range shapes {
		t.Mark(shapes[i].Spot())
	}
}

// NewShape returns the model for new metal of a tree.
func (f *Forest) NewShape(t *Tree) window.Shape { return window.NewShape(f.Nets, t.Net) }

// Add gives a tree new wiring.
func (f *Forest) Add(t *Tree, p piece.Piece) int32 {
	p.Special = t.Widths != nil
	it := window.Item{Piece: p, Net: t.Net, Tree: t.ID, Fresh: true}
	it.Anchored = f.IsUnrouted(t) // a pad cannot give way, and so neither can its patch
	id := f.Window.AddWiring(it, f.NewShape(t))
	t.Items = append(t.Items, id)
	f.MarkItem(t, id)
	return id
}

// Remove takes an item away.
func (f *Forest) Remove(t *Tree, id int32) {
	it := &f.Window.Items[id]
	f.MarkItem(t, id)
	f.Window.Retire(id)
	f.recordCut(it, it.Whole())
}

// CutOut takes a stretch out of a wire, and returns the items that are left of it.
func (f *Forest) CutOut(t *Tree, id int32, gone axial.Span) (left []int32) {
	w := f.Window
	it, model := w.Items[id], w.ShapesOf(id)[0]
	gone = gone.Intersect(it.Whole())
	if gone.Length() == it.Length() {
		f.Remove(t, id)
		return nil
	}
	w.Retire(id)
	f.recordCut(&it, gone)
	t.Mark(window.Spot{Layer: int(it.Layer), Box: axial.Box(it.PointAt(gone.Lo), it.PointAt(gone.Hi)).Grow(axial.Half(it.Width))})
	model.Input = false
	for _, kept := range [...]axial.Span{{Lo: 0, Hi: gone.Lo}, {Lo: gone.Hi, Hi: it.Length()}} {
		if kept.Length() > 0 {
			part := it
			part.Piece = it.Part(kept)
			left = append(left, w.AddWiring(part, model))
		}
	}
	t.Items = append(t.Items, left...)
	return left
}

func (f *Forest) recordCut(it *window.Item, gone axial.Span) {
	if !it.Fresh {
		f.cuts = append(f.cuts, netCut{it.Net, edit.Cut{Element: it.Source, Gone: gone.Add(axial.Steps(it.Start, it.From))}})
	}
}
