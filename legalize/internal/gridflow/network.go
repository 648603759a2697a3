package gridflow

import (
	"math"

	"github.com/padsnap/padsnap/internal/sys/memory"
)

// A network is the lattice at one scale, with a flow that is optimal but may
// not yet be balanced. These conditions always hold:
//
//   - the prices of neighbours differ by no more than their distance;
//   - flow runs only where the price falls by that full distance;
//   - a node with a positive price has no room, one with a negative price no taker;
//   - points stand only on the corners of their cell with the least distance plus price.
//
// So the flow is the cheapest one as soon as no node has an excess.
type network struct {
	*domain
	*crew
	pitch  [2]int64
	steps  [8]int32 // what each direction adds to a node's number, besides any link
	nodes  []node
	groups []group // in the order of their cells
	bands  []band

	inflow []node // of the layer above in a stack, whose taken sites are sources here
	joint  *joint // if the network spans several layers
}

// A node is a site, or a block of sites on a coarser scale. It also stands
// for the cell of which it is the lower left corner.
type node struct {
	price       int64
	flow        [2]int32 // to the east and to the north; negative the other way
	excess      int32    // points that arrive, less those that leave or take a site
	firstGroup  int32    // the cell's groups end where the next cell's begin
	room, taken int16    // legal sites that are free, and that are not
	mark        int32    // wall, or for each step's own use; zero between steps
}

const wall = -1

// A group is the points that share one place. They enter the lattice at the
// corners of their cell: bit 0 of a corner means east, bit 1 north.
type group struct {
	offset [2]int64 // from the cell's lower left corner
	count  [4]int32 // by corner
}

// reach has the bits that the group's corners may have. A point on a lattice
// line has no use for the far side of its cell, which may not exist.
func (g *group) reach() int {
	return int(min(g.offset[0], 1) | min(g.offset[1], 1)<<1)
}

func (g *group) total() int32 { return g.count[0] + g.count[1] + g.count[2] + g.count[3] }

func newNetwork(d *domain, pitch [2]int64, c *crew) *network {
	return newNetworkOn(memory.Make[node](int(d.size)), d, pitch, c)
}

func newNetworkOn(nodes []node, d *domain, pitch [2]int64, c *crew) *network {
	n := &network{domain: d, crew: c, pitch: pitch, nodes: nodes, bands: d.cutBands()}
	n.steps = [8]int32{1, d.stride, -1, -d.stride, d.stride + 1, d.stride - 1, -d.stride - 1, -d.stride + 1}
	n.inParallel(len(n.bands), func(k, _ int) {
		b := &n.bands[k]
		v := b.start
		for _, r := range b.runs {
			for ; v < r.start; v++ {
				n.nodes[v].mark = wall
			}
			v = r.end()
		}
		for ; v < b.end; v++ {
			n.nodes[v].mark = wall
		}
	})
	return n
}

func (n *network) groupsOf(cell int32) []group {
	return n.groups[n.nodes[cell].firstGroup:n.nodes[cell+1].firstGroup]
}

// distances returns how far g is from each corner of its cell.
func (n *network) distances(g *group) [4]int64 {
	left, down := g.offset[0], g.offset[1]
	right, up := n.pitch[0]-left, n.pitch[1]-down
	return [4]int64{left + down, right + down, left + up, right + up}
}

func (n *network) corners(cell int32) [4]int32 {
	up := n.above(cell)
	return [4]int32{cell, cell + 1, up, up + 1}
}

// cells returns the cells of which v is corner 0, 1, 2 and 3.
func (n *network) cells(v int32) [4]int32 {
	down := n.below(v)
	return [4]int32{v, v - 1, down, down - 1}
}

// covers reports whether the corners exist that g may use in this cell.
func (n *network) covers(cell int32, g *group) bool {
	if n.nodes[cell].mark == wall {
		return false
	}
	reach, up := g.reach(), n.above(cell)
	east := int32(reach & 1)
	return n.nodes[cell+east].mark != wall && (reach < 2 || n.nodes[up].mark != wall && n.nodes[up+east].mark != wall)
}

// take fills amount of v's sites, or frees them if it is negative.
func (v *node) take(amount int32) {
	v.room -= int16(amount)
	v.taken += int16(amount)
	v.excess -= amount
}

// sites returns how many sites v could fill (sign 1) or free (-1) at the price 0.
func (v *node) sites(sign int64) int32 {
	if sign > 0 {
		return int32(v.room)
	}
	return int32(v.taken)
}

// enter puts each group on its cheapest corner, and then takes the sites that
// the prices demand and those that points stand on.
func (n *network) enter() {
	n.enterGroups()
	n.eachBand(func(b *band, _ int) {
		nodes := n.nodesOf(b)
		for v := range nodes {
			if at := &nodes[v]; at.price > 0 {
				at.take(int32(at.room))
			} else if at.price == 0 {
				at.take(min(max(at.excess, -int32(at.taken)), int32(at.room)))
			}
		}
	})
}

func (n *network) enterGroups() {
	n.eachBand(func(b *band, _ int) {
		n.eachCell(b, func(cell int32, groups []group) { n.enterCell(groups, n.corners(cell)) })
	})
}

func (n *network) enterCell(groups []group, corners [4]int32) {
	for k := range groups {
		g := &groups[k]
		costs, reach, left := n.distances(g), g.reach(), g.total()
		best, least := 0, int64(math.MaxInt64)
		for c := range costs {
			if costs[c] += n.nodes[corners[c&reach]].price; c&^reach != 0 {
				costs[c] = math.MaxInt64
			}
			if costs[c] < least {
				best, least = c, costs[c]
			}
		}
		g.count = [4]int32{}
		for c := best + 1; c < 4; c++ {
			if costs[c] == least { // a tie goes to a corner that lacks points
				at := &n.nodes[corners[c]]
				g.count[c] = min(left, max(0, -at.excess))
				at.excess += g.count[c]
				left -= g.count[c]
			}
		}
		g.count[best] = left
		n.nodes[corners[best]].excess += left
	}
}

// withdraw undoes the entry of the groups.
func (n *network) withdraw() {
	n.eachBand(func(b *band, _ int) {
		n.eachCell(b, func(cell int32, groups []group) {
			for _, g := range groups {
				for c, v := range n.corners(cell) {
					if g.count[c] > 0 {
						n.nodes[v].excess -= g.count[c]
					}
				}
			}
		})
	})
}

// reset takes the network back to where it was before enter.
func (n *network) reset() {
	n.eachBand(func(b *band, _ int) {
		nodes := n.nodesOf(b)
		for v := range nodes {
			at := &nodes[v]
			*at = node{firstGroup: at.firstGroup, room: at.room + at.taken, mark: at.mark}
		}
	})
	n.addInflow(1)
}
