package design

import (
	"iter"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
)

// A Piece is an element of a path, with what the LEF and the rules add to it.
type Piece struct {
	*def.Element
	// Layer is where the path is on reaching the element. It is NoLayer in the
	// VIA statement of a special net.
	Layer int
	// Definition is that of a ViaElement, or nil if nothing defines its via.
	Definition *Via

	// The rest is for a WireElement.
	Width            int64
	PastFrom, PastTo int64        // how far the metal reaches past each end
	Pen              []geom.Point // of its STYLE, if any
}

// Pieces yields the elements of a path, following it from layer to layer.
func (d *Design) Pieces(path *def.Path) iter.Seq[Piece] {
	return func(yield func(Piece) bool) {
		layer := d.LayerOf(path.Layer)
		for i := range path.Elements {
			piece := Piece{Element: &path.Elements[i], Layer: layer}
			switch piece.Kind {
			case def.WireElement:
				d.sizeWire(&piece, path)
			case def.ViaElement:
				if piece.Definition = d.ViaOf(piece.Via); piece.Definition != nil && layer != NoLayer {
					layer = piece.Definition.Across(layer)
				}
			}
			if !yield(piece) {
				return
			}
		}
	}
}

func (d *Design) sizeWire(p *Piece, path *def.Path) {
	if p.Width = path.Width; p.Width == def.Unset {
		p.Width = d.WireRule(d.Rule(path.Rule), p.Layer).Width
	}
	p.PastFrom = lo.Ternary(p.FromExtension == def.Unset, half(p.Width), p.FromExtension)
	p.PastTo = lo.Ternary(p.ToExtension == def.Unset, half(p.Width), p.ToExtension)
	if l := d.Layers[p.Layer]; path.Width == def.Unset && (l.Horizontal && p.From.Y != p.To.Y || l.Vertical && p.From.X != p.To.X) {
		p.Width = max(p.Width, l.WrongWayWidth)
	}
	if path.Style != def.Unset {
		p.Pen = d.DEF.Styles[path.Style]
	}
}

// Append appends the shapes of the piece. Only slanted and styled wires allocate.
func (p *Piece) Append(list []Shape, f Filter) []Shape {
	if p.Kind == def.ViaElement {
		return p.appendVias(list, f)
	}
	if p.Kind == def.VirtualElement || !f.wantsLayer(p.Layer) {
		return list
	}
	s := geom.Shape{Box: geom.Rect{Min: p.From, Max: p.To}}
	switch {
	case p.Kind == def.RectElement:
	case p.Kind == def.PolygonElement:
		s.Poly = slices.Clone(p.Polygon) // the decoder reuses its buffers
	case len(p.Pen) > 0:
		s = sweep(p.Pen, p.From, p.To)
	case p.Width == 0:
		return list
	case p.From.X == p.To.X || p.From.Y == p.To.Y:
		s.Box = straight(p.From, p.To, half(p.Width), p.PastFrom, p.PastTo)
	default:
		s = sweep(octagon(p.Width), p.From, p.To)
	}
	if s.Box.Dx() == 0 || s.Box.Dy() == 0 || s.Poly != nil && len(s.Poly) < 3 {
		return list
	}
	return f.add(list, Shape{Shape: s, Layer: p.Layer})
}

func (p *Piece) appendVias(list []Shape, f Filter) []Shape {
	via := p.Definition
	if via == nil || !slices.ContainsFunc(via.Layers, f.wantsLayer) {
		return list
	}
	for origin := range p.Origins {
		list = via.Append(list, Transform{p.Orient, origin}, f)
	}
	return list
}

// AppendWiring appends the shapes of all the wires and vias of a net.
func (d *Design) AppendWiring(list []Shape, decoder *def.Decoder, net *def.Net, f Filter) []Shape {
	if !d.MayReach(net, f) {
		return list
	}
	for path := range decoder.Paths(net) {
		for piece := range d.Pieces(path) {
			list = piece.Append(list, f)
		}
	}
	return list
}

// MayReach reports, without decoding it, whether a net's wiring could have a shape that the filter wants.
func (d *Design) MayReach(net *def.Net, f Filter) bool {
	if net.Wiring == nil || f.Region != nil && !f.wantsBox(d.WiringBox(net)) {
		return false
	}
	return slices.ContainsFunc(net.Wiring.Layers, func(id def.LayerID) bool {
		return id != def.NoLayer && f.wantsLayer(d.LayerOf(id))
	}) || slices.ContainsFunc(net.Wiring.Vias, func(id def.ViaID) bool {
		return d.ViaOf(id) != nil && slices.ContainsFunc(d.ViaOf(id).Layers, f.wantsLayer)
	})
}

// WiringBox returns a box that holds every shape of a wired net, without decoding it.
func (d *Design) WiringBox(net *def.Net) geom.Rect {
	reach := d.wireReach
	for _, id := range net.Wiring.Vias {
		if via := d.ViaOf(id); via != nil {
			reach = max(reach, -via.Box.Min.X, -via.Box.Min.Y, via.Box.Max.X, via.Box.Max.Y)
		}
	}
	return net.Wiring.Box.Grow(reach)
}
