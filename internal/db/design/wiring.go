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
	// Rule is the non-default rule in force, if any. TAPER and TAPERRULE end with the first via.
	Rule *Rule

	// The rest is for a WireElement.
	Width            int64
	PastFrom, PastTo int64        // how far the metal reaches past each end
	Pen              []geom.Point // of its STYLE, if any
}

// Pieces yields the elements of a path, following it from layer to layer.
func (d *Design) Pieces(path *def.Path) iter.Seq[Piece] {
	return func(yield func(Piece) bool) {
		layer, rule := d.LayerOf(path.Layer), d.firstRule(path)
		for i := range path.Elements {
			piece := Piece{Element: &path.Elements[i], Layer: layer, Rule: rule}
			switch piece.Kind {
			case def.WireElement:
				d.sizeWire(&piece, path)
			case def.ViaElement:
				if piece.Definition = d.ViaOf(piece.Via); piece.Definition != nil && layer != NoLayer {
					layer = piece.Definition.Across(layer)
				}
				rule = d.Rule(path.NetRule)
			}
			if !yield(piece) {
				return
			}
		}
	}
}

// firstRule returns the rule at the start of a path. On a layer that the net's rule omits,
// TAPER is only there for readers that need it, and takes nothing from the via that follows.
func (d *Design) firstRule(path *def.Path) *Rule {
	if path.Rule == "" && d.Rule(path.NetRule).omits(d.LayerOf(path.Layer)) {
		return d.Rule(path.NetRule)
	}
	return d.Rule(path.Rule)
}

func (d *Design) sizeWire(p *Piece, path *def.Path) {
	if p.Width = path.Width; p.Width == def.Unset {
		p.Width = d.WireRule(p.Rule, p.Layer).Width
	}
	p.PastFrom = lo.Ternary(p.FromExtension == def.Unset, half(p.Width), p.FromExtension)
	p.PastTo = lo.Ternary(p.ToExtension == def.Unset, half(p.Width), p.ToExtension)
	if l := d.Layers[p.Layer]; path.Width == def.Unset && (l.Horizontal && p.From.Y != p.To.Y || l.Vertical && p.From.X != p.To.X) {
		p.Width = l.WrongWay(p.Width)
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
	for origin := range p.OriginsNear(f) {
		list = p.Definition.Append(list, Transform{p.Orient, origin}, f)
	}
	return list
}

// OriginsNear yields the origins of those vias of the piece whose box the filter wants.
// The rest of an array costs nothing.
func (p *Piece) OriginsNear(f Filter) iter.Seq[geom.Point] {
	return func(yield func(geom.Point) bool) {
		if p.Definition == nil || !slices.ContainsFunc(p.Definition.Layers, f.wantsLayer) {
			return
		}
		near := p.placesNear(f.Region)
		for row := near.Min.Y; row <= near.Max.Y; row++ {
			for column := near.Min.X; column <= near.Max.X; column++ {
				if !yield(p.From.Add(geom.Point{X: column * p.Step.X, Y: row * p.Step.Y})) {
					return
				}
			}
		}
	}
}

// placesNear returns the columns and rows of the vias that touch a region, which may be nil.
func (p *Piece) placesNear(region *geom.Rect) geom.Rect {
	places := geom.Rect{Max: geom.Point{X: int64(p.Columns - 1), Y: int64(p.Rows - 1)}}
	if region != nil {
		box := Transform{p.Orient, p.From}.Rect(p.Definition.Box)
		places.Min.X, places.Max.X = stepsWithin(region.Min.X-box.Max.X, region.Max.X-box.Min.X, p.Step.X, places.Max.X)
		places.Min.Y, places.Max.Y = stepsWithin(region.Min.Y-box.Max.Y, region.Max.Y-box.Min.Y, p.Step.Y, places.Max.Y)
	}
	return places
}

// stepsWithin returns the first and last k from 0 to most for which k*step is from low to high.
func stepsWithin(low, high, step, most int64) (first, last int64) {
	if step < 0 {
		low, high, step = -high, -low, -step
	}
	switch {
	case high < 0 || low > most*step:
		return 0, -1
	case step == 0 || most == 0:
		return 0, most
	}
	return (max(low, 0) + step - 1) / step, min(high/step, most)
}

// Box returns a box that holds all shapes of the piece, and whether there can be any.
func (p *Piece) Box() (geom.Rect, bool) {
	box := geom.R(p.From.X, p.From.Y, p.To.X, p.To.Y)
	switch {
	case p.Kind == def.VirtualElement || p.Kind == def.ViaElement && p.Definition == nil:
		return box, false
	case p.Kind == def.ViaElement:
		box = Transform{p.Orient, p.From}.Rect(p.Definition.Box)
		return box.Union(box.Add(geom.Point{X: int64(p.Columns-1) * p.Step.X, Y: int64(p.Rows-1) * p.Step.Y})), true
	case p.Kind != def.WireElement:
		return box, true
	case len(p.Pen) > 0:
		pen := geom.Bounds(p.Pen)
		return geom.Rect{Min: box.Min.Add(pen.Min), Max: box.Max.Add(pen.Max)}, true
	}
	return box.Grow(max(half(p.Width), p.PastFrom, p.PastTo)), true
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
