package scene

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/glob"
)

// A PinShape is a shape of something that a net connects, where the input has it.
type PinShape struct {
	design.Shape
	Terminal int // the one that it moves with, or None
}

// names finds components and pins by their names without escapes.
type names struct {
	components, pins map[string]int
	pinsOnNet        map[string][]int
}

func indexNames(file *def.File) *names {
	n := &names{make(map[string]int, len(file.Components)), map[string]int{}, map[string][]int{}}
	for i := range file.Components {
		n.components[glob.Plain(file.Components[i].Name)] = i
	}
	for i := range file.Pins {
		net := glob.Plain(file.Pins[i].Net)
		n.pins[glob.Plain(file.Pins[i].Name)], n.pinsOnNet[net] = i, append(n.pinsOnNet[net], i)
	}
	return n
}

// Pins returns the shapes of a net's pins and bond vias, which last until the
// next call. It is complete unless a connection names something without shapes.
func (r *Reader) Pins(index int) (pins []PinShape, complete bool) {
	net, names := &r.Nets[index], r.names()
	r.pins, complete = r.pins[:0], true
	designPins := slices.Clone(names.pinsOnNet[glob.Plain(net.Name())])
	for _, entry := range net.Entries {
		for c := range r.Decoder.Connections(entry) {
			if pin, ok := names.pins[glob.Plain(c.Pin)]; ok && c.Component == "PIN" {
				designPins = append(designPins, pin)
			} else if !r.addConnection(c) {
				complete = false
			}
		}
	}
	slices.Sort(designPins)
	for _, pin := range slices.Compact(designPins) {
		ports := r.DEF.Pins[pin].Ports
		for k := range ports {
			r.addPin(r.AppendPort(r.shapes[:0], &ports[k], design.Filter{}), r.terminal(&ports[k]))
		}
	}
	for _, t := range net.Terminals {
		if r.Terminals[t].Via != nil {
			r.addPin(r.AppendTerminal(r.shapes[:0], t, r.Terminals[t].From), t)
		}
	}
	return r.pins, complete
}

// addConnection reports whether the connection has any shapes.
func (r *Reader) addConnection(c def.Connection) bool {
	before := len(r.pins)
	if index, ok := r.names().components[glob.Plain(c.Component)]; ok {
		r.addComponentPin(&r.DEF.Components[index], c.Pin)
	} else if glob.IsPattern(c.Component) {
		for i := range r.DEF.Components {
			if glob.Match(c.Component, r.DEF.Components[i].Name) {
				r.addComponentPin(&r.DEF.Components[i], c.Pin)
			}
		}
	}
	return len(r.pins) > before
}

func (r *Reader) addComponentPin(c *def.Component, name string) {
	master := r.Masters[c.Macro]
	if master == nil || c.Status == def.Unplaced {
		return
	}
	if pin := master.Pin(name); pin >= 0 {
		r.addPin(master.Pins[pin].Append(r.shapes[:0], master.Transform(c.Placement), design.Filter{}), r.terminal(c))
	}
}

func (r *Reader) addPin(shapes []design.Shape, terminal int) {
	r.shapes = shapes
	for _, s := range shapes {
		if layer := r.Layers[s.Layer]; layer.Routing || layer.Cut {
			r.pins = append(r.pins, PinShape{s, terminal})
		}
	}
}
