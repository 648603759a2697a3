package job

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/timing"
	"github.com/padsnap/padsnap/internal/wire"
	"github.com/padsnap/padsnap/internal/wire/route"
	"github.com/padsnap/padsnap/internal/wire/scene"
	"github.com/padsnap/padsnap/legalize"
)

// A mended die has its terminals on their sites, and its wiring changed to suit.
type mended struct {
	*wire.Result
	index  *design.Index // has the nets and layers that the result refers to
	filled *filled       // nil if it has no dummies
}

func (j *job) wireMode() wire.Mode { return cmp.Or(wire.Mode(j.Wires), wire.Repair) }

// repairLayers returns for each die the lowest and highest layer that repair may use, or nil for all.
func (j *job) repairLayers(designs []*design.Design) ([]*[2]int, error) {
	bounds := make([]*[2]int, len(designs))
	for i, die := range j.Dies() {
		if die.Layers == nil {
			continue
		}
		bounds[i] = new([2]int)
		d, flag := designs[i], lo.Ternary(j.isMate(i) && j.Mate.Layers != nil, "--mate-layers", "--layers")
		for end, name := range die.Layers {
			bounds[i][end] = d.Layer(name)
			if bounds[i][end] == design.NoLayer || !d.Layers[bounds[i][end]].Routing {
				routing := lo.FilterMap(d.Layers, func(l *design.Layer, _ int) (string, bool) { return l.Name, l.Routing })
				return nil, fmt.Errorf("%s: %s is no routing layer of %s, which has %s", flag, name, die.DEF, strings.Join(routing, " "))
			}
		}
		if bounds[i][0] > bounds[i][1] {
			return nil, fmt.Errorf("%s: %s is above %s; write %[3]s,%[2]s", flag, die.Layers[0], die.Layers[1])
		}
	}
	return bounds, nil
}

// mend moves the terminals of each die, and changes its wiring to suit.
func (j *job) mend(ctx context.Context, st *stack.Stack, plan *stack.Plan, in inputs, budgets []timing.Budget) (drafts []*wire.Draft, err error) {
	j.log.begin("wires", "mending wires")
	drafts = make([]*wire.Draft, len(st.Dies))
	for i, d := range st.Dies {
		s := scene.New(d.Model, plan.Sites[i], plan.SwapClasses[i], j.threads)
		s.MaxNorm = j.Solver.Norm == legalize.NormInf
		options := wire.Options{
			Mode: j.wireMode(), Within: lo.NthOrEmpty(in.layers, i), Shapes: j.Plot != "", Progress: j.log.progress(i, len(drafts)),
			EmptyMacros: j.Verdict.EmptyMacros,
			Route:       route.Options{Shorten: j.Solver.WireLength, Timing: lo.NthOrEmpty(budgets, i)},
		}
		if drafts[i], err = wire.Rewire(ctx, s, options); err != nil {
			return nil, namesOf(st).blame(&stack.DieError{Die: i, Err: err})
		}
	}
	return drafts, nil
}

// verify reads the changes of each die back, and checks them.
func (j *job) verify(ctx context.Context, st *stack.Stack, drafts []*wire.Draft) ([]mended, error) {
	j.log.begin("verify", "verifying wires")
	dies, names := make([]mended, len(drafts)), namesOf(st)
	for i, d := range st.Dies {
		result, err := drafts[i].Verify(ctx, j.log.progress(i, len(dies)))
		if err != nil {
			return nil, names.blame(&stack.DieError{Die: i, Err: err})
		}
		dies[i], drafts[i] = mended{Result: result, index: d.Model.Index}, nil
		j.warnOfWiring(dies[i], func(text string) string { return names.prefix(i, text) })
	}
	return dies, nil
}
