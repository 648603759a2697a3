package drc

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/db/track"
	"github.com/padsnap/padsnap/lef"
)

// A rectOnlyCheck marks the concave corners, and the shapes with slanted edges.
type rectOnlyCheck struct{}

func (c *converter) rectOnly() {
	c.RectOnly = true
	c.add(rectOnlyCheck{}, c.Width+1)
}

func (rectOnlyCheck) run(c *Checker, p *plane) {
	const rule = "RECTONLY"
	for e := range c.edgesNear(p, (*polygon).isBentWiring) {
		if corner := pointBox(e.To); !e.endsConvex() && c.bodyAt(p, e.polygon, corner.Grow(1)) == wiring {
			c.report(rule, p.layer, e.polygon.net, corner.Grow(p.rules.Width))
		}
	}
	for _, position := range p.lone {
		if s := &c.shapes[position]; !s.Fixed && s.isSlanted() {
			c.report(rule, p.layer, s.Net, s.Box)
		}
	}
}

// A trackCheck finds the wires that run the wrong way, or off the tracks.
type trackCheck struct {
	vertical    bool
	tracks      track.Lines // those in the preferred direction
	exceptWidth int64
	checkMask   bool
}

const trackRule = "RIGHTWAYONGRIDONLY"

func (c *converter) onTrackOnly(rule lef.RightWayOnGridOnly) {
	k := &trackCheck{c.Vertical, track.Of(c.Tracks, c.Vertical), c.floor(rule.ExceptWidth), rule.CheckMask && c.Masks > 0}
	if k.tracks == nil || !c.Vertical && !c.Horizontal {
		c.unchecked(trackRule) // nothing says where the tracks are
	}
	if k.checkMask && !c.Coloured() {
		c.unchecked(trackRule + " CHECKMASK")
	}
	if c.OnTrackOnly = c.Vertical || c.Horizontal; c.OnTrackOnly {
		c.add(k, c.Width+1)
		c.sees(k.exceptWidth)
	}
}

func (k *trackCheck) run(c *Checker, p *plane) {
	for i, r := range p.rects {
		g := p.polygonOf(i)
		if !g.hasWiring() || !r.Touches(c.window) || k.exceptWidth > 0 && widthOf(r) > k.exceptWidth {
			continue
		}
		wire := turn(r, k.vertical)
		twiceCenter := wire.Min.Y + wire.Max.Y
		onTrack := k.tracks == nil || twiceCenter%2 == 0 && k.tracks.Has(twiceCenter/2)
		if wire.Dy() > wire.Dx() || !onTrack || k.checkMask && wire.Dy() == p.rules.Width && c.hasOtherMask(p, i) {
			c.reportRect(trackRule, p, g, r)
		}
	}
	for _, position := range p.lone {
		if s := &c.shapes[position]; !s.Fixed && s.isSlanted() && !p.rules.RectOnly {
			c.report(trackRule, p.layer, s.Net, s.Box)
		}
	}
}

// hasOtherMask reports whether the DEF gives a wire a mask that is not its track's.
func (c *Checker) hasOtherMask(p *plane, rect int) bool {
	ofTrack := p.rules.trackMask(p.rects[rect])
	return ofTrack != 0 && c.maskAt(p, p.polygonOf(rect), p.rects[rect]) != ofTrack
}

// reportRect is reportShape for a maximal rectangle that fixed metal of its polygon may not account for.
func (c *Checker) reportRect(rule string, p *plane, g *polygon, r geom.Rect) {
	if c.bodyAt(p, g, r) == wiring && !c.liesInSlanted(p, g, r) {
		c.report(rule, p.layer, g.net, r)
	}
}

// A gridCheck finds the corners that are off the manufacturing grid.
type gridCheck struct{ grid int64 }

func (k gridCheck) run(c *Checker, p *plane) {
	const rule = "MANUFACTURINGGRID"
	off := func(at geom.Point) bool { return at.X%k.grid != 0 || at.Y%k.grid != 0 }
	for i, r := range p.rects {
		if g := p.polygonOf(i); g.hasWiring() && (off(r.Min) || off(r.Max)) {
			k.checkSides(c, p, g, r, rule)
		}
	}
	for _, position := range p.lone {
		if s := &c.shapes[position]; !s.Fixed && s.isSlanted() && (off(s.Box.Min) || off(s.Box.Max)) {
			c.report(rule, p.layer, s.Net, s.Box)
		}
	}
}

// checkSides reports a rectangle that wiring gives a side off the grid.
func (k gridCheck) checkSides(c *Checker, p *plane, g *polygon, r geom.Rect, rule string) {
	var buffer [4]planar.Edge
	for _, side := range planar.AppendRectEdges(buffer[:0], r) {
		e := edge{&side, g, p}
		if side.Heading.Left().Of(side.From)%k.grid != 0 && c.bodyOf(e) == wiring && !c.liesInSlanted(p, g, side.Box()) {
			c.report(rule, p.layer, g.net, side.Box())
		}
	}
}
