package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/report/console"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

// A DRC is the outcome of drc.
type DRC struct {
	Head
	Design       string `json:"design"`
	DBUPerMicron int64  `json:"dbu_per_micron"`
	Since        string `json:"since,omitempty"` // the DEF whose faults are left out
	RuleCheck
	OpenNets      []string `json:"open_nets"`
	UncheckedNets []string `json:"unchecked_nets"` // wired, with a pin on a macro that no LEF defines
	*Notes
}

// Faults sums up the check.
func (r *DRC) Faults() Faults {
	return Faults{Open: len(r.OpenNets), Markers: len(r.Markers), Unchecked: len(r.Unchecked), UncheckedNets: len(r.UncheckedNets)}
}

// Print prints the count of each rule on each layer, the first markers, and the open nets.
func (r *DRC) Print(out *console.Console) {
	const mostFamilies = 20
	if r.Since != "" {
		printRow(out, "since", console.Plain(r.Since)+", whose own faults do not count")
	}
	if len(r.Markers) == 0 {
		printRow(out, "markers", out.Good("no violations"))
	} else {
		families := lo.PartitionBy(r.Markers, func(m Marker) [2]string { return [2]string{m.Rule, m.Layer} })
		slices.SortStableFunc(families, func(a, b []Marker) int { return cmp.Compare(len(b), len(a)) })
		printRow(out, "markers", out.Bad(Count(len(r.Markers), "violation")))
		printSome(out, families, mostFamilies, func(family []Marker) string {
			return family[0].text(decimal.Scale(r.DBUPerMicron)) + lo.Ternary(len(family) == 1, "", fmt.Sprintf(", and %d more like it", len(family)-1))
		})
	}
	if len(r.OpenNets) == 0 {
		printRow(out, "open", out.Good("no nets"))
	} else {
		printNets(out, "open", r.OpenNets, "")
	}
	printVerdict(out, r.Faults())
}
