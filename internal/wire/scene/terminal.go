package scene

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
)

// owners finds the terminal that an object is part of.
type owners struct {
	vias       map[viaKey]int32
	components map[*def.Component]int32
	ports      map[*def.Port]portOwner
	blockages  map[*def.Blockage]int32

	// Most objects are ruled out by their definition, without a look into a map.
	definitions []*design.Via
	macros      []bool  // by def.MacroID
	component   []int32 // the index of each terminal's component
}

type viaKey struct {
	entry   *def.Net
	element def.ElementID
	origin  geom.Point
}

type portOwner struct{ terminal, pin int32 }

func (s *Scene) findOwners() {
	o := owners{
		vias: map[viaKey]int32{}, components: map[*def.Component]int32{}, ports: map[*def.Port]portOwner{},
		blockages: map[*def.Blockage]int32{}, macros: make([]bool, len(s.Masters)), component: make([]int32, len(s.Terminals)),
	}
	for i := range s.Terminals {
		o.add(&s.Terminals[i], int32(i))
	}
	for i := range s.DEF.Components {
		if t := o.ofComponent(&s.DEF.Components[i]); t != None {
			o.component[t] = int32(i)
		}
	}
	for i := range s.DEF.Pins {
		for k := range s.DEF.Pins[i].Ports {
			if owner, ok := o.ports[&s.DEF.Pins[i].Ports[k]]; ok {
				o.ports[&s.DEF.Pins[i].Ports[k]] = portOwner{owner.terminal, int32(i)}
			}
		}
	}
	s.owners = o
}

func (o *owners) add(t *Terminal, index int32) {
	for _, via := range t.Vias {
		o.vias[viaKey{via.Entry, via.Element, via.Offset}] = index
		if !slices.Contains(o.definitions, via.Definition) {
			o.definitions = append(o.definitions, via.Definition)
		}
	}
	if t.Component != nil {
		o.components[t.Component], o.macros[t.Component.Macro] = index, true
	}
	for _, port := range t.Ports {
		o.ports[port] = portOwner{terminal: index}
	}
	for _, blockage := range t.Blockages {
		o.blockages[blockage] = index
	}
}

func (o *owners) ofComponent(c *def.Component) int {
	if !o.macros[c.Macro] {
		return None
	}
	return lookUp(o.components, c)
}

func lookUp[K comparable](table map[K]int32, key K) int {
	if t, ok := table[key]; ok {
		return int(t)
	}
	return None
}

// TerminalOf returns the terminal that an object is part of, or None.
func (s *Scene) TerminalOf(o *design.Object) int {
	switch o.Kind {
	case design.Wiring:
		return s.TerminalOfVia(o.Entry, &o.Piece, o.Origin)
	case design.CellPin, design.CellObs:
		return s.owners.ofComponent(o.Component)
	case design.DesignPin:
		if owner, ok := s.owners.ports[o.Port]; ok {
			return int(owner.terminal)
		}
	case design.Blockage:
		return lookUp(s.owners.blockages, o.Blockage)
	}
	return None
}

// TerminalOfVia is TerminalOf for the via of a piece that has the given origin.
func (s *Scene) TerminalOfVia(entry *def.Net, piece *design.Piece, origin geom.Point) int {
	if !s.IsTerminalVia(piece.Definition) {
		return None
	}
	return lookUp(s.owners.vias, viaKey{entry, piece.ID, origin})
}

// IsTerminalVia reports whether some terminal has a via of a definition, which may be nil.
func (s *Scene) IsTerminalVia(via *design.Via) bool {
	return via != nil && slices.Contains(s.owners.definitions, via)
}

// AppendTerminal appends all the shapes that move with a terminal, when it is on site.
func (s *Scene) AppendTerminal(list []design.Shape, terminal int, site geom.Point) []design.Shape {
	s.EachPart(terminal, site, new(design.Object), func(o *design.Object) { list = append(list, o.Shapes...) })
	return list
}

// AppendShapes appends the shapes of an object as the rule engine takes them, given its TerminalOf.
func (s *Scene) AppendShapes(list []drc.Shape, o *design.Object, terminal int) []drc.Shape {
	start := len(list)
	if terminal != None && o.Kind == design.CellPin {
		o.Net = s.netOfPad(terminal, o.Net)
	}
	list = drc.AppendObject(list, s.Netlist, o)
	for i := start; i < len(list); i++ {
		switch {
		case o.Kind == design.Wiring && (terminal != None || s.MayRemove(o.Entry, o.Path.Status)):
			list[i].Fixed = false
		case terminal != None && s.Terminals[terminal].Moves():
			list[i].Body = int32(terminal + 1)
		}
	}
	return list
}

// netOfPad gives the only pin of a bump the net of a port that rides on it, if it has none of its own.
func (s *Scene) netOfPad(terminal, own int) int {
	t := &s.Terminals[terminal]
	if own != design.NoNet || len(t.Ports) == 0 || len(s.Masters[t.Component.Macro].Pins) != 1 {
		return own
	}
	return s.NetOfDesignPin(int(s.owners.ports[t.Ports[0]].pin))
}

