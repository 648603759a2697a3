package design

import (
	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/text/glob"
)

// PinNets holds, for some components by index, the net on each pin of the
// master, in the order of Master.Pins. An open pin has nil.
type PinNets map[int][]*def.Net

// NetsOfPins finds the nets on the pins of the given components, in one pass
// over all connections. A net that names a component wins over a pattern such
// as ( * VDD ). A component whose macro no LEF defines is left out.
func (d *Design) NetsOfPins(components []int) PinNets {
	nets, byName := make(PinNets, len(components)), make(map[string]int, len(components))
	for _, index := range components {
		if c := &d.DEF.Components[index]; d.Masters[c.Macro] != nil {
			nets[index], byName[c.Name] = make([]*def.Net, len(d.Masters[c.Macro].Pins)), index
		}
	}
	if len(nets) == 0 {
		return nets
	}
	join := func(index int, pinName string, net *def.Net, override bool) {
		pin := d.Masters[d.DEF.Components[index].Macro].Pin(pinName)
		if pin >= 0 && (override || nets[index][pin] == nil) {
			nets[index][pin] = net
		}
	}
	decoder := d.DEF.NewDecoder()
	for _, section := range [][]def.Net{d.DEF.SpecialNets, d.DEF.Nets} {
		for i := range section {
			for c := range decoder.Connections(&section[i]) {
				if index, ok := byName[c.Component]; ok {
					join(index, c.Pin, &section[i], true)
				} else if glob.IsPattern(c.Component) {
					for name, index := range byName {
						if glob.Match(c.Component, name) {
							join(index, c.Pin, &section[i], false)
						}
					}
				}
			}
		}
	}
	return nets
}
