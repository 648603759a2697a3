package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/glob"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

const (
	weightPlaces = 6 // more would leave too few digits for the weighted total
	maxWeight    = 1e9
)

var weightSchema = &schema{
	columns: []column{
		{[]string{"name", "glob", "pattern", "net", "terminal"}, name, true},
		{[]string{"weight", "weights", "factor"}, number, false},
	},
	shapes: [][]int{{0, 1}},
	usage:  "name,weight",
}

// Weights are the rules of a weights file.
type Weights struct {
	// Scale makes the weights whole: it is what a weight of 1 becomes.
	Scale decimal.Scale

	path      string
	rules     []rule         // the one that wins comes first
	exact     map[string]int // the rules without a wildcard, by name
	firstGlob int            // they come before this rule
	warnings  []string
}

type rule struct {
	pattern string
	weight  decimal.Number
	line    int
}

// rank is higher for a rule that says more about a name.
func (r rule) rank() int {
	if !glob.IsPattern(r.pattern) {
		return 1 << 30
	}
	return len(r.pattern) - strings.Count(r.pattern, "*")
}

// ReadWeights reads rows of a name or glob and a positive weight.
func ReadWeights(path string) (*Weights, error) {
	var r Reader
	w := &Weights{path: path, Scale: 1, exact: map[string]int{}}
	rounded := false
	err := r.read(path, weightSchema, func(t *table) error {
		written, unit, err := t.number(1)
		weight := written.Round(weightPlaces)
		whole, _, tooLarge := decimal.Scale(1).Round(weight)
		switch {
		case err != nil:
			return err
		case t.name(0) == "":
			return errors.New("the name is missing; a row is " + t.usage)
		case unit != nil || weight.Sign() <= 0 || tooLarge != nil || whole > maxWeight:
			return fmt.Errorf("the weight is %.40q; it must be a number from 0.000001 to 10^9", t.cell(t.fields, 1))
		case weight != written && !rounded:
			rounded = true
			t.warnf("weights are rounded to %d decimal places", weightPlaces)
		}
		w.Scale = max(w.Scale, decimal.Pow10(weight.Places()))
		w.rules = append(w.rules, rule{glob.Plain(textfile.UTF8(t.name(0))), weight, t.line})
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(w.rules, func(a, b rule) int { return cmp.Or(b.rank()-a.rank(), b.line-a.line) })
	for i, rule := range slices.Backward(w.rules) {
		if !glob.IsPattern(rule.pattern) {
			w.exact[rule.pattern] = i
			w.firstGlob++
		}
	}
	if w.warnings = r.Warnings; w.rules == nil {
		w.warnings = append(w.warnings, path+" has no weights")
	}
	return w, nil
}

// For returns the weights of count terminals, times Scale. Of the rules that
// match a terminal's name or net, the most specific wins, and of those the
// last. With none, the weight is 1.
func (w *Weights) For(count int, terminal func(i int) (name, net string)) (weights []int64, warnings []string) {
	used := make([]bool, len(w.rules))
	weights = slices.Repeat([]int64{int64(w.Scale)}, count)
	for i := range weights {
		name, net := terminal(i)
		if best := min(w.find(textfile.UTF8(name)), w.find(textfile.UTF8(net))); best < len(w.rules) {
			used[best] = true
			weights[i], _, _ = w.Scale.Round(w.rules[best].weight) // exact and in range, as it was read
		}
	}
	var idle []rule
	for i, rule := range w.rules {
		if !used[i] {
			idle = append(idle, rule)
		}
	}
	if len(idle) == 0 {
		return weights, w.warnings
	}
	first := slices.MinFunc(idle, func(a, b rule) int { return a.line - b.line })
	warning := fmt.Sprintf("%s:%d: %.60q sets the weight of no terminal", w.path, first.line, first.pattern)
	if len(idle) > 1 {
		warning += fmt.Sprintf(" (%d such rows in all)", len(idle))
	}
	return weights, append(slices.Clip(w.warnings), warning)
}

// find returns the index of the first rule that matches name, or len(w.rules).
func (w *Weights) find(name string) int {
	if name == "" {
		return len(w.rules)
	}
	if i, ok := w.exact[glob.Plain(name)]; ok {
		return i
	}
	i := w.firstGlob
	for i < len(w.rules) && !glob.Match(w.rules[i].pattern, name) {
		i++
	}
	return i
}
