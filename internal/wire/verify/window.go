package verify

import (
	"slices"

	"github.com/padsnap/padsnap/def"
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

	// Markers count only in the zones, around what changed and around the terminals. Shapes are loaded only where they bear on a zone.
	zones      []geom.Rect
	zoneLayers []int
	zoneIndex  *planar.Index // made when it is first needed
	wanted     cover

	removed     map[removalKey][]*look
	lost, after []drc.Shape // the shapes of only the input, and those of the output
	kept        int         // how many of after the input has too; they come first
	loose       []bool      // for each of after, whether it may be removed

	oldPads, pads padSet // those among the shapes of the input, and of the output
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

// load gets the shapes that bear on a tile, and reports whether there is anything to check.
func (c *tileChecker) load(t *tile, window geom.Rect) bool {
	c.findZones(t, window)
	if c.wanted.empty {
		return false
	}
	c.pads.reset()
	c.oldPads.reset()
	c.loadInput(t)
	c.loadOutput(t)
	return true
}

func (c *tileChecker) findZones(t *tile, window geom.Rect) {
	c.zones, c.zoneLayers, c.zoneIndex = c.zones[:0], c.zoneLayers[:0], nil
	c.wanted.reset(window.Grow(c.layers.longest))
	for _, it := range t.items {
		if !it.hasZone() {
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
	var decodes func(int, *def.Net) bool
	if c.wanted.within(c.layers.atBonds) {
		c.loadListed(t)
		decodes = func(net int, _ *def.Net) bool { return !c.isListed(net) }
	}
	visit := func(o *design.Object) {
		if !c.narrow(o) {
			return
		}
		terminal := c.scene.TerminalOf(o)
		if o.Kind == design.Wiring && c.isRemoved(o, terminal) || o.Kind != design.Wiring && c.hasMoved(terminal) {
			c.addLost(o, terminal)
		} else {
			c.addKept(o, terminal)
		}
	}
	filter := design.Filter{Layers: c.wanted.layers, Region: &c.wanted.bounds}
	c.walker.WalkWiring(filter, decodes, visit)
	c.walker.WalkFixed(filter, visit)
	c.kept = len(c.after)
}

func (c *tileChecker) isListed(net int) bool { return c.nets[net] != nil && c.nets[net].listed }

// loadListed is loadInput for the nets whose items say all.
func (c *tileChecker) loadListed(t *tile) {
	for _, it := range t.items {
		switch {
		case it.isTerminal() || !c.isListed(int(it.owner)):
		case it.fate == gone:
			start := len(c.lost)
			c.lost = c.appendWanted(c.lost, it)
			c.oldPads.add(c.lost[start:], &c.layers)
		case it.fate == same:
			start := len(c.after)
			c.after = c.appendWanted(c.after, it)
			c.markLoose(it.loose && !it.pad)
			if it.pad {
				c.oldPads.add(c.after[start:], &c.layers)
				c.pads.add(c.after[start:], &c.layers)
			}
		}
	}
}

// appendWanted appends the wanted shapes of a wire, a patch or a via.
func (c *tileChecker) appendWanted(list []drc.Shape, it *item) []drc.Shape {
	c.shapes = it.appendWiring(c.shapes[:0])
	for _, s := range c.shapes {
		if c.wanted.touches(s.Layer, s.Box) {
			list = append(list, drc.Shape{Shape: s, Rule: it.look.rule, Mask: it.look.mask, Net: it.owner, Supply: c.scene.Nets[it.owner].Supply})
		}
	}
	return list
}

func (c *tileChecker) addLost(o *design.Object, terminal int) {
	if terminal != scene.None && c.buried[terminal] {
		return
	}
	start := len(c.lost)
	c.lost = c.scene.AppendShapes(c.lost, o, terminal)
	if terminal != scene.None {
		c.oldPads.add(c.lost[start:], &c.layers)
	}
}

func (c *tileChecker) addKept(o *design.Object, terminal int) {
	start := len(c.after)
	c.after = c.scene.AppendShapes(c.after, o, terminal)
	c.markLoose(o.Kind == design.Wiring && terminal == scene.None && c.scene.MayRemove(o.Entry, o.Path.Status))
	if terminal != scene.None {
		c.oldPads.add(c.after[start:], &c.layers)
		c.pads.add(c.after[start:], &c.layers)
	}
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
		start := len(c.after)
		switch it.fate {
		case arrived:
			c.eachPart(it, &c.part, func(o *design.Object) {
				if c.narrow(o) {
					c.after = c.scene.AppendShapes(c.after, o, int(it.owner))
				}
			})
			for i := start; i < len(c.after); i++ {
				c.after[i].Body = it.owner + 1 // also if only a swap of sites has moved it
			}
			c.markLoose(false)
		case come, rest:
			c.after = c.appendWanted(c.after, it)
			c.markLoose(!it.pad)
			c.noteLanding(it)
		}
		if it.pad || it.fate == arrived {
			c.pads.add(c.after[start:], &c.layers)
		}
	}
}

// noteLanding takes a landing for a pad if an item is the landing, or one of the wires that it is drawn with.
func (c *tileChecker) noteLanding(it *item) {
	if it.fate != come || it.look.via != nil {
		return
	}
	for _, l := range c.options.Landings[int(it.owner)] {
		if l.Layer == it.look.layers[0] && l.Box.Min == it.box.Min && l.Box.Contains(it.box.Max) {
			c.pads.add([]drc.Shape{{Shape: l, Net: it.owner}}, &c.layers)
		}
	}
}

// inZone reports whether a marker is near a change or a terminal.
func (c *tileChecker) inZone(m *drc.Marker) bool {
	if c.zoneIndex == nil {
		c.zoneIndex = planar.NewIndex(c.zones)
	}
	for zone := range c.zoneIndex.Touching(m.Box) {
		if c.zoneLayers[zone] == m.Layer {
			return true
		}
	}
	return false
}
