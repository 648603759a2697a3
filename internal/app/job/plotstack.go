package job

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/plot"
	"github.com/padsnap/padsnap/internal/text/textfile"
	"github.com/padsnap/padsnap/internal/wire"
	"github.com/padsnap/padsnap/legalize"
)

// plotOfCheck returns the scene of a check, of any stack.
func (j *job) plotOfCheck(ctx context.Context, st *stack.Stack, violations []stack.Violation, outcome report.Outcome) (*plot.Scene, error) {
	scene, err := j.plotOfStack(ctx, st, outcome)
	if err != nil {
		return nil, err
	}
	scene.Verdict = plot.Verdict{Clean: true, Text: "no violations"}
	if len(violations) > 0 {
		scene.Verdict = plot.Verdict{Text: report.Count(len(violations), "violation")}
	}
	addViolations(scene, violations)
	for _, in := range st.Interfaces {
		addPartners(scene, in, lo.Map(in.Faces, func(f *stack.Face, _ int) []int { return f.Partners }))
	}
	return scene, addDemand(ctx, scene, st)
}

func addViolations(scene *plot.Scene, violations []stack.Violation) {
	for _, v := range violations {
		d := &scene.Dies[v.Die]
		d.Violations = append(d.Violations, plot.Violation{Terminal: v.Terminal, Kind: strings.ReplaceAll(string(v.Fault), "_", " "), Detail: v.Detail})
	}
}

// A judgedOutcome is the report of a run that ends on a verdict.
type judgedOutcome interface {
	report.Outcome
	Faults() report.Faults
}

// plotOfChanges returns the scene of a legalization, of any stack.
func (j *job) plotOfChanges(ctx context.Context, st *stack.Stack, done *changes, outcome judgedOutcome) (*plot.Scene, error) {
	scene, err := j.plotOfStack(ctx, st, outcome)
	if err != nil {
		return nil, err
	}
	scene.Verdict = plot.Verdict{Clean: outcome.Faults().Clean(), Text: outcome.Faults().String()}
	for i := range st.Dies {
		j.addMended(scene, st, done, i)
	}
	addWorstNets(scene, j.timingReport(done.effects.nets))
	if done.plan.ViolationsAfter > 0 {
		addViolations(scene, st.Check(done.plan.Sites))
	}
	for i, in := range st.Interfaces {
		addPartners(scene, in, done.plan.Assignments[i].Partners)
	}
	return scene, addDemand(ctx, scene, st)
}

// addMended adds what has become of one die.
func (j *job) addMended(scene *plot.Scene, st *stack.Stack, done *changes, die int) {
	d, made, prefix := &scene.Dies[die], done.dies[die], namesOf(st).prefix(die, "")
	wiring := j.wiringReport(made)
	d.To = append([]geom.Point{}, made.Sites...) // not nil, even without terminals
	d.Markers, d.Remarks = plotMarkers(wiring.Markers), waivedRemarks(wiring.Waived)
	addRatios(d.Markers, done.effects.antennas[die].report(made.index))
	plotDummies(d, made)
	d.Left = lo.Map(wiring.Left, func(n report.LeftNet, _ int) plot.LeftNet {
		return plot.LeftNet{Net: n.Net, Cause: n.Cause, Layer: n.Layer, At: geom.Point{X: n.X, Y: n.Y}}
	})
	d.Layers = plotLayers(made.index, made.Result)
	markUpperLayers(d.Layers, st.Dies[die].Model)
	for _, note := range wiringNotes(wiring) {
		scene.Verdict.Notes = append(scene.Verdict.Notes, prefix+note)
	}
	if max(len(wiring.Markers), len(wiring.Left)) > wire.MostTroubles {
		scene.LeftOut = append(scene.LeftOut, fmt.Sprintf("%sthe drawing of other nets around all but the first %d violations and left nets", prefix, wire.MostTroubles))
	}
}

