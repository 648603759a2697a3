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
func confine(demand job.Demand, total int64) {
	if demand.Threads < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(demand.Threads) // for the collector's sake
	}
	// The runtime's own tables, and the gaps in its heap, take about a tenth.
	usable := total - total/10
	policy := memory.Policy{Budget: usable}
	if demand.Memory > 0 {
		policy.Budget = demand.Memory + demand.Memory/10
	}
	var follow func()
	follow = func() {
		live := liveBytes()
		if total > 0 && live > usable {
			fmt.Fprintf(os.Stderr, "error: the job needs more than the %d MB of memory that this process may have; run it where there is more\n", total/1e6)
			os.Exit(job.ExitBadInput)
		}
		if policy.Budget > 0 && os.Getenv("GOMEMLIMIT") == "" {
			debug.SetMemoryLimit(atMost(policy.Limit(live), total))
		}
		afterCollection(follow)
	}
	follow()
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
