package gridflow

import "github.com/padsnap/padsnap/internal/sys/memory"

// An adoption is what a forest needs to give orphans new parents.
type adoption struct {
	orphans []int32
	shaken  []int32 // nodes whose link to their parent may be gone
	lost    []int32 // nodes that have left the forest

	// A node's stamp says that it is known to have a root since the last
	// augmentation, or that in the current climb it is known to have none, or
	// is on the trail.
	stamps          []uint32
	rooted, climbed uint32
	trail           []foothold
}

// A foothold is a node that could feed an orphan if it had a root itself.
type foothold struct {
	node, from int32     // from is an index into the trail
	way        direction // from there to here
}

// adoptOrphans links the orphans to trees of their side. Those that no tree
// can reach leave the forest, and their children are orphans in turn.
func (f *forest) adoptOrphans() {
	if f.climbed > 1<<31 {
		clear(f.stamps)
		f.climbed = 0
	}
	f.climbed += 2
	f.rooted = f.climbed
	for _, v := range f.orphans {
		f.setParent(v, isOrphan)
	}
	for _, v := range f.shaken {
		if at := &f.nodes[v]; at.mark&parentBits < isRoot {
			if parent, d, drop := f.uplink(v); f.capacity(v, parent, d, drop, -f.outward(at.mark&sideBits)) == 0 {
				f.setParent(v, isOrphan)
				f.orphans = append(f.orphans, v)
			}
		}
	}
	risingLost := 0
	for k := 0; k < len(f.orphans); k++ { //nolint:intrange // the list grows
		if v := f.orphans[k]; f.nodes[v].mark&parentBits == isOrphan && !f.climb(v) {
			if f.nodes[v].mark&sideBits == rising {
				risingLost += len(f.trail)
			}
			f.dropTrail()
		}
	}
	for _, v := range f.lost {
		f.vacate(v)
	}
	f.orphans, f.shaken, f.lost = f.orphans[:0], f.shaken[:0], f.lost[:0]
	f.grantCredit(risingLost)
}

func (f *forest) setParent(v int32, d direction) {
	f.nodes[v].mark = f.nodes[v].mark&^parentBits | d
}

// climb searches backwards from an orphan for a node with a root, and hangs
// the path from there. It may pass through the orphan's own descendants, so a
// large tree outlives its root if another one is near.
func (f *forest) climb(orphan int32) bool {
	f.climbed += 2
	f.stamps[orphan] = f.climbed
	f.trail = append(f.trail[:0], foothold{node: orphan, from: -1})
	// Looking at points is slow, so beyond the orphan itself lattice lines come first.
	for lines, points := 0, 0; points < len(f.trail); {
		var found bool
		if lines < len(f.trail) && (lines == 0 || points > 0) {
			found = f.climbFrom(lines, false)
			lines++
		} else {
			found = f.climbFrom(points, true)
			points++
		}
		if found {
			for at := f.trail[len(f.trail)-1]; at.from >= 0; at = f.trail[at.from] {
				f.setParent(f.trail[at.from].node, at.way)
			}
			return true
		}
	}
	return false
}

// climbFrom adds to the trail the neighbours that could be the parent of its
// k-th node, and stops at one that has a root.
func (f *forest) climbFrom(k int, byPoints bool) bool {
	v := f.trail[k].node
	at, near, layer := &f.nodes[v], f.around(v), f.layerOf(v)
	side := at.mark & sideBits
	sign, ways := -f.outward(side), direction(4)
	if byPoints {
		ways = 8
	}
	for d := range ways {
		w := near[d]
		if f.stamps[w] == f.climbed || f.nodes[w].mark&sideBits != side {
			continue
		}
		drop := at.price - f.nodes[w].price
		if layer.isLine(d, drop) != byPoints && layer.capacity(v, w, d, drop, sign) != 0 && f.setFoot(foothold{w, int32(k), d}) {
			return true
		}
	}
	return byPoints && f.joint != nil && f.climbRungs(k)
}

// setFoot adds to the trail, and reports whether that has reached a node with a root.
func (f *forest) setFoot(hold foothold) bool {
	if f.trail = memory.Append(f.trail, hold); f.hasRoot(hold.node) {
		return true
	}
	f.stamps[hold.node] = f.climbed
	return false
}

func (f *forest) hasRoot(v int32) bool {
	rootless, verdict, top := f.climbed+1, f.rooted, v
	for f.stamps[top] != f.rooted && f.nodes[top].mark&parentBits != isRoot {
		if f.stamps[top] >= f.climbed || f.nodes[top].mark&parentBits == isOrphan {
			verdict = rootless
			break
		}
		top = f.step(top, f.nodes[top].mark&parentBits)
	}
	for ; v != top; v = f.step(v, f.nodes[v].mark&parentBits) {
		f.stamps[v] = verdict
	}
	return verdict == f.rooted
}

// dropTrail takes the nodes of a failed climb out of the forest.
func (f *forest) dropTrail() {
	side := f.nodes[f.trail[0].node].mark & sideBits
	for _, hold := range f.trail {
		at := &f.nodes[hold.node]
		at.price = f.price(at)
		at.mark &^= sideBits | parentBits
	}
	for _, hold := range f.trail {
		var others int32
		leave := func(w int32, d direction) {
			mark := f.nodes[w].mark
			if others |= mark; mark&(sideBits|parentBits) == side|d^2 {
				f.setParent(w, isOrphan)
				f.orphans = append(f.orphans, w)
			}
		}
		for d, w := range f.around(hold.node) {
			leave(w, direction(d))
		}
		if f.joint != nil {
			for _, r := range f.rungs(hold.node) {
				if r.to != nowhere {
					leave(r.to, r.way)
				}
			}
		}
		if others&sideBits != 0 || f.excess(hold.node) < 0 {
			f.lost = append(f.lost, hold.node)
		}
	}
}

// vacate lets the trees around a node that has left the forest grow into it.
func (f *forest) vacate(v int32) {
	if f.excess(v) < 0 {
		f.join(v, resting, isRoot)
	}
	for _, w := range f.around(v) {
		if f.nodes[w].mark&sideBits != 0 {
			f.activate(w)
		}
	}
	if f.joint != nil {
		for _, r := range f.rungs(v) {
			if f.nodes[r.to].mark&sideBits != 0 {
				f.activate(r.to)
			}
		}
	}
}
