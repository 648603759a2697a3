package memory

import (
	"math"
	"os"
	"testing"
	"testing/fstest"
)

func TestTheTightestGroupSetsTheLimit(t *testing.T) {
	for want, files := range map[uint64]map[string]string{
		math.MaxInt64: {"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n"},
		1000: {
			"proc/self/cgroup": "0::/farm/job/step\n", "sys/fs/cgroup/farm/memory.max": "9000\n",
			"sys/fs/cgroup/farm/job/memory.max": "1000\n", "sys/fs/cgroup/farm/job/step/memory.max": "max\n",
		},
		2000: {"proc/self/cgroup": "3:cpu:/a\n2:memory:/elsewhere\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "2000\n"},
	} {
		root, tree := t.TempDir(), fstest.MapFS{}
		for path, text := range files {
			tree[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if err := os.CopyFS(root, tree); err != nil {
			t.Fatal(err)
		}
		if got := groupLimit(root); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	}
	if Total() < 1<<20 {
		t.Errorf("this machine is said to have %d bytes", Total())
	}
}
