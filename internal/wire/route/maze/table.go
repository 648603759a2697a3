package maze

import (
	"math"
	"slices"

	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/grid"
)

// A nodeTable holds a slot for each node that a search has met, so that memory follows the search and not its box.
type nodeTable struct {
	slots []nodeSlot
	used  []int32
}

type nodeSlot struct {
	key    uint64 // zero if free
	cost   int64  // of the cheapest path that has been priced in full
	exit   int32  // one more than the index of its access point
	closed bool
}

func (t *nodeTable) reset() {
	const firstSize = 1 << 12
	if len(t.slots) != firstSize { // a small table stays in the cache
		t.slots, t.used = make([]nodeSlot, firstSize), t.used[:0]
	}
	for _, i := range t.used {
		t.slots[i] = nodeSlot{}
	}
	t.used = t.used[:0]
}

// slot returns that of a node, or of one of up to eight kinds of path to it.
func (t *nodeTable) slot(n grid.Node, kind uint8) *nodeSlot {
	if 2*len(t.used) >= len(t.slots) {
		t.grow()
	}
	return t.find(uint64(kind)<<61 | uint64(n.Level%grid.MostLevels)<<55 | 1<<54 | uint64(n.Index[0])<<27 | uint64(n.Index[1]))
}

func (t *nodeTable) grow() {
	old, used := t.slots, slices.Clone(t.used)
	t.slots, t.used = make([]nodeSlot, 4*len(old)), t.used[:0]
	for _, i := range used {
		*t.find(old[i].key) = old[i]
	}
}

func (t *nodeTable) find(key uint64) *nodeSlot {
	const fibonacci = 0x9E3779B97F4A7C15
	mask := uint64(len(t.slots) - 1)
	for i := ((key ^ key>>31) * fibonacci) >> 36 & mask; ; i = (i + 1) & mask {
		slot := &t.slots[i]
		if slot.key == 0 {
			*slot, t.used = nodeSlot{key: key, cost: axial.Far}, append(t.used, int32(i))
		}
		if slot.key == key {
			return slot
		}
	}
}

const stateBits = 24

// A stateQueue is a binary heap of estimates, each with its state in the low bits.
// Of equal estimates the newest state comes first, which follows one path to its end.
type stateQueue []uint64

func (q *stateQueue) push(estimate int64, state int32) {
	key := uint64(min(estimate, math.MaxInt64>>stateBits))<<stateBits | uint64(1<<stateBits-1-state)
	heap := append(*q, key)
	i := len(heap) - 1
	for ; i > 0 && heap[(i-1)/2] > key; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i], *q = key, heap
}

func (q *stateQueue) pop() (state int32) {
	top, last, heap := (*q)[0], (*q)[len(*q)-1], (*q)[:len(*q)-1]
	i := 0
	for child := 1; child < len(heap); child = 2*i + 1 {
		if child+1 < len(heap) && heap[child+1] < heap[child] {
			child++
		}
		if heap[child] >= last {
			break
		}
		heap[i], i = heap[child], child
	}
	if len(heap) > 0 {
		heap[i] = last
	}
	*q = heap
	return int32(1<<stateBits - 1 - top&(1<<stateBits-1))
}
