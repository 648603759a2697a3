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
	lines []int32
}

// Boxes reads rows name,x0,y0,x1,y1. A name may have any number of rows.
func (r *Reader) Boxes(path string) (*Boxes, error) {
	b := &Boxes{Corners: &Points{}, path: path}
	err := r.read(path, boxSchema, func(t *table) error {
		if t.name(0) == "" {
			return errors.New("the name is missing; a row is " + t.usage)
		}
		if b.names == nil {
			rows := t.rowsLeft()
			b.names, b.lines, b.Corners.At = make([]string, 0, rows), make([]int32, 0, rows), make([]geom.Point, 0, 2*rows)
		}
		b.names, b.lines = append(b.names, textfile.UTF8(t.name(0))), append(b.lines, int32(t.line))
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
	owners, namesakes, err := b.owners(names)
	if err != nil {
		return nil, err
	}
	counts := make([]int32, len(names))
	for _, owner := range owners {
		counts[owner]++
	}
	boxes, room := make([][]geom.Rect, len(names)), make([]geom.Rect, len(owners))
	for i, count := range counts {
		if count > 0 {
			boxes[i], room = room[:0:count], room[count:]
		}
	}
	for row, owner := range owners {
		boxes[owner] = append(boxes[owner], geom.Bounds(b.Corners.At[2*row:2*row+2]))
	}
	for i, first := range namesakes {
		boxes[i] = boxes[first]
	}
	return boxes, nil
}

// owners returns for each row, and for each point, the first point that has its name.
func (b *Boxes) owners(names []string) (ofRows, ofPoints []int32, err error) {
	byName, ofPoints := make(map[string]int32, len(names)), make([]int32, len(names))
	for i, name := range slices.Backward(names) {
		byName[textfile.UTF8(name)], ofPoints[i] = int32(i), int32(i)
	}
	for i := 0; i < len(names) && len(byName) < len(names); i++ {
		ofPoints[i] = byName[textfile.UTF8(names[i])]
	}
	ofRows = make([]int32, len(b.names))
	var last int32
	for row, name := range b.names {
		// Rows nearly always come in the order of the points, which saves the look-up.
		if int(last)+1 < len(names) && names[last+1] == name {
			last++
		} else if len(names) == 0 || names[last] != name {
			var known bool
			if last, known = byName[name]; !known {
				return nil, nil, fmt.Errorf("%s:%d: no point is named %.60q", b.path, b.lines[row], name)
			}
		}
		ofRows[row] = ofPoints[last]
	}
	return ofRows, ofPoints, nil
}
