package design

import (
	"context"
	"slices"
	"sync"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/sys/parallel"
)

// An Index finds the objects of a design by place. It holds a box for each net, cell, pin,
// blockage and fill, but no shapes: a Walker makes those. Goroutines may share it.
type Index struct {
	*Design
	*Netlist

	wiring, components, ports, blockages, fills boxSet

	fillParts    []def.Fill
	portOwners   []portRef
	cutBlockages map[*def.Blockage]*def.Blockage // those with a large polygon, and what stands for them
	polygons     map[*def.Net][]*largePolygon    // in the order of the file
	tables       []lazyTable                     // by position in wiring
}

type portRef struct{ pin, port int32 }

type lazyTable struct {
	once  sync.Once
	table *pathTable
}

// A layerMask has bit l%32 for layer l. Layers that share a bit only cost time.
type layerMask uint32

func maskOf(layers ...int) (mask layerMask) {
	for _, layer := range layers {
		if layer != NoLayer {
			mask |= 1 << (layer % 32)
		}
	}
	return mask
}

func (f Filter) mask() (mask layerMask) {
	if f.Layers == nil {
		return ^mask
	}
	for layer, wanted := range f.Layers {
		if wanted {
			mask |= maskOf(layer)
		}
	}
	return mask
}

// A boxSet holds the box and the layers of each thing of one kind.
type boxSet struct {
	boxes  []geom.Rect
	layers []layerMask // zero for a thing without shapes
	all    layerMask
	index  *planar.Index
	things []int32 // which they are; nil if the set has all of their kind
}

func (s *boxSet) thing(i int) int {
	if s.things == nil {
		return i
	}
	return int(s.things[i])
}

var emptyBox = geom.Rect{Min: geom.Point{X: 1, Y: 1}}

func newBoxSet(count int, extent func(i int) (geom.Rect, layerMask)) boxSet {
	s := boxSet{boxes: make([]geom.Rect, count), layers: make([]layerMask, count)}
	for i := range count {
		if s.boxes[i], s.layers[i] = extent(i); s.layers[i] == 0 {
			s.boxes[i] = emptyBox
		}
		s.all |= s.layers[i]
	}
	s.index = planar.NewIndex(s.boxes)
	return s
}

// find appends the things from first up to end that may have a shape on the layers in a region, which may be nil.
func (s *boxSet) find(list []int32, first, end int, region *geom.Rect, layers layerMask) []int32 {
	switch {
	case s.all&layers == 0:
	case region == nil:
		for i := first; i < end; i++ {
			if s.layers[i]&layers != 0 {
				list = append(list, int32(s.thing(i)))
			}
		}
	default:
		for i := range s.index.Touching(*region) {
			if s.layers[i]&layers != 0 && first <= i && i < end {
				list = append(list, int32(s.thing(i)))
			}
		}
	}
	return list
}

// NewIndex makes the netlist and the index of a design. It fails only when ctx ends.
func NewIndex(ctx context.Context, d *Design, threads int) (*Index, error) {
	x := &Index{Design: d}
	var err error
	parts := []func(){
		func() { x.Netlist, err = NewNetlist(ctx, d, threads) },
		x.indexWiring, x.indexComponents, x.indexOthers,
	}
	parallel.Each(threads, len(parts), func(k, _ int) { parts[k]() })
	if err != nil {
		return nil, err
	}
	x.findLargePolygons()
	return x, nil
}

// WithWiring returns an index that finds only the wiring of some entries, and finds that sooner.
func (x *Index) WithWiring(want func(net int, entry *def.Net) bool) *Index {
	narrow := *x
	narrow.wiring = x.wiring.only(func(i int) bool { return want(x.NetOf(x.entry(i)), x.entry(i)) })
	return &narrow
}

// Without is WithWiring for components, ports and blockages. It leaves out
// those that drop accepts, which gets objects that say only which they are.
func (x *Index) Without(drop func(*Object) bool) *Index {
	narrow, o := *x, new(Object)
	keep := func(object Object) bool {
		*o = object
		return !drop(o)
	}
	narrow.components = x.components.only(func(i int) bool { return keep(Object{Kind: CellObs, Component: &x.DEF.Components[i]}) })
	narrow.blockages = x.blockages.only(func(i int) bool { return keep(Object{Kind: Blockage, Blockage: &x.DEF.Blockages[i]}) })
	narrow.ports = x.ports.only(func(i int) bool {
		owner := x.portOwners[i]
		return keep(Object{Kind: DesignPin, Port: &x.DEF.Pins[owner.pin].Ports[owner.port]})
	})
	return &narrow
}

