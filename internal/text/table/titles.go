package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

var (
	humps       = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	spelledUnit = regexp.MustCompile(`^(nano|mi[ck]ro|milli)met(er|re)s?$`)
	// foreignUnit is a unit that is not converted.
	foreignUnit = regexp.MustCompile(`^(dbus?|db|database|mils?|thou|inch|inches|cm|m|pm|px|pixels?)$`)
)

// wordsOf splits a title into words in lower case.
func wordsOf(field string) []string {
	spaced := humps.ReplaceAllString(textfile.UTF8(field), "$1 $2")
	return strings.FieldsFunc(strings.ToLower(spaced), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

func parseUnit(word string) (decimal.Unit, bool) {
	if spelledUnit.MatchString(word) {
		word = map[string]string{"nan": "nm", "mic": "um", "mik": "um", "mil": "mm"}[word[:3]]
	}
	return decimal.ParseUnit(word)
}

// parseTitle reduces a title such as "Bump X-coord (um)" to "x".
func parseTitle(field string, of kind) (title string) {
	words := wordsOf(field)
	if of == duration {
		words = slices.DeleteFunc(wordsOf(strings.ToLower(field)), func(word string) bool { return word == "in" || timeUnitOf(word) != nil })
	}
	if of != length {
		return strings.Join(words, "")
	}
	for _, word := range words {
		if _, isUnit := parseUnit(word); !isUnit && word != "in" && !foreignUnit.MatchString(word) {
			title += word
		}
	}
	for _, filler := range []string{"coordinate", "coord", "position", "pos", "location", "loc", "center", "centre", "bump", "pad", "site", "units"} {
		title = strings.Replace(title, filler, "", 1)
	}
	return title
}

// unitOf returns the unit that a title names, or else whether it names one that is not converted.
func unitOf(field string) (unit *decimal.Unit, foreign bool) {
	words := wordsOf(field)
	for i, word := range words {
		if named, ok := parseUnit(word); ok && (word != "u" || len(words) > 1) {
			return &named, false
		}
		foreign = foreign || foreignUnit.MatchString(word) || word == "in" && i == len(words)-1
	}
	return nil, foreign
}

// isRowOfUnits reports whether fields is a second header row: a unit or a dash
// under each number. With dashes alone it must have no name, or it is a row that lacks its numbers.
func (t *table) isRowOfUnits(fields []string) bool {
	hasUnit, hasName := false, false
	for c, col := range t.schema.columns {
		cell := t.layout.cell(fields, c)
		unit, foreign := unitOf(cell)
		switch {
		case t.layout.place[c] == unused || cell != "" && strings.Trim(cell, "-[]()") == "":
		case col.kind == number && col.optional && (hasUnit || cell == ""): // it may have any unit
		case col.kind == duration && timeUnitOf(cell) != nil && parseTitle(cell, duration) == "":
			hasUnit = true
		case col.kind == name:
			hasName = hasName || cell != ""
		case unit == nil && !foreign || parseTitle(cell, length) != "":
			return false
		default:
			hasUnit = true
		}
	}
	return hasUnit || !hasName && t.schema.columns[1].kind != name
}

// takeUnits notes the units in a row of titles. One that is not converted will
// do for bare numbers, but not beside lengths whose unit is known.
func (t *table) takeUnits(titles []string) error {
	stranger := ""
	for c, col := range t.schema.columns {
		title := t.layout.cell(titles, c)
		unit, foreign := unitOf(title)
		switch {
		case col.kind == duration:
			t.layout.unit[c] = cmp.Or(timeUnitOf(title), t.layout.unit[c])
		case col.kind == length && unit != nil:
			t.layout.unit[c] = unit
		case col.kind == length && foreign:
			stranger = title
		}
	}
	if stranger != "" && cmp.Or(t.reader.Unit, cmp.Or(t.layout.unit...)) != nil {
		return fmt.Errorf("%.40q names a unit that is not read; lengths are microns, not database units or inches, unless the header says nm or mm", stranger)
	}
	return nil
}
