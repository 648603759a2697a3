package table

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/padsnap/padsnap/geom"
)

// A spreadsheet often has rows of totals or averages. But sum and max are also
// names of nets, so a row is skipped only if its numbers bear its label out.

type statistic int

const (
	noStatistic statistic = iota
	sum
	mean
	least
	most
	count
)

// statisticOf returns what a label such as "Grand total:" stands for.
func statisticOf(label string) statistic {
	if !strings.Contains(label, " ") && strings.ContainsFunc(label, unicode.IsDigit) { // as most names of a large table
		return noStatistic
	}
	for word := range strings.SplitSeq(label, " ") {
		word = strings.Trim(word, ":.()=")
		switch strings.ToLower(word) {
		case "total", "totals", "subtotal", "sub-total", "grandtotal", "grand_total", "all", "overall", "σ", "∑", "sum", "sums",
			"summe", "gesamt", "gesamtergebnis", "ergebnis",
			"somme", "totale", "totaal", "suma", "summa", "итого", "合計", "合计", "总计", "總計", "합계":
			return sum
		case "average", "avg", "mean", "mittelwert", "moyenne", "平均":
			return mean
		}
		switch word { // in lower case these are too likely to be names
		case "Min", "Minimum", "MIN":
			return least
		case "Max", "Maximum", "MAX":
			return most
		case "Count", "COUNT":
			return count
		}
	}
	return noStatistic
}

// A tally has each statistic but the mean for one column of some rows.
type tally [count + 1]float64

func (t *tally) add(value float64) {
	if t[count] == 0 {
		t[least], t[most] = value, value
	}
	*t = tally{sum: t[sum] + value, least: min(t[least], value), most: max(t[most], value), count: t[count] + 1}
}

// has reports whether a value, which may be rounded by so much, is a statistic of the tally.
func (t *tally) has(s statistic, value, rounding float64) bool {
	const roundingShare = 0.01 // how far a total may be off, since cells are saved as they are displayed
	switch s {
	case sum:
		return math.Abs(value-t[sum]) <= max(rounding, roundingShare*math.Abs(t[sum]), 1e-9)
	case mean:
		return math.Abs(value-t[sum]/t[count]) <= rounding+1e-9*math.Abs(value)
	}
	return value == t[s]
}

// skipTotals reports whether the current row only sums up others, and warns if so.
func (t *table) skipTotals() bool {
	if !t.schema.totals {
		return false
	}
	label, s := t.label(t.row.fields)
	if s == noStatistic {
		return false
	}
	if t.totals == nil {
		t.totals = t.findTotals()
	}
	switch line := t.row.line; {
	case t.totals[line] && label == "":
		t.warnf(line, "the row without a name holds the totals of the others, and is skipped")
	case t.totals[line]:
		t.warnf(line, "the row %.40q sums up other rows, and is skipped", label)
	case label != "" && t.schema.fits(t.layout, t.row.fields) && !t.row.ahead().next():
		t.warnf(line, "the last row, %.40q, is used like any other, since its numbers do not sum them up", label)
	}
	return t.totals[t.row.line]
}

// label returns a row's name or, if it has none, a word such as Total from a spare column,
// and what the row would hold if it were a summary. One that lacks its name may be a sum.
func (t *table) label(fields []string) (string, statistic) {
	if own := t.layout.cell(fields, 0); own != "" {
		return own, statisticOf(own)
	}
	for f, field := range fields {
		if t.layout.header != nil && !slices.Contains(t.layout.place, f) && statisticOf(field) != noStatistic {
			return field, statisticOf(field)
		}
	}
	if t.layout.place[0] == unused {
		return "", noStatistic
	}
	return "", sum
}

// findTotals returns the lines that sum up the rows above them, those since the
// last total, or all that have plain names. A nameless one counts only among such.
func (t *table) findTotals() map[int]bool {
	lines, width := map[int]bool{}, len(t.schema.columns)
	named, above, group := make([]tally, width), make([]tally, width), make([]tally, width)
	for rows := t.body.ahead(); rows.next(); {
		if _, s := t.label(rows.fields); !rows.comment && s == noStatistic {
			t.addRow(rows.fields, named)
		}
	}
	for rows := t.body.ahead(); rows.next(); {
		label, _ := t.label(rows.fields)
		switch {
		case rows.comment:
		case t.sumsUp(rows.fields, named) || label != "" && (t.sumsUp(rows.fields, above) || t.sumsUp(rows.fields, group)):
			lines[rows.line] = true
			clear(group)
		default:
			t.addRow(rows.fields, above)
			t.addRow(rows.fields, group)
		}
	}
	return lines
}

func (t *table) addRow(fields []string, tallies []tally) {
	for c := range tallies {
		if n, ok := parseNumeral(t.layout.cell(fields, c)); ok {
			tallies[c].add(n.Value.Float())
		}
	}
}

// sumsUp reports whether each length in a row is a statistic of its column. It takes
// rows that differ to tell, unless the label is beyond doubt.
func (t *table) sumsUp(fields []string, tallies []tally) bool {
	label, s := t.label(fields)
	telling := slices.Contains(strings.Fields(label), "Total")
	for c, col := range t.schema.columns {
		if col.kind != length {
			continue
		}
		n, ok := parseNumeral(t.layout.cell(fields, c))
		rounding := math.Pow10(-n.Decimals) / 2
		if label == strings.ToLower(label) && n.Decimals == 0 {
			rounding = 0 // a net at whole numbers near the sum is likelier than a total rounded so far
		}
		if s == noStatistic || !ok || tallies[c][count] == 0 || !tallies[c].has(s, n.Value.Float(), rounding) {
			return false
		}
		telling = telling || tallies[c][least] != tallies[c][most]
	}
	return telling
}

// endsInSums reports whether the last of several points is the sum of the others.
func endsInSums(p *Points) bool {
	if len(p.At) < 3 || len(p.At) == 3 && p.Places == 0 { // chance is too likely
		return false
	}
	others, last := p.At[:len(p.At)-1], p.At[len(p.At)-1]
	var total geom.Point // an overflow could only cost a warning
	for _, at := range others {
		total = total.Add(at)
	}
	return total == last && total.X != 0 && total.Y != 0 && !slices.Contains(others, last)
}
