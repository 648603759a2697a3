package report

import (
	"fmt"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/report/console"
)

// Faults count what keeps a run from being clean.
type Faults struct {
	Left          int // nets to reroute
	AlreadyOpen   int // touched nets that were open in the input
	Open          int // nets that drc finds open
	Markers       int
	Terminals     int // violations that check would find, which no move can mend
	Unchecked     int // rules
	UncheckedNets int // whose pins drc cannot see
}

// Faults sums up a legalization, over all its dies.
func (r *Report) Faults() Faults {
	f := faultsOf(r.wiredDies())
	f.Terminals = r.ViolationsAfter
	return f
}

func faultsOf(dies []wiredDie) (f Faults) {
	for _, d := range dies {
		f.Left, f.AlreadyOpen = f.Left+len(d.NetsToReroute), f.AlreadyOpen+len(d.AlreadyOpen)
		f.Markers, f.Unchecked = f.Markers+len(d.Markers), f.Unchecked+len(d.Unchecked)
	}
	return f
}

// Clean reports whether there is no fault at all.
func (f Faults) Clean() bool { return f == Faults{} }

// Found reports whether there is a fault other than what is only unchecked.
func (f Faults) Found() bool {
	return f != Faults{Unchecked: f.Unchecked, UncheckedNets: f.UncheckedNets}
}

// String returns "clean", or says what is not.
func (f Faults) String() string {
	if f.Clean() {
		return "clean"
	}
	part := func(n int, noun, rest string) string { return lo.Ternary(n == 0, "", Count(n, noun)+rest) }
	return "not clean: " + strings.Join(lo.Compact([]string{
		part(f.Markers, "violation", ""),
		part(f.Terminals, "violation", " of fixed terminals"),
		part(f.Open, "open net", ""),
		part(f.Left, "net", " left to reroute"),
		part(f.AlreadyOpen, "net", " open in the input"),
		part(f.Unchecked, "rule", " not checked"),
		part(f.UncheckedNets, "net", " not checked, for want of a LEF"),
	}), ", ")
}

func printVerdict(out *console.Console, f Faults) {
	printRow(out, "verdict", lo.Ternary(f.Clean(), out.Good, out.Bad)(f.String()))
}

// Pads is what the rule engine found at the terminals of one die.
type Pads struct {
	Waived []Marker `json:"waived"`
	// The markers around the terminals, new or old, but not those that are waived.
	MarkersBefore int `json:"terminal_markers_before"`
	MarkersAfter  int `json:"terminal_markers_after"`
	LandingsGrown int `json:"landings_grown"`
}

// PrintPads prints the rows that have something to say. Whose tells the die from others.
func (p *Pads) PrintPads(out *console.Console, whose string) {
	if p.LandingsGrown > 0 {
		printRow(out, "landings", fmt.Sprintf("%d%s grown to a legal shape", p.LandingsGrown, whose))
	}
	if p.MarkersBefore+p.MarkersAfter > 0 {
		printRow(out, "at bonds", fmt.Sprintf("%s around the terminals%s before, %d after", Count(p.MarkersBefore, "marker"), whose, p.MarkersAfter))
	}
	if len(p.Waived) > 0 {
		rules := lo.Uniq(lo.Map(p.Waived, func(m Marker, _ int) string { return m.Rule + " on " + m.Layer }))
		printRow(out, "waived", Count(len(p.Waived), "marker")+whose+": "+console.Plain(strings.Join(rules, ", ")))
	}
}
