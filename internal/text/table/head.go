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
func (s *schema) bestScanner(text string) (best scanner) {
	most := -1
	for _, separator := range []byte{'\t', ';', ',', '|', blanks} {
		candidate := scanner{rest: text, separator: separator}
		if score := s.score(candidate); score > most {
			best, most = candidate, score
		}
	}
	note := best.ahead() // Excel's note of the separator tells nothing new
	if strings.EqualFold(strings.TrimRight(note.until('\n'), "\t;,| "), "sep=") {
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
		if header == nil {
			if header = s.byTitles(records.fields, column.rank); header != nil {
				score += 2 * lookahead
			}
		}
		if s.fits(header, records.fields) || s.fitsByShape(records.fields) {
			score += 2 * lookahead
		} else if len(records.fields) > 1 {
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

// readHead finds the layout, and stops before the first row. The layout stays nil if the file has nothing in it.
func (t *table) readHead() error {
	var titles []title
	var comment []string // the last one, which may be a header
	for before := t.row.ahead(); len(titles) < lookahead && t.row.next(); {
		fields := slices.Clone(t.row.fields)
		if err := checkNotMoves(fields); err != nil {
			return err
		}
		if t.row.comment {
			comment = fields
			continue
		}
		if t.layout = t.findHeader(); t.layout != nil {
			return cmp.Or(t.layout.fault, t.takeHeader(titles))
		}
		if t.schema.fitsByShape(fields) && !t.atFrameHeader() {
			t.layout = t.schema.byShape(len(fields))
			return t.startRows(before, comment, titles)
		}
		titles = append(titles, title{t.row.line, fields, t.row.written, before})
		before = t.row.ahead()
	}
	if len(titles) == 0 || t.row.err != nil {
		return t.row.err
	}
	return t.explainNoRows(titles)
}

// findHeader returns the layout that the current record spells out, or nil.
// Titles that only hold a column's name count if a row follows that fits them.
func (t *table) findHeader() *layout {
	if header := t.schema.byTitles(t.row.fields, column.rank); header != nil {
		return header
	}
	header, below := t.schema.byTitles(t.row.fields, column.rankByWords), t.row.ahead()
	if below.next() && t.schema.fits(header, below.fields) {
		return header
	}
	return nil
}

// frameHeader is what pandas writes above an index and two columns that have no names.
var frameHeader = []string{"", "0", "1"}

func (t *table) atFrameHeader() bool {
	below := t.row.ahead()
	return slices.Equal(t.row.fields, frameHeader) && below.next() && below.fields[0] != ""
}

// bumpTitles belong in a bump map, whether or not they are needed.
var bumpTitles = []string{"cell", "bumpcelltype", "port", "portname", "netname"}

func (t *table) takeHeader(titles []title) error {
	ignored := slices.DeleteFunc(t.layout.ignored(), func(field string) bool { return slices.Contains(bumpTitles, parseTitle(field, name)) })
	if len(ignored) > 0 {
		t.warnf(t.row.line, "these columns are not used: %.200s", strings.Join(ignored, ", "))
	}
	for _, above := range titles {
		t.warnf(above.line, "%v is above the header, and is skipped", above)
	}
	if err := t.takeUnits(t.layout.header); err != nil {
		return err
	}
	if below := t.row.ahead(); below.next() && t.isRowOfUnits(below.fields) {
		t.row = *below
		return t.takeUnits(t.row.fields)
	}
	return nil
}

// startRows goes back to the first row of a table that has no header that we
// know, though its last comment may be one. What stands above that row is
// either a damaged row, which is then read for the sake of its error, or a title.
func (t *table) startRows(first *scanner, comment []string, titles []title) error {
	header := t.schema.byTitles(comment, column.rank)
	if t.schema.fits(header, t.row.fields) && header.fault == nil && header.width == len(t.row.fields) {
		t.layout.place, t.layout.titled = header.place, true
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
			t.row.line = above.line
			return err
		}
	}
	t.row = *first
	return nil
}

func (t *table) skipTitle(above title) error {
	doubt := ""
	if above.isOneWord() && t.startsWithName() {
		doubt = "; if it is a row, its other fields are missing"
	} else if slackSchema.byTitles(above.fields, column.rank) != nil {
		doubt = ", though they seem to be slacks"
	}
	t.warnf(above.line, "%v is skipped as a title; the rows are read as %s%s", above, t.schema.order(t.layout), doubt)
	if len(above.fields) != len(t.row.fields) {
		return nil
	}
	return cmp.Or(t.schema.checkKindOfHeader(above.fields), t.takeUnits(above.fields))
}

var (
	// placeholder is what people and programs write for a number that they do not have.
	placeholder = regexp.MustCompile(`(?i)^(nan|[+-]?inf|n\.?/?a\.?|null|none|tbd|[-?]+|#.*)$`)
	// caption is a word that heads a table, and names no terminal.
	caption = regexp.MustCompile(`(?i)^((point|site|bump|pad|bond|terminal|weight|coordinate|limit|slack)s|boxes|name|nets?|(sheet|table|tabelle)\d*|export|report)$`)
)

// isDamagedRow tells a first row with an empty or a bad cell from a title.
func (t *table) isDamagedRow(above title) bool {
	if above.isOneWord() && above.written == t.layout.width && t.row.separator != blanks {
		return above.hasData() || !caption.MatchString(above.fields[0])
	}
	return above.hasData() && !slices.Equal(above.fields, frameHeader)
}

func (t title) isOneWord() bool {
	return len(t.fields) == 1 && !strings.ContainsAny(t.fields[0], " \t")
}

func (t title) hasData() bool {
	return slices.ContainsFunc(t.fields, isNumeric) || len(t.fields) > 1 && placeholder.MatchString(t.fields[len(t.fields)-1]) ||
		!strings.ContainsFunc(strings.Join(t.fields, ""), unicode.IsLetter)
}

func (t title) String() string { return fmt.Sprintf("%.60q", strings.Join(t.fields, " ")) }
