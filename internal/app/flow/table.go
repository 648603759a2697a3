package flow

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/app/inspect"
	"github.com/padsnap/padsnap/internal/app/job"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/console"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

// columns are in the order of the table, which leaves out those that no job fills.
var columns = []string{
	"job", "verdict", "terminals", "legal sites", "full", "moved", "total um", "longest um", "optimal", "violations", "nets left", "output",
}

// A row is one job of the table.
type row struct {
	verdict string
	good    bool
	cells   map[string]string // by column
}

// Print prints a row for each job, in the order of the flow, and then counts the verdicts.
func (all *Report) Print(out *console.Console) {
	rows := lo.Map(all.Jobs, func(result Result, _ int) row { return result.row() })
	filled := lo.Filter(columns, func(column string, _ int) bool {
		return lo.SomeBy(rows, func(r row) bool { return r.cells[column] != "" })
	})
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, strings.Join(filled, "\t"))
	for _, r := range rows {
		fmt.Fprintln(table, strings.Join(lo.Map(filled, func(column string, _ int) string { return cmp.Or(r.cells[column], "-") }), "\t"))
	}
	_ = table.Flush() // a Builder takes all

	paint := out.Bad
	if all.Failed == 0 && lo.EveryBy(rows, func(r row) bool { return r.good }) {
		paint = out.Good
	}
	var counts []string
	for _, same := range lo.PartitionBy(rows, func(r row) string { return r.verdict }) {
		counts = append(counts, fmt.Sprintf("%d %s", len(same), same[0].verdict))
	}
	total := strings.TrimSuffix(report.Count(len(rows), "job")+": "+strings.Join(counts, ", "), ": ")
	out.Printf("%s\n%s\n", &text, paint(fmt.Sprintf("%s; %d failed", total, all.Failed)))
}

func (result Result) row() row {
	var r row
	switch outcome := result.Report.(type) {
	case *report.Report:
		if outcome.Findings != nil {
			r = checkRow(outcome)
		} else {
			r = legalizeRow(outcome)
		}
	case *report.Assembly:
		r = assemblyRow(outcome)
	case *report.DRC:
		r = faultRow(outcome.Faults())
	case *inspect.Summary:
		r = inspectRow(outcome)
	case nil:
		r = row{verdict: lo.Ternary(result.ExitStatus == job.ExitInfeasible, "infeasible", "error"), cells: map[string]string{}}
	default:
		r = row{verdict: "done", good: true, cells: map[string]string{}}
	}
	r.cells["job"], r.cells["verdict"], r.cells["output"] = cell(result.Name), r.verdict, cell(lo.FirstOrEmpty(result.Files))
	if result.ExitStatus == job.ExitFailed {
		r.cells["verdict"] += ", failed"
	}
	return r
}

func faultRow(f report.Faults) row {
	return row{lo.Ternary(f.Clean(), "clean", "not clean"), f.Clean(), map[string]string{
		"violations": strconv.Itoa(f.Markers), "nets left": strconv.Itoa(f.Left + f.Open),
	}}
}

// legalizeRow counts all the dies of a job.
func legalizeRow(outcome *report.Report) row {
	r, scale := faultRow(outcome.Faults()), decimal.Scale(outcome.DBUPerMicron)
	r.cells["terminals"], r.cells["moved"] = strconv.Itoa(outcome.AllTerminals()), strconv.Itoa(outcome.AllMoved())
	r.cells["total um"] = report.Shorten(cmp.Or(outcome.Unweighted, outcome.Total), scale, 1)
	r.cells["longest um"] = report.Shorten(outcome.Longest, scale, 1)
	r.cells["optimal"] = lo.Ternary(outcome.Optimal, "yes", "no")
	return r
}

func checkRow(outcome *report.Report) row {
	return row{lo.Ternary(outcome.Legal, "legal", "not legal"), outcome.Legal, map[string]string{
		"terminals": strconv.Itoa(outcome.AllTerminals()), "violations": strconv.Itoa(len(outcome.Violations)),
	}}
}

func inspectRow(s *inspect.Summary) row {
	if s.Room == nil {
		return row{"done", true, map[string]string{}}
	}
	return row{s.Verdict(), s.EnoughSites, map[string]string{
		"terminals": strconv.Itoa(s.Selected.Terminals), "legal sites": strconv.FormatInt(s.LegalSites, 10), "full": s.Full(),
	}}
}

// cell keeps a user's text on one line and in one column.
func cell(text string) string {
	return strings.NewReplacer("\n", " ", "\t", " ").Replace(console.Plain(text))
}
