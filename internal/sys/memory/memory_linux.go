package memory

import "syscall"

const hugePage = 2 << 20

// askForHugePages covers whole huge pages. The advice changes no data, so the
// neighbours in the heap are safe, and a refusal costs only speed.
func askForHugePages(start, size uintptr) {
	from, to := start&^(hugePage-1), (start+size+hugePage-1)&^(hugePage-1)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, from, to-from, syscall.MADV_HUGEPAGE)
}
