package gridflow

// A traveller is a point on its way along the flow, and a node of a heap of
// such points. Travellers are numbered from 1, in the order of their groups.
type traveller struct {
	cost        int64 // distance plus price, the same all along the way
	left, right int32
	size        int32
	site        int32
}

// travellers holds heaps that can be melded and split by size in logarithmic
// time. The top of a heap has come the longest way. Heap 0 is empty.
type travellers []traveller

func (t travellers) meld(a, b int32) int32 {
	if a == 0 || b == 0 {
		return a | b
	}
	if t[b].cost > t[a].cost {
		a, b = b, a
	}
	top := &t[a]
	top.size += t[b].size
	if t[top.left].size < t[top.right].size {
		top.left = t.meld(top.left, b)
	} else {
		top.right = t.meld(top.right, b)
	}
	return a
}

// split takes count travellers out of a heap.
func (t travellers) split(heap, count int32) (part, rest int32) {
	top := &t[heap]
	if count == 0 {
		return 0, heap
	}
	if count == top.size {
		return heap, 0
	}
	top.size -= count
	if t[top.left].size > t[top.right].size {
		top.left, top.right = top.right, top.left
	}
	if small := t[top.left].size; count > small {
		part, top.right = t.split(top.right, count-small)
		part, top.left = t.meld(part, top.left), 0
	} else {
		part, top.left = t.split(top.left, count)
	}
	return part, heap
}
