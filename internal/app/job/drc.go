package job

import (
	"context"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/plot"
	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/internal/text/textfile"
	"github.com/padsnap/padsnap/internal/wire"
)

// findings are the faults of one whole design.
type findings struct {
	index   *design.Index
	rules   *drc.Rules
	markers []drc.Marker
	open    []design.Open
}

// drc is the line with no stage between read and verify.
func (j *job) drc(ctx context.Context) (product, error) {
	in, err := j.read(ctx)
	if err != nil {
		return product{}, err
	}
	j.log.begin("check", "checking")
	all := make([]findings, len(in.designs))
	for i, d := range in.designs {
		if all[i], err = j.findFaults(ctx, d, j.log.progress(i, len(all))); err != nil {
			return product{}, err
		}
	}
	found := all[0]
	for _, old := range all[1:] {
		found = found.since(old)
	}
	antennas, err := j.findAntennas(ctx, all)
	if err != nil {
		return product{}, err
	}
	found.markers = append(found.markers, antennas.markers()...)
	r := j.drcReport(found)
	r.Antennas, r.Unchecked = antennas.report(found.index), append(r.Unchecked, uncheckedRules(found.index.Design, antennas.unchecked)...)
	j.log.warn(uncheckedWarnings(r.Unchecked)...)
	return product{
		Result{r, lo.Ternary(r.Faults().Found() || j.Signoff && !r.Faults().Clean(), "the design is "+r.Faults().String(), "")},
		[]safefile.File{
			markerFile(j.First.Markers, found.index, found.markers),
			j.plotFile(func() (*plot.Scene, error) { return j.plotOfDRC(found, all[0], r), nil }),
		},
	}, nil
}

func (j *job) findFaults(ctx context.Context, d *design.Design, progress func(float64)) (f findings, err error) {
	if f.index, err = design.NewIndex(ctx, d, j.threads); err != nil {
		return f, err
	}
	if err := checkMacros(f.index); err != nil {
		return f, err
	}
	f.rules = drc.NewRules(d)
	if f.markers, err = f.rules.CheckAll(ctx, f.index, j.threads, func(done, total int) { progress(float64(done) / float64(total)) }); err != nil {
		return f, err
	}
	f.open, err = f.index.OpenNets(ctx, j.threads)
	return f, err
}

// checkMacros refuses a design whose cells' LEF was forgotten, since finding nothing
// in it would mean nothing. One that lacks only a few macros is checked as far as it can be.
func checkMacros(x *design.Index) error {
	wired := lo.CountBy(x.Nets, func(net design.Net) bool { return net.Wired() && !net.Supply })
	if unknown := len(uncheckedNets(x)); 2*unknown > wired {
		return fmt.Errorf("%s: %d of its %s cannot be checked, since no LEF defines %s; add the cells' LEF to --lef",
			x.DEF.Path, unknown, report.Count(wired, "wired net"), design.Some("macro", x.UndefinedMacros))
	}
	return nil
}

// since leaves out the faults that an older design has too.
func (f findings) since(old findings) findings {
	wasOpen := lo.Keyify(lo.Map(old.open, func(o design.Open, _ int) int { return f.index.FindNet(old.index.Nets[o.Net].Name) }))
	f.open = lo.Reject(f.open, func(o design.Open, _ int) bool { return lo.HasKey(wasOpen, o.Net) })
	f.markers = drc.Since(drc.Translate(old.markers, old.index, f.index), f.markers)
	return f
}

func (j *job) drcReport(f findings) *report.DRC {
	d := f.index.Design
	unchecked := wire.FindUnchecked(d, f.rules, nil, j.Verdict.EmptyMacros)
	open := lo.Map(f.open, func(o design.Open, _ int) string { return netName(f.index, o.Net) })
	slices.Sort(open)
	return &report.DRC{
		Head: j.head(), Design: textfile.UTF8(d.DEF.Design), DBUPerMicron: d.DBU, Since: j.Since, OpenNets: open, UncheckedNets: uncheckedNets(f.index), Notes: j.log.notes,
		RuleCheck: report.RuleCheck{Markers: namedMarkers(f.index, f.markers), Unchecked: uncheckedRules(d, unchecked)},
	}
}

// uncheckedNets returns the wired signal nets with a pin whose place is not known.
func uncheckedNets(x *design.Index) []string {
	names := []string{}
	for net := range x.Nets {
		if pin, _ := x.UnknownPin(net); pin.MacroUndefined && x.Nets[net].Wired() && !x.Nets[net].Supply {
			names = append(names, netName(x, net))
		}
	}
	slices.Sort(names)
	return names
}
