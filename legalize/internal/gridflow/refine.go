package gridflow

// interpolate sets the prices from those of the coarser network c.
func (n *network) interpolate(c *network) {
	price := func(v int32) int64 { return max(0, c.nodes[v].price) }
	or := func(w, v int32) int32 {
		if c.nodes[w].mark == wall {
			return v
		}
		return w
	}
	n.eachBand(func(b *band, _ int) {
		b.eachNode(c, func(v, block int32, x, y int64) {
			dx, next := int32(x&1)*2-1, or(c.step(block, south^direction(y&1)<<1), block)
			// Rounding down keeps a full slope exact, and makes none too steep.
			n.nodes[v].price = (9*price(block) + 3*price(or(block+dx, block)) + 3*price(next) + price(or(next+dx, next))) >> 4
		})
	})
	if n.links != nil {
		n.flatten()
	}
}

// flatten lowers prices until no slope is too steep, as one can be at a ragged border.
func (n *network) flatten() {
	var list []int32
	for v := range n.size {
		if n.nodes[v].price > 0 {
			list = append(list, v)
		}
	}
	for ; len(list) > 0; list = list[1:] {
		at, near := &n.nodes[list[0]], n.neighbours(list[0])
		for d, w := range near {
			if to := &n.nodes[w]; to.mark != wall {
				at.price = min(at.price, to.price+n.pitch[d&1])
			}
		}
		for d, w := range near {
			if n.nodes[w].price > at.price+n.pitch[d&1] {
				list = append(list, w)
			}
		}
	}
}

// inheritFlow splits each flow of c between the two lines that join its
// blocks, and then balances each block along its four inner lines.
func (n *network) inheritFlow(c *network) {
	n.eachBusyBlock(c, func(block *node, parity int32, corners [4]int32) {
		ne := corners[3]
		for d, other := range corners[1:3] {
			d, left := direction(d), block.flow[d]
			left -= n.offer(ne, d, (left+parity)>>1)
			left -= n.offer(other, d, left)
			n.offer(ne, d, left)
		}
	})
	n.eachBusyBlock(c, func(_ *node, _ int32, corners [4]int32) {
		sw, se, nw, ne := corners[0], corners[1], corners[2], corners[3]
		excess := func(v int32) int32 { return n.nodes[v].excess }
		n.offer(sw, east, int32((3*int64(excess(sw)-excess(se))+int64(excess(nw)-excess(ne))+4)>>3)) // least squares
		n.offer(sw, north, excess(sw))
		n.offer(sw, east, excess(sw))
		n.offer(se, north, excess(se))
		n.offer(nw, east, excess(nw))
	})
}

// eachBusyBlock visits the nodes of c that have a price or a flow, with their nodes in n or nowhere.
func (n *network) eachBusyBlock(c *network, visit func(block *node, parity int32, corners [4]int32)) {
	c.eachBand(func(b *band, _ int) {
		for _, r := range b.runs {
			for x, v := r.x0, r.start; x <= r.x1; x, v = x+1, v+1 {
				if block := &c.nodes[v]; block.price > 0 || block.flow != [2]int32{} {
					i, j := 2*x, 2*r.y
					visit(block, int32(x^r.y)&1, [4]int32{n.find(i, j), n.find(i+1, j), n.find(i, j+1), n.find(i+1, j+1)})
				}
			}
		}
	})
}

// offer sends amount from v along the lattice if the slope allows it.
func (n *network) offer(v int32, d direction, amount int32) int32 {
	if amount == 0 || n.nodes[v].mark == wall {
		return 0
	}
	w := n.step(v, d)
	if n.nodes[w].mark == wall || !n.isLine(d, n.nodes[v].price-n.nodes[w].price) {
		return 0
	}
	return n.send(v, w, d, amount)
}

// smooth evens out the flow round each cell whose four sides all slope fully.
// That costs nothing, leaves fewer thin links, and shortens the longest moves.
func (n *network) smooth() {
	n.eachBand(func(b *band, _ int) {
		nodes := n.nodesOf(b)
		for i := range nodes {
			sw, v := &nodes[i], b.start+int32(i)
			if sw.price <= 0 {
				continue
			}
			up := n.above(v)
			se, nw, ne := &n.nodes[v+1], &n.nodes[up], &n.nodes[up+1]
			dx, dy := sw.price-se.price, sw.price-nw.price
			if max(dx, -dx) != n.pitch[0] || max(dy, -dy) != n.pitch[1] || nw.price-ne.price != dx || se.mark|nw.mark|ne.mark != 0 {
				continue
			}
			// A turn adds to the bottom and right sides, and takes from the top and left.
			bottom, right, top, left := &sw.flow[0], &se.flow[1], &nw.flow[0], &sw.flow[1]
			turn := int32((3*(int64(*top)+int64(*left)-int64(*bottom)-int64(*right)) + 3 + int64(v&1)) >> 3)
			turn = min(max(turn, min(-*bottom, *top), min(-*right, *left)), max(-*bottom, *top), max(-*right, *left))
			*bottom, *right, *top, *left = *bottom+turn, *right+turn, *top-turn, *left-turn
		}
	})
}
