package job

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/app/option"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/legalize"
)

// A hint says that an option's lengths may not be what the user meant.
type hint struct {
	flag, text string
	likely     bool // worth a warning, though the job does not fail
}

type hints []hint

// Lengths in microns between these are never in doubt by their size alone. The
// finest bonds are ten times the first apart, and few bumps more than the second.
const usualLeast, usualMost = 0.02, 200

// unitHints looks at every option that takes a length, beside the first die.
func unitHints(s *option.Settings, d *design.Design) (found hints) {
	if d.DEF.Die == nil {
		return nil
	}
	die, dbu := d.DEF.Die.Box, float64(d.DBU)
	side := float64(max(die.Dx(), die.Dy())) / dbu
	farthest := float64(max(die.Max.X, die.Max.Y, -die.Min.X, -die.Min.Y)) / dbu
	for _, given := range []struct {
		flag    string
		lengths []decimal.Number
		most    float64 // that makes sense on this die
	}{
		{"--pitch", slices.Compact(slices.Clone(s.Sites.Pitch)), side},
		{"--origin", s.Sites.Origin, farthest + side},
		{"--keepout", lo.FromSlicePtr(lo.Compact([]*decimal.Number{s.Sites.Keepout})), side / 2},
		{"--region", s.Sites.Region, farthest + side},
		{"--max-move", lo.FromSlicePtr(lo.Compact([]*decimal.Number{s.Solver.MaxMove})), 2 * side},
		{"--mate-offset", s.Stacking.Offset, farthest + side},
	} {
		if text, likely := unitHint(given.lengths, given.most, d); text != "" {
			found = append(found, hint{given.flag, given.flag + " " + text, likely})
		}
	}
	if p := s.Sites.Pitch; p != nil && p[0] != p[1] && p[0].Places()+p[1].Places() == 0 {
		found = append(found, hint{flag: "--pitch", text: fmt.Sprintf("--pitch %s,%s is %[1]s by %[2]s um; decimals take a point, as in %[1]s.%[2]s", p[0], p[1])})
	}
	return found
}

func unitHint(lengths []decimal.Number, most float64, d *design.Design) (text string, likely bool) {
	microns := lo.Map(lengths, func(n decimal.Number, _ int) float64 {
		x, _ := strconv.ParseFloat(n.String(), 64) // a range error leaves an infinity, which will do
		return x
	})
	times := func(factor, divisor float64) string {
		return strings.Join(lo.Map(microns, func(x float64, _ int) string { return strconv.FormatFloat(x*factor/divisor, 'g', 10, 64) }), ",")
	}
	largest, whole := 0.0, true
	for _, x := range microns {
		largest, whole = max(largest, math.Abs(x)), whole && x == math.Trunc(x)
	}
	die, scale := d.DEF.Die.Box, decimal.Scale(d.DBU)
	fromUnits := times(1, float64(d.DBU))
	if fromNanometres := times(1, 1000); fromNanometres != fromUnits {
		fromUnits += " (or, as nanometres, " + fromNanometres + ")"
	}
	switch {
	case largest > most:
		return fmt.Sprintf("%s is out of scale for a die of %s by %s um: lengths are in microns, and %[1]s database units would be %[4]s",
			times(1, 1), scale.Format(die.Dx()), scale.Format(die.Dy()), fromUnits), true
	case largest > usualMost && whole:
		return fmt.Sprintf("%s is in microns; so many database units would be %s", times(1, 1), fromUnits), false
	case largest > 0 && largest < usualLeast:
		return fmt.Sprintf("%s is in microns; so many millimetres would be %s", times(1, 1), times(1000, 1)), false
	}
	return "", false
}

// explain adds to an error the hints that may be behind it.
func (all hints) explain(err error) error {
	if err == nil {
		return nil
	}
	message := err.Error()
	for _, h := range all {
		if h.likely || errors.Is(err, legalize.ErrInfeasible) || strings.Contains(message, strings.TrimPrefix(h.flag, "--")) {
			err = fmt.Errorf("%w\n%s", err, h.text)
		}
	}
	return err
}

// warnings returns the hints that stand though the lengths have been taken.
func (all hints) warnings() []string {
	return lo.FilterMap(all, func(h hint, _ int) (string, bool) { return h.text, h.likely })
}
