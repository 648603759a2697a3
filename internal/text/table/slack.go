package table

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"
	"unicode"

	"github.com/padsnap/padsnap/internal/text/decimal"
)

var slackSchema = &schema{
	what: "slacks",
	columns: []column{
		{[]string{"name", "net", "pin", "netname", "pinname", "endpoint", "object"}, name, true},
		{[]string{"slack", "slacks", "setupslack", "worstslack", "maxslack", "slackmax"}, duration, false},
		{[]string{"drive", "drivepsff", "drivepsperff", "drivenspf", "drivensperpf", "drivekohm"}, number, true},
	},
	shapes: [][]int{{0, 1}, {0, 1, 2}},
	usage:  "name,slack or name,slack,drive",
	ragged: true,
}

// infinity is what timers write for the slack of a pin on no constrained path.
var infinity = regexp.MustCompile(`(?i)^(\+?inf(inity)?|∞|unconstrained)$`)

// timeUnits has the power of ten that turns each into picoseconds.
var timeUnits = map[string]decimal.Unit{
	"fs": -3, "ps": 0, "picoseconds": 0, "ns": 3, "nanoseconds": 3, "us": 6, "\u00b5s": 6, "\u03bcs": 6, "ms": 9, "s": 12, "seconds": 12,
}

// timeUnitOf returns the unit of time that a title names, or nil.
func timeUnitOf(title string) *decimal.Unit {
	for _, word := range append(wordsOf(strings.ToLower(title)), wordsOf(title)...) {
		if unit, ok := timeUnits[word]; ok {
			return &unit
		}
	}
	return nil
}

// cutTimeUnit splits a cell such as "12 ps".
func cutTimeUnit(cell string) (digits string, unit *decimal.Unit) {
	digits = strings.TrimRightFunc(cell, unicode.IsLetter)
	if unit, ok := timeUnits[strings.ToLower(cell[len(digits):])]; ok {
		return strings.TrimSpace(digits), &unit
	}
	return cell, nil
}

// A Slack is a row of a timer's figures.
type Slack struct {
	Name  string  // of a net, or of a pin as instance/pin, in UTF-8; it may be a glob
	Slack float64 // in ps; +Inf if there is no limit
	Drive float64 // the ps that one more fF costs; 0 if the row does not say
	Line  int
}

// These bound what a timer can mean. Some write 1e30 for no limit.
const (
	longestSlack = 1e12 // ps
	weakestDrive = 1e6  // ps per fF
)

// ReadSlacks reads rows of a name, a slack and optionally a drive.
func ReadSlacks(path string) (rows []Slack, warnings []string, err error) {
	var r Reader
	hasUnit, largest := false, 0.0
	err = r.read(path, slackSchema, func(t *table) error {
		name, errName := t.key()
		slack, unit, errSlack := t.slack()
		drive, errDrive := t.drive()
		rows, hasUnit = append(rows, Slack{name, slack, drive, t.row.line}), hasUnit || unit != nil
		if !math.IsInf(slack, 1) {
			largest = max(largest, math.Abs(slack))
		}
		return cmp.Or(errName, errSlack, errDrive)
	})
	const leastSpread = 5 // ps: the slacks of a design spread over more than one gate's delay
	switch {
	case err == nil && len(rows) == 0:
		err = fmt.Errorf("%s has no slacks; see whether the timer wrote it to the end", path)
	case !hasUnit && largest > 0 && largest < leastSpread:
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s: all slacks are within %g ps of zero; if they are ns, give their column the header slack_ns", path, largest))
	}
	return rows, r.Warnings, err
}

// slack returns that of the current row in ps, and the unit that the file names for it, if any.
func (t *table) slack() (float64, *decimal.Unit, error) {
	if infinity.MatchString(t.cell(1)) {
		return math.Inf(1), nil, nil
	}
	digits, unit := cutTimeUnit(t.cell(1))
	value, lengthUnit, err := t.number(digits, 1)
	if unit = cmp.Or(unit, t.layout.unit[1]); unit != nil {
		value = value.Shift(int(*unit))
	}
	slack := value.Float()
	if err == nil && (lengthUnit != nil || slack < -longestSlack) {
		err = fmt.Errorf("the slack is %.40q; it must be a time, or INF for no limit", t.cell(1))
	}
	if slack > longestSlack {
		slack = math.Inf(1)
	}
	return slack, unit, err
}

func (t *table) drive() (float64, error) {
	if t.cell(2) == "" {
		return 0, nil
	}
	value, unit, err := t.number(t.cell(2), 2)
	if err == nil && (unit != nil || value.Sign() < 0 || value.Float() > weakestDrive) {
		err = fmt.Errorf("the drive is %.40q; it must be the ps that one more fF costs, from 0 to 10^6", t.cell(2))
	}
	return value.Float(), err
}
