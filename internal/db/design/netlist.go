package design

import (
	"context"
	"fmt"
	"slices"

	"github.com/padsnap/padsnap/def"
)

// NoNet is the net of an open pin, an obstruction, a blockage or a fill.
const NoNet = -1

// A Net is the entries of NETS and SPECIALNETS that are one conductor.
type Net struct {
	Name    string     // as the DEF writes it; a MUSTJOIN net is called MUSTJOIN(component,pin)
	Entries []*def.Net // at least one; those of NETS come first
	Rule    *Rule
	Supply  bool // power or ground
	Patched bool // its special wiring is only patches of its regular wiring, as some routers write them
}

// Wired reports whether any entry of the net has wiring.
func (n *Net) Wired() bool {
	for _, entry := range n.Entries {
		if entry.Wiring != nil {
			return true
		}
	}
	return false
}

// A PinRef is a pin of a component, by its index in Master.Pins, or one of def.File.Pins.
type PinRef struct{ Component, Pin int32 }

// NoComponent is the Component of a PinRef to a pin of the design.
const NoComponent = -1

// A Netlist says which pins and entries make each net. It never changes, so goroutines may share it.
type Netlist struct {
	Nets []Net

	design                           *Design
	netNames, componentNames, ioPins nameTable

	regular, special []int32 // the net of each entry
	firstPin         []int   // where each component starts in pinNets; the design's pins follow the last
	pinNets          []int32
	pins             []PinRef // those of net n are pins[netStart[n]:netStart[n+1]]
	netStart         []int
	unknown          map[int]UnknownPin
	routed           bool // some signal net of NETS has wiring
}

// NeedsWiring reports whether a net is open unless its pins are joined. One without
// any wiring is not, as long as the design has not been routed, or if it is a supply.
func (n *Netlist) NeedsWiring(net int) bool {
	return n.Nets[net].Wired() || n.routed && !n.Nets[net].Supply
}

// NewNetlist resolves the connections of a design. It fails only when ctx ends.
func NewNetlist(ctx context.Context, d *Design, threads int) (*Netlist, error) {
	n := &Netlist{design: d, unknown: map[int]UnknownPin{}}
	n.addNets()
	n.addPins()
	if err := n.connect(ctx, threads); err != nil {
		return nil, err
	}
	n.listPins()
	n.findSupplies()
	n.findPatches(d.DEF.NewDecoder())
	n.routed = slices.ContainsFunc(n.Nets, func(net Net) bool { return !net.Supply && !net.Entries[0].Special && net.Entries[0].Wiring != nil })
	return n, nil
}

// NetOf returns the net of an entry of the design's DEF.
func (n *Netlist) NetOf(entry *def.Net) int { return int(*n.entrySlot(entry)) }

// NetOfPin returns the net on a pin of a component whose macro is defined, or NoNet.
func (n *Netlist) NetOfPin(component, pin int) int { return int(n.pinNets[n.firstPin[component]+pin]) }

// NetOfDesignPin returns the net on one of def.File.Pins, or NoNet.
func (n *Netlist) NetOfDesignPin(pin int) int { return n.NetOfPin(len(n.firstPin)-1, pin) }

// PinsOf returns the pins of a net, also those that a pattern or MUSTJOIN puts on it. Leave them alone.
func (n *Netlist) PinsOf(net int) []PinRef { return n.pins[n.netStart[net]:n.netStart[net+1]] }

// FindNet returns the net with a name in the DEF's spelling, or NoNet.
func (n *Netlist) FindNet(name string) int { return n.netNames.find(n.design.spelling, name) }

// FindComponent returns the index of the component with a name in the DEF's spelling, or -1.
func (n *Netlist) FindComponent(name string) int {
	return n.componentNames.find(n.design.spelling, name)
}

// An UnknownPin is a connection to something that the files do not describe.
type UnknownPin struct {
	def.Connection
	Macro          string // of the component; empty if the DEF lacks that, or the pin of the design
	MacroUndefined bool   // otherwise a macro lacks the pin
	Undefined      int    // how many pins the net has on undefined macros
}

// UnknownPin returns a connection of a net that leads to no pin, if it has any.
// One to an undefined macro goes before others.
func (n *Netlist) UnknownPin(net int) (UnknownPin, bool) {
	pin, ok := n.unknown[net]
	return pin, ok
}

