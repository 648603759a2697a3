// Package plot draws a run: the die, obstacles, sites, terminals and their
// moves or violations. It writes SVG and PNG for documents, and one offline
// HTML page to explore. It knows nothing of LEF or DEF.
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

// A Scene is what a plot shows. All places are in whole units.
type Scene struct {
	Title string
	Scale decimal.Scale // whole units in one Unit
	Unit  string        // "µm", or empty for bare numbers

	Die       *geom.Shape  // nil for an endless lattice
	Region    *geom.Rect   // if not nil, sites lie only inside it
	Obstacles []geom.Shape // what takes sites away
	Lattice   legalize.Lattice
	Sites     []geom.Point // if not nil, replaces the lattice
	Pad       geom.Point   // a terminal's width and height; zero draws a dot

	From  []geom.Point  // each terminal's place in the input
	To    []geom.Point  // and its site; nil for a check
	Names []string      // one for each terminal, or nil
	Nets  []string      // likewise
	Fixed []bool        // likewise: the terminals that may not move
	Norm  legalize.Norm // in which moves are measured

	Violations []Violation // drawn when To is nil
}

// A Violation marks a terminal that breaks a rule.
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
