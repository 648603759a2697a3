// Package history keeps the places of a window that nets have fought over: the history cost of PathFinder.
package history

import (
	"iter"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
)

// binPitches is the side of the squares by which fights are looked up.
const binPitches = 4

type bin struct {
	layer int
	at    geom.Point
}

// A View holds the fights of one window.
type View struct {
	stack *tech.Stack
	bins  map[bin][]geom.Rect
}

// NewView returns a view with no fights.
func NewView(st *tech.Stack) *View { return &View{st, map[bin][]geom.Rect{}} }

// Reset forgets all fights.
func (v *View) Reset() { clear(v.bins) }

func (v *View) binsOf(layer int, box geom.Rect) iter.Seq2[bin, geom.Rect] {
	return func(yield func(bin, geom.Rect) bool) {
		side := binPitches * v.stack.Level(layer).Pitch
		for y := axial.SnapDown(box.Min.Y, side); y <= box.Max.Y; y += side {
			for x := axial.SnapDown(box.Min.X, side); x <= box.Max.X; x += side {
				if !yield(bin{layer, geom.Point{X: x, Y: y}}, geom.R(x, y, x+side-1, y+side-1)) {
					return
				}
			}
		}
	}
}

// Count returns how many of the fights that touch a box pass a test.
func (v *View) Count(layer int, box geom.Rect, counts func(fight geom.Rect) bool) (n int64) {
	if len(v.bins) == 0 {
		return 0
	}
	for key, square := range v.binsOf(layer, box) {
		for _, fight := range v.bins[key] {
			if fight.Touches(box) && square.Contains(fight.Intersect(box).Min) && counts(fight) {
				n++
			}
		}
	}
	return n
}

// Add notes a fight.
func (v *View) Add(layer int, box geom.Rect) {
	for key := range v.binsOf(layer, box) {
		v.bins[key] = append(v.bins[key], box)
	}
}
