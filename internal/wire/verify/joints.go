package verify

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// joints holds the conductors of one net, before and after the edit. Its pins and the parts of its terminals come first.
type joints struct {
	scene   *scene.Scene
	walker  *design.Walker
	decoder *def.Decoder
	islands *design.Islands

	fixed     design.Pins // the ports of those that are no terminals
	pins      []pin       // those, and then the parts of the terminals
	inner     [][2]int    // conductors that are joined within a terminal, or beyond the design
	firstPort map[int]int // a conductor of each pin of the design
	anchors   []int32     // by island before the edit: what one of its pins is afterwards, or noAnchor
	part      design.Object
	shapes    []design.Shape
	ports     [][]design.Shape
}

// A pin is the conductors that it is before and after. They differ if it has changed.
type pin struct {
	before, after int
	place         Place // after
}

const noAnchor = -1

func newJoints(s *scene.Scene) joints {
	return joints{scene: s, walker: s.NewWalker(), decoder: s.DEF.NewDecoder(), islands: s.NewIslands(), firstPort: map[int]int{}}
}

// check finds whether a net was open, and whether all that was joined to a pin still is.
func (j *joints) check(net int, sites []geom.Point, before, after []element, change *NetChange) {
	j.addFixedPins(net)
	for _, t := range j.scene.TerminalsOf(net) {
		j.addTerminal(net, int(t), sites[t])
	}
	j.addElements(before, after)
	j.islands.Connect()
	dropped := j.findDroppedPort()
	j.fixed.JoinPorts(j.islands)
	if change.Opened = j.findOpened(before, after); change.Opened == nil {
		change.Opened = dropped
	}
	change.WasOpen = j.scene.NeedsWiring(net) && (j.wasOpen() || j.scene.LacksPin(net))
}

// addFixedPins starts anew with the pins that are no terminals.
func (j *joints) addFixedPins(net int) {
	j.islands.Reset()
	j.fixed.Reset()
	j.pins, j.inner = j.pins[:0], j.inner[:0]
	if len(j.firstPort) > 0 {
		j.firstPort = map[int]int{}
	}
	j.walker.WalkPins(net, design.Filter{}, func(o *design.Object) {
		if j.scene.TerminalOf(o) == scene.None {
			j.notePort(o, len(j.fixed.Places))
			j.fixed.Add(o, j.islands)
		}
	})
	for _, places := range j.scene.VirtualPins(net, j.decoder) {
		j.fixed.AddVirtual(places, j.islands)
	}
	for conductor, shape := range j.fixed.Places {
		j.pins = append(j.pins, pin{conductor, conductor, placeOf(shape)})
	}
}

func placeOf(shape design.Shape) Place { return Place{shape.Layer, shape.Box.Center()} }

func (j *joints) notePort(o *design.Object, conductor int) {
	if o.Kind != design.DesignPin {
		return
	}
	if first, ok := j.firstPort[o.Pin]; ok {
		j.inner = append(j.inner, [2]int{first, conductor})
	} else {
		j.firstPort[o.Pin] = conductor
	}
}

// addTerminal keeps the parts of a terminal apart, so that each must keep its own wiring.
func (j *joints) addTerminal(net, terminal int, site geom.Point) {
	first := len(j.pins)
	j.islands.In(design.Before)
	j.scene.EachPart(terminal, j.scene.Terminals[terminal].From, &j.part, func(o *design.Object) {
		for i, shapes := range j.conductorsOf(o, net) {
			conductor := j.islands.Add(shapes)
			j.pins = append(j.pins, pin{before: conductor})
			if i == 0 {
				j.inner = append(j.inner, [2]int{j.pins[first].before, conductor})
			}
			j.notePort(o, conductor)
		}
	})
	j.islands.In(design.After)
	next := first
	j.scene.EachFinalPart(terminal, site, &j.part, func(o *design.Object) {
		for _, shapes := range j.conductorsOf(o, net) {
			j.pins[next].after, j.pins[next].place = j.islands.Add(shapes), placeOf(shapes[0])
			next++
		}
	})
}

// conductorsOf returns those that a part of a terminal has on a net: one, unless wiring must join its ports.
func (j *joints) conductorsOf(o *design.Object, net int) [][]design.Shape {
	j.ports = j.ports[:0]
	switch {
	case o.Net != net:
	case j.scene.MustJoinPorts(o):
		j.ports = slices.AppendSeq(j.ports, j.scene.Ports(o))
	default:
		j.ports = append(j.ports, o.Shapes)
	}
	return j.ports
}

// addElements adds what has not changed once, for both versions. The terminals' vias are there already.
func (j *joints) addElements(before, after []element) {
	for i := range before {
		if was := &before[i]; !was.pad && was.fate == same {
			was.conductor = j.addElement(was, design.Both)
		} else if !was.pad {
			was.conductor = j.addElement(was, design.Before)
		}
	}
	for i := range after {
		if is := &after[i]; !is.pad && is.fate == same && !before[is.origin].pad {
			is.conductor = before[is.origin].conductor
		} else if !is.pad {
			is.conductor = j.addElement(is, design.After)
		}
	}
}

func (j *joints) addElement(e *element, versions design.Versions) int32 {
	j.islands.In(versions)
	switch {
	case e.look.array != nil:
		return int32(j.islands.AddArray(*e.look.array))
	case e.look.via != nil:
		return int32(j.islands.AddVia(e.look.via, e.transform()))
	}
	j.shapes = e.appendWiring(j.shapes[:0])
	return int32(j.islands.Add(j.shapes))
}

// findDroppedPort returns a port that wiring joined to another port of its pin, and no longer does.
// The cell may join them only weakly, so the branch counts. The ports must not have been joined yet.
func (j *joints) findDroppedPort() *Place {
	if len(j.fixed.Inner) == 0 {
		return nil
	}
	type key struct{ firstPort, island int }
	wired := map[key]int{}
	for _, pair := range j.fixed.Inner {
		for _, port := range pair {
			k := key{pair[0], j.islands.OfBefore(port)}
			if other, ok := wired[k]; ok && j.islands.Of(other) != j.islands.Of(port) {
				return new(j.pins[port].place)
			}
			wired[k] = port
		}
	}
	return nil
}

// findOpened returns a pin, or else wiring that is left, that has lost a pin which it was joined to.
func (j *joints) findOpened(before, after []element) *Place {
	j.anchors = j.anchors[:0]
	for _, p := range j.pins {
		// An island is known by its first conductor, which is a pin if it has any.
		island := j.islands.OfBefore(p.before)
		for len(j.anchors) <= island {
			j.anchors = append(j.anchors, noAnchor)
		}
		if j.anchors[island] == noAnchor {
			j.anchors[island] = int32(p.after)
		}
		if j.isCutOff(p.before, p.after) {
			return new(p.place)
		}
	}
	for i := range after {
		is := &after[i]
		if is.fate != come && !is.pad && !before[is.origin].pad && j.isCutOff(int(before[is.origin].conductor), int(is.conductor)) {
			return &Place{is.look.layers[0], is.box.Center()}
		}
	}
	return nil
}

func (j *joints) isCutOff(before, after int) bool {
	island := j.islands.OfBefore(before)
	return island < len(j.anchors) && j.anchors[island] != noAnchor && j.islands.Of(int(j.anchors[island])) != j.islands.Of(after)
}

// wasOpen spoils the islands for any further comparison.
func (j *joints) wasOpen() bool {
	for _, pair := range j.inner {
		j.islands.Join(pair[0], pair[1])
	}
	for _, p := range j.pins {
		if j.islands.OfBefore(p.before) != 0 {
			return true
		}
	}
	return false
}