// only returns the set of some of its things.
func (s *boxSet) only(want func(thing int) bool) boxSet {
	kept := make([]int32, 0, len(s.boxes))
	all := true
	for i, layers := range s.layers {
		if layers != 0 && want(s.thing(i)) {
			kept = append(kept, int32(i))
		} else if layers != 0 {
			all = false
		}
	}
	if all {
		return *s
	}
	some := newBoxSet(len(kept), func(k int) (geom.Rect, layerMask) { return s.boxes[kept[k]], s.layers[kept[k]] })
	for _, i := range kept {
		some.things = append(some.things, int32(s.thing(int(i))))
	}
	return some
}

// position returns that of an entry in x.wiring.
func (x *Index) position(entry *def.Net) int {
	if entry.Special {
		return len(x.DEF.Nets) + entry.Index()
	}
	return entry.Index()
}

func (x *Index) entry(position int) *def.Net {
	if position >= len(x.DEF.Nets) {
		return &x.DEF.SpecialNets[position-len(x.DEF.Nets)]
	}
	return &x.DEF.Nets[position]
}

func (x *Index) indexWiring() {
	x.tables = make([]lazyTable, len(x.DEF.Nets)+len(x.DEF.SpecialNets))
	x.wiring = newBoxSet(len(x.tables), func(i int) (box geom.Rect, layers layerMask) {
		entry := x.entry(i)
		if entry.Wiring == nil {
			return box, 0
		}
		for _, id := range entry.Wiring.Layers {
			layers |= maskOf(x.LayerOf(id))
		}
		for _, id := range entry.Wiring.Vias {
			if via := x.ViaOf(id); via != nil {
				layers |= maskOf(via.Layers...)
			}
		}
		return x.WiringBox(entry), layers
	})
}

func (x *Index) indexComponents() {
	x.components = newBoxSet(len(x.DEF.Components), func(i int) (geom.Rect, layerMask) {
		c := &x.DEF.Components[i]
		m := x.Masters[c.Macro]
		if m == nil || c.Status == def.Unplaced {
			return emptyBox, 0
		}
		return m.Transform(c.Placement).Rect(m.Box), maskOf(m.Layers...)
	})
}

func (x *Index) indexOthers() {
	file := x.DEF
	for i := range file.Pins {
		for k := range file.Pins[i].Ports {
			x.portOwners = append(x.portOwners, portRef{int32(i), int32(k)})
		}
	}
	var shapes []Shape
	extent := func(list []Shape) (geom.Rect, layerMask) {
		shapes = list[:0]
		g := newGroup(list)
		return g.Box, maskOf(g.Layers...)
	}
	x.ports = newBoxSet(len(x.portOwners), func(i int) (geom.Rect, layerMask) {
		return extent(x.AppendPort(shapes, &file.Pins[x.portOwners[i].pin].Ports[x.portOwners[i].port], Filter{}))
	})
	x.blockages = newBoxSet(len(file.Blockages), func(i int) (geom.Rect, layerMask) {
		if b := &file.Blockages[i]; !b.Slots && !b.Fills { // those let metal through
			return extent(x.AppendBlockage(shapes, b, Filter{}))
		}
		return emptyBox, 0
	})
	x.cutBlockages = map[*def.Blockage]*def.Blockage{}
	for i, b := range file.Blockages {
		b.Shapes = cutLargePolygons(b.Shapes)
		if len(b.Shapes) != len(file.Blockages[i].Shapes) {
			x.cutBlockages[&file.Blockages[i]] = new(b)
		}
	}
	for i := range file.Fills {
		x.fillParts = appendFillParts(x.fillParts, &file.Fills[i])
	}
	x.fills = newBoxSet(len(x.fillParts), func(i int) (geom.Rect, layerMask) {
		return extent(x.AppendFill(shapes, &x.fillParts[i], Filter{}))
	})
}

// shapesPerFillPart bounds an object, since one entry of FILLS may cover the die.
const shapesPerFillPart = 16

func appendFillParts(parts []def.Fill, fill *def.Fill) []def.Fill {
	for shapes := range slices.Chunk(cutLargePolygons(fill.Shapes), shapesPerFillPart) {
		parts = append(parts, def.Fill{Layer: fill.Layer, Shapes: shapes})
	}
	for vias := range slices.Chunk(fill.Vias, shapesPerFillPart) {
		parts = append(parts, def.Fill{Layer: fill.Layer, Vias: vias})
	}
	return parts
}
