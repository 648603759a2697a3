// Package wire puts terminals on their sites and changes the wiring to suit. It keeps the wiring,
// removes what is affected, or has package route mend it. In every mode package verify has the last word.
package wire

import (
	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/internal/wire/route"
	"github.com/padsnap/padsnap/internal/wire/verify"
)

// A Mode says what happens to the wiring.
type Mode string

// The modes, as --wires names them.
const (
	Repair  Mode = "repair"
	Unroute Mode = "unroute"
	Keep    Mode = "keep"
)

// Options tune Rewire and Verify.
type Options struct {
	Mode        Mode
	Within      *[2]int            // the lowest and highest layer that repair may add metal on; nil for all
	Route       route.Options      // for the router; its Allowed and Progress are set from Within and Progress
	EmptyMacros []string           // see FindUnchecked
	Shapes      bool               // fill in Removed, Added and Kept
	Progress    func(done float64) // may be nil
}

// A Result is what Rewire and Verify did, and what stands in the way of a clean design. No list is nil.
type Result struct {
	Editor *def.Editor  // writes the DEF
	Sites  []geom.Point // where each terminal ends; only swaps make it differ from To
	Swaps  int
	Routed route.Result // as the router left it, before any net was unrouted; zero if it did not run

	Left        []Left       // the nets to reroute, by name
	AlreadyOpen []string     // the touched nets whose wiring was open in the input, sorted
	Markers     []drc.Marker // the violations that the input lacks
	Unchecked   []Unchecked  // by layer
	Clean       bool         // those four are empty
	Warnings    []*diag.Message

	Waived        []drc.Marker // those of the output that the waivers excuse
	Around        verify.Around
	LandingsGrown int

	// Of the nets that are not left; the terminals' vias do not count.
	NetsRepaired               int
	ViasAdded, ViasRemoved     int
	LengthAdded, LengthRemoved int64

	Removed, Added, Kept []Wire          // of the touched nets, and what stays near markers and left nets, if Options.Shapes asks for it
	Lengths              []verify.Length // of the touched nets by layer, likewise
}

// A Wire is a shape of a net's wiring.
type Wire = verify.Wire

// A Left is a net that is left to a router, and why.
type Left struct {
	Net    string
	Reason *diag.Message
	Layer  int
	At     geom.Point
}
