package job

import (
	"context"
	"errors"
	"fmt"

	"github.com/padsnap/padsnap/internal/bond/stack"
)

// adviseOnRoom adds to an error of too few sites the origin and the pitch that have enough.
func (j *job) adviseOnRoom(ctx context.Context, st *stack.Stack, err error) error {
	short, ok := errors.AsType[*stack.RoomError](err)
	if !ok || j.Sites.List != "" {
		return err
	}
	in, length := short.Interface, st.Scale.Format
	if in.Name != "" {
		err = fmt.Errorf("connection %s: %w", in.Name, err)
	}
	if !j.Sites.AutoOrigin {
		if l, found := in.OriginWithRoom(ctx); found {
			err = fmt.Errorf("%w\nthey fit at this pitch with --origin %s,%s", err, length(l.Origin.X), length(l.Origin.Y))
		}
	}
	fit := in.LargestPitch(ctx)
	pitch := length(fit.Lattice.Pitch.X)
	if fit.Lattice.Pitch.Y != fit.Lattice.Pitch.X {
		pitch += "," + length(fit.Lattice.Pitch.Y)
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case fit.Found && fit.Proved:
		err = fmt.Errorf("%w\nthe largest pitch that fits is --pitch %s", err, pitch)
	case fit.Found:
		err = fmt.Errorf("%w\nthe largest pitch that was found to fit is --pitch %s", err, pitch)
	case fit.Proved:
		err = fmt.Errorf("%w\nno smaller pitch that the pads allow has room either", err)
	}
	if len(st.Dies) == 1 {
		err = fmt.Errorf("%w\npadsnap inspect --plot shows where the bonds crowd", err)
	}
	return err
}
