package cleanup

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/tree"
	"github.com/padsnap/padsnap/internal/wire/route/window"
	"github.com/padsnap/padsnap/internal/wire/scene"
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
	win *window.Window

	engine   *drc.Checker
	demanded *window.Spot // may be nil

	regions       []region
	within        geom.Rect // of the last call of the engine
	near          []int32
	shapes        []drc.Shape
	padShapes     []drc.Shape // those of shapes that are terminals'
	laidShapes    []drc.Shape // those of padShapes that are laid anew
	found, former []drc.Marker
}

// NewChecker returns the checker of a window.
func NewChecker(w *window.Window) *Checker {
	return &Checker{win: w, engine: w.Stack.Rules.NewChecker()}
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

// Demand makes the markers at a spot count, though the input has them too. Nil takes that back.
func (c *Checker) Demand(at *window.Spot) { c.demanded = at }

// anyNet stands for all nets.
const anyNet = math.MinInt32

// AppendInputFaults appends the markers that the input has in a box on a range of layers, but for those at terminals.
// The engine does not see the terminals, since a pile of them has a short for each pair.
func (c *Checker) AppendInputFaults(faults []drc.Marker, box geom.Rect, low, high int) []drc.Marker {
	isPad := func(s *window.Shape) bool { return c.win.Items[s.Item].Terminal != scene.None }
	c.former = c.appendMarkers(c.former[:0], anyNet, region{box, low, high}, func(s *window.Shape) bool { return s.Input && !isPad(s) })
	for _, m := range c.former {
		if !m.Box.Touches(box) {
			continue
		}
		c.near = c.win.Near(c.near[:0], m.Layer, m.Box)
		isAtPad := slices.ContainsFunc(c.near, func(k int32) bool {
			s := &c.win.Shapes[k]
			return s.Input && isPad(s) && isPartOf(m, &s.Metal)
		})
		if !isAtPad {
			faults = append(faults, m)
		}
	}
	return faults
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

// newMarkers returns those of a net in a region that the input did not have, and all
// at the terminals that are laid anew. They last until the next call.
func (c *Checker) newMarkers(net int32, r region) []drc.Marker {
	c.findPresent(net, r)
	demanded, others := lo.FilterReject(c.found, func(m drc.Marker, _ int) bool {
		return touchesAny(m, c.laidShapes) || c.demanded != nil && c.demanded.Layer == m.Layer && c.demanded.Box.Touches(m.Box)
	})
	if len(others) == 0 {
		return c.found
	}
	c.former = c.appendMarkers(c.former[:0], net, r, func(s *window.Shape) bool { return s.Input })
	if len(c.former) == 0 {
		return c.found
	}
	return append(demanded, drc.Since(c.former, others)...)
}

// findPresent finds the markers of a net in a region, but for those of pads that no wiring can cure.
func (c *Checker) findPresent(net int32, r region) {
	c.found = c.appendMarkers(c.found[:0], net, r, func(s *window.Shape) bool { return s.Alive })
	isOnPads := func(m drc.Marker) bool { return drc.OnPads(m, c.padShapes) }
	if !slices.ContainsFunc(c.found, isOnPads) {
		return
	}
	alone := c.engine.Check(c.padShapes, c.within)
	c.found = slices.DeleteFunc(c.found, func(m drc.Marker) bool {
		if c.win.Stack.Model.Waivers.Excuse(m, c.padShapes) {
			return true
		}
		return slices.Contains(alone, m) && !c.mayBeExtended(m)
	})
}

// mayBeExtended reports whether a marker between pads alone may go with more metal at their ends.
func (c *Checker) mayBeExtended(m drc.Marker) bool {
	if m.Nets[0] == m.Nets[1] {
		return isAboutSize(m)
	}
	st := c.win.Stack
	return st.IsLevel(m.Layer) && st.Level(m.Layer).HasBars() && m.Rule != drc.Short && m.Rule != "SPACING"
}

func touchesAny(m drc.Marker, shapes []drc.Shape) bool {
	return slices.ContainsFunc(shapes, func(s drc.Shape) bool { return isPartOf(m, &s) })
}

// isPartOf reports whether a shape is metal of one of a marker's nets, and touches it.
func isPartOf(m drc.Marker, s *drc.Shape) bool {
	return s.Layer == m.Layer && (s.Net == m.Nets[0] || s.Net == m.Nets[1]) && s.Box.Touches(m.Box)
}

// HasCurableFault reports whether the metal of a terminal's item has a marker that other wiring may cure.
func (c *Checker) HasCurableFault(id int32) bool {
	w, net := c.win, c.win.Items[id].Net
	for _, s := range w.ShapesOf(id) {
		if net == design.NoNet || !w.MayChange(s.Metal.Layer) {
			continue
		}
		c.findPresent(net, region{s.Metal.Box, s.Metal.Layer, s.Metal.Layer})
		for _, m := range c.found {
			if m.Box.Touches(s.Metal.Box) && c.isCurable(m, net) {
				return true
			}
		}
	}
	return false
}

func (c *Checker) isCurable(m drc.Marker, net int32) bool {
	w, other := c.win, m.Nets[0]+m.Nets[1]-net
	if other == net {
		return true
	}
	return slices.ContainsFunc(w.Near(nil, m.Layer, m.Box), func(k int32) bool {
		s := &w.Shapes[k]
		return s.Alive && s.Metal.Net == other && s.Metal.Box.Touches(m.Box) && w.GivesWay(&w.Items[s.Item])
	})
}

func (c *Checker) appendMarkers(markers []drc.Marker, net int32, r region, counts func(*window.Shape) bool) []drc.Marker {
	w, rules := c.win, c.win.Stack.Rules
	var reach int64
	low, high := r.low, r.high
	for layer := r.low; layer <= r.high; layer++ {
		reach = max(reach, rules.Reach(layer))
		low, high = min(low, slices.Min(w.Stack.Needs(layer))), max(high, slices.Max(w.Stack.Needs(layer)))
	}
	c.within = r.box.Grow(reach)
	c.shapes, c.padShapes, c.laidShapes = c.shapes[:0], c.padShapes[:0], c.laidShapes[:0]
	for layer := low; layer <= high; layer++ {
		c.near = w.Near(c.near[:0], layer, c.within.Grow(rules.Reach(layer)))
		for _, k := range c.near {
			if s := &w.Shapes[k]; counts(s) {
				c.take(s)
			}
		}
	}
	for _, m := range c.engine.Check(c.shapes, c.within) {
		// A rule between two cut layers has its marker on either.
		onLayers := r.low <= m.Layer && m.Layer <= r.high || !w.Stack.IsLevel(m.Layer) && c.hasAll(m.Layer, low, high)
		if (net == anyNet || m.Nets[0] == net || m.Nets[1] == net) && onLayers && w.Holds(m.Layer) {
			markers = append(markers, m)
		}
	}
	return markers
}

// hasAll reports whether a range of layers has all that decide the markers on one.
func (c *Checker) hasAll(layer, low, high int) bool {
	needs := c.win.Stack.Needs(layer)
	return low <= needs[0] && needs[len(needs)-1] <= high
}

func (c *Checker) take(s *window.Shape) {
	c.shapes = append(c.shapes, s.Metal)
	if c.win.Items[s.Item].Terminal == scene.None {
		return
	}
	c.padShapes = append(c.padShapes, s.Metal)
	if !s.Input {
		c.laidShapes = append(c.laidShapes, s.Metal)
	}
}
