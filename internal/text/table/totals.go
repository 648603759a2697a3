package table

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/padsnap/padsnap/geom"
)

// A spreadsheet often has rows of totals or averages. But sum and max are also
// names of nets, so a row is skipped only if its numbers bear its label out.

// roundingShare is how far a total may be off, since cells are saved as they are displayed.
const roundingShare = 0.01

// A tally sums up one column of some rows.
type tally struct{ count, sum, least, most float64 }

func (t *tally) add(value float64) {
	if t.count == 0 {
		t.least, t.most = value, value
	}
	*t = tally{t.count + 1, t.sum + value, min(t.least, value), max(t.most, value)}
}

// A statistic reports whether a value, which may be rounded by so much, is its result.
type statistic func(t tally, value, rounding float64) bool

func isSum(t tally, value, rounding float64) bool {
	return math.Abs(value-t.sum) <= max(rounding, roundingShare*math.Abs(t.sum), 1e-9)
}

func isMean(t tally, value, rounding float64) bool {
	return math.Abs(value-t.sum/t.count) <= rounding+1e-9*math.Abs(value)
}

// statisticOf returns what a label such as "Grand total:" stands for, or nil.
func statisticOf(label string) statistic {
	if isNumbered(label) {
		return nil
	}
	for word := range strings.SplitSeq(label, " ") {
		switch word = strings.Trim(word, ":.()="); strings.ToLower(word) {
		case "total", "totals", "subtotal", "sub-total", "grandtotal", "grand_total", "all", "overall", "σ", "∑", "sum", "sums",
			"summe", "gesamt", "gesamtergebnis", "ergebnis",
			"somme", "totale", "totaal", "suma", "summa", "итого", "合計", "合计", "总计", "總計", "합계":
			return isSum
		case "average", "avg", "mean", "mittelwert", "moyenne", "平均":
			return isMean
		}
		switch word { // in lower case these are too likely to be names
		case "Min", "Minimum", "MIN":
			return func(t tally, value, _ float64) bool { return value == t.least }
		case "Max", "Maximum", "MAX":
			return func(t tally, value, _ float64) bool { return value == t.most }
		case "Count", "COUNT":
			return func(t tally, value, _ float64) bool { return value == t.count }
		}
	}
	return nil
}

// isNumbered quickly tells most names of a large table: one word with a digit in it.
func isNumbered(label string) (hasDigit bool) {
	for i := range len(label) {
		if label[i] == ' ' {
			return false
		}
		hasDigit = hasDigit || label[i]-'0' <= 9
	}
	return hasDigit
}

// skipTotals reports whether the current row only sums up others, and warns if so.
func (t *table) skipTotals() bool {
	if t.columns[0].kind != name || t.columns[1].kind != length || t.statisticIn(t.fields) == nil {
		return false
	}
	if t.totals == nil {
		t.totals = t.findTotals()
	}
	switch label := t.label(t.fields); {
	case t.totals[t.line] && label == "":
		t.warnf("the row without a name holds the totals of the others, and is skipped")
	case t.totals[t.line]:
		t.warnf("the row %.40q sums up other rows, and is skipped", label)
	case label != "" && t.fits(t.layout, t.fields) && !t.ahead().next():
		t.warnf("the last row, %.40q, is used like any other, since its numbers do not sum them up", label)
	}
	return t.totals[t.line]
}

// label returns a row's name or, if it has none, a word such as Total from a spare column.
func (t *table) label(fields []string) string {
	if own := t.cell(fields, 0); own != "" || t.header == nil {
		return own
	}
	for f, field := range fields {
		if field != "" && !slices.Contains(t.place, f) && statisticOf(field) != nil {
			return field
		}
	}
	return ""
}

// statisticIn returns what a row would hold if it were a summary. One that lacks its name may be a sum.
func (t *table) statisticIn(fields []string) statistic {
	if label := t.label(fields); label != "" || t.place[0] == unused {
		return statisticOf(label)
	}
	return isSum
}

// findTotals returns the lines that sum up the rows above them, those since the
// last total, or all that have plain names. A nameless one counts only among such.
func (t *table) findTotals() map[int]bool {
	lines := map[int]bool{}
	named, above, group := make([]tally, len(t.columns)), make([]tally, len(t.columns)), make([]tally, len(t.columns))
	for rows := t.body.ahead(); rows.next(); {
		if !rows.comment && t.statisticIn(rows.fields) == nil {
			t.addRow(named, rows.fields)
		}
	}
	for rows := t.body.ahead(); rows.next(); {
		is, hasLabel := t.statisticIn(rows.fields), t.label(rows.fields) != ""
		sumsUp := func(some []tally) bool { return t.sumsUp(is, some, rows.fields) }
		switch {
		case rows.comment:
		case is != nil && (sumsUp(named) || hasLabel && (sumsUp(above) || sumsUp(group))):
			lines[rows.line] = true
			clear(group)
		default:
			t.addRow(above, rows.fields)
			t.addRow(group, rows.fields)
		}
	}
	return lines
}

func (t *table) addRow(tallies []tally, fields []string) {
	for c, col := range t.columns {
		if value, _, ok := roughly(t.cell(fields, c)); ok && col.kind == length {
			tallies[c].add(value)
		}
	}
}

// sumsUp reports whether each length in a row is a statistic of its column. It takes
// rows that differ to tell, unless the label is beyond doubt.
func (t *table) sumsUp(is statistic, tallies []tally, fields []string) bool {
	label, telling := t.label(fields), false
	for c, col := range t.columns {
		if col.kind != length {
			continue
		}
		value, rounding, ok := roughly(t.cell(fields, c))
		if label == strings.ToLower(label) && rounding >= 0.5 {
			rounding = 0 // a net at whole numbers near the sum is likelier than a total rounded so far
		}
		if !ok || tallies[c].count == 0 || !is(tallies[c], value, rounding) {
			return false
		}
		telling = telling || tallies[c].least != tallies[c].most
	}
	return telling || slices.Contains(strings.Fields(label), "Total")
}

// roughly returns a cell's number, and half a unit of its last place.
func roughly(cell string) (value, rounding float64, ok bool) {
	n, ok := parseNumeral(cell)
	value, err := strconv.ParseFloat(n.plain, 64)
	_, fraction, _ := strings.Cut(n.plain, ".")
	return value, math.Pow10(-len(fraction)) / 2, ok && err == nil
}

// endsInSums reports whether the last of several points is the sum of the others.
func endsInSums(p *Points) bool {
	enough := 4 // with fewer, chance is too likely
	if p.Places > 0 {
		enough = 3
	}
	if len(p.At) < enough {
		return false
	}
	others, last := p.At[:len(p.At)-1], p.At[len(p.At)-1]
	var sum geom.Point // an overflow could only cost a warning
	for _, at := range others {
		sum = sum.Add(at)
	}
	return sum == last && sum.X != 0 && sum.Y != 0 && !slices.Contains(others, last)
}
