package negotiate

import (
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/maze"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/tree"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// The toll of an overlap in the first sweep, what each sweep adds, and where that ends.
const firstToll, tollPerSweep, mostToll = maze.TollUnit, maze.TollUnit / 2, 8 * maze.TollUnit

// toll returns the price, in maze.TollUnit, at which a net may overlap another. It rises with
// each sweep, and with what the other's detour would do to the timing.
func (n *Negotiator) toll(net, other int32) int64 {
	const mostRatio = 16
	toll := int64(min(firstToll+tollPerSweep*n.sweep, mostToll))
	if n.timing == nil {
		return toll
	}
	own, theirs := n.timingOf(net), n.timingOf(other)

	return min(max(toll*int64(theirs.Weight)/int64(own.Weight), toll/4, 1), toll*mostRatio)
}

// overlapsOf returns where a tree is too close to other nets at its changes, unless the input is so too.
func (n *Negotiator) overlapsOf(t *tree.Tree) (overlaps []window.Conflict) {
	w := n.forest.Window
	for _, id := range t.Items {
		for own := w.Items[id].Shapes.First; own < w.Items[id].Shapes.End; own++ {
			if s := &w.Shapes[own]; s.Alive && w.Items[id].Kind != piece.Pin && t.IsDirty(s.Metal.Layer, s.Metal.Box) {
				overlaps = w.ShapeConflicts(overlaps, own)
			}
		}
	}
	overlaps = slices.DeleteFunc(overlaps, func(c window.Conflict) bool {
		own, other := &w.Items[w.Shapes[c.Own].Item], &w.Items[w.Shapes[c.Other].Item]
		isOld := own.IsInput() && other.IsInput()
		return isOld || other.Kind == piece.Pin || !own.Movable() && !w.GivesWay(other) || !t.IsDirty(n.spotOf(c).Layer, n.spotOf(c).Box)
	})
	if len(overlaps) == 0 {
		return nil
	}
	return overlaps
}

// Rivals returns the nets that a tree overlaps.
func (n *Negotiator) Rivals(t *tree.Tree) []int32 {
	shapes := n.forest.Window.Shapes
	return lo.Uniq(lo.Map(n.overlapsOf(t), func(c window.Conflict, _ int) int32 { return shapes[c.Other].Metal.Net }))
}

// spotOf returns the place of a conflict: what each of the two has too near to the other.
func (n *Negotiator) spotOf(c window.Conflict) window.Spot {
	own, other := &n.forest.Window.Shapes[c.Own], &n.forest.Window.Shapes[c.Other]
	keep := int64(max(own.Keep, other.Keep))
	a, b := own.Metal.Box, other.Metal.Box
	return window.Spot{Layer: own.Metal.Layer, Box: a.Intersect(b.Grow(keep)).Union(b.Intersect(a.Grow(keep)))}
}

// challenge asks the other net of a conflict to give way in its next turn.
func (n *Negotiator) challenge(c window.Conflict) {
	w := n.forest.Window
	other := w.Shapes[c.Other].Item
	if !w.GivesWay(&w.Items[other]) {
		return
	}
	t := n.forest.Of(other)
	t.Mark(n.spotOf(c))
	n.forest.Enqueue(t)
	n.status(t).Trouble = n.troubleOfOverlap(c.Own)
}

func (n *Negotiator) troubleOfOverlap(shape int32) Trouble {
	at := n.forest.Window.Shapes[shape].Spot()
	return Trouble{Cause: Crowded, Layer: at.Layer, At: at.Box.Center()}
}

// withdraw rips up the stretches of a tree that overlap, and challenges the other net where it
// cannot. A place that new wiring has fought over gets dearer. It reports whether there was any.
func (n *Negotiator) withdraw(t *tree.Tree, overlaps []window.Conflict) bool {
	w := n.forest.Window
	for rest := overlaps; rest != nil; {
		ripped := false
		for _, c := range rest {
			own, other := w.Items[w.Shapes[c.Own].Item], w.Items[w.Shapes[c.Other].Item]
			switch {
			case own.Dead:
			case own.Anchored:
				n.challenge(c)
			default:
				at := n.spotOf(c)
				if !own.IsInput() && !other.IsInput() {
					n.fights.Add(at.Layer, at.Box)
				}
				keep := int64(max(w.Shapes[c.Own].Keep, w.Shapes[c.Other].Keep))
				n.ripUp(w.Shapes[c.Own].Item, w.Shapes[c.Other].Metal.Box, keep)
				ripped = true
			}
		}
		if !ripped {
			break
		}
		rest = n.overlapsOf(t) // what is left of a wire may overlap elsewhere
	}
	return overlaps != nil
}

// ripUp removes an item near a box. With a patch goes what it is on, or it would only be made again.
func (n *Negotiator) ripUp(id int32, box geom.Rect, keep int64) {
	w := n.forest.Window
	if patch := w.Items[id].Piece; patch.Kind == piece.Patch {
		for _, under := range w.Neighbours(nil, id) {
			n.forest.RipUp(under, patch.Spine(), 0)
		}
	}
	n.forest.RipUp(id, box, keep)
}
