package route

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
)

const (
	sheetBits = 4 // a sheet has 2^sheetBits bins each way
	sheetBins = 1 << sheetBits
	binWidth  = 4    // in pitches, at least
	dieSheets = 1024 // the most sheets that it takes to cross the die
)

type markKind uint8

const (
	softMark markKind = iota // wiring that may be ripped up
	firmMark
	scarMark // no metal: nets have fought over this place
)

// A mark is a shape on the board.
type mark struct {
	box     geom.Rect
	net     int32 // or scene.None
	keep    int32
	polygon int32 // its position in sheet.polygons, from 1
	kind    markKind
}

// A sheet holds the marks on one square of one layer.
type sheet struct {
	sheetKey
	mutex    sync.Mutex // guards marks and polygons while they are loaded
	marks    []mark
	polygons [][]geom.Point
	bins     *[sheetBins * sheetBins][]entry // nil until the marks are loaded
}

// An entry lists a mark in a bin. Its sketch rules most marks out without a look at them.
type entry struct {
	id     int32
	sketch uint32
}

// A sketch is a box within a bin, coarsely: four bytes that each leave their top bit free.
const (
	sketchBits = 7
	sketchSide = 1<<sketchBits - 1
	topBits    = 0x80808080
)

// sketch returns the sketch of the part of a box that is in the bin at a column and a row.
func (l *boardLayer) sketch(box geom.Rect, column, row int64) uint32 {
	shift := (l.binBits - sketchBits) & 63
	x, y := column<<sketchBits, row<<sketchBits
	return uint32(max(box.Min.X>>shift-x, 0) | max(box.Min.Y>>shift-y, 0)<<8 |
		max(x+sketchSide-box.Max.X>>shift, 0)<<16 | max(y+sketchSide-box.Max.Y>>shift, 0)<<24)
}

// sieve turns a sketch into what entry.passes takes: the greatest value of each byte with which a box touches it.
func sieve(sketch uint32) uint32 { return ^bits.RotateLeft32(sketch, 16) }

func (e entry) passes(sieve uint32) bool { return (sieve-e.sketch)&topBits == topBits }

type sheetKey struct {
	layer int
	x, y  int64
}

// A board holds all the shapes of the design, but only on the sheets that have been asked for.
// What it answers does not depend on the order of the marks.
type board struct {
	sheets map[sheetKey]*sheet
	layers []boardLayer
}

type boardLayer struct {
	binBits uint
	spacing int64 // which every query keeps, so that marks need not
}

func newBoard(st *stack) *board {
	b := &board{sheets: map[sheetKey]*sheet{}}
	least := max(st.die.Box.Dx(), st.die.Box.Dy()) / (dieSheets * sheetBins)
	for index, layer := range st.Layers {
		width := max(binWidth*st.levels[st.levelOf[index]].pitch, least, 1<<sketchBits)
		b.layers = append(b.layers, boardLayer{uint(bits.Len64(uint64(width - 1))), layer.MinSpacing})
	}
	return b
}

// binsOf returns the first and last column and row of the bins that a box touches.
func (b *board) binsOf(layer int, box geom.Rect) geom.Rect {
	shift := b.layers[layer].binBits
	return geom.Rect{
		Min: geom.Point{X: box.Min.X >> shift, Y: box.Min.Y >> shift},
		Max: geom.Point{X: box.Max.X >> shift, Y: box.Max.Y >> shift},
	}
}

// zone returns the place in which a query has to find m.
func (b *board) zone(layer int, m *mark) geom.Rect {
	return m.box.Grow(max(int64(m.keep)-b.layers[layer].spacing, 0))
}

func (b *board) boxOf(key sheetKey) geom.Rect {
	shift := b.layers[key.layer].binBits + sheetBits
	x, y := key.x, key.y
	return geom.R(x<<shift, y<<shift, (x+1)<<shift-1, (y+1)<<shift-1)
}

// eachKey visits the keys of the sheets that a box touches.
func (b *board) eachKey(layer int, box geom.Rect, visit func(sheetKey)) {
	bins := b.binsOf(layer, box)
	for y := bins.Min.Y >> sheetBits; y <= bins.Max.Y>>sheetBits; y++ {
		for x := bins.Min.X >> sheetBits; x <= bins.Max.X>>sheetBits; x++ {
			visit(sheetKey{layer, x, y})
		}
	}
}