// LayerOfTerminal returns the layer that best names a terminal's place: its first cut, or else its highest pad.
func (s *Scene) LayerOfTerminal(terminal int) int {
	t, layer := &s.Terminals[terminal], design.NoLayer
	if len(t.Vias) > 0 && t.Vias[0].Definition.Cut != design.NoLayer {
		return t.Vias[0].Definition.Cut
	}
	s.EachPart(terminal, t.From, new(design.Object), func(o *design.Object) {
		for i := 0; o.Kind != design.CellObs && o.Kind != design.Blockage && i < len(o.Shapes); i++ {
			layer = max(layer, o.Shapes[i].Layer)
		}
	})
	return max(layer, 0)
}

// fixedPath stands for the path of a terminal's via.
var fixedPath = def.Path{Status: def.Fixed, Layer: def.NoLayer, Width: def.Unset, Style: def.Unset}

// EachPart visits the vias, pins, obstructions, ports and blockages of a terminal, with their shapes on
// site, and all else as in the input. It makes them in o, whose Shapes it reuses. A via has the rule of its net.
func (s *Scene) EachPart(terminal int, site geom.Point, o *design.Object, visit func(*design.Object)) {
	t, all := &s.Terminals[terminal], design.Filter{}
	emit := func(part design.Object, shapes []design.Shape) {
		for i := range shapes {
			shapes[i].Shape = shapes[i].Place(geom.N, site.Sub(t.From))
		}
		if *o, o.Shapes = part, shapes; len(shapes) > 0 {
			visit(o)
		}
	}
	for i := range t.Vias {
		emit(s.viaPart(&t.Vias[i]), t.Vias[i].Definition.Append(o.Shapes[:0], t.Vias[i].Transform, all))
	}
	if c, index := t.Component, int(s.owners.component[terminal]); c != nil && s.Masters[c.Macro] != nil {
		m := s.Masters[c.Macro]
		for pin := range m.Pins {
			part := design.Object{Kind: design.CellPin, Net: s.netOfPad(terminal, s.NetOfPin(index, pin)), Index: index, Component: c, Pin: pin}
			emit(part, m.Pins[pin].Append(o.Shapes[:0], m.Transform(c.Placement), all))
		}
		part := design.Object{Kind: design.CellObs, Net: design.NoNet, Index: index, Component: c}
		emit(part, m.Obs.Append(o.Shapes[:0], m.Transform(c.Placement), all))
	}
	for _, port := range t.Ports {
		pin := int(s.owners.ports[port].pin)
		emit(design.Object{Kind: design.DesignPin, Net: s.NetOfDesignPin(pin), Pin: pin, Port: port}, s.AppendPort(o.Shapes[:0], port, all))
	}
	for _, b := range t.Blockages {
		if !b.Slots && !b.Fills {
			emit(design.Object{Kind: design.Blockage, Net: design.NoNet, Blockage: b}, s.AppendBlockage(o.Shapes[:0], b, all))
		}
	}
}

func (s *Scene) viaPart(via *Via) design.Object {
	net := s.NetOf(via.Entry)
	element := &def.Element{Kind: def.ViaElement, Orient: via.Orient, ID: via.Element, From: via.Offset, To: via.Offset, Columns: 1, Rows: 1}
	piece := design.Piece{Element: element, Layer: via.Definition.Bottom, Definition: via.Definition, Rule: s.Rule(via.Entry.Rule)}
	return design.Object{Kind: design.Wiring, Net: net, Entry: via.Entry, Path: &fixedPath, Piece: piece, Origin: via.Offset}
}

// lists holds a short list of numbers for each index.
type lists struct{ starts, values []int32 }

func (l lists) of(index int) []int32 { return l.values[l.starts[index]:l.starts[index+1]] }

// inverse lists, for each value below count, the indexes that have it.
func (l lists) inverse(count int) lists {
	starts, values := make([]int32, count+2), make([]int32, len(l.values))
	for _, value := range l.values {
		starts[value+2]++
	}
	for i := range count {
		starts[i+2] += starts[i+1]
	}
	for index := range len(l.starts) - 1 {
		for _, value := range l.of(index) {
			values[starts[value+1]] = int32(index)
			starts[value+1]++
		}
	}
	return lists{starts, values}
}

func (s *Scene) findNets() {
	s.nets.starts = make([]int32, 1, len(s.Terminals)+1)
	var nets []int32
	var part design.Object
	for t := range s.Terminals {
		nets = nets[:0]
		s.EachPart(t, s.Terminals[t].From, &part, func(o *design.Object) {
			if o.Net != design.NoNet {
				nets = append(nets, int32(o.Net))
			}
		})
		slices.Sort(nets)
		s.nets.values = append(s.nets.values, slices.Compact(nets)...)
		s.nets.starts = append(s.nets.starts, int32(len(s.nets.values)))
	}
	s.terminals = s.nets.inverse(len(s.Nets))
}
