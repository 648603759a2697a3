package job

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/parasitic"
	"github.com/padsnap/padsnap/internal/db/timing"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/internal/wire"
)

// A changedNet is a row of --nets.
type changedNet struct {
	wiring wire.NetChange
	timing timing.Net
	die    *stack.Die
	// The LEF gives these for some layer of the die.
	hasResistance, hasCapacitance bool
	left                          bool // to reroute, so that its figures say nothing of timing
}

// measureNets returns the changed nets of all dies, if --nets or --slack asks for them.
func (j *job) measureNets(ctx context.Context, st *stack.Stack, dies []mended, budgets []timing.Budget) (nets []changedNet, err error) {
	if j.Timing.Nets == "" && j.Timing.Slack == "" {
		return nil, nil
	}
	for i, d := range st.Dies {
		values := parasitic.NewTable(d.Model.Design)
		changes, layers, err := dies[i].MeasureNets(ctx, d.Model, values, j.threads)
		if err != nil {
			return nil, err
		}
		prefix := namesOf(st).prefix(i, "")
		row := changedNet{
			die:            d,
			hasResistance:  j.warnOfLacking(prefix, d.Model.Design, layers, "RESISTANCE", values.HasResistance),
			hasCapacitance: j.warnOfLacking(prefix, d.Model.Design, layers, "CAPACITANCE", values.HasCapacitance),
		}
		left := lo.Keyify(lo.Map(dies[i].Left, func(l wire.Left, _ int) string { return l.Net }))
		for _, change := range changes {
			row.wiring, row.timing, row.left = change, budgets[i].Of(change.Net), lo.HasKey(left, d.Model.Nets[change.Net].Name)
			nets = append(nets, row)
		}
	}
	return nets, nil
}

// warnOfLacking names the used layers for which the LEF gives no value, and reports whether it gives one for any layer.
func (j *job) warnOfLacking(prefix string, d *design.Design, used []bool, keyword string, has func(layer int) bool) (known bool) {
	var lacking []string
	for layer := range d.Layers {
		known = known || has(layer)
		if used[layer] && !has(layer) {
			lacking = append(lacking, layerName(d, layer))
		}
	}
	switch {
	case !known && keyword == "CAPACITANCE":
		j.log.warn(prefix + "the LEF gives no CAPACITANCE for wires, so nets are compared by length, and no delay is estimated")
	case !known && j.Timing.Nets != "":
		j.log.warn(fmt.Sprintf("%sthe LEF gives no %s for wires, so --nets leaves those columns empty", prefix, keyword))
	case known && lacking != nil:
		j.log.warn(fmt.Sprintf("%sthe LEF gives no %s for %s, so wires there count as having none", prefix, keyword, design.Some("layer", lacking)))
	}
	return known
}

func (n *changedNet) slack() *float64 {
	if math.IsInf(n.timing.Slack, 1) {
		return nil
	}
	return &n.timing.Slack
}

// delay estimates its change in ps: the driver charges more capacitance, and the wire is a distributed RC line.
func (n *changedNet) delay() *float64 {
	if n.timing.Drive == 0 || !n.hasCapacitance || n.left {
		return nil
	}
	const picosPerOhmFemtofarad = 1e-3
	of := func(w parasitic.Totals) float64 {
		return (n.timing.Drive + picosPerOhmFemtofarad*w.Resistance/2) * w.Capacitance
	}
	return new(math.Round(1000*(of(n.wiring.After)-of(n.wiring.Before))) / 1000)
}

// harm ranks the nets: what they have gained, in fF or else in microns, times their weight.
func (n *changedNet) harm() float64 {
	gain := n.wiring.After.Capacitance - n.wiring.Before.Capacitance
	if !n.hasCapacitance {
		gain = float64(n.wiring.After.Length-n.wiring.Before.Length) / float64(n.die.Model.DBU)
	}
	return gain * float64(n.timing.Weight)
}

// timingReport returns nil unless --nets or --slack is given.
func (j *job) timingReport(nets []changedNet) *report.Timing {
	const mostListed = 20
	if j.Timing.Nets == "" && j.Timing.Slack == "" {
		return nil
	}
	worst := lo.Filter(nets, func(n changedNet, _ int) bool { return !n.left && n.harm() > 1e-9 })
	slices.SortStableFunc(worst, func(a, b changedNet) int { return cmp.Compare(b.harm(), a.harm()) })
	r := &report.Timing{NetsChanged: len(nets), WorstNets: []report.NetChange{}}
	for _, n := range worst[:min(len(worst), mostListed)] {
		w := &n.wiring
		r.WorstNets = append(r.WorstNets, report.NetChange{
			Net: netName(n.die.Model.Index, w.Net), Slack: n.slack(), Delay: n.delay(), X: w.At.X, Y: w.At.Y,
			LengthBefore: w.Before.Length, LengthAfter: w.After.Length, ViasBefore: w.Before.Vias, ViasAfter: w.After.Vias,
			OnMate: j.isMate(n.die.Index), Die: n.die.Index, Scale: decimal.Scale(n.die.Model.DBU),
		})
	}
	if j.Timing.Slack != "" {
		late := lo.Filter(nets, func(n changedNet, _ int) bool { return n.timing.Late && !n.left })
		r.Late = &report.LateNets{
			Nets:    len(late),
			Longer:  lo.CountBy(late, func(n changedNet) bool { return n.wiring.After.Length > n.wiring.Before.Length }),
			Shorter: lo.CountBy(late, func(n changedNet) bool { return n.wiring.After.Length < n.wiring.Before.Length }),
		}
	}
	return r
}

// netsFile has one more column, for the die, if the stack has several.
func (j *job) netsFile(st *stack.Stack, nets []changedNet) safefile.File {
	header := "net,length_before,length_after,vias_before,vias_after,resistance_before,resistance_after,capacitance_before,capacitance_after,slack,delay_change"
	if len(st.Dies) > 1 {
		header += ",die"
	}
	cell := func(value *float64, known bool) string {
		if value == nil || !known {
			return ""
		}
		return strconv.FormatFloat(math.Round(*value*1e6)/1e6, 'f', -1, 64)
	}
	return output(j.Timing.Nets, func(w io.Writer) error {
		return table.WriteRows(w, header, len(nets), func(i int) []string {
			n, before, after := &nets[i], &nets[i].wiring.Before, &nets[i].wiring.After
			row := []string{
				table.Name(netName(n.die.Model.Index, n.wiring.Net)),
				strconv.FormatInt(before.Length, 10), strconv.FormatInt(after.Length, 10), strconv.Itoa(before.Vias), strconv.Itoa(after.Vias),
				cell(&before.Resistance, n.hasResistance), cell(&after.Resistance, n.hasResistance),
				cell(&before.Capacitance, n.hasCapacitance), cell(&after.Capacitance, n.hasCapacitance),
				cell(n.slack(), true), cell(n.delay(), true),
			}
			if len(st.Dies) > 1 {
				row = append(row, table.Name(n.die.Name))
			}
			return row
		})
	})
}
