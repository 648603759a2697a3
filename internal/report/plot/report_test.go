package plot

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/samber/lo"
)

// This file says what a page must show, from the JSON report and the CSV of moves alone.

type runReport struct {
	dieReport
	Command      string
	Clean, Legal bool
	Violations   []terminalReport
	OpenNets     []string `json:"open_nets"`
	Since        string
	OfFixed      int   `json:"violations_after"`
	Total        int64 `json:"total_displacement"`
	Longest      int64 `json:"max_displacement"`
	Warnings     []string
	Mate         *dieReport
	Timing       struct {
		WorstNets []struct {
			Net    string
			Before int64 `json:"length_before"`
			After  int64 `json:"length_after"`
		} `json:"worst_nets"`
	}

	previous *runReport // for --since, of the same design without it
}

type dieReport struct {
	Design           string
	DBU              int64 `json:"dbu_per_micron"`
	Terminals, Moved int
	Fixed            int              `json:"fixed_terminals"`
	FixedOffLattice  []terminalReport `json:"fixed_off_lattice"`
	Left             []leftReport
	Markers, Waived  []struct {
		Rule, Layer string
		Nets        []string
		Box         [4]int64
	}
	Densities []struct {
		Layer           string
		Least, Greatest struct {
			Percent float64
			Box     [4]int64
		}
	}
	Dummies       int
	LandingsGrown int      `json:"landings_grown"`
	LengthAdded   int64    `json:"wire_length_added"`
	LengthRemoved int64    `json:"wire_length_removed"`
	Pairs         int      // this and the next two are of the mate
	UnpairedFirst []string `json:"unpaired_on_first"`
	Unpaired      []string

	moves []move
}

type leftReport struct {
	Net, Cause, Layer string
	X, Y              int64
}

type terminalReport struct {
	Name, Net, Detail string
	X, Y              int64
	OnMate            bool `json:"on_mate"`
}

type move struct {
	name, net      string
	x, y, toX, toY int64
}

// pageSeen is what the steps named "read" return.
type pageSeen struct {
	Title, Verdict, Summary, Found                    string
	Cautions, Warnings, LeftOut, Facts, Legend, Worst []string
	Grown                                             []int // on each layer
	Problems, Remarks, Terminals, Nets                []rowSeen
}

// A rowSeen is a row of a list, and what choosing it brings.
type rowSeen struct {
	Row, Panel string
	Centre     [2]float64 // of the map, in the first die's units
}

// field returns the text of a row of the panel.
func (r rowSeen) field(label string) string {
	_, rest, _ := strings.Cut(r.Panel, "\n"+label+"\t")
	text, _, _ := strings.Cut(rest, "\n")
	return text
}

func (r rowSeen) name() string { return strings.SplitN(r.Panel, "\n", 2)[0] }

func (r rowSeen) die() int { return lo.Ternary(strings.HasPrefix(r.field("die"), "die 2"), 1, 0) }

func (r *runReport) dies() []*dieReport { return lo.Compact([]*dieReport{&r.dieReport, r.Mate}) }

func (r *runReport) sum(count func(*dieReport) int) int { return lo.SumBy(r.dies(), count) }

func (r *runReport) microns(units int64) string {
	return strings.TrimSuffix(strings.TrimRight(big.NewRat(units, r.DBU).FloatString(9), "0"), ".")
}

func (r *runReport) place(x, y int64) string { return "(" + r.microns(x) + ", " + r.microns(y) + ")" }

// ofDie returns what follows a name or a place if there are two dies.
func (r *runReport) ofDie(die int) string {
	if r.Mate == nil {
		return ""
	}
	return fmt.Sprintf(", die %d: %s", die+1, r.dies()[die].Design)
}

// row words a row of a list, and where on the map it must lead.
func (r *runReport) row(die int, title, layer string, box [4]int64) string {
	x, y := float64(box[0]+box[2])/2, float64(box[1]+box[3])/2
	if die > 0 {
		x = dieWidth - x + mateShift
	}
	place := "at " + r.place(box[0], box[1]) + r.ofDie(die)
	if layer != "" {
		place = "on " + layer + " " + place
	}
	return fmt.Sprintf("%s\n%s %v", title, place, [2]float64{x, y})
}

func (r *runReport) terminalRows(terminals []terminalReport) []string {
	return lo.Map(terminals, func(v terminalReport, _ int) string {
		return r.row(lo.Ternary(v.OnMate, 1, 0), v.Name+" "+v.Detail, "", [4]int64{v.X, v.Y, v.X, v.Y})
	})
}

func rowsSeen(rows []rowSeen) []string {
	return lo.Map(rows, func(row rowSeen, _ int) string { return fmt.Sprint(row.Row, " ", row.Centre) })
}

func same[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func sameLists(t *testing.T, what string, got, want []string) {
	t.Helper()
	got, want = slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))
	if extra, lacking := lo.Difference(got, want); !slices.Equal(got, want) {
		t.Errorf("%s: %d for %d; the page has %q, and lacks %q", what, len(got), len(want), extra, lacking)
	}
}

