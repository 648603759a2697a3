// Package parallel shares out a loop among cores. Workers take the next index
// as they come free, so uneven work evens out, and each has a number by which
// it can keep buffers of its own.
package parallel

import (
	"sync"
	"sync/atomic"
)

// Each calls work for each k below count, with the number of a worker that is
// below threads. The caller is worker 0, so one thread starts no goroutine.
func Each(threads, count int, work func(k, worker int)) {
	var next atomic.Int64
	var workers sync.WaitGroup
	loop := func(worker int) {
		for k := int(next.Add(1)) - 1; k < count; k = int(next.Add(1)) - 1 {
			work(k, worker)
		}
	}
	for worker := 1; worker < min(threads, count); worker++ {
		workers.Go(func() { loop(worker) })
	}
	loop(0)
	workers.Wait()
}
