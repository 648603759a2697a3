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
	"github.com/padsnap/padsnap/internal/wire"
)

// A mended die has its terminals on their sites, and its wiring changed to suit.
type mended struct {
	*wire.Result
	editor *def.Editor
}

func (j *job) wireMode() wire.Mode { return cmp.Or(wire.Mode(j.Wires), wire.Repair) }

// mend makes the edits of each die, and checks them.
func (j *job) mend(ctx context.Context, st *stack.Stack, plan *stack.Plan) ([]mended, error) {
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
