package pads

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// A plot is the metal of one terminal on one layer, and the shapes that it may have.
type plot struct {
	terminal int32
	metal    drc.Shape // without its box
	site     geom.Point
	boxes    []geom.Rect // about the site, the least first
	grows    bool
	chosen   int  // index in boxes, or bare
	held     bool // the present search has chosen for it
}

// bare is the choice of no landing.
const bare = -1

func (p *plot) shape(choice int) drc.Shape {
	s := p.metal
	if choice != bare {
		s.Box = p.boxes[choice].Add(p.site)
	}
	return s
}

// GrowLandings gives each terminal that changes the landings that it needs on its site: the least that keep
// clear of obstacles and of its neighbours. A pad that has room for none stays as it is, with its fault.
func (t *Table) GrowLandings(ctx context.Context, s *scene.Scene) error {
	plots := t.plots(s)
	if !slices.ContainsFunc(plots, func(p plot) bool { return p.grows }) {
		return nil
	}
	const run = 1024 // plots that one thread takes at a time
	parallel.Each(s.Threads, (len(plots)+run-1)/run, func(k, _ int) {
		sieve := obstacleSieve{scene: s, walker: s.NewWalker(), pairs: newPairChecker(s.Rules)}
		for i := k * run; i < min((k+1)*run, len(plots)) && ctx.Err() == nil; i++ {
			if plots[i].grows {
				sieve.sift(&plots[i])
			}
		}
	})
	if err := ctx.Err(); err != nil {
		return err
	}
	newChooser(plots, s.Rules).chooseAll()
	for i := range plots {
		if p := &plots[i]; p.grows && p.chosen != bare {
			t.Landings[p.terminal] = append(t.Landings[p.terminal], Landing{p.metal.Layer, p.metal.Net, p.shape(p.chosen).Box})
		}
	}
	t.Reindex()
	return nil
}

// plots returns those of all terminals. One that stays as it is counts with its least landing, which it has already.
func (t *Table) plots(s *scene.Scene) (plots []plot) {
	needed := false
	for i, k := range t.kinds {
		needed = needed || k != nil && t.changes[i] && !t.fits(i, t.Sites[i])
	}
	for i, k := range t.kinds {
		if k == nil || !needed {
			continue
		}
		for _, pad := range k.pads {
			p := plot{terminal: int32(i), site: t.Sites[i], chosen: bare}
			p.metal.Layer, p.metal.Net, p.metal.Box = pad.Layer, netOn(s, i, pad.Layer), pad.Box.Add(p.site)
			boxes := t.landingsOf(pad, p.site, s.Terminals[i].From)
			if boxes != nil && p.metal.Net != design.NoNet && s.Nets[p.metal.Net].Wired() {
				net := &s.Nets[p.metal.Net]
				p.boxes, p.grows, p.metal.Rule, p.metal.Supply = boxes, t.changes[i], net.Rule, net.Supply
				if !p.grows {
					p.chosen = 0
				}
			}
			plots = append(plots, p)
		}
	}
	return plots
}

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
	if !around.Touches(b.Box) || !c.rules.Layer(a.Layer).HasLineEndRules {
		return false
	}
	a.Net, b.Net = 1, 0
	c.pair = [...]drc.Shape{a, b}
	return slices.ContainsFunc(c.engine.Check(c.pair[:], around), func(m drc.Marker) bool { return m.Nets[0] != m.Nets[1] })
}

// An obstacleSieve takes from a plot the boxes that obstacles or the die's edge are in the way of.
type obstacleSieve struct {
	scene  *scene.Scene
	walker *design.Walker
	pairs  *pairChecker
	near   []drc.Shape
}

func (o *obstacleSieve) sift(p *plot) {
	s, pad := o.scene, p.metal.Box
	region := pad
	for i := range p.boxes {
		region = region.Union(p.shape(i).Box)
	}
	filter := s.Only(p.metal.Layer)
	filter.Region = new(region.Grow(s.Rules.Reach(p.metal.Layer)))
	o.near = o.near[:0]
	s.WalkObstacles(o.walker, filter, func(object *design.Object) {
		start := len(o.near)
		o.near = drc.AppendObject(o.near, s.Netlist, object)
		for i := start; i < len(o.near); i++ {
			o.near[i].Poly = slices.Clone(o.near[i].Poly) // the walker uses its memory again
		}
	})
	isOwn := func(other drc.Shape) bool { return other.Net == p.metal.Net }
	if slices.ContainsFunc(o.near, func(other drc.Shape) bool { return isOwn(other) && other.Poly == nil && axial.Covers(other.Box, pad) }) {
		p.grows = false // it adds no metal to its net's strap or pin
		return
	}
	var free []geom.Rect
	for i, box := range p.boxes {
		grown := p.shape(i)
		inTheWay := func(other drc.Shape) bool { return !isOwn(other) && o.pairs.clash(grown, other) }
		if planar.Inside(grown.Box, *s.DEF.Die) && !slices.ContainsFunc(o.near, inTheWay) {
			free = append(free, box)
		}
	}
	if len(free) < len(p.boxes) {
		p.boxes = free
	}
}
