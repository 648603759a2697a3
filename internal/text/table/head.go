package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// lookahead is how many records are studied to find the separator and the header.
const lookahead = 64

// bestScanner splits text at the separator under which most of its first records make sense.
func (s *schema) bestScanner(text string) scanner {
	var best scanner
	most := -1
	for _, separator := range []byte{'\t', ';', ',', '|', blanks} {
		candidate := scanner{rest: text, separator: separator}
		if score := s.score(candidate); score > most {
			best, most = candidate, score
		}
	}
	// Excel's note of the separator tells nothing new.
	if note := best.ahead(); strings.EqualFold(strings.TrimRight(note.until('\n'), "\t;,| "), "sep=") {
		best.rest = note.rest
	}
	return best
}

// score counts the rows that fit and, for the sake of a useful error when none
// does, the records that split at all.
func (s *schema) score(records scanner) (score int) {
	var header *layout
	for seen := 0; seen < lookahead && records.next(); {
		if records.comment {
			continue
		}
		seen++
		fields := records.fields
		if header == nil {
			if header, _ = s.byHeader(fields); header != nil {
				score += 2 * lookahead
			}
		}
		if s.fits(header, fields) || s.fits(s.byShape(len(fields)), fields) {
			score += 2 * lookahead
		} else if len(fields) > 1 {
			score++
		}
	}
	return score
}

// A title is a record above the rows that is not known to be a header.
type title struct {
	line   int
	fields []string
}

// readHead finds the layout, and stops before the first row. The layout stays
// nil if the file has nothing in it.
func (t *table) readHead() error {
	var titles []title
	var comment []string // the last one, which may be a header
	for before := t.ahead(); len(titles) < lookahead && t.next(); {
		if t.comment {
			comment = slices.Clone(t.fields)
			continue
		}
		if header, err := t.byHeader(t.fields); header != nil {
			t.takeHeader(header, titles)
			return err
		}
		if t.layout = t.byShape(len(t.fields)); t.fits(t.layout, t.fields) {
			header, err := t.byHeader(comment)
			if header != nil && err == nil && header.width == len(t.fields) && t.fits(header, t.fields) {
				t.place, t.unit = header.place, header.unit
			}
			t.scanner = *before
			return t.skipTitles(titles)
		}
		titles, before = append(titles, title{t.line, slices.Clone(t.fields)}), t.ahead()
	}
	t.layout = nil
	if len(titles) == 0 || t.err != nil {
		return t.err
	}
	return t.notARow(titles[max(0, slices.IndexFunc(titles, title.hasData))])
}

func (t *table) takeHeader(header *layout, titles []title) {
	t.layout = header
	if ignored := header.ignored(); len(ignored) > 0 && t.schema != siteSchema {
		t.warnf("these columns are not used: %.200s", strings.Join(ignored, ", "))
	}
	line := t.line
	for _, above := range titles {
		if t.line = above.line; above.hasData() {
			t.warnf("%v is above the header, and is skipped", above)
		}
	}
	t.line = line
	if below := t.ahead(); below.next() && t.takeUnits(below.fields) {
		t.scanner = *below
	}
}

// takeUnits reports whether fields is a second header row, with a unit under each length.
func (t *table) takeUnits(fields []string) (found bool) {
	units := slices.Clone(t.unit)
	for c, col := range t.columns {
		if col.kind != length || t.place[c] == unused {
			continue
		}
		rest, unit := parseTitle(t.cell(fields, c), length)
		if rest != "" || unit == nil {
			return false
		}
		units[c], found = unit, true
	}
	t.unit = units
	return found
}

// skipTitles passes over what stands above the first row when there is no
// header that we know. It may be a damaged row, so this is never silent.
func (t *table) skipTitles(titles []title) error {
	for _, above := range titles {
		if above.hasData() {
			return t.notARow(above)
		}
		t.line = above.line
		t.warnf("%v is skipped as a title; the rows are read as %s", above, t.order())
	}
	return nil
}

func (t *table) notARow(record title) error {
	t.line = record.line
	return fmt.Errorf("%v is neither a row nor a header; a row is %s, and a comment starts with #", record, t.usage)
}

func (t title) hasData() bool {
	return slices.ContainsFunc(t.fields, isNumeric) || !strings.ContainsFunc(strings.Join(t.fields, ""), unicode.IsLetter)
}

func (t title) String() string { return fmt.Sprintf("%.60q", strings.Join(t.fields, " ")) }
