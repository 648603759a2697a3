package bond

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/landing"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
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

// blocksLandings reports whether a shape is too close to each of the landings that a pad needs on a site.
// The keep-out is measured from the pad itself, so only the rules count, unless it replaces them.
func (c *clearance) blocksLandings(shape *drc.Shape, g growing, choices landing.Choices, site geom.Point) bool {
	traits := &c.traits[g.pad.Layer]
	if choices.AsItIs || c.keepout != nil && *c.keepout < traits.MinSpacing {
		return false
	}
	return !slices.ContainsFunc(choices.Boxes, func(box geom.Rect) bool {
		grown := g.pad.Shape
		grown.Box, grown.Poly = box.Add(site), nil
		return !c.tooClose(grown, *shape) && (!traits.HasLineEndRules || !bears(&grown, shape) || !c.endTooClose(grown, *shape))
	})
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

// addLandingBans takes the sites on which an obstacle leaves a pad no landing.
func (m *banMaker) addLandingBans(all growth, f *form, o *obstacle) {
	for _, g := range all[f.index] {
		for k := range o.shapes {
			if o.shapes[k].Layer == g.pad.Layer {
				m.banBeside(f, g, o, &o.shapes[k])
			}
		}
	}
}

func (m *banMaker) banBeside(f *form, g growing, o *obstacle, shape *drc.Shape) {
	reach, joins := max(m.reach(&g.pad.Shape), m.reach(shape)), m.joinable(o, f, g.pad)
	placesNear := func(box geom.Rect) geom.Rect {
		return geom.Rect{Min: shape.Box.Min.Sub(box.Max), Max: shape.Box.Max.Sub(box.Min)}.Grow(reach)
	}
	bounds := placesNear(g.landings.Box.Grow(g.landings.MostGrowth)).Intersect(m.windows[f.index])
	m.eachLine(g, bounds, func(line geom.Rect, choices landing.Choices) {
		all := g.landings.Box
		for _, box := range choices.Boxes {
			all, line = all.Union(box), line.Intersect(placesNear(box))
		}
		line = m.lattice().Snap(line)
		if line.Empty() || !choices.Exist() || m.isCovered(f.index, newBan(line, o, g.pad, joins)) {
			return
		}
		holds := func(site geom.Point) bool { return m.blocksLandings(shape, g, choices, site) }
		for _, box := range m.cover(lattice.Zone{Bounds: line, Outline: geom.Shape{Box: shape.Box, Poly: shape.Poly}, Reach: all.Grow(reach), Holds: holds}) {
			m.put(f.index, newBan(box, o, g.pad, joins))
		}
	})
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

// meetLandings is addLandingBans for the probe's place.
func (p *probe) meetLandings(all growth, o *obstacle) {
	for _, g := range all[p.form.index] {
		for k := range o.shapes {
			shape := &o.shapes[k]
			if shape.Layer != g.pad.Layer || !p.needsLandingAt(p.place) {
				continue
			}
			if choices := g.landings.At(p.place); choices.Exist() && p.blocksLandings(shape, g, choices, p.place) {
				p.found = append(p.found, newBan(at(p.place), o, g.pad, p.joinable(o, p.form, g.pad)))
			}
		}
	}
}
