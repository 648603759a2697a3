package bond

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/landing"
	"github.com/padsnap/padsnap/internal/db/design"
)

// NewCatalog returns a catalog of the landings that the terminals can have.
func (m *Model) NewCatalog() *landing.Catalog {
	return landing.NewCatalog(m.Design, m.Rules, m.Waivers)
}

// WalkObstacles visits what landings must keep off, other than terminals.
func (m *Model) WalkObstacles(w *design.Walker, filter design.Filter, visit func(*design.Object)) {
	onObject := func(o *design.Object) {
		if m.TerminalOf(o) == None && m.IsObstacle(o) {
			visit(o)
		}
	}
	w.WalkWiring(filter, m.mayHoldObstacles, onObject)
	w.WalkFixed(filter, onObject)
}

// A growing is a pad of a form, and the landings that repair may grow from it. A site is legal only if one fits there.
type growing struct {
	pad      *pad
	landings *landing.Pad
}

// A growth has the growing pads of each form.
type growth [][]growing

// findGrowth returns the pads that may have to grow. Those of cells and pins hardly ever do, and take no sites for it.
func (s *Sites) findGrowth() growth {
	all, catalog := make(growth, len(s.forms)), s.Model.NewCatalog()
	if s.Kind != Via {
		return all
	}
	for i, f := range s.forms {
		var shapes []design.Shape
		for k := range f.pads {
			shapes = append(shapes, f.pads[k].Shape.Shape)
		}
		for _, p := range catalog.Of(shapes, true) {
			if p.FollowsTracks() || !p.At(geom.Point{}).AsItIs {
				first := slices.IndexFunc(f.pads, func(own pad) bool { return own.Layer == p.Layer })
				all[i] = append(all[i], growing{&f.pads[first], p})
			}
		}
	}
	return all
}

// most returns how far a landing can reach past its pad.
func (all growth) most() (most int64) {
	for _, g := range slices.Concat(all...) {
		most = max(most, g.landings.MostGrowth)
	}
	return most
}

// eachLine visits the lines of sites within bounds on which a pad has to grow, and has the same landings.
func (m *banMaker) eachLine(g growing, bounds geom.Rect, visit func(line geom.Rect, choices landing.Choices)) {
	for rest := m.lattice().Snap(bounds); !rest.Empty() && !m.stopped(); rest = m.lattice().Snap(rest) {
		line := rest
		switch {
		case !g.landings.FollowsTracks():
			rest.Min.X = rest.Max.X + 1
		case g.landings.Vertical:
			line.Max.X, rest.Min.X = rest.Min.X, rest.Min.X+1
		default:
			line.Max.Y, rest.Min.Y = rest.Min.Y, rest.Min.Y+1
		}
		if choices := g.landings.At(line.Min); !choices.AsItIs {
			visit(line, choices)
		}
	}
}

// addLandingOutline takes the sites on which no landing lies within the die's bounding box, or near enough to a track.
func (m *banMaker) addLandingOutline(all growth) {
	for i, window := range m.windows {
		for _, g := range all[i] {
			m.eachLine(g, window, func(line geom.Rect, choices landing.Choices) {
				banned := []geom.Rect{line}
				for _, box := range choices.Boxes {
					banned = subtract(banned, m.placesWithinDie(box))
				}
				for _, box := range banned {
					if m.lattice().Meets(box) {
						m.bans[i] = append(m.bans[i], banAll(box, outline))
					}
				}
			})
		}
	}
}

func (s *Sites) placesWithinDie(box geom.Rect) geom.Rect {
	die := s.Design.DEF.Die.Box
	return geom.Rect{Min: die.Min.Sub(box.Min), Max: die.Max.Sub(box.Max)}
}

// lacksLanding is addLandingOutline for one place. It speaks of sites only, since a terminal off them has to move anyway.
func (s *Sites) lacksLanding(all growth, f *form, p geom.Point) bool {
	return s.needsLandingAt(p) && slices.ContainsFunc(all[f.index], func(g growing) bool {
		choices := g.landings.At(p)
		return !choices.AsItIs && !slices.ContainsFunc(choices.Boxes, func(box geom.Rect) bool { return s.placesWithinDie(box).Contains(p) })
	})
}

func (s *Sites) needsLandingAt(p geom.Point) bool { return !s.Anywhere && s.IsSite(p) }
