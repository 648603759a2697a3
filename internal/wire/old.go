package wire

import (
	"context"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

type (
	// A Terminal is a via, a component or a port, and its move.
	Terminal = scene.Terminal
	// A Via is the via that a terminal is.
	Via = scene.OldVia
)

// Mend is the old form of MendScene.
func Mend(ctx context.Context, d *design.Design, editor *def.Editor, terminals []Terminal, options Options) (*Result, error) {
	r, err := MendScene(ctx, scene.New(d, terminals, options.BondLayer, options.Threads), options)
	if err != nil {
		return nil, err
	}
	*editor, r.NetsToReroute, r.Trades = *r.Editor, []string{}, r.Swaps
	for _, left := range r.Left {
		r.NetsToReroute = append(r.NetsToReroute, left.Net)
	}
	return r, nil
}
