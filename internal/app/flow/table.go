package flow

import (
	"cmp"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/console"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

// Print prints a row for each job, in the order of the flow.
func (all *Report) Print(out *console.Console) {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "job\tstatus\tterminals\tmoved\ttotal um\tlongest um\toptimal\tto reroute\tclean\toutput")
	for _, result := range all.Jobs {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", cell(result.Name), result.Status, figures(result.Report), cell(lo.FirstOr(result.Files, "-")))
	}
	_ = table.Flush() // a Builder takes all
	verdict := lo.Ternary(all.Failed == 0, out.Good, out.Bad)
	out.Printf("%s\n%s\n", &text, verdict(fmt.Sprintf("%d ok, %d failed", len(all.Jobs)-all.Failed, all.Failed)))
}

// figures returns the cells from "terminals" to "clean". They count all the dies of a job.
func figures(outcome report.Outcome) string {
	yes := func(is bool) string { return lo.Ternary(is, "yes", "no") }
	switch r := outcome.(type) {
	case *report.DRC:
		return "-\t-\t-\t-\t-\t-\t" + yes(r.Faults().Clean())
	case *report.Report:
		if r.Findings != nil {
			return fmt.Sprintf("%d\t-\t-\t-\t-\t-\t-", r.AllTerminals())
		}
		scale := decimal.Scale(r.DBUPerMicron)
		total, longest := report.Shorten(cmp.Or(r.Unweighted, r.Total), scale, 1), report.Shorten(r.Longest, scale, 1)
		return fmt.Sprintf("%d\t%d\t%s\t%s\t%s\t%d\t%s", r.AllTerminals(), r.AllMoved(), total, longest, yes(r.Optimal), r.Faults().Left, yes(r.Clean))
	}
	return "-\t-\t-\t-\t-\t-\t-"
}

// cell keeps a user's text on one line and in one column.
func cell(text string) string {
	return strings.NewReplacer("\n", " ", "\t", " ").Replace(console.Plain(text))
}
