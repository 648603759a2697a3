package design

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/internal/text/glob"
)

// entriesPerTask is enough work to be worth handing to another core.
const entriesPerTask = 4096

// links are the connections of some entries.
type links struct {
	pins              []pinLink
	patterns, unknown []namedLink
}

type pinLink struct {
	PinRef
	net int32
}

type namedLink struct {
	def.Connection
	net     int32
	implied bool // a pattern that the file does not state, which fits only power and ground pins
}

// connect puts the pins on their nets. A net that names a pin wins over a pattern
// such as ( * VDD ), and one of NETS over one of SPECIALNETS.
func (n *Netlist) connect(ctx context.Context, threads int) error {
	file := n.design.DEF
	tasks := slices.AppendSeq(slices.Collect(slices.Chunk(file.SpecialNets, entriesPerTask)), slices.Chunk(file.Nets, entriesPerTask))
	found := make([]links, len(tasks))
	parallel.Each(threads, len(tasks), func(k, _ int) {
		decoder := file.NewDecoder()
		for i := 0; i < len(tasks[k]) && ctx.Err() == nil; i++ {
			if entry := &tasks[k][i]; !entry.MustJoin() {
				found[k].read(n, entry, decoder)
			}
		}
	})
	var patterns []namedLink
	for k := range found {
		n.apply(&found[k])
		patterns = append(patterns, found[k].patterns...)
	}
	n.connectDesignPins()
	decoder := file.NewDecoder()
	n.applyPatterns(append(patterns, n.impliedPatterns(decoder)...))
	for i := range file.Nets {
		if file.Nets[i].MustJoin() {
			n.addMustJoin(&file.Nets[i], decoder)
		}
	}
	return ctx.Err()
}

func (l *links) read(n *Netlist, entry *def.Net, decoder *def.Decoder) {
	net := *n.entrySlot(entry)
	for c := range decoder.Connections(entry) {
		switch pin, ok := n.resolve(c); {
		case ok:
			l.pins = append(l.pins, pinLink{pin, net})
		case glob.IsPattern(c.Component) && n.FindComponent(c.Component) == notFound:
			l.patterns = append(l.patterns, namedLink{Connection: c, net: net})
		default:
			l.unknown = append(l.unknown, namedLink{Connection: c, net: net})
		}
	}
}

func (n *Netlist) resolve(c def.Connection) (PinRef, bool) {
	d := n.design
	if c.Component == "PIN" {
		if pin := n.ioPins.find(d.spelling, c.Pin); pin != notFound {
			return PinRef{NoComponent, int32(pin)}, true
		}
	}
	component := n.FindComponent(c.Component)
	if component == notFound || d.Masters[d.DEF.Components[component].Macro] == nil {
		return PinRef{}, false
	}
	pin := d.Masters[d.DEF.Components[component].Macro].Pin(c.Pin)
	return PinRef{int32(component), int32(pin)}, pin != notFound
}

func (n *Netlist) apply(l *links) {
	d := n.design
	for _, link := range l.pins {
		n.join(link.PinRef, link.net)
	}
	for _, link := range l.unknown {
		pin := UnknownPin{Connection: link.Connection}
		if component := n.FindComponent(link.Component); component != notFound {
			macro := d.DEF.Components[component].Macro
			pin.Macro, pin.MacroUndefined = d.DEF.MacroNames[macro], d.Masters[macro] == nil
		}
		earlier, ok := n.unknown[int(link.net)]
		undefined := earlier.Undefined
		if pin.MacroUndefined {
			undefined++
		}
		if ok && (earlier.MacroUndefined || !pin.MacroUndefined && earlier.Macro != "") {
			pin = earlier
		}
		pin.Undefined = undefined
		n.unknown[int(link.net)] = pin
	}
}

// join puts a pin on a net, and with it the open pins that MUSTJOIN ties to it.
func (n *Netlist) join(pin PinRef, net int32) {
	if *n.pinSlot(pin) = net; pin.Component == NoComponent {
		return
	}
	master := n.design.Masters[n.design.DEF.Components[pin.Component].Macro]
	for _, other := range master.Pins[pin.Pin].mustJoin {
		if slot := n.pinSlot(PinRef{pin.Component, other}); *slot == NoNet {
			*slot = net
		}
	}
}

// connectDesignPins follows the NET of the pins that no net names.
func (n *Netlist) connectDesignPins() {
	for i := range n.design.DEF.Pins {
		pin, slot := &n.design.DEF.Pins[i], n.pinSlot(PinRef{NoComponent, int32(i)})
		if *slot == NoNet && pin.Net != "" {
			*slot = int32(n.FindNet(pin.Net))
		}
		if *slot != NoNet && pin.Use.Supply() {
			n.Nets[*slot].Supply = true
		}
	}
}

// applyPatterns gives each open pin to the first pattern that fits it.
func (n *Netlist) applyPatterns(patterns []namedLink) {
	type offer struct {
		pattern  string
		pin, net int32
	}
	d := n.design
	offers, seen := make([][]offer, len(d.Masters)), map[def.Connection]bool{}
	for _, p := range patterns {
		for id := 0; id < len(d.Masters) && !seen[p.Connection]; id++ {
			master := d.Masters[id]
			if master == nil {
				continue
			}
			if pin := master.Pin(p.Pin); pin != notFound && (!p.implied || master.feeds(pin)) {
				offers[id] = append(offers[id], offer{p.Component, int32(pin), p.net})
			}
		}
		seen[p.Connection] = true
	}
	for i := range d.DEF.Components {
		c := &d.DEF.Components[i]
		for _, o := range offers[c.Macro] {
			if pin := (PinRef{int32(i), o.pin}); *n.pinSlot(pin) == NoNet && (o.pattern == "*" || glob.Match(o.pattern, c.Name)) {
				n.join(pin, o.net)
			}
		}
	}
}
