package stack

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/internal/text/table"
)

// findSites gives each die its sites. The rules are in the units and
// coordinates of the first; the second gets the sites that face those.
func (s *Stack) findSites(ctx context.Context, given bond.Rules) (err error) {
	rules := given
	if rules.Map == nil {
		l, err := s.chooseLattice(rules)
		if err != nil {
			return err
		}
		own := s.Dies[0].latticeFromStack(l)
		rules.Pitch, rules.Origin, rules.Stagger = &own.Pitch, &own.Origin, own.Stagger
	}
	for die, d := range s.Dies {
		if die > 0 {
			if rules, err = s.facingRules(rules); err != nil {
				return err
			}
		}
		sites, err := d.Set.Sites(ctx, rules)
		if d.Sites = lo.CoalesceOrEmpty(sites, d.Sites); err == nil && die == 0 {
			err = d.checkDefaultOrigin(given)
		}
		if err != nil {
			return s.blame(die, err)
		}
	}
	s.warnOfTracks()
	return nil
}

// grid returns the least step that is on the manufacturing grid of every die.
func (s *Stack) grid() int64 {
	return lo.Reduce(s.Dies, func(grid int64, d *Die, _ int) int64 { return lattice.LCM(grid, d.Design.Grid*d.Factor) }, 1)
}

// suits reports whether a lattice of the stack is on the grid, and has room for the pads of every die.
func (s *Stack) suits(l lattice.Lattice) bool {
	grid := s.grid()
	return l.Pitch.X%lo.Ternary(l.Stagger, 2*grid, grid) == 0 && l.Pitch.Y%grid == 0 &&
		lo.EveryBy(s.Dies, func(d *Die) bool { return d.Suits(d.latticeFromStack(l)) })
}

// chooseLattice settles what the rules leave open, in the units of the stack.
func (s *Stack) chooseLattice(rules bond.Rules) (lattice.Lattice, error) {
	first, grid := s.Dies[0], s.grid()
	l := lattice.Lattice{Stagger: rules.Stagger}
	switch {
	case rules.AutoPitch:
		var found bool
		if l, found = s.inferLattice(rules.Stagger); !found {
			return l, errors.New("--pitch auto: there is no lattice with room for the pads that more than half of the terminals, and at least 3, are on; give a pitch")
		}
	case rules.Pitch != nil:
		l.Pitch = first.toStack(*rules.Pitch)
	default:
		l.Pitch = s.leastPitch(rules.Stagger)
	}
	switch {
	case rules.Origin != nil:
		l.Origin = first.toStack(*rules.Origin)
	case rules.AutoPitch && floorTo(l.Origin, grid) == l.Origin: // the origin that came with the pitch
	case rules.AutoPitch, rules.AutoOrigin && s.suits(l):
		l = s.inferOrigin(l)
	case !rules.AutoOrigin:
		own := first.latticeFromStack(l).Pitch
		l.Origin = floorTo(first.toStack(first.defaultOrigin(own)), lo.Ternary(rules.Pitch == nil, grid, first.Design.Grid*first.Factor))
	}
	return l, nil
}

// leastPitch returns the least that suits the pads and the grids of all dies.
func (s *Stack) leastPitch(stagger bool) (pitch geom.Point) {
	for _, d := range s.Dies {
		least := times(d.LeastPitch(), d.Factor)
		pitch = geom.Point{X: max(pitch.X, least.X), Y: max(pitch.Y, least.Y)}
	}
	grid := s.grid()
	return geom.Point{X: lattice.Ceil(pitch.X, lo.Ternary(stagger, 2*grid, grid)), Y: lattice.Ceil(pitch.Y, grid)}
}

func (d *Die) defaultOrigin(pitch geom.Point) geom.Point {
	return d.Design.DEF.Die.Box.Min.Add(geom.Point{X: pitch.X / 2, Y: pitch.Y / 2})
}

// checkDefaultOrigin refuses to round the origin of a pitch that the user gave.
func (d *Die) checkDefaultOrigin(given bond.Rules) error {
	if given.Map != nil || given.Pitch == nil || given.Origin != nil || given.AutoOrigin {
		return nil
	}
	if origin, snapped := d.defaultOrigin(*given.Pitch), d.Lattice.Origin; origin != snapped {
		return fmt.Errorf("the default origin %s, half a pitch from the die's corner, puts sites off the MANUFACTURINGGRID of %s um; give one, such as --origin %s,%s",
			d.Place(origin), d.Scale().Format(d.Design.Grid), d.Scale().Format(snapped.X), d.Scale().Format(snapped.Y))
	}
	return nil
}

// evidence returns the places that may show a lattice: those of all dies together, and then those of each.
func (s *Stack) evidence() [][]geom.Point {
	each := lo.Map(s.Dies, func(d *Die, _ int) []geom.Point { return d.pointsToStack(d.Regular()) })
	if len(each) == 1 {
		return each
	}
	return append([][]geom.Point{slices.Concat(each...)}, each...)
}

func (s *Stack) inferLattice(onlyStaggered bool) (lattice.Lattice, bool) {
	for _, places := range s.evidence() {
		if l, found := lattice.Infer(places, func(l lattice.Lattice) bool { return (l.Stagger || !onlyStaggered) && s.suits(l) }); found {
			return l, true
		}
	}
	return lattice.Lattice{}, false
}