func plural(count int, noun string) string {
	return fmt.Sprint(count, " ", noun, lo.Ternary(count == 1, "", "s"))
}

func (r *runReport) compare(t *testing.T, page *pageSeen) {
	t.Helper()
	same(t, "title", page.Title, strings.Join(lo.Map(r.dies(), func(d *dieReport, _ int) string { return d.Design }), " and "))
	sameLists(t, "warnings", page.Warnings, r.Warnings)
	same(t, "warnings are counted beside the verdict", slices.Contains(page.Cautions, plural(len(r.Warnings), "warning")), len(r.Warnings) > 0)
	if r.Since != "" {
		old := plural(len(r.previous.Markers)-len(r.Markers), "violation") + " and " + plural(len(r.previous.OpenNets)-len(r.OpenNets), "open net")
		sameLists(t, "left out", page.LeftOut, []string{old + " that " + r.Since + " has too"})
	}
	var worst []string
	for _, net := range r.Timing.WorstNets {
		worst = append(worst, net.Net, r.microns(net.Before)+" to "+r.microns(net.After))
	}
	same(t, "the nets that are worst off", fmt.Sprint(page.Worst), fmt.Sprint(worst))
	same(t, "grown landings", lo.Sum(page.Grown), r.sum(func(d *dieReport) int { return d.LandingsGrown }))
	r.compareCounts(t, page)
	r.compareProblems(t, page)
	r.compareTerminals(t, page)
	if r.Mate != nil {
		r.comparePartners(t, page)
	}
	if r.LengthAdded > 0 {
		r.compareLengths(t, page)
	}
}

// after returns the text that follows a label in a list of labels and texts, or "0".
func after(list []string, label string) string {
	if at := slices.Index(list, label); at >= 0 {
		return list[at+1]
	}
	return "0"
}

func (r *runReport) compareCounts(t *testing.T, page *pageSeen) {
	t.Helper()
	terminals, fixed := r.sum(func(d *dieReport) int { return d.Terminals }), r.sum(func(d *dieReport) int { return d.Fixed })
	moved, left := r.sum(func(d *dieReport) int { return d.Moved }), r.sum(func(d *dieReport) int { return len(d.Left) })
	markers := r.sum(func(d *dieReport) int { return len(d.Markers) })
	who := plural(terminals, "terminal") + lo.Ternary(fixed > 0, fmt.Sprintf(" and %d fixed", fixed), "") + lo.Ternary(r.Mate != nil, " on 2 dies", "")
	legend := map[string]int{"violation": markers, "net left to reroute": left, "open net": len(r.OpenNets), "dummy pad": r.Dummies}
	faults := []string{
		plural(markers, "violation"), plural(r.OfFixed, "violation") + " of fixed terminals", plural(len(r.OpenNets), "open net"), plural(left, "net") + " left to reroute",
	}
	faults = slices.DeleteFunc(faults, func(text string) bool { return text[0] == '0' })
	verdict := lo.Ternary(len(faults) == 0, "clean", "not clean: "+strings.Join(faults, ", "))
	switch r.Command {
	case "legalize":
		same(t, "summary", page.Summary, fmt.Sprintf("%s, %d moved; total %s µm, longest %s µm", who, moved, r.microns(r.Total), r.microns(r.Longest)))
		same(t, "clean", page.Verdict == "clean", r.Clean)
		legend["after, coloured by length"], legend["not moved"], legend["fixed"] = moved, terminals-moved, fixed
	case "check":
		verdict = plural(len(r.Violations), "violation")
		same(t, "summary", page.Summary, who)
	case "drc":
		same(t, "summary", page.Summary, plural(markers, "violation")+", "+plural(len(r.OpenNets), "open net"))
	}
	same(t, "verdict", page.Verdict, verdict)
	for label, count := range legend {
		same(t, "the legend's "+label, after(page.Legend, label), strconv.Itoa(count))
	}
	if terminals > 0 {
		same(t, "a search for all", strings.HasPrefix(page.Found, plural(terminals, "terminal")+", "), true)
		same(t, "the row of terminals", strings.HasPrefix(after(page.Facts, "terminals"), fmt.Sprint(r.Terminals, " ")), true)
	}
}

