package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/samber/lo"
)

// This file recognizes a file that was given in place of another.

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

// checkNotMoves refuses the header of what --moves or solve writes. Which of
// its two places is meant, and in what unit, would be a guess.
func checkNotMoves(fields []string) error {
	if len(fields) < 4 {
		return nil
	}
	titles := lo.Map(fields, func(field string, _ int) string { return parseTitle(field, name) })
	switch {
	case !lo.Every(titles, []string{"fromx", "fromy", "tox", "toy"}):
		return nil
	case slices.Contains(titles, "net"):
		return errors.New("the file is a list of moves in database units, as --moves writes it; for the final places in microns, write a bump map with --bmap")
	}
	return errors.New("the file is a list of moves, as solve writes it; to use its old or its new places, rename those two columns x and y")
}

// A tableKind is a schema with what its tables are called.
type tableKind struct {
	*schema
	what string
}

func tableKinds() []tableKind {
	return []tableKind{{pointSchema, "points or sites"}, {weightSchema, "weights"}, {boxSchema, "boxes"}, {rectSchema, "rectangles"}}
}

// otherKind says which table a record would be a row of, or returns "".
func (t *table) otherKind(fields []string) string {
	for _, kind := range tableKinds() {
		if kind.fitsByShape(fields) {
			return "a row of " + kind.what
		}
	}
	if len(fields) == bumpFields && lo.EveryBy(fields[2:], isNumeric) && !isNumeric(fields[1]) {
		return "a row of a list of moves, in database units"
	}
	return ""
}

// checkKindOfHeader refuses a header that is not this table's, but another's.
func (t *table) checkKindOfHeader(fields []string) error {
	isSize := func(field string) bool {
		return slices.Contains([]string{"w", "width", "dx"}, parseTitle(field, length))
	}
	if len(fields) >= 4 && slices.ContainsFunc(fields, isSize) {
		return errors.New("the header names a width, but a rectangle is given by two corners; a row is " + t.usage)
	}
	for _, kind := range tableKinds() {
		if header, _ := kind.byHeader(fields); header != nil && len(header.ignored()) == 0 {
			return fmt.Errorf("this is the header of a table of %s, but a row of this table is %s", kind.what, t.usage)
		}
	}
	return nil
}
