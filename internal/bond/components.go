package bond

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
)

func (s *Set) findComponents(patterns []string) error {
	d := s.Design
	wanted, err := s.chooseMasters(patterns)
	if err != nil {
		return err
	}
	var placed []int
	var unplaced []string
	for i := range d.DEF.Components {
		if c := &d.DEF.Components[i]; wanted[c.Macro] && c.Status == def.Unplaced {
			unplaced = append(unplaced, c.Name)
		} else if wanted[c.Macro] {
			placed = append(placed, i)
		}
	}
	if err := s.checkPlaced(len(placed), "component", unplaced); err != nil {
		return err
	}
	nets, pads := d.NetsOfPins(placed), lo.Map(d.Masters, func(m *design.Master, _ int) geom.Rect { return s.pinBox(m) })
	s.Terminals = make([]Terminal, len(placed))
	boxes := make([]geom.Rect, len(placed))
	for k, i := range placed {
		c := &d.DEF.Components[i]
		master := d.Masters[c.Macro]
		boxes[k] = master.Transform(c.Placement).Rect(pads[c.Macro])
		s.Terminals[k] = Terminal{Cell: master.Name, At: boxes[k].Center(), Component: c, owner: c.Name, netNames: s.netNames(master, nets[i])}
	}
	s.seatRiders(boxes)
	return nil
}

// chooseMasters sets the bond layer, and returns by def.MacroID which macros are terminals.
func (s *Set) chooseMasters(patterns []string) ([]bool, error) {
	d := s.Design
	wanted := lo.Map(d.Masters, func(m *design.Master, _ int) bool { return m != nil && m.IsBump() })
	if patterns != nil {
		wanted = s.matching("--master", patterns, d.DEF.MacroNames)
	}
	if !slices.Contains(wanted, true) && patterns == nil {
		return nil, noTerminals("the design has no component of CLASS COVER BUMP, so say which they are with --via-layer, --via, --master or --pin-layer")
	} else if !slices.Contains(wanted, true) {
		return nil, noTerminals("--master %s matches the macro of no component", strings.Join(patterns, " "))
	}
	s.Layer = design.NoLayer
	for id, master := range d.Masters {
		if wanted[id] && master == nil {
			return nil, fmt.Errorf("no LEF defines macro %s, so its pad is unknown; add its LEF with --lef", d.DEF.MacroNames[id])
		} else if wanted[id] {
			s.Layer = max(s.Layer, s.topPinLayer(master))
		}
	}
	for id, master := range d.Masters {
		if wanted[id] && s.topPinLayer(master) == design.NoLayer {
			return nil, fmt.Errorf("macro %s has no pin shape, so it cannot be a terminal; leave it out of --master", master.Name)
		} else if wanted[id] && s.topPinLayer(master) != s.Layer {
			return nil, fmt.Errorf("macro %s has its top pin on %s, but other terminals have theirs on %s; choose those of one layer with --master",
				master.Name, d.Layers[s.topPinLayer(master)].Name, d.Layers[s.Layer].Name)
		}
	}
	return wanted, nil
}

func (s *Set) topPinLayer(master *design.Master) int {
	top := design.NoLayer
	for i := range master.Pins {
		for _, layer := range master.Pins[i].Layers {
			if conducts(s.Design.Layers[layer]) {
				top = max(top, layer)
			}
		}
	}
	return top
}

// pinBox returns the bounding box of a macro's pins on the bond layer, if it has any.
func (s *Set) pinBox(master *design.Master) geom.Rect {
	box, _ := design.BoxOn(lo.FlatMap(lo.FromPtr(master).Pins, func(pin design.Pin, _ int) []design.Shape { return pin.Shapes }), s.Layer)
	return box
}

// netNames returns the nets on a component's pins, those on the bond layer first.
func (s *Set) netNames(master *design.Master, nets []*def.Net) (names []string) {
	for _, bonded := range []bool{true, false} {
		for pin, net := range nets {
			if net != nil && master.Pins[pin].Has(s.Layer) == bonded {
				names = append(names, net.Name)
			}
		}
	}
	return names
}

// checkPlaced reports the would-be terminals that have no position.
func (s *Set) checkPlaced(placed int, kind string, unplaced []string) error {
	if placed == 0 {
		return fmt.Errorf("no terminal is placed (%s); place them first, however roughly", design.Some(kind, unplaced))
	}
	if len(unplaced) > 0 {
		s.warnf("not placed, and so left alone: %s", design.Some(kind, unplaced))
	}
	return nil
}

// seatRiders gives each port whose centre lies in the box of a bump to that bump.
func (s *Set) seatRiders(boxes []geom.Rect) {
	index := planar.NewIndex(boxes)
	var overhanging []string
	for port := range s.ports {
		centre := port.box.Center()
		bumps := slices.Collect(index.Touching(geom.Rect{Min: centre, Max: centre}))
		if len(bumps) == 0 {
			continue
		}
		// Before legalization, bumps may lie on top of each other.
		bump := slices.MinFunc(bumps, func(a, b int) int {
			ta, tb := &s.Terminals[a], &s.Terminals[b]
			return cmp.Or(
				cmp.Compare(ta.strangeness(port.pin.Net), tb.strangeness(port.pin.Net)),
				cmp.Compare(ta.At.Dist(centre), tb.At.Dist(centre)),
				cmp.Compare(len(ta.Ports), len(tb.Ports)),
				cmp.Compare(a, b))
		})
		t := &s.Terminals[bump]
		t.Ports, t.riders = append(t.Ports, port.Port), append(t.riders, port.pin.Name)
		t.Pin = t.riders[0]
		t.netNames = append(t.netNames, lo.Compact([]string{port.pin.Net})...)
		if boxes[bump].Union(port.box) != boxes[bump] {
			overhanging = append(overhanging, port.pin.Name)
		}
	}
	if overhanging != nil {
		s.warnf("%s: a port rides on a bump but reaches past it, and only the bump is kept clear of obstacles", design.Some("pin", overhanging))
	}
}

// strangeness is 0 for a terminal on the net, 1 for one on no net, and 2 for one on another.
func (t *Terminal) strangeness(net string) int {
	if slices.Contains(t.netNames, net) {
		return 0
	}
	return 1 + min(len(t.netNames), 1)
}
