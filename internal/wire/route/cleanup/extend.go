package cleanup

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/lineend"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/tree"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// ExtendEnds patches the bars of a tree that have changed, so that their ends and lengths are legal.
// It reports whether it added any metal.
func ExtendEnds(f *tree.Forest, fitter *lineend.Fitter, t *tree.Tree) (patched bool) {
	w := f.Window
	for _, id := range t.Items {
		for k := w.Items[id].Shapes.First; k < w.Items[id].Shapes.End; k++ {
			at := w.Shapes[k].Spot()
			needsCare := w.Shapes[k].Alive && w.Stack.IsLevel(at.Layer) && w.Stack.Level(at.Layer).HasBars()
			if needsCare && t.IsDirty(at.Layer, at.Box) && extendBar(f, fitter, t, at) {
				patched = true
			}
		}
	}
	return patched
}

func extendBar(f *tree.Forest, fitter *lineend.Fitter, t *tree.Tree, seed window.Spot) bool {
	w, l := f.Window, f.Window.Stack.Level(seed.Layer)
	bar, ok := barThrough(w, t.Net, seed)
	if !ok {
		return false
	}
	r := lineend.Request{Bar: bar, Level: w.Stack.LevelOf(seed.Layer), Net: t.Net}
	r.MinLength = axial.SnapUp(l.Traits.MinLength(bar.Across.Length()), w.Stack.Grid)
	for end, at := range [...]int64{bar.Along.Lo, bar.Along.Hi} {
		tip := l.Along.Rect(axial.At(at), bar.Across)
		r.Free[end] = t.IsDirty(seed.Layer, tip) && axial.Covers(w.Drawable, tip)
	}
	along, ok := fitter.Fit(&r)
	if !ok { // the check will say which wire has to give way
		r.FixedOnly = true
		along, ok = fitter.Fit(&r)
	}
	if !ok {
		return false
	}
	overlap := min(bar.Across.Length(), bar.Along.Length()) // so that a patch is never narrower than a wire
	for _, more := range [...]axial.Span{{Lo: along.Lo, Hi: bar.Along.Lo + overlap}, {Lo: bar.Along.Hi - overlap, Hi: along.Hi}} {
		if more.Length() > overlap {
			f.Add(t, piece.NewPatch(seed.Layer, l.Along.Rect(more, bar.Across)))
		}
	}
	return along != bar.Along
}

// barThrough returns the metal of a net that a shape is part of, if that is a bar.
func barThrough(w *window.Window, net int32, seed window.Spot) (bar lineend.Bar, ok bool) {
	var room window.Room
	l := w.Stack.Level(seed.Layer)
	bar = lineend.BarOf(l, seed.Box)
	for box := (geom.Rect{}); box != bar.Box(l); {
		box = bar.Box(l)
		for _, k := range w.Near(room[:0], seed.Layer, box) {
			o := &w.Shapes[k]
			if !o.Alive || o.Metal.Net != net || !o.Metal.Box.Touches(box) {
				continue
			}
			other := lineend.BarOf(l, o.Metal.Box)
			if o.Metal.Poly != nil || other.Across != bar.Across {
				return bar, false
			}
			bar.Along = bar.Along.Union(other.Along)
		}
	}
	return bar, true
}
