package bond

import (
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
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

func (m *Model) findOwners() {
	o := owners{
		vias: make(map[viaKey]int32, countPlacedVias(m.AllTerminals)), components: map[*def.Component]int32{}, ports: map[*def.Port]portOwner{},
		blockages: map[*def.Blockage]int32{}, macros: make([]bool, len(m.Masters)), component: make([]int32, len(m.AllTerminals)),
	}
	for i := range m.AllTerminals {
		o.add(m.AllTerminals[i], int32(i))
	}
	for i := range m.DEF.Components {
		if t := o.ofComponent(&m.DEF.Components[i]); t != None {
			o.component[t] = int32(i)
		}
	}
	for i := range m.DEF.Pins {
		for k := range m.DEF.Pins[i].Ports {
			if owner, ok := o.ports[&m.DEF.Pins[i].Ports[k]]; ok {
				o.ports[&m.DEF.Pins[i].Ports[k]] = portOwner{owner.terminal, int32(i)}
			}
		}
	}
	m.owners = o
}

func countPlacedVias(terminals []*Terminal) int {
	return lo.SumBy(terminals, func(t *Terminal) int { return len(t.Vias) })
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

func (o *owners) ofPort(port *def.Port) int {
	if owner, ok := o.ports[port]; ok {
		return int(owner.terminal)
	}
	return None
}

// mayMove reports whether a terminal, which may be None, is movable.
func (m *Model) mayMove(terminal int) bool {
	return terminal != None && !m.AllTerminals[terminal].Fixed
}

func lookUp[K comparable](table map[K]int32, key K) int {
	if t, ok := table[key]; ok {
		return int(t)
	}
	return None
}

// TerminalOf returns the terminal that an object is part of, or None.
func (m *Model) TerminalOf(o *design.Object) int {
	switch o.Kind {
	case design.Wiring:
		return m.TerminalOfVia(o.Entry, &o.Piece, o.Origin)
	case design.CellPin, design.CellObs:
		return m.owners.ofComponent(o.Component)
	case design.DesignPin:
		return m.owners.ofPort(o.Port)
	case design.Blockage:
		return lookUp(m.owners.blockages, o.Blockage)
	}
	return None
}

// TerminalOfVia is TerminalOf for the via of a piece that has the given origin.
func (m *Model) TerminalOfVia(entry *def.Net, piece *design.Piece, origin geom.Point) int {
	if !m.IsTerminalVia(piece.Definition) {
		return None
	}
	return lookUp(m.owners.vias, viaKey{entry, piece.ID, origin})
}

// IsTerminalVia reports whether some terminal has a via of a definition, which may be nil.
func (m *Model) IsTerminalVia(via *design.Via) bool {
	return via != nil && slices.Contains(m.owners.definitions, via)
}

// NetsOf returns the nets of a terminal, in rising order. A pad may have none, and a cell several.
func (m *Model) NetsOf(terminal int) []int32 { return m.nets.of(terminal) }

// TerminalsOf returns the terminals of a net, in rising order.
func (m *Model) TerminalsOf(net int) []int32 { return m.terminals.of(net) }

// AppendTerminal appends all the shapes of a terminal as the input has them, moved to site.
func (m *Model) AppendTerminal(list []design.Shape, terminal int, site geom.Point) []design.Shape {
	m.EachPart(terminal, site, new(design.Object), func(o *design.Object) { list = append(list, o.Shapes...) })
	return list
}

// NetOfPad gives the only pin of a bump the net of a port that rides on it, if it has none of its own.
func (m *Model) NetOfPad(terminal, own int) int {
	t := m.AllTerminals[terminal]
	if own != design.NoNet || len(t.Ports) == 0 || len(m.Masters[t.Component.Macro].Pins) != 1 {
		return own
	}
	return m.NetOfDesignPin(int(m.owners.ports[t.Ports[0]].pin))
}

// LayerOfTerminal returns the layer that best names a terminal's place: its first cut, or else its highest pad.
func (m *Model) LayerOfTerminal(terminal int) int {
	t, layer := m.AllTerminals[terminal], design.NoLayer
	if len(t.Vias) > 0 && t.Vias[0].Definition.Cut != design.NoLayer {
		return t.Vias[0].Definition.Cut
	}
	m.EachPart(terminal, t.At, new(design.Object), func(o *design.Object) {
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
func (m *Model) EachPart(terminal int, site geom.Point, o *design.Object, visit func(*design.Object)) {
	m.eachPart(terminal, m.AllTerminals[terminal].Vias, site, o, visit)
}

// EachFinalPart is EachPart for the terminal as it is written: its vias have their Final definitions.
func (m *Model) EachFinalPart(terminal int, site geom.Point, o *design.Object, visit func(*design.Object)) {
	m.eachPart(terminal, m.AllTerminals[terminal].finalVias(), site, o, visit)
}

// AppendFinalTerminal is AppendTerminal for the terminal as it is written.
func (m *Model) AppendFinalTerminal(list []design.Shape, terminal int, site geom.Point) []design.Shape {
	m.EachFinalPart(terminal, site, new(design.Object), func(o *design.Object) { list = append(list, o.Shapes...) })
	return list
}

func (m *Model) eachPart(terminal int, vias []PlacedVia, site geom.Point, o *design.Object, visit func(*design.Object)) {
	t, all := m.AllTerminals[terminal], design.Filter{}
	emit := func(part design.Object, shapes []design.Shape) {
		for i := range shapes {
			shapes[i].Shape = shapes[i].Place(geom.N, site.Sub(t.At))
		}
		*o, o.Shapes = part, shapes
		if len(shapes) > 0 {
			visit(o)
		}
	}
	for i := range vias {
		emit(m.viaPart(&vias[i]), vias[i].Definition.Append(o.Shapes[:0], vias[i].Transform, all))
	}
	if c, index := t.Component, int(m.owners.component[terminal]); c != nil && m.Masters[c.Macro] != nil {
		master := m.Masters[c.Macro]
		for pin := range master.Pins {
			part := design.Object{Kind: design.CellPin, Net: m.NetOfPad(terminal, m.NetOfPin(index, pin)), Index: index, Component: c, Pin: pin}
			emit(part, master.Pins[pin].Append(o.Shapes[:0], master.Transform(c.Placement), all))
		}
		part := design.Object{Kind: design.CellObs, Net: design.NoNet, Index: index, Component: c}
		emit(part, master.Obs.Append(o.Shapes[:0], master.Transform(c.Placement), all))
	}
	for _, port := range t.Ports {
		pin := int(m.owners.ports[port].pin)
		emit(design.Object{Kind: design.DesignPin, Net: m.NetOfDesignPin(pin), Pin: pin, Port: port}, m.AppendPort(o.Shapes[:0], port, all))
	}
	for _, b := range t.Blockages {
		if !b.Slots && !b.Fills {
			emit(design.Object{Kind: design.Blockage, Net: design.NoNet, Blockage: b}, m.AppendBlockage(o.Shapes[:0], b, all))
		}
	}
}

func (m *Model) viaPart(via *PlacedVia) design.Object {
	net := m.NetOf(via.Entry)
	element := &def.Element{Kind: def.ViaElement, Orient: via.Orient, ID: via.Element, From: via.Offset, To: via.Offset, Columns: 1, Rows: 1}
	piece := design.Piece{Element: element, Layer: via.Definition.Bottom, Definition: via.Definition, Rule: m.Rule(via.Entry.Rule)}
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

func (m *Model) findNets() {
	m.nets.starts = make([]int32, 1, len(m.AllTerminals)+1)
	var nets []int32
	var part design.Object
	for t := range m.AllTerminals {
		nets = nets[:0]
		m.EachPart(t, m.AllTerminals[t].At, &part, func(o *design.Object) {
			if o.Net != design.NoNet {
				nets = append(nets, int32(o.Net))
			}
		})
		slices.Sort(nets)
		m.nets.values = append(m.nets.values, slices.Compact(nets)...)
		m.nets.starts = append(m.nets.starts, int32(len(m.nets.values)))
	}
	m.terminals = m.nets.inverse(len(m.Nets))
	m.bonded = make([]bool, len(m.Nets))
	for t, terminal := range m.AllTerminals {
		for _, net := range m.NetsOf(t) {
			m.bonded[net] = m.bonded[net] || !terminal.Fixed
		}
	}
}
