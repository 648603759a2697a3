package table

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

var boxSchema = &schema{
	what:    "boxes",
	totals:  true,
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
	lines []int32
}

// Boxes reads rows name,x0,y0,x1,y1. A name may have any number of rows.
func (r *Reader) Boxes(path string) (*Boxes, error) {
	b := &Boxes{Corners: &Points{}, path: path}
	err := r.read(path, boxSchema, func(t *table) error {
		name, err := t.key()
		if b.names == nil {
			rows := t.rowsLeft()
			b.names, b.lines, b.Corners.At = make([]string, 0, rows), make([]int32, 0, rows), make([]geom.Point, 0, 2*rows)
		}
		b.names, b.lines = append(b.names, name), append(b.lines, int32(t.row.line))
		return cmp.Or(err, b.Corners.read(t, 1), b.Corners.read(t, 3))
	})
	if err == nil && b.names == nil {
		r.Warnings = append(r.Warnings, path+" has no boxes")
	}
	return b, err
}

// For returns the boxes of each of the points with these names. A row that
// names no point is an error, since the run would minimize something else.
func (b *Boxes) For(names []string) ([][]geom.Rect, error) {
	firstNamed := make(map[string]int, len(names))
	for i, name := range slices.Backward(names) {
		firstNamed[textfile.UTF8(name)] = i
	}
	rects := make([]geom.Rect, len(b.names))
	for row := range rects {
		rects[row] = geom.Bounds(b.Corners.At[2*row : 2*row+2])
	}
	boxes := make([][]geom.Rect, len(names))
	for row, end := 0, 0; row < len(rects); row = end {
		for end < len(rects) && b.names[end] == b.names[row] {
			end++
		}
		owner, known := firstNamed[b.names[row]]
		switch {
		case !known:
			return nil, fmt.Errorf("%s:%d: no point is named %.60q", b.path, b.lines[row], b.names[row])
		case boxes[owner] == nil: // the rows of a name nearly always follow each other, and need no copy
			boxes[owner] = rects[row:end:end]
		default:
			boxes[owner] = append(boxes[owner], rects[row:end]...)
		}
	}
	for i := 0; i < len(names) && len(firstNamed) < len(names); i++ {
		boxes[i] = boxes[firstNamed[textfile.UTF8(names[i])]]
	}
	return boxes, nil
}
