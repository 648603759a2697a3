// Padsnap moves the bond terminals of a DEF to legal sites with the least
// total movement, mends the wiring, and writes the DEF back. Run it without
// arguments for the list of commands.
package main

import (
	"os"

	"github.com/padsnap/padsnap/internal/app/cli"
	"github.com/padsnap/padsnap/internal/sys/memory"
	_ "github.com/padsnap/padsnap/internal/sys/warm"
)

func main() {
	memory.DelayGC()
	os.Exit(cli.Main(os.Args))
}
