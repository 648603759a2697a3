package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/text/diag"
)

// This file explains a file that cannot be read, most often because it was given in place of another.

// foreignKinds are the other texts of a flow, by what they have near their start.
var foreignKinds = []struct {
	what    string
	pattern *regexp.Regexp
}{
	{"a DEF", regexp.MustCompile(`(?m)^\s*(DESIGN\s+\S+\s+;|UNITS\s+DISTANCE\s+MICRONS\s)`)},
	{"a LEF", regexp.MustCompile(`(?m)^\s*(DATABASE\s+MICRONS\s|TYPE\s+(ROUTING|CUT)\s+;|MACRO\s+\S+\s+(CLASS|FOREIGN|ORIGIN|SIZE)\s)`)},
	{"a LEF or a DEF", regexp.MustCompile(`(?m)^\s*VERSION\s+\d\.\d\s+;`)},
	{"JSON", regexp.MustCompile(`\A\s*(\{\s*"|\[\s*[\[{])`)},
	{"HTML or XML", regexp.MustCompile(`(?i)\A\s*<(\?xml|!doctype|html|svg|table)\b`)},
	{"a flow for padsnap run", regexp.MustCompile(`(?m)^(jobs|defaults):\s*$`)},
	{"a DIMACS network", regexp.MustCompile(`(?m)^p min \d+ \d+\s*$`)},
}

// foreignKind says what a text is, or returns "" if it may be a table.
func foreignKind(text []byte) string {
	const enough = 8 << 10 // for a licence at the top
	for _, kind := range foreignKinds {
		if kind.pattern.Match(text[:min(len(text), enough)]) {
			return kind.what
		}
	}
	return ""
}

// checkNotMoves refuses the header of a list of moves. Which of its two places is meant, and in what unit, would be a guess.
func checkNotMoves(fields []string) error {
	titles := lo.Map(fields, func(field string, _ int) string { return parseTitle(field, name) })
	switch {
	case !lo.Every(titles, []string{"fromx", "fromy", "tox", "toy"}):
		return nil
	case slices.Contains(titles, "net"):
		return diag.New("moves-for-places", nil)
	}
	return errors.New("the file is a list of moves, as solve writes it; to use its old or its new places, rename those two columns x and y")
}

// lookalikes are the tables that get given in place of each other.
var lookalikes = []*schema{pointSchema, weightSchema, boxSchema, rectSchema}

// checkKindOfHeader refuses a header that is not this table's, but another's.
func (s *schema) checkKindOfHeader(fields []string) error {
	isSize := func(field string) bool {
		return slices.Contains([]string{"w", "width", "dx"}, parseTitle(field, length))
	}
	if len(fields) >= 4 && slices.ContainsFunc(fields, isSize) {
		return errors.New("the header names a width, but a rectangle is given by two corners; a row is " + s.usage)
	}
	for _, other := range lookalikes {
		if header := other.byTitles(fields, column.rank); header != nil && len(header.ignored()) == 0 {
			return fmt.Errorf("this is the header of a table of %s, but a row of this table is %s", other.what, s.usage)
		}
	}
	return nil
}

// explainNoRows says what is wrong with a file in which nothing fits.
func (t *table) explainNoRows(titles []title) error {
	s, first, row := t.schema, titles[0], titles[max(0, slices.IndexFunc(titles, title.hasData))]
	t.row.line = first.line
	needed := lo.Reject(s.columns, func(col column, _ int) bool { return col.optional })
	found, lacking := lo.FilterReject(needed, func(col column, _ int) bool {
		return slices.ContainsFunc(first.fields, func(field string) bool { return col.rank(field) >= 0 })
	})
	if len(found) > 0 && len(lacking) > 0 && !first.hasData() {
		return fmt.Errorf("the header %v has no column %s; a row is %s", first, lacking[0].titles[0], s.usage)
	}
	t.row.line = row.line
	other, isOther := lo.Find(lookalikes, func(other *schema) bool { return other.fitsByShape(row.fields) })
	switch complete := row.written == len(row.fields); {
	case isOther && complete:
		return fmt.Errorf("%v looks like a row of %s, but a row of this table is %s", row, other.what, s.usage)
	case len(row.fields) == bumpFields && lo.EveryBy(row.fields[2:], isNumeric) && !isNumeric(row.fields[1]):
		return fmt.Errorf("%v looks like a row of a list of moves, in database units, but a row of this table is %s", row, s.usage)
	case s.byShape(row.written) != nil && (slices.Contains(row.fields[1:], "") || !complete):
		return fmt.Errorf("%v has an empty cell; a row is %s", row, s.usage)
	case !first.hasData() && row.hasData() && len(first.fields) == len(row.fields):
		t.row.line = first.line
		return fmt.Errorf("the header %v does not say which column is which; name them as in %s", first, s.usage)
	}
	return fmt.Errorf("%v is neither a row nor a header; a row is %s, and a comment starts with #", row, s.usage)
}
