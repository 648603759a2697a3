package bond

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/landing"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
)

// A pad that has to grow can do so in several ways, and its site is legal if one of them is clear of
// all obstacles at once. The least landing mostly is. So the walk over the obstacles only notes where that
// one is blocked, and a landingSieve then looks at all the landings there.

// A doubt is sites with the same landings, of which the least may be blocked.
type doubt struct {
	area    geom.Rect
	pad     growing
	choices landing.Choices
}

// A nearShape is one shape of an obstacle, and the ban that it would make.
type nearShape struct {
	shape drc.Shape
	ban   ban
}

// A landingSieve finds the sites on which no landing is clear. It holds the buffers of one goroutine.
type landingSieve struct {
	sites     *Sites
	clearance *clearance
	finder    *finder
	cover     func(lattice.Zone) []geom.Rect // needed only for more than one site

	form *form
	pad  growing
	near []nearShape
}

func (s *Sites) newLandingSieve(cover func(lattice.Zone) []geom.Rect) *landingSieve {
	sieve := &landingSieve{sites: s, clearance: s.newClearance(), cover: cover}
	sieve.finder = s.obstacles.newFinder(sieve.collect)
	return sieve
}

func (v *landingSieve) collect(o *obstacle) {
	for _, shape := range o.shapes {
		if shape.Layer == v.pad.pad.Layer {
			shape.Poly = slices.Clone(shape.Poly) // the walker uses its memory again
			v.near = append(v.near, nearShape{shape, newBan(geom.Rect{}, o, v.pad.pad, v.sites.joinable(o, v.form, v.pad.pad))})
		}
	}
}

// appendBans appends those of a doubt. A site that is blocked only with the help of one net's metal spares that net.
func (v *landingSieve) appendBans(bans []ban, f *form, d doubt) []ban {
	v.form, v.pad, v.near = f, d.pad, v.near[:0]
	region := geom.Rect{Min: d.area.Min.Add(f.box.Min), Max: d.area.Max.Add(f.box.Max)}.Grow(v.sites.farthest)
	v.finder.near(&region)
	blocked, culprit := v.withoutLanding([]geom.Rect{d.area}, d.choices, design.NoNet)
	if len(blocked) == 0 || culprit == nil { // the die's edge alone has bans of its own
		return bans
	}
	add := func(boxes []geom.Rect, like ban) {
		for _, like.box = range boxes {
			bans = append(bans, like)
		}
	}
	for _, own := range v.owners() {
		still, _ := v.withoutLanding(blocked, d.choices, own.owner)
		freed := blocked
		for _, box := range still {
			freed = subtract(freed, box)
		}
		add(freed, own)
		blocked = still
	}
	add(blocked, ban{source: culprit.source, owner: design.NoNet, slot: anyNet})
	return bans
}

// owners returns a ban for each net that may join some of the shapes nearby, in the order of the nets.
func (v *landingSieve) owners() (bans []ban) {
	for i := range v.near {
		if b := v.near[i].ban; b.owner != design.NoNet {
			bans = append(bans, b)
		}
	}
	slices.SortStableFunc(bans, func(a, b ban) int { return cmp.Compare(a.owner, b.owner) })
	return slices.CompactFunc(bans, func(a, b ban) bool { return a.owner == b.owner })
}

// withoutLanding returns the parts of some areas in which every landing is blocked, if one net's
// metal does not count, and the first obstacle that has a part in that.
func (v *landingSieve) withoutLanding(areas []geom.Rect, choices landing.Choices, spared int32) (_ []geom.Rect, culprit *ban) {
	for _, box := range choices.Boxes {
		var blocked []geom.Rect
		for _, area := range areas {
			open := []geom.Rect{area.Intersect(v.sites.placesWithinDie(box))}
			for i := 0; i < len(v.near) && len(open) > 0; i++ {
				near := &v.near[i]
				if spared != design.NoNet && near.ban.owner == spared {
					continue
				}
				for _, taken := range v.clearance.whereBlocked(&near.shape, v.pad, box, area, v.cover) {
					open, culprit = subtract(open, taken), cmp.Or(culprit, &near.ban)
				}
			}
			blocked = append(blocked, v.sitesOutside(area, open)...)
		}
		areas = blocked
	}
	return areas, culprit
}

