package memory

import (
	"os"
	"runtime"
	"runtime/debug"
)

// DelayGC puts the first collection off from 4 MB of heap to 64 MB, which a
// short run never reaches. It is for main alone, and leaves a user's GOGC in force.
func DelayGC() {
	if os.Getenv("GOGC") == "" {
		usual := debug.SetGCPercent(1600)
		runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
}
