// Package tree knows what has to stay connected within a window. All changes to the wiring go through it.
package tree

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/edit"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// A Tree is what one net had connected within a window, on one side of the bond.
// Whatever is done to it, it has to end connected again.
type Tree struct {
	ID, Net int32
	Items   []int32       // dead ones too
	Dirty   []window.Spot // where it has changed since it was last found clean
	Broken  bool          // it may have fallen apart

	Widths  []int64 // by level, if its wiring is special
	Slanted bool

	queued bool
}

// Mark notes that the tree has changed at a spot.
func (t *Tree) Mark(s window.Spot) {
	for i, old := range t.Dirty {
		if old.Layer != s.Layer || !old.Box.Touches(s.Box) {
			continue
		}
		both := old.Box.Union(s.Box)
		if axial.NarrowSide(both) <= max(axial.NarrowSide(old.Box), axial.NarrowSide(s.Box)) {
			t.Dirty[i].Box = both
			return
		}
	}
	t.Dirty = append(t.Dirty, s)
}

// IsDirty reports whether the tree has changed within a box.
func (t *Tree) IsDirty(layer int, box geom.Rect) bool {
	for i := range t.Dirty {
		if t.Dirty[i].Layer == layer && t.Dirty[i].Box.Touches(box) {
			return true
		}
	}
	return false
}

// IsDone reports whether the tree is whole, and has been found clean since its last change.
func (t *Tree) IsDone() bool { return !t.Broken && len(t.Dirty) == 0 }

// A Forest is the trees of a window, the queue of those that need work, and the record of what was cut from them.
type Forest struct {
	Window *window.Window
	Nets   []design.Net
	Trees  []*Tree

	log       *edit.Log
	isSlanted func(net int32) bool
	links     map[int32][]int32 // between items that are to be joined, whether they touch or not
	queue     []*Tree
	cuts      []netCut
	flood     flood
}

type netCut struct {
	net int32
	cut edit.Cut
}

// NewForest returns the forest of a window.
func NewForest(w *window.Window, nets []design.Net, log *edit.Log, isSlanted func(net int32) bool) *Forest {
	return &Forest{Window: w, Nets: nets, log: log, isSlanted: isSlanted, links: map[int32][]int32{}}
}

// Reset forgets all trees, for the window has moved.
func (f *Forest) Reset() {
	f.Trees, f.queue, f.cuts = f.Trees[:0], nil, f.cuts[:0]
	clear(f.links)
}

// Link puts two items into one tree.
func (f *Forest) Link(a, b int32) {
	f.links[a], f.links[b] = append(f.links[a], b), append(f.links[b], a)
}

// Enqueue asks for work on a tree.
func (f *Forest) Enqueue(t *Tree) {
	if !t.queued {
		t.queued, f.queue = true, append(f.queue, t)
	}
}

// Queued returns how many trees wait.
func (f *Forest) Queued() int { return len(f.queue) }

// SortQueue puts the trees that wait into an order.
func (f *Forest) SortQueue(compare func(a, b *Tree) int) { slices.SortStableFunc(f.queue, compare) }

// Dequeue returns the tree that has waited longest, or nil.
func (f *Forest) Dequeue() *Tree {
	if len(f.queue) == 0 {
		return nil
	}
	t := f.queue[0]
	t.queued, f.queue = false, f.queue[1:]
	return t
}

// IsUnrouted reports whether a tree's net has been given up, so that only its pads are left.
func (f *Forest) IsUnrouted(t *Tree) bool { return f.log.IsUnrouted(t.Net) }

// Changes returns what has been done to the window.
func (f *Forest) Changes() edit.Changes {
	changes := edit.NewChanges()
	for _, c := range f.cuts {
		changes.Cuts[c.net] = append(changes.Cuts[c.net], c.cut)
	}
	for _, t := range f.Trees {
		for _, id := range t.Items {
			if it := &f.Window.Items[id]; it.Fresh && !it.Dead {
				changes.Added[t.Net] = append(changes.Added[t.Net], it.Piece)
			}
		}
	}
	return changes
}

// A flood finds the connected parts of a tree.
type flood struct {
	visited []uint32 // by item, the number of the last flood that met it
	number  uint32
	order   []int32
	parts   [][]int32
}

// Parts returns the connected parts of a tree, without its patches, which come and go. They last until the next call.
func (f *Forest) Parts(t *Tree) [][]int32 {
	w, fl := f.Window, &f.flood
	t.Items = slices.DeleteFunc(t.Items, func(id int32) bool { return w.Items[id].Dead })
	fl.number++
	fl.visited = append(fl.visited, make([]uint32, max(len(w.Items)-len(fl.visited), 0))...)
	fl.order, fl.parts = slices.Grow(fl.order[:0], len(t.Items)), fl.parts[:0]
	visit := func(id int32) {
		if it := &w.Items[id]; fl.visited[id] != fl.number && it.Tree == t.ID && it.Kind != piece.Patch {
			fl.order, fl.visited[id] = append(fl.order, id), fl.number
		}
	}
	var room window.Room
	for _, seed := range t.Items {
		start := len(fl.order)
		visit(seed)
		for i := start; i < len(fl.order); i++ {
			for _, next := range w.Neighbours(room[:0], fl.order[i]) {
				visit(next)
			}
		}
		if len(fl.order) > start {
			fl.parts = append(fl.parts, fl.order[start:])
		}
	}
	return fl.parts
}

// IsRedistribution reports whether the wiring is special or slanted. That is a special router's work, and is never shortened.
func (t *Tree) IsRedistribution() bool { return t.Widths != nil || t.Slanted }
