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

	"github.com/padsnap/padsnap/internal/app/cli"
	"github.com/padsnap/padsnap/internal/app/job"
	"github.com/padsnap/padsnap/internal/sys/memory"
)

func main() {
	nearLimit := prepareLastWords()
	delayCollection()
	info, _ := debug.ReadBuildInfo()
	total := memory.Total()
	os.Exit(cli.Main(os.Args, cli.Host{
		Version: version(info), Cores: runtime.GOMAXPROCS(0), Memory: total,
		Confine: func(demand job.Demand) { confine(demand, total, nearLimit) },
	}))
}
