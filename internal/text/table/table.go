// Package table reads and writes the small text tables of a flow: points, sites,
// rectangles, weights, name pairs and 3DBlox bump maps. It takes them as people
// and spreadsheets save them, and never drops a row without saying so.
package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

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
	scanner
	*schema
	*layout
	reader *Reader
	path   string
	body   *scanner // stays just before the first row

	pointIsDecimal      bool          // beyond doubt, which saves most of the work on numbers
	marks               map[byte]bool // from findMarks, once it is needed
	sawBare, sawOddUnit bool
	sawHashName         bool
	totals              map[int]bool // from findTotals, once it is needed
}

// read calls row for each row of a file.
func (r *Reader) read(path string, s *schema, row func(*table) error) error {
	file, err := textfile.ReadOn(path, r.Threads)
	if err != nil {
		return err
	}
	if kind := foreignKind(file.Text); kind != "" {
		return fmt.Errorf("%s: the file is %s, not a table whose rows are %s", path, kind, s.usage)
	}
	t := &table{schema: s, reader: r, path: path, scanner: s.bestScanner(strings.TrimRight(string(file.Text), "\x1a"))}
	err = t.readHead()
	if err == nil && t.layout != nil {
		err = t.readRows(row)
	}
	if err == nil {
		err = t.err
	}
	if err != nil {
		return fmt.Errorf("%s:%d: %w", path, t.line, err)
	}
	return nil
}

func (t *table) warnf(format string, args ...any) {
	t.reader.Warnings = append(t.reader.Warnings, fmt.Sprintf("%s:%d: ", t.path, t.line)+fmt.Sprintf(format, args...))
}

// order lists the columns as the file has them.
func (t *table) order() string {
	titles := slices.Repeat([]string{"-"}, t.width)
	for c, f := range t.place {
		if f != unused {
			titles[f] = t.columns[c].titles[0]
		}
	}
	return strings.Join(titles, ",")
}

func (t *table) readRows(row func(*table) error) error {
	t.body = t.ahead()
	commaInField := ","
	if t.separator == ',' {
		commaInField = `"`
	}
	t.pointIsDecimal = t.separator != ';' && !strings.Contains(t.rest, commaInField)
	for t.next() {
		var err error
		switch {
		case t.comment:
			err = t.checkComment()
		case slices.Equal(t.fields, t.header): // files were joined end to end
		case len(t.fields) > t.width || t.written < t.width && t.header == nil && !t.ragged:
			err = t.wrongWidth()
		case t.skipTotals():
		default:
			err = row(t)
		}
		if err != nil {
			return t.withHint(err)
		}
	}
	return nil
}

// rowsLeft estimates them from above, the current one included. Blank lines cannot make it large.
func (t *table) rowsLeft() int {
	return min(strings.Count(t.rest, "\n"), len(t.rest)/(2*t.width)) + 2
}

// withHint adds to a row's error what the row seems to be instead.
func (t *table) withHint(err error) error {
	label := cmp.Or(t.fields...)
	switch {
	case statisticOf(label) != nil:
		return fmt.Errorf("%w; if %.40q is a row of totals, remove it", err, label)
	case t.header == nil && t.line == t.firstLine() && t.written != t.width:
		return fmt.Errorf("%w; if it is a title, start it with #", err)
	}
	return err
}

// firstLine returns where the first row starts.
func (t *table) firstLine() int {
	rows := t.body.ahead()
	for rows.next() {
		if !rows.comment {
			break
		}
	}
	return rows.line
}

func (t *table) wrongWidth() error {
	hint := ""
	if t.separator == ',' && len(t.fields) > t.width {
		hint = "; a field that holds a comma needs quotes"
	}
	return fmt.Errorf("this row has %d %s, but the table has %d (%s)%s",
		len(t.fields), lo.Ternary(len(t.fields) == 1, "field", "fields"), t.width, t.order(), hint)
}

// checkComment looks for a row that only seems to be a comment: one whose name
// starts with #, or whose first number a spreadsheet wrote as #REF! or ####.
func (t *table) checkComment() error {
	first := t.fields[0]
	t.fields[0] = "0"
	switch {
	case t.spaced || t.separator == blanks || !t.fits(t.layout, t.fields):
	case t.columns[0].kind == name && t.place[0] == 0:
		if !t.sawHashName {
			t.warnf("lines that start with # are comments; if #%.40s is a name, put it in quotes", first)
		}
		t.sawHashName = true
	case first == strings.ToUpper(first) && !isNumeric(first):
		return fmt.Errorf("%.40q is not a number", "#"+first)
	}
	return nil
}

// name returns a column of the current row as text, less the guard that appendName gives it.
func (t *table) name(column int) string {
	cell := t.cell(t.fields, column)
	if bare, guarded := strings.CutPrefix(cell, "'"); guarded && needsGuard(bare) {
		return bare
	}
	return cell
}
