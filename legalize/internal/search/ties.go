package search

import (
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// Ties are the outcome of an earlier stage. A site ties for a point if it has
// the least value there.
type Ties struct {
	Term   Term
	Prices *Surface
	Values []float64    // by point; whole
	Known  [][]TiedLeaf // by point: all its ties, or nil
}

// A TiedLeaf has a bit for each site of a leaf that ties.
type TiedLeaf struct {
	sites uint64
	node  int32
}

// Tie is the difference below which whole values are equal, with room for rounding in bounds.
const Tie = 0.5

// mostTiedLeaves are noted for a point. In a crowd its ties lie along a line,
// which takes a long search to follow. More ties fill an area, where a search is short.
const mostTiedLeaves = 48

// NoteTies sets Ties.Known for the point, if its ties are few.
func (f *Finder) NoteTies() {
	const block = 1 << 12
	if cap(f.room) <= mostTiedLeaves {
		f.room = make([]TiedLeaf, 0, min(block, (1+mostTiedLeaves)*len(f.stage.Movers)))
	}
	if found, all := f.appendTies(f.room, 0); all {
		f.stage.Ties.Known[f.point], f.room = found, found[len(found):]
	}
}

// appendTies appends those below node v, and reports whether that is all of them.
func (f *Finder) appendTies(found []TiedLeaf, v int32) (_ []TiedLeaf, all bool) {
	n := &f.stage.Tree.Nodes[v]
	switch {
	case !n.Box.Touches(f.allowed) || !f.mayTie(v):
		return found, true
	case n.Closed():
		return found, false
	case n.Halves == 0:
		if tied := f.tiesIn(n); tied != 0 {
			found = append(found, TiedLeaf{tied, v})
		}
		return found, len(found) <= mostTiedLeaves
	}
	if found, all = f.appendTies(found, n.Halves); !all {
		return found, false
	}
	return f.appendTies(found, n.Halves+1)
}

// mayTie reports whether a site below node v may tie.
func (f *Finder) mayTie(v int32) bool {
	return f.former.bound(&f.stage.Tree.Nodes[v].Box, &f.stage.Ties.Prices.bounds[v], f.tied) < f.tied
}

// tiesIn returns a bit for each site of a leaf that ties.
func (f *Finder) tiesIn(n *sites.Node) uint64 {
	leaf := &f.stage.Tree.Leaves[n.Leaf]
	f.former.fill(&f.sieve, leaf, &n.Box)
	return f.sieve.below(leaf, (*lines)(f.stage.Ties.Prices.Prices[n.Leaf*sites.LeafSize:]), f.tied)
}

// knownTies returns all ties of the point, or nil.
func (f *Finder) knownTies() []TiedLeaf {
	if f.former == nil {
		return nil
	}
	return f.stage.Ties.Known[f.point]
}

// scanTies is a search that needs no tree.
func (f *Finder) scanTies(ties []TiedLeaf) {
	next := int(model.Mix(f.query.Seed, f.point)>>8) % len(ties)
	for range ties {
		f.scanAmong(&f.stage.Tree.Nodes[ties[next].node], ties[next].sites)
		if next++; next == len(ties) {
			next = 0
		}
	}
}