func (s *Stack) inferOrigin(l lattice.Lattice) lattice.Lattice {
	evidence := s.evidence()
	for _, places := range evidence {
		// Any one terminal is on some lattice, which says nothing.
		if common, found := lattice.CommonOrigin(l, places); found && len(places) > 1 && floorTo(common.Origin, s.grid()) == common.Origin {
			return common
		}
	}
	demanded, others := s.tracks()
	// Fixed terminals can never get to another lattice, so theirs comes next, if they are all on one.
	fixed := lo.FlatMap(s.Dies, func(d *Die, _ int) []geom.Point { return d.pointsToStack(bond.Places(d.Fixed())) })
	common, _ := lattice.CommonOrigin(l, fixed)
	if len(lo.Uniq(fixed)) > 1 && lo.EveryBy(fixed, common.Has) && floorTo(common.Origin, s.grid()) == common.Origin &&
		lo.EveryBy(demanded, func(t lattice.Tracks) bool { return t.Carry(common) }) {
		return common
	}
	return lattice.NearOrigin(l, evidence[0], s.grid(), slices.Concat(demanded, others))
}

// tracks is bond.Set.Tracks for all dies, in the stack.
func (s *Stack) tracks() (demanded, others []lattice.Tracks) {
	for _, d := range s.Dies {
		toStack := func(t lattice.Tracks, _ int) lattice.Tracks {
			return lattice.Tracks{Layer: t.Layer + s.of(d), Vertical: t.Vertical, Series: lo.Map(t.Series, func(series lattice.Series, _ int) lattice.Series {
				start := d.toStack(geom.Point{X: series.Start, Y: series.Start})
				return lattice.Series{Start: lo.Ternary(t.Vertical, start.X, start.Y), Step: series.Step * d.Factor}
			})}
		}
		must, may := d.Tracks()
		demanded, others = append(demanded, lo.Map(must, toStack)...), append(others, lo.Map(may, toStack)...)
	}
	return demanded, others
}

// warnOfTracks warns of sites that no wire may reach in a straight line.
func (s *Stack) warnOfTracks() {
	const why = "wires must be on the tracks there (RIGHTWAYONGRIDONLY), so nets may be left unrouted"
	first := s.Dies[0]
	demanded, _ := s.tracks()
	layers := func(missed func(lattice.Tracks) bool) string {
		return strings.Join(lo.FilterMap(demanded, func(t lattice.Tracks, _ int) (string, bool) { return t.Layer, missed(t) }), " and ")
	}
	if first.Listed != nil {
		off := lo.Reject(first.pointsToStack(first.Listed), func(p geom.Point, _ int) bool {
			return lo.EveryBy(demanded, func(t lattice.Tracks) bool { return t.Has(p) })
		})
		if len(off) > 0 {
			s.warnf("%d of the listed sites, such as %s, are off the tracks of %s; %s", len(off), s.place(off[0]),
				layers(func(t lattice.Tracks) bool { return !lo.EveryBy(off, t.Has) }), why)
		}
		return
	}
	l := s.lattice()
	missed := layers(func(t lattice.Tracks) bool { return !t.Carry(l) })
	if missed == "" {
		return
	}
	advice := "no lattice near it is on them"
	if near, found := lattice.OntoTracks(l, s.grid(), demanded, s.suits); found {
		near = first.latticeFromStack(near)
		advice = fmt.Sprintf("the nearest that is on them is --pitch %s --origin %s,%s%s", first.Pair(near.Pitch),
			first.Scale().Format(near.Origin.X), first.Scale().Format(near.Origin.Y), lo.Ternary(near.Stagger, " --stagger", ""))
	}
	s.warnf("the lattice is off the tracks of %s; %s; %s", missed, why, advice)
}

// lattice returns the lattice in the stack. It is zero if the sites are listed.
func (s *Stack) lattice() lattice.Lattice {
	first := s.Dies[0]
	return lattice.Lattice{Origin: first.toStack(first.Lattice.Origin), Pitch: first.toStack(first.Lattice.Pitch), Stagger: first.Lattice.Stagger}
}

// facingRules restates the first die's rules for the second. The nets of a map are the first die's.
func (s *Stack) facingRules(rules bond.Rules) (bond.Rules, error) {
	first, second := s.Dies[0], s.Dies[1]
	grid := second.Design.Grid
	var err error
	site := func(p geom.Point) geom.Point {
		own, exact := second.fromStack(first.toStack(p))
		if err == nil && (!exact || floorTo(own, grid) != own) {
			err = fmt.Errorf("the site at %s of %s faces a place of %s that is off its grid of %s um; move the sites, or change --mate-offset",
				first.Place(p), first.Path(), second.Path(), second.Scale().Format(grid))
		}
		return own
	}
	facing := bond.Rules{Stagger: rules.Stagger, MapPoint: rules.MapPoint}
	if rules.Keepout != nil {
		facing.Keepout = new(lattice.Ceil(*rules.Keepout*first.Factor, second.Factor) / second.Factor)
	}
	if rules.Region != nil {
		facing.Region = new(second.rectFromStack(first.rectToStack(*rules.Region)))
	}
	if rules.Map != nil {
		facing.Map, facing.MapIsCentres = lo.Map(first.Listed, func(p geom.Point, _ int) table.Site { return table.Site{At: site(p)} }), true
		return facing, err
	}
	pitch := second.latticeFromStack(s.lattice()).Pitch
	if times(pitch, second.Factor) != s.lattice().Pitch {
		return facing, fmt.Errorf("--pitch is not a whole number of the database units of %s (%d per micron)", second.Path(), second.Design.DBU)
	}
	facing.Pitch, facing.Origin = &pitch, new(site(first.Lattice.Origin))
	return facing, err
}
