package bond

import (
	"context"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/glob"
)

// A cause is a kind of thing that takes sites. A site counts against the first that takes it.
type cause uint8

const (
	outline cause = iota // of a die that is no rectangle
	region
	fixedTerminal
	blockage
	component
	pin
	specialNet
	supplyNet // in NETS
	fill
	lastCause = fill
)

var causeNames = [...]string{
	region:        "outside --region",
	fixedTerminal: "for fixed terminals",
	blockage:      "for blockages",
	component:     "for the pins and OBS of components",
	pin:           "for pins",
	specialNet:    "for special nets",
	supplyNet:     "for power wiring in NETS",
	fill:          "for fills",
}

// A source is the object that a zone comes from.
type source struct {
	index int32 // among the objects of its cause
	layer int32
	cause cause
}

func (s *Set) owner(from source) string {
	file := s.Design.DEF
	switch from.cause {
	case fixedTerminal:
		return "fixed terminal " + s.Fixed()[from.index].Name
	case component:
		return "component " + file.Components[from.index].Name
	case pin:
		return "pin " + file.Pins[from.index].Name
	case specialNet:
		return "special net " + file.SpecialNets[from.index].Name
	case supplyNet:
		return "net " + file.Nets[from.index].Name
	case fill:
		return "a fill"
	}
	return "a blockage"
}

// A walker finds the obstacles of one cause on the layers of the pads. One goroutine may use it.
type walker[T any] struct {
	*Set
	filter  design.Filter
	moving  map[any]bool // components, ports and special nets
	add     func([]T, *design.Shape, source) []T
	cause   cause
	decoder *def.Decoder
	shapes  []design.Shape
}

// gatherObstacles returns what add appends for the shapes of all obstacles, in the order of their causes.
func gatherObstacles[T any](ctx context.Context, s *Set, add func([]T, *design.Shape, source) []T) ([]T, error) {
	file := s.Design.DEF
	filter := s.Design.Only(lo.Map(s.Pads, func(pad Pad, _ int) int { return pad.Layer })...)
	moving := s.movingObjects()
	counts := [...]int{
		fixedTerminal: len(s.Fixed()), blockage: len(file.Blockages), component: len(file.Components), pin: len(file.Pins),
		specialNet: len(file.SpecialNets), supplyNet: len(file.Nets), fill: len(file.Fills),
	}
	var parts [][]T
	for c, count := range counts {
		more, err := gather(ctx, count, func() func([]T, int) []T {
			return (&walker[T]{Set: s, filter: filter, moving: moving, add: add, cause: cause(c), decoder: file.NewDecoder()}).walk
		})
		if err != nil {
			return nil, err
		}
		parts = append(parts, more...)
	}
	return slices.Concat(parts...), nil
}

func (s *Set) movingObjects() map[any]bool {
	moving := make(map[any]bool, lo.Ternary(s.Kind == Via, 0, s.movable))
	for _, t := range s.Movable() {
		if t.Component != nil {
			moving[t.Component] = true
		}
		for _, port := range t.Ports {
			moving[port] = true
		}
		for _, net := range t.Nets {
			if net.Special && net.Wiring != nil {
				moving[net] = true
			}
		}
	}
	return moving
}

// walk adds the shapes of the object with the index i, if it is an obstacle.
func (w *walker[T]) walk(list []T, i int) []T {
	d := w.Design
	switch w.cause {
	case fixedTerminal:
		w.shapes = w.appendShapes(w.shapes, &w.Fixed()[i], w.filter)
	case blockage:
		if b := &d.DEF.Blockages[i]; !b.Slots && !b.Fills { // those let metal through
			w.shapes = d.AppendBlockage(w.shapes, b, w.filter)
		}
	case component:
		if instance := &d.DEF.Components[i]; !w.moving[instance] {
			w.shapes = d.AppendComponent(w.shapes, instance, w.filter)
		}
	case pin:
		for k := range d.DEF.Pins[i].Ports {
			if port := &d.DEF.Pins[i].Ports[k]; !w.moving[port] {
				w.shapes = d.AppendPort(w.shapes, port, w.filter)
			}
		}
	case specialNet:
		if net := &d.DEF.SpecialNets[i]; !w.moving[net] {
			return w.walkWiring(list, i, net)
		}
	case supplyNet:
		if net := &d.DEF.Nets[i]; net.Wiring != nil && w.supplies[glob.Plain(net.Name)] {
			return w.walkWiring(list, i, net)
		}
	case fill:
		w.shapes = d.AppendFill(w.shapes, &d.DEF.Fills[i], w.filter)
	}
	return w.flush(list, i)
}

func (w *walker[T]) flush(list []T, i int) []T {
	for k := range w.shapes {
		list = w.add(list, &w.shapes[k], source{int32(i), int32(w.shapes[k].Layer), w.cause})
	}
	w.shapes = w.shapes[:0]
	return list
}

// walkWiring flushes as it goes, since one power net, or one via array, can hold most of a design's shapes.
func (w *walker[T]) walkWiring(list []T, i int, net *def.Net) []T {
	if !w.Design.MayReach(net, w.filter) {
		return list
	}
	for path := range w.decoder.Paths(net) {
		for piece := range w.Design.Pieces(path) {
			if piece.Definition == nil {
				w.shapes = piece.Append(w.shapes, w.filter)
				list = w.flush(list, i)
				continue
			}
			for origin := range piece.Origins {
				w.shapes = piece.Definition.Append(w.shapes, design.Transform{Orient: piece.Orient, Offset: origin}, w.filter)
				list = w.flush(list, i)
			}
		}
	}
	return list
}

// Obstacles returns the shapes that take sites, for a picture.
func (s *Set) Obstacles(ctx context.Context) ([]geom.Shape, error) {
	return gatherObstacles(ctx, s, func(list []geom.Shape, shape *design.Shape, _ source) []geom.Shape {
		if n := len(list); n > 0 && list[n-1].Poly == nil && list[n-1].Box.Union(shape.Box) == list[n-1].Box {
			return list // hidden, like the cuts of a via
		}
		return append(list, shape.Shape)
	})
}

func (s *Sites) addObstacles(ctx context.Context) error {
	pads := make([]geom.Rect, len(s.Design.Layers))
	for _, pad := range s.Pads {
		pads[pad.Layer] = pad.Box
	}
	zones, err := gatherObstacles(ctx, s.Set, func(zones []zone, shape *design.Shape, from source) []zone {
		return appendZones(zones, shape.Shape, pads[shape.Layer].Grow(s.clearance(shape, pads[shape.Layer])), from)
	})
	s.zones = slices.Insert(zones, 0, s.zones...)
	return err
}

// clearance returns the keep-out, or more if the shape states a spacing of its own.
func (s *Sites) clearance(shape *design.Shape, pad geom.Rect) int64 {
	layer := s.Design.Layers[shape.Layer]
	clearance := lo.FromPtrOr(s.keepout, layer.MinSpacing)
	if own := shape.Clearance; own != nil && own.DesignRuleWidth != def.Unset {
		return max(clearance, layer.Spacing(own.DesignRuleWidth, min(pad.Dx(), pad.Dy()), max(pad.Dx(), pad.Dy())))
	} else if own != nil {
		return max(clearance, own.Spacing)
	}
	return clearance
}
