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
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/legalize"
)

// A Scene is what a plot shows. All places are in whole units, as they lie on
// the first die. Names may be in any encoding that textfile.UTF8 knows.
type Scene struct {
	Title   string
	Scale   decimal.Scale // whole units in one Unit
	Unit    string        // "µm", or empty for bare numbers
	Verdict Verdict

	Region  *geom.Rect       // if not nil, sites lie only inside it
	Lattice legalize.Lattice // zero if there are no sites to draw
	Sites   []geom.Point     // if not nil, replaces the lattice
	Norm    legalize.Norm    // in which moves are measured

	Dies []Die // one or two
}

// A Verdict is the last word on a run. The zero value is not shown.
type Verdict struct {
	Clean bool
	Text  string   // one line, such as "clean" or "not clean: 2 nets left"
	Notes []string // what has no place on the map, such as a rule that was not checked
}

// A Die is one design of a run. It may have no terminals.
type Die struct {
	Name      string
	Outline   *geom.Shape  // nil for an endless lattice
	Obstacles []geom.Shape // what takes sites away
	Pad       geom.Point   // a terminal's width and height; zero draws a dot

	From  []geom.Point // each terminal's place in the input
	To    []geom.Point // and its site; nil for a check
	Names []string     // one for each terminal, or nil
	Nets  []string     // likewise
	Fixed []bool       // likewise: the terminals that may not move

	Violations []Violation // drawn when To is nil
	Markers    []Marker
	Left       []LeftNet
	Layers     []Layer // from the bottom up
}

// A Marker is a short or a broken design rule.
type Marker struct {
	Rule, Layer string
	Nets        []string
	Box         geom.Rect
}

// A LeftNet is a net that a run leaves to the router, or finds open.
type LeftNet struct {
	Net, Cause, Layer string
	At                geom.Point
}

// A Layer is the wiring on one layer that is worth showing.
type Layer struct {
	Name           string
	AboveBond      bool // in a design that holds both dies, this is the upper one
	Removed, Added []Wire
	Kept           []Wire // for context: the rest of the nets concerned, and what lies near markers
}

// A Wire is one shape of a net's wiring: a segment, a patch, or a via's shape on the layer.
type Wire struct {
	Net string
	geom.Shape
}

// A Violation marks a terminal that is not legal.
type Violation struct {
	Terminal int    // index into From
	Kind     string // a few words for the legend, such as "off the lattice"
	Detail   string // shown under the pointer; may be empty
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
