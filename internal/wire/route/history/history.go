// Package history counts how often nets have fought over each place: the history cost of PathFinder.
// A place is a square of one layer, a pitch wide.
package history

import (
	"maps"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
)

// A cell packs a layer, a row and a column. Cells that are 2^27 apart share a count, which does no harm.
type cell uint64

// Counts holds the fights of each cell.
type Counts map[cell]int32

// Merge adds other counts.
func (c Counts) Merge(other Counts) {
	for at, n := range other {
		c[at] += n
	}
}

// Fade halves all counts, so that a place which was fought over long ago is free again.
func (c Counts) Fade() {
	for at := range c {
		c[at] /= 2
	}
	maps.DeleteFunc(c, func(_ cell, n int32) bool { return n == 0 })
}

// A View adds the fights of one window to those that have lasted from earlier ones.
type View struct {
	stack   *tech.Stack
	lasting Counts // only read
	own     Counts
}

// NewView returns a view on the counts that all windows share.
func NewView(st *tech.Stack, lasting Counts) *View { return &View{st, lasting, Counts{}} }

// Take returns the fights of the window, and forgets them.
func (v *View) Take() Counts {
	own := v.own
	v.own = Counts{}
	return own
}

func (v *View) cellAt(layer int, p geom.Point) cell {
	const bits, mask = 27, 1<<27 - 1
	pitch := v.stack.Level(layer).Pitch
	column, row := axial.SnapDown(p.X, pitch)/pitch, axial.SnapDown(p.Y, pitch)/pitch
	return cell(layer)<<(2*bits) | cell(row&mask)<<bits | cell(column&mask)
}

// At returns the fights at a point.
func (v *View) At(layer int, p geom.Point) int64 {
	if len(v.own)+len(v.lasting) == 0 {
		return 0
	}
	at := v.cellAt(layer, p)
	return int64(v.own[at] + v.lasting[at])
}

// mostCellsAcross bounds what one fight marks, around its middle.
const mostCellsAcross = 16

// Add counts a fight in each cell that a box touches.
func (v *View) Add(layer int, box geom.Rect) {
	pitch := v.stack.Level(layer).Pitch
	box = box.Intersect(axial.Dot(box.Center()).Grow(mostCellsAcross / 2 * pitch))
	for y := axial.SnapDown(box.Min.Y, pitch); y <= box.Max.Y; y += pitch {
		for x := axial.SnapDown(box.Min.X, pitch); x <= box.Max.X; x += pitch {
			v.own[v.cellAt(layer, geom.Point{X: x, Y: y})]++
		}
	}
}
