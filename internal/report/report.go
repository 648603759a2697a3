// Package report holds the figures of a run, and writes them as JSON for
// scripts and as a short summary for people. Lengths are database units in
// the JSON, and microns in the summary.
package report

import (
	"encoding/json"
	"io"
	"time"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/report/console"
	"github.com/padsnap/padsnap/legalize"
)

// Format changes when a field changes its meaning, but not when one is added.
const Format = 1

// An Outcome is the report of any command. It is also written as JSON.
type Outcome interface {
	// Print prints the summary.
	Print(out *console.Console)
}

// A Head opens every report.
type Head struct {
	Format  int    `json:"format"`
	Command string `json:"command"`
	Version string `json:"version"`
}

// Notes close every report. A job adds to them until it ends.
type Notes struct {
	Warnings []string `json:"warnings"`
	Seconds  Seconds  `json:"seconds"`
}

// A Report is the outcome of one legalize or check.
type Report struct {
	Head
	Die

	*Findings     // of check
	*Legalization // of legalize

	Mate *Mate `json:"mate,omitempty"`
	*Notes
}

// A Die is the terminals and the sites of one design.
type Die struct {
	Design       string `json:"design"`
	DBUPerMicron int64  `json:"dbu_per_micron"`

	Kind        string   `json:"kind"`
	BondLayer   string   `json:"bond_layer"`
	StackLayers []string `json:"stack_layers,omitempty"` // the cut layers, if the terminals are stacks of vias
	Lattice     *Lattice `json:"lattice,omitempty"`      // nil for listed sites

	Terminals       int         `json:"terminals"` // those that may move
	FixedTerminals  int         `json:"fixed_terminals"`
	FixedOffLattice []Violation `json:"fixed_off_lattice"`
}

// A Lattice is where the sites are.
type Lattice struct {
	Pitch   [2]int64 `json:"pitch"`
	Origin  [2]int64 `json:"origin"`
	Stagger bool     `json:"stagger"`
	Flags   string   `json:"flags,omitempty"` // that give it again, if it was found by auto
}

// NewLattice returns the solver's lattice in the form of a report.
func NewLattice(l legalize.Lattice) *Lattice {
	return &Lattice{Pitch: [2]int64{l.Pitch.X, l.Pitch.Y}, Origin: [2]int64{l.Origin.X, l.Origin.Y}, Stagger: l.Stagger}
}

// Findings are what check adds to a report.
type Findings struct {
	Legal      bool        `json:"legal"`
	Violations []Violation `json:"violations"`

	AllOnLattice bool `json:"-"`
}

// A Violation is one rule that one terminal breaks.
type Violation struct {
	Kind   string `json:"kind"`
	Name   string `json:"name"`
	Net    string `json:"net"`
	X      int64  `json:"x"`
	Y      int64  `json:"y"`
	Detail string `json:"detail"`
	OnMate bool   `json:"on_mate,omitempty"` // X and Y are then in the mate's units
}

// A Legalization is what legalize adds to a report.
type Legalization struct {
	ViolationsBefore int `json:"violations_before"`
	ViolationsAfter  int `json:"violations_after"`
	Solution
	HalfPerimeter HalfPerimeter `json:"half_perimeter"`
	Wires         string        `json:"wires"`
	Wiring
	Timing *Timing `json:"timing,omitempty"`
	Clean  bool    `json:"clean"` // on all dies
}

// HalfPerimeter is the wire length of the terminals' nets, as their bounding boxes give it.
type HalfPerimeter struct {
	Before json.Number `json:"before"`
	After  json.Number `json:"after"`
}

// Wiring is what became of the wires of one die.
type Wiring struct {
	NetsToReroute []string `json:"nets_to_reroute"`
	*Repair
	*Fill
	Left        []LeftNet `json:"left"`
	AlreadyOpen []string  `json:"already_open"`
	RuleCheck
	Pads
}

// A LeftNet says why and where a net is left to reroute.
type LeftNet struct {
	Net   string `json:"net"`
	Cause string `json:"cause"`
	Layer string `json:"layer"`
	X     int64  `json:"x"`
	Y     int64  `json:"y"`
}

// A RuleCheck is what the rule engine found on one die, and what it did not look at.
type RuleCheck struct {
	Markers   []Marker        `json:"markers"`
	Unchecked []UncheckedRule `json:"unchecked_rules"`
	Antennas  []Antenna       `json:"antennas,omitempty"`
}

// A Marker is a short or a broken design rule.
type Marker struct {
	Rule  string   `json:"rule"`
	Layer string   `json:"layer"`
	Nets  []string `json:"nets"`
	Box   [4]int64 `json:"box"`
}

// Rect returns the box.
func (m Marker) Rect() geom.Rect {
	return geom.Rect{Min: geom.Point{X: m.Box[0], Y: m.Box[1]}, Max: geom.Point{X: m.Box[2], Y: m.Box[3]}}
}

// An UncheckedRule was read from the LEF, but is not checked.
type UncheckedRule struct {
	Layer string `json:"layer"`
	Rule  string `json:"rule"`
}

// Repair is what --wires repair adds to a report.
type Repair struct {
	NetsRepaired      int   `json:"nets_repaired"`
	NetsLeft          int   `json:"nets_left"`
	WireLengthAdded   int64 `json:"wire_length_added"`
	WireLengthRemoved int64 `json:"wire_length_removed"`
	ViasAdded         int   `json:"vias_added"`
	ViasRemoved       int   `json:"vias_removed"`
	SitesTraded       int   `json:"sites_traded"`
}

// Seconds is the time that each stage took.
type Seconds map[string]float64

// Set records the time of a stage, to the microsecond.
func (s Seconds) Set(stage string, took time.Duration) { s[stage] = float64(took.Microseconds()) / 1e6 }

// WriteJSON writes a report, or anything that holds reports.
func WriteJSON(w io.Writer, report any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(report)
}
