package table

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/glob"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

var (
	patternColumn = column{[]string{"name", "glob", "pattern", "net", "terminal"}, name, true}

	weightSchema = &schema{
		what:    "weights",
		columns: []column{patternColumn, {[]string{"weight", "weights", "factor"}, number, false}},
		shapes:  [][]int{{0, 1}},
		usage:   "name,weight",
	}
	limitSchema = &schema{
		what:    "limits",
		columns: []column{patternColumn, {[]string{"limit", "limits", "maxmove", "move", "distance", "maxdistance", "max"}, length, false}},
		shapes:  [][]int{{0, 1}},
		usage:   "name,limit",
	}
)

// byName is a table whose rows give a value to the terminals that a name or glob matches.
type byName struct {
	path     string
	schema   *schema
	patterns []string
	values   []decimal.Number
	lines    []int
	warnings []string
}

func readByName(path string, s *schema, readValue func(*table) (decimal.Number, error)) (*byName, error) {
	b, r := &byName{path: path, schema: s}, Reader{Unit: new(decimal.Unit)}
	err := r.read(path, s, func(t *table) error {
		pattern, errName := t.key()
		value, err := readValue(t)
		b.patterns, b.values, b.lines = append(b.patterns, pattern), append(b.values, value), append(b.lines, t.row.line)
		return cmp.Or(errName, err)
	})
	if b.warnings = r.Warnings; b.values == nil {
		b.warnings = append(b.warnings, path+" has no "+s.what)
	}
	return b, err
}

// assign returns a value for each of count terminals. Of the rows that match any
// of a terminal's names, the most specific wins, and of those the last.
func (b *byName) assign(count int, names func(i int) []string, otherwise int64, convert func(decimal.Number) int64) ([]int64, []string) {
	set, idle := glob.NewSet(b.patterns), slices.Repeat([]bool{true}, len(b.patterns))
	values := slices.Repeat([]int64{otherwise}, count)
	var inUTF8 []string
	for i := range values {
		inUTF8 = inUTF8[:0]
		for _, name := range names(i) {
			inUTF8 = append(inUTF8, textfile.UTF8(name))
		}
		if row := set.Best(inUTF8...); row != glob.None {
			idle[row], values[i] = false, convert(b.values[row])
		}
	}
	first := slices.Index(idle, true)
	if first < 0 {
		return values, b.warnings
	}
	warning := fmt.Sprintf("%s:%d: %.60q sets the %s of no terminal", b.path, b.lines[first], glob.Plain(b.patterns[first]), b.schema.columns[1].titles[0])
	if all := lo.Count(idle, true); all > 1 {
		warning += fmt.Sprintf(" (%d such rows in all)", all)
	}
	return values, append(slices.Clip(b.warnings), warning)
}

// Weights are the rows of a weights file.
type Weights struct {
	// Scale makes the weights whole: it is what a weight of 1 becomes.
	Scale decimal.Scale

	rows *byName
}

// ReadWeights reads rows of a name or glob and a positive weight.
func ReadWeights(path string) (w *Weights, err error) {
	const places, heaviest = 6, 1e9 // more would leave too few digits for the weighted total
	w, rounded := &Weights{Scale: 1}, false
	w.rows, err = readByName(path, weightSchema, func(t *table) (decimal.Number, error) {
		written, unit, err := t.number(t.cell(1), 1)
		weight := written.Round(places)
		switch {
		case err != nil:
			return weight, err
		case unit != nil || weight.Sign() <= 0 || weight.Round(0).Float() > heaviest:
			return weight, fmt.Errorf("the weight is %.40q; it must be a number from 0.000001 to 10^9", t.cell(1))
		case weight != written && !rounded:
			rounded = true
			t.warnf(t.row.line, "weights are rounded to %d decimal places", places)
		}
		w.Scale = max(w.Scale, decimal.Pow10(weight.Places()))
		return weight, nil
	})
	return w, err
}

// ForNames returns the weights of count terminals, times Scale. A terminal that no row matches weighs 1.
func (w *Weights) ForNames(count int, names func(i int) []string) (weights []int64, warnings []string) {
	return w.rows.assign(count, names, int64(w.Scale), func(weight decimal.Number) int64 {
		whole, _, _ := w.Scale.Round(weight) // exact and in range, as it was read
		return whole
	})
}

// NoLimit is the limit of a terminal that no row matches.
const NoLimit = -1

// Limits are the rows of a file that says how far terminals may move.
type Limits struct{ rows *byName }

// ReadLimits reads rows of a name or glob and a length in microns.
func ReadLimits(path string) (*Limits, error) {
	const furthest = 1e6
	rows, err := readByName(path, limitSchema, func(t *table) (decimal.Number, error) {
		limit, err := t.length(1)
		if err == nil && (limit.Sign() < 0 || limit.Float() > furthest) {
			err = fmt.Errorf("the limit is %.40q; it must be a length from 0 to 10^6 um", t.cell(1))
		}
		return limit, err
	})
	return &Limits{rows}, err
}

// For returns the limits of count terminals in the units of a scale, rounded down.
func (l *Limits) For(count int, scale decimal.Scale, names func(i int) []string) (limits []int64, warnings []string) {
	return l.rows.assign(count, names, NoLimit, scale.Floor)
}
