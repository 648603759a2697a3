package verify

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// joints holds the conductors of one net, before and after. Its pins and the parts of its
// terminals come first, with the same numbers in both, and then the elements.
type joints struct {
	walker        *design.Walker
	before, after *design.Islands
	pins          []Place  // after
	inner         [][2]int // pins that are joined within a terminal, or beyond the design
	firstPort     map[int]int
	part          design.Object
}

// checkJoints finds whether a net was open, and whether all that was joined to a pin still is.
func (r *netReader) checkJoints(net int, change *NetChange) {
	j := &r.joints
	j.reset()
	j.addFixedPins(r.scene, net)
	j.addTerminals(r.scene, net, r.sites)
	r.addElements(j.before, r.before)
	r.addElements(j.after, r.after)
	change.Opened = j.findOpened(r.after)
	change.WasOpen = r.scene.Nets[net].Wired() && (j.wasOpen() || r.scene.LacksPin(net))
}

func (j *joints) reset() {
	j.before.Reset()
	j.after.Reset()
	if j.pins, j.inner = j.pins[:0], j.inner[:0]; j.firstPort == nil || len(j.firstPort) > 0 {
		j.firstPort = map[int]int{}
	}
}

// addPin adds an object at its old place, and at the new one.
func (j *joints) addPin(o *design.Object, by geom.Point) int {
	node := j.before.Add(o.Shapes)
	for i := 0; by != (geom.Point{}) && i < len(o.Shapes); i++ {
		o.Shapes[i].Shape = o.Shapes[i].Place(geom.N, by)
	}
	j.after.Add(o.Shapes)
	j.pins = append(j.pins, Place{o.Shapes[0].Layer, o.Shapes[0].Box.Center()})
	if first, ok := j.firstPort[o.Pin]; o.Kind == design.DesignPin && ok {
		j.inner = append(j.inner, [2]int{first, node})
	} else if o.Kind == design.DesignPin {
		j.firstPort[o.Pin] = node
	}
	return node
}

// addFixedPins adds the pins that are no terminals. Any port of such a pin is as good as another.
func (j *joints) addFixedPins(s *scene.Scene, net int) {
	j.walker.WalkPins(net, design.Filter{}, func(o *design.Object) {
		if s.TerminalOf(o) == scene.None {
			j.addPin(o, geom.Point{})
		}
	})
	for _, pair := range j.inner {
		j.before.Join(pair[0], pair[1])
		j.after.Join(pair[0], pair[1])
	}
}

// addTerminals keeps the parts of a terminal apart, so that each must keep its own wiring.
func (j *joints) addTerminals(s *scene.Scene, net int, sites []geom.Point) {
	for _, t := range s.TerminalsOf(net) {
		first, from := len(j.pins), s.Terminals[t].From
		s.EachPart(int(t), from, &j.part, func(o *design.Object) {
			if o.Net == net {
				j.inner = append(j.inner, [2]int{first, j.addPin(o, sites[t].Sub(from))})
			}
		})
	}
}

func (r *netReader) addElements(islands *design.Islands, list []element) {
	for i := range list {
		switch e := &list[i]; {
		case e.look.array != nil:
			islands.AddArray(*e.look.array)
		case e.look.via != nil:
			islands.AddVia(e.look.via, e.transform())
		default:
			r.shapes = r.appendShapes(r.shapes[:0], &e.item)
			islands.Add(r.shapes)
		}
	}
	islands.Connect()
}

// findOpened returns a pin, or else wiring that is left, that has lost a pin which it was joined to.
func (j *joints) findOpened(after []element) *Place {
	pins := len(j.pins)
	for i := range pins {
		// An island is known by its first conductor, which is a pin if it has any.
		if j.after.Of(j.before.Of(i)) != j.after.Of(i) {
			return new(j.pins[i])
		}
	}
	for i := range after {
		if e := &after[i]; e.fate != come && !e.terminal {
			if pin := j.before.Of(pins + int(e.origin)); pin < pins && j.after.Of(pin) != j.after.Of(pins+i) {
				return &Place{e.look.layers[0], e.box.Center()}
			}
		}
	}
	return nil
}

// wasOpen spoils the islands for any further comparison.
func (j *joints) wasOpen() bool {
	for _, pair := range j.inner {
		j.before.Join(pair[0], pair[1])
	}
	for i := range j.pins {
		if j.before.Of(i) != 0 {
			return true
		}
	}
	return false
}
