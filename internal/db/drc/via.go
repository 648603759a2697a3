package drc

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// These rules are on whole vias, which the engine sees only as cuts and metal.

// metalOver returns the width of the widest metal of a cut's net that holds a box, on one side of its layer.
func (c *Checker) metalOver(p *plane, side int, cut *Shape, box geom.Rect) (width int64) {
	layer := p.rules.cut.metals[side]
	if layer == design.NoLayer {
		return 0
	}
	metal := c.other(layer)
	for i := range metal.index.Touching(pointBox(box.Min)) {
		if holds(metal.rects[i], box) && c.shapeOf(metal, i).sameOwner(cut) {
			width = max(width, widthOf(metal.rects[i]))
		}
	}
	for s := range c.slantedTouching(metal, cut, box) {
		if planar.Inside(box, s.Shape.Shape) {
			width = max(width, planar.Width(s.Shape.Shape))
		}
	}
	return width
}

// metalsOver returns on how many sides of a cut one piece of its net's metal holds a box.
func (c *Checker) metalsOver(p *plane, cut *Shape, box geom.Rect) (sides int) {
	for _, side := range [2]int{below, above} {
		if c.metalOver(p, side, cut, box) > 0 {
			sides++
		}
	}
	return sides
}

// sharesMetals reports whether two cuts lie in one piece of metal on each side, and so act as one via.
func (c *Checker) sharesMetals(p *plane, a, b *Shape) bool {
	return a.sameOwner(b) && c.metalsOver(p, a, a.Box.Union(b.Box)) == 2
}

// viaSight returns how far from a cut of a layer the next cut of its via is looked for.
func (c *converter) viaSight(layer int) int64 {
	other := &converter{layerRules: &layerRules{Layer: c.design.Layers[layer]}, design: c.design, index: layer}
	spacing := int64(0)
	if other.Defined {
		source := c.design.LEF.Layers[layer]
		spacing = c.length(max(source.Spacing, source.CenterSpacing))
	}
	return 2*spacing + 3*other.smallestCut()
}

// hasOtherCut reports whether the via of a cut has another one that wanted accepts.
func (c *Checker) hasOtherCut(p *plane, cut *Shape, wanted func(geom.Rect) bool) bool {
	for i := range p.index.Touching(cut.Box.Grow(p.rules.cut.viaSight)) {
		if other := c.shapeOf(p, i); !other.Box.Touches(cut.Box) && wanted(other.Box) && c.sharesMetals(p, cut, other) {
			return true
		}
	}
	return false
}

// libraryRules takes the rules of the library that bear on this cut layer.
func (c *converter) libraryRules() {
	for _, rule := range c.design.LEF.DesignRules {
		switch rule := rule.(type) {
		case lef.ViaStackLimit:
			c.viaStack(rule)
		case lef.ViaMap:
			c.viaMap(rule)
		}
	}
}

// A stackCheck finds the cuts of its layer from which too many vias of a single cut rise.
type stackCheck struct {
	layers   []int // the cut layers of a stack that is one too tall, from this one up
	noSingle bool  // one single cut in it is a fault, not only all
}

func (c *converter) viaStack(rule lef.ViaStackLimit) {
	if rule.Vias == 0 {
		return
	}
	bottom, top := 0, len(c.design.Layers)
	if rule.Bottom != "" {
		bottom, top = c.design.Layer(rule.Bottom), c.design.Layer(rule.Top)
	}
	if bottom == design.NoLayer || top == design.NoLayer {
		c.unchecked(rule.Keyword())
		return
	}
	inRange := func(metal int) bool { return min(bottom, top) <= metal && metal <= max(bottom, top) }
	k := &stackCheck{noSingle: rule.NoSingle}
	for layer := c.index; len(k.layers) <= rule.Vias; {
		metals := metalsOf(c.design, layer)
		if rule.Bottom != "" && (!inRange(metals[below]) || !inRange(metals[above])) || slices.Contains(k.layers, layer) {
			return
		}
		k.layers = append(k.layers, layer)
		if next := cutsOn(c.design, metals[above], above); next != nil {
			layer = next[0]
		} else if len(k.layers) <= rule.Vias {
			return
		}
	}
	var sight int64
	for _, layer := range k.layers {
		metals := metalsOf(c.design, layer)
		c.reads(layer, metals[below], metals[above])
		sight = max(sight, c.viaSight(layer))
	}
	c.add(k, 0)
	c.sees(2 * sight)
}

func (k *stackCheck) run(c *Checker, p *plane) {
	for i, box := range p.rects {
		if cut := c.shapeOf(p, i); cut.Role == Drawn && box.Touches(c.window) && k.rises(c, cut, 0, cut.body(), 0) {
			c.report("MAXVIASTACK", p.layer, cut.Net, box)
		}
	}
}

