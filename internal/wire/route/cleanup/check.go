package cleanup

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/tree"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// clusterPitches bounds how much empty room one call of the rule engine spans to serve two changes.
const clusterPitches = 8

// A region is a box on a range of layers.
type region struct {
	box       geom.Rect
	low, high int
}

// A Checker asks the rule engine about the changes of a tree.
type Checker struct {
	win    *window.Window
	engine *drc.Checker
	needs  [][]int // by layer; see drc.Rules.Needs

	regions       []region
	near          []int32
	shapes        []drc.Shape
	found, former []drc.Marker
}

// NewChecker returns the checker of a window.
func NewChecker(w *window.Window) *Checker {
	c := &Checker{win: w, engine: w.Stack.Rules.NewChecker()}
	for layer := range w.Stack.Design.Layers {
		c.needs = append(c.needs, w.Stack.Rules.Needs(layer))
	}
	return c
}

// Check returns the markers of a tree's net near its changes that the input did not have.
func (c *Checker) Check(t *tree.Tree) (markers []drc.Marker) {
	for _, r := range c.changedRegions(t) {
		for _, m := range c.newMarkers(t.Net, r) {
			if !slices.Contains(markers, m) {
				markers = append(markers, m)
			}
		}
	}
	return markers
}

// changedRegions covers the metal of a tree that lies at its changes. Metal that is gone breaks no rule.
func (c *Checker) changedRegions(t *tree.Tree) []region {
	c.regions = c.regions[:0]
	for _, id := range t.Items {
		shapes := c.win.ShapesOf(id)
		for i := range shapes {
			if !shapes[i].Alive {
				continue
			}
			own := shapes[i].Spot()
			for _, dirty := range t.Dirty {
				if dirty.Layer == own.Layer && dirty.Box.Touches(own.Box) {
					c.cluster(region{dirty.Box.Intersect(own.Box), own.Layer, own.Layer})
				}
			}
		}
	}
	return c.regions
}

func (c *Checker) cluster(r region) {
	limit := clusterPitches * c.win.Stack.Level(r.low).Pitch
	for i := range c.regions {
		old := &c.regions[i]
		both := old.box.Union(r.box)
		if axial.NarrowSide(both) <= max(limit, axial.NarrowSide(old.box)) && axial.Gap(old.box, r.box) <= limit {
			*old = region{both, min(old.low, r.low), max(old.high, r.high)}
			return
		}
	}
	c.regions = append(c.regions, r)
}

// newMarkers returns those of a net in a region that the input did not have. They last until the next call.
func (c *Checker) newMarkers(net int32, r region) []drc.Marker {
	c.found = c.appendMarkers(c.found[:0], net, r, func(s *window.Shape) bool { return s.Alive })
	if len(c.found) == 0 {
		return nil
	}
	c.former = c.appendMarkers(c.former[:0], net, r, func(s *window.Shape) bool { return s.Input })
	if len(c.former) == 0 {
		return c.found
	}
	return drc.Since(c.former, c.found)
}

func (c *Checker) appendMarkers(markers []drc.Marker, net int32, r region, counts func(*window.Shape) bool) []drc.Marker {
	w, rules := c.win, c.win.Stack.Rules
	var reach int64
	low, high := r.low, r.high
	for layer := r.low; layer <= r.high; layer++ {
		reach = max(reach, rules.Reach(layer))
		low, high = min(low, slices.Min(c.needs[layer])), max(high, slices.Max(c.needs[layer]))
	}
	within := r.box.Grow(reach)
	c.shapes = c.shapes[:0]
	for layer := low; layer <= high; layer++ {
		c.near = w.Near(c.near[:0], layer, within.Grow(rules.Reach(layer)))
		for _, k := range c.near {
			if s := &w.Shapes[k]; counts(s) {
				c.shapes = append(c.shapes, s.Metal)
			}
		}
	}
	for _, m := range c.engine.Check(c.shapes, within) {
		if (m.Nets[0] == net || m.Nets[1] == net) && r.low <= m.Layer && m.Layer <= r.high && w.Holds(m.Layer) {
			markers = append(markers, m)
		}
	}
	return markers
}
