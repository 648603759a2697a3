package wire

import (
	"context"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/wire/route"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

func repair(ctx context.Context, s *scene.Scene, editor *def.Editor, o Options) (*repaired, error) {
	s.Old()
	routed, err := route.Run(ctx, s, route.Options{Progress: o.Progress, MayTrade: s.MaySwap})
	if err != nil {
		return nil, err
	}
	for i := range routed.Changes {
		routed.Changes[i].Apply(s.Design, editor)
	}
	r := &repaired{Sites: routed.Sites, Swaps: routed.Trades}
	for _, net := range routed.Failed {
		f := Failure{Net: net, Cause: "no path was found", Layer: s.BondLayer}
		if terminals := s.TerminalsOf(net); len(terminals) > 0 {
			f.At = r.Sites[terminals[0]]
		}
		r.Failed = append(r.Failed, f)
	}
	return r, nil
}
