package flow

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/metrics"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/app/job"
	"github.com/padsnap/padsnap/internal/app/sample"
	"github.com/padsnap/padsnap/internal/report/console"
)

// TestThreadsLimitEveryStage counts the goroutines that a job starts. On one
// thread there are only three, whose starters wait for them: the job, its line, and its reader.
// The count does not depend on the machine's cores, or on how busy they are.
func TestThreadsLimitEveryStage(t *testing.T) {
	if testing.Short() {
		t.Skip("parses 10 MB many times")
	}
	const cores, waitedFor = 8, 3
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
	runtime.GC() // starts the collector's own
	t.Chdir(t.TempDir())
	lo.Must0(os.CopyFS(".", sample.Files))
	// Enough text for the file to be read and parsed in parts.
	var filler strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&filler, "- spare%d + USE SIGNAL + PROPERTY note %064d ;\n", i, 0)
	}
	write(t, "large.def", strings.Replace(string(lo.Must(os.ReadFile("routed.def"))), "END NETS", filler.String()+"END NETS", 1))

	started := func(keys string, threads int) uint64 {
		tasks := mustRead(t, fmt.Sprintf("defaults: {lef: [tech.lef, cells.lef], def: large.def, via-layer: HB, pitch: 0.8, output: out.def.gz, plot: out.html}\n"+
			"jobs: [{threads: %d, %s}]", threads, keys))
		count := []metrics.Sample{{Name: "/sched/goroutines-created:goroutines"}}
		metrics.Read(count)
		before := count[0].Value.Uint64()
		b := Batch{Tasks: tasks, Shard: Shard{1, 1}, Parallel: 1}
		all, err := b.Run(t.Context(), &job.Runner{Cores: cores}, console.New(io.Discard, io.Discard, true))
		if err != nil || all.Jobs[0].Report == nil {
			t.Fatalf("%s: %v, %+v", keys, err, all)
		}
		metrics.Read(count)
		return count[0].Value.Uint64() - before
	}
	if many := started("wires: repair", cores); many <= cores {
		t.Errorf("%d goroutines on %d threads; want more", many, cores)
	}
	// The runtime starts a few of its own, each once. Those of a stage come again in every try.
	const tries = 4
	for _, keys := range []string{"wires: repair", "wires: unroute, objective: wirelength", "wires: keep, norm: 2, max-move: min", "command: check", "command: drc"} {
		count := started(keys, 1)
		for try := 1; try < tries && count > waitedFor; try++ {
			count = started(keys, 1)
		}
		if count > waitedFor {
			t.Errorf("%s: %d goroutines on one thread; want at most %d", keys, count, waitedFor)
		}
	}
}
