package bond

import (
	"cmp"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/text/diag"
)

func (s *Set) findComponents(selection Selection) error {
	d := s.Design
	wanted, err := s.chooseMasters(selection)
	if err != nil {
		return err
	}
	var placed []int
	var unplaced []string
	for i := range d.DEF.Components {
		c := &d.DEF.Components[i]
		switch {
		case !wanted[c.Macro], selection.Components != nil && !selection.Components(c):
		case c.Status == def.Unplaced:
			unplaced = append(unplaced, c.Name)
		default:
			placed = append(placed, i)
		}
	}
	if err := s.checkPlaced(len(placed), "component", unplaced); err != nil {
		return err
	}
	pads := lo.Map(d.Masters, func(m *design.Master, id int) (box geom.Rect) {
		if wanted[id] {
			box, _ = design.BoxOn(bodyOf(m), s.Layer)
		}
		return box
	})
	blockages := s.blockagesByComponent()
	s.Terminals = make([]Terminal, len(placed))
	boxes := make([]geom.Rect, len(placed))
	for k, i := range placed {
		c := &d.DEF.Components[i]
		master := d.Masters[c.Macro]
		nets := lo.Times(len(master.Pins), func(pin int) int32 { return int32(s.Index.NetOfPin(i, pin)) })
		boxes[k] = master.Transform(c.Placement).Rect(pads[c.Macro])
		s.Terminals[k] = Terminal{
			Net: s.mainNet(master, nets), Cell: master.Name, At: boxes[k].Center(), Component: c, Blockages: blockages[i], owner: c.Name, nets: nets,
		}
	}
	s.seatRiders(boxes)
	s.seatLandingRiders()
	return nil
}

func (s *Set) blockagesByComponent() map[int][]*def.Blockage {
	owned := map[int][]*def.Blockage{}
	for i := range s.Design.DEF.Blockages {
		if b := &s.Design.DEF.Blockages[i]; b.Component != "" {
			component := s.Index.FindComponent(b.Component)
			owned[component] = append(owned[component], b)
		}
	}
	return owned
}

// chooseMasters sets the bond layers, and returns by def.MacroID which macros are terminals.
func (s *Set) chooseMasters(selection Selection) ([]bool, error) {
	d, patterns := s.Design, selection.Masters
	wanted := make([]bool, len(d.Masters))
	switch {
	case selection.Components != nil:
		for i := range d.DEF.Components {
			c := &d.DEF.Components[i]
			wanted[c.Macro] = wanted[c.Macro] || selection.Components(c)
		}
	case patterns != nil:
		wanted = s.matching("master", patterns, d.DEF.MacroNames)
	default:
		wanted = lo.Map(d.Masters, func(m *design.Master, _ int) bool { return m != nil && m.IsBump() })
	}
	if !slices.Contains(wanted, true) && patterns == nil {
		return nil, diag.New("no-bump", diag.Fields{"cause": ErrNoTerminals})
	} else if !slices.Contains(wanted, true) {
		return nil, diag.New("master-unmatched", diag.Fields{"cause": ErrNoTerminals, "patterns": strings.Join(patterns, " ")})
	}
	var masters []*design.Master
	for id, master := range d.Masters {
		if wanted[id] && master == nil {
			return nil, diag.New("terminal-macro-undefined", diag.Fields{"macro": d.DEF.MacroNames[id]})
		} else if wanted[id] {
			masters = append(masters, master)
		}
	}
	return wanted, s.chooseLayers(masters)
}

