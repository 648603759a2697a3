package certify

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// A Class is a legalize.Class whose forbidden rectangles are one of the Keepouts.
type Class struct {
	Keepout     int
	Allowed     []geom.Point
	OnlyAllowed bool
}

// A legality says which sites a point may take.
type legality struct {
	*Problem
	lattices  []lattice
	listed    map[geom.Point]bool
	allowed   map[permit]bool
	forbidden *cover
	keepouts  []*cover
}

type permit struct {
	class int
	site  geom.Point
}

func newLegality(p *Problem) *legality {
	l := &legality{Problem: p, listed: make(map[geom.Point]bool, len(p.Listed)), allowed: map[permit]bool{}}
	if p.Listed == nil {
		l.lattices = p.lattices(p.Window)
	}
	for _, site := range p.Listed {
		l.listed[site] = true
	}
	for k, class := range p.Classes {
		for _, site := range class.Allowed {
			l.allowed[permit{k, site}] = true
		}
	}
	l.forbidden = newCover(slices.Clone(p.Forbidden))
	for _, rects := range p.Keepouts {
		l.keepouts = append(l.keepouts, newCover(slices.Clone(rects)))
	}
	return l
}

// fault says why point i may not take a site, if it may not.
func (l *legality) fault(i int, site geom.Point) string {
	if l.ClassOf != nil && l.allowed[permit{l.ClassOf[i], site}] {
		return ""
	}
	if l.shuts(i, geom.Rect{Min: site, Max: site}) {
		return isForbidden
	}
	return l.commonFault(site)
}

func (l *legality) commonFault(site geom.Point) string {
	onLattice := func(l lattice) bool { return l.at(l.cell(site)) == site }
	switch {
	case !l.Window.Contains(site) || !l.listed[site] && !slices.ContainsFunc(l.lattices, onLattice):
		return noSite
	case l.forbidden.holds(geom.Rect{Min: site, Max: site}):
		return isForbidden
	}
	return ""
}

// shuts reports whether the class of point i surely keeps it out of box, but
// for its allowed sites. It is exact if box is one site.
func (l *legality) shuts(i int, box geom.Rect) bool {
	if l.ClassOf == nil {
		return false
	}
	class := &l.Classes[l.ClassOf[i]]
	return class.OnlyAllowed || l.keepouts[class.Keepout].holds(box)
}

// A cover is a tree of rectangles. The nil cover has none.
type cover struct {
	hull         geom.Rect
	rects        []geom.Rect // of a leaf
	lower, upper *cover
}

// newCover reorders rects.
func newCover(rects []geom.Rect) *cover {
	const leafSize = 8
	if len(rects) == 0 {
		return nil
	}
	centre := func(r *geom.Rect) geom.Point { return r.Center() }
	c, centres := &cover{hull: rects[0]}, geom.Rect{Min: rects[0].Center(), Max: rects[0].Center()}
	for _, r := range rects {
		c.hull, centres = c.hull.Union(r), centres.Union(geom.Rect{Min: r.Center(), Max: r.Center()})
	}
	if len(rects) <= leafSize || centres.Min == centres.Max {
		c.rects = rects
		return c
	}
	half := bisect(rects, centres, centre)
	c.lower, c.upper = newCover(rects[:half]), newCover(rects[half:])
	return c
}

// holds reports whether one rectangle holds all of box.
func (c *cover) holds(box geom.Rect) bool {
	around := func(r geom.Rect) bool { return r.Contains(box.Min) && r.Contains(box.Max) }
	return c != nil && around(c.hull) && (slices.ContainsFunc(c.rects, around) || c.lower.holds(box) || c.upper.holds(box))
}
