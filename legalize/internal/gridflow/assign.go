package gridflow

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
)

// An assignment turns a balanced flow into a site for each point. The flow has
// no excess left, so that field of a node holds a traveller here: the top of
// the heap that waits there, and in the end the one that takes the site.
type assignment struct {
	*network
	roster
	travellers travellers
}

// assign follows the flow downhill. Each site takes the passing point that has
// come the longest way, which evens out the moves. It returns nil if interrupted.
func (n *network) assign(r roster) *assignment {
	a := &assignment{n, r, memory.Make[traveller](len(r.points) + 1)}
	n.eachBand(func(b *band, _ int) { a.setOut(b) })
	stranded := make([][]int32, len(n.bands))
	n.eachBand(func(b *band, _ int) {
		var stack []int32
		for v := b.start; v < b.end; v++ {
			if n.nodes[v].excess != 0 {
				stack = a.drain(append(stack, v), b, &stranded[b.index])
			}
		}
	})
	for _, stack := range stranded {
		a.drain(stack, n.everywhere(), nil)
	}
	if n.interrupted() {
		return nil
	}
	n.inParts(len(r.points), func(_, from, to int) {
		for k := from + 1; k <= to; k++ {
			n.nodes[a.travellers[k].site].excess = int32(k)
		}
	})
	return a
}

func (a *assignment) origin(traveller int32) geom.Point {
	return a.points[a.members[traveller-1].point]
}

// setOut puts the band's points on the heaps of the corners where they enter.
func (a *assignment) setOut(b *band) {
	k := a.starts[b.index]
	a.eachCell(b, func(cell int32, groups []group) {
		for i := range groups {
			corners, distances := a.corners(cell), a.distances(&groups[i])
			for c, count := range groups[i].count {
				for at := &a.nodes[corners[c]]; count > 0; count-- {
					k++
					a.travellers[k] = traveller{cost: distances[c] + at.price, size: 1}
					if a.outside {
						a.travellers[k].cost += a.origin(k).Dist(a.project(a.origin(k)))
					}
					at.excess = a.travellers.meld(at.excess, k)
				}
			}
		}
	})
}

// drain passes on the heaps of the nodes on the stack, and of those downhill,
// wherever all flow has arrived. Nodes out of b's reach are left to the caller.
func (a *assignment) drain(stack []int32, b *band, stranded *[]int32) []int32 {
	t := a.travellers
	for len(stack) > 0 && !a.interrupted() {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !b.reaches(v) {
			*stranded = append(*stranded, v)
			continue
		}
		at, near := &a.nodes[v], a.neighbours(v)
		heap := at.excess
		if heap == 0 || min(at.flow[0], at.flow[1]) < 0 || max(a.nodes[near[west]].flow[0], a.nodes[near[south]].flow[1]) > 0 {
			continue
		}
		at.excess = 0
		if at.taken > 0 {
			t[heap].site = v
			heap = t.meld(t[heap].left, t[heap].right)
		}
		for d := direction(0); heap != 0; d++ {
			if w, flow := near[d], a.outflow(v, near[d], d); flow > 0 {
				var part int32
				part, heap = t.split(heap, flow)
				a.nodes[w].excess = t.meld(a.nodes[w].excess, part)
				a.addFlow(v, w, d, -flow)
				stack = append(stack, w)
			}
		}
	}
	return stack[:0]
}

func (a *assignment) solution() Solution {
	s := Solution{memory.Make[geom.Point](len(a.points)), memory.Make[int64](len(a.points))}
	a.inParts(len(a.points), func(_, from, to int) {
		for k := from; k < to; k++ {
			i, site := a.members[k].point, a.travellers[k+1].site
			s.Sites[i], s.Prices[i] = a.indexOf(site), a.nodes[site].price
		}
	})
	return s
}
