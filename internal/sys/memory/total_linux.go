package memory

import (
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"syscall"
)

// Total returns the most bytes that this process could ever have: the least of
// the machine's memory with its swap, its control group's limit, and ulimit -d and -v.
func Total() int64 {
	var machine syscall.Sysinfo_t
	if syscall.Sysinfo(&machine) != nil {
		return 0
	}
	unit := uint64(machine.Unit)
	//nolint:unconvert // the fields are narrower on 32-bit machines
	total := min(uint64(machine.Totalram)*unit, groupLimit("/")) + uint64(machine.Totalswap)*unit
	return int64(min(total, ration()))
}

// Rationed reports whether ulimit -d or -v is set, past which an allocation fails.
func Rationed() bool { return ration() < math.MaxInt64 }

func ration() uint64 {
	least := uint64(math.MaxInt64)
	for _, resource := range []int{syscall.RLIMIT_DATA, syscall.RLIMIT_AS} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) == nil {
			least = min(least, limit.Cur)
		}
	}
	return least
}

// groupLimit returns the tightest limit of the process's control group and of
// those above it, which is how containers and farm schedulers set theirs.
func groupLimit(root string) uint64 {
	least := uint64(math.MaxInt64)
	groups, _ := os.ReadFile(path.Join(root, "proc/self/cgroup"))
	for line := range strings.Lines(string(groups)) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controller, group, _ := strings.Cut(line, ":")
		name, limits := map[string]string{"": "memory.max", "memory": "memory.limit_in_bytes"}[controller]
		for group = path.Join("/", group); limits; group, limits = path.Dir(group), group != "/" {
			text, _ := os.ReadFile(path.Join(root, "sys/fs/cgroup", controller, group, name))
			if limit, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 63); err == nil {
				least = min(least, limit)
			}
		}
	}
	return least
}