// sitesOutside returns the parts of an area that have sites, and are in none of some boxes.
func (v *landingSieve) sitesOutside(area geom.Rect, boxes []geom.Rect) []geom.Rect {
	rest := []geom.Rect{area}
	for _, box := range boxes {
		rest = subtract(rest, box)
	}
	if area.Min == area.Max {
		return rest
	}
	return slices.DeleteFunc(rest, func(r geom.Rect) bool { return !v.sites.lattice().Meets(r) })
}

// whereBlocked returns the sites of an area on which a shape is too close to one landing. They last until the next call of cover.
// The keep-out is measured from the pad itself, so only the rules count, unless it replaces them.
func (c *clearance) whereBlocked(shape *drc.Shape, g growing, box, area geom.Rect, cover func(lattice.Zone) []geom.Rect) []geom.Rect {
	traits, reach := &c.sites.traits[g.pad.Layer], box.Grow(max(c.sites.reach(&g.pad.Shape), c.sites.reach(shape)))
	bounds := area.Intersect(geom.Rect{Min: shape.Box.Min.Sub(reach.Max), Max: shape.Box.Max.Sub(reach.Min)})
	if bounds.Empty() || c.sites.keepout != nil && *c.sites.keepout < traits.MinSpacing {
		return nil
	}
	blocks := func(site geom.Point) bool {
		grown := g.pad.Shape
		grown.Box, grown.Poly = box.Add(site), nil
		return c.sites.tooClose(grown, *shape) || traits.HasLineEndRules && bears(&grown, shape) && c.endTooClose(grown, *shape)
	}
	if area.Min != area.Max {
		return cover(lattice.Zone{Bounds: bounds, Outline: outlineOf(shape), Reach: reach, Holds: blocks})
	}
	if blocks(area.Min) {
		return []geom.Rect{area}
	}
	return nil
}

// sieveBeside takes the sites on which an obstacle, alone or with others, leaves a pad no landing.
func (m *banMaker) sieveBeside(f *form, o *obstacle) {
	for _, g := range m.sites.growth[f.index] {
		for k := range o.shapes {
			shape := &o.shapes[k]
			if shape.Layer != g.pad.Layer {
				continue
			}
			widest := g.landings.Box.Grow(g.landings.MostGrowth + max(m.sites.reach(&g.pad.Shape), m.sites.reach(shape)))
			bounds := geom.Rect{Min: shape.Box.Min.Sub(widest.Max), Max: shape.Box.Max.Sub(widest.Min)}.Intersect(m.windows[f.index])
			m.eachLine(g, bounds, func(line geom.Rect, choices landing.Choices) {
				if !choices.Exist() {
					return
				}
				for _, area := range slices.Clone(m.clearance.whereBlocked(shape, g, choices.Boxes[0], line, m.cover)) {
					m.resolve(f, doubt{area, g, choices})
				}
			})
		}
	}
}

// sieveAtOutline is sieveBeside for the sites whose least landing leaves the die.
func (m *banMaker) sieveAtOutline() {
	for _, f := range m.sites.forms {
		for _, g := range m.sites.growth[f.index] {
			m.eachLine(g, m.windows[f.index], func(line geom.Rect, choices landing.Choices) {
				if !choices.Exist() {
					return
				}
				for _, area := range subtract([]geom.Rect{line}, m.placesWithinDie(choices.Boxes[0])) {
					if m.lattice().Meets(area) {
						m.resolve(f, doubt{m.lattice().Snap(area), g, choices})
					}
				}
			})
		}
	}
}

// resolve skips a doubt within a recent ban or doubt, as are those of the vias on a strap.
func (m *banMaker) resolve(f *form, d doubt) {
	isWithin := func(old doubt) bool { return old.pad == d.pad && old.area.Union(d.area) == old.area }
	if m.isCovered(f.index, banAll(d.area, causes)) || slices.ContainsFunc(m.doubts, isWithin) {
		return
	}
	m.doubts = append(m.doubts[max(len(m.doubts)-recentBans, 0):], d)
	for _, b := range m.sieve.appendBans(nil, f, d) {
		m.put(f.index, b)
	}
}

// appendLandingBans is the same for one place. It speaks of sites only, since a terminal off them has to move anyway.
func (v *landingSieve) appendLandingBans(bans []ban, f *form, place geom.Point) []ban {
	s := v.sites
	if len(s.growth[f.index]) == 0 || !s.needsLandingAt(place) || s.lacksLanding(s.growth, f, place) {
		return bans
	}
	for _, g := range s.growth[f.index] {
		if choices := g.landings.At(place); !choices.AsItIs {
			bans = v.appendBans(bans, f, doubt{at(place), g, choices})
		}
	}
	return bans
}
