package stack

import (
	"context"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/legalize"
)

// findSites works out the legal sites of each die. The rules are in the units
// and coordinates of the first; the second gets the sites that face those.
func (s *Stack) findSites(ctx context.Context, rules bond.Rules) (err error) {
	if rules.Map != nil {
		rules.Listed, rules.Map = lo.Map(rules.Map, func(site table.Site, _ int) geom.Point { return site.At }), nil
	}
	if len(s.Dies) > 1 && rules.Listed == nil && rules.Pitch == nil {
		s.chooseLattice(&rules)
	}
	for die, d := range s.Dies {
		if die > 0 {
			if rules, err = s.facing(rules); err != nil {
				return err
			}
		}
		sites, err := d.Set.Sites(ctx, rules)
		if err != nil {
			return s.blame(die, err)
		}
		if d.Sites = sites; len(d.OffLattice()) > 0 {
			names := lo.Map(d.OffLattice(), func(t bond.Terminal, _ int) string { return t.Name + " at " + d.Place(t.At) })
			d.Warnings = append(d.Warnings, "fixed, and off the lattice: "+design.Some("terminal", names))
		}
	}
	return nil
}

// chooseLattice takes the least pitch that suits the pads and the grids of both dies.
func (s *Stack) chooseLattice(rules *bond.Rules) {
	first, second := s.Dies[0], s.Dies[1]
	grid := lcm(first.Design.Grid*first.Factor, second.Design.Grid*second.Factor)
	a, b := first.leastPitch(), second.leastPitch()
	pitch := geom.Point{X: ceilTo(max(a.X, b.X), lo.Ternary(rules.Stagger, 2*grid, grid)), Y: ceilTo(max(a.Y, b.Y), grid)}
	own, _ := first.fromStack(pitch)
	rules.Pitch = &own
	if rules.Origin == nil {
		corner := first.Design.DEF.Die.Box.Min
		rules.Origin = new(floorTo(corner.Add(geom.Point{X: own.X / 2, Y: own.Y / 2}), grid/first.Factor))
	}
}

func (d *Die) leastPitch() geom.Point { return times(d.LeastPitch(d.Pad()), d.Factor) }

// facing restates the first die's rules for the second. A staggered lattice
// is its own mirror image, so only the origin has to be mirrored.
func (s *Stack) facing(rules bond.Rules) (bond.Rules, error) {
	first, second := s.Dies[0], s.Dies[1]
	grid := second.Design.Grid
	var err error
	site := func(p geom.Point, _ int) geom.Point {
		own, exact := second.fromStack(first.toStack(p))
		if err == nil && (!exact || floorTo(own, grid) != own) {
			err = fmt.Errorf("the site at %s of %s faces a place of %s that is off its grid of %s um; move the sites, or change --mate-offset",
				first.Place(p), first.Path(), second.Path(), second.Scale().Format(grid))
		}
		return own
	}
	facing := bond.Rules{Stagger: rules.Stagger}
	if rules.Keepout != nil {
		facing.Keepout = new(ceilTo(*rules.Keepout*first.Factor, second.Factor) / second.Factor)
	}
	if rules.Region != nil {
		facing.Region = new(second.rectFromStack(first.rectToStack(*rules.Region)))
	}
	if rules.Listed != nil {
		facing.Listed = lo.Map(rules.Listed, site)
		return facing, err
	}
	pitch, exact := frame{Factor: second.Factor}.fromStack(first.toStack(first.Sites.Lattice.Pitch))
	if !exact {
		return facing, fmt.Errorf("--pitch is not a whole number of the database units of %s (%d per micron)", second.Path(), second.Design.DBU)
	}
	facing.Pitch, facing.Origin = &pitch, new(site(first.Sites.Lattice.Origin, 0))
	return facing, err
}

// legalSites returns the sites that are legal on a die, and clear of the
// other die's fixed terminals, as a problem without points.
func (s *Stack) legalSites(d *Die) legalize.Problem {
	own := d.Sites.Problem()
	if d.other == nil {
		return own
	}
	p := legalize.Problem{Forbidden: lo.Map(own.Forbidden, func(r geom.Rect, _ int) geom.Rect { return d.rectToStack(r) })}
	for i := len(d.other.Movable()); i < len(d.other.Terminals); i++ {
		p.Forbidden = append(p.Forbidden, s.near(d.other.at(i)))
	}
	if d.Sites.Listed != nil {
		p.Sites = lo.Map(own.Sites, func(site geom.Point, _ int) geom.Point { return d.toStack(site) })
		return p
	}
	first, lattice := s.Dies[0], s.Dies[0].Sites.Lattice
	p.Lattice = legalize.Lattice{Origin: first.toStack(lattice.Origin), Pitch: first.toStack(lattice.Pitch), Stagger: lattice.Stagger}
	p.Window = new(d.rectToStack(*own.Window))
	return p
}

// near returns the places from which a pad of one die is too close to a pad of the other at p.
func (s *Stack) near(p geom.Point) geom.Rect {
	both := s.Dies[0].leastPitch().Add(s.Dies[1].leastPitch())
	reach := geom.Point{X: (both.X - 1) / 2, Y: (both.Y - 1) / 2}
	return geom.Rect{Min: p.Sub(reach), Max: p.Add(reach)}
}

// common returns the sites that are in both a and b.
func common(a, b legalize.Problem) legalize.Problem {
	a.Forbidden = slices.Concat(a.Forbidden, b.Forbidden)
	if a.Window != nil {
		a.Window = new(a.Window.Intersect(*b.Window))
		return a
	}
	inB := lo.Keyify(b.Sites)
	a.Sites = lo.Filter(a.Sites, func(p geom.Point, _ int) bool { return lo.HasKey(inB, p) })
	return a
}
