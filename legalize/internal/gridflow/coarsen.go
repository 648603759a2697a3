package gridflow

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/internal/sys/memory"
)

// coarsen merges the nodes in blocks of 2×2, with one node in the middle of each.
//
// A point counts for the block of its nearest node. On a slope, points enter
// downhill of that node, which carries flow at a discount; to grant the same
// discount over cells of twice the size, half of the points keep their offset,
// doubled, and the others are pinned to the block as its initial excess. The
// half is a sample in groups of about weight points.
func (n *network) coarsen(weight int32) *network {
	c := newNetwork(n.halved(), [2]int64{2 * n.pitch[0], 2 * n.pitch[1]}, n.crew)
	samples := make([][]placed, len(n.bands))
	n.eachBand(func(b *band, _ int) {
		groups := n.nodes[min(b.end, n.size-1)].firstGroup - n.nodes[b.start].firstGroup
		sample := make([]placed, 0, groups/4+1)
		var passed int32
		b.eachNode(c, func(cell, block int32, x, y int64) {
			at := &n.nodes[cell]
			c.nodes[block].room += at.room
			c.nodes[block].excess += at.excess
			for _, g := range n.groupsOf(cell) {
				home, count := block, g.total()
				if 2*g.offset[1] > n.pitch[1] {
					if g.offset[1] -= n.pitch[1]; y&1 == 1 {
						home = c.above(home)
					}
				}
				if 2*g.offset[0] > n.pitch[0] {
					g.offset[0] -= n.pitch[0]
					home += int32(x & 1)
				}
				c.nodes[home].excess += count
				if count < 2*weight {
					if passed += count; passed < 2*weight {
						continue
					}
					passed, count = passed-2*weight, 2*weight
				}
				if p, ok := c.placeNear(home, [2]int64{2 * g.offset[0], 2 * g.offset[1]}, count/2); ok {
					c.nodes[home].excess -= count / 2
					sample = append(sample, p)
				}
			}
		})
		samples[b.index] = sample
	})
	c.setGroups(samples)
	return c
}

// eachNode visits the band's nodes with their blocks in c and their lattice indexes.
func (b *band) eachNode(c *network, visit func(v, block int32, x, y int64)) {
	for _, r := range b.runs {
		first := c.find(r.x0>>1, r.y>>1)
		for x, v := r.x0, r.start; x <= r.x1; x, v = x+1, v+1 {
			visit(v, first+int32(x>>1-r.x0>>1), x, r.y)
		}
	}
}

type placed struct {
	group
	cell int32
}

// placeNear makes a group at an offset from v that may be negative, if the network has its cell.
func (n *network) placeNear(v int32, offset [2]int64, count int32) (placed, bool) {
	if offset[0] < 0 {
		v, offset[0] = v-1, offset[0]+n.pitch[0]
	}
	if offset[1] < 0 && n.nodes[v].mark != wall {
		v, offset[1] = n.below(v), offset[1]+n.pitch[1]
	}
	p := placed{group{offset, [4]int32{count}}, v}
	return p, offset != [2]int64{} && max(offset[0]-n.pitch[0], offset[1]-n.pitch[1]) < 0 && n.covers(v, &p.group)
}

func (n *network) setGroups(samples [][]placed) {
	for _, sample := range samples {
		for _, p := range sample {
			n.nodes[p.cell].firstGroup++
		}
	}
	n.groups = memory.Make[group](int(n.accumulate(0, n.size, 0)))
	for _, sample := range samples {
		for _, p := range sample {
			n.nodes[p.cell].firstGroup--
			n.groups[n.nodes[p.cell].firstGroup] = p.group
		}
	}
}

// accumulate turns counts in firstGroup into running totals that start from sum.
func (n *network) accumulate(start, end, sum int32) int32 {
	for v := start; v < end; v++ {
		sum += n.nodes[v].firstGroup
		n.nodes[v].firstGroup = sum
	}
	return sum
}

// fullestCell returns the most groups that one cell has.
func (n *network) fullestCell() (most int) {
	for cell := range n.size - 1 {
		most = max(most, int(n.nodes[cell+1].firstGroup-n.nodes[cell].firstGroup))
	}
	return most
}

// thin leaves each cell at most limit groups, by merging neighbours into the
// middle one. It returns the function that undoes this.
func (n *network) thin(limit int) (restore func()) {
	groups, firsts := n.groups, memory.Make[int32](int(n.size))
	n.groups = nil
	for cell := range n.size {
		firsts[cell] = n.nodes[cell].firstGroup
		n.nodes[cell].firstGroup = int32(len(n.groups))
		if cell == n.size-1 {
			break
		}
		own := groups[firsts[cell]:n.nodes[cell+1].firstGroup]
		if len(own) > limit {
			own = slices.Clone(own)
			slices.SortFunc(own, func(a, b group) int { return cmp.Compare(a.offset[0], b.offset[0]) })
		}
		for part := range slices.Chunk(own, max(1, (len(own)+limit-1)/limit)) {
			merged := group{offset: part[len(part)/2].offset}
			for k := range part {
				merged.count[0] += part[k].total()
			}
			n.groups = append(n.groups, merged)
		}
	}
	return func() {
		n.groups = groups
		for cell, first := range firsts {
			n.nodes[cell].firstGroup = first
		}
	}
}
