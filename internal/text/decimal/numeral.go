package decimal

import (
	"strings"
	"unicode"
)

// groupMarks part the thousands of a number, and can mean nothing else.
const groupMarks = " '\u00a0\u202f\u2009\u2019"

// A Numeral is a number as a person or a spreadsheet wrote it.
type Numeral struct {
	Value    Number
	Unit     *Unit
	Decimals int  // the characters after its decimal mark
	Mark     byte // the decimal mark that it shows its writer to use, or 0
	Doubt    byte // the mark of a number such as 1,234, which Value takes as decimal
}

// ParseNumeral reads a number in UTF-8, with a decimal point or comma, digit grouping, and a unit of length.
func ParseNumeral(cell string) (n Numeral, ok bool) {
	cell = strings.Replace(strings.TrimSpace(cell), "\u2212", "-", 1)
	text := strings.TrimRightFunc(cell, unicode.IsLetter)
	if letters := cell[len(text):]; letters != "" {
		unit, known := ParseUnit(letters)
		if !known {
			return n, false
		}
		n.Unit, text = &unit, strings.TrimSpace(text)
	}
	whole, fraction := text, ""
	if last := strings.LastIndexAny(text, ".,"); last >= 0 {
		mark := text[last]
		switch {
		case strings.IndexByte(text, mark) < last:
			n.Mark = '.' + ',' - mark // a mark that repeats groups digits, so the other is decimal
		case strings.IndexAny(text, ".,"+groupMarks) == last && isGrouped(text):
			n.Doubt, whole, fraction = mark, text[:last], "."+text[last+1:]
		default:
			n.Mark, whole, fraction = mark, text[:last], "."+text[last+1:]
		}
	}
	if strings.ContainsAny(whole, ".,"+groupMarks) {
		if !isGrouped(whole) {
			return n, false
		}
		whole = strings.Join(strings.FieldsFunc(whole, isGroupMark), "")
	}
	value, rest, ok := Cut(whole + fraction)
	n.Value, n.Decimals = value, max(len(fraction)-1, 0)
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
