package tree

import (
	"slices"

	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// A Snapshot is the state of a forest and its window at one time. Its memory serves the next.
type Snapshot struct {
	items []window.Item
	alive []bool // by shape
	trees []Tree
	cuts  int
}

// Save puts the present state into a snapshot.
func (f *Forest) Save(s *Snapshot) {
	s.items, s.alive, s.trees, s.cuts = append(s.items[:0], f.Window.Items...), s.alive[:0], s.trees[:0], len(f.cuts)
	for i := range f.Window.Shapes {
		s.alive = append(s.alive, f.Window.Shapes[i].Alive)
	}
	for _, t := range f.Trees {
		saved := *t
		saved.Items, saved.Dirty, saved.queued = slices.Clone(t.Items), slices.Clone(t.Dirty), false
		s.trees = append(s.trees, saved)
	}
}

// Restore goes back to a snapshot, once. The queue is then empty.
func (f *Forest) Restore(s *Snapshot) {
	w := f.Window
	copy(w.Items, s.items)
	for i, alive := range s.alive {
		w.Shapes[i].Alive = alive
	}
	for id := int32(len(s.items)); id < w.NextItem(); id++ {
		w.Retire(id)
	}
	f.Trees, f.queue, f.cuts = f.Trees[:len(s.trees)], nil, f.cuts[:s.cuts]
	for i := range s.trees {
		*f.Trees[i] = s.trees[i]
	}
}
