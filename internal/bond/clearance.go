package bond

import (
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// A clearance says whether a shape is in the way of a pad. It holds the buffers of one goroutine.
type clearance struct {
	sites   *Sites
	checker *drc.Checker
	pair    [2]drc.Shape
}

func (s *Sites) newClearance() *clearance { return &clearance{sites: s, checker: s.Rules.NewChecker()} }

// outlineOf returns the rectangle or polygon of a shape.
func outlineOf(s *drc.Shape) geom.Shape { return geom.Shape{Box: s.Box, Poly: s.Poly} }

// margin returns the distance beyond which a shape is not in the way of a pad.
func (s *Sites) margin(pad, shape *drc.Shape) int64 {
	return max(s.reach(pad), s.reach(shape), lo.FromPtr(s.keepout))
}

// blocks reports whether a shape of an obstacle is in the way of a pad. A keep-out adds to
// the rules. One that is less than the layer's spacing replaces them, but for a shape's own.
func (c *clearance) blocks(shape, pad *drc.Shape) bool {
	if c.sites.keepout != nil {
		switch keepout := *c.sites.keepout; {
		case !bears(pad, shape):
			return false
		case pad.Poly == nil && planar.Overlaps(pad.Box.Grow(keepout), outlineOf(shape)),
			pad.Poly != nil && planar.Closer(outlineOf(pad), outlineOf(shape), keepout):
			return true
		case keepout < c.sites.traits[pad.Layer].MinSpacing && shape.Clearance == nil && pad.Clearance == nil:
			return false
		}
	}
	return c.sites.tooClose(*pad, *shape) || c.sites.traits[pad.Layer].HasLineEndRules && bears(pad, shape) && c.endTooClose(*pad, *shape)
}

// endTooClose applies the rules on line ends and corners, which no wiring could mend.
// A via's landing will be the end of a wire, so it is lengthened away from the shape.
func (c *clearance) endTooClose(pad, shape drc.Shape) bool {
	reach := c.sites.Rules.Reach(pad.Layer)
	window := pad.Box.Grow(reach)
	if layer := c.sites.Design.Layers[pad.Layer]; c.sites.Kind == Via && pad.Poly == nil {
		away := pad.Box.Center().Sub(shape.Box.Center())
		stub := geom.Point{X: lo.Ternary(away.X < 0, -reach, reach)}
		if layer.Vertical {
			stub = geom.Point{Y: lo.Ternary(away.Y < 0, -reach, reach)}
		}
		pad.Box = pad.Box.Union(pad.Box.Add(stub))
	}
	pad.Net, pad.Fixed, shape.Net = 1, false, 0
	c.pair = [...]drc.Shape{pad, shape}
	return slices.ContainsFunc(c.checker.Check(c.pair[:], window), func(m drc.Marker) bool { return m.Nets[0] != m.Nets[1] })
}

// joinable reports whether a pad may come close to an obstacle of its own net: to wiring, or to
// a pin where it touches that. An obstruction may only on a layer where wire must cross it to the pin.
func (s *Sites) joinable(o *obstacle, f *form, p *pad) bool {
	return o.owner != design.NoNet && !s.Design.Layers[p.Layer].Cut && (p.Role == drc.Drawn || f.draws(p.Layer))
}

// mustAlign reports whether a pad that joins a shape of an obstacle must be in line with it. On a
// RECTONLY layer, one that sticks out of the side of a wire that stays makes a fault that nothing can mend.
func (s *Sites) mustAlign(o *obstacle, p *pad, shape *drc.Shape) bool {
	return o.isWire && s.traits[p.Layer].RectOnly && p.Poly == nil && shape.Poly == nil
}

// inLine returns the places within bounds at which a pad's sides lie between those of a wire, or the wire's between the pad's.
func inLine(p *pad, wire, bounds geom.Rect) geom.Rect {
	band := geom.Bounds([]geom.Point{wire.Min.Sub(p.Box.Min), wire.Max.Sub(p.Box.Max)})
	if wire.Dy() > wire.Dx() {
		band.Min.Y, band.Max.Y = bounds.Min.Y, bounds.Max.Y
	} else {
		band.Min.X, band.Max.X = bounds.Min.X, bounds.Max.X
	}
	return band.Intersect(bounds)
}

// breaksSpacing is blocks without the keep-out, which does not hold within a net.
func (s *Sites) breaksSpacing(shape, pad *drc.Shape) bool { return s.tooClose(*pad, *shape) }

// touchesPin reports whether a pad is joined to a pin. One that only comes close would leave a notch.
func touchesPin(pad *drc.Shape, o *obstacle) bool {
	return slices.ContainsFunc(o.shapes, func(shape drc.Shape) bool { return touches(pad, &shape) })
}

func touches(a, b *drc.Shape) bool {
	return a.Layer == b.Layer && planar.Touches(outlineOf(a), outlineOf(b))
}

// farthestMargin returns the most that margin can, on the layers of the pads.
func (s *Sites) farthestMargin() int64 {
	farthest := lo.FromPtr(s.keepout)
	rules := lo.Uniq(lo.FilterMap(s.Index.Nets, func(net design.Net, _ int) (*design.Rule, bool) { return net.Rule, net.Rule != nil }))
	for _, layer := range layersOf(s.forms) {
		for _, rule := range append(rules, nil) {
			farthest = max(farthest, s.reach(&drc.Shape{Shape: design.Shape{Layer: layer}, Rule: rule}))
		}
	}
	return max(farthest, s.widestClearance())
}

// widestClearance returns the largest SPACING that any blockage, pin or macro states for itself.
func (s *Sites) widestClearance() (widest int64) {
	file := s.Design.DEF
	for i := range file.Blockages {
		widest = max(widest, file.Blockages[i].Spacing)
	}
	for i := range file.Pins {
		for _, port := range file.Pins[i].Ports {
			for _, shape := range port.Shapes {
				widest = max(widest, shape.Spacing)
			}
		}
	}
	for _, master := range lo.Compact(s.Design.Masters) {
		for _, shape := range master.Shapes {
			widest = max(widest, lo.FromPtr(shape.Clearance).Spacing)
		}
	}
	return widest
}
