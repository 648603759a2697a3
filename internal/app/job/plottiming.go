package job

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/plot"
)

// addWorstNets gives a scene their table, in place of the first few that the summary has. Timing may be nil.
func addWorstNets(scene *plot.Scene, timing *report.Timing) {
	if timing == nil {
		return
	}
	figure := func(format string, value *float64) string {
		if value == nil {
			return ""
		}
		return fmt.Sprintf(format, *value)
	}
	for _, n := range timing.WorstNets {
		scene.Worst.Rows = append(scene.Worst.Rows, plot.NetRow{Die: n.Die, Net: n.Net})
	}
	addColumn := func(label string, cell func(report.NetChange) string) {
		if lo.EveryBy(timing.WorstNets, func(n report.NetChange) bool { return cell(n) == "" }) {
			return
		}
		scene.Worst.Columns = append(scene.Worst.Columns, label)
		for i, n := range timing.WorstNets {
			scene.Worst.Rows[i].Cells = append(scene.Worst.Rows[i].Cells, cell(n))
		}
	}
	if len(scene.Dies) > 1 {
		addColumn("die", func(n report.NetChange) string { return strconv.Itoa(n.Die + 1) })
	}
	addColumn("wire, µm", func(n report.NetChange) string {
		return n.Scale.Format(n.LengthBefore) + " to " + n.Scale.Format(n.LengthAfter)
	})
	addColumn("delay, ps", func(n report.NetChange) string { return figure("%+.2f", n.Delay) })
	addColumn("slack was, ps", func(n report.NetChange) string { return figure("%.1f", n.Slack) })
	scene.Facts = slices.DeleteFunc(scene.Facts, func(f plot.Fact) bool { return f.Label == "worst off" })
}

// addRatios gives the markers of antennas their figures. Both lists have them in the same order.
func addRatios(markers []plot.Marker, antennas []report.Antenna) {
	for i := range markers {
		if len(antennas) > 0 && markers[i].Rule == antennas[0].Rule {
			markers[i].Detail = fmt.Sprintf("of %g for a limit of %g", antennas[0].Ratio, antennas[0].Limit)
			antennas = antennas[1:]
		}
	}
}
