package main

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/padsnap/padsnap/internal/app/job"
	"github.com/padsnap/padsnap/internal/sys/memory"
)

// afterCollection calls do once, when the next garbage collection has ended.
func afterCollection(do func()) { runtime.AddCleanup(new([64]byte), func(int) { do() }, 0) }

// delayCollection puts the first collection off from 4 MB of heap to 64 MB,
// which a short run never reaches. It leaves a user's GOGC in force.
func delayCollection() {
	if os.Getenv("GOGC") == "" {
		usual := debug.SetGCPercent(1600)
		afterCollection(func() { debug.SetGCPercent(usual) })
	}
}

// confine keeps the runtime to what the jobs ask for, on a machine with total
// bytes. A design lives to the end of its job, so Go's default would double its memory.
// It calls nearLimit while there is still time to prepare for running out.
func confine(demand job.Demand, total int64, nearLimit func()) {
	if demand.Threads < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(demand.Threads) // for the collector's sake
	}
	// The runtime's own tables, and the gaps in its heap, take about a tenth.
	usable := total - total/10
	policy := memory.Policy{Budget: usable}
	if demand.Memory > 0 {
		policy.Budget = demand.Memory * 3 / 4 // the demand allows for the worst design
	}
	var follow func()
	follow = func() {
		live := liveBytes()
		if total > 0 && live > usable {
			fmt.Fprintln(os.Stderr, outOfMemory(total))
			os.Exit(job.ExitBadInput)
		}
		if total > 0 && max(live, demand.Memory)+smallJob > total/8 {
			nearLimit()
		}
		if policy.Budget > 0 && os.Getenv("GOMEMLIMIT") == "" {
			debug.SetMemoryLimit(atMost(policy.Limit(live), usable))
		}
		afterCollection(follow)
	}
	follow()
}

// smallJob is more than the heap can reach before the first collection.
const smallJob = 128 << 20

func outOfMemory(total int64) string {
	return fmt.Sprintf("error: the job needs more than the %d MB of memory that this process may have; run it where there is more", total/1e6)
}

// atMost takes a bound of zero for none.
func atMost(n, bound int64) int64 {
	if bound == 0 {
		return n
	}
	return min(n, bound)
}

func liveBytes() int64 {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
