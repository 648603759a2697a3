package pads

import (
	"cmp"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// A pairChecker asks the rule engine about two shapes alone.
type pairChecker struct {
	rules  *drc.Rules
	engine *drc.Checker
	pair   [2]drc.Shape
}

func newPairChecker(rules *drc.Rules) *pairChecker {
	return &pairChecker{rules: rules, engine: rules.NewChecker()}
}

func (c *pairChecker) clash(a, b drc.Shape) bool {
	if c.rules.TooClose(&a, &b) {
		return true
	}
	around := a.Box.Grow(c.rules.Reach(a.Layer))
	if a.Layer != b.Layer || !around.Touches(b.Box) || !c.rules.Layer(a.Layer).HasLineEndRules {
		return false
	}
	a.Net, b.Net = 1, 0
	c.pair = [...]drc.Shape{a, b}
	return slices.ContainsFunc(c.engine.Check(c.pair[:], around), func(m drc.Marker) bool { return m.Nets[0] != m.Nets[1] })
}

// A sieve fits the boxes of a plot to the obstacles around it. It holds the buffers of one goroutine.
type sieve struct {
	scene  *scene.Scene
	stack  *tech.Stack
	walker *design.Walker
	pairs  *pairChecker
	near   []drc.Shape
}

// sift keeps the boxes that clear the obstacles and lie within the die. Those that a via can reach come first,
// the least before the others. Of equal ones the nearest to where the pad was comes first, since its wire is there.
func (s *sieve) sift(p *plot) {
	s.findObstacles(p)
	covers := func(o drc.Shape) bool {
		return o.Net == p.metal.Net && o.Layer == p.metal.Layer && o.Poly == nil && axial.Covers(o.Box, p.metal.Box)
	}
	if slices.ContainsFunc(s.near, covers) {
		p.grows = false // it adds no metal to its net's strap or pin
		return
	}
	var reached, unreached []geom.Rect
	for i, box := range p.boxes {
		longer := lengthened(s.stack, new(p.shape(i)), s.near)
		if longer == nil {
			reached = append(reached, box)
			continue
		}
		unreached = append(unreached, box)
		for _, placed := range longer {
			reached = append(reached, placed.Add(geom.Point{}.Sub(p.site)))
		}
	}
	across, from := s.stack.Level(p.metal.Layer).Across(), s.scene.Terminals[p.terminal].From
	distance := func(box geom.Rect) int64 { return axial.Abs(across.Of(box.Center().Add(p.site).Sub(from))) }
	slices.SortStableFunc(reached, func(a, b geom.Rect) int {
		return cmp.Or(cmp.Compare(planar.Area(a), planar.Area(b)), cmp.Compare(distance(a), distance(b)))
	})
	p.boxes = slices.DeleteFunc(lo.Uniq(append(reached, unreached...)), func(box geom.Rect) bool {
		grown := p.metal
		grown.Box = box.Add(p.site)
		inTheWay := func(o drc.Shape) bool { return o.Net != grown.Net && s.pairs.clash(grown, o) }
		return !planar.Inside(grown.Box, *s.scene.DEF.Die) || slices.ContainsFunc(s.near, inTheWay)
	})
}

func (s *sieve) findObstacles(p *plot) {
	layer := p.metal.Layer
	region, layers := p.metal.Box, []int{layer}
	for i := range p.boxes {
		region = region.Union(p.shape(i).Box)
	}
	if isEnteredByVia(s.stack, layer, region) {
		l, reach := s.stack.Level(layer), int64(0)
		for _, a := range approachesTo(s.stack, layer) {
			layers, reach = append(layers, a.level.Layer), max(reach, (mostReachPitches+1)*a.level.Pitch+s.stack.Rules.Reach(a.level.Layer))
		}
		region = l.Along.Rect(l.Along.Span(region).Grow(reach), l.Across().Span(region))
	}
	filter := s.scene.Only(layers...)
	filter.Region = new(region.Grow(s.stack.Rules.Reach(layer)))
	s.near = s.near[:0]
	s.scene.WalkObstacles(s.walker, filter, func(object *design.Object) {
		start := len(s.near)
		s.near = drc.AppendObject(s.near, s.scene.Netlist, object)
		for i := start; i < len(s.near); i++ {
			s.near[i].Poly = slices.Clone(s.near[i].Poly) // the walker uses its memory again
		}
	})
}
