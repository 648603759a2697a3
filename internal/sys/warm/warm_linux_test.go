package warm

import (
	"slices"
	"testing"
	"unsafe"
)

func TestItStopsAtTheFirstBoundary(t *testing.T) {
	var pages []uintptr
	for _, block := range skipped {
		if block != nil {
			pages = append(pages, uintptr(unsafe.Pointer(block))/hugePage)
		}
	}
	if last := len(pages) - 1; last < 1 || slices.Index(pages, pages[last]) != last || pages[last-1] != pages[0] {
		t.Errorf("the blocks are on the huge pages %v; want only the last on a new one", pages)
	}
}
