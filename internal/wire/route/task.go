package route

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/route/negotiate"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// A task is work that waits for a window which holds all of it. Other windows leave
// alone the wiring at its places, so that it still finds there what it has to join.
type task struct {
	box     geom.Rect
	moves   []window.Stand // each terminal is to be joined, on its site, to the wiring that it had there
	opens   []open
	done    bool
	trouble negotiate.Trouble // of the last try
}

// An open is what a window left of a tree.
type open struct {
	net    int32
	ends   []window.Spot // one on each of its parts
	dirty  []window.Spot
	rivals []int32 // the nets that it overlaps
	turns  int     // that it had in that window
	stuck  bool    // it is whole, but has a marker that no wire is to blame for
}

// A backlog is the open tasks. Windows read it at the same time, so it changes only between their rounds.
type backlog struct {
	tasks   []task
	index   *planar.Index
	indexed int // how many of the tasks the index has
}

func (b *backlog) add(tasks ...task) { b.tasks = append(b.tasks, tasks...) }

func (b *backlog) drop(gone func(task) bool) { b.tasks = slices.DeleteFunc(b.tasks, gone) }

func (b *backlog) dropDone() { b.drop(func(t task) bool { return t.done }) }

func (b *backlog) reindex() {
	boxes := make([]geom.Rect, len(b.tasks))
	for i := range b.tasks {
		boxes[i] = b.tasks[i].box
	}
	b.index, b.indexed = planar.NewIndex(boxes), len(boxes)
}

// touching returns, in order, the tasks that touch a box. None may have been dropped since the last reindex.
func (b *backlog) touching(box geom.Rect) []int {
	found := slices.Sorted(b.index.Touching(box))
	for id := b.indexed; id < len(b.tasks); id++ {
		if b.tasks[id].box.Touches(box) {
			found = append(found, id)
		}
	}
	return found
}
