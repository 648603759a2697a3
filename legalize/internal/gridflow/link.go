package gridflow

import "math"

// A link is the cheapest way to pass a unit from a node to one of its eight
// neighbours: along the lattice, against a flow, or by having a point enter at
// another corner of its cell. It is tight when the price drops by its length.

// A direction leads to a neighbour; d^2 leads back. For the first four, the
// low bit is the axis.
type direction = int32

const (
	east direction = iota
	north
	west
	south
	northEast
	northWest
	southWest
	southEast
)

// towards has the direction from one corner of a cell to another.
var towards = [4][4]direction{
	{-1, east, north, northEast},
	{west, -1, northWest, north},
	{south, southEast, -1, east},
	{southWest, south, west, -1},
}

// crossings has, for each direction, the pairs of corners that it joins.
var crossings = [8][][2]int{
	east: {{0, 1}, {2, 3}}, north: {{0, 2}, {1, 3}}, west: {{1, 0}, {3, 2}}, south: {{2, 0}, {3, 1}},
	northEast: {{0, 3}}, northWest: {{1, 2}}, southWest: {{3, 0}}, southEast: {{2, 1}},
}

// noLink is a length that stays above all real ones when prices are added to it.
const noLink = math.MaxInt64 / 4

const unlimited = math.MaxInt32

func (n *network) neighbours(v int32) [4]int32 {
	return [4]int32{v + 1, n.above(v), v - 1, n.below(v)}
}

func (n *network) around(v int32) [8]int32 {
	up, down := n.above(v), n.below(v)
	return [8]int32{v + 1, up, v - 1, down, up + 1, up - 1, down - 1, down + 1}
}

func (n *network) step(v int32, d direction) int32 {
	if n.links != nil && rowOf[d&7] >= 0 {
		v = n.links[v][rowOf[d&7]&1]
	}
	return v + n.steps[d&7]
}

// rowOf says which of a domain's links a direction takes, if any.
var rowOf = [8]int8{east: -1, west: -1, south: 1, southWest: 1, southEast: 1}

// outflow returns the flow from v to its neighbour w in one of the first four directions.
func (n *network) outflow(v, w int32, d direction) int32 {
	if d < west {
		return n.nodes[v].flow[d&1]
	}
	return -n.nodes[w].flow[d&1]
}

func (n *network) addFlow(v, w int32, d direction, amount int32) {
	if d < west {
		n.nodes[v].flow[d&1] += amount
	} else {
		n.nodes[w].flow[d&1] -= amount
	}
}

// rows returns the nodes around v, three in a row, which saves most bounds checks.
func (n *network) rows(v int32) (upper, middle, lower *[3]node) {
	return (*[3]node)(n.nodes[n.above(v)-1:]), (*[3]node)(n.nodes[v-1:]), (*[3]node)(n.nodes[n.below(v)-1:])
}

// lengths returns the lengths of the links out of the node middle[1] (sign 1)
// or into it (-1). It is the hottest code, and so written out.
func (n *network) lengths(middle, lower *[3]node, sign int64, length *[8]int64) {
	line := func(pitch int64, outflow int32) int64 { return pitch - 2*pitch&(int64(outflow)*sign>>63) }
	length[east], length[west] = line(n.pitch[0], middle[1].flow[0]), line(n.pitch[0], -middle[0].flow[0])
	length[north], length[south] = line(n.pitch[1], middle[1].flow[1]), line(n.pitch[1], -lower[1].flow[1])
	length[northEast], length[northWest], length[southWest], length[southEast] = noLink, noLink, noLink, noLink
	groups, in := n.groups, int32(0)
	if sign < 0 {
		in = -1
	}
	// Each point stands on one corner of four, so few give a link out.
	cell := func(own int, from, to int32) {
		for i := from; i < to; i++ {
			if g := &groups[i]; g.count[own]|in != 0 {
				n.addLinks(g, own, sign, length)
			}
		}
	}
	cell(0, middle[1].firstGroup, middle[2].firstGroup)
	cell(1, middle[0].firstGroup, middle[1].firstGroup)
	cell(2, lower[1].firstGroup, lower[2].firstGroup)
	cell(3, lower[0].firstGroup, lower[1].firstGroup)
}

// addLinks lowers the lengths to those of g's links from (sign 1) or to (-1) its corner own.
func (n *network) addLinks(g *group, own int, sign int64, length *[8]int64) {
	// What the point's distance gains from there to the other side of the cell, by axis.
	dx, dy := (n.pitch[0]-2*g.offset[0])*int64(1-own&1*2), (n.pitch[1]-2*g.offset[1])*int64(1-own&2)
	ways := &towards[own&3]
	lower := func(flip int, to int64) {
		d := ways[(own^flip)&3] & 7
		length[d] = min(length[d], to)
	}
	if sign > 0 { // a point on a lattice line crosses no better than the line does
		lower(1, dx)
		lower(2, dy)
		if min(g.offset[0], g.offset[1]) > 0 {
			lower(3, dx+dy)
		}
	} else if own&^g.reach() == 0 {
		absent := func(flip int) int64 { return int64(g.count[(own^flip)&3]-1) >> 63 }
		lower(1, -dx&^absent(1)|noLink&absent(1))
		lower(2, -dy&^absent(2)|noLink&absent(2))
		lower(3, -(dx+dy)&^absent(3)|noLink&absent(3))
	}
}

// isLine reports whether a link with this drop in price is a tight lattice line.
func (n *network) isLine(d direction, drop int64) bool {
	return d < northEast && max(drop, -drop) == n.pitch[d&1]
}

// capacity returns how much can pass from v to its neighbour w, or from w to
// v if sign is -1, where the price of v is above that of w by drop.
func (n *network) capacity(v, w int32, d direction, drop, sign int64) int32 {
	if d < northEast {
		switch drop * sign {
		case n.pitch[d&1]:
			return unlimited
		case -n.pitch[d&1]:
			return -n.outflow(v, w, d) * int32(sign)
		}
	}
	return n.shift(v, d, drop, unlimited*int32(sign), false) * int32(sign)
}

// move passes up to amount from v to w, or back if it is negative, as far as
// the drop in price allows. It returns what passed, and leaves the excesses.
func (n *network) move(v, w int32, d direction, drop int64, amount int32) int32 {
	if !n.isLine(d, drop) {
		return n.shift(v, d, drop, amount, true)
	}
	if out := n.outflow(v, w, d); drop > 0 {
		amount = max(amount, -out)
	} else {
		amount = min(amount, -out)
	}
	n.addFlow(v, w, d, amount)
	return amount
}

// shift is the part of move in which points change corner. It may also just count them.
func (n *network) shift(v int32, d direction, drop int64, amount int32, apply bool) (moved int32) {
	cells := n.cells(v)
	for _, pair := range crossings[d] {
		own, other := pair[0]&3, pair[1]&3
		groups := n.groupsOf(cells[own])
		for i := 0; i < len(groups) && moved != amount; i++ {
			g := &groups[i]
			if distances := n.distances(g); distances[other]-distances[own] != drop || (own|other)&^g.reach() != 0 {
				continue
			}
			count := min(max(amount-moved, -g.count[other]), g.count[own])
			if moved += count; apply {
				g.count[own] -= count
				g.count[other] += count
			}
		}
	}
	return moved
}

// send is move between two nodes whose prices are current, and keeps their excesses.
func (n *network) send(v, w int32, d direction, amount int32) int32 {
	from, to := &n.nodes[v], &n.nodes[w]
	amount = n.move(v, w, d, from.price-to.price, amount)
	from.excess -= amount
	to.excess += amount
	return amount
}
