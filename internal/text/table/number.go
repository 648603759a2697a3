package table

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// groupMarks part the thousands of a number, and can mean nothing else.
const groupMarks = " '\u00a0\u202f\u2009\u2019"

// A numeral is a number as a person or a spreadsheet wrote it.
type numeral struct {
	plain string // with a decimal point and no grouping
	unit  *decimal.Unit
	mark  byte // the decimal mark that it shows the file to use, or 0
	doubt byte // the mark of a number such as 1,234, which plain takes as decimal
}

func isNumeric(cell string) bool {
	_, ok := parseNumeral(cell)
	return ok
}

func parseNumeral(cell string) (n numeral, ok bool) {
	cell = strings.Replace(strings.TrimSpace(textfile.UTF8(cell)), "\u2212", "-", 1)
	text := strings.TrimRightFunc(cell, unicode.IsLetter)
	if letters := cell[len(text):]; letters != "" {
		unit, known := decimal.ParseUnit(letters)
		if !known {
			return n, false
		}
		n.unit, text = &unit, strings.TrimSpace(text)
	}
	whole, fraction := text, ""
	if last := strings.LastIndexAny(text, ".,"); last >= 0 {
		mark := text[last]
		switch {
		case strings.IndexByte(text, mark) < last:
			n.mark = '.' + ',' - mark // a mark that repeats groups digits, so the other is decimal
		case strings.IndexAny(text, ".,"+groupMarks) == last && isGrouped(text):
			n.doubt, whole, fraction = mark, text[:last], "."+text[last+1:]
		default:
			n.mark, whole, fraction = mark, text[:last], "."+text[last+1:]
		}
	}
	if strings.ContainsAny(whole, ".,"+groupMarks) {
		if !isGrouped(whole) {
			return n, false
		}
		whole = strings.Join(strings.FieldsFunc(whole, isGroupMark), "")
	}
	n.plain = whole + fraction
	_, rest, ok := decimal.Cut(n.plain)
	return n, ok && rest == ""
}

func isGroupMark(r rune) bool { return r == '.' || r == ',' || strings.ContainsRune(groupMarks, r) }

// isGrouped reports whether text is a whole number in groups of three digits.
func isGrouped(text string) bool {
	text = strings.TrimLeft(text, "+-")
	first := strings.IndexFunc(text, isGroupMark)
	if first < 1 || first > 3 || text[0] == '0' {
		return false
	}
	mark := string([]rune(text[first:])[:1])
	for group := range strings.SplitSeq(text[first+len(mark):], mark) {
		if len(group) != 3 || strings.Trim(group, "0123456789") != "" {
			return false
		}
	}
	return true
}

// number returns the value in a column of the current row, and its unit if it has one.
func (t *table) number(column int) (decimal.Number, *decimal.Unit, error) {
	cell, title := t.cell(t.fields, column), t.columns[column].titles[0]
	if value, rest, ok := decimal.Cut(cell); ok && rest == "" && t.pointIsDecimal {
		return value, t.unit[column], nil
	}
	n, ok := parseNumeral(cell)
	switch {
	case cell == "":
		return decimal.Number{}, nil, fmt.Errorf("%s is missing; a row is %s", title, t.usage)
	case !ok:
		return decimal.Number{}, nil, fmt.Errorf("%s is %.40q, which is not a number", title, cell)
	case n.unit == nil:
		n.unit = t.unit[column]
	}
	value, err := decimal.Parse(n.plain)
	if n.doubt != 0 && err == nil {
		value, err = t.resolve(value, n.doubt, cell)
	}
	return value, n.unit, err
}

// resolve decides whether the mark in a cell such as 1,234 parts decimals or
// thousands, from the other numbers of the file.
func (t *table) resolve(value decimal.Number, mark byte, cell string) (decimal.Number, error) {
	if t.marks == nil {
		t.marks = t.findMarks()
	}
	asDecimal, asThousands := t.marks[mark], t.marks['.'+','-mark]
	switch {
	case asDecimal && !asThousands:
		return value, nil
	case asThousands && !asDecimal:
		return value.Shift(3), nil
	case !asDecimal && mark == '.' && t.separator == ';':
		t.warnf("%s is read as %v; if its point parts thousands, save the file without digit grouping", cell, value)
		fallthrough
	case !asDecimal && (mark == '.' || t.separator == ';'):
		t.marks[mark] = true
		return value, nil
	}
	return value, fmt.Errorf("%q could be %v or %v; write all numbers with a decimal point and no digit grouping", cell, value, value.Shift(3))
}

// findMarks returns the decimal marks that the file's numbers show beyond doubt.
func (t *table) findMarks() map[byte]bool {
	marks := map[byte]bool{}
	for s := t.body.ahead(); s.next(); {
		for c, col := range t.columns {
			if n, ok := parseNumeral(t.cell(s.fields, c)); ok && col.kind != name && !s.comment {
				marks[n.mark] = true
			}
		}
	}
	return marks
}

// plainLength is the fast path of length, for a whole number without a unit, once the table has had such.
func (t *table) plainLength(column int) (value int64, ok bool) {
	const mostDigits = 18
	digits, negative := strings.CutPrefix(t.cell(t.fields, column), "-")
	if !t.sawBare || t.sawOddUnit || t.unit[column] != nil || digits == "" || len(digits) > mostDigits {
		return 0, false
	}
	for i := range len(digits) {
		digit := digits[i] - '0'
		if digit > 9 {
			return 0, false
		}
		value = 10*value + int64(digit)
	}
	if negative {
		return -value, true
	}
	return value, true
}

// length returns a column of the current row in the reader's unit.
func (t *table) length(column int) (decimal.Number, error) {
	value, unit, err := t.number(column)
	if unit == nil {
		t.sawBare = true
	} else {
		if t.reader.Unit == nil {
			t.reader.Unit = unit
		}
		t.sawOddUnit = t.sawOddUnit || *unit != 0
		value = value.Shift(int(*unit - *t.reader.Unit))
	}
	if err == nil && t.sawBare && t.sawOddUnit {
		err = errors.New("some lengths are in nm or mm and others have no unit; give each its unit")
	}
	return value, err
}
