package flow

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/samber/lo"
)

// tower returns a line for each level, which refers to the level below.
func tower(levels int, line string) string {
	return strings.Join(lo.Times(levels, func(i int) string { return fmt.Sprintf(line, i+1, i) }), "\n")
}

func TestLimits(t *testing.T) {
	const ten = "[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]"
	for name, c := range map[string][2]string{
		"size":      {strings.Repeat("#", maxFileSize+1), "at most 4 MiB"},
		"sweep":     {base + "jobs:\n  - sweep:\n" + tower(30, "      v%[1]d_%d: "+ten), "limit of 10000 jobs"},
		"keys":      {base + "jobs:\n  - sweep:\n" + tower(40, "      v%[1]d_%d: [1]"), "limit of 32 keys"},
		"items":     {base + "jobs:\n  - lef:\n    - &a0 [x, x]\n" + tower(30, "    - &a%d [*a%[2]d, *a%[2]d]"), "limit of 5000 items"},
		"empty":     {base + "jobs:\n  - lef:\n    - &a0 []\n" + tower(30, "    - &a%d [*a%[2]d, *a%[2]d]"), "limit of 256 MiB"},
		"merges":    {base + "jobs:\n  - &a0 {}\n" + tower(30, "  - &a%d {<<: [*a%[2]d, *a%[2]d]}"), "limit of 256 MiB"},
		"variables": {base + "jobs:\n  - sweep:\n      v0: [0123456789]\n" + tower(30, "      v%d: ['${v%[2]d}${v%[2]d}']"), "limit of 4096 bytes"},
	} {
		t.Run(name, func(t *testing.T) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := read(t, c[0])
			runtime.ReadMemStats(&after)
			if !strings.Contains(fmt.Sprint(err), c[1]) {
				t.Errorf("got %.300v, want %s", err, c[1])
			}
			if used := after.TotalAlloc - before.TotalAlloc; used > 2*maxExpanded {
				t.Errorf("allocated %d MiB on the way", used>>20)
			}
		})
	}
}

func FuzzRead(f *testing.F) {
	f.Add(base + "sweep: {pitch: [1, [2, 3]], d: [a, b]}\njobs:\n  - &j {name: '${d}${pitch:-1}', def: '${d}'}\n  - {<<: *j, name: 'x${d}${pitch}'}")
	for _, fault := range faults {
		f.Add(fault[0])
	}
	f.Fuzz(func(t *testing.T, text string) {
		r := newReader("flow.yaml")
		r.budget = 1 << 20 // keeps each try short
		tasks, err := r.read([]byte(text), nil)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "flow.yaml:") {
				t.Errorf("the error names no file: %v", err)
			}
			return
		}
		outputs := lo.FlatMap(tasks, func(task Task, _ int) []string { return lo.Without(task.Settings.Outputs(), "/dev/null") })
		if len(tasks) == 0 || len(lo.FindDuplicates(outputs)) > 0 {
			t.Errorf("accepted %d jobs that write %q", len(tasks), outputs)
		}
	})
}
