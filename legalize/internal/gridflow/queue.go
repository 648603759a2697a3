package gridflow

import "github.com/padsnap/padsnap/internal/sys/memory"

// An event is due when the prices have changed by time.
type event struct {
	time int64
	item int32
}

// A queue is a binary heap of events with the earliest at index 0. It is
// written out because container/heap's interface calls would dominate a search.
type queue []event

func (q *queue) push(e event) {
	heap := memory.Append(*q, e)
	k := len(heap) - 1
	for k > 0 && heap[(k-1)/2].time > e.time {
		heap[k] = heap[(k-1)/2]
		k = (k - 1) / 2
	}
	heap[k], *q = e, heap
}

func (q *queue) pop() event {
	heap := *q
	first, size := heap[0], len(heap)-1
	last, k := heap[size], 0
	for child := 1; child < size; k, child = child, 2*child+1 {
		child += int(uint64(heap[child+1].time-heap[child].time) >> 63)
		if heap[child].time >= last.time {
			break
		}
		heap[k] = heap[child]
	}
	heap[k], *q = last, heap[:size]
	return first
}
