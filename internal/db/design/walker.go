package design

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
)

// A Kind is a kind of Object.
type Kind uint8

// The kinds of object, and the fields that each sets.
const (
	Wiring    Kind = iota // Entry, Path, Piece, Origin
	CellPin               // Component, Index, Pin
	CellObs               // Component, Index
	DesignPin             // Port, and Pin in def.File.Pins
	Blockage              // Blockage, Index; those of only slots or fills are left out
	Fill                  // a few shapes of one entry
)

// An Object is one thing with shapes. It and all that it points to last until the next.
type Object struct {
	Kind   Kind
	Net    int     // or NoNet
	Shapes []Shape // all those on the filter's layers, unclipped; of an obstacle with very many, those in the region

	Entry  *def.Net
	Path   *def.Path
	Piece  Piece      // one element
	Origin geom.Point // of a via; each via of an array is an object

	Index     int // of the component or the blockage, in its section
	Component *def.Component
	Pin       int
	Port      *def.Port
	Blockage  *def.Blockage
}

// A Walker makes the objects of a design. Each goroutine needs its own, and its walks must not nest.
type Walker struct {
	index   *Index
	design  *Design // the index's, or a preview of it
	decoder *def.Decoder
	onPath  func(*def.Path) bool
	found   []int32
	refs    []def.PathRef

	part, parts int // see WalkPart; no parts stands for the whole
	filter      Filter
	layers      layerMask
	visit       func(*Object)
	object      Object
}

// NewWalker returns a walker for one goroutine.
func (x *Index) NewWalker() *Walker {
	w := &Walker{index: x, design: x.Design, decoder: x.DEF.NewDecoder()}
	w.onPath = w.path
	return w
}

// Walk visits each object that has a shape which the filter wants, in a fixed order: first
// all wiring, with the elements of an entry together.
func (w *Walker) Walk(f Filter, visit func(*Object)) {
	w.WalkWiring(f, nil, visit)
	w.WalkFixed(f, visit)
}

// WalkWiring is Walk for the wiring of the entries that want accepts, or all if that is nil.
// The others are not decoded.
func (w *Walker) WalkWiring(f Filter, want func(net int, entry *def.Net) bool, visit func(*Object)) {
	x := w.begin(f, visit)
	for _, i := range w.find(&x.wiring) {
		if entry := x.entry(int(i)); want == nil || want(x.NetOf(entry), entry) {
			w.wiring(entry)
		}
	}
}

// WalkPart is Walk for one of some parts of the design, which together hold each object once.
// It takes the wiring that want accepts, as WalkWiring does.
func (w *Walker) WalkPart(f Filter, part, parts int, want func(net int, entry *def.Net) bool, visit func(*Object)) {
	w.part, w.parts = part, parts
	w.WalkWiring(f, want, visit)
	w.WalkFixed(f, visit)
	w.parts = 0
}

// WalkFixed is Walk for all but wiring.
func (w *Walker) WalkFixed(f Filter, visit func(*Object)) {
	x := w.begin(f, visit)
	for _, i := range w.find(&x.components) {
		w.component(int(i))
	}
	for _, i := range w.find(&x.ports) {
		w.port(int(x.portOwners[i].pin), int(x.portOwners[i].port))
	}
	for _, i := range w.find(&x.blockages) {
		o := w.start(Blockage, NoNet)
		o.Index, o.Blockage = int(i), &x.DEF.Blockages[i]
		drawn := cmp.Or(x.cutBlockages[o.Blockage], o.Blockage)
		w.emit(x.AppendBlockage(o.Shapes, drawn, w.filterFor(len(drawn.Shapes))))
	}
	for _, i := range w.find(&x.fills) {
		w.emit(x.AppendFill(w.start(Fill, NoNet).Shapes, &x.fillParts[i], w.onLayers()))
	}
}

// WalkNet is Walk for the wiring and then the pins of one net.
func (w *Walker) WalkNet(net int, f Filter, visit func(*Object)) {
	x := w.begin(f, visit)
	for _, entry := range x.Nets[net].Entries {
		if x.MayReach(entry, f) {
			w.wiring(entry)
		}
	}
	w.WalkPins(net, f, visit)
}

// WalkPins is Walk for the pins of one net. The ports of a pin of the design follow each other.
func (w *Walker) WalkPins(net int, f Filter, visit func(*Object)) {
	x := w.begin(f, visit)
	for _, pin := range x.PinsOf(net) {
		if pin.Component == NoComponent {
			for port := range x.DEF.Pins[pin.Pin].Ports {
				w.port(int(pin.Pin), port)
			}
		} else if c := &x.DEF.Components[pin.Component]; c.Status != def.Unplaced {
			w.cellPart(int(pin.Component), int(pin.Pin), x.Masters[c.Macro].Transform(c.Placement))
		}
	}
}

