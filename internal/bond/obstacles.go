package bond

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// A cause is a kind of thing that takes sites. A site counts against the first that takes it.
type cause uint8

const (
	outline cause = iota // of the die
	region
	fixedTerminal
	blockage
	component
	pin
	specialNet
	supplyNet // in NETS
	firmWiring
	fill
	reserved // by a bump map, for a net
	crowding // by a terminal on a listed site nearby
	causes
)

var causeNames = [causes]string{
	region:        "outside --region",
	fixedTerminal: "for fixed terminals",
	blockage:      "for blockages",
	component:     "for the pins and OBS of components",
	pin:           "for pins",
	specialNet:    "for special nets",
	supplyNet:     "for power wiring in NETS",
	firmWiring:    "for signal wiring that cannot move",
	fill:          "for fills",
	reserved:      "that the map gives to a net",
	crowding:      "that are too close to another terminal's site",
}

// A source is the object that takes a site.
type source struct {
	index int32 // of the fixed terminal, component, pin or net
	layer int16
	cause cause
}

func (s *Set) owner(from source) string {
	switch from.cause {
	case fixedTerminal:
		return "fixed terminal " + s.Fixed()[from.index].Name
	case component:
		return "component " + s.Design.DEF.Components[from.index].Name
	case pin:
		return "pin " + s.Design.DEF.Pins[from.index].Name
	case specialNet:
		return "special net " + s.netName(from.index)
	case supplyNet, firmWiring:
		return "net " + s.netName(from.index)
	case fill:
		return "a fill"
	}
	return "a blockage"
}

// An obstacle is an object that stays where it is. It lasts until the next.
type obstacle struct {
	shapes []drc.Shape
	source source // without its layer
	// owner is its net if that has a movable terminal, which may then join it; otherwise NoNet.
	owner         int32
	isPin, isWire bool
}

// obstacles tells what stays from what moves or gives way. Goroutines may share it.
type obstacles struct {
	*Set
	filter           design.Filter // the layers of the pads
	moving           map[any]bool  // ports and blockages
	movingComponents []bool        // nil unless components are the terminals
	movingVias       map[viaKey]bool
	bondedNets       []bool // by net: it has a movable terminal
	fixed            *planar.Index
	placesByNet      func() map[int32][]geom.Point // of the movable vias; made when it is first needed
}

type viaKey struct {
	entry   *def.Net
	element def.ElementID
	origin  geom.Point
}

func (s *Set) newObstacles() *obstacles {
	o := &obstacles{
		Set: s, filter: s.Design.Only(layersOf(slices.Concat(s.forms, s.pitchForms))...),
		moving: map[any]bool{}, movingVias: map[viaKey]bool{}, bondedNets: make([]bool, len(s.Index.Nets)),
		fixed: planar.NewIndex(lo.Map(s.Fixed(), func(t Terminal, _ int) geom.Rect { return t.form.box.Add(t.At) })),
	}
	o.placesByNet = sync.OnceValue(func() map[int32][]geom.Point {
		return lo.GroupByMap(s.Movable(), func(t Terminal) (int32, geom.Point) { return t.nets[0], t.At })
	})
	if s.Kind == Component {
		o.movingComponents = make([]bool, len(s.Design.DEF.Components))
	}
	for i := range s.Movable() {
		o.addMoving(&s.Terminals[i])
	}
	return o
}

func (o *obstacles) addMoving(t *Terminal) {
	for _, net := range t.nets {
		if net != design.NoNet {
			o.bondedNets[net] = true
		}
	}
	for _, via := range t.Vias {
		if o.mayStay(int(t.nets[0]), via.Entry) {
			o.movingVias[viaKey{via.Entry, via.Element, via.Offset}] = true
		}
	}
	if t.Component != nil {
		o.movingComponents[t.component] = true
	}
	for _, port := range t.Ports {
		o.moving[port] = true
	}
	for _, b := range t.Blockages {
		o.moving[b] = true
	}
}

func (o *obstacles) componentMoves(index int) bool {
	return o.movingComponents != nil && o.movingComponents[index]
}

// mayStay reports whether an entry may have wiring that does not give way.
func (o *obstacles) mayStay(net int, entry *def.Net) bool {
	return o.allStays(net, entry) || entry.Wiring.Firm || entry.Wiring.LargestArray > 1
}

func (o *obstacles) allStays(net int, entry *def.Net) bool {
	return o.Index.Nets[net].Supply || entry.Special && !o.bondedNets[net]
}

