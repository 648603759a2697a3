package table

import (
	"cmp"
	"fmt"
	"regexp"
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
		if s.fits(header, fields) || s.fitsByShape(fields) {
			score += 2 * lookahead
		} else if len(fields) > 1 {
			score++
		}
	}
	return score
}

// A title is a record above the rows that is not known to be a header.
type title struct {
	line    int
	fields  []string
	written int      // fields, with the empty ones at the end
	before  *scanner // reads the record again
}

// readHead finds the layout, and stops before the first row. The layout stays
// nil if the file has nothing in it.
func (t *table) readHead() error {
	var titles []title
	var comment []string // the last one, which may be a header
	for before := t.ahead(); len(titles) < lookahead && t.next(); {
		if err := checkNotMoves(t.fields); err != nil {
			return err
		}
		if t.comment {
			comment = slices.Clone(t.fields)
			continue
		}
		if header, err := t.findHeader(); header != nil {
			return cmp.Or(err, t.takeHeader(header, titles))
		}
		if t.layout = t.byShape(len(t.fields)); t.fitsByShape(t.fields) && !t.isFrameHeader() {
			return t.startRows(before, comment, titles)
		}
		titles, before = append(titles, title{t.line, slices.Clone(t.fields), t.written, before}), t.ahead()
	}
	t.layout = nil
	if len(titles) == 0 || t.err != nil {
		return t.err
	}
	return t.noRows(titles)
}

// findHeader returns the layout that the current record spells out, if any.
// Titles that only hold a column's name count if a row follows that fits them.
func (t *table) findHeader() (*layout, error) {
	if header, err := t.byHeader(t.fields); header != nil {
		return header, err
	}
	header, err := t.byWords(t.fields)
	if below := t.ahead(); header != nil && below.next() && t.fits(header, below.fields) {
		return header, err
	}
	return nil, nil //nolint:nilnil // not a header, and nothing wrong with that
}

// frameHeader is what pandas writes above an index and two columns that have no names.
var frameHeader = []string{"", "0", "1"}

func (t *table) isFrameHeader() bool {
	below := t.ahead()
	return slices.Equal(t.fields, frameHeader) && below.next() && below.fields[0] != ""
}

func (t *table) takeHeader(header *layout, titles []title) error {
	t.layout = header
	if ignored := slices.DeleteFunc(header.ignored(), isBumpColumn); len(ignored) > 0 {
		t.warnf("these columns are not used: %.200s", strings.Join(ignored, ", "))
	}
	line := t.line
	for _, above := range titles {
		t.line = above.line
		t.warnf("%v is above the header, and is skipped", above)
	}
	t.line = line
	if err := t.takeUnits(t.header); err != nil {
		return err
	}
	if below := t.ahead(); below.next() && t.isRowOfUnits(below.fields) {
		t.scanner = *below
		return t.takeUnits(t.fields)
	}
	return nil
}

// isBumpColumn reports a title that belongs in a bump map, whether or not it is needed.
func isBumpColumn(field string) bool {
	return slices.Contains([]string{"cell", "bumpcelltype", "port", "portname", "netname"}, parseTitle(field, name))
}

// startRows goes back to the first row of a table that has no header that we
// know, though its last comment may be one. What stands above that row is
// either a damaged row, which is then read for the sake of its error, or a title.
func (t *table) startRows(first *scanner, comment []string, titles []title) error {
	header, err := t.byHeader(comment)
	if header != nil && err == nil && header.width == len(t.fields) && t.fits(header, t.fields) {
		t.place = header.place
		if err := t.takeUnits(comment); err != nil {
			return err
		}
	}
	for _, above := range titles {
		if t.isDamagedRow(above) {
			first = above.before
			break
		}
		if err := t.skipTitle(above); err != nil {
			return err
		}
	}
	t.scanner = *first
	return nil
}

func (t *table) skipTitle(above title) error {
	t.line = above.line
	doubt := ""
	if above.isOneWord() && t.place[0] == 0 && t.columns[0].kind == name {
		doubt = "; if it is a row, its other fields are missing"
	}
	t.warnf("%v is skipped as a title; the rows are read as %s%s", above, t.order(), doubt)
	if len(above.fields) != len(t.fields) {
		return nil
	}
	if err := t.checkKindOfHeader(above.fields); err != nil {
		return err
	}
	return t.takeUnits(above.fields)
}

var (
	// placeholder is what people and programs write for a number that they do not have.
	placeholder = regexp.MustCompile(`(?i)^(nan|[+-]?inf|n\.?/?a\.?|null|none|tbd|[-?]+|#.*)$`)
	// caption is a word that heads a table, and names no terminal.
	caption = regexp.MustCompile(`(?i)^((point|site|bump|pad|bond|terminal|weight|coordinate)s|boxes|name|nets?|(sheet|table|tabelle)\d*|export|report)$`)
)

// isDamagedRow tells a first row with an empty or a bad cell from a title.
func (t *table) isDamagedRow(above title) bool {
	if above.isOneWord() && above.written == t.width && t.separator != blanks {
		return above.hasData() || !caption.MatchString(above.fields[0])
	}
	return above.hasData() && !slices.Equal(above.fields, frameHeader)
}

// noRows explains a file in which nothing fits.
func (t *table) noRows(titles []title) error {
	if lacking := t.lackingColumn(titles[0].fields); lacking != "" && !titles[0].hasData() {
		t.line = titles[0].line
		return fmt.Errorf("the header %v has no column %s; a row is %s", titles[0], lacking, t.usage)
	}
	record := titles[max(0, slices.IndexFunc(titles, title.hasData))]
	t.line = record.line
	if kind := t.otherKind(record.fields); kind != "" && record.written == len(record.fields) {
		return fmt.Errorf("%v looks like %s, but a row of this table is %s", record, kind, t.usage)
	}
	if t.byShape(record.written) != nil && (slices.Contains(record.fields[1:], "") || record.written > len(record.fields)) {
		return fmt.Errorf("%v has an empty cell; a row is %s", record, t.usage)
	}
	if first := titles[0]; !first.hasData() && record.hasData() && len(first.fields) == len(record.fields) {
		t.line = first.line
		return fmt.Errorf("the header %v does not say which column is which; name them as in %s", first, t.usage)
	}
	return fmt.Errorf("%v is neither a row nor a header; a row is %s, and a comment starts with #", record, t.usage)
}

// lackingColumn names a column that is needed and missing, if fields has the title of another.
func (s *schema) lackingColumn(fields []string) (lacking string) {
	hasSome := false
	for _, col := range s.columns {
		switch has := slices.ContainsFunc(fields, func(field string) bool { return col.rank(field) >= 0 }); {
		case col.optional:
		case has:
			hasSome = true
		case lacking == "":
			lacking = col.titles[0]
		}
	}
	if !hasSome {
		return ""
	}
	return lacking
}

func (t title) isOneWord() bool {
	return len(t.fields) == 1 && !strings.ContainsAny(t.fields[0], " \t")
}

func (t title) hasData() bool {
	return slices.ContainsFunc(t.fields, isNumeric) || len(t.fields) > 1 && placeholder.MatchString(t.fields[len(t.fields)-1]) ||
		!strings.ContainsFunc(strings.Join(t.fields, ""), unicode.IsLetter)
}

func (t title) String() string { return fmt.Sprintf("%.60q", strings.Join(t.fields, " ")) }
