package job

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire"
)

// A mended die has its terminals on their sites, and its wiring changed to suit.
type mended struct {
	*wire.Result
	editor *def.Editor
}

func (j *job) wireMode() wire.Mode { return cmp.Or(wire.Mode(j.Wires), wire.Repair) }

// repairLayers returns for each die the lowest and highest layer that repair may use, or zeros for all.
func (j *job) repairLayers(designs []*design.Design) ([][2]int, error) {
	bounds := make([][2]int, len(designs))
	for i, die := range j.Dies() {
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
func (j *job) mend(ctx context.Context, st *stack.Stack, plan *stack.Plan, layers [][2]int) ([]mended, error) {
	j.log.begin("wires", "mending wires")
	dies := make([]mended, len(st.Dies))
	for i, d := range st.Dies {
		options := wire.Options{
			Mode: j.wireMode(), BondLayer: d.Layer, Threads: j.threads, Progress: j.log.progress(i, len(dies)), MayTrade: plan.MaySwap,
		}
		var err error
		if dies[i], err = mendDie(ctx, d, plan.Sites[i], options); err != nil {
			return nil, fmt.Errorf("%s%w", whose(st, i, err.Error()), err)
		}
		for _, warning := range dies[i].Warnings {
			j.log.warn(whose(st, i, warning) + warning)
		}
	}
	return dies, nil
}

// whose returns what tells which of two dies a message is about, unless the message does.
func whose(st *stack.Stack, die int, message string) string {
	path := st.Dies[die].Path()
	return lo.Ternary(len(st.Dies) == 1 || strings.Contains(message, path), "", path+": ")
}

func mendDie(ctx context.Context, d *stack.Die, sites []geom.Point, options wire.Options) (mended, error) {
	terminals := make([]wire.Terminal, len(d.Terminals))
	for i := range terminals {
		t := &d.Terminals[i]
		terminals[i] = wire.Terminal{
			From: t.At, To: lo.NthOr(sites, i, t.At),
			Nets: t.Nets, Via: (*wire.Via)(t.Via), Component: t.Component, Ports: t.Ports,
		}
	}
	editor := d.Design.DEF.NewEditor(d.Design.ViaMetals)
	result, err := wire.Mend(ctx, d.Design, editor, terminals, options)
	if err != nil {
		return mended{}, err
	}
	for i, t := range terminals {
		by := result.Sites[i].Sub(t.From)
		if by == (geom.Point{}) {
			continue
		}
		if t.Component != nil {
			editor.Move(&t.Component.Placement, t.Component.At.Add(by))
		}
		for _, port := range t.Ports {
			editor.Move(&port.Placement, port.At.Add(by))
		}
	}
	return mended{result, editor}, nil
}
