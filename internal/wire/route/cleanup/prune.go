// Package cleanup finishes a tree after it has changed: it prunes stubs, extends
// line ends, patches small faults, and asks the rule engine what is still wrong.
package cleanup

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/tree"
	"github.com/padsnap/padsnap/internal/wire/route/window"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// A Depth says how much Prune takes away.
type Depth uint8

// The depths.
const (
	BeforeRouting Depth = iota // vias, and all that the window has added: the input's wires may be of use
	UpToPins                   // all that leads nowhere but the ways into pins
	AfterRouting               // all that leads nowhere
)

// Prune removes the stubs that changes have left in a tree. It never parts what is connected.
func Prune(f *tree.Forest, t *tree.Tree, depth Depth) {
	var suspectRoom, room window.Room
	p, w, suspects := pruning{f, f.Window, t, depth}, f.Window, suspectRoom[:0]
	for _, id := range t.Items {
		if w.Items[id].Movable() && p.isAtChange(id) {
			suspects = append(suspects, id)
		}
	}
	for len(suspects) > 0 {
		id := suspects[len(suspects)-1]
		suspects = suspects[:len(suspects)-1]
		if !w.Items[id].Movable() {
			continue
		}
		around := w.Neighbours(room[:0], id)
		if !p.prune(id, around) {
			continue
		}
		for _, next := range around {
			if w.Items[next].Tree == t.ID {
				suspects = append(suspects, next)
			}
		}
	}
}

type pruning struct {
	forest *tree.Forest
	win    *window.Window
	tree   *tree.Tree
	depth  Depth
}

func (p pruning) isAtChange(id int32) bool {
	shapes := p.win.ShapesOf(id)
	for i := range shapes {
		if p.tree.IsDirty(shapes[i].Metal.Layer, shapes[i].Metal.Box) {
			return true
		}
	}
	return false
}

// prune reports whether it removed or shortened an item, given its neighbours.
func (p pruning) prune(id int32, neighbours []int32) bool {
	var room window.Room
	w, it := p.win, &p.win.Items[id]
	around := room[:0]
	around = append(around, neighbours...)
	if it.Kind == piece.Patch { // those that are still needed are made anew
		return p.removeIfNeedless(id, around)
	}
	around = slices.DeleteFunc(around, func(n int32) bool { return w.Items[n].Kind == piece.Patch })
	if p.depth != AfterRouting && !it.Fresh && slices.ContainsFunc(around, p.isFixedPin) {
		return false // the way into a pin is hard to find again
	}
	if it.Kind == piece.Wire {
		return p.pruneWire(id, around)
	}
	return !w.UsesBothSides(id, around) && p.removeIfNeedless(id, around)
}

func (p pruning) removeIfNeedless(id int32, around []int32) bool {
	needless := p.win.HangTogether(around)
	if needless {
		p.forest.Remove(p.tree, id)
	}
	return needless
}

func (p pruning) isFixedPin(id int32) bool {
	return p.win.Items[id].Kind == piece.Pin && p.win.Items[id].Terminal == scene.None
}

func (p pruning) pruneWire(id int32, around []int32) bool {
	it := p.win.Items[id]
	if p.depth == BeforeRouting && !it.Fresh && it.Length() > 0 {
		return false
	}
	used := p.win.UsedSpan(id, around)
	if used.Length() <= 0 {
		return p.removeIfNeedless(id, around)
	}
	isStub := func(end geom.Point, length, past int64) bool {
		return length+past > axial.Half(it.Width) && p.tree.IsDirty(int(it.Layer), axial.Dot(end).Grow(max(past, 1)))
	}
	kept := it.Whole()
	if isStub(it.From, used.Lo, it.Past[0]) {
		kept.Lo = used.Lo
	}
	if isStub(it.To, it.Length()-used.Hi, it.Past[1]) {
		kept.Hi = used.Hi
	}
	if kept.Length() == it.Length() || !p.reachesAll(it.Part(kept), around) {
		return false
	}
	if kept.Hi < it.Length() {
		id = p.forest.CutOut(p.tree, id, axial.Between(kept.Hi, it.Length()))[0]
	}
	if kept.Lo > 0 {
		p.forest.CutOut(p.tree, id, axial.Between(0, kept.Lo))
	}
	return true
}

// reachesAll reports whether a shortened wire touches all of some items.
func (p pruning) reachesAll(wire piece.Piece, items []int32) bool {
	drawn := wire.Draw(nil, p.win.Stack.Design)
	misses := func(id int32) bool { return !p.win.Reaches(id, drawn[0].Layer, drawn[0].Shape) }
	return len(drawn) > 0 && !slices.ContainsFunc(items, misses)
}
