package stack

import (
	"context"
	"sort"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/lattice"
)

// A Fit is the outcome of a search for a smaller pitch.
type Fit struct {
	Lattice lattice.Lattice // in the stack, if one is found
	Found   bool
	// Proved says that every larger pitch of the same proportions, up to the given one, was ruled out.
	Proved bool
}

// A pitchSearch tries the pitches that have the proportions of the given one. Each is known by its x, in steps.
type pitchSearch struct {
	in     *Interface
	step   int64
	window geom.Rect
	demand int64
}

// LargestPitch returns the largest pitch, below the one in hand, at which the terminals fit under the same options.
//
// A smaller pitch can have fewer sites, if its rows fall on obstacles. So bisection only finds a
// pitch that fits, and the larger ones are then tried one by one, as far as the work allows.
func (in *Interface) LargestPitch(ctx context.Context) Fit {
	t, err := in.newTask(ctx, Goal{})
	if err != nil || in.first().Listed != nil {
		return Fit{}
	}
	s := &pitchSearch{in: in, step: in.grid(), window: t.widestWindow(), demand: in.demand()}
	if in.Lattice.Stagger || in.rules.Origin == nil && !in.originIsFree() {
		s.step *= 2 // for half of it
	}
	above := geom.CeilDiv(in.Lattice.Pitch.X, s.step)
	least := firstWhere(1, above, func(n int64) bool { return in.suits(s.shape(n)) })
	above = firstWhere(least, above, func(n int64) bool { return mostInWindow(s.shape(n), s.window) < s.demand })
	var fit Fit
	next := firstWhere(least, above, func(n int64) bool {
		l, fits := s.try(ctx, n)
		if fits {
			fit = Fit{Lattice: l, Found: true}
		}
		return !fits
	})
	const fewestTries, triesTimesSize = 16, 1 << 20
	tries := max(fewestTries, triesTimesSize/(s.work()+s.demand))
	last := min(above-1, next+tries)
	fit.Proved = last == above-1
	for n := last; n > next && ctx.Err() == nil; n-- {
		if l, fits := s.try(ctx, n); fits {
			fit.Lattice, fit.Found = l, true
			break
		}
	}
	return fit
}

// firstWhere returns the first number from low up that passes a test, or high if none below that does.
func firstWhere(low, high int64, passes func(int64) bool) int64 {
	return low + int64(sort.Search(int(high-low), func(i int) bool { return passes(low + int64(i)) }))
}

// work is about that of one try.
func (s *pitchSearch) work() int64 {
	const overhead, searchForOrigin = 200, 8
	size := overhead + s.in.size()
	if s.in.originIsFree() {
		size *= searchForOrigin
	}
	return size
}

// shape returns the lattice of a pitch, as yet without an origin.
func (s *pitchSearch) shape(n int64) lattice.Lattice {
	given, x := s.in.Lattice, n*s.step
	y := x
	if given.Pitch.Y != given.Pitch.X {
		exact := float64(given.Pitch.Y) * float64(x) / float64(given.Pitch.X)
		y = max(int64(exact)/s.step, 1) * s.step
	}
	return lattice.Lattice{Pitch: geom.Point{X: x, Y: y}, Stagger: given.Stagger}
}

// try returns the lattice that a run with a pitch would have, and whether the terminals fit on it.
func (s *pitchSearch) try(ctx context.Context, n int64) (lattice.Lattice, bool) {
	l, asked := s.shape(n), *s.in
	if !asked.suits(l) {
		return l, false
	}
	asked.rules.AutoOrigin, asked.rules.AutoPitch = s.in.originIsFree(), false
	asked.rules.Pitch, asked.rules.Stagger = new(l.Pitch), l.Stagger
	l, err := asked.chooseLattice()
	if err != nil || s.inWindow(l) < s.demand {
		return l, false
	}
	trial := asked.on(l)
	switch {
	case trial.checkDefaultOrigin() != nil, !trial.originIsOnGrids():
		return l, false
	case trial.hasRoom(ctx):
		return l, true
	case asked.originIsFree():
		return trial.OriginWithRoom(ctx)
	}
	return l, false
}

// inWindow bounds the sites of a lattice, without a look at the obstacles.
func (s *pitchSearch) inWindow(l lattice.Lattice) int64 {
	if s.in.originIsFree() {
		return mostInWindow(l, s.window)
	}
	return countSites(l, lattice.Room{Window: s.window})
}

func (in *Interface) originIsOnGrids() bool {
	return lo.EveryBy(in.Faces, func(f *Face) bool {
		_, err := in.siteOn(f, in.Lattice.Origin)
		return err == nil
	})
}