func (n *Netlist) entrySlot(entry *def.Net) *int32 {
	if entry.Special {
		return &n.special[entry.Index()]
	}
	return &n.regular[entry.Index()]
}

// addNets makes the nets that have a name.
func (n *Netlist) addNets() {
	file := n.design.DEF
	n.regular, n.special = make([]int32, len(file.Nets)), make([]int32, len(file.SpecialNets))
	n.Nets, n.netNames = make([]Net, 0, len(file.Nets)+len(file.SpecialNets)), newNameTable(len(file.Nets))
	firstEntries := make([]*def.Net, cap(n.Nets))
	for _, section := range [...][]def.Net{file.Nets, file.SpecialNets} {
		for i := range section {
			if section[i].MustJoin() {
				continue
			}
			net := n.netNames.add(n.design.spelling, section[i].Name, len(n.Nets))
			if net == len(n.Nets) {
				n.Nets = append(n.Nets, Net{Name: section[i].Name, Entries: firstEntries[net : net : net+1]})
			}
			n.addEntry(net, &section[i])
		}
	}
}

func (n *Netlist) addEntry(index int, entry *def.Net) {
	net := &n.Nets[index]
	net.Entries, net.Supply = append(net.Entries, entry), net.Supply || entry.Use.Supply()
	if net.Rule == nil {
		net.Rule = n.design.Rule(entry.Rule)
	}
	*n.entrySlot(entry) = int32(index)
}

// addMustJoin gives an entry without a name to the net that is on its pin, or else to a new one.
func (n *Netlist) addMustJoin(entry *def.Net, decoder *def.Decoder) {
	net, name := NoNet, entry.Name
	for c := range decoder.Connections(entry) {
		name = fmt.Sprintf("%s(%s,%s)", entry.Name, c.Component, c.Pin)
		if pin, ok := n.resolve(c); ok {
			net = int(*n.pinSlot(pin))
		}
		break
	}
	if net == NoNet {
		net, n.Nets = len(n.Nets), append(n.Nets, Net{Name: name})
	}
	n.addEntry(net, entry)
	var found links
	found.read(n, entry, decoder)
	n.apply(&found)
}

// addPins makes room for all pins, which start out open.
func (n *Netlist) addPins() {
	d := n.design
	n.componentNames, n.ioPins = newNameTable(len(d.DEF.Components)), newNameTable(len(d.DEF.Pins))
	n.firstPin = make([]int, len(d.DEF.Components)+1)
	for i := range d.DEF.Components {
		c := &d.DEF.Components[i]
		n.componentNames.add(d.spelling, c.Name, i)
		if n.firstPin[i+1] = n.firstPin[i]; d.Masters[c.Macro] != nil {
			n.firstPin[i+1] += len(d.Masters[c.Macro].Pins)
		}
	}
	n.pinNets = make([]int32, n.firstPin[len(d.DEF.Components)]+len(d.DEF.Pins))
	for i := range n.pinNets {
		n.pinNets[i] = NoNet
	}
	for i := range d.DEF.Pins {
		n.ioPins.add(d.spelling, d.DEF.Pins[i].Name, i)
	}
}

func (n *Netlist) pinSlot(pin PinRef) *int32 {
	if pin.Component == NoComponent {
		return &n.pinNets[n.firstPin[len(n.firstPin)-1]+int(pin.Pin)]
	}
	return &n.pinNets[n.firstPin[pin.Component]+int(pin.Pin)]
}

// listPins sorts the pins by net.
func (n *Netlist) listPins() {
	starts := make([]int, len(n.Nets)+2)
	for _, net := range n.pinNets {
		if net != NoNet {
			starts[net+2]++
		}
	}
	for net := range n.Nets {
		starts[net+2] += starts[net+1]
	}
	n.pins = make([]PinRef, starts[len(n.Nets)+1])
	list := func(component int, nets []int32) {
		for pin, net := range nets {
			if net != NoNet {
				n.pins[starts[net+1]] = PinRef{int32(component), int32(pin)}
				starts[net+1]++
			}
		}
	}
	last := len(n.firstPin) - 1
	for component := range last {
		list(component, n.pinNets[n.firstPin[component]:n.firstPin[component+1]])
	}
	list(NoComponent, n.pinNets[n.firstPin[last]:])
	n.netStart = starts
}
