package split

import (
	"cmp"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/lef"
)

func (p *Plan) assignCells() error {
	x := p.index
	if len(x.UndefinedMacros) > 0 {
		return diag.New("split-undefined", diag.Fields{"file": x.DEF.Path, "what": design.Some("macro", x.UndefinedMacros)})
	}
	if len(x.UndefinedVias) > 0 {
		return diag.New("split-undefined", diag.Fields{"file": x.DEF.Path, "what": design.Some("via", x.UndefinedVias)})
	}
	if undefined := lo.Filter(x.DEF.LayerNames, func(name string, _ int) bool { return !x.Layers[x.Layer(name)].Defined }); len(undefined) > 0 {
		return diag.New("split-undefined", diag.Fields{"file": x.DEF.Path, "what": design.Some("layer", undefined)})
	}
	p.assignMacros()
	p.macroDies = lo.Map(x.Masters, func(m *design.Master, _ int) dies { return p.libraryDies[m.Name] })
	for i := range x.DEF.Components {
		switch c := &x.DEF.Components[i]; p.macroDies[c.Macro] {
		case both:
			return p.homeless("component %s belongs to neither die: its macro %s has shapes on both", c.Name, x.Masters[c.Macro].Name)
		case neither:
			return p.homeless("component %s belongs to neither die: its macro %s has no shape that tells which", c.Name, x.Masters[c.Macro].Name)
		}
	}
	for _, via := range x.Vias {
		if !p.isBond(via) && p.diesOfLayers(via.Layers, true) == both && slices.Contains(x.DEF.ViaNames, via.Name) {
			return p.homeless("via %s belongs to neither die: it has metal on both, and no cut on %s", via.Name, x.Layers[p.cut].Name)
		}
	}
	return nil
}

// assignMacros goes by a macro's shapes. One that has none goes with the others of its site.
func (p *Plan) assignMacros() {
	p.libraryDies = lo.SliceToMap(p.index.LEF.Macros, func(m *lef.Macro) (string, dies) { return m.Name, p.diesOfMacro(m) })
	sites := map[string]string{}
	for _, macro := range p.library.blocks["MACRO"] {
		if site := macro.after("SITE").At(0).Name(); site != "" {
			sites[macro.name] = site
			p.library.siteDies[site] |= p.libraryDies[macro.name]
		}
	}
	for macro, site := range sites {
		if on := p.library.siteDies[site]; p.libraryDies[macro] == neither && on != both {
			p.libraryDies[macro] = on
		}
	}
}

// assignPins leaves the pins without shapes to assignNets.
func (p *Plan) assignPins() error {
	x := p.index
	p.pinDies, p.pinNamed = make([]dies, len(x.DEF.Pins)), map[string]int{}
	for i, pin := range x.DEF.Pins {
		p.pinNamed[x.NameKey(pin.Name)] = i
		for _, port := range pin.Ports {
			for _, shape := range port.Shapes {
				p.pinDies[i] |= p.layerDies[x.LayerOf(shape.Layer)]
			}
			for _, placed := range port.Vias {
				via := x.ViaOf(placed.Via)
				if p.isBond(via) {
					return p.homeless("pin %s belongs to neither die: it holds the bond via %s; put that in the wiring of its net", pin.Name, via.Name)
				}
				p.pinDies[i] |= p.diesOfLayers(via.Layers, false)
			}
		}
	}
	return nil
}

func (p *Plan) assignNets() error {
	x := p.index
	p.netDies, p.crossing = make([]dies, len(x.Nets)), map[int]*crossing{}
	finder := p.newBondFinder()
	var apart, unfed, guessed []string
	for net := range x.Nets {
		if pin, unknown := x.UnknownPin(net); unknown {
			return p.homeless("net %s belongs to neither die: it names the pin %s of %s, which does not exist", x.Nets[net].Name, pin.Pin, pin.Component)
		}
		on, joinedOutside := p.diesOfPins(net)
		for _, entry := range x.Nets[net].Entries {
			on |= p.diesOfWiring(entry.Wiring)
			finder.find(net, entry)
		}
		p.netDies[net] = cmp.Or(on, lower)
		switch {
		case p.crossing[net] != nil:
			p.netDies[net] = both
		case on != both || joinedOutside:
		case x.Nets[net].Supply:
			unfed = append(unfed, x.Nets[net].Name)
		default:
			apart = append(apart, x.Nets[net].Name)
		}
	}
	if apart != nil {
		return p.homeless("%s: on both dies, but with no via on %s to join them; route or bond each first", design.Some("net", apart), x.Layers[p.cut].Name)
	}
	for i, on := range p.pinDies {
		if on != neither {
			continue
		}
		p.pinDies[i] = lower
		if net := x.NetOfDesignPin(i); net != design.NoNet && p.netDies[net] != both {
			p.pinDies[i] = p.netDies[net]
		} else {
			guessed = append(guessed, x.DEF.Pins[i].Name)
		}
	}
	if unfed != nil {
		p.Warnings = append(p.Warnings, diag.New("split-supply-apart", diag.Fields{"nets": design.Some("net", unfed)}))
	}
	if guessed != nil {
		p.Warnings = append(p.Warnings, diag.New("split-pin-guessed", diag.Fields{"pins": design.Some("pin", guessed)}))
	}
	return nil
}

// diesOfPins also reports whether one pin of the design has a port on each die.
func (p *Plan) diesOfPins(net int) (on dies, joinedOutside bool) {
	for _, ref := range p.index.PinsOf(net) {
		own := p.diesOfPin(ref)
		on, joinedOutside = on|own, joinedOutside || own == both
	}
	return on, joinedOutside
}

func (p *Plan) diesOfPin(ref design.PinRef) dies {
	if ref.Component == design.NoComponent {
		return p.pinDies[ref.Pin]
	}
	return p.macroDies[p.index.DEF.Components[ref.Component].Macro]
}

func (p *Plan) diesOfWiring(wiring *def.Wiring) (on dies) {
	if wiring == nil {
		return neither
	}
	for _, id := range wiring.Layers {
		on |= p.layerDies[p.index.LayerOf(id)]
	}
	for _, id := range wiring.Vias {
		on |= p.diesOfLayers(p.index.ViaOf(id).Layers, false)
	}
	return on
}

// diesOfName returns the dies of the component that a word names. A pattern may match on both.
func (p *Plan) diesOfName(component string) dies {
	if i := p.index.FindComponent(component); i >= 0 {
		return p.macroDies[p.index.DEF.Components[i].Macro]
	}
	return both
}

// diesOfDesignPin is diesOfName for a pin of the design.
func (p *Plan) diesOfDesignPin(name string) dies {
	if i, known := p.pinNamed[p.index.NameKey(name)]; known {
		return p.pinDies[i]
	}
	return both
}
