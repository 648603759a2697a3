package flow

import (
	"cmp"
	"strconv"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

// assemblyRow is the row of a job with the key stack.
func assemblyRow(a *report.Assembly) row {
	if a.AssemblyMoves == nil {
		return row{lo.Ternary(a.Legal, "legal", "not legal"), a.Legal, map[string]string{
			"terminals": strconv.Itoa(a.Terminals), "violations": strconv.Itoa(len(a.Violations)),
		}}
	}
	r, scale := faultRow(a.Faults()), decimal.Scale(a.DBUPerMicron)
	r.cells["terminals"], r.cells["moved"] = strconv.Itoa(a.Terminals), strconv.Itoa(a.Moved)
	r.cells["total um"], r.cells["longest um"] = report.Shorten(cmp.Or(a.Unweighted, a.Total), scale, 1), report.Shorten(a.Longest, scale, 1)
	r.cells["optimal"] = lo.Ternary(a.Optimal, "yes", "no")
	return r
}