func (w *Walker) begin(f Filter, visit func(*Object)) *Index {
	w.filter, w.layers, w.visit = f, f.mask(), visit
	return w.index
}

func (w *Walker) find(s *boxSet) []int32 {
	first, end := 0, len(s.boxes)
	if w.parts > 0 {
		first, end = end*w.part/w.parts, end*(w.part+1)/w.parts
	}
	w.found = s.find(w.found[:0], first, end, w.filter.Region, w.layers)
	return w.found
}

func (w *Walker) onLayers() Filter { return Filter{Layers: w.filter.Layers} }

// manyShapes is how many a blockage or an obstruction may have and still be given whole.
const manyShapes = 256

func (w *Walker) filterFor(shapes int) Filter {
	if shapes > manyShapes {
		return w.filter
	}
	return w.onLayers()
}

func (w *Walker) start(kind Kind, net int) *Object {
	w.object = Object{Kind: kind, Net: net, Shapes: w.object.Shapes[:0]}
	return &w.object
}

// emit visits the object if one of its shapes is in the region.
func (w *Walker) emit(shapes []Shape) {
	w.object.Shapes = shapes
	for i := range shapes {
		if w.filter.wantsBox(shapes[i].Box) {
			w.visit(&w.object)
			return
		}
	}
}

func (w *Walker) wiring(entry *def.Net) {
	w.start(Wiring, w.index.NetOf(entry)).Entry = entry
	var table *pathTable
	if region := w.filter.Region; region != nil && region.Intersect(entry.Wiring.Box) != entry.Wiring.Box {
		table = w.table(entry)
	}
	if entry.Wiring.LargestPolygon > fewCorners {
		w.largePolygons(w.index.polygons[entry])
	}
	if table == nil {
		w.decoder.EachPath(entry, w.onPath)
		return
	}
	w.refs = table.find(w.refs[:0], *w.filter.Region, w.layers)
	for _, ref := range w.refs {
		w.path(w.decoder.Path(entry, ref))
	}
}

func (w *Walker) path(path *def.Path) bool {
	o := &w.object
	o.Path = path
	for piece := range w.design.Pieces(path) {
		if w.index.isLargePolygon(o.Entry, piece.Element) {
			continue
		}
		if piece.Kind == def.ViaElement {
			for origin := range piece.OriginsNear(w.filter) {
				o.Piece, o.Origin = piece, origin
				w.emit(piece.Definition.Append(o.Shapes[:0], Transform{piece.Orient, origin}, w.onLayers()))
			}
		} else if shapes := piece.Append(o.Shapes[:0], w.filter); len(shapes) > 0 {
			o.Piece, o.Origin, o.Shapes = piece, piece.From, shapes
			w.visit(o)
		}
	}
	return true
}

func (w *Walker) component(index int) {
	c := &w.index.DEF.Components[index]
	m := w.index.Masters[c.Macro]
	t := m.Transform(c.Placement)
	for pin := range len(m.Pins) + 1 {
		w.cellPart(index, pin, t)
	}
}

// cellPart visits a pin of a component. The one after the last stands for the obstructions.
func (w *Walker) cellPart(index, pin int, t Transform) {
	c := &w.index.DEF.Components[index]
	m := w.index.Masters[c.Macro]
	group, kind, net := &m.Obs, CellObs, NoNet
	if pin < len(m.Pins) {
		group, kind, net = &m.Pins[pin].Group, CellPin, w.index.NetOfPin(index, pin)
	}
	if slices.ContainsFunc(group.Layers, w.filter.wantsLayer) && w.filter.wantsBox(t.Rect(group.Box)) {
		o := w.start(kind, net)
		o.Index, o.Component, o.Pin = index, c, pin
		if kind == CellObs {
			w.emit(group.Append(o.Shapes, t, w.filterFor(len(group.Shapes))))
		} else {
			w.emit(group.Append(o.Shapes, t, w.onLayers()))
		}
	}
}

func (w *Walker) port(pin, port int) {
	o := w.start(DesignPin, w.index.NetOfDesignPin(pin))
	o.Pin, o.Port = pin, &w.index.DEF.Pins[pin].Ports[port]
	w.emit(w.index.AppendPort(o.Shapes, o.Port, w.onLayers()))
}
