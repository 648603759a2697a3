package drc

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// An Unchecked is a rule that was read, but is not checked.
type Unchecked struct {
	Layer int // the one that has the rule; a rule of the library counts for each layer that it reaches
	Rule  string
}

// A leftRule is an unchecked rule, with the layers on which a change could break it.
type leftRule struct {
	name    string
	reaches []int
	onlyIf  *atomic.Bool // nil for a rule that is checked nowhere
}

// UncheckedFor returns the unchecked rules that a change on some layers could break, by layer and name.
// Changed is indexed by layer. Nil stands for all the layers that have wiring.
// Ask after checking: a rule that is not applied to slanted metal counts only if a check has met such wiring.
func (r *Rules) UncheckedFor(changed []bool) (list []Unchecked) {
	if changed == nil {
		changed = wiredLayers(r.design)
	}
	isChanged := func(layer int) bool { return layer < len(changed) && changed[layer] }
	for layer, l := range r.layers {
		for _, rule := range l.left {
			if slices.ContainsFunc(rule.reaches, isChanged) && (rule.onlyIf == nil || rule.onlyIf.Load()) {
				list = append(list, Unchecked{layer, rule.name})
			}
		}
	}
	slices.SortFunc(list, func(a, b Unchecked) int { return cmp.Or(cmp.Compare(a.Layer, b.Layer), cmp.Compare(a.Rule, b.Rule)) })
	return slices.Compact(list)
}

// wiredLayers tells for each layer whether a path of the design starts on it, or has a via to it.
func wiredLayers(d *design.Design) []bool {
	wired := make([]bool, len(d.Layers))
	for _, section := range [][]def.Net{d.DEF.Nets, d.DEF.SpecialNets} {
		for i := range section {
			w := section[i].Wiring
			if w == nil {
				continue
			}
			for _, id := range w.Layers {
				if id != def.NoLayer {
					wired[d.LayerOf(id)] = true
				}
			}
			for _, id := range w.Vias {
				for _, layer := range cmp.Or(d.ViaOf(id), &design.Via{}).Layers {
					wired[layer] = true
				}
			}
		}
	}
	return wired
}

// unchecked names a rule that looks at this layer and at some others.
func (c *converter) unchecked(name string, others ...int) {
	reaches := slices.DeleteFunc(append(others, c.index), func(layer int) bool { return layer == design.NoLayer })
	c.Unchecked, c.left = append(c.Unchecked, name), append(c.left, leftRule{name: name, reaches: reaches})
}

// notOnSlanted notes a rule that is checked, but not on slanted metal.
func (c *converter) notOnSlanted(name string) { c.leaveIf(name, &c.metSlanted) }

func (c *converter) leaveIf(name string, met *atomic.Bool) {
	c.left = append(c.left, leftRule{name + " on slanted metal", []int{c.index}, met})
}

// noteSlanted notes a slanted shape in the window that is wiring, or that wiring touches.
func (c *Checker) noteSlanted(p *plane, s *Shape) {
	if len(p.rules.left) == 0 || !s.Box.Touches(c.window) {
		return
	}
	met := !s.Fixed
	c.found = c.found[:0]
	for i := range p.index.Touching(s.Box) {
		r, g := p.rects[i], p.polygonOf(i)
		if !c.shapeOf(p, i).sameOwner(s) || s.Fixed && !g.hasWiring() || !planar.Touches(s.Shape.Shape, geom.Shape{Box: r}) {
			continue
		}
		met = met || !planar.Inside(r, s.Shape.Shape)
		if slices.ContainsFunc(c.found, func(j int32) bool { return p.polygonOf(int(j)) == g && !p.rects[j].Touches(r) }) {
			p.rules.metSlantedLoop.Store(true)
		}
		c.found = append(c.found, int32(i))
	}
	if met {
		p.rules.metSlanted.Store(true)
	}
}

// These rules look only at their own layer, unless they have a word that speaks of a neighbour.
var (
	ownLayerRules = regexp.MustCompile(`^(AREA|CORNER|CUTCLASS|DIAG|EOLEXT|EOLKEEPOUT|FORBIDDEN|GAP|KEEPOUTZONE|MASK|MAXSPACING|MAXWIDTH|MIN[ESW]|` +
		`PROTRUSION|RECTONLY|RIGHTWAY|SPACING|SPANLENGTHTABLE|TWOWIRES|WIDTH|WIREEXTENSION)`)
	wordsOfCuts  = regexp.MustCompile(`CUT|VIA|ENCLOS|ABOVE|BELOW`)
	wordsOfMetal = regexp.MustCompile(`METAL|WIRE|ENCLOS|ABOVE|BELOW|EOL|CORNER|OVERLAP|MINWIDTH`)
)

// leave names a rule that no check takes: one that is not understood, or is on the wrong kind of layer.
// What is not known of it is taken to reach the neighbouring layers, and any that it names.
func (c *converter) leave(rule lef.DesignRule) {
	other, _ := rule.(lef.OtherRule)
	reaches, text, ofNeighbours := c.namedIn(other.Text), other.Text, wordsOfCuts
	if c.Cut {
		ofNeighbours = wordsOfMetal
	}
	if !ownLayerRules.MatchString(text) || ofNeighbours.MatchString(text) {
		reaches = append(reaches, c.neighbours()...)
	}
	if toLayer, ok := rule.(lef.InterLayerSpacing); ok {
		reaches = append(reaches, c.design.Layer(toLayer.Layer))
	}
	c.unchecked(rule.Keyword(), reaches...)
}

// namedIn returns the layers whose names are words of a text.
func (c *converter) namedIn(text string) (layers []int) {
	words := strings.Fields(text)
	for layer, l := range c.design.Layers {
		if slices.Contains(words, strings.ToUpper(l.Name)) {
			layers = append(layers, layer)
		}
	}
	return layers
}

// neighbours returns the metals of a cut layer, or the cut layers of a metal.
func (c *converter) neighbours() []int {
	if c.Cut {
		metals := metalsOf(c.design, c.index)
		return metals[:]
	}
	return slices.Concat(c.cutLayers(below), c.cutLayers(above))
}

// cutLayers returns those on one side of this metal.
func (c *converter) cutLayers(side int) []int { return cutsOn(c.design, c.index, side) }

func cutsOn(d *design.Design, metal, side int) (cuts []int) {
	for layer, l := range d.Layers {
		if l.Cut && metal != design.NoLayer && metalsOf(d, layer)[1-side] == metal {
			cuts = append(cuts, layer)
		}
	}
	return cuts
}

// leaveLibraryRules names the rules of the library and of its vias that may reach this layer.
// One that names no layer may reach any, and one that names several those between them.
func (c *converter) leaveLibraryRules() {
	if !c.Routing && !c.Cut {
		return
	}
	for _, rule := range c.design.LEF.DesignRules {
		other, _ := rule.(lef.OtherRule)
		switch rule.(type) {
		case lef.ViaStackLimit, lef.ViaMap:
			continue
		}
		named := c.namedIn(other.Text)
		switch {
		case named != nil && slices.Min(named) <= c.index && c.index <= slices.Max(named):
			c.unchecked(rule.Keyword(), c.neighbours()...)
		case named == nil:
			c.unchecked(rule.Keyword())
		}
	}
	for _, source := range c.design.LEF.Vias {
		for _, name := range source.Unchecked {
			if via := c.design.Via(source.Name); via != nil && via.Cut == c.index {
				c.unchecked(name+" of via "+source.Name, slices.Clone(via.Layers)...)
			}
		}
	}
}
