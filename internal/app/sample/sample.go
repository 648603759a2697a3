// Package sample holds the design that padsnap demo writes: two routed dies,
// face to face, in a made-up process with the rules of a multi-patterned node.
// internal/tools/samplegen makes the files.
package sample

import "embed"

// Files are the design, and a script that times it in OpenSTA.
//
//go:embed tech.lef cells.lef routed.def timer.tcl
var Files embed.FS

// Flags returns the options of legalize that name the sample's bonds, and the foundry's pad and lattice.
func Flags() []string {
	return []string{"--via-layer", "HB", "--bond-via", "PAD", "--pitch", "0.9", "--origin", "0.2,0.3"}
}
