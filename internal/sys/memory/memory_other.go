//go:build !linux

package memory

func askForHugePages(_, _ uintptr) {}

// Total returns 0, for not known.
func Total() int64 { return 0 }