// rises reports whether a stack goes on from a cut at some level to a faulty end. Of the cuts
// below it, singles are alone in their vias, and all have a body that is wiring if theirs differ.
func (k *stackCheck) rises(c *Checker, cut *Shape, level int, of body, singles int) bool {
	p, last := c.other(k.layers[level]), level == len(k.layers)-1
	if !last && !c.other(k.layers[level+1]).index.Any(cut.Box) {
		return false
	}
	class := p.rules.cut.classes.of(cut.Box)
	if (class == noClass || p.rules.cut.classes[class].cuts == 1) && !c.hasOtherCut(p, cut, func(geom.Rect) bool { return true }) {
		singles++
	} else if !k.noSingle {
		return false
	}
	if !oneBody(of, cut.body()) {
		of = wiring
	}
	if last {
		return singles > 0 && of == wiring
	}
	upper := c.other(k.layers[level+1])
	for i := range upper.index.Touching(cut.Box) {
		if next := c.shapeOf(upper, i); next.sameOwner(cut) && next.Box.Overlaps(cut.Box) && k.rises(c, next, level+1, of, singles) {
			return true
		}
	}
	return false
}

// A mapCheck allows only some vias between metals of certain widths.
type mapCheck struct{ entries []mapEntry }

type mapEntry struct {
	widths [2]widthRange // below and above
	via    *design.Via   // nil if the entry names a class
	class  int
	supply bool
}

func (c *converter) viaMap(rule lef.ViaMap) {
	k := new(mapCheck)
	for _, source := range rule.Entries {
		if source.Layer != c.Name {
			continue
		}
		entry := mapEntry{widths: [2]widthRange{c.widthRange(source.Below[0], source.Below[1]), c.widthRange(source.Above[0], source.Above[1])}, supply: source.Supply}
		known := false
		if rule.ByCutClass {
			entry.class, known = c.class(rule, source.Via)
		} else if entry.via = c.design.Via(source.Via); entry.via != nil {
			known = true
			c.sees(lengthOf(entry.via.Box))
		}
		if !known || slices.Contains(c.cut.metals[:], design.NoLayer) {
			c.unchecked(rule.Keyword(), c.neighbours()...)
			return
		}
		k.entries = append(k.entries, entry)
		c.sees(max(entry.widths[below].most, entry.widths[above].most) + c.smallestCut())
	}
	if k.entries != nil {
		c.add(k, 0)
		c.reads(c.cut.metals[:]...)
	}
}

func (k *mapCheck) run(c *Checker, p *plane) {
	for i, box := range p.rects {
		cut := c.shapeOf(p, i)
		if cut.Fixed || !box.Touches(c.window) {
			continue
		}
		asked, met := false, false
		for j := range k.entries {
			if entry := &k.entries[j]; (cut.Supply || !entry.supply) && entry.joins(c, p, cut, below) && entry.joins(c, p, cut, above) {
				asked, met = true, met || entry.allows(c, p, cut)
			}
		}
		if asked && !met {
			c.report("METALWIDTHVIAMAP", p.layer, cut.Net, box)
		}
	}
}

// joins reports whether a cut has metal of the entry's widths on one side.
func (m *mapEntry) joins(c *Checker, p *plane, cut *Shape, side int) bool {
	metal := c.other(p.rules.cut.metals[side])
	for i := range metal.index.Touching(pointBox(cut.Box.Center())) {
		if c.shapeOf(metal, i).sameOwner(cut) && m.widths[side].has(widthOf(metal.rects[i])) {
			return true
		}
	}
	return m.widths[side].has(c.metalOver(p, side, cut, cut.Box))
}

// allows reports whether a cut is of the entry's class, or has all the shapes of its via around it.
func (m *mapEntry) allows(c *Checker, p *plane, cut *Shape) bool {
	if m.via == nil {
		return p.rules.cut.classes.of(cut.Box) == m.class
	}
	isThere := func(s *design.Shape, offset geom.Point) bool {
		box := s.Box.Add(offset)
		if side := slices.Index(p.rules.cut.metals[:], s.Layer); side >= 0 {
			return s.Poly != nil || c.metalOver(p, side, cut, box) > 0
		}
		for i := range p.index.Touching(box) {
			if p.rects[i] == box {
				return true
			}
		}
		return s.Layer != p.layer
	}
	return slices.ContainsFunc(m.via.Shapes, func(own design.Shape) bool {
		offset := cut.Box.Min.Sub(own.Box.Min)
		return own.Layer == p.layer && own.Box.Add(offset) == cut.Box &&
			!slices.ContainsFunc(m.via.Shapes, func(s design.Shape) bool { return !isThere(&s, offset) })
	})
}
