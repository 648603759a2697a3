package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/app/option"
	"github.com/padsnap/padsnap/internal/app/wording"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/handoff/assembly"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/plot"
	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/internal/text/textfile"
	"github.com/padsnap/padsnap/lef"
	"github.com/padsnap/padsnap/legalize"
)

// An assembled stack is what read and extract make of --stack.
type assembled struct {
	source *assembly.Assembly
	stack  *stack.Stack
	inputs inputs
}

func (j *job) readAssembly(ctx context.Context) (*assembled, error) {
	j.log.begin("read", "reading")
	in, err := j.readTables()
	if err != nil {
		return nil, err
	}
	point := cmp.Or(bond.MapPoint(j.Sites.BmapPoint), bond.SizeCentre)
	source, err := untilDone(ctx, func() (*assembly.Assembly, error) {
		return assembly.Read(ctx, j.Handoff.Stack, assembly.Options{
			ReadLEFs: func(paths []string) ([]*lef.Library, error) { return j.readLibraries(ctx, paths) },
			ReadDEF:  func(path string) (*def.File, error) { return def.ReadFileOn(path, j.threads) },
			Link:     j.link, Point: point, Threads: j.threads,
		})
	})
	if err != nil {
		return nil, err
	}
	if err := j.checkAssemblyFiles(source); err != nil {
		return nil, err
	}
	toChange := j.Command == option.Legalize
	a := source.Stack(j.selection(), toChange)
	if len(a.Connections) == 0 {
		j.log.warn("no connection between two dies has a bump")
	}
	if toChange {
		if err := j.checkChangeable(source); err != nil {
			return nil, err
		}
	}
	in.designs = lo.Map(a.Dies, func(d stack.Input, _ int) *design.Design { return d.Design })
	unit, err := source.Unit()
	if err != nil {
		return nil, err
	}
	rules, err := j.siteRules(unit)
	if err != nil {
		return nil, err
	}
	s := &j.Sites
	rules.MapPoint = point
	rules.Anywhere = !toChange && s.Pitch == nil && s.Origin == nil && !s.AutoPitch && !s.AutoOrigin && !s.Stagger && s.List == ""
	st, err := j.extractAssembly(ctx, a, rules, unit)
	return &assembled{source, st, in}, err
}

// checkChangeable refuses an assembly that legalize cannot mend, or cannot fill.
func (j *job) checkChangeable(source *assembly.Assembly) error {
	if faults := source.Source.Faults(); len(faults) > 0 {
		return faults[0].Where.Errorf("%s %s", faults[0].Name, faults[0].Detail)
	}
	shared := source.Shared()
	bare, isBare := lo.Find(source.Dies, func(d *assembly.Die) bool { return d.Index != assembly.NotBonded && d.Layout.DEF == "" })
	switch {
	case j.Handoff.Fill && isBare:
		return bare.Instance.Defined.Errorf("--fill needs a DEF to hold the dummies of %s", bare.Instance.Name)
	case j.Handoff.Fill && len(shared) > 0:
		return fmt.Errorf("--fill would give %s different dummies in the same files; give each a chiplet of its own", design.Some("instance", shared))
	case len(shared) > 0:
		j.log.warn("the bumps of " + design.Some("instance", shared) + " stay where they are, since other instances have the same files")
	}
	return nil
}

// checkAssemblyFiles gives the warnings of the files that were read, and refuses to write a report over one.
func (j *job) checkAssemblyFiles(source *assembly.Assembly) error {
	j.log.warn(wording.Texts(source.Warnings)...)
	j.log.warn(lo.Uniq(lo.FlatMap(source.Layouts(), func(l *assembly.Layout, _ int) []string { return l.Design.Warnings }))...)
	for _, path := range source.Source.Paths() {
		if note := safefile.Incomplete(path); note != "" {
			j.log.warn(path + " may not match the other files, since the run that wrote them was stopped; see " + note)
		}
		if slices.ContainsFunc(j.OutputFiles(), func(output string) bool { return safefile.Same(output, path) }) {
			return fmt.Errorf("%s is a part of the assembly, and would be overwritten", path)
		}
	}
	return nil
}

// checkAssembly is check for --stack.
func (j *job) checkAssembly(ctx context.Context) (product, error) {
	a, err := j.readAssembly(ctx)
	if err != nil {
		return product{}, err
	}
	j.log.begin("check", "checking")
	st := a.stack
	violations, partners := st.CheckInput(), inputPartners(st)
	j.log.warn(namesOf(st).warnings(st.Misplaced(st.Places()))...)
	r := j.assemblyReport(a, partners, violations, slices.Concat(a.source.StackingFaults(), a.source.MapFaults(true), a.source.Opens(st, partners)))
	made := product{Result: Result{Report: r}}
	if !r.Legal {
		made.Failure = "check finds " + report.Count(len(r.Violations), "violation")
	}
	made.files = append(made.files, j.assemblyPlot(r, len(violations), func() (*plot.Scene, error) {
		scene, err := j.plotOfCheck(ctx, st, violations, r)
		if err == nil && !r.Legal {
			scene.Verdict = plot.Verdict{Text: report.Count(len(r.Violations), "violation")}
		}
		return scene, err
	}))
	return made, ctx.Err()
}

func inputPartners(st *stack.Stack) [][][]int {
	return lo.Map(st.Interfaces, func(in *stack.Interface, _ int) [][]int {
		return lo.Map(in.Faces, func(f *stack.Face, _ int) []int { return f.Partners })
	})
}

