package gridflow

import (
	"cmp"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
)

func (n *network) openSites(forbidden []geom.Rect, stagger bool) {
	n.eachBand(func(b *band, _ int) {
		for _, r := range b.runs {
			v, step := r.start, int32(1)
			if stagger {
				v, step = v+int32((r.x0+r.y)&1), 2
			}
			for ; v < r.end(); v += step {
				n.nodes[v].room = 1
			}
		}
	})
	for _, r := range forbidden {
		n.spans(r, func(from, to int32) {
			for v := from; v < to; v++ {
				n.nodes[v].room = 0
			}
		})
	}
}

// project returns the point of the network's bounding box that is nearest to
// p. Every ℓ1 path from p to a site can pass through it.
func (n *network) project(p geom.Point) geom.Point {
	low, high := n.box.Min, n.box.Max
	return geom.Point{
		X: min(max(p.X, low.X*n.pitch[0]), high.X*n.pitch[0]),
		Y: min(max(p.Y, low.Y*n.pitch[1]), high.Y*n.pitch[1]),
	}
}

// locate returns the cell of p's projection, and p as a group in it.
func (n *network) locate(p geom.Point) (cell int32, g group) {
	p = n.project(p)
	x, y := geom.FloorDiv(p.X, n.pitch[0]), geom.FloorDiv(p.Y, n.pitch[1])
	return n.find(x, y), group{offset: [2]int64{p.X - x*n.pitch[0], p.Y - y*n.pitch[1]}, count: [4]int32{1}}
}

// A member is a point's number, and its cell.
type member struct{ point, cell int32 }

// A roster has the points in the order of their groups.
type roster struct {
	points    []geom.Point
	members   []member
	starts    []int32   // where each band's members begin
	onLattice [][]int32 // by band, the travellers that start on a node
	outside   bool      // whether any point had to be projected
}

// addPoints makes the groups. It sorts the points by band first, so that
// sorting them by cell stays within the cache.
func (n *network) addPoints(points []geom.Point) (roster, error) {
	byBand, starts := n.sortIntoBands(points)
	members, groups := memory.Make[member](len(points)), make([]int32, len(n.bands)+1)
	n.inParallel(len(n.bands), func(k, _ int) {
		own := members[starts[k]:starts[k+1]]
		n.sortIntoCells(&n.bands[k], byBand[starts[k]:starts[k+1]], own)
		groups[k+1] = n.findTwins(own, points)
	})
	for k := range n.bands {
		groups[k+1] += groups[k]
	}
	n.groups = memory.Make[group](int(groups[len(n.bands)]))
	r := roster{points: points, members: members, starts: starts, onLattice: make([][]int32, len(n.bands))}
	var uncovered, outside atomic.Bool
	n.inParallel(len(n.bands), func(k, _ int) {
		b, next := &n.bands[k], groups[k]
		v := b.start
		for i := starts[k]; i < starts[k+1]; i++ {
			p, cell := points[members[i].point], members[i].cell
			if n.project(p) != p && !outside.Load() {
				outside.Store(true)
			}
			if cell == twin {
				n.groups[next-1].count[0]++
			} else {
				for ; v <= cell; v++ {
					n.nodes[v].firstGroup = next
				}
				_, n.groups[next] = n.locate(p)
				if !n.covers(cell, &n.groups[next]) {
					uncovered.Store(true)
				}
				next++
			}
			if n.groups[next-1].reach() == 0 {
				r.onLattice[k] = append(r.onLattice[k], i+1)
			}
		}
		for ; v < b.end; v++ {
			n.nodes[v].firstGroup = next
		}
	})
	if r.outside = outside.Load(); uncovered.Load() {
		return r, errUncovered
	}
	return r, nil
}

// sortIntoBands returns the members in the order of their bands, and where each band's begin.
func (n *network) sortIntoBands(points []geom.Point) (members []member, starts []int32) {
	const page = 10 // each 2^page nodes lie in at most two bands
	bandAt := make([]int32, n.size>>page+1)
	for k := range bandAt {
		bandAt[k] = int32(sort.Search(len(n.bands)-1, func(b int) bool { return n.bands[b].end > int32(k)<<page }))
	}
	bandOf := func(cell int32) int32 {
		k := bandAt[cell>>page]
		return k + int32(uint32(n.bands[k].end-1-cell)>>31)
	}
	cells := memory.Make[int32](len(points))
	next := make([][]int32, n.threads) // by part and band
	for part := range next {
		next[part] = make([]int32, len(n.bands), len(n.bands)+16) // apart in the cache
	}
	n.inParts(len(points), func(part, from, to int) {
		for i := from; i < to; i++ {
			cells[i], _ = n.locate(points[i])
			next[part][bandOf(cells[i])]++
		}
	})
	starts = make([]int32, len(n.bands)+1)
	for k := range n.bands {
		sum := starts[k]
		for _, counts := range next {
			counts[k], sum = sum, sum+counts[k]
		}
		starts[k+1] = sum
	}
	members = memory.Make[member](len(points))
	n.inParts(len(points), func(part, from, to int) {
		for i := from; i < to; i++ {
			slot := &next[part][bandOf(cells[i])]
			members[*slot] = member{int32(i), cells[i]}
			*slot++
		}
	})
	return members, starts
}

func (n *network) sortIntoCells(b *band, members, sorted []member) {
	for _, m := range members {
		n.nodes[m.cell].firstGroup++
	}
	n.accumulate(b.start, b.end, 0)
	for _, m := range slices.Backward(members) {
		n.nodes[m.cell].firstGroup--
		sorted[n.nodes[m.cell].firstGroup] = m
	}
}

// twin is the cell of a member that is in the group of the one before it.
const twin = -1

// findTwins marks the points of crowded cells that share a place, and returns the number of groups.
func (n *network) findTwins(members []member, points []geom.Point) (groups int32) {
	const crowded = 8
	groups = int32(len(members))
	for len(members) >= crowded {
		size := 1
		if members[crowded-1].cell == members[0].cell {
			size = sort.Search(len(members), func(k int) bool { return members[k].cell != members[0].cell })
			slices.SortFunc(members[:size], func(a, b member) int {
				p, q := n.project(points[a.point]), n.project(points[b.point])
				return cmp.Or(cmp.Compare(p.X, q.X), cmp.Compare(p.Y, q.Y), cmp.Compare(a.point, b.point))
			})
		}
		for k := 1; k < size; k++ {
			if n.project(points[members[k].point]) == n.project(points[members[k-1].point]) {
				members[k].cell = twin
				groups--
			}
		}
		members = members[size:]
	}
	return groups
}