func (r *runReport) compareProblems(t *testing.T, page *pageSeen) {
	t.Helper()
	problems := r.terminalRows(r.Violations)
	var remarks []string
	for i, d := range r.dies() {
		for _, l := range d.Left {
			problems = append(problems, r.row(i, l.Net+": "+l.Cause, l.Layer, [4]int64{l.X, l.Y, l.X, l.Y}))
		}
		for _, m := range d.Markers {
			problems = append(problems, r.row(i, m.Rule+": "+strings.Join(m.Nets, " and "), m.Layer, m.Box))
			box := r.place(m.Box[0], m.Box[1]) + " to " + r.place(m.Box[2], m.Box[3])
			same(t, "a panel has the box "+box, lo.SomeBy(page.Problems, func(row rowSeen) bool { return row.field("box") == box && row.die() == i }), true)
		}
		for _, m := range d.Waived {
			remarks = append(remarks, r.row(i, "waived "+m.Rule+": "+strings.Join(m.Nets, " and "), m.Layer, m.Box))
		}
		for _, density := range d.Densities {
			remarks = append(remarks,
				r.row(i, fmt.Sprintf("least pad density, %.4g%%", density.Least.Percent), density.Layer, density.Least.Box),
				r.row(i, fmt.Sprintf("greatest pad density, %.4g%%", density.Greatest.Percent), density.Layer, density.Greatest.Box))
		}
		remarks = append(remarks, r.terminalRows(d.FixedOffLattice)...)
	}
	// The report gives no place for an open net, or for a terminal without a partner.
	named := func(rows []rowSeen, ending string) (names []string, others []rowSeen) {
		for _, row := range rows {
			if name, _, found := strings.Cut(row.Row, ending+"\n"); found {
				names = append(names, name)
			} else {
				others = append(others, row)
			}
		}
		return names, others
	}
	open, placed := named(page.Problems, ": open")
	sameLists(t, "open nets", open, r.OpenNets)
	if r.Command == "legalize" { // its report only counts these
		others := lo.Filter(placed, func(row rowSeen, _ int) bool { return row.field("violations") == "" })
		same(t, "violations of fixed terminals", len(placed)-len(others), r.OfFixed)
		placed = others
	}
	sameLists(t, "problems", rowsSeen(placed), problems)
	unpaired, placed := named(page.Remarks, " has no partner")
	sameLists(t, "unpaired", unpaired, slices.Concat(lo.FromPtr(r.Mate).UnpairedFirst, lo.FromPtr(r.Mate).Unpaired))
	sameLists(t, "remarks", rowsSeen(placed), remarks)
}

func (r *runReport) compareTerminals(t *testing.T, page *pageSeen) {
	t.Helper()
	for i, d := range r.dies() {
		seen := lo.KeyBy(lo.Filter(page.Terminals, func(row rowSeen, _ int) bool { return row.die() == i }), rowSeen.name)
		same(t, "terminals", len(seen), d.Terminals+d.Fixed)
		same(t, "fixed", lo.CountBy(lo.Values(seen), func(row rowSeen) bool { return row.field("is") == "fixed" }), d.Fixed)
		for _, m := range d.moves {
			row := seen[m.name]
			same(t, "row", row.Row, m.name+", net "+m.net+r.ofDie(i))
			want := [4]string{r.place(m.x, m.y)}
			if length := max(m.x-m.toX, m.toX-m.x) + max(m.y-m.toY, m.toY-m.y); length > 0 {
				want = [4]string{"", r.place(m.x, m.y), r.place(m.toX, m.toY), r.microns(length) + " µm"}
			}
			same(t, m.name, [4]string{row.field("at"), row.field("from"), row.field("to"), row.field("moved")}, want)
		}
		for _, v := range r.Violations {
			if row := seen[v.Name]; v.OnMate == (i > 0) {
				same(t, v.Name, [2]string{row.field("net"), row.field("at")}, [2]string{v.Net, r.place(v.X, v.Y)})
				same(t, v.Name+" "+v.Detail, strings.Contains(row.Panel, "\t"+v.Detail), true)
			}
		}
	}
}

// comparePartners needs pairs that are made by net, with one terminal of a net on each die.
func (r *runReport) comparePartners(t *testing.T, page *pageSeen) {
	t.Helper()
	paired := 0
	for _, row := range page.Terminals {
		want := "none"
		partner, found := lo.Find(page.Terminals, func(other rowSeen) bool { return other.die() != row.die() && other.field("net") == row.field("net") })
		if found {
			want, paired = partner.Row+", at "+partner.field("at")+partner.field("to"), paired+1
		}
		same(t, "the partner of "+row.Row, row.field("partner"), want)
	}
	same(t, "paired terminals", paired, 2*r.Mate.Pairs)
}

// compareLengths sums the tables of the nets. The report does not count those that are left.
func (r *runReport) compareLengths(t *testing.T, page *pageSeen) {
	t.Helper()
	sums := make([]map[string]int64, len(r.dies()))
	for i := range sums {
		sums[i] = map[string]int64{}
	}
	for _, row := range page.Nets {
		net, _, onMate := strings.Cut(strings.TrimSuffix(row.name(), r.ofDie(0)), ", die 2")
		die := lo.Ternary(onMate, 1, 0)
		if slices.ContainsFunc(r.dies()[die].Left, func(l leftReport) bool { return net == "net "+l.Net }) {
			continue
		}
		_, table, _ := strings.Cut(row.Panel, "\nlayer\t")
		lines := strings.Split(table, "\n")
		for _, line := range lines[1:] {
			cells := strings.Split(line, "\t")
			for k, column := range strings.Split(lines[0], "\t") {
				if microns, _, found := strings.Cut(cells[k+1], " µm"); found {
					sums[die][column] += int64(math.Round(lo.Must(strconv.ParseFloat(microns, 64)) * float64(r.DBU)))
				}
			}
		}
	}
	for i, d := range r.dies() {
		same(t, "wire added and removed", [2]int64{sums[i]["added"], sums[i]["removed"]}, [2]int64{d.LengthAdded, d.LengthRemoved})
	}
}
