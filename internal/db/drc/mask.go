package drc

import (
	"math/bits"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/lef"
)

// On a layer with several masks, metal has the one that the DEF gives its wire, or else that of
// the track on which it is centred. Metal with neither is taken to have the mask of its neighbour.

// knowsMasks reports whether a rule can be checked, and names it if not. It cannot if it needs masks that nothing gives.
func (c *converter) knowsMasks(rule lef.DesignRule, needsThem bool) bool {
	if !needsThem || c.Masks == 0 || c.Routing && c.Coloured() {
		return true
	}
	c.unchecked(rule.Keyword() + " SAMEMASK")
	return false
}

// masksRule names MASK where new wire cannot be given a mask.
func (c *converter) masksRule(rule lef.Masks) {
	if c.Masks > 0 && (c.Cut || !c.Coloured()) {
		c.unchecked(rule.Keyword())
	}
}

// trackMask returns the mask of the track on which a rectangle is centred, or 0.
func (l *layerRules) trackMask(r geom.Rect) int {
	center := r.Center()
	if turn(r, l.Vertical).Dy()%2 != 0 {
		return 0
	}
	return l.MaskAlong(center, center)
}

// maskAt returns the mask of a polygon's metal at a box, or 0 if it has none or several.
func (c *Checker) maskAt(p *plane, g *polygon, box geom.Rect) int {
	var given, ofTracks uint // a bit for each mask
	for i := g.pieces.first; i < g.pieces.end; i++ {
		if p.pieces[i].Touches(box) {
			given |= 1 << c.shapes[p.pieceShape[i]].Mask
		}
	}
	for i := range p.index.Touching(box) {
		if p.polygonOf(i) == g {
			ofTracks |= 1 << p.rules.trackMask(p.rects[i])
		}
	}
	if given&^1 == 0 {
		given = ofTracks
	}
	if bits.OnesCount(given&^1) != 1 {
		return 0
	}
	return bits.TrailingZeros(given &^ 1)
}

// sameMask reports whether two polygons may have one mask, each at a box.
func (c *Checker) sameMask(p *plane, g *polygon, a geom.Rect, h *polygon, b geom.Rect) bool {
	if p.rules.Masks == 0 {
		return true
	}
	first, second := c.maskAt(p, g, a), c.maskAt(p, h, b)
	return first == 0 || second == 0 || first == second
}
