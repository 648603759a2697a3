package drc

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/lef"
)

// longest caps the lengths of rules, so that sums of a few cannot overflow.
// A LEF writes a far larger number for "no limit".
const longest = 1 << 56

// A converter turns the rules of one layer of the LEF into checks.
type converter struct {
	*layerRules
	design *design.Design
	index  int
	// extent is the largest width or length by which a rule tells shapes apart.
	extent int64
	grid   int64
}

// NewRules converts the rules of a design's LEF.
func NewRules(d *design.Design) *Rules {
	r := &Rules{
		design: d, maxXY: d.LEF.MaxXY, wideObstructions: d.LEF.WideObstructions,
		undefined: &layerRules{Layer: new(design.Layer), checks: []check{spacingCheck{}}},
	}
	own := ownSpacings(d)
	for i, layer := range d.Layers {
		c := &converter{layerRules: &layerRules{Layer: layer, minWidth: layer.Width}, design: d, index: i, grid: d.Grid}
		c.convert()
		c.reach = max(c.reach, own[i])
		c.halo = c.reach + c.extent
		r.layers = append(r.layers, c.layerRules)
	}
	r.widenHalos()
	return r
}

// widenHalos lets each check see as far on the other layers that it looks at as on its own.
func (r *Rules) widenHalos() {
	own := make([]int64, len(r.layers))
	for i, l := range r.layers {
		own[i] = l.halo
	}
	for i, l := range r.layers {
		for _, other := range l.needs {
			r.layers[other].halo = max(r.layers[other].halo, own[i])
			l.halo = max(l.halo, r.layers[other].reach)
		}
	}
}

func (c *converter) convert() {
	var rules []lef.DesignRule
	if c.Defined {
		source := c.design.LEF.Layers[c.index]
		if source.Type == "IMPLANT" || source.Type == "OVERLAP" {
			return // these bear on the placement of cells, not on wiring
		}
		c.minWidth = c.length(source.Width)
		rules = slices.Concat(source.DesignRules, c.sameNetSection(source))
	} else if wiredLayers(c.design)[c.index] {
		c.unchecked("UNDEFINED LAYER")
	}
	if c.Rounded {
		c.unchecked("UNITS")
	}
	if c.Cut {
		c.convertCut(rules)
	} else {
		c.convertMetal(rules)
	}
	if c.grid > 1 {
		c.add(gridCheck{c.grid}, 0)
	}
	c.leaveLibraryRules()
	slices.Sort(c.Unchecked)
	c.Unchecked = slices.Compact(c.Unchecked)
}

func (c *converter) convertMetal(rules []lef.DesignRule) {
	var widths widthCheck
	for _, rule := range rules {
		if !c.layerRule(rule) && !c.spacingRule(rule) && !c.edgeRule(rule) && !c.widthRule(rule, &widths) && !c.polygonRule(rule) {
			c.leave(rule)
		}
	}
	c.finishSpacing()
	c.finishWidths(widths)
	c.finishArea()
	if c.Routing {
		c.finishSlanted(widths)
	}
}

// layerRule takes the rules that metal and cuts both may have, and reports whether this is one.
func (c *converter) layerRule(rule lef.DesignRule) bool {
	switch rule := rule.(type) {
	case lef.Masks:
		c.masksRule(rule)
	case lef.LayerGrid:
		c.grid = big.NewRat(int64(min(rule.Grid, lef.Micron))*c.design.DBU, int64(lef.Micron)).Num().Int64()
	default:
		return false
	}
	return true
}

// edgeRule takes the rules on edges and corners, and reports whether this is one.
func (c *converter) edgeRule(rule lef.DesignRule) bool {
	switch rule := rule.(type) {
	case lef.EndOfLineSpacing:
		c.endOfLine(rule)
	case lef.EOLKeepout:
		c.keepout(rule)
	case lef.EOLExtensionSpacing:
		c.endExtension(rule)
	case lef.WrongDirectionSpacing:
		c.wrongWaySpacing(rule)
	case lef.CornerSpacing:
		c.cornerSpacing(rule)
	case lef.ConcaveCornerSpacing:
		c.concaveCorner(rule)
	case lef.NotchSpacing:
		c.notch(rule)
	case lef.MinStep:
		c.minStep(rule)
	default:
		return false
	}
	return true
}

// polygonRule takes the rules on whole polygons and wide metal, and reports whether this is one.
func (c *converter) polygonRule(rule lef.DesignRule) bool {
	switch rule := rule.(type) {
	case lef.MinArea:
		c.MinArea = max(c.MinArea, c.area(rule.Area))
	case lef.ConditionalArea:
		c.conditionalArea(rule)
	case lef.Diagonal:
		c.diagonal(rule)
	case lef.MinSize:
		c.minSize(rule)
	case lef.MinEnclosedArea:
		c.minEnclosedArea(rule)
	case lef.RectOnly:
		c.rectOnly()
	case lef.RightWayOnGridOnly:
		c.onTrackOnly(rule)
	case lef.RowPitch: // it says how tracks are laid, and the DEF has the tracks
	case lef.InfluenceSpacing:
		c.influence(rule)
	case lef.InfluenceTable:
		c.influenceTable(rule)
	case lef.MinimumCut:
		c.minimumCut(rule)
	default:
		return false
	}
	return true
}