// sourceOf reports whether an object is an obstacle, and which.
func (o *obstacles) sourceOf(object *design.Object) (source, bool) {
	switch object.Kind {
	case design.CellPin, design.CellObs:
		return source{index: int32(object.Index), cause: component}, !o.componentMoves(object.Index)
	case design.DesignPin:
		return source{index: int32(object.Pin), cause: pin}, !o.moving[object.Port]
	case design.Blockage:
		return source{cause: blockage}, !o.moving[object.Blockage]
	case design.Fill:
		return source{cause: fill}, true
	}
	from, piece := source{index: int32(object.Net), cause: firmWiring}, &object.Piece
	if object.Entry.Special {
		from.cause = specialNet
	} else if o.Index.Nets[object.Net].Supply {
		from.cause = supplyNet
	}
	stays := o.allStays(object.Net, object.Entry) || object.Path.Status.Firm() || piece.Columns > 1 || piece.Rows > 1
	return from, stays && (piece.Kind != def.ViaElement || !o.movingVias[viaKey{object.Entry, piece.ID, object.Origin}])
}

// A finder visits obstacles. It holds the buffers of one goroutine.
type finder struct {
	*obstacles
	walker   *design.Walker
	visit    func(*obstacle)
	onObject func(*design.Object)
	wants    func(int, *def.Net) bool
	found    obstacle
}

func (o *obstacles) newFinder(visit func(*obstacle)) *finder {
	f := &finder{obstacles: o, walker: o.Index.NewWalker(), visit: visit, wants: o.mayStay}
	f.onObject = f.object
	return f
}

// walkParts is the same for any number of threads, and so is the order of the obstacles.
const walkParts = 16

// part visits one of walkParts parts of all obstacles.
func (f *finder) part(part int) {
	for i := part * len(f.Fixed()) / walkParts; i < (part+1)*len(f.Fixed())/walkParts; i++ {
		f.fixedTerminal(i)
	}
	f.walker.WalkPart(f.filter, part, walkParts, f.wants, f.onObject)
}

// near visits the obstacles that touch a region.
func (f *finder) near(region *geom.Rect) {
	for i := range f.fixed.Touching(*region) {
		f.fixedTerminal(i)
	}
	filter := design.Filter{Layers: f.filter.Layers, Region: region}
	f.walker.WalkWiring(filter, f.wants, f.onObject)
	f.walker.WalkFixed(filter, f.onObject)
}

// fixedTerminal visits a fixed terminal. Even those of its own net must keep off it.
func (f *finder) fixedTerminal(i int) {
	t := &f.Fixed()[i]
	f.found = obstacle{shapes: f.found.shapes[:0], source: source{index: int32(i), cause: fixedTerminal}, owner: design.NoNet}
	for k := range t.form.pads {
		if p := &t.form.pads[k]; f.filter.Layers[p.Layer] && !p.isBlockage() {
			f.found.shapes = append(f.found.shapes, p.put(t.At, new([]geom.Point)))
		}
	}
	f.visit(&f.found)
}

func (f *finder) object(object *design.Object) {
	from, stays := f.sourceOf(object)
	if !stays {
		return
	}
	f.found = obstacle{
		shapes: drc.AppendObject(f.found.shapes[:0], f.Index.Netlist, object), source: from, owner: design.NoNet,
		isPin: object.Kind != design.Wiring, isWire: object.Kind == design.Wiring && object.Piece.Kind == def.WireElement,
	}
	if object.Net != design.NoNet && f.bondedNets[object.Net] && (f.Kind != Via || !f.isCorePin(object)) {
		f.found.owner = int32(object.Net)
	}
	f.visit(&f.found)
}

// landings returns the parts of a box in which a terminal may lie on a pin of its net. A bump or a
// pin may anywhere. A via may stay on one, but is not moved onto one.
func (o *obstacles) landings(net int32, box geom.Rect) []geom.Rect {
	if o.Kind != Via {
		return []geom.Rect{box}
	}
	return lo.FilterMap(o.placesByNet()[net], func(p geom.Point, _ int) (geom.Rect, bool) { return at(p), box.Contains(p) })
}

// isCorePin reports whether an object is a pin of a standard cell. No via is
// put on one, even of its own net: those pins are drawn for few access points.
func (o *obstacles) isCorePin(object *design.Object) bool {
	return object.Kind == design.CellPin && strings.HasPrefix(o.Design.Masters[object.Component.Macro].Class, "CORE")
}

// Obstacles returns the shapes that take sites, for a picture.
func (s *Sites) Obstacles(ctx context.Context) ([]geom.Shape, error) {
	return gather(ctx, s.threads, walkParts, func() func([]geom.Shape, int) []geom.Shape {
		var shapes []geom.Shape
		f := s.obstacles.newFinder(func(o *obstacle) {
			for _, shape := range o.shapes {
				// One that the last hides, like the cuts of a via, is left out.
				if n := len(shapes); n == 0 || shapes[n-1].Poly != nil || shapes[n-1].Box.Union(shape.Box) != shapes[n-1].Box {
					shapes = append(shapes, shape.Shape.Shape)
				}
			}
		})
		return func(list []geom.Shape, part int) []geom.Shape {
			shapes = list
			f.part(part)
			return shapes
		}
	})
}