// plotOfStack returns the dies, the sites and the terminals as the input has them.
func (j *job) plotOfStack(ctx context.Context, st *stack.Stack, outcome report.Outcome) (*plot.Scene, error) {
	scene := &plot.Scene{Scale: st.Scale, Unit: "µm", Norm: j.Solver.Norm}
	places := st.Places()
	for i, d := range st.Dies {
		terminals, layout := d.Model.AllTerminals, d.Model.DEF
		scene.Dies = append(scene.Dies, plot.Die{
			Name: d.Name, Frame: plot.Frame(d.Frame), Outline: layout.Die, From: places[i], AllNets: netNames(d.Model.Index),
			Names: lo.Map(terminals, func(t *bond.Terminal, _ int) string { return t.Name }),
			Nets:  lo.Map(terminals, func(t *bond.Terminal, _ int) string { return t.Net }),
			Fixed: lo.Map(terminals, func(t *bond.Terminal, _ int) bool { return t.Fixed }),
		})
		if d.Name == layout.Path {
			scene.Dies[i].Name = cmp.Or(layout.Design, d.Name)
		}
	}
	addSites(scene, st.Interfaces)
	for _, in := range st.Interfaces {
		for _, f := range in.Faces {
			if err := j.addFace(ctx, &scene.Dies[f.Die.Index], f); err != nil {
				return nil, err
			}
		}
	}
	names := lo.Map(scene.Dies, func(d plot.Die, _ int) string { return textfile.UTF8(d.Name) })
	scene.Title = strings.Join(names, " and ")
	if assembly, isOne := outcome.(*report.Assembly); isOne {
		scene.Title = assembly.Design
	}
	j.annotate(scene, outcome, lo.Map(st.Dies, func(d *stack.Die, _ int) string { return d.Model.DEF.Path }))
	return scene, nil
}

// addSites adds the listed sites, or the lattice if all interfaces have the same.
func addSites(scene *plot.Scene, interfaces []*stack.Interface) {
	for _, in := range interfaces {
		f := in.Faces[0]
		for _, site := range f.Listed {
			scene.Sites = append(scene.Sites, f.ToStack(site))
		}
		if f.Region != nil && len(interfaces) == 1 {
			scene.Region = new(f.RectToStack(*f.Region))
		}
	}
	lattices := lo.UniqMap(interfaces, func(in *stack.Interface, _ int) legalize.Lattice { return legalize.Lattice(in.Lattice) })
	switch {
	case len(lattices) > 1:
		scene.LeftOut = append(scene.LeftOut, "the sites, since the connections have different lattices")
	case len(lattices) == 1 && !interfaces[0].Faces[0].Anywhere:
		scene.Lattice = lattices[0]
	}
}

func (j *job) addFace(ctx context.Context, d *plot.Die, f *stack.Face) error {
	obstacles, err := f.Obstacles(ctx)
	if err != nil {
		return err
	}
	d.Obstacles = append(d.Obstacles, obstacles...)
	pad := f.Pad().Box
	d.Pad = geom.Point{X: max(d.Pad.X, pad.Dx()), Y: max(d.Pad.Y, pad.Dy())}
	if f.Anywhere || j.Sites.AllOnLattice { // to be off the lattice is then nothing, or a violation
		return nil
	}
	for i := len(f.Movable()); i < len(f.Terminals); i++ {
		if !f.IsSite(f.Terminals[i].At) {
			d.Notices = append(d.Notices, plot.Violation{Terminal: f.First + i, Kind: "fixed, off the lattice", Detail: "is off the lattice, but fixed"})
		}
	}
	return nil
}

// addPartners takes for each face a list like Face.Partners.
func addPartners(scene *plot.Scene, in *stack.Interface, partners [][]int) {
	for side, f := range in.Faces {
		if f.Other == nil {
			return
		}
		d := &scene.Dies[f.Die.Index]
		if d.Partners == nil {
			d.Partners = slices.Repeat([]plot.Partner{plot.NoPartner}, len(d.From))
		}
		for i, partner := range partners[side] {
			if partner == stack.Unpaired {
				d.Notices = append(d.Notices, plot.Violation{Terminal: f.First + i, Kind: "no partner", Detail: "has no partner"})
			} else {
				d.Partners[f.First+i] = plot.Partner{Die: f.Other.Die.Index, Terminal: f.Other.First + partner}
			}
		}
	}
}

// markUpperLayers tells the two dies apart in a design that holds both.
func markUpperLayers(layers []plot.Layer, m *bond.Model) {
	if len(m.Sets) != 1 || m.Sets[0].Kind != bond.Via {
		return
	}
	for i := range layers {
		layers[i].AboveBond = m.Sets[0].IsAbove(m.Layer(layers[i].Name))
	}
}
