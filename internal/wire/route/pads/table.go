// Package pads knows where each terminal stands while the router works, and how large its pads are.
package pads

import (
	"iter"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// padPitches is how many units a large pad counts as, so that windows and searches have room to go round one.
const padPitches = 4

// A Scale is the size of the work, as the terminals that change give it.
type Scale struct {
	Unit      int64 // the length that windows are measured in: about the pitch of the landing layers
	PadSide   int64
	Low, High int // the levels of the pads
}

// Stride returns the pitch, or a share of the pads' size if that is more.
func (s Scale) Stride(pitch int64) int64 { return max(pitch, s.PadSide/padPitches) }

// A Table has a row for each terminal. Windows read it at the same time, so it changes only between their rounds.
type Table struct {
	Scale Scale
	Sites []geom.Point

	changes []bool
	extents []geom.Rect // about the site
	index   *planar.Index
}

// NewTable puts each terminal of a scene on its planned site.
func NewTable(s *scene.Scene, st *tech.Stack) *Table {
	n := len(s.Terminals)
	t := &Table{Sites: make([]geom.Point, n), changes: make([]bool, n), extents: make([]geom.Rect, n)}
	scale := Scale{Unit: 1, Low: len(st.Levels) - 1}
	var shapes []design.Shape
	for i := range s.Terminals {
		t.Sites[i], t.changes[i] = s.Terminals[i].To, s.Terminals[i].Moves()
		if !t.changes[i] {
			continue
		}
		shapes = s.AppendTerminal(shapes[:0], i, geom.Point{})
		for _, shape := range shapes {
			level := st.LevelOf(shape.Layer)
			t.extents[i] = t.extents[i].Union(shape.Box)
			scale.Low, scale.High = min(scale.Low, level), max(scale.High, level)
			scale.Unit, scale.PadSide = max(scale.Unit, st.Levels[level].Pitch), max(scale.PadSide, axial.NarrowSide(shape.Box))
		}
	}
	scale.Low, scale.Unit = min(scale.Low, scale.High), scale.Stride(scale.Unit)
	t.Scale = scale
	t.Reindex()
	return t
}

// Changes reports whether a terminal ends otherwise than the input has it.
func (t *Table) Changes(terminal int) bool { return t.changes[terminal] }

// Box returns the bounding box that a terminal which changes has at a place.
func (t *Table) Box(terminal int32, at geom.Point) geom.Rect { return t.extents[terminal].Add(at) }

// Swap gives two terminals each other's site.
func (t *Table) Swap(a, b int) { t.Sites[a], t.Sites[b] = t.Sites[b], t.Sites[a] }

// Reindex lets Near see the swaps.
func (t *Table) Reindex() {
	boxes := make([]geom.Rect, len(t.Sites))
	for i := range boxes {
		boxes[i] = geom.Rect{Min: geom.Point{X: 1}} // empty
		if t.changes[i] {
			boxes[i] = t.Box(int32(i), t.Sites[i])
		}
	}
	t.index = planar.NewIndex(boxes)
}

// Near yields the terminals that change and touch a region on their sites.
func (t *Table) Near(region geom.Rect) iter.Seq[int] { return t.index.Touching(region) }
