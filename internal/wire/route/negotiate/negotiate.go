// Package negotiate mends the trees of a window in turn, and decides which gives way where two want one place.
package negotiate

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/timing"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/cleanup"
	"github.com/padsnap/padsnap/internal/wire/route/history"
	"github.com/padsnap/padsnap/internal/wire/route/lineend"
	"github.com/padsnap/padsnap/internal/wire/route/maze"
	"github.com/padsnap/padsnap/internal/wire/route/pads"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/tree"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// Limits bound the work on one window.
type Limits struct {
	Effort  maze.Effort
	Turns   int  // of one tree
	Settles bool // no path overlaps another net
}

// A status is what the negotiation knows of one tree.
type status struct {
	turns     int  // how often it has been mended
	joins     int  // how many paths it has been given
	stuck     bool // no wire is to blame for its markers
	displaces bool // its last path counted on moving another net's line end
	trouble   Trouble
}

// A Negotiator works on the trees of one forest.
type Negotiator struct {
	forest  *tree.Forest
	finder  *maze.Finder
	fitter  *lineend.Fitter
	patcher cleanup.Patcher
	fights  *history.View

	limits   *Limits
	statuses []*status // by the number of the tree
	spent    int       // states of all searches
	settling bool      // paths may no longer overlap, so that the trouble can only shrink
}

// New returns the negotiator of a forest.
func New(f *tree.Forest, checker *cleanup.Checker, fights *history.View, scale pads.Scale, budget timing.Budget) *Negotiator {
	fitter := lineend.NewFitter(f.Window)
	return &Negotiator{
		forest: f, fitter: fitter, fights: fights, finder: maze.NewFinder(f, fitter, fights, scale),
		patcher: cleanup.Patcher{Forest: f, Checker: checker},
	}
}

func (n *Negotiator) statusOf(id int32) *status {
	for len(n.statuses) <= int(id) {
		n.statuses = append(n.statuses, &status{})
	}
	return n.statuses[id]
}

// Trouble says why a tree is not done, and whether it is whole but has a marker that no wire is to blame for.
func (n *Negotiator) Trouble(t *tree.Tree) (why Trouble, stuck bool) {
	s := n.statusOf(t.ID)
	return s.trouble, s.stuck && !t.Broken
}

// Run mends the queued trees, until all are clean, or their turns or the budget of states are used up.
func (n *Negotiator) Run(ctx context.Context, limits *Limits, budget int) int {
	n.limits, n.statuses, n.spent = limits, n.statuses[:0], 0
	n.finder.Reset()

	for t := n.forest.Dequeue(); t != nil && ctx.Err() == nil; t = n.forest.Dequeue() {
		s := n.statusOf(t.ID)
		n.settling = limits.Settles || n.spent > budget/4*3
		if s.turns < limits.Turns && n.spent < budget {
			s.turns++
			n.mend(t, s)
		} else if s.trouble.Cause == NoCause && len(t.Dirty) > 0 {
			s.trouble = Trouble{Cause: Crowded, Layer: t.Dirty[0].Layer, At: t.Dirty[0].Box.Center()}
		}
	}
	return n.spent
}

// mend gives a tree one turn: it is joined, tidied and checked, and rips up what its markers blame.
func (n *Negotiator) mend(t *tree.Tree, s *status) {
	const slantedTurns = 3 // the grid of a later one may have a way
	f := n.forest
	s.stuck = false
	if f.IsUnrouted(t) {
		t.Broken = false // only its pads are left, to be patched
	}
	if t.Broken {
		cleanup.Prune(f, t, cleanup.BeforeRouting)
		if !n.connect(t, s) {
			if t.Slanted && s.turns < slantedTurns {
				f.Enqueue(t)
			}
			return
		}
		cleanup.Prune(f, t, cleanup.AfterRouting)
	}
	if len(t.Items) <= 1 && !f.Nets[t.Net].Wired() { // a pad of a design that has yet to be routed
		t.Dirty = nil
		return
	}
	cleanup.ExtendEnds(f, n.fitter, t)
	markers := n.patcher.Patch(t)
	if len(markers) == 0 {
		t.Dirty, s.trouble, s.displaces = nil, Trouble{}, false
		return
	}
	s.trouble, s.stuck = troubleAt(markers[0], BreaksRule), true
	for _, m := range markers {
		if n.resolve(t, s, m) {
			s.stuck = false
			f.Enqueue(t)
		}
	}
	s.displaces = false
	if s.stuck {
		n.blameHeldVias(markers[0])
	}
}

// connect joins the parts of a tree. If it cannot, the tree's trouble says why.
func (n *Negotiator) connect(t *tree.Tree, s *status) bool {
	terms := maze.Terms{Attempt: s.turns, NoOverlap: n.settling, Toll: n.toll}
	for {
		parts := n.forest.Parts(t)
		t.Broken = len(parts) > 1
		if !t.Broken {
			return true
		}
		// The search starts from the smallest part, since that is the first to find itself walled in.
		smallest := 0
		for i := range parts {
			if len(parts[i]) < len(parts[smallest]) {
				smallest = i
			}
		}
		count, from := len(parts), parts[smallest]
		r := n.finder.Find(t, from, slices.Concat(slices.Delete(parts, smallest, smallest+1)...), &n.limits.Effort, terms)
		n.spent += r.States
		s.trouble = troubleOf(&r)
		if r.Outcome != maze.Found {
			return false
		}
		s.displaces = s.displaces || r.Displaces
		n.commit(t, r.Path)
		s.joins++
		if s.joins > n.limits.Turns*(count+1) {
			s.trouble.Cause = Crowded
			return false
		}
	}
}

// toll grows with the trouble that a tree has had, so that two do not take turns for ever.
func (n *Negotiator) toll(it *window.Item) (toll int64, allowed bool) {
	turns := n.statusOf(it.Tree).turns
	return int64(1 + turns), !n.settling && turns < n.limits.Turns
}

func (n *Negotiator) commit(t *tree.Tree, path []piece.Piece) {
	w := n.forest.Window
	added := window.Range{First: w.NextItem()}
	for _, p := range path {
		n.forest.Add(t, p)
	}
	added.End = w.NextItem()
	for id := added.First; id < added.End; id++ {
		n.makeRoom(id)
	}
}

// makeRoom rips up the wiring of other nets that is too close to an item.
func (n *Negotiator) makeRoom(id int32) {
	w := n.forest.Window
	for _, c := range w.Conflicts(nil, id) {
		own, other := &w.Shapes[c.Own], &w.Shapes[c.Other]
		if it := &w.Items[other.Item]; it.Movable() && it.Fresh {
			n.addFight(own.Metal.Layer, own.Metal.Box.Grow(int64(own.Keep)).Intersect(other.Metal.Box))
		}
		n.forest.RipUpFor(c.Other, c.Own)
	}
}

// addFight makes a place dearer.
func (n *Negotiator) addFight(layer int, box geom.Rect) {

	n.fights.Add(layer, axial.Box(box.Min, box.Max).Grow(axial.Half(n.forest.Window.Stack.Design.Layers[layer].Width)))
}
