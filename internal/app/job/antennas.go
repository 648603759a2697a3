package job

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/antenna"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/textfile"
	"github.com/padsnap/padsnap/internal/wire"
)

// antennaFindings are the antenna violations of one die that count in its verdict, and the rules that could not be checked.
type antennaFindings struct {
	violations []antenna.Violation
	unchecked  []wire.Unchecked
}

func (a antennaFindings) markers() []drc.Marker {
	return lo.Map(a.violations, func(v antenna.Violation, _ int) drc.Marker { return v.Marker() })
}

// antennaRules returns nil if there is nothing to check. Under --antennas it says so, and returns the rules that cannot be checked.
func (j *job) antennaRules(prefix string, m *bond.Model) (rules *antenna.Rules, unchecked []wire.Unchecked) {
	rules = m.Antennas()
	switch {
	case !j.Timing.Antennas:
		return rules, nil
	case rules == nil:
		j.log.warn(prefix + "--antennas checks nothing, since no layer of the LEF has an antenna ratio")
		return nil, nil
	}
	for _, u := range rules.Unchecked {
		unchecked = append(unchecked, wire.Unchecked{Layer: u.Layer, Rule: u.Rule})
	}
	return rules, unchecked
}

// checkAntennas adds the new antenna violations of each die to its markers under --antennas, and otherwise warns of them.
func (j *job) checkAntennas(ctx context.Context, st *stack.Stack, dies []mended) ([]antennaFindings, error) {
	found := make([]antennaFindings, len(dies))
	for i, d := range st.Dies {
		prefix := namesOf(st).prefix(i, "")
		rules, unchecked := j.antennaRules(prefix, d.Model)
		if rules == nil {
			continue
		}
		fresh, worse, err := dies[i].CheckAntennas(ctx, d.Model, rules, j.threads)
		if err != nil {
			return nil, err
		}
		j.warnOfAntennas(prefix, "%s that the input had got worse, such as %s", d.Model.Index, worse)
		if !j.Timing.Antennas {
			j.warnOfAntennas(prefix, "the run adds %s, such as %s; --antennas lists them, and counts them in the verdict", d.Model.Index, fresh)
			continue
		}
		found[i] = antennaFindings{fresh, unchecked}
		dies[i].Markers, dies[i].Unchecked = append(dies[i].Markers, found[i].markers()...), append(dies[i].Unchecked, unchecked...)
	}
	return found, nil
}

// warnOfAntennas fills a format with the number of some violations, and with the worst of them.
func (j *job) warnOfAntennas(prefix, format string, x *design.Index, violations []antenna.Violation) {
	if len(violations) == 0 {
		return
	}
	worst := antennaReport(x, lo.MaxBy(violations, func(a, b antenna.Violation) bool { return a.Ratio/a.Limit > b.Ratio/b.Limit }))
	j.log.warn(prefix + fmt.Sprintf(format, report.Count(len(violations), "antenna violation"),
		fmt.Sprintf("net %s on %s, with a ratio of %g for a limit of %g", worst.Net, worst.Layer, worst.Ratio, worst.Limit)))
}

// findAntennas checks a whole design under --antennas. An older design, if there is one, takes away the violations that it has too.
func (j *job) findAntennas(ctx context.Context, designs []findings) (found antennaFindings, err error) {
	if !j.Timing.Antennas {
		return found, nil
	}
	model := func(f findings) *bond.Model {
		return bond.NewModel(f.index, f.rules, nil, bond.GuessBondCuts(f.index.Design))
	}
	now := designs[0]
	rules, unchecked := j.antennaRules("", model(now))
	if rules == nil {
		return found, nil
	}
	for _, cut := range bond.GuessBondCuts(now.index.Design) {
		j.log.warn(fmt.Sprintf("cells lie at both ends of the stack, so antennas are checked for two dies that %s is taken to bond", layerName(now.index.Design, cut)))
	}
	violations, err := rules.CheckAll(ctx, j.threads)
	if err != nil {
		return found, err
	}
	for _, old := range designs[1:] {
		had, err := model(old).Antennas().CheckAll(ctx, j.threads)
		if err != nil {
			return found, err
		}
		var worse []antenna.Violation
		violations, worse = antenna.Since(antenna.Translate(had, old.index, now.index), violations)
		j.warnOfAntennas("", "%s that the older design had got worse, such as %s", now.index, worse)
	}
	return antennaFindings{violations, unchecked}, nil
}

func (a antennaFindings) report(x *design.Index) []report.Antenna {
	return lo.Map(a.violations, func(v antenna.Violation, _ int) report.Antenna { return antennaReport(x, v) })
}

func antennaReport(x *design.Index, v antenna.Violation) report.Antenna {
	gates := lo.Map(v.Gates, func(g antenna.Gate, _ int) string {
		if g.Pin.Component == design.NoComponent {
			return textfile.UTF8(x.DEF.Pins[g.Pin.Pin].Name)
		}
		c := &x.DEF.Components[g.Pin.Component]
		return textfile.UTF8(c.Name + "/" + x.Masters[c.Macro].Pins[g.Pin.Pin].Name)
	})
	slices.Sort(gates)
	round := func(ratio float64) float64 { return math.Round(100*ratio) / 100 }
	return report.Antenna{Net: netName(x, v.Net), Rule: v.Rule(), Layer: layerName(x.Design, v.Layer), Ratio: round(v.Ratio), Limit: round(v.Limit), Gates: gates}
}
