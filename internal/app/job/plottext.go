package job

import (
	"io"
	"regexp"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/console"
	"github.com/padsnap/padsnap/internal/report/plot"
)

// annotate gives a scene the run's summary, unless outcome is nil, its warnings, and the names of its designs.
func (j *job) annotate(scene *plot.Scene, outcome report.Outcome, inputs []string) {
	if outcome != nil {
		scene.Facts = summaryFacts(outcome)
	}
	inputs = lo.Compact(lo.Uniq(append([]string{j.Handoff.Stack}, inputs...)))
	scene.Facts = append(scene.Facts, plot.Fact{Label: "input", Text: strings.Join(inputs, "\n")})
	outputs := lo.Compact([]string{j.Output, j.Mate.Output})
	if len(outputs) > 0 {
		scene.Facts = append(scene.Facts, plot.Fact{Label: "output", Text: strings.Join(outputs, "\n")})
	}
	scene.Facts = append(scene.Facts, plot.Fact{Label: "made by", Text: "padsnap " + j.Command.String() + ", version " + j.runner.Version})
	scene.Warnings = j.log.notes.Warnings
}

var summaryRow = regexp.MustCompile(`^([a-z][a-z -]*): +(.*)`)

// summaryFacts returns the labelled rows of the printed summary, each with the indented lines below it.
// So the page has all the figures of the summary, and in its words.
func summaryFacts(outcome report.Outcome) (facts []plot.Fact) {
	var text strings.Builder
	outcome.Print(console.New(&text, io.Discard, false))
	for line := range strings.Lines(text.String()) {
		row := summaryRow.FindStringSubmatch(line)
		if row != nil {
			facts = append(facts, plot.Fact{Label: row[1], Text: row[2]})
		} else if strings.HasPrefix(line, " ") && facts != nil {
			facts[len(facts)-1].Text += "\n" + strings.TrimSpace(line)
		}
	}
	return facts
}

// wiringNotes words the faults of a die's wiring that have no place on the map.
func wiringNotes(w report.Wiring) []string {
	return append(netNotes(w.AlreadyOpen, "was open in the input"), ruleNotes(w.Unchecked)...)
}

func netNotes(nets []string, what string) []string {
	return lo.Map(nets, func(net string, _ int) string { return "net " + net + " " + what })
}

func ruleNotes(unchecked []report.UncheckedRule) (notes []string) {
	for _, same := range lo.PartitionBy(unchecked, func(u report.UncheckedRule) string { return u.Rule }) {
		layers := lo.Compact(lo.Map(same, func(u report.UncheckedRule, _ int) string { return u.Layer }))
		notes = append(notes, strings.TrimSuffix(same[0].Rule+" is not checked on "+strings.Join(layers, ", "), " on "))
	}
	return notes
}