// chooseLayers takes the top layer of the macros, and the cuts between their landings.
func (s *Set) chooseLayers(masters []*design.Master) error {
	s.Layer = design.NoLayer
	for _, master := range masters {
		_, top := s.span(master)
		s.Layer = max(s.Layer, top)
	}
	for _, master := range masters {
		bottom, top := s.span(master)
		if top == design.NoLayer {
			return diag.New("macro-without-pad", diag.Fields{"macro": master.Name})
		} else if top != s.Layer {
			return diag.New("pads-on-two-layers", diag.Fields{"macro": master.Name, "layer": s.layerName(top), "other": s.layerName(s.Layer)})
		}
		s.BondLayers = append(s.BondLayers, lo.Filter(master.Layers, func(layer, _ int) bool {
			return layer == top || s.Design.Layers[layer].Cut && bottom <= layer && layer < top
		})...)
	}
	slices.Sort(s.BondLayers)
	s.BondLayers = slices.Compact(s.BondLayers)
	return nil
}

// bodyOf returns the shapes of a macro's pins. A through-silicon via may have none, and is then its OBS.
func bodyOf(master *design.Master) []design.Shape {
	if pins := master.Shapes[:len(master.Shapes)-len(master.Obs.Shapes)]; len(pins) > 0 {
		return pins
	}
	return master.Shapes
}

// span returns the lowest and the highest layer on which a macro's body conducts.
func (s *Set) span(master *design.Master) (bottom, top int) {
	bottom, top = len(s.Design.Layers), design.NoLayer
	for _, shape := range bodyOf(master) {
		if conducts(s.Design.Layers[shape.Layer]) {
			bottom, top = min(bottom, shape.Layer), max(top, shape.Layer)
		}
	}
	return bottom, top
}

// mainNet returns the first net on a pin on the bond layer, or else the first on any.
func (s *Set) mainNet(master *design.Master, nets []int32) string {
	for _, bonded := range [...]bool{true, false} {
		for pin, net := range nets {
			if net != design.NoNet && master.Pins[pin].Has(s.Layer) == bonded {
				return s.netName(net)
			}
		}
	}
	return ""
}

// checkPlaced reports the would-be terminals that have no position.
func (s *Set) checkPlaced(placed int, kind string, unplaced []string) error {
	if placed == 0 {
		return diag.New("no-terminal-placed", diag.Fields{"which": design.Some(kind, unplaced)})
	}
	if len(unplaced) > 0 {
		s.warn(diag.New("terminals-unplaced", diag.Fields{"which": design.Some(kind, unplaced)}))
	}
	return nil
}

// seatRiders gives each port whose centre lies in the box of a bump to that bump.
func (s *Set) seatRiders(boxes []geom.Rect) {
	index := planar.NewIndex(boxes)
	var overhanging []string
	for port := range s.ports {
		centre := port.box.Center()
		bumps := slices.Collect(index.Touching(at(centre)))
		if len(bumps) == 0 {
			continue
		}
		// Before legalization, bumps may lie on top of each other.
		bump := slices.MinFunc(bumps, func(a, b int) int {
			ta, tb := &s.Terminals[a], &s.Terminals[b]
			return cmp.Or(
				cmp.Compare(ta.strangeness(port.net), tb.strangeness(port.net)),
				cmp.Compare(ta.At.Dist(centre), tb.At.Dist(centre)),
				cmp.Compare(len(ta.Ports), len(tb.Ports)),
				cmp.Compare(a, b))
		})
		t := &s.Terminals[bump]
		t.Ports, t.pins, t.nets = append(t.Ports, port.Port), append(t.pins, port.pin), append(t.nets, port.net)
		t.Pin, t.Net = t.pins[0].Name, cmp.Or(t.Net, port.pin.Net)
		if boxes[bump].Union(port.box) != boxes[bump] {
			overhanging = append(overhanging, port.pin.Name)
		}
	}
	if overhanging != nil {
		s.warn(diag.New("port-overhangs", diag.Fields{"pins": design.Some("pin", overhanging)}))
	}
}

// strangeness is 0 for a terminal on the net, 1 for one on no net, and 2 for one on another.
func (t *Terminal) strangeness(net int32) int {
	if net != design.NoNet && slices.Contains(t.nets, net) {
		return 0
	}
	return lo.Ternary(t.Net == "", 1, 2)
}
