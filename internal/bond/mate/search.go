package mate

import (
	"container/heap"
	"context"
	"slices"
)

// A Group is terminals that each need a site, with what each site costs them. If it has
// second terminals, there are as many as first ones, and each site that is used takes one of each.
type Group struct{ First, Second [][]int64 }

// An Outcome is what Search found.
type Outcome struct {
	// Partners has for each first terminal of each group the index of its second. It is
	// nil if the search found nothing better than the known total.
	Partners [][]int
	// LowerBound is at most the least total. It is that total if the search came to its end.
	LowerBound int64
}

type placement struct{ first, second []int } // the site of each terminal

// A node is a part of the search: each group placed at its best, with some sites closed to it.
type node struct {
	parent      *node
	group, site int // what this node closes
	placements  []*placement
	totals      []int64
}

// Search pairs the terminals of each group so that all can take distinct sites at the
// least total, and looks only below a known total, which may be Barred. The sums of
// the costs must stay below 2^61. It gives up after about so many steps of work.
//
// One group alone is a flow problem. Several that share sites are a multi-commodity flow,
// which is NP-hard. So each is solved alone, and where two want one site, the search
// branches on which must do without it (Sharon et al., "Conflict-based search", 2015).
func Search(ctx context.Context, groups []Group, sites int, known, work int64) Outcome {
	root := &node{placements: make([]*placement, len(groups)), totals: make([]int64, len(groups))}
	var total int64
	for g := range groups {
		if !root.solve(groups, g, sites, &work) {
			return Outcome{}
		}
		total += root.totals[g]
	}
	open := queue[*node]{{cost: total, item: root}}
	for len(open) > 0 && open[0].cost < known {
		best := heap.Pop(&open).(entry[*node])
		site, rivals, found := best.item.conflict(sites)
		if !found || ctx.Err() != nil {
			return Outcome{best.item.partners(), best.cost}
		}
		for _, g := range rivals {
			child := &node{best.item, g, site, slices.Clone(best.item.placements), slices.Clone(best.item.totals)}
			work -= nodeWork * int64(sites+len(groups))
			if child.solve(groups, g, sites, &work) {
				// Of equal nodes the deepest comes first, since ℓ1 has many ties.
				heap.Push(&open, entry[*node]{best.cost - best.item.totals[g] + child.totals[g], best.rank - 1, child})
			} else if work <= 0 {
				return Outcome{best.item.partners(), best.cost}
			}
		}
	}
	if known == Barred {
		return Outcome{}
	}
	return Outcome{LowerBound: known}
}

// nodeWork is charged for each site and group of a node, so that the work bounds the memory too.
const nodeWork = 32

func (n *node) solve(groups []Group, g, sites int, work *int64) bool {
	closed := make([]bool, sites)
	for at := n; at.parent != nil; at = at.parent {
		closed[at.site] = closed[at.site] || at.group == g
	}
	p, total := assign(groups[g], closed, work)
	p.first = slices.Clone(p.first) // lets go of the assigner's arrays
	n.placements[g], n.totals[g] = &p, total
	return total != Barred
}

// conflict returns a site that two groups have taken.
func (n *node) conflict(sites int) (site int, rivals [2]int, found bool) {
	takenBy := slices.Repeat([]int{None}, sites)
	for g, p := range n.placements {
		for _, site := range p.first {
			if takenBy[site] != None {
				return site, [2]int{takenBy[site], g}, true
			}
			takenBy[site] = g
		}
	}
	return 0, rivals, false
}

func (n *node) partners() (all [][]int) {
	for _, p := range n.placements {
		partners := make([]int, len(p.first))
		for i, site := range p.first {
			partners[i] = slices.Index(p.second, site)
		}
		all = append(all, partners)
	}
	return all
}
