package negotiate

import (
	"math"
	"slices"

	"github.com/padsnap/padsnap/internal/wire/route/maze"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/tree"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

const (
	// scrapPitches is how long a piece of wiring that leads to nothing must be to be worth
	// joining again. A shorter one is dropped, and after a tree's first turn one of twice that.
	scrapPitches = 8
	detourEvery  = 3 // see spared
)

// connect joins the parts of a tree. If it cannot, the tree's trouble says why.
func (n *Negotiator) connect(t *tree.Tree) bool {
	f := n.forest
	terms := maze.Terms{
		Attempt: n.status(t).Turns, NoOverlap: n.limits.Settles,
		Toll: func(it *window.Item) int64 { return n.toll(t.Net, it.Net) },
	}
	for before := math.MaxInt; ; {
		parts := f.Parts(t)
		if len(parts) > 1 {
			parts = slices.DeleteFunc(parts, func(part []int32) bool { return n.dropIfScrap(t, part, int64(min(terms.Attempt, 2))*scrapPitches) })
		}
		t.Broken = len(parts) > 1
		if !t.Broken {
			return true
		}
		if len(parts) >= before { // the last path has joined nothing
			n.status(t).Trouble.Cause = Crowded
			return false
		}
		before = len(parts)
		// The search starts from the smallest part, since that is the first to find itself walled in.
		smallest := 0
		for i := range parts {
			if len(parts[i]) < len(parts[smallest]) {
				smallest = i
			}
		}
		from := parts[smallest]
		others := slices.Delete(parts, smallest, smallest+1)
		r := n.find(t, from, slices.Concat(others...), terms)
		s := n.status(t)
		s.Trouble, s.displaces = troubleOf(&r), s.displaces || r.Displaces
		for _, p := range r.Path {
			f.Add(t, p)
		}
		if r.Outcome != maze.Found && !n.dropScraps(t, append(others, from)) {
			return false
		}
	}
}

// spared returns which wiring a tree first tries to go round, however far, or nil for none. A net with slack
// spares late ones. Every few turns it spares all, since a search takes an overlap nearby before it looks further.
func (n *Negotiator) spared(t *tree.Tree, terms maze.Terms) func(*window.Item) bool {
	switch {
	case terms.NoOverlap:
		return nil
	case terms.Attempt%detourEvery == 0:
		return func(*window.Item) bool { return true }
	case n.timing != nil && !n.timingOf(t.Net).Late:
		return func(it *window.Item) bool { return n.timingOf(it.Net).Late }
	}
	return nil
}

// find looks for a path round the wiring that is spared, and only then for any.
func (n *Negotiator) find(t *tree.Tree, from, to []int32, terms maze.Terms) maze.Result {
	sparing := terms
	if sparing.Spared = n.spared(t, terms); sparing.Spared != nil {
		r := n.finder.Find(t, from, to, &n.limits.Effort, sparing)
		n.spent += r.States
		if r.Outcome != maze.Crowded {
			return r
		}
	}
	r := n.finder.Find(t, from, to, &n.limits.Effort, terms)
	n.spent += r.States
	return r
}

// dropScraps drops all parts that lead to nothing, and reports whether there were any.
func (n *Negotiator) dropScraps(t *tree.Tree, parts [][]int32) (dropped bool) {
	for _, part := range parts {
		dropped = n.dropIfScrap(t, part, math.MaxInt32) || dropped
	}
	return dropped
}

// dropIfScrap removes a part that holds nothing which has to be reached, and is shorter than so many pitches.
func (n *Negotiator) dropIfScrap(t *tree.Tree, part []int32, pitches int64) bool {
	w := n.forest.Window
	for _, id := range part {
		it := &w.Items[id]
		if it.Kind == piece.Wire {
			pitches -= it.Length() / w.Stack.Level(int(it.Layer)).Pitch
		}
		if it.Anchored || pitches < 0 {
			return false
		}
	}
	for _, id := range part {
		n.forest.Remove(t, id)
	}
	return true
}
