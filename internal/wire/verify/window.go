package verify

import (
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// A tileChecker checks tiles before and after. It holds the buffers of one goroutine.
type tileChecker struct {
	*Verifier
	walker  *design.Walker
	checker *drc.Checker
	part    design.Object
	shapes  []design.Shape

	// Markers count only in the zones, around what changed. Shapes are loaded only where they bear on a zone.
	zones      []geom.Rect
	zoneLayers []int
	wanted     cover

	removed     map[removalKey][]*look
	lost, after []drc.Shape // the shapes of only the input, and those of the output
	kept        int         // how many of after the input has too; they come first
	loose       []bool      // for each of after, whether it may be removed
}

type removalKey struct {
	box geom.Rect
	net int32
}

func (v *Verifier) newTileChecker() *tileChecker {
	layers := len(v.scene.Layers)
	return &tileChecker{
		Verifier: v, walker: v.scene.NewWalker(), checker: v.scene.Rules.NewChecker(), removed: map[removalKey][]*look{},
		wanted: cover{rows: make([][coverSide]uint64, layers), layers: make([]bool, layers)},
	}
}

// check returns the new violations that touch a tile.
func (c *tileChecker) check(t *tile) []Violation {
	window := c.grid.box(t.key)
	if c.findZones(t, window); c.wanted.empty {
		return nil
	}
	c.loadInput(t)
	c.loadOutput(t)
	markers := c.inZones(c.checker.Check(c.after, window))
	if len(markers) == 0 {
		return nil
	}
	c.lost = append(c.lost, c.after[:c.kept]...)
	markers = drc.Since(c.checker.Check(c.lost, window), markers)
	if len(markers) == 0 {
		return nil
	}
	return slices.DeleteFunc(c.blame(markers), func(v Violation) bool { return c.cameAlong(v.Marker) })
}

func (c *tileChecker) findZones(t *tile, window geom.Rect) {
	c.zones, c.zoneLayers = c.zones[:0], c.zoneLayers[:0]
	c.wanted.reset(window.Grow(c.layers.longest))
	for _, it := range t.items {
		if !it.loud() {
			continue
		}
		c.shapes = c.appendShapes(c.shapes[:0], it)
		for i := range c.shapes {
			for _, layer := range c.layers.affects[c.shapes[i].Layer] {
				c.addZone(layer, c.shapes[i].Box.Grow(c.scene.Rules.Halo(c.shapes[i].Layer)).Intersect(window))
			}
		}
	}
}

func (c *tileChecker) addZone(layer int, zone geom.Rect) {
	if zone.Empty() {
		return
	}
	c.zones, c.zoneLayers = append(c.zones, zone), append(c.zoneLayers, layer)
	for _, needed := range c.layers.needs[layer] {
		c.wanted.mark(needed, zone.Grow(c.scene.Rules.Halo(needed)))
	}
}

// loadInput sorts the input's shapes into those that the output has too, and those that it has lost.
func (c *tileChecker) loadInput(t *tile) {
	clear(c.removed)
	for _, it := range t.items {
		if it.leavesInput() {
			key := removalKey{it.box, it.owner}
			c.removed[key] = append(c.removed[key], it.look)
		}
	}
	c.lost, c.after, c.loose = c.lost[:0], c.after[:0], c.loose[:0]
	c.walker.Walk(design.Filter{Layers: c.wanted.layers, Region: &c.wanted.bounds}, func(o *design.Object) {
		if !c.narrow(o) {
			return
		}
		terminal := c.scene.TerminalOf(o)
		if o.Kind == design.Wiring && c.isRemoved(o, terminal) || o.Kind != design.Wiring && c.hasMoved(terminal) {
			c.lost = c.scene.AppendShapes(c.lost, o, terminal)
		} else {
			c.after = c.scene.AppendShapes(c.after, o, terminal)
			c.markLoose(o.Kind == design.Wiring && terminal == scene.None && c.scene.MayRemove(o.Entry, o.Path.Status))
		}
	})
	c.kept = len(c.after)
}

// narrow leaves an object only its wanted shapes, and reports whether it has any.
func (c *tileChecker) narrow(o *design.Object) bool {
	o.Shapes = slices.DeleteFunc(o.Shapes, func(s design.Shape) bool { return !c.wanted.touches(s.Layer, s.Box) })
	return len(o.Shapes) > 0
}

func (c *tileChecker) markLoose(loose bool) {
	for len(c.loose) < len(c.after) {
		c.loose = append(c.loose, loose)
	}
}

// isRemoved takes each removal for one element, since a net may have the same wire twice.
func (c *tileChecker) isRemoved(o *design.Object, terminal int) bool {
	if change := c.nets[o.Net]; change == nil || change.unrouted && terminal == scene.None {
		return change != nil
	}
	s, box := styleOf(&o.Piece, o.Origin, o.Shapes)
	whole := o.Piece.IsLargeArray() && !c.scene.IsTerminalVia(s.via)
	if whole {
		box, _ = o.Piece.Box()
	}
	looks := c.removed[removalKey{box, int32(o.Net)}]
	for i, l := range looks {
		if l != nil && l.style == s && (s.via != nil || slices.Equal(l.poly, o.Shapes[0].Poly)) {
			if !whole {
				looks[i] = nil
			}
			return true
		}
	}
	return false
}

// loadOutput adds the shapes that only the output has.
func (c *tileChecker) loadOutput(t *tile) {
	for _, it := range t.items {
		switch it.fate {
		case arrived:
			c.eachPart(it, &c.part, func(o *design.Object) {
				if c.narrow(o) {
					c.after = c.scene.AppendShapes(c.after, o, int(it.owner))
				}
			})
			c.markLoose(false)
		case come, rest:
			c.shapes = c.appendShapes(c.shapes[:0], it)
			for _, s := range c.shapes {
				if c.wanted.touches(s.Layer, s.Box) {
					c.after = append(c.after, drc.Shape{Shape: s, Rule: it.look.rule, Net: it.owner, Supply: c.scene.Nets[it.owner].Supply})
				}
			}
			c.markLoose(!c.scene.IsTerminalVia(it.look.via))
		}
	}
}

// inZones returns a copy of the markers that are near a change. Elsewhere not all shapes were loaded.
func (c *tileChecker) inZones(markers []drc.Marker) (near []drc.Marker) {
	if len(markers) == 0 {
		return nil
	}
	zones := planar.NewIndex(c.zones)
	for _, m := range markers {
		for zone := range zones.Touching(m.Box) {
			if c.zoneLayers[zone] == m.Layer {
				near = append(near, m)
				break
			}
		}
	}
	return near
}

// A party is what one net has at a marker.
type party struct{ loose, added, staying bool }

// guilt is highest where removing wiring is surest to help, and then for new wiring. It is zero if there is none.
func (p party) guilt() int {
	if !p.loose {
		return 0
	}
	return 1 + lo.Ternary(p.added, 1, 0) + lo.Ternary(p.staying, 0, 2)
}

func (c *tileChecker) blame(markers []drc.Marker) []Violation {
	parties, boxes := make([][2]party, len(markers)), make([]geom.Rect, len(markers))
	for i := range markers {
		boxes[i] = markers[i].Box
	}
	index := planar.NewIndex(boxes)
	for k := range c.after {
		s := &c.after[k]
		for i := range index.Touching(s.Box) {
			if side := slices.Index(markers[i].Nets[:], s.Net); side >= 0 && slices.Contains(c.layers.needs[markers[i].Layer], s.Layer) {
				p := &parties[i][side]
				p.loose, p.added, p.staying = p.loose || c.loose[k], p.added || c.loose[k] && k >= c.kept, p.staying || !c.loose[k]
			}
		}
	}
	violations := make([]Violation, len(markers))
	for i, m := range markers {
		side := lo.Ternary(parties[i][1].guilt() > parties[i][0].guilt(), 1, 0)
		p := parties[i][side]
		violations[i] = Violation{m, lo.Ternary(p.loose, int(m.Nets[side]), design.NoNet), p.staying}
	}
	return violations
}

// cameAlong reports whether a marker lies within a moved terminal's via, which had it at its old place too.
func (c *tileChecker) cameAlong(m drc.Marker) bool {
	net := int(m.Nets[0])
	if net == design.NoNet || m.Nets[1] != m.Nets[0] || c.nets[net] == nil || c.nets[net].unrouted && c.nets[net].LengthAdded == 0 {
		return false
	}
	for _, index := range c.scene.TerminalsOf(net) {
		t := &c.scene.Terminals[index]
		old := m
		old.Box = m.Box.Add(t.From.Sub(c.sites[index]))
		within := func(via scene.Via) bool { box := via.Rect(via.Definition.Box); return box.Union(old.Box) == box }
		if old != m && slices.ContainsFunc(t.Vias, within) {
			return slices.Contains(c.ownMarkers(net, old.Layer, old.Box), old)
		}
	}
	return false
}

// ownMarkers returns those that a net has by itself in the input.
func (c *tileChecker) ownMarkers(net, layer int, window geom.Rect) []drc.Marker {
	f := c.scene.Only(c.layers.needs[layer]...)
	f.Region, c.lost = new(window.Grow(c.layers.reachOf(c.layers.needs[layer]))), c.lost[:0]
	visit := func(o *design.Object) { c.lost = c.scene.AppendShapes(c.lost, o, c.scene.TerminalOf(o)) }
	if c.scene.Nets[net].Supply { // it has pins everywhere
		c.walker.Walk(f, visit)
	} else {
		c.walker.WalkNet(net, f, visit)
	}
	return c.checker.Check(c.lost, window)
}
