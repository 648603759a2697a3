package warm

import (
	"syscall"
	"unsafe"
)

const (
	hugePage = 2 << 20
	step     = 64 << 10
)

// skipped is never touched, so it takes no memory.
var skipped [hugePage/step + 1]*[step]byte

// The heap starts on small pages. This steps over them to the next boundary and
// asks for huge pages from there on; a refusal costs only speed. With no other
// imports, it runs before the costly initializers.
func init() {
	page := func(i int) uintptr { return uintptr(unsafe.Pointer(skipped[i])) &^ (hugePage - 1) }
	for i := range skipped {
		if skipped[i] = new([step]byte); page(i) != page(0) {
			_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, page(i), 2*hugePage, syscall.MADV_HUGEPAGE)
			return
		}
	}
}
