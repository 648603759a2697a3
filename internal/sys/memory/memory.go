// Package memory says how much memory there is, and how much garbage to allow.
// It also allocates large slices on huge pages where the system offers them: on
// a virtual machine, page faults can otherwise cost more than the work itself.
package memory

import "unsafe"

// worthAsking is the size in bytes from which the request saves more than it costs.
const worthAsking = 256 << 10

// Make is make([]T, n). Reslice the result to [:0] for a buffer to append to.
// T should hold no pointers, or the runtime may touch the memory first.
func Make[T any](n int) []T {
	s := make([]T, n)
	if n > 0 {
		if size := uintptr(n) * unsafe.Sizeof(s[0]); size >= worthAsking {
			askForHugePages(uintptr(unsafe.Pointer(&s[0])), size)
		}
	}
	return s
}

// Append is append for a slice that may grow large. It doubles it by Make.
func Append[T any](s []T, v T) []T {
	if len(s) == cap(s) {
		s = doubled(s)
	}
	return append(s, v)
}

func doubled[T any](s []T) []T {
	larger := Make[T](2*len(s) + 16)
	return larger[:copy(larger, s)]
}
