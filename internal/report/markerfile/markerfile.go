// Package markerfile writes violations in the formats that layout viewers load:
// a report database for KLayout's marker browser, and the text report of OpenROAD's DRC viewer.
package markerfile

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

// A File is the markers of one design.
type File struct {
	Design  string // the name of its top cell
	DBU     int64  // database units per micron
	Markers []report.Marker
}

// Write writes the format that a file's name asks for: KLayout's for .lyrdb or .lyrdb.gz, or else the text report.
func (f File) Write(w io.Writer, name string) error {
	if strings.HasSuffix(strings.TrimSuffix(strings.ToLower(name), ".gz"), ".lyrdb") {
		return f.writeDatabase(w)
	}
	return f.writeText(w)
}

func (f File) microns(m report.Marker) (x0, y0, x1, y1 string) {
	scale := decimal.Scale(f.DBU)
	return scale.Format(m.Box[0]), scale.Format(m.Box[1]), scale.Format(m.Box[2]), scale.Format(m.Box[3])
}

func (f File) writeText(w io.Writer) error {
	out := bufio.NewWriter(w)
	for _, m := range f.Markers {
		fmt.Fprintf(out, "violation type: %s\n\tsrcs:", m.Rule)
		for _, net := range m.Nets {
			fmt.Fprintf(out, " net:%s", net)
		}
		if len(m.Nets) == 0 {
			fmt.Fprint(out, " obstruction:") // the viewer refuses a marker without a source
		}
		x0, y0, x1, y1 := f.microns(m)
		fmt.Fprintf(out, "\n\tbbox = (%s, %s) - (%s, %s) on Layer %s\n", x0, y0, x1, y1, m.Layer)
	}
	return out.Flush()
}
