// Package plot draws a run: its dies, sites, terminals and their moves, the
// wiring that changed, and what stands in the way of a clean result. It writes
// SVG and PNG for documents, and one offline HTML page to review. It knows
// nothing of LEF or DEF.
package plot

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/demand"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/legalize"
)

// A Scene is what a plot shows. Its own places are those of the map, on which
// the dies lie. Names may be in any encoding that textfile.UTF8 knows.
type Scene struct {
	Title   string
	Scale   decimal.Scale // whole units of the map in one Unit
	Unit    string        // "µm", or empty for bare numbers
	Verdict Verdict

	Facts    []Fact   // the run's summary, for the page
	Warnings []string // those of the run
	LeftOut  []string // what the run or the scene passes over, so that it is not taken for absent
	Worst    NetTable // the nets that are worst off

	Region  *geom.Rect       // if not nil, sites lie only inside it
	Lattice legalize.Lattice // zero if there are no sites to draw
	Sites   []geom.Point     // if not nil, replaces the lattice
	Norm    legalize.Norm    // in which moves are measured
	Demand  *demand.Map      // may be nil
	// DemandOnly says that the terminals were neither moved nor checked. Demand then fills the map.
	DemandOnly bool

	Dies []Die // at least one
}

// A Verdict is the last word on a run. The zero value is not shown.
type Verdict struct {
	Clean bool
	Text  string   // one line, such as "clean" or "not clean: 2 nets left"
	Notes []string // its faults that have no place on the map, such as a rule that was not checked
}

// A Fact is a row of a summary. Its text may have several lines.
type Fact struct{ Label, Text string }

// A NetTable has figures of some nets. It is not shown if it has no rows.
type NetTable struct {
	Columns []string // after that of the net
	Rows    []NetRow
}

// A NetRow has a cell for each column.
type NetRow struct {
	Die   int
	Net   string
	Cells []string
}

// A Die is one design of a run, in its own units and coordinates. It may have no terminals.
type Die struct {
	Name      string
	Frame     Frame
	Outline   *geom.Shape  // nil for an endless lattice
	Obstacles []geom.Shape // what takes sites away
	Pad       geom.Point   // a terminal's width and height; zero draws a dot

	From     []geom.Point // each terminal's place in the input
	To       []geom.Point // and its site; nil for a check
	Names    []string     // one for each terminal, or nil
	Nets     []string     // likewise
	Fixed    []bool       // likewise: the terminals that may not move
	Partners []Partner    // likewise
	Dummies  []geom.Point // the centres of the pads that join nothing

	Violations []Violation
	Notices    []Violation // remarks on terminals, which do not count in the verdict
	Markers    []Marker
	Left       []LeftNet
	Remarks    []Remark
	Layers     []Layer  // from the bottom up
	AllNets    []string // so that a search also knows those that are not drawn
}

// A Partner is the terminal of another die that a terminal bonds to.
type Partner struct{ Die, Terminal int }

// NoPartner is the partner of a terminal that has none.
var NoPartner = Partner{-1, -1}

// A Marker is a short or a broken design rule.
type Marker struct {
	Rule, Layer string
	Nets        []string
	Box         geom.Rect
	Detail      string // what follows the rule, if anything
}

// A LeftNet is a net that a run leaves to the router, or finds open.
type LeftNet struct {
	Net, Cause, Layer string
	At                geom.Point
}

// A Violation marks a terminal that is not legal.
type Violation struct {
	Terminal int    // index into From
	Kind     string // a few words for the legend, such as "off lattice"
	Detail   string // what follows the terminal's name in a sentence, such as "is off the lattice"; may be empty
}

// A Remark is a place that a reviewer should know of, but that does not count in the verdict.
type Remark struct {
	Kind        string // a few words that many share, such as "waived"
	Text, Layer string
	Nets        []string
	Box         geom.Rect
}

// A Layer is the wiring on one layer that is worth showing.
type Layer struct {
	Name           string
	AboveBond      bool // in a design that holds both dies, this is the upper one
	Removed, Added []Wire
	Grown          []Wire // the patches that make landings legal; they are not among Added
	Kept           []Wire // for context: the rest of the nets concerned, and what lies near markers
	Lengths        []Length
}

// A Wire is one shape of a net's wiring: a segment, a patch, or a via's shape on the layer.
type Wire struct {
	Net string
	geom.Shape
}

// A Length is the wire that a net has lost and gained on a layer, along its centre line.
type Length struct {
	Net            string
	Removed, Added int64
}

// Write draws the scene in the format that the ending of path names.
func Write(w io.Writer, path string, scene *Scene) error {
	write, err := writerFor(path)
	if err != nil {
		return err
	}
	return write(w, newFigure(scene))
}

// CheckName reports a path whose ending names no format.
func CheckName(path string) error {
	_, err := writerFor(path)
	return err
}

func writerFor(path string) (func(io.Writer, *figure) error, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		return writeSVG, nil
	case ".png":
		return writePNG, nil
	case ".html", ".htm":
		return writeHTML, nil
	}
	return nil, fmt.Errorf("%s: the name must end in .svg, .png or .html", path)
}
