package gridflow

// This file has what a forest needs to grow through the layers of a stack. In a
// plain network there is one layer, and its sites have the price 0.

// Two more directions lead to the same site in the next layers.
const (
	beneath direction = 8
	over    direction = beneath ^ 2
)

// A rung is the link from a node to another layer.
type rung struct {
	to  int32
	way direction
}

// layerOf returns the network that has the lengths and the points at v.
func (f *forest) layerOf(v int32) *network {
	if f.joint == nil {
		return f.network
	}
	return f.joint.views[uint32(v)/uint32(f.joint.span)]
}

// rungs returns the links from v to other layers, of a joint network. A missing one leads to a wall.
func (f *forest) rungs(v int32) [2]rung {
	rungs := [2]rung{{v - f.joint.span, beneath}, {v + f.joint.span, over}}
	if rungs[0].to < f.joint.floor {
		rungs[0].to = nowhere
	}
	if rungs[1].to >= f.size {
		rungs[1].to = nowhere
	}
	return rungs
}

// sitesAt returns how many sites a rising tree could use at v.
func (f *forest) sitesAt(v int32) int32 {
	if f.joint != nil && v >= f.joint.floor+f.joint.span {
		return 0
	}
	return f.nodes[v].sites(f.sign)
}

// hasBase reports whether the sites are links to a layer with fixed prices.
func (f *forest) hasBase() bool { return f.joint != nil && f.joint.floor > 0 }

// base returns the price at which v takes or frees its sites.
func (f *forest) base(v int32) int64 {
	if f.hasBase() {
		return f.nodes[v-f.joint.span].price
	}
	return 0
}

func (f *forest) step(v int32, d direction) int32 {
	switch d {
	case beneath:
		return v - f.joint.span
	case over:
		return v + f.joint.span
	}
	return f.network.step(v, d)
}

// capacity is that of a network, for rungs too.
func (f *forest) capacity(v, w int32, d direction, drop, sign int64) int32 {
	switch {
	case d < beneath:
		return f.layerOf(v).capacity(v, w, d, drop, sign)
	case drop != 0:
		return 0
	case d == beneath:
		return f.nodes[v].sites(sign)
	}
	return f.nodes[w].sites(-sign)
}

// passRung passes amount along a rung, from v to w.
func (f *forest) passRung(v, w int32, d direction, amount int32) {
	upper := &f.nodes[v]
	if d == over {
		upper, amount = &f.nodes[w], -amount
	}
	upper.room, upper.taken = upper.room-int16(amount), upper.taken+int16(amount)
}

// scanRungs follows the tight rungs from v. It returns the time until the next
// one is tight, or false if flow has passed.
func (f *forest) scanRungs(v int32, wait int64) (int64, bool) {
	at := &f.nodes[v]
	side := at.mark & sideBits
	sign := f.outward(side)
	for _, r := range f.rungs(v) {
		to := &f.nodes[r.to]
		if other := to.mark & sideBits; other == side || other == sideBits || f.capacity(v, r.to, r.way, 0, sign) == 0 {
			continue
		}
		if slack := sign * (f.price(to) - f.price(at)); slack > 0 {
			wait = min(wait, slack)
		} else if !f.follow(v, r.to, r.way) {
			return 0, false
		}
	}
	return wait, true
}

// climbRungs is climbFrom for the rungs.
func (f *forest) climbRungs(k int) bool {
	v := f.trail[k].node
	at := &f.nodes[v]
	side := at.mark & sideBits
	for _, r := range f.rungs(v) {
		to := &f.nodes[r.to]
		if f.stamps[r.to] != f.climbed && to.mark&sideBits == side && f.capacity(v, r.to, r.way, at.price-to.price, -f.outward(side)) > 0 &&
			f.setFoot(foothold{r.to, int32(k), r.way}) {
			return true
		}
	}
	return false
}
