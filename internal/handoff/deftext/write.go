package deftext

import (
	"slices"
	"strconv"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
)

// A Buffer is DEF text that is being made.
type Buffer []byte

// Copy appends words as they were written.
func (b *Buffer) Copy(words ...Word) {
	for _, w := range words {
		b.Replace(w, w.Text)
	}
}

// Replace appends other text in the place of a word.
func (b *Buffer) Replace(w Word, text string) {
	if w.Gap == "" && len(*b) > 0 {
		*b = append(*b, ' ')
	}
	*b = append(append(*b, w.Gap...), text...)
}

// Raw appends texts as they are.
func (b *Buffer) Raw(texts ...string) {
	for _, text := range texts {
		*b = append(*b, text...)
	}
}

// Add appends new words, each after a blank.
func (b *Buffer) Add(words ...string) {
	for _, word := range words {
		*b = append(append(*b, ' '), word...)
	}
}

// Number appends a number, after a blank.
func (b *Buffer) Number(n int64) { *b = strconv.AppendInt(append(*b, ' '), n, 10) }

// Points appends points, each in brackets.
func (b *Buffer) Points(points ...geom.Point) {
	for _, p := range points {
		b.Add("(")
		b.Number(p.X)
		b.Number(p.Y)
		b.Add(")")
	}
}

// Shape appends a RECT or a POLYGON, as blockages and fills have them.
func (b *Buffer) Shape(s geom.Shape) {
	if s.Poly != nil {
		b.Add("POLYGON")
		b.Points(s.Poly...)
		return
	}
	b.Add("RECT")
	b.Points(s.Box.Min, s.Box.Max)
}

// sections lists the sections in the order that DEF asks for.
var sections = []string{
	"VIAS", "STYLES", "NONDEFAULTRULES", "REGIONS", "COMPONENTMASKSHIFT", "COMPONENTS", "PINS", "PINPROPERTIES", "BLOCKAGES",
	"SLOTS", "FILLS", "SPECIALNETS", "NETS", "SCANCHAINS", "GROUPS",
}

// Place returns the index of the first section with a keyword. If there is none,
// it returns that of the statement before which one belongs, which may be past the last.
func Place(statements []def.Statement, keyword string) (index int, found bool) {
	index = slices.IndexFunc(statements, func(s def.Statement) bool { return s.Keyword == keyword })
	if index >= 0 {
		return index, true
	}
	later := sections[slices.Index(sections, keyword):]
	index = slices.IndexFunc(statements, func(s def.Statement) bool { return slices.Contains(later, s.Keyword) })
	if index < 0 {
		return len(statements), false
	}
	return index, false
}
