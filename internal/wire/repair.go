package wire

import (
	"context"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/wire/route"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

func repair(ctx context.Context, s *scene.Scene, editor *def.Editor, o Options) (*repaired, error) {
	allowed := (&mending{scene: s, options: o}).allowedLayers()
	routed, err := route.Run(ctx, s, editor, route.Options{Allowed: allowed, Progress: o.Progress})
	if err != nil {
		return nil, err
	}
	r := &repaired{Sites: routed.Sites, Swaps: routed.Swaps}
	for _, f := range routed.Failed {
		r.Failed = append(r.Failed, Failure(f))
	}
	return r, nil
}
