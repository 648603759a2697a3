package tree

import (
	"slices"

	"github.com/padsnap/padsnap/internal/wire/route/piece"
)

// A Checkpoint is a moment at which all trees were done, and to which the forest can go back.
// Such a moment needs much less than a Snapshot, and a window has thousands of them.
type Checkpoint struct {
	alive []bool // by item
	cuts  int
}

// Begin makes c the present moment.
func (f *Forest) Begin(c *Checkpoint) {
	c.alive, c.cuts = c.alive[:0], len(f.cuts)
	for i := range f.Window.Items {
		c.alive = append(c.alive, !f.Window.Items[i].Dead)
	}
}

// Since returns the items that have gone since a checkpoint, and the wiring that has come.
func (f *Forest) Since(c *Checkpoint) (gone, come []int32) {
	items := f.Window.Items
	for id := range items {
		switch it := &items[id]; {
		case id < len(c.alive) && c.alive[id] && it.Dead:
			gone = append(gone, int32(id))
		case id >= len(c.alive) && !it.Dead && it.Kind != piece.Pin: // a pin is a loose end that a new tree has anchored
			come = append(come, int32(id))
		}
	}
	return gone, come
}

// Undo takes back all changes since a checkpoint.
func (f *Forest) Undo(c *Checkpoint) {
	w := f.Window
	gone, come := f.Since(c)
	for _, id := range come {
		w.Retire(id)
	}
	for _, id := range gone {
		w.Items[id].Dead = false
		for i := range w.ShapesOf(id) {
			w.ShapesOf(id)[i].Alive = true
		}
		if t := f.Of(id); !slices.Contains(t.Items, id) {
			t.Items = append(t.Items, id)
		}
	}
	for _, t := range f.Trees {
		t.Dirty, t.Broken, t.queued = nil, false, false
	}
	f.queue, f.cuts = nil, f.cuts[:c.cuts]
}

// IsDone reports whether every tree is.
func (f *Forest) IsDone() bool {
	return !slices.ContainsFunc(f.Trees, func(t *Tree) bool { return !t.IsDone() })
}
