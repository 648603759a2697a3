package window

import (
	"math/bits"
	"slices"

	"github.com/padsnap/padsnap/geom"
)

const (
	binPitches     = 3   // a bin then holds a handful of shapes
	mostBinsAcross = 256 // bounds the memory of a large window
)

// A shapeIndex finds the shapes of one layer of a window near a box. Unlike
// planar.Index it takes new shapes at any time, and its memory serves the next window.
type shapeIndex struct {
	bounds  geom.Rect
	unit    uint // coordinates are kept in steps of 2^unit, so that they fit 32 bits
	shift   uint // a bin is 2^shift of those steps across
	columns int32
	bins    [][]indexEntry
}

type indexEntry struct {
	box   smallBox
	shape int32
}

type smallBox struct{ x0, y0, x1, y1 int32 }

func (x *shapeIndex) reset(bounds geom.Rect, pitch int64) {
	const smallBits = 30
	side := max(bounds.Dx(), bounds.Dy())
	x.bounds, x.unit = bounds, uint(max(bits.Len64(uint64(side))-smallBits, 0))
	binSide := max(binPitches*pitch, side/mostBinsAcross) >> x.unit
	x.shift = uint(min(bits.Len64(uint64(binSide)), smallBits))
	all := x.small(bounds)
	x.columns = all.x1>>x.shift + 1
	count := int(x.columns * (all.y1>>x.shift + 1))
	x.bins = slices.Grow(x.bins[:0], count)[:count]
	for i := range x.bins {
		x.bins[i] = x.bins[i][:0]
	}
}

// small brings a box into the bounds and the units of the index.
func (x *shapeIndex) small(r geom.Rect) smallBox {
	low, high := x.bounds.Clamp(r.Min).Sub(x.bounds.Min), x.bounds.Clamp(r.Max).Sub(x.bounds.Min)
	return smallBox{int32(low.X >> x.unit), int32(low.Y >> x.unit), int32(high.X >> x.unit), int32(high.Y >> x.unit)}
}

func (x *shapeIndex) add(r geom.Rect, shape int32) {
	b := x.small(r)
	for row := b.y0 >> x.shift; row <= b.y1>>x.shift; row++ {
		for column := b.x0 >> x.shift; column <= b.x1>>x.shift; column++ {
			bin := &x.bins[row*x.columns+column]
			*bin = append(*bin, indexEntry{b, shape})
		}
	}
}

// query appends each shape whose box touches r once, and perhaps a few more.
func (x *shapeIndex) query(found []int32, r geom.Rect) []int32 {
	if len(x.bins) == 0 {
		return found
	}
	q, shift := x.small(r), x.shift&31
	for row := q.y0 >> shift; row <= q.y1>>shift; row++ {
		for column := q.x0 >> shift; column <= q.x1>>shift; column++ {
			for _, e := range x.bins[row*x.columns+column] {
				apart := (q.x1-e.box.x0)|(e.box.x1-q.x0)|(q.y1-e.box.y0)|(e.box.y1-q.y0) < 0
				// Only the bin with the lower left corner of what they share reports it.
				if !apart && max(e.box.x0, q.x0)>>shift == column && max(e.box.y0, q.y0)>>shift == row {
					found = append(found, e.shape)
				}
			}
		}
	}
	return found
}
