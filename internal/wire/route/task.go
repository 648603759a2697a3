package route

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// A task is work that waits for a window which holds all of it. Other windows leave
// alone the wiring at its places, so that it still finds there what it has to join.
type task struct {
	box     geom.Rect
	moves   []terminalMove
	opens   []open
	done    bool
	trouble trouble // of the last try
}

// A terminalMove asks that a terminal be joined, on its site, to the wiring at another place.
type terminalMove struct {
	terminal int32
	from     geom.Point
}

// An open is what a window left of a tree.
type open struct {
	net   int32
	ends  []spot // one on each of its parts
	dirty []spot
	stuck bool // it is whole, but has a marker that no wire is to blame for
}

// A trouble is why a tree is not clean, and where.
type trouble struct {
	cause cause
	layer int
	at    geom.Point
}

type cause string

// The causes, as the report gives them.
const (
	walledIn    cause = "obstacles or fixed wiring leave no way through"
	crowded     cause = "the layers around it are too crowded"
	outOfLayers cause = "its metal is outside the layers that repair may use"
	offTrack    cause = "its site is off the tracks of a layer that demands them"
	breaksRule        = "no wiring was found that keeps the rule "
)

// leftover returns the task that a tree leaves for a later window, if any.
func (w *window) leftover(t *tree) (left task, found bool) {
	if !t.broken && len(t.dirty) == 0 {
		return task{}, false
	}
	o := open{net: t.net, dirty: slices.Clone(t.dirty), stuck: t.stuck && !t.broken}
	left = task{box: dot(t.trouble.at), trouble: t.trouble}
	for _, part := range w.components(t) {
		end := w.endOf(part, t.trouble.at)
		o.ends, left.box = append(o.ends, end), left.box.Union(end.box)
	}
	for _, unchecked := range o.dirty {
		left.box = left.box.Union(unchecked.box)
	}
	left.opens = []open{o}
	return left, len(o.ends) > 0
}

// endOf returns a small spot on the metal of some items, near a point.
func (w *window) endOf(part []int32, near geom.Point) (end spot) {
	best := int64(far)
	for _, id := range part {
		it := &w.items[id]
		for _, s := range w.shapesOf(id) {
			at := s.Box.Center()
			switch {
			case it.kind == wireItem:
				at = it.pointAt(it.project(near))
			case s.Poly != nil:
				at = s.Poly[0]
			}
			d := at.Dist(near)
			if !w.isLevel[s.Layer] {
				d += far / 2 // a last resort
			}
			if d < best {
				best, end = d, spot{s.Layer, dot(at).Grow(1)}
			}
		}
	}
	return end
}
