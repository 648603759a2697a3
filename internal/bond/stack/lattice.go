package stack

import (
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/internal/text/diag"
)

// grid returns the least step that is on the manufacturing grid of every die.
func (in *Interface) grid() int64 {
	return lo.Reduce(in.Faces, func(grid int64, f *Face, _ int) int64 { return lattice.LCM(grid, f.Design.Grid*f.Factor) }, 1)
}

// suits reports whether a lattice of the stack is on the grid, and has room for the pads of every die.
func (in *Interface) suits(l lattice.Lattice) bool {
	grid := in.grid()
	return l.Pitch.X%lo.Ternary(l.Stagger, 2*grid, grid) == 0 && l.Pitch.Y%grid == 0 &&
		lo.EveryBy(in.Faces, func(f *Face) bool {
			own, _ := f.latticeFromStack(l)
			return f.Suits(own)
		})
}

// chooseLattice settles what the rules leave open, in the units of the stack.
func (in *Interface) chooseLattice() (lattice.Lattice, error) {
	rules, grid := &in.rules, in.grid()
	l := lattice.Lattice{Stagger: rules.Stagger}
	switch {
	case rules.AutoPitch:
		var found bool
		l, found = in.inferLattice(rules.Stagger)
		if !found {
			return l, diag.New("no-lattice-found", nil)
		}
	case rules.Pitch != nil:
		l.Pitch = *rules.Pitch
	default:
		l.Pitch = in.leastPitch(rules.Stagger)
	}
	switch {
	case rules.Origin != nil:
		l.Origin = *rules.Origin
	case rules.AutoPitch && floorTo(l.Origin, grid) == l.Origin: // the origin that came with the pitch
	case rules.AutoPitch, rules.AutoOrigin && in.suits(l):
		l = in.inferOrigin(l)
	case !rules.AutoOrigin:
		l.Origin = in.defaultOrigin(l)
	}
	return l, nil
}

// leastPitch returns the least that suits the pads and the grids of all dies.
func (in *Interface) leastPitch(stagger bool) (pitch geom.Point) {
	for _, f := range in.Faces {
		least := f.sizeToStack(f.LeastPitch())
		pitch = geom.Point{X: max(pitch.X, least.X), Y: max(pitch.Y, least.Y)}
	}
	grid := in.grid()
	return geom.Point{X: lattice.Ceil(pitch.X, lo.Ternary(stagger, 2*grid, grid)), Y: lattice.Ceil(pitch.Y, grid)}
}

// halfPitchIn returns the place on a face that is half a pitch from the lower left corner of its die.
func (f *Face) halfPitchIn(l lattice.Lattice) geom.Point {
	own, _ := f.latticeFromStack(l)
	return f.Design.DEF.Die.Box.Min.Add(divided(own.Pitch, 2))
}

// defaultOrigin rounds down to the grid of the first face and, unless the user gave the pitch, to that of all.
func (in *Interface) defaultOrigin(l lattice.Lattice) geom.Point {
	first := in.first()
	grid := first.Design.Grid
	if in.rules.Pitch == nil {
		grid = in.grid() / first.Factor
	}
	return first.ToStack(floorTo(first.halfPitchIn(l), grid))
}

// checkDefaultOrigin refuses to round the origin of a pitch that the user gave.
func (in *Interface) checkDefaultOrigin() error {
	given, first := &in.rules, in.first()
	if given.Map != nil || given.Anywhere || given.Pitch == nil || given.Origin != nil || given.AutoOrigin {
		return nil
	}
	origin, rounded := first.ToStack(first.halfPitchIn(in.Lattice)), in.Lattice.Origin
	if origin == rounded {
		return nil
	}
	return diag.New("default-origin-off-grid", diag.Fields{
		"origin": in.place(origin), "grid": first.Scale().Format(first.Design.Grid), "x": in.scale.Format(rounded.X), "y": in.scale.Format(rounded.Y),
	})
}

// evidence returns the places that may show a lattice: those of all dies together, and then those of each.
func (in *Interface) evidence() [][]geom.Point {
	each := lo.Map(in.Faces, func(f *Face, _ int) []geom.Point { return f.pointsToStack(f.Regular()) })
	if len(each) == 1 {
		return each
	}
	return append([][]geom.Point{slices.Concat(each...)}, each...)
}

func (in *Interface) inferLattice(onlyStaggered bool) (lattice.Lattice, bool) {
	for _, places := range in.evidence() {
		if l, found := lattice.Infer(places, func(l lattice.Lattice) bool { return (l.Stagger || !onlyStaggered) && in.suits(l) }); found {
			return l, true
		}
	}
	return lattice.Lattice{}, false
}

func (in *Interface) inferOrigin(l lattice.Lattice) lattice.Lattice {
	evidence := in.evidence()
	for _, places := range evidence {
		// Any one terminal is on some lattice, which says nothing.
		if common, found := lattice.CommonOrigin(l, places); found && len(places) > 1 && floorTo(common.Origin, in.grid()) == common.Origin {
			return common
		}
	}
	demanded, others := in.tracks()
	// Fixed terminals can never get to another lattice, so theirs comes next, if they are all on one.
	fixed := lo.FlatMap(in.Faces, func(f *Face, _ int) []geom.Point { return f.pointsToStack(bond.Places(f.Fixed())) })
	common, _ := lattice.CommonOrigin(l, fixed)
	if len(lo.Uniq(fixed)) > 1 && lo.EveryBy(fixed, common.Has) && floorTo(common.Origin, in.grid()) == common.Origin &&
		lo.EveryBy(demanded, func(t lattice.Tracks) bool { return t.Carry(common) }) {
		return common
	}
	return lattice.NearOrigin(l, evidence[0], in.grid(), slices.Concat(demanded, others))
}

// tracks is bond.Set.Tracks for all faces, in the stack.
func (in *Interface) tracks() (demanded, others []lattice.Tracks) {
	for _, f := range in.Faces {
		must, may := f.Tracks()
		demanded, others = append(demanded, lo.Map(must, f.tracksToStack)...), append(others, lo.Map(may, f.tracksToStack)...)
	}
	return demanded, others
}

func (f Frame) tracksToStack(own lattice.Tracks, _ int) lattice.Tracks {
	t := lattice.Tracks{Vertical: own.Vertical != f.swapsAxes()}
	for _, series := range own.Series {
		start := f.ToStack(geom.Point{X: series.Start, Y: series.Start})
		t.Series = append(t.Series, lattice.Series{Start: lo.Ternary(t.Vertical, start.X, start.Y), Step: series.Step * f.Factor})
	}
	return t
}