// eachBin visits those bins of s that a mark belongs in.
func (b *board) eachBin(s *sheet, m *mark, visit func(bin int, sketch uint32)) {
	left, bottom, zone := s.x<<sheetBits, s.y<<sheetBits, b.zone(s.layer, m)
	bins := b.binsOf(s.layer, zone)
	for y := max(bins.Min.Y, bottom); y <= min(bins.Max.Y, bottom+sheetBins-1); y++ {
		for x := max(bins.Min.X, left); x <= min(bins.Max.X, left+sheetBins-1); x++ {
			visit(int((y-bottom)*sheetBins+x-left), b.layers[s.layer].sketch(zone, x, y))
		}
	}
}

// enter lists a mark of a sheet in its bins.
func (b *board) enter(s *sheet, id int) {
	b.eachBin(s, &s.marks[id], func(bin int, sketch uint32) { s.bins[bin] = append(s.bins[bin], entry{int32(id), sketch}) })
}

func (s *sheet) append(m mark, polygon []geom.Point) {
	if polygon != nil {
		s.polygons = append(s.polygons, polygon)
		m.polygon = int32(len(s.polygons))
	}
	s.marks = append(s.marks, m)
}

// fillBins ends the loading of a sheet.
func (b *board) fillBins(s *sheet) {
	var counts [sheetBins * sheetBins]int
	total := 0
	for i := range s.marks {
		b.eachBin(s, &s.marks[i], func(bin int, _ uint32) { counts[bin]++; total++ })
	}
	const spare = 2
	entries := make([]entry, total+spare*len(counts))
	s.bins = new([sheetBins * sheetBins][]entry)
	for bin, count := range counts {
		s.bins[bin], entries = entries[:0:count+spare], entries[count+spare:]
	}
	for i := range s.marks {
		b.enter(s, i)
	}
}

func (b *board) add(shape *design.Shape, m mark) {
	b.eachKey(shape.Layer, b.zone(shape.Layer, &m), func(key sheetKey) {
		if s := b.sheets[key]; s != nil {
			s.append(m, shape.Poly)
			b.enter(s, len(s.marks)-1)
		}
	})
}

// erase takes out one mark that equals m.
func (b *board) erase(shape *design.Shape, m mark) {
	b.eachKey(shape.Layer, b.zone(shape.Layer, &m), func(key sheetKey) {
		s := b.sheets[key]
		if s == nil {
			return
		}
		found := int32(-1)
		b.eachBin(s, &m, func(bin int, sketch uint32) {
			at := slices.IndexFunc(s.bins[bin], func(e entry) bool {
				other := &s.marks[e.id]
				return e.id == found || found < 0 && e.sketch == sketch && other.box == m.box && other.net == m.net && other.kind == m.kind && other.keep == m.keep
			})
			if at >= 0 {
				found = s.bins[bin][at].id
				s.bins[bin] = slices.Delete(s.bins[bin], at, at+1)
			}
		})
	})
}

// A lens lets one goroutine look at the board.
type lens struct {
	*board
	last    []*sheet   // by layer
	missing []sheetKey // the sheets that it has asked for in vain
}

func (l *lens) sheet(key sheetKey) *sheet {
	s := l.last[key.layer]
	if s == nil || s.sheetKey != key {
		if s = l.sheets[key]; s == nil {
			l.missing = append(l.missing, key)
		}
		l.last[key.layer] = s
	}
	return s
}

// clashes visits the marks that metal in box would be too close to, some of
// them more than once. It returns false once visit does.
func (l *lens) clashes(layer int, box geom.Rect, keep int64, visit func(*mark) bool) bool {
	zone := box.Grow(keep)
	bins := l.binsOf(layer, zone)
	for y := bins.Min.Y; y <= bins.Max.Y; y++ {
		for x := bins.Min.X; x <= bins.Max.X; x++ {
			s := l.sheet(sheetKey{layer, x >> sheetBits, y >> sheetBits})
			if s == nil {
				continue
			}
			near := sieve(l.layers[layer].sketch(zone, x, y))
			for _, e := range s.bins[y&(sheetBins-1)*sheetBins+x&(sheetBins-1)] {
				if e.passes(near) && s.crowds(&s.marks[e.id], box, keep) && !visit(&s.marks[e.id]) {
					return false
				}
			}
		}
	}
	return true
}

// crowds reports whether metal in box, which needs a spacing of keep, is too close to a mark.
func (s *sheet) crowds(m *mark, box geom.Rect, keep int64) bool {
	need := max(keep, int64(m.keep))
	dx, dy := planar.Gaps(box, m.box)
	if max(dx, dy) >= need || min(dx, dy) > 0 && dx*dx+dy*dy >= need*need {
		return false
	}
	return m.polygon == 0 || planar.Closer(geom.Shape{Box: box}, geom.Shape{Box: m.box, Poly: s.polygons[m.polygon-1]}, need)
}
