package main

import (
	"runtime/debug"
	"strings"
)

// release is the version of this source. Raise it with each tag.
const release = "v0.2.0"

// version returns the version that the go command stamps on the binary: a tag,
// or one made from the commit. Where it knows none, as under go run or in an
// unpacked archive, the source names itself.
func version(info *debug.BuildInfo) string {
	if info != nil && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version
	}
	return release + "+source"
}
