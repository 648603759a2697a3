// Package table reads and writes the small text tables of a flow: points, sites, rectangles,
// values by name, name pairs and 3DBlox bump maps. It takes them as people and spreadsheets
// save them, and never drops a row without saying so.
//
// A kind of table is a schema, and a function that takes one row. A scanner splits the text
// into records, readHead finds where the file keeps the schema's columns, and readRows does the rest.
package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// A Reader reads the tables of one run. The zero value is ready for use.
type Reader struct {
	// Unit is that of all lengths read. If nil, it becomes the first that a file names.
	Unit *decimal.Unit
	// Decimals, if not nil, rounds lengths to so many places.
	Decimals *int
	// Threads bounds the cores in use; zero stands for one.
	Threads int

	Warnings []string
}

// A table is one file, read row by row.
type table struct {
	reader *Reader
	path   string
	schema *schema
	layout *layout
	row    scanner // at the current record
	body   scanner // stays just before the first row

	style       numberStyle
	totals      map[int]bool // from findTotals, once it is needed
	sawHashName bool
}

// read calls takeRow for each row of a file.
func (r *Reader) read(path string, s *schema, takeRow func(*table) error) error {
	file, err := textfile.ReadOn(path, r.Threads)
	if err != nil {
		return err
	}
	return r.parse(path, file.Text, s, takeRow)
}

func (r *Reader) parse(path string, text []byte, s *schema, takeRow func(*table) error) error {
	if kind := foreignKind(text); kind != "" {
		return fmt.Errorf("%s: the file is %s, not a table whose rows are %s", path, kind, s.usage)
	}
	t := &table{reader: r, path: path, schema: s, row: s.bestScanner(strings.TrimRight(string(text), "\x1a"))}
	err := t.readHead()
	if err == nil && t.layout != nil {
		err = t.readRows(takeRow)
	}
	if err = cmp.Or(err, t.row.err); err != nil {
		return fmt.Errorf("%s:%d: %w", path, t.row.line, err)
	}
	return nil
}

func (t *table) warnf(line int, format string, args ...any) {
	t.reader.Warnings = append(t.reader.Warnings, fmt.Sprintf("%s:%d: ", t.path, line)+fmt.Sprintf(format, args...))
}

func (t *table) readRows(takeRow func(*table) error) error {
	row, l := &t.row, t.layout
	t.body, t.style = *row.ahead(), styleOf(row)
	for first := true; row.next(); first = first && row.comment {
		var err error
		switch {
		case row.comment:
			err = t.checkComment()
		case slices.Equal(row.fields, l.header): // files were joined end to end
		case len(row.fields) > l.width || row.written < l.width && l.header == nil && !t.schema.ragged:
			err = t.wrongWidth()
		case !t.skipTotals():
			err = takeRow(t)
		}
		switch {
		case err == nil:
		case statisticOf(cmp.Or(row.fields...)) != noStatistic:
			return fmt.Errorf("%w; if %.40q is a row of totals, remove it", err, cmp.Or(row.fields...))
		case first && !row.comment && l.header == nil && row.written != l.width:
			return fmt.Errorf("%w; if it is a title, start it with #", err)
		default:
			return err
		}
	}
	return nil
}

// rowsLeft estimates them from above, the current one included. Blank lines cannot make it large.
func (t *table) rowsLeft() int {
	return min(strings.Count(t.row.rest, "\n"), len(t.row.rest)/(2*t.layout.width)) + 2
}

func (t *table) wrongWidth() error {
	count, has, hint := len(t.row.fields), "1 field", ""
	if count != 1 {
		has = fmt.Sprint(count, " fields")
	}
	if t.row.separator == ',' && count > t.layout.width {
		hint = "; a field that holds a comma needs quotes"
	}
	return fmt.Errorf("this row has %s, but the table has %d (%s)%s", has, t.layout.width, t.schema.order(t.layout), hint)
}

// checkComment looks for a row that only seems to be a comment: one whose name
// starts with #, or whose first number a spreadsheet wrote as #REF! or ####.
func (t *table) checkComment() error {
	first := t.row.fields[0]
	t.row.fields[0] = "0"
	switch {
	case t.row.spaced || t.row.separator == blanks || !t.schema.fits(t.layout, t.row.fields):
	case t.startsWithName():
		if !t.sawHashName {
			t.warnf(t.row.line, "lines that start with # are comments; if #%.40s is a name, put it in quotes", first)
		}
		t.sawHashName = true
	case first == strings.ToUpper(first) && !isNumeric(first):
		return fmt.Errorf("%.40q is not a number", "#"+first)
	}
	return nil
}

func (t *table) startsWithName() bool {
	return t.schema.columns[0].kind == name && t.layout.place[0] == 0
}

// cell returns a column of the current row.
func (t *table) cell(column int) string { return t.layout.cell(t.row.fields, column) }

// name returns a column of the current row as text, less the guard that appendName gives it.
func (t *table) name(column int) string {
	cell := t.cell(column)
	if bare, guarded := strings.CutPrefix(cell, "'"); guarded && needsGuard(bare) {
		return bare
	}
	return cell
}

// key returns the name that a row must have, in UTF-8.
func (t *table) key() (string, error) {
	if t.cell(0) == "" {
		return "", errors.New("the name is missing; a row is " + t.schema.usage)
	}
	return textfile.UTF8(t.name(0)), nil
}
