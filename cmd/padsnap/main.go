// Padsnap moves the bond terminals of a DEF to legal sites with the least
// total movement, mends the wiring, and writes the DEF back. Run it without
// arguments for the list of commands.
//
// Only this package touches the runtime. All others get what they may use as values.
package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/padsnap/padsnap/internal/app/cli"
	"github.com/padsnap/padsnap/internal/sys/memory"
	_ "github.com/padsnap/padsnap/internal/sys/warm"
)

// A short run never reaches the floor, and so never collects. In a large one,
// the design lives to the end, and Go's default would double the memory for it.
var garbage = memory.Policy{Floor: 64 << 20, Part: 5}

func main() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(garbage.Percent(0))
		followHeap(garbage)
	}
	info, _ := debug.ReadBuildInfo()
	cores := runtime.GOMAXPROCS(0)
	os.Exit(cli.Main(os.Args, cli.Host{
		Version: version(info), Cores: cores, Memory: memory.Total(),
		Confine: func(threads int) {
			if threads < cores {
				runtime.GOMAXPROCS(threads)
			}
		},
	}))
}

// followHeap applies the policy anew after each collection.
func followHeap(policy memory.Policy) {
	runtime.AddCleanup(new([64]byte), func(policy memory.Policy) {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(live)
		debug.SetGCPercent(policy.Percent(int64(live[0].Value.Uint64())))
		followHeap(policy)
	}, policy)
}
