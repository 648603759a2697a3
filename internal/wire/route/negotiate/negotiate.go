// Package negotiate mends the trees of a window, and settles which gives way where two want one place.
//
// It follows PathFinder (McMurchie and Ebeling, 1995). A path may overlap the wiring of other nets, at a
// price that rises with each sweep over the trees, and with the fights that the place has had. In its turn
// a tree gives up the stretches that overlap, and is joined again. Unlike PathFinder, only those stretches
// are routed anew, and the state with the fewest unfinished trees is kept.
package negotiate

import (
	"cmp"
	"context"
	"math"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/db/timing"
	"github.com/padsnap/padsnap/internal/wire/route/cleanup"
	"github.com/padsnap/padsnap/internal/wire/route/history"
	"github.com/padsnap/padsnap/internal/wire/route/lineend"
	"github.com/padsnap/padsnap/internal/wire/route/maze"
	"github.com/padsnap/padsnap/internal/wire/route/pads"
	"github.com/padsnap/padsnap/internal/wire/route/tree"
)

// Limits bound the work on one window.
type Limits struct {
	Effort maze.Effort
	Turns  int // of one tree

	Settles bool // no path overlaps another net
}

// A Status is what the negotiation knows of one tree.
type Status struct {
	Turns   int  // how often it has been rerouted, or had markers
	Stuck   bool // it is whole, and no wire is to blame for its markers
	Trouble Trouble

	displaces bool // its last path counted on moving another net's line end
}

// A Negotiator works on the trees of one forest.
type Negotiator struct {
	forest  *tree.Forest
	finder  *maze.Finder
	fitter  *lineend.Fitter
	patcher cleanup.Patcher
	fights  *history.View
	timing  timing.Budget

	limits   *Limits
	statuses []Status // by the number of the tree
	sweep    int
	spent    int // states of all searches
	best     best
}

// best is the state with the fewest unfinished trees so far.
type best struct {
	unfinished int
	forest     tree.Snapshot
	statuses   []Status
}

// sweepsUnsaved is how many sweeps most windows need. Their states are not worth a copy.
const sweepsUnsaved = 4

// New returns the negotiator of a forest. The timing may be nil.
func New(f *tree.Forest, checker *cleanup.Checker, fights *history.View, scale pads.Scale, budget timing.Budget) *Negotiator {
	fitter := lineend.NewFitter(f.Window)
	return &Negotiator{
		forest: f, fitter: fitter, fights: fights, timing: budget,
		finder: maze.NewFinder(f, fitter, fights, scale), patcher: cleanup.Patcher{Forest: f, Checker: checker},
	}
}

// status returns that of a tree. It lasts until another tree is formed.
func (n *Negotiator) status(t *tree.Tree) *Status {
	for len(n.statuses) <= int(t.ID) {
		n.statuses = append(n.statuses, Status{})
	}
	return &n.statuses[t.ID]
}

// Status says why a tree is not done.
func (n *Negotiator) Status(t *tree.Tree) Status {
	s := *n.status(t)
	s.Stuck = s.Stuck && !t.Broken
	if s.Trouble.Cause == NoCause && len(t.Dirty) > 0 {
		s.Trouble = Trouble{Cause: Crowded, Layer: t.Dirty[0].Layer, At: t.Dirty[0].Box.Center()}
	}
	return s
}

// Run mends the queued trees, until all are clean, or their turns or the budget of states are used up. It returns the states that it spent.
func (n *Negotiator) Run(ctx context.Context, limits *Limits, budget int) int {
	n.limits, n.statuses, n.spent, n.best.unfinished = limits, n.statuses[:0], 0, math.MaxInt
	n.finder.Reset()
	if n.timing != nil {
		n.forest.SortQueue(func(a, b *tree.Tree) int { return cmp.Compare(n.timingOf(b.Net).Weight, n.timingOf(a.Net).Weight) })
	}
	for n.sweep = 0; n.forest.Queued() > 0 && ctx.Err() == nil; n.sweep++ {
		for range n.forest.Queued() {
			t := n.forest.Dequeue()
			if ctx.Err() == nil {
				n.mend(t, n.status(t).Turns < limits.Turns && n.spent < budget)
			}
		}
		if n.sweep >= sweepsUnsaved {
			n.saveIfBest()
		}
	}
	if n.unfinished() > n.best.unfinished {
		n.forest.Restore(&n.best.forest)
		n.statuses = append(n.statuses[:0], n.best.statuses...)
	}
	return n.spent
}

func (n *Negotiator) timingOf(net int32) timing.Net { return n.timing.Of(int(net)) }

func (n *Negotiator) unfinished() int {
	return lo.CountBy(n.forest.Trees, func(t *tree.Tree) bool { return !t.IsDone() })
}

func (n *Negotiator) saveIfBest() {
	if count := n.unfinished(); count < n.best.unfinished && n.forest.Queued() > 0 {
		n.best.unfinished, n.best.statuses = count, append(n.best.statuses[:0], n.statuses...)
		n.forest.Save(&n.best.forest)
	}
}

// mend gives a tree its turn: it gives up what overlaps, is joined and tidied, and is checked once it
// overlaps nothing. If it may not change any more, it can still be found clean.
func (n *Negotiator) mend(t *tree.Tree, mayChange bool) {
	f := n.forest
	if f.IsUnrouted(t) {
		t.Broken = false // only its pads are left, to be patched
	}
	overlaps := n.overlapsOf(t)
	if !mayChange && (t.Broken || overlaps != nil) {
		return
	}
	n.status(t).Stuck = false
	if n.withdraw(t, overlaps) && !t.Broken {
		n.status(t).Turns++
		f.Enqueue(t) // the other net has to move
		return
	}
	rerouted := t.Broken
	if rerouted && !n.reroute(t) {
		return
	}
	if len(t.Items) <= 1 && !f.Nets[t.Net].Wired() { // a pad of a design that has yet to be routed
		t.Dirty = nil
		return
	}
	cleanup.ExtendEnds(f, n.fitter, t)
	markers := n.patcher.Patch(t)
	if len(markers) == 0 {
		s := n.status(t)
		t.Dirty, s.Trouble, s.displaces = nil, Trouble{}, false
		return
	}
	n.status(t).Trouble = troubleAt(markers[0], BreaksRule)
	if !rerouted {
		n.status(t).Turns++
	}
	if mayChange {
		n.resolveAll(t, markers)
	}
}

// reroute joins a tree, and reports whether it is now whole and overlaps nothing.
func (n *Negotiator) reroute(t *tree.Tree) bool {
	const slantedTurns = 3 // the grid of a later one may have a way
	f := n.forest
	n.status(t).Turns++
	cleanup.Prune(f, t, cleanup.BeforeRouting)
	joined := n.connect(t)
	if joined {
		cleanup.Prune(f, t, cleanup.AfterRouting)
	}
	overlaps := n.overlapsOf(t)
	for _, c := range overlaps {
		n.challenge(c)
	}
	if joined && overlaps != nil {
		n.status(t).Trouble = n.troubleOfOverlap(overlaps[0].Own)
	}
	if joined && overlaps != nil || !joined && t.Slanted && n.status(t).Turns < slantedTurns {
		f.Enqueue(t)
	}
	return joined && overlaps == nil
}
