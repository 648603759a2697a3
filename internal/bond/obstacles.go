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
	ignoredBond
	blockage
	component
	pin
	specialNet
	supplyNet // in NETS
	otherBond
	protectedNet
	firmWiring
	fill
	reserved // by a bump map, for a net
	crowding // by a terminal on a listed site nearby
	causes
)

var causeNames = [causes]string{
	fixedTerminal: "for fixed terminals",
	ignoredBond:   "for ignored bonds",
	blockage:      "for blockages",
	component:     "for the pins and OBS of components",
	pin:           "for pins",
	specialNet:    "for special nets",
	supplyNet:     "for power wiring in NETS",
	otherBond:     "for bonds that are no terminals",
	protectedNet:  "for protected nets",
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

func (s *Sites) owner(from source) string {
	switch from.cause {
	case fixedTerminal:
		return "fixed terminal " + s.obstacles.standing[from.index].Name
	case ignoredBond:
		return "ignored bond " + s.obstacles.standing[from.index].Name
	case component:
		return "component " + s.Design.DEF.Components[from.index].Name
	case pin:
		return "pin " + s.Design.DEF.Pins[from.index].Name
	case specialNet:
		return "special net " + s.netName(from.index)
	case supplyNet, firmWiring:
		return "net " + s.netName(from.index)
	case otherBond:
		return "a bond of net " + s.netName(from.index)
	case protectedNet:
		return "protected net " + s.netName(from.index)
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

// obstacles are what takes sites from the terminals of a set. Goroutines may share them.
type obstacles struct {
	set         *Set
	filter      design.Filter                 // the layers of the pads
	standing    []*Terminal                   // the terminals of the die that are fixed or ignored
	fixed       *planar.Index                 // of those
	firmIndex   func() *design.Index          // finds only what may be an obstacle
	placesByNet func() map[int32][]geom.Point // of the movable vias; made when it is first needed
}

func (s *Set) newObstacles() *obstacles {
	o := &obstacles{set: s, filter: s.Design.Only(layersOf(slices.Concat(s.forms, s.pitchForms))...)}
	o.standing = lo.Filter(s.Model.AllTerminals, func(t *Terminal, _ int) bool { return t.Fixed })
	for _, set := range s.Model.Sets {
		for i := range set.ignored {
			o.standing = append(o.standing, &set.ignored[i])
		}
	}
	o.fixed = planar.NewIndex(lo.Map(o.standing, func(t *Terminal, _ int) geom.Rect { return t.form.box.Add(t.At) }))
	o.firmIndex = sync.OnceValue(func() *design.Index {
		moves := func(o *design.Object) bool { return s.Model.mayMove(s.Model.TerminalOf(o)) }
		return s.Index.WithWiring(s.Model.mayHoldObstacles).Without(moves)
	})
	o.placesByNet = sync.OnceValue(func() map[int32][]geom.Point {
		return lo.GroupByMap(s.Movable(), func(t Terminal) (int32, geom.Point) { return t.nets[0], t.At })
	})
	return o
}

// sourceOf says what kind of obstacle an object is.
func (m *Model) sourceOf(o *design.Object) source {
	switch o.Kind {
	case design.CellPin, design.CellObs:
		return source{index: int32(o.Index), cause: component}
	case design.DesignPin:
		return source{index: int32(o.Pin), cause: pin}
	case design.Blockage:
		return source{cause: blockage}
	case design.Fill:
		return source{cause: fill}
	}
	from := source{index: int32(o.Net), cause: firmWiring}
	switch {
	case o.Entry.Special:
		from.cause = specialNet
	case m.Nets[o.Net].Supply:
		from.cause = supplyNet
	case m.IsBondVia(o.Piece.Definition):
		from.cause = otherBond
	case m.Protected(o.Net):
		from.cause = protectedNet
	}
	return from
}

// A finder visits obstacles. It holds the buffers of one goroutine.
type finder struct {
	obstacles *obstacles
	model     *Model
	walker    *design.Walker
	visit     func(*obstacle)
	onObject  func(*design.Object)
	found     obstacle
}

func (o *obstacles) newFinder(visit func(*obstacle)) *finder {
	f := &finder{obstacles: o, model: o.set.Model, walker: o.firmIndex().NewWalker(), visit: visit}
	f.onObject = f.object
	return f
}

// walkParts is the same for any number of threads, and so is the order of the obstacles.
const walkParts = 16

// part visits one of walkParts parts of all obstacles.
func (f *finder) part(part int) {
	for i := part * len(f.obstacles.standing) / walkParts; i < (part+1)*len(f.obstacles.standing)/walkParts; i++ {
		f.fixedTerminal(i)
	}
	f.walker.WalkPart(f.obstacles.filter, part, walkParts, nil, f.onObject)
}

// near visits the obstacles that touch a region.
func (f *finder) near(region *geom.Rect) {
	for i := range f.obstacles.fixed.Touching(*region) {
		f.fixedTerminal(i)
	}
	filter := design.Filter{Layers: f.obstacles.filter.Layers, Region: region}
	f.walker.WalkWiring(filter, nil, f.onObject)
	f.walker.WalkFixed(filter, f.onObject)
}

// fixedTerminal visits a terminal that is fixed or ignored. Even those of its own net must keep off it.
func (f *finder) fixedTerminal(i int) {
	t := f.obstacles.standing[i]
	f.found = obstacle{shapes: f.found.shapes[:0], source: source{index: int32(i), cause: fixedTerminal}, owner: design.NoNet}
	if !t.Fixed {
		f.found.source.cause = ignoredBond
	}
	for k := range t.form.pads {
		if p := &t.form.pads[k]; f.obstacles.filter.Layers[p.Layer] && !p.isBlockage() {
			f.found.shapes = append(f.found.shapes, p.put(t.At, new([]geom.Point)))
		}
	}
	f.visit(&f.found)
}

func (f *finder) object(object *design.Object) {
	if !f.model.IsObstacle(object) {
		return
	}
	f.found = obstacle{
		shapes: drc.AppendObject(f.found.shapes[:0], f.model.Netlist, object), source: f.model.sourceOf(object), owner: design.NoNet,
		isPin: object.Kind != design.Wiring, isWire: object.Kind == design.Wiring && object.Piece.Kind == def.WireElement,
	}
	// Protected wiring may be changed to suit a terminal of its own net.
	f.found.isWire = f.found.isWire && !f.model.Movable(object)
	if object.Net != design.NoNet && f.model.bonded[object.Net] && (f.obstacles.set.Kind != Via || !f.obstacles.isCorePin(object)) {
		f.found.owner = int32(object.Net)
	}
	f.visit(&f.found)
}

// landings returns the parts of a box in which a terminal may lie on a pin of its net. A bump or a
// pin may anywhere. A via may stay on one, but is not moved onto one.
func (o *obstacles) landings(net int32, box geom.Rect) []geom.Rect {
	if o.set.Kind != Via {
		return []geom.Rect{box}
	}
	return lo.FilterMap(o.placesByNet()[net], func(p geom.Point, _ int) (geom.Rect, bool) { return at(p), box.Contains(p) })
}

// isCorePin reports whether an object is a pin of a standard cell. No via is
// put on one, even of its own net: those pins are drawn for few access points.
func (o *obstacles) isCorePin(object *design.Object) bool {
	return object.Kind == design.CellPin && strings.HasPrefix(o.set.Design.Masters[object.Component.Macro].Class, "CORE")
}

// Obstacles returns the shapes that take sites, for a picture.
func (s *Sites) Obstacles(ctx context.Context) ([]geom.Shape, error) {
	return gather(ctx, s.threads, walkParts, func() func([]geom.Shape, int) []geom.Shape {
		var shapes []geom.Shape
		f := s.obstacles.newFinder(func(o *obstacle) {
			for _, shape := range o.shapes {
				// One that the last hides, like the cuts of a via, is left out.
				if n := len(shapes); n == 0 || shapes[n-1].Poly != nil || shapes[n-1].Box.Union(shape.Box) != shapes[n-1].Box {
					shapes = append(shapes, outlineOf(&shape))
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
