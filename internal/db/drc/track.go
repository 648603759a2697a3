package drc

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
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
	vertical bool
	tracks   []def.Tracks // those in the preferred direction
}

const trackRule = "RIGHTWAYONGRIDONLY"

func (c *converter) onTrackOnly() {
	k := &trackCheck{vertical: c.Vertical}
	for _, tracks := range c.Tracks {
		if tracks.Vertical == c.Vertical {
			k.tracks = append(k.tracks, tracks)
		}
	}
	if k.tracks == nil || !c.Vertical && !c.Horizontal {
		c.unchecked(trackRule) // nothing says where the tracks are
	}
	if c.OnTrackOnly = c.Vertical || c.Horizontal; c.OnTrackOnly {
		c.add(k, c.Width+1)
	}
}

func (k *trackCheck) run(c *Checker, p *plane) {
	for i, r := range p.rects {
		g := p.polygonOf(i)
		if !g.hasWiring() || !r.Touches(c.window) {
			continue
		}
		along, across, twiceCenter := r.Dx(), r.Dy(), r.Min.Y+r.Max.Y
		if k.vertical {
			along, across, twiceCenter = across, along, r.Min.X+r.Max.X
		}
		if across > along || !k.isTrack(twiceCenter) {
			c.reportRect(trackRule, p, g, r)
		}
	}
}

func (k *trackCheck) isTrack(twice int64) bool {
	return k.tracks == nil || twice%2 == 0 && slices.ContainsFunc(k.tracks, func(t def.Tracks) bool {
		offset := twice/2 - t.Start
		return offset == 0 || offset > 0 && t.Step > 0 && offset%t.Step == 0 && offset/t.Step < t.Count
	})
}

// reportRect is reportShape for a maximal rectangle that fixed metal of its polygon may not account for.
func (c *Checker) reportRect(rule string, p *plane, g *polygon, r geom.Rect) {
	if c.bodyAt(p, g, r) == wiring && !c.blurred(p, g, r) {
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
		if side.Heading.Left().Of(side.From)%k.grid != 0 && c.bodyOf(e) == wiring && !c.blurred(p, g, side.Box()) {
			c.report(rule, p.layer, g.net, side.Box())
		}
	}
}
