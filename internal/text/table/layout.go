package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/textfile"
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
)

// unused stands for a field of a shape that no column takes.
const unused = -1

// A schema says what a kind of table holds.
type schema struct {
	columns []column
	shapes  [][]int // the orders of columns that need no header
	usage   string  // the same in words
	ragged  bool    // a row may leave out the optional columns at its end
}

// A layout says where one file keeps the columns of a schema.
type layout struct {
	place  []int           // for each column, its field or unused
	unit   []*decimal.Unit // for each column, if the header names one
	width  int             // the most fields in a row
	header []string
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

// byHeader returns the layout that a header spells out, or nil if fields lacks
// the title of a column that is needed.
func (s *schema) byHeader(fields []string) (*layout, error) {
	l := s.newLayout(len(fields))
	l.header = slices.Clone(fields)
	var twice error
	for c, col := range s.columns {
		best := len(col.titles)
		for f, field := range fields {
			title, unit := parseTitle(field, col.kind)
			switch rank := slices.Index(col.titles, title); {
			case rank < 0 || rank > best || slices.Contains(l.place, f):
			case rank < best:
				best, l.place[c], l.unit[c] = rank, f, unit
			default:
				twice = fmt.Errorf("both %q and %q could be the column %s; rename or remove one", fields[l.place[c]], field, col.titles[0])
			}
		}
		if l.place[c] == unused && !col.optional {
			return nil, nil //nolint:nilnil // not a header, and nothing wrong with that
		}
	}
	if s.columns[0].kind == name && l.place[0] == unused && !slices.Contains(l.place, 0) {
		l.place[0] = 0 // whatever its title, the first column names the rows
	}
	if spare := l.ignored(); s.ragged && slices.Contains(l.place, unused) && len(spare) > 1 {
		return l, fmt.Errorf("the columns %.80s are not understood; a row is %s", strings.Join(spare, ", "), s.usage)
	}
	return l, twice
}

// parseTitle reduces a title such as "Bump X-coord (um)" to "x" and its unit.
func parseTitle(field string, of kind) (title string, unit *decimal.Unit) {
	words := strings.FieldsFunc(strings.ToLower(textfile.UTF8(field)), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if of != length {
		return strings.Join(words, ""), nil
	}
	for _, word := range words {
		if named, ok := decimal.ParseUnit(word); ok {
			unit = &named
		} else if word != "in" || word == words[len(words)-1] { // at the end it means inches
			title += word
		}
	}
	for _, filler := range []string{"coordinate", "coord", "position", "pos", "location", "loc", "center", "centre", "bump", "pad", "site"} {
		title = strings.Replace(title, filler, "", 1)
	}
	return title, unit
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

// fits reports whether fields looks like a row of data.
func (s *schema) fits(l *layout, fields []string) bool {
	if l == nil || len(fields) > l.width {
		return false
	}
	for c, col := range s.columns {
		cell := l.cell(fields, c)
		if cell == "" && !col.optional || cell != "" && col.kind != name && !isNumeric(cell) {
			return false
		}
	}
	return true
}