// sameNetSection returns the library's same-net spacings for the layer, in the form of its own rules.
// Newer tools ignore that section, so it is not allowed to relax the layer's spacing.
func (c *converter) sameNetSection(layer *lef.Layer) (rules []lef.DesignRule) {
	usual := layer.Spacing
	for _, table := range layer.SpacingTables {
		usual = max(usual, table.Rows[0].Spacings[0])
	}
	for _, s := range c.design.LEF.SameNet {
		plain := lef.PlainSpacing{Spacing: s.Spacing, SameNet: true}
		if s.Layer1 == c.Name && s.Layer2 == c.Name && s.Spacing > usual {
			rules = append(rules, plain)
		} else if s.Layer1 == c.Name && s.Layer2 != c.Name && s.Spacing > 0 {
			rules = append(rules, lef.InterLayerSpacing{PlainSpacing: plain, Layer: s.Layer2, Stack: s.Stack})
		}
	}
	return rules
}

// add adds a check that looks as far as reach.
func (c *converter) add(k check, reach int64) {
	c.checks, c.reach = append(c.checks, k), max(c.reach, reach)
}

// sees notes that a check tells shapes apart by a width or a length.
func (c *converter) sees(extent int64) {
	if extent < unlimited*c.design.DBU {
		c.extent = max(c.extent, extent+1)
	}
}

// unlimited, in microns, is a bound so large that it is written to mean "none".
const unlimited = 100

// looksAt notes that a check needs the shapes of other layers, and may put its markers on any.
func (c *converter) looksAt(others ...int) {
	layers := append(slices.DeleteFunc(others, func(layer int) bool { return layer == design.NoLayer }), c.index)
	for _, marked := range layers {
		c.marks(marked, layers...)
	}
}

// reads notes that a check needs the shapes of other layers, and puts its markers on its own.
func (c *converter) reads(others ...int) {
	for _, layer := range others {
		if layer != design.NoLayer {
			c.marks(c.index, layer)
			c.marks(layer)
		}
	}
}

// marks notes that a check puts markers on one layer, by the shapes there and on some others.
func (c *converter) marks(marked int, others ...int) {
	for _, layer := range others {
		c.dependencies = append(c.dependencies, dependency{marked, layer})
	}
	if marked != c.index && !slices.Contains(c.needs, marked) {
		c.needs = append(c.needs, marked)
	}
}

// length rounds up. That is exact for the bound of "less than" or of "at least", and safe for a distance to be kept.
func (c *converter) length(l lef.Length) int64 {
	return max(min(c.design.AtLeast(l), longest), -longest)
}

// floor rounds down, for the bound of "more than" or of "at most".
func (c *converter) floor(l lef.Length) int64 { return max(min(c.design.AtMost(l), longest), -longest) }

// isWhole reports whether a shape of the DEF can have just this size.
func (c *converter) isWhole(l lef.Length) bool { return c.length(l) == c.floor(l) }

func (c *converter) area(a lef.Area) int64 { return a.DBU(c.design.DBU) }

// ownSpacings returns for each layer the largest spacing that a shape or a non-default rule asks for.
func ownSpacings(d *design.Design) []int64 {
	largest := make([]int64, len(d.Layers))
	note := func(layer int, spacing int64) {
		if layer != design.NoLayer {
			largest[layer] = max(largest[layer], min(spacing, longest))
		}
	}
	for _, master := range d.Masters {
		for _, s := range cmp.Or(master, new(design.Master)).Shapes {
			if s.Clearance != nil {
				note(s.Layer, s.Clearance.Spacing)
			}
		}
	}
	for i := range d.DEF.Blockages {
		note(d.LayerOf(d.DEF.Blockages[i].Layer), d.DEF.Blockages[i].Spacing)
	}
	for i := range d.DEF.Pins {
		for _, port := range d.DEF.Pins[i].Ports {
			for _, s := range port.Shapes {
				note(d.LayerOf(s.Layer), s.Spacing)
			}
		}
	}
	for _, rule := range d.LEF.Rules {
		for _, l := range rule.Layers {
			note(d.Layer(l.Layer), d.AtLeast(l.Spacing))
		}
	}
	for _, rule := range d.DEF.Rules {
		for _, l := range rule.Layers {
			note(d.LayerOf(l.Layer), l.Spacing)
		}
	}
	return largest
}
