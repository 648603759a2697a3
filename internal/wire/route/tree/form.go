package tree

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/window"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// looseEndPitches is how far a wire of the input may end from all else and still be a
// mere extension. A longer end leads to something that padsnap cannot see, so it stays.
const looseEndPitches = 4

// Of returns the tree of an item, which is formed before its first change.
func (f *Forest) Of(id int32) *Tree {
	w := f.Window
	if known := w.Items[id].Tree; known != 0 {
		return f.Trees[known-1]
	}
	net := w.Items[id].Net
	t := &Tree{ID: int32(len(f.Trees) + 1), Net: net, Items: []int32{id}, Slanted: f.isSlanted(net)}
	f.Trees, w.Items[id].Tree = append(f.Trees, t), t.ID
	var room window.Room
	for i := 0; i < len(t.Items); i++ {
		for _, next := range append(w.NeighboursAndAwaited(room[:0], t.Items[i]), f.links[t.Items[i]]...) {
			if w.Items[next].Tree == 0 {
				w.Items[next].Tree, t.Items = t.ID, append(t.Items, next)
			}
		}
	}
	f.learnWidths(t)
	var oldLandings []int32
	for _, id := range t.Items {
		it := &w.Items[id]
		switch {
		case it.Kind == piece.Patch && it.Movable() && f.isOldLanding(id):
			oldLandings = append(oldLandings, id)
		case it.Kind == piece.Patch && (it.Anchored || f.conductedInInput(id)):
			it.Kind, it.Anchored = piece.Pin, true // it conducts, or must not be left afloat
		case it.Movable() && it.Kind != piece.Patch && !it.Source.Added():
			f.anchorLooseEnds(t, id)
		}
	}
	for _, id := range oldLandings {
		f.Remove(t, id)
	}
	f.beginAtPlaceholders(t)
	return t
}

// conductedInInput reports whether the input needs a patch to be connected. Pads that have come since do not count.
func (f *Forest) conductedInInput(patch int32) bool {
	var room window.Room
	w := f.Window
	around := slices.DeleteFunc(w.NeighboursAndAwaited(room[:0], patch), func(id int32) bool {
		it := &w.Items[id]
		return it.Kind == piece.Pin && it.Terminal != scene.None && !w.ShapesOf(id)[0].Input
	})
	return w.Items[patch].IsInput() && !w.HangTogether(around)
}

// isOldLanding reports whether a patch is the landing that a terminal had before it changed.
func (f *Forest) isOldLanding(patch int32) bool {
	var room window.Room
	w := f.Window
	return slices.ContainsFunc(w.NeighboursAndAwaited(room[:0], patch), func(id int32) bool {
		return w.Items[id].Kind == piece.Placeholder && w.Items[id].Terminal != scene.None && w.IsLandingOf(patch, id)
	})
}

// learnWidths makes new wiring special if the tree's is, or if the net has no other entry.
func (f *Forest) learnWidths(t *Tree) {
	w, st := f.Window, f.Window.Stack
	special, regular := f.Nets[t.Net].Entries[0].Special, false
	for _, id := range t.Items {
		if it := &w.Items[id]; it.Kind == piece.Wire {
			special, regular = special || it.Special, regular || !it.Special
		}
	}
	if !special || regular {
		return
	}
	// The longest wire has the net's width; short ones may only fill a corner.
	t.Widths = make([]int64, len(st.Levels))
	longest := make([]int64, len(st.Levels))
	for _, id := range t.Items {
		it := &w.Items[id]
		if it.Kind != piece.Wire || !st.IsLevel(int(it.Layer)) {
			continue
		}
		if level := st.LevelOf(int(it.Layer)); it.Length() > longest[level] {
			t.Widths[level], longest[level] = it.Width, it.Length()
		}
	}
}

// anchorLooseEnds anchors a via of the input that leads to nothing, and the far end of such a wire.
func (f *Forest) anchorLooseEnds(t *Tree, id int32) {
	var room window.Room
	w := f.Window
	it, around := w.Items[id], w.NeighboursAndAwaited(room[:0], id)
	if it.Kind == piece.Via {
		loose := !w.UsesBothSides(id, around)
		w.Items[id].Anchored, w.Items[id].Loose = loose, loose
		return
	}
	used := w.UsedSpan(id, around)
	slack := looseEndPitches*w.Stack.Level(int(it.Layer)).Pitch + it.Width
	for end, unused := range [...]int64{used.Lo, it.Length() - used.Hi} {
		at := [...]geom.Point{it.From, it.To}[end]
		if unused <= slack || f.log.IsCutAt(it.Net, it.Source, axial.Steps(it.Start, at)) {
			continue
		}
		tip := window.Item{Piece: piece.Piece{Kind: piece.Pin, From: at, To: at}, Net: it.Net, Terminal: scene.None, Tree: t.ID, Anchored: true, Loose: true}
		square := axial.Dot(at).Grow(min(axial.Half(it.Width), max(it.Past[end], 1)))
		model := window.Shape{Alive: true, Metal: drc.Shape{Net: it.Net}}
		t.Items = append(t.Items, w.AddItem(tip, model, design.Shape{Shape: geom.Shape{Box: square}, Layer: int(it.Layer)}))
	}
}

// beginAtPlaceholders starts the work that waits at them.
func (f *Forest) beginAtPlaceholders(t *Tree) {
	for _, id := range t.Items {
		if f.Window.Items[id].Kind == piece.Placeholder {
			t.Broken = true
			f.Window.Retire(id)
			f.MarkItem(t, id)
			f.Enqueue(t)
		}
	}
}
