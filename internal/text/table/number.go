package table

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

func isNumeric(cell string) bool {
	_, ok := parseNumeral(cell)
	return ok
}

func parseNumeral(cell string) (decimal.Numeral, bool) {
	return decimal.ParseNumeral(textfile.UTF8(cell))
}

// numberStyle is what is known of how one file writes its numbers.
type numberStyle struct {
	pointIsDecimal      bool          // beyond doubt, which saves most of the work on numbers
	marks               map[byte]bool // from findMarks, once it is needed
	sawBare, sawOddUnit bool          // lengths without a unit, and in one other than microns
}

func styleOf(rows *scanner) numberStyle {
	commaInField := ","
	if rows.separator == ',' {
		commaInField = `"`
	}
	return numberStyle{pointIsDecimal: rows.separator != ';' && !strings.Contains(rows.rest, commaInField)}
}

// number reads a cell that stands in a column. The unit of length is nil if the cell names none.
func (t *table) number(cell string, column int) (decimal.Number, *decimal.Unit, error) {
	value, rest, ok := decimal.Cut(cell)
	if ok && rest == "" && t.style.pointIsDecimal {
		return value, nil, nil
	}
	n, ok := parseNumeral(cell)
	switch title := t.schema.columns[column].titles[0]; {
	case cell == "":
		return value, nil, fmt.Errorf("%s is missing; a row is %s", title, t.schema.usage)
	case !ok:
		return value, nil, fmt.Errorf("%s is %.40q, which is not a number", title, cell)
	case n.Doubt == 0:
		return n.Value, n.Unit, nil
	}
	value, err := t.resolve(n.Value, n.Doubt, cell)
	return value, n.Unit, err
}

// resolve decides whether the mark in a cell such as 1,234 parts decimals or
// thousands, from the other numbers of the file.
func (t *table) resolve(value decimal.Number, mark byte, cell string) (decimal.Number, error) {
	if t.style.marks == nil {
		t.style.marks = t.findMarks()
	}
	asDecimal, asThousands := t.style.marks[mark], t.style.marks['.'+','-mark]
	semicolons := t.row.separator == ';'
	switch {
	case asDecimal && !asThousands:
		return value, nil
	case asThousands && !asDecimal:
		return value.Shift(3), nil
	case asDecimal || mark == ',' && !semicolons:
		return value, fmt.Errorf("%q could be %v or %v; write all numbers with a decimal point and no digit grouping", cell, value, value.Shift(3))
	case mark == '.' && semicolons:
		t.warnf(t.row.line, "%s is read as %v; if its point parts thousands, save the file without digit grouping", cell, value)
	}
	t.style.marks[mark] = true
	return value, nil
}

// findMarks returns the decimal marks that the file's numbers show beyond doubt.
func (t *table) findMarks() map[byte]bool {
	marks := map[byte]bool{}
	for rows := t.body.ahead(); rows.next(); {
		for c, col := range t.schema.columns {
			if n, ok := parseNumeral(t.layout.cell(rows.fields, c)); ok && col.kind != name && !rows.comment {
				marks[n.Mark] = true
			}
		}
	}
	return marks
}

// length returns a column of the current row in the reader's unit.
func (t *table) length(column int) (decimal.Number, error) {
	value, unit, err := t.number(t.cell(column), column)
	if unit = cmp.Or(unit, t.layout.unit[column]); unit == nil {
		t.style.sawBare = true
	} else {
		t.reader.Unit = cmp.Or(t.reader.Unit, unit)
		t.style.sawOddUnit = t.style.sawOddUnit || *unit != 0
		value = value.Shift(int(*unit - *t.reader.Unit))
	}
	if err == nil && t.style.sawBare && t.style.sawOddUnit {
		err = errors.New("some lengths are in nm or mm and others have no unit; give each its unit")
	}
	return value, err
}

// lengths returns two columns that follow each other.
func (t *table) lengths(xColumn int) (x, y decimal.Number, err error) {
	if x, err = t.length(xColumn); err == nil {
		y, err = t.length(xColumn + 1)
	}
	return x, y, err
}
