package job

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire"
	"github.com/padsnap/padsnap/internal/wire/scene"
	"github.com/padsnap/padsnap/legalize"
)

// A mended die has its terminals on their sites, and its wiring changed to suit.
type mended struct {
	*wire.Result
	index *design.Index // has the nets and layers that the result refers to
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
		d, flag := designs[i], lo.Ternary(i > 0 && j.Mate.Layers != nil, "--mate-layers", "--layers")
		for end, name := range die.Layers {
			if bounds[i][end] = d.Layer(name); bounds[i][end] == design.NoLayer || !d.Layers[bounds[i][end]].Routing {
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

// mend makes the edits of each die, and checks them.
func (j *job) mend(ctx context.Context, st *stack.Stack, plan *stack.Plan, layers []*[2]int) ([]mended, error) {
	j.log.begin("wires", "mending wires")
	dies := make([]mended, len(st.Dies))
	for i, d := range st.Dies {
		options := wire.Options{Mode: j.wireMode(), Within: layers[i], Shorten: j.Solver.WireLength, Shapes: j.Plot != "", Progress: j.log.progress(i, len(dies))}
		var classes []int
		if plan.SwapClasses != nil {
			classes = slices.Concat(plan.SwapClasses, make([]int, len(d.Fixed())))
		}
		s := scene.New(d.Model, slices.Concat(plan.Sites[i], bond.Places(d.Fixed())), classes, j.threads)
		s.MaxNorm = j.Solver.Norm == legalize.NormInf
		result, err := wire.Mend(ctx, s, options)
		if err != nil {
			return nil, fmt.Errorf("%s%w", st.Prefix(i, err.Error()), err)
		}
		dies[i] = mended{result, d.Index}
		j.warnOfUnchecked(st.Prefix(i, ""), uncheckedRules(d.Design, dies[i].Unchecked))
		for _, warning := range dies[i].Warnings {
			j.log.warn(st.Prefix(i, warning) + warning)
		}
	}
	return dies, nil
}
