package gridflow

// uplink returns the parent of a node in a forest, the direction to it and the drop in price.
func (f *forest) uplink(v int32) (parent int32, d direction, drop int64) {
	d = f.nodes[v].mark & parentBits
	parent = f.step(v, d)
	return parent, d, f.nodes[v].price - f.nodes[parent].price
}

// bottleneck returns how much of amount can pass between v and its root.
func (f *forest) bottleneck(v, amount int32) int32 {
	sign := f.outward(f.nodes[v].mark & sideBits)
	for amount > 1 {
		if f.nodes[v].mark&parentBits == isRoot {
			return min(amount, f.nodes[v].excess*int32(sign))
		}
		parent, d, drop := f.uplink(v)
		amount = min(amount, f.capacity(v, parent, d, drop, -sign))
		v = parent
	}
	return amount
}

// carry passes amount between v and its root, and orphans the nodes whose link is used up.
func (f *forest) carry(v, amount int32) {
	side := f.nodes[v].mark & sideBits
	sign := f.outward(side)
	for f.nodes[v].mark&parentBits != isRoot {
		parent, d, drop := f.uplink(v)
		f.pass(v, parent, d, drop, -amount*int32(sign))
		if f.capacity(v, parent, d, drop, -sign) == 0 {
			f.orphans = append(f.orphans, v)
		}
		v = parent
	}
	if f.nodes[v].excess -= amount * int32(sign); f.nodes[v].excess == 0 {
		f.orphans = append(f.orphans, v)
	}
	if side == rising {
		f.supply -= amount
	} else {
		f.creditLimit += amount
	}
}

// pass is move. A point that changes corner opens and closes other links too.
func (f *forest) pass(v, w int32, d direction, drop int64, amount int32) {
	if d >= beneath {
		f.passRung(v, w, d, amount)
		return
	}
	layer := f.layerOf(v)
	if layer.move(v, w, d, drop, amount); layer.isLine(d, drop) {
		return
	}
	cells := f.cells(v)
	for _, pair := range crossings[d] {
		for _, u := range f.corners(cells[pair[0]]) {
			if side := f.nodes[u].mark & sideBits; side == rising || side == resting {
				f.postpone(u)
				f.shaken = append(f.shaken, u)
			}
		}
	}
}
