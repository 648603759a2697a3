package negotiate

import (
	"slices"

	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/cleanup"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
	"github.com/padsnap/padsnap/internal/wire/route/tree"
	"github.com/padsnap/padsnap/internal/wire/route/window"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// resolveAll changes something at each marker of a tree. If it can at none, the tree is stuck.
func (n *Negotiator) resolveAll(t *tree.Tree, markers []drc.Marker) {
	stuck := true
	for _, m := range markers {
		if n.resolve(t, m) {
			stuck = false
			n.forest.Enqueue(t)
		}
	}
	s := n.status(t)
	s.Stuck, s.displaces = stuck, false
	if stuck {
		n.blameHeldVias(markers[0])
	}
}

// resolve changes something at a marker, if it can. The cheapest cure comes first:
// the other net's line end is extended. Otherwise one of the two is ripped up.
func (n *Negotiator) resolve(t *tree.Tree, m drc.Marker) bool {
	if m.Nets[0] == m.Nets[1] && n.forcePatch(t, m) {
		return true
	}
	ours := n.partyAt(t.Net, m)
	var theirs party
	other := m.Nets[0] + m.Nets[1] - t.Net
	if other != t.Net && other != design.NoNet && !n.forest.Window.Stack.Model.Protected(int(other)) {
		theirs = n.partyAt(other, m)
		if n.extendLineEnd(slices.Concat(theirs.movable, n.padsAt(other, m)), m) {
			return true
		}
		if theirs.anchored && len(ours.movable) > 0 {
			theirs.movable = nil
		}
	}
	fights := n.fights.At(m.Layer, m.Box.Center())
	for range fightsPerMarker {
		n.fights.Add(m.Layer, m.Box.Grow(n.forest.Window.Stack.Design.Layers[m.Layer].Width))
	}
	theirTurn := n.status(t).displaces || fights%2 == 1
	if own, their := n.timingOf(t.Net), n.timingOf(other); own.Late != their.Late && fights < fightsOfLateNets {
		theirTurn = own.Late
	}
	theirTurn = theirTurn && !n.limits.Settles
	blamed := ours.movable
	if len(theirs.movable) > 0 && (len(ours.movable) == 0 || ours.anchored || theirTurn) {
		blamed = theirs.movable
	}
	for _, id := range blamed {
		n.ripUp(id, m.Box, n.forest.Window.Stack.UsualKeep(m.Layer))
	}
	return len(blamed) > 0
}

const (
	// The search does not see what makes a marker, so only history keeps it from making the same again.
	// The count is odd, so that two nets give way in turns.
	fightsPerMarker = 5
	// For so many fights at one place, a net with slack gives way before a late one has to.
	fightsOfLateNets = 3 * fightsPerMarker
)

// forcePatch gives metal its least size at the cost of other nets' wiring.
func (n *Negotiator) forcePatch(t *tree.Tree, m drc.Marker) bool {
	if n.limits.Settles && !n.forest.IsUnrouted(t) {
		return false
	}
	id, ok := n.patcher.Force(t, m, func(it *window.Item) int64 { return n.toll(t.Net, it.Net) })
	if ok {
		for _, c := range n.forest.Window.Conflicts(nil, id) {
			n.challenge(c)
		}
	}
	return ok
}

// extendLineEnd extends a line end of another net at a marker, if that has a legal place further on.
func (n *Negotiator) extendLineEnd(items []int32, m drc.Marker) bool {
	st := n.forest.Window.Stack
	if len(items) == 0 || m.Rule == drc.Short || !st.IsLevel(m.Layer) || !st.Level(m.Layer).HasBars() {
		return false
	}
	t := n.forest.Of(items[0])
	t.Mark(window.Spot{Layer: m.Layer, Box: m.Box.Grow(st.Rules.Reach(m.Layer))})
	n.forest.Enqueue(t)
	return cleanup.ExtendEnds(n.forest, n.fitter, t)
}

// padsAt returns the terminals of a net at a marker, whose ends may be extended though they cannot move.
func (n *Negotiator) padsAt(net int32, m drc.Marker) (items []int32) {
	w := n.forest.Window
	for _, k := range w.Near(nil, m.Layer, m.Box) {
		if s := &w.Shapes[k]; s.Alive && s.Metal.Net == net && w.Items[s.Item].Terminal != scene.None {
			items = append(items, s.Item)
		}
	}
	return items
}

// A party is what one net has nearest to a marker.
type party struct {
	movable  []int32
	anchored bool // an anchored item is as near
}

func (n *Negotiator) partyAt(net int32, m drc.Marker) (p party) {
	w, nearest := n.forest.Window, int64(axial.Far)
	var near []int32
	for _, layer := range w.Stack.Needs(m.Layer) {
		if layer == m.Layer || !w.Stack.IsLevel(layer) && !w.Stack.IsLevel(m.Layer) { // a rule between cuts has its marker on either layer
			near = w.Near(near, layer, m.Box.Grow(w.Stack.Rules.Reach(m.Layer)))
		}
	}
	for _, k := range near {
		s := &w.Shapes[k]
		d := axial.Gap(s.Metal.Box, m.Box)
		if !s.Alive || s.Metal.Net != net || d > nearest {
			continue
		}
		if d < nearest {
			nearest, p = d, party{}
		}
		if w.Items[s.Item].Anchored {
			p.anchored = true
		} else if !slices.Contains(p.movable, s.Item) {
			p.movable = append(p.movable, s.Item)
		}
	}
	// What this window has drawn is the likelier cause, and the smaller loss.
	p.movable = tech.Preferring(p.movable, func(id int32) bool { return w.Items[id].Fresh })
	return p
}

// blameHeldVias gives a marker to the trees that have a via there which could move, if all layers were allowed.
func (n *Negotiator) blameHeldVias(m drc.Marker) {
	w := n.forest.Window
	for _, k := range w.Near(nil, m.Layer, m.Box) {
		shape := w.Shapes[k]
		it := w.Items[shape.Item]
		if !shape.Alive || !shape.Metal.Box.Touches(m.Box) || it.Kind != piece.Via {
			continue
		}
		if !w.Stack.Level(it.Via.Bottom).Allowed || !w.Stack.Level(it.Via.Top).Allowed {
			t := n.forest.Of(shape.Item)
			t.Mark(window.Spot{Layer: m.Layer, Box: m.Box})
			s := n.status(t)
			s.Stuck, s.Trouble = false, troubleAt(m, OutOfLayers)
		}
	}
}
