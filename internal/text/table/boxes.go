package table

import (
	"errors"
	"fmt"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

var boxSchema = &schema{
	columns: slices.Concat([]column{nameColumn}, cornerColumns(false)),
	shapes:  [][]int{{0, 1, 2, 3, 4}},
	usage:   "name,x0,y0,x1,y1",
}

// Boxes are the rows of a boxes file: rectangles that belong to named points.
type Boxes struct {
	// Corners has two opposite corners for each row. Refine it to the places of the run.
	Corners *Points

	path  string
	names []string
	lines []int
}

// Boxes reads rows name,x0,y0,x1,y1. A name may have any number of rows.
func (r *Reader) Boxes(path string) (*Boxes, error) {
	b := &Boxes{Corners: &Points{}, path: path}
	err := r.read(path, boxSchema, func(t *table) error {
		if t.name(0) == "" {
			return errors.New("the name is missing; a row is " + t.usage)
		}
		b.names, b.lines = append(b.names, textfile.UTF8(t.name(0))), append(b.lines, t.line)
		if err := b.Corners.read(t, 1, 2); err != nil {
			return err
		}
		return b.Corners.read(t, 3, 4)
	})
	if err == nil && b.names == nil {
		r.Warnings = append(r.Warnings, path+" has no boxes")
	}
	return b, err
}

// For returns the boxes of each of the points with these names. A row that
// names no point is an error, since the run would minimize something else.
func (b *Boxes) For(names []string) ([][]geom.Rect, error) {
	byName := make(map[string][]geom.Rect, len(names))
	for _, name := range names {
		byName[textfile.UTF8(name)] = nil
	}
	for row, name := range b.names {
		boxes, known := byName[name]
		if !known {
			return nil, fmt.Errorf("%s:%d: no point is named %.60q", b.path, b.lines[row], name)
		}
		byName[name] = append(boxes, geom.Bounds(b.Corners.At[2*row:2*row+2]))
	}
	boxes := make([][]geom.Rect, len(names))
	for i, name := range names {
		boxes[i] = byName[textfile.UTF8(name)]
	}
	return boxes, nil
}
