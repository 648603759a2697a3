package batch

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

// List prints the jobs that Run would do, and the files that each would write.
func (b Batch) List(out *console.Console) {
	for _, task := range b.share() {
		out.Printf("%s: %s\n", cell(task.Name), cell(strings.Join(task.Job.Outputs(), ", ")))
	}
}

// Print prints a row for each job, in the order of the flow.
func (all *Report) Print(out *console.Console) {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "job\tstatus\tterminals\tmoved\ttotal um\tlongest um\toptimal\tto reroute\toutput")
	for _, result := range all.Jobs {
		figures := "-\t-\t-\t-\t-\t-\t-"
		if r := result.Report; r != nil {
			scale := decimal.Scale(r.DBUPerMicron)
			total, longest := report.Shorten(cmp.Or(r.Unweighted, r.Total), scale, 1), report.Shorten(r.Longest, scale, 1)
			figures = fmt.Sprintf("%d\t%d\t%s\t%s\t%s\t%d\t%s", r.Terminals, r.Moved, total, longest,
				lo.Ternary(r.Optimal, "yes", "no"), r.OpenNets(), cell(result.Files[0]))
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", cell(result.Name), result.Status, figures)
	}
	_ = table.Flush() // a Builder takes all
	verdict := lo.Ternary(all.Failed == 0, out.Good, out.Bad)
	out.Printf("%s\n%s\n", &text, verdict(fmt.Sprintf("%d ok, %d failed", len(all.Jobs)-all.Failed, all.Failed)))
}

// cell keeps a user's text on one line and in one column.
func cell(text string) string {
	return strings.NewReplacer("\n", " ", "\t", " ").Replace(console.Plain(text))
}
