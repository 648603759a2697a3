package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/padsnap/padsnap/internal/text/decimal"
)

// A column is something that a table tells about each row.
type column struct {
	titles   []string // what a header may call it; the first is its name
	kind     kind
	optional bool
}

type kind int

const (
	name kind = iota
	number
	length
	duration // which may be infinite
)

// unused stands for a field of a shape that no column takes.
const unused = -1

// A schema says what a kind of table holds.
type schema struct {
	what    string // its rows, in the plural
	columns []column
	shapes  [][]int // the orders of columns that need no header
	usage   string  // the same in words
	ragged  bool    // a row may leave out the optional columns at its end
	totals  bool    // rows that sum up the others are looked for
}

// A layout says where one file keeps the columns of a schema.
type layout struct {
	place  []int           // for each column, its field or unused
	unit   []*decimal.Unit // for each column, if the header names one
	width  int             // the most fields in a row
	header []string
	titled bool  // a header or a comment gave the places
	fault  error // of a header that can be read in more than one way
}

// byShape returns the layout of a table whose rows have so many fields, or nil.
func (s *schema) byShape(width int) *layout {
	for _, shape := range s.shapes {
		if len(shape) != width {
			continue
		}
		if s.ragged {
			shape = s.shapes[len(s.shapes)-1]
		}
		l := s.newLayout(len(shape))
		for c := range s.columns {
			l.place[c] = slices.Index(shape, c)
		}
		return l
	}
	return nil
}

func (s *schema) newLayout(width int) *layout {
	count := len(s.columns)
	return &layout{place: slices.Repeat([]int{unused}, count), unit: make([]*decimal.Unit, count), width: width}
}

// rank returns the place of a title among those of a column, or -1.
func (col column) rank(field string) int {
	return slices.Index(col.titles, parseTitle(field, col.kind))
}

// rankByWords is rank for titles in the user's own words, such as "New X".
func (col column) rankByWords(field string) int {
	rank := col.rank(field)
	if rank < 0 && col.kind != name && slices.Contains(wordsOf(field), col.titles[0]) {
		return len(col.titles)
	}
	return rank
}

// byTitles returns the layout that a header spells out, or nil if it lacks a column that is needed.
func (s *schema) byTitles(fields []string, rank func(column, string) int) *layout {
	l := s.newLayout(len(fields))
	l.header, l.titled = slices.Clone(fields), true
	for c, col := range s.columns {
		best := math.MaxInt
		for f, field := range fields {
			switch rank := rank(col, field); {
			case rank < 0 || rank > best || slices.Contains(l.place, f):
			case rank < best:
				best, l.place[c] = rank, f
			default:
				l.fault = fmt.Errorf("both %q and %q could be the column %s; rename or remove one", fields[l.place[c]], field, col.titles[0])
			}
		}
		if l.place[c] == unused && !col.optional {
			return nil
		}
	}
	if s.columns[0].kind == name && l.place[0] == unused && !slices.Contains(l.place, 0) {
		l.place[0] = 0 // whatever its title, the first column names the rows
	}
	if spare := l.ignored(); s.ragged && s.columns[0].kind == length && slices.Contains(l.place, unused) && len(spare) > 1 {
		l.fault = fmt.Errorf("the columns %.80s are not understood; a row is %s", strings.Join(spare, ", "), s.usage)
	}
	return l
}

// order lists the columns as a file has them.
func (s *schema) order(l *layout) string {
	titles := slices.Repeat([]string{"-"}, l.width)
	for c, f := range l.place {
		if f != unused {
			titles[f] = s.columns[c].titles[0]
		}
	}
	return strings.Join(titles, ",")
}

// ignored returns the titles in the header that no column takes.
func (l *layout) ignored() []string {
	var titles []string
	for f, title := range l.header {
		if title != "" && !slices.Contains(l.place, f) {
			titles = append(titles, title)
		}
	}
	return titles
}

// cell returns a column's field in a row, or "" if there is none.
func (l *layout) cell(fields []string, column int) string {
	if f := l.place[column]; f != unused && f < len(fields) {
		return fields[f]
	}
	return ""
}

// bumpFields is the length of a row of a bump map: instance, cell, x, y, port and net.
const bumpFields = 6

// fitsByShape reports whether fields is a row that needs no header. Six fields
// with numbers for a cell, or for both port and net, are some other table.
func (s *schema) fitsByShape(fields []string) bool {
	if len(fields) == bumpFields && (isNumeric(fields[1]) || isNumeric(fields[4]) && isNumeric(fields[5])) {
		return false
	}
	return s.fits(s.byShape(len(fields)), fields)
}

// fits reports whether fields looks like a row of data.
func (s *schema) fits(l *layout, fields []string) bool {
	if l == nil || len(fields) > l.width {
		return false
	}
	for c, col := range s.columns {
		if !col.holds(l.cell(fields, c)) {
			return false
		}
	}
	return true
}

func (col column) holds(cell string) bool {
	switch {
	case cell == "":
		return col.optional
	case col.kind == duration:
		digits, _ := cutTimeUnit(cell)
		return infinity.MatchString(cell) || isNumeric(digits)
	}
	return col.kind == name || isNumeric(cell)
}
