//go:build !linux

package memory

func askForHugePages(_, _ uintptr) {}