// legalizeAssembly is legalize for --stack.
func (j *job) legalizeAssembly(ctx context.Context) (product, error) {
	a, err := j.readAssembly(ctx)
	if err != nil {
		return product{}, err
	}
	st := a.stack
	before := len(a.source.MapFaults(true)) + len(a.source.Opens(st, inputPartners(st)))
	done, err := j.change(ctx, st, a.inputs, nil)
	if err != nil {
		return product{}, err
	}
	partners := lo.Map(done.plan.Assignments, func(a *stack.Assignment, _ int) [][]int { return a.Partners })
	r := j.assemblyReport(a, partners, st.Check(done.plan.Sites), slices.Concat(a.source.MapFaults(false), a.source.Opens(st, partners)))
	j.addMoves(r, a, done, before)
	files, err := a.source.Files(j.Output, st, lo.Map(done.dies, func(d mended, _ int) assembly.Change {
		return assembly.Change{Sites: d.Sites, Write: d.write}
	}))
	files = append(files, j.netsFile(st, done.effects.nets), j.assemblyPlot(r, min(done.plan.ViolationsAfter, len(r.Violations)), func() (*plot.Scene, error) { return j.plotOfChanges(ctx, st, done, r) }))
	return product{Result{r, j.failure(r.Faults())}, files}, err
}

// assemblyPlot lists the violations of the report that the picture does not show, which are those after the first few.
func (j *job) assemblyPlot(r *report.Assembly, shown int, draw func() (*plot.Scene, error)) safefile.File {
	return j.plotFile(func() (*plot.Scene, error) {
		if len(r.Dies) == 0 {
			return nil, errors.New("--plot: no connection between two dies has a bump, so there is nothing to draw")
		}
		scene, err := draw()
		if err != nil {
			return nil, err
		}
		for _, v := range r.Violations[shown:] {
			scene.Verdict.Notes = append(scene.Verdict.Notes, strings.TrimPrefix(v.Die+": "+v.Name+" "+v.Detail, ": "))
		}
		return scene, nil
	})
}

func (j *job) assemblyReport(a *assembled, partners [][][]int, violations []stack.Violation, faults []assembly.Fault) *report.Assembly {
	st := a.stack
	r := &report.Assembly{
		Head: j.head(), Design: a.source.Source.Name, DBUPerMicron: int64(st.Scale), Notes: j.log.notes,
		Legal: len(violations)+len(faults) == 0, Violations: []report.AssemblyViolation{}, Connections: []report.Connection{},
		Dies: lo.Map(st.Dies, func(d *stack.Die, _ int) report.AssemblyDie {
			return report.AssemblyDie{Name: d.Name, Design: textfile.UTF8(d.Model.DEF.Design), DBUPerMicron: d.Model.DBU}
		}),
	}
	for _, v := range violations {
		d := st.Dies[v.Die]
		r.Violations = append(r.Violations, report.AssemblyViolation{
			Violation: j.violation(v.Die, d.Model.AllTerminals[v.Terminal], v.Fault, v.Detail), Die: d.Name, DBUPerMicron: d.Model.DBU,
		})
	}
	for _, f := range faults {
		v := report.AssemblyViolation{Violation: report.Violation{
			Kind: f.Kind, Name: textfile.UTF8(f.Name), Net: textfile.UTF8(f.Net), X: f.At.X, Y: f.At.Y, Detail: textfile.UTF8(f.Detail),
		}}
		if f.Die != nil {
			v.Die, v.DBUPerMicron = f.Die.Instance.Name, f.Die.Layout.Design.DBU
		}
		r.Violations = append(r.Violations, v)
	}
	for i, in := range st.Interfaces {
		b, _ := lo.Find(a.source.Bonds, func(b *assembly.Bond) bool { return b.Connection.Name == in.Name })
		c := report.Connection{Name: in.Name, Top: b.Connection.Top.Instance.Name, Bottom: b.Connection.Bottom.Instance.Name, Unpaired: []string{}}
		for side, f := range in.Faces {
			r.Terminals += len(f.Movable())
			own := lo.NthOr(partners[i], side, f.Partners)
			for _, name := range inUTF8(f.NamesOfUnpaired(own)) {
				c.Unpaired = append(c.Unpaired, f.Die.Name+"/"+name)
			}
			c.Pairs = len(own) - lo.Count(own, stack.Unpaired)
		}
		if in.Lattice != (lattice.Lattice{}) {
			c.Lattice = report.NewLattice(legalize.Lattice(in.Lattice))
		}
		r.Connections = append(r.Connections, c)
	}
	return r
}

// addMoves adds what legalize did. Before counts the violations of the input that only the assembly shows.
func (j *job) addMoves(r *report.Assembly, a *assembled, done *changes, before int) {
	st, plan, terms := a.stack, done.plan, j.terms(1, a.inputs.weights)
	places := st.Places()
	r.AssemblyMoves = &report.AssemblyMoves{ViolationsBefore: plan.ViolationsBefore + before, ViolationsAfter: len(r.Violations), Wires: string(j.wireMode())}
	all := 0
	for i, in := range st.Interfaces {
		moved := lo.SumBy(in.Faces, func(f *stack.Face) int {
			return countMoved(bond.Part(f.Set, places[f.Die.Index]), bond.Part(f.Set, plan.Sites[f.Die.Index]))
		})
		r.Connections[i].Solution, all = new(report.NewSolution(&plan.Assignments[i].Result, moved, terms)), all+moved
	}
	r.Solution = report.NewSolution(&plan.Result, all, terms)
	for i, d := range done.dies {
		r.Dies[i].Wiring = new(j.wiringReport(d))
		r.Dies[i].Antennas = done.effects.antennas[i].report(d.index)
		r.Dummies += lo.FromPtr(r.Dies[i].Fill).Dummies
	}
	r.Timing, r.Clean = j.timingReport(done.effects.nets), r.Faults().Clean()
}
