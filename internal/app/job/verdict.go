package job

import (
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/app/option"
	"github.com/padsnap/padsnap/internal/app/wording"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/textfile"
	"github.com/padsnap/padsnap/internal/wire"
)

// addWaivers gives each die the waivers that are for all layers, or for one of its own.
func addWaivers(dies []stack.Input, waivers []option.Waiver) error {
	for _, waiver := range waivers {
		found := false
		for i := range dies {
			layer := dies[i].Design.Layer(waiver.Layer)
			if waiver.Layer == "" || layer != design.NoLayer {
				dies[i].Waivers, found = append(dies[i].Waivers, drc.Waiver{Rule: waiver.Rule, Layer: layer}), true
			}
		}
		if !found {
			names := lo.FilterMap(dies[0].Design.Layers, func(l *design.Layer, _ int) (string, bool) { return l.Name, l.Routing || l.Cut })
			return fmt.Errorf("--waive %s: there is no layer %s, only %s", waiver, waiver.Layer, strings.Join(names, " "))
		}
	}
	return nil
}

func padsReport(d mended) report.Pads {
	return report.Pads{
		Waived: namedMarkers(d.index, d.Waived), MarkersBefore: d.Around.Before, MarkersAfter: d.Around.After,
		LandingsGrown: d.LandingsGrown,
	}
}

func causeOf(left wire.Left) string { return textfile.UTF8(wording.Text(left.Reason)) }

// warnOfWiring gives the warnings of a die that is verified. Prefix returns what tells a text's die from the others.
func (j *job) warnOfWiring(d mended, prefix func(text string) string) {
	unchecked := uncheckedRules(d.index.Design, d.Unchecked)
	warnings := slices.Concat(uncheckedWarnings(unchecked), wording.Texts(d.Warnings), idleWaivers(d, j.Verdict.Waivers))
	for _, warning := range warnings {
		j.log.warn(prefix(warning) + warning)
	}
}

// idleWaivers warns of those that excuse nothing on a die with violations, since their rule may be misspelled.
func idleWaivers(d mended, waivers []option.Waiver) (warnings []string) {
	for _, waiver := range waivers {
		layer := d.index.Layer(waiver.Layer)
		uses := func(m drc.Marker) bool { return m.Rule == waiver.Rule && (waiver.Layer == "" || m.Layer == layer) }
		applies := waiver.Layer == "" || layer != design.NoLayer
		if applies && len(d.Markers) > 0 && !slices.ContainsFunc(d.Waived, uses) {
			warnings = append(warnings, fmt.Sprintf("--waive %s excuses no marker; it takes the name that markers have, and holds only for pads", waiver))
		}
	}
	return warnings
}

// uncheckedWarnings is one short line, however many rules there are.
func uncheckedWarnings(rules []report.UncheckedRule) []string {
	if len(rules) == 0 {
		return nil
	}
	example, advice := rules[0].Rule, "run your DRC"
	if rules[0].Layer == "" && strings.HasPrefix(example, design.UndefinedMacro) {
		advice = "add its LEF to --lef, or name it in --assume-empty if it is a filler"
	}
	if rules[0].Layer != "" {
		example += " on " + rules[0].Layer
	}
	if len(rules) > 1 {
		example = "such as " + example
	}
	return []string{fmt.Sprintf("%s not checked, %s, so %s; --report lists them", report.Count(len(rules), "rule"), example, advice)}
}
